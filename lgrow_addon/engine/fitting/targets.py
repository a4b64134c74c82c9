"""Observations as one array of numbers, and the same numbers taken from a plant."""

from abc import ABC, abstractmethod

import numpy as np

from ..analysis.measure import SIZE_COLUMNS, measure_organs, plant_rows
from ..base.arrays import Array, Bools, Floats, Ints, Words
from ..plant.tables import Plant
from .data import Readings

AGE = "age_days"
SIZES, PLACES = SIZE_COLUMNS[:3], SIZE_COLUMNS[3:]
MIN_NOISE = 1e-4  # the least noise that a measurement is credited with, as a share of its unit
LATE_DAYS = 0.5  # the noise of a first or last sighting
_UNIT_ENDINGS = ("_mm", "2", "3", "_g", "_m", "_deg")  # a column without one is a count


class Target(ABC):
    """Every array is (entries,). Entries beyond `given` are constraints that the data imply."""

    given: int
    observed: Floats
    unit: Floats  # the size against which an error is judged
    family: Ints  # entries that share a level of noise
    size: Floats  # in units: that with which its noise may grow
    series: Ints  # (given,): the entries that are of one thing on different days
    noise_floor: Floats  # in units
    is_position: Bools  # whether it is a position, which nearly every parameter moves
    discontinuous: Bools  # whether it only changes in jumps, so that it has no derivative
    camera: Ints  # which unknown scale multiplies its prediction, or -1
    step_size = 1e-3  # of a finite difference, as an offset
    discount = 1.0  # a factor on the penalty of a parameter, until the last pruning
    min_effect = 0.0  # in units: how far an unknown must move some entry, unless it was asked for
    has_ages = False  # whether the data give ages

    @property
    def only_positions(self) -> bool:
        """Whether all that was observed is positions."""
        return bool(self.is_position[: self.given].all())

    def _lay_out(self, observed: Floats, unit: Floats, family: Array, series: Array) -> None:
        self.given, self.observed, self.unit = len(observed), observed, unit
        self.size = np.abs(observed) / unit
        self.series = np.unique(series, return_inverse=True)[1]
        self.family = np.unique(family, return_inverse=True)[1]
        self.noise_floor = np.full(len(observed), MIN_NOISE)
        self.is_position, self.discontinuous = np.zeros((2, len(observed)), bool)
        self.camera = np.full(len(observed), -1)

    def _constrain(self, count: int, unit: float, noise: float, *, jumps: bool = False) -> None:
        """Add entries that should be 0."""
        for name, value in {
            "observed": 0.0,
            "unit": unit,
            "size": 1.0,
            "family": self.family.max() + 1,
            "noise_floor": noise / unit,
            "is_position": False,
            "discontinuous": jumps,
            "camera": -1,
        }.items():
            setattr(self, name, np.append(getattr(self, name), np.full(count, value)))

    @abstractmethod
    def predict(self, plant: Plant) -> Floats:
        """What the plant gives for each entry, or NaN where it lacks the organ."""


def _typical(values: Floats, groups: Words) -> Floats:
    """For each value, a size that is usual in its group and that a wild value does not move."""
    sizes = np.zeros(len(values))
    for group in np.unique(groups):
        own = np.abs(values[groups == group])
        sizes[groups == group] = np.percentile(own[own > 0], 75) if own.any() else 1.0
    return sizes


class PlantTarget(Target):
    """Columns of `measure --by plant`."""

    step_size = 0.04  # wide enough to see a count change

    def __init__(self, data: Readings) -> None:
        self._days, day_of = np.unique(data.day, return_inverse=True)
        self._wanted = list(zip(day_of.tolist(), data.column.tolist(), strict=True))
        self._lay_out(data.value, _typical(data.value, data.column), data.column, data.column)
        counted = np.array([not name.endswith(_UNIT_ENDINGS) for name in data.column])
        self.noise_floor = np.where(counted, 0.5 / self.unit, MIN_NOISE)
        if not counted.all():
            self.step_size, self.discontinuous = Target.step_size, counted

    def predict(self, plant: Plant) -> Floats:
        rows = list(plant_rows(plant, self._days))
        return np.array([rows[day][column] for day, column in self._wanted], float)


