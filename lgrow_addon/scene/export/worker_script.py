"""Run by a Blender worker process, to export the meshes that arrive on its standard input.

Blender's exporters run to their end without a pause. In a process of its own one can be watched
and stopped, and it never touches the user's scene.
"""

import importlib.util
import io
import json
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import bpy
import numpy as np

COLOUR = "displayColor"  # the name that USD viewers look for
_PACKAGE = "lgrow_worker"


@contextmanager
def _exit_on_error() -> Iterator[None]:
    """End the process on an error. After one in a handler, Blender would write on regardless."""
    try:
        yield
    except BaseException:
        try:
            traceback.print_exc()
            sys.stderr.flush()
        finally:  # the log may be on a full disk
            os._exit(1)


def _receive() -> Any:
    size = int.from_bytes(sys.stdin.buffer.read(8), "little")
    return np.load(io.BytesIO(sys.stdin.buffer.read(size)))


def _fill(mesh: Any, domain: str) -> None:
    points, triangles, colours, organ, uv = (_receive() for _ in range(5))
    corners = triangles.ravel()
    mesh.clear_geometry()
    mesh.vertices.add(len(points))
    mesh.attributes["position"].data.foreach_set("vector", points.ravel())
    mesh.loops.add(len(corners))
    mesh.loops.foreach_set("vertex_index", corners)
    mesh.polygons.add(len(triangles))
    mesh.polygons.foreach_set("loop_start", np.arange(0, len(corners), 3, dtype=np.int32))
    mesh.update(calc_edges=True)
    rgba = np.pad(colours, ((0, 0), (0, 1)), constant_values=1)
    kind = "FLOAT_COLOR" if domain == "POINT" else "BYTE_COLOR"
    paint = mesh.color_attributes.new(COLOUR, kind, domain)
    paint.data.foreach_set("color", (rgba if domain == "POINT" else rgba[corners]).ravel())
    mesh.color_attributes.active_color_name = mesh.color_attributes.default_color_name = COLOUR
    mesh.attributes.new("organ", "INT", "POINT").data.foreach_set("value", organ)
    # On points it takes a sixth of the room, but Alembic's exporter wants it on corners.
    uv_map = mesh.attributes.new("UVMap" if domain == "CORNER" else "st", "FLOAT2", domain)
    uv_map.data.foreach_set("vector", (uv if domain == "POINT" else uv[corners]).ravel())


def _add_objects(scene: Any, exported: Any, stamp: str) -> Any:
    mesh = bpy.data.meshes.new(exported["name"])
    for copy, place in enumerate(exported["places"]):
        obj: Any = bpy.data.objects.new(exported["name"], mesh)
        obj.matrix_world = np.transpose(place).tolist()
        # The exporters take a mesh to change only if it has a modifier.
        obj.modifiers.new("Growth", "DISPLACE").strength = 0
        scene.collection.objects.link(obj)
        if copy == 0:
            obj["lgrow_stamp"] = stamp
    return mesh


def _material() -> Any:
    material: Any = bpy.data.materials.new("plant")
    if not material.node_tree:
        material.use_nodes = True
    nodes = material.node_tree.nodes
    colour = nodes.new("ShaderNodeAttribute")
    colour.attribute_name = COLOUR
    surface = next(node for node in nodes if node.type == "BSDF_PRINCIPLED")
    surface.inputs["Roughness"].default_value = 0.7
    material.node_tree.links.new(colour.outputs["Color"], surface.inputs["Base Color"])
    return material


