"""Grow and measure many plants, in a process for each core.

The standard library's pools use threads, which an add-on may not. They also load the caller's main
script again in each process, and inside Blender that would need Blender.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Generator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any, NamedTuple

from ..engine.analysis.measure import measure
from ..engine.analysis.tree_descriptors import Row
from ..engine.base.errors import LGrowError
from ..engine.model.growing import grow
from ..engine.model.preset import Preset
from ..formats.presets.edits import parse_change, with_changes
from ..formats.user_species.registry import SPECIES_FILES, add_again
from ..formats.user_species.source_file import SpeciesFile
from .loading import load

_PACKAGE = Path(__file__).resolve().parents[1]
# Ctrl+C is left to the process that ends the workers, and is ignored before the slow imports.
# In an extension the package has a longer name, which only Blender can import, and the bundled
# wheels are in a folder that Blender adds to sys.path. So the parent's sys.path is handed on. It
# goes last, because a parent that has loaded bpy has a folder there that would hide the bpy module.
_START = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "sys.path.insert(0, sys.argv[1]); sys.path += sys.argv[2:]; "
    "from {0}.cli.{1} import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Run(NamedTuple):
    """One plant of a sweep."""

    changes: Sequence[str]  # each KEY=VALUE
    seed: int | None


class Outcome(NamedTuple):
    """What a run gave."""

    rows: list[Row]
    warnings: Sequence[str]


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def serving(module: str) -> list[str]:
    """The command that runs a module's `serve` in a new process."""
    script = _START.format(_PACKAGE.name, module)
    return [sys.executable, "-P", "-c", script, *map(str, [_PACKAGE.parent, *sys.path])]


def varied(preset: Preset, changes: Sequence[str]) -> Preset:
    """A preset with one run's values."""
    return with_changes(preset, dict(parse_change(each, "--vary") for each in changes), "--vary")


def _outcome(preset: Preset, run: Run, days: Sequence[float] | None) -> Outcome:
    try:
        plant = grow(varied(preset, run.changes), run.seed)
        return Outcome(measure(plant, days, by="plant"), plant.warnings)
    except LGrowError as error:
        named = [*run.changes, *([] if run.seed is None else [f"seed {run.seed}"])]
        raise LGrowError(f"the run with {', '.join(named) or 'no change'}: {error}") from None


def serve() -> None:
    """Be a worker: read an order from standard input, and write a line of JSON for each run."""
    order = json.load(sys.stdin)
    try:
        if order["program"]:
            add_again(SpeciesFile(*order["program"]))
        preset = load(order["preset"], order["settings"])
        for run in order["runs"]:
            print(json.dumps(_outcome(preset, Run(*run), order["days"])), flush=True)
    except LGrowError as error:
        print(json.dumps(str(error)), flush=True)


def _start_worker(stack: ExitStack, order: dict[str, Any]) -> IO[str]:
    """Start a worker that lasts as long as the stack, and return its answers."""
    with tempfile.TemporaryFile("w+") as order_file:
        json.dump(order, order_file)
        order_file.seek(0)
        command = serving("workers")
        worker = subprocess.Popen(
            command,
            stdin=order_file,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            text=True,
        )
    stack.enter_context(worker)
    stack.callback(worker.kill)
    assert worker.stdout
    return worker.stdout


def outcomes(
    name: str, settings: Sequence[str], runs: Sequence[Run], days: Sequence[float] | None, jobs: int
) -> Generator[Outcome, None, None]:
    """Carry out the runs on the preset `name` with `--set` applied, and yield them in order."""
    jobs, preset = min(jobs, len(runs)), load(name, settings)
    if jobs == 1:
        yield from (_outcome(preset, run, days) for run in runs)
        return
    # Dealt in turn, every run with a slow value could fall to one worker.
    deal = random.Random(0)
    owners = [job for _ in range(0, len(runs), jobs) for job in deal.sample(range(jobs), jobs)]
    with ExitStack() as stack:
        answers = []
        for job in range(jobs):
            own = [run for run, owner in zip(runs, owners, strict=False) if owner == job]
            order = {"preset": name, "settings": settings, "days": days, "runs": own}
            answers.append(
                _start_worker(stack, {**order, "program": SPECIES_FILES.get(preset.species.name)})
            )
        for number, owner in enumerate(owners[: len(runs)], 1):
            line = answers[owner].readline()
            if not line.endswith("\n"):
                raise LGrowError(
                    f"the process for run {number} stopped, perhaps for want of memory. "
                    "Try fewer --jobs."
                )
            if isinstance(answer := json.loads(line), str):
                raise LGrowError(answer)
            yield Outcome(*answer)
