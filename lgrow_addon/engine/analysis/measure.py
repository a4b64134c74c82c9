"""Measure a plant as one would with a ruler: by organ, or as a whole."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints
from ..base.errors import LGrowError, suggest
from ..plant.meshes import BoundMesh, surface_mesh, sweep_mesh
from ..plant.pose import Pose, checked_days, pose
from ..plant.tables import APEX, NODULE, ROOT, Organs, Plant
from ..shapes.contours import by_section, spans
from .tree_descriptors import TREE_COLUMNS, Row, TreeMeasurements, tree_rows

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
FLOWER_PARTS = ("sepal", "petal", "stamen", "carpel")
SIZE_COLUMNS = ORGAN_COLUMNS[ORGAN_COLUMNS.index("length_mm") :]  # what a ruler gives
_POSES_AT_ONCE = 200_000  # frames times days


def columns_of(by: str, *, tree: bool, traced: bool = False) -> tuple[str, ...]:
    """The columns of a table, or an error if the plant has no such table."""
    if by not in TABLES:
        raise LGrowError(f"cannot measure by {by!r}. {suggest(by, TABLES)}")
    if not tree and by not in _COLUMNS:
        raise LGrowError(f"only a tree can be measured by {by}. Measure by organ or by plant.")
    more = TREE_COLUMNS if tree else TRACED_COLUMNS if traced else {}
    return (*_COLUMNS.get(by, ()), *more.get(by, ()))


def days_of(plant: Plant, days: ArrayLike | None) -> Floats:
    """The days that are asked for, or else the last. A plant of one date has any day."""
    if days is None:
        last = plant.tracing.days[-1] if plant.tracing else np.inf
        return np.array([float(last if plant.still else min(last, plant.last_day))])
    if plant.still and (np.isfinite(asked := np.asarray(days, float)) & (asked >= 0)).all():
        return np.atleast_1d(asked)
    return checked_days(plant.last_day, days)


def _poses(plant: Plant, days: Floats) -> Iterator[Pose]:
    """A pose for each day. Posing many days together costs little more than posing one."""
    size = max(_POSES_AT_ONCE // len(plant.frames), 1)
    for start in range(0, len(days), size):
        many = pose(plant, days[start : start + size])
        for index in range(len(many.days)):
            yield Pose(*(array[..., index : index + 1] for array in vars(many).values()))


def _vertices(plant: Plant, sweeps: BoundMesh, posed: Pose, chosen: Bools) -> tuple[Ints, Floats]:
    """The vertices of the organs that a mask keeps: their organs, and (3, vertices, 1)."""
    surfaces, kept = surface_mesh(plant, chosen), chosen[plant.frames.organ[sweeps.frame]]
    frames = np.concatenate([sweeps.frame[kept], surfaces.frame])
    local = np.concatenate([sweeps.local[kept], surfaces.local])
    return plant.frames.organ[frames], posed.place(frames, local)


def _sweep_sizes(plant: Plant, posed: Pose) -> Floats:
    frames, sizes = plant.frames, np.zeros((3, len(plant.organs)))
    position, radius = posed.position[..., 0], posed.scale[1, :, 0]
    borrowed = (frames.joins < 0) & plant.organs.flush[frames.organ]
    rings = np.flatnonzero((frames.contour >= 0) & ~borrowed)
    span = spans(plant.contours)
    np.maximum.at(sizes[1], frames.organ[rings], span[frames.contour[rings]] * radius[rings])

    far = np.flatnonzero(frames.joins >= 0)
    near = frames.joins[far]
    length = np.linalg.norm(position[:, far] - position[:, near], axis=0)
    girth = by_section(plant.contours, "girth")
    closed = by_section(plant.contours, "closed")[frames.contour[far]]
    mean_girth = sum(girth[frames.contour[end]] * radius[end] for end in (near, far)) / 2
    slant = np.where(closed, np.hypot(length, radius[far] - radius[near]), length)
    np.add.at(sizes[0], frames.organ[far], length)
    np.add.at(sizes[2], frames.organ[far], mean_girth * slant)
    return sizes


def _surface_sizes(plant: Plant, posed: Pose) -> Floats:
    sizes = np.zeros((3, len(plant.organs)))
    for index, shape in enumerate(plant.shapes):
        rows = np.flatnonzero(plant.frames.shape == index)
        organs, (along, across) = plant.frames.organ[rows], posed.scale[:, rows, 0]
        # A facet's area vector scales by the product of the other two axes' scales.
        stretch = np.stack([across * across, along * across, along * across], axis=1)
        np.maximum.at(sizes[0], organs, along)
        np.add.at(sizes[1], organs, across * shape.width)
        facets = shape.facets[: shape.measured]
        np.add.at(sizes[2], organs, np.sqrt(stretch**2 @ facets.T**2).sum(axis=1))
    return sizes


def _sizes(plant: Plant, posed: Pose) -> Floats:
    """Length, width and area on the pose's one day: (3, organs). A folded leaf counts as flat."""
    sweeps, surfaces = _sweep_sizes(plant, posed), _surface_sizes(plant, posed)
    return np.stack(
        [sweeps[0] + surfaces[0], np.maximum(sweeps[1], surfaces[1]), sweeps[2] + surfaces[2]]
    )


