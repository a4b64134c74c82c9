"""A chart's axes."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...engine.base.arrays import Floats
from ...engine.base.dates import YEAR
from ...formats.figures.figure import INK, Figure, round_step, text_width


def round_ticks(values: Floats, count: float, least_step: float = 1e-3) -> Floats:
    """At most about `count` steps of round numbers, which take in the values and 0."""
    known = np.append(values[~np.isnan(values)], 0)
    step = round_step(max(np.ptp(known) / count, least_step))
    first, last = math.floor(known.min() / step + 1e-6), math.ceil(known.max() / step - 1e-6)
    return np.arange(first, max(last, first + 1) + 1) * step


def time_ticks(last_day: float, count: float) -> tuple[str, float, Floats]:
    """An axis of time: its name, the days in its unit, and its ticks in that unit."""
    name, unit = ("Years", YEAR) if last_day > 2 * YEAR - 2 else ("Day", 1)
    ticks = round_ticks(np.array([last_day / unit]), count, 1)
    return name, unit, ticks[ticks * unit <= last_day + unit / 100]


def _label(tick: float) -> str:
    text = f"{tick:.6g}" if abs(tick) < 1e5 else f"{tick / 1e3:g}k" if abs(tick) < 1e6 else None
    return (text or f"{tick / 1e6:g}M").replace("-", "\u2212")


@dataclass(frozen=True)
class Axes:
    """A rectangle of a figure, and the numbers along two of its sides."""

    left: float
    top: float
    width: float
    height: float
    x: Floats  # ticks, like the next
    y: Floats
    x_end: float | None = None  # if not the last tick
    size: float = 8.5  # of the ticks' type

    def at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Where values fall in the figure: (n, 2)."""
        across = (np.asarray(x) - self.x[0]) / ((self.x_end or self.x[-1]) - self.x[0])
        across, up = np.broadcast_arrays(across, (np.asarray(y) - self.y[0]) / np.ptp(self.y))
        return np.column_stack([self.left + self.width * across, self.top + self.height * (1 - up)])

    def draw_foot(self, figure: Figure, name: str) -> None:
        """Draw the horizontal axis."""
        left, foot, size = self.left, self.top + self.height, self.size
        marks = [[(left, foot), (left + self.width, foot)]]
        for tick, (x, _) in zip(self.x, self.at(self.x, 0), strict=True):
            marks.append([(x, foot), (x, foot + 3)])
            figure.text(x, foot + 4.5 + size, _label(tick), size, anchor="middle")
        figure.lines(marks, INK, 0.7)
        figure.text(left + self.width / 2, foot + 9 + 2 * size, name, size + 1, anchor="middle")

    def draw(self, figure: Figure, x_name: str, y_name: str) -> None:
        """Draw both axes."""
        self.draw_foot(figure, x_name)
        left, size = self.left, self.size
        marks = [[(left, self.top), (left, self.top + self.height)]]
        for tick, (_, y) in zip(self.y, self.at(0, self.y), strict=True):
            marks.append([(left - 3, y), (left, y)])
            figure.text(left - 5, y + 0.36 * size, _label(tick), size, anchor="end")
        figure.lines(marks, INK, 0.7)
        x = left - 10 - max(text_width(_label(tick), size) for tick in self.y)
        figure.text(x, self.top + self.height / 2, y_name, size + 1, anchor="middle", upward=True)
