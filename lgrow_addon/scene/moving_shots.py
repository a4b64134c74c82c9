"""Turntables and close-ups. Each plant has a panel of its own, and all have one scale."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from bpy.types import Scene

from ..engine.arrays import Floats
from ..engine.colours import code_of
from ..engine.errors import LGrowError
from ..engine.following import Followed, followed
from ..engine.plant import NODULE
from ..formats.figure import WHITE, Figure, Picture, text_width
from ..formats.panel_marks import Codes, draw_keys, draw_scale_bar
from ..formats.png import to_png
from ..formats.raster import to_pixels
from ..formats.render_request import Request
from . import beds, cameras
from .captions import codes_in, day_words, labels_on, name_lines
from .choices import choices_of, emphasis_in
from .datablocks import METRES_PER_MM
from .emphasis import Emphasis
from .glyphs import letter_outlines
from .legend import key_height
from .lighting import BACKDROP
from .pixels import pixels_of
from .placing import cloud, world_matrix
from .plants import is_plot, plant_of
from .studio import Studio, Window, corners, ground_points, spun
from .timeline import age_at, clock_of

_FRAMES_PER_TURN = 160  # about, of plants that grow as they turn
_CLOUDS, _BEARINGS = 13, 16  # at which a turning plant's outline is taken
_STEADYING = 4.0  # frames, over which a close-up's camera evens its path
_AIR = 1.18  # around what is followed
_LEAD_IN = 4  # frames before it appears


class Take(NamedTuple):
    """Some pictures that are ready to be rendered."""

    frames: Sequence[float]
    size: tuple[int, int]
    picture: Callable[[int, Path], Path]  # renders one, by its number, into a folder


@dataclass(frozen=True, eq=False)
class _Shot:
    """One plant through a take. Lengths are metres along the camera's axes."""

    studio: Studio
    days: Floats  # (moments,)
    centres: Floats  # (moments, 3)
    box: Floats  # (2, 3): what must be seen, around the centre
    depths: Floats  # (2,): the furthest and the nearest that are drawn, likewise
    ground: list[beds.Piece]
    target: Followed | None = None


def _target(studio: Studio, words: str) -> Followed:
    obj = studio.original
    try:
        if is_plot(obj):
            raise LGrowError("a plot has no one organ to follow. Grow a single plant.")
        return followed(plant_of(obj), words)
    except LGrowError as error:
        raise LGrowError(f"{obj.name}: {error}") from None


def _ages(studio: Studio, frames: Sequence[float]) -> Floats:
    return np.array([age_at(studio.original, frame) for frame in frames])


def _while_alive(
    studios: list[Studio], targets: list[Followed], frames: Sequence[float]
) -> Sequence[float]:
    """The frames from just before the first of the organs appears until the last is gone."""
    lives = zip(
        (_ages(each, frames) for each in studios), (each.life for each in targets), strict=True
    )
    seen = np.flatnonzero(
        np.any([(start < days) & (days < end) for days, (start, end) in lives], axis=0)
    )
    return frames[max(seen[0] - _LEAD_IN, 0) : seen[-1] + 2] if len(seen) else []


def _whole(studio: Studio, view: str, days: Floats) -> tuple[Floats, list[beds.Piece]]:
    """The box that a plant sweeps as it turns, with its ground."""
    points = cloud(
        studio.original, np.unique(days[np.linspace(0, len(days) - 1, _CLOUDS).astype(int)])
    )
    swept = spun(points.reshape(1, -1, 3), np.arange(_BEARINGS) * 2 * np.pi / _BEARINGS)
    ground = studio.ground_for(swept, bare=False)
    seen = np.vstack([swept.reshape(-1, 3), ground_points(ground)])
    return corners(seen @ cameras.axes_of(studio.turn(view)).T), ground


def _turning(studio: Studio, view: str, days: Floats) -> _Shot:
    box, ground = _whole(studio, view, days)
    depths = box[:, 2] + np.array([-0.1, 0.1]) * np.ptp(box, axis=0).max()
    return _Shot(studio, days, np.zeros((len(days), 3)), box * 1.02, depths, ground)


