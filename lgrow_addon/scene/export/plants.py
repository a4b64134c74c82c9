"""Export a scene's plants as they stand in it, and as their Ages are keyed."""

from collections.abc import Callable, Collection
from os import PathLike
from pathlib import Path

import numpy as np
from bpy.types import Object, Scene

from ...engine.animation.export_scene import ExportScene, exported_plant_steps, transform_plants
from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Floats
from ...engine.base.progress import Steps, finish
from ...engine.plant.pose import checked_days
from ...formats import exports
from ..appearance.highlighting import check_hidden_in
from ..plant.placement import world_matrix
from ..plant.state import last_day_of, layout_of, plant_of, plants_in, preset_of, seed_of
from ..plant.timeline import ages_on, clock_of, frame_of, frames_of
from . import usd_alembic


def _ages(scene: Scene, obj: Object, day: float | None, *, still: bool) -> Floats:
    clock = clock_of(scene)
    if day is None and still:
        return np.array([last_day_of(obj)], float)
    if day is None:
        return ages_on(obj, scene, frames_of(scene))
    days = checked_days(last_day_of(clock), day)
    if obj == clock:
        return days
    # A plant that has been retimed is as far ahead or behind as the scene shows it on that day.
    frame = np.array([frame_of(scene, day)])
    return days + np.round(ages_on(obj, scene, frame) - ages_on(clock, scene, frame), 3)


def export_steps(
    scene: Scene,
    path: Path,
    day: float | None,
    hide: Collection[str] = (),
    nodule_scale: float = 1,
    plants: list[Object] | None = None,
) -> Steps[None]:
    """Do as `export_plants` does, a little at a time. Closed early, it writes nothing."""
    kind = exports.check_format(path)
    if kind.cached:
        usd_alembic.check_available(path)
    clock_of(scene)
    check_hidden_in(plants_in(scene), hide)
    exported = []
    for obj in plants or plants_in(scene):
        ages = _ages(scene, obj, day, still=not kind.animated)
        recipe = preset_of(obj), seed_of(obj), plant_of(obj), layout_of(obj)
        own = yield from exported_plant_steps(*recipe, ages, hide, nodule_scale)
        exported += transform_plants(own, world_matrix(obj))
    first = scene.frame_start if day is None else 0
    export = ExportScene(
        exported, day, first, scene.render.fps / scene.render.fps_base, hide, nodule_scale
    )
    yield from (usd_alembic.write_steps if kind.cached else exports.write_steps)(export, path)


@check_types
def export_plants(
    scene: Scene,
    path: str | PathLike[str],
    *,
    day: float | None = None,
    hide: Collection[str] = (),
    nodule_scale: float = 1,
    progress: Callable[[str, int, int], object] | None = None,
) -> None:
    """Write a scene's plants in the format that the path's ending names.

    Without `day`, that is the scene's range of frames, or the last day if the format cannot move.
    """
    finish(export_steps(scene, Path(path).expanduser(), day, hide, nodule_scale), progress)
