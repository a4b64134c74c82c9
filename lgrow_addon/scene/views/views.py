"""Set a scene up for its side and overhead pictures."""

from collections.abc import Iterable, Sequence

import numpy as np
from bpy.types import Object, Scene
from mathutils import Vector

from ...engine.base.errors import LGrowError
from ...engine.display.labels import Label, plant_labels
from ...engine.plant.pose import checked_days
from ...workflows.render_request import VIEWS, check_view
from ..appearance.ground import check_ground, corners_of, ground_pieces, lay_ground
from ..appearance.ground_meshes import pot_radius
from ..appearance.highlighting import NODULE_SCALE, emphasis_for, emphasise
from ..appearance.looks import apply_look, check_engine, check_look, ground_in
from ..blender import datablocks as db
from ..plant.placement import extent, origins_of, row, world_matrix
from ..plant.state import (
    LABELS,
    LEGEND,
    has_roots,
    is_plot,
    is_still,
    is_to_scale,
    is_tree,
    last_day_of,
    plant_of,
    plants_in,
)
from ..plant.timeline import clock_of
from .annotation import check_label_count, plant_overlays
from .cameras import FILM_AREA, STILL_AREA, aim_cameras, camera_of, frame
from .framing import moments, subject
from .legend import key_height, legend_overlay
from .view_settings import ViewSettings, keep_choices

MAX_PLANTS = 12


def check_plant_count(count: int) -> None:
    """Refuse more plants than one picture can name and label."""
    if count > MAX_PLANTS:
        raise LGrowError(f"{count} plants are too many for one picture. Show at most {MAX_PLANTS}.")


def _labels(obj: Object, which: str, *, stages: bool) -> list[Label]:
    labels = plant_labels(plant_of(obj), which, stages=stages)
    return [] if is_plot(obj) else labels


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
    asked_ground = ground
    check_ground(ground := ground or ("soil" if look == "photo" else "plain"))
    emphasis = emphasis_for(plants, signal, nodule_scale, colour_by, hide, look=look)
    last_day = last_day_of(clock)
    stills = checked_days(last_day, days) if days is not None and len(days) else None
    at = moments(last_day, stills)
    codes = [_labels(obj, labels, stages=stages) for obj in plants]
    check_label_count(sum(map(len, codes)))
    subjects = [subject(obj, own, at) for obj, own in zip(plants, codes, strict=True)]

    clouds = [each.cloud for each in subjects]
    extents = np.array([extent(cloud) for cloud in clouds])
    if ground == "pot":
        radii = np.array(
            [
                0 if is_plot(s.obj) else pot_radius(s.cloud, rooted=has_roots(s.obj))
                for s in subjects
            ]
        )
        extents[:, :, 0] = np.maximum(np.abs(extents[:, :, 0]), radii[:, None]) * [-1, 1]
    origins = row(extents) if line_up else origins_of(plants)
    pieces = ground_in(look, ground_pieces(ground, plants, origins, extents, clouds))
    points = [cloud.reshape(-1, 3) + origin for cloud, origin in zip(clouds, origins, strict=True)]
    points.append(corners_of(pieces))
    area, level = FILM_AREA if at.moving else STILL_AREA, any(map(has_roots, plants))
    framing = frame(np.concatenate(points), size, area, level=level, keys=key_height(emphasis))
    overlays = plant_overlays(subjects, origins, framing, at)
    legend = legend_overlay(
        *(origins[plants.index(clock)], framing, at, emphasis),
        dated=is_tree(clock),
        timeless=all(map(is_still, plants)),
        to_scale=any(map(is_to_scale, plants)),
    )

    # Nothing has changed so far, and nothing below depends on the user's input.
    db.remove([*db.with_role(scene, LABELS), *db.with_role(scene, LEGEND)])
    for each, overlay, origin in zip(subjects, overlays, origins, strict=True):
        each.obj.location += Vector(origin - world_matrix(each.obj)[:3, 3])
        overlay.build(scene, f"{each.obj.name} labels", LABELS, each.obj, last_day, each.paths)
    legend.build(scene, "Day and scale", LEGEND, clock, last_day, np.empty((0, 2, 3)))
    lay_ground(scene, pieces)
    emphasise(plants, emphasis)
    aim_cameras(scene, framing)
    apply_look(scene, look)
    shown = (signal, nodule_scale, colour_by, sorted(emphasis.hide))
    keep_choices(scene, ViewSettings(size, labels, stages, look, asked_ground, *shown))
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


def look_through(scene: Scene, view: str) -> None:
    """Make the "side" or the "top" camera the scene's. The labels turn to face it."""
    check_view(view)
    camera = camera_of(scene, view)
    if camera is None:
        raise LGrowError(f"scene {scene.name} has no {view} camera. Set up the views first.")
    scene.camera = camera