def _steadied(path: Floats) -> Floats:
    reach = math.ceil(3 * _STEADYING)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / _STEADYING) ** 2)
    padded = np.pad(path, ((reach, reach), (0, 0)), "edge")
    return np.column_stack(
        [np.convolve(axis, weights / weights.sum(), "valid") for axis in padded.T]
    )


def _close(
    studio: Studio,
    view: str,
    days: Floats,
    spins: Floats,
    target: Followed,
    swelling: float,
    *,
    moving: bool,
) -> _Shot:
    points = target.points(days) * METRES_PER_MM @ world_matrix(studio.original)[:3, :3].T
    middles = (points.min(axis=1) + points.max(axis=1)) / 2
    middles = (_steadied(middles) if moving else middles)[:, None]
    axes = cameras.axes_of(studio.turn(view))
    reach = np.abs(spun(points - middles, spins) @ axes.T).max(axis=(0, 1)) * _AIR
    if (target.plant.organs.kind[target.organs] == NODULE).all():
        reach *= 2 * swelling  # it swells from one side
    # A leaf seen edge on still needs some height.
    reach = np.maximum(reach, max(0.6 * reach.max(), METRES_PER_MM / 2))
    whole, ground = _whole(studio, view, days)
    ground = ground if studio.ground_for(points, bare=True) else []
    # What stands well in front is cut away.
    depths = np.array([-2 * np.ptp(whole, axis=0).max(), 1.3 * reach.max()])
    return _Shot(
        studio,
        days,
        spun(middles, spins)[:, 0] @ axes.T,
        np.stack([-reach, reach]),
        depths,
        ground,
        target,
    )


class _Panel(NamedTuple):
    shot: _Shot
    corner: Floats  # pixels from the picture's top left
    window: Window  # around a centre of 0
    codes: Codes | None


def _laid_out(
    scene: Scene, shots: list[_Shot], view: str, spins: Floats, area: int, keys: float
) -> tuple[tuple[int, int], float, list[_Panel]]:
    """The picture's size, its type's size in pixels, and a row of panels."""
    boxes, choices, top = (
        np.array([shot.box for shot in shots]),
        choices_of(scene),
        cameras.TOP_MARGIN + keys,
    )
    widths = np.ptp(boxes[:, :, 0], axis=1)
    widths = np.maximum(widths, (1 if shots[0].target else 0.6) * widths.max())
    low, high = boxes[:, 0, 1].min(), boxes[:, 1, 1].max()
    size, em, ems = cameras.fitted(
        np.array([1.03 * widths.sum(), high - low]), choices.size, area, top
    )
    type_size = size[0] / ems[0]
    margins = np.array([cameras.SIDE_MARGIN, top, cameras.BOTTOM_MARGIN]) * type_size
    edges = margins[0] + (size[0] - 2 * margins[0]) * np.append(0, widths.cumsum()) / widths.sum()
    gap = 0.3 * type_size * (len(shots) > 1 and bool(shots[0].target))
    panels = []
    for shot, left, right in zip(shots, edges + gap, edges[1:] - gap, strict=False):
        pixels = (max(round(right - left), 4), max(round(size[1] - margins[1:].sum()), 4))
        centre = np.array([shot.box[:, 0].mean(), (low + high) / 2])
        window = Window(shot.studio.turn(view), centre, em / type_size, pixels, *shot.depths)
        sizes = [share * type_size for share in (0.9, 0.75, 0.62, 0.5, 0.4)]
        obj, which = shot.studio.original, "none" if shot.target else choices.labels
        labels = labels_on(obj, shot.days, which, stages=choices.stages)
        codes = codes_in(obj, labels, window, shot.days, spins, 1, sizes)
        panels.append(_Panel(shot, np.array([left, margins[1]]).round(), window, codes))
    return size, type_size, panels