class OrganTarget(Target):
    """Columns of `measure`. Organs are matched by kind, code and part, since ids shift."""

    def __init__(self, data: Readings) -> None:
        self._data = data
        self._days, self._day_of = np.unique(data.day, return_inverse=True)
        names = list(zip(data.kind.tolist(), data.code.tolist(), data.part.tolist(), strict=True))
        self.names = {name: index for index, name in enumerate(dict.fromkeys(names))}
        self._name_of = np.array([self.names[name] for name in names])
        self._column = np.array([(*SIZE_COLUMNS, AGE).index(name) for name in data.column.tolist()])
        self._kinds = np.unique(data.kind)
        self._sized = np.isin(data.column, SIZES)
        is_position, aged = np.isin(data.column, PLACES), data.column == AGE

        family = np.where(is_position, "place", data.column)
        groups = np.char.add(family, np.where(self._sized, data.kind, ""))
        series = self._name_of * (len(SIZE_COLUMNS) + 1) + self._column
        self._lay_out(data.value, _typical(data.value, groups), family, series)
        for day in self._days:  # a position's noise grows with the whole plant's size
            if (own := is_position & (data.day == day)).any():
                self.size[own] = np.percentile(self.size[own], 75)
        self.is_position, self.has_ages = is_position, bool(aged.any())

        # A size of 0 is how a table says that the organ is not there yet.
        self.seen = ~self._sized | (data.value > 0)
        self._first, self._last = np.full((2, len(self.names)), [[np.inf], [-np.inf]])
        np.minimum.at(self._first, self._name_of[self.seen], data.day[self.seen])
        np.maximum.at(self._last, self._name_of[self.seen], data.day[self.seen])
        self._constrain(len(self.names), max(self._days[-1] / 2, 1), LATE_DAYS)
        if data.census:
            self._constrain(len(self._days), max(len(self.names) / 2, 1), 0.5, jumps=True)

    def rows(self, plant: Plant) -> Ints:
        """The plant's row for each organ named, or -1."""
        organs, rows = plant.organs, np.full(len(self.names), -1)
        kept = np.flatnonzero(np.isin(organs.kind, self._kinds) & (organs.death > organs.birth))
        columns = (column[kept].tolist() for column in (organs.kind, organs.code, organs.part))
        for row, name in zip(kept.tolist(), zip(*columns, strict=True), strict=True):
            if name in self.names:
                rows[self.names[name]] = row
        return rows

    def present(self, plant: Plant) -> Bools:
        """For each reading, whether `measure` would list its organ on its day."""
        rows = self.rows(plant)[self._name_of]
        living = np.array([plant.organs.living(day) for day in self._days])
        return (rows >= 0) & living[self._day_of, rows]

    def unlisted(self, plant: Plant) -> Floats:
        """How many more organs of the kinds listed the plant has on each day than the table."""
        counted = np.isin(plant.organs.kind, self._kinds)
        pairs = np.unique(self._day_of * len(self.names) + self._name_of)
        listed = np.bincount(pairs // len(self.names))
        living = [(plant.organs.living(day) & counted).sum() for day in self._days]
        return np.maximum(living - listed, 0.0)

    def predict(self, plant: Plant) -> Floats:
        organs, named = plant.organs, self.rows(plant)
        rows, values = named[self._name_of], np.zeros(self.given)
        flowers = "flower" in organs.role[np.isin(organs.kind, self._kinds)]
        days = measure_organs(plant, self._days, flowers=flowers)
        for index, (day, measured) in enumerate(zip(self._days, days, strict=True)):
            own = self._day_of == index
            values[own] = np.vstack([measured, day - organs.birth])[self._column[own], rows[own]]
        values = np.where(rows >= 0, values, np.where(self._sized, 0.0, np.nan))

        late = np.maximum(organs.birth[named] - self._first, 0)
        early = np.maximum(self._last - organs.death[named], -LATE_DAYS)
        mistimed = late + np.where(early >= 0, early + LATE_DAYS, 0)
        mistimed = np.where(named >= 0, mistimed, np.where(np.isfinite(self._first), np.nan, 0))
        return np.concatenate([values, mistimed, self.unlisted(plant) if self._data.census else []])


def table_target(data: Readings) -> OrganTarget | PlantTarget:
    """The target for a table of organs, or of whole plants."""
    return OrganTarget(data) if data.of_organs else PlantTarget(data)