def _export_cache(scene: Any, job: Any) -> None:
    first, last, alembic = job["first"], job["last"], job["path"].endswith(".abc")
    meshes = [_add_objects(scene, each, job["stamp"]) for each in job["plants"]]
    if job["material"] and not alembic:
        material = _material()
        for mesh in meshes:
            mesh.materials.append(material)
    shown = first - 1

    def follow(*_: object) -> None:
        nonlocal shown
        while shown < scene.frame_current:
            shown += 1
            with _exit_on_error():
                for mesh in meshes:
                    _fill(mesh, "CORNER" if alembic else "POINT")

    follow()
    bpy.app.handlers.frame_change_pre.append(follow)
    options: Any = {"filepath": job["path"], "export_custom_properties": True}
    if alembic:
        options |= {"start": first, "end": last}
        bpy.ops.wm.alembic_export(**options, vcolors=True, uvs=True, normals=False, orcos=False)
    else:
        options["export_animation"] = last > first
        bpy.ops.wm.usd_export(**options, export_normals=False, export_uvmaps=True)
    if shown < last:
        raise RuntimeError(f"the exporter stopped on frame {shown}")


def _import(module: str) -> Any:
    """One of LGrow's modules, from the copy that this file is in. No add-on is enabled here."""
    spec: Any = importlib.util.spec_from_file_location(
        _PACKAGE, Path(__file__).parents[2] / "__init__.py"
    )
    if _PACKAGE not in sys.modules:
        sys.modules[_PACKAGE] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[_PACKAGE])
    return importlib.import_module(f"{_PACKAGE}.{module}")


def _receive_tuple(kind: Any) -> Any:
    return kind(*(_receive() for _ in kind._fields))


def _export_fbx(scene: Any, job: Any) -> None:
    plain_meshes, rigging = _import("scene.export.plain_meshes"), _import("scene.export.rigging")
    numbers = count(1)
    for plant in job["plants"]:
        name, mesh = plant["name"], _receive_tuple(plain_meshes.WorldMesh)
        made = plain_meshes.new_objects(name, [mesh], _receive())
        if plant["skinned"]:
            bones = _receive_tuple(rigging.Bones)
            made.insert(0, rigging.new_armature("root", made[0], bones, job["first"]))
        for copy, place in enumerate(plant["places"]):
            own, number = _copies(made) if copy else made, next(numbers)
            own[0].matrix_world = np.transpose(place).tolist()
            for each in own:
                # The file lists objects by name. If a mesh comes before its armature, Blender's
                # importer leaves the next armature unbound.
                each.name = f"plant{number} {name} {each.type.lower()}"
                scene.collection.objects.link(each)
        made[0]["lgrow_stamp"] = job["stamp"]
    bpy.ops.export_scene.fbx(
        filepath=job["path"],
        use_custom_props=True,
        apply_scale_options="FBX_SCALE_UNITS",  # or every root would have a scale of 100
        add_leaf_bones=False,
        bake_anim=job["last"] > job["first"],
        bake_anim_simplify_factor=0.01,  # at 1, it drops any move of under 0.1 mm
        bake_anim_use_nla_strips=False,  # these two make one take of all the plants
        bake_anim_use_all_actions=False,
    )


def _copies(objects: list[Any]) -> list[Any]:
    """Another of a mesh, or of an armature and its mesh, which in FBX cannot be shared."""
    copies = [each.copy() for each in objects]
    if len(copies) > 1:
        armature, skinned = copies
        skinned.data = skinned.data.copy()
        skinned.parent = skinned.modifiers[0].object = armature
    return copies


def _export(job: Any) -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene: Any = bpy.context.scene
    scene.frame_start, scene.frame_end = job["first"], job["last"]
    # A program that plays no FBX take shows the frame that is current.
    fbx = job["path"].endswith(".fbx")
    scene.frame_current = job["last" if fbx else "first"]
    scene.render.fps = max(round(job["rate"]), 1)
    scene.render.fps_base = scene.render.fps / job["rate"]
    (_export_fbx if fbx else _export_cache)(scene, job)


if __name__ == "__main__":
    with _exit_on_error():
        _export(json.loads(Path(sys.argv[-1]).read_text(encoding="utf-8")))
    os._exit(0)  # bpy can hang as it closes
