"""Set a scene up for its side and overhead pictures."""

from collections.abc import Iterable, Sequence

import bpy
import numpy as np
from bpy.types import Object, Scene

from ...engine.base.argument_types import check_types
from ...engine.base.errors import LGrowError
from ...engine.display.labels import Label, plant_labels
from ...engine.plant.pose import checked_days
from ...workflows.render_request import check_view
from ..appearance.ground import build_ground, check_ground, ground_points, lay_ground
from ..appearance.ground_meshes import pot_radius
from ..appearance.highlighting import NODULE_SCALE, Highlight, apply_highlight, highlight_for
from ..appearance.lighting import remove_lights
from ..appearance.looks import (
    apply_look,
    check_engine,
    check_look,
    default_ground,
    keep_look,
    set_plant_shaders,
    tint_ground,
)
from ..blender import datablocks as db
from ..plant.figure_links import figure_of
from ..plant.placement import box_corners, extent, move_to, origins_of, row_origins
from ..plant.state import (
    GROUND,
    LABELS,
    LEGEND,
    has_roots,
    is_guest,
    is_plot,
    last_day_of,
    plant_of,
    plants_in,
)
from ..plant.timeline import clock_of, fit_frame_range
from .annotation import check_label_count, plant_overlays
from .backup import backing_up, has_backup, restore_backup
from .cameras import CAMERAS, FILM_AREA, STILL_AREA, aim_cameras, camera_of, frame_points, has_views
from .framing import sample_plant, sample_times
from .legend import key_height, legend_overlay
from .ownership import is_users_scene
from .view_settings import ViewSettings, clear_view_settings, store_view_settings, view_settings_of

MAX_PLANTS = 12
_SIZE = "lgrow_size"  # the last resolution that LGrow chose


def check_plant_count(count: int) -> None:
    """Refuse more plants than one picture can name and label."""
    if count > MAX_PLANTS:
        raise LGrowError(f"{count} plants are too many for one picture. Show at most {MAX_PLANTS}.")


def _labels(obj: Object, which: str, *, stages: bool) -> list[Label]:
    labels = plant_labels(plant_of(obj), which, stages=stages)
    return [] if is_plot(obj) else labels


@check_types
def set_up_views(
    scene: Scene,
    *,
    days: Sequence[float] | None = None,
    size: tuple[int, int] | None = None,
    labels: str = "apices",
    stages: bool = False,
    line_up: bool = True,
    look: str = "flat",
    ground: str | None = None,
    signal: str | None = None,
    nodule_scale: float = NODULE_SCALE,
    colour_by: str | None = None,
    hide: Iterable[str] = (),
) -> None:
    """Make the cameras, labels and look for the scene's plants, replacing any made before.

    The cameras frame the whole growth, or only `days` if stills are wanted. Without a `size` in
    pixels, the picture takes the shape of the plants. `labels` is "apices", "leaves", "all" or
    "none", and `stages` adds decimals. Unless `line_up` is off, the plants are moved into a row.
    `look` is "flat", "photo" or "schematic". `ground` is "plain", "soil", "pot" or "none", and by
    default suits the look.
    `signal` names a substance to show as colour, and nodules are drawn
    `nodule_scale` times their size. `colour_by` is "organ", "kind", "order" or "age", and `hide`
    lists kinds of organ. `remove_views` puts back all that this changes.
    """
    highlighted = (signal, nodule_scale, colour_by, sorted(set(hide)))
    settings = ViewSettings(size, labels, stages, look, ground, *highlighted)
    apply_views(scene, settings, days, line_up=line_up)
    # Renders do not evaluate this scene, and a script may read a camera's `matrix_world`.
    scene.view_layers[0].update()


def _size_to_keep(scene: Scene, settings: ViewSettings) -> tuple[int, int] | None:
    """The resolution that the user has typed in since the views were set up, or else their size."""
    now = (scene.render.resolution_x, scene.render.resolution_y)
    typed = now != tuple(scene.get(_SIZE, now)) and settings.size == view_settings_of(scene).size
    return now if typed else settings.size


def _use_metres(scene: Scene) -> None:
    """A figure is laid out in metres."""
    if (unit := scene.unit_settings.scale_length) != 1:
        scene.unit_settings.scale_length = 1
        for obj in plants_in(scene):
            obj.scale, obj.location = obj.scale * unit, obj.location * unit


