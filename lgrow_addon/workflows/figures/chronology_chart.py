"""The chronology of a main shoot, after Figure 5 of Bucciarelli et al. (2006)."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ...engine.analysis.chronology import FULL_GROWN, ChronologyRow, chronology
from ...engine.analysis.cohorts import PALETTE, Cohorts, cohorts_of
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.plant.tables import Plant
from ...formats.figures.figure import (
    CAPITAL,
    FAINT,
    GREY,
    INK,
    WHITE,
    Figure,
    ellipse,
    shorten,
    text_width,
)
from .axes import Axes, tick_label, time_ticks
from .legend import LETTER_TYPE, SMALL_TYPE, TYPE, Symbol, draw_legend, panel_letter

MAX_LINES = 1000
_FLOWER, _NODULE = "#ffdd38", "#cc79a7"
_CODE_SIZE = 6.0
_ROW_HEIGHT, _MAX_PANEL_HEIGHT = 13.0, 380.0  # points; in a full panel the rows shrink


def _draw_star(figure: Figure, x: float, y: float, colour: str = GREY, radius: float = 3.6) -> None:
    arms = ellipse(0, 0, radius, radius, 6)[:, ::-1] + (x, y)
    for paint, width in ((WHITE, 0.8 * radius), (INK, 0.48 * radius), (colour, 0.3 * radius)):
        figure.lines(arms.reshape(2, 3, 2).transpose(1, 0, 2), paint, width)


def _draw_flower(figure: Figure, x: float, y: float, radius: float = 3.6) -> None:
    figure.area(ellipse(x, y, 0.62 * radius, radius), _FLOWER, rim=INK)


def _draw_nodule(figure: Figure, x: float, y: float) -> None:
    figure.area(ellipse(x, y, 2, 2), _NODULE, rim=INK)


def _draw_bar(
    figure: Figure, start: float, end: float, y: float, half: float, colour: str, tip: float
) -> None:
    """A bar that reaches `half` above and below y. It ends in a point `tip` long, or squarely."""
    neck = max(end - tip, start)
    corners = [(start, y - half), (neck, y - half), (end, y), (neck, y + half), (start, y + half)]
    figure.area(corners, colour, rim=INK if half > 1.5 else colour)


def _draw_stage_code(
    figure: Figure, x: float, y: float, code: str, size: float, limit: float
) -> None:
    """Write a code with an arrow to the end of its bar, if there is room before `limit`."""
    if x + 10 + text_width(code, size) < limit:
        figure.area([(x + 1, y - 3.4), (x + 4, y - 4.8), (x + 4, y - 2)], INK)
        figure.lines([[(x + 4, y - 3.4), (x + 8, y - 3.4)]], INK, 0.5)
        figure.text(x + 9.5, y - 1.5, code, size)


def _draw_line(
    figure: Figure,
    axes: Axes,
    line: ChronologyRow,
    y: float,
    row_height: float,
    colour: str,
    code_size: float,
) -> None:
    def places(days: Floats) -> list[float]:
        return np.unique(axes.at(days, 0)[:, 0].round()).tolist()

    until = min(line.grown or 0, line.ends)
    start, grown, end = axes.at([line.appears, until, line.ends], 0)[:, 0]
    line_colour = GREY if line.grown is None else colour
    figure.lines([[(start, y), (end, y)]], line_colour, min(1.1, row_height / 4))
    if line.grown is not None:
        unfinished = line.grown > line.ends
        tip = 0.4 * row_height if unfinished else 0
        _draw_bar(figure, start, max(grown, start + 1), y, 0.3 * row_height, colour, tip)
        marks = np.array([*places(line.flowers), *places(line.branches), axes.left + axes.width])
        if not unfinished and row_height > _ROW_HEIGHT - 1:
            limit = marks[marks > grown - 4].min() - 4
            _draw_stage_code(figure, grown, y, line.stage, code_size, limit)
    radius = min(max(0.3 * row_height, 1.8), 3.6)
    for x in places(line.nodules):
        _draw_nodule(figure, x, y)
    for x in places(line.flowers):
        _draw_flower(figure, x, y, radius)
    for x in places(line.branches):
        _draw_star(figure, x, y, colour, radius)


def _draw_panel(
    figure: Figure, axes: Axes, lines: list[ChronologyRow], cohorts: Cohorts, code_size: float
) -> None:
    row_height, bottom = axes.height / (len(lines) + 0.3), axes.top + axes.height
    figure.lines([[(x, axes.top), (x, bottom)] for x, _ in axes.at(axes.x_ticks, 0)], FAINT, 0.4)
    every = math.ceil(1.15 * SMALL_TYPE / row_height)
    for index, line in enumerate(lines):
        y = bottom - (index + 0.8) * row_height
        colour = PALETTE[cohorts.of(np.array([line.appears]))[0]]
        _draw_line(figure, axes, line, y, row_height, colour, code_size)
        if index % every == 0:
            baseline = y + CAPITAL / 2 * SMALL_TYPE
            figure.text(axes.left - 5, baseline, line.name, SMALL_TYPE, anchor="end")


def _legend_entries(figure: Figure, lines: list[ChronologyRow]) -> list[tuple[str, Symbol]]:
    def bar(tip: float, x: float, y: float) -> None:
        _draw_bar(figure, x - 7, x + 7, y, 3, WHITE, tip)

    leafy = [line for line in lines if line.grown is not None]
    entries: list[tuple[bool, str, Symbol]] = [
        (bool(leafy), f"Leaf grows to {FULL_GROWN:.0%} of its length", partial(bar, 0)),
        (any((line.grown or 0) > line.ends for line in leafy), "Still growing", partial(bar, 5)),
        (any(len(line.branches) for line in lines), "Branch appears", partial(_draw_star, figure)),
        (any(len(line.flowers) for line in lines), "Flower appears", partial(_draw_flower, figure)),
        (any(len(line.nodules) for line in lines), "Nodule appears", partial(_draw_nodule, figure)),
    ]
    return [(meaning, symbol) for used, meaning, symbol in entries if used]


def chronology_chart(
    plants: Sequence[tuple[str, Plant]], width: float, least_font: float = 0
) -> Figure:
    """A panel for each named plant, on one axis of time, in the colours of the schematic look."""
    figure, cohorts = Figure(width), cohorts_of([plant for _, plant in plants])
    panels = [chronology(plant) for _, plant in plants]
    for (name, _), lines in zip(plants, panels, strict=True):
        if not 0 < len(lines) <= MAX_LINES:
            raise LGrowError(
                f"{name}: its main shoot has {len(lines):,} metamers, and a chronology shows 1 to "
                f"{MAX_LINES:,}. Chart its growth instead."
            )
    every_line = [line for lines in panels for line in lines]
    left = 9 + max(text_width(line.name, SMALL_TYPE) for line in every_line)
    last_day = max(plant.last_day for _, plant in plants)
    time, unit, ticks = time_ticks(last_day, width / 45)
    top = 0.0
    for index, ((name, _), lines) in enumerate(zip(plants, panels, strict=True)):
        x = 2.0
        if len(plants) > 1:
            figure.text(x, top + 10, panel_letter(index), LETTER_TYPE, bold=True)
            x += 1.5 * LETTER_TYPE
        figure.text(x, top + 10, shorten(name, TYPE, width - x), TYPE)
        height = min(_ROW_HEIGHT * (len(lines) + 0.3), _MAX_PANEL_HEIGHT)
        box = (left, top + 17, width - left - 10, height)
        axes = Axes(*box, ticks * unit, np.array([0.0, 1.0]), (0, last_day), font_size=SMALL_TYPE)
        _draw_panel(figure, axes, lines, cohorts, max(_CODE_SIZE, least_font))
        axes.draw_x_axis(figure, time, list(map(tick_label, ticks)))
        top += height + 46
    figure.height = draw_legend(figure, top, _legend_entries(figure, every_line)) + 2
    return figure
