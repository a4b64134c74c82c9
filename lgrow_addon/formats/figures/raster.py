"""Rasterise a figure, with antialiasing."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.base.arrays import Bytes, Floats, Ints
from .coverage import FAINTEST, polygon_edges, spans_inside, stroke_edges
from .figure import WHITE, Area, Figure, Lines, Mark, Picture, Text, outline_marks
from .shaping import Typeface

_BAND_ROWS = 512  # rows filled at once, which bounds the memory that a large area takes
_LONG_SPAN = 48  # pixels; from this length an opaque span is quicker to fill by itself
# A film has the same texts and small shapes on every frame, so their coverage is cached.
_SUBPIXELS = 4  # places along a pixel that they may have
_CACHED, _SMALL_POINTS, _SMALL_PIXELS = 4096, 32, 256

_Coverage = tuple[Ints, Ints, Floats]  # the row, column and cover of some pixels


def _packed(rgba: Bytes) -> NDArray[np.uint32]:
    """A view with one number for each pixel."""
    return rgba.view(np.uint32)[..., 0]


def _rgba(code: str, alpha: int = 255) -> Bytes:
    return np.frombuffer(bytes.fromhex(code[1:]) + bytes([alpha]), np.uint8)


def _blend(canvas: Bytes, rows: Ints, columns: Ints, colours: Bytes, alpha: Floats) -> None:
    """Blend an opaque colour, or one for each, over some pixels with straight alpha."""
    packed = _packed(canvas)
    below = packed[rows, columns].view(np.uint8).reshape(-1, 4).astype(np.float32)
    total = alpha + below[:, 3] / 255 * (1 - alpha)
    below += (colours - below) * (alpha / total)[:, None]
    below[:, 3] = 255 * total
    packed[rows, columns] = _packed((below + 0.5).astype(np.uint8))


def _edges(mark: Area | Lines, scale: float) -> Floats:
    if isinstance(mark, Area):
        return polygon_edges(mark.contours) * scale
    return stroke_edges(mark.lines, mark.width / 2) * scale


def _fill(canvas: Bytes, edges: Floats, colour: Bytes, opacity: float) -> None:
    top, bottom = np.clip([edges[..., 1].min(), edges[..., 1].max() + 1], 0, len(canvas)).tolist()
    for start in range(int(top), int(bottom), _BAND_ROWS):
        band = canvas[start : start + _BAND_ROWS]
        spans = spans_inside(edges - np.array([0, start]), *band.shape[:2])
        solid = (opacity * spans.cover > 1 - FAINTEST) & (spans.length >= _LONG_SPAN)
        packed, value = _packed(band), _packed(colour)
        for row, column, length in np.transpose(spans.where(solid)[:3]).tolist():
            packed[row, column : column + length] = value
        rows, columns, cover = spans.where(~solid).pixels()
        _blend(band, rows, columns, colour, opacity * cover)


def _coverage(edges: Floats) -> _Coverage:
    """Of a shape near 0, whose rows and columns may be negative."""
    corner = np.floor(edges.min(axis=(0, 1))).astype(np.int64)
    width, height = np.ceil(edges.max(axis=(0, 1)) - corner).astype(np.int64)
    rows, columns, cover = spans_inside(edges - corner, height, width).pixels()
    return rows + corner[1], columns + corner[0], cover


def _outlines(mark: Mark, typeface: Typeface) -> list[Any]:
    alone = Figure(0)
    alone.marks.append(mark)
    return list(outline_marks(alone, typeface))


@lru_cache(_CACHED)
def _text_coverage(text: Text, typeface: Typeface, scale: float) -> list[_Coverage]:
    return [_coverage(_edges(each, scale)) for each in _outlines(text, typeface)]


@lru_cache(_CACHED)
def _shape_coverage(points: bytes, stroke: float | None) -> _Coverage:
    contours = [np.frombuffer(points).reshape(-1, 2)]
    return _coverage(
        polygon_edges(contours) if stroke is None else stroke_edges(contours, stroke / 2)
    )


def _snap(position: float) -> tuple[int, float]:
    """A pixel, and the nearest of the places along it."""
    pixel, part = divmod(round(position * _SUBPIXELS), _SUBPIXELS)
    return pixel, part / _SUBPIXELS


def _stamp(
    canvas: Bytes, coverage: _Coverage, left: int, top: int, colour: Bytes, opacity: float = 1
) -> None:
    rows, columns, cover = coverage[0] + top, coverage[1] + left, coverage[2]
    inside = (rows >= 0) & (rows < canvas.shape[0]) & (columns >= 0) & (columns < canvas.shape[1])
    _blend(canvas, rows[inside], columns[inside], colour, opacity * cover[inside])


def _write(canvas: Bytes, text: Text, typeface: Typeface, scale: float) -> None:
    (left, x), (top, y) = _snap(text.x * scale), _snap(text.y * scale)
    anywhere = text._replace(x=x / scale, y=y / scale, colour=WHITE)
    for coverage in _text_coverage(anywhere, typeface, scale):
        _stamp(canvas, coverage, left, top, _rgba(text.colour))


def _draw_shape(canvas: Bytes, mark: Area | Lines, scale: float) -> None:
    if isinstance(mark, Area):
        contours, stroke, opacity = mark.contours, None, mark.opacity
    else:
        contours, stroke, opacity = mark.lines, mark.width * scale, 1
    if opacity <= 0:
        return
    shape = (contours[0] - contours[0][0]) * float(scale)
    if len(contours) > 1 or len(shape) > _SMALL_POINTS or np.abs(shape).max() > _SMALL_PIXELS:
        _fill(canvas, _edges(mark, scale), _rgba(mark.colour), opacity)
        return
    (left, x), (top, y) = map(_snap, (contours[0][0] * scale).tolist())
    coverage = _shape_coverage((shape.round(3) + np.array([x, y])).tobytes(), stroke)
    _stamp(canvas, coverage, left, top, _rgba(mark.colour), opacity)


def _paste(canvas: Bytes, rgba: Bytes, left: int, top: int) -> None:
    rgba = rgba[max(-top, 0) :, max(-left, 0) :]
    part = canvas[max(top, 0) :, max(left, 0) :][: rgba.shape[0], : rgba.shape[1]]
    if not part.size:
        return
    rgba = np.ascontiguousarray(rgba[: part.shape[0], : part.shape[1]])
    alpha = rgba[..., 3].copy()
    opaque = alpha == 255
    np.copyto(_packed(part), _packed(rgba), where=opaque)
    mixed = np.flatnonzero((alpha > 0) & ~opaque)
    colours = rgba.reshape(-1, 4).take(mixed, axis=0)
    _blend(part, *np.divmod(mixed, part.shape[1]), colours, colours[:, 3] / np.float32(255))


def _blank(height: int, width: int, colour: Bytes) -> Bytes:
    return np.full((height, width, 1), _packed(colour), np.uint32).view(np.uint8)


def draw_figure(canvas: Bytes, figure: Figure, typeface: Typeface, scale: float = 1) -> None:
    """Draw the marks, not the background, on (height, width, 4) pixels at `scale` to a point."""
    for mark in figure.marks:
        if isinstance(mark, Text):
            _write(canvas, mark, typeface, scale)
        elif isinstance(mark, Picture):
            _paste(canvas, mark.rgba, round(mark.x * scale), round(mark.y * scale))
        else:
            for outline in _outlines(mark, typeface):
                _draw_shape(canvas, outline, scale)


def to_pixels(figure: Figure, typeface: Typeface, dpi: float) -> Bytes:
    """(height, width, 4) pixels. Any pictures in the figure must have been made at this dpi."""
    scale = dpi / 72
    # White where nothing is drawn, for programs that ignore alpha.
    background = _rgba(figure.background) if figure.background else _rgba(WHITE, 0)
    canvas = _blank(round(figure.height * scale), round(figure.width * scale), background)
    draw_figure(canvas, figure, typeface, scale)
    return canvas


def over_white(rgba: Bytes) -> Bytes:
    """Composite pixels over white: (height, width, 4)."""
    if rgba[..., 3].min() == 255:
        return rgba
    white = _blank(rgba.shape[0], rgba.shape[1], _rgba(WHITE))
    _paste(white, rgba, 0, 0)
    return white


def on_white(rgba: Bytes) -> Bytes:
    """The same without alpha: (height, width, 3)."""
    return over_white(rgba)[..., :3]
