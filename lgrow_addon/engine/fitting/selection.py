"""Stepwise selection: least squares with a penalty on each unknown, so that few are used."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints

_ALIKE = 1e-5  # 1 - cosine, under which two columns do the same thing
_LEAST_GAIN = 1e-6


@dataclass(frozen=True, eq=False)
class Quadratic:
    """The cost `x @ hessian @ x / 2 - linear @ x`, for x from `low` to `high`."""

    hessian: Floats  # (n, n), positive definite
    linear: Floats  # (n,), like the next
    low: Floats
    high: Floats

    def cost(self, x: Floats) -> float:
        """The cost there."""
        return float(x @ self.hessian @ x / 2 - self.linear @ x)

    def minimise(self, used: Ints) -> Floats:
        """The best x that is 0 outside `used`. What would pass a bound is held on it."""
        x, free = np.zeros(len(self.linear)), used
        while len(free):
            x[free] = 0
            rest = self.linear[free] - self.hessian[free] @ x
            wanted = np.linalg.solve(self.hessian[np.ix_(free, free)], rest)
            x[free] = wanted.clip(self.low[free], self.high[free])
            past = np.abs(wanted - x[free])
            if not past.any():
                break
            free = free[past < past.max() / 2]
        return x


def collinear(gram: Floats) -> Bools:
    """Which columns do nothing, or just what an earlier one does."""
    size = np.sqrt(np.diag(gram))
    alike = np.abs(gram) >= (1 - _ALIKE) * np.outer(size, size)
    alike &= size[:, None] >= 0.05 * size  # one that barely acts is no substitute
    return np.triu(alike, 1).any(axis=0) | (size == 0)


def _best_move(problem: Quadratic, used: list[int], penalties: Floats, usable: Bools) -> list[int]:
    """The set that is one addition, removal or exchange better, or else the same."""
    hessian, own = problem.hessian, np.diag(problem.hessian)
    inverse = np.linalg.inv(hessian[np.ix_(used, used)])
    x, shares = inverse @ problem.linear[used], inverse @ hessian[used]
    # What is left of each column's Hessian and linear term, with those in use regressed out.
    left = own - (hessian[used] * shares).sum(axis=0)
    linear = problem.linear - x @ hessian[used]
    outside = usable.copy()
    outside[used] = False

    def gain(linear: Floats, left: Floats) -> Floats:
        held = np.maximum(left, 1e-11 * own)
        # Only the direction is bounded, since an offset may take several steps.
        barred = np.where(linear > 0, problem.high <= 0, problem.low >= 0)
        return np.where(outside & ~barred, linear**2 / held / 2 - penalties, -np.inf)

    added = gain(linear, left)
    if used:
        variance = np.diag(inverse)[:, None]
        dropped = penalties[used] - x**2 / variance[:, 0] / 2
        if dropped.max() > _LEAST_GAIN:
            return used[: dropped.argmax()] + used[dropped.argmax() + 1 :]
        swapped = gain(linear + shares * x[:, None] / variance, left + shares**2 / variance)
        swapped += dropped[:, None]
        if swapped.max() > max(added.max(), _LEAST_GAIN):
            out, new = divmod(int(swapped.argmax()), len(own))
            return [*used[:out], *used[out + 1 :], new]
    return [*used, int(added.argmax())] if added.max() > _LEAST_GAIN else used


def select_stepwise(problem: Quadratic, penalties: Floats, usable: Bools, start: Ints) -> Ints:
    """The unknowns that are worth their penalties, sought from none and from those of `start`."""
    found = []
    starts: list[list[int]] = [[], start[usable[start]].tolist()] if len(start) else [[]]
    for used in starts:
        for _ in range(3 * len(penalties)):
            used, before = _best_move(problem, used, penalties, usable), used
            if used == before:
                break
        found.append(np.array(used, np.int64))
    return min(found, key=lambda at: problem.cost(problem.minimise(at)) + penalties[at].sum())
