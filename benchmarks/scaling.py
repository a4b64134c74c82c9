"""What ten times the organs, frames or plants cost: python -m benchmarks.scaling

Each size has a process of its own. Memory is what its first run adds at its peak, and time is the
processor's, for the quickest run. Needs Linux. Exits with 1 if either grows over twelvefold.
"""

import json
import re
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import bpy
import numpy as np

from lgrow_addon import Plot, geometry, grow, load_preset
from lgrow_addon.scene import add_plant, add_plot
from lgrow_addon.scene.build.bake import add_grown
from lgrow_addon.scene.export.blend_file import empty_scene

from .timing import Figure, forget, report

RUNS, MOST = 3, 12


def played() -> int:
    scene = bpy.context.scene
    for frame in (frames := range(scene.frame_start, scene.frame_end + 1)):
        scene.frame_set(frame)
    return len(frames)


def organs(
    name: str, changes: Callable[[int], Mapping[str, object]], times: int
) -> Callable[[], int]:
    """Grow, bake and play, in about 60 frames."""
    preset = load_preset(name, changes(times))

    def work() -> int:
        scene, plant = bpy.context.scene, grow(preset)
        add_grown(scene, preset, None, plant, 60 / plant.last_day)
        played()
        return len(plant.organs)

    return work


def flowers(times: int) -> Mapping[str, object]:
    return {"apex.flowers": 15 * times, "apex.flower_plastochron": 1.2 / times}


def roots(times: int) -> Mapping[str, object]:
    return {"plant.parts": "roots", "nodule.enabled": False, "map.segments": 10 * times}


def shoots(times: int) -> Mapping[str, object]:
    buds = {"trunk.buds": [1, 2, 3] * (3 * times), "trunk.internode": 100 / (3 * times)}
    return {"plant.days": 1094, "shoot.plastochron": 1, **buds}


def steps(times: int) -> Callable[[], int]:
    preset, days = load_preset("maize"), np.linspace(0, 27, 270 * times)
    return lambda: sum(1 for _ in geometry(grow(preset), days))


def frames(times: int) -> Callable[[], int]:
    preset = load_preset("medicago")
    return lambda: add_plant(bpy.context.scene, preset, frames_per_day=4 * times) and played()


def plants(individuals: bool, times: int) -> Callable[[], int]:
    count = 3 * times if individuals else 1000 * times
    plot = Plot(rows=1, plants_per_row=count, individuals=count if individuals else 3)
    return lambda: add_plot(bpy.context.scene, load_preset("maize"), plot) and played() and count


CASES: dict[str, Callable[[int], Callable[[], int]]] = {
    "organs of canola": partial(organs, "canola", flowers),
    "organs of soybean": partial(organs, "soybean-bragg", roots),
    "organs of apple": partial(organs, "apple-fuji", shoots),
    "days of geometry": steps,
    "frames played": frames,
    "distinct plants": partial(plants, True),
    "plants in a plot": partial(plants, False),
}


def megabytes(name: str) -> float:
    found = re.search(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())
    assert found
    return int(found[1]) * 1024 / 1e6


def run_one(case: str, times: str) -> None:
    work, seconds, peaks = CASES[case](int(times)), [], []
    for _ in range(RUNS):
        empty_scene()
        forget()
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
        before, start = megabytes("VmRSS"), time.process_time()
        size = work()
        seconds.append(time.process_time() - start)
        peaks.append(megabytes("VmHWM") - before)
    print("answer", json.dumps([size, min(seconds), peaks[0]]))


def measured(case: str, times: int) -> list[float]:
    command = [sys.executable, "-m", "benchmarks.scaling", "--one", case, str(times)]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return json.loads(printed.partition("answer ")[2].splitlines()[0])


def main(*cases: str) -> int:
    missed = 0
    for case in cases or CASES:
        small, large = np.array([measured(case, times) for times in (1, 10)])
        # A plant cannot be given exactly ten times the organs, so the ratios are scaled to that.
        _, seconds, memory = large / small * 10 / (large[0] / small[0])
        missed |= report(
            f"{case}: from {small[0]:,.0f} to {large[0]:,.0f}",
            Figure(f"time, {small[1]:.2f} to {large[1]:.2f} s", seconds, "times for ten", MOST),
            Figure(f"memory, {small[2]:.0f} to {large[2]:.0f} MB", memory, "times for ten", MOST),
        )
    return missed


if __name__ == "__main__":
    sys.exit(run_one(*sys.argv[2:]) if sys.argv[1:2] == ["--one"] else main(*sys.argv[1:]))
