"""Turntables and close-ups. Each plant has a panel of its own, and all have one scale."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bpy.types import Scene

from ...engine.base.arrays import Bytes, Floats
from ...engine.growth.colours import code_of
from ...formats.figures.figure import WHITE, Figure, Picture, text_width
from ...formats.figures.raster import to_pixels
from ...workflows.figures.panel_marks import Codes, draw_keys, draw_scale_bar
from ...workflows.render_request import RenderRequest
from ..appearance.highlighting import Highlight
from ..appearance.lighting import BACKDROP
from ..blender.datablocks import METRES_PER_MM
from ..blender.glyphs import letter_outlines
from ..plant.state import is_to_scale
from ..plant.timeline import EPSILON, clock_of
from ..views import cameras
from ..views.legend import key_height
from ..views.view_settings import ViewSettings, highlight_in, view_settings_of
from .captions import POINTS_PER_INCH, day_caption, labels_on, lay_out_codes, name_lines
from .isolated_plant import IsolatedPlant, OrthoCamera
from .jobs import Frames, FrameSource, days_shown
from .shots import Shot, close_up_shot, frames_alive, target_in, turntable_shot, zooms

_FRAMES_PER_TURN = 160  # about, of plants that grow as they turn
_FADED_ALPHA = 0.42  # how much shows of all that is not followed
_CODE_SIZES = (0.9, 0.75, 0.62, 0.5, 0.4)  # ems


class FigureSource(NamedTuple):
    """Some pictures that are ready to be drawn, as figures of one point a pixel."""

    frames: Frames
    size: tuple[int, int]
    draw: Callable[[int, Path], Figure]  # draws one, by its number, with a scratch folder


class _FilmPanel(NamedTuple):
    shot: Shot
    corner: Floats  # pixels from the picture's top left
    camera: OrthoCamera  # around a centre of 0, at its widest
    codes: Codes | None


def _lay_out(
    shots: list[Shot], view: str, spins: Floats, settings: ViewSettings, area: int, keys: float
) -> tuple[tuple[int, int], float, list[_FilmPanel]]:
    """The picture's size and its em, both in pixels like all that is drawn here, and its panels."""
    lows = np.array([shot.boxes[:, 0].min(axis=0) for shot in shots])
    highs = np.array([shot.boxes[:, 1].max(axis=0) for shot in shots])
    close, widths = bool(shots[0].target), (highs - lows)[:, 0]
    widths = np.maximum(widths, (1 if close else 0.6) * widths.max())
    low, high, top = lows[:, 1].min(), highs[:, 1].max(), cameras.TOP_MARGIN + keys
    span = np.array([1.03 * widths.sum(), high - low])
    size, metres, ems = cameras.fit_size(span, settings.size, area, top)
    em = size[0] / ems[0]
    sizes = [em * each for each in _CODE_SIZES]
    side, top, foot = np.array([cameras.SIDE_MARGIN, top, cameras.BOTTOM_MARGIN]) * em
    edges = side + (size[0] - 2 * side) * np.append(0, widths.cumsum()) / widths.sum()
    gap = 0.3 * em if close and len(shots) > 1 else 0
    lefts, rights, panels = edges[:-1] + gap, edges[1:] - gap, []
    for shot, left, right, middle in zip(shots, lefts, rights, (lows + highs) / 2, strict=True):
        pixels = (max(round(right - left), 4), max(round(size[1] - top - foot), 4))
        centre = np.array([middle[0], (low + high) / 2])
        camera = OrthoCamera(shot.plant.rotation(view), centre, metres / em, pixels, *shot.depths)
        obj = shot.plant.original
        which = "none" if close else settings.labels
        labels = labels_on(obj, shot.days, which, stages=settings.stages)
        codes = lay_out_codes(obj, labels, camera, shot.days, spins, 1, sizes)
        panels.append(_FilmPanel(shot, np.array([left, top]).round(), camera, codes))
    return size, em, panels


def _coverage(panels: list[_FilmPanel]) -> Floats:
    """How much of its panel the largest of the followed organs fills: (moments,)."""
    shares = [2 * p.shot.boxes[:, 1] / p.camera.pixel / p.camera.size for p in panels]
    return np.max(shares, axis=(0, 2))


def _layers(
    panel: _FilmPanel, index: int, zoom: float, render: Callable[..., Bytes]
) -> list[Bytes]:
    """The plant, or else the plant faded and the followed organs, which nothing then hides."""
    shot, camera, centre = panel.shot, panel.camera, panel.shot.centres[index]
    camera = replace(
        camera,
        centre=camera.centre + centre[:2],
        pixel=camera.pixel * zoom,
        far=camera.far + centre[2],
        near=camera.near + centre[2],
    )

    def render_layer(only: Sequence[int] = ()) -> Bytes:
        return render(camera, ground=shot.ground, only=only)

    plant = render_layer()
    if not shot.target or shot.target.tip:
        return [plant]
    plant[..., 3] = plant[..., 3] * _FADED_ALPHA
    return [plant, render_layer(shot.target.plant.organs.id[shot.target.organs].tolist())]


