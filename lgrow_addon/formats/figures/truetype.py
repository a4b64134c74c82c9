"""Build a TrueType font from glyph outlines. Blender's font files need brotli to be read."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

import numpy as np
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from ...engine.base.arrays import Floats

UNITS_PER_EM = 1000  # as in a PDF's widths
ASCENT, DESCENT = 900, -220


def _glyph(contours: Sequence[Floats]) -> Any:
    pen = TTGlyphPen(None)
    for contour in contours:
        first, *rest = map(tuple, np.round(contour * UNITS_PER_EM).astype(np.int64).tolist())
        pen.moveTo(first)
        for point in rest:
            pen.lineTo(point)
        pen.closePath()
    glyph = pen.glyph()
    glyph.recalcBounds(None)
    return glyph


def to_truetype(
    name: str, outlines: Sequence[Sequence[Floats]], advances: Sequence[int]
) -> tuple[bytes, list[int]]:
    """The font's file and bounding box. Outlines are in ems, and become glyphs 1, 2, 3 ..."""
    glyphs = {".notdef": _glyph([])} | {f"g{n}": _glyph(each) for n, each in enumerate(outlines, 1)}
    widths = dict(zip(glyphs, [0, *advances], strict=True))
    builder = FontBuilder(UNITS_PER_EM, isTTF=True)
    builder.updateHead(created=0, modified=0)  # so that one figure always gives one file
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({key: (widths[key], glyphs[key].xMin) for key in glyphs})
    builder.setupHorizontalHeader(ascent=ASCENT, descent=DESCENT)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    builder.setupPost(keepGlyphNames=False)
    builder.save(file := BytesIO())
    head = builder.font["head"]
    return file.getvalue(), [head.xMin, head.yMin, head.xMax, head.yMax]
