"""A plant as coloured triangles that need no nodes and no light, for other programs to show."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import LGrowError
from ..base.organ_kinds import APEX, NODULE
from ..base.quaternions import rotate
from ..plant.meshes import BoundMesh, whole_mesh
from ..plant.pose import Pose, pose
from ..plant.tables import Plant
from .false_colours import hidden_organs
from .texture_coordinates import shape_uv_map, sweep_uv_map

METRES_PER_MM = 0.001
MAX_NODULE_SCALE = 20
# Brightness from midrib to margin. A pale rib and a dark edge tell overlapping leaves apart.
_TONES = ((0.0, 0.08, 0.8, 1.0), (1.75, 0.95, 1.05, 0.55))
_FOOT = np.array([-0.4, 0.0, 0.0])  # the point of a nodule's shape that stays on its root


def brightness_of(across: Floats) -> Floats:
    """The brightness at places across a blade. What is no blade has a NaN, and gets 1."""
    return np.nan_to_num(np.interp(np.abs(across), *_TONES), nan=1.0)


def enlarge_nodule(points: Floats, factor: float) -> Floats:
    """A nodule's shape, so many times larger, and still on its root."""
    return (points - _FOOT) * factor + _FOOT


def check_nodule_scale(scale: float) -> None:
    """Refuse a scale that would hide the nodules, or the roots."""
    if not 1 <= scale <= MAX_NODULE_SCALE:
        raise LGrowError(
            f"a nodule scale of {scale:g} is not allowed. Give 1 to {MAX_NODULE_SCALE:g}."
        )


class WorldMesh(NamedTuple):
    """Triangles in metres, with Z up."""

    points: Floats  # (vertices, 3), like the next two
    normals: Floats
    colours: Floats  # linear
    organ: Ints  # (vertices,): a row of the organs
    ids: Ints  # (vertices,): the organ's id, or 0 for what `measure` does not list
    triangles: Ints  # (triangles, 3)
    uv: Floats  # (vertices, 2)


@dataclass(frozen=True, eq=False)
class PlantMesh:
    """The mesh of every organ that a plant shows in its life."""

    plant: Plant
    mesh: BoundMesh
    organ: Ints  # (vertices,), like the next
    brightness: Floats
    vertex_colour: Floats  # (vertices, 3)
    uv: Floats  # (vertices, 2)

    def only(self, organs: Bools) -> "PlantMesh":
        """The organs that a mask keeps."""
        kept = organs[self.organ]
        parts = self.organ[kept], self.brightness[kept], self.vertex_colour[kept], self.uv[kept]
        return PlantMesh(self.plant, self.mesh.only(kept), *parts)

    def sizes(self, days: Floats) -> Ints:
        """How many vertices show on each of some days."""
        appears, vanishes = (np.sort(each[self.organ]) for each in self.plant.organs.shown)
        return appears.searchsorted(days) - vanishes.searchsorted(days, "right")

    def normals(self, posed: Pose, moment: Ints | int) -> Floats:
        """Unit normals, each vertex's on one of a pose's days: (vertices, 3)."""
        frame = self.mesh.frame
        # What is stretched along one axis turns its normals toward the others.
        stretched = self.mesh.normal.T * np.abs(posed.scale[:, frame, moment])[[1, 0, 0]]
        length = np.linalg.norm(stretched, axis=0)
        unit = np.where(length > 1e-12, stretched / np.maximum(length, 1e-12), [[0], [0], [1]])
        return rotate(posed.rotation[:, frame, moment], unit).T

    def world_mesh(
        self, points: Floats, normals: Floats, tints: Floats, listed: Bools
    ) -> WorldMesh:
        """The mesh at some points, in millimetres. The last two have a row for each organ."""
        organs = self.plant.organs
        colours = (tints[self.organ] * self.brightness[:, None] + self.vertex_colour).clip(0, 1)
        ids = np.where(listed & (organs.kind != APEX), organs.id, 0)[self.organ]
        return WorldMesh(
            points * METRES_PER_MM, normals, colours, self.organ, ids, self.mesh.triangles, self.uv
        )

    def at(self, day: float) -> WorldMesh:
        """What shows on a day."""
        return self.in_pose(pose(self.plant, day))

    def in_pose(self, posed: Pose) -> WorldMesh:
        """What shows in a pose of one day."""
        organs, (day,) = self.plant.organs, posed.days
        shown = self.only(organs.showing(posed.days)[:, 0])
        points = posed.place(shown.mesh.frame, shown.mesh.local)[..., 0].T
        tints = organs.tint(posed.days)[..., 0]
        return shown.world_mesh(points, shown.normals(posed, 0), tints, organs.living(day))


def _split_by_organ(mesh: BoundMesh, organ: Ints) -> tuple[Ints, Ints, Ints]:
    """Each organ's own copy of the vertices that it uses: their sources, organs and triangles."""
    owner = organ[mesh.triangle_frames].astype(np.int64)  # a tree's pairs need over 32 bits
    count = len(mesh.frame)
    pairs, corners = np.unique(owner[:, None] * count + mesh.triangles, return_inverse=True)
    return pairs % count, pairs // count, corners.reshape(-1, 3)


def build_plant_mesh(
    plant: Plant, hide: Collection[str] = (), nodule_scale: float = 1
) -> PlantMesh:
    """Draw all but the kinds in `hide`."""
    check_nodule_scale(nodule_scale)
    mesh, organs = whole_mesh(plant), plant.organs
    shapes = plant.frames.shape[mesh.frame]
    brightness, vertex_colour = brightness_of(mesh.across), np.zeros_like(mesh.local)
    uv = np.empty((len(shapes), 2))
    uv[shapes < 0] = sweep_uv_map(plant, mesh.only(shapes < 0))
    for index, shape in enumerate(plant.shapes):
        own = np.flatnonzero(shapes == index).reshape(-1, len(shape.vertices))
        uv[own] = shape_uv_map(shape)
        if shape.brightness is not None:
            brightness[own] = shape.brightness
        if shape.vertex_colour is not None:
            vertex_colour[own] = shape.vertex_colour
    source, organ, triangles = _split_by_organ(mesh, plant.frames.organ)
    local, nodular = mesh.local[source], (organs.role == NODULE)[organ]
    local[nodular] = enlarge_nodule(local[nodular], nodule_scale)
    mesh = BoundMesh(mesh.frame[source], local, mesh.normal[source], mesh.across[source], triangles)
    appears, vanishes = organs.shown
    ever = (appears < np.minimum(vanishes, plant.last_day)) & (vanishes > 0)
    return PlantMesh(
        plant, mesh, organ, brightness[source], vertex_colour[source], uv[source]
    ).only(ever & ~hidden_organs(organs, hide))
