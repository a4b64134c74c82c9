"""Render films and stills: through the scene's cameras, on a turntable, or close to an organ."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

from bpy.types import Scene

from ...engine.base.argument_types import check_types
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Steps, finish
from ...formats.disk.locks import lock_output
from ...formats.film_file import checked_value, read_film
from ...workflows.devices import AUTO
from ...workflows.films.direction import DIRECTION_KEYS, direction_from
from ...workflows.render_request import TURN_FRAMES, RenderRequest, request_for, sequence_folder
from ..plant.state import is_still, plants_in
from ..plant.timeline import frame_of, frames_of
from ..views.cameras import camera_of, check_size
from ..views.view_settings import picture_stamp
from ..views.views import check_views, dressed_scene
from .composited.sources import directed_sources
from .devices import RenderDevice
from .figure_renderer import FigureRenderer, figure_renderer
from .isolated_plant import isolate_plants
from .jobs import Frames, FrameSource, Rendered, RenderJob, Sources, run_jobs
from .moving_shots import moving_source
from .mp4 import check_encodable
from .outputs import Film, drop_later_frames, write_stills
from .single_frame import pixels_of
from .temporary_scene import link_contents


def _fixed_source(
    renderer: FigureRenderer, size: tuple[int, int], view: str, frames: Frames
) -> FrameSource:
    camera = camera_of(renderer.figure, view)
    render = renderer.pixels if renderer.filming else renderer.still

    def source(index: int, folder: Path) -> Rendered:
        return render(camera, size, frames[index], folder)

    return FrameSource(frames, size, source)


def _size_of(scene: Scene) -> tuple[int, int]:
    percent = scene.render.resolution_percentage
    return scene.render.resolution_x * percent // 100, scene.render.resolution_y * percent // 100


def _film_frames(scene: Scene, day: float | None, *, turntable: bool) -> Frames:
    """Those of the scene, or one of them again and again for plants that turn and do not grow."""
    if day is not None:
        return [frame_of(scene, day)] * TURN_FRAMES
    if turntable and (scene.frame_start == scene.frame_end or all(map(is_still, plants_in(scene)))):
        return [scene.frame_end] * TURN_FRAMES
    return list(map(int, frames_of(scene)))


def _stamp(scene: Scene, request: RenderRequest, view: str, days: Sequence[float]) -> str:
    shot: dict[str, Any] = {"turntable": request.turntable, "follow": request.follow or None}
    shot |= {"direction": given} if (given := request.direction.given) else {}
    return picture_stamp(scene, view=view, days=days or None, **shot)


def _stills_job(scene: Scene, request: RenderRequest, view: str, sources: Sources) -> RenderJob:
    source = sources(view, [frame_of(scene, day) for day in request.days])
    names = [f"{request.stem(view, day)}.png" for day in request.days]
    stamp = _stamp(scene, request, view, request.days)
    make = partial(write_stills, names, stamp)
    name = f"{request.stem(view)}-days"
    return RenderJob(name, names, source.frames, names, stamp, source.render, make)


def _held(source: FrameSource, more: int) -> FrameSource:
    """The same pictures, and then the last some more times."""
    last, kept = len(source.frames) - 1, list[Rendered]()

    def picture(index: int, folder: Path) -> Rendered:
        if index < last or not more:
            return source.render(index, folder)
        if not kept:
            made = source.render(last, folder)
            kept.append(pixels_of(made, source.size[0]) if isinstance(made, Path) else made)
        return kept[0]

    return FrameSource([*source.frames, *[source.frames[-1]] * more], source.size, picture)


def _film_job(
    scene: Scene, request: RenderRequest, view: str, day: float | None, sources: Sources
) -> RenderJob:
    source = sources(view, _film_frames(scene, day, turntable=request.turntable))
    held = round(request.direction.hold * scene.render.fps / scene.render.fps_base)
    frames, size, picture = _held(source, held)
    if "mp4" in request.formats:
        check_encodable(size)
    loops = frames[0] == frames[-1]
    film = Film(request.stem(view, day), request.formats, len(frames), size, loops)
    stamp = _stamp(scene, request, view, [] if day is None else [day])
    titles = [film.files[0].partition("/")[0]] * film.count
    make = partial(film.write, scene, stamp)
    return RenderJob(film.stem, titles, frames, film.files, stamp, picture, make)


def _jobs(scene: Scene, request: RenderRequest, sources: Sources) -> list[RenderJob]:
    if not request.formats:
        return [_stills_job(scene, request, view, sources) for view in request.shots]
    shots = product(request.shots, request.days_or_all)
    return [_film_job(scene, request, view, day, sources) for view, day in shots]


def render_steps(
    scene: Scene, folder: Path, request: RenderRequest, device: RenderDevice
) -> Steps[None]:
    """Render, yielding before each picture. Closed early, it can be resumed."""
    check_views(scene)
    size, filming = _size_of(scene), bool(request.formats)
    check_size(size)
    with lock_output(folder), ExitStack() as stack:
        sources: Sources
        if request.direction.composited:
            sources = stack.enter_context(directed_sources(scene, request, device))
        elif request.turntable or request.follow:
            plants = stack.enter_context(isolate_plants(scene, device, filming=filming))
            sources = partial(moving_source, scene, plants, request)
        else:
            renderer = stack.enter_context(figure_renderer(scene, device, filming=filming))
            link_contents(scene, renderer.scene)
            sources = partial(_fixed_source, renderer, size)
        jobs = _jobs(scene, request, sources)
        yield from run_jobs(scene, folder, jobs)
        for job in jobs if "png" in request.formats else ():
            drop_later_frames(folder / sequence_folder(job.name), len(job.frames))


def _film_values(film: Mapping[str, object] | str | PathLike[str] | None) -> dict[str, Any]:
    if not isinstance(film, Mapping):
        return {} if film is None else read_film(Path(film).expanduser())
    values = {key: checked_value(key, value) for key, value in film.items() if value is not None}
    for key in values.keys() - set(DIRECTION_KEYS):
        raise LGrowError(f"film: {key} does not direct it. Give it to render or to set_up_views.")
    return values


@check_types
def render(
    scene: Scene,
    folder: str | PathLike[str],
    *,
    views: Sequence[str] | None = None,
    days: Sequence[float] | None = None,
    formats: Sequence[str] | None = None,
    turntable: bool = False,
    follow: str | int | None = None,
    film: Mapping[str, object] | str | PathLike[str] | None = None,
    device: str = AUTO,
    progress: Callable[[str, int, int], object] | None = None,
) -> list[Path]:
    """Write a film of each view, or with `days` a PNG of each view and day. Return their paths.

    `formats` lists any of "mp4", "gif" and "png". On the `turntable` each plant turns as it grows,
    or once on each of `days`. `follow` is the code of an organ to stay close to.
    `film` directs it: a film file, or a dictionary such as {"camera": "grow", "title": "Dwarf"}.
    `device` is where Cycles renders: "auto", "cpu", "gpu", or a backend such as "cuda".
    `progress` is called with the file being made, the pictures done and the pictures in all.
    """
    values = _film_values(film)
    request = request_for(
        values.get("views") if views is None else views,
        values.get("days") if days is None else days,
        formats or values.get("formats"),
        turntable=turntable or values.get("turntable", False),
        follow=values.get("follow") if follow is None else follow,
        direction=direction_from(values),
    )
    folder = Path(folder).expanduser()
    finish(render_steps(dressed_scene(scene), folder, request, RenderDevice(device)), progress)
    return [folder / name for name in request.outputs]
