"""Letters as small meshes, so that a saved file needs no font."""

import string
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, TextCurve
from mathutils.geometry import delaunay_2d_cdt

from ...engine.base.arrays import Floats, Ints
from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...engine.shapes.surfaces import fan
from ...formats.disk.fonts import find_font
from ...formats.figures.shaping import UNASSIGNED, Typeface, is_like, lay_out, shape, text_warnings

CAPITAL_HEIGHT = 0.72  # ems
# Blender ships the first. Its built-in font takes a letter from whichever of its fonts has it.
_FONT, _BUILT_IN = "Inter.woff2", ""
_COMMON = string.ascii_letters + string.digits + " ()+,-."


@dataclass(frozen=True, eq=False)
class Glyph:
    """A flat shape, in ems."""

    vertices: Floats  # (vertices, 3)
    triangles: Ints  # (triangles, 3)
    advance: float = 0.0
    contours: tuple[Floats, ...] = ()  # a letter's, each (n, 2)


def _polygon(angles: Floats, radius: float) -> Glyph:
    rim = radius * np.stack([np.cos(angles), np.sin(angles), np.zeros_like(angles)], axis=1)
    return Glyph(np.vstack([rim, [0, 0, 0]]), fan(np.array([len(rim)]), np.arange(len(rim))[None]))


# Both are one unit across, and centred.
SQUARE = _polygon(np.radians([45.0, 135.0, 225.0, 315.0]), 0.5**0.5)
DISC = _polygon(np.linspace(0, 2 * np.pi, 20, endpoint=False), 0.5)

_cache: dict[str, Glyph] = {}


@contextmanager
def _text_object(font: str) -> Iterator[Object]:
    fonts = set(bpy.data.fonts)  # a new curve adds Blender's own
    curve: Any = bpy.data.curves.new("LGrow type", "FONT")
    utils: Any = bpy.utils  # the stubs lack this function
    path = Path(utils.system_resource("DATAFILES", path="fonts"), font)
    if path.is_file():
        curve.font = bpy.data.fonts.load(str(path))
    curve.resolution_u, curve.fill_mode = 3, "NONE"
    obj = bpy.data.objects.new(curve.name, curve)
    try:
        yield obj
    finally:
        bpy.data.batch_remove([obj, curve, *(set(bpy.data.fonts) - fonts)])


def _outline(obj: Object, text: str) -> tuple[Floats, Ints]:
    """The (n, 2) points of some text's contours, and their edges, in the font's own direction."""
    assert isinstance(obj.data, TextCurve)
    obj.data.body = text
    mesh = obj.to_mesh()
    points = np.array([vertex.co[:2] for vertex in mesh.vertices] if mesh else [])
    edges = np.array([edge.vertices for edge in mesh.edges] if mesh else [], np.int64)
    obj.to_mesh_clear()
    return points.reshape(-1, 2), edges.reshape(-1, 2)


def _triangulate(points: Floats, edges: Ints) -> tuple[Floats, Ints]:
    """Fill by the non-zero winding rule. Blender's own filling breaks where strokes overlap."""
    if not len(edges):
        return np.empty((0, 3)), np.empty((0, 3), np.int64)
    corners, _, faces, *_ = delaunay_2d_cdt(points.tolist(), edges.tolist(), [], 0, 1e-5)
    vertices, triangles = np.array(corners), np.array(faces, np.int64).reshape(-1, 3)
    start, end = points[edges].transpose(1, 0, 2) @ [1, 1j]  # as complex numbers
    centres = vertices[triangles].mean(axis=1)[:, None] @ [1, 1j]
    turns = np.angle((end - centres) * np.conj(start - centres)).sum(axis=1) / (2 * np.pi)
    return np.column_stack([vertices, np.zeros(len(vertices))]), triangles[np.abs(turns) > 0.5]


def _contours(points: Floats, edges: Ints) -> tuple[Floats, ...]:
    onward, contours = dict(edges.tolist()), []
    while onward:
        chain = [next(iter(onward))]
        while chain[-1] in onward:
            chain.append(onward.pop(chain[-1]))
        contours.append(points[chain[:-1]])
    return tuple(contours)


