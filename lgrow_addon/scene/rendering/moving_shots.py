"""Turntables and close-ups. Each plant has a panel of its own, and all have one scale."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bpy.types import Scene

from ...engine.base.arrays import Bytes, Floats
from ...engine.growth.colours import code_of
from ...formats.figures.figure import WHITE, Figure, Picture, text_width
from ...formats.figures.raster import to_pixels
from ...formats.images.png import to_png
from ...workflows.figures.panel_marks import Codes, draw_keys, draw_scale_bar
from ...workflows.render_request import RenderRequest
from ..appearance.highlighting import Emphasis
from ..appearance.lighting import BACKDROP
from ..blender.datablocks import METRES_PER_MM
from ..blender.glyphs import letter_outlines
from ..plant.state import is_to_scale
from ..plant.timeline import age_at, clock_of
from ..views import cameras
from ..views.legend import key_height
from ..views.view_settings import ViewSettings, choices_of, emphasis_in
from .captions import codes_in, day_words, labels_on, name_lines
from .jobs import Take
from .shots import Shot, close_to, target_in, turning, while_alive, zooms
from .single_frame import pixels_of
from .temporary_scene import Studio, Window

_FRAMES_PER_TURN = 160  # about, of plants that grow as they turn
_VEIL = 0.42  # how much shows of all that is not followed
_CODE_SIZES = (0.9, 0.75, 0.62, 0.5, 0.4)  # ems


class _Panel(NamedTuple):
    shot: Shot
    corner: Floats  # pixels from the picture's top left
    window: Window  # around a centre of 0, at its widest
    codes: Codes | None


class _Layout(NamedTuple):
    size: tuple[int, int]
    em: float  # pixels, like all that is drawn here
    panels: list[_Panel]


def _laid_out(
    shots: list[Shot], view: str, spins: Floats, choices: ViewSettings, area: int, keys: float
) -> _Layout:
    lows = np.array([shot.boxes[:, 0].min(axis=0) for shot in shots])
    highs = np.array([shot.boxes[:, 1].max(axis=0) for shot in shots])
    close, widths = bool(shots[0].target), (highs - lows)[:, 0]
    widths = np.maximum(widths, (1 if close else 0.6) * widths.max())
    low, high, top = lows[:, 1].min(), highs[:, 1].max(), cameras.TOP_MARGIN + keys
    size, metres, ems = cameras.fitted(
        np.array([1.03 * widths.sum(), high - low]), choices.size, area, top
    )
    em = size[0] / ems[0]
    side, top, foot = np.array([cameras.SIDE_MARGIN, top, cameras.BOTTOM_MARGIN]) * em
    edges = side + (size[0] - 2 * side) * np.append(0, widths.cumsum()) / widths.sum()
    gap, panels = 0.3 * em * (close and len(shots) > 1), []
    for shot, left, right, middle in zip(
        shots, edges + gap, edges[1:] - gap, (lows + highs) / 2, strict=False
    ):
        pixels = (max(round(right - left), 4), max(round(size[1] - top - foot), 4))
        centre = np.array([middle[0], (low + high) / 2])
        window = Window(shot.studio.turn(view), centre, metres / em, pixels, *shot.depths)
        obj, which = shot.studio.original, "none" if close else choices.labels
        labels = labels_on(obj, shot.days, which, stages=choices.stages)
        codes = codes_in(obj, labels, window, shot.days, spins, 1, [em * s for s in _CODE_SIZES])
        panels.append(_Panel(shot, np.array([left, top]).round(), window, codes))
    return _Layout(size, em, panels)


def _filled(panels: list[_Panel]) -> Floats:
    """How much of its panel the largest of the followed organs fills: (moments,)."""
    shares = [2 * p.shot.boxes[:, 1] / p.window.pixel / p.window.size for p in panels]
    return np.max(shares, axis=(0, 2))


def _layers(
    panel: _Panel,
    moment: int,
    frame: float,
    spin: float,
    zoom: float,
    folder: Path,
    *,
    filming: bool,
) -> list[Bytes]:
    """The plant, or else the plant veiled and the followed organs, which nothing then hides."""
    shot, window, centre = panel.shot, panel.window, panel.shot.centres[moment]
    window = replace(
        window,
        centre=window.centre + centre[:2],
        pixel=window.pixel * zoom,
        far=window.far + centre[2],
        near=window.near + centre[2],
    )

    def taken(only: Sequence[int] = ()) -> Bytes:
        path = shot.studio.shoot(
            window, frame, shot.ground, folder, spin=spin, filming=filming, only=only
        )
        return pixels_of(path, window.size[0])

    plant = taken()
    if not shot.target or shot.target.tip:
        return [plant]
    plant[..., 3] = plant[..., 3] * _VEIL
    return [plant, taken(shot.target.plant.organs.id[shot.target.organs].tolist())]


def _name(figure: Figure, panel: _Panel, moment: int, day: float, em: float) -> None:
    shot, (width, height) = panel.shot, panel.window.size
    name, under = name_lines(shot.studio.original, day)
    if shot.target:
        name = f"{name}: {shot.target.name_on(float(shot.days[moment]))}"
    x, y = panel.corner + np.array([width / 2, height])
    for words, size, drop in ((name, em, 1.5 * em), (under, 0.85 * em, 2.75 * em)):
        figure.text(
            x, y + drop, words, min(size, width / text_width(f"{words} ", 1)), anchor="middle"
        )


def _head(figure: Figure, words: str, pixel: float | None, emphasis: Emphasis, em: float) -> None:
    margin, most = cameras.SIDE_MARGIN * em, min(6 * em, figure.width / 5)
    figure.text(margin, 1.9 * em, words, 1.3 * em)
    if pixel:
        draw_scale_bar(figure, figure.width - margin, 1.4 * em, most, pixel / METRES_PER_MM, em)
    draw_keys(figure, 2.5 * em, emphasis.bar, emphasis.key, emphasis.note, 0.8 * em, margin)


def _planned(
    studios: list[Studio],
    request: RenderRequest,
    view: str,
    frames: Sequence[float],
    nodule_scale: float,
) -> tuple[Sequence[float], Floats, list[Shot]]:
    """The frames that are worth taking, how far the plants have turned on each, and the shots."""
    targets = [(studio, target_in(studio, request.follow)) for studio in studios if request.follow]
    if targets and request.days:
        for frame in set(frames):
            while_alive(targets, [frame], request.follow)
    elif targets:
        frames = while_alive(targets, frames, request.follow)
    turns = max(round(len(frames) / _FRAMES_PER_TURN), 1) * request.turntable
    spins = np.arange(len(frames)) * 2 * np.pi * turns / len(frames)
    shots = [
        close_to(
            studio, target, view, frames, spins, nodule_scale=nodule_scale, steady=not request.days
        )
        for studio, target in targets
    ]
    return frames, spins, shots or [turning(studio, view, frames) for studio in studios]


def moving_take(
    scene: Scene, studios: list[Studio], request: RenderRequest, view: str, frames: Sequence[float]
) -> Take:
    """Plan a turntable, a close-up, or both at once."""
    filming, emphasis, choices = bool(request.formats), emphasis_in(scene), choices_of(scene)
    frames, spins, shots = _planned(studios, request, view, frames, emphasis.nodule_scale)
    area, clock = cameras.FILM_AREA if filming else cameras.STILL_AREA, clock_of(scene)
    size, em, panels = _laid_out(shots, view, spins, choices, area, key_height(emphasis))
    zoom = np.ones(len(frames))
    if request.follow:
        zoom[:] = zooms(_filled(panels), filming=filming, growing=not request.days)
    to_scale = any(is_to_scale(studio.original) for studio in studios)
    backdrop = code_of(BACKDROP[:3]) if choices.look == "photo" else WHITE

    def picture(moment: int, folder: Path) -> Path:
        frame, day = frames[moment], age_at(clock, frames[moment])
        figure = Figure(*size, None if scene.render.film_transparent else backdrop)
        for panel in panels:
            layers = _layers(
                panel, moment, frame, spins[moment], zoom[moment], folder, filming=filming
            )
            x, y = panel.corner
            if panel.shot.behind:
                figure.box(x, y, *panel.window.size, panel.shot.behind)
            figure.marks += [Picture(x, y, 1, each) for each in layers]
            if panel.codes:
                panel.codes.draw(figure, panel.corner, moment)
            _name(figure, panel, moment, day, em)
        words = day_words(clock, day if request.days else math.floor(day + 1e-3))
        pixel = panels[0].window.pixel * zoom[moment] if to_scale else None
        _head(figure, words, pixel, emphasis, em)
        png = to_png(to_pixels(figure, letter_outlines, 72), level=1 if filming else 6)
        (path := folder / "picture.png").write_bytes(png)
        return path

    return Take(frames, size, picture)
