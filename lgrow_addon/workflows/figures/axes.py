"""A chart's axes and ticks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...engine.base.arrays import Floats
from ...engine.base.dates import YEAR
from ...formats.figures.figure import CAPITAL, INK, Figure, round_step, text_width

_LINE_HEIGHT = 1.2  # ems
_TICK_LENGTH, _AXIS_WIDTH = 3, 0.7  # points


def round_ticks(
    values: Floats, count: float, least_step: float = 1e-3, *, with_zero: bool = True
) -> Floats:
    """Round ticks that span the values in at most about `count` steps."""
    known = np.append(values[~np.isnan(values)], [0] if with_zero else [])
    step = round_step(max(np.ptp(known) / count, least_step))
    first, last = math.floor(known.min() / step + 1e-6), math.ceil(known.max() / step - 1e-6)
    return np.arange(first, max(last, first + 1) + 1) * step


def time_ticks(last_day: float, count: float) -> tuple[str, float, Floats]:
    """A time axis: its name, the days in its unit, and its ticks in that unit."""
    name, unit = ("Years", YEAR) if last_day > 2 * YEAR - 2 else ("Day", 1)
    ticks = round_ticks(np.array([last_day / unit]), count, 1)
    return name, unit, ticks[ticks * unit <= last_day + unit / 100]


def split_at_gaps(line: Floats) -> list[Floats]:
    """The pieces of an (n, 2) line between its NaNs."""
    pieces = np.split(line, np.flatnonzero(np.diff(np.isnan(line[:, 1]))) + 1)
    return [piece for piece in pieces if not np.isnan(piece).any()]


def tick_label(tick: float) -> str:
    """A number, shortened with k or M from 100,000 up."""
    size, suffix = (1, "") if abs(tick) < 1e5 else (1e3, "k") if abs(tick) < 1e6 else (1e6, "M")
    return f"{tick / size:g}{suffix}".replace("-", "\N{MINUS SIGN}")


@dataclass(frozen=True)
class Axes:
    """A rectangle of a figure, with its ticks. Without limits, an axis ends at its outer ticks."""

    left: float
    top: float
    width: float
    height: float
    x_ticks: Floats
    y_ticks: Floats
    x_limits: tuple[float, float] | None = None
    y_limits: tuple[float, float] | None = None
    font_size: float = 8.5  # of the tick labels

    def at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Convert data to positions in the figure: (n, 2)."""
        x0, x1 = self.x_limits or self.x_ticks[[0, -1]]
        y0, y1 = self.y_limits or self.y_ticks[[0, -1]]
        across, up = (np.asarray(x) - x0) / (x1 - x0), (np.asarray(y) - y0) / (y1 - y0)
        across, up = np.broadcast_arrays(across, up)
        return np.column_stack([self.left + self.width * across, self.top + self.height * (1 - up)])

    def draw_x_axis(self, figure: Figure, name: str, labels: Sequence[str]) -> float:
        """Draw it, and return the last baseline. The name and the labels may have several lines."""
        left, bottom, size = self.left, self.top + self.height, self.font_size
        places = self.at(self.x_ticks, 0)[:, 0]
        lowest = baseline = bottom + 4.5 + size
        for x, label in zip(places, labels, strict=False):
            lowest = max(lowest, _draw_centred(figure, x, baseline, label, size))
        ticks = [[(x, bottom), (x, bottom + _TICK_LENGTH)] for x in places]
        figure.lines([[(left, bottom), (left + self.width, bottom)], *ticks], INK, _AXIS_WIDTH)
        return _draw_centred(figure, left + self.width / 2, lowest + 4.5 + size, name, size + 1)

    def draw_y_axis(self, figure: Figure, name: str, labels: Sequence[str]) -> None:
        """Draw it. As on the x axis, the name and the list of labels may be empty."""
        left, size, places = self.left, self.font_size, self.at(0, self.y_ticks)[:, 1]
        for y, label in zip(places, labels, strict=False):
            figure.text(left - 5, y + CAPITAL / 2 * size, label, size, anchor="end")
        ticks = [[(left - _TICK_LENGTH, y), (left, y)] for y in places]
        figure.lines([[(left, self.top), (left, self.top + self.height)], *ticks], INK, _AXIS_WIDTH)
        if name:
            x = left - 10 - max(text_width(label, size) for label in labels)
            figure.text(x, self.top + self.height / 2, name, size + 1, anchor="middle", upward=True)

    def draw(self, figure: Figure, x_name: str, y_name: str) -> None:
        """Draw both axes, with the ticks' numbers as their labels."""
        self.draw_x_axis(figure, x_name, list(map(tick_label, self.x_ticks)))
        self.draw_y_axis(figure, y_name, list(map(tick_label, self.y_ticks)))


def _draw_centred(figure: Figure, x: float, y: float, text: str, size: float) -> float:
    """Write lines downwards from the baseline `y`, and return the last one's baseline."""
    for number, line in enumerate(text.splitlines()):
        y += _LINE_HEIGHT * size if number else 0
        figure.text(x, y, line, size, anchor="middle")
    return y
