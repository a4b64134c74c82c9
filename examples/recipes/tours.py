"""Run in Blender's window by screenshots.py: work through the docs, and pause for each picture.

A tour is a generator. It yields a picture's name, or None to let the window catch up.
"""

import faulthandler
import json
import os
import sys
import traceback
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any, TypeAlias

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import windowsill

from lgrow_addon import load_preset, measure, register, registration, save_preset
from lgrow_addon.operators.editing.baking import bake_pending, change
from lgrow_addon.scene import plants_in, set_wind
from lgrow_addon.scene.blender import compat
from lgrow_addon.scene.photos import landmarks, reference_images
from lgrow_addon.scene.plant.state import plant_of
from lgrow_addon.scene.views import viewports

Tour: TypeAlias = Iterator[str | None]
_PATIENCE_SECONDS = 900
_SHORT_SHOOT = {"internode.length.main": [1, 1, 1, 1, 1, 2.22, 5, 6, 6]}
_DWARF = {
    "title": "Dwarf",
    "petiole.length": [0, 6, 10, 13, 14, 15, 12, 12],
    "internode.length.m1": [1.9, 3, 6, 5, 5],
    "internode.length.m2": [3, 6, 9, 5, 0.1],
}

context: Any = bpy.context
lgrow: Any = bpy.ops.lgrow
window = context.window_manager.windows[0]
area = next(each for each in window.screen.areas if each.type == "VIEW_3D")
region = next(each for each in area.regions if each.type == "WINDOW")
serials = count()


def sidebar(tab: str, *unfolded: str) -> Tour:
    """Open a tab. If panels are named by their labels, only those are unfolded."""
    panels = [each for each in registration._CLASSES if issubclass(each, bpy.types.Panel)]
    for panel in reversed(panels):
        bpy.utils.unregister_class(panel)
    # A script cannot fold a panel, but one of a new name starts as its options say.
    serial = next(serials)
    for panel in panels:
        panel.bl_idname = f"{panel.__name__}_{serial}"
        if parent := getattr(panel, "bl_parent_id", ""):
            panel.bl_parent_id = f"{parent.rstrip('_0123456789')}_{serial}"
        if unfolded and panel.bl_category == tab:
            panel.bl_options = set() if panel.bl_label in unfolded else {"DEFAULT_CLOSED"}
        bpy.utils.register_class(panel)
    area.spaces.active.show_region_ui = True
    area.tag_redraw()
    yield from [None] * 3
    viewports.sidebar_of(area).active_panel_category = tab
    yield None


def press(key: str, x: int, y: int) -> Tour:
    """Press a key or a button, at a pixel of the window."""
    for kind, value in (("MOUSEMOVE", "NOTHING"), (key, "PRESS"), (key, "RELEASE")):
        window.event_simulate(kind, value, x=x, y=y)
        yield None


def click(photo: Any, pixel: list[float]) -> Tour:
    """Click on a pixel of a photograph."""
    point = reference_images.matrix_of(photo) @ np.append(
        reference_images.pixels_to_local(photo, pixel), 1
    )
    x, y = location_3d_to_region_2d(region, area.spaces.active.region_3d, point[:3])
    yield from press("LEFTMOUSE", region.x + round(x), region.y + round(y))


def edit(group: str, key: str, changes: dict[str, object]) -> None:
    """Open a parameter of the chosen plant, and change some."""
    editor = context.window_manager.lgrow
    editor.group = group
    editor.key = key
    change(context, changes)
    bake_pending(window.scene)


def start(preset: str, variant: str = "") -> Tour:
    """Grow a reference, and perhaps a copy."""
    yield from sidebar("LGrow")
    window.scene.lgrow.preset = preset
    lgrow.grow()
    if variant:
        lgrow.duplicate(title=variant)


def measurements(folder: Path) -> Tour:
    yield from start("medicago")
    yield "tutorial-grow"
    lgrow.duplicate(title="Dwarf")
    yield from sidebar("LGrow Plant", "Chosen Plant", "Parameters")
    edit("internode", "internode.length", dict(_SHORT_SHOOT))
    yield "tutorial-table"
    save_preset(load_preset("medicago", _SHORT_SHOOT | _DWARF), folder / "dwarf.csv")
    lgrow.load_preset(filepath=str(folder / "dwarf.csv"))
    bake_pending(scene := window.scene)
    yield from sidebar("LGrow Plant", "Chosen Plant", "Spreadsheets and Presets")
    yield "tutorial-spreadsheet"
    yield from sidebar("LGrow", "1. Plants", "2. Timeline", "3. Views")
    lgrow.set_up_views()
    yield "sidebar"
    scene.lgrow.colour_by = "order"
    rows = measure(plant_of(plants_in(scene)[0]))
    blade = next(row for row in rows if (row["kind"], row["code"]) == ("blade", "m9"))
    scene.cursor.location = [(blade[f"{a}_mm"] + blade[f"tip_{a}_mm"]) / 2000 for a in "xyz"]
    viewports.show_cursor(window.screen)
    viewports.fit_picture(window.screen, scene)
    yield from sidebar("LGrow Plant", "Show and Colour", "Measure and Compare")
    yield "measuring"


