"""Grow a mutant beside the wild type, and render them. With the extension installed:

    blender -b -P examples/compare.py -- OUTPUT_FOLDER

With the bpy wheel instead, import from `lgrow_addon` and run this with Python.
"""

import sys
from pathlib import Path

import bpy
from bl_ext.user_default.lgrow.lgrow_addon import grow, load_preset, measure, scene

folder = Path(sys.argv[sys.argv.index("--") + 1] if "--" in sys.argv else "out").absolute()

wild_type = load_preset("medicago")
mutant = load_preset("medicago", {"title": "Dwarf", "internode.length.main": [1, 1, 1, 1, 1, 2, 5]})

for preset in (wild_type, mutant):
    (row,) = measure(grow(preset), by="plant")
    print(f"{preset.title}: {row['height_mm']:.0f} mm tall, with {row['leaves']} leaves")
    scene.add_plant(bpy.context.scene, preset)

scene.set_up_views(bpy.context.scene, size=(1280, 720), stages=True)
scene.render(bpy.context.scene, folder, days=[28, 40])  # without days: side.mp4 and top.mp4
bpy.ops.wm.save_as_mainfile(filepath=str(folder / "compare.blend"))
