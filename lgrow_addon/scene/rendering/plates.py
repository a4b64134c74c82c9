"""Stage plates: some days of each plant in lettered panels, for print."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from os import PathLike
from pathlib import Path

import numpy as np
from bpy.types import Scene

from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Bytes, Floats
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Steps, finish
from ...engine.plant.pose import checked_days
from ...formats.disk.locks import lock_output
from ...formats.figures.figure import POINTS_PER_MM, WHITE, Figure, Picture, shorten, text_width
from ...formats.figures.files import check_pixels, write_figure
from ...formats.figures.printing import DPI, WIDTH_MM
from ...workflows.devices import AUTO
from ...workflows.figures.legend import LETTER_TYPE, SMALL_TYPE, TYPE, panel_letter
from ...workflows.figures.panel_marks import Codes, draw_keys, draw_scale_bar
from ...workflows.figures.plate_layout import Grid, Needs, arrange_panels
from ...workflows.figures.plate_request import PlateRequest, usual_days
from ..blender.datablocks import METRES_PER_MM
from ..blender.glyphs import letter_outlines
from ..plant.state import is_to_scale, is_tree, last_day_of, plants_in
from ..plant.timeline import clock_of
from ..views.annotation import MAX_LABELS
from ..views.cameras import MAX_PIXELS
from ..views.view_settings import highlight_in, picture_stamp
from ..views.views import check_views, dressed_scene
from .captions import POINTS_PER_INCH, choose_labels, lay_out_codes
from .devices import RenderDevice
from .isolated_plant import OrthoCamera, isolate_plants
from .jobs import RenderJob, kept_pixels, run_jobs
from .plate_panels import PanelSeries, PlatePanel, series_of

# In points.
_CAPTION, _FOOT, _HEADING, _GAP = 13.0, 12.0, 13.0, 6.0
_MIN_WIDTH, _LONGEST_BAR, _BAR_WORDS = 58.0, 40.0, 38.0
_LABEL_ROOM, _AROUND_PLANT = 8.0, 30.0  # times the root of the labels' number; for them to lie in
_CODE_SIZES, _CROWD = (7.0, 6.0, 5.0), 16  # more labels than that start from the second size
_COVERED = 0.14  # of the room around a plant, by the labels that the user has not chosen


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
    panel: PlatePanel, grid: Grid, index: int, box: Floats, zoom: float, dpi: float
) -> OrthoCamera:
    row, pixel = grid.row[index], POINTS_PER_INCH / dpi
    room = np.array([grid.widths[grid.column[index]] - _GAP, grid.heights[row] - _CAPTION - _FOOT])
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


def _indent(panels: list[PlatePanel]) -> float:
    """The room for a panel's letter. A lone panel has none."""
    return (0.8 * len(panel_letter(len(panels) - 1)) + 0.6) * LETTER_TYPE if len(panels) > 1 else 0


def _arrange(
    series: list[PanelSeries], request: PlateRequest, width: float
) -> tuple[Grid, list[OrthoCamera]]:
    panels = [panel for each in series for panel in each.panels]
    captions = _indent(panels) + _GAP + np.array([text_width(p.caption, TYPE) for p in panels])
    most = min(max(len(panel.labels) for panel in panels), MAX_LABELS if request.labels else 4)
    padding = np.array([_GAP, _CAPTION + _FOOT]) + _LABEL_ROOM * most**0.5 * np.array([1, 0.6])
    boxes, zooms = _boxes(series, own_scales=request.scale == "own")
    headings = _HEADING * sum(bool(each.heading) for each in series)
    least = np.maximum(captions, max(_MIN_WIDTH, padding[0] + _GAP))
    needs = Needs(len(series), boxes, least, padding, headings)
    grid, dpi = arrange_panels(needs, width, request.columns), request.dpi
    return grid, [_camera(p, grid, n, boxes[n], zooms[n], dpi) for n, p in enumerate(panels)]


def _codes(
    panels: list[PlatePanel], cameras: list[OrthoCamera], request: PlateRequest
) -> list[Codes | None]:
    """Each panel's codes, all in one size of type."""
    pixel, chosen = POINTS_PER_INCH / request.dpi, []
    for panel, camera in zip(panels, cameras, strict=True):
        seen = np.ptp(panel.box[:, :2], axis=0) / camera.pixel * pixel + _AROUND_PLANT
        area = _COVERED * np.minimum(seen, np.array(camera.size) * pixel).prod()
        labels = panel.labels
        if not request.labels:
            labels = choose_labels(panel.plant.original, labels, area, _CODE_SIZES[0])
        chosen.append(labels)

    def in_size(size: float) -> Iterator[Codes | None]:
        for panel, labels, camera in zip(panels, chosen, cameras, strict=True):
            days, spins = np.array([panel.day]), np.zeros(1)
            yield lay_out_codes(panel.plant.original, labels, camera, days, spins, pixel, [size])

    *larger, smallest = _CODE_SIZES[1:] if max(map(len, chosen)) > _CROWD else _CODE_SIZES
    for size in larger:
        with suppress(LGrowError):
            return list(in_size(size))
    return list(in_size(smallest))