def photographs(folder: Path) -> Tour:
    clicks = json.loads((folder / "clicks.json").read_text(encoding="utf-8"))
    yield from start("maize", "Line 12")
    yield from sidebar("LGrow Plant", "Chosen Plant", "Photographs")
    lgrow.add_photos(directory=str(folder), files=[{"name": name} for name in clicks["files"]])
    by_day = {
        round(each["day"]): each for each in reference_images.photos_of(plants_in(window.scene)[-1])
    }
    lgrow.click_scale("INVOKE_DEFAULT")
    yield None
    for pixel in (clicks["base"], clicks["ruler"][0]):
        yield from click(by_day[max(by_day)], pixel)
    yield "tutorial-scale"
    yield from press("ESC", region.x + 99, region.y + 99)
    lgrow.scale_photos(pixels=np.ravel([clicks["base"], *clicks["ruler"]]), mm=clicks["mm"])
    for day, leaves in clicks["marks"].items():
        landmarks.set_marks(by_day[int(day)], leaves)
    window.scene.lgrow.colour_by = "organ"
    lgrow.mark_leaves("INVOKE_DEFAULT")
    yield "tutorial-marks"
    yield from press("ESC", region.x + 99, region.y + 99)
    lgrow.fit_marks(filepath=str(folder / "marks.csv"))
    yield from sidebar("LGrow Plant", "Chosen Plant", "Fit")
    yield "tutorial-fit"
    lgrow.stage_row()
    yield from sidebar("LGrow Plant", "Chosen Plant", "Photographs")
    yield "tutorial-stages"


def curve(folder: Path) -> Tour:
    yield from start("maize", "Erect")
    yield from sidebar("LGrow Plant", "Chosen Plant", "Parameters")
    points = [[1, 0.55], [2, 0.55], [3, 0.42], [5, 0.21], [12, 0.07]]
    edit("leaf", "leaf.angle_by_leaf", {"leaf.angle_by_leaf": points})
    context.window_manager.lgrow.point = 3
    view = area.spaces.active.region_3d
    view.view_distance *= 1.1
    view.view_location.z -= 0.17 * view.view_distance  # to leave room for the graph
    yield "curve-editor"


def shape(folder: Path) -> Tour:
    yield from start("medicago")
    yield from sidebar("LGrow Plant")
    lgrow.edit_shape(key="shape.terminal")
    yield "shape-editor"


def own_scene(folder: Path) -> Tour:
    """Add > Plant in a lit scene, attach things to it, and render that with both engines."""
    windowsill.build_room(scene := window.scene)
    area.spaces.active.region_3d.view_perspective = "CAMERA"
    viewports.fit_picture(window.screen, scene)
    lgrow.grow("EXEC_DEFAULT", True, preset="medicago", at_cursor=True, frames_per_day=6)
    set_wind(context.object, 4, direction=20, leaf_movement=10)
    scene.lgrow.day = 35
    lgrow.attach_label(text="Leaf 7", organ="m7", size=4)
    windowsill.build_ladybird()
    lgrow.attach(organ="m6", snap=True)
    lgrow.choose(plant="medicago")
    area.spaces.active.overlay.show_overlays = False
    yield from sidebar("LGrow Plant", "Wind", "Materials", "Attach to an Organ")
    yield "own-scene-sidebar"
    engines = scene.render.bl_rna.properties["engine"].enum_items.keys()
    scene.eevee.taa_render_samples = 16
    scene.cycles.samples, scene.cycles.use_denoising = 64, compat.has_denoiser()
    for name, engine in (("eevee", next(e for e in engines if "EEVEE" in e)), ("cycles", "CYCLES")):
        scene.render.engine, scene.render.filepath = engine, str(folder / f"{name}.png")
        bpy.ops.render.render(write_still=True)


def paused(tour: Tour) -> Iterator[None]:
    """Take a tour, and have each picture taken once the window has been drawn."""
    for name in tour:
        area.tag_redraw()
        yield
        if name:
            yield from [None] * 3
            bpy.ops.wm.redraw_timer(type="DRAW_WIN_SWAP", iterations=1)
            top = window.height - area.y - area.height
            box = [area.x, top, area.x + area.width, top + area.height]
            print(f"\npicture {json.dumps([name, box])}", flush=True)
            sys.stdin.readline()


def step() -> float:
    try:
        with context.temp_override(window=window, area=area, region=region):
            next(steps)
    except StopIteration:
        os._exit(0)
    except Exception:
        traceback.print_exc()
        os._exit(1)
    return 0.3


faulthandler.dump_traceback_later(_PATIENCE_SECONDS, exit=True)
context.preferences.view.show_splash = context.preferences.view.show_tooltips = False
register()
tours = {tour.__name__: tour for tour in (measurements, photographs, curve, shape, own_scene)}
steps = paused(tours[sys.argv[-2]](Path(sys.argv[-1])))
bpy.app.timers.register(step, first_interval=2)
