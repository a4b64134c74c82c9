"""Mesh objects that need no Geometry Nodes, with colours, a UV map and a material for each kind."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
from bpy.types import Material, Object

from ...engine.base.arrays import Floats, Words
from ...engine.display.coloured_mesh import WorldMesh
from ..blender import compat
from ..blender import datablocks as db
from ..blender.node_builder import NodeBuilder

ROLE = "shape keys"  # of every part of a converted copy, also one that has an armature


def _material(name: str, colour: Floats) -> Material:
    """One that shows the vertex colours. Its own `colour` is all that some formats keep."""
    material = db.mark(bpy.data.materials.new(name), ROLE)
    g = NodeBuilder(compat.node_tree(material))
    painted = g("ShaderNodeVertexColor", layer_name=db.COLOUR)
    surface: Any = g.node("ShaderNodeBsdfPrincipled", {"Base Color": painted, "Roughness": 0.7})
    material.diffuse_color = surface.inputs["Base Color"].default_value = (*colour, 1.0)
    g.node("ShaderNodeOutputMaterial", {"Surface": surface.outputs[0]})
    return material


def _new_object(
    name: str, world: WorldMesh, kinds: Words, materials: dict[str, Material]
) -> Object:
    mesh = db.new_mesh(name, world.points, world.triangles, {"organ": world.ids})
    db.set_colour(mesh, world.colours)
    db.set_uv_map(mesh, world.uv, world.triangles)
    used, slots = np.unique(kinds[world.organ[world.triangles[:, 0]]], return_inverse=True)
    db.set_attribute(mesh, "material_index", slots, "FACE")
    db.assign_materials(mesh, *(materials[kind] for kind in used))
    return db.mark(bpy.data.objects.new(name, mesh), ROLE)


def new_objects(name: str, meshes: Sequence[WorldMesh], kinds: Words) -> list[Object]:
    """An object in no scene for each of a plant's meshes. `kinds` are those of its organs."""
    kind = np.concatenate([kinds[each.organ] for each in meshes])
    colours = np.vstack([each.colours for each in meshes])
    materials = {
        each: _material(f"{name} {each}", np.median(colours[kind == each], axis=0))
        for each in np.unique(kind)
    }
    names = [f"{name} {number + 1}" for number in range(len(meshes))] if meshes[1:] else [name]
    return [
        _new_object(own, mesh, kinds, materials) for own, mesh in zip(names, meshes, strict=True)
    ]
