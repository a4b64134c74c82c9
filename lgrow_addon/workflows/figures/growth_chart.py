"""Growth curves of some variants against their reference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError, suggest
from ...formats.figures.figure import BLUE, FURTHER_COLOURS, INK, ORANGE, Figure
from .axes import Axes, round_ticks, split_at_gaps, time_ticks
from .legend import LETTER_TYPE, SMALL_TYPE, Symbol, draw_legend, panel_letter

MOST_SHOWN = 6  # columns, unless the user names them
_FIRST_COLUMNS = (
    "height_mm", "leaves", "leaf_area_mm2", "nodules", "root_length_mm", "lateral_roots",
    "branches", "flowers", "fruits",
)  # fmt: skip
# By a column's ending: its unit, and each larger one with its size.
_UNITS = {
    "mm": ((1, "mm"), (10, "cm"), (1e3, "m")),
    "mm2": ((1, "mm²"), (100, "cm²"), (1e6, "m²")),
    "mm3": ((1, "mm³"), (1e3, "cm³"), (1e9, "m³")),
    "g": ((1, "g"), (1e3, "kg")),
    "deg": ((1, "degrees"),),
}
_MOST_IN_A_UNIT = 2000
# Dashes tell the curves apart in grey too.
_COLOURS = (INK, ORANGE, BLUE, *FURTHER_COLOURS)
_DASHES = ((), (5, 2.5), (0.1, 2.4), (6, 2.4, 0.1, 2.4), (2.2, 2.4))
_MIN_PANEL_WIDTH, _ROW_GAP = 135, 44  # points
_BAND_OPACITY = 0.16


@dataclass(frozen=True, eq=False)
class Curves:
    """One preset's measurements."""

    name: str
    days: Floats  # (days,)
    columns: dict[str, Floats]  # (individuals, days)

    @property
    def count(self) -> int:
        """The number of individuals."""
        return len(next(iter(self.columns.values())))

    @property
    def label(self) -> str:
        """Its entry in the legend."""
        return f"{self.name}, n = {self.count}" if self.count > 1 else self.name


def choose_columns(curves: Sequence[Curves], show: Sequence[str] | None) -> list[str]:
    """Those asked for, or else the first few that are not always 0."""
    known = list(
        dict.fromkeys([*_FIRST_COLUMNS, *(key for each in curves for key in each.columns)])
    )
    for column in show or ():
        if column not in known:
            raise LGrowError(f"there is no column named {column!r}. {suggest(column, known)}")
    nonzero = [
        column
        for column in known
        if any((each.columns[column] > 0).any() for each in curves if column in each.columns)
    ]
    return list(dict.fromkeys(show or nonzero[:MOST_SHOWN] or known[:1]))


def unit_of(column: str, most: float) -> tuple[float, str]:
    """The unit that suits a column's largest value, as a divisor, and the axis's label."""
    stem, _, ending = column.rpartition("_")
    if ending not in _UNITS:
        return 1, column.replace("_", " ").capitalize()
    fitting = [(size, unit) for size, unit in _UNITS[ending] if most / size < _MOST_IN_A_UNIT]
    size, unit = fitting[0] if fitting else _UNITS[ending][-1]
    return size, f"{stem.replace('_', ' ').capitalize()} ({unit})"


def _draw_curve(figure: Figure, index: int, lines: Sequence[Floats]) -> None:
    figure.lines(lines, _COLOURS[index % len(_COLOURS)], 1.2, _DASHES[index % len(_DASHES)])


def _draw_sample(figure: Figure, index: int, x: float, y: float) -> None:
    _draw_curve(figure, index, [np.array([(x - 9, y), (x + 9, y)])])


def _mean_and_sd(values: Floats) -> Floats:
    """The mean, and a standard deviation below and above it: (3, days)."""
    mean, sd = values.mean(axis=0), values.std(axis=0, ddof=1 if len(values) > 1 else 0)
    floor = np.minimum(values.min(axis=0), 0)  # a count or a length gets no negative band
    return np.stack([mean, np.maximum(mean - sd, floor), mean + sd])


def _draw_panel(
    figure: Figure, box: Sequence[float], curves: Sequence[Curves], column: str
) -> None:
    bands = {
        n: _mean_and_sd(each.columns[column])
        for n, each in enumerate(curves)
        if column in each.columns
    }
    everything = np.nan_to_num(np.concatenate([np.zeros((3, 1)), *bands.values()], axis=1)).ravel()
    size, name = unit_of(column, everything.max())
    left, top, width, height = box
    last_day = max(each.days[-1] for each in curves)
    time, unit, days = time_ticks(last_day, width / 22)
    least_step = 1e-3 if column.rpartition("_")[2] in _UNITS else 1
    ticks = round_ticks(everything / size, height / 14, least_step)
    axes = Axes(left, top, width, height, days, ticks, (0, last_day / unit), font_size=SMALL_TYPE)
    for index, band in bands.items():
        known = ~np.isnan(band[0])
        mean, low, high = (axes.at(curves[index].days / unit, line / size) for line in band)
        if (band[2] > band[1])[known].any():
            figure.area(
                np.vstack([low[known], high[known][::-1]]),
                _COLOURS[index % len(_COLOURS)],
                _BAND_OPACITY,
            )
        _draw_curve(figure, index, split_at_gaps(mean))
    axes.draw(figure, time, name)


def growth_chart(curves: Sequence[Curves], columns: Sequence[str], width: float) -> Figure:
    """A lettered panel for each column. The first curve, in black, is the reference."""
    figure = Figure(width)
    rows = math.ceil(len(columns) / max(int(width // _MIN_PANEL_WIDTH), 1))
    across = math.ceil(len(columns) / rows)
    cell = width / across
    height = min(0.62 * cell, 0.45 * cell + 30)
    for index, column in enumerate(columns):
        left, top = index % across * cell, index // across * (height + _ROW_GAP)
        if len(columns) > 1:
            figure.text(left + 2, top + 9, panel_letter(index), LETTER_TYPE, bold=True)
        _draw_panel(figure, (left + 38, top + 14, cell - 48, height), curves, column)
    legend: list[tuple[str, Symbol]] = [
        (each.label, partial(_draw_sample, figure, index)) for index, each in enumerate(curves)
    ]
    if any(each.count > 1 for each in curves):

        def draw_band_sample(x: float, y: float) -> None:
            figure.area(
                [(x - 9, y - 3), (x + 9, y - 3), (x + 9, y + 3), (x - 9, y + 3)], INK, _BAND_OPACITY
            )

        legend.append(("Mean \N{PLUS-MINUS SIGN} SD", draw_band_sample))
    figure.height = draw_legend(figure, rows * (height + _ROW_GAP) + 1, legend, symbol_ems=3) + 2
    return figure
