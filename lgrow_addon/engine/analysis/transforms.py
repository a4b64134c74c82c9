"""Each organ's position, rotation and scale on each of some days, as arrays for other programs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.argument_types import check_types
from ..base.arrays import Bools, Floats, Ints, Words
from ..base.errors import LGrowError
from ..base.organ_kinds import APEX
from ..plant.pose import pose_each_day
from ..plant.tables import Plant
from .measure import SIZE_COLUMNS, days_of, measure_organs
from .organ_sizes import end_frames

MAX_TRANSFORMS = 10_000_000  # organs times days
_SCALE = [SIZE_COLUMNS.index(name) for name in ("length_mm", "width_mm", "width_mm")]
_BASE = [SIZE_COLUMNS.index(name) for name in ("x_mm", "y_mm", "z_mm")]


@check_types
class Transforms(NamedTuple):
    """All the organs that live at some time of the run, in order of id. Z is up."""

    days: Floats  # (days,)
    ids: Ints  # (organs,), like the next three
    parents: Ints  # an id, or 0
    kinds: Words
    codes: Words
    living: Bools  # (days, organs)
    position: Floats  # (days, organs, 3): the base, in millimetres
    rotation: Floats  # (days, organs, 4): w, x, y and z. X heads along the organ, and Z is its top.
    scale: Floats  # (days, organs, 3): length, width and width again; 0 unless it is living


def _base_frames(plant: Plant, rows: Ints) -> tuple[Ints, Ints]:
    """Two frames whose mean rotation is each organ's: its first twice, or a blade's two halves."""
    first, last = (frames[rows] for frames in end_frames(plant))
    frames = plant.frames
    surfaces = np.bincount(frames.organ[frames.shape >= 0], minlength=len(plant.organs))[rows]
    halved = (surfaces == 2) & (frames.shape[first] >= 0) & (frames.shape[last] >= 0)
    return first, np.where(halved, last, first)


def _mean_rotation(a: Floats, b: Floats) -> Floats:
    """Halfway between (4, n) rotations, with w made positive."""
    mean = a + b * np.copysign(1, (a * b).sum(axis=0))
    return mean * np.copysign(1, mean[0]) / np.linalg.norm(mean, axis=0)


@check_types
def transforms(plant: Plant, days: ArrayLike | None = None) -> Transforms:
    """Each organ's transform on each day, by default the last. Days need not be whole."""
    organs, days = plant.organs, days_of(plant, days)
    listed = (organs.kind != APEX) & organs.lives_by(plant.last_day)
    rows = np.flatnonzero(listed)[np.argsort(organs.id[listed])]
    if len(days) * len(rows) > MAX_TRANSFORMS:
        raise LGrowError(
            f"{len(rows):,} organs on {len(days):,} days are over {MAX_TRANSFORMS:,} transforms. "
            f"Ask for up to {MAX_TRANSFORMS // len(rows):,} days at a time."
        )
    living = np.empty((len(days), len(rows)), bool)
    position, rotation, scale = (np.empty((*living.shape, size)) for size in (3, 4, 3))
    first, second = _base_frames(plant, rows)
    moments = np.minimum(days, plant.last_day)  # a plant that was traced once has any day
    each_day = zip(pose_each_day(plant, moments), measure_organs(plant, days), strict=True)
    for index, (posed, sizes) in enumerate(each_day):
        living[index] = organs.living(days[index])[rows]
        position[index] = sizes[_BASE][:, rows].T
        rotation[index] = _mean_rotation(*(posed.rotation[:, f, 0] for f in (first, second))).T
        scale[index] = (sizes[_SCALE][:, rows] * living[index]).T
    names = organs.id[rows], organs.parent_id[rows], organs.kind[rows], organs.code[rows]
    return Transforms(days, *names, living, position, rotation, scale)
