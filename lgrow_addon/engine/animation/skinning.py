"""Growth and wind as a skinned mesh, whose bones are keyed on the frames.

No bone is another's child, since one that is stretched would shear those that it carried.
An organ that does not show is shrunk to a point.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints, Words
from ..base.errors import LGrowError
from ..base.progress import Progress, Steps
from ..display.coloured_mesh import METRES_PER_MM, PlantMesh, WorldMesh
from ..plant.pose import Pose
from .bone_fitting import MIN_SCALE, Rig, coarsest_rig, errors, pose_bones, pose_pieces, stretch
from .export_scene import ExportedPlant
from .rest_pose import MAX_POSES, pose_steps, rest_mesh

MAX_BONES, MAX_BONE_FRAMES = 10_000, 4_000_000  # in all the plants and their copies
# As shares of the plant's reach on each frame: what fewer bones may cost, and what fewer keys may.
_BONE_TOLERANCE, _KEY_TOLERANCE = 0.005, 0.001
_OWN_KEY_TOLERANCE = 0.02  # the same as a share of a bone's size, which keeps a hidden one hidden
_LEAST_REST_SIZE = 0.25  # of its greatest, or an organ's bones would magnify rounding error
_AT_ONCE = 300_000  # pieces times frames
_Y_ALONG_HEADING = np.array([1, 0, 0, -1], np.float32)[:, None, None] / np.float32(2**0.5)

# The columns of a bone's transform. Rotations are (w, x, y, z).
POSITION, ROTATION, SCALE = slice(0, 3), slice(3, 7), slice(7, 10)


class Bones(NamedTuple):
    """Bones in the plant's axes and in metres. Each points along its own Y axis."""

    of_vertex: Ints  # (vertices,)
    names: Words  # (bones,), like the next two
    length: Floats
    counts: Ints  # how many keys each has
    rest: Floats  # (bones, 7): a position and a rotation
    frames: Ints  # (keys,): counted from 0, and bone after bone
    transforms: Floats  # (keys, 10), which change evenly between keys

    def rows(self) -> Iterator[slice]:
        """Each bone's rows of the last two."""
        ends = self.counts.cumsum()
        return map(slice, (ends - self.counts).tolist(), ends.tolist())


class Skin(NamedTuple):
    """A mesh at rest, and the bones that move it."""

    mesh: WorldMesh
    bones: Bones


