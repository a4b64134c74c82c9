import shutil
from pathlib import Path

import bpy
import pytest
from odd_names import STEM, needs_odd_names, write_inputs
from traced import mtg_text

from lgrow_addon import export_plant, load_preset
from lgrow_addon.cli import main
from lgrow_addon.formats.presets.toml_preset import SHIPPED
from lgrow_addon.scene import (
    Dataset,
    add_photo,
    add_plant,
    export_plants,
    plants_in,
    render,
    set_up_views,
)


def test_a_tilde_is_the_home_folder_to_every_function_that_takes_a_path(
    scene, tmp_path, monkeypatch
):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    obj = add_plant(scene, preset := load_preset("medicago", {"plant.days": 8}))
    set_up_views(scene, size=(32, 32), labels="none")
    export_plant(preset, "~/a.ply")
    export_plants(scene, "~/b.ply")
    assert render(scene, "~", views=["top"], days=[8]) == [tmp_path / "home" / "top-day08.png"]
    add_photo(obj, "~/top-day08.png", day=8)
    Dataset(preset, size=(16, 16), look="flat").write("~/set", 1)
    assert {path.name for path in tmp_path.glob("*/[!.]*")} == {
        "a.ply",
        "b.ply",
        "top-day08.png",
        "set",
    }
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


@needs_odd_names
@pytest.mark.parametrize(
    "command",
    [
        "render %.toml %.mtg --day 3 --size 64x64 --labels none -o %",
        "plate %.xlsx --day 3 --dpi 50 -o %/%.pdf",
        *(f"export %.toml -o %/%.{end}" for end in ("blend", "usdc")),
        "export --species %.py herb %.rsml -o %/%.blend",
        "dataset %.toml --count 1 --size 16x16 --look flat --background %.png --yolo -o %",
    ],
)
def test_commands_that_need_blender_take_names_that_are_not_utf_8(tmp_path, monkeypatch, command):
    monkeypatch.chdir(write_inputs(tmp_path))
    shutil.copy(SHIPPED / "thumbnails" / "maize.png", f"{STEM}.png")
    assert main(command.replace("%", STEM).split()) == 0
    assert any(Path(STEM).iterdir())


@needs_odd_names
def test_a_film_is_the_same_in_a_folder_of_such_a_name(tmp_path):
    film = "render maize --frames-per-day 0.1 --size 64x64 --labels none --view side -o"
    for name in (STEM, "plain"):
        assert main([*film.split(), str(tmp_path / name)]) == 0
    assert len({path.read_bytes() for path in tmp_path.glob("*/side.mp4")}) == 1


@needs_odd_names
def test_the_sidebar_takes_such_names(addon, scene, tmp_path):
    stem, ops = str(write_inputs(tmp_path) / STEM), bpy.ops.lgrow
    scene.lgrow.figures.dpi, scene.lgrow.figures.views = 50, "side"
    Path(f"{stem}-bad.toml").write_text("format = 1")
    with pytest.raises(RuntimeError, match="names no species"):
        ops.grow_file(filepath=f"{stem}-bad.toml")
    assert "ma\\xefs-bad.toml" in scene.lgrow.problem
    Path(f"{stem}.mtg").write_text(mtg_text(["/P1", "^/A1", "^/F1"], classes="P1 A2 F3"))
    ops.grow_file(filepath=f"{stem}.mtg")
    assert "ma\\xefs.mtg" in scene.lgrow.notice
    ops.remove(plant=plants_in(scene)[0].name)
    ops.grow_file(filepath=f"{stem}.toml")
    ops.load_preset(filepath=f"{stem}.xlsx")
    ops.save_preset(filepath=f"{stem}/a.toml")
    ops.export(filepath=f"{stem}/a.ply")
    ops.chart(filepath=f"{stem}/a.svg")
    ops.fit(filepath=f"{stem}-data.csv")
    ops.render(directory=stem, still=True)
    assert scene.lgrow.folder == stem
    shutil.copy(SHIPPED / "thumbnails" / "maize.png", f"{stem}.png")
    assert add_photo(plants_in(scene)[-1], f"{stem}.png", day=3).name == "ma\\xefs.png"
    assert {path.suffix for path in Path(stem).iterdir()} == {".toml", ".ply", ".svg", ".png"}
