"""Render a set's images on a Dask cluster. The files come back, so no disk need be shared."""

import logging
import sys
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import groupby, islice
from typing import Any

from ..engine.base.errors import LGrowError
from ..engine.datasets.recipe import image_spec_of
from ..formats.user_species.registry import SPECIES_FILES
from ..version import __version__
from ..workflows.datasets.backgrounds import unchanged_contents
from ..workflows.datasets.folder import SetFolder
from ..workflows.datasets.recipe_file import to_text
from .render_worker import RenderTask, render_task

_CONNECT_SECONDS, _POLL_SECONDS = 15, 1
_MAX_IMAGES = 6  # in a task, which is what a lost worker can cost
_AHEAD = 2  # tasks for each thread of the cluster, which bounds the memory
_RETRIES = 2


@contextmanager
def connect_to(address: str) -> Iterator[Any]:
    """A client of the scheduler, for as long as the block lasts."""
    try:
        import distributed
    except ImportError:
        raise LGrowError(
            '--scheduler needs Dask. Run `pip install ".[dask]"` in LGrow\'s folder, and use '
            "that `lgrow`."
        ) from None
    advice = "Give the address that `dask scheduler` prints, as in tcp://HOST:8786."
    if not address.strip():  # Dask would start a cluster of its own
        raise LGrowError(f"--scheduler: the address is empty. {advice}")
    # A lost scheduler gets one message of ours, and not pages of its client's tracebacks.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    connect: Any = distributed.Client
    try:
        client = connect(address.strip(), timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        reason = f"no scheduler answers ({error})"
        raise LGrowError(f"--scheduler {address}: {reason}. {advice}") from None
    with client:
        yield client


def _tasks(folder: SetFolder, numbers: Sequence[int], device: str) -> Iterator[RenderTask]:
    """An individual's images go together, so that it is seldom grown twice."""
    recipe, text = folder.job.recipe, to_text(folder.job)
    names = {each.preset.species.name for each in recipe.subjects}
    species_files = tuple(file for name, file in SPECIES_FILES.items() if name in names)
    for _, own in groupby(numbers, lambda number: number // recipe.images_each):
        while batch := list(islice(own, _MAX_IMAGES)):
            wanted = {image_spec_of(recipe, number).background for number in batch}
            pictures = {each.sha256: unchanged_contents(each) for each in wanted if each}
            yield RenderTask(__version__, text, batch, pictures, species_files, device)


def _threads(client: Any) -> int:
    try:
        return int(sum(client.nthreads().values()))
    except Exception as error:  # of many kinds, by where the connection broke
        raise _failure(error) from None


def _failure(error: BaseException) -> LGrowError:
    if isinstance(error, LGrowError):
        return error
    said = f"{type(error).__name__}: {str(error).strip().partition(chr(10))[0]:.300}"
    return LGrowError(
        f"the cluster failed ({said}). The scheduler and the workers need this version of LGrow "
        "with Blender, and enough memory. The finished images are kept, so run this again."
    )


def render_on(
    client: Any, device: str, summaries: set[str], folder: SetFolder, numbers: Sequence[int]
) -> Generator[dict[str, bytes], None, None]:
    """Submit the images as tasks, and add to `summaries` the devices that the workers used.

    Dask gives a lost worker's tasks to another.
    """
    from distributed import wait

    waiting: Any = wait
    tasks, idle = _tasks(folder, numbers, device), False
    pending: set[Any] = set()
    while True:
        if not (threads := _threads(client)) and not idle:
            print("lgrow: waiting for a worker. `dask worker ADDRESS` starts one.", file=sys.stderr)
        idle = not threads
        for task in islice(tasks, max(_AHEAD * max(threads, 1) - len(pending), 0)):
            pending.add(client.submit(render_task, task, pure=False, retries=_RETRIES))
        if not pending:
            return
        try:
            with suppress(TimeoutError), client.as_current():
                waiting(pending, _POLL_SECONDS, "FIRST_COMPLETED")
            done = [each for each in pending if each.done()]
            results = [each.result() for each in done]
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # a cancelled task raises what is no Exception
            raise _failure(error) from None
        pending.difference_update(done)
        summaries.update(result.device for result in results)
        yield from [files for result in results for files in result.files] or [{}]
