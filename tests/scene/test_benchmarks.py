"""The benchmarks are too slow to run here, but must not fall behind the code that they time."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_each_benchmark_can_be_imported_from_the_checkout():
    names = [f"benchmarks.{path.stem}" for path in (ROOT / "benchmarks").glob("*.py")]
    command = [sys.executable, "-c", f"import {', '.join(names)}"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
