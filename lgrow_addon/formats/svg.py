"""Just enough SVG for a figure, since Blender's Python has no plotting library."""

import math
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np

from ..engine.arrays import Floats

# Okabe and Ito's (2008) colours, which people with colour blindness can tell apart.
BLUE, ORANGE, GREEN = "#0072b2", "#d55e00", "#00805e"
INK, GREY, FAINT = "#222222", "#909090", "#d8d8d8"
LETTER = 0.56  # about a letter's width, in ems


def printable(text: str) -> str:
    """One line, with a question mark for each character that a file could not hold."""
    return "".join(letter if letter.isprintable() else "?" for letter in " ".join(text.split()))


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least so much."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * each for each in (1, 2, 5, 10) if power * each >= least * (1 - 1e-9))


class Figure:
    """Drawn in points, from the top left."""

    def __init__(self, width: float) -> None:
        self.width, self._parts = width, list[str]()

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
        """Write text, which stays text whatever it holds."""
        extras = ' font-weight="bold"' * bold + f' transform="rotate(-90 {x:.1f} {y:.1f})"' * upward
        self._parts.append(
            f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size}" text-anchor="{anchor}" '
            f'fill="{colour}"{extras}>{escape(printable(words))}</text>'
        )

    def heading(self, words: str) -> None:
        """Write the figure's title, cut to its width."""
        room = int((self.width - 32) / (13 * LETTER))
        self.text(16, 24, words if len(words) <= room else words[: room - 3] + "...", 13, bold=True)

    def lines(
        self, lines: Iterable[Floats | Sequence[Sequence[float]]], colour: str, width: float = 1
    ) -> None:
        """Draw each (n, 2) line."""
        paths = ("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in line) for line in lines if len(line))
        if path := "".join(paths):
            self._parts.append(
                f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" '
                'stroke-linecap="round" stroke-linejoin="round"/>'
            )

    def dots(self, points: Floats, colour: str, radius: float, *, hollow: bool = False) -> None:
        """Draw a dot on each of (n, 2) points that is not NaN."""
        paint = (
            f'fill="none" stroke="{colour}" stroke-width="0.8"' if hollow else f'fill="{colour}"'
        )
        known = np.unique(points[~np.isnan(points).any(axis=1)].round(1), axis=0)
        dots = "".join(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}"/>' for x, y in known)
        self._parts.append(f"<g {paint}>{dots}</g>")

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
            x += 30 + len(words) * 10 * LETTER

    def finished(self, height: float) -> str:
        """The file's text."""
        size = f'width="{self.width:.0f}" height="{height:.0f}"'
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
                f'viewBox="0 0 {self.width:.0f} {height:.0f}" '
                "font-family=\"Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans', sans-serif\">",
                f'<rect {size} fill="#ffffff"/>',
                *self._parts,
                "</svg>\n",
            ]
        )
