"""Where the frames that draw a tracing are, on any day."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import DTypeLike

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints
from ..base.tree_scans import Forest
from ..plant.tables import AXIS_DIRECTIONS, MAX_BOUNDING_POINTS, Plant, PoseSource, Sampling
from .lines import at_places, normalise
from .model import Tracing

_CONJUGATE = np.array([1.0, -1.0, -1.0, -1.0])[:, None]
# A root's tip turns at every point, so no refining would end. A bake's samples are spread evenly.
_KEYS, _SAMPLES = 600_000, (6, 100)


def _rotation_between(start: Floats, end: Floats) -> Floats:
    """The least rotations between (n, 3) unit vectors, which may be opposite: (4, n)."""
    opposite = (start * end).sum(axis=1, keepdims=True) < -1 + 1e-9
    aside = normalise(np.cross(start, [0.0, 1.0, 0.0]), (1.0, 0.0, 0.0))
    return quaternions.between(start.T, np.where(opposite, normalise(end + 1e-4 * aside), end).T)


def _tangents(tracing: Tracing, points: Floats) -> Floats:
    """The direction at each point, halfway between its two segments'."""
    own, organ = np.arange(len(points)), tracing.organ
    step = np.diff(points, axis=0, prepend=points[:1])
    moves = (np.linalg.norm(step, axis=1) > 1e-9) & (own > tracing.first[organ])
    step = normalise(step)
    behind = np.maximum.accumulate(np.where(moves, own, -1))
    later = np.append(np.where(moves, own, len(own))[1:], len(own))
    ahead = np.minimum.accumulate(later[::-1])[::-1]
    arriving = step[behind] * (behind > tracing.first[organ])[:, None]
    leaving = step[ahead.clip(max=len(own) - 1)] * (ahead <= tracing.last[organ])[:, None]
    return normalise(arriving + leaving, normalise(arriving))


def _roll_towards(rotation: Floats, up: Floats) -> Floats:
    """Roll (4, n) rotations until their upper sides face as near to `up` as they can."""
    _, left, top = quaternions.rotate(rotation * _CONJUGATE, up.T)
    return quaternions.spin(rotation, 0, np.arctan2(-left, top))


def orientations(tracing: Tracing, flat: Bools) -> Floats:
    """A rotation for each point of each shape: (shapes, 4, points).

    A tube does not twist along its line. What is `flat` faces as the file says, or else upward.
    """
    last, own = _tangents(tracing, tracing.points[-1]), np.arange(len(tracing.organ))
    begins = own == tracing.first[tracing.organ]
    before = np.where(begins[:, None], [1.0, 0.0, 0.0], np.roll(last, 1, axis=0))
    turns = _rotation_between(before, last)
    # These turns are about the world's axes, and `composed` takes them about the turtle's.
    rotation = Forest(np.where(begins, -1, own - 1)).composed(turns * _CONJUGATE) * _CONJUGATE
    up = np.where(np.isnan(tracing.up), [0.0, -0.35, 1.0], tracing.up)
    rotation[:, flat] = _roll_towards(rotation[:, flat], up[flat])
    earlier = (_rotation_between(last, _tangents(tracing, shape)) for shape in tracing.points[:-1])
    rotations = [*(quaternions.multiply(turn, rotation) for turn in earlier), rotation]
    return np.array(rotations, np.float32)


@dataclass(frozen=True, eq=False)
class TracedSource(PoseSource):
    """Places each frame on the points of a tracing. Arrays are (frames,) unless they say so."""

    tracing: Tracing
    rotations: Floats  # from `orientations`
    point: Ints  # whose rotation and diameter it has
    place: Floats  # the point at which it stands; a fraction lies between two
    # A surface's length and width when it is grown, and how far behind its point it stands.
    # A ring's length is NaN.
    length: Floats
    width: Floats
    back: Floats

    @property
    def still(self) -> bool:  # type: ignore[override]
        return self.tracing.still

    def observed_days(self) -> Floats:
        return self.tracing.days

    def only(self, kept: Bools) -> "TracedSource":
        names = ("point", "place", "length", "width", "back")
        return replace(self, **{name: getattr(self, name)[kept] for name in names})

    def _on(self, day: float) -> Floats:
        tracing, point = self.tracing, self.point
        points, diameter = tracing.at(day)
        near, far, share = tracing.tips(day)
        near, far, share = near[point], far[point], share[point]
        turned = tracing.interpolate(self.rotations, day)
        early, late = turned[:, near], turned[:, far]
        # Normalised linear interpolation of quaternions, the short way round.
        rotation = early + (late * np.copysign(1, (early * late).sum(axis=0)) - early) * share
        rotation /= np.maximum(np.linalg.norm(rotation, axis=0), 1e-12)

        # A surface is as large a share of itself as its line is of its whole length.
        whole, base = tracing.interpolate(tracing.points, day), tracing.first[tracing.organ[point]]
        full = np.linalg.norm(whole[point] - whole[base], axis=1)
        now = np.linalg.norm(points[point] - points[base], axis=1)
        grown = np.where(full > 1e-9, now / np.maximum(full, 1e-9), 1.0)
        sizes = np.stack([self.length, self.width]) * grown
        scale = np.where(np.isnan(self.length), diameter[point] / 2, sizes)
        position = at_places(points, self.place).T
        position -= quaternions.heading(rotation) * self.back * grown
        return np.vstack([position, rotation, scale])

    def transforms(
        self, plant: Plant, days: Floats, dtype: DTypeLike
    ) -> tuple[Floats, Floats, Floats]:
        taken = days[:1] if self.still else days
        table = np.stack([self._on(day).astype(dtype) for day in taken.tolist()], axis=-1)
        table = np.broadcast_to(table, (*table.shape[:2], len(days)))
        return table[:3], table[3:7], table[7:]

    def sampling(self, plant: Plant) -> Sampling:
        """Its dates, and as many moments between them as its size allows."""
        if self.still:
            return Sampling(np.array([0.0, plant.last_day]), refined=False)
        end = min(float(self.tracing.days[-1]), plant.last_day)
        count = int(np.clip(_KEYS // len(plant.frames), *_SAMPLES))
        dates = np.unique([0, *self.tracing.days.clip(max=end), plant.last_day])
        between = np.linspace(0, end, count)
        # Blender's single precision must tell the moments apart.
        clear = np.abs(between[:, None] - dates).min(axis=1) > end / count / 4
        return Sampling(np.union1d(dates, between[clear]), refined=False)

    def bounding_points(self, plant: Plant, days: Floats) -> Floats:
        """Some of the points, and around the outermost room for their thickness."""
        tracing, outward, clouds = self.tracing, AXIS_DIRECTIONS[:, None], []
        for day in days[:1] if self.still else days:
            points, diameter = tracing.at(float(day))
            shown = tracing.living(float(day))[tracing.organ, None]
            girth = (points + outward * diameter[:, None] / 2) * shown
            corners = girth[np.arange(len(outward)), (girth * outward).sum(axis=2).argmax(axis=1)]
            some = (points * shown)[:: 1 + len(points) // MAX_BOUNDING_POINTS]
            clouds.append(np.vstack([some, corners]))
        return np.broadcast_to(clouds, (len(days), *clouds[0].shape))