def _name(figure: Figure, panel: _Panel, moment: int, day: float, em: float) -> None:
    shot, (width, height) = panel.shot, panel.window.size
    lines = name_lines(shot.studio.original, day)
    if shot.target:
        lines[1] = f"{shot.target.name_on(float(shot.days[moment]))} {lines[1]}"
    x, y = panel.corner + np.array([width / 2, height + 1.5 * em])
    size = em * min(1, width / text_width(lines[0], em))
    figure.text(x, y, lines[0], size, anchor="middle")
    figure.text(
        x,
        y + 1.25 * em,
        lines[1],
        min(0.85 * em, width / text_width(f"{lines[1]} ", 1)),
        anchor="middle",
    )


def _head(figure: Figure, words: str, pixel: float, emphasis: Emphasis, em: float) -> None:
    margin = cameras.SIDE_MARGIN * em
    figure.text(margin, 1.9 * em, words, 1.3 * em)
    most = min(6 * em, figure.width / 5)
    draw_scale_bar(figure, figure.width - margin, 1.4 * em, most, pixel / METRES_PER_MM, em)
    draw_keys(figure, 2.5 * em, emphasis.bar, emphasis.key, emphasis.note, 0.8 * em, margin)


def moving_take(
    scene: Scene, studios: list[Studio], request: Request, view: str, frames: Sequence[float]
) -> Take:
    """Plan a turntable, a close-up, or both at once."""
    filming, emphasis, clock = bool(request.formats), emphasis_in(scene), clock_of(scene)
    targets = [_target(studio, request.follow) for studio in studios if request.follow]
    if targets:
        for wanted in [[frame] for frame in set(frames)] if request.days else [frames]:
            if not (alive := _while_alive(studios, targets, wanted)):
                start, end = np.clip(targets[0].life, 0, targets[0].plant.last_day)
                raise LGrowError(
                    f"{request.follow} is not there on day {age_at(clock, wanted[0]):g}. Choose a "
                    f"day between {start:.4g} and {end:.4g}."
                )
        frames = frames if request.days else alive
    turns = max(round(len(frames) / _FRAMES_PER_TURN), 1) * request.turntable
    spins = np.arange(len(frames)) * 2 * np.pi * turns / len(frames)
    shots = [
        _close(
            studio,
            view,
            _ages(studio, frames),
            spins,
            targets[n],
            emphasis.nodule_scale,
            moving=filming,
        )
        if targets
        else _turning(studio, view, _ages(studio, frames))
        for n, studio in enumerate(studios)
    ]
    area = cameras.FILM_AREA if filming else cameras.STILL_AREA
    size, em, panels = _laid_out(scene, shots, view, spins, area, key_height(emphasis))
    backdrop = code_of(BACKDROP[:3]) if choices_of(scene).look == "photo" else WHITE

    def picture(moment: int, folder: Path) -> Path:
        frame, day = frames[moment], age_at(clock, frames[moment])
        figure = Figure(*size, None if scene.render.film_transparent else backdrop)
        for panel in panels:
            shot, window, (*centre, depth) = panel.shot, panel.window, panel.shot.centres[moment]
            window = replace(
                window,
                centre=window.centre + centre,
                far=window.far + depth,
                near=window.near + depth,
            )
            taken = shot.studio.shoot(
                window, frame, shot.ground, folder, spin=spins[moment], filming=filming
            )
            x, y = panel.corner
            figure.marks.append(Picture(x, y, 1, pixels_of(taken, window.size[0])))
            taken.unlink()
            if panel.codes:
                panel.codes.draw(figure, panel.corner, moment)
            _name(figure, panel, moment, day, em)
        words = day_words(clock, day if request.days else math.floor(day + 1e-3))
        _head(figure, words, panels[0].window.pixel, emphasis, em)
        (path := folder / "picture.png").write_bytes(
            to_png(to_pixels(figure, letter_outlines, 72), level=1 if filming else 6)
        )
        return path

    return Take(frames, size, picture)
