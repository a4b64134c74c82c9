"""The few ready-coloured copies of each shape that a viewport shows a tree's organs with.

Workbench cannot colour an instance, and making a whole crown real would slow playing threefold.
"""

from typing import NamedTuple

import numpy as np

from ...engine.animation.instance_tracks import InstanceTracks
from ...engine.base import quaternions
from ...engine.base.arrays import Floats, Ints
from .growth_nodes import SUN

_MOST_FOR_A_SHAPE, _SAMPLES, _ROUNDS = 24, 3000, 6
_TINT_WEIGHT = 6  # against the sun's direction


class Swatch(NamedTuple):
    """One shape in one colour, lit from one side."""

    shape: int
    tint: Floats  # (3,)
    sun: Floats  # (3,), along the shape's own axes


def _nearest(points: Floats, centres: Floats) -> Ints:
    return (np.square(centres).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)


def _centres(points: Floats) -> Floats:
    """Lloyd's clusters of (n, 6) points, begun from points that lie far apart."""
    points = points[:: 1 + len(points) // _SAMPLES]
    chosen, gaps = [0], np.full(len(points), np.inf)
    while len(chosen) < _MOST_FOR_A_SHAPE:
        gaps = np.minimum(gaps, np.square(points - points[chosen[-1]]).sum(axis=1))
        chosen.append(int(gaps.argmax()))
    centres = points[chosen]
    for _ in range(_ROUNDS):
        nearest = _nearest(points, centres)
        centres = np.array([points[nearest == each].mean(axis=0) for each in np.unique(nearest)])
    return centres


def swatches_for(instance_tracks: InstanceTracks, shape: Ints) -> tuple[list[Swatch], Ints]:
    """The swatches for riders of these shapes, and the one that is nearest each key."""
    back = instance_tracks.rotation.T * np.array([[1], [-1], [-1], [-1]], np.float32)
    sun = quaternions.rotate(back, np.array(SUN, np.float32)[:, None]).T
    looks = np.hstack([np.sqrt(instance_tracks.colour.clip(0)) * _TINT_WEIGHT, sun])
    shape, swatches, index = (
        shape.repeat(instance_tracks.keys),
        list[Swatch](),
        np.empty(len(looks), int),
    )
    for each in np.unique(shape).tolist():
        centres = _centres(own := looks[shape == each])
        index[shape == each] = len(swatches) + _nearest(own, centres)
        swatches += [
            Swatch(each, (tint / _TINT_WEIGHT) ** 2, sun / max(np.linalg.norm(sun), 1e-6))
            for tint, sun in centres.reshape(-1, 2, 3)
        ]
    return swatches, index
