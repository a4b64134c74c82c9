"""Measure a plant as one would with a ruler: by organ, or as a whole."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.argument_types import check_types
from ..base.arrays import Floats, Ints
from ..base.errors import LGrowError, suggest
from ..base.organ_kinds import APEX, FLOWER_PARTS, NODULE, ROOT
from ..digitised.model import Tracing
from ..digitised.posing import TracedSource
from ..model.preset import Preset
from ..plant.meshes import BoundMesh, sweep_mesh
from ..plant.pose import Pose, checked_days, pose_each_day
from ..plant.tables import Organs, Plant
from ..trees.tree_source import TreeSource
from . import digitised_measure
from .organ_sizes import end_frames, flower_sizes, leaf_bases, organ_sizes, placed_vertices, tips
from .tree_descriptors import TREE_COLUMNS, TREE_TABLES, Row, TreeMeasurements

ORGAN_COLUMNS = (
    *("day", "id", "parent", "kind", "code", "part", "stage", "order", "rank", "age_days"),
    *("length_mm", "width_mm", "area_mm2"),
    *("x_mm", "y_mm", "z_mm", "tip_x_mm", "tip_y_mm", "tip_z_mm"),
)
PLANT_COLUMNS = (
    *("day", "height_mm", "leaves", "leaf_area_mm2", "flowers", "fruits", "nodules"),
    *("metamers", "branches", "lateral_roots", "root_length_mm"),
)
# A traced plant's rows also say which of the file's plants they are of, and what is not measured.
TRACED_COLUMNS = {"organ": ("plant", "label", "estimated"), "plant": ("plant", "estimated")}
_COLUMNS = {"organ": ORGAN_COLUMNS, "plant": PLANT_COLUMNS}
TABLES = tuple({**_COLUMNS, **TREE_COLUMNS})
SIZE_COLUMNS = ORGAN_COLUMNS[ORGAN_COLUMNS.index("length_mm") :]


def columns_of(by: str, *, tree: bool, traced: bool = False) -> tuple[str, ...]:
    """The columns of a table, or an error if the plant has no such table."""
    if by not in TABLES:
        raise LGrowError(f"cannot measure by {by!r}. {suggest(by, TABLES)}")
    if not tree and by not in _COLUMNS:
        raise LGrowError(f"only a tree can be measured by {by}. Measure by organ or by plant.")
    more = TREE_COLUMNS if tree else TRACED_COLUMNS if traced else {}
    return (*_COLUMNS.get(by, ()), *more.get(by, ()))


def preset_columns(preset: Preset, by: str = "plant") -> tuple[str, ...]:
    """The columns of a preset's table, which are known before its plant is grown."""
    return columns_of(by, tree=bool(preset.species.tree), traced=bool(preset.tracing))


def days_of(plant: Plant, days: ArrayLike | None) -> Floats:
    """The days that are asked for, or else the last. A plant of one date has any day."""
    if days is None:
        observed = plant.source.observed_days()
        last = observed[-1] if len(observed) else np.inf
        return np.array([float(last if plant.source.still else min(last, plant.last_day))])
    if plant.source.still and (np.isfinite(asked := np.asarray(days, float)) & (asked >= 0)).all():
        return np.atleast_1d(asked)
    return checked_days(plant.last_day, days)


def organ_columns(organs: Organs, day: float, sizes: Floats) -> list[Any]:
    """The `ORGAN_COLUMNS` that follow the day, for all organs. No parent is 0, and no stage NaN."""
    return [
        *(organs.id, organs.parent_id, organs.kind, organs.code, organs.part),
        *(organs.stage.at(np.array([day]))[:, 0], organs.order, organs.rank),
        np.maximum(day - organs.birth, 0.0),
        *sizes,
    ]


