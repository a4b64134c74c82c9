"""The panels of a plate: what each shows, before they are arranged."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from bpy.types import Scene

from ...engine.base.arrays import Floats
from ...engine.display.labels import Label, label_paths
from ...workflows.figures.panel_labels import CODE_SIZES, PanelLabels
from ...workflows.figures.plate_request import PlateRequest
from ..appearance.ground import ground_points
from ..appearance.ground_meshes import GroundMesh
from ..blender.datablocks import METRES_PER_MM
from ..plant.placement import bounds, outline_of, to_world_axes
from ..plant.state import is_tree, plant_of, preset_of
from ..plant.timeline import clock_of, frame_of
from ..views.annotation import check_label_count
from ..views.cameras import axes_of
from ..views.view_settings import view_settings_of
from .captions import choose_labels, day_caption, labels_on
from .isolated_plant import IsolatedPlant, OrthoCamera
from .jobs import days_shown

_SPARE = 0.015  # of a plant's size, since its outline is a sample of its points
_AROUND_PLANT = 30.0  # points, for labels to lie in
_COVERED = 0.14  # of the room around a plant, by the labels that the user has not chosen


@dataclass(frozen=True, eq=False)
class PlatePanel:
    """One plant on one day."""

    plant: IsolatedPlant
    view: str
    frame: float
    day: float
    caption: str
    box: Floats  # (2, 3): metres along the camera's axes
    ground: list[GroundMesh]
    labels: list[Label]


class PanelSeries(NamedTuple):
    """Panels that begin a new row."""

    heading: str
    panels: list[PlatePanel]


def _days_of(
    scene: Scene, plant: IsolatedPlant, view: str, days: Floats, request: PlateRequest
) -> list[PlatePanel]:
    obj, frames = plant.original, [frame_of(scene, day) for day in days]
    ages = days_shown(obj, scene, frames)
    outlines, panels = outline_of(obj, ages), []
    one_pot = view_settings_of(scene).ground == "pot" and request.scale == "common"
    pot = plant.ground_for(outlines, bare=True) if one_pot else []
    which = request.labels or ("none" if is_tree(obj) else "leaves")
    for frame, age, points in zip(frames, ages.tolist(), outlines, strict=True):
        ground = pot or plant.ground_for(points, bare=True)
        box = bounds(np.vstack([points, ground_points(ground)]) @ axes_of(plant.rotation(view)).T)
        margin = max(_SPARE * np.ptp(box[:, :2], axis=0).max(), METRES_PER_MM / 5)
        box += [[-margin], [margin]]
        labels = labels_on(obj, np.array([age]), which, stages=request.stages)
        caption = day_caption(obj, age)
        panels.append(PlatePanel(plant, view, frame, age, caption, box, ground, labels))
    return panels


def _with_name(panel: PlatePanel, day: float) -> PlatePanel:
    ended = f", day {panel.day:g}" if panel.day < day - 0.01 else ""
    return replace(panel, caption=preset_of(panel.plant.original).legend + ended)


def series_of(
    scene: Scene, plants: list[IsolatedPlant], days: Floats, request: PlateRequest
) -> list[PanelSeries]:
    """A plant's days make a series for each view. On a plate of one day, the plants do."""
    found = []
    for plant in plants:
        preset = preset_of(plant.original)
        heading = preset.legend if len(plants) > 1 or preset.caveat else ""
        for view in request.views:
            panels = _days_of(scene, plant, view, days, request)
            found.append(PanelSeries(heading if view == request.views[0] else "", panels))
    if len(days) > 1:
        return found
    panels = [series.panels[0] for series in found]
    if len(plants) == 1:
        return [PanelSeries(found[0].heading, panels)]
    heading = day_caption(clock_of(scene), days[0])
    by_view = []
    for view in request.views:
        named = [_with_name(panel, float(days[0])) for panel in panels if panel.view == view]
        by_view.append(PanelSeries(heading if view == request.views[0] else "", named))
    return by_view


def project_labels(panel: PlatePanel, camera: OrthoCamera, request: PlateRequest) -> PanelLabels:
    """A panel's labels as its camera sees them. Unless the user chose them, they are thinned."""
    obj, labels, days = panel.plant.original, panel.labels, np.array([panel.day])
    room = np.array(camera.size) * request.pixel
    if not request.labels:
        seen = np.ptp(panel.box[:, :2], axis=0) / camera.pixel * request.pixel + _AROUND_PLANT
        labels = choose_labels(obj, labels, _COVERED * np.minimum(seen, room).prod(), CODE_SIZES[0])
    if not labels:
        return PanelLabels([], panel.day, np.empty((0, 2)), np.empty((0, 2)), room)
    check_label_count(len(labels))
    points = to_world_axes(obj, label_paths(plant_of(obj), labels, days)).transpose(1, 0, 2)
    anchors, outline = (
        camera.pixels_at(each)[0] * request.pixel for each in (points, outline_of(obj, days))
    )
    return PanelLabels(labels, panel.day, anchors, outline, room)
