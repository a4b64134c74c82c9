"""Which way every frame faces: its turns, and what tropism, levelling and the ground add."""

from itertools import pairwise, starmap

import numpy as np

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints, sorting
from ..base.tree_scans import Forest
from .tables import TurtleFrames

# A resting stalk's axis stays this far up, so that the stalk and its leaf lie on the ground.
_CLEARANCE_MM = 0.4


def _penetration(rise: Floats, reach: Floats, height: Floats) -> tuple[Bools, Floats]:
    """Which frames would reach into the ground from their height, and how far each may drop."""
    room = np.maximum(height - _CLEARANCE_MM, 0)
    return rise * reach < -room, room


def _lift(rotation: Floats, steepest: Floats) -> Floats:
    """Raise falling headings until they drop only `steepest` for each unit of their length."""
    x, y, z = quaternions.heading(rotation)
    radians = -np.arcsin(steepest.clip(0, 1)) - np.arcsin(z.clip(-1, 1))
    bearing = np.arctan2(y, x)
    hinge = np.stack([np.sin(bearing), -np.cos(bearing), np.zeros_like(bearing)])
    return quaternions.multiply(quaternions.from_vector(hinge * radians), rotation)


class _Ground:
    """Follows the heights of frames that come in some order, and lifts those that rest."""

    def __init__(self, parent: Ints, length: Floats, reach: Floats) -> None:
        self._parent, self._length, self._reach = parent, length, reach
        self._height = np.zeros((len(length) + 1, length.shape[1]), length.dtype)

    def lift(self, rows: slice, rotation: Floats) -> None:
        below, rise = self._height.take(self._parent[rows], axis=0), quaternions.rise(rotation)
        sunk, room = _penetration(rise, self._reach[rows], below)
        if sunk.any():
            rotation[:, sunk] = _lift(rotation[:, sunk], room[sunk] / self._reach[rows][sunk])
            rise = quaternions.rise(rotation)
        self._height[rows] = below + rise * self._length[rows]


def _level_by_level(
    frames: TurtleFrames, guides: Forest, own: Floats, length: Floats, reach: Floats | None
) -> Floats:
    """In order of depth each level is a slice. Row -1 is the world's axes, and the origin."""
    depth = (guides if reach is None else frames.forest).depth
    order, back = sorting(depth)
    back, ends = np.append(back, -1), np.bincount(depth).cumsum().tolist()
    own = own.take(order, axis=1)
    guide = back[guides.parent[order]]
    levelled = frames.levelled[order]
    tropism, bent = frames.tropism[order].T.astype(own.dtype), frames.bent[order]
    parent = back[frames.parent[order]]
    ground = None if reach is None else _Ground(parent, length[order], reach[order])
    onward = np.empty((4, len(order) + 1, own.shape[-1]), own.dtype)
    onward[:, -1] = quaternions.NONE[:, None]
    for rows in starmap(slice, pairwise([0, *ends])):
        turned = quaternions.multiply(onward.take(guide[rows], axis=1), own[:, rows])
        if (some := levelled[rows]).any():
            turned[:, some] = quaternions.level(turned[:, some])
        if ground:
            ground.lift(rows, turned)
        own[:, rows] = turned
        if (some := bent[rows]).any():
            pulled, toward = turned[:, some], tropism[:, rows][:, some, None]
            pull = quaternions.cross(quaternions.heading(pulled), toward)
            turned[:, some] = quaternions.multiply(quaternions.from_vector(pull), pulled)
        onward[:, rows] = turned
    return own.take(back[:-1], axis=1)


def rotations(
    frames: TurtleFrames, days: Floats, length: Floats, recorded: Floats | None
) -> Floats:
    """Those in the world, for frames whose steps are so long: (4, frames, days).

    The first frames' may be `recorded`. If none changes, as with roots, there is only one day.
    """
    dtype, rests = length.dtype, frames.ground_probe_mm.any()
    count = days.shape[-1] if frames.turns or recorded is not None or rests else 1
    own = frames.fixed_rotation.T.astype(dtype)[..., None].repeat(count, axis=2)
    for turns in frames.turns:
        before, degrees = own.take(turns.frames, axis=1), turns.degrees.at(days, dtype)
        own[:, turns.frames] = quaternions.turned(before, turns.axis, degrees)
    if recorded is not None:
        own[:, : recorded.shape[1]] = recorded
    reach = frames.ground_probe_mm.at(days, dtype) if rests else None
    guide = np.where(frames.upright, -1, frames.parent)
    guides = frames.forest if np.array_equal(guide, frames.parent) else Forest(guide)
    # Tropism, levelling and the ground depend on what came before. Without them a scan will do.
    if not (frames.bent.any() or frames.levelled.any()):
        composed = guides.composed(own)
        if reach is None:
            return composed
        rise = quaternions.rise(composed)
        below = frames.forest.along_rows(rise * length) - rise * length
        if not _penetration(rise, reach, below)[0].any():
            return composed
    return _level_by_level(frames, guides, own, length, reach)
