"""`lgrow export` to the formats that need no Blender."""

import json
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from khronos import complaints, document
from plyfile import PlyData

from lgrow_addon import LGrowError, __version__, export_plant, grow, load_preset, measure
from lgrow_addon.cli import main
from lgrow_addon.engine.base.organ_kinds import STANDARD_KINDS as KINDS


@pytest.fixture
def export(tmp_path):
    def run(name, *words):
        assert main(["export", *map(str, words), "-o", str(tmp_path / name)]) == 0
        return tmp_path / name

    return run


def vertices(path):
    table = PlyData.read(path)["vertex"].data
    return table, 1000 * np.column_stack([table[axis] for axis in "xyz"])


def stamp_in(path):
    if path.suffix == ".glb":
        return json.loads(document(path)["asset"]["extras"]["lgrow_stamp"])
    lines = PlyData.read(path).comments if path.suffix == ".ply" else path.read_text().splitlines()
    assert max(map(len, lines)) < 256
    words = (line.removeprefix("# ").partition(" ") for line in lines)
    return json.loads("".join(rest for first, _, rest in words if first == "lgrow_stamp"))


@pytest.mark.parametrize(
    "words",
    [
        "medicago",
        "maize canola --set plant.days=12 --seed 2",
        "arabidopsis-flower",
        "soybean-bragg --set plant.days=10 --nodule-scale 4",
        "apple-fuji --set plant.days=400",
        "maize --plot 2x3 --individuals 2 --stagger 3 --set plant.days=9",
        "canola --day 50.5",
        "medicago --skinned",
        "arabidopsis-flower --skinned",
        "apple-fuji --set plant.days=400 --skinned",
        "maize canola --plot 2x2 --individuals 2 --stagger 3 --set plant.days=9 --skinned",
        "maize --day 5 --skinned",
    ],
)
def test_a_glb_passes_the_khronos_validator(export, words):
    path = export("plant.glb", *words.split())
    assert ("animations" in document(path)) == ("--day" not in words)
    assert ("skins" in document(path)) == ("--skinned" in words and "--day" not in words)
    assert complaints(path) == []


@pytest.mark.parametrize(
    ("name", "day"), [("medicago", 21.5), ("soybean-bragg", 14), ("apple-fuji", 200)]
)
def test_a_ply_has_the_organs_kinds_and_height_of_measure(export, name, day):
    table, points = vertices(
        export("plant.ply", name, "--set", f"plant.days={int(day) + 1}", "--day", day)
    )
    plant = grow(load_preset(name, {"plant.days": int(day) + 1}))
    listed, kinds = table[table["organ"] > 0], list(KINDS)
    assert {(organ, kinds[kind - 1]) for organ, kind in listed[["organ", "kind"]].tolist()} == {
        (row["id"], row["kind"]) for row in measure(plant, [day])
    }
    for row in measure(plant, [day]):
        if row["kind"] == "blade":
            tip = [row[f"tip_{axis}_mm"] for axis in "xyz"]
            nearest = np.linalg.norm(points[table["organ"] == row["id"]] - tip, axis=1).min()
            assert nearest < 0.01 + 0.05 * row["length_mm"]
    (whole,) = measure(plant, [day], by="plant")
    assert points[:, 2].max() == pytest.approx(whole["height_mm"], rel=0.02)


def test_an_obj_has_a_group_for_each_organ_on_the_last_day_and_y_is_up(export, medicago):
    lines = [line.split() for line in export("plant.OBJ", "medicago").read_text().splitlines()]
    groups = [words[1] for words in lines if words[0] == "g" and not words[1].endswith("_0")]
    assert sorted(groups) == sorted(f"{row['kind']}_{row['id']}" for row in measure(medicago))
    top = max(float(words[2]) for words in lines if words[0] == "v")
    assert 1000 * top == pytest.approx(measure(medicago, by="plant")[0]["height_mm"], rel=0.02)


def test_a_plys_colours_are_the_presets(export):
    table, _ = vertices(export("plant.ply", "soybean-bragg"))
    code = load_preset("soybean-bragg").values["colour.nodule"]
    nodules = table[table["kind"] == 1 + list(KINDS).index("nodule")]
    assert tuple(bytes.fromhex(code[1:])) in set(nodules[["red", "green", "blue"]].tolist())


@pytest.mark.parametrize(("words", "scale"), [((), 1), (("--nodule-scale", 3), 3)])
def test_nodules_have_their_true_size_unless_asked_for_larger(export, words, scale):
    table, points = vertices(export("plant.ply", "soybean-bragg", "--hide", "root", *words))
    rows = measure(grow(load_preset("soybean-bragg")))
    largest = max((row for row in rows if row["kind"] == "nodule"), key=lambda row: row["width_mm"])
    size = np.ptp(points[table["organ"] == largest["id"]], axis=0).max()
    assert size == pytest.approx(scale * largest["width_mm"], rel=0.05)
    assert not {row["id"] for row in rows if row["kind"] == "root"} & set(table["organ"])


