"""Measured time series, as growth curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from ..base.arrays import Floats, Ints
from .curves import Curve, curve

# An organ is born this long after the last day on which it had no size, so as not to count then.
JUST_AFTER = 0.004
_STEPS = 64  # to an interval, in finding when a value is reached


def never_falling(values: Sequence[float]) -> list[float]:
    """Each value, raised to the greatest before it.

    Where sampling destroys the plant, each day's mean is of other plants, and may fall by chance.
    """
    return list(accumulate(values, max))


def _end_slopes(span: Floats, rate: Floats, next_span: Floats, next_rate: Floats) -> Floats:
    """Those of a parabola through the three points at one end, held from overshooting."""
    slope = ((2 * span + next_span) * rate - span * next_rate) / (span + next_span)
    return np.minimum(np.maximum(slope, np.minimum(3 * rate, 0)), np.maximum(3 * rate, 0))


def _slopes(span: Floats, rate: Floats, first: Ints, last: Ints) -> Floats:
    """Fritsch and Butland's (1984) slopes, with which cubics stay between their ends.

    The series stand end to end, and each point has the span and rate of the interval after it.
    """
    slope, (a, b), (before, after) = np.zeros(len(span)), _pairs(span), _pairs(rate)
    weighted = (a + 2 * b) * after + (2 * a + b) * before
    np.divide(3 * (a + b) * before * after, weighted, out=slope[1:], where=before * after > 0)
    # A series of two points has no second interval, and is straight.
    outer = np.concatenate([first, last - 1])
    inner = np.concatenate([np.minimum(first + 1, last - 1), np.maximum(last - 2, first)])
    slope[np.concatenate([first, last])] = _end_slopes(
        span[outer], rate[outer], span[inner], rate[inner]
    )
    return slope


def _pairs(values: Floats) -> tuple[Floats, Floats]:
    return values[:-1], values[1:]


class Stack:
    """Many series as one law, whose days have a row for each and count from `since`."""

    def __init__(self, series: Sequence["TimeSeries"], since: float = 0.0) -> None:
        counts = np.array([len(each.days) for each in series])
        day = np.array([day for each in series for day in each.days], float) - since
        value = np.array([value for each in series for value in each.values], float)
        last = counts.cumsum() - 1
        first, span, rate = last - counts + 1, np.ones(len(day)), np.zeros(len(day))
        span[:-1], rate[:-1] = day[1:] - day[:-1], value[1:] - value[:-1]
        span[last], rate[last] = 1, 0
        rate /= span
        a = _slopes(span, rate, first, last)
        b = np.append(a[1:], 0)
        # Each interval's first day and its cubic's coefficients, highest first.
        cubics = [day, (a + b - 2 * rate) / span**2, (3 * rate - 2 * a - b) / span, a, value]
        self._cubics, self._first = np.array(cubics), first[:, None]
        self._cubics[1:4, last] = 0
        knots = self._first + np.arange(1, counts.max())
        self._knots = np.where(knots <= last[:, None], day.take(knots, mode="clip"), np.inf).T

    def __call__(self, days: Floats) -> Floats:
        days = np.maximum(days, self._cubics[0, self._first])
        interval = self._first + (self._knots[..., None] <= days).sum(axis=0)
        start, a, b, c, d = self._cubics.take(interval, axis=1)
        since = days - start
        return ((a * since + b) * since + c) * since + d


@dataclass(frozen=True)
class TimeSeries:
    """A smooth curve through two or more values, which never overshoots and is level beyond."""

    days: tuple[float, ...]  # rising
    values: tuple[float, ...]

    stacked = Stack

    @cached_property
    def _alone(self) -> Stack:
        return Stack([self])

    def __call__(self, day: Floats) -> Floats:
        return self._alone(np.reshape(day, (1, -1))).reshape(np.shape(day))

    @property
    def onset(self) -> float:
        """The last day on which it is still 0, or infinity if it always is."""
        for index, value in enumerate(self.values):
            if value:
                return self.days[max(index - 1, 0)]
        return np.inf

    def reaches(self, values: Floats) -> Floats:
        """The first days on which it has these values, which are infinite if it never does."""
        days, most = self._greatest_yet
        return days[most.searchsorted(values)]

    @cached_property
    def _greatest_yet(self) -> tuple[Floats, Floats]:
        knots = np.arange(len(self.days))
        days = np.interp(np.arange(knots[-1] * _STEPS + 1) / _STEPS, knots, self.days)
        return np.append(days, np.inf), np.maximum.accumulate(self(days))

    @property
    def birth(self) -> float:
        """The day from which an organ of this size counts."""
        return self.onset + JUST_AFTER

    def since(self, day: float) -> Curve:
        """The curve of a module that fires on this day."""
        return curve(TimeSeries(tuple([each - day for each in self.days]), self.values))


def values_on(series: Sequence[TimeSeries], days: Floats) -> Floats:
    """The values of many series at once: (series, days)."""
    return Stack(series)(np.reshape(days, (1, -1))) if series else np.empty((0, np.size(days)))
