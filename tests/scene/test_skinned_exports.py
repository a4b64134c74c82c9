"""Armatures, FBX and skinned glTF, UV maps and wind, as Blender's importers read them back."""

import json
import subprocess
import sys

import bpy
import numpy as np
import pytest
from evaluated import census
from khronos import complaints, document
from reimported import engine_points, reimport, seen, share_off, uv_misses

from lgrow_addon import LGrowError, Plot, grow, load_preset
from lgrow_addon.cli import main
from lgrow_addon.engine.animation import morph_targets
from lgrow_addon.engine.animation.wind import Wind
from lgrow_addon.scene import add_armature, add_plant, add_plot, add_shape_keys, export_plants
from lgrow_addon.scene.export import plants as scene_exports
from lgrow_addon.scene.export.armature import armature_steps
from lgrow_addon.scene.plant.state import plant_of
from lgrow_addon.scene.plant.timeline import freeze_at

CLOSE = 0.015  # of the plant's reach
SEEDLING = {"plant.days": 8}  # on frames 0 to 32
SKINNED = (".fbx", ".glb")


def export(path, *words):
    assert main(["export", *map(str, words), "-o", str(path)]) == 0
    return path


def export_as_blender_does(path):
    """Run Blender's own exporter on the selection, with its defaults and without LGrow.

    A process in which it has run may hang as it closes, so it gets one of its own.
    """
    bpy.ops.wm.save_as_mainfile(filepath=(saved := str(path.with_suffix(".blend"))), copy=True)
    exporter = "fbx" if path.suffix == ".fbx" else "gltf"
    script = f"""
import bpy, os
try:
    bpy.ops.wm.open_mainfile(filepath={saved!r})
    bpy.ops.export_scene.{exporter}(filepath={str(path)!r}, use_selection=True)
finally:
    os._exit(0)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
    return path


def breeze(frames):
    frames, ones = np.atleast_1d(frames), np.ones(np.size(frames))
    return Wind(frames / 20, 9 * ones, np.outer(ones, [1, 0, 0]), ones / 2, ones / 5, 3 * ones)


@pytest.fixture
def maize(scene):
    return add_plant(scene, load_preset("maize", SEEDLING))


@pytest.fixture(params=["armature", "shape keys"])
def convert(request):
    """By name, as pytest would keep a function, and with it bpy, until too late for 4.2."""
    return add_armature if request.param == "armature" else add_shape_keys


@pytest.fixture
def windy(scene, maize, monkeypatch):
    """A plant whose Age stands still on day 8, in wind on frames 101 to 124."""
    monkeypatch.setattr(scene_exports, "_wind", lambda obj, scene, frames: breeze(frames))
    freeze_at(maize, 8)
    scene.frame_start, scene.frame_end = 101, 124
    return maize


def assert_grows(scene, plant, days=(2, 5, 8), pace=4, objects=None):
    for day in days:
        assert share_off(seen(scene, day * pace, objects), engine_points(plant, day)) < CLOSE


def assert_sways(scene, plant, objects=None, first=0):
    for frame in (103, 112, 124):
        found = seen(scene, frame - first, objects)
        assert share_off(found, engine_points(plant, 8, breeze(frame))) < CLOSE
        assert share_off(found, engine_points(plant, 8)) > 3 * CLOSE


@pytest.mark.parametrize("suffix", SKINNED)
@pytest.mark.parametrize(
    ("name", "last", "pace"),
    [("medicago", 18, 1), ("soybean-bragg", 8, 1), ("apple-fuji", 300, 0.1)],
)
def test_a_skinned_file_matches_the_engine_at_three_times(tmp_path, suffix, name, last, pace):
    words = ["--set", f"plant.days={last}", "--frames-per-day", pace, "--skinned"]
    scene = reimport(export(tmp_path / f"plänt{suffix}", name, *words))
    days = np.round(np.array([0.6, 0.8, 1]) * last * pace) / pace
    assert_grows(scene, grow(load_preset(name, {"plant.days": last})), days, pace)
    assert [obj.type for obj in scene.objects].count("ARMATURE") == 1
    assert not bpy.data.shape_keys


def test_an_fbx_has_its_colours_on_vertices_and_in_materials_and_says_what_made_it(tmp_path):
    scene = reimport(export(tmp_path / "a.fbx", "maize", "--set", "plant.days=8", "--seed", 4))
    (mesh,) = bpy.data.meshes
    painted = np.mean([each.color for each in mesh.color_attributes[0].data], axis=0)
    for red, green, blue, _ in (painted, bpy.data.materials["maize blade"].diffuse_color):
        assert green > 1.5 * max(red, blue)
    (text,) = (obj["lgrow_stamp"] for obj in scene.objects if "lgrow_stamp" in obj)
    assert json.loads(text)["plants"][0]["seed"] == 4


def test_a_still_and_a_plant_traced_once_need_no_armature(tmp_path):
    traced = export(tmp_path / "a.mtg", "medicago", "--day", 20)
    for preset, words, day in ((traced, [], 0), ("medicago", ["--day", 20], 20)):
        scene = reimport(export(tmp_path / "a.fbx", preset, *words))
        assert [obj.type for obj in scene.objects] == ["MESH"]
        assert share_off(seen(scene, 3), engine_points(grow(load_preset(preset)), day)) < 1e-4


@pytest.mark.parametrize("suffix", SKINNED)
def test_moved_mirrored_and_stretched_plants_and_plots_are_as_in_the_plain_glb(
    addon, scene, maize, tmp_path, suffix
):
    plot = Plot(rows=1, plants_per_row=3, individuals=2, stagger=2)
    add_plot(scene, load_preset("maize", SEEDLING), plot).rotation_euler.z = 0.5
    maize.location.y, maize.rotation_euler, maize.scale = 0.2, (0.3, 0, 1), (-1, 2, 1.5)
    before = census()
    bpy.ops.lgrow.export(filepath=str(path := tmp_path / f"skinned{suffix}"), skinned=True)
    assert census() == before
    export_plants(scene, tmp_path / "plain.glb")
    scene = reimport(tmp_path / "plain.glb")
    shown = {frame: seen(scene, frame) for frame in (14, 23, 32)}
    scene = reimport(path)
    assert [obj.type for obj in scene.objects].count("ARMATURE") == 4
    for frame, (points, visible, _) in shown.items():
        assert share_off(seen(scene, frame), points[visible]) < CLOSE / 3


@pytest.mark.parametrize("suffix", [".fbx", ".glb", ".usdc", ".abc", ".obj", ".ply"])
def test_a_file_has_the_uv_map_and_true_metres_at_any_unit_scale(scene, maize, tmp_path, suffix):
    scene.unit_settings.scale_length, maize.scale, plant = 0.01, (100, 100, 100), plant_of(maize)
    export_plants(scene, path := tmp_path / f"a{suffix}")
    scene = reimport(path)
    assert uv_misses(scene, 32, plant, 8).max() < 1e-3
    if suffix in (".usdc", ".abc"):  # whose mesh is another on each frame
        assert uv_misses(scene, 13, plant, 3.25).max() < 1e-3


def test_a_copy_joins_its_plants_collection_with_a_uv_map_and_changes_nothing_else(
    scene, maize, convert
):
    beds = bpy.data.collections.new("Beds")
    scene.collection.children.link(beds)
    for collection in maize.users_collection:
        collection.objects.unlink(maize)
    beds.objects.link(maize)
    bpy.ops.mesh.primitive_cube_add(enter_editmode=True)
    scene.frame_set(7)

    def state():
        context = bpy.context
        chosen = context.active_object, context.selected_objects, context.mode
        return *chosen, context.scene, list(bpy.data.scenes), scene.frame_current

    before, copy = state(), convert(scene, maize)
    assert state() == before
    assert {each.users_collection for each in (copy, *copy.children)} == {(beds,)}
    bpy.ops.object.mode_set(mode="OBJECT")
    assert uv_misses(scene, 32, plant_of(maize), 8, [copy, *copy.children]).max() < 1e-3


def test_convert_to_armature_grows_where_the_plant_stands_and_hides_it(addon, scene, maize):
    maize.location.x = 0.5
    assert bpy.ops.lgrow.armature() == {"FINISHED"}
    armature = bpy.context.view_layer.objects.active
    assert (armature.type, armature.location.x, maize.hide_render) == ("ARMATURE", 0.5, True)
    armature.location.x = 0
    assert_grows(scene, plant_of(maize), (2, 5.125, 8), objects=armature.children)


@pytest.mark.parametrize("suffix", SKINNED)
@pytest.mark.parametrize("operator", ["armature", "shape_keys"])
def test_a_copy_grows_through_blenders_exporters_as_they_are_set(
    addon, scene, maize, tmp_path, operator, suffix
):
    plant, path = plant_of(maize), tmp_path / f"a{suffix}"
    getattr(bpy.ops.lgrow, operator)()
    assert_grows(reimport(export_as_blender_does(path), scene.render.fps), plant, (4, 6, 8))


def test_two_armatures_keep_their_own_growth_through_blenders_fbx_exporter(scene, maize, tmp_path):
    late = add_plant(scene, load_preset("maize", SEEDLING), frames_per_day=2)
    late.location, plant = (0, 0, 0), plant_of(maize)
    copies = [add_armature(scene, each) for each in (maize, late)]
    names = [copy.children[0].name for copy in copies]
    for obj in scene.objects:
        obj.select_set(obj in copies or obj.parent in copies)
    scene = reimport(export_as_blender_does(tmp_path / "a.fbx"))
    for name, pace in zip(names, (4, 2), strict=True):
        assert_grows(scene, plant, [6], pace, [scene.objects[name]])


@pytest.mark.parametrize("suffix", [".fbx", ".glb", ".usdc", ".abc"])
def test_an_animation_follows_the_wind_where_the_age_stands_still(scene, windy, tmp_path, suffix):
    plant, fps = plant_of(windy), scene.render.fps
    export_plants(scene, path := tmp_path / f"a{suffix}")
    assert_sways(reimport(path, fps), plant, first=101 if suffix == ".glb" else 0)
    if suffix == ".glb":
        assert "skins" in document(path)
        assert complaints(path) == []


@pytest.mark.parametrize("suffix", [".glb", ".ply"])
@pytest.mark.parametrize("day", [None, 8])
def test_a_still_has_the_wind_of_the_frame_that_is_shown(scene, windy, tmp_path, suffix, day):
    scene.frame_start = scene.frame_end = scene.frame_current = 112
    expected = engine_points(plant_of(windy), 8, breeze(112))
    export_plants(scene, path := tmp_path / f"a{suffix}", day=day)
    assert share_off(seen(reimport(path), 0), expected) < 1e-4


def test_a_still_of_another_day_has_the_wind_of_that_days_frame(
    scene, maize, tmp_path, monkeypatch
):
    monkeypatch.setattr(scene_exports, "_wind", lambda obj, scene, frames: breeze(frames))
    expected = engine_points(plant_of(maize), 6.5, breeze(26))
    export_plants(scene, tmp_path / "a.obj", day=6.5)
    assert share_off(seen(reimport(tmp_path / "a.obj"), 0), expected) < 1e-4


def test_a_copy_follows_the_wind(scene, windy, convert):
    copy = convert(scene, windy)
    assert_sways(scene, plant_of(windy), [copy, *copy.children])
    scene.frame_end = scene.frame_start = 112
    copy = convert(scene, windy)
    found = seen(scene, 103, [copy, *copy.children])
    assert share_off(found, engine_points(plant_of(windy), 8, breeze(112))) < 1e-4


def test_too_many_shape_keys_in_wind_point_to_the_armature(scene, windy, monkeypatch):
    monkeypatch.setattr(morph_targets, "MAX_KEYED_VERTICES", 20_000)
    before = census()
    with pytest.raises(LGrowError, match=r"each of 24 frames .* Use Convert to Armature"):
        add_shape_keys(scene, windy)
    assert census() == before


def test_a_refused_or_stopped_armature_leaves_nothing(scene, maize):
    plot = add_plot(scene, load_preset("maize", SEEDLING), Plot(rows=1, plants_per_row=1))
    before = census()
    with pytest.raises(LGrowError, match="is a plot"):
        add_armature(scene, plot)
    steps = armature_steps(scene, maize)
    assert any(step.name == "Making bones" for step in steps)
    steps.close()
    with pytest.raises(LGrowError, match="has no organ that shows"):
        list(armature_steps(scene, maize, set(plant_of(maize).organs.kind.tolist())))
    assert (census(), len(bpy.data.armatures)) == (before, 0)


def test_a_plant_that_fbx_cannot_place_is_refused(scene, maize, tmp_path):
    maize.scale.y = 0
    with pytest.raises(LGrowError, match="FBX cannot place it"):
        export_plants(scene, tmp_path / "a.fbx")
    assert not any(tmp_path.iterdir())
