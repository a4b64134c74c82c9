"""Exports, as Blender's own importers read them into an empty file."""

import json
import re

import bpy
import numpy as np
import pytest
from evaluated import census, drawn
from reimported import engine_points, misses, reimport, seen, share_off

from lgrow_addon import LGrowError, Plot, grow, load_preset, measure
from lgrow_addon.cli import main
from lgrow_addon.engine.base.progress import finish
from lgrow_addon.scene import add_plant, add_plot, export_plants, go_to_day, set_up_views
from lgrow_addon.scene.export import usd_alembic, worker
from lgrow_addon.scene.export.plants import export_steps
from lgrow_addon.scene.plant.state import plant_of
from lgrow_addon.scene.plant.timeline import age_curve

SHORT = {"plant.days": 12}


def export(path, *words):
    assert main(["export", *map(str, words), "-o", str(path)]) == 0
    return path


def meshes(scene):
    return [obj for obj in scene.objects if obj.type == "MESH"]


def is_green(obj):
    colours = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.color_attributes[0]
    red, green, blue, _ = np.mean([each.color for each in colours.data], axis=0)
    return green > 1.5 * max(red, blue)


@pytest.mark.parametrize(("suffix", "share"), [(".glb", 3e-3), (".usdc", 1e-5), (".abc", 1e-5)])
def test_an_animation_matches_the_engine_at_three_times(tmp_path, medicago, suffix, share):
    scene = reimport(export(tmp_path / f"plant{suffix}", "medicago", "--frames-per-day", 1))
    for day in (11, 27, 40):
        found = seen(scene, day)
        assert share_off(found, engine_points(medicago, day)) < share
        (whole,) = measure(medicago, [day], by="plant")
        assert found[0][:, 2].max() == pytest.approx(whole["height_mm"], rel=0.02)
    assert {obj.type for obj in scene.objects} <= {"MESH", "EMPTY"}
    assert is_green(max(meshes(scene), key=lambda obj: len(obj.data.vertices)))


def test_a_glb_shows_the_organs_of_measure_and_keeps_time_at_another_frame_rate(tmp_path, medicago):
    scene = reimport(export(tmp_path / "plant.glb", "medicago"), fps=24)
    for day in (9.3, 33.6, 39.9):
        _, visible, ids = found = seen(scene, day * 4 * 24 / 20)
        assert share_off(found, engine_points(medicago, day)) < 3e-3
        showing = medicago.organs.id[medicago.organs.showing(np.array([day]))[:, 0]]
        large = {row["id"] for row in measure(medicago, [day]) if row["length_mm"] > 0.5}
        assert large <= set(ids[visible]) <= {0, *showing}


@pytest.mark.parametrize("suffix", [".glb", ".usdz", ".abc", ".obj", ".ply"])
def test_a_still_stands_upright_at_its_real_size_and_in_colour(tmp_path, medicago, suffix):
    scene = reimport(export(tmp_path / f"#{{my}} plänt{suffix}", "medicago", "--day", 20.3))
    assert misses(seen(scene, 7), engine_points(medicago, 20.3)).max() < 0.002
    assert is_green(*meshes(scene))


@pytest.mark.parametrize("suffix", [".usda", ".abc"])
def test_a_cache_says_what_made_it(tmp_path, suffix):
    title = 'A "b" \\ é'
    path = export(
        tmp_path / f"a{suffix}", "maize", "--day", 5, "--seed", 4, "--set", f"title={title}"
    )
    if suffix == ".abc":  # whose user properties Blender does not import
        data = path.read_bytes()
        text = data[data.index(b'{"format"') :].decode("latin-1")
    else:
        (text,) = (obj["lgrow_stamp"] for obj in reimport(path).objects if "lgrow_stamp" in obj)
    (plant,) = json.JSONDecoder().raw_decode(text)[0]["plants"]
    assert (plant["preset"], plant["seed"]) == ("maize", 4)
    assert plant["title"].startswith(title)


@pytest.mark.parametrize("suffix", [".glb", ".usdc"])
def test_moved_and_retimed_plants_export_as_the_scene_shows_them(addon, scene, tmp_path, suffix):
    plants = [add_plant(scene, load_preset(name, SHORT)) for name in ("maize", "canola")]
    set_up_views(scene)
    plants[1].rotation_euler, plants[1].scale = (0.2, 0, 1), (2, 2, 2)
    curve = age_curve(plants[0])
    curve.keyframe_points.insert(30, 12)
    curve.keyframe_points[-1].co.y = 5
    for key in curve.keyframe_points:
        key.interpolation = "BEZIER"
    curve.update()
    shown = {}
    for frame in (17, 30, 44):
        scene.frame_set(frame)
        shown[frame] = np.vstack([drawn(obj, "organ")[0] for obj in plants])
    before = census()
    bpy.ops.lgrow.export(filepath=str(path := tmp_path / f"a{suffix}"))
    assert (census(), scene.frame_current) == (before, 44)
    scene = reimport(path)
    for frame, points in shown.items():
        assert share_off(seen(scene, frame), points) < 4e-3


