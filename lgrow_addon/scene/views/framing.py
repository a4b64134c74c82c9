"""The plants of a picture, as framing and labelling need to know them."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Object

from ...engine.base.arrays import Floats, Ints
from ...engine.base.errors import LGrowError
from ...engine.display.labels import Label, label_paths
from ..blender.datablocks import METRES_PER_MM
from ..plant.placement import cloud, world_matrix
from ..plant.state import plant_of
from ..plant.timeline import age_path

_STEPS_PER_DAY, _MAX_STEPS = 8, 400
_MAX_CLOUDS = 41


@dataclass(frozen=True, eq=False)
class Moments:
    """The days at which a picture is examined."""

    grid: Floats  # evenly spaced over the run; labels move in straight lines between them
    days: Floats  # the grid for a film, or the days of stills
    clouded: Ints  # those of `days` at which the plants' whole outlines are taken
    moving: bool


def moments(last_day: int, stills: Floats | None) -> Moments:
    """The moments of a film over a run, or of stills from it."""
    grid = np.linspace(0, last_day, min(last_day * _STEPS_PER_DAY, _MAX_STEPS) + 1)
    days = grid if stills is None else np.sort(stills)
    clouded = np.unique(np.linspace(0, len(days) - 1, _MAX_CLOUDS).round().astype(int))
    return Moments(grid, days, clouded, stills is None)


@dataclass(frozen=True, eq=False)
class FramedPlant:
    """One plant. Points are in metres from its origin."""

    obj: Object
    labels: list[Label]
    paths: Floats  # (labels, grid, 3), along the plant's own axes
    anchors: Floats  # (labels, days, 3), along the world's
    cloud: Floats  # (clouded, n, 3), along the world's


def subject(obj: Object, labels: list[Label], at: Moments) -> FramedPlant:
    """Examine a plant."""
    age_path(obj)
    turn = world_matrix(obj)[:3, :3]
    if not np.allclose(turn @ turn.T, np.eye(3), atol=1e-4) or turn[2, 2] < 0.999:
        raise LGrowError(
            f"{obj.name} is scaled or tilted, so the scale bar and labels would be wrong. "
            "Clear its scale and rotation (Object > Clear)."
        )
    plant = plant_of(obj)
    paths = label_paths(plant, labels, np.minimum(at.grid, plant.last_day)) * METRES_PER_MM
    anchors = paths
    if not at.moving:
        columns = [np.interp(at.days, at.grid, column) for path in paths for column in path.T]
        anchors = np.reshape(columns, (len(labels), 3, len(at.days))).transpose(0, 2, 1)
    return FramedPlant(obj, labels, paths, anchors @ turn.T, cloud(obj, at.days[at.clouded]))
