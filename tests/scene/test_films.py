"""Formats, stamps, resuming, turntables and close-ups."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import bpy
import numpy as np
import pytest
from evaluated import census
from other_run import REFUSAL, other_run
from pictures import film_facts, gif_frames, green, ink, longest_run, pixels, stamp_in
from PIL import Image
from scipy import ndimage

from lgrow_addon import LGrowError, __version__, load_preset, measure
from lgrow_addon.cli import main
from lgrow_addon.scene import add_plant, plants_in, render, set_up_views
from lgrow_addon.scene.plant.state import plant_of
from lgrow_addon.scene.rendering import films
from lgrow_addon.scene.views.annotation import subtitles

ROOT = Path(__file__).parents[2]


@pytest.fixture
def brief(scene):
    """Six frames of a small picture."""
    obj = add_plant(scene, load_preset("medicago"), seed=3, frames_per_day=0.125)
    set_up_views(scene, size=(128, 128), labels="none")
    return obj


def stop_at(picture):
    def progress(_name, done, _total):
        if done == picture:
            raise KeyboardInterrupt

    return progress


def sequence(folder):
    return [pixels(path) for path in sorted(folder.iterdir())]


def test_one_render_gives_the_same_film_in_three_formats_each_stamped(scene, brief, tmp_path):
    mp4, gif, folder = render(scene, tmp_path, views=["top"], formats=["mp4", "gif", "png"])
    assert sorted(tmp_path.iterdir()) == sorted([mp4, gif, folder])
    assert film_facts(mp4) == (128, 128, 6)
    frames = sequence(folder)
    assert green(frames[0]).sum() < green(frames[-1]).sum()
    assert np.abs(np.array(gif_frames(gif)) - frames).mean() < 1
    for path in (mp4, gif, folder / "00005.png", *render(scene, tmp_path, views=["top"], days=[9])):
        made = stamp_in(path)
        assert made["software"] == f"LGrow {__version__}"
        assert [(each["preset"], each["seed"]) for each in made["plants"]] == [("medicago", 3)]


def test_a_shorter_sequence_leaves_no_frame_of_a_longer_one(scene, brief, tmp_path):
    (folder := tmp_path / "top-frames").mkdir()
    for name in ("00006.png", "mine.png"):
        (folder / name).touch()
    render(scene, tmp_path, views=["top"], formats=["png"])
    assert {path.stem for path in folder.iterdir()} == {"mine", *(f"{n:05}" for n in range(6))}


@pytest.mark.parametrize("changed", [False, True])
def test_a_render_resumes_unless_the_scene_has_changed(scene, brief, tmp_path, changed):
    options = {"views": ["top"], "formats": ["png"]}
    with pytest.raises(KeyboardInterrupt):
        render(scene, tmp_path / "a", **options, progress=stop_at(4))
    assert [path.name for path in (tmp_path / "a").iterdir()] == [".lgrow-unfinished"]
    scene.objects["Ground"].hide_render = changed
    frames = []
    bpy.app.handlers.frame_change_post.append(
        lambda scene, _: frames.append((scene.name, scene.frame_current))
    )
    (resumed,) = render(scene, tmp_path / "a", **options)
    bpy.app.handlers.frame_change_post.pop()
    frames = [frame for name, frame in frames if name == "LGrow render"]
    assert frames == ([3, 0, 1, 2, 3, 4, 5] if changed else [3, 4, 5])
    (whole,) = render(scene, tmp_path / "b", **options)
    assert np.array_equal(sequence(resumed), sequence(whole))
    assert list((tmp_path / "a").iterdir()) == [resumed]


def test_a_killed_command_goes_on_from_where_it_was(tmp_path):
    words = ["render", "medicago", "--view", "top", "--size", "64x64", "--frames-per-day", "0.3"]
    words += ["-o", str(out := tmp_path / "take #1")]
    env = {"TMPDIR": str(tmp_path), "LGROW_OPENGL": "0"}
    command = [sys.executable, "-m", "lgrow_addon", *words]
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | env) as process:
        while process.poll() is None and len(list(out.rglob("*.tga"))) < 3:
            time.sleep(0.005)
        process.kill()
    assert not (out / "top.mp4").exists()
    run = subprocess.run(command, cwd=ROOT, env=os.environ | env, capture_output=True, text=True)
    _, after = run.stderr.split("resuming")
    assert int(re.search(r"(\d+)/13", after)[1]) >= 3
    assert film_facts(out / "top.mp4") == (64, 64, 13)
    assert [path.name for path in out.iterdir()] == ["top.mp4"]


def test_a_turntable_turns_each_plant_about_its_own_stem(scene, trio, tmp_path, monkeypatch):
    monkeypatch.setattr(films, "TURN_FRAMES", 4)
    set_up_views(scene, size=(480, 220), labels="none")
    before = census(), [obj.matrix_world.copy() for obj in trio]
    (folder,) = render(scene, tmp_path, views=["top"], days=[40], turntable=True, formats=["png"])
    assert folder.name == "top-turntable-day40-frames"
    assert (census(), [obj.matrix_world for obj in trio]) == before
    first, _, half, _ = map(green, frames := sequence(folder))
    # Each plant stands in the middle of its disc.
    discs, count = ndimage.label(ndimage.binary_fill_holes(np.ptp(frames[0], axis=2) > 12))
    assert count == 3
    for box in ndimage.find_objects(discs):
        turned = ndimage.binary_dilation(half[box][::-1, ::-1])
        assert (
            turned[first[box]].mean() > 0.93 > ndimage.binary_dilation(half[box])[first[box]].mean()
        )


def test_a_close_up_centres_its_leaf_at_the_size_of_its_scale_bar(scene, plant, medicago, tmp_path):
    set_up_views(scene, size=(400, 400), labels="none")
    blade = next(r for r in measure(medicago) if (r["code"], r["kind"]) == ("m1", "blade"))
    before = census()
    (path,) = render(scene, tmp_path, views=["top"], days=[40], follow=blade["id"])
    assert census() == before
    picture = pixels(path)
    # On day 40 other leaves cover the unifoliate, but they are veiled.
    rows, columns = np.nonzero(green(picture) & (picture[..., 0] < 130))
    assert (rows.min() + rows.max()) / 2 == pytest.approx(200, abs=10)
    assert (columns.min() + columns.max()) / 2 == pytest.approx(200, abs=10)
    pixels_per_mm = longest_run(ink(picture[:35, 200:]))  # the bar beside a 4 mm leaf says 1 mm
    assert len(rows) / pixels_per_mm**2 == pytest.approx(blade["area_mm2"], rel=0.2)


def test_a_close_up_film_begins_with_its_organ_and_never_loses_it(scene, tmp_path):
    add_plant(scene, load_preset("medicago"), frames_per_day=1)
    set_up_views(scene, size=(200, 200), labels="none")
    (folder,) = render(scene, tmp_path, views=["side"], follow="m9", formats=["png"])
    frames = sequence(folder)
    assert len(frames) == len(range(33 - 4, 41))
    for frame in frames[-6:]:
        rows, columns = np.nonzero(green(frame) & (frame[..., 2] < 110))
        assert 33 < rows.min() < rows.max() < 165
        assert 13 < columns.min() < columns.max() < 187
    with pytest.raises(LGrowError, match=r"not there on day 20\. Choose a day between 32 and 40"):
        render(scene, tmp_path, days=[20], follow="m9")


def test_a_transparent_scene_gives_a_transparent_sequence(scene, brief, tmp_path):
    scene.render.film_transparent, scene.frame_start = True, 5
    (folder,) = render(scene, tmp_path, views=["top"], formats=["png"])
    alpha = np.asarray(Image.open(folder / "00000.png"))[..., 3]
    assert (alpha[0, 0], alpha[64, 64]) == (0, 255)


def test_species_are_compared_at_one_scale_and_a_run_that_has_ended_says_so(tmp_path):
    words = ["--day", "27", "--view", "side", "--size", "500x500", "--labels", "none"]
    assert main(["render", "soybean-bragg", "maize", *words, "-o", str(tmp_path)]) == 0
    leaves = green(pixels(tmp_path / "side-day27.png"))
    spans = [np.ptp(np.flatnonzero(part.any(axis=1))) for part in np.split(leaves, [190], axis=1)]
    heights = [
        measure(plant_of(obj), by="plant")[0]["height_mm"] for obj in plants_in(bpy.context.scene)
    ]
    assert spans[0] / spans[1] == pytest.approx(heights[0] / heights[1], rel=0.1)
    soybean, maize = (subtitles(obj, 27)[-1][1] for obj in plants_in(bpy.context.scene))
    assert (soybean, maize) == ("49 nodules as on day 16", "(estimated)")


@pytest.mark.parametrize(
    ("command", "output"), [("render --size 64x64", "."), ("plate --dpi 50", "a.png")]
)
def test_a_second_run_is_refused_until_the_first_has_ended(tmp_path, capsys, command, output):
    words = [*command.split(), "maize", "--day", "5", "--labels", "none"]
    words += ["-o", str(tmp_path / output)]
    with other_run(tmp_path):
        assert (main(words), REFUSAL in capsys.readouterr().err) == (2, True)
    assert (list(tmp_path.iterdir()), main(words)) == ([], 0)
    assert {path.suffix for path in tmp_path.iterdir()} == {".png"}
