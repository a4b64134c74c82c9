"""Time a plot of 1,000 plants from 10 individuals: python -m benchmarks.plot [PRESET]

Exits with 1 if a frame misses its target.
"""

import statistics
import sys

import bpy

from lgrow_addon import Plot, load_preset
from lgrow_addon.scene import add_plot
from lgrow_addon.scene.export.blend_file import empty_scene

from .bake import frame_times
from .timing import Figure, milliseconds, report

PLOT = Plot(rows=20, plants_per_row=50, individuals=10, stagger=4)
PLAYS, FRAME_TARGET_MS = 3, 200


def main(name: str) -> int:
    scene = empty_scene()
    baking = milliseconds(lambda: add_plot(scene, load_preset(name), PLOT))
    frames = frame_times(scene, PLAYS)
    shown = bpy.context.evaluated_depsgraph_get().object_instances
    copies = sum(each.is_instance and len(each.object.data.vertices) > 0 for each in shown)
    return report(
        f"{copies} plants of {name}",
        Figure("grow and bake", baking / 1000, "s"),
        Figure("frame, mean", statistics.mean(frames), "ms", FRAME_TARGET_MS),
        Figure("frame, slowest", max(frames), "ms", FRAME_TARGET_MS),
    )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1] if len(sys.argv) > 1 else "canola"))
