"""Render films and stills: through the scene's cameras, on a turntable, or close to an organ."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import product
from os import PathLike
from pathlib import Path

from bpy.types import Scene

from ...engine.base.progress import Steps, finish
from ...workflows.render_request import TURN_FRAMES, RenderRequest, request_for, sequence_folder
from ..plant.state import is_still, plants_in
from ..plant.timeline import frame_of, frames_of
from ..views.cameras import check_size
from ..views.view_settings import picture_stamp
from ..views.views import check_views, look_through
from .jobs import Job, Take, run_jobs
from .moving_shots import moving_take
from .mp4 import check_encodable
from .outputs import Film, drop_later_frames, write_stills
from .single_frame import shoot
from .temporary_scene import studios_of
from .temporary_settings import borrowed

_Taking = Callable[[str, Sequence[float]], Take]  # from a view and its frames


def _fixed_take(
    scene: Scene, size: tuple[int, int], suffix: str, view: str, frames: Sequence[float]
) -> Take:
    def take(index: int, folder: Path) -> Path:
        look_through(scene, view)
        shoot(scene, frames[index], picture := folder / f"picture{suffix}")
        return picture

    return Take(frames, size, take)


def _size_of(scene: Scene) -> tuple[int, int]:
    settings = scene.render
    width, height = (
        side * settings.resolution_percentage // 100
        for side in (settings.resolution_x, settings.resolution_y)
    )
    return width, height


def _film_frames(scene: Scene, day: float | None, *, turntable: bool) -> Sequence[float]:
    """Those of the scene, or one of them again and again for plants that turn and do not grow."""
    if day is not None:
        return [frame_of(scene, day)] * TURN_FRAMES
    if turntable and (scene.frame_start == scene.frame_end or all(map(is_still, plants_in(scene)))):
        return [scene.frame_end] * TURN_FRAMES
    return frames_of(scene).astype(int).tolist()


def _stamp(scene: Scene, request: RenderRequest, view: str, days: Sequence[float]) -> str:
    shot = {"turntable": request.turntable, "follow": request.follow or None}
    return picture_stamp(scene, view=view, days=days or None, **shot)


def _stills(scene: Scene, request: RenderRequest, view: str, taking: _Taking) -> Job:
    take = taking(view, [frame_of(scene, day) for day in request.days])
    names = [f"{request.stem(view, day)}.png" for day in request.days]
    stamp = _stamp(scene, request, view, request.days)
    make = partial(write_stills, names, stamp)
    return Job(f"{request.stem(view)}-days", names, take.frames, names, stamp, take.picture, make)


def _film(
    scene: Scene, request: RenderRequest, view: str, day: float | None, taking: _Taking
) -> Job:
    frames, size, picture = taking(view, _film_frames(scene, day, turntable=request.turntable))
    if "mp4" in request.formats:
        check_encodable(size)
    loops = frames[0] == frames[-1]
    film = Film(request.stem(view, day), request.formats, len(frames), size, loops)
    stamp = _stamp(scene, request, view, [] if day is None else [day])
    titles = [film.files[0].partition("/")[0]] * film.count
    make = partial(film.write, scene, stamp)
    return Job(film.stem, titles, frames, film.files, stamp, picture, make)


def _jobs(scene: Scene, request: RenderRequest, taking: _Taking) -> list[Job]:
    if not request.formats:
        return [_stills(scene, request, view, taking) for view in request.views]
    shots = product(request.views, request.days_or_all)
    return [_film(scene, request, view, day, taking) for view, day in shots]


def render_steps(scene: Scene, folder: Path, request: RenderRequest) -> Steps[None]:
    """Render, yielding before each picture. Closed early, it can be resumed."""
    check_views(scene)
    check_size(size := _size_of(scene))
    with ExitStack() as held:
        if request.turntable or request.follow:
            taking = partial(moving_take, scene, held.enter_context(studios_of(scene)), request)
        else:
            suffix = held.enter_context(borrowed(scene, filming=bool(request.formats)))
            taking = partial(_fixed_take, scene, size, suffix)
        jobs = _jobs(scene, request, taking)
        yield from run_jobs(scene, folder, jobs)
    for job in jobs if "png" in request.formats else ():
        drop_later_frames(folder / sequence_folder(job.name), len(job.frames))


def render(
    scene: Scene,
    folder: str | PathLike[str],
    *,
    views: Sequence[str] | None = None,
    days: Sequence[float] | None = None,
    formats: Sequence[str] | None = None,
    turntable: bool = False,
    follow: str | int | None = None,
    progress: Callable[[str, int, int], object] | None = None,
) -> list[Path]:
    """Write a film of each view, or with `days` a PNG of each view and day. Return their paths.

    `formats` lists any of "mp4", "gif" and "png". On the `turntable` each plant turns as it grows,
    or once on each of `days`. `follow` is the code of an organ to stay close to.
    `progress` is called with the file being made, the pictures done and the pictures in all.
    """
    request = request_for(views, days, formats, turntable=turntable, follow=follow)
    finish(render_steps(scene, home := Path(folder).expanduser(), request), progress)
    return [home / name for name in request.outputs]
