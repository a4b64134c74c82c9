"""The chronology of a main shoot, after Figure 5 of Bucciarelli et al. (2006)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...engine.analysis.chronology import FULL_GROWN, ChronologyRow, chronology
from ...engine.analysis.cohorts import PALETTE, Cohorts, cohorts_of
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.plant.tables import Plant
from ...formats.figures.figure import (
    FAINT,
    GREY,
    INK,
    WHITE,
    Figure,
    ellipse,
    shorten,
    text_width,
)
from .axes import Axes, time_ticks
from .legend import LETTER_TYPE, SMALL_TYPE, TYPE, Symbol, draw_key, panel_letter

MAX_LINES = 1000
_FLOWER, _NODULE = "#ffdd38", "#cc79a7"
_CODE_TYPE = 6.0
_PITCH, _TALLEST = 13.0, 380.0  # points: of a line, and of a panel, in which lines then crowd


def _asterisk(figure: Figure, x: float, y: float, colour: str = GREY, radius: float = 3.6) -> None:
    arms = ellipse(0, 0, radius, radius, 6)[:, ::-1] + (x, y)
    for paint, width in ((WHITE, 0.8 * radius), (INK, 0.48 * radius), (colour, 0.3 * radius)):
        figure.lines(arms.reshape(2, 3, 2).transpose(1, 0, 2), paint, width)


def _oval(figure: Figure, x: float, y: float, radius: float = 3.6) -> None:
    figure.area(ellipse(x, y, 0.62 * radius, radius), _FLOWER, rim=INK)


def _nodule(figure: Figure, x: float, y: float) -> None:
    figure.area(ellipse(x, y, 2, 2), _NODULE, rim=INK)


def _bar(
    figure: Figure, start: float, end: float, y: float, half: float, colour: str, tip: float
) -> None:
    """A bar that ends in a point `tip` long, or squarely."""
    neck = max(end - tip, start)
    corners = [(start, y - half), (neck, y - half), (end, y), (neck, y + half), (start, y + half)]
    figure.area(corners, colour, rim=INK if half > 1.5 else colour)


def _point_at(figure: Figure, x: float, y: float, code: str, limit: float) -> None:
    """Write a code with an arrow to the end of its bar, if there is room before `limit`."""
    if x + 10 + text_width(code, _CODE_TYPE) < limit:
        figure.area([(x + 1, y - 3.4), (x + 4, y - 4.8), (x + 4, y - 2)], INK)
        figure.lines([[(x + 4, y - 3.4), (x + 8, y - 3.4)]], INK, 0.5)
        figure.text(x + 9.5, y - 1.5, code, _CODE_TYPE)


def _draw_line(
    figure: Figure, axes: Axes, line: ChronologyRow, y: float, pitch: float, colour: str
) -> None:
    def places(days: Floats) -> list[float]:
        return np.unique(axes.at(days, 0)[:, 0].round()).tolist()

    until = min(line.grown or 0, line.ends)
    start, grown, end = axes.at([line.appears, until, line.ends], 0)[:, 0]
    figure.lines(
        [[(start, y), (end, y)]], GREY if line.grown is None else colour, min(1.1, pitch / 4)
    )
    if line.grown is not None:
        unfinished = line.grown > line.ends
        _bar(figure, start, max(grown, start + 1), y, 0.3 * pitch, colour, 0.4 * pitch * unfinished)
        marks = np.array([*places(line.flowers), *places(line.branches), axes.left + axes.width])
        if not unfinished and pitch > _PITCH - 1:
            _point_at(figure, grown, y, line.stage, marks[marks > grown - 4].min() - 4)
    radius = min(max(0.3 * pitch, 1.8), 3.6)
    for x in places(line.nodules):
        _nodule(figure, x, y)
    for x in places(line.flowers):
        _oval(figure, x, y, radius)
    for x in places(line.branches):
        _asterisk(figure, x, y, colour, radius)


def _panel(figure: Figure, axes: Axes, lines: list[ChronologyRow], cohorts: Cohorts) -> None:
    pitch, foot = axes.height / (len(lines) + 0.3), axes.top + axes.height
    figure.lines([[(x, axes.top), (x, foot)] for x, _ in axes.at(axes.x, 0)], FAINT, 0.4)
    every = math.ceil(1.15 * SMALL_TYPE / pitch)
    for index, line in enumerate(lines):
        y = foot - (index + 0.8) * pitch
        _draw_line(figure, axes, line, y, pitch, PALETTE[cohorts.of(np.array([line.appears]))[0]])
        if index % every == 0:
            figure.text(axes.left - 5, y + 0.36 * SMALL_TYPE, line.name, SMALL_TYPE, anchor="end")


def _symbols(figure: Figure, lines: list[ChronologyRow]) -> list[tuple[str, Symbol]]:
    def bar(tip: float, x: float, y: float) -> None:
        _bar(figure, x - 7, x + 7, y, 3, WHITE, tip)

    leafy = [line for line in lines if line.grown is not None]
    entries: list[tuple[bool, str, Symbol]] = [
        (bool(leafy), f"Leaf grows to {FULL_GROWN:.0%} of its length", partial(bar, 0)),
        (any((line.grown or 0) > line.ends for line in leafy), "Still growing", partial(bar, 5)),
        (any(len(line.branches) for line in lines), "Branch appears", partial(_asterisk, figure)),
        (any(len(line.flowers) for line in lines), "Flower appears", partial(_oval, figure)),
        (any(len(line.nodules) for line in lines), "Nodule appears", partial(_nodule, figure)),
    ]
    return [(meaning, symbol) for used, meaning, symbol in entries if used]


def chronology_chart(plants: Sequence[tuple[str, Plant]], width: float) -> Figure:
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
        height = min(_PITCH * (len(lines) + 0.3), _TALLEST)
        scale = (ticks * unit, np.array([0.0, 1.0]), last_day, SMALL_TYPE)
        _panel(
            figure, axes := Axes(left, top + 17, width - left - 10, height, *scale), lines, cohorts
        )
        replace(axes, x=ticks, x_end=last_day / unit).draw_foot(figure, time)
        top += height + 46
    figure.height = draw_key(figure, top, _symbols(figure, every_line)) + 2
    return figure
