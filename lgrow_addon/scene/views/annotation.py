"""Annotate both views: codes on leaders, and each plant's name and count of nodules."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from bpy.types import Object

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.base.organ_kinds import NODULE
from ...engine.display.label_layout import LabelBox, place_labels
from ...engine.display.labels import Label
from ...workflows.render_request import VIEWS
from ..blender import glyphs
from ..plant.state import is_plot, last_day_of, plant_of, preset_of
from .cameras import BOTTOM_MARGIN, Framing
from .framing import FramedPlant, SampleTimes
from .label_nodes import SCALE_IN_DAYS
from .overlay import ALWAYS, Overlay, Pen, pen_for

# In ems. Labels that will not fit are tried again in the next smaller type.
_TYPE_SIZES = (0.9, 0.75, 0.62, 0.5, 0.4, 0.3, 0.22)
MAX_LABELS = 150
_CROWD = 12  # more labels than this on a plant start from the second size
_PILL_HEIGHT, _PILL_PADDING, _CLEARANCE = 1.25, 0.7, 0.08
_MOMENT_DAYS = 0.01
_ADVICE = "Label the apices only, or show fewer plants."


def check_label_count(count: int) -> None:
    """Refuse more labels than a picture could hold."""
    if count > MAX_LABELS:
        raise LGrowError(f"{count} labels are over the limit of {MAX_LABELS}. {_ADVICE}")


def _first_shown(label: Label) -> float:
    """A label scales in ahead of its first day, but never ahead of what it points at."""
    return max(label.since - SCALE_IN_DAYS, label.appears)


def _label_box(label: Label, path: Floats, times: SampleTimes, size: float) -> LabelBox:
    # In a film a label counts for a step longer, so that its first and last moves are checked too.
    step = times.grid[1] if times.moving else 0.0
    shown = (times.days > _first_shown(label) - step) & (times.days < label.until + step)
    width = max(glyphs.width(text) for _, text in label.texts) + _PILL_PADDING
    return LabelBox(path, shown, np.array([width, _PILL_HEIGHT]) * size / 2 + _CLEARANCE)


def _lay_out(
    framed: list[FramedPlant], origins: Floats, framing: Framing, times: SampleTimes
) -> tuple[float, dict[str, Floats]]:
    """The largest type in which all labels fit both views, and their offsets in each."""
    labels = [label for each in framed for label in each.labels]
    placed = list(zip(framed, origins, strict=True))
    anchors = np.concatenate([each.anchors + origin for each, origin in placed])
    outlines = np.concatenate([each.outline + origin for each, origin in placed], axis=1)
    low, high = np.array([0.2, BOTTOM_MARGIN - 0.4]), framing.ems - [0.2, framing.top_margin - 1]
    crowded = max(len(each.labels) for each in framed) > _CROWD
    for size in _TYPE_SIZES[1:] if crowded else _TYPE_SIZES:
        offsets = {}
        for view in VIEWS:
            paths = framing.project(view, anchors)
            boxes = [_label_box(*each, times, size) for each in zip(labels, paths, strict=True)]
            projected = framing.project(view, outlines)
            plants = dict(zip(times.outlined.tolist(), projected, strict=True))
            if (found := place_labels(boxes, plants, low, high, moving=times.moving)) is None:
                break
            offsets[view] = found
        else:
            return size, offsets
    count = len(labels)
    raise LGrowError(f"{count} labels cannot fit in one picture without overlapping. {_ADVICE}")


def _draw_label(overlay: Overlay, pen: Pen, label: Label, offset: Floats, size: float) -> None:
    x, y = offset
    starts = [_first_shown(label), *(day for day, _ in label.texts[1:]), label.until]
    grown = starts[0] + SCALE_IN_DAYS
    pen = replace(pen, since=grown, centre=(x, y), appears=starts[0], vanishes=label.until)
    overlay.leader(pen, x, y)
    for (_, text), appears, vanishes in zip(label.texts, starts, starts[1:], strict=False):
        timed = replace(pen, appears=appears, vanishes=vanishes)
        width = (glyphs.width(text) + _PILL_PADDING) * size
        overlay.pill(timed, x, y, width, _PILL_HEIGHT * size)
        overlay.text(timed, text, x, y, size)


def _name_shift(xs: Floats) -> float:
    """A name stands under the stem, unless the plant lies mostly to one side of that."""
    return float(np.clip(0, *np.interp([0.35, 0.65], [0, 1], [xs.min(), xs.max()])))


def _name_size(names: list[list[str]], centres: Floats, picture_width: float) -> float:
    """The largest type in which names stay in the picture and clear of each other."""
    order = np.argsort(centres)
    halves = np.array([max(map(glyphs.width, lines)) / 2 + 0.3 for lines in names])[order]
    room = np.diff([0, *centres[order], picture_width])
    return float(np.clip((room / (np.append(halves, 0) + np.append(0, halves))).min(), 0.2, 1.0))


def _counts(obj: Object) -> list[tuple[float, str]]:
    organs, basis = plant_of(obj).organs, preset_of(obj).caveat
    nodules = organs.role == NODULE
    if is_plot(obj) or not nodules.any():
        return [(-ALWAYS, basis)]
    births = organs.birth[nodules & organs.living(last_day_of(obj))]
    days, new = np.unique(births, return_counts=True)
    return [
        (day, f"{count} {'nodule' if count == 1 else 'nodules'} {basis}".rstrip())
        for day, count in zip([-ALWAYS, *days.tolist()], [0, *new.cumsum().tolist()], strict=True)
    ]


def subtitles(obj: Object, last_day: float) -> list[tuple[float, str]]:
    """What stands under a plant's name until `last_day`, each with the day from which it does.

    A plant whose run ends before then says so, or it would seem to have stopped growing.
    """
    texts, end = _counts(obj), last_day_of(obj)
    if end + _MOMENT_DAYS > last_day:
        return texts
    stopped = f"{texts[-1][1]} as on day {end}".lstrip()
    return [*texts, (end + _MOMENT_DAYS, stopped)]


def plant_overlays(
    framed: list[FramedPlant], origins: Floats, framing: Framing, times: SampleTimes
) -> list[Overlay]:
    """For each plant, its labels and its name, in both views."""
    second_lines = [subtitles(each.obj, times.days.max()) for each in framed]
    titles = [preset_of(each.obj).title for each in framed]
    names = [[title, texts[-1][1]] for title, texts in zip(titles, second_lines, strict=True)]
    shifts = np.array([_name_shift(each.outline[..., 0]) for each in framed]) / framing.em
    name_size = _name_size(names, framing.project("side", origins)[:, 0] + shifts, framing.ems[0])
    size, offsets = _lay_out(framed, origins, framing, times)
    overlays = [Overlay(framing.em) for _ in framed]
    for view in VIEWS:
        remaining = iter(offsets[view])
        for n, (overlay, origin, x) in enumerate(zip(overlays, origins, shifts, strict=True)):
            pen, height = pen_for(framing, view, origin), framing.project(view, origin)[1]
            for path, label in enumerate(framed[n].labels, 1):
                _draw_label(overlay, replace(pen, path=path), label, next(remaining), size)
            y = BOTTOM_MARGIN - 1.2 - height
            overlay.text(pen, titles[n], x, y, name_size)
            for (day, text), (until, _) in pairwise([*second_lines[n], (ALWAYS, "")]):
                timed = replace(pen, appears=day, vanishes=until)
                overlay.text(timed, text, x, y - 1.25 * name_size, 0.85 * name_size)
    return overlays
