"""Legends, panel letters and font sizes."""

from collections.abc import Callable, Sequence
from string import ascii_uppercase
from typing import TypeAlias

from ...formats.figures.figure import CAPITAL, Figure, shorten, text_width

# Font sizes in points: for captions, for ticks and legends, and for panel letters.
# Most journals ask for 6 to 8 at the printed size.
TYPE, SMALL_TYPE, LETTER_TYPE = 8.0, 7.0, 10.0
Symbol: TypeAlias = Callable[[float, float], object]  # draws itself around a point


def panel_letter(index: int) -> str:
    """A to Z, and then AA, AB ..."""
    before, last = divmod(index, len(ascii_uppercase))
    return (panel_letter(before - 1) if before else "") + ascii_uppercase[last]


def draw_legend(
    figure: Figure,
    top: float,
    entries: Sequence[tuple[str, Symbol]],
    *,
    size: float = SMALL_TYPE,
    symbol_ems: float = 2.6,
    margin: float = 2.0,
) -> float:
    """Draw (label, symbol) entries in rows that wrap at the figure's width. Return their bottom."""
    symbol_width = symbol_ems * size
    x, y = margin, top + 0.75 * size
    for label, symbol in entries:
        words = shorten(label, size, figure.width - symbol_width - 2 * margin - size)
        width = symbol_width + 0.4 * size + text_width(words, size)
        if x > margin and x + width > figure.width - margin:
            x, y = margin, y + 1.5 * size
        symbol(x + symbol_width / 2, y)
        figure.text(x + symbol_width + 0.4 * size, y + CAPITAL / 2 * size, words, size)
        x += width + 1.3 * size
    return y + 0.75 * size if entries else top
