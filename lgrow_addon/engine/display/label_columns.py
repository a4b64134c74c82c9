"""Place a still picture's labels in a column on either side of the plant. Lengths are in ems.

Leaders end on a column's inner edge, so none runs under a label, and no two cross.
"""

import math
from itertools import combinations

import numpy as np

from ..base.arrays import Floats

_GAP = 1.0  # between the plant and a column
_INSET = 0.12  # of a leader's end, so that it meets the box inside its clearance


def column_room(half_sizes: Floats) -> Floats:
    """The width that both columns take beside the plant, and their height."""
    width, height = 2 * half_sizes.max(axis=0)
    return np.array([2 * (width + _GAP), math.ceil(len(half_sizes) / 2) * height + _GAP])


def _spread(wanted: Floats, pitch: float, height: float) -> Floats:
    """The levels nearest to some sorted ones that are `pitch` apart, by isotonic regression."""
    steps, pools = pitch * np.arange(len(wanted)), list[list[float]]()
    for level in wanted - steps:
        pools.append([level])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    levels = np.array([np.mean(pool) for pool in pools for _ in pool])
    return levels.clip(pitch / 2, height - pitch * (len(wanted) - 0.5)) + steps


def _untangle(anchors: Floats, ends: Floats) -> Floats:
    """Swap ends while that shortens two leaders, as it does for any two that cross."""
    lengths = np.linalg.norm(anchors[:, None] - ends, axis=2).tolist()
    end_of, swapped = list(range(len(ends))), True
    while swapped:
        swapped = False
        for a, b in combinations(range(len(ends)), 2):
            now = lengths[a][end_of[a]] + lengths[b][end_of[b]]
            if lengths[a][end_of[b]] + lengths[b][end_of[a]] < now - 1e-9:
                end_of[a], end_of[b], swapped = end_of[b], end_of[a], True
    return ends[end_of]


def place_in_columns(
    anchors: Floats, half_sizes: Floats, plant: Floats, room: Floats
) -> tuple[Floats, Floats]:
    """Each label's centre and its leader's end, from its anchor: both (labels, 2).

    `room` must hold the (n, 2) points of the `plant` and the `column_room`.
    """
    width, pitch = 2 * half_sizes.max(axis=0)
    across = np.append(plant[:, 0], anchors[:, 0])
    middle, count = (across.min() + across.max()) / 2, math.ceil(len(anchors) / 2)
    # Long columns stand further off if they can, so that their leaders fan out.
    gap = max(_GAP, (count * pitch - np.ptp(anchors[:, 1])) / 3)
    edges = np.clip([across.min() - gap, across.max() + gap], width, room[0] - width)
    sides = np.split(np.argsort(anchors[:, 0], kind="stable"), [count])
    ends = np.zeros_like(anchors)
    for edge, side in zip(edges, sides, strict=True):
        side = side[np.argsort(anchors[side, 1], kind="stable")]
        ends[side, 0], ends[side, 1] = edge, _spread(anchors[side, 1], pitch, room[1])
    ends = _untangle(anchors, ends)
    outward = np.sign(ends[:, :1] - middle) * [1, 0]
    return ends + outward * (half_sizes - _INSET) - anchors, ends - anchors
