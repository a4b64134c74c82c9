"""The one mesh that shape keys or bones deform, chosen from all of a plant's poses."""

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.progress import Progress, Steps
from ..base.quaternions import rotate
from ..display.coloured_mesh import PlantMesh, WorldMesh
from ..plant.pose import Pose
from .export_scene import ExportedPlant

MAX_POSES = 12_000_000  # turtle frames times frames, each of which takes 36 bytes


def pose_steps(exported: ExportedPlant) -> Steps[Pose]:
    """A plant's poses on all of its frames."""
    days = exported.days
    table = np.empty((9, len(exported.plant_mesh.plant.frames), len(days)), np.float32)
    for frames, posed in exported.poses(np.float32):
        yield Progress("Posing", frames.start, len(days))
        table[..., frames] = np.concatenate([posed.position, posed.rotation, posed.scale])
    return Pose(days, table[:3], table[3:7], table[7:])


def rest_mesh(
    drawn: PlantMesh, posed: Pose, lives: Floats, durations: Floats, least_size: float = 0
) -> tuple[WorldMesh, Ints]:
    """Each organ at one time of its life, and for each vertex which of the pose's moments that is.

    An organ's colour is the one that it is most seen in, but a fruit is ripe. Its pose is the
    latest day's, or its usual one if by then it is gone or under `least_size` of its greatest,
    since a point would have no normals. `lives` are the (2, organs) days between which each shows.
    """
    organs, mesh = drawn.plant.organs, drawn.mesh
    rows, organ = np.unique(drawn.organ, return_inverse=True)
    shows = (lives[0, rows, None] < posed.days) & (posed.days < lives[1, rows, None])
    owners, frames = np.unique([organ, mesh.frame], axis=1)
    size = np.zeros(shows.shape)
    np.add.at(size, owners, np.abs(posed.scale[:, frames].prod(axis=0)))
    seen = ((size + 1e-12) * shows * durations).cumsum(axis=1)
    usual = (seen >= seen[:, -1:] / 2).argmax(axis=1)
    last, latest = np.where(shows, posed.days, -1).argmax(axis=1), posed.days.argmax()
    coloured = np.zeros((len(organs), 1))
    coloured[rows, 0] = posed.days[np.where(organs.role[rows] == "fruit", last, usual)]
    stays = shows[:, latest] & (size[:, latest] >= least_size * size.max(axis=1))
    moment = np.where(stays, latest, usual)[organ]
    arms = posed.scale[:, mesh.frame, moment][[0, 1, 1]] * mesh.local.T
    turned = rotate(posed.rotation[:, mesh.frame, moment], arms)
    points = (posed.position[:, mesh.frame, moment] + turned).T
    tints, listed = organs.tint(coloured)[..., 0], np.ones(len(organs), bool)
    return drawn.world_mesh(points, drawn.normals(posed, moment), tints, listed), moment
