"""Read the triangles that Workbench would render, from the depsgraph of a viewport.

That depsgraph lasts between frames, and a render's does not. But the two can differ, so anything
that is not known to be the same in both is left to Workbench.
"""

from typing import Any, NamedTuple

import numpy as np
from mathutils import Matrix
from numpy.typing import NDArray

from ...blender import compat
from ...blender.datablocks import COLOUR, role_of
from ..temporary_scene import rendered_objects

_UNSEEN_TYPES = ("ARMATURE", "CAMERA", "EMPTY", "LATTICE", "LIGHT", "LIGHT_PROBE", "SPEAKER")
_CURVE_TYPES = ("CURVE", "FONT")  # the depsgraph lists their meshes as instances


class FlatMesh(NamedTuple):
    """Coloured triangles, and each place where they stand."""

    points: NDArray[np.float32]  # (n, 3)
    colours: NDArray[np.float32]  # (n, 4), linear
    triangles: NDArray[np.int32]  # (m, 3)
    places: list[Matrix]


def _read(items: Any, field: str, width: int, dtype: Any) -> NDArray[Any]:
    values = np.empty((len(items), width), dtype)
    items.foreach_get(field, values.ravel())
    return values


def _triangles(mesh: Any) -> NDArray[np.int32]:
    if len(mesh.loops) == 3 * len(mesh.polygons):  # much quicker, and true of all LGrow's meshes
        return _read(mesh.attributes[".corner_vert"].data, "value", 1, np.int32).reshape(-1, 3)
    return _read(mesh.loop_triangles, "vertices", 3, np.int32)


def _flat_mesh(mesh: Any, object_colour: tuple[float, ...]) -> FlatMesh | None:
    paint = mesh.color_attributes.active_color
    if paint and (paint.name, paint.domain) == (COLOUR, "POINT"):
        colours = _read(paint.data, "color", 4, np.float32)
    elif mesh.color_attributes or object_colour[3] < 1:
        return None
    elif compat.workbench_shows_object_colour():
        colours = np.tile(np.array(object_colour, np.float32), (len(mesh.vertices), 1))
    else:
        return None
    points = _read(mesh.attributes["position"].data, "vector", 3, np.float32)
    return FlatMesh(points, colours, _triangles(mesh), [])


def _is_same_in_render(modifier: Any) -> bool:
    group = getattr(modifier, "node_group", None)
    known = bool(group and role_of(group)) or not modifier.show_render
    return known and modifier.show_viewport == modifier.show_render


def _is_drawable(obj: Any, depsgraph: Any) -> bool:
    if obj.instance_type != "NONE":
        return False
    if obj.type in _UNSEEN_TYPES:
        return True
    shaped = obj.type == "MESH" or (obj.type in _CURVE_TYPES and not obj.data.render_resolution_u)
    plain = obj.visible_camera and not (obj.show_in_front or obj.is_holdout or obj.hide_viewport)
    evaluated = obj.original.mode == "OBJECT" and obj.original.visible_get(
        view_layer=depsgraph.view_layer
    )
    return bool(shaped and plain and evaluated) and all(map(_is_same_in_render, obj.modifiers))


def flat_meshes(depsgraph: Any) -> list[FlatMesh] | None:
    """All that a render of the depsgraph's scene shows, or None if that needs Workbench."""
    listed = rendered_objects(compat.layer_collection(depsgraph.view_layer))
    shown = [
        obj for obj in (each.evaluated_get(depsgraph) for each in listed) if not obj.hide_render
    ]
    if not all(_is_drawable(obj, depsgraph) for obj in shown):
        return None
    originals = {obj.original for obj in shown}
    meshes: dict[tuple[float, ...], FlatMesh] = {}
    for instance in depsgraph.object_instances:
        obj = instance.object
        if (instance.parent or obj).original not in originals:
            continue
        if obj.type != "MESH" or not obj.data.polygons:
            continue
        colour = tuple(obj.color)
        if (key := (obj.data.as_pointer(), *colour)) not in meshes:
            if not (mesh := _flat_mesh(obj.data, colour)):
                return None
            meshes[key] = mesh
        meshes[key].places.append(instance.matrix_world.copy())
    return list(meshes.values())
