"""One day of a plant as a plain mesh, which is many times quicker to make than its bake."""

import zlib

import numpy as np
from bpy.types import Mesh

from ...engine.base.organ_kinds import NODULE
from ...engine.base.quaternions import rotate
from ...engine.display.coloured_mesh import brightness_of, enlarge_nodule
from ...engine.display.false_colours import hidden_organs
from ...engine.plant.meshes import BoundMesh, join, surface_mesh, sweep_mesh
from ...engine.plant.pose import pose
from ...engine.plant.tables import Plant
from ..appearance.highlighting import Highlight
from ..blender import datablocks as db
from ..plant.growth_nodes import SUN, translucent_shading

_TOPOLOGY_HASH = "weave"  # a checksum of a preview's triangles and organs


def visible_mesh(plant: Plant, day: float, highlight: Highlight) -> BoundMesh:
    """The mesh of the organs that show on a day."""
    organs = plant.organs
    shown = organs.showing(np.array([day]))[:, 0] & ~hidden_organs(organs, highlight.hide)
    sweeps = sweep_mesh(plant)
    bound = join([sweeps.only(shown[plant.frames.organ[sweeps.frame]]), surface_mesh(plant, shown)])
    if highlight.nodule_scale != 1:
        enlarged = (organs.role == NODULE)[plant.frames.organ[bound.frame]]
        bound.local[enlarged] = enlarge_nodule(bound.local[enlarged], highlight.nodule_scale)
    return bound


def draw_preview(mesh: Mesh, plant: Plant, day: float, highlight: Highlight) -> None:
    """Refill a mesh with the plant as the flat look shows it on a day."""
    bound, posed = visible_mesh(plant, day, highlight), pose(plant, day, np.float32)
    organs, organ = plant.organs, plant.frames.organ[bound.frame]
    if highlight.colours:
        tint = highlight.colours.of(organs, np.arange(len(organs)), day)
    else:
        tint = organs.tint(posed.days)[..., 0]
    facing = rotate(posed.rotation[:, bound.frame, 0], bound.normal.T.astype(np.float32)).T
    light = brightness_of(bound.across) * translucent_shading(facing, np.array(SUN))
    points = posed.place(bound.frame, bound.local.astype(np.float32))[..., 0].T * db.METRES_PER_MM
    ids = organs.id[organ]
    topology = str(zlib.crc32(ids.tobytes(), zlib.crc32(bound.triangles.tobytes())))
    if mesh.get(_TOPOLOGY_HASH) == topology:  # true of most edits, and finding the edges is slow
        db.set_attribute(mesh, "position", points)
        mesh.update()
    else:
        mesh.clear_geometry()
        db.fill_mesh(mesh, points, bound.triangles, {"organ": ids})[_TOPOLOGY_HASH] = topology
        last_slot = np.full(len(bound.triangles), max(len(mesh.materials) - 1, 0))
        db.set_attribute(mesh, "material_index", last_slot, "FACE")
    db.set_colour(mesh, tint[organ] * light[:, None])
    db.assign_materials(mesh)
