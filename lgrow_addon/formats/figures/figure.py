"""A figure as a list of marks, since Blender's Python has no plotting library.

`svg`, `pdf` and `raster` each draw such a list.
"""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ...engine.base.arrays import Bytes, Floats
from .shaping import Typeface, is_mark, lay_out

# Okabe and Ito's (2008) colours, which people with colour blindness can tell apart.
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#00805e"
FURTHER_COLOURS = ("#009e73", "#cc79a7", "#e69f00", "#56b4e9")
INK, GREY, FAINT, WHITE = "#222222", "#909090", "#d8d8d8", "#ffffff"
CAPITAL = 0.72  # a capital's height, in ems
ELLIPSIS = "..."
POINTS_PER_MM = 72 / 25.4
ANCHORS = {"start": 0, "middle": 0.5, "end": 1}  # the part of a line that is before its anchor
BOLDNESS = 0.055  # ems, by which bold text's outline is thickened
_SHAPING_CONTROLS = "\u200c\u200d\u200e\u200f"  # of joining and of direction, as in Persian
# Approximate widths of characters, in ems.
_MEAN_WIDTH, _UPPER_CASE_WIDTH, _OTHER_WIDTH = 0.56, 0.69, 0.6
_WIDTHS = {
    **dict.fromkeys(" iljI.,:;'|!", 0.28),
    **dict.fromkeys("ftr-()[]/", 0.38),
    **dict.fromkeys("mwMW%@", 0.9),
}

Points: TypeAlias = Floats | Sequence[Sequence[float]]


class Text(NamedTuple):
    """One line of text, anchored on its baseline."""

    x: float
    y: float
    words: str
    size: float
    anchor: str  # start, middle or end
    colour: str
    bold: bool
    upward: bool  # rotated to read from bottom to top


class Lines(NamedTuple):
    """Strokes with round ends."""

    lines: list[Floats]
    colour: str
    width: float


class Dots(NamedTuple):
    """Discs or rings."""

    points: Floats
    colour: str
    radius: float
    hollow: bool
    opacity: float  # of discs


class Area(NamedTuple):
    """Polygons, filled by the non-zero winding rule."""

    contours: list[Floats]
    colour: str
    opacity: float = 1.0


class Picture(NamedTuple):
    """A raster image, placed by its top left corner."""

    x: float
    y: float
    pixel_size: float
    rgba: Bytes  # (height, width, 4)


Mark: TypeAlias = Text | Lines | Dots | Area | Picture
RING_WIDTH = 0.8


def printable(text: str) -> str:
    """One line, with a question mark for each character that a file could not hold."""
    line = " ".join(text.split())
    return "".join(
        each if each.isprintable() or each in _SHAPING_CONTROLS else "?" for each in line
    )


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * each for each in (1, 2, 5, 10) if power * each >= least * (1 - 1e-9))


def _letter_width(letter: str) -> float:
    if is_mark(letter) or letter in _SHAPING_CONTROLS:
        return 0.0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return _WIDTHS.get(letter, _UPPER_CASE_WIDTH if letter.isupper() else _OTHER_WIDTH)


def text_width(words: str, size: float) -> float:
    """Estimate a line's width. It cannot be exact, as an SVG viewer chooses its own font."""
    return size * sum(map(_letter_width, words))


def shorten(words: str, size: float, room: float) -> str:
    """Truncate text with an ellipsis to fit a width of `room`."""
    if text_width(words, size) <= room:
        return words
    while words and text_width(words + ELLIPSIS, size) > room:
        words = words[:-1]
    return words + ELLIPSIS


def ellipse(x: float, y: float, x_radius: float, y_radius: float, corners: int = 24) -> Floats:
    """An ellipse as a polygon: (corners, 2)."""
    angles = np.arange(corners) * 2 * np.pi / corners
    return np.column_stack([x + x_radius * np.cos(angles), y + y_radius * np.sin(angles)])


def closed(contour: Floats) -> Floats:
    """A contour as a line that returns to its start."""
    return np.vstack([contour, contour[:1]])


