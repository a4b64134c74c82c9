"""Text in a PDF, in an embedded font of the glyphs used (ISO 32000-1, 9.7 and 9.10)."""

import hashlib
import unicodedata
from collections.abc import Iterator
from string import ascii_uppercase
from typing import NamedTuple, TypeAlias

import numpy as np
from pydyf import PDF, Array, Dictionary, Stream, String

from ...engine.base.arrays import Floats
from .bidi import has_right_to_left
from .figure import CAPITAL, Text, lay_out_text
from .shaping import Typeface, is_mark, typed_letters
from .truetype import ASCENT, DESCENT, UNITS_PER_EM, to_truetype

FONT = "F1"  # its name in the page's resources
_FAMILY = "LGrowSans"
_SYMBOLIC, _STEM_WIDTH = 4, 80  # a font descriptor's Flags and StemV
_CMAP_BLOCK = 100  # the most entries that one may hold
_CMAP = """/CIDInit /ProcSet findresource begin
12 dict begin
begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def
/CMapType 2 def
1 begincodespacerange
<0000> <ffff>
endcodespacerange
{}
endcmap
CMapName currentdict /CMap defineresource pop
end
end"""


_Placed: TypeAlias = tuple[str, float, float]  # a character, with its x and y in ems


class _Glyph(NamedTuple):
    drawn: tuple[_Placed, ...]
    copied: str  # the character that a reader finds
    advance: int  # in the font's units


def _utf16(text: str) -> str:
    return text.encode("utf-16-be").hex()


def _clusters(placed: list[_Placed]) -> list[list[_Placed]]:
    """Each letter with its marks."""
    clusters: list[list[_Placed]] = []
    for each in placed:
        if clusters and is_mark(each[0]):
            clusters[-1].append(each)
        else:
            clusters.append([each])
    return clusters


class EmbeddedFont:
    """Gathers glyphs as text is written, and is then added to the file."""

    def __init__(self, typeface: Typeface) -> None:
        self._typeface = typeface
        self._numbers: dict[_Glyph, int] = {}

    def _glyphs(self, text: Text) -> Iterator[tuple[_Glyph, int]]:
        """Each glyph from left to right, with its x from the anchor in the font's units.

        Readers reverse Arabic and Hebrew glyph by glyph, and take a raised mark for another line.
        So a letter's first glyph draws it with its marks, and blank ones stand for the rest.
        """
        for cluster in _clusters(lay_out_text(text, self._typeface)):
            base, start, _ = cluster[0]
            drawn = tuple((letter, round(x - start, 3), round(y, 3)) for letter, x, y in cluster)
            typed = "".join(typed_letters(letter) for letter, _, _ in cluster)
            advance = round(max(self._typeface(base)[1], 0) * UNITS_PER_EM / len(typed))
            for index, letter in enumerate(typed[::-1] if has_right_to_left(typed) else typed):
                glyph = _Glyph(() if index else drawn, letter, advance)
                yield glyph, round(start * UNITS_PER_EM) + index * advance

    def _outline(self, glyph: _Glyph) -> list[Floats]:
        return [
            contour + np.array(at)
            for letter, *at in glyph.drawn
            for contour in self._typeface(letter)[0]
        ]

    def write(self, content: Stream, text: Text) -> None:
        """Show a line of text, on a page whose y runs down."""
        if not (glyphs := list(self._glyphs(text))):
            return
        # Devanagari and Thai are not drawn in the order typed. Readers reorder Arabic themselves.
        typed = unicodedata.normalize("NFC", text.words)
        copied = "".join(glyph.copied for glyph, _ in glyphs)
        reordered = copied != typed and not has_right_to_left(typed)
        if reordered:
            content.stream.append(f"/Span << /ActualText <feff{_utf16(typed)}> >> BDC")
        content.begin_text()
        content.set_font_size(FONT, text.size)
        content.set_text_matrix(*((0, -1, -1, 0) if text.upward else (1, 0, 0, -1)), text.x, text.y)
        run, pen = "", 0
        for glyph, x in glyphs:
            number = self._numbers.setdefault(glyph, len(self._numbers) + 1)
            run += f"{pen - x or ''}<{number:04x}>"
            pen = x + glyph.advance
        content.show_text(run)
        content.end_text()
        if reordered:
            content.end_marked_content()

    def _unicode_map(self) -> Stream:
        pairs = [f"<{n:04x}> <{_utf16(glyph.copied)}>" for glyph, n in self._numbers.items()]
        blocks = (pairs[at : at + _CMAP_BLOCK] for at in range(0, len(pairs), _CMAP_BLOCK))
        lines = ("\n".join([f"{len(each)} beginbfchar", *each, "endbfchar"]) for each in blocks)
        return Stream([_CMAP.format("\n".join(lines))], compress=True)

    def add_to(self, pdf: PDF) -> Dictionary:
        """Embed the glyphs written so far, and return the page's font resources."""
        if not self._numbers:
            return Dictionary()

        def add(entry: Dictionary | Stream) -> bytes:
            pdf.add_object(entry)
            return entry.reference

        glyphs = list(self._numbers)
        outlines = list(map(self._outline, glyphs))
        advances = [glyph.advance for glyph in glyphs]
        file, box = to_truetype(_FAMILY, outlines, advances)
        # Six capitals mark a subset, and keep two figures' fonts apart in one manuscript.
        digest = hashlib.sha256(file).digest()
        name = f"/{''.join(ascii_uppercase[byte % 26] for byte in digest[:6])}+{_FAMILY}"
        descriptor = {
            "Type": "/FontDescriptor",
            "FontName": name,
            "Flags": _SYMBOLIC,
            "FontBBox": Array(box),
            "ItalicAngle": 0,
            "Ascent": ASCENT,
            "Descent": DESCENT,
            "CapHeight": round(CAPITAL * UNITS_PER_EM),
            "StemV": _STEM_WIDTH,
            "FontFile2": add(Stream([file], {"Length1": len(file)}, compress=True)),
        }
        identity = {"Registry": String("Adobe"), "Ordering": String("Identity"), "Supplement": 0}
        descendant = {
            "Type": "/Font",
            "Subtype": "/CIDFontType2",
            "BaseFont": name,
            "CIDSystemInfo": Dictionary(identity),
            "CIDToGIDMap": "/Identity",
            "W": Array([1, Array(advances)]),
            "FontDescriptor": add(Dictionary(descriptor)),
        }
        font = {
            "Type": "/Font",
            "Subtype": "/Type0",
            "BaseFont": name,
            "Encoding": "/Identity-H",
            "DescendantFonts": Array([add(Dictionary(descendant))]),
            "ToUnicode": add(self._unicode_map()),
        }
        return Dictionary({FONT: add(Dictionary(font))})
