"""The keyframed Age, and the way from days to frames and back."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from bpy.types import Object, Scene

from ...engine.animation.frame_rate import MAX_FRAMES, check_frames_per_day, frames_per_day_for
from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...engine.plant.pose import checked_days
from ..blender import compat
from ..blender.datablocks import mark
from ..blender.node_builder import AGE, modifier_of
from .state import last_day_of, plant_of, plants_in

EPSILON = 1e-3  # of a day or a frame; in single precision, day 6 may come out just short of 6
_BISECTIONS = 50


def frames_per_day_in(scene: Scene, preset: Preset, frames_per_day: float | None) -> float:
    """The frames per day that are asked for, or else those of the scene's plants."""
    if frames_per_day is None and plants_in(scene):
        frames_per_day = frames_per_day_of(clock_of(scene))
    return frames_per_day_for(preset, frames_per_day)


def frames_per_day_of(obj: Object) -> float | None:
    """A plant's frames per day, over its whole run. One that stands still has none."""
    first, last = curve.range() if modifier_of(obj) and (curve := age_curve(obj)) else (0, 0)
    return round((last - first) / last_day_of(obj), 6) or None


def age_path(obj: Object) -> str:
    """The path to an object's Age."""
    modifier = modifier_of(obj)
    if modifier is None:
        raise LGrowError(f"{obj.name} has lost its LGrow modifier. Remove it, and grow it again.")
    return compat.input_path(modifier, AGE)


def age_curve(obj: Object) -> Any:
    """The F-curve of a plant's Age, or None if it has no keyframes."""
    path = age_path(obj)
    return next((curve for curve in compat.fcurves(obj) if curve.data_path == path), None)


def key_age(obj: Object, last_day: int, frames_per_day: float) -> None:
    """Make Age run evenly, from day 0 on frame 0. Earlier keyframes of Age are replaced."""
    obj.keyframe_insert(age_path(obj), frame=0, group="LGrow")
    assert obj.animation_data
    assert obj.animation_data.action
    mark(obj.animation_data.action)
    curve = age_curve(obj)
    curve.keyframe_points.clear()
    for frame, day in ((0, 0), (last_day * frames_per_day, last_day)):
        curve.keyframe_points.insert(frame, day).interpolation = "LINEAR"


def drive_by_age(
    follower: Object,
    path: str,
    plant: Object,
    points: Sequence[tuple[float, float]] = (),
    interpolation: str = "LINEAR",
) -> None:
    """Tie a property to a plant's Age, or to (age, value) points, by a driver with no script."""
    follower.driver_remove(path)
    curve: Any = follower.driver_add(path)
    curve.driver.type = "AVERAGE"
    target = curve.driver.variables.new().targets[0]
    target.id, target.data_path = plant, age_path(plant)
    if points:
        for modifier in list(curve.modifiers):
            curve.modifiers.remove(modifier)
        curve.keyframe_points.clear()
        for age, value in points:
            curve.keyframe_points.insert(age, value).interpolation = interpolation


def follow_age(follower: Object, plant: Object, delay: float = 0.0) -> None:
    """Tie an object's Age to a plant's, `delay` days behind."""
    points = [(delay, 0), (MAX_FRAMES + delay, MAX_FRAMES)] if delay else []
    drive_by_age(follower, age_path(follower), plant, points)


def freeze_at(obj: Object, day: float) -> None:
    """Stop a plant at one day for good."""
    checked_days(last_day_of(obj), day)
    obj.animation_data_clear()
    compat.set_input(modifier_of(obj), AGE, float(day))
    obj.update_tag()


def clock_of(scene: Scene) -> Object:
    """The plant whose Age is the scene's day: the first of those that run longest."""
    plants = plants_in(scene)
    if not plants:
        raise LGrowError(f"scene {scene.name} has no plant. Grow one first.")
    return max(plants, key=last_day_of)


def fit_frame_range(scene: Scene) -> None:
    """Make the scene's frames cover every plant's growth."""
    curves = filter(None, (age_curve(obj) for obj in plants_in(scene) if modifier_of(obj)))
    scene.frame_start = 0
    scene.frame_end = max((math.ceil(curve.range()[1] - EPSILON) for curve in curves), default=0)


def set_frames_per_day(scene: Scene, frames_per_day: float) -> None:
    """Retime all the scene's plants."""
    plants = plants_in(scene)
    for obj in plants:
        check_frames_per_day(last_day_of(obj), frames_per_day)
        age_path(obj)
    if plants:
        day = current_day(scene)
        for obj in plants:
            key_age(obj, last_day_of(obj), frames_per_day)
        fit_frame_range(scene)
        scene.frame_set(round(day * frames_per_day))


def current_day(scene: Scene) -> float:
    """The day that the scene shows."""
    return age_of(clock_of(scene), scene)


def age_of(obj: Object, scene: Scene) -> float:
    """The day that a plant shows."""
    return age_at(obj, scene.frame_current_final)


def age_at(obj: Object, frame: float) -> float:
    """The day that it shows on any frame."""
    curve = age_curve(obj)
    age = curve.evaluate(frame) if curve else obj.path_resolve(age_path(obj))
    return min(max(float(age), 0.0), last_day_of(obj))


def ages_on(obj: Object, scene: Scene, frames: Floats) -> Floats:
    """A plant's Age as it is keyed on some frames, which may lie outside its run."""
    curve = age_curve(obj)
    return np.array([curve.evaluate(frame) if curve else age_of(obj, scene) for frame in frames])


def frames_of(scene: Scene) -> Floats:
    """The scene's range of frames, unless the user has made it longer than a film may be."""
    if scene.frame_end - scene.frame_start > MAX_FRAMES:
        advice = "Shorten its frame range."
        raise LGrowError(f"scene {scene.name} has over {MAX_FRAMES:,} frames. {advice}")
    return np.arange(scene.frame_start, scene.frame_end + 1.0)


def frame_of(scene: Scene, day: float) -> float:
    """The frame, whole or not, on which a day shows, however Age has been retimed."""
    clock = clock_of(scene)
    checked_days(last_day_of(clock), day)
    curve = age_curve(clock)
    low, high = curve.range() if curve else (scene.frame_current_final,) * 2
    age = curve.evaluate if curve else lambda _: current_day(scene)
    sign = 1 if age(high) >= age(low) else -1
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if sign * (age(middle) - day) < 0 else (low, middle)
    if abs(age(high) - day) > 0.01:
        raise LGrowError(f"the Age of {clock.name} never reaches day {day:g}. Check its keyframes.")
    return float(round(high) if abs(high - round(high)) < EPSILON else high)


def best_frame(scene: Scene, obj: Object) -> int:
    """On day 0 there is nothing to see, and a tree ends its run bare, so it is shown in fruit."""
    plant = plant_of(obj)
    deaths = plant.organs.death[plant.organs.role == "fruit"]
    harvests = deaths[deaths <= plant.last_day]
    if plant.source.perennial and len(harvests):
        return int(age_curve(obj).range()[1] * (harvests.max() - 1) / plant.last_day)
    return scene.frame_end


def go_to_frame(scene: Scene, frame: float) -> None:
    """Move the timeline to a frame, whole or not."""
    scene.frame_set(math.floor(frame), subframe=frame % 1)


@check_types
def go_to_day(scene: Scene, day: float) -> None:
    """Move the timeline to a day."""
    go_to_frame(scene, frame_of(scene, day))
