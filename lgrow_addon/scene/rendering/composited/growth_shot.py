"""The growth in panels, one for each view of each plant, under a camera that may pull back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from bpy.types import Object, Scene
from mathutils import Euler

from ....engine.animation.wind import swayed_points
from ....engine.base.arrays import Floats, Ints
from ....engine.base.errors import LGrowError
from ....engine.display.labels import Label, label_paths
from ....formats.figures.figure import Figure, Picture, text_width
from ....workflows.figures.panel_marks import Codes, draw_keys, draw_scale_bar, place_codes
from ....workflows.films import camera_path
from ....workflows.films.camera_path import VIEW_HEADER, Pace, Panels, Projection
from ....workflows.films.direction import Direction
from ....workflows.films.page import MARGIN, Page, too_crowded
from ....workflows.films.theme import Theme
from ...blender.datablocks import METRES_PER_MM
from ...plant.placement import outline_of, to_world_axes
from ...plant.state import has_roots, is_plot, is_to_scale, plant_of, preset_of
from ...plant.timeline import EPSILON, clock_of
from ...plant.wind import wind_of
from ...views import cameras
from ...views.annotation import check_label_count
from ...views.legend import key_height
from ...views.view_settings import highlight_in, view_settings_of
from ..captions import day_caption, labels_on, name_lines
from ..jobs import Frames, days_shown
from .plant_stage import PlantStage

_MAX_OUTLINES, _WINDY_POINTS = 61, 400
_FILL, _LABELLED_FILL = 0.92, 0.86  # of a panel, by its plant
_CODE_SIZES = (0.75, 0.68, 0.6, 0.5, 0.4, 0.3)  # ems
_MAX_EM_SHARE, _LONGEST_LEADER = 0.085, 4  # of a panel's width; and in the codes' own ems
_DISC, _DISC_BY_HEIGHT = 0.5, 0.2  # its radius, as shares of the plants' reach and height
_CIRCLE = np.array([(math.cos(at), math.sin(at), 0) for at in np.arange(16) * math.pi / 8])
_VIEW_NAMES = {"side": "Side", "top": "Overhead"}
_LEAST_PIXELS = 8


@dataclass(frozen=True, eq=False)
class _View:
    name: str
    projection: Projection
    pixel: Floats  # (moments,): metres
    centres: Floats  # (moments, plants, 2)

    def pixels_at(self, plant: int, points: Floats, moments: Ints, size: tuple[int, int]) -> Floats:
        """Where (moments, n, 3) points fall in a plant's panel."""
        seen = self.projection.project(points, moments) - self.centres[moments, plant, None]
        return seen * [1, -1] / self.pixel[moments, None, None] + np.array(size) / 2


def _axes(view: str, direction: Direction, *, level: bool) -> Floats:
    tilt = cameras.rotation_of(view, level=level).x
    if view == "side" and direction.elevation is not None:
        tilt = math.radians(90 - direction.elevation)
    return cameras.axes_of(Euler((tilt, 0, math.radians(direction.azimuth))))


