"""Time the 54 runs of soybean's experiment: python -m benchmarks.sweep

Exits with 1 if they miss their target.
"""

import subprocess
import sys
from pathlib import Path

from .timing import Figure, milliseconds, report

EXAMPLE = Path(__file__).parents[1] / "examples" / "autoregulation.py"
TARGET_SECONDS = 120


def main() -> int:
    command = [sys.executable, str(EXAMPLE)]
    taken = milliseconds(lambda: subprocess.run(command, check=True, capture_output=True))
    return report(EXAMPLE.name, Figure("54 runs", taken / 1000, "s", TARGET_SECONDS))


if __name__ == "__main__":
    sys.exit(main())
