"""Wind and slow leaf movement, as a function of time with no state. It is not a simulation.

Each joint turns all that it carries about its pivot, so lengths are kept and nothing comes apart.
A stalk bends until its surface has a given strain, so its curvature is inverse to its radius.
`scene/plant/wind_nodes.py` does the same in Geometry Nodes.
"""

from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..base import hash_random, quaternions
from ..base.arrays import Bools, Floats, Ints
from ..base.organ_kinds import BRACT
from ..base.tree_scans import Forest
from ..plant.pose import Pose, pose
from ..plant.tables import Plant

# The force rises with the speed, and levels off at 1 as leaves fold out of the way.
HALF_FORCE_SPEED = 8.0  # metres a second
# Gusts are three sines, whose periods have no common multiple: radians a second, and shares.
GUST_RATES, GUST_SHARES = (0.83, 2.17, 0.31), (0.5, 0.22, 0.28)
TURBULENCE = 0.5  # the share of the force that changes direction

_STALKS = ("internode", "petiole", "petiolule", "pedicel")
_BLADES = ("blade", "cotyledon", BRACT)
# At full force: a stalk's surface strain, and in radians a long blade's bend, a leaflet's flutter,
# and the most that the stalks between the ground and any tip bend together.
_STRAIN, _BLADE_BEND, _FLUTTER, _MAX_BEND = 0.008, 0.9, 0.5, 1.2
_HERTZ_AT_ONE_METRE, _HERTZ = 0.7, (0.35, 2.0)  # a stem's sway goes by 1 / sqrt(height)
_LEAF_RATE, _FLUTTER_RATE = 1.4, 2.0  # times the stem's
_RIGID_SHARE = 0.002  # of the plant's size: shorter segments, as in a tree's spurs, do not bend
_DAYS_SAMPLED = 4
_POSED_AT_ONCE = 200_000  # frames times moments


@dataclass(frozen=True, eq=False)
class Wind:
    """The air at some moments. Arrays are (moments,)."""

    seconds: Floats
    speed: Floats  # metres a second
    direction: Floats  # (moments, 3): where it blows to, a unit vector along the plant's axes
    gusts: Floats  # from 0 to 1
    leaf_movement: Floats  # radians by which leaves rise
    leaf_period: Floats  # seconds in which they rise and sink again

    @property
    def blows(self) -> bool:
        """Whether anything moves."""
        return bool(self.speed.any() or self.leaf_movement.any())

    def at(self, moments: Ints | slice) -> "Wind":
        """Some of the moments."""
        return Wind(*(getattr(self, each.name)[moments] for each in fields(self)))


class Joints(NamedTuple):
    """Where a plant bends. Joint 0 is the ground. Arrays are (joints,) or (joints, 3)."""

    of_frame: Ints  # (frames,): the joint that carries each
    parent: Ints
    pivot: Ints  # a frame, like the next
    tip: Ints
    appears: Floats  # the days between which it bends
    vanishes: Floats
    flexibility: Floats  # radians for each millimetre from pivot to tip, at full force
    flutter: Floats  # an axis, as long as the angle at full force
    lift: Floats  # an axis, as long as its share of the leaf's movement
    frequency: Floats  # radians a second, of the turbulence along X, Y and Z
    phase: Floats

    def tour(self) -> tuple[Ints, Ints]:
        """The steps at which a depth-first walk enters and leaves each joint.

        A running sum that adds on entering and subtracts on leaving is a sum over ancestors.
        """
        parents = self.parent.tolist()
        steps = [2] * len(parents)
        for joint in range(len(parents) - 1, 0, -1):
            steps[parents[joint]] += steps[joint]
        enters, next_child = [0], [1]
        for parent, own_steps in zip(parents[1:], steps[1:], strict=True):
            enters.append(next_child[parent])
            next_child.append(enters[-1] + 1)
            next_child[parent] += own_steps
        return np.array(enters, np.int64), np.add(enters, steps, dtype=np.int64) - 1


def _nearest_marked(parent: Ints, marked: Bools) -> Ints:
    """Each row itself if it is marked, or else its nearest marked ancestor, or -1."""
    found = np.append(np.where(marked, np.arange(len(parent)), parent), -1)
    while ((further := found[found]) != found).any():
        found = further
    return found[:-1]


