"""Copy a plant into plain meshes with shape keys, for tools that know no Geometry Nodes."""

from collections.abc import Collection
from typing import Any

import bpy
import numpy as np
from bpy.types import Material, Object, Scene

from ...engine.animation.morph_targets import MorphGroup, morph_steps, tick_for
from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps, finish
from ...engine.display.coloured_mesh import build_plant_mesh
from ...formats.metadata import stamp
from ..blender import compat
from ..blender import datablocks as db
from ..blender.node_builder import NodeBuilder
from ..plant.placement import world_matrix
from ..plant.state import check_plant, is_plot, is_tree, plant_of, preset_of, seed_of
from ..plant.timeline import ages_on, frames_of

# One mesh is handier than several, so another is made only to save this many vertices on keys.
# A tree would then be over the limit.
_MIN_SAVING, _MIN_TREE_SAVING = 2_000_000, 20_000
_ROLE = "shape keys"


def _material() -> Material:
    material = db.mark(bpy.data.materials.new("LGrow shape keys"), _ROLE)
    material.diffuse_color = (0.1, 0.25, 0.05, 1.0)
    g = NodeBuilder(compat.node_tree(material))
    colour = g("ShaderNodeVertexColor", layer_name=db.COLOUR)
    surface = g("ShaderNodeBsdfPrincipled", {"Base Color": colour, "Roughness": 0.7})
    g.node("ShaderNodeOutputMaterial", {"Surface": surface})
    return material


def _keyed_object(
    name: str, group: MorphGroup, frames: Floats, ages: Floats, material: Material
) -> Object:
    basis = group.basis
    mesh = db.new_mesh(name, basis.points, basis.triangles, {"organ": basis.ids})
    db.set_colour(mesh, basis.colours)
    obj = db.mark(bpy.data.objects.new(name, db.assign_materials(mesh, material)), _ROLE)
    obj.shape_key_add(name="Basis", from_mix=False)
    for day, shape in zip(group.days, group.shapes, strict=True):
        block: Any = obj.shape_key_add(name=f"Day {day:.3f}", from_mix=False)
        block.points.foreach_set("co", shape.ravel())
        block.keyframe_insert("value", frame=0)
    keys: Any = mesh.shape_keys
    db.mark(keys.animation_data.action)
    curves = {curve.data_path: curve for curve in compat.fcurves(keys)}
    moments, weights = group.weights(frames, ages)
    for block, own in zip(keys.key_blocks[1:], weights.T, strict=True):
        changes = np.diff(own) != 0
        needed = np.append(True, changes) | np.append(changes, False)
        curve = curves[block.path_from_id("value")]
        curve.keyframe_points.clear()
        curve.keyframe_points.add(needed.sum())
        curve.keyframe_points.foreach_set("co", np.column_stack([moments, own])[needed].ravel())
        for point in curve.keyframe_points:
            point.interpolation = "LINEAR"
        curve.update()
    return obj


def shape_key_steps(scene: Scene, obj: Object, hide: Collection[str] = ()) -> Steps[Object]:
    """Do as `add_shape_keys` does, a little at a time. Closed early, it leaves nothing."""
    check_plant(obj)
    if is_plot(obj):
        raise LGrowError(f"{obj.name} is a plot. Choose a single plant, or export the plot.")
    name, frames = f"{obj.name} shape keys", frames_of(scene)
    ages = ages_on(obj, scene, frames)
    min_saving = _MIN_TREE_SAVING if is_tree(obj) else _MIN_SAVING
    mesh = build_plant_mesh(plant_of(obj), hide)
    groups = yield from morph_steps(mesh, tick_for(ages), min_saving)
    if not groups:
        raise LGrowError(f"{obj.name} has no organ that shows. Hide fewer kinds.")
    with db.all_or_nothing():
        material, made = _material(), list[Object]()
        for group in groups:
            yield Progress("Making meshes", len(made), len(groups))
            part = name if len(groups) == 1 else f"{name} {len(made) + 1}"
            made.append(_keyed_object(part, group, frames, ages, material))
        root = made[0] if len(made) == 1 else db.mark(bpy.data.objects.new(name, None), _ROLE)
        for each in dict.fromkeys([root, *made]):
            each.parent = None if each == root else root
            scene.collection.objects.link(each)
    root.matrix_world = world_matrix(obj).T.tolist()
    root["lgrow_stamp"] = stamp([(preset_of(obj), seed_of(obj))])
    return root


@check_types
def add_shape_keys(scene: Scene, obj: Object) -> Object:
    """Add a copy of a plant that grows by shape keys, where the plant stands and with its timing.

    Return the mesh's object. A large plant gets several, under the empty that is returned.
    """
    return finish(shape_key_steps(scene, obj))
