"""The chart of a fit to measurements: model against measurement, with the residuals below."""

import math

import numpy as np

from ...engine.base.arrays import Bools, Floats, Ints
from ...engine.fitting.comparison import TableComparison
from ...formats.figures.figure import BLUE, FAINT, GREY, INK, ORANGE, Figure, round_step
from ...formats.observations.readings import split_column
from ..figures.axes import Axes, round_ticks
from .report import root_mean_square, rounded, series_of

MOST_PANELS, ACROSS = 8, 4
_MOST_DOTS = 600  # in a panel
_SIDE, _RESIDUAL_HEIGHT, _CELL = 150, 56, (216, 328)


def _dots(figure: Figure, axes: Axes, x: Floats, y: Floats, held: Bools) -> None:
    """Before, and over that after, from (2, n) heights."""
    figure.dots(axes.at(x, y[0]), GREY, 2, hollow=True)
    for colour, among in ((BLUE, ~held), (ORANGE, held)):
        figure.dots(axes.at(x[among], y[1, among]), colour, 1.8)


def _panel(
    figure: Figure, left: float, top: float, compared: TableComparison, name: str, rows: Ints
) -> None:
    data = compared.data
    unit = split_column(str(data.column[rows[0]]))[1].replace("2", "\u00b2").replace("3", "\u00b3")
    before, after = root_mean_square(compared, rows[~compared.held[rows]])
    figure.text(left, top, name.capitalize() + (f" ({unit})" if unit else ""), 10.5, bold=True)
    figure.text(left, top + 13, f"RMSE {rounded(before)} \u2192 {rounded(after)} {unit}", 9)
    if len(rows) > _MOST_DOTS:
        rows = np.sort(np.random.default_rng(0).choice(rows, _MOST_DOTS, replace=False))
    rows = rows[np.argsort(data.day[rows], kind="stable")]
    day, value, model = data.day[rows], data.value[rows], compared.model[:, rows]
    days, sizes = round_ticks(day, 6), round_ticks(np.append(model, value), 5)
    held = compared.held[rows]
    axes = Axes(left, top + 24, _SIDE, _SIDE, sizes if data.of_organs else days, sizes)
    if data.of_organs:
        figure.lines([axes.at(sizes, sizes)], FAINT)
        _dots(figure, axes, value, model, held)
        axes.draw(figure, "Measured", "Model")
    else:
        for line, colour in zip(model, (GREY, BLUE), strict=True):
            figure.lines([axes.at(day, line)[~np.isnan(line)]], colour, 1.4)
        for colour, among in ((INK, ~held), (ORANGE, held)):
            figure.dots(axes.at(day[among], value[among]), colour, 1.8)
        axes.draw(figure, "Day", name.capitalize())
    residuals = model - value
    most = round_step(float(max(np.nan_to_num(np.abs(residuals)).max(), np.ptp(sizes) / 100)))
    lower = Axes(left, top + _SIDE + 64, _SIDE, _RESIDUAL_HEIGHT, days, np.array([-most, 0, most]))
    figure.lines([lower.at(days, days * 0)], FAINT)
    _dots(figure, lower, day, residuals, held)
    lower.draw(figure, "Day", "Residual")


def chart(compared: TableComparison, heading: str) -> Figure:
    """A panel for each series."""
    series = series_of(compared)
    shown = dict(sorted(list(series.items())[:MOST_PANELS]))
    across = min(len(shown), ACROSS) if len(shown) not in (5, 6) else 3
    figure = Figure(max(across, 2) * _CELL[0] + 20)
    figure.heading(heading)
    if compared.data.of_organs:
        legend = [("Before", GREY, "ring"), ("After", BLUE, "dot")]
    else:
        legend = [("Measured", INK, "dot"), ("Before", GREY, "line"), ("After", BLUE, "line")]
    if compared.held.any():
        legend.append(("Held out", ORANGE, "dot"))
    figure.legend(43, legend)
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
    figure.height = foot + 12
    return figure
