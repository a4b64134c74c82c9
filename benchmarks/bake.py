"""Time growing, baking and playing a plant: python -m benchmarks.bake [PRESET]

Exits with 1 if a figure misses its target.
"""

import statistics
import sys
import tempfile
from pathlib import Path

import bpy

from lgrow_addon import load_preset
from lgrow_addon.scene import add_plant, set_up_views
from lgrow_addon.scene.export import empty_scene, save_blend

from .timing import frame_times, milliseconds, report

RUNS = 7
# Milliseconds to bake, milliseconds a frame, and megabytes saved.
TARGETS = {"medicago": (500, 5, None), "canola": (3000, 15, 30)}


def bake(name: str) -> float:
    """From the preset's name to a plant in an empty file, building the node group included."""
    scene = empty_scene()
    return milliseconds(lambda: add_plant(scene, load_preset(name)))


def megabytes(scene: bpy.types.Scene) -> list[float]:
    """The file as `lgrow export` saves it, and as Blender does without compression."""
    with tempfile.TemporaryDirectory() as folder:
        exported, plain = Path(folder, "exported.blend"), Path(folder, "plain.blend")
        save_blend(scene, exported)
        bpy.ops.wm.save_as_mainfile(filepath=str(plain), copy=True, compress=False)
        return [path.stat().st_size / 1e6 for path in (exported, plain)]


def main(name: str) -> int:
    to_bake, a_frame, size = TARGETS.get(load_preset(name).species.name, (None,) * 3)
    bakes = [bake(name) for _ in range(RUNS)]
    scene = bpy.context.scene
    bare = frame_times(scene, RUNS)
    set_up_views(scene)
    labelled = frame_times(scene, RUNS)
    exported, plain = megabytes(scene)
    return report(
        name,
        ("grow and bake, first run", bakes[0], to_bake, "ms"),
        ("grow and bake, median", statistics.median(bakes), to_bake, "ms"),
        ("frame, mean", statistics.mean(bare), a_frame, "ms"),
        ("frame, slowest", max(bare), a_frame, "ms"),
        ("frame with labels, mean", statistics.mean(labelled), a_frame, "ms"),
        ("frame with labels, slowest", max(labelled), a_frame, "ms"),
        ("file, exported", exported, size, "MB"),
        ("file, uncompressed", plain, size, "MB"),
    )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "medicago"))
