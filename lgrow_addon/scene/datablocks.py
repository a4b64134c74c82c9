"""Make, mark and clear away the data-blocks that LGrow owns."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import bpy
import numpy as np
from bpy.types import ID, Mesh, Object, Scene
from numpy.typing import ArrayLike

from ..engine.arrays import Floats, Ints

METRES_PER_MM = 0.001
COLOUR = "colour"  # the attribute that every look shows

_ROLE = "lgrow_role"
_KINDS = ("objects", "meshes", "cameras", "materials", "actions", "node_groups", "worlds")
_Block = TypeVar("_Block", bound=ID)


def mark(block: _Block, role: str = "part") -> _Block:
    """Mark a data-block as LGrow's. Unlike a name, a role survives renaming."""
    block[_ROLE] = role
    return block


def role_of(block: ID) -> str | None:
    """The role with which a data-block was marked."""
    role: str | None = block.get(_ROLE)
    return role


def with_role(scene: Scene, role: str) -> list[Object]:
    """A scene's objects in one role."""
    return [obj for obj in scene.objects if role_of(obj) == role]


def _ours() -> set[ID]:
    return {block for kind in _KINDS for block in getattr(bpy.data, kind) if role_of(block)}


def remove(objects: list[Object]) -> None:
    """Remove objects, and then all of LGrow's data that nothing uses any more."""
    doomed: list[ID] = list(objects)
    while True:
        bpy.data.batch_remove(doomed)
        doomed = [block for block in _ours() if block.users == 0]
        if not doomed:
            return


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """If the block fails, remove whatever it made."""
    before = {block.session_uid for block in _ours()}
    try:
        yield
    except BaseException:
        bpy.data.batch_remove([block for block in _ours() if block.session_uid not in before])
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
        kinds = {(): ("FLOAT", "value"), (3,): ("FLOAT_VECTOR", "vector"), (4,): ("QUATERNION", "value")}
        (kind, field), array = kinds[array.shape[1:]], array.astype(np.float32)
    attribute: Any = mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)
    attribute.data.foreach_set(field, array.ravel())


def set_colour(mesh: Mesh, rgb: tuple[float, float, float]) -> None:
    """Give a mesh the colour attribute that Workbench shows. Nodes can then only overwrite it."""
    attribute: Any = mesh.color_attributes.new(COLOUR, "FLOAT_COLOR", "POINT")
    attribute.data.foreach_set("color", np.tile(np.float32([*rgb, 1]), len(mesh.vertices)))
    mesh.color_attributes.active_color_name = mesh.color_attributes.default_color_name = COLOUR


def new_mesh(
    name: str,
    vertices: ArrayLike,
    triangles: ArrayLike = (),
    attributes: Mapping[str, ArrayLike] | None = None,
) -> Mesh:
    """A mesh of (n, 3) vertices and (m, 3) triangles, with attributes on its points."""
    mesh = mark(bpy.data.meshes.new(name))
    points, corners = np.asarray(vertices, np.float32), np.asarray(triangles, np.int32).ravel()
    mesh.vertices.add(len(points))
    mesh.vertices.foreach_set("co", points.ravel())
    mesh.loops.add(len(corners))
    mesh.loops.foreach_set("vertex_index", corners)
    mesh.polygons.add(len(corners) // 3)
    mesh.polygons.foreach_set("loop_start", np.arange(0, len(corners), 3, dtype=np.int32))
    mesh.update(calc_edges=True)
    for key, values in (attributes or {}).items():
        set_attribute(mesh, key, values)
    return mesh


def new_object(scene: Scene, name: str, data: ID, role: str) -> Object:
    """An object in the scene."""
    obj = mark(bpy.data.objects.new(name, data), role)
    scene.collection.objects.link(obj)
    return obj


def table_object(mesh: Mesh) -> Object:
    """An object in no scene, through which nodes read a mesh as a table."""
    obj = mark(bpy.data.objects.new(mesh.name, mesh))
    # Appending a plant to another file puts these in its scene.
    obj.hide_viewport = obj.hide_render = True
    return obj


def parts_mesh(name: str, parts: Sequence[tuple[Floats, Ints]]) -> tuple[Mesh, Ints]:
    """One mesh of many (vertices, triangles), told apart by `shape`. Also return each face's part."""
    sizes = np.array([(len(vertices), len(triangles)) for vertices, triangles in parts], int).reshape(-1, 2)
    part_of_vertex, part_of_face = (np.arange(len(parts)).repeat(counts) for counts in sizes.T)
    vertices = np.concatenate([np.empty((0, 3)), *(vertices for vertices, _ in parts)])
    triangles = np.concatenate([np.empty((0, 3), int), *(triangles for _, triangles in parts)])
    triangles += (np.cumsum(sizes[:, 0]) - sizes[:, 0])[part_of_face, None]
    return new_mesh(name, vertices, triangles, {"shape": part_of_vertex}), part_of_face
