"""The keyframed Age, and the way from days to frames and back."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object, Scene

from ...engine.animation.frame_rate import MAX_FRAMES, frames_per_day_for
from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...engine.plant.pose import checked_days
from ..blender import compat
from ..blender.datablocks import mark
from ..blender.node_builder import AGE, modifier_of
from .sampling import curve_at, go_to_frame, is_indirect, sampler_of, strips_of
from .state import is_guest, last_day_of, plant_of, plants_in

EPSILON = 1e-3  # of a day or a frame; in single precision, day 6 may come out just short of 6
_SEARCHED, _BISECTIONS = 33, 40


class Timing(NamedTuple):
    """An even growth, in frames."""

    start: float
    duration: float
    hold: float = 0.0  # after the last day


def frames_per_day_in(scene: Scene, preset: Preset, frames_per_day: float | None) -> float:
    """The frames per day that are asked for, or else those of the scene's plants."""
    if frames_per_day is None and plants_in(scene):
        frames_per_day = frames_per_day_of(clock_of(scene))
    return frames_per_day_for(preset, frames_per_day)


def frames_per_day_of(obj: Object) -> float | None:
    """A plant's frames per day, over its whole run. One that stands still has none."""
    if not modifier_of(obj):
        return None
    first, last = keyed_range(obj) or (0, 0)
    duration = timing.duration if (timing := timing_of(obj)) else last - first
    return round(duration / last_day_of(obj), 6) or None


def age_path(obj: Object) -> str:
    """The path to an object's Age."""
    modifier = modifier_of(obj)
    if modifier is None:
        raise LGrowError(f"{obj.name} has lost its LGrow modifier. Remove it, and grow it again.")
    return compat.input_path(modifier, AGE)


def age_curve(obj: Object) -> Any:
    """The F-curve of a plant's Age, or None if it has no keyframes."""
    return curve_at(obj, age_path(obj))


def keyed_range(obj: Object) -> tuple[float, float] | None:
    """The frames between which Age is keyed, in its own action or in the NLA."""
    frames = [end for strip in strips_of(obj) for end in (strip.frame_start, strip.frame_end)]
    if curve := age_curve(obj):
        frames.extend(curve.range())
    return (min(frames), max(frames)) if frames else None


def timing_of(obj: Object) -> Timing | None:
    """A plant's timing, unless the user has animated its Age in any other way."""
    curve = age_curve(obj)
    if not curve or curve.modifiers or curve.mute or is_indirect(obj, curve.data_path):
        return None
    keys, last_day = curve.keyframe_points, last_day_of(obj)
    days = [key.co.y for key in keys]
    even = days in ([0, last_day], [0, last_day, last_day]) and curve.extrapolation == "CONSTANT"
    if not even or any(key.interpolation != "LINEAR" for key in keys):
        return None
    return Timing(keys[0].co.x, keys[1].co.x - keys[0].co.x, keys[-1].co.x - keys[1].co.x)


def _own_action(obj: Any) -> None:
    """A linked duplicate shares its action, and must not retime the others."""
    action = obj.animation_data and obj.animation_data.action
    if action and (action.library or action.users - action.use_fake_user > 1):
        obj.animation_data.action = action.copy()


def key_age(obj: Object, timing: Timing) -> None:
    """Make Age run evenly. Earlier keyframes of Age are replaced."""
    _own_action(obj)
    had_action = bool(obj.animation_data and obj.animation_data.action)
    obj.keyframe_insert(age_path(obj), frame=0, group="LGrow")
    assert obj.animation_data
    assert obj.animation_data.action
    if not had_action:
        mark(obj.animation_data.action)
    keys, grown = age_curve(obj).keyframe_points, timing.start + timing.duration
    keys.clear()
    keys.insert(timing.start, 0).interpolation = "LINEAR"
    for frame in (grown, grown + timing.hold):
        keys.insert(frame, last_day_of(obj)).interpolation = "LINEAR"


def drive(follower: Object, path: str, source: Object, source_path: str) -> Any:
    """Tie a property to another object's, by a driver with no script. Return its F-curve."""
    follower.driver_remove(path)
    curve: Any = follower.driver_add(path)
    curve.driver.type = "AVERAGE"
    target = curve.driver.variables.new().targets[0]
    target.id, target.data_path = source, source_path
    return curve


