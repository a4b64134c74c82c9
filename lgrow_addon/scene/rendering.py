"""Render films and stills one frame at a time, so that a caller can show progress and stop."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

import bpy
from bpy.types import Scene

from ..engine.errors import LGrowError
from ..engine.steps import Progress, Steps, finish
from ..formats.delivery import delivery
from .borrowing import borrowed
from .cameras import VIEWS, check_size
from .movie import check_encodable, encode
from .timeline import MAX_FRAMES, clock_of, frame_of, go_to_frame
from .views import check_view, has_views, look_through


def _still_name(view: str, day: float) -> str:
    # Padded, so that files sort by day.
    whole, _, fraction = f"{day + 0.0:.3f}".rstrip("0").partition(".")
    return f"{view}-day{whole:0>2}{'.' if fraction else ''}{fraction}.png"


def file_names(views: Sequence[str], days: Sequence[float] | None) -> list[str]:
    """The files that a render writes."""
    return list(_plan(views, days))


def _plan(
    views: Sequence[str], days: Sequence[float] | None
) -> dict[str, tuple[str, float | None]]:
    for view in views or [""]:
        check_view(view)
    if days is None or not len(days):
        return {f"{view}.mp4": (view, None) for view in views}
    return {_still_name(view, day): (view, day) for view in views for day in days}


def _shoot(scene: Scene, frame: float, picture: Path) -> None:
    go_to_frame(scene, frame)
    scene.render.filepath = str(picture)
    # Given a scene by name, the operator would render it at the current scene's frame.
    with bpy.context.temp_override(scene=scene):
        bpy.ops.render.render(write_still=True)
    if not picture.is_file():
        raise RuntimeError(f"Frame {frame:g} was interrupted, or could not be saved.")


def render_steps(
    scene: Scene, folder: Path, views: Sequence[str], days: Sequence[float] | None
) -> Steps[None]:
    """Render, yielding before each picture. Closed early, it leaves the folder as it was."""
    clock_of(scene)
    if not has_views(scene):
        raise LGrowError(f"scene {scene.name} has no LGrow cameras. Set up the views first.")
    plan, settings = _plan(views, days), scene.render
    width, height = (
        side * settings.resolution_percentage // 100
        for side in (settings.resolution_x, settings.resolution_y)
    )
    check_size((width, height))
    film = range(scene.frame_start, scene.frame_end + 1)
    frames = {
        name: film if day is None else [frame_of(scene, day)] for name, (_, day) in plan.items()
    }
    filming = any(day is None for _, day in plan.values())
    if filming:
        check_encodable((width, height))
        if len(film) > MAX_FRAMES + 1:
            raise LGrowError(
                f"scene {scene.name} has over {MAX_FRAMES:,} frames. Shorten its frame range."
            )

    done, total = 0, sum(map(len, frames.values()))
    with delivery(folder, list(plan)) as scratch, borrowed(scene, filming=filming) as suffix:
        try:
            for name, (view, day) in plan.items():
                pictures = [scratch / f"{index:05}{suffix}" for index in range(len(frames[name]))]
                for frame, picture in zip(frames[name], pictures, strict=True):
                    yield Progress(name, done, total)
                    look_through(scene, view)
                    _shoot(scene, frame, picture)
                    done += 1
                if day is None:
                    encode(pictures, scratch / name, (width, height), scene)
                else:
                    pictures[0].rename(scratch / name)
        except RuntimeError as error:
            raise LGrowError(f"{name}: Blender could not render it. {str(error).strip()}") from None
    yield Progress(name, total, total)


def render(
    scene: Scene,
    folder: str | PathLike[str],
    *,
    views: Sequence[str] = VIEWS,
    days: Sequence[float] | None = None,
    progress: Callable[[str, int, int], object] | None = None,
) -> list[Path]:
    """Write an MP4 of each view, or with `days` a PNG of each view and day. Return their paths.

    `progress` is called with the file being made, the pictures done and the pictures in all.
    """
    finish(render_steps(scene, Path(folder), views, days), progress)
    return [Path(folder, name) for name in file_names(views, days)]
