"""Where every turtle frame is, on any number of days at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ..base import quaternions
from ..base.arrays import Floats, Ints
from ..base.errors import LGrowError
from .tables import Plant

_FEW_STRETCHES = 200
_POSED_AT_ONCE = 200_000  # frames times days


@dataclass(frozen=True, eq=False)
class Pose:
    """The transforms that take each frame's (heading, left, up) coordinates into the world."""

    days: Floats  # (days,)
    position: Floats  # (3, frames, days)
    rotation: Floats  # (4, frames, days)
    scale: Floats  # (2, frames, days): along the heading, and across it

    def place(self, frames: Ints, points: Floats) -> Floats:
        """Carry (n, 3) local points, each on its own frame, into the world: (3, n, days)."""
        # Points come in runs on one frame, so each run is a product with that frame's matrices.
        starts = np.flatnonzero(np.diff(frames, prepend=-1))
        sizes, (_, _, days) = np.diff(starts, append=len(frames)), self.scale.shape
        dtype = np.result_type(self.position, points)
        placed, lifted = np.empty((len(points), days * 3), dtype), np.ones((len(points), 4), dtype)
        lifted[:, :3] = points
        matrices = self._matrices(frames[starts], dtype).reshape(-1, 4, days * 3)
        changes = np.flatnonzero(np.diff(sizes, prepend=0, append=0)).tolist()
        if len(changes) <= _FEW_STRETCHES:
            for first, end in pairwise(changes):  # runs of one size, which need no copies
                size = int(sizes[first])
                rows = slice(starts[first], starts[first] + (end - first) * size)
                into = placed[rows].reshape(-1, size, days * 3)
                np.matmul(lifted[rows].reshape(-1, size, 4), matrices[first:end], out=into)
        else:
            for size in np.unique(sizes).tolist():
                scattered = starts[sizes == size, None] + np.arange(size)
                placed[scattered] = lifted[scattered] @ matrices[sizes == size]
        return placed.reshape(-1, days, 3).transpose(2, 0, 1)

    def _matrices(self, frames: Ints, dtype: DTypeLike) -> Floats:
        """Where some frames' scaled axes and origins are: (frames, 4, days, 3)."""
        axes = quaternions.matrix(self.rotation.take(frames, axis=1))
        scale = self.scale.take(frames, axis=1)
        matrices = np.empty((len(frames), 4, scale.shape[-1], 3), dtype)
        for row, (world, origin) in enumerate(zip(axes, self.position[:, frames], strict=True)):
            for axis, part in enumerate(world):
                np.multiply(part, scale[min(axis, 1)], out=matrices[:, axis, :, row])
            matrices[:, 3, :, row] = origin
        return matrices


def checked_days(last_day: int, days: ArrayLike) -> Floats:
    """Return the days as an array, refusing any outside a run."""
    days = np.atleast_1d(np.asarray(days, float))
    outside = days[~((days >= 0) & (days <= last_day))]
    if len(outside):
        raise LGrowError(
            f"day {outside[0]:g} is outside the run. Choose a day from 0 to {last_day}, "
            "or change plant.days."
        )
    return days


def pose(plant: Plant, days: ArrayLike, dtype: DTypeLike = np.float64) -> Pose:
    """Pose the plant. Single precision is quicker, and is all that Blender keeps."""
    return pose_unchecked(plant, checked_days(plant.last_day, days), dtype)


def pose_unchecked(plant: Plant, days: Floats, dtype: DTypeLike) -> Pose:
    """Pose on any days, which may be each copy's own as in `CurveSet.at`."""
    return Pose(days, *plant.source.transforms(plant, days, dtype))


def pose_each_day(plant: Plant, days: Floats) -> Iterator[Pose]:
    """A pose for each day. Posing many days together costs little more than posing one."""
    size = max(_POSED_AT_ONCE // len(plant.frames), 1)
    for start in range(0, len(days), size):
        many = pose(plant, days[start : start + size])
        for index in range(len(many.days)):
            yield Pose(*(array[..., index : index + 1] for array in vars(many).values()))