def drive_by_age(
    follower: Object,
    path: str,
    plant: Object,
    points: Sequence[tuple[float, float]] = (),
    interpolation: str = "LINEAR",
) -> None:
    """Tie a property to a plant's Age, or to (age, value) points."""
    curve = drive(follower, path, plant, age_path(plant))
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


def fitted_range(scene: Scene) -> tuple[int, int]:
    """The first and last frames that cover every plant's growth."""
    plants = [obj for obj in plants_in(scene) if modifier_of(obj)]
    frames = [end for obj in plants for end in keyed_range(obj) or ()] or [0]
    first = math.floor(min(frames) + EPSILON) if any(map(is_guest, plants)) else 0
    return max(first, 0), max(math.ceil(max(frames) - EPSILON), 0)


def fit_frame_range(scene: Scene) -> None:
    """Make the scene's frames cover every plant's growth."""
    scene.frame_start, scene.frame_end = fitted_range(scene)


@contextmanager
def keeping_range_fitted(scene: Scene) -> Iterator[None]:
    """Fit the frame range again after the `with` block, unless the user has chosen another."""
    fitted = not plants_in(scene) or (scene.frame_start, scene.frame_end) == fitted_range(scene)
    yield
    if fitted:
        fit_frame_range(scene)


def stretch_age(obj: Object, frames_per_day: float) -> None:
    """Stretch the keyframes of a plant's Age about the first, so that it has this mean pace."""
    if timing := timing_of(obj):
        key_age(obj, timing._replace(duration=last_day_of(obj) * frames_per_day))
    elif before := frames_per_day_of(obj):
        _own_action(obj)
        curve = age_curve(obj)
        first = curve.range()[0]
        for key in curve.keyframe_points:
            for point in (key.co, key.handle_left, key.handle_right):
                point.x = first + (point.x - first) * frames_per_day / before
        curve.update()
    else:
        key_age(obj, Timing(0, last_day_of(obj) * frames_per_day))


def current_day(scene: Scene) -> float:
    """The day that the scene shows."""
    return age_of(clock_of(scene), scene)


def age_of(obj: Object, scene: Scene) -> float:
    """The day that a plant shows."""
    (age,) = ages_on(obj, scene, np.array([scene.frame_current_final]))
    return min(max(float(age), 0.0), last_day_of(obj))


def ages_on(obj: Object, scene: Scene, frames: Floats) -> Floats:
    """A plant's Age as it is animated on some frames, which may lie outside its run."""
    path = age_path(obj)
    with sampler_of(obj, scene) as value:
        return np.array([value(path, frame) for frame in frames], float)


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
    path = age_path(clock)
    with sampler_of(clock, scene) as value:
        # The Age may go back and forth, so the first frames between which it passes are found.
        low, high = keyed_range(clock) or (scene.frame_start, scene.frame_end)
        if not (age_curve(clock) or is_indirect(clock, path)):
            low = high = scene.frame_current_final
        frames = np.linspace(low, high, _SEARCHED).tolist()
        sign = 1 if value(path, low) <= day else -1
        passed = (n for n, frame in enumerate(frames) if sign * (value(path, frame) - day) >= 0)
        after = next(passed, len(frames) - 1)
        low, high = frames[max(after - 1, 0)], frames[after]
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if sign * (value(path, middle) - day) < 0 else (low, middle)
        if abs(np.clip(value(path, high), 0, last_day_of(clock)) - day) > 0.01:
            advice = "Check its keyframes."
            raise LGrowError(f"the Age of {clock.name} never reaches day {day:g}. {advice}")
    return float(round(high) if abs(high - round(high)) < EPSILON else high)


def best_frame(obj: Object) -> int:
    """On day 0 there is nothing to see, and a tree ends its run bare, so it is shown in fruit."""
    plant, (first, last) = plant_of(obj), keyed_range(obj) or (0, 0)
    deaths = plant.organs.death[plant.organs.role == "fruit"]
    harvests = deaths[deaths <= plant.last_day]
    if plant.source.perennial and len(harvests):
        return int(first + (frames_per_day_of(obj) or 0) * (harvests.max() - 1))
    return math.ceil(last - EPSILON)


@check_types
def go_to_day(scene: Scene, day: float) -> None:
    """Move the timeline to a day."""
    go_to_frame(scene, frame_of(scene, day))
