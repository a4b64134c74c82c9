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
from ..appearance.highlighting import Emphasis
from ..blender import datablocks as db
from ..plant.growth_nodes import SUN, shining_through

_WEAVE = "weave"  # a checksum of a preview's triangles and organs


def shown_skin(plant: Plant, day: float, emphasis: Emphasis) -> BoundMesh:
    """The mesh of the organs that show on a day."""
    organs = plant.organs
    shown = organs.showing(np.array([day]))[:, 0] & ~hidden_organs(organs, emphasis.hide)
    sweeps = sweep_mesh(plant)
    skin = join([sweeps.only(shown[plant.frames.organ[sweeps.frame]]), surface_mesh(plant, shown)])
    if emphasis.nodule_scale != 1:
        swollen = (organs.role == NODULE)[plant.frames.organ[skin.frame]]
        skin.local[swollen] = enlarge_nodule(skin.local[swollen], emphasis.nodule_scale)
    return skin


def draw_preview(mesh: Mesh, plant: Plant, day: float, emphasis: Emphasis) -> None:
    """Refill a mesh with the plant as the flat look shows it on a day."""
    skin, posed = shown_skin(plant, day, emphasis), pose(plant, day, np.float32)
    organs, organ = plant.organs, plant.frames.organ[skin.frame]
    if emphasis.colours:
        tint = emphasis.colours.of(organs, np.arange(len(organs)), day)
    else:
        tint = organs.tint(posed.days)[..., 0]
    facing = rotate(posed.rotation[:, skin.frame, 0], skin.normal.T.astype(np.float32)).T
    light = brightness_of(skin.across) * shining_through(facing, np.array(SUN))
    points = posed.place(skin.frame, skin.local.astype(np.float32))[..., 0].T * db.METRES_PER_MM
    ids = organs.id[organ]
    weave = str(zlib.crc32(ids.tobytes(), zlib.crc32(skin.triangles.tobytes())))
    if mesh.get(_WEAVE) == weave:  # as it is for most edits, and finding the edges is slow
        db.set_attribute(mesh, "position", points)
        mesh.update()
    else:
        mesh.clear_geometry()
        db.fill_mesh(mesh, points, skin.triangles, {"organ": ids})[_WEAVE] = weave
    db.set_colour(mesh, tint[organ] * light[:, None])
    db.dress(mesh)