def _segments(plant: Plant) -> tuple[Floats, Floats]:
    """The greatest length and radius in mm of the sweep that ends on each frame, above ground."""
    wood = plant.source.without_instances(plant)
    days = np.linspace(0, plant.last_day, _DAYS_SAMPLED + 1)[1:]
    posed, joins = pose(wood, days, np.float32), wood.frames.joins
    length = np.linalg.norm(posed.position - posed.position[:, joins], axis=0).max(axis=1)
    length *= (joins >= 0) & (posed.position[2].max(axis=1) > 0)
    spare = (0, len(plant.frames) - len(joins))
    return np.pad(length, spare), np.pad(np.abs(posed.scale[1]).max(axis=1), spare)


def _organ_sums(plant: Plant, values: Floats) -> Floats:
    """For each frame, the sum of the (frames,) values of its organ."""
    organ = plant.frames.organ + 1
    return np.maximum(np.bincount(organ, values)[organ], 1e-9)


def _flexibility(
    plant: Plant, stalk: Bools, blade: Bools, length: Floats, radius: Floats
) -> Floats:
    flexibility = stalk * _STRAIN / np.maximum(radius, 0.05)
    flexibility *= _MAX_BEND / plant.frames.forest.along(flexibility * length).max(
        initial=_MAX_BEND
    )
    return np.where(blade, _BLADE_BEND / _organ_sums(plant, length), flexibility)


def _lift_shares(plant: Plant, length: Floats) -> Floats:
    """A leaf rises mostly at its base."""
    organ, reach = plant.frames.organ + 1, plant.frames.forest.along(length)
    ends = np.zeros(len(plant.organs) + 1)
    np.maximum.at(ends, organ, reach)
    weights = length * (ends[organ] - reach + length) ** 3
    return weights / _organ_sums(plant, weights)


def _headings(plant: Plant, frames: Ints) -> Floats:
    if not len(frames):
        return np.empty((0, 3))
    part, new_row = plant.with_frames(frames)
    return quaternions.heading(pose(part, plant.last_day).rotation[:, new_row[frames], 0]).T


def _oscillations(
    plant: Plant, organ: Ints, surface: Bools, height: float
) -> tuple[Floats, Floats]:
    """Frequencies and phases. The internodes of an axis share theirs, or they would cancel."""
    organs, stem = plant.organs, plant.organs.role == "internode"
    goes_on = stem & (organs.parent >= 0) & (organs.order == organs.order[organs.parent])
    keys = organs.id[_nearest_marked(organs.parent, ~goes_on)[organ]]
    keys = hash_random.keys_at(3 * keys[:, None] + np.arange(3), 0)
    hertz = np.clip(_HERTZ_AT_ONE_METRE * (max(height, 1) / 1000) ** -0.5, *_HERTZ)
    rates = np.where(surface, _FLUTTER_RATE, np.where(stem[organ], 1, _LEAF_RATE))[:, None]
    spread = 0.55 + 0.6 * hash_random.uniform(keys, "wind frequency")
    return 2 * np.pi * hertz * rates * spread, 2 * np.pi * hash_random.uniform(keys, "wind phase")


def _leaves(plant: Plant, surface: Bools) -> tuple[Ints, Ints]:
    """The frames that flutter as one share a number, and the rest have -1. With it, their pivots.

    That is a blade's surfaces about the first of them, or on a tree a whole leaf about its node.
    """
    frames, rows = plant.frames, np.arange(len(plant.frames))
    wood = rows < len(plant.source.without_instances(plant).frames)
    if wood.all():
        return np.where(surface, frames.organ, -1), rows
    node, stalk = _nearest_marked(frames.parent, wood), plant.organs.role[frames.organ] == "petiole"
    return np.where(frames.forest.with_ancestors(surface | stalk) & ~wood, node, -1), node


