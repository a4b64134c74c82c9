"""What Blender's own importers make of an exported file, and how far that is from the engine."""

from functools import partial

import bpy
import numpy as np
from scipy.spatial import KDTree

from lgrow_addon.engine.animation.wind import sway
from lgrow_addon.engine.display.coloured_mesh import build_plant_mesh
from lgrow_addon.engine.plant.meshes import whole_mesh
from lgrow_addon.engine.plant.pose import pose
from lgrow_addon.scene.export.blend_file import empty_scene
from lgrow_addon.scene.plant.sampling import go_to_frame


def reimport(path, fps=20):
    """An empty Blender, with the file imported as the menu would."""
    scene = empty_scene()
    scene.render.fps = fps
    importers = {
        ".glb": bpy.ops.import_scene.gltf,
        ".fbx": partial(bpy.ops.import_scene.fbx, anim_offset=0),
        ".abc": bpy.ops.wm.alembic_import,
        ".obj": bpy.ops.wm.obj_import,
        ".ply": bpy.ops.wm.ply_import,
    }
    assert importers.get(path.suffix, bpy.ops.wm.usd_import)(filepath=str(path)) == {"FINISHED"}
    return scene


def _values(collection, field, dtype, width=1):
    values = np.empty(len(collection) * width, dtype)
    collection.foreach_get(field, values)
    return values.reshape(-1, width)


def seen(scene, frame, objects=None):
    """Every vertex in millimetres, whether it is on a triangle of any size, and its organ's id."""
    go_to_frame(scene, frame)
    graph, parts = bpy.context.evaluated_depsgraph_get(), []
    for obj in (each.evaluated_get(graph) for each in objects or scene.objects):
        if obj.type == "MESH" and obj.original.visible_get():  # not the importer's bone shape
            mesh, matrix = obj.data, np.array(obj.matrix_world)
            points = _values(mesh.vertices, "co", np.float32, 3) @ matrix[:3, :3].T + matrix[:3, 3]
            triangles = _values(mesh.loops, "vertex_index", np.int32).reshape(-1, 3)
            visible, ids = np.zeros(len(points), bool), np.zeros(len(points), int)
            visible[triangles[np.ptp(points[triangles], axis=1).max(axis=1) > 5e-6]] = True
            if organ := mesh.attributes.get("organ") or mesh.attributes.get("_ORGAN"):
                kind = np.int32 if organ.data_type == "INT" else np.float32
                ids = _values(organ.data, "value", kind)[:, 0].astype(int)
            parts.append((points * 1000, visible, ids))
    return tuple(map(np.concatenate, zip(*parts, strict=True)))


def engine_points(plant, day, wind=None):
    skin, posed = whole_mesh(plant), pose(plant, day)
    showing = plant.organs.showing(np.array([day], float))[plant.frames.organ[skin.frame], 0]
    posed = sway(plant, posed, wind) if wind else posed
    return posed.place(skin.frame[showing], skin.local[showing])[..., 0].T


def uv_misses(scene, frame, plant, day, objects=None):
    """How far in UV space each visible corner is from the engine's, at the same place."""
    world, misses = build_plant_mesh(plant).at(day), []
    expected = KDTree(np.column_stack([world.points, world.uv]))
    for obj in (each for each in objects or scene.objects if each.type == "MESH"):
        points, visible, _ = seen(scene, frame, [obj])
        mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
        corners = _values(mesh.loops, "vertex_index", np.int32)[:, 0]
        uv = _values(mesh.uv_layers[0].uv, "vector", np.float32, 2)
        found = np.column_stack([points[corners] / 1000, uv])[visible[corners]]
        misses.append(expected.query(found)[0])
    return np.concatenate(misses)


def misses(found, expected):
    """How far each visible vertex is from the engine's mesh, and each of the engine's from ours."""
    points, visible, _ = found
    return np.append(KDTree(expected).query(points[visible])[0], KDTree(points).query(expected)[0])


def share_off(found, expected):
    """The worst miss, as a share of the plant's reach."""
    return misses(found, expected).max() / np.linalg.norm(expected, axis=1).max()