def _flower_sizes(plant: Plant, mesh: BoundMesh, posed: Pose, living: Bools, first: Ints) -> Floats:
    """How far a flower's parts reach along its axis, and across it: (2, organs)."""
    organs, sizes = plant.organs, np.zeros((2, len(plant.organs)))
    owner, points = _vertices(plant, mesh, posed, living & np.isin(organs.kind, FLOWER_PARTS))
    flower = organs.parent[owner]
    arms = points - posed.position[:, first[flower]]
    axis = quaternions.heading(posed.rotation[:, first[flower]])
    along = (arms * axis).sum(axis=0)
    np.maximum.at(sizes[0], flower, along[:, 0])
    np.maximum.at(sizes[1], flower, 2 * np.linalg.norm(arms - along * axis, axis=0)[:, 0])
    return sizes


def end_frames(plant: Plant) -> tuple[Ints, Ints]:
    """Each organ's first and last frame: twice (organs,)."""
    drawn = np.flatnonzero(plant.frames.organ >= 0)
    first, last = np.full(len(plant.organs), len(plant.frames)), np.full(len(plant.organs), -1)
    np.minimum.at(first, plant.frames.organ[drawn], drawn)
    np.maximum.at(last, plant.frames.organ[drawn], drawn)
    if (last < 0).any():
        raise ValueError(f"a rule begins a {plant.organs.kind[last.argmin()]} and draws nothing")
    return first, last


def tips(plant: Plant, last: Ints) -> Floats:
    """The tips of the organs that end on these frames, in those frames' coordinates: (n, 3)."""
    ends = np.array([*(shape.tip for shape in plant.shapes), (0.0, 0.0, 0.0)])
    return ends[plant.frames.shape[last]]


def leaf_bases(organs: Organs) -> Ints:
    """For each part of a leaf, the row of the part that joins the stem. Any other organ's own."""
    # The leaflets of a compound leaf share a petiole; a blade without one is a leaf by itself.
    leaf = np.arange(len(organs))
    for stalk in ("petiolule", "petiole"):
        above = organs.parent[leaf]
        leaf = np.where((above >= 0) & (organs.kind[above] == stalk), above, leaf)
    return leaf


def _totals(organs: Organs) -> Callable[[Ints, Floats, Floats], Row]:
    """What gives the counts and sums of some rows, from all organs' lengths and areas."""
    leaf = leaf_bases(organs)
    starts_branch = (organs.parent >= 0) & (organs.order > organs.order[organs.parent])

    def totals(rows: Ints, length: Floats, area: Floats) -> Row:
        kind = organs.kind[rows]
        blades, internodes, roots = (rows[kind == each] for each in ("blade", "internode", ROOT))
        return {
            "leaves": len(np.unique(leaf[blades])),
            "leaf_area_mm2": float(area[blades].sum()),
            "flowers": int((kind == "flower").sum()),
            "fruits": int(np.isin(kind, ("pod", "fruit")).sum()),
            "nodules": int((kind == NODULE).sum()),
            "metamers": int((organs.rank[internodes] > 0).sum()),
            "branches": int(starts_branch[internodes].sum()),
            "lateral_roots": int(starts_branch[roots].sum()),
            "root_length_mm": float(length[roots].sum()),
        }

    return totals


