"""What is drawn over the viewport: the curve editor's graph, marked leaves, and a prompt."""

import math
from collections.abc import Sequence
from typing import Any

import blf
import bpy
import gpu
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from gpu_extras.batch import batch_for_shader
from mathutils import Vector
from numpy.typing import ArrayLike

from ..engine.base.arrays import Floats
from ..operators.base import find_active_plant, tab_is_open
from ..operators.clicking import ClickAction
from ..operators.editing.curve_editor import CurveGraph, graph_in
from ..operators.editing.editor import point_index, timeline_of
from ..operators.photos.clicks import PhotoClickAction
from ..operators.photos.photographs import find_active_photo
from ..scene.blender.node_builder import modifier_of
from ..scene.photos.landmarks import marks_on
from ..scene.photos.reference_images import matrix_of, pixels_to_local
from ..scene.plant.placement import transform

_INK, _GREY, _GRID, _PAPER = ((grey, grey, grey, 1.0) for grey in (0.1, 0.58, 0.88, 0.98))
_GREEN, _ORANGE, _BLUE = (0.0, 0.55, 0.35, 1.0), (0.9, 0.4, 0.0, 1.0), (0.0, 0.4, 0.75, 1.0)
_MARGINS = np.array([(-52, -46), (18, 46)])  # around a graph, for its words
_DISC = np.array([(math.cos(a), math.sin(a)) for a in np.linspace(0, math.tau, 16, endpoint=False)])
_handles: list[Any] = []


def _scale() -> float:
    preferences: Any = bpy.context.preferences
    return float(preferences.system.ui_scale)


def _fill(points: Floats, colour: Sequence[float]) -> None:
    """A convex shape."""
    shader: Any = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", colour)
    fan = [(0, index, index + 1) for index in range(1, len(points) - 1)]
    batch_for_shader(shader, "TRIS", {"pos": points.tolist()}, indices=fan).draw(shader)


def _line(points: ArrayLike, colour: Sequence[float], width: float = 1) -> None:
    region: Any = bpy.context.region
    shader: Any = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
    shader.uniform_float("viewportSize", (region.width, region.height))
    shader.uniform_float("lineWidth", width * _scale())
    shader.uniform_float("color", colour)
    places = np.pad(points, ((0, 0), (0, 1))).tolist()
    batch_for_shader(shader, "LINE_STRIP", {"pos": places}).draw(shader)


def _dot(centre: Floats, colour: Sequence[float]) -> None:
    _fill(centre + _DISC * 6 * _scale(), _PAPER)
    _fill(centre + _DISC * 4.5 * _scale(), colour)


def _card(box: Floats) -> None:
    corners = box[[0, 1, 1, 0, 0], 0], box[[0, 0, 1, 1, 0], 1]
    _fill(np.column_stack(corners)[:4], _PAPER)
    _line(np.column_stack(corners), _GREY)


def _text(
    text: str, at: Floats, dx: float, dy: float, align: float = 0, colour: Sequence[float] = _INK
) -> None:
    blf.size(0, 12 * _scale())
    blf.color(0, *colour)
    x = at[0] + dx * _scale() - align * blf.dimensions(0, text)[0]
    blf.position(0, x, at[1] + dy * _scale(), 0)
    blf.draw(0, text)
    gpu.state.blend_set("ALPHA")  # which drawing text turns off


def _ticks(low: float, high: float) -> Floats:
    decade = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = min(each * decade for each in (1, 2, 5, 10) if (high - low) / (each * decade) <= 7)
    return np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step + 0.0


def _draw_axes(graph: CurveGraph) -> None:
    function = graph.function
    (left, bottom), (right, top) = graph.limits
    timeline = timeline_of(graph.preset, function.key)
    first, last = timeline or (left, right)
    for tick in _ticks(first, last):
        x = left + (right - left) * (tick - first) / (last - first)
        ends = graph.pixels([(x, bottom), (x, top)])
        _line(ends, _GRID)
        _text(f"{tick:g}", ends[0], 0, -19, 0.5)
    for y in _ticks(bottom, top):
        ends = graph.pixels([(left, y), (right, y)])
        _line(ends, _GRID if y else _GREY)
        _text(f"{y:g}", ends[0], -9, -4, 1)
    middle = graph.pixels(((left + right) / 2, bottom))
    _text("Age (days)" if timeline else function.of.capitalize(), middle, 0, -37, 0.5)
    unit = f" ({function.unit})" if function.unit else ""
    _text(function.key + unit, graph.pixels((left, top)), 0, 20)


def _draw_graph(graph: CurveGraph) -> None:
    key, xs = graph.function.key, np.linspace(graph.limits[0, 0], graph.limits[1, 0], 200)
    ours, theirs = graph.preset.values[key], graph.reference.values[key]
    _card(graph.box + _MARGINS * graph.scale)
    _draw_axes(graph)
    if ours != theirs:
        _line(graph.pixels(np.column_stack([xs, theirs.over(xs)])), _BLUE, 1.5)
        _text("as it began", graph.box[1], 0, 20, 1, _BLUE)
    control = graph.pixels(ours)
    _line(control, _GREY)
    _line(graph.pixels(np.column_stack([xs, ours.over(xs)])), _GREEN, 3)
    for index, point in enumerate(control):
        _dot(point, _ORANGE if index == point_index(graph.preset, key) else _INK)


def _draw_marks(context: Any, photo: Any) -> None:
    def seen(pixels: Sequence[float]) -> Floats:
        points = map(Vector, transform(matrix_of(photo), pixels_to_local(photo, pixels)))
        places = (location_3d_to_region_2d(context.region, context.region_data, p) for p in points)
        return np.array([place for place in places if place]).reshape(-1, 2)

    for leaf, pixels in marks_on(photo).items():
        if len(ends := seen(pixels)) == 2:
            _dot(ends[0], _BLUE)
            _dot(ends[1], _ORANGE)
            _text(str(leaf), ends[1], 8, 4)
    for place in seen(PhotoClickAction.pixels):
        _dot(place, _BLUE)


def _draw_prompt(context: Any) -> None:
    blf.size(0, 12 * _scale())
    corner = np.array([150, context.region.height / _scale() - 62])
    size = (blf.dimensions(0, ClickAction.prompt)[0] / _scale() + 24, 32)
    _card(np.cumsum([corner, size], axis=0) * _scale())
    _text(ClickAction.prompt, corner * _scale(), 12, 12)


def _draw() -> None:
    context: Any = bpy.context
    obj = find_active_plant(context)
    if not (obj and modifier_of(obj) and tab_is_open(context)):
        return
    gpu.state.blend_set("ALPHA")
    if photo := find_active_photo(context):
        _draw_marks(context, photo)
    if graph := graph_in(context):
        _draw_graph(graph)
    if ClickAction.prompt:
        _draw_prompt(context)
    gpu.state.blend_set("NONE")


def register() -> None:
    """Add the draw handler."""
    _handles.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    """Remove it."""
    bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
