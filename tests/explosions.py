"""Presets that would eat all memory, and a command run with no more than 2 GB."""

import os
import resource
import subprocess
import sys
from pathlib import Path

CAP_BYTES = 2_000_000_000
ENDLESS_BRANCHING = "branch.max_order=5 branch.threshold=0 branch.weakening=0"
# A preset, its settings, and the parameter that the refusal must name.
EXPLOSIONS = {
    "branching to order 5": ("canola", ENDLESS_BRANCHING, "branch.max_order"),
    "branching to order 50": ("canola", "branch.max_order=50", "branch.max_order"),
    "a plastochron of 0.001 days": ("maize", "apex.plastochron=0.001", "apex.plastochron"),
    "a plastochron of 0.1 days": ("medicago", "apex.plastochron=0.1", "apex.plastochron"),
    "a flower every hour": (
        "arabidopsis",
        "flower.plastochron=1 flower.most=200 plant.days=90",
        "flower.plastochron",
    ),
    "50 years": ("apple-fuji", "plant.days=18250", "plant.days"),
    "10 years with no deaths": (
        "apple-fuji",
        "plant.days=3650 death.spur=0 death.bourse=0",
        "death.spur",
    ),
    "wood settled twice a day": ("apple-fuji", "plant.days=3650 wood.step=0.5", "wood.step"),
    "roots a metre long": (
        "soybean-bragg",
        "map.segments=100 root.lateral_length.r1=1000 shape.detail=4",
        "root.lateral_length",
    ),
    "signals in 0.1 mm units": (
        "soybean-nts1116-aon",
        "signal.unit=0.1 plant.days=120",
        "signal.unit",
    ),
}


def capped_export(preset, settings, path):
    """Export an animation. Return the status, the message, and what the process used."""

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))

    sets = [word for each in settings.split() for word in ("--set", each)]
    command = [sys.executable, "-m", "lgrow_addon", "export", preset, *sets, "-o", str(path)]
    # OpenBLAS reserves address space for each core, whether or not it is used.
    env = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        env=env,
        preexec_fn=cap,
        cwd=Path(__file__).parents[1],
    ) as process:
        message = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return process.returncode, message, usage