class Measurer:
    """Measures a plant that was grown by rules, in poses of one day."""

    def __init__(self, plant: Plant) -> None:
        self._plant, self._totals = plant, _totals(plant.organs)

    @cached_property
    def _skin(self) -> BoundMesh:
        return sweep_mesh(self._plant)

    @cached_property
    def _ends(self) -> tuple[Ints, Ints]:
        return end_frames(self._plant)

    def organs(self, posed: Pose, *, flowers: bool = True) -> Floats:
        """What `measure_organs` yields."""
        plant, (first, last) = self._plant, self._ends
        sizes = _sizes(plant, posed)
        if flowers and np.isin(plant.organs.kind, FLOWER_PARTS).any():
            living = plant.organs.living(float(posed.days[0]))
            sizes[:2] = np.maximum(
                sizes[:2], _flower_sizes(plant, self._skin, posed, living, first)
            )
        # A tree's internode starts from the last ring of the one below.
        base = np.where(plant.frames.joins[first] >= 0, plant.frames.joins[first], first)
        ends = posed.position[:, base, 0], posed.place(last, tips(plant, last))[..., 0]
        return np.vstack([sizes, *ends])

    def whole(self, posed: Pose) -> Row:
        """What `plant_rows` yields."""
        plant, day = self._plant, float(posed.days[0])
        living = plant.organs.living(day) & (plant.organs.kind != APEX)
        _, points = _vertices(plant, self._skin, posed, living)
        return self.totals(day, _sizes(plant, posed), float(points[2].max(initial=0.0)))

    def totals(self, day: float, sizes: Floats, height: float) -> Row:
        """The same row, where the height and the organs' `SIZE_COLUMNS` sizes are known."""
        plant = self._plant
        return {
            "day": day,
            "height_mm": height,
            **self._totals(np.flatnonzero(plant.organs.living(day)), sizes[0], sizes[2]),
            **(TreeMeasurements(plant, day).whole() if plant.tree else {}),
        }


def measure_organs(plant: Plant, days: Floats, *, flowers: bool = True) -> Iterator[Floats]:
    """The `SIZE_COLUMNS` columns of all organs, living or not, on each day: (columns, organs).

    Without `flowers`, which is quicker, a flower's size leaves out its parts.
    """
    if plant.tracing:
        from . import digitised_measure

        yield from (digitised_measure.measure_organs(plant.tracing, day) for day in days.tolist())
        return
    yield from map(partial(Measurer(plant).organs, flowers=flowers), _poses(plant, days))


def organ_columns(organs: Organs, day: float, measured: Floats) -> list[Any]:
    """The `ORGAN_COLUMNS` that follow the day, for all organs. No parent is 0, and no stage NaN."""
    parent = np.where(organs.parent >= 0, organs.id[organs.parent], 0)
    return [
        *(organs.id, parent, organs.kind, organs.code, organs.part),
        *(organs.stage.at(np.array([day]))[:, 0], organs.order, organs.rank),
        np.maximum(day - organs.birth, 0.0),
        *measured,
    ]


def organ_rows(plant: Plant, days: ArrayLike) -> Iterator[Row]:
    """A row for each living organ on each day, with the keys of `ORGAN_COLUMNS`."""
    organs, days = plant.organs, days_of(plant, days)
    by_id, names = (
        np.argsort(organs.id),
        columns_of("organ", tree=False, traced=bool(plant.tracing)),
    )
    for day, measured in zip(days.tolist(), measure_organs(plant, days), strict=True):
        rows = by_id[(organs.living(day) & (organs.kind != APEX))[by_id]]
        columns = organ_columns(organs, day, measured)
        if tracing := plant.tracing:
            from . import digitised_measure

            columns[names.index("age_days") - 1] = digitised_measure.ages(tracing, day)
            columns += [
                tracing.plant,
                tracing.label,
                digitised_measure.describe_inferred(digitised_measure.inferred_flags(tracing, day)),
            ]
        for values in zip(*(column[rows].tolist() for column in columns), strict=True):
            row: Row = dict(zip(names, (day, *values), strict=True))
            row["parent"] = row["parent"] or None
            for name in ("stage", "age_days"):
                if isinstance(value := row[name], float) and math.isnan(value):
                    row[name] = None
            yield row


def plant_rows(plant: Plant, days: ArrayLike, *, apart: bool = True) -> Iterator[Row]:
    """A row for each day, with the keys of `PLANT_COLUMNS` and any that a tree adds.

    A file's plants have a row each if they are taken `apart`, and otherwise add up.
    """
    if plant.tracing:
        from .digitised_measure import whole_rows

        yield from whole_rows(
            plant.tracing, days_of(plant, days), _totals(plant.organs), apart=apart
        )
        return
    yield from map(Measurer(plant).whole, _poses(plant, days_of(plant, days)))


def measure(plant: Plant, days: ArrayLike | None = None, *, by: str = "organ") -> list[Row]:
    """Measure by "organ" or by "plant", on the last day or on the days given.

    A tree may also be measured by "unit", "year", "branch" or "order". Each row is a dictionary
    keyed by the columns of `lgrow measure`.
    """
    columns_of(by, tree=bool(plant.tree))
    days = days_of(plant, days)
    if by not in _COLUMNS:
        return list(tree_rows(plant, days.tolist(), by))
    return list((organ_rows if by == "organ" else plant_rows)(plant, days))
