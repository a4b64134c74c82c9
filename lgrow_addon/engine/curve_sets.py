"""Columns of growth curves, evaluated with one numpy call for each distinct law."""

import copy
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from .arrays import Bools, Floats, Ints, column, runs
from .curves import Curve, Later, Law, Members, Numbers, Piece, Quantity, one

# A quantity, and the day from which its age counts.
Timed: TypeAlias = tuple[Quantity, Numbers]


class _Batch(NamedTuple):
    """The terms that follow one law, or pieces of it. Arrays have a row for each term."""

    law: Law
    starts: Floats  # the distinct ones only, or one for each law of a stack
    start_of: Ints
    rows: Ints
    gains: Floats
    pieces: Floats | None  # start and span

    def at(self, days: Floats, dtype: DTypeLike) -> Floats:
        if days.ndim == 1:
            values = self.law(np.maximum(days - self.starts, 0.0)).astype(dtype, copy=False)
            values = values.take(self.start_of, axis=0)
        else:
            ages = days[self.rows % len(days)] - self.starts[self.start_of]
            values = self.law(np.maximum(ages, 0.0)).astype(dtype)
        if self.pieces is not None:
            start, span = self.pieces.T.astype(dtype)[..., None]
            values -= start
            np.minimum(np.maximum(values, 0.0, out=values), span, out=values)
        values *= self.gains.astype(dtype, copy=False)
        return values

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


def _batch(uses: list[tuple[Any, ...]], firsts: Ints, counts: Ints | None) -> _Batch:
    """Uses are (entry, law, start, gain), and then a piece's start and span."""
    entry, laws, start, gain, *piece = zip(*uses, strict=True)
    entries = np.array(entry)
    own = None if counts is None else counts[entries]
    if isinstance(law := laws[0], Members):
        (day,), start_of = set(start), column([each.member for each in laws], int, own)
        starts, law = np.full(law.count, day), law.stack
    elif hasattr(law, "stacked"):
        law, starts, start_of = law.stacked(laws), np.array(start), np.arange(len(laws))
        start_of = start_of if own is None else start_of.repeat(own)
    else:  # all the rings of a leaf start together, and need the law worked out only once
        starts, start_of = _distinct(column(start, float, own))
    return _Batch(
        law,
        starts[:, None],
        start_of,
        entries if own is None else runs(firsts[entries], own),
        column(gain, float, own)[:, None],
        np.column_stack([column(part, float, own) for part in piece]) if piece else None,
    )


class CurveSet:
    """Many timed quantities. With `counts`, each stands for so many rows, as in `arrays.column`."""

    def __init__(self, entries: Sequence[Timed], counts: Ints | int | None = None) -> None:
        if isinstance(counts, int):
            counts = np.full(len(entries), counts)
        constants: list[Numbers] = []
        # Terms go by their law, or by what stacks it, and by whether they are pieces. Some also go
        # by their place in a sum, so that no batch adds to one row twice.
        terms: defaultdict[tuple[object, int, bool], list[tuple[Any, ...]]] = defaultdict(list)
        # A law is slow to hash, and the same object comes many times.
        by_identity: dict[int, list[tuple[Any, ...]]] = {}
        for row, (quantity, start) in enumerate(entries):
            if not isinstance(quantity, Curve):
                constants.append(quantity)
                continue
            constant: Numbers = 0.0
            for place, (law, gain) in enumerate(quantity.terms):
                if id(law) in by_identity:
                    by_identity[id(law)].append((row, law, start, gain))
                elif law is one:
                    constant = constant + gain
                elif isinstance(law, Piece):
                    kind = getattr(law.whole, "stacked", law.whole), place, True
                    terms[kind].append((row, law.whole, start, gain, law.start, law.span))
                elif isinstance(law, Later):
                    terms[law.law, place, False].append((row, law.law, start + law.days, gain))
                elif stack := getattr(law, "stacked", None):
                    terms[stack, place, False].append((row, law, start, gain))
                else:
                    by_identity[id(law)] = terms[law, -1, False]
                    by_identity[id(law)].append((row, law, start, gain))
            constants.append(constant)
        self._constants = column(constants, float, counts)
        firsts = np.arange(len(entries)) if counts is None else counts.cumsum() - counts
        self._batches = [_batch(uses, firsts, counts) for uses in terms.values()]

    @classmethod
    def fixed(cls, values: Floats) -> "CurveSet":
        """Rows that never change."""
        return cls([(values, 0.0)], len(values))

    @classmethod
    def joined(cls, sets: Sequence["CurveSet"]) -> "CurveSet":
        """Several sets, end to end."""
        whole = cls([])
        for each in sets:
            start = len(whole._constants)
            whole._batches += [batch._replace(rows=batch.rows + start) for batch in each._batches]
            whole._constants = np.append(whole._constants, each._constants)
        return whole

    def times(self, factors: Floats) -> "CurveSet":
        """Each row, multiplied by its own factor."""
        scaled = copy.copy(self)
        scaled._constants = self._constants * factors
        scaled._batches = [
            batch._replace(gains=batch.gains * factors[batch.rows, None]) for batch in self._batches
        ]
        return scaled

    def any(self) -> bool:
        """Whether any row may ever be other than 0."""
        return bool(self._constants.any()) or any(batch.gains.any() for batch in self._batches)

    def only(self, kept: Bools) -> "CurveSet":
        """The rows that a mask keeps."""
        fewer, renumbered = copy.copy(self), kept.cumsum() - 1
        fewer._constants = self._constants[kept]
        fewer._batches = [
            batch.only(used, renumbered)
            for batch in self._batches
            if (used := kept[batch.rows]).any()
        ]
        return fewer

    def at(self, days: Floats, dtype: DTypeLike = np.float64) -> Floats:
        """Return (rows, n) values on (n,) days, or on each copy's own (copies, n).

        Before its start, a curve holds its first value.
        """
        values = self._constants.astype(dtype)[:, None].repeat(days.shape[-1], axis=1)
        for batch in self._batches:
            part = batch.at(days, dtype)
            part += values.take(batch.rows, axis=0)
            values[batch.rows] = part
        return values
