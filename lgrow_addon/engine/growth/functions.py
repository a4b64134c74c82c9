"""The growth curves that rules choose from. Ages are in days."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import numpy as np

from ..base.arrays import Floats
from ..base.checks import number, pairs
from ..base.errors import LGrowError
from ..base.splines import Spline
from .curves import INSTANT_DAYS, Curve, Quantity, curve

_Size = TypeVar("_Size", float, Curve)


@dataclass(frozen=True)
class _Linear:
    ages: tuple[float, ...]
    values: tuple[float, ...]

    def __call__(self, age: Floats) -> Floats:
        return np.interp(age, self.ages, self.values)


@dataclass(frozen=True)
class _Geometric:
    rate: float
    last_age: float

    def __call__(self, age: Floats) -> Floats:
        return self.rate ** np.minimum(age, self.last_age)


@dataclass(frozen=True)
class _Daily:
    values: tuple[float, ...]

    def __call__(self, age: Floats) -> Floats:
        days = np.minimum(age + INSTANT_DAYS, len(self.values) - 1).astype(np.int64)
        return np.asarray(self.values)[days]


@dataclass(frozen=True)
class _Timeline:
    function: Spline
    start: float
    duration: float

    def __call__(self, age: Floats) -> Floats:
        return self.function.over((age - self.start) / self.duration)


@dataclass(frozen=True)
class _Sigmoid:
    days: float
    start: float

    def __call__(self, age: Floats) -> Floats:
        share = np.clip((age - self.start) / self.days, 0, 1)
        return share * share * (3 - 2 * share)


@dataclass(frozen=True)
class _Expolinear:
    relative_rate: float
    lost_time: float
    last_age: float

    def __call__(self, age: Floats) -> Floats:
        exponent = self.relative_rate * (np.minimum(age, self.last_age) - self.lost_time)
        return np.logaddexp(0, exponent) / self.relative_rate


@dataclass(frozen=True)
class Boltzmann:
    """The sigmoid `A2 + (A1 - A2) / (1 + exp((t - t0) / dt))`, in any one unit of time."""

    initial: float  # A1
    final: float  # A2
    midpoint: float  # t0
    scale: float  # dt

    def __call__(self, time: Floats) -> Floats:
        # The same function, in a form that cannot overflow.
        risen = (1 + np.tanh((time - self.midpoint) / (2 * self.scale))) / 2
        return self.initial + (self.final - self.initial) * risen

    def reaches(self, value: float) -> float:
        """The time from which a rising curve is at least `value`. It may be infinite either way."""
        if value <= self.initial:
            return -math.inf
        if value >= self.final:
            return math.inf
        odds = math.log(value - self.initial) - math.log(self.final - value)
        return self.midpoint + self.scale * odds

    def by_age(self, birth: float, per_day: float) -> Curve:
        """The curve of a module born at the time `birth`, where a day has `per_day` units."""
        # Rounded, so that organs which are born at the same local time share one law.
        midpoint, scale = round((self.midpoint - birth) / per_day, 10), self.scale / per_day
        return curve(Boltzmann(self.initial, self.final, midpoint, scale))


@lru_cache(maxsize=1024)
def through(points: tuple[tuple[float, float], ...], name: str) -> Curve:
    """What `linear` gives. Many organs have the same points, which are then checked only once."""
    ages = tuple([number("an age", age) for age, _ in points])
    if list(ages) != sorted(ages):
        raise LGrowError(f"the ages of {name} do not rise. Put the earliest first.")
    return curve(_Linear(ages, tuple([number("a value", value) for _, value in points])))


def linear(*points: tuple[float, float]) -> Curve:
    """Straight lines through (age, value) points, level before the first and after the last."""
    return through(pairs("linear", points, "(0, 2), (10, 30)"), "linear")


def geometric(start: float, rate: float, limit: float) -> Quantity:
    """A value that multiplies by `rate` each day until it reaches `limit`."""
    if start <= 0 or start >= limit or rate <= 1:
        return start
    return curve(_Geometric(rate, (math.log(limit) - math.log(start)) / math.log(rate)), start)


def sigmoid(days: float, *, start: float = 0.0) -> Curve:
    """From 0 to 1 in so many days from the age `start`, along a cubic that is level at each end."""
    return curve(_Sigmoid(number("sigmoid's days", days, 0.001), number("start", start, 0)))


def expolinear(rate: float, relative_rate: float, lost_time: float, last_age: float) -> Curve:
    """Exponential at first, and then linear at `rate` as if from the age `lost_time`."""
    return curve(_Expolinear(relative_rate, lost_time, last_age), rate)


def daily(values: Sequence[float]) -> Curve:
    """One value for each whole day of age, the last of them from then on."""
    return curve(_Daily(tuple(values)))


def timeline(function: Spline, start: float, duration: float) -> Curve:
    """A function whose x runs from 0 to 1 in the `duration` days from the age `start`."""
    return curve(_Timeline(function, start, duration))


def allometry(size: _Size, value: float, at: float, exponent: float) -> _Size:
    """A second dimension, which is `value` when `size` is `at`, and follows a power of it."""
    return (size / at) ** exponent * value
