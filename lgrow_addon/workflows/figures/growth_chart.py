"""Growth curves of some variants against their reference."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError, suggest
from ...formats.figures.figure import BLUE, FURTHER_COLOURS, INK, ORANGE, Figure
from .axes import Axes, round_ticks, time_ticks
from .legend import LETTER_TYPE, SMALL_TYPE, Symbol, draw_key, panel_letter

MOST_SHOWN = 6  # columns, unless the user names them
# What is charted first, and its name.
_NAMES = {
    "height_mm": "Height",
    "leaves": "Leaves",
    "leaf_area_mm2": "Leaf area",
    "nodules": "Nodules",
    "root_length_mm": "Root length",
    "lateral_roots": "Lateral roots",
    "branches": "Branches",
    "flowers": "Flowers",
    "fruits": "Fruits",
}
# By a column's ending: its unit, and each larger one with its size.
_UNITS = {
    "mm": ((1, "mm"), (10, "cm"), (1e3, "m")),
    "mm2": ((1, "mm²"), (100, "cm²"), (1e6, "m²")),
    "mm3": ((1, "mm³"), (1e3, "cm³"), (1e9, "m³")),
    "g": ((1, "g"), (1e3, "kg")),
    "deg": ((1, "degrees"),),
}
# Dashes tell the curves apart in grey too.
_COLOURS = (INK, ORANGE, BLUE, *FURTHER_COLOURS)
_DASHES = ((), (5, 2.5), (0.1, 2.4), (6, 2.4, 0.1, 2.4), (2.2, 2.4))
_LEAST_PANEL = 135  # points wide


@dataclass(frozen=True, eq=False)
class Curves:
    """One preset's measurements."""

    name: str
    days: Floats  # (days,)
    columns: dict[str, Floats]  # (individuals, days)

    @property
    def count(self) -> int:
        """Of individuals."""
        return len(next(iter(self.columns.values())))

    @property
    def key(self) -> str:
        """The name, with that count if there are several."""
        return self.name + f", n = {self.count}" * (self.count > 1)


def chosen_columns(curves: Sequence[Curves], show: Sequence[str] | None) -> list[str]:
    """Those asked for, or else the first few in which anything happens."""
    known = list(dict.fromkeys([*_NAMES, *(key for each in curves for key in each.columns)]))
    for column in show or ():
        if column not in known:
            raise LGrowError(f"there is no column named {column!r}. {suggest(column, known)}")
    happening = [
        column
        for column in known
        if any((each.columns[column] > 0).any() for each in curves if column in each.columns)
    ]
    return list(dict.fromkeys(show or happening[:MOST_SHOWN] or known[:1]))


def _unit(column: str, most: float) -> tuple[float, str]:
    """A column's unit, in those of `measure`, and its name on an axis."""
    stem, _, ending = column.rpartition("_")
    if ending not in _UNITS:
        return 1, column.replace("_", " ").capitalize()
    size, unit = next(
        (each for each in _UNITS[ending] if most / each[0] < 2000), _UNITS[ending][-1]
    )
    return size, f"{stem.replace('_', ' ').capitalize()} ({unit})"


def _stroke(figure: Figure, index: int, lines: Sequence[Floats]) -> None:
    figure.lines(lines, _COLOURS[index % len(_COLOURS)], 1.2, _DASHES[index % len(_DASHES)])


def _sample(figure: Figure, index: int, x: float, y: float) -> None:
    _stroke(figure, index, [np.array([(x - 9, y), (x + 9, y)])])


def _band(values: Floats) -> Floats:
    """The mean, and a standard deviation below and above it: (3, days)."""
    mean, spread = values.mean(axis=0), values.std(axis=0, ddof=int(len(values) > 1))
    return np.stack(
        [mean, np.maximum(mean - spread, np.minimum(values.min(axis=0), 0)), mean + spread]
    )


def _panel(figure: Figure, box: Sequence[float], curves: Sequence[Curves], column: str) -> None:
    bands = {
        n: _band(each.columns[column]) for n, each in enumerate(curves) if column in each.columns
    }
    everything = np.nan_to_num(np.concatenate([np.zeros((3, 1)), *bands.values()], axis=1)).ravel()
    size, name = _unit(column, everything.max())
    left, top, width, height = box
    last_day = max(each.days[-1] for each in curves)
    time, unit, days = time_ticks(last_day, width / 22)
    least_step = 1e-3 if column.rpartition("_")[2] in _UNITS else 1
    ticks = round_ticks(everything / size, height / 14, least_step)
    axes = Axes(left, top, width, height, days, ticks, last_day / unit, SMALL_TYPE)
    for index, band in bands.items():
        known = ~np.isnan(band[0])
        mean, low, high = (axes.at(curves[index].days / unit, line / size) for line in band)
        if (band[2] > band[1])[known].any():
            figure.area(
                np.vstack([low[known], high[known][::-1]]), _COLOURS[index % len(_COLOURS)], 0.16
            )
        pieces = np.split(mean, np.flatnonzero(np.diff(known)) + 1)
        _stroke(figure, index, [piece for piece in pieces if not np.isnan(piece).any()])
    axes.draw(figure, time, name)


def growth_chart(curves: Sequence[Curves], columns: Sequence[str], width: float) -> Figure:
    """A lettered panel for each column. The first curve, in black, is the reference."""
    figure = Figure(width)
    rows = math.ceil(len(columns) / max(int(width // _LEAST_PANEL), 1))
    across = math.ceil(len(columns) / rows)
    cell = width / across
    height = min(0.62 * cell, 0.45 * cell + 30)
    for index, column in enumerate(columns):
        left, top = index % across * cell, index // across * (height + 44)
        if len(columns) > 1:
            figure.text(left + 2, top + 9, panel_letter(index), LETTER_TYPE, bold=True)
        _panel(figure, (left + 38, top + 14, cell - 48, height), curves, column)
    key: list[tuple[str, Symbol]] = [
        (each.key, partial(_sample, figure, index)) for index, each in enumerate(curves)
    ]
    if any(each.count > 1 for each in curves):

        def shade(x: float, y: float) -> None:
            figure.area([(x - 9, y - 3), (x + 9, y - 3), (x + 9, y + 3), (x - 9, y + 3)], INK, 0.16)

        key.append(("Mean \N{PLUS-MINUS SIGN} SD", shade))
    figure.height = draw_key(figure, rows * (height + 44) + 1, key, symbol_ems=3) + 2
    return figure
