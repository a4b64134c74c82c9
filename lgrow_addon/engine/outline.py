"""A sparse cloud of points on a plant: enough to frame it, and to keep labels off it."""

import numpy as np

from .arrays import Floats
from .meshes import whole_skin
from .plant import Plant
from .pose import pose

_MAX_VERTICES = 6_000
_ALONG_SEGMENT = np.linspace(0, 1, 5)[:, None, None]


def outline(plant: Plant, days: Floats) -> Floats:
    """Points of shape (days, n, 3). Those of organs that do not show lie at the origin."""
    skin, frames, posed = whole_skin(plant), plant.frames, pose(plant, days, np.float32)
    count = min(len(skin.frame), _MAX_VERTICES)
    # An even stride could fall in step with a shape's grid, and never touch a margin.
    chosen = np.random.default_rng(0).choice(len(skin.frame), count, replace=False)
    far = np.flatnonzero(frames.joins >= 0)
    start, end = posed.position[:, None, frames.joins[far]], posed.position[:, None, far]
    axes = (start + (end - start) * _ALONG_SEGMENT).reshape(3, -1, len(days))

    points = np.concatenate(
        [posed.place(skin.frame[chosen], skin.local[chosen].astype(np.float32)), axes], axis=1
    )
    owners = frames.organ[np.concatenate([skin.frame[chosen], np.tile(far, len(_ALONG_SEGMENT))])]
    return np.asarray(points * plant.organs.showing(days)[owners]).T


def reach(plant: Plant, days: Floats) -> Floats:
    """How far the plant stands out from its vertical, how high and how deep: (3, days)."""
    x, y, z = outline(plant, days).T
    return np.stack([np.hypot(x, y).max(axis=0), z.max(axis=0), -z.min(axis=0)])
