"""Growth curves: quantities that change with a module's age, evaluated in bulk."""

import copy
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from .arrays import Bools, Floats

# Birth days are sums of plastochrons, so 0.1 + 0.2 must still count as 0.3.
INSTANT_DAYS = 1e-9

# A function of age in days. It must be hashable, and equal to any other that does the same.
Law: TypeAlias = Callable[[Floats], Floats]


@dataclass(frozen=True, slots=True)
class Curve:
    """A sum of `gain * law(age)` terms.

    Equal laws are evaluated together, so an organ's size belongs in the gains.
    """

    terms: tuple[tuple[Law, float], ...]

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

    def __truediv__(self, divisor: float) -> "Curve":
        return self * (1 / divisor)

    def __neg__(self) -> "Curve":
        return self * -1.0

    def __pow__(self, exponent: float) -> "Curve":
        """A power, for which a value under 0 counts as 0."""
        if len(self.terms) == 1 and self.terms[0][1] >= 0:
            law, gain = self.terms[0]
            return Curve(((_Power(law, exponent), gain**exponent),))
        return curve(_Power(self, exponent))


Quantity: TypeAlias = float | Curve
# A quantity, and the day from which its age counts.
Timed: TypeAlias = tuple[Quantity, float]


@dataclass(frozen=True)
class _Product:
    first: Law
    second: Law

    def __call__(self, age: Floats) -> Floats:
        return self.first(age) * self.second(age)


@dataclass(frozen=True)
class _Power:
    base: Law
    exponent: float

    def __call__(self, age: Floats) -> Floats:
        return np.maximum(self.base(age), 0.0) ** self.exponent


def _one(age: Floats) -> Floats:
    return np.ones_like(age)


def curve(law: Law, gain: float = 1.0) -> Curve:
    """The curve that follows one law."""
    return Curve(((law, gain),))


def total(*parts: Quantity) -> Curve:
    """The sum of quantities, in which each law has one term."""
    gains: defaultdict[Law, float] = defaultdict(float)
    for part in parts:
        for law, gain in part.terms if isinstance(part, Curve) else ((_one, part),):
            gains[law] += gain
    return Curve(tuple(gains.items()))


class CurveSet:
    """Many timed quantities, evaluated with one numpy call for each distinct law."""

    def __init__(self, entries: Sequence[Timed]) -> None:
        self._constants = np.array([0 if isinstance(q, Curve) else q for q, _ in entries], float)
        terms: defaultdict[Law, list[tuple[int, float, float]]] = defaultdict(list)
        for row, (quantity, start) in enumerate(entries):
            if isinstance(quantity, Curve):
                for law, gain in quantity.terms:
                    terms[law].append((row, gain, start))
        self._terms = []
        for law, uses in terms.items():
            rows, gains, starts = np.array(uses).T
            # All the rings of a leaf start together, and need the law worked out only once.
            starts, start_of = np.unique(starts, return_inverse=True)
            self._terms.append((law, rows.astype(int), gains[:, None], starts[:, None], start_of))

    def only(self, kept: Bools) -> "CurveSet":
        """The entries that an (entries,) mask keeps."""
        fewer, renumbered = copy.copy(self), kept.cumsum() - 1
        fewer._constants = self._constants[kept]
        fewer._terms = [
            (law, renumbered[rows[used]], gains[used], starts, start_of[used])
            for law, rows, gains, starts, start_of in self._terms
            if (used := kept[rows]).any()
        ]
        return fewer

    def at(self, days: Floats) -> Floats:
        """Return (entries, days) values. Before its start, a curve holds its first value."""
        values = np.repeat(self._constants[:, None], len(days), axis=1)
        for law, rows, gains, starts, start_of in self._terms:
            values[rows] += gains * law(np.maximum(days - starts, 0.0))[start_of]
        return values
