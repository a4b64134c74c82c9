"""Measure a plant as one would with a ruler: by organ, or as a whole."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from . import quaternions
from .arrays import Bools, Floats, Ints
from .descriptors import TREE_COLUMNS, Row, Survey, tree_rows
from .errors import LGrowError, suggest
from .meshes import Skin, surface_skin, sweep_skin
from .plant import APEX, NODULE, ROOT, Plant
from .pose import Pose, checked_days, pose

ORGAN_COLUMNS = (
    *("day", "id", "parent", "kind", "code", "part", "stage", "order", "rank", "age_days"),
    *("length_mm", "width_mm", "area_mm2"),
    *("x_mm", "y_mm", "z_mm", "tip_x_mm", "tip_y_mm", "tip_z_mm"),
)
PLANT_COLUMNS = (
    *("day", "height_mm", "leaves", "leaf_area_mm2", "flowers", "fruits", "nodules"),
    *("metamers", "branches", "lateral_roots", "root_length_mm"),
)
_COLUMNS = {"organ": ORGAN_COLUMNS, "plant": PLANT_COLUMNS}
TABLES = tuple({**_COLUMNS, **TREE_COLUMNS})
FLOWER_PARTS = ("sepal", "petal", "stamen", "carpel")
RULED = ORGAN_COLUMNS[ORGAN_COLUMNS.index("length_mm") :]  # what a ruler gives
_POSES_AT_ONCE = 200_000  # frames times days


def columns_of(by: str, *, tree: bool) -> tuple[str, ...]:
    """The columns of a table, or an error if the plant has no such table."""
    if by not in TABLES:
        raise LGrowError(f"cannot measure by {by!r}. {suggest(by, TABLES)}")
    if not tree and by not in _COLUMNS:
        raise LGrowError(f"only a tree can be measured by {by}. Measure by organ or by plant.")
    return (*_COLUMNS.get(by, ()), *(TREE_COLUMNS.get(by, ()) if tree else ()))


def _poses(plant: Plant, days: Floats) -> Iterator[Pose]:
    """A pose for each day. Posing many days together costs little more than posing one."""
    size = max(_POSES_AT_ONCE // len(plant.frames), 1)
    for start in range(0, len(days), size):
        many = pose(plant, days[start : start + size])
        for index in range(len(many.days)):
            yield Pose(*(array[..., index : index + 1] for array in vars(many).values()))


def _vertices(plant: Plant, sweeps: Skin, posed: Pose, chosen: Bools) -> tuple[Ints, Floats]:
    """The vertices of the organs that a mask keeps: their organs, and (3, vertices, 1)."""
    surfaces, kept = surface_skin(plant, chosen), chosen[plant.frames.organ[sweeps.frame]]
    frames = np.concatenate([sweeps.frame[kept], surfaces.frame])
    local = np.concatenate([sweeps.local[kept], surfaces.local])
    return plant.frames.organ[frames], posed.place(frames, local)


def _sweep_sizes(plant: Plant, posed: Pose) -> Floats:
    frames, sizes = plant.frames, np.zeros((3, len(plant.organs)))
    position, radius = posed.position[..., 0], posed.scale[1, :, 0]
    borrowed = (frames.joins < 0) & plant.organs.flush[frames.organ]
    rings = np.flatnonzero((frames.contour >= 0) & ~borrowed)
    span = np.array([2 if contour.closed else contour.girth for contour in plant.contours])
    np.maximum.at(sizes[1], frames.organ[rings], span[frames.contour[rings]] * radius[rings])

    far = np.flatnonzero(frames.joins >= 0)
    near = frames.joins[far]
    length = np.linalg.norm(position[:, far] - position[:, near], axis=0)
    girth = np.array([contour.girth for contour in plant.contours])
    closed = np.array([contour.closed for contour in plant.contours], bool)[frames.contour[far]]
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


def _flower_sizes(plant: Plant, skin: Skin, posed: Pose, living: Bools, first: Ints) -> Floats:
    """How far a flower's parts reach along its axis, and across it: (2, organs)."""
    organs, sizes = plant.organs, np.zeros((2, len(plant.organs)))
    owner, points = _vertices(plant, skin, posed, living & np.isin(organs.kind, FLOWER_PARTS))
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


