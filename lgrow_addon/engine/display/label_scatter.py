"""Place a still picture's labels near their organs, with no faults. Lengths are in ems.

It is a fault for a label to hide the plant, an anchor, a leader or another label, and for two
leaders to cross or run together. Each label in turn moves to its best place, given the others.
"""

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from .label_layout import candidate_offsets

_ROUNDS = 5
_CELL = 0.2  # of the grid that records where the plant is
_SHORTEST, _LONGEST = 0.55, 7.5  # of a leader
_MOST_HIDDEN = 0.08  # the part of a label that may lie over the plant
_APART = 0.3  # between leaders, and from a label to an anchor
_DISTINCT = 0.6  # between the anchors of labels that may be left out
# A place costs its leader's length, plus these: for lying wholly over the plant, for a leader that
# grazes another's anchor, and for each fault.
_OVER_PLANT, _GRAZING, _FAULT = 30.0, 3.0, 1000.0


def _hidden(plant: Floats, room: Floats, low: Floats, high: Floats) -> Floats:
    """The part of each box that lies over the plant."""
    cells = np.ceil(room / _CELL).astype(np.int64)

    def cell_of(points: Floats) -> tuple[Ints, ...]:
        return tuple(np.clip(np.round(points / _CELL).astype(np.int64), 0, cells).T)

    ink = np.zeros(cells + 1)
    ink[cell_of(plant)] = 1
    for axis in (0, 1):  # the points are sparse, so each is spread to the cells around it
        ink = np.max([np.roll(ink, step, axis) for step in (-1, 0, 1)], axis=0)
    total = ink.cumsum(axis=0).cumsum(axis=1)
    (x0, y0), (x1, y1) = cell_of(low), cell_of(high)
    inside = total[x1, y1] - total[x0, y1] - total[x1, y0] + total[x0, y0]
    return inside / np.maximum((x1 - x0) * (y1 - y0), 1)


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def _distance(point: Floats, start: Floats, step: Floats) -> Floats:
    """From points to segments. Here and below, all are (..., 2) and broadcast."""
    along = ((point - start) * step).sum(axis=-1) / (step * step).sum(axis=-1)
    return np.linalg.norm(start + along.clip(0, 1)[..., None] * step - point, axis=-1)


def _enters(start: Floats, step: Floats, centre: Floats, half: Floats) -> Bools:
    """Whether segments enter boxes, by the separating axis test."""
    apart = start + step / 2 - centre
    near = (np.abs(apart) < half + np.abs(step) / 2).all(axis=-1)
    return near & (np.abs(_cross(apart, step)) < (half * np.abs(step[..., ::-1])).sum(axis=-1))


def _clashes(
    anchor: Floats, half: Floats, offsets: Floats, anchors: Floats, halves: Floats, chosen: Floats
) -> Floats:
    """For each of a label's offsets, how many of the other labels it has a fault with."""
    own, gap = offsets[:, None], anchors - anchor
    overlap = (np.abs(gap + chosen - own) < half + halves).all(axis=-1)
    under = _enters(anchor, own, anchors + chosen, halves)
    over = _enters(anchors, chosen, anchor + own, half)
    crossing = (_cross(own, gap) * _cross(own, gap + chosen) < 0) & (
        _cross(chosen, gap) * _cross(chosen, gap - own) < 0
    )
    together = (_distance(anchor + own / 2, anchors, chosen) < _APART) | (
        _distance(anchors + chosen / 2, anchor, own) < _APART
    )
    return (overlap | under | over | crossing | together).sum(axis=1)


def _places(
    index: int, anchors: Floats, half: Floats, plant: Floats, room: Floats
) -> tuple[Floats, Floats]:
    """A label's offsets that are free of faults while it stands alone, and their costs."""
    offsets, cost = candidate_offsets(half)
    centres, others = anchors[index] + offsets, np.delete(anchors, index, axis=0)
    hidden = _hidden(plant, room, centres - half, centres + half)
    inside = ((centres >= half) & (centres <= room - half)).all(axis=1)
    covering = (np.abs(centres[:, None] - others) < half + _APART).all(axis=2).any(axis=1)
    grazed = (_distance(others, anchors[index], offsets[:, None]) < _APART).sum(axis=1)
    free = inside & ~covering & (hidden <= _MOST_HIDDEN) & (cost <= _LONGEST)
    free &= (np.abs(offsets) - half).max(axis=1) >= _SHORTEST
    return offsets[free], (cost + _OVER_PLANT * hidden + _GRAZING * grazed)[free]


def scatter_labels(
    anchors: Floats, half_sizes: Floats, plant: Floats, room: Floats, *, optional: bool
) -> Floats:
    """Each label's offset from its anchor, (labels, 2), or NaN for one that has no place.

    `plant` holds (n, 2) points to keep clear of. If labels are `optional`, earlier ones come first,
    and one is left out if its anchor could be taken for another's.
    """
    places = [_places(n, anchors, half, plant, room) for n, half in enumerate(half_sizes)]
    chosen = np.full_like(anchors, np.nan)
    if not optional and not all(len(offsets) for offsets, _ in places):
        return chosen

    def move(index: int, *, with_faults: bool) -> bool:
        """Move a label to its best place, and return whether that is free of faults."""
        (offsets, cost), chosen[index] = places[index], np.nan
        others = ~np.isnan(chosen[:, 0])
        nearest = np.linalg.norm(anchors[others] - anchors[index], axis=1).min(initial=np.inf)
        if not len(offsets) or (optional and nearest < _DISTINCT):
            return False
        placed = anchors[others], half_sizes[others], chosen[others]
        faults = _clashes(anchors[index], half_sizes[index], offsets, *placed)
        best = np.argmin(cost + _FAULT * faults)
        if with_faults or not faults[best]:
            chosen[index] = offsets[best]
        return not faults[best]

    # In the first rounds a label may take a place from others, which then have to move.
    for done in range(_ROUNDS):
        pushing = not optional and done < _ROUNDS - 1
        clear = [move(index, with_faults=pushing) for index in range(len(anchors))]
        if done and all(clear):
            break
    return chosen
