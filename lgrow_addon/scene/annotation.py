"""Annotate both views: codes on leaders, each plant's name, the day and a scale bar."""

import math
from dataclasses import replace

import numpy as np

from ..engine.arrays import Floats
from ..engine.errors import LGrowError
from ..engine.labels import Label
from ..engine.layout import Tag, place
from . import glyphs
from .cameras import BOTTOM_MARGIN, SIDE_MARGIN, TOP_MARGIN, VIEWS, Framing, axes
from .datablocks import METRES_PER_MM
from .label_nodes import SWELL_DAYS
from .overlay import ALWAYS, Overlay, Pen
from .plants import preset_of
from .subjects import Moments, Subject

# In ems. Labels that will not fit are tried again in the next smaller type.
_TYPE_SIZES = (0.9, 0.75, 0.62, 0.5, 0.4, 0.3, 0.22)
MAX_LABELS = 150
_CROWD = 12  # more labels than this on a plant start from the second size
_PLATE_HEIGHT, _PLATE_PADDING, _CLEARANCE = 1.25, 0.7, 0.08
_THIN_OUT = "Label the apices only, or show fewer plants."
_HEADLINE = 1.4  # from the top edge to the day and the scale bar


def _pen(framing: Framing, view: str, origin: Floats) -> Pen:
    return Pen(view == "top", float(framing.corners[view][2] - origin @ axes(view)[2]))


def _tag(label: Label, path: Floats, at: Moments, size: float) -> Tag:
    # In a film a label counts for a step longer, so that its first and last moves are checked too.
    step = at.grid[1] if at.moving else 0.0
    shown = (at.days > label.since - SWELL_DAYS - step) & (at.days < label.until + step)
    width = max(glyphs.width(text) for _, text in label.texts) + _PLATE_PADDING
    return Tag(path, shown, np.array([width, _PLATE_HEIGHT]) * size / 2 + _CLEARANCE)


def _lay_out(
    subjects: list[Subject], origins: Floats, framing: Framing, at: Moments
) -> tuple[float, dict[str, Floats]]:
    """The largest type in which all labels fit both views, and their offsets in each."""
    labels = [label for each in subjects for label in each.labels]
    if len(labels) > MAX_LABELS:
        raise LGrowError(f"{len(labels)} labels are over the limit of {MAX_LABELS}. {_THIN_OUT}")
    anchors = np.concatenate(
        [each.anchors + origin for each, origin in zip(subjects, origins, strict=True)]
    )
    clouds = np.concatenate(
        [each.cloud + origin for each, origin in zip(subjects, origins, strict=True)], axis=1
    )
    low, high = np.array([0.2, BOTTOM_MARGIN - 0.4]), framing.ems - [0.2, TOP_MARGIN - 1]
    for size in _TYPE_SIZES[max(len(each.labels) for each in subjects) > _CROWD :]:
        offsets = {}
        for view in VIEWS:
            paths = framing.project(view, anchors)
            tags = [_tag(label, path, at, size) for label, path in zip(labels, paths, strict=True)]
            plants = dict(zip(at.clouded.tolist(), framing.project(view, clouds), strict=True))
            if (found := place(tags, plants, low, high, moving=at.moving)) is None:
                break
            offsets[view] = found
        else:
            return size, offsets
    raise LGrowError(
        f"{len(labels)} labels cannot fit in one picture without overlapping. {_THIN_OUT}"
    )


def _draw_label(overlay: Overlay, pen: Pen, label: Label, offset: Floats, size: float) -> None:
    x, y = offset
    starts = [label.since - SWELL_DAYS, *(day for day, _ in label.texts[1:]), label.until]
    pen = replace(pen, since=label.since, centre=(x, y), appears=starts[0], vanishes=label.until)
    overlay.leader(pen, x, y)
    for (_, text), appears, vanishes in zip(label.texts, starts, starts[1:], strict=False):
        timed = replace(pen, appears=appears, vanishes=vanishes)
        overlay.plate(
            timed, x, y, (glyphs.width(text) + _PLATE_PADDING) * size, _PLATE_HEIGHT * size
        )
        overlay.text(timed, text, x, y, size)


def _name_size(names: list[list[str]], centres: Floats, picture_width: float) -> float:
    """The largest type in which names stay in the picture and clear of each other."""
    order = np.argsort(centres)
    halves = np.array([max(map(glyphs.width, lines)) / 2 + 0.3 for lines in names])[order]
    room = np.diff([0, *centres[order], picture_width])
    return float(np.clip((room / (np.append(halves, 0) + np.append(0, halves))).min(), 0.2, 1.0))


def plant_overlays(
    subjects: list[Subject], origins: Floats, framing: Framing, at: Moments
) -> list[Overlay]:
    """For each plant, its labels and its name, in both views."""
    presets = [preset_of(each.obj) for each in subjects]
    names = [[preset.title, *(["(estimated)"] if preset.estimated else [])] for preset in presets]
    name_size = _name_size(names, framing.project("side", origins)[:, 0], framing.ems[0])
    size, offsets = _lay_out(subjects, origins, framing, at)
    overlays = [Overlay(framing.em) for _ in subjects]
    for view in VIEWS:
        remaining = iter(offsets[view])
        for overlay, each, origin, name in zip(overlays, subjects, origins, names, strict=True):
            pen, height = _pen(framing, view, origin), framing.project(view, origin)[1]
            for path, label in enumerate(each.labels, 1):
                _draw_label(overlay, replace(pen, path=path), label, next(remaining), size)
            for line, text in enumerate(name):
                y = BOTTOM_MARGIN - 1.2 - 1.25 * line * name_size - height
                overlay.text(pen, text, 0.0, y, name_size * (0.85 if line else 1))
    return overlays


def scale_bar(most_mm: float) -> tuple[float, str]:
    """The longest round length that fits, in millimetres, and how to write it."""
    decade = 10.0 ** math.floor(math.log10(most_mm))
    mm = max(step * decade for step in (1, 2, 5) if step * decade <= most_mm)
    per_unit, unit = (1000, "m") if mm >= 1000 else (10, "cm") if mm >= 10 else (1, "mm")
    return mm, f"{mm / per_unit:g} {unit}"


def legend_overlay(origin: Floats, framing: Framing, at: Moments) -> Overlay:
    """The day and the scale bar, in both views. A still between whole days gives its fraction."""
    overlay = Overlay(framing.em)
    mm, words = scale_bar(min(6.0, framing.ems[0] / 5) * framing.em / METRES_PER_MM)
    length = mm * METRES_PER_MM / framing.em
    days = sorted({*range(round(at.grid[-1]) + 1), *(() if at.moving else at.days.tolist())})
    for view in VIEWS:
        pen, (x, y) = _pen(framing, view, origin), -framing.project(view, origin)
        left, right, y = (
            x + SIDE_MARGIN,
            x + framing.ems[0] - SIDE_MARGIN,
            y + framing.ems[1] - _HEADLINE,
        )
        for day, next_day in zip(days, [*days[1:], ALWAYS], strict=True):
            timed = replace(pen, appears=day, vanishes=next_day)
            overlay.text(timed, f"Day {day:g}", left, y, size=1.3, align=0)
        overlay.bar(pen, right - length, y, length)
        overlay.text(pen, words, right - length - 0.5, y, align=1)
    return overlay