class Measurer:
    """Measures a plant from its poses. `measurer_for` gives the one that suits a plant."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant

    @cached_property
    def _sweeps(self) -> BoundMesh:
        return sweep_mesh(self._plant)

    @cached_property
    def _ends(self) -> tuple[Ints, Ints]:
        return end_frames(self._plant)

    @cached_property
    def _leaf_bases(self) -> Ints:
        return leaf_bases(self._plant.organs)

    def _counts(self, rows: Ints, length: Floats, area: Floats) -> Row:
        """The counts and sums of some rows, from all organs' lengths and areas."""
        organs = self._plant.organs
        role = organs.role[rows]
        blades, internodes, roots = (rows[role == each] for each in ("blade", "internode", ROOT))
        starts_branch = (organs.parent >= 0) & (organs.order > organs.order[organs.parent])
        return {
            "leaves": len(np.unique(self._leaf_bases[blades])),
            "leaf_area_mm2": float(area[blades].sum()),
            "flowers": int((role == "flower").sum()),
            "fruits": int(np.isin(role, ("pod", "fruit")).sum()),
            "nodules": int((role == NODULE).sum()),
            "metamers": int((organs.rank[internodes] > 0).sum()),
            "branches": int(starts_branch[internodes].sum()),
            "lateral_roots": int(starts_branch[roots].sum()),
            "root_length_mm": float(length[roots].sum()),
        }

    def posed_sizes(self, posed: Pose, *, flowers: bool = True) -> Floats:
        """What `sizes` yields, for a pose of one day."""
        plant, (first, last) = self._plant, self._ends
        sizes = organ_sizes(plant, posed)
        if flowers and np.isin(plant.organs.role, FLOWER_PARTS).any():
            living = plant.organs.living(float(posed.days[0]))
            with_parts = flower_sizes(plant, self._sweeps, posed, living, first)
            sizes[:2] = np.maximum(sizes[:2], with_parts)
        # A tree's internode starts from the last ring of the one below.
        base = np.where(plant.frames.joins[first] >= 0, plant.frames.joins[first], first)
        ends = posed.position[:, base, 0], posed.place(last, tips(plant, last))[..., 0]
        return np.vstack([sizes, *ends])

    def posed_row(self, posed: Pose) -> Row:
        """What `plant_rows` yields, for a pose of one day."""
        plant, day = self._plant, float(posed.days[0])
        living = plant.organs.living(day) & (plant.organs.kind != APEX)
        _, points = placed_vertices(plant, self._sweeps, posed, living)
        return self.plant_row(day, organ_sizes(plant, posed), float(points[2].max(initial=0.0)))

    def plant_row(self, day: float, sizes: Floats, height: float) -> Row:
        """The same row, where the height and the organs' sizes are known."""
        living = np.flatnonzero(self._plant.organs.living(day))
        return {"day": day, "height_mm": height, **self._counts(living, sizes[0], sizes[2])}

    def sizes(self, days: Floats, *, flowers: bool = True) -> Iterator[Floats]:
        """What `measure_organs` yields."""
        return map(partial(self.posed_sizes, flowers=flowers), pose_each_day(self._plant, days))

    def plant_rows(self, days: Floats, *, apart: bool = True) -> Iterator[Row]:
        """What the function of this name yields."""
        return map(self.posed_row, pose_each_day(self._plant, days))

    def _organ_table(self, day: float, sizes: Floats) -> dict[str, Any]:
        columns = organ_columns(self._plant.organs, day, sizes)
        return dict(zip(ORGAN_COLUMNS[1:], columns, strict=True))

    def organ_tables(self, days: Floats) -> Iterator[dict[str, Any]]:
        """For each day, an array for each column but the day, with all organs, living or not."""
        return map(self._organ_table, days.tolist(), self.sizes(days))

    def organ_rows(self, days: Floats) -> Iterator[Row]:
        """A row for each living organ on each day."""
        organs = self._plant.organs
        by_id = np.argsort(organs.id)
        for day, table in zip(days.tolist(), self.organ_tables(days), strict=True):
            rows = by_id[(organs.living(day) & (organs.kind != APEX))[by_id]]
            for values in zip(*(column[rows].tolist() for column in table.values()), strict=True):
                row: Row = {"day": day, **dict(zip(table, values, strict=True))}
                row["parent"] = row["parent"] or None
                for name in ("stage", "age_days"):
                    if isinstance(value := row[name], float) and math.isnan(value):
                        row[name] = None
                yield row

    def rows(self, by: str, days: Floats) -> Iterable[Row]:
        """The rows of one of the `TABLES`, or an error if the plant has no such table."""
        columns_of(by, tree=False)
        return self.organ_rows(days) if by == "organ" else self.plant_rows(days)


class _TreeMeasurer(Measurer):
    """Adds the `TREE_COLUMNS`."""

    def __init__(self, plant: Plant, source: TreeSource) -> None:
        super().__init__(plant)
        self._on = partial(TreeMeasurements, plant, source)

    def plant_row(self, day: float, sizes: Floats, height: float) -> Row:
        return super().plant_row(day, sizes, height) | self._on(day).whole()

    def rows(self, by: str, days: Floats) -> Iterable[Row]:
        if by not in TREE_TABLES:
            return super().rows(by, days)
        return (row for day in days.tolist() for row in TREE_TABLES[by](self._on(day)))


class _TracedMeasurer(Measurer):
    """Measures the file's own points and not their drawing, and adds the `TRACED_COLUMNS`."""

    def __init__(self, plant: Plant, tracing: Tracing) -> None:
        super().__init__(plant)
        self._tracing = tracing

    def sizes(self, days: Floats, *, flowers: bool = True) -> Iterator[Floats]:
        return (digitised_measure.measure_organs(self._tracing, day) for day in days.tolist())

    def plant_rows(self, days: Floats, *, apart: bool = True) -> Iterator[Row]:
        return digitised_measure.whole_rows(self._tracing, days, self._counts, apart=apart)

    def _organ_table(self, day: float, sizes: Floats) -> dict[str, Any]:
        flags = digitised_measure.inferred_flags(self._tracing, day)
        return super()._organ_table(day, sizes) | {
            "age_days": digitised_measure.ages(self._tracing, day),
            "plant": self._tracing.plant,
            "label": self._tracing.label,
            "estimated": digitised_measure.describe_inferred(flags),
        }


def measurer_for(plant: Plant) -> Measurer:
    """The measurer of a plant's pose source."""
    if isinstance(plant.source, TreeSource):
        return _TreeMeasurer(plant, plant.source)
    if isinstance(plant.source, TracedSource):
        return _TracedMeasurer(plant, plant.source.tracing)
    return Measurer(plant)


def measure_organs(plant: Plant, days: Floats, *, flowers: bool = True) -> Iterator[Floats]:
    """The `SIZE_COLUMNS` of all organs, living or not, on each day: (columns, organs).

    Without `flowers`, which is quicker, a flower's size leaves out its parts.
    """
    return measurer_for(plant).sizes(days, flowers=flowers)


def plant_rows(plant: Plant, days: ArrayLike, *, apart: bool = True) -> Iterator[Row]:
    """A row for each day, with the keys of `PLANT_COLUMNS` and any that a tree adds.

    A file's plants have a row each if they are taken `apart`, and otherwise add up.
    """
    return measurer_for(plant).plant_rows(days_of(plant, days), apart=apart)


@check_types
def measure(plant: Plant, days: ArrayLike | None = None, *, by: str = "organ") -> list[Row]:
    """Measure by "organ" or by "plant", on the last day or on the days given.

    A tree may also be measured by "unit", "year", "branch" or "order". Each row is a dictionary
    keyed by the columns of `lgrow measure`.
    """
    return list(measurer_for(plant).rows(by, days_of(plant, days)))
