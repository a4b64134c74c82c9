"""Time the sidebar's live update: python -m benchmarks.edit [PRESET ...]

Each of a species' plain numbers is raised by a hundredth in turn, on the last day, when the plant
is largest. Exits with 1 if a figure misses its target.
"""

import statistics
import sys
from functools import partial

import bpy
import numpy as np

import lgrow_addon
from lgrow_addon.engine.parameters.declarations import Number
from lgrow_addon.formats.presets.revisions import revise_preset
from lgrow_addon.operators.editing.baking import bake_pending, preview
from lgrow_addon.scene.build.editing import can_preview, draft_of, reference_of
from lgrow_addon.scene.export.blend_file import empty_scene

from .timing import Figure, milliseconds, report

EDITS, BAKES = 60, 5
TARGETS = dict.fromkeys(("medicago", "maize", "soybean"), 100)  # milliseconds, by species


def redraw(obj: bpy.types.Object, key: str) -> None:
    """From a field's new value to the evaluated scene."""
    preset = draft_of(obj)
    value = min(1.01 * preset.values[key] + 1e-3, preset.species.declared[key].high)
    preview(bpy.context, obj, revise_preset(preset, reference_of(obj), {f"{key}.mean": value}))
    bpy.context.view_layer.update()


def time_edits(name: str) -> int:
    scene = empty_scene()
    bpy.ops.lgrow.grow(preset=name)
    obj = bpy.context.object
    species = draft_of(obj).species
    declared, target = species.declared.values(), TARGETS.get(species.name)
    keys = [each.key for each in declared if type(each) is Number and not each.whole]
    edits, bakes = [], []
    for count in range(1, EDITS + 1):
        edits.append(milliseconds(partial(redraw, obj, keys[count % len(keys)])))
        if count % (EDITS // BAKES) == 0:
            bakes.append(milliseconds(partial(bake_pending, scene)))
    previewed = [
        Figure("preview, median", statistics.median(edits), "ms", target),
        Figure("preview, 90th percentile", np.percentile(edits, 90), "ms", target),
        Figure("preview, slowest", max(edits), "ms"),
    ]
    bake = Figure("the bake that follows", statistics.median(bakes), "ms")
    return report(name, *(previewed if can_preview(obj) else []), bake)


def main(*names: str) -> int:
    lgrow_addon.register()
    return max([time_edits(name) for name in names or ("medicago", "maize", "soybean-bragg")])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
