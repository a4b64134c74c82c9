"""Render many pictures one at a time, so that a caller can show progress, stop, and resume."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object, Scene

from ...engine.base.arrays import Bytes, Floats
from ...engine.base.progress import Progress, Steps
from ...formats.disk.resume_cache import ResumeCache
from ...formats.disk.staging import scratch_error, staged_files
from ...formats.images.targa import from_targa, to_targa
from ..plant.state import last_day_of, plants_in
from ..plant.timeline import ages_on
from .single_frame import pixels_of, render_error

Frames = Sequence[float]  # of the timeline, whole or not
Rendered = Bytes | Path  # (height, width, 4) pixels with straight alpha, or a still's PNG file
_NOISE = 3  # of 255, by which a GPU may differ from itself


class FrameSource(NamedTuple):
    """Some pictures that are ready to be rendered."""

    frames: Frames
    size: tuple[int, int]
    render: Callable[[int, Path], Rendered]  # renders one, by its number, with a scratch folder


Sources = Callable[[str, Frames], FrameSource]  # from a view and its frames


@dataclass(frozen=True, eq=False)
class RenderJob:
    """Some pictures, and the files that are made of them."""

    name: str  # the same for a render that resumes it
    titles: Sequence[str]  # for each picture, the file that it is for
    frames: Frames  # for each picture
    files: Sequence[str]
    stamp: str
    render: Callable[
        [int, Path], Rendered
    ]  # renders a picture, by its number, with a scratch folder
    write: Callable[[list[Path], Path], Iterable[None] | None]  # from the pictures, in that folder


def days_shown(obj: Object, scene: Scene, frames: Frames) -> Floats:
    """The day of its run that a plant shows on each frame."""
    return ages_on(obj, scene, np.array(frames, float)).clip(0.0, last_day_of(obj))


def _cache_key(scene: Any, job: RenderJob) -> str:
    ages = [days_shown(obj, scene, job.frames).tolist() for obj in plants_in(scene)]
    return json.dumps([job.stamp, list(job.frames), ages])


def _render_file(job: RenderJob, index: int, scratch: Path) -> Path:
    if isinstance(picture := job.render(index, scratch), Path):
        return picture
    (path := scratch / "picture.tga").write_bytes(to_targa(picture))
    return path


def kept_pixels(picture: Path) -> Bytes:
    """The pixels of one of the pictures that a job writes its files from."""
    if picture.suffix == ".png":
        return pixels_of(picture)
    try:
        return from_targa(picture.read_bytes())
    except ValueError:
        raise RuntimeError(f"{picture} is damaged. Delete it.") from None


def _is_still_valid(job: RenderJob, kept: list[Path], scratch: Path) -> bool:
    """Anything in a scene may have been changed since, so the last picture is rendered again."""
    try:
        before = kept_pixels(kept[-1])
    except RuntimeError:
        return False
    fresh = _render_file(job, len(kept) - 1, scratch)
    now = kept_pixels(fresh)
    fresh.unlink()
    return before.shape == now.shape and bool(np.abs(before.astype(np.int16) - now).max() <= _NOISE)


def run_jobs(scene: Scene, folder: Path, jobs: Sequence[RenderJob]) -> Steps[None]:
    """Yield before each picture. No file is put in `folder` until all are complete."""
    stores = [ResumeCache(folder, job.name, _cache_key(scene, job)) for job in jobs]
    done, total = 0, sum(len(job.frames) for job in jobs)
    with staged_files(folder, [name for job in jobs for name in job.files]) as scratch:
        try:
            for job, store in zip(jobs, stores, strict=True):
                title, pictures = job.titles[0], store.pictures()
                if pictures:
                    yield Progress(f"{title}, resuming", done, total)
                    pictures = pictures if _is_still_valid(job, pictures, scratch) else []
                for index in range(len(pictures), len(job.frames)):
                    title = job.titles[index]
                    yield Progress(title, done + index, total)
                    pictures.append(store.keep(_render_file(job, index, scratch), index, title))
                done += len(pictures)
                for _ in job.write(pictures, scratch) or ():
                    yield Progress(f"{title}, encoding", done - 1, total)
        except RuntimeError as error:
            raise render_error(title, error) from None
        except OSError as error:
            raise scratch_error(folder / title, error) from None
    for store in stores:
        store.drop()
    yield Progress(title, total, total)