def _split_into_dashes(line: Floats, pattern: Sequence[float]) -> list[Floats]:
    along = np.append(0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
    cuts = np.append(0, np.tile(pattern, math.ceil(along[-1] / sum(pattern))).cumsum())
    dashes = []
    for start, end in zip(cuts[:-1:2], cuts[1::2], strict=True):
        if start < along[-1]:
            stops = [start, *along[(start < along) & (along < end)], end]
            dashes.append(np.column_stack([np.interp(stops, along, axis) for axis in line.T]))
    return dashes


class Figure:
    """Drawn in points, from the top left. Without a `background` it is transparent."""

    def __init__(self, width: float, height: float = 0, background: str | None = WHITE) -> None:
        self.width, self.height, self.background = width, height, background
        self.marks: list[Mark] = []

    def text(
        self,
        x: float,
        y: float,
        words: str,
        size: float = 10,
        *,
        anchor: str = "start",
        colour: str = INK,
        bold: bool = False,
        upward: bool = False,
    ) -> None:
        """Write one line. Markup in it is not interpreted."""
        self.marks.append(Text(x, y, printable(words), size, anchor, colour, bold, upward))

    def heading(self, words: str) -> None:
        """Write the figure's title, cut to its width."""
        room = int((self.width - 32) / (13 * _MEAN_WIDTH))
        self.text(16, 24, words if len(words) <= room else words[: room - 3] + "...", 13, bold=True)

    def lines(
        self, lines: Iterable[Points], colour: str, width: float = 1, dashes: Sequence[float] = ()
    ) -> None:
        """Draw each (n, 2) line. `dashes` are the lengths drawn and skipped, in pairs."""
        drawn = [np.asarray(line, float) for line in lines if len(line)]
        if dashes:
            drawn = [dash for line in drawn for dash in _split_into_dashes(line, dashes)]
        if drawn:
            self.marks.append(Lines(drawn, colour, width))

    def dots(
        self,
        points: Floats,
        colour: str,
        radius: float,
        *,
        hollow: bool = False,
        opacity: float = 1,
    ) -> None:
        """Draw a dot on each of (n, 2) points that is not NaN."""
        known = np.unique(points[~np.isnan(points).any(axis=1)].round(1), axis=0)
        self.marks.append(Dots(known, colour, radius, hollow, opacity))

    def area(self, contour: Points, colour: str, opacity: float = 1, rim: str = "") -> None:
        """Fill an (n, 2) contour, and outline it if `rim` is a colour."""
        self.marks.append(Area([np.asarray(contour, float)], colour, opacity))
        if rim:
            self.lines([closed(np.asarray(contour, float))], rim, 0.4)

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        """Fill a rectangle, from its top left corner."""
        self.area([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], colour)

    def legend(self, y: float, entries: Iterable[tuple[str, str, str]]) -> None:
        """A row of (words, colour, mark), where a mark is a dot, ring, line or hairline."""
        x = 16.0
        for words, colour, mark in entries:
            if mark.endswith("line"):
                self.lines(
                    [[(x, y - 3.5), (x + 14, y - 3.5)]], colour, 1.4 if mark == "line" else 0.5
                )
            else:
                self.dots(np.array([[x + 9, y - 3.5]]), colour, 2.4, hollow=mark == "ring")
            self.text(x + 18, y, words)
            x += 30 + len(words) * 10 * _MEAN_WIDTH

    def scaled(self, factor: float) -> "Figure":
        """A copy in which every length and font size is multiplied."""
        figure = Figure(self.width * factor, self.height * factor, self.background)
        figure.marks = [_scaled(mark, factor) for mark in self.marks]
        return figure


def _scaled(mark: Mark, factor: float) -> Mark:
    if isinstance(mark, Text):
        size = round(mark.size * factor, 6)  # 8 points, and not 7.999...
        return mark._replace(x=mark.x * factor, y=mark.y * factor, size=size)
    if isinstance(mark, Lines):
        return Lines([line * factor for line in mark.lines], mark.colour, mark.width * factor)
    if isinstance(mark, Dots):
        return mark._replace(points=mark.points * factor, radius=mark.radius * factor)
    if isinstance(mark, Area):
        return mark._replace(contours=[contour * factor for contour in mark.contours])
    return Picture(mark.x * factor, mark.y * factor, mark.pixel_size * factor, mark.rgba)


def lay_out_text(text: Text, typeface: Typeface) -> list[tuple[str, float, float]]:
    """Each glyph's character with its x and y, in ems from the text's anchor."""
    placed, width = lay_out(text.words, typeface, BOLDNESS / 2 if text.bold else 0)
    return [(letter, x - ANCHORS[text.anchor] * width, y) for letter, x, y in placed]


def _outline_text(text: Text, typeface: Typeface) -> Iterator[Lines | Area]:
    transform = text.size * np.array([[0, -1], [-1, 0]] if text.upward else [[1, 0], [0, -1]])
    contours = [
        (contour + np.array(at)) @ transform + (text.x, text.y)
        for letter, *at in lay_out_text(text, typeface)
        for contour in typeface(letter)[0]
    ]
    if contours:
        yield Area(contours, text.colour)
        if text.bold:
            yield Lines(list(map(closed, contours)), text.colour, BOLDNESS * text.size)


def outline_dots(figure: Figure) -> Iterator[Text | Lines | Area | Picture]:
    """Yield a figure's marks, with dots converted to contours."""
    for mark in figure.marks:
        if not isinstance(mark, Dots):
            yield mark
        elif discs := [ellipse(x, y, mark.radius, mark.radius) for x, y in mark.points]:
            if mark.hollow:
                yield Lines(list(map(closed, discs)), mark.colour, RING_WIDTH)
            elif mark.opacity < 1:  # filled one by one, so that overlaps are darker
                yield from (Area([disc], mark.colour, mark.opacity) for disc in discs)
            else:
                yield Area(discs, mark.colour)


def outline_marks(figure: Figure, typeface: Typeface) -> Iterator[Lines | Area | Picture]:
    """Yield a figure's marks, with text and dots converted to contours."""
    for mark in outline_dots(figure):
        if isinstance(mark, Text):
            yield from _outline_text(mark, typeface)
        else:
            yield mark
