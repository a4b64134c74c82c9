"""Arrange panels in a grid of a given width, as large as they can be."""

import math
from dataclasses import dataclass

import numpy as np

from ...engine.base.arrays import Floats, Ints
from ...engine.base.errors import LGrowError

# Heights as multiples of the width: the preferred limits for one series and several, and the most.
_ONE_SERIES_HEIGHT, _PAGE_HEIGHT, _MAX_HEIGHT = 0.9, 1.3, 4.0
_HALF_PAGE = 330.0  # points; a narrow plate may be this tall
_PAGE = 620.0  # points; and this tall if it has columns of codes
_SPARE = 0.05  # of the height of columns of codes, where they alone overrun the page
_BISECTIONS = 50


@dataclass(frozen=True, eq=False)
class Needs:
    """What the panels need. They come series by series, and a series begins a new row."""

    series: int
    boxes: Floats  # (panels, 2 corners, 2): in metres, or in any one unit; a row shares its levels
    least: Floats  # (panels,): the width of a caption, in points like the next two
    padding: Floats  # (2,): around a box, on both sides together
    headings: float  # the height of all the series' headings
    margins: Floats  # (panels, 2): the width and the least height that columns of codes take, or 0


@dataclass(frozen=True, eq=False)
class Grid:
    """Where the panels go."""

    scale: float  # points for a unit of the boxes
    row: Ints  # (panels,), like the next
    column: Ints
    widths: Floats  # (columns,)
    levels: Floats  # (rows, 2): the lowest and the highest in each, in the boxes' unit
    heights: Floats  # (rows,)


def _fit_grid(needs: Needs, width: float, columns: int, max_height: float) -> Grid | None:
    """The grid with the largest scale that fits, found by bisection."""
    per_series = len(needs.boxes) // needs.series
    series, place = np.divmod(np.arange(len(needs.boxes)), per_series)
    row, column = series * math.ceil(per_series / columns) + place // columns, place % columns
    spans, beside = np.ptp(needs.boxes[..., 0], axis=1), needs.margins[:, 0].clip(needs.padding[0])
    in_column = column == np.arange(columns)[:, None]
    least = np.array([needs.least[column == n].max() for n in range(columns)]).clip(max=width)
    rows_y = [needs.boxes[row == n, :, 1] for n in range(row[-1] + 1)]
    levels = np.array([(y.min(), y.max()) for y in rows_y])
    least_heights = np.array([needs.margins[row == n, 1].max() for n in range(len(levels))])
    if least.sum() > width:
        return None

    def widths(scale: float) -> Floats:
        return np.maximum((in_column * (spans * scale + beside)).max(axis=1), least)

    def heights(scale: float) -> Floats:
        return np.maximum(np.ptp(levels, axis=1) * scale + needs.padding[1], least_heights)

    room = max(
        max_height * width - needs.headings - len(levels) * needs.padding[1],
        len(levels) * width / columns / 2,
    )
    low, high = 0.0, room / np.ptp(levels, axis=1).sum()
    tallest = max(
        room + len(levels) * needs.padding[1], heights(0).sum() + _SPARE * least_heights.sum()
    )
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        fits = widths(middle).sum() <= width and heights(middle).sum() <= tallest
        low, high = (middle, high) if fits else (low, middle)
    spread = widths(low) + (width - widths(low).sum()) / columns
    return Grid(low, row, column, spread, levels, heights(low)) if low else None


def arrange_panels(needs: Needs, width: float, columns: int | None) -> Grid:
    """Use `columns`, or else the number of columns that shows the plants largest on a page."""
    per_series = len(needs.boxes) // needs.series
    if columns is not None:
        if columns < 1 or not (
            grid := _fit_grid(needs, width, min(columns, per_series), _MAX_HEIGHT)
        ):
            raise LGrowError(
                f"{columns} columns do not fit in a plate of this width. Give fewer, or widen it."
            )
        return grid
    preferred = _ONE_SERIES_HEIGHT if needs.series == 1 else _PAGE_HEIGHT
    tallest = min(_PAGE / width, 2.6) if needs.margins.any() else min(_HALF_PAGE / width, 1.5)
    max_height = max(preferred, tallest)
    counts = sorted(
        {math.ceil(per_series / rows) for rows in range(1, per_series + 1)}, reverse=True
    )
    grids = [grid for count in counts if (grid := _fit_grid(needs, width, count, max_height))]
    if not grids:
        raise LGrowError(
            "the labels cannot fit in a plate of this width. Label fewer, or widen it."
        )

    def score(grid: Grid) -> float:
        """The scale, penalised for more rows, for empty cells and for overrunning the page."""
        filled = len(grid.row) / (len(grid.heights) * len(grid.widths))
        over = max((grid.heights.sum() + needs.headings) / (max_height * width), 1)
        return grid.scale * filled / len(grid.heights) ** 0.45 / over**3

    return max(grids, key=score)
