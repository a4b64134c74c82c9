"""The curve editor: a graph in the viewport's corner, whose control points the mouse drags."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from bpy.props import IntProperty
from bpy.types import Context, Event, Gizmo, GizmoGroup
from numpy.typing import ArrayLike

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...engine.parameters.shapes import Function
from ...scene.build.editing import reference_of
from ..base import Outcome, active_plant, redraw, tab_is_open, window_manager
from .baking import change
from .editor import moved_point, open_parameter, point_index
from .fields import edit_with, editor_of, round_field
from .plants import EditAction

# In pixels, before the interface's scale.
_CORNER, _SIZE, _GRAB = (125, 70), (380, 220), 12
_HEADROOM = 0.3  # so that a point can be dragged beyond the others


@dataclass(frozen=True, eq=False)
class CurveGraph:
    """The open function, and where in the viewport it is drawn."""

    preset: Preset
    reference: Preset
    function: Function
    box: Floats  # (2, 2): the low and high corners, in pixels
    limits: Floats  # (2, 2): the x and y at those corners
    scale: float  # of the interface

    def pixels(self, points: ArrayLike) -> Floats:
        """Where (n, 2) points of the function are drawn."""
        share = (np.asarray(points) - self.limits[0]) / np.ptp(self.limits, axis=0)
        return self.box[0] + share * np.ptp(self.box, axis=0)

    def point_at(self, pixel: ArrayLike) -> Floats:
        """The inverse of `pixels`, rounded to about what a pixel can tell."""
        per_pixel = np.ptp(self.limits, axis=0) / np.ptp(self.box, axis=0)
        step = 10 ** np.floor(np.log10(per_pixel))
        return ((self.limits[0] + (pixel - self.box[0]) * per_pixel) / step).round() * step

    def contains(self, pixel: ArrayLike) -> bool:
        """Whether the mouse is on the graph."""
        reach = _GRAB * self.scale
        return bool(((self.box[0] - reach <= pixel) & (pixel <= self.box[1] + reach)).all())

    def index_at(self, pixel: Floats) -> int | None:
        """The control point under the mouse."""
        gaps = np.linalg.norm(self.pixels(self.preset.values[self.function.key]) - pixel, axis=1)
        return int(gaps.argmin()) if gaps.min() <= _GRAB * self.scale else None


def open_function(context: Context) -> tuple[Preset, Function] | None:
    """The function whose details are open."""
    preset, parameter = open_parameter(context) or (None, None)
    return (preset, parameter) if preset and isinstance(parameter, Function) else None


def graph_in(context: Any) -> CurveGraph | None:
    """The graph that a viewport shows, while its sidebar has a function open."""
    if not (context.mode == "OBJECT" and tab_is_open(context)):
        return None
    if not (opened := open_function(context)):
        return None
    preset, function = opened
    reference = reference_of(active_plant(context))
    ys = [0.0, *(y for each in (preset, reference) for _, y in each.values[function.key])]
    room = _HEADROOM * (max(ys) - min(ys) or 1 / _HEADROOM)
    low, high = max(min(ys) - room, min(function.low, 0)), min(max(ys) + room, function.high)
    limits = LGROW_OT_drag_point.limits
    if limits is None:
        limits = np.array([function.span, (low, high)], float).T
    scale = context.preferences.system.ui_scale
    box = np.cumsum([_CORNER, _SIZE], axis=0) * scale
    return CurveGraph(preset, reference, function, box, limits, scale)


def _with_point(preset: Preset, function: Function, x: float, y: float) -> tuple[int, list[Any]]:
    points = list(preset.values[function.key])
    x, y = min(max(x, function.span[0]), function.span[1]), min(max(y, function.low), function.high)
    index = sum(each <= x for each, _ in points)
    points.insert(index, (round_field(x), round_field(y)))
    return index, points


class LGROW_OT_point(EditAction):
    """Select, add or remove a control point"""

    bl_idname = "lgrow.point"
    bl_label = "Control Point"

    step: IntProperty(description="Select one so many further on", options={"SKIP_SAVE"})
    more: IntProperty(description="1 adds one, and -1 removes one", options={"SKIP_SAVE"})

    def act(self, context: Context) -> None:
        if not (opened := open_function(context)):
            raise LGrowError("no curve is open. Open one in the sidebar.")
        preset, function = opened
        points, index = list(preset.values[function.key]), point_index(preset, function.key)
        if self.more > 0:
            index = min(index, len(points) - 2)
            index, points = _with_point(*opened, *np.mean(points[index : index + 2], axis=0))
        elif self.more < 0:
            del points[index]
        if self.more:
            change(context, {f"{function.key}.mean": points})
        editor_of(context).point = (index + self.step) % len(points)
        redraw()


class LGROW_OT_drag_point(EditAction):
    """Drag a control point, or click elsewhere to add one"""

    bl_idname = "lgrow.drag_point"
    bl_label = "Drag a Control Point"

    limits: ClassVar[Floats | None] = None  # held during a drag, or the axes would run away

    def invoke(self, context: Context, event: Event) -> Outcome:
        mouse = np.array([event.mouse_region_x, event.mouse_region_y])
        if event.value == "CLICK_DRAG":  # which is only recognised a few pixels from where it began
            began = np.array([event.mouse_prev_press_x, event.mouse_prev_press_y])
            mouse += began - (event.mouse_x, event.mouse_y)
        if not ((graph := graph_in(context)) and graph.contains(mouse)):
            return {"PASS_THROUGH"}
        self._key = f"{graph.function.key}.mean"
        self._before = graph.preset.values[graph.function.key]
        if (index := graph.index_at(mouse)) is None:
            index, points = _with_point(graph.preset, graph.function, *graph.point_at(mouse))
            edit_with(lambda: {self._key: points})
        editor_of(context).point, LGROW_OT_drag_point.limits = index, graph.limits
        window_manager().modal_handler_add(self)
        redraw()
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Outcome:
        graph = graph_in(context)
        if graph and event.type == "MOUSEMOVE":
            x, y = graph.point_at((event.mouse_region_x, event.mouse_region_y))
            index = point_index(graph.preset, graph.function.key)
            edit_with(lambda: moved_point(graph.preset, graph.function, index, x, y))
        elif graph and event.type in ("ESC", "RIGHTMOUSE"):
            edit_with(lambda: {self._key: self._before})
        if graph and event.type not in ("LEFTMOUSE", "ESC", "RIGHTMOUSE"):
            return {"RUNNING_MODAL"}
        self.cancel(context)
        return {"FINISHED"}

    def cancel(self, context: Context) -> None:
        LGROW_OT_drag_point.limits = None
        redraw()


class LGROW_GT_graph(Gizmo):
    """Takes the clicks on the graph, which `panels.overlays` draws."""

    bl_idname = "LGROW_GT_graph"

    def draw(self, context: Context) -> None:
        pass

    def test_select(self, context: Context, location: Any) -> int:
        graph = graph_in(context)
        return 0 if graph and graph.contains(np.array(location)) else -1


class LGROW_GGT_graph(GizmoGroup):
    bl_label = "LGrow Curve"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"PERSISTENT", "SCALE"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(open_function(context))

    def setup(self, context: Context) -> None:
        self.gizmos.new(LGROW_GT_graph.bl_idname).target_set_operator(LGROW_OT_drag_point.bl_idname)
