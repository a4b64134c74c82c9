"""The plants of a picture, as framing and labelling need to know them."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Object, Scene

from ...engine.animation.wind import sway
from ...engine.base import quaternions
from ...engine.base.arrays import Floats, Ints
from ...engine.base.errors import LGrowError
from ...engine.display.labels import Label, label_paths
from ...engine.plant.pose import pose
from ..blender.datablocks import METRES_PER_MM
from ..plant.placement import box_corners, outline_of, to_world_axes, world_matrix
from ..plant.state import is_plot, plant_of
from ..plant.timeline import age_path
from ..plant.wind import wind_of

_STEPS_PER_DAY, _MAX_STEPS = 8, 400
_MAX_OUTLINES, _WIND_MOMENTS = 41, 24


@dataclass(frozen=True, eq=False)
class SampleTimes:
    """The days at which a picture is examined."""

    grid: Floats  # evenly spaced over the run; labels move in straight lines between them
    days: Floats  # the grid for a film, or the days of stills
    outlined: Ints  # those of `days` at which the plants' whole outlines are taken
    moving: bool


def sample_times(last_day: int, stills: Floats | None) -> SampleTimes:
    """The sample times of a film over a run, or of stills from it."""
    grid = np.linspace(0, last_day, min(last_day * _STEPS_PER_DAY, _MAX_STEPS) + 1)
    days = grid if stills is None else np.sort(stills)
    outlined = np.unique(np.linspace(0, len(days) - 1, _MAX_OUTLINES).round().astype(np.int64))
    return SampleTimes(grid, days, outlined, stills is None)


@dataclass(frozen=True, eq=False)
class FramedPlant:
    """One plant. Points are in metres from its origin."""

    obj: Object
    labels: list[Label]
    paths: Floats  # (labels, grid, 3), along the plant's own axes
    anchors: Floats  # (labels, days, 3), along the world's
    outline: Floats  # (outlined, n, 3), along the world's


def _swaying(obj: Object, scene: Scene, days: Floats) -> Floats:
    """Points that the wind carries a plant to, on its last day: (days, n, 3), and 0 before."""
    frames = np.linspace(scene.frame_start, scene.frame_end, _WIND_MOMENTS)
    if is_plot(obj) or not (wind := wind_of(obj, scene, frames)):
        return np.empty((len(days), 0, 3))
    plant = plant_of(obj)
    days = np.minimum(days, plant.last_day)
    posed = sway(plant, pose(plant, np.full(len(frames), days[-1]), np.float32), wind)
    tips = posed.position + quaternions.heading(posed.rotation) * posed.scale[0]
    shown = np.append(plant.organs.showing(days[-1:])[:, 0], False)[plant.frames.organ]
    points = np.zeros((len(days), 8, 3))
    if shown.any():
        points[-1] = box_corners(to_world_axes(obj, tips[:, shown].T))
    return points


def sample_plant(obj: Object, scene: Scene, labels: list[Label], times: SampleTimes) -> FramedPlant:
    """Sample a plant's outline, and the points that its labels point at."""
    age_path(obj)
    rotation = world_matrix(obj)[:3, :3] * scene.unit_settings.scale_length
    if not np.allclose(rotation @ rotation.T, np.eye(3), atol=1e-4) or rotation[2, 2] < 0.999:
        raise LGrowError(
            f"{obj.name} is scaled or tilted, so the scale bar and labels would be wrong. "
            "Clear its scale and rotation (Object > Clear)."
        )
    plant = plant_of(obj)
    paths = label_paths(plant, labels, np.minimum(times.grid, plant.last_day)) * METRES_PER_MM
    anchors = paths
    if not times.moving:
        columns = [np.interp(times.days, times.grid, column) for path in paths for column in path.T]
        anchors = np.reshape(columns, (len(labels), 3, len(times.days))).transpose(0, 2, 1)
    days = times.days[times.outlined]
    outline = np.hstack([outline_of(obj, days), _swaying(obj, scene, days)])
    outline *= scene.unit_settings.scale_length
    return FramedPlant(obj, labels, paths, anchors @ rotation.T, outline)
