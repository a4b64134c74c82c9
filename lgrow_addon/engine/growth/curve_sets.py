"""Columns of growth curves, vectorised: one numpy call for each distinct growth function."""

import copy
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from ..base.arrays import Bools, Floats, Ints, column, runs
from .curves import Clipped, Curve, Delayed, GrowthFunction, Numbers, Quantity, Stacked, one

# A quantity, and the day from which its age counts.
Timed: TypeAlias = tuple[Quantity, Numbers]
# A term's entry, law, start and gain, and if it is clipped its own start and span.
_Use: TypeAlias = tuple[Any, ...]


class _Batch(NamedTuple):
    """The terms that follow one law, whole or clipped. Arrays have a row for each term."""

    law: GrowthFunction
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


def _starts(uses: list[_Use], counts: Ints | None) -> tuple[GrowthFunction, Floats, Ints]:
    """A batch's law, the days from which it is worked out, and which of those each row has."""
    law, days = uses[0][1], [use[2] for use in uses]
    if isinstance(law, Stacked):
        (day,), members = set(days), [use[1].member for use in uses]
        return law.stack, np.full(law.count, day), column(members, np.int64, counts)
    if hasattr(law, "stacked"):
        stack = law.stacked([use[1] for use in uses])
        return stack, np.array(days), column(range(len(days)), np.int64, counts)
    if np.ndarray in set(map(type, days)):
        return law, *np.unique(column(days, float, counts), return_inverse=True)
    # All the rings of a leaf start together, and need the law worked out only once.
    distinct: dict[float, int] = {}
    index = np.array([distinct.setdefault(day, len(distinct)) for day in days])
    return law, np.array(list(distinct), float), index if counts is None else index.repeat(counts)


def _batches(groups: Collection[list[_Use]], counts: Ints | None) -> Iterator[_Batch]:
    """A batch for each group. What can be is worked out for all at once, as they may be many."""
    if not groups:
        return
    uses = [use for group in groups for use in group]
    rows = np.array([use[0] for use in uses])
    own = None if counts is None else counts[rows]
    if counts is not None and own is not None:
        rows = runs((counts.cumsum() - counts)[rows], own)
    gains, first, start = column([use[3] for use in uses], float, own)[:, None], 0, 0
    for group in groups:
        sizes = None if own is None else own[first : first + len(group)]
        law, starts, start_of = _starts(group, sizes)
        parts = [
            column(part, float, sizes) for part in zip(*(use[4:] for use in group), strict=True)
        ]
        span = slice(start, start + len(start_of))
        pieces = np.column_stack(parts) if parts else None
        yield _Batch(law, starts[:, None], start_of, rows[span], gains[span], pieces)
        first, start = first + len(group), span.stop


class CurveSet:
    """Many timed quantities. With `counts`, each stands for so many rows, as in `arrays.column`."""

    def __init__(self, entries: Sequence[Timed], counts: Ints | int | None = None) -> None:
        if isinstance(counts, int):
            counts = np.full(len(entries), counts)
        constants: list[Numbers] = []
        # Terms go by their law, or by what stacks it, and by whether they are clipped. Some also go
        # by their place in a sum, so that no batch adds to one row twice.
        terms: defaultdict[tuple[object, int, bool], list[_Use]] = defaultdict(list)
        # A law is slow to hash, and the same object comes many times.
        by_identity: dict[int, list[_Use]] = {}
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
                elif isinstance(law, Clipped):
                    kind = getattr(law.whole, "stacked", law.whole), place, True
                    terms[kind].append((row, law.whole, start, gain, law.start, law.span))
                elif isinstance(law, Delayed):
                    terms[law.law, place, False].append((row, law.law, start + law.days, gain))
                elif stack := getattr(law, "stacked", None):
                    terms[stack, place, False].append((row, law, start, gain))
                else:
                    by_identity[id(law)] = terms[law, -1, False]
                    by_identity[id(law)].append((row, law, start, gain))
            constants.append(constant)
        self._constants = column(constants, float, counts)
        self._batches = list(_batches(terms.values(), counts))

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
            part, rows = batch.at(days, dtype), batch.rows
            if len(rows) and rows[-1] - rows[0] == len(rows) - 1:  # they rise, so have no gaps
                values[rows[0] : rows[-1] + 1] += part
            else:
                part += values.take(rows, axis=0)
                values[rows] = part
        return values
