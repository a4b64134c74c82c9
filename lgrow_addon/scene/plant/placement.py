"""How much room plants take, and how to stand them in a row."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import bpy
import numpy as np
from bpy.types import Object
from mathutils import Matrix, Vector

from ...engine.base.arrays import Floats
from ...engine.plant.tables import Plant
from ..blender import datablocks as db
from ..blender.node_builder import has_input, modifier_of
from .growth_nodes import AXES
from .state import (
    PLANT,
    baked_mesh,
    last_day_of,
    layout_of,
    plant_of,
    plot_extent_of,
    regrow_error,
    stored_box,
)
from .wind_nodes import JOINTS

# As shares of the widest plant: the least room that any plant gets, and the gap between two.
_MIN_WIDTH, _GAP = 0.62, 0.12
_SMALLEST_METRES = 0.002
_DAYS_SAMPLED = 9


def bounds(points: Floats) -> Floats:
    """The low and high corners of the bounding box of (..., 3) points: (2, 3)."""
    flat = points.reshape(-1, 3)
    return np.stack([flat.min(axis=0), flat.max(axis=0)])


def box_corners(points: Floats) -> Floats:
    """All the corners of that box: (8, 3)."""
    return np.array(list(product(*bounds(points).T)))


def transform(matrix: Floats, points: Floats) -> Floats:
    """Apply a (4, 4) matrix to (n, 3) points."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def applied_matrix(obj: Object) -> Matrix:
    """The transform that Object > Apply has put into a plant's mesh."""
    if db.role_of(obj) != PLANT or not has_input(modifier_of(obj), JOINTS):
        return Matrix()
    origin, *ends = (vertex.co for vertex in baked_mesh(obj).vertices[: len(AXES)])
    axes = Matrix([end - origin for end in ends]).transposed()
    return Matrix.Translation(origin) @ axes.to_4x4()


def object_matrix(obj: Object) -> Matrix:
    """An object's transform, even before the depsgraph has been updated after a move."""
    if obj.constraints or (obj.parent and obj.parent_type != "OBJECT"):
        return obj.matrix_world.copy()
    above = object_matrix(obj.parent) @ obj.matrix_parent_inverse if obj.parent else Matrix()
    return above @ obj.matrix_basis


def evaluated_matrix(obj: Object) -> Matrix:
    """The same, also through a vertex parent that has just moved. A panel may not ask for it."""
    if obj.parent and (layer := bpy.context.view_layer):
        layer.update()
    return object_matrix(obj)


def world_matrix(obj: Object) -> Floats:
    """The (4, 4) transform from a plant's own axes, in metres, to the world's."""
    return np.array(object_matrix(obj) @ applied_matrix(obj))


def set_parent(part: Object, plant: Object) -> None:
    """Make an object a plant's child, in the plant's own axes."""
    part.parent, part.matrix_parent_inverse = plant, applied_matrix(plant)


def unparent(child: Object) -> None:
    """Take an object from its parent, and leave it where it is."""
    world = evaluated_matrix(child)
    child.parent, child.parent_type = None, "OBJECT"
    child.matrix_parent_inverse, child.matrix_basis = Matrix(), world


def move_to(obj: Object, origin: Floats) -> None:
    """Stand a plant's base at a point of the world."""
    step = Vector((origin - world_matrix(obj)[:3, 3]).tolist())
    if obj.parent:
        step = (
            object_matrix(obj.parent) @ obj.matrix_parent_inverse
        ).to_3x3().inverted_safe() @ step
    obj.location += step


def origins_of(plants: Sequence[Object]) -> Floats:
    """Where plants stand in the world: (plants, 3)."""
    return np.array([world_matrix(obj)[:3, 3] for obj in plants])


def to_world_axes(obj: Object, points: Floats) -> Floats:
    """A plant's own points in mm, as metres from its origin along the world's axes."""
    return points * db.METRES_PER_MM @ world_matrix(obj)[:3, :3].T


def _plot_outline(sites: Floats, reach: Floats, days: Floats) -> Floats:
    """The corners of a box around a plot on each day: (days, 8, 3)."""
    out, height, depth = reach[:, np.ceil(days).astype(np.int64), None]
    x, y, z = np.indices((2, 2, 2)).reshape(3, 8)
    ends, level = bounds(sites), np.where(z, height, -depth)
    return np.stack([ends[x, 0] + (2 * x - 1) * out, ends[y, 1] + (2 * y - 1) * out, level], -1)


def outline_of(obj: Object, days: Floats) -> Floats:
    """Points on a plant, from its origin along the world's axes, in metres: (days, n, 3)."""
    days = np.minimum(days, last_day_of(obj))
    if layout := layout_of(obj):
        return to_world_axes(obj, _plot_outline(layout.position, plot_extent_of(obj), days))
    return to_world_axes(obj, plant_of(obj).bounding_points(days))


def extent(points: Floats) -> Floats:
    """The low and high corners of a box around (..., 3) points and the origin: (2, 3)."""
    flat = points.reshape(-1, 3)
    least = _SMALLEST_METRES / 2
    return np.stack([flat.min(axis=0, initial=-least), flat.max(axis=0, initial=least)])


# Placing a new plant, laying the ground and aiming the viewport each ask about every plant.
@lru_cache(maxsize=16)
def _life_outline(plant: Plant) -> Floats:
    return plant.bounding_points(np.linspace(0, plant.last_day, _DAYS_SAMPLED))


def _life_points(obj: Object) -> Floats:
    if layout_of(obj):
        return outline_of(obj, np.arange(last_day_of(obj) + 1.0))
    points = box_corners(stored_box(obj)) if regrow_error(obj) else _life_outline(plant_of(obj))
    return to_world_axes(obj, points)


def life_extents(plants: Sequence[Object]) -> Floats:
    """The extent of each plant over its whole run: (plants, 2, 3)."""
    return np.array([extent(_life_points(obj)) for obj in plants])


def pad_extents(extents: Floats) -> Floats:
    """Widen (plants, 2, 3) extents along X to the room that each plant takes in the row."""
    widths = extents[:, 1, 0] - extents[:, 0, 0]
    spare = np.maximum(_MIN_WIDTH * widths.max() - widths, 0) + _GAP * widths.max()
    widened = extents.copy()
    widened[:, :, 0] += spare[:, None] * [-0.5, 0.5]
    return widened


def row_origins(extents: Floats) -> Floats:
    """The origins, (plants, 3), that stand plants side by side, the first at the world's origin."""
    left, right = pad_extents(extents)[:, :, 0].T
    origins = np.zeros((len(extents), 3))
    origins[1:, 0] = np.cumsum(right[:-1] - left[1:])
    return origins


def place_beside(obj: Object, others: Sequence[Object]) -> None:
    """Stand a plant to the right of the others, which stay where they are."""
    if others:
        left, right = pad_extents(life_extents([*others, obj]))[:, :, 0].T
        x = (origins_of(others)[:, 0] + right[:-1]).max() - left[-1]
        move_to(obj, np.array([x, *world_matrix(obj)[1:3, 3]]))