def test_several_presets_stand_side_by_side_and_a_plots_plants_at_their_spacing(export):
    table, points = vertices(export("row.ply", "medicago", "maize", "medicago-low-n"))
    along = [points[table["plant"] == number, 0] for number in (1, 2, 3)]
    assert all(left.max() < right.min() for left, right in pairwise(along))

    words = ["--plot", "3x2", "--row-spacing", 500, "--plant-spacing", 100, "--jitter", 0]
    table, points = vertices(export("plot.ply", "medicago", "--day", 6, *words))
    feet = [points[(table["plant"] == n) & (table["organ"] == 1)].mean(axis=0) for n in range(1, 7)]
    sites = {(x, y) for x in (-500, 0, 500) for y in (-50, 50)}
    assert {(round(x, -1), round(y, -1)) for x, y, _ in feet} == sites


@pytest.mark.parametrize("name", ["plant.glb", "plant.obj", "plant.ply"])
def test_a_file_says_what_grows_it_again_whatever_the_title(export, tmp_path, name):
    title = 'Må "x" end_header \\ # v 1 2 3 \\'
    path = export(name, "maize", "--day", 9, "--seed", 7, "--set", f"title={title}")
    stamp = stamp_in(path)
    (plant,) = stamp["plants"]
    assert (stamp["software"], plant["seed"]) == (f"LGrow {__version__}", 7)
    (tmp_path / "again.toml").write_text(plant["toml"], encoding="utf-8")
    again = load_preset(tmp_path / "again.toml")
    assert (again.title, again.values) == (title, load_preset("maize").values)
    assert path.read_bytes().count(b"end_header") == (name == "plant.ply") or name == "plant.glb"


@pytest.mark.parametrize("name", ["plant.mtg", "plant.rsml"])
def test_an_exported_structure_is_a_plant_that_can_be_exported_in_its_turn(export, name):
    structure = export(name, "soybean-bragg", "--day", 8)
    _, ours = vertices(export("ours.ply", "soybean-bragg", "--day", 8))
    _, theirs = vertices(export("theirs.ply", structure))
    assert theirs[:, 2].min() == pytest.approx(ours[:, 2].min(), rel=0.02)


@pytest.mark.parametrize(
    ("name", "words", "cause"),
    [
        ("a.stl", "maize", "in one of .glb, "),
        ("a.glb", "maize --look photo", "--look: "),
        ("a.glb", "maize --colour-by age", "--colour-by: "),
        ("a.glb", "maize --day 3 --frames-per-day 2", "--frames-per-day: "),
        ("a.glb", "maize --frames-per-day 0", "0 frames per day is not allowed"),
        ("a.glb", "maize --skinned --plot 30x30", "the limit is 10,000. Lower plant.days"),
        ("a.glb", "canola --skinned --frames-per-day 40", "Take fewer frames"),
        ("a.obj", "maize --skinned", "cannot hold a skinned mesh"),
        ("a.blend", "maize --skinned", "cannot hold a skinned mesh"),
        ("a.obj", "maize --frames-per-day 2", "--frames-per-day: "),
        ("a.obj", "maize --day 3 4", "Give one day"),
        ("a.obj", "maize --day 99", "outside the run"),
        ("a.obj", "medicago --day 0", "would be empty"),
        ("a.ply", "maize --hide leafs", "no kind of organ named 'leafs'"),
        ("a.ply", "maize --nodule-scale nan", "Give 1 to 20"),
        ("a.ply", "maize --plot 100x100 --individuals 1", "the limit is 10,000,000"),
        ("a.mtg", "maize canola", "holds one plant"),
        ("a.mtg", "maize --plot 2x2", "--plot: "),
        ("a.toml", "maize --look photo", "--look: "),
    ],
)
def test_a_refused_export_leaves_the_old_file(tmp_path, capsys, name, words, cause):
    (tmp_path / name).write_text("old")
    assert main(["export", *words.split(), "-o", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_script_exports_what_the_command_does_and_neither_loads_blender(export, tmp_path):
    script = f"""
import sys
from lgrow_addon import export_plant, load_preset
from lgrow_addon.cli import main
export_plant(load_preset("maize"), {str(tmp_path / "script.glb")!r}, seed=3)
main(["export", "maize", "--seed", "3", "-o", {str(tmp_path / "command.glb")!r}])
assert "bpy" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], check=True)
    assert (tmp_path / "script.glb").read_bytes() == (tmp_path / "command.glb").read_bytes()
    with pytest.raises(LGrowError, match="only Blender can write Alembic"):
        export_plant(load_preset("maize"), tmp_path / "plant.abc")
