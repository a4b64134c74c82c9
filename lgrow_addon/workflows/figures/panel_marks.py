"""What is drawn over and around a rendered panel: organ codes, a scale bar and colour legends."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...engine.base.arrays import Bools, Floats
from ...engine.display.colour_scale import Bar
from ...engine.display.label_layout import LabelBox, place_labels
from ...engine.display.labels import Label
from ...engine.growth.colours import code_of
from ...formats.figures.figure import CAPITAL, GREY, INK, WHITE, Figure, ellipse, text_width
from .legend import draw_legend

# The rounded box behind a code, in ems.
_BOX_HEIGHT, _BOX_PADDING, _CLEARANCE = 1.25, 0.55, 0.08
_LEADER = "#555555"
_DAY_TOLERANCE = 1e-3


def scale_bar(most_mm: float) -> tuple[float, str]:
    """The longest round length that fits, in millimetres, and how to write it."""
    decade = 10.0 ** math.floor(math.log10(most_mm))
    mm = max(step * decade for step in (1, 2, 5) if step * decade <= most_mm * (1 + 1e-9))
    per_unit, unit = (1000, "m") if mm >= 1000 else (10, "cm") if mm >= 10 else (1, "mm")
    return mm, f"{mm / per_unit:g} {unit}"


def draw_scale_bar(
    figure: Figure, right: float, y: float, most: float, mm_per_point: float, size: float
) -> None:
    """Draw a bar at most `most` points long, with its length written to its left."""
    mm, words = scale_bar(most * mm_per_point)
    length = mm / mm_per_point
    figure.box(right - length, y - 0.1 * size, length, 0.2 * size, INK)
    figure.text(right - length - 0.5 * size, y + CAPITAL * size / 2, words, size, anchor="end")


def _draw_colour_bar(
    figure: Figure, top: float, bar: Bar, size: float, margin: float, least_font: float
) -> float:
    left = margin + 1.1 * size + text_width(bar.title, size)
    needed = sum(text_width(text, size) + size for _, text in bar.ticks)
    length = min(max(14 * size, needed), figure.width - left - 1.5 * size)
    figure.text(margin, top + 1.1 * size, bar.title, size)
    for index, colour in enumerate(bar.colours):  # each overlaps the last, so that no seam shows
        passed = length * index / len(bar.colours)
        reach = min(2 * length / len(bar.colours), length - passed)
        figure.box(left + passed, top + 0.3 * size, reach, 0.9 * size, code_of(colour))
    fitting = min(0.9, 1.2 * length / needed) * size
    tick_size, free_from = max(fitting, least_font), -math.inf
    for fraction, text in bar.ticks:
        x = left + fraction * length
        figure.lines([[(x, top + 1.2 * size), (x, top + 1.45 * size)]], INK, 0.06 * size)
        half = text_width(f"{text} ", tick_size) / 2
        if tick_size == fitting or x - half >= free_from:  # larger labels skip some ticks
            figure.text(x, top + 2.4 * size, text, tick_size, anchor="middle")
            free_from = x + half
    return top + 2.8 * size


def draw_keys(
    figure: Figure,
    top: float,
    bar: Bar | None,
    key: Sequence[tuple[str, str]],
    note: str,
    size: float,
    margin: float,
    least_font: float = 0,
) -> float:
    """Draw the colour bar, the legend and the note, where given, and return their bottom."""

    def draw_swatch(colour: str, x: float, y: float) -> None:
        figure.box(x - 0.45 * size, y - 0.45 * size, 0.9 * size, 0.9 * size, colour)

    top = _draw_colour_bar(figure, top, bar, size, margin, least_font) if bar else top
    swatches = [(meaning, partial(draw_swatch, colour)) for meaning, colour in key]
    top = draw_legend(figure, top, swatches, size=size, symbol_ems=0.9, margin=margin)
    if note:
        figure.text(margin, top + 1.1 * size, note, size)
    return top + 1.5 * size if note else top


def code_area(label: Label, size: float) -> float:
    """How much of a picture a label covers."""
    return float(4 * half_size(label).prod() * size**2)


def half_size(label: Label) -> Floats:
    """Half the width and height of a label with its clearance, in ems."""
    width = max(text_width(text, 1) for _, text in label.texts) + _BOX_PADDING
    return np.array([width, _BOX_HEIGHT]) / 2 + _CLEARANCE


def shown_on(labels: Sequence[Label], days: Floats) -> Bools:
    """Which labels are visible on each day: (labels, days)."""
    since = np.array([label.since for label in labels])
    until = np.array([label.until for label in labels])
    return (since[:, None] <= days + _DAY_TOLERANCE) & (days + _DAY_TOLERANCE < until[:, None])


@dataclass(frozen=True, eq=False)
class Codes:
    """A panel's labels, in points from its top left."""

    labels: Sequence[Label]
    days: Floats  # (moments,)
    anchors: Floats  # (labels, moments, 2)
    offsets: Floats  # (labels, 2)
    size: float
    ends: Floats | None = None  # (labels, 2): of leaders, where they do not aim at the centres

    def draw(self, figure: Figure, corner: Floats, moment: int) -> None:
        """Draw those visible at one moment, on a panel whose top left is at `corner`."""
        day, size = self.days[moment : moment + 1], self.size
        shown = np.flatnonzero(shown_on(self.labels, day)[:, 0])
        anchors = corner + self.anchors[shown, moment]
        centres = anchors + self.offsets[shown]
        ends = centres if self.ends is None else anchors + self.ends[shown]
        figure.lines(np.stack([anchors, ends], axis=1), _LEADER, 0.06 * size)
        figure.dots(anchors, _LEADER, 0.1 * size)
        for index, (x, y) in zip(shown.tolist(), centres, strict=True):
            texts = self.labels[index].texts
            text = [text for since, text in texts if since <= day[0] + _DAY_TOLERANCE][-1]
            outline = ellipse(0, 0, 1, 1, 26) * _BOX_HEIGHT * size / 2
            straight = text_width(text, size) + (_BOX_PADDING - _BOX_HEIGHT) * size
            outline[:, 0] += np.sign(outline[:, 0]) * max(straight, 0) / 2
            figure.area(outline + np.array([x, y]), WHITE, rim=GREY)
            figure.text(x, y + CAPITAL * size / 2, text, size, anchor="middle")


def place_codes(
    labels: Sequence[Label],
    days: Floats,
    anchors: Floats,
    clouds: dict[int, Floats],
    room: Floats,
    sizes: Sequence[float],
    longest: float = np.inf,
) -> Codes | None:
    """Place labels at the first of the font `sizes` at which none overlap, or return None.

    `clouds` holds points to keep clear of, at some of the moments. `room` is the panel's size.
    Leaders keep to the `longest`, in ems, if they can.
    """
    tracks = list(zip(labels, anchors, shown_on(labels, days), strict=True))
    for size in sizes:
        boxes = [LabelBox(path / size, shown, half_size(label)) for label, path, shown in tracks]
        plants = {moment: points / size for moment, points in clouds.items()}
        offsets = place_labels(
            boxes, plants, np.zeros(2), room / size, moving=False, longest=longest
        )
        if offsets is not None:
            return Codes(labels, days, anchors, offsets * size, size)
    return None
