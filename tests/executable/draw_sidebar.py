"""Run in Blender's window: draw both tabs with each kind of parameter open, and print how often."""

import os
import sys
import traceback
from collections import Counter

import bpy
from bl_ext.user_default.lgrow.lgrow_addon import load_preset, preset_names, registration
from bl_ext.user_default.lgrow.lgrow_addon.operators.preset_library import default_preset
from bl_ext.user_default.lgrow.lgrow_addon.scene import add_photo, add_plant, remove_plant
from bl_ext.user_default.lgrow.lgrow_addon.species_registry import SPECIES

drawn = Counter()


def unfold(panel):
    def draw(self, context):
        own_draw(self, context)
        drawn[panel.bl_label] += 1

    own_draw, panel.draw, panel.bl_options = panel.draw, draw, set()
    drawn[panel.bl_label] = 0
    bpy.utils.register_class(panel)


def show(area, tab):
    sidebar = next(each for each in area.regions if each.type == "UI")
    sidebar.active_panel_category = tab
    with bpy.context.temp_override(window=window, area=area, region=sidebar):
        bpy.ops.wm.redraw_timer(type="DRAW_SWAP", iterations=1)


def visit(area, name):
    scene, editor = bpy.context.scene, bpy.context.window_manager.lgrow
    preset = load_preset(
        default_preset(name).name, {"plant.days": 200 if SPECIES[name].tree else 12}
    )
    obj = add_plant(scene, preset)
    add_photo(obj, sys.argv[-1], day=10)
    scene.frame_set(scene.frame_end)
    scene.lgrow.colour_by, scene.lgrow.problem = "kind", "Something is wrong."
    show(area, "LGrow")
    for key in {type(each): each.key for each in preset.species.declared.values()}.values():
        editor.group = key.split(".")[0]
        editor.key = key
        show(area, "LGrow Plant")
    remove_plant(obj)


def visit_own_species(area):
    """With the species there, and then missing."""
    bpy.ops.lgrow.add_species(filepath="examples/sunflower.py")
    add_plant(bpy.context.scene, load_preset("sunflower", {"plant.days": 6}))
    bpy.context.scene.lgrow.colour_by = "order"
    for _ in range(2):
        show(area, "LGrow")
        show(area, "LGrow Plant")
        if "sunflower" in preset_names():
            bpy.ops.lgrow.remove_species(species="sunflower")


def run():
    try:
        with bpy.context.temp_override(window=window, area=viewport):
            for name in SPECIES:
                visit(viewport, name)
            visit_own_species(viewport)
        print(*(f"drew {label}: {count}" for label, count in drawn.items()), sep="\n", flush=True)
    except Exception:
        traceback.print_exc()
    os._exit(0)


panels = [each for each in registration._CLASSES if issubclass(each, bpy.types.Panel)]
for each in reversed(panels):
    bpy.utils.unregister_class(each)
for each in panels:
    unfold(each)
bpy.context.preferences.view.show_splash = False
bpy.context.preferences.system.viewport_aa = "OFF"
window = bpy.context.window_manager.windows[0]
viewport = next(area for area in window.screen.areas if area.type == "VIEW_3D")
viewport.spaces.active.show_region_ui = True
bpy.app.timers.register(run, first_interval=3)
