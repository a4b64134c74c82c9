"""Render the sidebar's picture of each preset: `python -m docs.thumbnails [PRESET ...]`."""

import sys
import tempfile

from PIL import Image, ImageChops, ImageOps

from lgrow_addon import Plant, load_preset, preset_names
from lgrow_addon.formats.presets.toml_preset import SHIPPED
from lgrow_addon.scene import add_plant, render, set_up_views
from lgrow_addon.scene.export.blend_file import empty_scene
from lgrow_addon.scene.plant.state import has_roots, parts_of, plant_of

PIXELS, BORDER = 160, 6
IN_FRUIT = 67  # days before a tree's run ends


def best_day(plant: Plant) -> float:
    """In fruit for a tree, or else the last of the days with the most petals."""
    if plant.tree:
        return plant.last_day - IN_FRUIT
    petals = plant.organs.kind == "petal"
    return max(range(plant.last_day, 0, -1), key=lambda day: plant.organs.living(day)[petals].sum())


for name in sys.argv[1:] or preset_names():
    scene, preset = empty_scene(), load_preset(name)
    day = best_day(plant_of(plant := add_plant(scene, preset)))
    set_up_views(scene, days=[day], size=(640, 640), labels="none", ground="soil")
    for part in parts_of(plant):
        part.hide_render = True
    scene.objects["Ground"].hide_render = not has_roots(plant)  # pale roots need their soil
    with tempfile.TemporaryDirectory() as folder:
        picture = Image.open(render(scene, folder, views=["side"], days=[day])[0]).convert("RGB")
    picture = picture.crop(ImageChops.invert(picture).point(lambda part: part > 8).getbbox())
    picture = ImageOps.pad(picture, (PIXELS - 2 * BORDER,) * 2, color="white")
    (SHIPPED / "thumbnails").mkdir(exist_ok=True)
    ImageOps.expand(picture, BORDER, "white").save(
        SHIPPED / "thumbnails" / f"{name}.png", optimize=True
    )