@pytest.mark.parametrize("suffix", [".glb", ".abc"])
def test_a_plot_exports_each_copy_with_its_turn_and_delay(scene, tmp_path, suffix):
    plot = Plot(rows=2, plants_per_row=2, individuals=2, stagger=3)
    add_plot(scene, load_preset("maize", SHORT), plot, frames_per_day=1)
    scene.frame_set(10)
    copies = []
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.is_instance:
            matrix = np.array(each.matrix_world)
            points = np.array([vertex.co for vertex in each.object.data.vertices])
            copies.append(1000 * (points @ matrix[:3, :3].T + matrix[:3, 3]))
    assert len(copies) == 4
    export_plants(scene, path := tmp_path / f"plot{suffix}")
    assert misses(seen(reimport(path), 10), np.vstack(copies)).max() < 1


def test_the_operator_exports_the_last_day_the_one_shown_or_the_one_given(addon, scene, tmp_path):
    plant = plant_of(add_plant(scene, load_preset("soybean-bragg", SHORT)))
    set_up_views(scene, labels="none")  # which enlarges the nodules
    go_to_day(scene, 7.5)
    cases = {12: {}, 7.5: {"still": True}, 11.1: {"day": 11.1}}
    for index, given in enumerate(cases.values()):
        bpy.ops.lgrow.export(filepath=str(tmp_path / f"plant{index}"), format=".ply", **given)
    for index, day in enumerate(cases):
        found = seen(reimport(tmp_path / f"plant{index}.ply"), 0)
        assert misses(found, engine_points(plant, day)).max() < 0.002


def test_the_operator_leaves_out_what_the_sidebar_hides(addon, scene, plant, tmp_path):
    scene.lgrow.show_blade = False
    bpy.ops.lgrow.export(filepath=str(tmp_path / "plant.obj"))
    text = (tmp_path / "plant.obj").read_text()
    assert ("\ng petiole_" in text, "\ng blade_" in text) == (True, False)


def test_shape_keys_grow_as_the_plant_does_with_no_modifier(addon, scene, plant, medicago):
    plant.location.x = 0.5
    assert bpy.ops.lgrow.shape_keys() == {"FINISHED"}
    copy = bpy.context.view_layer.objects.active
    assert (copy.type, len(copy.modifiers), plant.hide_render) == ("MESH", 0, True)
    for frame in (45, 101.5, 160):
        points, *rest = seen(scene, frame, [copy])
        assert share_off((points - [500, 0, 0], *rest), engine_points(medicago, frame / 4)) < 3e-3
    assert is_green(copy)


@pytest.mark.parametrize("suffix", [".glb", ".abc"])
def test_a_stopped_export_leaves_the_old_file(scene, plant, tmp_path, suffix):
    (path := tmp_path / f"plant{suffix}").write_text("old")
    steps = export_steps(scene, path, None)
    assert any(step.name == "Writing" and step.done > 3 for step in steps)
    steps.close()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_second_blender_that_fails_is_reported(scene, plant, tmp_path, monkeypatch):
    (script := tmp_path / "failing.py").write_text("raise SystemExit('no room')")
    monkeypatch.setattr(worker, "_SCRIPT", script)
    with pytest.raises(LGrowError, match=r"could not write it \(no room\)"):
        finish(export_steps(scene, tmp_path / "plant.usdc", None))
    assert list(tmp_path.iterdir()) == [script]


def test_a_cache_over_the_limit_is_refused_with_what_to_change(tmp_path, capsys):
    words = ["export", "medicago", "--frames-per-day", "400", "-o", str(tmp_path / "plant.abc")]
    assert main(words) == 2
    assert "Lower the frames per day" in capsys.readouterr().err


def test_a_blend_file_says_what_made_it(tmp_path):
    path = export(tmp_path / "plant.blend", "maize", "--set", "plant.days=3", "--seed", 4)
    bpy.ops.wm.open_mainfile(filepath=str(path))
    (plant,) = json.loads(bpy.context.scene["lgrow_stamp"])["plants"]
    assert (plant["preset"], plant["seed"]) == ("maize", 4)


def test_an_empty_scene_is_refused(scene, tmp_path):
    with pytest.raises(LGrowError, match="has no plant"):
        export_plants(scene, tmp_path / "plant.glb")


def test_unasked_a_cache_takes_fewer_frames_to_stay_within_the_limit(tmp_path, capfd, monkeypatch):
    monkeypatch.setattr(usd_alembic, "MAX_VERTICES", 100_000)
    scene = reimport(export(tmp_path / "plant.usdc", "maize"))
    pace = float(re.search(r"takes (\S+) frames a day", capfd.readouterr().err)[1])
    maize = grow(load_preset("maize"))
    assert pace < 4
    assert share_off(seen(scene, 20 * pace), engine_points(maize, 20)) < 1e-5