def _draw(
    series: list[PanelSeries], request: PlateRequest
) -> tuple[Figure, list[OrthoCamera], list[Floats]]:
    """All but the pictures, and for each of those its camera and its top left corner."""
    panels = [panel for each in series for panel in each.panels]
    pixel = POINTS_PER_INCH / request.dpi
    width = round(request.width_mm * POINTS_PER_MM / pixel) * pixel
    figure = Figure(width, 0, None if request.transparent else WHITE)
    grid, cameras = _arrange(series, request, width)
    lefts = np.append(0, grid.widths.cumsum()) + _GAP / 2
    places, top, indent = [], 0.0, _indent(panels)
    longest = max(min(_LONGEST_BAR, grid.widths.min() - _BAR_WORDS), 5)
    for index, codes in enumerate(_codes(panels, cameras, request)):
        which, place = divmod(index, len(series[0].panels))
        if index and grid.row[index] > grid.row[index - 1]:
            top += grid.heights[grid.row[index - 1]]
        if place == 0 and (heading := series[which].heading):
            figure.text(lefts[0], top + 9, shorten(heading, TYPE + 1, width - _GAP), TYPE + 1)
            top += _HEADING
        left, room = lefts[grid.column[index]], np.array(cameras[index].size) * pixel
        if indent:
            figure.text(left, top + 10, panel_letter(index), LETTER_TYPE, bold=True)
        caption = shorten(panels[index].caption, TYPE, room[0] - indent + 2 * pixel)
        figure.text(left + indent, top + 10, caption, TYPE)
        corner = np.round(np.array([left, top + _CAPTION]) / pixel) * pixel
        places.append(corner)
        right, foot = corner + room + (-2, 4)
        mm_per_point = cameras[index].pixel / METRES_PER_MM / pixel
        if is_to_scale(panels[index].plant.original):
            draw_scale_bar(figure, right, foot, longest, mm_per_point, SMALL_TYPE)
        if codes:
            codes.draw(figure, corner, 0)
    figure.height = top + grid.heights[-1]
    return figure, cameras, places


def plate_steps(scene: Scene, request: PlateRequest, device: RenderDevice) -> Steps[None]:
    """Render a plate, yielding before each panel. Closed early, it can be resumed."""
    check_views(scene)
    clock, path, shown = clock_of(scene), request.path, highlight_in(scene)
    wanted = request.days or usual_days(last_day_of(clock), tree=is_tree(clock))
    days = checked_days(last_day_of(clock), wanted)
    request.check(len(plants_in(scene)) * len(days))
    settings = {key: value for key, value in asdict(request).items() if key != "path"}
    stamp = picture_stamp(scene, **settings | {"days": days.tolist()})
    with (
        lock_output(path.parent, path.name),
        isolate_plants(scene, device, filming=False) as plants,
    ):
        series = series_of(scene, plants, days, request)
        panels = [panel for each in series for panel in each.panels]
        figure, cameras, places = _draw(series, request)
        keys = (shown.bar, shown.key, shown.note)
        figure.height = draw_keys(figure, figure.height, *keys, SMALL_TYPE, _GAP / 2) + 1
        check_pixels(figure, request.dpi)

        def render(index: int, folder: Path) -> Bytes:
            panel = panels[index]
            return panel.plant.render(cameras[index], panel.frame, panel.ground, folder)

        def write(pictures: list[Path], folder: Path) -> None:
            placed, pixel = zip(places, pictures, strict=True), POINTS_PER_INCH / request.dpi
            figure.marks[:0] = [Picture(x, y, pixel, kept_pixels(each)) for (x, y), each in placed]
            write_figure(figure, folder / path.name, request.dpi, letter_outlines, stamp)

        frames, files = [panel.frame for panel in panels], [path.name]
        job = RenderJob(path.name, files * len(panels), frames, files, stamp, render, write)
        yield from run_jobs(scene, path.parent, [job])


@check_types
def render_plate(
    scene: Scene,
    path: str | PathLike[str],
    days: Sequence[float] | None = None,
    *,
    views: Sequence[str] = ("side",),
    width_mm: float = WIDTH_MM,
    dpi: float = DPI,
    columns: int | None = None,
    scale: str = "common",
    labels: str | None = None,
    stages: bool = False,
    transparent: bool = True,
    device: str = AUTO,
    progress: Callable[[str, int, int], object] | None = None,
) -> None:
    """Save some days of each plant as PNG, PDF or SVG, in the look that the views have.

    `scale` is "common", or "own" for each panel to be filled. Without a choice of `labels`, as
    many leaves have their codes as there is room for. `device` is as in `render`.
    """
    wanted, listed = tuple(days or ()), tuple(dict.fromkeys(views))
    options = (width_mm, dpi, columns, scale, labels, stages, transparent)
    request = PlateRequest(Path(path).expanduser(), wanted, listed, *options)
    finish(plate_steps(dressed_scene(scene), request, RenderDevice(device)), progress)
