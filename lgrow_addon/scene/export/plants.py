"""Export a scene's plants as they stand in it, and as their Ages are keyed."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np
from bpy.types import Object, Scene

from ...engine.animation.export_scene import (
    ExportedPlant,
    ExportScene,
    exported_plant_steps,
    transform_plants,
)
from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Steps, finish
from ...engine.plant.pose import checked_days
from ...formats import exports
from ..appearance.highlighting import check_hidden_in
from ..plant.placement import world_matrix
from ..plant.state import last_day_of, layout_of, plant_of, plants_in, preset_of, seed_of
from ..plant.timeline import EPSILON, ages_on, clock_of, current_day, frame_of, frames_of
from ..plant.wind import wind_of
from . import fbx, usd_alembic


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


def _still_frame(scene: Scene, day: float | None) -> float:
    """The frame whose wind a still has: the one shown, unless only another has that day."""
    day = last_day_of(clock_of(scene)) if day is None else day
    with suppress(LGrowError):  # the Age never gets there
        if abs(current_day(scene) - day) > EPSILON:
            return frame_of(scene, day)
    return scene.frame_current_final


def exported_steps(
    scene: Scene,
    obj: Object,
    frames: Floats,
    ages: Floats,
    hide: Collection[str],
    nodule_scale: float = 1,
) -> Steps[list[ExportedPlant]]:
    """A plant or a plot's individuals on some frames, in the object's own axes."""
    recipe = preset_of(obj), seed_of(obj), plant_of(obj), layout_of(obj)
    return exported_plant_steps(*recipe, ages, hide, nodule_scale, wind_of(obj, scene, frames))


def _place(scene: Scene, obj: Object) -> Floats:
    """A plant's transform, from its own metres to the scene's."""
    return np.diag([*[scene.unit_settings.scale_length] * 3, 1]) @ world_matrix(obj)


def write_steps(export_scene: ExportScene, path: Path) -> Steps[None]:
    """Write a file in any format. Closed early, it leaves all as it was."""
    if not (kind := exports.check_format(path)).needs_blender:
        return exports.write_steps(export_scene, path)
    return (usd_alembic if kind.cached else fbx).write_steps(export_scene, path)


def export_steps(
    scene: Scene,
    path: Path,
    day: float | None,
    hide: Collection[str] = (),
    nodule_scale: float = 1,
    plants: list[Object] | None = None,
    *,
    skinned: bool = False,
) -> Steps[None]:
    """Do as `export_plants` does, a little at a time. Closed early, it writes nothing."""
    kind = exports.check_format(path)
    exports.check_skinned(path, skinned=skinned)
    if kind.cached:
        usd_alembic.check_available(path)
    clock_of(scene)
    check_hidden_in(plants_in(scene), hide)
    moving = kind.animated and day is None
    frames = frames_of(scene) if moving else np.array([_still_frame(scene, day)])
    exported = []
    for obj in plants or plants_in(scene):
        ages = _ages(scene, obj, day, still=not kind.animated)
        own = yield from exported_steps(scene, obj, frames, ages, hide, nodule_scale)
        if kind.player:
            exported += [replace(each, wind=None) for each in own]
        else:
            exported += transform_plants(own, _place(scene, obj))
    first = scene.frame_start if day is None else 0
    rate = scene.render.fps / scene.render.fps_base
    export = ExportScene(exported, day, first, rate, hide, nodule_scale, skinned)
    yield from write_steps(export, path)


@check_types
def export_plants(
    scene: Scene,
    path: str | PathLike[str],
    *,
    day: float | None = None,
    hide: Collection[str] = (),
    nodule_scale: float = 1,
    skinned: bool = False,
    progress: Callable[[str, int, int], object] | None = None,
) -> None:
    """Write a scene's plants in the format that the path's ending names.

    Without `day`, that is the scene's range of frames, or the last day if the format cannot move.
    A .glb file grows by bones if it is `skinned`, or if a plant is in wind.
    """
    path = Path(path).expanduser()
    finish(export_steps(scene, path, day, hide, nodule_scale, skinned=skinned), progress)