def _draw_name(figure: Figure, panel: _FilmPanel, index: int, day: float, em: float) -> None:
    shot, (width, height) = panel.shot, panel.camera.size
    name, under = name_lines(shot.plant.original, day)
    if shot.target:
        name = f"{name}: {shot.target.name_on(float(shot.days[index]))}"
    x, y = panel.corner + np.array([width / 2, height])
    for words, size, drop in ((name, em, 1.5 * em), (under, 0.85 * em, 2.75 * em)):
        fitting = min(size, width / text_width(f"{words} ", 1))
        figure.text(x, y + drop, words, fitting, anchor="middle")


def _draw_header(
    figure: Figure, words: str, pixel: float | None, highlight: Highlight, em: float
) -> None:
    margin, most = cameras.SIDE_MARGIN * em, min(6 * em, figure.width / 5)
    figure.text(margin, 1.9 * em, words, 1.3 * em)
    if pixel:
        draw_scale_bar(figure, figure.width - margin, 1.4 * em, most, pixel / METRES_PER_MM, em)
    draw_keys(figure, 2.5 * em, highlight.bar, highlight.key, highlight.note, 0.8 * em, margin)


def _plan(
    plants: list[IsolatedPlant],
    request: RenderRequest,
    view: str,
    frames: Frames,
    nodule_scale: float,
) -> tuple[Frames, Floats, list[Shot]]:
    """The frames to render, how far the plants have turned on each, and the shots."""
    targets = [(plant, target_in(plant, request.follow)) for plant in plants if request.follow]
    if targets and request.days:
        for frame in set(frames):
            frames_alive(targets, [frame], request.follow)
    elif targets:
        frames = frames_alive(targets, frames, request.follow)
    turns = max(round(len(frames) / _FRAMES_PER_TURN), 1) if request.turntable else 0
    spins = np.arange(len(frames)) * 2 * np.pi * turns / len(frames)
    close_up = partial(close_up_shot, nodule_scale=nodule_scale, steady=not request.days)
    shots = [close_up(plant, target, view, frames, spins) for plant, target in targets]
    return frames, spins, shots or [turntable_shot(plant, view, frames) for plant in plants]


def moving_figures(
    scene: Scene,
    plants: list[IsolatedPlant],
    request: RenderRequest,
    view: str,
    frames: Frames,
    size: tuple[int, int] | None = None,
) -> FigureSource:
    """Plan a turntable, a close-up, or both at once. `size` replaces that of the view settings."""
    filming = bool(request.formats)
    highlight, settings = highlight_in(scene), view_settings_of(scene)
    settings = replace(settings, size=size or settings.size)
    frames, spins, shots = _plan(plants, request, view, frames, highlight.nodule_scale)
    area = cameras.FILM_AREA if filming else cameras.STILL_AREA
    clock = clock_of(scene)
    days = days_shown(clock, scene, frames).tolist()
    size, em, panels = _lay_out(shots, view, spins, settings, area, key_height(highlight))
    zoom = np.ones(len(frames))
    if request.follow:
        zoom[:] = zooms(_coverage(panels), filming=filming, growing=not request.days)
    to_scale = any(is_to_scale(plant.original) for plant in plants)
    backdrop = code_of(BACKDROP[:3]) if settings.look == "photo" else WHITE

    def draw(index: int, folder: Path) -> Figure:
        frame, day = frames[index], days[index]
        figure = Figure(*size, None if scene.render.film_transparent else backdrop)
        when = {"frame": frame, "folder": folder, "spin": spins[index]}
        for panel in panels:
            layers = _layers(panel, index, zoom[index], partial(panel.shot.plant.render, **when))
            x, y = panel.corner
            if panel.shot.behind:
                figure.box(x, y, *panel.camera.size, panel.shot.behind)
            figure.marks += [Picture(x, y, 1, each) for each in layers]
            if panel.codes:
                panel.codes.draw(figure, panel.corner, index)
            _draw_name(figure, panel, index, day, em)
        words = day_caption(clock, day if request.days else math.floor(day + EPSILON))
        pixel = panels[0].camera.pixel * zoom[index] if to_scale else None
        _draw_header(figure, words, pixel, highlight, em)
        return figure

    return FigureSource(frames, size, draw)


def moving_source(
    scene: Scene, plants: list[IsolatedPlant], request: RenderRequest, view: str, frames: Frames
) -> FrameSource:
    """The same as pixels."""
    frames, size, draw = moving_figures(scene, plants, request, view, frames)

    def picture(index: int, folder: Path) -> Bytes:
        return to_pixels(draw(index, folder), letter_outlines, POINTS_PER_INCH)

    return FrameSource(frames, size, picture)
