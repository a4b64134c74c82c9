"""Meet a minimum font size: lay a figure out narrower, and then enlarge it to its print width.

Text, lines and the gaps between them keep their proportions, and the panels give up the room.
"""

import math

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...formats.figures.figure import ANCHORS, CAPITAL, ELLIPSIS, Figure, Text, text_width
from .legend import SMALL_TYPE

_NARROWEST_MM = 30  # that a layout can have
_TOLERANCE = 0.15  # ems at each end of a line, as its width is an estimate


def enlargement(min_font: float | None, size: float = SMALL_TYPE) -> float:
    """The factor that brings text of `size` up to the minimum. It is never below 1."""
    return max((min_font or 0) / size, 1)


def least_size(min_font: float | None) -> float:
    """The smallest font that a layout may use, before it is enlarged."""
    return min(min_font or 0, SMALL_TYPE)


def check_width(width_mm: float, min_font: float | None) -> None:
    """Refuse a width in which no layout could have text so large."""
    if width_mm < (needed := _NARROWEST_MM * enlargement(min_font)):
        raise LGrowError(
            f"text of {min_font:g} pt does not fit in a width of {width_mm:g} mm. Widen the figure "
            f"to {math.ceil(needed)} mm or more, or lower the minimum font size."
        )


def _corners(text: Text) -> Floats:
    """The top left and bottom right of a line of text: (2, 2)."""
    width, spare = text_width(text.words, text.size), _TOLERANCE * text.size
    start, end = np.array([spare, width - spare]) - ANCHORS[text.anchor] * width
    height = CAPITAL * text.size
    box = [(-height, -end), (0, -start)] if text.upward else [(start, -height), (end, 0)]
    return np.array(box) + np.array([text.x, text.y])


def _misfit(figure: Figure) -> str:
    texts = [mark for mark in figure.marks if isinstance(mark, Text) and mark.words]
    low, high = np.reshape([_corners(text) for text in texts], (-1, 2, 2)).transpose(1, 0, 2)
    for index, text in enumerate(texts):
        if text.words.endswith(ELLIPSIS):
            return f'"{text.words}" is cut short'
        if (low[index] < 0).any() or (high[index] > (figure.width, figure.height)).any():
            return f'"{text.words}" runs off the figure'
        if (met := ((low[:index] < high[index]) & (low[index] < high[:index])).all(axis=1)).any():
            return f'"{text.words}" overlaps "{texts[met.argmax()].words}"'
    return ""


def enlarge(figure: Figure, min_font: float | None) -> Figure:
    """Bring a layout to its print size, and refuse it if its text has had no room."""
    if min_font and (misfit := _misfit(figure)):
        raise LGrowError(
            f"with text of at least {min_font:g} pt, {misfit}. "
            "Widen the figure, shorten its titles, or lower the minimum font size."
        )
    return figure.scaled(enlargement(min_font))