def _check_size(rigs: Mapping[ExportedPlant, Rig]) -> None:
    bones = sum(len(each.places) * len(rig.first) for each, rig in rigs.items())
    frames = max((len(each.ages) for each in rigs), default=0)
    poses = max((len(each.plant_mesh.plant.frames) for each in rigs), default=1)
    fit = min(MAX_BONE_FRAMES // max(bones, 1), MAX_POSES // poses)
    names = ", ".join(dict.fromkeys(each.preset.name for each in rigs))
    other_way = "or export one day, or a USD or Alembic file."
    if bones > MAX_BONES:
        raise LGrowError(
            f"{names}: an armature would need {bones:,} bones or more, and the limit is "
            f"{MAX_BONES:,}. Lower plant.days, take fewer plants, hide some kinds of organ, "
            f"{other_way}"
        )
    if frames > fit:
        raise LGrowError(
            f"{names}: an armature would be keyed on {frames:,} frames, and at most {fit:,} fit. "
            f"Take fewer frames, days or plants, {other_way}"
        )


def _reach(rig: Rig, posed: Pose, shows: Bools) -> Floats:
    """About how far the plant reaches from its base on each frame, in mm."""
    distance = np.linalg.norm(posed.position, axis=0) + np.abs(posed.scale).max(axis=0)
    return (distance[rig.frame] * shows[rig.organ]).max(axis=0)


def _refine_steps(rig: Rig, posed: Pose, at_rest: Pose, shows: Bools, reach: Floats) -> Steps[Rig]:
    """Halve bones until none strays by more than the tolerance."""
    frames = np.arange(len(posed.days))
    batches = min(1 + len(rig.frame) * len(frames) // _AT_ONCE, len(frames))
    for batch in range(batches):
        moments = frames[batch::batches]  # from all over, so that the first batch does most of it
        pieces, allowed = pose_pieces(rig, posed, moments), _BONE_TOLERANCE * reach[moments]
        while True:
            yield Progress("Fitting bones", batch, batches)
            shown = shows[rig.organ[rig.first, None], moments]
            strays = ((errors(rig, pieces, at_rest) > allowed) & shown).any(axis=1)
            if not (coarse := strays & (rig.sizes > 1)).any():
                break
            rig = rig.halved(coarse)
    return rig


def _transform_steps(rig: Rig, posed: Pose, rest: Pose) -> Steps[Floats]:
    """Each bone on each frame, in mm: (10, bones, frames)."""
    frames = np.arange(len(posed.days))
    table = np.empty((10, len(rig.first), len(frames)), np.float32)
    size = max(_AT_ONCE // len(rig.frame), 1)
    for start in frames[::size].tolist():
        yield Progress("Keying", start, len(frames))
        batch = slice(start, start + size)
        bones = pose_bones(rig, pose_pieces(rig, posed, frames[batch]))
        table[POSITION, :, batch] = bones.position
        table[ROTATION, :, batch] = quaternions.multiply(bones.rotation, _Y_ALONG_HEADING)
        table[SCALE, :, batch] = stretch(bones, rest)[[1, 0, 1]]
    return table


def _hide(table: Floats, shows: Bools, bases: Floats) -> None:
    """Shrink bones where they do not show, and hold them still so that they need no keys."""
    frames = np.arange(shows.shape[1])
    before = np.maximum.accumulate(np.where(shows, frames, -1), axis=1)
    held = np.where(before < 0, shows.argmax(axis=1)[:, None], before)
    table[ROTATION] = np.take_along_axis(table[ROTATION], held[None], axis=2)
    table[SCALE][:, ~shows] = MIN_SCALE
    # An organ comes out of its base. At other times it waits at the plant's, within the bounds.
    padded = np.pad(shows, ((0, 0), (1, 1)))
    table[POSITION] = np.where(shows, table[POSITION], bases * (padded[:, :-2] | padded[:, 2:]))


def _turn_the_short_way(rotation: Floats) -> None:
    """Give (4, bones, frames) rotations the signs with which they can be interpolated."""
    flips = (rotation[..., 1:] * rotation[..., :-1]).sum(axis=0) < 0
    rotation[..., 1:] *= np.where(np.logical_xor.accumulate(flips, axis=1), -1, 1)


def _needed_keys(table: Floats, extent: Floats, tolerance: Floats) -> Bools:
    """Which (bones, frames) need a key. A stretch of frames is halved until a line fits it.

    `extent` is how far each bone's vertices lie from its head at rest, along its axes: (3, bones).
    """
    size = np.linalg.norm(table[SCALE] * extent[..., None], axis=0)
    allowed = np.minimum(tolerance, _OWN_KEY_TOLERANCE * size)
    needed = np.zeros(size.shape, bool)
    needed[:, [0, -1]] = True
    stretches = [(np.arange(len(size)), 0, size.shape[1] - 1)]
    while stretches:
        bones, first, last = stretches.pop()
        if len(bones) and last - first > 1:
            frames = slice(first, last + 1)
            miss = table[:, bones, frames]
            miss -= miss[..., :1].copy()
            miss -= miss[..., -1:] * np.linspace(0, 1, last - first + 1, dtype=np.float32)
            error = np.linalg.norm(miss[POSITION], axis=0)
            error += np.linalg.norm(miss[SCALE] * extent[:, bones, None], axis=0)
            error += 2 * np.linalg.norm(miss[ROTATION], axis=0) * size[bones, frames]
            bones, middle = bones[(error > allowed[bones, frames]).any(axis=1)], (first + last) // 2
            needed[bones, middle] = True
            stretches += [(bones, first, middle), (bones, middle, last)]
    return needed


def _extent(rig: Rig, mesh: WorldMesh, rest: Floats) -> Floats:
    """How far each bone's vertices lie from its head, along its axes. `rest` is (7, bones)."""
    bone = rig.bone[rig.of_vertex]
    back = quaternions.inverse(rest[ROTATION, bone])
    arms = quaternions.rotate(back, mesh.points.T / METRES_PER_MM - rest[POSITION, bone])
    extent = np.zeros((len(rig.first), 3), np.float32)
    np.maximum.at(extent, bone, np.abs(arms.T).astype(np.float32))
    return extent.T


def _names(drawn: PlantMesh, organ: Ints) -> Words:
    """Names such as "blade_12_0", from each bone's organ and its place in that."""
    organs, place = drawn.plant.organs, np.arange(len(organ)) - organ.searchsorted(organ)
    rows = zip(organs.kind[organ], organs.id[organ], place, strict=True)
    return np.array([f"{kind}_{number}_{index}" for kind, number, index in rows])


def _skin_steps(exported: ExportedPlant, drawn: PlantMesh, rig: Rig) -> Steps[tuple[Skin, Rig]]:
    organs, posed = drawn.plant.organs, (yield from pose_steps(exported))
    shows, lives = organs.showing(posed.days), np.stack(organs.shown)
    mesh, moment = rest_mesh(drawn, posed, lives, np.ones(len(posed.days)), _LEAST_REST_SIZE)
    rests_on = np.empty((len(rig.frame), 1), np.int64)
    rests_on[rig.of_vertex, 0] = moment
    at_rest, reach = pose_pieces(rig, posed, rests_on), _reach(rig, posed, shows)
    rig = yield from _refine_steps(rig, posed, at_rest, shows, reach)
    table = yield from _transform_steps(rig, posed, pose_bones(rig, at_rest))

    organ = rig.organ[rig.first]
    first_frame = rig.frame[rig.organ.searchsorted(organ)]
    base = np.where(organs.base_frame[organ] < 0, first_frame, organs.base_frame[organ])
    _hide(table, shows[organ], posed.position[:, base])
    _turn_the_short_way(table[ROTATION])
    rest = table[: ROTATION.stop, np.arange(len(organ)), rests_on[rig.first, 0]]
    extent = _extent(rig, mesh, rest)
    needed = _needed_keys(table, extent, _KEY_TOLERANCE * reach)
    transforms = table[:, needed].T
    rest[POSITION] *= METRES_PER_MM
    transforms[:, POSITION] *= METRES_PER_MM
    bones = Bones(
        of_vertex=rig.bone[rig.of_vertex],
        names=_names(drawn, organ),
        length=extent[1] * METRES_PER_MM,
        counts=needed.sum(axis=1),
        rest=rest.T,
        frames=needed.nonzero()[1],
        transforms=transforms,
    )
    return Skin(mesh, bones), rig


def skin_steps(plants: Sequence[ExportedPlant]) -> Steps[dict[ExportedPlant, Skin]]:
    """A skin for each plant that ever shows anything. Too many bones or frames are refused."""
    meshes = {each: drawn for each in plants if len((drawn := each.shown_mesh()).organ)}
    rigs, skins = {each: coarsest_rig(drawn) for each, drawn in meshes.items()}, {}
    _check_size(rigs)
    for each, drawn in meshes.items():
        skins[each], rigs[each] = yield from _skin_steps(each, drawn, rigs[each])
        _check_size(rigs)
    return skins
