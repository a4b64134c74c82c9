"""Rasterise a figure, with antialiasing."""

from collections.abc import Sequence

import numpy as np

from ...engine.base.arrays import Bytes, Floats
from .figure import Area, Figure, Lines, Picture, closed, ellipse, outline_marks
from .shaping import Typeface

_SCANLINES = 5  # for each row of pixels; along a scanline, coverage is exact
_BAND_ROWS = 64  # rows filled at once, which bounds the memory that a long line takes


def _edges(contours: Sequence[Floats]) -> Floats:
    """The edges of some polygons: (edges, 2 ends, 2)."""
    rings = [closed(contour) for contour in contours]
    return np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])


def _stroke_edges(lines: Sequence[Floats], radius: float) -> Floats:
    """A rectangle on each segment and a disc on each point, all wound the same way."""
    start = np.concatenate([line[:-1] for line in lines])
    end = np.concatenate([line[1:] for line in lines])
    step = end - start
    side = radius * step[:, ::-1] * [1, -1] / np.hypot(*step.T).clip(1e-12)[:, None]
    shapes = (
        np.stack([start + side, end + side, end - side, start - side], axis=1),
        np.concatenate(lines)[:, None] + ellipse(0, 0, radius, radius, 12),
    )
    return np.concatenate(
        [np.stack([each, np.roll(each, -1, axis=1)], axis=2).reshape(-1, 2, 2) for each in shapes]
    )


def _coverage(edges: Floats, height: int, width: int) -> Floats:
    """The fraction of each pixel that is inside the edges: (height, width)."""
    (x0, y0), (x1, y1) = edges.transpose(1, 2, 0)
    first, last = np.ceil(np.sort([y0, y1], axis=0) * _SCANLINES - 0.5).clip(0, height * _SCANLINES)
    counts = (last - first).astype(np.int64)
    # From here, an entry for each crossing of an edge and a scanline.
    edge = np.arange(len(edges)).repeat(counts)
    scan = (first - counts.cumsum() + counts).astype(np.int64)[edge] + np.arange(len(edge))
    fraction = ((scan + 0.5) / _SCANLINES - y0[edge]) / (y1 - y0)[edge]
    column, part = np.divmod((x0[edge] + fraction * (x1 - x0)[edge]).clip(0, width), 1)
    cell, sign = scan * (width + 2) + column.astype(np.int64), np.sign(y1 - y0)[edge]
    # A crossing changes the winding number in its own pixel and the next, in proportion.
    size = height * _SCANLINES * (width + 2)
    changes = np.bincount(
        np.append(cell, cell + 1), np.append(sign - sign * part, sign * part), size
    )
    winding = changes.reshape(height, _SCANLINES, width + 2).cumsum(axis=2)[..., :width]
    return np.abs(winding).clip(max=1).mean(axis=1)


def _composite(under: Bytes, rgb: Floats | Bytes, alpha: Floats) -> None:
    """Blend a colour, or one for each pixel, over (height, width, 4) pixels with straight alpha."""
    touched = alpha > 0.5 / 255
    below, alpha = under[touched].astype(np.float32), alpha[touched, None]
    rgb = rgb if rgb.ndim == 1 else rgb[touched]
    behind = below[:, 3:] / 255 * (1 - alpha)
    mixed = (rgb * alpha + below[:, :3] * behind) / (alpha + behind)
    under[touched] = np.hstack([mixed, 255 * (alpha + behind)]).round()


def _rgb(code: str) -> Bytes:
    return np.frombuffer(bytes.fromhex(code[1:]), np.uint8)


def _fill(canvas: Bytes, edges: Floats, colour: str, opacity: float) -> None:
    limits = canvas.shape[1::-1]
    left, top = np.floor(edges.min(axis=(0, 1))).clip(0, limits).astype(np.int64)
    right, bottom = np.ceil(edges.max(axis=(0, 1))).clip(0, limits).astype(np.int64)
    for row in range(top, bottom, _BAND_ROWS):
        part = canvas[row : min(row + _BAND_ROWS, bottom), left:right]
        cover = _coverage(edges - np.array([left, row]), *part.shape[:2])
        _composite(part, _rgb(colour), opacity * cover)


def _paste(canvas: Bytes, picture: Picture, scale: float) -> None:
    height, width, _ = picture.rgba.shape
    part = canvas[round(picture.y * scale) :, round(picture.x * scale) :][:height, :width]
    rgba = picture.rgba[: part.shape[0], : part.shape[1]]
    _composite(part, rgba[..., :3], rgba[..., 3] / np.float32(255))


def draw_figure(canvas: Bytes, figure: Figure, typeface: Typeface, scale: float = 1) -> None:
    """Draw the marks, not the background, on (height, width, 4) pixels at `scale` to a point."""
    for mark in outline_marks(figure, typeface):
        if isinstance(mark, Area):
            _fill(canvas, _edges(mark.contours) * scale, mark.colour, mark.opacity)
        elif isinstance(mark, Lines):
            _fill(canvas, _stroke_edges(mark.lines, mark.width / 2) * scale, mark.colour, 1)
        else:
            _paste(canvas, mark, scale)


def to_pixels(figure: Figure, typeface: Typeface, dpi: float) -> Bytes:
    """(height, width, 4) pixels. Any pictures in the figure must have been made at this dpi."""
    scale = dpi / 72
    canvas = np.zeros((round(figure.height * scale), round(figure.width * scale), 4), np.uint8)
    # White where nothing is drawn, for programs that ignore alpha.
    canvas[:] = (*_rgb(figure.background), 255) if figure.background else (255, 255, 255, 0)
    draw_figure(canvas, figure, typeface, scale)
    return canvas


def on_white(rgba: Bytes) -> Bytes:
    """Composite pixels over white: (height, width, 3)."""
    if rgba[..., 3].min() == 255:
        return rgba[..., :3]
    white = np.full_like(rgba, 255)
    _composite(white, rgba[..., :3], rgba[..., 3] / np.float32(255))
    return white[..., :3]