@lru_cache(maxsize=2)
def joints_of(plant: Plant) -> Joints:
    """A joint for each segment of a stalk or a long blade, and at the base of each other blade."""
    frames, organs = plant.frames, plant.organs
    role = np.append(organs.role, "")[frames.organ]
    length, radius = _segments(plant)
    height = float(frames.forest.along(length).max(initial=0))
    stalk = np.isin(role, _STALKS) & (length > _RIGID_SHARE * height)
    blade = np.isin(role, _BLADES)
    surface = blade & (frames.shape >= 0)
    leaf, leaf_pivot = _leaves(plant, surface)
    leaves = np.flatnonzero(surface)[np.unique(leaf[surface], return_index=True)[1]]
    rows = np.union1d(np.flatnonzero((stalk | blade) & (length > 0)), leaves)

    number, of_leaf = np.zeros((2, len(frames) + len(organs) + 1), np.int64)
    number[rows] = np.arange(1, len(rows) + 1)
    of_leaf[leaf[leaves]] = number[leaves]
    carrier = np.append(number[_nearest_marked(frames.parent, number[: len(frames)] > 0)], 0)
    of_frame, parent = (
        np.where(of_leaf[leaf], of_leaf[leaf], carrier[:-1]),
        carrier[frames.parent[rows]],
    )

    flat, organ = surface[rows], frames.organ[rows]
    tip = np.where(flat, leaf_pivot[rows], rows)
    pivot = np.where(flat, tip, frames.joins[rows])
    rising = (blade | (role == "petiole"))[rows]
    heading = np.zeros((len(rows), 3))
    heading[rising] = _headings(plant, rows[rising])
    aside = np.cross(heading, (0, 0, 1))
    lift = aside * np.where(flat, 1, _lift_shares(plant, length)[rows])[:, None]
    flutter = _FLUTTER * (heading + 0.6 * aside) * flat[:, None]
    flexibility = _flexibility(plant, stalk, blade, length, radius)[rows] * ~flat
    appears, vanishes = (days[frames.organ[[pivot, tip, rows]]] for days in organs.shown)
    days, waves = (
        (appears.max(axis=0), vanishes.min(axis=0)),
        _oscillations(plant, organ, flat, height),
    )
    columns: list[Any] = [pivot, tip, *days, flexibility, flutter, lift, *waves]
    with_ground = (np.insert(column, 0, 0, axis=0) for column in columns)
    return Joints(of_frame, np.append(-1, parent), *with_ground)


def _rotation_vectors(joints: Joints, posed: Pose, wind: Wind) -> Floats:
    """By how much each joint turns: (3, joints, moments)."""
    gust = np.array(GUST_SHARES) @ np.sin(np.outer(GUST_RATES, wind.seconds))
    force = wind.speed / (wind.speed + HALF_FORCE_SPEED) * (1 + wind.gusts * gust)
    rise = wind.leaf_movement * np.sin(np.pi * wind.seconds / wind.leaf_period) ** 2
    wave = np.sin(joints.frequency.T[..., None] * wind.seconds + joints.phase.T[..., None])
    push = force * (wind.direction.T[:, None] + TURBULENCE * wave)
    segment = posed.position[:, joints.tip] - posed.position[:, joints.pivot]
    turn = quaternions.cross(segment, push) * joints.flexibility[:, None]
    turn += joints.flutter.T[..., None] * force * wave[0] + joints.lift.T[..., None] * rise
    return turn * ((joints.appears[:, None] < posed.days) & (posed.days < joints.vanishes[:, None]))


def sway(plant: Plant, posed: Pose, wind: Wind) -> Pose:
    """Bend a pose of the whole plant, which has a day for each of the wind's moments."""
    joints = joints_of(plant)
    forest, turn = Forest(joints.parent), _rotation_vectors(joints, posed, wind)

    def summed(values: Floats) -> Floats:
        return forest.along(values.swapaxes(1, 2)).swapaxes(1, 2)

    total, pivot = summed(turn), posed.position[:, joints.pivot]
    bend, before = quaternions.from_vector(total), quaternions.from_vector(total - turn)
    shift = summed(quaternions.rotate(before, pivot) - quaternions.rotate(bend, pivot))
    bend, shift = (each[:, joints.of_frame].astype(posed.position.dtype) for each in (bend, shift))
    position = quaternions.rotate(bend, posed.position) + shift
    return Pose(posed.days, position, quaternions.multiply(bend, posed.rotation), posed.scale)


def swayed_points(plant: Plant, frames: Ints, points: Floats, days: Floats, wind: Wind) -> Floats:
    """Where (n, 3) points, each on its own frame, are at each moment: (n, moments, 3)."""
    size = max(_POSED_AT_ONCE // len(plant.frames), 1)
    batches = (slice(start, start + size) for start in range(0, len(days), size))
    poses = (sway(plant, pose(plant, days[each], np.float32), wind.at(each)) for each in batches)
    return np.concatenate([each.place(frames, points) for each in poses], axis=2).transpose(1, 2, 0)
