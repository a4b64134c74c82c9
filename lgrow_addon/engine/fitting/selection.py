"""Least squares in which each unknown has a price, so that few of them are used."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints

_ALIKE = 1e-5  # 1 - cosine, under which two columns do the same thing
_LEAST_GAIN = 1e-6


@dataclass(frozen=True, eq=False)
class Quadratic:
    """The cost `x @ curvature @ x / 2 - pull @ x`, for x from `low` to `high`."""

    curvature: Floats  # (n, n), positive definite
    pull: Floats  # (n,), like the next
    low: Floats
    high: Floats

    def cost(self, x: Floats) -> float:
        """The cost there."""
        return float(x @ self.curvature @ x / 2 - self.pull @ x)

    def least(self, used: Ints) -> Floats:
        """The best x that is 0 outside `used`. What would pass a bound is held on it."""
        x, free = np.zeros(len(self.pull)), used
        while len(free):
            x[free] = 0
            rest = self.pull[free] - self.curvature[free] @ x
            wanted = np.linalg.solve(self.curvature[np.ix_(free, free)], rest)
            x[free] = wanted.clip(self.low[free], self.high[free])
            past = np.abs(wanted - x[free])
            if not past.any():
                break
            free = free[past < past.max() / 2]
        return x


def repeated(gram: Floats) -> Bools:
    """Which columns do nothing, or just what an earlier one does."""
    size = np.sqrt(np.diag(gram))
    alike = np.abs(gram) >= (1 - _ALIKE) * np.outer(size, size)
    alike &= size[:, None] >= 0.05 * size  # one that barely acts is no substitute
    return np.triu(alike, 1).any(axis=0) | (size == 0)


def _best_move(problem: Quadratic, used: list[int], prices: Floats, usable: Bools) -> list[int]:
    """The set that is one addition, removal or exchange better, or else the same."""
    curvature, own = problem.curvature, np.diag(problem.curvature)
    inverse = np.linalg.inv(curvature[np.ix_(used, used)])
    x, shares = inverse @ problem.pull[used], inverse @ curvature[used]
    # What is left of each column's curvature and pull, once those in use have done their best.
    left = own - (curvature[used] * shares).sum(axis=0)
    pull = problem.pull - x @ curvature[used]
    outside = usable.copy()
    outside[used] = False

    def gain(pull: Floats, left: Floats) -> Floats:
        held = np.maximum(left, 1e-11 * own)
        # Only the direction is bounded, since a turn may take several steps.
        barred = np.where(pull > 0, problem.high <= 0, problem.low >= 0)
        return np.where(outside & ~barred, pull**2 / held / 2 - prices, -np.inf)

    added = gain(pull, left)
    if used:
        variance = np.diag(inverse)[:, None]
        dropped = prices[used] - x**2 / variance[:, 0] / 2
        if dropped.max() > _LEAST_GAIN:
            return used[: dropped.argmax()] + used[dropped.argmax() + 1 :]
        swapped = gain(pull + shares * x[:, None] / variance, left + shares**2 / variance)
        swapped += dropped[:, None]
        if swapped.max() > max(added.max(), _LEAST_GAIN):
            out, new = divmod(int(swapped.argmax()), len(own))
            return [*used[:out], *used[out + 1 :], new]
    return [*used, int(added.argmax())] if added.max() > _LEAST_GAIN else used


def choose(problem: Quadratic, prices: Floats, usable: Bools, start: Ints) -> Ints:
    """The unknowns that are worth their prices, sought from none and from those of `start`."""
    found = []
    for used in (list[int](), start[usable[start]].tolist())[: 1 + bool(len(start))]:
        for _ in range(3 * len(prices)):
            used, before = _best_move(problem, used, prices, usable), used
            if used == before:
                break
        found.append(np.array(used, int))
    return min(found, key=lambda used: problem.cost(problem.least(used)) + prices[used].sum())
