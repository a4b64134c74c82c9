"""Where every turtle frame is, on any number of days at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import quaternions
from .arrays import Floats, Ints
from .errors import LGrowError
from .plant import Frames, Plant
from .scans import Forest

# A resting stalk's axis stays this far up, so that the stalk and its leaf lie on the ground.
_CLEARANCE_MM = 0.4


@dataclass(frozen=True, eq=False)
class Pose:
    """The transforms that take each frame's (heading, left, up) coordinates into the world."""

    days: Floats  # (days,)
    position: Floats  # (3, frames, days)
    rotation: Floats  # (4, frames, days)
    scale: Floats  # (2, frames, days): along the heading, and across it

    def place(self, frames: Ints, points: Floats) -> Floats:
        """Carry (n, 3) local points, each on its own frame, into the world: (3, n, days)."""
        scaled = self.scale[:, frames][[0, 1, 1]] * points.T[..., None]
        return self.position[:, frames] + quaternions.rotate(self.rotation[:, frames], scaled)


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


def _own_rotations(frames: Frames, days: Floats, dtype: DTypeLike) -> Floats:
    rotation = np.zeros((4, len(frames), days.shape[-1]), dtype)
    rotation[0] = 1
    for turns in frames.turns:
        radians = np.radians(turns.degrees.at(days).astype(dtype))
        rotation[:, turns.frames] = quaternions.spin(rotation[:, turns.frames], turns.axis, radians)
    return rotation


def generations(frames: Frames) -> list[Ints]:
    """The frames that are not wood, in groups that each hang from the one before."""
    first = len(frames.wood or ())
    by_depth = first + np.argsort(frames.depth[first:], kind="stable")
    return np.split(by_depth, np.flatnonzero(np.diff(frames.depth[by_depth])) + 1)


def _lifted(rotation: Floats, steepest: Floats) -> Floats:
    """Raise falling headings until they drop only `steepest` for each unit of their length."""
    x, y, z = quaternions.heading(rotation)
    radians = -np.arcsin(steepest.clip(0, 1)) - np.arcsin(z.clip(-1, 1))
    bearing = np.arctan2(y, x)
    hinge = np.stack([np.sin(bearing), -np.cos(bearing), np.zeros_like(bearing)])
    return quaternions.multiply(quaternions.from_vector(hinge * radians), rotation)


def pose(plant: Plant, days: ArrayLike, dtype: DTypeLike = np.float64) -> Pose:
    """Pose the plant. Single precision is quicker, and is all that Blender keeps."""
    return pose_unchecked(plant, checked_days(plant.last_day, days), dtype)


def pose_unchecked(plant: Plant, days: Floats, dtype: DTypeLike) -> Pose:
    """Pose on any days, which may be each copy's own as in `CurveSet.at`.

    The only Python loop is over depth, since tropism depends on what came before.
    """
    frames, count = plant.frames, days.shape[-1]
    if frames.traced:
        return Pose(days, *frames.traced.at(days, dtype))
    # Row -1 of these three stands for "no organ" or "the origin".
    presence = np.vstack([plant.organs.presence(days), np.ones(count)])[frames.organ]
    position = np.zeros((3, len(frames) + 1, count), dtype)
    onward = np.empty((4, len(frames) + 1, count), dtype)
    onward[:, -1] = quaternions.UPRIGHT[:, None]

    length = (frames.length.at(days) * presence).astype(dtype)
    reach, tropism = frames.reach.at(days).astype(dtype), frames.tropism.astype(dtype)
    rotation = _own_rotations(frames, days, dtype)
    scale = (np.stack([frames.along.at(days), frames.across.at(days)]) * presence).astype(dtype)
    if frames.wood:
        wood = slice(len(frames.wood))
        rotation[:, wood], scale[:, wood] = frames.wood.at(days)
        steps = (quaternions.heading(rotation[:, wood]) * length[wood]).transpose(0, 2, 1)
        position[:, wood] = Forest(frames.parent[wood]).along(steps).transpose(0, 2, 1)
    guide = np.where(frames.upright, -1, frames.parent)
    for rows in generations(frames):
        parents, levelled = frames.parent[rows], frames.levelled[rows]
        turned = quaternions.multiply(onward[:, guide[rows]], rotation[:, rows])
        if levelled.any():
            turned[:, levelled] = quaternions.level(turned[:, levelled])
        heading = quaternions.heading(turned)
        room = np.maximum(position[2, parents] - _CLEARANCE_MM, 0)
        sunk = heading[2] * reach[rows] < -room
        if sunk.any():
            turned[:, sunk] = _lifted(turned[:, sunk], room[sunk] / reach[rows][sunk])
            heading = quaternions.heading(turned)
        rotation[:, rows] = turned
        position[:, rows] = position[:, parents] + heading * length[rows]
        bent = tropism[rows].any(axis=1)
        if bent.any():
            pull = quaternions.cross(heading[:, bent], tropism[rows[bent]].T[..., None])
            turned[:, bent] = quaternions.multiply(quaternions.from_vector(pull), turned[:, bent])
        onward[:, rows] = turned
    return Pose(days, position[:, :-1], rotation, scale)
