"""The pose source of a plant that the turtle drew, whose frames follow from their growth curves."""

import numpy as np
from numpy.typing import DTypeLike

from ..base import quaternions
from ..base.arrays import Bools, Floats
from .meshes import whole_mesh
from .orientation import rotations
from .pose import pose
from .tables import MAX_BOUNDING_POINTS, Plant, PoseSource, Sampling

_MAX_SEGMENTS = 12_000
_POSED_AT_ONCE = 500_000  # frames times days
_ALONG_SEGMENT = np.linspace(0, 1, 5, dtype=np.float32)[:, None, None]
# A signal moves where nothing else does, so a plant that has one is sampled at least this often.
_SIGNAL_SAMPLES_PER_DAY = 16


def _presence(plant: Plant, days: Floats, dtype: DTypeLike) -> Floats:
    """How much of its size each frame has: (frames, days). One that is not drawn has all."""
    shares = np.vstack([plant.organs.presence(days), np.ones(days.shape[-1])])
    if (shares == 1).all():  # as with organs that grow from nothing
        return np.ones((1, 1), dtype)
    return shares.astype(dtype).take(plant.frames.organ, axis=0)


def _skeleton(
    plant: Plant, days: Floats, presence: Floats, recorded: Floats | None
) -> tuple[Floats, Floats, Floats]:
    """Positions, rotations, and the lengths of the steps."""
    frames = plant.frames
    length = frames.length.at(days, presence.dtype)
    length *= presence
    rotation = rotations(frames, days, length, recorded)
    steps = np.empty((*length.shape, 3), length.dtype)
    for axis, heading in enumerate(quaternions.heading(rotation)):
        np.multiply(heading, length, out=steps[..., axis])
    position = frames.forest.along_rows(steps).transpose(2, 0, 1)
    return position, np.broadcast_to(rotation, (4, *length.shape)), length


class TurtleSource(PoseSource):
    """Evaluates the frames' curves, and composes their turns outward from the base."""

    def _recorded(self, days: Floats) -> tuple[Floats, Floats] | None:
        """The rotations and radii of the first frames, where a simulation has given those."""
        return None

    def transforms(
        self, plant: Plant, days: Floats, dtype: DTypeLike
    ) -> tuple[Floats, Floats, Floats]:
        frames, presence = plant.frames, _presence(plant, days, dtype)
        across = frames.across.at(days, dtype)
        along = np.where(frames.contour[:, None] < 0, frames.along.at(days, dtype), across)
        scale = np.stack([along, across]) * presence
        recorded_rotation = None
        if recorded := self._recorded(days):
            recorded_rotation, radius = recorded
            scale[:, : len(radius)] = radius
        position, rotation, _ = _skeleton(plant, days, presence, recorded_rotation)
        return position, rotation, scale

    def centre_lines(self, plant: Plant, days: Floats, dtype: DTypeLike) -> tuple[Floats, Bools]:
        recorded, presence = self._recorded(days), _presence(plant, days, dtype)
        position, _, length = _skeleton(plant, days, presence, recorded[0] if recorded else None)
        return position, length != 0

    def sampling(self, plant: Plant) -> Sampling:
        per_day = _SIGNAL_SAMPLES_PER_DAY if plant.signals else 1
        return Sampling(np.arange(plant.last_day * per_day + 1) / per_day, per_day=per_day)

    def bounding_points(self, plant: Plant, days: Floats) -> Floats:
        """Some of the vertices, and points along the sweeps' axes."""
        mesh, frames = whole_mesh(plant), plant.frames
        count = min(len(mesh.frame), MAX_BOUNDING_POINTS)
        # An even stride could fall in step with a shape's grid, and never touch a margin.
        chosen = np.random.default_rng(0).choice(len(mesh.frame), count, replace=False)
        far = np.flatnonzero(frames.joins >= 0)
        far = far[:: 1 + len(far) // _MAX_SEGMENTS]
        point_frames = np.concatenate([mesh.frame[chosen], np.tile(far, len(_ALONG_SEGMENT))])
        cloud = np.empty((len(days), len(point_frames), 3), np.float32)
        size = _POSED_AT_ONCE // len(frames) + 1
        for first in range(0, len(days), size):
            posed = pose(plant, batch := days[first : first + size], np.float32)
            start, end = posed.position[:, None, frames.joins[far]], posed.position[:, None, far]
            axes = (start + (end - start) * _ALONG_SEGMENT).reshape(3, -1, len(batch))
            vertices = posed.place(mesh.frame[chosen], mesh.local[chosen].astype(np.float32))
            shown = plant.organs.showing(batch)[frames.organ[point_frames]]
            cloud[first : first + size] = (np.concatenate([vertices, axes], axis=1) * shown).T
        return cloud
