"""Prefix sums and products over a tree, in a few vectorised steps for any depth."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from . import quaternions
from .arrays import Bools, Floats, Ints, sorting


@dataclass
class ScanStep:
    """Some nodes, each with one of its ancestors. Those that share one stand together."""

    rows: Ints | slice
    ancestors: Ints

    @cached_property
    def _runs(self) -> tuple[Ints, Ints]:
        """Each distinct ancestor, and where it begins."""
        runs = np.flatnonzero(np.diff(self.ancestors, prepend=-1))
        return self.ancestors[runs], runs

    def add_to_ancestors(self, totals: Floats, values: Floats) -> None:
        """Add (rows, ...) values to the ancestors' (nodes, ...) totals."""
        distinct, runs = self._runs
        totals[distinct] += np.add.reduceat(values, runs)


class _Scan(NamedTuple):
    """Brent and Kung's scan, by depth, which meets each node about twice.

    It works on the nodes in an order of its own, in which each hop's rows are a slice.
    """

    order: Ints
    back: Ints
    hops: list[ScanStep]


class Forest:
    """Nodes that hang from one another. Values have the nodes along their last axis.

    `borne` and `levels` need depth-first order, in which all that a node bears comes next.
    """

    def __init__(self, parent: Ints) -> None:
        self.parent = parent  # a row, or -1
        depth, below = np.append(parent >= 0, False).astype(np.int64), np.append(parent, -1)
        self._jumps = []  # to the ancestor 1, 2, 4 and so on below
        while (below >= 0).any():
            self._jumps.append(below)
            depth, below = depth + depth.take(below), below.take(below)
        self.depth = depth[:-1]

    def __len__(self) -> int:
        return len(self.parent)

    def only(self, kept: Bools) -> "Forest":
        """The nodes that a mask keeps, which must include their ancestors."""
        return Forest(np.append(kept.cumsum() - 1, -1)[self.parent[kept]])

    def with_ancestors(self, chosen: Bools) -> Bools:
        """Some nodes, and all that they hang from."""
        kept = np.append(chosen, False)
        for jump in self._jumps:
            kept[jump[kept]] = True
        return kept[:-1]

    @cached_property
    def _scan(self) -> _Scan:
        levels = np.arange(1, self.depth.max(initial=0) + 2)
        by_stride = np.lexsort((levels, levels & -levels))
        order, back = sorting(np.argsort(by_stride)[self.depth])
        # Where the levels of each stride begin, and where the first of them ends.
        sizes = np.bincount(self.depth, minlength=1)[by_stride]
        ends = sizes.cumsum()
        firsts = np.flatnonzero(np.diff((levels & -levels)[by_stride], prepend=0))
        starts, seconds = [*(ends - sizes)[firsts].tolist(), len(self)], ends[firsts].tolist()
        gathering, spreading = [], []
        for power, jump in enumerate(self._jumps):
            gathering.append((slice(starts[power + 1], len(self)), jump))
            spreading.append((slice(seconds[power], starts[power + 1]), jump))
        hops = [
            ScanStep(rows, back.take(jump.take(order[rows])))
            for rows, jump in gathering + spreading[::-1]
            if rows.stop > rows.start
        ]
        return _Scan(order, back, hops)

    @cached_property
    def levels(self) -> list[ScanStep]:
        """The nodes of each depth with their parents, tips first, for what cannot be a scan."""
        by_depth = np.argsort(self.depth, kind="stable")
        groups = np.split(by_depth, np.flatnonzero(np.diff(self.depth[by_depth])) + 1)
        return [ScanStep(rows, self.parent[rows]) for rows in groups[:0:-1]]

    @cached_property
    def ends(self) -> Ints:
        """The row after the last that each node bears."""
        ones = np.ones(len(self))
        return np.arange(len(self)) + WeightedSums(self, ones).borne(ones).astype(np.int64)

    def borne(self, values: Floats) -> Floats:
        """Each node's value, and those of all that it bears, summed in double precision."""
        sums = np.zeros((*values.shape[:-1], len(self) + 1))
        np.cumsum(values, axis=-1, dtype=float, out=sums[..., 1:])
        return sums.take(self.ends, axis=-1) - sums[..., :-1]

    def of_children(self, values: Floats) -> Floats:
        """The sum of the (nodes,) values of each node's children."""
        return np.bincount(self.parent + 1, values, len(self) + 1)[1:].astype(float)

    def _outward(
        self,
        values: Floats,
        join: Callable[[Floats, Floats], Floats],
        axis: int,
        out: Floats | None = None,
    ) -> Floats:
        if not self._jumps:
            return values if out is not None else values.copy()
        order, back, hops = self._scan
        ordered, before = values.take(order, axis), (slice(None),) * (axis % values.ndim)
        for hop in hops:
            rows = (*before, hop.rows)
            ordered[rows] = join(ordered.take(hop.ancestors, axis), ordered[rows])
        return ordered.take(back, axis, out, "clip")  # in any other mode it makes a copy first

    def along(self, values: Floats) -> Floats:
        """Each node's value, and those of all that it hangs from."""
        return self._outward(values, np.add, -1)

    def along_rows(self, values: Floats) -> Floats:
        """The same in place for (nodes, ...) values, which is quicker if each node has many."""
        return self._outward(values, lambda above, own: np.add(own, above, out=above), 0, values)

    def composed(self, rotations: Floats) -> Floats:
        """Rotations in the world, from those against each node's parent: (4, nodes, ...)."""
        return self._outward(rotations, quaternions.multiply, 1)


class WeightedSums:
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
            hop.add_to_ancestors(values, shares * values[hop.rows])
        return values[self._back]
