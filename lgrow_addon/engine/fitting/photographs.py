"""Leaf collars and tips in photographs, and where a plant would put them."""

from dataclasses import replace

import numpy as np

from ..analysis.organ_sizes import end_frames, tips
from ..base.arrays import Bools, Floats, Ints
from ..base.errors import LGrowError
from ..plant.pose import pose
from ..plant.tables import Plant
from .data import TOP, ImagePoints
from .targets import LATE_DAYS, Target

_STRAY = 0.05  # of the plant's reach: a base this far from its view's usual one is suspect
_SIZE_NOISE = 0.03
_IN_THE_WHORL_DAYS = 0.25  # for which a leaf has been growing, at least, when it is first seen


def repair_bases(points: ImagePoints) -> ImagePoints:
    """Replace each base that is an outlier while its leaves are not.

    A base that moved with its leaves is kept, since the camera or the pot may have been moved.
    """
    base, ends = points.base.copy(), np.where(np.isnan(points.tip), points.collar, points.tip)
    reach = np.percentile(np.linalg.norm(ends - base, axis=1), 90)
    for view in np.unique(points.view):
        own = np.flatnonzero(points.view == view)
        usual = np.median(base[own], axis=0)
        stray = np.linalg.norm(base[own] - usual, axis=1) > _STRAY * reach
        good = own[~stray]
        for day in np.unique(points.day[own[stray]]) if stray.mean() < 0.5 else ():
            rows = own[stray & (points.day[own] == day)]
            nearest = good[np.argsort(np.abs(points.day[good] - day), kind="stable")]
            matches = [nearest[points.leaf[nearest] == leaf][:1] for leaf in points.leaf[rows]]
            paired, match = rows[[len(each) > 0 for each in matches]], np.concatenate(matches)
            moved = ends[paired] - ends[match]
            kept = np.linalg.norm(moved - (base[paired] - base[match]), axis=1)
            if len(match) and np.median(np.linalg.norm(moved, axis=1) - kept) < 0:
                base[rows] = usual
    return replace(points, base=base)


def project(points: Floats, view: Floats | float) -> Floats:
    """(3, ...) points as a distant camera sees them: (..., 2) millimetres, right and up."""
    x, y, z = points
    top = np.equal(view, TOP)
    angle = np.radians(np.where(top, 0, view))
    return np.stack([x * np.cos(angle) + y * np.sin(angle), np.where(top, y, z)], axis=-1)


def main_leaves(plant: Plant) -> Ints:
    """The rows of the main stem's blades, from the lowest. A compound leaf's is its terminal."""
    organs = plant.organs
    rows = np.flatnonzero((organs.role == "blade") & (organs.order == 0) & (organs.part == 1))
    return rows[np.argsort(organs.rank[rows], kind="stable")]


def midribs(plant: Plant, day: float) -> list[Floats]:
    """A line of (3, n) points along each organ that is alive, the roots apart."""
    organs, posed, last = plant.organs, pose(plant, day), end_frames(plant)[1]
    ends = posed.place(last, tips(plant, last))[..., 0]
    drawn = np.isin(organs.role, ("internode", "petiole", "petiolule", "blade"))
    return [
        np.column_stack([posed.position[:, plant.frames.organ == row, 0], ends[:, row]])
        for row in np.flatnonzero(organs.living(day) & drawn)
    ]


class PointTarget(Target):
    """Each point's two coordinates from the base, in millimetres if the scale is known."""

    # A tip answers to a leaf's length, angle, bend and age at once, and none helps much alone.
    discount = 0.2
    # A width shifts a collar a little, and would be bent out of all shape to make use of that.
    min_effect = 0.05

    def __init__(self, data: ImagePoints) -> None:
        self.data, self.scaled = data, not np.isnan(data.mm_per_pixel).any()
        self._size = 0.0  # mm from collar to tip, if that is to be kept
        self._days, self._day_of = np.unique(data.day, return_inverse=True)
        size = data.mm_per_pixel[:, None] if self.scaled else 1.0
        # (2, entries, 2): collars and tips, right and up
        self.ends = (np.stack([data.collar, data.tip]) - data.base) * [1, -1] * size
        self.seen = ~np.isnan(self.ends[..., 0])
        row = np.nonzero(self.seen)[1].repeat(2)
        reach = max(np.percentile(np.linalg.norm(self.ends[self.seen], axis=1), 75), 1e-6)
        views = np.unique(data.view, return_inverse=True)[1][row]
        coordinate = 2 * np.nonzero(self.seen)[0].repeat(2) + np.arange(len(row)) % 2
        series = (data.leaf[row] * (views.max() + 1) + views) * 4 + coordinate
        self._lay_out(self.ends[self.seen].ravel(), np.full(len(row), reach), views, series)
        self.is_position[:], self.size[:] = True, 1
        if not self.scaled:
            self.camera = (data.view[row] == TOP).astype(np.int64)

        self._leaves, leaf_of = np.unique(data.leaf, return_inverse=True)
        self._first = np.full(len(self._leaves), np.inf)
        np.minimum.at(self._first, leaf_of, data.day)
        self._constrain(len(self._leaves), max(self._days[-1] / 2, 1), LATE_DAYS / 2)

    def keep_size(self, plant: Plant) -> None:
        """Without a scale any size fits, so have the longest leaf stay as long as this plant's."""
        if not self.scaled and (longest := self._longest(self._in_space(plant))):
            self._size = longest
            self._constrain(1, 1.0, _SIZE_NOISE)

    @staticmethod
    def _longest(ends: Floats) -> float:
        return float(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=0).max())

    def _rows(self, plant: Plant, leaves: Ints) -> Ints:
        rows = main_leaves(plant)
        if not len(rows):
            cause = "the plant has no leaf by then. Check the days, which are the model's."
            raise LGrowError(cause)
        return np.append(rows, -1)[np.minimum(leaves - 1, len(rows))]

    def present(self, plant: Plant) -> Bools:
        """For each entry, whether `measure` would list its leaf on its day."""
        rows = self._rows(plant, self.data.leaf)
        living = np.array([plant.organs.living(day) for day in self._days])
        return (rows >= 0) & living[self._day_of, rows]

    def _in_space(self, plant: Plant) -> Floats:
        """Collars and tips: (3, 2, entries). A leaf that the plant lacks is at its top collar."""
        (first, last), posed = end_frames(plant), pose(plant, self._days)
        rows, top = self._rows(plant, self.data.leaf), main_leaves(plant)[-1]
        collars = posed.position[:, first[np.where(rows >= 0, rows, top)], self._day_of]
        used, row_of = np.unique(last[rows], return_inverse=True)
        ends = posed.place(used, tips(plant, used))[:, row_of, self._day_of]
        return np.stack([collars, np.where(rows >= 0, ends, collars)], axis=1)

    def points(self, plant: Plant) -> Floats:
        """The plant's `ends`, in millimetres."""
        return project(self._in_space(plant), self.data.view)

    def predict(self, plant: Plant) -> Floats:
        rows = self._rows(plant, self._leaves)
        late = np.maximum(plant.organs.birth[rows] + _IN_THE_WHORL_DAYS - self._first, 0)
        ends = self._in_space(plant)
        grown = [self._longest(ends) / self._size - 1] if self._size else []
        seen = project(ends, self.data.view)[self.seen].ravel()
        return np.concatenate([seen, np.where(rows >= 0, late, np.nan), grown])
