"""A full disk, a read-only folder or an interrupt never damages a file that Blender writes."""

import signal

import bpy
import numpy as np
import pytest
from mishaps import check_no_damage, disk_full_at, files_in
from PIL import Image

from lgrow_addon import load_preset
from lgrow_addon.cli import main
from lgrow_addon.formats.disk.truncation import check_finished
from lgrow_addon.scene import add_plant, export_plants, render, set_up_views
from lgrow_addon.scene.export.blend_file import save_blend
from lgrow_addon.scene.export.plants import export_steps
from lgrow_addon.scene.rendering.devices import RenderDevice
from lgrow_addon.scene.rendering.films import render_steps
from lgrow_addon.scene.rendering.mp4 import encode, encode_steps
from lgrow_addon.workflows.render_request import request_for

YOUNG = "medicago --set plant.days=8"
BRIEF = f"{YOUNG} --frames-per-day 0.25"
TINY = "--view side --size 32x32 --labels none"
SET = f"dataset {YOUNG} --count 1 --size 32x32 --look flat -o"


@pytest.fixture
def young(scene):
    add_plant(scene, load_preset("medicago", {"plant.days": 8}), frames_per_day=0.25)
    set_up_views(scene, size=(32, 32), labels="none")


@pytest.mark.parametrize(
    ("words", "last"),
    [
        (f"export {YOUNG} -o out/a.blend", "a.blend"),
        (f"export {BRIEF} -o out/a.usdc", "a.usdc"),
        (f"render {BRIEF} {TINY} --format mp4,gif,png -o out", "side-frames/00002.png"),
        (f"{SET} out", "records/000000.json"),
    ],
)
def test_what_a_command_would_replace_is_left_as_it_was(tmp_path, words, last):
    check_no_damage(tmp_path, words.split(), last)


def test_the_tables_of_a_set_change_together_or_not_at_all(tmp_path):
    assert main([*SET.split(), str(tmp_path / "out")]) == 0
    check_no_damage(tmp_path, ["merge", "out"], "annotations.json", "*.csv", "*.txt", "anno*")


@pytest.mark.usefixtures("young")
@pytest.mark.parametrize("end", [".blend", ".usdc", ".usda", ".usdz", ".png", ".mp4"])
def test_a_file_that_lacks_its_end_is_noticed_though_there_is_room_again(scene, tmp_path, end):
    path = tmp_path / f"a{end}"
    Image.new("RGB", (32, 32)).save(picture := tmp_path / "a.png")
    if end == ".blend":
        save_blend(scene, path)
    elif end == ".mp4":
        encode([picture], path, (32, 32), scene)
    elif end != ".png":
        export_plants(scene, path, day=8)
    check_finished(path)
    whole = path.read_bytes()
    for size in (len(whole) - 3, len(whole) // 2, 0):
        path.write_bytes(whole[:size])
        with pytest.raises(OSError, match="unfinished"):
            check_finished(path)


@pytest.mark.usefixtures("young")
def test_ctrl_c_within_blenders_own_python_stops_a_render(scene, tmp_path):
    def press(*_):
        signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    bpy.app.handlers.render_pre.append(press)
    try:
        with pytest.raises(KeyboardInterrupt):
            render(scene, tmp_path, views=["side"], days=[8])
    finally:
        bpy.app.handlers.render_pre.remove(press)
        signal.signal(signal.SIGINT, before)
    assert files_in(tmp_path) == {}


@pytest.mark.parametrize("encoder", [encode, encode_steps])
def test_a_film_that_outgrows_the_disk_is_an_error(scene, tmp_path, encoder):
    pictures = [tmp_path / f"{number}.png" for number in range(8)]
    for picture, noise in zip(
        pictures, np.random.default_rng(0).random((8, 256, 256)), strict=True
    ):
        Image.fromarray((255 * noise).astype(np.uint8)).save(picture)
    with pytest.raises(OSError, match="File too large"), disk_full_at(100_000):
        list(encoder(pictures, tmp_path / "a.mp4", (256, 256), scene) or ())


@pytest.mark.usefixtures("addon", "young")
@pytest.mark.parametrize(
    ("operator", "name"),
    [
        ("save_preset", "a.csv"),
        ("dataset_recipe", "a.json"),
        ("chart", "a.pdf"),
        ("plate", "a.png"),
    ],
)
def test_the_sidebar_reports_a_full_disk(scene, tmp_path, operator, name):
    (path := tmp_path / name).write_text("as it was")
    scene.lgrow.figures.days, scene.lgrow.figures.dpi = "8", 50
    with pytest.raises(RuntimeError, match=rf"{name}: .*File too large") as said, disk_full_at(500):
        getattr(bpy.ops.lgrow, operator)(filepath=str(path))
    assert "Traceback" not in str(said.value)
    assert files_in(tmp_path) == {name: b"as it was"}


@pytest.mark.usefixtures("young")
@pytest.mark.parametrize("name", ["a.ply", "a.abc", "side.gif"])
def test_esc_while_a_file_is_being_written_leaves_the_old_one(scene, tmp_path, monkeypatch, name):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (path := tmp_path / name).write_text("as it was")
    if name == "side.gif":
        steps = render_steps(scene, tmp_path, request_for(["side"], None, ["gif"]), RenderDevice())
    else:
        steps = export_steps(scene, path, None)
    next(step for step in steps if step.name.endswith(("Writing", "encoding")))
    assert list(tmp_path.glob("lgrow-*"))
    steps.close()
    assert files_in(tmp_path) == {name: b"as it was"}
