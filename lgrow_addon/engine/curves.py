"""Growth curves: quantities that change with a module's age, evaluated in bulk."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .arrays import Floats

# Birth days are sums of plastochrons, so 0.1 + 0.2 must still count as 0.3.
INSTANT_DAYS = 1e-9

Law: TypeAlias = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Curve:
    """`gain * law(age)`. Curves with equal laws are evaluated together, so put size in the gain."""

    law: Law
    gain: float = 1.0

    def __mul__(self, factor: float) -> "Curve":
        return Curve(self.law, self.gain * factor)

    def __truediv__(self, divisor: float) -> "Curve":
        return Curve(self.law, self.gain / divisor)

    def __neg__(self) -> "Curve":
        return Curve(self.law, -self.gain)


Quantity: TypeAlias = float | Curve
# A quantity, and the day from which its age counts.
Timed: TypeAlias = tuple[Quantity, float]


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
        days = np.minimum(age + INSTANT_DAYS, len(self.values) - 1).astype(int)
        return np.asarray(self.values)[days]


def linear(*points: tuple[float, float]) -> Curve:
    """Straight lines through (age, value) points, level before the first and after the last."""
    ages, values = zip(*points, strict=True)
    return Curve(_Linear(ages, values))


def geometric(start: float, rate: float, limit: float) -> Quantity:
    """A value that multiplies by `rate` each day until it reaches `limit`."""
    if start <= 0 or start >= limit or rate <= 1:
        return start
    return Curve(_Geometric(rate, (math.log(limit) - math.log(start)) / math.log(rate)), start)


def daily(values: Sequence[float]) -> Curve:
    """One value for each whole day of age, the last of them from then on."""
    return Curve(_Daily(tuple(values)))


class CurveSet:
    """Many timed quantities, evaluated with one numpy call for each distinct law."""

    def __init__(self, entries: Sequence[Timed]) -> None:
        self._gains = np.array([q.gain if isinstance(q, Curve) else q for q, _ in entries], float)
        self._starts = np.array([start for _, start in entries], float)
        rows: defaultdict[Law, list[int]] = defaultdict(list)
        for row, (quantity, _) in enumerate(entries):
            if isinstance(quantity, Curve):
                rows[quantity.law].append(row)
        self._rows = {law: np.array(indices) for law, indices in rows.items()}

    def at(self, days: Floats) -> Floats:
        """Return (entries, days) values. Before its start, a curve holds its first value."""
        values = np.repeat(self._gains[:, None], len(days), axis=1)
        for law, rows in self._rows.items():
            values[rows] *= law(np.maximum(days - self._starts[rows, None], 0.0))
        return values
