"""Run by a Blender worker process, to export the meshes that arrive on its standard input.

Blender's exporters run to their end without a pause. In a process of its own one can be watched
and stopped, and it never touches the user's scene. This file imports nothing from LGrow.
"""

import io
import json
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np

COLOUR = "displayColor"  # the name that USD viewers look for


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
    points, triangles, colours, organ = (_receive() for _ in range(4))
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


def _export(job: Any) -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene: Any = bpy.context.scene
    first, last, alembic = job["first"], job["last"], job["path"].endswith(".abc")
    scene.frame_start, scene.frame_end, scene.frame_current = first, last, first
    scene.render.fps = max(round(job["rate"]), 1)
    scene.render.fps_base = scene.render.fps / job["rate"]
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
        bpy.ops.wm.alembic_export(**options, vcolors=True, uvs=False, normals=False, orcos=False)
    else:
        options["export_animation"] = last > first
        bpy.ops.wm.usd_export(**options, export_normals=False, export_uvmaps=False)
    if shown < last:
        raise RuntimeError(f"the exporter stopped on frame {shown}")


if __name__ == "__main__":
    with _exit_on_error():
        _export(json.loads(Path(sys.argv[-1]).read_text(encoding="utf-8")))
    os._exit(0)  # bpy can hang as it closes
