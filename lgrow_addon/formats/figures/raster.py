"""A figure as pixels."""

from collections.abc import Sequence

import numpy as np

from ...engine.base.arrays import Bytes, Floats
from .figure import Area, Figure, Lines, Picture, Typeface, closed, ellipse, outlined

_SCANS = 5  # across each row of pixels; along it, coverage is exact
_BAND = 64  # rows filled at once, which bounds the memory that a long line takes


def _edges(contours: Sequence[Floats]) -> Floats:
    """(edges, 2 ends, 2)."""
    rings = [closed(contour) for contour in contours]
    return np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])


def _stroke_edges(lines: Sequence[Floats], radius: float) -> Floats:
    """A rectangle on each segment and a disc on each point, all wound the same way."""
    start, end = (np.concatenate([line[cut] for line in lines]) for cut in np.s_[:-1, 1:])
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
    """How much of each pixel the edges wind around: (height, width)."""
    (x0, y0), (x1, y1) = edges.transpose(1, 2, 0)
    first, last = np.ceil(np.sort([y0, y1], axis=0) * _SCANS - 0.5).clip(0, height * _SCANS)
    counts = (last - first).astype(int)
    edge = np.arange(len(edges)).repeat(counts)
    scan = (first - counts.cumsum() + counts).astype(int)[edge] + np.arange(len(edge))
    share = ((scan + 0.5) / _SCANS - y0[edge]) / (y1 - y0)[edge]
    column, part = np.divmod((x0[edge] + share * (x1 - x0)[edge]).clip(0, width), 1)
    cell, sign = scan * (width + 2) + column.astype(int), np.sign(y1 - y0)[edge]
    size = height * _SCANS * (width + 2)
    changes = np.bincount(
        np.append(cell, cell + 1), np.append(sign - sign * part, sign * part), size
    )
    winding = changes.reshape(height, _SCANS, width + 2).cumsum(axis=2)[..., :width]
    return np.abs(winding).clip(max=1).mean(axis=1)


def paint_over(under: Bytes, rgb: Floats | Bytes, alpha: Floats) -> None:
    """Lay a colour, or one for each pixel, over (height, width, 4) pixels with straight alpha."""
    touched = alpha > 0.5 / 255
    below, alpha = under[touched].astype(np.float32), alpha[touched, None]
    behind = below[:, 3:] / 255 * (1 - alpha)
    mixed = ((rgb if rgb.ndim == 1 else rgb[touched]) * alpha + below[:, :3] * behind) / (
        alpha + behind
    )
    under[touched] = np.hstack([mixed, 255 * (alpha + behind)]).round()


def _rgb(code: str) -> Bytes:
    return np.frombuffer(bytes.fromhex(code[1:]), np.uint8)


def _fill(canvas: Bytes, edges: Floats, colour: str, opacity: float) -> None:
    limits = canvas.shape[1::-1]
    left, top = np.floor(edges.min(axis=(0, 1))).clip(0, limits).astype(int)
    right, bottom = np.ceil(edges.max(axis=(0, 1))).clip(0, limits).astype(int)
    for row in range(top, bottom, _BAND):
        part = canvas[row : min(row + _BAND, bottom), left:right]
        cover = _coverage(edges - np.array([left, row]), *part.shape[:2])
        paint_over(part, _rgb(colour), opacity * cover)


def _paste(canvas: Bytes, picture: Picture, scale: float) -> None:
    height, width, _ = picture.rgba.shape
    part = canvas[round(picture.y * scale) :, round(picture.x * scale) :][:height, :width]
    rgba = picture.rgba[: part.shape[0], : part.shape[1]]
    paint_over(part, rgba[..., :3], rgba[..., 3] / np.float32(255))


def to_pixels(figure: Figure, typeface: Typeface, dpi: float) -> Bytes:
    """(height, width, 4) pixels. Any pictures in the figure must have been made at this dpi."""
    scale = dpi / 72
    canvas = np.zeros((round(figure.height * scale), round(figure.width * scale), 4), np.uint8)
    # White where nothing is drawn, for programs that ignore alpha.
    canvas[:] = (*_rgb(figure.background), 255) if figure.background else (255, 255, 255, 0)
    for mark in outlined(figure, typeface):
        if isinstance(mark, Area):
            _fill(canvas, _edges(mark.contours) * scale, mark.colour, mark.opacity)
        elif isinstance(mark, Lines):
            _fill(canvas, _stroke_edges(mark.lines, mark.width / 2) * scale, mark.colour, 1)
        else:
            _paste(canvas, mark, scale)
    return canvas


def on_white(rgba: Bytes) -> Bytes:
    """Pixels with what is transparent made white: (height, width, 3)."""
    if rgba[..., 3].min() == 255:
        return rgba[..., :3]
    sheet = np.full_like(rgba, 255)
    paint_over(sheet, rgba[..., :3], rgba[..., 3] / np.float32(255))
    return sheet[..., :3]
