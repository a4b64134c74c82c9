"""The head of a picture: the day or date, the scale bar, and keys to what is emphasised."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..engine.arrays import Floats
from ..engine.colour_scale import ColourScale, scale_colours
from ..engine.dates import date_of
from . import glyphs
from .cameras import SIDE_MARGIN, VIEWS, Framing
from .datablocks import METRES_PER_MM
from .emphasis import Emphasis
from .overlay import ALWAYS, Overlay, Pen, pen_for
from .subjects import Moments

# In ems.
_HEADLINE = 1.4  # from the top edge to the day and the scale bar
_NOTE_HEIGHT, _COLOUR_BAR_HEIGHT = 1.3, 2.3
_COLOUR_BAR_LENGTH, _SMALL = 11.0, 0.8
_SWATCHES, _DAY_SIZE = 64, 1.3


def key_height(emphasis: Emphasis) -> float:
    """The room that the keys take under the headline."""
    return _NOTE_HEIGHT * (emphasis.nodule_scale != 1) + _COLOUR_BAR_HEIGHT * bool(emphasis.signal)


def scale_bar(most_mm: float) -> tuple[float, str]:
    """The longest round length that fits, in millimetres, and how to write it."""
    decade = 10.0 ** math.floor(math.log10(most_mm))
    mm = max(step * decade for step in (1, 2, 5) if step * decade <= most_mm)
    per_unit, unit = (1000, "m") if mm >= 1000 else (10, "cm") if mm >= 10 else (1, "mm")
    return mm, f"{mm / per_unit:g} {unit}"


def _colour_bar(
    overlay: Overlay, pen: Pen, scale: ColourScale, left: float, right: float, y: float
) -> None:
    title = f"{scale.name}, units/mm"
    length = min(_COLOUR_BAR_LENGTH, right - left - _SMALL * glyphs.width(title) - 1.4)
    start, shares = right - length, (np.arange(_SWATCHES) + 0.5) / _SWATCHES
    overlay.text(pen, title, start - 1.4, y, _SMALL, align=1)
    for share, colour in zip(shares, scale_colours(shares), strict=True):
        overlay.swatch(pen, start + share * length, y, length / _SWATCHES, 0.7, tuple(colour))
    for index, x in enumerate(np.linspace(start, right, len(scale.ticks))):
        overlay.swatch(pen, x, y - 0.48, 0.07, 0.26)
        text = ("" if index else "\N{LESS-THAN OR EQUAL TO}") + f"{scale.ticks[index]:g}"
        overlay.text(pen, text, x, y - 1.1, 0.7)


def _headline(at: Moments, *, dated: bool) -> list[tuple[float, float, dict[float, str]]]:
    """Its parts, each with a place, an alignment, and texts by the day from which they stand."""
    days = range(round(at.grid[-1]) + 1)
    if not dated:
        # A still between whole days gives its fraction.
        shown = sorted({*days, *(() if at.moving else at.days.tolist())})
        return [(0, 0, {day: f"Day {day:g}" for day in shown})]
    # The month has a place of its own, or it would shake as the days pass.
    dates = [(day, date_of(day)) for day in days]
    months: dict[float, str] = {day: f" {date.month}" for day, date in dates if date.day == 1}
    x = _DAY_SIZE * glyphs.width("30")
    return [(x, 1, {day: str(date.day) for day, date in dates}), (x, 0, months)]


def legend_overlay(
    origin: Floats, framing: Framing, at: Moments, emphasis: Emphasis, *, dated: bool
) -> Overlay:
    """The legend of both views."""
    overlay = Overlay(framing.em)
    mm, words = scale_bar(min(6.0, framing.ems[0] / 5) * framing.em / METRES_PER_MM)
    length = mm * METRES_PER_MM / framing.em
    headline = _headline(at, dated=dated)
    for view in VIEWS:
        pen, (x, y) = pen_for(framing, view, origin), -framing.project(view, origin)
        left, right = x + SIDE_MARGIN, x + framing.ems[0] - SIDE_MARGIN
        y += framing.ems[1] - _HEADLINE
        for place, align, texts in headline:
            for day, until in pairwise([*texts, ALWAYS]):
                timed = replace(pen, appears=day, vanishes=until)
                overlay.text(timed, texts[day], left + place, y, _DAY_SIZE, align)
        overlay.swatch(pen, right - length / 2, y, length, 0.2)
        overlay.text(pen, words, right - length - 0.5, y, align=1)
        if emphasis.nodule_scale != 1:
            y -= _NOTE_HEIGHT
            note = f"Nodules drawn \N{MULTIPLICATION SIGN}{emphasis.nodule_scale:g}"
            overlay.text(pen, note, right, y, _SMALL, align=1)
        if emphasis.signal:
            _colour_bar(overlay, pen, emphasis.signal, left, right, y - 1.3)
    return overlay
