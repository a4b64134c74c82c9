"""Stand plants in a row, and lay the ground under them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from bpy.types import Object, Scene
from mathutils import Matrix

from ..engine.arrays import Floats
from ..engine.colours import rgb
from ..engine.outline import outline
from ..engine.plant import Plant
from ..engine.shapes import fan
from . import datablocks as db
from .materials import flat_material
from .plants import GROUND, plant_of, plants_in, preset_of

# As shares of the widest plant: the least room that any plant gets, and the gap between two.
_LEAST_ROOM, _GAP = 0.62, 0.12
_SMALLEST_METRES = 0.002
_DAYS_SAMPLED = 9


def world_matrix(obj: Object) -> Floats:
    """An object's (4, 4) transform, even if Blender has not caught up with a move."""
    matrix: Matrix = obj.matrix_world if obj.parent or obj.constraints else obj.matrix_basis
    return np.array(matrix)


def origins_of(plants: Sequence[Object]) -> Floats:
    """Where plants stand in the world: (plants, 3)."""
    return np.array([world_matrix(obj)[:3, 3] for obj in plants])


def _along_world_axes(obj: Object, points: Floats) -> Floats:
    return points * db.METRES_PER_MM @ world_matrix(obj)[:3, :3].T


def cloud(obj: Object, days: Floats) -> Floats:
    """Points on a plant, from its origin along the world's axes, in metres: (days, n, 3)."""
    plant = plant_of(obj)
    return _along_world_axes(obj, outline(plant, np.minimum(days, plant.last_day)))


def extent(points: Floats) -> Floats:
    """The low and high corners of a box around (..., 3) points and the origin: (2, 3)."""
    flat = points.reshape(-1, 3)
    least = _SMALLEST_METRES / 2
    return np.stack([flat.min(axis=0, initial=-least), flat.max(axis=0, initial=least)])


# Placing a new plant, laying the ground and aiming the viewport each ask about every plant.
@lru_cache(maxsize=16)
def _life_outline(plant: Plant) -> Floats:
    return outline(plant, np.linspace(0, plant.last_day, _DAYS_SAMPLED))


def life_extents(plants: Sequence[Object]) -> Floats:
    """The extent of each plant over its whole run: (plants, 2, 3)."""
    clouds = (_along_world_axes(obj, _life_outline(plant_of(obj))) for obj in plants)
    return np.array([extent(points) for points in clouds])


def rooms(extents: Floats) -> Floats:
    """Widen (plants, 2, 3) extents along X to the room that each plant takes in the row."""
    widths = extents[:, 1, 0] - extents[:, 0, 0]
    spare = np.maximum(_LEAST_ROOM * widths.max() - widths, 0) + _GAP * widths.max()
    widened = extents.copy()
    widened[:, :, 0] += spare[:, None] * [-0.5, 0.5]
    return widened


def row(extents: Floats) -> Floats:
    """The origins, (plants, 3), that stand plants side by side, the first at the world's origin."""
    left, right = rooms(extents)[:, :, 0].T
    origins = np.zeros((len(extents), 3))
    origins[1:, 0] = np.cumsum(right[:-1] - left[1:])
    return origins


def place_beside(obj: Object, others: Sequence[Object]) -> None:
    """Stand a plant to the right of the others, which stay where they are."""
    if others:
        left, right = rooms(life_extents([*others, obj]))[:, :, 0].T
        obj.location.x = (origins_of(others)[:, 0] + right[:-1]).max() - left[-1]


def ground_box(extents: Floats, origins: Floats) -> Floats:
    """The low and high corners of the ground under plants: (2, 3)."""
    corners = (rooms(extents) + origins[:, None]).reshape(-1, 3)
    low, high = corners.min(axis=0), corners.max(axis=0)
    width, depth, _ = high - low
    margin = np.array([max(depth - width, 0) / 2, 0.06 * depth, 0])
    low[2] = high[2] = origins[:, 2].min()
    return np.stack([low - margin, high + margin])


def _rounded(box: Floats) -> Floats:
    radius = 0.1 * (box[1, :2] - box[0, :2]).min()
    angles = (np.arange(4)[:, None] + np.linspace(0, 1, 9)).ravel() * np.pi / 2
    side = np.repeat([[1, 1], [0, 1], [0, 0], [1, 0]], 9, axis=0)
    centres = np.where(side, box[1, :2] - radius, box[0, :2] + radius)
    rim = centres + radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return np.column_stack([rim, np.full(len(rim), box[0, 2])])


def lay_ground(scene: Scene, box: Floats | None = None) -> None:
    """Replace the scene's ground with one that fills a box, or else lies under all its plants."""
    plants, old = plants_in(scene), db.with_role(scene, GROUND)
    if box is None:
        box = ground_box(life_extents(plants), origins_of(plants))
    rim, colour = _rounded(box), rgb(preset_of(plants[0]).values["colour.ground"])
    triangles = fan(np.array([len(rim)]), np.arange(len(rim))[None])
    mesh = db.new_mesh("Ground", np.vstack([rim, box.mean(axis=0)]), triangles)
    paint: Any = mesh.color_attributes.new(db.COLOUR, "FLOAT_COLOR", "POINT")
    paint.data.foreach_set("color", [*colour, 1.0] * len(mesh.vertices))
    db.dress(mesh, flat_material("ground", colour))
    ground = db.new_object(scene, "Ground", mesh, GROUND)
    if old:
        ground.hide_render, ground.hide_viewport = old[0].hide_render, old[0].hide_viewport
    db.remove(old)
    ground.name = mesh.name = "Ground"
