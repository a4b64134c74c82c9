"""The row of stages: a plant on several days at once, each over its photograph.

It hangs below the plant and faces the front. Renders leave it out.
"""

import numpy as np
from bpy.types import Object
from mathutils import Matrix, Vector

from ...engine.base.arrays import Floats
from ..blender import datablocks as db
from ..blender.glyphs import line_of
from ..blender.node_builder import AGE, add_modifier, modifier_of
from ..photos.reference_images import (
    FACING,
    copy_placing,
    corners_of,
    image_empty,
    photo_on,
    photos_of,
)
from ..plant.placement import life_extents
from ..plant.state import STAGE, baked_mesh, last_day_of, parts_of
from .bake import show_as
from .editing import check_editable

MOST_STAGES, _MOST_IN_ONE_LINE = 10, 4
_GAP, _TYPE = 0.04, 0.09  # as shares of a stage's width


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
        days = np.linspace(0, last_day_of(obj), MOST_STAGES + 1)[1:].round().tolist()
    return sorted({days[round(at)] for at in np.linspace(0, len(days) - 1, MOST_STAGES)})


def _box(obj: Object, view: str, turn: Matrix) -> Floats:
    """The low and high corners of a stage, from its plant's base: (2, 3)."""
    points = list(life_extents([obj])[0])
    for photo in photos_of(obj, view):
        points += list(corners_of(photo))
    turned = np.array(points) @ np.array(turn).T
    return np.stack([turned.min(axis=0), turned.max(axis=0)])


def _caption(stage: Object, day: float, place: Vector, size: float, view: str) -> None:
    line = line_of(text := f"Day {day:g}")
    mesh = db.new_mesh(text, line.vertices * size, line.triangles)
    db.set_colour(mesh, np.zeros_like(line.vertices))
    caption = db.new_object(stage.users_scene[0], text, db.dress(mesh), STAGE)
    caption.parent = stage
    caption.location, caption.rotation_euler = place, FACING[view]
    caption.hide_select = caption.hide_render = True


def show_stages(obj: Object, view: str = "front") -> Floats:
    """Make or replace the row for a view. Return its corners in the plant's own space: (2, 3)."""
    check_editable(obj)
    scene, modifier, days = obj.users_scene[0], modifier_of(obj), _days(obj, view)
    assert modifier
    assert modifier.node_group
    turn = FACING["front"].to_matrix() @ FACING[view].to_matrix().inverted()
    low, high = _box(obj, view, turn)
    width, _, height = high - low
    pitch = np.array([width * (1 + _GAP), 0, -height - width * (_GAP + 2 * _TYPE)])
    start = np.array([0, 0, _box(obj, "front", Matrix.Identity(3))[0, 2] - high[2] - height / 2])
    hide_stages(obj)
    across = len(days) if len(days) <= _MOST_IN_ONE_LINE else (len(days) + 1) // 2
    places = [start + pitch * [n % across, 0, n // across] for n in range(len(days))]
    for day, place in zip(days, places, strict=True):
        stage = db.new_object(scene, f"{obj.name} on day {day:g}", baked_mesh(obj), STAGE)
        add_modifier(stage, modifier.node_group, {AGE: float(day)})
        show_as(stage, obj)
        stage.parent, stage.location, stage.rotation_euler = obj, Vector(place), turn.to_euler()
        stage.hide_select = stage.hide_render = True
        under = Vector(((low[0] + high[0]) / 2, 0, low[2] - 1.2 * _TYPE * width))
        _caption(stage, day, turn.inverted() @ under, _TYPE * width, view)
        if photo := photo_on(obj, view, day):
            copy = image_empty(scene, f"{photo.name} stage", photo.data, STAGE)
            copy_placing(copy, photo)
            copy.parent = stage
    margin = np.array([0, 0, 2 * _TYPE * width])
    return np.stack([np.min(places, axis=0) + low - margin, np.max(places, axis=0) + high])
