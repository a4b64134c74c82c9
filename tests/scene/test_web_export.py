"""A scene's plants as a web page."""

import bpy
import numpy as np
import pytest
from chromium import launch
from scipy.spatial import KDTree
from web_pages import drawn, playing, seek, stamp_in

from lgrow_addon import load_preset
from lgrow_addon.scene import add_plant, export_plants, go_to_day, set_timing, set_wind
from lgrow_addon.scene.blender.datablocks import COLOUR


def test_the_sidebar_writes_a_page_of_all_the_plants(scene, addon, tmp_path):
    for name in ("maize", "medicago-low-p"):
        add_plant(scene, load_preset(name, {"plant.days": 8}))
    assert bpy.ops.lgrow.export(filepath=str(tmp_path / "two"), format=".html") == {"FINISHED"}
    plants = stamp_in(tmp_path / "two.html")["plants"]
    assert [each["preset"] for each in plants] == ["maize", "medicago-low-p"]


def test_a_page_has_blenders_shape_light_and_timing_but_no_wind_or_transform(scene, tmp_path):
    obj = add_plant(scene, load_preset("medicago", {"plant.days": 16}))
    set_timing(obj, start=10, duration=32)
    go_to_day(scene, 13)
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    colours = np.array([each.color[:3] for each in mesh.attributes[COLOUR].data])
    blenders = np.hstack([[1000 * each.co for each in mesh.vertices], colours])

    obj.location, obj.scale = (1, 2, 3), (5, 5, 5)
    set_wind(obj, strength=8)
    export_plants(scene, path := tmp_path / "plant.html")
    assert "wind" not in stamp_in(path)
    with launch(tmp_path / "chromium") as browser, playing(browser, path, 480, 400) as tab:
        seek(tab, scene.frame_current - scene.frame_start)
        assert tab.text("#day") == "Day 13"
        players = np.hstack(drawn(tab)[:2])
    # The distance is in millimetres and in linear colour together.
    assert KDTree(blenders).query(players)[0].max() == pytest.approx(0, abs=0.02)