def apply_views(
    scene: Scene,
    settings: ViewSettings,
    days: Sequence[float] | None = None,
    *,
    line_up: bool,
    refresh: bool = False,
) -> None:
    """Do as `set_up_views` does. A `refresh` leaves what the user has changed since."""
    clock, plants, look = clock_of(scene), plants_in(scene), settings.look
    check_plant_count(len(plants))
    check_look(look)
    check_engine(scene, look)
    ground = settings.ground or default_ground(look)
    check_ground(ground)
    asked = (settings.signal, settings.nodule_scale, settings.colour_by, settings.hide)
    highlight = highlight_for(plants, *asked, look=look)
    last_day = last_day_of(clock)
    stills = checked_days(last_day, days) if days is not None and len(days) else None
    times = sample_times(last_day, stills)
    codes = [_labels(obj, settings.labels, stages=settings.stages) for obj in plants]
    check_label_count(sum(map(len, codes)))
    framed = [sample_plant(obj, scene, own, times) for obj, own in zip(plants, codes, strict=True)]

    outlines = [each.outline for each in framed]
    extents = np.array([extent(outline) for outline in outlines])
    if ground == "pot":
        for obj, points, box in zip(plants, outlines, extents, strict=True):
            radius = 0 if is_plot(obj) else pot_radius(points, rooted=has_roots(obj))
            box[:, 0] = np.maximum(np.abs(box[:, 0]), radius) * [-1, 1]
    origins = origins_of(plants) * scene.unit_settings.scale_length
    origins = row_origins(extents) if line_up else origins
    parts = tint_ground(look, build_ground(ground, plants, origins, extents, outlines))
    shown = [each.reshape(-1, 3) + origin for each, origin in zip(outlines, origins, strict=True)]
    points = np.concatenate([*shown, box_corners(ground_points(parts)) if parts else origins])
    area = FILM_AREA if times.moving else STILL_AREA
    level = any(map(has_roots, plants))
    size = _size_to_keep(scene, settings) if refresh else settings.size
    framing = frame_points(points, size, area, level=level, keys=key_height(highlight))
    overlays = plant_overlays(framed, origins, framing, times)
    legend = legend_overlay(plants, origins[plants.index(clock)], framing, times, highlight)

    # Nothing has changed so far, and nothing below depends on the user's input.
    with backing_up(scene):
        if is_users_scene(scene):
            fit_frame_range(scene)
        _use_metres(scene)
        db.remove([*db.with_role(scene, LABELS), *db.with_role(scene, LEGEND)])
        for each, overlay, origin in zip(framed, overlays, origins, strict=True):
            move_to(each.obj, origin)
            name, frames = f"{each.obj.name} labels", [label.frame for label in each.labels]
            overlay.build(scene, name, LABELS, each.obj, last_day, each.paths, frames)
        legend.build(scene, "Day and scale", LEGEND, clock, last_day, np.empty((0, 2, 3)))
        lay_ground(scene, parts)
        apply_highlight(plants, highlight)
        aim_cameras(scene, framing)
        if size == settings.size:
            scene[_SIZE] = framing.size
        (keep_look if refresh and look == view_settings_of(scene).look else apply_look)(scene, look)
        store_view_settings(scene, settings)
        if not refresh:
            scene.render.resolution_percentage = 100
            scene.render.pixel_aspect_x = scene.render.pixel_aspect_y = 1
        if scene.camera is None or not (refresh or db.role_of(scene.camera)):
            look_through(scene, "side")


@check_types
def remove_views(scene: Scene) -> None:
    """Undo `set_up_views`: take away what it made, and put back all that it changed."""
    older = scene.world and db.role_of(scene.world) and not has_backup(scene)
    restore_backup(scene)
    remove_lights(scene)
    if older:  # the first release kept no record of the scene's own world
        scene.world = next((world for world in bpy.data.worlds if not db.role_of(world)), None)
    roles = (LABELS, LEGEND, GROUND, *CAMERAS.values())
    db.remove([obj for role in roles for obj in db.with_role(scene, role)])
    clear_view_settings(scene)
    scene.pop(_SIZE, None)
    plants = plants_in(scene)
    apply_highlight(plants, Highlight())
    for obj in plants:
        set_plant_shaders(obj, "photo" if is_guest(obj) else "flat")
    if plants and not any(map(is_guest, plants)):
        lay_ground(scene)


def dressed_scene(scene: Scene) -> Scene:
    """The scene itself, or if its figure is in a scene of its own, that one."""
    return scene if has_views(scene) else figure_of(scene) or scene


def check_views(scene: Scene) -> None:
    """Refuse a scene that is not ready to be rendered."""
    clock_of(scene)
    if not has_views(scene):
        raise LGrowError(f"scene {scene.name} has no LGrow cameras. Set up the views first.")


@check_types
def look_through(scene: Scene, view: str) -> None:
    """Make the "side" or the "top" camera the scene's. The labels turn to face it."""
    check_view(view)
    scene = dressed_scene(scene)
    camera = camera_of(scene, view)
    if camera is None:
        raise LGrowError(f"scene {scene.name} has no {view} camera. Set up the views first.")
    scene.camera = camera
