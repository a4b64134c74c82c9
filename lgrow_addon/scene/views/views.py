"""Set a scene up for its side and overhead pictures."""

from collections.abc import Iterable, Sequence

import numpy as np
from bpy.types import Object, Scene
from mathutils import Vector

from ...engine.base.argument_types import check_types
from ...engine.base.errors import LGrowError
from ...engine.display.labels import Label, plant_labels
from ...engine.plant.pose import checked_days
from ...workflows.render_request import VIEWS, check_view
from ..appearance.ground import build_ground, check_ground, ground_points, lay_ground
from ..appearance.ground_meshes import pot_radius
from ..appearance.highlighting import NODULE_SCALE, apply_highlight, highlight_for
from ..appearance.looks import apply_look, check_engine, check_look, default_ground, tint_ground
from ..blender import datablocks as db
from ..plant.placement import box_corners, extent, origins_of, row_origins, world_matrix
from ..plant.state import LABELS, LEGEND, has_roots, is_plot, last_day_of, plant_of, plants_in
from ..plant.timeline import clock_of
from .annotation import check_label_count, plant_overlays
from .cameras import FILM_AREA, STILL_AREA, aim_cameras, camera_of, frame_points
from .framing import sample_plant, sample_times
from .legend import key_height, legend_overlay
from .view_settings import ViewSettings, store_view_settings

MAX_PLANTS = 12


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
    `look` is "flat", "photo" or "schematic". `ground` is "plain", "soil" or "pot", and by default
    suits the look. `signal` names a substance to show as colour, and nodules are drawn
    `nodule_scale` times their size. `colour_by` is "organ", "kind", "order" or "age", and `hide`
    lists kinds of organ.
    """
    clock, plants = clock_of(scene), plants_in(scene)
    check_plant_count(len(plants))
    check_look(look)
    check_engine(scene, look)
    asked_ground, ground = ground, ground or default_ground(look)
    check_ground(ground)
    highlight = highlight_for(plants, signal, nodule_scale, colour_by, hide, look=look)
    last_day = last_day_of(clock)
    stills = checked_days(last_day, days) if days is not None and len(days) else None
    times = sample_times(last_day, stills)
    codes = [_labels(obj, labels, stages=stages) for obj in plants]
    check_label_count(sum(map(len, codes)))
    framed = [sample_plant(obj, own, times) for obj, own in zip(plants, codes, strict=True)]

    outlines = [each.outline for each in framed]
    extents = np.array([extent(outline) for outline in outlines])
    if ground == "pot":
        for obj, points, box in zip(plants, outlines, extents, strict=True):
            radius = 0 if is_plot(obj) else pot_radius(points, rooted=has_roots(obj))
            box[:, 0] = np.maximum(np.abs(box[:, 0]), radius) * [-1, 1]
    origins = row_origins(extents) if line_up else origins_of(plants)
    parts = tint_ground(look, build_ground(ground, plants, origins, extents, outlines))
    shown = [each.reshape(-1, 3) + origin for each, origin in zip(outlines, origins, strict=True)]
    points = np.concatenate([*shown, box_corners(ground_points(parts))])
    area = FILM_AREA if times.moving else STILL_AREA
    level = any(map(has_roots, plants))
    framing = frame_points(points, size, area, level=level, keys=key_height(highlight))
    overlays = plant_overlays(framed, origins, framing, times)
    legend = legend_overlay(plants, origins[plants.index(clock)], framing, times, highlight)

    # Nothing has changed so far, and nothing below depends on the user's input.
    db.remove([*db.with_role(scene, LABELS), *db.with_role(scene, LEGEND)])
    for each, overlay, origin in zip(framed, overlays, origins, strict=True):
        each.obj.location += Vector(origin - world_matrix(each.obj)[:3, 3])
        overlay.build(scene, f"{each.obj.name} labels", LABELS, each.obj, last_day, each.paths)
    legend.build(scene, "Day and scale", LEGEND, clock, last_day, np.empty((0, 2, 3)))
    lay_ground(scene, parts)
    apply_highlight(plants, highlight)
    aim_cameras(scene, framing)
    apply_look(scene, look)
    highlighted = (signal, nodule_scale, colour_by, sorted(highlight.hide))
    store_view_settings(scene, ViewSettings(size, labels, stages, look, asked_ground, *highlighted))
    if scene.camera is None or not db.role_of(scene.camera):
        look_through(scene, "side")


def has_views(scene: Scene) -> bool:
    """Whether the views have been set up."""
    return all(camera_of(scene, view) for view in VIEWS)


def check_views(scene: Scene) -> None:
    """Refuse a scene that is not ready to be rendered."""
    clock_of(scene)
    if not has_views(scene):
        raise LGrowError(f"scene {scene.name} has no LGrow cameras. Set up the views first.")


@check_types
def look_through(scene: Scene, view: str) -> None:
    """Make the "side" or the "top" camera the scene's. The labels turn to face it."""
    check_view(view)
    camera = camera_of(scene, view)
    if camera is None:
        raise LGrowError(f"scene {scene.name} has no {view} camera. Set up the views first.")
    scene.camera = camera
