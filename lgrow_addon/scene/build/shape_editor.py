"""Contours, outlines and leaf patches as Blender curves and surfaces, to edit and read back.

Blender's NURBS with even knots and weights of 1 are the engine's splines and patches exactly.
"""

from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene
from mathutils import Vector

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...engine.parameters.declarations import Parameter
from ...engine.parameters.shapes import CrossSection, HalfBlade, Midribs, Outlines
from ...formats.stored_presets import from_json, to_json
from ..blender import datablocks as db
from ..photos.reference_images import VIEW_ROTATIONS
from ..plant.placement import bounds, life_extents, set_parent
from ..plant.state import EDITOR, plants_in, select_only
from .editing import check_editable, draft_of

_GREEN = (0.13, 0.36, 0.1, 1.0)
_SHARE = 0.8  # of the plant's size
# From a patch's (heading, left, up) to an editor's (x, y, z), in which the tip is at the top.
_PATCH_AXES = np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]])


def is_shape(parameter: Parameter) -> bool:
    """Whether a parameter is edited in the viewport."""
    return isinstance(parameter, CrossSection | Midribs | HalfBlade)


def editor_in(scene: Scene) -> Object | None:
    """The shape that is being edited. Its parent is its plant."""
    return next((obj for obj in db.with_role(scene, EDITOR) if obj.parent), None)


def _add_spline(curve: Any, points: Floats) -> Any:
    spline = curve.splines.new("NURBS")
    spline.points.add(len(points) - 1)
    for point, place in zip(spline.points, points.tolist(), strict=True):
        point.co = (*place, 1.0)
    return spline


def _enter_edit_mode(editor: Object) -> None:
    select_only(editor)
    bpy.ops.object.mode_set(mode="EDIT")


def _loft(editor: Any, net: Floats) -> None:
    """Make a (rows, 4, 3) net. Only an operator can join rows, and it picks their order."""
    for row in range(len(net)):
        spline = _add_spline(editor.data, np.array([(column, row, 0) for column in range(4)]))
        spline.points.foreach_set("select", [True] * 4)
    _enter_edit_mode(editor)
    bpy.ops.curve.make_segment()
    bpy.ops.object.mode_set(mode="OBJECT")
    (spline,) = editor.data.splines
    order = [round(point.co.y) * 4 + round(point.co.x) for point in spline.points]
    for point, index in zip(spline.points, order, strict=True):
        point.co, point.select = (*net.reshape(-1, 3)[index], 1.0), False
    editor["order"] = order
    spline.order_u = spline.order_v = 4
    spline.use_endpoint_u = spline.use_endpoint_v = True
    spline.use_bezier_u = spline.use_bezier_v = True
    spline.resolution_u = spline.resolution_v = 6


def _control_points(parameter: Parameter, value: Any, index: int) -> Floats:
    if isinstance(parameter, HalfBlade):
        patches = np.array(value)
        return np.concatenate([patches[0], *patches[1:, 1:]]) @ _PATCH_AXES
    return np.pad(value[index] if isinstance(parameter, Midribs) else value, ((0, 0), (0, 1)))


def open_editor(obj: Object, key: str, index: int = 0) -> Object:
    """Stand a plant's shape beside it, in Edit Mode. `index` chooses one of a list of curves."""
    check_editable(obj)
    preset, scene = draft_of(obj), obj.users_scene[0]
    parameter = preset.species.declared.get(key)
    if not (parameter and is_shape(parameter)):
        raise LGrowError(f"{key} is not a contour, an outline or a leaf shape. Choose one that is.")
    if isinstance(parameter, Midribs) and not 0 <= index < len(preset.values[key]):
        raise LGrowError(f"{key} has no curve {index}. Give 0 to {len(preset.values[key]) - 1}.")
    close_editor(scene)
    control = _control_points(parameter, preset.values[key], index)
    flat = not isinstance(parameter, HalfBlade)
    low, high = bounds(control)
    curve: Any = db.mark(bpy.data.curves.new(key, "CURVE" if flat else "SURFACE"))
    editor: Any = db.new_object(scene, key, curve, EDITOR)
    editor["key"], editor["index"], editor["before"] = key, index, to_json(preset)
    set_parent(editor, obj)
    editor.show_in_front = True
    curve.dimensions = "3D"
    if flat:
        spline = _add_spline(curve, control)
        spline.use_cyclic_u = isinstance(parameter, CrossSection) and parameter.closed
        spline.use_endpoint_u, spline.order_u = not spline.use_cyclic_u, 4
        curve.bevel_depth = (high - low).max() / 200
    else:
        _loft(editor, control)
    if isinstance(parameter, HalfBlade | Outlines):
        editor.modifiers.new("Other half", "MIRROR")
        high[0] = max(high[0], -low[0])
        low[0] = -high[0]
    left, right = life_extents([obj])[0]
    scale = _SHARE * (right - left).max() / (high - low).max()
    editor.scale, editor.rotation_euler = (scale,) * 3, VIEW_ROTATIONS["front"]
    gap, is_last = (high - low).max() / 6, obj == plants_in(scene)[-1]
    x = right[0] + scale * (gap - low[0]) if is_last else left[0] - scale * (gap + high[0])
    editor.location = (x, 0, -scale * low[1])
    editor.color, editor.hide_render = _GREEN, True
    _enter_edit_mode(editor)
    return editor


def _round_off(points: Floats) -> Any:
    """Without the digits that single precision adds."""
    digits = 6 - int(np.ceil(np.log10(max(np.abs(points).max(), 1e-9))))
    return (points.round(digits) + 0.0).tolist()


def _patches(editor: Any, points: Floats) -> Any:
    if len(points) != len(editor["order"]):
        key = editor["key"]
        raise LGrowError(f"{key}: points were added or removed. Undo that, and move them.")
    net = points[np.argsort(editor["order"])].reshape(-1, 4, 3) @ _PATCH_AXES.T
    # The blade is turned so that its tip lies straight ahead, wherever that was dragged.
    base = net[0, 0].copy()
    turn = Vector(net[-1, 0] - base).rotation_difference(Vector((1, 0, 0))).to_matrix()
    net = base + (net - base) @ np.array(turn).T
    net[-1, 0, 1:] = base[1:]
    return _round_off(np.array([net[row : row + 4] for row in range(0, len(net) - 1, 3)]))


def read_editor(editor: Any) -> dict[str, object]:
    """The change that the shape, as it now is, makes to its plant."""
    key, preset = editor["key"], draft_of(editor.parent)
    if len(editor.data.splines) != 1 or not len(editor.data.splines[0].points):
        raise LGrowError(f"{key}: the shape must stay one NURBS piece. Undo until it is.")
    points = np.array([point.co[:3] for point in editor.data.splines[0].points])
    parameter = preset.species.declared[key]
    if isinstance(parameter, HalfBlade):
        return {key: _patches(editor, points)}
    if not isinstance(parameter, Midribs):
        return {key: _round_off(points[:, :2])}
    curves = list(preset.values[key])
    curves[editor["index"]] = _round_off(points[:, :2])
    return {key: curves}


def preset_before(editor: Any) -> Preset:
    """The plant's preset when the editing began."""
    return from_json(editor["before"], draft_of(editor.parent).name)


def close_editor(scene: Scene) -> None:
    """Remove the shape that is being edited, and select its plant again."""
    if editor := editor_in(scene):
        if editor.mode == "EDIT":
            bpy.ops.object.mode_set(mode="OBJECT")
        assert editor.parent
        select_only(editor.parent)
        db.remove([editor])
