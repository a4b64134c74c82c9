"""Grow and measure many plants, in a worker process for each core.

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


class RunResult(NamedTuple):
    """What a run gave."""

    rows: list[Row]
    warnings: Sequence[str]


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def worker_command(module: str) -> list[str]:
    """The command that runs a module's `serve` in a new process."""
    script = _START.format(_PACKAGE.name, module)
    return [sys.executable, "-P", "-c", script, *map(str, [_PACKAGE.parent, *sys.path])]


def vary(preset: Preset, changes: Sequence[str]) -> Preset:
    """A preset with one run's values."""
    return with_changes(preset, dict(parse_change(each, "--vary") for each in changes), "--vary")


def _measure_run(preset: Preset, run: Run, days: Sequence[float] | None) -> RunResult:
    try:
        plant = grow(vary(preset, run.changes), run.seed)
        return RunResult(measure(plant, days, by="plant"), plant.warnings)
    except LGrowError as error:
        named = [*run.changes, *([] if run.seed is None else [f"seed {run.seed}"])]
        raise LGrowError(f"the run with {', '.join(named) or 'no change'}: {error}") from None


def serve() -> None:
    """Be a worker: read a job from standard input, and write a line of JSON for each run."""
    job = json.load(sys.stdin)
    try:
        if job["program"]:
            add_again(SpeciesFile(*job["program"]))
        preset = load(job["preset"], job["settings"])
        for run in job["runs"]:
            print(json.dumps(_measure_run(preset, Run(*run), job["days"])), flush=True)
    except LGrowError as error:
        print(json.dumps(str(error)), flush=True)


def _start_worker(stack: ExitStack, job: dict[str, Any]) -> IO[str]:
    """Start a worker that lasts as long as the stack, and return its standard output."""
    with tempfile.TemporaryFile("w+", encoding="ascii") as job_file:
        json.dump(job, job_file)
        job_file.seek(0)
        pipes: Any = {"stdin": job_file, "stdout": subprocess.PIPE, "encoding": "ascii"}
        env = os.environ | _ONE_THREAD | {"PYTHONIOENCODING": "utf-8"}  # of what a species prints
        worker = subprocess.Popen(worker_command("workers"), env=env, **pipes)
    stack.enter_context(worker)
    stack.callback(worker.kill)
    assert worker.stdout
    return worker.stdout


def measure_runs(
    name: str, settings: Sequence[str], runs: Sequence[Run], days: Sequence[float] | None, jobs: int
) -> Generator[RunResult, None, None]:
    """Do the runs on the preset `name` with `--set` applied, and yield them in order."""
    jobs, preset = min(jobs, len(runs)), load(name, settings)
    if jobs == 1:
        yield from (_measure_run(preset, run, days) for run in runs)
        return
    # With round robin, every run with a slow value could fall to one worker.
    shuffler = random.Random(0)
    owners = [n for _ in range(0, len(runs), jobs) for n in shuffler.sample(range(jobs), jobs)]
    program = SPECIES_FILES.get(preset.species.name)
    shared = {"preset": name, "settings": settings, "days": days, "program": program}
    with ExitStack() as stack:
        answers = []
        for worker in range(jobs):
            own = [run for run, owner in zip(runs, owners, strict=False) if owner == worker]
            answers.append(_start_worker(stack, {**shared, "runs": own}))
        for number, owner in enumerate(owners[: len(runs)], 1):
            line = answers[owner].readline()
            if not line.endswith("\n"):
                raise LGrowError(
                    f"the process for run {number} stopped, perhaps for want of memory. "
                    "Try fewer --jobs."
                )
            if isinstance(answer := json.loads(line), str):
                raise LGrowError(answer)
            yield RunResult(*answer)
