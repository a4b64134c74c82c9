"""The few pre-shaded copies of each shape, which a viewport instances for a tree's organs.

Workbench cannot colour an instance, and realizing a whole crown would slow playback threefold.
"""

from typing import NamedTuple

import numpy as np

from ...engine.animation.instance_tracks import InstanceTracks
from ...engine.base import quaternions
from ...engine.base.arrays import Floats, Ints
from .growth_nodes import SUN

_MAX_COPIES, _SAMPLES, _ROUNDS = 24, 3000, 6
_TINT_WEIGHT = 6  # against the sun's direction


class ShadedShape(NamedTuple):
    """One shape in one colour, lit from one side."""

    shape: int
    tint: Floats  # (3,)
    sun: Floats  # (3,), along the shape's own axes


def _nearest(points: Floats, centres: Floats) -> Ints:
    return (np.square(centres).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)


def _k_means(points: Floats) -> Floats:
    """The centres of k-means clusters of (n, 6) points, begun from points that lie far apart."""
    points = points[:: 1 + len(points) // _SAMPLES]
    chosen, gaps = [0], np.full(len(points), np.inf)
    while len(chosen) < _MAX_COPIES:
        gaps = np.minimum(gaps, np.square(points - points[chosen[-1]]).sum(axis=1))
        chosen.append(int(gaps.argmax()))
    centres = points[chosen]
    for _ in range(_ROUNDS):
        nearest = _nearest(points, centres)
        centres = np.array([points[nearest == each].mean(axis=0) for each in np.unique(nearest)])
    return centres


def shade_shapes(instances: InstanceTracks, shape: Ints) -> tuple[list[ShadedShape], Ints]:
    """The shaded copies for instances of these shapes, and the one that is nearest each key."""
    inverse = instances.rotation.T * np.array([[1], [-1], [-1], [-1]], np.float32)
    sun = quaternions.rotate(inverse, np.array(SUN, np.float32)[:, None]).T
    looks = np.hstack([np.sqrt(instances.colour.clip(0)) * _TINT_WEIGHT, sun])
    shape = shape.repeat(instances.keys)
    copies: list[ShadedShape] = []
    index = np.empty(len(looks), np.int64)
    for each in np.unique(shape).tolist():
        own = looks[shape == each]
        centres = _k_means(own)
        index[shape == each] = len(copies) + _nearest(own, centres)
        copies += [
            ShadedShape(each, (tint / _TINT_WEIGHT) ** 2, sun / max(np.linalg.norm(sun), 1e-6))
            for tint, sun in centres.reshape(-1, 2, 3)
        ]
    return copies, index
