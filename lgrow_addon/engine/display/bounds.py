"""A sparse cloud of points on a plant: enough to frame it, and to keep labels off it."""

import numpy as np

from ..base.arrays import Floats
from ..plant.meshes import whole_mesh
from ..plant.pose import pose
from ..plant.tables import Plant

_MAX_VERTICES, _MAX_SEGMENTS = 6_000, 12_000
_AT_ONCE = 500_000  # frames times days
_ALONG_SEGMENT = np.linspace(0, 1, 5, dtype=np.float32)[:, None, None]
_MOST_REACH_DAYS = 60  # at which a tree's reach is taken
_AROUND = np.vstack([np.eye(3), -np.eye(3)]).astype(np.float32)


def _tree_outline(plant: Plant, days: Floats) -> Floats:
    """Some of the nodes, and beyond the outermost room for the largest leaf or fruit."""
    assert plant.tree
    wood = plant.tree.wood
    nodes = pose(wood, days, np.float32).position.T
    corners = nodes[np.arange(len(days))[:, None], np.hstack([nodes.argmax(1), nodes.argmin(1)])]
    room = plant.frames.along.at(np.array([np.inf])).max() * 1.3
    points = np.hstack([nodes[:, :: 1 + nodes.shape[1] // 1000], corners + room * _AROUND])
    return np.maximum(points, [-np.inf, -np.inf, 0])


def _traced_outline(plant: Plant, days: Floats) -> Floats:
    """Some of the points, and around the outermost room for their thickness."""
    assert plant.tracing
    tracing, clouds = plant.tracing, []
    for day in days[:1] if tracing.still else days:
        points, diameter = tracing.at(float(day))
        shown = tracing.living(float(day))[tracing.organ, None]
        girth = (points + _AROUND[:, None] * diameter[:, None] / 2) * shown
        corners = girth[np.arange(6), (girth * _AROUND[:, None]).sum(axis=2).argmax(axis=1)]
        clouds.append(np.vstack([(points * shown)[:: 1 + len(points) // _MAX_VERTICES], corners]))
    return np.broadcast_to(clouds, (len(days), *clouds[0].shape))


def bounding_points(plant: Plant, days: Floats) -> Floats:
    """Points of shape (days, n, 3). Those of organs that do not show lie at the origin."""
    if plant.tree:
        return _tree_outline(plant, days)
    if plant.tracing:
        return _traced_outline(plant, days)
    mesh, frames = whole_mesh(plant), plant.frames
    count = min(len(mesh.frame), _MAX_VERTICES)
    # An even stride could fall in step with a shape's grid, and never touch a margin.
    chosen = np.random.default_rng(0).choice(len(mesh.frame), count, replace=False)
    far = np.flatnonzero(frames.joins >= 0)
    far = far[:: 1 + len(far) // _MAX_SEGMENTS]
    owners = frames.organ[np.concatenate([mesh.frame[chosen], np.tile(far, len(_ALONG_SEGMENT))])]
    cloud, size = np.empty((len(days), len(owners), 3), np.float32), _AT_ONCE // len(frames) + 1
    for first in range(0, len(days), size):
        posed = pose(plant, batch := days[first : first + size], np.float32)
        start, end = posed.position[:, None, frames.joins[far]], posed.position[:, None, far]
        axes = (start + (end - start) * _ALONG_SEGMENT).reshape(3, -1, len(batch))
        vertices = posed.place(mesh.frame[chosen], mesh.local[chosen].astype(np.float32))
        shown = plant.organs.showing(batch)[owners]
        cloud[first : first + size] = (np.concatenate([vertices, axes], axis=1) * shown).T
    return cloud


def extent(plant: Plant, days: Floats) -> Floats:
    """How far the plant stands out from its vertical, how high and how deep: (3, days)."""
    taken = np.linspace(0, plant.last_day, _MOST_REACH_DAYS) if plant.tree else days
    x, y, z = bounding_points(plant, taken).T
    found = np.stack([np.hypot(x, y).max(axis=0), z.max(axis=0), -z.min(axis=0)])
    if not plant.tree:
        return found
    after = taken.searchsorted(days)
    return np.maximum(found[:, after], found[:, (after - 1).clip(0)])
