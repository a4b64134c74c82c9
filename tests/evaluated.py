"""What Blender draws, as arrays."""

import bpy
import numpy as np
from scipy.spatial import KDTree

from lgrow_addon.engine.plant.meshes import whole_mesh
from lgrow_addon.engine.plant.pose import pose
from lgrow_addon.scene.blender import compat
from lgrow_addon.scene.blender.node_builder import REAL_LEAVES, modifier_of

ROUNDING_MM = 0.005  # Blender works in single precision
KINDS = ("objects", "collections", "meshes", "curves", "fonts", "cameras", "materials", "actions")


def census():
    kinds = (*KINDS, "node_groups", "worlds", "scenes", "lights")
    photos = sum(image.type == "IMAGE" for image in bpy.data.images)  # and not a render's result
    return {"photos": photos, **{kind: len(getattr(bpy.data, kind)) for kind in kinds}}


def drawn(obj, attribute):
    """An object's evaluated vertices in the world, in millimetres, and one of their attributes."""
    obj = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    count = len(obj.data.vertices)
    points, values = np.empty(count * 3, np.float32), np.empty(count, np.int32)
    if count:
        obj.data.vertices.foreach_get("co", points)
        obj.data.attributes[attribute].data.foreach_get("value", values)
    matrix = np.array(obj.matrix_world)
    return (points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]) * 1000, values


def in_picture(scene, points):
    """World millimetres as (right, up, nearer), in picture widths from the camera."""
    bpy.context.view_layer.update()
    matrix = np.array(scene.camera.matrix_world.inverted())
    return (points / 1000 @ matrix[:3, :3].T + matrix[:3, 3]) / scene.camera.data.ortho_scale


def distance_from_engine(obj, plant, day):
    """The furthest that a vertex of Blender's or of the engine's is from its organ in the other."""
    points, ids = drawn(obj, "organ")
    points -= np.array(obj.location) * 1000
    skin = whole_mesh(plant)
    organ = plant.frames.organ[skin.frame]
    showing = plant.organs.showing(np.array([day], float))[organ, 0]
    expected = pose(plant, day).place(skin.frame, skin.local)[:, showing, 0].T
    expected_ids = plant.organs.id[organ[showing]]
    assert np.array_equal(np.sort(ids), np.sort(expected_ids))
    # A fourth coordinate keeps the organs apart.
    ours, theirs = (
        np.column_stack([points, 1e4 * ids]),
        np.column_stack([expected, 1e4 * expected_ids]),
    )
    return max(KDTree(a).query(b)[0].max(initial=0) for a, b in ((ours, theirs), (theirs, ours)))


def make_real(obj):
    """Have a tree's viewport geometry be what a render gets."""
    compat.set_input(modifier_of(obj), REAL_LEAVES, True)
    obj.update_tag()
