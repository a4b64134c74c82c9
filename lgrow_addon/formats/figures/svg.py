"""A figure as SVG, in which text can still be edited."""

from base64 import b64encode
from collections.abc import Iterable
from html import escape

from ...engine.base.arrays import Floats
from ..images.png import to_png
from .bidi import is_right_to_left
from .figure import RING_WIDTH, Area, Dots, Figure, Lines, Mark, Text

_FONTS = "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif"
_EMBEDDED = "\u202b{}\u202c"  # right to left; SVG's own `direction` would also swap the anchors


def _number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def _path(lines: Iterable[Floats], end: str = "") -> str:
    points = ("L".join(f"{_number(x)} {_number(y)}" for x, y in line) for line in lines)
    return "".join(f"M{line}{end}" for line in points)


def _fill(mark: Area | Dots) -> str:
    opacity = f' fill-opacity="{mark.opacity}"' if mark.opacity < 1 else ""
    return f'fill="{mark.colour}"{opacity}'


def _element(mark: Mark) -> str:
    if isinstance(mark, Text):
        x, y = _number(mark.x), _number(mark.y)
        weight = ' font-weight="bold"' if mark.bold else ""
        rotation = f' transform="rotate(-90 {x} {y})"' if mark.upward else ""
        words = _EMBEDDED.format(mark.words) if is_right_to_left(mark.words) else mark.words
        return (
            f'<text x="{x}" y="{y}" font-size="{_number(mark.size)}" text-anchor="{mark.anchor}" '
            f'fill="{mark.colour}"{weight}{rotation}>{escape(words)}</text>'
        )
    if isinstance(mark, Lines):
        return (
            f'<path d="{_path(mark.lines)}" fill="none" stroke="{mark.colour}" '
            f'stroke-width="{_number(mark.width)}" stroke-linecap="round" stroke-linejoin="round"/>'
        )
    if isinstance(mark, Dots):
        ring = f'fill="none" stroke="{mark.colour}" stroke-width="{RING_WIDTH}"'
        paint = ring if mark.hollow else _fill(mark)
        radius = _number(mark.radius)
        dots = (f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}"/>' for x, y in mark.points)
        return f"<g {paint}>{''.join(dots)}</g>"
    if isinstance(mark, Area):
        return f'<path d="{_path(mark.contours, "Z")}" {_fill(mark)}/>'
    height, width = (side * mark.pixel_size for side in mark.rgba.shape[:2])
    return (
        f'<image x="{mark.x:.3f}" y="{mark.y:.3f}" width="{width:.3f}" height="{height:.3f}" '
        f'xlink:href="data:image/png;base64,{b64encode(to_png(mark.rgba)).decode()}"/>'
    )


def to_svg(figure: Figure, stamp: str, unit: str = "pt") -> str:
    """The file's text. A figure for the screen has no `unit`."""
    width, height = _number(figure.width), _number(figure.height)
    background = f'<rect width="{width}" height="{height}" fill="{figure.background}"/>'
    return "\n".join(
        [
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'width="{width}{unit}" height="{height}{unit}" viewBox="0 0 {width} {height}" '
            f'font-family="{_FONTS}">',
            f"<metadata>{escape(stamp, quote=False)}</metadata>",
            *([background] if figure.background else []),
            *map(_element, figure.marks),
            "</svg>\n",
        ]
    )
