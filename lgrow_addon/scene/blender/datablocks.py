"""Make, mark and clear away the data-blocks that LGrow owns."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import bpy
import numpy as np
from bpy.types import ID, Collection, Material, Mesh, Object, Scene
from numpy.typing import ArrayLike

from ...engine.base.arrays import Floats, Ints
from ...engine.display.coloured_mesh import METRES_PER_MM as METRES_PER_MM

# The names of mesh attributes, as .blend files store them.
COLOUR = "colour"  # the shaded colour that the flat look shows
BRIGHTNESS = "tone"  # multiplies the organ's colour, which is "tint"
VERTEX_COLOUR = "dye"  # is added to that product
NORMAL, UV = "facing", "grain"
UV_MAP = "UVMap"

_ROLE = "lgrow_role"
_DATA_TYPES = (
    "objects", "collections", "meshes", "curves", "images", "cameras", "lights", "materials",
    "actions", "armatures", "node_groups", "worlds",
)  # fmt: skip
_Block = TypeVar("_Block", bound=ID)
_Arrays = Mapping[str, ArrayLike]


def mark(block: _Block, role: str = "part") -> _Block:
    """Mark a data-block as LGrow's. Unlike a name, a role survives renaming."""
    block[_ROLE] = role
    return block


def role_of(block: ID) -> str | None:
    """The role with which a data-block was marked."""
    return block.get(_ROLE)


def with_role(scene: Scene, role: str) -> list[Object]:
    """A scene's objects in one role."""
    return [obj for obj in scene.objects if role_of(obj) == role]


def _marked() -> set[ID]:
    return {block for kind in _DATA_TYPES for block in getattr(bpy.data, kind) if role_of(block)}


def unused() -> list[ID]:
    """LGrow's data that nothing uses any more."""
    return [block for block in _marked() if block.users == 0]


def remove(objects: list[Object]) -> None:
    """Remove objects, and then all of LGrow's data that nothing uses any more."""
    bpy.data.batch_remove(objects)
    while orphans := unused():
        bpy.data.batch_remove(orphans)


def _remove_all_but(before: set[int]) -> None:
    bpy.data.batch_remove([block for block in _marked() if block.session_uid not in before])


@contextmanager
def temporary_data() -> Iterator[None]:
    """Remove the data-blocks that the `with` block makes, when it ends."""
    before = {block.session_uid for block in _marked()}
    try:
        yield
    finally:
        _remove_all_but(before)


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """If the `with` block fails, remove the data-blocks that it made."""
    before = {block.session_uid for block in _marked()}
    try:
        yield
    except BaseException:
        _remove_all_but(before)
        raise


def set_attribute(mesh: Mesh, name: str, values: ArrayLike, domain: Any = "POINT") -> None:
    """Store an array. Its type and width choose the attribute's; four wide is a quaternion."""
    array = np.asarray(values)
    kind: Any
    if array.dtype.kind == "b":
        kind, field = "BOOLEAN", "value"
    elif array.dtype.kind in "iu":
        kind, field, array = "INT", "value", array.astype(np.int32)
    else:
        kind = {(): "FLOAT", (3,): "FLOAT_VECTOR", (4,): "QUATERNION"}[array.shape[1:]]
        field = "vector" if kind == "FLOAT_VECTOR" else "value"
        array = array.astype(np.float32, copy=False)
    attribute: Any = mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)
    attribute.data.foreach_set(field, array.ravel())


def set_colour(mesh: Mesh, rgb: Floats) -> None:
    """Store the (n, 3) vertex colours of a mesh that no nodes shade."""
    colours = mesh.color_attributes
    paint: Any = colours.get(COLOUR) or colours.new(COLOUR, "FLOAT_COLOR", "POINT")
    rgba = np.column_stack([rgb, np.ones(len(rgb))])
    paint.data.foreach_set("color", rgba.astype(np.float32).ravel())


