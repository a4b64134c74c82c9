"""How soon the command line answers or refuses: python -m benchmarks.commands

Needs Linux. Exits with 1 if a figure misses its target.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from tests.explosions import CAP_BYTES, EXPLOSIONS, capped_export

from .timing import Figure, milliseconds, report

RUNS, ANSWER_MS, REFUSAL_SECONDS = 21, 500, 10


def answering() -> int:
    command = [sys.executable, "-m", "lgrow_addon", "measure", "medicago"]
    with tempfile.TemporaryDirectory() as compiled:
        # pip compiles what it installs. Here a first run does, and is not counted.
        env = {**os.environ, "PYTHONPYCACHEPREFIX": compiled, "PYTHONDONTWRITEBYTECODE": ""}
        run = partial(subprocess.run, command, check=True, capture_output=True, env=env)
        _, *times = [milliseconds(run) for _ in range(RUNS + 1)]
    return report(
        f"lgrow measure medicago, {RUNS} runs",
        Figure("median", statistics.median(times), "ms", ANSWER_MS),
        Figure("slowest", max(times), "ms"),
    )


def refusing() -> int:
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        for case, (preset, settings, _) in EXPLOSIONS.items():
            status, message, usage = capped_export(preset, settings, Path(folder, "plant.glb"))
            if status != 2:
                sys.exit(f"{case} was not refused: {message}")
            what = f"{case}, {usage.ru_maxrss * 1024 / 1e6:.0f} MB"
            figures.append(Figure(what, usage.ru_utime + usage.ru_stime, "s", REFUSAL_SECONDS))
    return report(f"Refusals under a cap of {CAP_BYTES / 1e9:g} GB", *figures)


if __name__ == "__main__":
    sys.exit(answering() | refusing())
