"""Time growing, baking and playing a plant: python -m benchmarks.bake [PRESET [SEED]]

Exits with 1 if a figure misses its target.
"""

import resource
import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

import bpy

from lgrow_addon import load_preset
from lgrow_addon.scene import add_plant, plants_in, set_up_views, set_wind
from lgrow_addon.scene.export.blend_file import empty_scene, save_blend

from .timing import Figure, milliseconds, report

RUNS, TREE_RUNS = 7, 3
# Milliseconds to bake, milliseconds a frame, and megabytes saved.
TARGETS = {"medicago": (500, 5, None), "canola": (3000, 15, 30), "apple": (15_000, 40, 150)}
WIND_TARGET = 1.5
MEMORY_TARGETS = {"apple": 1500}


def frame_times(scene: bpy.types.Scene, plays: int) -> list[float]:
    """Each frame's median time over several plays."""
    numbers = range(scene.frame_start, scene.frame_end + 1)
    times = [[milliseconds(partial(scene.frame_set, n)) for n in numbers] for _ in range(plays)]
    return [statistics.median(each) for each in zip(*times, strict=True)]


def wind_ratio(scene: bpy.types.Scene, plays: int) -> float:
    """The median ratio of plays with wind and without, which take turns."""
    (plant,), ratios = plants_in(scene), []
    for _ in range(plays):
        set_wind(plant, 5, leaf_movement=10)
        windy = sum(frame_times(scene, 1))
        set_wind(plant, 0, leaf_movement=0)
        ratios.append(windy / sum(frame_times(scene, 1)))
    return statistics.median(ratios)


def bake(name: str, seed: int | None) -> float:
    """From the preset's name to a plant in an empty file, building the node group included."""
    scene = empty_scene()
    return milliseconds(lambda: add_plant(scene, load_preset(name), seed=seed))


def megabytes(scene: bpy.types.Scene) -> list[float]:
    """The file as `lgrow export` saves it, and as Blender does without compression."""
    with tempfile.TemporaryDirectory() as folder:
        exported, plain = Path(folder, "exported.blend"), Path(folder, "plain.blend")
        save_blend(scene, exported)
        bpy.ops.wm.save_as_mainfile(filepath=str(plain), copy=True, compress=False)
        return [path.stat().st_size / 1e6 for path in (exported, plain)]


def main(name: str = "medicago", seed: str | None = None) -> int:
    species = load_preset(name).species
    to_bake, a_frame, size = TARGETS.get(species.name, (None,) * 3)
    runs, individual = TREE_RUNS if species.tree else RUNS, None if seed is None else int(seed)
    bakes = [bake(name, individual)]
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6  # Linux counts KiB
    bakes += [bake(name, individual) for _ in range(runs - 1)]
    scene = bpy.context.scene
    bare = frame_times(scene, runs)
    slowing = wind_ratio(scene, runs)
    set_up_views(scene)
    labelled = frame_times(scene, runs)
    exported, plain = megabytes(scene)
    return report(
        name,
        Figure("grow and bake, first run", bakes[0], "ms", to_bake),
        Figure("grow and bake, median", statistics.median(bakes), "ms", to_bake),
        Figure("memory, with Blender's", memory, "MB", MEMORY_TARGETS.get(species.name)),
        Figure("frame, mean", statistics.mean(bare), "ms", a_frame),
        Figure("frame, slowest", max(bare), "ms", a_frame),
        Figure("frame in wind, against still air", slowing, "times", WIND_TARGET),
        Figure("frame with labels, mean", statistics.mean(labelled), "ms", a_frame),
        Figure("frame with labels, slowest", max(labelled), "ms", a_frame),
        Figure("file, exported", exported, "MB", size),
        Figure("file, uncompressed", plain, "MB", size),
    )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
