"""Lay out a line of text from single glyphs, which is all that Blender gives of a font.

Arabic is joined with Unicode's presentation forms, and marks are placed by their outlines. What
needs a font's own tables, such as a Devanagari conjunct, gets a warning.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import TypeAlias

import numpy as np

from ...engine.base.arrays import Floats
from .bidi import is_right_to_left, visual_order

# A character's (n, 2) contours and its advance, in ems with y up.
Typeface: TypeAlias = Callable[[str], tuple[Sequence[Floats], float]]

UNASSIGNED = "\u0378"  # for which a font draws its sign of a missing glyph
_JOINERS = "\u0640\u200d"  # tatweel and the zero-width joiner, which join on both sides
_FORM_TAGS = ("<isolated>", "<initial>", "<medial>", "<final>")
_LAM, _SIGN_I = "\u0644", "\u093f"  # the second is written before the consonant that it follows
_SHADDA = "\u0651"  # which stands under a vowel mark, though Unicode sorts it after
# Marks that are not centred, from 0 at their letter's left to 1 at its right.
_ACROSS = {"\u05b9": 0, "\u05c1": 1, "\u05c2": 0, "\u093c": 0.3, "DEVANAGARI": 0.85, "THAI": 1}
_CONJUNCT = "[\u0915-\u0939]\u093c?\u094d\u200d?[\u0915-\u0939]"
_SHAPED = ("ARABIC", "COMBINING", "DEVANAGARI", "HEBREW", "THAI", "VARIATION")  # whose marks fit
_GAP, _MIDDLE = 0.06, 0.3  # ems: from a mark to what it stands on, and up to a letter's middle


def _script_of(letter: str) -> str:
    return unicodedata.name(letter, "UNKNOWN").split()[0]


def is_mark(letter: str) -> bool:
    """Whether a character stands over or under the one before, and takes no room."""
    return unicodedata.category(letter) == "Mn"


def is_like(points: Floats, missing: Floats) -> bool:
    """Whether a glyph is the sign of a missing one, which has one size but may differ by script."""
    return bool(
        len(points) and np.allclose(np.ptp(points, axis=0), np.ptp(missing, axis=0), atol=1e-4)
    )


def _box(points: Floats) -> Floats:
    return np.stack([points.min(axis=0), points.max(axis=0)])


def _points(letter: str, typeface: Typeface) -> Floats:
    return np.concatenate([np.empty((0, 2)), *typeface(letter)[0]])


@cache
def _arabic_forms() -> dict[tuple[str, str], str]:
    """Each presentation form, by its letters and by "isolated", "initial", "medial" or "final"."""
    forms = {}
    for code in (*range(0xFB50, 0xFC00), *range(0xFE80, 0xFEFD)):
        if parts := unicodedata.decomposition(chr(code)).split():
            forms["".join(chr(int(each, 16)) for each in parts[1:]), parts[0][1:-1]] = chr(code)
    return forms


def typed_letters(letter: str) -> str:
    """The letters that an Arabic presentation form stands for. Any other stands for itself."""
    is_form = unicodedata.decomposition(letter).startswith(_FORM_TAGS)
    return unicodedata.normalize("NFKC", letter) if is_form else letter


def _clusters(text: str) -> list[str]:
    """Each letter with its marks."""
    # The ring of a Thai sara am stands under a tone mark that was typed before it.
    text = re.sub("([\u0e48-\u0e4b])\u0e33", "\u0e4d\\1\u0e32", unicodedata.normalize("NFC", text))
    clusters: list[str] = []
    for letter in text:
        if clusters and is_mark(letter):
            clusters[-1] += letter
        elif clusters and clusters[-1][0] == _LAM and (_LAM + letter, "final") in _arabic_forms():
            clusters[-1] = _arabic_forms()[_LAM + letter, "isolated"] + clusters[-1][1:]
        else:
            clusters.insert(len(clusters) - (letter == _SIGN_I), letter)
    return clusters


def _join(clusters: Sequence[str]) -> Iterator[str]:
    forms = _arabic_forms()
    bases = [unicodedata.normalize("NFKC", each[0]) for each in clusters]
    onward = [(base, "initial") in forms or base in _JOINERS for base in bases]
    back = [(base, "final") in forms or base in _JOINERS for base in bases]
    links = [False, *(a and b for a, b in zip(onward, back[1:], strict=False)), False]
    for cluster, base, before, after in zip(clusters, bases, links, links[1:], strict=False):
        form = ("medial" if after else "final") if before else "initial" if after else ""
        yield forms.get((base, form), cluster[0]) + cluster[1:]


def shape(text: str) -> list[str]:
    """The letters to draw, each with its marks, from left to right."""
    if text.isascii():
        return list(text)
    ordered = visual_order(list(_join(_clusters(text))))
    return [each for each in ordered if unicodedata.category(each[0]) != "Cf"]


def _place_marks(cluster: str, typeface: Typeface) -> Iterator[tuple[str, float, float]]:
    base, ink = cluster[0], _points(cluster[0], typeface)
    for mark in sorted(cluster[1:], key=lambda mark: mark != _SHADDA):
        if not len(points := _points(mark, typeface)):
            continue
        (left, bottom), (right, top) = _box(points)
        x, y, script = typeface(base)[1], 0.0, _script_of(mark)
        # A font draws most marks back over the letter before, but later Blenders centre them.
        if len(ink) and (left + right > -_GAP or is_right_to_left(base)):
            across = _ACROSS.get(mark, _ACROSS.get(script, 0.5))
            x = np.interp(across, [0, 1], _box(ink)[:, 0] - [left, right])
        near = ink[np.abs(ink[:, 0] - x - (left + right) / 2) < (right - left) / 2 + _GAP, 1]
        if len(near) and script != "DEVANAGARI":  # whose marks touch their letters
            if bottom > _MIDDLE:
                y = max(near.max() + _GAP - bottom, 0)
            elif top < 0:
                y = min(near.min() - _GAP - top, 0)
        ink = np.vstack([ink, points + np.array([x, y])])
        yield mark, x, y


def lay_out(
    text: str, typeface: Typeface, spacing: float = 0
) -> tuple[list[tuple[str, float, float]], float]:
    """Each glyph's character with its x and y, and the line's width, in ems."""
    placed, pen = [], 0.0
    for cluster in shape(text):
        placed.append((cluster[0], pen, 0.0))
        if len(cluster) > 1:
            placed += [(mark, pen + x, y) for mark, x, y in _place_marks(cluster, typeface)]
        pen += typeface(cluster[0])[1] + (spacing if cluster.isascii() else 0)
    return placed, pen


def _flaws(text: str, typeface: Typeface) -> Iterator[str]:
    missing = _points(UNASSIGNED, typeface)
    lacking = [each for each in "".join(shape(text)) if is_like(_points(each, typeface), missing)]
    if lacking:
        yield f"no font here has {' '.join(dict.fromkeys(lacking))}, and boxes are drawn instead"
        return
    if conjuncts := re.findall(_CONJUNCT, text):
        yield f"conjuncts such as {conjuncts[0]} are drawn as separate letters, with a virama"
    for letter in text:
        script, kind = _script_of(letter), unicodedata.category(letter)
        if kind[0] == "M" and script not in _SHAPED:
            yield f"its {script.title()} signs may be out of place"
        elif (script, kind) == ("ARABIC", "Lo") and (letter, "isolated") not in _arabic_forms():
            yield f"{letter} is not joined to its neighbours"


def text_warnings(texts: Iterable[str], typeface: Typeface) -> list[str]:
    """A warning for each text that cannot be drawn as it should be."""
    return [
        f'"{text}": {"; ".join(flaws)}. Change the title, or save a plate or a chart as SVG.'
        for text in dict.fromkeys(texts)
        if not text.isascii() and (flaws := dict.fromkeys(_flaws(text, typeface)))
    ]
