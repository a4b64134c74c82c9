"""Time growing, baking and playing a plant: python -m benchmarks.bake [PRESET]

Exits with 1 if a figure misses its target.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

import bpy

from lgrow_addon import load_preset
from lgrow_addon.scene import add_plant, set_up_views
from lgrow_addon.scene.export import empty_scene

RUNS = 7
BAKE_TARGET_MS, FRAME_TARGET_MS = 500, 5


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def bake(name: str) -> float:
    """From the preset's name to a plant in an empty file, building the node group included."""
    scene = empty_scene()
    return milliseconds(lambda: add_plant(scene, load_preset(name)))


def frames(scene: bpy.types.Scene) -> list[float]:
    """Each frame's median time over several plays."""
    numbers = range(scene.frame_start, scene.frame_end + 1)
    plays = [[milliseconds(partial(scene.frame_set, n)) for n in numbers] for _ in range(RUNS)]
    return [statistics.median(times) for times in zip(*plays, strict=True)]


def main(name: str) -> int:
    bakes = [bake(name) for _ in range(RUNS)]
    scene = bpy.context.scene
    bare = frames(scene)
    set_up_views(scene)
    labelled = frames(scene)
    figures = [
        ("grow and bake, first run", bakes[0], BAKE_TARGET_MS),
        ("grow and bake, median", statistics.median(bakes), BAKE_TARGET_MS),
        ("frame, mean", statistics.mean(bare), FRAME_TARGET_MS),
        ("frame, slowest", max(bare), FRAME_TARGET_MS),
        ("frame with labels, mean", statistics.mean(labelled), FRAME_TARGET_MS),
        ("frame with labels, slowest", max(labelled), FRAME_TARGET_MS),
    ]
    print(f"{name}, Blender {bpy.app.version_string}")
    for what, took, target in figures:
        print(f"{what:28}{took:8.1f} ms   target {target} ms{'' if took < target else '   MISSED'}")
    return int(any(took >= target for _, took, target in figures))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "medicago"))