def _outline(obj: Object, scene: Scene, frames: Floats, days: Floats) -> Floats:
    """Points on a plant and at its base, in still air and in any wind: (frames, n, 3)."""
    parts = [outline_of(obj, days), np.zeros((len(days), 1, 3))]
    if not is_plot(obj) and (wind := wind_of(obj, scene, frames)):
        plant = plant_of(obj)
        rows = np.flatnonzero(plant.frames.organ >= 0)
        rows = rows[:: 1 + len(rows) // _WINDY_POINTS]
        points = swayed_points(plant, rows, np.zeros((len(rows), 3)), days, wind)
        points *= plant.organs.showing(days)[plant.frames.organ[rows], :, None]
        parts.append(to_world_axes(obj, points.swapaxes(0, 1)))
    return np.concatenate(parts, axis=1)


def _anchors(
    obj: Object, scene: Scene, labels: list[Label], frames: Floats, days: Floats
) -> Floats:
    """Where labels point: (frames, labels, 3)."""
    if wind := wind_of(obj, scene, frames):
        rows, points = np.array([e.frame for e in labels]), np.array([e.point for e in labels])
        paths = swayed_points(plant_of(obj), rows, points, days, wind)
    else:
        paths = label_paths(plant_of(obj), labels, days)
    return to_world_axes(obj, paths.swapaxes(0, 1))


class GrowthShot:
    """Plans all the views of a film at once, since they may share their scale."""

    def __init__(
        self,
        scene: Scene,
        stages: list[PlantStage],
        views: Sequence[str],
        frames: Frames,
        direction: Direction,
        theme: Theme,
        *,
        filming: bool,
    ) -> None:
        self._scene, self._stages, self._frames = scene, stages, np.array(frames, float)
        self._plants = [stage.obj for stage in stages]
        self._settings, self._highlight = view_settings_of(scene), highlight_in(scene)
        self._days = [days_shown(obj, scene, frames) for obj in self._plants]
        self._together, self._filming = direction.together and len(views) > 1, filming
        count = min(len(frames), _MAX_OUTLINES) if filming else len(frames)
        sampled = np.linspace(0, len(frames) - 1, count).round().astype(np.int64)
        self._pace = Pace(sampled, len(frames), direction.camera == "grow", filming)
        self._outlines = [
            _outline(obj, scene, self._frames[sampled], days[sampled])
            for obj, days in zip(self._plants, self._days, strict=True)
        ]
        which, decimals = self._settings.labels, self._settings.stages
        self._labels = [
            labels_on(obj, days, which, stages=decimals)
            for obj, days in zip(self._plants, self._days, strict=True)
        ]
        check_label_count(sum(map(len, self._labels)))
        self._fill = _LABELLED_FILL if any(self._labels) else _FILL
        shown, level = self._with_ground(theme), any(map(has_roots, self._plants))
        projections = [
            camera_path.projection_of(
                _axes(view, direction, level=level),
                shown,
                self._pace,
                perspective=direction.perspective,
            )
            for view in views
        ]
        boxes = [camera_path.boxes_of(each, shown, self._pace) for each in projections]
        self.page, self._panels = self._lay_out(boxes, direction, theme)
        pixels = np.array([self._panels.metres_per_pixel(each, self._fill) for each in boxes])
        if direction.one_scale:
            pixels[:] = pixels.max(axis=0)
        self._one_bar = direction.one_scale or not self._together
        self._views = {}
        for view, projection, box, needed in zip(views, projections, boxes, pixels, strict=True):
            pixel, standing = (
                np.exp(self._pace.smooth(np.log(needed))),
                view == "side" and not level,
            )
            centres = camera_path.centres_of(
                box, pixel, self._panels, self._fill, standing=standing
            )
            self._views[view] = _View(view, projection, pixel, centres)
        self._codes = self._place_codes()

    def _with_ground(self, theme: Theme) -> list[Floats]:
        """Lay the grounds, and return all that must be seen of each plant."""
        outlines = camera_path.skip_emergence(self._outlines)
        x, y, z = np.concatenate(outlines, axis=1).T
        radius = np.maximum(_DISC * np.hypot(x, y).max(axis=0), _DISC_BY_HEIGHT * z.max(axis=0))
        self._radius = self._pace.follow(radius)
        shown = []
        for stage, outline in zip(self._stages, outlines, strict=True):
            corners = stage.lay_ground(outline.reshape(-1, 3), theme.ground)
            if corners is None:
                ground = self._radius[self._pace.sampled, None, None] * _CIRCLE
            else:  # which has its true size, and so comes into view only as the plant grows
                sizes = np.abs(outline).max(axis=(1, 2))
                ground = (sizes / max(sizes.max(), 1e-9))[:, None, None] * corners
            shown.append(np.concatenate([outline, ground], axis=1))
        return shown

    def _lay_out(
        self, boxes: list[Floats], direction: Direction, theme: Theme
    ) -> tuple[Page, Panels]:
        """Without a size, the picture has the shape that shows the grown plants largest."""

        def lay_out(size: tuple[int, int]) -> tuple[Page, Panels]:
            page = Page(size, direction, theme)
            left, top, right, bottom = page.stage
            shown, keys = boxes if self._together else boxes[:1], key_height(self._highlight)
            stage = (right - left, bottom - top)
            return page, camera_path.lay_out_panels(stage, page.em, keys, shown, self._fill)

        def pixel(choice: tuple[Page, Panels]) -> float:
            return float(max(choice[1].metres_per_pixel(box[-1], self._fill) for box in boxes))

        area = cameras.FILM_AREA if self._filming else cameras.STILL_AREA
        sizes = [self._settings.size] if self._settings.size else cameras.sizes_of(area)
        page, panels = min(map(lay_out, sizes), key=pixel)
        page.check_room(len(self._plants))
        if min(panels.size) < _LEAST_PIXELS:
            raise too_crowded(page.size)
        return page, panels

    def _place_codes(self) -> dict[tuple[str, int], Codes]:
        """By view and plant, all in the largest type in which every panel's fit."""
        size, sampled = self._panels.size, self._pace.sampled
        moments, tracks = np.arange(len(self._frames)), {}
        for index, (obj, labels) in enumerate(zip(self._plants, self._labels, strict=True)):
            if not labels:
                continue
            anchors = _anchors(obj, self._scene, labels, self._frames, self._days[index])
            for view in self._views.values():
                paths = view.pixels_at(index, anchors, moments, size).swapaxes(0, 1)
                seen = view.pixels_at(index, self._outlines[index], sampled, size)
                clouds = dict(zip(sampled[::2].tolist(), seen[::2], strict=True))
                tracks[view.name, index] = (
                    labels,
                    self._days[index],
                    paths,
                    clouds,
                    np.array(size),
                )
        em = min(self.page.em, _MAX_EM_SHARE * size[0] * self.page.theme.text_size)
        for ems in _CODE_SIZES:
            placed = {}
            for key, track in tracks.items():
                if not (codes := place_codes(*track, [ems * em], _LONGEST_LEADER)):
                    break
                placed[key] = codes
            else:
                return placed
        raise LGrowError(
            f"{sum(map(len, self._labels))} labels cannot fit in their panels without overlapping. "
            "Label the apices only, or make the picture larger."
        )

    def _draw_bar(self, figure: Figure, right: float, y: float, pixel: float, size: float) -> None:
        if any(map(is_to_scale, self._plants)):
            most = min(6 * self.page.em, figure.width / 5)
            draw_scale_bar(figure, right, y, most, pixel / METRES_PER_MM, size)

    def _draw_view(
        self, figure: Figure, view: _View, place: int, moment: int, day: float, scratch: Path
    ) -> None:
        size, em, corners = self._panels.size, self.page.em, self._panels.corners[place]
        widest = max(text_width(f"{preset_of(obj).title} ", 1) for obj in self._plants)
        name_size = min(em, size[0] / widest)
        for index, (stage, (x, y)) in enumerate(zip(self._stages, corners, strict=True)):
            stage.aim(
                view.projection, moment, view.centres[moment, index], size[0] * view.pixel[moment]
            )
            rgba = stage.pixels(size, self._frames[moment], self._radius[moment], scratch)
            figure.marks.append(Picture(x, y, 1, rgba))
            if codes := self._codes.get((view.name, index)):
                codes.draw(figure, np.array([x, y]), moment)
            lines = name_lines(stage.obj, day) if place in self._panels.named else []
            for words, ems, drop in zip(lines, (1, 0.85), (1.3, 2.55), strict=False):
                fitting = min(ems * name_size, size[0] / text_width(f"{words} ", 1))
                figure.text(
                    x + size[0] / 2, y + size[1] + drop * em, words, fitting, anchor="middle"
                )
        if self._together:
            level = corners[0, 1] - VIEW_HEADER * em / 2
            figure.text(corners[0, 0], level + 0.3 * em, _VIEW_NAMES[view.name], 0.85 * em)
            if not self._one_bar:
                self._draw_bar(
                    figure, corners[-1, 0] + size[0], level, view.pixel[moment], 0.85 * em
                )

    def figure(self, views: Sequence[str], moment: int, scratch: Path) -> Figure:
        """The stage at one moment, with these views in it."""
        (left, top, right, bottom), em = self.page.stage, self.page.em
        figure, clock = Figure(right - left, bottom - top, None), clock_of(self._scene)
        day = float(self._days[self._plants.index(clock)][moment])
        for place, view in enumerate(views):
            self._draw_view(figure, self._views[view], place, moment, day, scratch)
        words = day_caption(clock, math.floor(day + EPSILON) if self._filming else day)
        figure.text(MARGIN * em, 1.8 * em, words, 1.3 * em)
        if self._one_bar:
            pixel = self._views[views[0]].pixel[moment]
            self._draw_bar(figure, figure.width - MARGIN * em, 1.35 * em, pixel, em)
        shown = self._highlight
        draw_keys(figure, 2.3 * em, shown.bar, shown.key, shown.note, 0.8 * em, MARGIN * em)
        return figure
