"""The head of a picture: the day or date, the scale bar, and keys to what is highlighted."""

import math
from dataclasses import replace
from itertools import pairwise

from bpy.types import Object

from ...engine.base.arrays import Floats
from ...engine.base.dates import date_of
from ...engine.display.colour_scale import Bar
from ...engine.growth.colours import rgb
from ...workflows.figures.panel_marks import scale_bar
from ...workflows.render_request import VIEWS
from ..appearance.highlighting import Highlight
from ..blender import glyphs
from ..blender.datablocks import METRES_PER_MM
from ..plant.state import is_still, is_to_scale, is_tree, last_day_of
from .cameras import SIDE_MARGIN, Framing
from .framing import SampleTimes
from .overlay import ALWAYS, Overlay, Pen, pen_for

# In ems.
_HEADLINE = 1.4  # from the top edge to the day and the scale bar
_NOTE_HEIGHT, _COLOUR_BAR_HEIGHT = 1.3, 2.3
_COLOUR_BAR_LENGTH, _SMALL = 11.0, 0.8
_TICK_ROOM, _DAY_SIZE = 1.5, 1.3
_KEY_COLUMNS, _KEY_WIDTH = 4, 5.2


def key_height(highlight: Highlight) -> float:
    """The room that the keys take under the headline."""
    lines = (1 if highlight.note else 0) + math.ceil(len(highlight.key) / _KEY_COLUMNS)
    return _NOTE_HEIGHT * lines + (_COLOUR_BAR_HEIGHT if highlight.bar else 0)


def _colour_bar(overlay: Overlay, pen: Pen, bar: Bar, left: float, right: float, y: float) -> None:
    wanted = max(_COLOUR_BAR_LENGTH, _TICK_ROOM * len(bar.ticks))
    length = min(wanted, right - left - _SMALL * glyphs.width(bar.title) - 1.4)
    start, step = right - length, length / len(bar.colours)
    overlay.text(pen, bar.title, start - (0.6 if bar.ticks[0][0] else 1.4), y, _SMALL, align=1)
    for index, colour in enumerate(bar.colours):
        overlay.rectangle(pen, start + (index + 0.5) * step, y, step, 0.7, tuple(colour))
    size = min(0.7, 0.85 * length / sum(glyphs.width(text) for _, text in bar.ticks))
    for share, text in bar.ticks:
        overlay.rectangle(pen, start + share * length, y - 0.48, 0.07, 0.26)
        overlay.text(pen, text, start + share * length, y - 1.1, size)


def _colour_key(
    overlay: Overlay, pen: Pen, key: list[tuple[str, str]], left: float, right: float, y: float
) -> None:
    width, across = min(_KEY_WIDTH, (right - left) / _KEY_COLUMNS), min(len(key), _KEY_COLUMNS)
    for index, (meaning, colour) in enumerate(key):
        line, column = divmod(index, _KEY_COLUMNS)
        x, level = right - (across - column) * width, y - (line + 1) * _NOTE_HEIGHT
        overlay.rectangle(pen, x + 0.5, level, 0.7, 0.7, rgb(colour))
        overlay.text(pen, meaning, x + 1.1, level, _SMALL, align=0)


def _headline(times: SampleTimes, *, dated: bool) -> list[tuple[float, float, dict[float, str]]]:
    """Its parts, each with a place, an alignment, and texts by the day from which they stand."""
    days = range(round(times.grid[-1]) + 1)
    if not dated:
        # A still between whole days gives its fraction.
        shown = sorted({*days, *(() if times.moving else times.days.tolist())})
        return [(0, 0, {day: f"Day {day:g}" for day in shown})]
    # The month has a place of its own, or it would shake as the days pass.
    dates = [(day, date_of(day)) for day in days]
    months: dict[float, str] = {day: f" {date.month}" for day, date in dates if date.day == 1}
    x = _DAY_SIZE * glyphs.width("30")
    return [(x, 1, {day: str(date.day) for day, date in dates}), (x, 0, months)]


def legend_overlay(
    plants: list[Object], origin: Floats, framing: Framing, times: SampleTimes, highlight: Highlight
) -> Overlay:
    """The legend of both views. Plants that were digitised on one date get no day."""
    dated, to_scale = is_tree(max(plants, key=last_day_of)), any(map(is_to_scale, plants))
    overlay = Overlay(framing.em)
    mm, words = scale_bar(min(6.0, framing.ems[0] / 5) * framing.em / METRES_PER_MM)
    length = mm * METRES_PER_MM / framing.em
    headline = [] if all(map(is_still, plants)) else _headline(times, dated=dated)
    for view in VIEWS:
        pen = pen_for(framing, view, origin)
        x, y = -framing.project(view, origin)
        left, right = x + SIDE_MARGIN, x + framing.ems[0] - SIDE_MARGIN
        y += framing.ems[1] - _HEADLINE
        for place, align, texts in headline:
            for day, until in pairwise([*texts, ALWAYS]):
                timed = replace(pen, appears=day, vanishes=until)
                overlay.text(timed, texts[day], left + place, y, _DAY_SIZE, align)
        if to_scale:
            overlay.rectangle(pen, right - length / 2, y, length, 0.2)
            overlay.text(pen, words, right - length - 0.5, y, align=1)
        else:
            overlay.text(pen, "Not to scale", right, y, align=1)
        if highlight.note:
            y -= _NOTE_HEIGHT
            overlay.text(pen, highlight.note, right, y, _SMALL, align=1)
        if bar := highlight.bar:
            _colour_bar(overlay, pen, bar, left, right, y - 1.3)
        _colour_key(overlay, pen, highlight.key, left, right, y)
    return overlay
