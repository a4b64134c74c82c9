import os
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest
from evaluated import ROUNDING_MM, census, distance_from_engine
from film_frames import film_frame
from pictures import film_facts, green, ink, longest_run, pixels, yellow
from scipy import ndimage

from lgrow_addon import load_preset, measure
from lgrow_addon.cli import main
from lgrow_addon.scene import add_plant, plants_in, render, set_up_views

ROOT = Path(__file__).parents[2]


def test_render_writes_two_films_in_which_the_plants_grow(tmp_path, capfd):
    out = tmp_path / "take #1 {a}"
    words = ["--size", "320x200", "--frames-per-day", "0.1"]
    assert main(["render", "medicago", "medicago-low-n", "-o", str(out), *words]) == 0
    printed = capfd.readouterr()
    assert printed.out.splitlines() == [str(out / "side.mp4"), str(out / "top.mp4")]
    assert "10/10" in printed.err
    assert sorted(path.name for path in out.iterdir()) == ["side.mp4", "top.mp4"]
    for film in out.iterdir():
        assert film_facts(film) == (320, 200, 5)
        areas = [green(film_frame(film, frame, tmp_path / "f.png")).sum() for frame in (0, 3, 4)]
        assert 0 == areas[0] < areas[1] < areas[2]


def test_a_still_shows_the_plant_at_the_size_its_scale_bar_gives(tmp_path, medicago):
    assert (
        main(
            [
                "render",
                "medicago",
                "-o",
                str(tmp_path),
                "--day",
                "40",
                "--view",
                "top",
                "--size",
                "640x640",
            ]
        )
        == 0
    )
    picture = pixels(tmp_path / "top-day40.png")
    assert yellow(picture).any()
    assert (picture[0, 0] == 255).all()
    # The bar is the longest run of ink at the top right, and a lone plant's says 1 cm.
    pixels_per_mm = longest_run(ink(picture[:50, 320:])) / 10
    tips = [row["tip_x_mm"] for row in measure(medicago) if row["kind"] == "blade"]
    width = np.ptp(np.flatnonzero(green(picture).any(axis=0))) / pixels_per_mm
    assert width == pytest.approx(np.ptp(tips), rel=0.07)


def test_a_scene_that_is_not_the_current_one_renders_its_own_days(scene, tmp_path):
    other = bpy.data.scenes.new("other")
    add_plant(other, load_preset("medicago"))
    set_up_views(other, size=(200, 200))
    young, old = (
        green(pixels(path)).sum() for path in render(other, tmp_path, views=["top"], days=[20, 40])
    )
    assert 0 < young < old


def test_stills_are_named_so_that_they_sort_by_day(tmp_path):
    words = ["--day", "14", "7", "7.5", "--view", "side", "--size", "65x65"]
    assert main(["render", "medicago", "-o", str(tmp_path), *words]) == 0
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"side-day07.png", "side-day07.5.png", "side-day14.png"}


