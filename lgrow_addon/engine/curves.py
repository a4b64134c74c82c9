"""Growth curves: quantities that change with a module's age, evaluated in bulk."""

import copy
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from .arrays import Bools, Floats, Ints, column, copied_rows

# Birth days are sums of plastochrons, so 0.1 + 0.2 must still count as 0.3.
INSTANT_DAYS = 1e-9

# A function of age in days. It must be hashable, and equal to any other that does the same.
Law: TypeAlias = Callable[[Floats], Floats]
# A number, or in a word that stands for many copies one for each.
Numbers: TypeAlias = float | Floats


@dataclass(slots=True, unsafe_hash=True)  # never changed, but a frozen one is slower to make
class Curve:
    """A sum of `gain * law(age)` terms.

    Equal laws are evaluated together, so an organ's size belongs in the gains.
    """

    terms: tuple[tuple[Law, Numbers], ...]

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

    def beyond(self, start: float, span: float) -> "Curve":
        """How far the value is past `start`, up to `span`: a piece of what grows at its tip."""
        whole = self.terms[0][0] if len(self.terms) == 1 and self.terms[0][1] == 1 else self
        return Curve(((_Piece(whole, start, span), 1.0),))

    def after(self, days: Numbers) -> "Curve":
        """The same curve, so many days later."""
        return Curve(tuple([(_Later(law, days), gain) for law, gain in self.terms]))


Quantity: TypeAlias = Numbers | Curve
# A quantity, and the day from which its age counts.
Timed: TypeAlias = tuple[Quantity, Numbers]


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


@dataclass(frozen=True, slots=True)
class _Piece:
    whole: Law
    start: float
    span: float

    def __call__(self, age: Floats) -> Floats:
        return np.clip(self.whole(age) - self.start, 0.0, self.span)


@dataclass(frozen=True, eq=False)
class _Later:
    law: Law
    days: Numbers

    def __call__(self, age: Floats) -> Floats:
        return self.law(np.maximum(age - self.days, 0.0))


def _one(age: Floats) -> Floats:
    return np.ones_like(age)


def curve(law: Law, gain: float = 1.0) -> Curve:
    """The curve that follows one law."""
    return Curve(((law, gain),))


def beyond(length: Curve | float, start: float, span: float) -> Curve | float:
    """`Curve.beyond`, also for a plain number."""
    if isinstance(length, Curve):
        return length.beyond(start, span)
    return min(max(length - start, 0.0), span)


def total(*parts: Quantity) -> Curve:
    """The sum of quantities, in which each law has one term."""
    gains: defaultdict[Law, Numbers] = defaultdict(float)
    for part in parts:
        for law, gain in part.terms if isinstance(part, Curve) else ((_one, part),):
            gains[law] = gains[law] + gain
    return Curve(tuple(gains.items()))


class _Batch(NamedTuple):
    """The terms that follow one law, or pieces of it. Arrays have a row for each term."""

    law: Law
    starts: Floats  # the distinct ones only
    start_of: Ints
    rows: Ints
    gains: Floats
    pieces: Floats | None  # start and span

    def at(self, days: Floats) -> Floats:
        if days.ndim == 1:
            values = self.law(np.maximum(days - self.starts, 0.0))[self.start_of]
        else:
            ages = days[self.rows % len(days)] - self.starts[self.start_of]
            values = self.law(np.maximum(ages, 0.0))
        if self.pieces is not None:
            values = np.minimum(np.maximum(values - self.pieces[:, :1], 0.0), self.pieces[:, 1:])
        return self.gains * values

    def only(self, used: Bools, renumbered: Ints) -> "_Batch":
        return self._replace(
            start_of=self.start_of[used],
            rows=renumbered[self.rows[used]],
            gains=self.gains[used],
            pieces=None if self.pieces is None else self.pieces[used],
        )


def _distinct(values: Floats) -> tuple[Floats, Ints]:
    if (values == values[:1]).all():  # as most are, and sorting them is slow
        return values[:1], np.zeros(len(values), int)
    return np.unique(values, return_inverse=True)


class CurveSet:
    """Many timed quantities, evaluated with one numpy call for each distinct law.

    With `copies`, each entry stands for so many, as in `arrays.column`.
    """

    def __init__(self, entries: Sequence[Timed], copies: int = 1) -> None:
        constants = [0.0 if isinstance(q, Curve) else q for q, _ in entries]
        self._constants = column(constants, float, copies)
        # Some terms also go by their place in a sum, so that no batch adds to one row twice.
        terms: defaultdict[tuple[Law, int, bool], list[tuple[Numbers, ...]]] = defaultdict(list)
        # A law is slow to hash, and the same object comes many times.
        by_identity: dict[int, list[tuple[Numbers, ...]]] = {}
        for row, (quantity, start) in enumerate(entries):
            if isinstance(quantity, Curve):
                for place, (law, gain) in enumerate(quantity.terms):
                    if id(law) in by_identity:
                        by_identity[id(law)].append((row, start, gain))
                    elif isinstance(law, _Piece):
                        piece = (law.start, law.span)
                        terms[law.whole, place, True].append((row, start, gain, *piece))
                    elif isinstance(law, _Later):
                        terms[law.law, place, False].append((row, start + law.days, gain))
                    else:
                        by_identity[id(law)] = terms[law, -1, False]
                        by_identity[id(law)].append((row, start, gain))
        self._batches = []
        for (law, _, cut), uses in terms.items():
            table = np.array([column(part, float, copies) for part in zip(*uses, strict=True)]).T
            # All the rings of a leaf start together, and need the law worked out only once.
            starts, start_of = _distinct(table[:, 1])
            rows = copied_rows([use[0] for use in uses], copies)
            self._batches.append(
                _Batch(
                    law,
                    starts[:, None],
                    start_of,
                    rows,
                    table[:, 2:3],
                    table[:, 3:] if cut else None,
                )
            )

    @classmethod
    def joined(cls, sets: Sequence["CurveSet"]) -> "CurveSet":
        """Several sets, end to end."""
        whole = cls([])
        for each in sets:
            start = len(whole._constants)
            whole._batches += [batch._replace(rows=batch.rows + start) for batch in each._batches]
            whole._constants = np.append(whole._constants, each._constants)
        return whole

    def only(self, kept: Bools) -> "CurveSet":
        """The entries that an (entries,) mask keeps."""
        fewer, renumbered = copy.copy(self), kept.cumsum() - 1
        fewer._constants = self._constants[kept]
        fewer._batches = [
            batch.only(used, renumbered)
            for batch in self._batches
            if (used := kept[batch.rows]).any()
        ]
        return fewer

    def at(self, days: Floats) -> Floats:
        """Return (entries, n) values on (n,) days, or on each copy's own (copies, n).

        Before its start, a curve holds its first value.
        """
        values = np.repeat(self._constants[:, None], days.shape[-1], axis=1)
        for batch in self._batches:
            values[batch.rows] += batch.at(days)
        return values
