"""The plants of a picture, as framing and labelling need to know them."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Object

from ...engine.base.arrays import Floats, Ints
from ...engine.base.errors import LGrowError
from ...engine.display.labels import Label, label_paths
from ..blender.datablocks import METRES_PER_MM
from ..plant.placement import outline_of, world_matrix
from ..plant.state import plant_of
from ..plant.timeline import age_path

_STEPS_PER_DAY, _MAX_STEPS = 8, 400
_MAX_OUTLINES = 41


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


def sample_plant(obj: Object, labels: list[Label], times: SampleTimes) -> FramedPlant:
    """Sample a plant's outline, and the points that its labels point at."""
    age_path(obj)
    rotation = world_matrix(obj)[:3, :3]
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
    outline = outline_of(obj, times.days[times.outlined])
    return FramedPlant(obj, labels, paths, anchors @ rotation.T, outline)
