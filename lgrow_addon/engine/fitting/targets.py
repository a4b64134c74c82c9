"""Observations as one array of numbers, and the same numbers taken from a plant."""

from abc import ABC, abstractmethod

import numpy as np

from ..analysis.measure import SIZE_COLUMNS, measure_organs, plant_rows
from ..base.arrays import Bools, Floats, Ints, Words
from ..plant.tables import Plant
from .data import Readings

AGE = "age_days"
SIZES, PLACES = SIZE_COLUMNS[:3], SIZE_COLUMNS[3:]
FINEST = 1e-4  # the least noise that a measurement is credited with, as a share of its unit
LATE_DAYS = 0.5  # the noise of a first or last sighting


class Target(ABC):
    """Every array is (entries,). Entries beyond `given` are constraints that the data imply."""

    given: int
    observed: Floats
    unit: Floats  # the size against which an error is judged
    family: Ints  # entries that share a level of noise
    size: Floats  # in units: that with which its noise may grow
    series: Ints  # (given,): the entries that are of one thing on different days
    least_noise: Floats  # in units
    placed: Bools  # whether it is a position, which nearly every parameter moves
    jumps: Bools  # whether it only changes in jumps, so that its slopes mean nothing
    camera: Ints  # which unknown scale multiplies its prediction, or -1
    nudge = 1e-3  # the turn over which a slope is taken
    discount = 1.0  # a factor on the price of a parameter, until the last pruning
    faintest = 0.0  # in units: how far a turn must move some entry, unless it was asked for
    timed = False  # whether the data give ages

    @property
    def only_places(self) -> bool:
        """Whether all that was observed is positions."""
        return bool(self.placed[: self.given].all())

    def _lay_out(
        self, observed: Floats, unit: Floats, family: Words | Ints, series: Words | Ints
    ) -> None:
        self.given, self.observed, self.unit = len(observed), observed, unit
        self.size = np.abs(observed) / unit
        self.series = np.unique(series, return_inverse=True)[1]
        self.family = np.unique(family, return_inverse=True)[1]
        self.least_noise = np.full(len(observed), FINEST)
        self.placed, self.jumps = np.zeros((2, len(observed)), bool)
        self.camera = np.full(len(observed), -1)

    def _constrain(self, count: int, unit: float, noise: float, *, jumps: bool = False) -> None:
        """Add entries that should be 0."""
        for name, value in {
            "observed": 0.0,
            "unit": unit,
            "size": 1.0,
            "family": self.family.max() + 1,
            "least_noise": noise / unit,
            "placed": False,
            "jumps": jumps,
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

    nudge = 0.04  # wide enough to see a count change

    def __init__(self, data: Readings) -> None:
        self._days, day_of = np.unique(data.day, return_inverse=True)
        self._wanted = list(zip(day_of.tolist(), data.column.tolist(), strict=True))
        self._lay_out(data.value, _typical(data.value, data.column), data.column, data.column)
        counted = np.array(
            [not name.endswith(("_mm", "2", "3", "_g", "_m", "_deg")) for name in data.column]
        )
        self.least_noise = np.where(counted, 0.5 / self.unit, FINEST)
        if not counted.all():
            self.nudge, self.jumps = Target.nudge, counted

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
        placed, aged = np.isin(data.column, PLACES), data.column == AGE

        family = np.where(placed, "place", data.column)
        groups = np.char.add(family, np.where(self._sized, data.kind, ""))
        series = self._name_of * (len(SIZE_COLUMNS) + 1) + self._column
        self._lay_out(data.value, _typical(data.value, groups), family, series)
        for day in self._days if placed.any() else ():  # a place is as sure as its plant is small
            if (own := placed & (data.day == day)).any():
                self.size[own] = np.percentile(self.size[own], 75)
        self.placed, self.timed = placed, bool(aged.any())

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
        days = measure_organs(
            plant,
            self._days,
            flowers="flower" in plant.organs.role[np.isin(plant.organs.kind, self._kinds)],
        )
        for index, (day, measured) in enumerate(zip(self._days, days, strict=True)):
            own = self._day_of == index
            values[own] = np.vstack([measured, day - organs.birth])[self._column[own], rows[own]]
        values = np.where(rows >= 0, values, np.where(self._sized, 0.0, np.nan))

        late = np.maximum(organs.birth[named] - self._first, 0)
        early = np.maximum(self._last - organs.death[named], -LATE_DAYS)
        amiss = late + np.where(early >= 0, early + LATE_DAYS, 0)
        amiss = np.where(named >= 0, amiss, np.where(np.isfinite(self._first), np.nan, 0))
        return np.concatenate([values, amiss, self.unlisted(plant) if self._data.census else []])
