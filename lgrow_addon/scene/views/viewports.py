"""Make a plant visible in the 3D viewports, which are set for things a hundred times its size."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from bpy.types import Scene, Screen
from mathutils import Euler

from ...engine.base.arrays import Floats
from ..appearance.looks import set_flat_shading
from ..plant.placement import bounds, box_corners, life_extents, origins_of
from ..plant.state import plants_in
from .backup import put_back, settings_in
from .ownership import is_users_scene

_TOOLS, _HEADERS = 60, 60  # pixels that cover a viewport's left and top
_SAVED = "lgrow_viewports"  # on a screen, which undo leaves alone
_VIEWPORT_PARTS = ("shading", "overlay", "region_3d")
_VIEW = (
    "view_perspective",
    "view_location",
    "view_rotation",
    "view_distance",
    "view_camera_zoom",
    "view_camera_offset",
)
_SENSOR_MM = 72  # a viewport's


def _viewports(screen: Screen | None) -> Iterator[Any]:
    for area in screen.areas if screen else ():
        if area.type == "VIEW_3D":
            yield area


def _set_flat_look(space: Any) -> None:
    """Thin stalks are lost against a dark grid, or under a selection's outline."""
    shading, overlay = space.shading, space.overlay
    set_flat_shading(shading)
    shading.background_type, shading.background_color = "VIEWPORT", (1.0, 1.0, 1.0)
    overlay.show_floor = overlay.show_ortho_grid = overlay.show_axis_x = overlay.show_axis_y = False
    overlay.show_relationship_lines = overlay.show_extras = overlay.show_cursor = False
    overlay.show_outline_selected = False


def sidebar_of(area: Any) -> Any:
    """The region that holds a viewport's sidebar."""
    return next(region for region in area.regions if region.type == "UI")


def _free_part(area: Any) -> tuple[Floats, Floats]:
    """The size of what the sidebar and the tools leave, and the viewport's middle from its own."""
    sidebar = sidebar_of(area).width
    size = np.array([area.width - sidebar - _TOOLS, area.height - _HEADERS]).clip(100)
    return size, np.array([sidebar - _TOOLS, _HEADERS]) / 2


def _frame(area: Any, rotation: Euler, corners: Floats, *, perspective: bool) -> None:
    """Fit the box of (n, 3) points of the world into the free part of a viewport."""
    space = area.spaces.active
    axes = np.array(rotation.to_matrix())
    low, high = bounds(box_corners(corners) @ axes)
    view = space.region_3d
    free, middle = _free_part(area)
    focal = max(area.width, area.height, 100) * space.lens / _SENSOR_MM  # pixels
    distance = 1.06 * ((high - low)[:2] / free).max() * focal
    if perspective:
        distance += (high - low)[2] / 3
    aside = distance / focal * np.append(middle, 0)
    view.view_perspective = "PERSP" if perspective else "ORTHO"
    view.view_rotation, view.view_distance = rotation.to_quaternion(), distance
    view.view_location = axes @ ((low + high) / 2 + aside)
    space.clip_start = min(space.clip_start, distance / 300)
    space.clip_end = max(space.clip_end, distance * 10)  # as in a scene of millimetres


def look_at(screen: Screen | None, scene: Scene, rotation: Euler, corners: Floats) -> None:
    """Look straight at (n, 3) points of the world, without perspective, with overlays showing."""
    for area in _viewports(screen):
        _frame(area, rotation, corners, perspective=False)
        space = area.spaces.active
        if is_users_scene(scene):
            continue
        _set_flat_look(space)
        # Photographs count as extras, and so do the cameras' outlines, which would cross them.
        space.overlay.show_overlays = space.overlay.show_extras = True
        space.show_object_viewport_camera = False


def show_cursor(screen: Screen | None) -> None:
    """Show the 3D cursor, which the flat look hides."""
    for area in _viewports(screen):
        area.spaces.active.overlay.show_cursor = True


def show_plants(screen: Screen | None, scene: Scene) -> None:
    """Bring all the scene's plants into view, in their colours."""
    plants = plants_in(scene)
    corners = (life_extents(plants) + origins_of(plants)[:, None]).reshape(-1, 3)
    for area in _viewports(screen):
        if not is_users_scene(scene):
            _set_flat_look(area.spaces.active)
        _frame(area, Euler((math.radians(68), 0, 0)), corners, perspective=True)


def show_camera(screen: Screen | None, scene: Scene) -> None:
    """Look through the scene's camera, at the picture as it will be rendered."""
    for area in _viewports(screen):
        _set_flat_look(area.spaces.active)
        area.spaces.active.region_3d.view_perspective = "CAMERA"
    fit_picture(screen, scene)


def fit_picture(screen: Screen | None, scene: Scene) -> None:
    """Have the camera's picture fill the viewports, whenever they look through it."""
    shape = scene.render.resolution_x / scene.render.resolution_y
    for area in _viewports(screen):
        view = area.spaces.active.region_3d
        free, middle = _free_part(area)
        whole = np.array([area.width, area.height]).clip(100)
        share = 0.94 * min(free[0], shape * free[1]) / whole[0]  # of the viewport's width
        view.view_camera_offset = middle / whole / (2 * share)
        view.view_camera_zoom = max(100 * math.sqrt(share) - 50 * math.sqrt(2), -30)


def save_viewports(screen: Screen | None) -> bool:
    """Keep the viewports' settings as the user has them. Return False if they are kept already."""
    if screen and not screen.get(_SAVED):
        saved = []
        for space in (area.spaces.active for area in _viewports(screen)):
            own = {
                f"{part}.{name}": value
                for part in _VIEWPORT_PARTS
                for name, value in settings_in(
                    getattr(space, part), _VIEW if part == "region_3d" else None
                ).items()
            }
            saved.append(own | settings_in(space, ("clip_start", "show_object_viewport_camera")))
        screen[_SAVED] = json.dumps(saved)
        return True
    return False


def restore_viewports(screen: Screen | None) -> None:
    """Put them back, if they were kept."""
    if screen and screen.get(_SAVED):
        for area, saved in zip(_viewports(screen), json.loads(screen.pop(_SAVED)), strict=False):
            put_back(area.spaces.active, saved)
