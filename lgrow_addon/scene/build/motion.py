"""Set a plant's timing and its wind."""

import math

from bpy.types import Object, Scene

from ...engine.animation.frame_rate import MAX_FRAMES, check_frames_per_day, frames_per_day_for
from ...engine.base.argument_types import check_types
from ...engine.base.checks import number
from ...engine.base.errors import LGrowError
from ..plant import state, timeline, wind_nodes
from ..plant.sampling import is_indirect
from ..plant.timeline import Timing
from ..plant.wind import set_wind_values
from ..views.ownership import is_users_scene
from .editing import fitted_ranges, update_plant

MAX_FRAME = 1_000_000  # Blender's timeline ends soon after


def check_timeable(obj: Object) -> None:
    """Refuse a plant whose timing is not in keyframes that LGrow could write."""
    state.check_writable_plant(obj)
    if is_indirect(obj, timeline.age_path(obj)):
        raise LGrowError(f"the Age of {obj.name} comes from the NLA or a driver. Retime it there.")


@check_types
def set_timing(
    obj: Object,
    *,
    start: float | None = None,
    duration: float | None = None,
    hold: float | None = None,
) -> None:
    """Have a plant grow evenly from frame `start`, for `duration` frames, and then `hold` still.

    What is not given stays as it is. Keyframes of Age that were set by hand are replaced.
    """
    check_timeable(obj)
    rate = frames_per_day_for(state.display_preset(obj), timeline.frames_per_day_of(obj))
    first = (timeline.keyed_range(obj) or (0, 0))[0]
    old = timeline.timing_of(obj) or Timing(first, state.last_day_of(obj) * rate)
    timing = Timing(
        old.start if start is None else number("the start frame", start, -MAX_FRAME, MAX_FRAME),
        old.duration if duration is None else number("the duration", duration, 1, MAX_FRAMES),
        old.hold if hold is None else number("the hold", hold, 0, MAX_FRAMES),
    )
    with fitted_ranges(obj):
        timeline.key_age(obj, timing)


def set_frames_per_day(scene: Scene, frames_per_day: float) -> None:
    """Retime all the scene's plants, each from its own start."""
    plants, users = state.plants_in(scene), is_users_scene(scene)
    for obj in plants:
        check_frames_per_day(state.last_day_of(obj), frames_per_day)
        check_timeable(obj)
    if plants:
        day = timeline.current_day(scene)
        for obj in plants:
            timeline.stretch_age(obj, frames_per_day)
        if not users:
            timeline.fit_frame_range(scene)
            scene.frame_set(round(timeline.frame_of(scene, day)))


@check_types
def set_wind(
    obj: Object,
    strength: float | None = None,
    *,
    direction: float | None = None,
    gusts: float | None = None,
    leaf_movement: float | None = None,
    leaf_period: float | None = None,
) -> None:
    """Set a plant's or a plot's wind. What is not given stays as it is.

    `strength` is in metres a second, and `gusts` from 0 to 1. It blows toward `direction`, in
    degrees from the world's X toward its Y. Leaves rise by `leaf_movement` degrees, and sink
    again, in each `leaf_period` seconds.
    """
    state.check_plant(obj)
    if obj.library:  # an override's inputs are saved
        state.check_writable_plant(obj)
    given, values = (strength, direction, gusts, leaf_movement, leaf_period), {}
    for (name, socket), value in zip(wind_nodes.WIND_INPUTS.items(), given, strict=True):
        if value is not None and socket.values:
            unit = math.degrees(1) if socket.subtype == "ANGLE" else 1
            low, high = (round(limit * unit, 6) for limit in socket.values[1:])
            values[name] = number(f"the {name.lower()}", value, low, high) / unit
    update_plant(obj)
    set_wind_values(obj, values)
