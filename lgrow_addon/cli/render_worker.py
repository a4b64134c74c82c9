"""The process in which a cluster's worker keeps Blender.

Blender must have a process's main thread, where a worker runs its tasks in others. It would also
hold up the worker's heartbeat for the length of a render.
"""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..engine.base.errors import LGrowError
from ..formats.user_species.registry import add_again
from ..formats.user_species.source_file import SpeciesFile
from ..version import __version__
from ..workflows.datasets.recipe_file import digest, from_text
from ..workflows.datasets.records import files_of
from .loading import need_blender
from .workers import cores, serving

_idle: list["subprocess.Popen[bytes]"] = []


@dataclass(frozen=True)
class Errand:
    """Some images to make."""

    version: str
    order: str  # as in recipe.json
    numbers: list[int]
    pictures: dict[str, bytes]  # their backgrounds, by hash
    species_files: tuple[SpeciesFile, ...] = ()  # of the species that the user has added


def serve() -> None:
    """Answer errands until the worker ends, or dies."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Blender prints there
    from ..scene.datasets.renderer import ImageRenderer

    pictures: dict[str, bytes] = {}
    renderer, known = None, ""
    with suppress(EOFError, BrokenPipeError):
        while True:
            errand, threads = pickle.load(sys.stdin.buffer)
            pictures.clear()
            pictures.update(errand.pictures)
            answer: Any
            try:
                if not renderer or errand.order != known:
                    for species_file in errand.species_files:
                        add_again(species_file)
                    order, known = from_text(errand.order, "the recipe"), errand.order
                    renderer = ImageRenderer(order.recipe, lambda b: pictures[b.sha256], threads)
                    name = digest(order.recipe)
                answer = [files_of(renderer.render(n), order, name) for n in errand.numbers]
            except LGrowError as error:
                answer = error
            pickle.dump(answer, answers)
            answers.flush()
    os._exit(0)  # there is nothing to save, and nobody to tell


def _hired() -> "subprocess.Popen[bytes]":
    with suppress(IndexError):
        while (process := _idle.pop()).poll() is not None:
            pass
        return process
    return subprocess.Popen(serving("render_worker"), stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def developed(errand: Errand) -> list[dict[str, bytes]]:
    """A Dask task: each image's files. Each of a worker's threads gets its share of the cores."""
    from distributed import get_worker

    worker: Any = get_worker()
    if errand.version != __version__:
        raise LGrowError(
            f"the worker at {worker.address} has LGrow {__version__}, and this is "
            f"{errand.version}. Install the same on both."
        )
    try:
        need_blender()
    except LGrowError:
        raise LGrowError(
            f"the worker at {worker.address} has no Blender. "
            'Run `pip install ".[blender,dask]"` in LGrow\'s folder there.'
        ) from None
    process = _hired()
    assert process.stdin
    assert process.stdout
    try:
        pickle.dump((errand, max(cores() // worker.state.nthreads, 1)), process.stdin)
        process.stdin.flush()
        answer = pickle.load(process.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        process.kill()
        raise LGrowError(
            f"image {errand.numbers[0]}: Blender stopped on the worker at {worker.address}, with "
            f"status {process.wait()}. See its log. The finished images are kept."
        ) from None
    _idle.append(process)
    if isinstance(answer, LGrowError):
        raise answer
    return list(answer)
