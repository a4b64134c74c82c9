"""LGrow beside Helios and CPlantBox: python -m benchmarks.peers [WORK ...]

The peers are installed in .venv-peers, unless LGROW_PEERS names a Python that has them. Their runs
and LGrow's take turns. Exits with 1 if a ratio misses its target.
"""

import json
import os
import statistics
import subprocess
import sys
import time
import venv
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from lgrow_addon import geometry, grow, load_preset

from .timing import Figure, forget, report

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Work:
    preset: str
    changes: Mapping[str, object]  # `shape.detail` gives LGrow at least as much to draw as the peer
    peer: str
    model: str
    steps: int
    days: float  # a step
    most: float  # LGrow's time, as a share of the peer's
    runs: int = 15
    seed: int | None = None


SHOOT = {"plant.parts": "shoot", "shape.detail": 2}
ROOTS = {"plant.parts": "roots", "nodule.enabled": False, "shape.detail": 4}
TREE = {"plant.days": 1460, "shape.detail": 2}
WORKS = {
    "maize": Work("maize", {"shape.detail": 2}, "helios", "maize", 27, 1, 1 / 5),
    "shoot": Work("soybean-bragg", SHOOT, "helios", "soybean", 16, 1, 1 / 5),
    "roots": Work("soybean-bragg", ROOTS, "cplantbox", "Glycine_max", 16, 1, 3),
    "apple": Work("apple-fuji", TREE, "helios", "apple", 48, 365 / 12, 1 / 5, runs=1, seed=2),
}


def peers_python() -> str:
    if given := os.environ.get("LGROW_PEERS"):
        return given
    home = HERE.parent / ".venv-peers"
    python = str(home / ("Scripts" if os.name == "nt" else "bin") / "python")
    if not home.exists():
        venv.create(home, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "-qr", HERE / "peers.txt"], check=True)
    return python


def run_peer(peers: subprocess.Popen[str], work: Work) -> dict[str, Any]:
    print(json.dumps([work.peer, work.model, work.steps, work.days]), file=peers.stdin, flush=True)
    assert peers.stdout
    return json.loads(peers.stdout.readline() or sys.exit(f"{work.peer} stopped"))


def run_lgrow(work: Work) -> dict[str, Any]:
    """From a preset that has just been loaded to each step's points and cells."""
    preset = load_preset(work.preset, work.changes)
    days = np.minimum(np.arange(1, work.steps + 1) * work.days, preset.values["plant.days"])
    forget()
    start = time.perf_counter()
    steps = geometry(grow(preset, work.seed), days, centre_lines=work.peer == "cplantbox")
    sizes = [len(step.cells) for step in steps]
    return {"seconds": time.perf_counter() - start, "sizes": sizes, "name": "LGrow"}


def compare(peers: subprocess.Popen[str], name: str) -> int:
    work = WORKS[name]
    theirs, ours = zip(
        *((run_peer(peers, work), run_lgrow(work)) for _ in range(work.runs)), strict=True
    )
    figures = []
    for runs in (theirs, ours):
        who, sizes = runs[0]["name"], runs[0]["sizes"]
        figures += [
            Figure(f"{who}: first run", 1000 * runs[0]["seconds"], "ms"),
            Figure(f"{who}: median", 1000 * statistics.median(r["seconds"] for r in runs), "ms"),
            Figure(
                f"{who}: cells, most",
                max(sizes),
                "",
                least=max(theirs[0]["sizes"]) * (runs is ours) or None,
            ),
            Figure(f"{who}: cells, all steps", sum(sizes), ""),
        ]
    share = statistics.median(
        a["seconds"] / b["seconds"] for a, b in zip(ours, theirs, strict=True)
    )
    if work.most < 1:
        figures.append(Figure("LGrow is faster by", 1 / share, "times", least=1 / work.most))
    else:
        figures.append(Figure("LGrow takes", share, "times as long", work.most))
    return report(f"{name}: {work.steps} steps, {work.runs} runs", *figures)


def main(*names: str) -> int:
    command, pipe = [peers_python(), str(HERE / "peer_runs.py")], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as peers:
        return max([compare(peers, name) for name in names or WORKS])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