def ruled(plant: Plant, days: Floats, *, flowers: bool = True) -> Iterator[Floats]:
    """The `RULED` columns of all organs, living or not, on each day: (columns, organs).

    Without `flowers`, which is quicker, a flower's size leaves out its parts.
    """
    organs, (first, last) = plant.organs, end_frames(plant)
    skin = sweep_skin(plant) if flowers and np.isin(organs.kind, FLOWER_PARTS).any() else None
    # A tree's internode starts from the last ring of the one below.
    base = np.where(plant.frames.joins[first] >= 0, plant.frames.joins[first], first)
    for posed in _poses(plant, days):
        sizes = _sizes(plant, posed)
        if skin:
            living = organs.living(float(posed.days[0]))
            sizes[:2] = np.maximum(sizes[:2], _flower_sizes(plant, skin, posed, living, first))
        ends = posed.position[:, base, 0], posed.place(last, tips(plant, last))[..., 0]
        yield np.vstack([sizes, *ends])


def organ_rows(plant: Plant, days: ArrayLike) -> Iterator[Row]:
    """A row for each living organ on each day, with the keys of `ORGAN_COLUMNS`."""
    organs, days = plant.organs, checked_days(plant.last_day, days)
    by_id = np.argsort(organs.id)
    parent = np.where(organs.parent >= 0, organs.id[organs.parent], 0)
    for day, measured in zip(days.tolist(), ruled(plant, days), strict=True):
        rows = by_id[(organs.living(day) & (organs.kind != APEX))[by_id]]
        columns = [
            *(organs.id, parent, organs.kind, organs.code, organs.part),
            *(organs.stage.at(np.array([day]))[:, 0], organs.order, organs.rank),
            np.maximum(day - organs.birth, 0.0),
            *measured,
        ]
        for values in zip(*(column[rows].tolist() for column in columns), strict=True):
            row: Row = dict(zip(ORGAN_COLUMNS, (day, *values), strict=True))
            row["parent"] = row["parent"] or None
            if isinstance(row["stage"], float) and math.isnan(row["stage"]):
                row["stage"] = None
            yield row


def plant_rows(plant: Plant, days: ArrayLike) -> Iterator[Row]:
    """A row for each day, with the keys of `PLANT_COLUMNS` and any that a tree adds."""
    organs, skin = plant.organs, sweep_skin(plant)
    # The leaflets of a compound leaf share a petiole; a blade without one is a leaf by itself.
    leaf = np.arange(len(organs))
    for stalk in ("petiolule", "petiole"):
        above = organs.parent[leaf]
        leaf = np.where((above >= 0) & (organs.kind[above] == stalk), above, leaf)
    starts_branch = (organs.parent >= 0) & (organs.order > organs.order[organs.parent])

    for posed in _poses(plant, checked_days(plant.last_day, days)):
        day = float(posed.days[0])
        living = organs.living(day)
        kind, (length, _, area) = np.where(living, organs.kind, ""), _sizes(plant, posed)
        _, points = _vertices(plant, skin, posed, living & (organs.kind != APEX))
        yield {
            "day": day,
            "height_mm": float(points[2].max(initial=0.0)),
            "leaves": len(np.unique(leaf[kind == "blade"])),
            "leaf_area_mm2": float(area[kind == "blade"].sum()),
            "flowers": int((kind == "flower").sum()),
            "fruits": int(np.isin(kind, ("pod", "fruit")).sum()),
            "nodules": int((kind == NODULE).sum()),
            "metamers": int(((kind == "internode") & (organs.rank > 0)).sum()),
            "branches": int(((kind == "internode") & starts_branch).sum()),
            "lateral_roots": int(((kind == ROOT) & starts_branch).sum()),
            "root_length_mm": float(length[kind == ROOT].sum()),
            **(Survey(plant, day).whole() if plant.tree else {}),
        }


def measure(plant: Plant, days: ArrayLike | None = None, *, by: str = "organ") -> list[Row]:
    """Measure by "organ" or by "plant", on the last day or on the days given.

    A tree may also be measured by "unit", "year", "branch" or "order". Each row is a dictionary
    keyed by the columns of `lgrow measure`.
    """
    columns_of(by, tree=bool(plant.tree))
    days = checked_days(plant.last_day, plant.last_day if days is None else days)
    if by not in _COLUMNS:
        return list(tree_rows(plant, days.tolist(), by))
    return list((organ_rows if by == "organ" else plant_rows)(plant, days))
