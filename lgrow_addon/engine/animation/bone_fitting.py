"""Choose the bones that carry a plant's mesh.

A surface has a bone of its own. A sweep is cut into spans of rings, as few as the tolerance allows.
A span's bone points from its first ring to the next span's, and stretches to reach it, so a sweep
stays whole and ends where it should. Each vertex follows one bone.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints
from ..display.coloured_mesh import PlantMesh
from ..plant.pose import Pose

MIN_SCALE = 1e-6  # an organ is hidden by this; from a scale of 0 no program could tell its rotation
_LEAST_CHORD_MM = 0.001  # below which its direction would be rounding error


@dataclass(frozen=True, eq=False)
class Rig:
    """A mesh's pieces, which are rings and surfaces, in runs that share a bone.

    Arrays are (pieces,) unless they say otherwise.
    """

    of_vertex: Ints  # (vertices,)
    frame: Ints
    organ: Ints
    continues: Bools  # whether it is the ring after the piece before it
    heads: Bools  # whether a bone begins on it
    corners: Floats  # (3, pieces, 4): local points around it, which stray furthest

    @cached_property
    def first(self) -> Ints:
        """Each bone's first piece."""
        return np.flatnonzero(self.heads)

    @cached_property
    def sizes(self) -> Ints:
        """How many pieces each bone has."""
        return np.diff(self.first, append=len(self.heads))

    @cached_property
    def bone(self) -> Ints:
        """Each piece's bone."""
        return self.heads.cumsum() - 1

    def halved(self, bones: Bools) -> "Rig":
        """The rig with two bones in place of each of some."""
        heads = self.heads.copy()
        heads[(self.first + self.sizes // 2)[bones]] = True
        return replace(self, heads=heads)


def coarsest_rig(drawn: PlantMesh) -> Rig:
    """One bone for each sweep and each surface."""
    frames, local = drawn.plant.frames, drawn.mesh.local
    pairs = drawn.organ.astype(np.int64) * len(frames) + drawn.mesh.frame
    pairs, of_vertex = np.unique(pairs, return_inverse=True)
    organ, frame = np.divmod(pairs, len(frames))
    continues = (frames.joins[frame] == np.roll(frame, 1)) & (np.diff(organ, prepend=-1) == 0)
    order = np.argsort(of_vertex, kind="stable")
    starts = of_vertex[order].searchsorted(np.arange(len(pairs)))
    low, high = (
        each.reduceat(local[order], starts).T[..., None] for each in (np.minimum, np.maximum)
    )
    tetrahedron = np.array([[0, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]], bool)[:, None]
    corners = np.where(tetrahedron, high, low).astype(np.float32)
    return Rig(of_vertex, frame, organ, continues, ~continues, corners)


def pose_pieces(rig: Rig, posed: Pose, moments: Ints) -> Pose:
    """The pieces' poses on some (n,) moments, or on (pieces, 1) moments that are each one's own."""
    parts = (
        part[:, rig.frame[:, None], moments]
        for part in (posed.position, posed.rotation, posed.scale)
    )
    return Pose(posed.days[moments], *parts)


def pose_bones(rig: Rig, pieces: Pose) -> Pose:
    """Where the bones are, with the length and the mean width of each for its scale."""
    end = rig.first + rig.sizes
    tail = end - ~np.append(rig.continues, False)[end]
    position, rotation = (
        pieces.position[:, rig.first],
        pieces.rotation[:, rig.first + rig.sizes // 2],
    )
    heading = quaternions.heading(rotation)
    chord = np.where(
        (rig.sizes > 1)[:, None],
        pieces.position[:, tail] - position + heading * _LEAST_CHORD_MM,
        heading * np.abs(pieces.scale[0, rig.first]),
    )
    length = np.linalg.norm(chord, axis=0)
    aim = chord / np.maximum(length, 1e-12)
    aim = np.where((aim * heading).sum(axis=0) > -0.99, aim, heading)  # or it has curled right back
    rotation = quaternions.multiply(quaternions.between(heading, aim), rotation)
    widths = np.add.reduceat(np.abs(pieces.scale[1]), rig.first)
    scale = np.stack([length, widths / rig.sizes[:, None].astype(np.float32)])
    return Pose(pieces.days, position, rotation, scale)


def stretch(bones: Pose, at_rest: Pose) -> Floats:
    """The bones' scales as multiples of those at rest: (2, bones, moments)."""
    ratios = np.where(at_rest.scale > 1e-6, bones.scale / np.maximum(at_rest.scale, 1e-6), 1)
    return np.maximum(ratios, MIN_SCALE)


def _corner(rig: Rig, pieces: Pose, corner: int) -> Floats:
    arms = pieces.scale[[0, 1, 1]] * rig.corners[..., corner, None]
    return pieces.position + quaternions.rotate(pieces.rotation, arms)


def errors(rig: Rig, pieces: Pose, pieces_at_rest: Pose) -> Floats:
    """How far the pieces of each bone stray, in mm: (bones, moments)."""
    bones, rest = pose_bones(rig, pieces), pose_bones(rig, pieces_at_rest)
    scale, rotation = stretch(bones, rest)[[0, 1, 1]][:, rig.bone], bones.rotation[:, rig.bone]
    misses = []
    for corner in range(rig.corners.shape[-1]):
        arms = _corner(rig, pieces_at_rest, corner) - rest.position[:, rig.bone]
        arms = quaternions.rotate(quaternions.inverse(rest.rotation[:, rig.bone]), arms) * scale
        carried = bones.position[:, rig.bone] + quaternions.rotate(rotation, arms)
        misses.append(np.linalg.norm(carried - _corner(rig, pieces, corner), axis=0))
    return np.maximum.reduceat(np.maximum.reduce(misses), rig.first)
