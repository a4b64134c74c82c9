"""The chart of a fit to measurements: model against measurement, with the residuals below."""

import math
from dataclasses import dataclass

import numpy as np

from ..engine.arrays import Floats, Ints
from ..engine.fitting.comparison import TableComparison
from .fit_report import figure as rounded
from .fit_report import root_mean_square, series_of
from .readings import split_column
from .svg import BLUE, FAINT, GREY, INK, ORANGE, Figure, round_step

MOST_PANELS, ACROSS = 8, 4
_MOST_DOTS = 600  # in a panel
_SIDE, _STRIP, _CELL = 150, 56, (216, 328)


def _ticks(values: Floats, count: int) -> Floats:
    """Round numbers that take in the values and 0."""
    known = np.append(values[~np.isnan(values)], 0)
    step = round_step(max(np.ptp(known) / count, 1e-3))
    first, last = math.floor(known.min() / step + 1e-6), math.ceil(known.max() / step - 1e-6)
    return np.arange(first, max(last, first + 1) + 1) * step


def _label(tick: float) -> str:
    text = f"{tick:.6g}" if abs(tick) < 1e4 else f"{tick / 1e3:g}k" if abs(tick) < 1e6 else None
    return (text or f"{tick / 1e6:g}M").replace("-", "\u2212")


@dataclass(frozen=True)
class _Axes:
    left: float
    top: float
    height: float
    x: Floats  # ticks, like the next
    y: Floats

    def at(self, x: Floats, y: Floats) -> Floats:
        across, up = (x - self.x[0]) / np.ptp(self.x), (y - self.y[0]) / np.ptp(self.y)
        return np.column_stack([self.left + _SIDE * across, self.top + self.height * (1 - up)])

    def draw(self, figure: Figure, x_name: str, y_name: str) -> None:
        left, foot = self.left, self.top + self.height
        marks = [[(left, self.top), (left, foot), (left + _SIDE, foot)]]
        for tick, (x, _) in zip(self.x, self.at(self.x, self.x * 0), strict=True):
            marks.append([(x, foot), (x, foot + 3)])
            figure.text(x, foot + 13, _label(tick), 8.5, anchor="middle")
        for tick, (_, y) in zip(self.y, self.at(self.y * 0, self.y), strict=True):
            marks.append([(left - 3, y), (left, y)])
            figure.text(left - 5, y + 3, _label(tick), 8.5, anchor="end")
        figure.lines(marks, INK, 0.7)
        figure.text(left + _SIDE / 2, foot + 26, x_name, 9.5, anchor="middle")
        figure.text(left - 34, foot - self.height / 2, y_name, 9.5, anchor="middle", upward=True)


def _dots(figure: Figure, axes: _Axes, x: Floats, y: Floats, held: Floats) -> None:
    """Before, and over that after, from (2, n) heights."""
    figure.dots(axes.at(x, y[0]), GREY, 2, hollow=True)
    for colour, among in ((BLUE, held == 0), (ORANGE, held != 0)):
        figure.dots(axes.at(x[among], y[1, among]), colour, 1.8)


def _panel(
    figure: Figure, left: float, top: float, compared: TableComparison, name: str, rows: Ints
) -> None:
    data = compared.data
    unit = split_column(str(data.column[rows[0]]))[1].replace("2", "\u00b2").replace("3", "\u00b3")
    before, after = root_mean_square(compared, rows[~compared.held[rows]])
    figure.text(left, top, name.capitalize() + f" ({unit})" * bool(unit), 10.5, bold=True)
    figure.text(left, top + 13, f"RMSE {rounded(before)} \u2192 {rounded(after)} {unit}", 9)
    if len(rows) > _MOST_DOTS:
        rows = np.sort(np.random.default_rng(0).choice(rows, _MOST_DOTS, replace=False))
    rows = rows[np.argsort(data.day[rows], kind="stable")]
    day, value, model = data.day[rows], data.value[rows], compared.model[:, rows]
    days, sizes, held = (
        _ticks(day, 6),
        _ticks(np.append(model, value), 5),
        compared.held[rows] * 1.0,
    )
    axes = _Axes(left, top + 24, _SIDE, sizes if data.of_organs else days, sizes)
    if data.of_organs:
        figure.lines([axes.at(sizes, sizes)], FAINT)
        _dots(figure, axes, value, model, held)
        axes.draw(figure, "Measured", "Model")
    else:
        for line, colour in zip(model, (GREY, BLUE), strict=True):
            figure.lines([axes.at(day, line)[~np.isnan(line)]], colour, 1.4)
        for colour, among in ((INK, held == 0), (ORANGE, held != 0)):
            figure.dots(axes.at(day[among], value[among]), colour, 1.8)
        axes.draw(figure, "Day", name.capitalize())
    residuals = model - value
    most = round_step(float(max(np.nan_to_num(np.abs(residuals)).max(), np.ptp(sizes) / 100)))
    strip = _Axes(left, top + _SIDE + 64, _STRIP, days, np.array([-most, 0, most]))
    figure.lines([strip.at(days, days * 0)], FAINT)
    _dots(figure, strip, day, residuals, held)
    strip.draw(figure, "Day", "Residual")


def chart(compared: TableComparison, heading: str) -> str:
    """An SVG file's text."""
    series = series_of(compared)
    shown = dict(sorted(list(series.items())[:MOST_PANELS]))
    across = min(len(shown), ACROSS) if len(shown) not in (5, 6) else 3
    figure = Figure(max(across, 2) * _CELL[0] + 20)
    figure.heading(heading)
    if compared.data.of_organs:
        key = [("Before", GREY, "ring"), ("After", BLUE, "dot")]
    else:
        key = [("Measured", INK, "dot"), ("Before", GREY, "line"), ("After", BLUE, "line")]
    figure.legend(43, key + [("Held out", ORANGE, "dot")] * bool(compared.held.any()))
    for index, (name, rows) in enumerate(shown.items()):
        row, column = divmod(index, across)
        _panel(figure, 62 + column * _CELL[0], 72 + row * _CELL[1], compared, name, rows)
    foot = 62 + math.ceil(len(shown) / across) * _CELL[1]
    note = "A residual is the model less the measurement."
    if len(series) > len(shown):
        note += f" These are {len(shown)} of {len(series)} series."
    if any(len(rows) > _MOST_DOTS for rows in shown.values()):
        note += f" At most {_MOST_DOTS} dots each."
    figure.text(16, foot, note, 9)
    return figure.finished(foot + 12)
