"""Sums and products along a branching structure, in a few whole-array steps for any depth."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from . import quaternions
from .arrays import Bools, Floats, Ints


class Hop(NamedTuple):
    """Some nodes, each with one of its ancestors. Those that share one stand together."""

    rows: Ints | slice
    ancestors: Ints
    runs: Ints  # where each distinct ancestor begins

    def hand_back(self, totals: Floats, values: Floats) -> None:
        """Add (rows, ...) values to the ancestors' (nodes, ...) totals."""
        totals[self.ancestors[self.runs]] += np.add.reduceat(values, self.runs)


def _hop(rows: Ints | slice, ancestors: Ints) -> Hop:
    return Hop(rows, ancestors, np.flatnonzero(np.diff(ancestors, prepend=-1)))


class _Scan(NamedTuple):
    """Brent and Kung's scan, by depth, which meets each node about twice.

    It works on the nodes in an order of its own, in which each hop's rows are a slice.
    """

    order: Ints
    back: Ints
    hops: list[Hop]


class Forest:
    """Nodes in depth-first order, so that all that a node bears comes straight after it.

    Values have the nodes along their last axis.
    """

    def __init__(self, parent: Ints) -> None:
        self.parent = parent  # a row, or -1
        depth, below = np.append(parent >= 0, False).astype(int), np.append(parent, -1)
        self._jumps = []  # to the ancestor 1, 2, 4 and so on below
        while (below >= 0).any():
            self._jumps.append(below)
            depth, below = depth + depth[below], below[below]
        self.depth = depth[:-1]

    def __len__(self) -> int:
        return len(self.parent)

    def only(self, kept: Bools) -> "Forest":
        """The nodes that a mask keeps, which must include their ancestors."""
        return Forest(np.append(kept.cumsum() - 1, -1)[self.parent[kept]])

    @cached_property
    def _scan(self) -> _Scan:
        level = self.depth + 1
        stride = level & -level
        order = np.lexsort((level, stride))
        back, level, stride = np.argsort(order), level[order], stride[order]
        gathering, spreading = [], []
        for power, jump in enumerate(self._jumps):
            start, end = stride.searchsorted([1 << power, 2 << power])
            gathering.append((slice(end, None), jump))
            spreading.append((slice(start + (level == 1 << power).sum(), end), jump))
        hops = (_hop(rows, back[jump[order[rows]]]) for rows, jump in gathering + spreading[::-1])
        return _Scan(order, back, [hop for hop in hops if len(hop.runs)])

    @cached_property
    def levels(self) -> list[Hop]:
        """The nodes of each depth with their parents, tips first, for what cannot be a scan."""
        by_depth = np.argsort(self.depth, kind="stable")
        groups = np.split(by_depth, np.flatnonzero(np.diff(self.depth[by_depth])) + 1)
        return [_hop(rows, self.parent[rows]) for rows in groups[:0:-1]]

    @cached_property
    def ends(self) -> Ints:
        """The row after the last that each node bears."""
        ones = np.ones(len(self))
        return np.arange(len(self)) + Fading(self, ones).borne(ones).astype(int)

    def borne(self, values: Floats) -> Floats:
        """Each node's value, and those of all that it bears, summed in double precision."""
        sums = np.zeros((*values.shape[:-1], len(self) + 1))
        np.cumsum(values, axis=-1, dtype=float, out=sums[..., 1:])
        return sums.take(self.ends, axis=-1) - sums[..., :-1]

    def of_children(self, values: Floats) -> Floats:
        """The sum of the (nodes,) values of each node's children."""
        return np.bincount(self.parent + 1, values, len(self) + 1)[1:].astype(float)

    def _outward(self, values: Floats, join: Callable[[Floats, Floats], Floats]) -> Floats:
        order, back, hops = self._scan
        values = values.take(order, axis=-1)
        for rows, ancestors, _ in hops:
            values[..., rows] = join(values.take(ancestors, axis=-1), values[..., rows])
        return values.take(back, axis=-1)

    def along(self, values: Floats) -> Floats:
        """Each node's value, and those of all that it hangs from."""
        return self._outward(values, np.add)

    def composed(self, rotations: Floats) -> Floats:
        """Rotations in the world, from those against each node's parent: (4, nodes)."""
        return self._outward(rotations, quaternions.multiply)


class Fading:
    """Sums of (nodes,) values, of which only a share passes between each node and its parent."""

    def __init__(self, forest: Forest, shares: Floats) -> None:
        self._order, self._back, hops = forest._scan
        self._steps, shares = [], shares[self._order]
        for hop in hops:
            self._steps.append((hop, shares[hop.rows].copy()))
            shares[hop.rows] *= shares[hop.ancestors]

    def along(self, values: Floats) -> Floats:
        """Each node's value, and its share of its parent's sum."""
        values = values[self._order]
        for hop, shares in self._steps:
            values[hop.rows] += shares * values[hop.ancestors]
        return values[self._back]

    def borne(self, values: Floats) -> Floats:
        """Each node's value, and their shares of its children's sums."""
        values = values[self._order]
        for hop, shares in self._steps[::-1]:
            hop.hand_back(values, shares * values[hop.rows])
        return values[self._back]
