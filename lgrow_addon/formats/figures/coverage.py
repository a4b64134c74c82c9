"""How much of each pixel a polygon or a stroke covers. The work goes by outline, not by area."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...engine.base.arrays import Floats, Ints
from .figure import closed, ellipse

_SCANLINES = 5  # for each row of pixels; along a scanline, coverage is exact
FAINTEST = 0.5 / 255  # any less would change no pixel


class Spans(NamedTuple):
    """Runs of pixels along rows, each evenly covered."""

    row: Ints
    column: Ints
    length: Ints
    cover: Floats

    def where(self, chosen: np.ndarray) -> "Spans":
        """Some of them."""
        return Spans(*(each[chosen] for each in self))

    def pixels(self) -> tuple[Ints, Ints, Floats]:
        """The row, column and cover of each pixel."""
        columns = _ranges(self.column, self.length)
        return self.row.repeat(self.length), columns, self.cover.repeat(self.length)


def _ranges(starts: Ints, counts: Ints) -> Ints:
    """Ranges of whole numbers, end to end."""
    return (starts - counts.cumsum() + counts).repeat(counts) + np.arange(counts.sum())


def polygon_edges(contours: Sequence[Floats]) -> Floats:
    """The edges of some polygons: (edges, 2 ends, 2)."""
    rings = [closed(contour) for contour in contours]
    return np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])


def stroke_edges(lines: Sequence[Floats], radius: float) -> Floats:
    """A rectangle on each segment and a disc on each point, all wound the same way."""
    start = np.concatenate([line[:-1] for line in lines])
    end = np.concatenate([line[1:] for line in lines])
    step = end - start
    side = radius * step[:, ::-1] * [1, -1] / np.hypot(*step.T).clip(1e-12)[:, None]
    shapes = (
        np.stack([start + side, end + side, end - side, start - side], axis=1),
        np.concatenate(lines)[:, None] + ellipse(0, 0, radius, radius, 12),
    )
    return np.concatenate(
        [np.stack([each, np.roll(each, -1, axis=1)], axis=2).reshape(-1, 2, 2) for each in shapes]
    )


def _running_sum(cells: Ints, changes: Floats) -> tuple[Ints, Floats]:
    """The distinct cells in order, and the sum of the changes up to and in each."""
    order = cells.argsort(kind="stable")
    cells, sums = cells[order], changes[order].cumsum()
    last = np.diff(cells, append=-1) != 0
    return cells[last], sums[last]


def spans_inside(edges: Floats, height: int, width: int) -> Spans:
    """What closed edges cover of a picture, by the non-zero winding rule."""
    (x0, y0), (x1, y1) = edges.transpose(1, 2, 0)
    first, last = np.ceil(np.sort([y0, y1], axis=0) * _SCANLINES - 0.5).clip(0, height * _SCANLINES)
    counts = (last - first).astype(np.int64)
    # From here, an entry for each crossing of an edge and a scanline.
    edge, scan = np.arange(len(edges)).repeat(counts), _ranges(first.astype(np.int64), counts)
    fraction = ((scan + 0.5) / _SCANLINES - y0[edge]) / (y1 - y0)[edge]
    column, part = np.divmod((x0[edge] + fraction * (x1 - x0)[edge]).clip(0, width), 1)
    stride = width + 2
    cell, sign = scan * stride + column.astype(np.int64), np.sign(y1 - y0)[edge]
    # A crossing changes the winding number in its own pixel and the next, in proportion.
    # The changes along a scanline cancel, so one sum can run through them all.
    changes = np.append(sign - sign * part, sign * part)
    cell, winding = _running_sum(np.append(cell, cell + 1), changes)
    changes = np.diff(np.minimum(np.abs(winding), 1), prepend=0) / _SCANLINES
    scan, column = np.divmod(cell, stride)
    cell, cover = _running_sum(scan // _SCANLINES * stride + column, changes)
    starts = np.flatnonzero(cover[:-1] > FAINTEST)
    row, column = np.divmod(cell[starts], stride)
    return Spans(row, column, cell[starts + 1] - cell[starts], cover[starts].astype(np.float32))
