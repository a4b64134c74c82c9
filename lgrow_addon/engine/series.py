"""Measured time series, as growth curves."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from .arrays import Floats
from .curves import Curve, curve

# An organ is born this long after the last day on which it had no size, so as not to count then.
JUST_AFTER = 0.004
_STEPS = 64  # to an interval, in finding when a value is reached


def never_falling(values: Sequence[float]) -> list[float]:
    """Each value, raised to the greatest before it.

    Where sampling destroys the plant, each day's mean is of other plants, and may fall by chance.
    """
    return list(accumulate(values, max))


def _end_slope(spans: Sequence[float], rates: Sequence[float]) -> float:
    """That of a parabola through the three points at one end, held from overshooting."""
    if len(rates) == 1:
        return rates[0]
    slope = ((2 * spans[0] + spans[1]) * rates[0] - spans[0] * rates[1]) / (spans[0] + spans[1])
    return min(max(slope / rates[0], 0), 3) * rates[0] if rates[0] else 0.0


def _slopes(spans: list[float], rates: list[float]) -> list[float]:
    """Fritsch and Butland's (1984) slopes, with which cubics stay between their ends."""
    inner = [
        3 * (a + b) / ((a + 2 * b) / before + (2 * a + b) / after) if before * after > 0 else 0.0
        for (a, b), (before, after) in zip(pairwise(spans), pairwise(rates), strict=True)
    ]
    return [_end_slope(spans, rates), *inner, _end_slope(spans[::-1], rates[::-1])]


@dataclass(frozen=True)
class TimeSeries:
    """A smooth curve through two or more values, which never overshoots and is level beyond."""

    days: tuple[float, ...]  # rising
    values: tuple[float, ...]

    @cached_property
    def _intervals(self) -> list[tuple[float, ...]]:
        """Each one's first day and its cubic's coefficients, highest first."""
        spans = [b - a for a, b in pairwise(self.days)]
        rates = [(b - a) / span for (a, b), span in zip(pairwise(self.values), spans, strict=True)]
        rows = [
            (day, (a + b - 2 * rate) / span**2, (3 * rate - 2 * a - b) / span, a, value)
            for day, value, span, rate, (a, b) in zip(
                self.days, self.values, spans, rates, pairwise(_slopes(spans, rates)), strict=False
            )
        ]
        return [*rows, (self.days[-1], 0, 0, 0, self.values[-1])]

    @cached_property
    def _cubics(self) -> Floats:
        return np.array(self._intervals).T

    def on(self, day: float) -> float:
        """The value on one day, which is quicker without numpy."""
        day = max(day, self.days[0])
        start, a, b, c, d = self._intervals[bisect_right(self.days, day) - 1]
        since = day - start
        return ((a * since + b) * since + c) * since + d

    def __call__(self, day: Floats) -> Floats:
        day = np.maximum(day, self.days[0])
        start, a, b, c, d = self._cubics[:, self._cubics[0].searchsorted(day, "right") - 1]
        since = day - start
        return ((a * since + b) * since + c) * since + d

    @property
    def onset(self) -> float:
        """The last day on which it is still 0, or infinity if it always is."""
        first = next((index for index, value in enumerate(self.values) if value), None)
        return np.inf if first is None else self.days[max(first - 1, 0)]

    def reaches(self, values: Floats) -> Floats:
        """The first days on which it has these values, which are infinite if it never does."""
        knots = np.arange(len(self.days))
        days = np.interp(np.arange(knots[-1] * _STEPS + 1) / _STEPS, knots, self.days)
        found = np.maximum.accumulate(self(days)).searchsorted(values)
        return np.append(days, np.inf)[found]

    def since(self, day: float) -> Curve:
        """The curve of a module that fires on this day."""
        return curve(TimeSeries(tuple([each - day for each in self.days]), self.values))
