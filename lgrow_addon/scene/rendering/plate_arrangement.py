"""Where a plate's panels go, with the camera and the codes of each."""

from contextlib import suppress

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...formats.figures.figure import text_width
from ...workflows.figures.legend import LETTER_TYPE, TYPE, panel_letter
from ...workflows.figures.min_font import least_size
from ...workflows.figures.panel_labels import code_sizes
from ...workflows.figures.panel_marks import Codes
from ...workflows.figures.plate_layout import Grid, Needs, arrange_panels
from ...workflows.figures.plate_request import PlateRequest
from ..views.annotation import MAX_LABELS
from ..views.cameras import MAX_PIXELS
from .isolated_plant import OrthoCamera
from .plate_panels import PanelSeries, PlatePanel, project_labels

# In points.
CAPTION, _FOOT, HEADING, GAP = 13.0, 12.0, 13.0, 6.0
_MIN_WIDTH = 58.0
_LABEL_ROOM = 8.0  # times the root of the labels' number
_NARROWEST_PLANT = 24.0  # between two columns of codes


def _boxes(series: list[PanelSeries], *, own_scales: bool) -> tuple[Floats, Floats]:
    """The boxes to arrange, and each one's magnification."""
    panels = [panel for each in series for panel in each.panels]
    boxes = np.array([panel.box[:, :2] for panel in panels])
    if not own_scales:  # side views stand on one ground, and the others are centred
        level = [all(p.view == "side" for p in each.panels) for each in series for _ in each.panels]
        centred = boxes - boxes.mean(axis=1, keepdims=True)
        return np.where(np.array(level)[:, None, None], boxes, centred), np.ones(len(boxes))
    spans, views = np.ptp(boxes, axis=1), np.array([panel.view for panel in panels])
    cells = np.ones_like(spans)
    for own in (views == view for view in set(views)):
        cells[own, 1] = np.clip(np.median(spans[own, 1] / spans[own, 0]), 0.5, 2.5)
    return np.stack([-cells, cells], axis=1) / 2, (cells / spans).min(axis=1)


def _camera(
    panel: PlatePanel, grid: Grid, index: int, box: Floats, zoom: float, pixel: float
) -> OrthoCamera:
    row = grid.row[index]
    room = np.array([grid.widths[grid.column[index]] - GAP, grid.heights[row] - CAPTION - _FOOT])
    width, height = np.maximum(room / pixel, 4).astype(np.int64).tolist()
    if max(width, height) > MAX_PIXELS:
        raise LGrowError(
            f"a panel would be over {MAX_PIXELS:,} pixels long. Lower the plate's width or dpi."
        )
    centre = panel.box[:, :2].mean(axis=0)
    centre[1] += (grid.levels[row].mean() - box[:, 1].mean()) / zoom
    far, near = panel.box[:, 2] + np.array([-0.2, 0.2]) * np.ptp(panel.box, axis=0).max()
    metres = pixel / (grid.scale * zoom)
    return OrthoCamera(panel.plant.rotation(panel.view), centre, metres, (width, height), far, near)


def letter_room(panels: list[PlatePanel]) -> float:
    """The room for a panel's letter. A lone panel has none."""
    return (0.8 * len(panel_letter(len(panels) - 1)) + 0.6) * LETTER_TYPE if len(panels) > 1 else 0


def _arrange(
    series: list[PanelSeries], request: PlateRequest, width: float, margins: Floats
) -> tuple[Grid, list[OrthoCamera]]:
    panels = [panel for each in series for panel in each.panels]
    captions = letter_room(panels) + GAP + np.array([text_width(p.caption, TYPE) for p in panels])
    most = min(max(len(panel.labels) for panel in panels), MAX_LABELS if request.labels else 4)
    padding = np.array([GAP, CAPTION + _FOOT]) + _LABEL_ROOM * most**0.5 * np.array([1, 0.6])
    boxes, zooms = _boxes(series, own_scales=request.scale == "own")
    headings = HEADING * sum(bool(each.heading) for each in series)
    least = np.maximum(captions, max(_MIN_WIDTH, padding[0] + GAP))
    least = np.maximum(least, margins[:, 0] + _NARROWEST_PLANT)
    needs = Needs(len(series), boxes, least, padding, headings, margins)
    grid, pixel = arrange_panels(needs, width, request.columns), request.pixel
    return grid, [_camera(p, grid, n, boxes[n], zooms[n], pixel) for n, p in enumerate(panels)]


def lay_out_panels(
    series: list[PanelSeries], request: PlateRequest, width: float
) -> tuple[Grid, list[OrthoCamera], list[Codes | None]]:
    """Arrange the panels, and place their codes in one font size, with no leaders tangled."""
    panels = [panel for each in series for panel in each.panels]
    grid, cameras = _arrange(series, request, width, np.zeros((len(panels), 2)))
    seen = [
        project_labels(panel, camera, request)
        for panel, camera in zip(panels, cameras, strict=True)
    ]
    sizes = code_sizes(seen, least_size(request.min_font))
    if not request.labels:
        return grid, cameras, [each.those_that_fit(sizes[0]) for each in seen]
    for size in sizes:
        if all(each.scattered(size) or not each.labels for each in seen):
            return grid, cameras, [each.scattered(size) for each in seen]
    for size in sizes:
        with suppress(LGrowError):
            return _lay_out_with_columns(series, request, width, size)
    names = [panel.plant.original.name for panel in panels]
    return (
        grid,
        cameras,
        [
            each.packed(sizes[-1], name, request.min_font)
            for each, name in zip(seen, names, strict=True)
        ],
    )


def _lay_out_with_columns(
    series: list[PanelSeries], request: PlateRequest, width: float, size: float
) -> tuple[Grid, list[OrthoCamera], list[Codes | None]]:
    """Give each crowded panel room for a column of codes on either side."""
    panels = [panel for each in series for panel in each.panels]
    margins = np.zeros((len(panels), 2))
    while True:  # one panel's columns shrink the plants, which may crowd another
        grid, cameras = _arrange(series, request, width, margins)
        codes, arranged = list[Codes | None](), margins.copy()
        for panel, camera, margin in zip(panels, cameras, margins, strict=True):
            seen = project_labels(panel, camera, request)
            codes.append(seen.in_columns(size) if margin.any() else seen.scattered(size))
            if seen.labels and not codes[-1]:
                margin[:] = seen.column_room(size) + np.array([GAP, CAPTION + _FOOT])
        if (margins == arranged).all():
            return grid, cameras, codes
