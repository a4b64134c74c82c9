"""Stage plates: some days of each plant in lettered panels, for print."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from os import PathLike
from pathlib import Path

import numpy as np
from bpy.types import Scene

from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Bytes, Floats
from ...engine.base.progress import Steps, finish
from ...engine.plant.pose import checked_days
from ...formats.disk.locks import lock_output
from ...formats.figures.figure import POINTS_PER_MM, WHITE, Figure, Picture, shorten
from ...formats.figures.files import check_pixels, write_figure
from ...formats.figures.printing import DPI, WIDTH_MM
from ...workflows.devices import AUTO
from ...workflows.figures.legend import LETTER_TYPE, SMALL_TYPE, TYPE, panel_letter
from ...workflows.figures.min_font import enlarge, enlargement, least_size
from ...workflows.figures.panel_marks import draw_keys, draw_scale_bar
from ...workflows.figures.plate_request import PlateRequest, usual_days
from ..blender.datablocks import METRES_PER_MM
from ..blender.glyphs import letter_outlines
from ..plant.state import is_to_scale, is_tree, last_day_of, plants_in
from ..plant.timeline import clock_of
from ..views.view_settings import highlight_in, picture_stamp
from ..views.views import check_views, dressed_scene
from .captions import POINTS_PER_INCH
from .devices import RenderDevice
from .isolated_plant import OrthoCamera, isolate_plants
from .jobs import RenderJob, kept_pixels, run_jobs
from .plate_arrangement import CAPTION, GAP, HEADING, lay_out_panels, letter_room
from .plate_panels import PanelSeries, series_of

_LONGEST_BAR, _BAR_WORDS = 40.0, 38.0  # points


def _draw(
    series: list[PanelSeries], request: PlateRequest
) -> tuple[Figure, list[OrthoCamera], list[Floats]]:
    """All but the pictures, and for each of those its camera and its top left corner."""
    panels = [panel for each in series for panel in each.panels]
    pixel = request.pixel
    width = round(request.width_mm * POINTS_PER_MM / (POINTS_PER_INCH / request.dpi)) * pixel
    figure = Figure(width, 0, None if request.transparent else WHITE)
    grid, cameras, panel_codes = lay_out_panels(series, request, width)
    lefts = np.append(0, grid.widths.cumsum()) + GAP / 2
    places, top, indent = [], 0.0, letter_room(panels)
    longest = max(min(_LONGEST_BAR, grid.widths.min() - _BAR_WORDS), 5)
    for index, codes in enumerate(panel_codes):
        which, place = divmod(index, len(series[0].panels))
        if index and grid.row[index] > grid.row[index - 1]:
            top += grid.heights[grid.row[index - 1]]
        if place == 0 and (heading := series[which].heading):
            figure.text(lefts[0], top + 9, shorten(heading, TYPE + 1, width - GAP), TYPE + 1)
            top += HEADING
        left, room = lefts[grid.column[index]], np.array(cameras[index].size) * pixel
        if indent:
            figure.text(left, top + 10, panel_letter(index), LETTER_TYPE, bold=True)
        caption = shorten(panels[index].caption, TYPE, room[0] - indent + 2 * pixel)
        figure.text(left + indent, top + 10, caption, TYPE)
        corner = np.round(np.array([left, top + CAPTION]) / pixel) * pixel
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
        least = least_size(request.min_font)
        figure.height = draw_keys(figure, figure.height, *keys, SMALL_TYPE, GAP / 2, least) + 1
        figure = enlarge(figure, request.min_font)
        places = [place * enlargement(request.min_font) for place in places]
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
    min_font: float | None = None,
    device: str = AUTO,
    progress: Callable[[str, int, int], object] | None = None,
) -> None:
    """Save some days of each plant as PNG, TIFF, PDF or SVG, in the look that the views have.

    `scale` is "common", or "own" for each panel to be filled. Without a choice of `labels`, as
    many leaves have their codes as there is room for. No text is smaller than `min_font` points.
    `device` is as in `render`.
    """
    wanted, listed = tuple(days or ()), tuple(dict.fromkeys(views))
    options = (width_mm, dpi, columns, scale, labels, stages, transparent, min_font)
    request = PlateRequest(Path(path).expanduser(), wanted, listed, *options)
    finish(plate_steps(dressed_scene(scene), request, RenderDevice(device)), progress)
