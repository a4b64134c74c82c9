"""Growth curves: quantities that change with a module's age."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import LGrowError

# Birth days are sums of plastochrons, so 0.1 + 0.2 must still count as 0.3.
INSTANT_DAYS = 1e-9

# A growth law, of age in days. It must be hashable, and equal to any other that does the same.
# If each organ has its own, their class may offer `stacked(laws)`: one law, with a row for each.
GrowthFunction: TypeAlias = Callable[[Floats], Floats]
# A number, or one for each ring of a `Sweep`, or for each copy that a word stands for.
Numbers: TypeAlias = float | Floats


@dataclass(slots=True, unsafe_hash=True)  # never changed, but a frozen one is slower to make
class Curve:
    """A sum of `gain * law(age)` terms.

    Equal laws are evaluated together, so an organ's size belongs in the gains.
    """

    terms: tuple[tuple[GrowthFunction, Numbers], ...]

    __array_ufunc__ = None  # or an array times a curve would be an array of curves

    def __call__(self, age: Floats) -> Floats:
        return sum((gain * law(age) for law, gain in self.terms), np.zeros_like(age, float))

    def __mul__(self, factor: "Quantity") -> "Curve":
        if isinstance(factor, Curve):
            return total(
                *(
                    Curve(((_Product(first, second), gain * other_gain),))
                    for first, gain in self.terms
                    for second, other_gain in factor.terms
                )
            )
        return Curve(tuple([(law, gain * factor) for law, gain in self.terms]))

    __rmul__ = __mul__

    def __add__(self, other: "Quantity") -> "Curve":
        return total(self, other)

    __radd__ = __add__

    def __sub__(self, other: "Quantity") -> "Curve":
        return total(self, -other)

    def __rsub__(self, other: "Quantity") -> "Curve":
        return total(other, -self)

    def __truediv__(self, divisor: float) -> "Curve":
        return self * (1 / divisor)

    def __neg__(self) -> "Curve":
        return self * -1.0

    def __pow__(self, exponent: float) -> "Curve":
        """A power, for which a value under 0 counts as 0."""
        if len(self.terms) == 1 and _not_negative(self.terms[0][1]):
            law, gain = self.terms[0]
            return Curve(((_Power(law, exponent), gain**exponent),))
        return curve(_Power(self, exponent))

    def beyond(self, start: Numbers, span: Numbers) -> "Curve":
        """How far the value is past `start`, up to `span`: a piece of what grows at its tip."""
        (law, gain), *others = self.terms
        if not any(isinstance(each, np.ndarray) for _, each in self.terms):
            return Curve(((Clipped(self if others or gain != 1 else law, start, span), 1.0),))
        if others or not np.all(gain > 0):
            raise LGrowError("this length must be one curve times an array of positive numbers.")
        return Curve(((Clipped(law, start / gain, span / gain), gain),))

    def after(self, days: Numbers) -> "Curve":
        """The same curve, so many days later."""
        return Curve(tuple([(Delayed(law, days), gain) for law, gain in self.terms]))


Quantity: TypeAlias = Numbers | Curve


def _not_negative(gain: Numbers) -> bool:
    return bool((gain >= 0).all() if isinstance(gain, np.ndarray) else gain >= 0)


@dataclass(frozen=True)
class _Product:
    first: GrowthFunction
    second: GrowthFunction

    def __call__(self, age: Floats) -> Floats:
        return self.first(age) * self.second(age)


@dataclass(frozen=True)
class _Power:
    base: GrowthFunction
    exponent: float

    def __call__(self, age: Floats) -> Floats:
        return np.maximum(self.base(age), 0.0) ** self.exponent


@dataclass(slots=True, eq=False)
class Clipped:
    """The law of `Curve.beyond`."""

    whole: GrowthFunction
    start: Numbers
    span: Numbers

    def __call__(self, age: Floats) -> Floats:
        return np.clip(self.whole(age) - self.start, 0.0, self.span)


@dataclass(frozen=True, eq=False)
class Stacked:
    """A law for each ring or copy, from a `stack` whose ages have a row for each of `count`."""

    stack: GrowthFunction
    count: int
    member: int | Ints

    def __call__(self, age: Floats) -> Floats:
        return self.stack(np.broadcast_to(age, (self.count, len(age))))[self.member]


@dataclass(frozen=True, eq=False)
class Delayed:
    """The law of `Curve.after`."""

    law: GrowthFunction
    days: Numbers

    def __call__(self, age: Floats) -> Floats:
        return self.law(np.maximum(age - self.days, 0.0))


def one(age: Floats) -> Floats:
    """The law of a constant."""
    return np.ones_like(age)


def curve(law: GrowthFunction, gain: float = 1.0) -> Curve:
    """The curve that follows one law."""
    return Curve(((law, gain),))


def take(quantity: Quantity, rows: int | Ints) -> Quantity:
    """Some rows of a quantity whose numbers may be arrays."""
    if not isinstance(quantity, Curve):
        return _some(quantity, rows)
    return Curve(tuple([(_law_of(law, rows), _some(gain, rows)) for law, gain in quantity.terms]))


def _some(numbers: Any, rows: int | Ints) -> Any:
    return numbers[rows] if isinstance(numbers, np.ndarray) else numbers


def _law_of(law: GrowthFunction, rows: int | Ints) -> GrowthFunction:
    if isinstance(law, Clipped):
        return Clipped(_law_of(law.whole, rows), _some(law.start, rows), _some(law.span, rows))
    return replace(law, member=_some(law.member, rows)) if isinstance(law, Stacked) else law


def total(*parts: Quantity) -> Curve:
    """The sum of quantities, in which each law has one term."""
    gains: defaultdict[GrowthFunction, Numbers] = defaultdict(float)
    for part in parts:
        for law, gain in part.terms if isinstance(part, Curve) else ((one, part),):
            gains[law] = gains[law] + gain
    return Curve(tuple(gains.items()))
