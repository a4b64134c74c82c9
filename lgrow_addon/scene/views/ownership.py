"""Whose a scene is. LGrow dresses only an empty one, Blender's start-up scene, and its figures."""

from typing import Any

import numpy as np
from bpy.types import Mesh, Object, Scene

from ..appearance.lighting import is_startup_lamp
from ..blender import datablocks as db
from ..plant.placement import world_matrix
from ..plant.state import is_guest, plants_in
from .cameras import has_views

_STARTUP_CAMERA = (7.359, -6.926, 4.958)  # its location
_STARTUP_GREY = (0.0509, 0.0509, 0.0509)  # of the world
_STARTUP_TIMELINE = (1, 250, 24, 1.0)
_TIMELINE = "lgrow_timeline"  # marks a scene whose frame range and rate LGrow has set


def is_startup_cube(obj: Object) -> bool:
    """Whether an object is Blender's own cube, untouched."""
    if obj.name != "Cube" or not isinstance(obj.data, Mesh) or obj.modifiers:
        return False
    corners = np.array([vertex.co for vertex in obj.data.vertices[:9]])
    unit = corners.shape == (8, 3) and (np.abs(corners) == 1).all()
    return bool(unit and np.allclose(world_matrix(obj), np.eye(4)))


def _is_users(obj: Object) -> bool:
    if db.role_of(obj):
        return bool(obj.library or obj.override_library)
    camera = obj.type == "CAMERA" and np.allclose(obj.location[:], _STARTUP_CAMERA, atol=1e-3)
    return bool(obj.animation_data) or not (camera or is_startup_lamp(obj) or is_startup_cube(obj))


def _is_users_world(world: Any) -> bool:
    if not world or db.role_of(world):
        return False
    nodes = world.node_tree.nodes if world.node_tree else ()
    backgrounds = [node.inputs for node in nodes if node.type == "BACKGROUND"]
    return len(nodes) > 2 or not all(
        np.allclose(
            [*colour.default_value[:3], strength.default_value], [*_STARTUP_GREY, 1], atol=1e-3
        )
        for colour, strength, *_ in backgrounds
    )


def claim_timeline(scene: Scene) -> None:
    """Record that the frame range and rate are LGrow's, also once its plants are gone."""
    scene[_TIMELINE] = True


def is_users_scene(scene: Scene) -> bool:
    """Whether a scene has the user's things, and has not been handed to `set_up_views`."""
    if has_views(scene):
        return False
    if any(map(_is_users, scene.objects)) or _is_users_world(scene.world) or scene.timeline_markers:
        return True
    if plants := plants_in(scene):
        return any(map(is_guest, plants))
    timeline = (scene.frame_start, scene.frame_end, scene.render.fps, scene.render.fps_base)
    return timeline != _STARTUP_TIMELINE and not scene.get(_TIMELINE)


def hide_startup_cube(scene: Scene) -> None:
    """Hide Blender's untouched two-metre cube, which would swallow a plant."""
    if (cube := scene.objects.get("Cube")) and is_startup_cube(cube) and not cube.hide_render:
        cube.hide_render = cube.hide_viewport = True
