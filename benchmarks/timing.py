"""What the benchmarks share."""

import statistics
import time
from collections.abc import Callable
from functools import partial

import bpy


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def frame_times(scene: bpy.types.Scene, plays: int) -> list[float]:
    """Each frame's median time over several plays."""
    numbers = range(scene.frame_start, scene.frame_end + 1)
    times = [[milliseconds(partial(scene.frame_set, n)) for n in numbers] for _ in range(plays)]
    return [statistics.median(each) for each in zip(*times, strict=True)]


def report(title: str, *figures: tuple[str, float, float | None, str]) -> int:
    """Print (what, value, target, unit) rows, and return 1 if any misses its target."""
    print(f"{title}, Blender {bpy.app.version_string}")
    missed = False
    for what, value, target, unit in figures:
        over = target is not None and value >= target
        verdict = f"   target {target} {unit}{'   MISSED' if over else ''}" if target else ""
        print(f"{what:28}{value:8.1f} {unit}{verdict}")
        missed |= over
    return int(missed)
