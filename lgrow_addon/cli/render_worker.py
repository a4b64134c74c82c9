"""The subprocess in which a Dask worker runs Blender.

Blender must have a process's main thread, and a worker runs its tasks in other threads. It would
also hold up the worker's heartbeat for the length of a render.
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..engine.base.errors import LGrowError
from ..formats.user_species.registry import add_again
from ..formats.user_species.source_file import SpeciesFile
from ..version import __version__
from ..workflows.datasets.recipe_file import digest, from_text
from ..workflows.datasets.records import files_of
from ..workflows.devices import AUTO
from .loading import require_blender
from .workers import cores, worker_command

_idle: list["subprocess.Popen[bytes]"] = []


@dataclass(frozen=True)
class RenderTask:
    """Some images to render."""

    version: str
    job: str  # as in recipe.json
    numbers: list[int]
    pictures: dict[str, bytes]  # their backgrounds, by hash
    species_files: tuple[SpeciesFile, ...] = ()  # of the species that the user has added
    device: str = AUTO


class RenderResult(NamedTuple):
    """What a task gives back."""

    files: list[dict[str, bytes]]  # of each image
    device: str  # the summary of the one that ran


def serve() -> None:
    """Render tasks from standard input until the worker ends, or dies."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Blender prints there
    from ..scene.datasets.renderer import ImageRenderer
    from ..scene.rendering.devices import RenderDevice

    pictures: dict[str, bytes] = {}
    renderer, known = None, ("", "")
    with suppress(EOFError, BrokenPipeError):
        while True:
            task, threads = pickle.load(sys.stdin.buffer)
            pictures.clear()
            pictures.update(task.pictures)
            answer: Any
            try:
                if not renderer or (task.job, task.device) != known:
                    for species_file in task.species_files:
                        add_again(species_file)
                    job, device = from_text(task.job, "the recipe"), RenderDevice(task.device)
                    renderer = ImageRenderer(
                        job.recipe, device, lambda b: pictures[b.sha256], threads
                    )
                    name, known = digest(job.recipe), (task.job, task.device)
                files = [files_of(renderer.render(n), job, name) for n in task.numbers]
                answer = RenderResult(files, device.summary)
            except LGrowError as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()
    os._exit(0)  # there is nothing to save, and nobody to tell


def _acquire_process() -> "subprocess.Popen[bytes]":
    """An idle render process that is still alive, or else a new one."""
    with suppress(IndexError):
        while (process := _idle.pop()).poll() is not None:
            pass
        return process
    command = worker_command("render_worker")
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def render_task(task: RenderTask) -> RenderResult:
    """A Dask task. Each of a worker's threads gets its share of the cores."""
    from distributed import get_worker

    worker: Any = get_worker()
    if task.version != __version__:
        raise LGrowError(
            f"the worker at {worker.address} has LGrow {__version__}, and this is "
            f"{task.version}. Install the same on both."
        )
    try:
        require_blender()
    except LGrowError:
        raise LGrowError(
            f"the worker at {worker.address} has no Blender. "
            'Run `pip install ".[blender,dask]"` in LGrow\'s folder there.'
        ) from None
    process = _acquire_process()
    assert process.stdin
    assert process.stdout
    try:
        pickle.dump((task, max(cores() // worker.state.nthreads, 1)), process.stdin)
        process.stdin.flush()
        answer = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        process.kill()
        raise LGrowError(
            f"image {task.numbers[0]}: Blender stopped on the worker at {worker.address}, with "
            f"status {process.wait()}. See its log. The finished images are kept."
        ) from None
    _idle.append(process)
    if isinstance(answer, LGrowError):
        raise answer
    return RenderResult(*answer)