def set_uv_map(mesh: Mesh, uv: Floats, triangles: Ints) -> None:
    """Store the (vertices, 2) UVs of a mesh of these triangles."""
    layer: Any = mesh.attributes.new(UV_MAP, "FLOAT2", "CORNER")
    layer.data.foreach_set("vector", uv.astype(np.float32).take(triangles.ravel(), axis=0).ravel())
    mesh.uv_layers.active = mesh.uv_layers[UV_MAP]
    mesh.uv_layers[UV_MAP].active_render = True


def values_of(mesh: Mesh, name: str) -> Any:
    """Read a float, integer or vector attribute."""
    attribute: Any = mesh.attributes[name]
    wide = attribute.data_type == "FLOAT_VECTOR"
    dtype = np.int32 if attribute.data_type == "INT" else np.float32
    values = np.empty((len(attribute.data), 3) if wide else len(attribute.data), dtype)
    attribute.data.foreach_get("vector" if wide else "value", values.ravel())
    return values


def assign_materials(mesh: Mesh, *materials: Material | None) -> Mesh:
    """Give a mesh its materials, and set the active colour attribute, which nodes cannot."""
    for material in materials:
        mesh.materials.append(material)
    mesh.color_attributes.active_color_name = mesh.color_attributes.default_color_name = COLOUR
    return mesh


def new_mesh(
    name: str, vertices: ArrayLike, triangles: ArrayLike = (), attributes: _Arrays | None = None
) -> Mesh:
    """A mesh of (n, 3) vertices and (m, 3) triangles, with attributes on its points."""
    return fill_mesh(mark(bpy.data.meshes.new(name)), vertices, triangles, attributes or {})


def fill_mesh(mesh: Mesh, vertices: ArrayLike, triangles: ArrayLike, attributes: _Arrays) -> Mesh:
    """Do as `new_mesh` does, in an empty mesh."""
    points, corners = np.asarray(vertices, np.float32), np.asarray(triangles, np.int32).ravel()
    mesh.vertices.add(len(points))
    set_attribute(mesh, "position", points.reshape(-1, 3))  # several times quicker than by "co"
    mesh.loops.add(len(corners))
    mesh.loops.foreach_set("vertex_index", corners)
    mesh.polygons.add(len(corners) // 3)
    mesh.polygons.foreach_set("loop_start", np.arange(0, len(corners), 3, dtype=np.int32))
    mesh.update(calc_edges=True)
    # New elements are marked as selected, and nodes would copy those marks on every frame.
    for marks in (".select_vert", ".select_edge", ".select_poly"):
        if marks in mesh.attributes:
            mesh.attributes.remove(mesh.attributes[marks])
    for key, values in attributes.items():
        set_attribute(mesh, key, values)
    return mesh


def new_object(scene: Scene, name: str, data: ID, role: str) -> Object:
    """An object in the scene."""
    obj = mark(bpy.data.objects.new(name, data), role)
    scene.collection.objects.link(obj)
    return obj


def hide(obj: Object) -> Object:
    """Hide an object that only nodes read. Appending a plant puts these in the scene."""
    obj.hide_viewport = obj.hide_render = True
    return obj


def table_object(mesh: Mesh) -> Object:
    """An object in no scene, through which nodes read a mesh as a table."""
    return hide(mark(bpy.data.objects.new(mesh.name, mesh)))


def hidden_collection(name: str) -> Collection:
    """A collection in no scene, which only nodes read."""
    collection = mark(bpy.data.collections.new(name))
    collection.hide_viewport = collection.hide_render = True
    return collection


def shape_collection(name: str, meshes: Sequence[Mesh]) -> Collection:
    """A collection in no scene, from which nodes pick meshes by their place in this list."""
    collection = hidden_collection(name)
    for index, mesh in enumerate(meshes):
        # Nodes take a collection's objects in the order of their names.
        collection.objects.link(hide(mark(bpy.data.objects.new(f"{index:04} {name}", mesh))))
    return collection
