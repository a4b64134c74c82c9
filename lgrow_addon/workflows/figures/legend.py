"""Rows of symbols with their meanings, and the letters of panels."""

from collections.abc import Callable, Sequence
from string import ascii_uppercase
from typing import TypeAlias

from ...formats.figures.figure import Figure, shorten, text_width

# In points. Most journals ask for 6 to 8 at the printed size.
TYPE, SMALL_TYPE, LETTER_TYPE = 8.0, 7.0, 10.0
Symbol: TypeAlias = Callable[[float, float], object]  # draws itself around a point


def panel_letter(index: int) -> str:
    """A to Z, and then AA, AB ..."""
    before, last = divmod(index, len(ascii_uppercase))
    return (panel_letter(before - 1) if before else "") + ascii_uppercase[last]


def draw_key(
    figure: Figure,
    top: float,
    entries: Sequence[tuple[str, Symbol]],
    *,
    size: float = SMALL_TYPE,
    symbol_ems: float = 2.6,
    margin: float = 2.0,
) -> float:
    """Draw as many rows as the figure's width needs, and return where they end."""
    room = symbol_ems * size
    x, y = margin, top + 0.75 * size
    for meaning, symbol in entries:
        words = shorten(meaning, size, figure.width - room - 2 * margin - size)
        width = room + 0.4 * size + text_width(words, size)
        if x > margin and x + width > figure.width - margin:
            x, y = margin, y + 1.5 * size
        symbol(x + room / 2, y)
        figure.text(x + room + 0.4 * size, y + 0.36 * size, words, size)
        x += width + 1.3 * size
    return y + 0.75 * size if entries else top
