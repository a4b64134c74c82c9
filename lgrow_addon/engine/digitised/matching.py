"""Tell which root on one date is which on the next, where their files do not say."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats, Ints
from .lines import anchors, at_places, normalise, segment_lengths
from .model import Tracing
from .naming import collars

_WORST = 3.0  # the cost above which two roots are not the same
_NEAREST = 12  # how many on either side along the parent are tried
_ALL_PAIRS = 40_000  # up to so many pairs, all are tried


def _greedy_pairs(costs: Floats, rows: Ints, columns: Ints) -> dict[int, int]:
    """The cheapest pairs first, with no row or column twice. Keys are columns."""
    pairs, taken = dict[int, int](), set[int]()
    order = np.argsort(costs, kind="stable")[: (costs < _WORST).sum()]
    for row, column in zip(rows[order].tolist(), columns[order].tolist(), strict=True):
        if row not in taken and column not in pairs:
            pairs[column] = row
            taken.add(row)
    return pairs


def _near(old: Floats, new: Floats) -> tuple[Ints, Ints]:
    """Pairs of indices that are close in the order of two sets of values."""
    order = np.argsort(old, kind="stable")
    rows = old[order].searchsorted(new)[:, None] + np.arange(-_NEAREST, _NEAREST)
    if len(old) * len(new) <= _ALL_PAIRS:
        rows = np.tile(np.arange(len(old)), (len(new), 1))
    columns, places = np.nonzero((rows >= 0) & (rows < len(old)))
    return order[rows[columns, places]], columns


def _register(before: Tracing, after: Tracing, unused: int) -> Tracing:
    """A date's tracing, moved onto the one before, and with its plants numbered as there.

    A plate is seldom photographed twice from quite the same place.
    """
    (numbers, old), (own, new) = collars(before), collars(after)
    seen = new
    if len(old) == len(new):
        seen = (new - new.mean(0)) * old.std(0).max() / max(new.std(0).max(), 1e-9) + old.mean(0)
    widest = np.ptp(old, axis=0).argmax()
    rows, columns = _near(old[:, widest], seen[:, widest])
    gaps = np.linalg.norm(old[rows] - seen[columns], axis=1)
    pairs = _greedy_pairs(gaps / (gaps.max() + 1e-9), rows, columns)
    shift = np.median(old[list(pairs.values())] - new[list(pairs)], axis=0)
    renamed = unused + np.cumsum([index not in pairs for index in range(len(own))]) - 1
    renamed[list(pairs)] = numbers[list(pairs.values())]
    return replace(after, plant=renamed[own.searchsorted(after.plant)], points=after.points + shift)


class _RootFeatures:
    """What a root is known by: where it is borne, how long it is, and which way it sets out."""

    def __init__(self, tracing: Tracing) -> None:
        self.tracing, points = tracing, tracing.points[0]
        self.run = segment_lengths(points, tracing.organ).cumsum() + 1e-9 * np.arange(len(points))
        self.length = self.run[tracing.last] - self.run[tracing.first]
        anchor = anchors(points, tracing.first, tracing.last, tracing.parent)
        on_parent = np.interp(anchor, np.arange(len(points)), self.run)
        self.insertion = (on_parent - self.run[tracing.first[tracing.parent]]) * (anchor >= 0)
        self.borne: dict[int, list[int]] = {}
        for row, (parent, plant) in enumerate(zip(tracing.parent, tracing.plant, strict=True)):
            self.borne.setdefault(int(parent if parent >= 0 else -1 - plant), []).append(row)

    def heading(self, rows: Ints, length: Floats) -> Floats:
        """The directions from the bases of some roots to places so far along them."""
        points, first = self.tracing.points[0], self.tracing.first[rows]
        places = np.interp(self.run[first] + length, self.run, np.arange(len(points)))
        return normalise(at_places(points, places) - points[first])


def _match_siblings(
    old: _RootFeatures, new: _RootFeatures, was: Ints, now: Ints, reach: float
) -> dict[int, int]:
    rows, columns = _near(old.insertion[was], new.insertion[now])
    rows, columns = was[rows], now[columns]
    before, after = old.length[rows], new.length[columns]
    common = np.minimum(before, after)
    cosine = (old.heading(rows, common) * new.heading(columns, common)).sum(axis=1)
    slack = 0.12 * new.insertion[columns] + 0.04 * reach + 1e-9
    costs = (
        np.abs(old.insertion[rows] - new.insertion[columns]) / slack
        + np.arccos(cosine.clip(-1, 1)) * (0.5 + common / (common + 0.03 * reach + 1e-9))
        + 2 * np.maximum(before - after, 0) / (before + 0.05 * reach + 1e-9)
        + 0.3 * (1 - common / (np.maximum(before, after) + 1e-9))
        + _WORST * (old.tracing.kind[rows] != new.tracing.kind[columns])
    )
    # A plant's only primary root is itself, however it has been traced.
    only_primary = len(costs) == 1 and new.tracing.parent[now[0]] < 0
    return _greedy_pairs(costs * 0 if only_primary else costs, rows, columns)


def _earlier_rows(before: Tracing, after: Tracing, names: Sequence[list[str]] | None) -> Ints:
    """For each organ, its row on the date before, or -1. Its parent is then the same too."""
    old, new, earlier = _RootFeatures(before), _RootFeatures(after), np.full(len(after), -1)
    for bearer in sorted(new.borne):
        same = bearer if bearer < 0 else int(earlier[bearer])
        if (bearer >= 0 > same) or not (was := old.borne.get(same)):
            continue
        now = new.borne[bearer]
        if names:
            by_name = {names[0][row]: row for row in was}
            pairs = {row: by_name.pop(names[1][row]) for row in now if names[1][row] in by_name}
        else:
            reach = float(new.length[bearer if bearer >= 0 else now].max())
            pairs = _match_siblings(old, new, np.array(was), np.array(now), reach)
        earlier[list(pairs)] = list(pairs.values())
    return earlier


def match_roots(
    stills: Sequence[Tracing], names: Sequence[list[str]] | None
) -> tuple[list[Tracing], list[Ints]]:
    """The dates brought into register, and each one's tracks as `join_dates` takes them.

    `names` are each date's ids, if its files promise that a root keeps its id.
    """
    placed, count = [stills[0]], len(stills[0])
    tracks: list[Ints] = [np.arange(count)]
    for date, still in enumerate(stills[1:], 1):
        unused = int(max(each.plant.max() for each in placed)) + 1
        placed.append(_register(placed[-1], still, unused))
        earlier = _earlier_rows(placed[-2], placed[-1], names and names[date - 1 : date + 1])
        fresh = earlier < 0
        tracks.append(np.where(fresh, count + fresh.cumsum() - 1, tracks[-1][earlier]))
        count += int(fresh.sum())
    return placed, tracks
