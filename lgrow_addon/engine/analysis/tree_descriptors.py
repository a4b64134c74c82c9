"""A tree's descriptors, after Costes et al. (2008): growth units, branches and the crown."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.convex_hull import convex_hull
from ..base.dates import YEAR, year_of
from ..plant.pose import pose
from ..plant.tables import Plant
from ..trees.skeleton import UNIT_KINDS
from ..trees.tree_source import TreeSource

Row: TypeAlias = dict[str, float | int | str | None]

LEAST_BRANCH_MM = 200
POSITIONS = ("terminal", "lateral")
_SIZES = ("basal_diameter_mm", "length_mm", "inclination_deg", "curvature_deg_m")
TREE_COLUMNS = {
    "plant": (
        *("shoots", "crop_g", "trunk_diameter_mm", "long_branches"),
        *(f"branch_{size}" for size in _SIZES),
        *("crown_area_mm2", "crown_volume_mm3"),
    ),
    "unit": (
        *("day", "id", "parent", "code", "type", "parent_type", "position", "year", "order"),
        *("metamers", "length_mm"),
    ),
    "year": ("day", "year", "type", "position", "units"),
    "branch": ("day", "id", "code", "order", "year", *_SIZES, "hull_area_mm2"),
    "order": ("day", "order", "long_branches", *_SIZES),
}


def _degrees(a: Floats, b: Floats) -> Floats:
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1)))


def _mean(values: Floats) -> float | None:
    return float(values.mean()) if len(values) else None


class TreeMeasurements:
    """A tree on one day. Arrays have a row for each metamer."""

    def __init__(self, plant: Plant, source: TreeSource, day: float) -> None:
        self.plant, self.day, self.fruit_grams = plant, day, source.fruit_grams
        self.tree, self.wood = source.skeleton, source.without_instances(plant)
        self.living = self.wood.organs.living(day)
        self.year = (self.tree.birth // YEAR + 1).astype(np.int64)
        posed, rows = pose(self.wood, day), np.arange(len(self.tree))
        nodes = self.wood.frames.organ.searchsorted(rows, "right") - 1
        self.tips, self.diameter = posed.position[:, nodes, 0].T, 2 * posed.scale[1, nodes, 0]
        self.bases = np.vstack([self.tips, np.zeros(3)])[self.tree.forest.parent]
        self.length = np.linalg.norm(self.tips - self.bases, axis=1)

    def _rows(self, by: str, rows: Ints, *columns: Any) -> Iterator[Row]:
        """A row for each of some metamers, in order of id, from columns that are in their order."""
        ids = self.plant.organs.id[rows]
        ordered = (np.asarray(column)[ids.argsort()].tolist() for column in (ids, *columns))
        for values in zip(*ordered, strict=True):
            yield dict(zip(TREE_COLUMNS[by], (self.day, *values), strict=True))

    @cached_property
    def _begun(self) -> Ints:
        """The first metamers of the units that there are."""
        return self.tree.firsts[self.living[self.tree.firsts]]

    def _position(self, rows: Ints) -> Any:
        lateral = (self.tree.rank[rows] == 1) & (self.tree.order[rows] > 0)
        return np.where(lateral, "lateral", "terminal")

    def units(self) -> Iterator[Row]:
        """A row for each growth unit."""
        tree, rows = self.tree, self._begun
        below = tree.forest.parent[rows]
        parent = self.plant.organs.id[tree.firsts[tree.unit[below]]].astype(object)
        parent_type = tree.kind[below].astype(object)
        parent[below < 0] = parent_type[below < 0] = None
        metamers, length = (
            np.bincount(tree.unit, each)[tree.unit[rows]] for each in (self.living, self.length)
        )
        return self._rows(
            "unit",
            rows,
            *(parent, tree.code[rows], tree.kind[rows], parent_type, self._position(rows)),
            *(self.year[rows], tree.order[rows], metamers.astype(np.int64), length),
        )

    def years(self) -> Iterator[Row]:
        """Figure 9: how many units of each type and position each year has made."""
        rows = self._begun
        counts = Counter(
            zip(self.year[rows], self.tree.kind[rows], self._position(rows), strict=True)
        )
        years = range(1, year_of(self.day) + 1)
        for key in itertools.product(years, UNIT_KINDS, POSITIONS):
            yield dict(zip(TREE_COLUMNS["year"], (self.day, *key, counts[key]), strict=True))

    @cached_property
    def _branches(self) -> tuple[Ints, Floats]:
        """The first metamers of the branches that are long enough, and their (4, n) sizes."""
        tree, rows = self.tree, np.arange(len(self.tree))
        reach = tree.forest.along(self.length)
        reach = reach - (reach - self.length)[tree.axis]
        # The farthest node ends an axis. A bourse beside its own shoot does not.
        ordered = np.lexsort((reach, tree.axis))
        last = ordered[np.diff(tree.axis[ordered], append=-1) != 0]
        last = last[(reach[last] > LEAST_BRANCH_MM) & (tree.order[last] > 0)]
        first, end = tree.axis[last], np.full(len(tree), -1)
        end[first] = last
        end = end[tree.axis]
        on_the_way = (rows <= end) & (end < tree.forest.ends) & (reach >= reach[end] / 2)
        half = np.full(len(tree), len(tree))
        np.minimum.at(half, tree.axis[on_the_way], rows[on_the_way])
        half, length = half[first], reach[last]
        back = (reach[half] - length / 2) / self.length[half]
        middle = self.tips[half] + (self.bases[half] - self.tips[half]) * back[:, None]
        base, tip = self.bases[first], self.tips[last]
        inclination = _degrees(tip - base, np.array([0.0, 0.0, 1.0]))
        curvature = _degrees(middle - base, tip - middle) / (length / 2000)
        return first, np.stack([self.diameter[first], length, inclination, curvature])

    def branches(self) -> Iterator[Row]:
        """A row for each branch, with the hull of all that it bears, as in Figure 12."""
        tree, (rows, sizes) = self.tree, self._branches
        hulls = [
            convex_hull(np.vstack([self.bases[row], self.tips[row : tree.forest.ends[row]]])).area
            for row in rows
        ]
        columns = tree.code[rows], tree.order[rows], self.year[rows]
        return self._rows("branch", rows, *columns, *sizes, hulls)

    def orders(self) -> Iterator[Row]:
        """Figure 10: the means of each order's branches."""
        rows, sizes = self._branches
        for order in np.unique(self.tree.order[rows]).tolist():
            own = sizes[:, self.tree.order[rows] == order]
            values = (self.day, order, own.shape[1], *map(_mean, own))
            yield dict(zip(TREE_COLUMNS["order"], values, strict=True))

    def whole(self) -> Row:
        """What a tree adds to a plant's row."""
        tree, organs, (_, sizes) = self.tree, self.plant.organs, self._branches
        begun = self._begun[self.year[self._begun] == year_of(self.day)]
        # A unit that follows another of its own year is part of the same annual shoot.
        shoots = np.append(self.year, 0)[tree.forest.parent[begun]] < self.year[begun]
        fruits = organs.living(self.day) & (organs.role == "fruit")
        crop = self.fruit_grams(self.day - organs.birth[fruits]).sum() if self.fruit_grams else 0
        # The string runs up the trunk, so all from its first branch on is crown.
        crown = self.living & ((self.living & (tree.order > 0)).cumsum() > 0)
        values = (
            *(int(shoots.sum()), float(crop), float(self.diameter[0] * self.living[0])),
            *(
                sizes.shape[1],
                *map(_mean, sizes),
                *convex_hull(np.vstack([self.bases[crown][:1], self.tips[crown]])),
            ),
        )
        return dict(zip(TREE_COLUMNS["plant"], values, strict=True))


TREE_TABLES: dict[str, Callable[[TreeMeasurements], Iterator[Row]]] = {
    "unit": TreeMeasurements.units,
    "year": TreeMeasurements.years,
    "branch": TreeMeasurements.branches,
    "order": TreeMeasurements.orders,
}
