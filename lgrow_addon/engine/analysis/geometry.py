"""A plant's shape in the world on each of some days, as arrays for other programs."""

from collections.abc import Iterator
from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.argument_types import check_types
from ..base.arrays import Bools, Floats, Ints, sorting
from ..base.organ_kinds import APEX
from ..plant.meshes import whole_mesh
from ..plant.pose import pose_unchecked
from ..plant.tables import Plant
from .measure import days_of

_AT_ONCE, _MOST_DAYS = 4_000_000, 1000  # the first is points times days, and bounds the memory


@check_types
class Geometry(NamedTuple):
    """What shows on one day, in millimetres with Z up."""

    day: float
    points: Floats  # (points, 3)
    cells: Ints  # (cells, 3) triangles or (cells, 2) segments, as rows of the points
    ids: Ints  # (cells,): each one's organ, as `measure` lists it, or 0 for an apex


class _Cells(NamedTuple):
    """Cells whose points are bound to a plant's frames."""

    plant: Plant
    frame: Ints  # (points,)
    local: Floats | None  # (points, 3), or None where the points are the frames' origins
    cells: Ints
    organ: Ints  # (cells,)

    def only(self, organs: Bools) -> "_Cells":
        """Without most of the other organs, such as a tree's leaves of other years."""
        frames = self.plant.frames
        if (needed := organs[frames.organ] & (frames.organ >= 0)).mean() > 0.5:
            return self
        part, new_row = self.plant.with_frames(needed)
        points, cells = new_row[self.frame] >= 0, organs[self.organ]
        return _Cells(
            part,
            new_row[self.frame[points]],
            None if self.local is None else self.local[points],
            (points.cumsum() - 1)[self.cells[cells]],
            self.organ[cells],
        )

    def on(self, days: Floats, showing: Bools) -> tuple[Floats, Bools]:
        """The (points, days, 3) places, and which cells show: (days, cells)."""
        shown = showing.take(self.organ, axis=1)
        if self.local is not None:
            posed = pose_unchecked(self.plant, days, np.float32)
            return posed.place(self.frame, self.local).transpose(1, 2, 0), shown
        # A root's segments are there from its birth, and most have no length yet.
        position, moved = self.plant.source.centre_lines(self.plant, days, np.float32)
        return position.transpose(1, 2, 0), shown & moved.take(self.cells[:, 1], axis=0).T


def _cells_of(plant: Plant, *, lines: bool) -> _Cells:
    frames = plant.frames
    if lines:
        far = np.flatnonzero(frames.joins >= 0)
        segments = np.column_stack([frames.joins[far], far])
        return _Cells(plant, np.arange(len(frames)), None, segments, frames.organ[far])
    mesh = whole_mesh(plant)
    # With the eldest organs' points first, those of a day seldom need gathering.
    order, back = sorting(plant.organs.shown[0].argsort().argsort()[frames.organ[mesh.frame]])
    local = mesh.local.astype(np.float32).take(order, axis=0)
    organ = frames.organ[mesh.triangle_frames]
    return _Cells(plant, mesh.frame[order], local, back.take(mesh.triangles), organ)


def _in_order(firsts: Ints, days: int) -> tuple[Ints, list[int]]:
    """The rows whose first days these are, earliest first, and how many there are on each day."""
    counts = np.bincount(firsts, minlength=days)[:days].cumsum().tolist()
    return np.argsort(firsts, kind="stable")[: counts[-1]], counts


def _growing(
    days: Floats, points: Floats, cells: Ints, ids: Ints, shown: Bools
) -> Iterator[Geometry]:
    """Days on which nothing is lost. In order of appearance, each has the first so many rows."""
    firsts = np.add.reduce(~shown, dtype=np.uint16)
    rows, cell_counts = _in_order(firsts, len(days))
    cells = cells.take(rows, axis=0)
    ids = ids.take(rows)
    needed = np.full(len(points), len(days), np.uint16)
    for day, (start, end) in reversed([*enumerate(pairwise([0, *cell_counts]))]):
        needed[cells[start:end]] = day
    rows, point_counts = _in_order(needed, len(days))
    if not np.array_equal(rows, numbers := np.arange(len(rows))):
        renumbered = np.empty(len(points), np.int64)
        renumbered[rows] = numbers
        points, cells = points[rows], renumbered.take(cells)
    cells.flags.writeable = ids.flags.writeable = False  # the days share them
    for index, (day, size, count) in enumerate(
        zip(days.tolist(), point_counts, cell_counts, strict=True)
    ):
        yield Geometry(day, points[:size, index], cells[:count], ids[:count])


def _each_day(plant: Plant, days: Floats, *, lines: bool) -> Iterator[Geometry]:
    whole, organs = _cells_of(plant, lines=lines), plant.organs
    size = min(max(_AT_ONCE // len(whole.frame), 1), _MOST_DAYS)
    for start in range(0, len(days), size):
        batch = days[start : start + size]
        moments = np.minimum(batch, plant.last_day)  # a plant that was traced once has any day
        showing = organs.showing(moments).T
        part = whole.only(np.logical_or.reduce(showing))
        points, shown = part.on(moments, showing)
        ids = np.where(organs.kind == APEX, 0, organs.id).take(part.organ)
        losses = np.flatnonzero((shown[:-1] > shown[1:]).any(axis=1)) + 1
        for run in starmap(slice, pairwise([0, *losses, len(batch)])):
            yield from _growing(batch[run], points[:, run], part.cells, ids, shown[run])


@check_types
def geometry(
    plant: Plant, days: ArrayLike | None = None, *, centre_lines: bool = False
) -> Iterator[Geometry]:
    """The triangles on each day, by default the last. Or the lines of stems, roots and midribs."""
    return _each_day(plant, days_of(plant, days), lines=centre_lines)
