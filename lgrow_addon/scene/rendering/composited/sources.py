"""The pictures of a directed film: a stage with the plants, on a page with the words."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import numpy as np
from bpy.types import Scene

from ....engine.base.arrays import Bytes
from ....engine.growth.colours import code_of
from ....formats.figures.figure import WHITE, Figure
from ....formats.figures.raster import draw_figure
from ....workflows.films.inset import Inset, inset_of
from ....workflows.films.page import Page
from ....workflows.films.theme import Theme, recolour, theme_for
from ....workflows.render_request import RenderRequest
from ...appearance.lighting import BACKDROP
from ...blender.glyphs import typeface_of
from ...plant.state import last_day_of, plant_of, plants_in, preset_of
from ...plant.timeline import EPSILON, clock_of
from ...views.view_settings import view_settings_of
from ..devices import RenderDevice
from ..isolated_plant import isolate_plants
from ..jobs import Frames, FrameSource, Sources, days_shown
from ..moving_shots import moving_figures
from .growth_shot import GrowthShot
from .plant_stage import plant_stages

_MOVING_SIZE = (1280, 720)  # of a turntable or a close-up on a page, unless one is given
_Stage = Callable[[int, Path], Figure]


def _theme(scene: Scene, request: RenderRequest) -> Theme:
    backdrop = code_of(BACKDROP[:3]) if view_settings_of(scene).look == "photo" else WHITE
    return theme_for(request.direction, None if scene.render.film_transparent else backdrop)


def _on_page(
    scene: Scene, page: Page, inset: Inset | None, frames: Frames, stage: _Stage
) -> FrameSource:
    theme, (left, top, right, bottom) = page.theme, page.stage
    typeface, plants = typeface_of(theme.font), plants_in(scene)
    days = np.array([days_shown(obj, scene, frames) for obj in plants])
    clock = plants.index(clock_of(scene))
    blank = np.empty((*page.size[::-1], 4), np.uint8)
    blank[:] = (*bytes.fromhex((theme.background or WHITE)[1:]), 255 if theme.background else 0)

    def picture(index: int, scratch: Path) -> Bytes:
        canvas, figure = blank.copy(), stage(index, scratch)
        recolour(figure, theme)
        draw_figure(canvas[top:bottom, left:right], figure, typeface)
        draw_figure(
            canvas, page.marks(days[clock, index] + EPSILON, inset, days[:, index]), typeface
        )
        return canvas

    return FrameSource(frames, page.size, picture)


@contextmanager
def directed_sources(
    scene: Scene, request: RenderRequest, device: RenderDevice
) -> Iterator[Sources]:
    """What renders each view of a directed film, while the block lasts."""
    direction, theme, filming = request.direction, _theme(scene, request), bool(request.formats)
    direction.check_captions(last_day_of(clock_of(scene)))
    typeface_of(theme.font)
    grown = [(preset_of(obj), plant_of(obj)) for obj in plants_in(scene)]
    inset = inset_of(direction.inset, grown) if direction.inset else None
    if request.turntable or request.follow:
        page = Page(view_settings_of(scene).size or _MOVING_SIZE, direction, theme)
        page.check_room(len(grown))
        left, top, right, bottom = page.stage
        with isolate_plants(scene, device, filming=filming) as plants:
            for plant in plants:
                plant.ground_colour = theme.ground

            def moving(view: str, frames: Frames) -> FrameSource:
                room = (right - left, bottom - top)
                frames, _, stage = moving_figures(scene, plants, request, view, frames, room)
                return _on_page(scene, page, inset, frames, stage)

            yield moving
        return
    with plant_stages(scene, device, filming=filming) as stages:

        @cache
        def shot(frames: tuple[float, ...]) -> GrowthShot:
            return GrowthShot(
                scene, stages, request.views, frames, direction, theme, filming=filming
            )

        def growing(name: str, frames: Frames) -> FrameSource:
            own = shot(tuple(frames))
            return _on_page(scene, own.page, inset, frames, partial(own.figure, name.split("-")))

        yield growing
