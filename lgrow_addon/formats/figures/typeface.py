"""Glyph outlines from an installed font, for figures that are drawn without Blender."""

import importlib.util
import unicodedata
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from fontTools.misc.bezierTools import cubicPointAtT
from fontTools.pens.basePen import BasePen
from fontTools.ttLib import TTFont

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ..disk.fonts import font_folders

# File names, best first. Each has the x and y scale that gives the proportions layouts expect.
_FONTS = {
    "DejaVuSans.ttf": (0.9, 0.98),
    "[Aa]rial.ttf": (1, 1),
    "LiberationSans-Regular.ttf": (1, 1),
}
# For Chinese, Japanese and Korean, which those lack: the fonts of Linux, Windows and macOS.
_FALLBACKS = (
    "NotoSansCJK*-Regular.?t?", "wqy-*.ttc", "DroidSansFallback*.ttf",
    "msyh.ttc", "YuGothR.ttc", "malgun.ttf",
    "Hiragino Sans GB.ttc", "*SDGothicNeo.ttc",
)  # fmt: skip
_CURVE_SAMPLES = np.linspace(0, 1, 5)[1:]


class _PolygonPen(BasePen):  # type: ignore[misc]
    """Collects a glyph's contours, with each curve as a few straight segments."""

    contours: list[list[Sequence[float]]]

    def _moveTo(self, point: Sequence[float]) -> None:
        self.contours.append([point])

    def _lineTo(self, point: Sequence[float]) -> None:
        self.contours[-1].append(point)

    def _curveToOne(self, *controls: Sequence[float]) -> None:
        start = self.contours[-1][-1]
        self.contours[-1] += [cubicPointAtT(start, *controls, t) for t in _CURVE_SAMPLES]


def _find(name: str) -> Path | None:
    folders = list(map(str, font_folders()))
    if matplotlib := importlib.util.find_spec("matplotlib"):  # its font is alike on every system
        folders = [*(matplotlib.submodule_search_locations or ()), *folders]
    return next(
        (path for each in folders for path in Path(each).rglob(name) if path.is_file()), None
    )


@cache
def _load_font() -> tuple[TTFont, Floats]:
    """The font, and the scale from its units to ems."""
    for name, scale in _FONTS.items():
        if path := _find(name):
            font = TTFont(path)
            return font, np.array(scale) / font["head"].unitsPerEm
    raise LGrowError(
        'a PDF, PNG or TIFF chart needs a font. Run `pip install ".[charts]"` in LGrow\'s folder, '
        "or end the chart's name in .svg."
    )


@cache
def _load_fallback(name: str) -> TTFont | None:
    return TTFont(path, fontNumber=0) if (path := _find(name)) else None


def _font_for(letter: str) -> tuple[TTFont, Floats]:
    usual = _load_font()
    if ord(letter) not in usual[0].getBestCmap() and unicodedata.east_asian_width(letter) in "WFH":
        for font in map(_load_fallback, _FALLBACKS):
            if font is not None and ord(letter) in font.getBestCmap():
                return font, np.ones(2) / font["head"].unitsPerEm
    return usual


@cache
def font_outlines(letter: str) -> tuple[Sequence[Floats], float]:
    """A character's contours and advance. One that no font has is drawn as a box."""
    font, scale = _font_for(letter)
    glyphs = font.getGlyphSet()
    glyph = glyphs[font.getBestCmap().get(ord(letter), font.getGlyphName(0))]
    pen = _PolygonPen(glyphs)
    pen.contours = []
    glyph.draw(pen)
    return [np.array(contour) * scale for contour in pen.contours], float(glyph.width * scale[0])
