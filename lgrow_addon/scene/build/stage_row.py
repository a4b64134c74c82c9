"""The row of stages: a plant on several days at once, each over its photograph.

It hangs below the plant and faces the front. Renders leave it out.
"""

import numpy as np
from bpy.types import Object
from mathutils import Matrix, Vector

from ...engine.base.arrays import Floats
from ..blender import datablocks as db
from ..blender.glyphs import join_glyphs
from ..blender.node_builder import AGE, add_modifier, modifier_of
from ..photos import reference_images as images
from ..photos.reference_images import VIEW_ROTATIONS, photos_of
from ..plant.placement import applied_matrix, bounds, life_extents
from ..plant.state import STAGE, baked_mesh, last_day_of, parts_of
from .bake import copy_bake
from .editing import check_editable

_MAX_STAGES, _MAX_IN_ONE_LINE = 10, 4
_GAP, _FONT = 0.04, 0.09  # as shares of a stage's width


def has_stages(obj: Object) -> bool:
    """Whether a plant has its row of stages."""
    return bool(parts_of(obj, STAGE))


def hide_stages(obj: Object) -> None:
    """Remove a plant's row of stages."""
    db.remove([each for stage in parts_of(obj, STAGE) for each in (stage, *parts_of(stage))])


def _days(obj: Object, view: str) -> list[float]:
    """Those of the photographs, or without any, days spread over the run."""
    days = [photo["day"] for photo in photos_of(obj, view)]
    if not days:
        days = np.linspace(0, last_day_of(obj), _MAX_STAGES + 1)[1:].round().tolist()
    return sorted({days[round(at)] for at in np.linspace(0, len(days) - 1, _MAX_STAGES)})


def _box(obj: Object, view: str, rotation: Matrix) -> Floats:
    """The low and high corners of a stage, from its plant's base: (2, 3)."""
    points = np.vstack([life_extents([obj])[0], *map(images.corners_of, photos_of(obj, view))])
    return bounds(points @ np.array(rotation).T)


def _add_caption(stage: Object, day: float, place: Vector, size: float, view: str) -> None:
    text = f"Day {day:g}"
    line = join_glyphs(text)
    mesh = db.new_mesh(text, line.vertices * size, line.triangles)
    db.set_colour(mesh, np.zeros_like(line.vertices))
    caption = db.new_object(stage.users_scene[0], text, db.assign_materials(mesh), STAGE)
    caption.parent = stage
    caption.location, caption.rotation_euler = place, VIEW_ROTATIONS[view]
    caption.hide_select = caption.hide_render = True


def show_stages(obj: Object, view: str = "front") -> Floats:
    """Make or replace the row for a view. Return its corners in the plant's own space: (2, 3)."""
    check_editable(obj)
    scene, modifier, days = obj.users_scene[0], modifier_of(obj), _days(obj, view)
    assert modifier
    assert modifier.node_group
    rotation = VIEW_ROTATIONS["front"].to_matrix() @ VIEW_ROTATIONS[view].to_matrix().inverted()
    low, high = _box(obj, view, rotation)
    width, _, height = high - low
    pitch = np.array([width * (1 + _GAP), 0, -height - width * (_GAP + 2 * _FONT)])
    start = np.array([0, 0, _box(obj, "front", Matrix.Identity(3))[0, 2] - high[2] - height / 2])
    hide_stages(obj)
    across = len(days) if len(days) <= _MAX_IN_ONE_LINE else (len(days) + 1) // 2
    places = [start + pitch * [n % across, 0, n // across] for n in range(len(days))]
    for day, place in zip(days, places, strict=True):
        stage = db.new_object(scene, f"{obj.name} on day {day:g}", baked_mesh(obj), STAGE)
        add_modifier(stage, modifier.node_group, {AGE: float(day)})
        copy_bake(stage, obj)
        stage.parent, stage.location = obj, applied_matrix(obj) @ Vector(place)
        stage.rotation_euler = rotation.to_euler()
        stage.hide_select = stage.hide_render = True
        under = Vector(((low[0] + high[0]) / 2, 0, low[2] - 1.2 * _FONT * width))
        _add_caption(stage, day, rotation.inverted() @ under, _FONT * width, view)
        if photo := images.photo_on(obj, view, day):
            copy = images.image_empty(scene, f"{photo.name} stage", photo.data, STAGE)
            images.copy_placement(copy, photo)
            copy.parent = stage
    margin = np.array([0, 0, 2 * _FONT * width])
    return np.stack([np.min(places, axis=0) + low - margin, np.max(places, axis=0) + high])
