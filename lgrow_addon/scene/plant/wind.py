"""A plant's wind: read it, set it, and have labels, anchors and a plot's individuals follow it."""

from collections.abc import Mapping

import numpy as np
from bpy.types import Object, Scene

from ...engine.animation.wind import Wind, joints_of, sway
from ...engine.base.arrays import Floats, Ints
from ...engine.plant.pose import Pose, pose
from ...engine.plant.tables import Plant
from ..blender import compat
from ..blender.node_builder import has_input, modifier_of
from .placement import world_matrix
from .sampling import sampler_of
from .state import is_plot, plant_of
from .timeline import age_of, drive
from .wind_nodes import JOINTS, WIND_INPUTS


def has_wind_inputs(obj: Object) -> bool:
    """Whether a plant was baked by a release that has wind."""
    return all(has_input(modifier_of(obj), name) for name in WIND_INPUTS)


def wind_of(obj: Object, scene: Scene, frames: Floats) -> Wind | None:
    """A plant's wind on some frames, or None if nothing moves on any."""
    if not has_wind_inputs(obj):
        return None
    paths = [compat.input_path(modifier_of(obj), name) for name in WIND_INPUTS]
    with sampler_of(obj, scene) as value:
        speed, angle, *rest = np.array([[value(path, at) for path in paths] for at in frames]).T
    direction = np.column_stack([np.cos(angle), np.sin(angle), np.zeros_like(angle)])
    if not is_plot(obj):  # whose individuals stand in no scene, and take it along their own axes
        direction = direction @ np.linalg.pinv(world_matrix(obj)[:3, :3]).T
        direction /= np.linalg.norm(direction, axis=1, keepdims=True).clip(1e-30)
    seconds = frames * scene.render.fps_base / scene.render.fps
    wind = Wind(seconds, speed, direction, *rest)
    return wind if wind.blows else None


def pose_now(obj: Object, scene: Scene) -> Pose:
    """A plant's pose as the scene shows it."""
    plant, wind = plant_of(obj), wind_of(obj, scene, np.array([scene.frame_current_final]))
    posed = pose(plant, age_of(obj, scene), np.float32)
    return sway(plant, posed, wind) if wind else posed


def wind_values(obj: Object) -> dict[str, float]:
    """The present values of a plant's wind inputs."""
    names = WIND_INPUTS if has_wind_inputs(obj) else ()
    return {name: compat.get_input(modifier_of(obj), name) for name in names}


def set_wind_values(obj: Object, values: Mapping[str, float]) -> None:
    """Set some of them."""
    for name, value in values.items():
        compat.set_input(modifier_of(obj), name, float(value))
    obj.update_tag()


def follow_wind(follower: Object, plant: Object) -> None:
    """Tie an object's wind inputs to a plant's."""
    for name in WIND_INPUTS:
        ours, theirs = (compat.input_path(modifier_of(each), name) for each in (follower, plant))
        drive(follower, ours, plant, theirs)


def sway_with(follower: Object, plant: Object) -> None:
    """Have labels or an anchor read a plant's joints and its wind, if it has them."""
    if has_input(theirs := modifier_of(plant), JOINTS) and has_input(modifier_of(follower), JOINTS):
        for name in ("Days", "Keys", JOINTS):
            compat.set_input(modifier_of(follower), name, compat.get_input(theirs, name))
        follow_wind(follower, plant)
        follower.update_tag()


def joint_rows(plant: Plant) -> Ints:
    """For each frame, the row of the table of joints that holds its motion."""
    joints = joints_of(plant)
    return joints.tour()[0][joints.of_frame]
