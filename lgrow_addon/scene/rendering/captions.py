"""The words that go with a panel: its day, its plant's name, and its organs' codes."""

import math
from collections.abc import Sequence

import numpy as np
from bpy.types import Object

from ...engine.base.arrays import Floats
from ...engine.base.dates import date_of
from ...engine.base.errors import LGrowError
from ...engine.display.labels import Label, label_paths, plant_labels
from ...workflows.figures.panel_marks import Codes, code_area, place_codes, standing
from ..blender.datablocks import METRES_PER_MM
from ..plant.placement import cloud, world_matrix
from ..plant.state import is_plot, is_still, is_tree, plant_of, preset_of
from ..views.annotation import check_label_count, subtitles
from .temporary_scene import Window, spun

_CLOUDS = 24  # moments at which labels are kept off the plant


def day_words(obj: Object, day: float) -> str:
    """A day of a plant's run, or a tree's date. A plant that was traced once has neither."""
    if is_still(obj):
        return ""
    return "{} {}".format(*date_of(day + 1e-3)) if is_tree(obj) else f"Day {round(day, 2):g}"


def name_lines(obj: Object, day: float) -> list[str]:
    """A plant's title, and what stands under it on a day."""
    lines = [text for since, text in subtitles(obj, day) if since <= day + 1e-3]
    return [preset_of(obj).title, lines[-1]]


def labels_on(obj: Object, days: Floats, which: str, *, stages: bool) -> list[Label]:
    """The labels that stand on any of these days."""
    labels = plant_labels(plant_of(obj), which, stages=stages)
    if is_plot(obj) or not labels:
        return []
    return [labels[index] for index in np.flatnonzero(standing(labels, days).any(axis=1))]


def main_first(obj: Object, labels: list[Label], area: float, size: float) -> list[Label]:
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


def codes_in(
    obj: Object,
    labels: list[Label],
    window: Window,
    days: Floats,
    spins: Floats,
    points_per_pixel: float,
    sizes: Sequence[float],
) -> Codes | None:
    """Lay a plant's labels out over a window, in the largest of some type sizes that will do."""
    if not labels:
        return None
    check_label_count(len(labels))
    paths = label_paths(plant_of(obj), labels, days) * METRES_PER_MM @ world_matrix(obj)[:3, :3].T
    anchors = window.pixels_at(spun(paths.transpose(1, 0, 2), spins)).transpose(1, 0, 2)
    moments = np.unique(np.linspace(0, len(days) - 1, _CLOUDS).astype(int))
    seen = window.pixels_at(spun(cloud(obj, days[moments]), spins[moments])) * points_per_pixel
    clouds, room = (
        dict(zip(moments.tolist(), seen, strict=True)),
        np.array(window.size) * points_per_pixel,
    )
    if codes := place_codes(labels, days, anchors * points_per_pixel, clouds, room, sizes):
        return codes
    raise LGrowError(
        f"{obj.name}: {len(labels)} labels cannot fit on day {days[-1]:g} without overlapping. "
        "Label the apices only, or make the picture larger."
    )