@pytest.mark.skipif(sys.platform != "linux", reason="OpenGL is hidden through Linux's loaders")
def test_without_opengl_cycles_draws_the_same_picture(tmp_path):
    words = ["render", "medicago", "--day", "33", "--view", "top", "--size", "240x240", "-o"]
    blind = {**os.environ, "__EGL_VENDOR_LIBRARY_FILENAMES": "none", "DISPLAY": ""}
    blind |= {"VK_ICD_FILENAMES": "none", "VK_DRIVER_FILES": "none"}
    blind.pop("LGROW_OPENGL", None)
    command = [sys.executable, "-m", "lgrow_addon", *words, str(tmp_path / "blind")]
    run = subprocess.run(command, cwd=ROOT, env=blind, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert "Cycles" in run.stderr
    assert main([*words, str(tmp_path)]) == 0
    usual, fallback = (
        pixels(folder / "top-day33.png") for folder in (tmp_path, tmp_path / "blind")
    )
    assert green(fallback).sum() == pytest.approx(green(usual).sum(), rel=0.15)
    assert np.abs(usual - fallback).mean() < 3


def test_in_a_small_picture_every_leaf_still_hangs_on_its_stalk(scene, plant, medicago, tmp_path):
    set_up_views(scene, size=(240, 240), labels="none")
    scene.objects["Ground"].hide_render = True
    (path,) = render(scene, tmp_path, views=["side"], days=[38])
    picture = pixels(path)
    _, pieces = ndimage.label(picture[..., 1] > picture[..., 2] + 2, np.ones((3, 3)))
    assert pieces == 1
    scene.frame_set(160)
    assert distance_from_engine(plant, medicago, 40) < ROUNDING_MM


def test_an_interrupted_render_keeps_the_old_film_and_the_scenes_settings(scene, plant, tmp_path):
    def interrupt(_name, done, _total):
        if done == 2:
            raise KeyboardInterrupt

    def settings():
        output, image = scene.render, scene.render.image_settings
        sizes = (output.resolution_percentage, scene.display.render_aa, image.color_depth)
        return (
            scene.frame_current,
            scene.camera,
            output.filepath,
            image.file_format,
            sizes,
            census(),
        )

    set_up_views(scene, size=(64, 64))
    scene.render.image_settings.color_depth = "16"
    (tmp_path / "top.mp4").write_text("yesterday's")
    before = settings()
    with pytest.raises(KeyboardInterrupt):
        render(scene, tmp_path, views=["top"], progress=interrupt)
    assert settings() == before
    assert [path.read_text() for path in tmp_path.glob("[!.]*")] == ["yesterday's"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["render", "--size", "321x200"], "Use 322x200"),
        (["render", "--size", "90000x200"], "8192"),
        (["render", "--view", "side,front"], "side, top"),
        (["render", "--look", "shiny"], "flat"),
        (["render", "--ground", "sand"], "plain, soil, pot"),
        (["render", "--colour-by", "size"], "organ, kind, order, age"),
        (["render", "--hide", "blade,leaflet"], "leaflet"),
        (["render", "--plot", "6"], "ROWSxPLANTS"),
        (["render", "--plot", "2x2", "--individuals", "2.5"], "whole number"),
        (["export", "--stagger", "3"], "Add --plot"),
        (["render", "--frames-per-day", "0"], "frames per day"),
        (["render", "--frames-per-day", "1e9"], "20,000 frames"),
        (["render", *["medicago-low-n"] * 12], "at most 12"),
        (["render", "--format", "avi"], "mp4, gif, png"),
        (["render", "--format", "gif", "--day", "3"], "leave the day out"),
        (["render", "--look", "schematic", "--colour-by", "age"], "its own colours"),
        (["render", "--follow", "m30"], "no organ 'm30'"),
        (["render", "--follow", "m3:pod"], "blade"),
        (["render", "--follow", "m3", "--plot", "2x2"], "single plant"),
        (["export", "--day", "3", "4"], "one day"),
    ],
)
def test_bad_options_get_one_message_and_no_output(tmp_path, capfd, words, cause):
    assert main([words[0], "medicago", *words[1:], "-o", str(tmp_path / "a.blend")]) == 2
    (message,) = capfd.readouterr().err.splitlines()
    assert cause in message
    assert list(tmp_path.iterdir()) == []


def test_an_exported_file_matches_the_engine_and_runs_no_script(tmp_path, medicago):
    assert main(["export", "medicago", "-o", str(tmp_path / "a.blend")]) == 0
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    scene = bpy.context.scene
    scene.frame_set(147, subframe=0.6)
    assert distance_from_engine(plants_in(scene)[0], medicago, 147.6 / 4) < 0.1
    animated = [obj.animation_data for obj in scene.objects if obj.animation_data]
    assert {curve.driver.type for data in animated for curve in data.drivers} == {"AVERAGE"}
    assert [*bpy.data.texts, *bpy.data.fonts, *bpy.app.handlers.frame_change_pre] == []


def test_an_export_of_one_day_shows_that_day_on_every_frame(tmp_path, medicago):
    assert main(["export", "medicago", "--day", "21.5", "-o", str(tmp_path / "a.blend")]) == 0
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    scene = bpy.context.scene
    assert scene.frame_start == scene.frame_end
    scene.frame_set(150)
    assert distance_from_engine(plants_in(scene)[0], medicago, 21.5) < 0.1
