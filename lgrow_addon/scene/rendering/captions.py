"""The words that go with a panel: its day, its plant's name, and its organs' codes."""

import math
from collections.abc import Sequence

import numpy as np
from bpy.types import Object

from ...engine.base.arrays import Floats
from ...engine.base.dates import date_of
from ...engine.base.errors import LGrowError
from ...engine.display.labels import Label, label_paths, plant_labels
from ...workflows.figures.panel_marks import Codes, code_area, place_codes, shown_on
from ..plant.placement import outline_of, to_world_axes
from ..plant.state import is_plot, is_still, is_tree, plant_of, preset_of
from ..plant.timeline import EPSILON
from ..views.annotation import check_label_count, subtitles
from .isolated_plant import OrthoCamera, rotate_about_z

POINTS_PER_INCH = 72
_OUTLINES = 24  # times at which labels are kept off the plant


def day_caption(obj: Object, day: float) -> str:
    """A day of a plant's run, or a tree's date. A plant that was traced once has neither."""
    if is_still(obj):
        return ""
    return "{} {}".format(*date_of(day + EPSILON)) if is_tree(obj) else f"Day {round(day, 2):g}"


def name_lines(obj: Object, day: float) -> list[str]:
    """A plant's title, and what stands under it on a day."""
    lines = [text for since, text in subtitles(obj, day) if since <= day + EPSILON]
    return [preset_of(obj).title, lines[-1]]


def labels_on(obj: Object, days: Floats, which: str, *, stages: bool) -> list[Label]:
    """The labels that stand on any of these days."""
    labels = plant_labels(plant_of(obj), which, stages=stages)
    if is_plot(obj) or not labels:
        return []
    return [labels[index] for index in np.flatnonzero(shown_on(labels, days).any(axis=1))]


def choose_labels(obj: Object, labels: list[Label], area: float, size: float) -> list[Label]:
    """As many labels as cover an area: by branching order, and of the last, evenly spread."""
    plant, chosen = plant_of(obj), []
    orders = plant.organs.order[plant.frames.organ[[label.frame for label in labels]]]
    for order in np.unique(orders):
        alike = [label for label, own in zip(labels, orders, strict=True) if own == order]
        needed = sum(code_area(label, size) for label in alike)
        chosen += alike[:: math.ceil(needed / area)] if area * len(alike) > needed else []
        if (area := area - needed) <= 0:
            break
    return chosen


def lay_out_codes(
    obj: Object,
    labels: list[Label],
    camera: OrthoCamera,
    days: Floats,
    spins: Floats,
    points_per_pixel: float,
    sizes: Sequence[float],
) -> Codes | None:
    """Place a plant's labels in a camera's picture, in the largest font size that fits."""
    if not labels:
        return None
    check_label_count(len(labels))
    paths = to_world_axes(obj, label_paths(plant_of(obj), labels, days))
    anchors = camera.pixels_at(rotate_about_z(paths.transpose(1, 0, 2), spins)).transpose(1, 0, 2)
    indices = np.unique(np.linspace(0, len(days) - 1, _OUTLINES).astype(np.int64))
    turned = rotate_about_z(outline_of(obj, days[indices]), spins[indices])
    seen = camera.pixels_at(turned) * points_per_pixel
    outlines = dict(zip(indices.tolist(), seen, strict=True))
    room = np.array(camera.size) * points_per_pixel
    if codes := place_codes(labels, days, anchors * points_per_pixel, outlines, room, sizes):
        return codes
    raise LGrowError(
        f"{obj.name}: {len(labels)} labels cannot fit on day {days[-1]:g} without overlapping. "
        "Label the apices only, or make the picture larger."
    )
