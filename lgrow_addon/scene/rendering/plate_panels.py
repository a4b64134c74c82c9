"""The panels of a plate: what each shows, before they are arranged."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from bpy.types import Scene

from ...engine.base.arrays import Floats
from ...engine.display.labels import Label
from ...workflows.figures.plate_request import PlateRequest
from ..appearance import ground_meshes
from ..blender.datablocks import METRES_PER_MM
from ..plant.placement import cloud
from ..plant.state import is_tree, preset_of
from ..plant.timeline import age_at, clock_of, frame_of
from ..views.cameras import axes_of
from ..views.view_settings import choices_of
from .captions import day_words, labels_on
from .temporary_scene import Studio, corners, ground_points

_SPARE = 0.015  # of a plant's size, since its outline is a sample of its points


@dataclass(frozen=True, eq=False)
class Panel:
    """One plant on one day."""

    studio: Studio
    view: str
    frame: float
    day: float
    caption: str
    box: Floats  # (2, 3): metres along the camera's axes
    ground: list[ground_meshes.GroundMesh]
    labels: list[Label]


class PanelSeries(NamedTuple):
    """Panels that begin a new row."""

    heading: str
    panels: list[Panel]


def _days_of(
    scene: Scene, studio: Studio, view: str, days: Floats, asked: PlateRequest
) -> list[Panel]:
    obj, frames = studio.original, [frame_of(scene, day) for day in days]
    ages = np.array([age_at(obj, frame) for frame in frames])
    clouds, panels = cloud(obj, ages), []
    one_pot = choices_of(scene).ground == "pot" and asked.scale == "common"
    pot = studio.ground_for(clouds, bare=True) if one_pot else []
    which = asked.labels or ("none" if is_tree(obj) else "leaves")
    for frame, age, points in zip(frames, ages.tolist(), clouds, strict=True):
        ground = pot or studio.ground_for(points, bare=True)
        box = corners(np.vstack([points, ground_points(ground)]) @ axes_of(studio.turn(view)).T)
        box += np.array([[-1], [1]]) * max(
            _SPARE * np.ptp(box[:, :2], axis=0).max(), METRES_PER_MM / 5
        )
        labels = labels_on(obj, np.array([age]), which, stages=asked.stages)
        panels.append(Panel(studio, view, frame, age, day_words(obj, age), box, ground, labels))
    return panels


def _named(panel: Panel, day: float) -> Panel:
    ended = f", day {panel.day:g}" * (panel.day < day - 0.01)
    return replace(panel, caption=preset_of(panel.studio.original).legend + ended)


def series_of(
    scene: Scene, studios: list[Studio], days: Floats, asked: PlateRequest
) -> list[PanelSeries]:
    """A plant's days make a series for each view. On a plate of one day, the plants do."""
    found = []
    for studio in studios:
        preset = preset_of(studio.original)
        heading = preset.legend * (len(studios) > 1 or bool(preset.caveat))
        for view in asked.views:
            found.append(
                PanelSeries(
                    heading * (view == asked.views[0]), _days_of(scene, studio, view, days, asked)
                )
            )
    if len(days) > 1:
        return found
    panels = [series.panels[0] for series in found]
    if len(studios) == 1:
        return [PanelSeries(found[0].heading, panels)]
    heading = day_words(clock_of(scene), days[0])
    return [
        PanelSeries(
            heading * (view == asked.views[0]),
            [_named(p, float(days[0])) for p in panels if p.view == view],
        )
        for view in asked.views
    ]
