"""Arrange panels in a grid of a given width, as large as they can be."""

import math
from dataclasses import dataclass

import numpy as np

from ...engine.base.arrays import Floats, Ints
from ...engine.base.errors import LGrowError

# Heights, as shares of the width: the most that is preferred, for one series and for several,
# and the most that there may be.
_SQUAT, _PAGE, _TALLEST = 0.9, 1.3, 4.0
_HALF_PAGE = 330.0  # points, which a narrow plate may also take


@dataclass(frozen=True, eq=False)
class Needs:
    """What the panels need. They come series by series, and a series begins a new row."""

    series: int
    boxes: Floats  # (panels, 2 corners, 2): in metres, or in any one unit; a row shares its levels
    least: Floats  # (panels,): the width of each caption, in points like the next two
    padding: Floats  # (2,): around a box, on both sides together
    headings: float  # the height of all the series' headings


@dataclass(frozen=True, eq=False)
class Grid:
    """Where the panels go."""

    scale: float  # points for each unit of the boxes
    row: Ints  # (panels,), like the next
    column: Ints
    widths: Floats  # (columns,)
    levels: Floats  # (rows, 2): the lowest and the highest in each, in the boxes' unit
    heights: Floats  # (rows,)


def _grid(needs: Needs, width: float, columns: int, tallest: float) -> Grid | None:
    each = len(needs.boxes) // needs.series
    series, place = np.divmod(np.arange(len(needs.boxes)), each)
    row, column = series * math.ceil(each / columns) + place // columns, place % columns
    spans = np.array([np.ptp(needs.boxes[column == n, :, 0], axis=1).max() for n in range(columns)])
    least = np.array([needs.least[column == n].max() for n in range(columns)]).clip(max=width)
    levels = np.array(
        [(y.min(), y.max()) for n in range(row[-1] + 1) for y in [needs.boxes[row == n, :, 1]]]
    )
    if least.sum() > width:
        return None

    def widths(scale: float) -> Floats:
        return np.maximum(spans * scale + needs.padding[0], least)

    room = max(
        tallest * width - needs.headings - len(levels) * needs.padding[1],
        len(levels) * width / columns / 2,
    )
    low, high = 0.0, room / np.ptp(levels, axis=1).sum()
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if widths(middle).sum() <= width else (low, middle)
    spread = widths(low) + (width - widths(low).sum()) / columns
    return (
        Grid(low, row, column, spread, levels, np.ptp(levels, axis=1) * low + needs.padding[1])
        if low
        else None
    )


def arrange_panels(needs: Needs, width: float, columns: int | None) -> Grid:
    """With so many columns, or else with those that show the plants largest on a page."""
    each = len(needs.boxes) // needs.series
    if columns is not None:
        if columns < 1 or not (grid := _grid(needs, width, min(columns, each), _TALLEST)):
            raise LGrowError(
                f"{columns} columns do not fit in a plate of this width. Give fewer, or widen it."
            )
        return grid
    tallest = max(_SQUAT if needs.series == 1 else _PAGE, min(_HALF_PAGE / width, 1.5))
    counts = sorted({math.ceil(each / rows) for rows in range(1, each + 1)}, reverse=True)
    grids = [grid for count in counts if (grid := _grid(needs, width, count, tallest))]

    def worth(grid: Grid) -> float:
        """Another row must earn its place, and a gap in the grid or a page overrun costs more."""
        filled = len(grid.row) / (len(grid.heights) * len(grid.widths))
        over = max((grid.heights.sum() + needs.headings) / (tallest * width), 1)
        return grid.scale * filled / len(grid.heights) ** 0.45 / over**3

    return max(grids, key=worth)