def _load_glyphs(letters: set[str], font: str, into: dict[str, Glyph] = _cache) -> None:
    with _text_object(font) as obj:
        missing, _ = _outline(obj, UNASSIGNED)
        scale = 1 if font == _BUILT_IN else CAPITAL_HEIGHT / _outline(obj, "H")[0][:, 1].max()
        bars = _outline(obj, "||||")[0][:, 0].max()  # so many that no letter overhangs them
        for letter in letters:
            points, edges = _outline(obj, letter)
            if font != _BUILT_IN and is_like(points, missing):
                continue
            advance = _outline(obj, f"|{letter}|||")[0][:, 0].max() - bars
            if (
                letter == "-" and font == _FONT
            ):  # the font spaces it for columns of figures, which splits a code
                points, advance = points - [0.1 * advance, 0], 0.8 * advance
            points = points * scale
            contours = _contours(points, edges)
            into[letter] = Glyph(*_triangulate(points, edges), float(advance * scale), contours)


def _load_text(text: str) -> None:
    """Loading a font takes longer than a glyph, so a text's and the common ones go together."""
    wanted = set(text) - _cache.keys()
    # Inter has no script without capitals.
    if likely := {letter for letter in wanted if unicodedata.category(letter) != "Lo"}:
        _load_glyphs((likely | set(_COMMON)) - _cache.keys(), _FONT)
    if wanted := wanted - _cache.keys():
        _load_glyphs(wanted, _BUILT_IN)


def glyph_of(letter: str) -> Glyph:
    """A character's glyph, or the sign of a missing one."""
    _load_text(letter)
    return _cache[letter]


def letter_outlines(letter: str) -> tuple[tuple[Floats, ...], float]:
    """A character's contours and advance: the typeface of figures for print."""
    glyph = glyph_of(letter)
    return glyph.contours, glyph.advance


@cache
def _typeface_in(path: str, _changed: int) -> Typeface:
    own: dict[str, Glyph] = {}
    tried = set(_COMMON)
    try:
        _load_glyphs(tried, path, own)
    except (RuntimeError, ValueError):
        raise LGrowError(f"{path}: Blender cannot read it as a font. Choose another.") from None

    def outlines(letter: str) -> tuple[tuple[Floats, ...], float]:
        if letter not in tried:
            tried.add(letter)
            _load_glyphs({letter}, path, own)
        glyph = own.get(letter) or glyph_of(letter)
        return glyph.contours, glyph.advance

    return outlines


def typeface_of(font: str) -> Typeface:
    """That of a font's file or name, or LGrow's own, from which any missing letter also comes."""
    if not font:
        return letter_outlines
    utils: Any = bpy.utils
    path = find_font(font, Path(utils.system_resource("DATAFILES", path="fonts")))
    return _typeface_in(str(path), path.stat().st_mtime_ns)


def place_glyphs(text: str, align: float) -> list[tuple[Glyph, float, float]]:
    """A line's glyphs, each with its x and y. `align` is 0 for left and 1 for right."""
    _load_text("".join(shape(text)))
    placed, length = lay_out(text, letter_outlines)
    return [(glyph_of(letter), x - align * length, y) for letter, x, y in placed]


def join_glyphs(text: str) -> Glyph:
    """Some text as one shape, centred on its baseline."""
    placed = place_glyphs(text, 0.5)
    firsts = np.cumsum([0, *(len(glyph.vertices) for glyph, _, _ in placed)])
    return Glyph(
        np.vstack([glyph.vertices + np.array([x, y, 0]) for glyph, x, y in placed]),
        np.vstack([g.triangles + first for (g, _, _), first in zip(placed, firsts, strict=False)]),
    )


def width(text: str) -> float:
    """How long a line of text is, in ems."""
    _load_text("".join(shape(text)))
    return lay_out(text, letter_outlines)[1]


def label_warnings(texts: Sequence[str]) -> list[str]:
    """A warning for each text that these fonts cannot draw as it should be."""
    _load_text("".join(each for text in texts for each in shape(text)))
    return text_warnings(texts, letter_outlines)


def title_warnings(presets: Iterable[Preset]) -> list[str]:
    """The same for the titles of some presets."""
    return label_warnings([preset.title for preset in presets])
