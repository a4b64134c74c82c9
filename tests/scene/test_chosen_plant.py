"""Choosing presets and plants in the sidebar, comparing plants, and saving their measurements."""

import csv
import zlib
from pathlib import Path

import bpy
import pytest

from lgrow_addon import Plot, load_preset, preset_names
from lgrow_addon.cli import main
from lgrow_addon.operators import preset_library
from lgrow_addon.operators.base import find_active_plant
from lgrow_addon.scene import add_plant, add_plot, plants_in, preset_of

pytestmark = pytest.mark.usefixtures("addon")


@pytest.fixture
def seedlings(scene):
    preset = load_preset("maize", {"plant.days": 6})
    return [add_plant(scene, preset, seed=seed) for seed in (1, 2, 3)]


def activate_an_empty(scene):
    scene.collection.objects.link(empty := bpy.data.objects.new("Empty", None))
    bpy.context.view_layer.objects.active = empty
    return empty


def save(path, **options):
    bpy.ops.lgrow.save_measurements(filepath=str(path), **options)
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_each_preset_is_under_its_species_and_keeps_its_saved_number(
    scene, write_preset, tmp_path, monkeypatch
):
    monkeypatch.setattr(preset_library, "user_folder", lambda: tmp_path)
    mine = str(write_preset('title = "Mine"'))
    groups = preset_library.presets_by_species()
    assert list(groups["Medicago"]) == ["medicago", "medicago-low-n", "medicago-low-p", mine]
    for items in (preset_library.preset_items(), preset_library.thumbnail_items()):
        assert {name for name, *_ in items} == {"", mine, *preset_names()}
        heading = None
        for name, caption, _, _, number in items:
            if name:
                assert caption == groups[heading][name].title
                assert number == zlib.crc32(Path(name).name.encode()) >> 8
            else:
                heading = caption.rstrip(":")
    scene.lgrow.thumbnail = "canola-erect"
    assert scene.lgrow.preset == "canola-erect"
    scene.lgrow.preset = mine
    assert scene.lgrow.thumbnail == mine


def test_the_list_and_the_active_object_choose_the_same_plant(seedlings):
    first, second, _ = seedlings
    bpy.ops.lgrow.choose(plant=first.name)
    assert (bpy.context.object, bpy.context.selected_objects) == (first, [first])
    bpy.context.view_layer.objects.active = second
    assert find_active_plant(bpy.context) == second


def test_with_another_object_active_only_a_lone_plant_is_acted_on(scene, seedlings):
    activate_an_empty(scene)
    with pytest.raises(RuntimeError, match="No plant is chosen"):
        bpy.ops.lgrow.duplicate(title="Copy")
    for obj in seedlings[1:]:
        bpy.ops.lgrow.remove(plant=obj.name)
    bpy.ops.lgrow.duplicate(title="Copy")
    assert preset_of(plants_in(scene)[-1]).title == "Copy"


@pytest.mark.parametrize("empty", [True, False])
def test_a_script_that_chooses_nothing_acts_on_the_last_plant(empty):
    bpy.ops.wm.read_homefile(use_empty=empty, use_factory_startup=True)
    preset = load_preset("maize", {"plant.days": 3})
    plants = [add_plant(bpy.context.scene, preset) for _ in range(2)]
    assert find_active_plant(bpy.context) == plants[-1]


def test_the_chosen_plant_can_be_compared_with_any_other(scene, seedlings):
    first, second, third = (obj.name for obj in seedlings)
    bpy.ops.lgrow.choose(plant=third)
    assert scene.lgrow.comparison.plant == first
    scene.lgrow.comparison.plant = second
    bpy.ops.lgrow.choose(plant=first)
    assert scene.lgrow.comparison.plant == second
    bpy.ops.lgrow.remove(plant=second)
    assert scene.lgrow.comparison.plant == third


@pytest.mark.parametrize("by", ["organ", "plant"])
@pytest.mark.parametrize(("all_days", "days"), [(False, "4.3"), (True, "1 2 3 4 5 6")])
def test_one_plants_measurements_are_the_file_that_the_command_writes(
    scene, seedlings, tmp_path, by, all_days, days
):
    scene.lgrow.day = 4.3
    bpy.ops.lgrow.choose(plant=seedlings[1].name)
    assert save(tmp_path / "sidebar.csv", by=by, all_days=all_days, only_chosen=True)
    words = f"measure maize --set plant.days=6 --seed 2 --by {by} --day {days} -o".split()
    assert main([*words, str(tmp_path / "command.csv")]) == 0
    assert (tmp_path / "sidebar.csv").read_bytes() == (tmp_path / "command.csv").read_bytes()


def test_several_plants_are_named_in_text_and_share_their_columns(scene, seedlings, tmp_path):
    seedlings[0].name, seedlings[1].name = "=1+1", 'Zea, "süß"'
    add_plant(scene, load_preset("apple-fuji", {"plant.days": 200}))
    add_plot(scene, preset_of(seedlings[0]), Plot(rows=1, plants_per_row=2, individuals=1))
    scene.lgrow.day = 150
    rows = save(tmp_path / "all.csv", by="plant")
    names = ["'=1+1", 'Zea, "süß"', seedlings[2].name, "apple-fuji"]
    assert [(row["name"], row["day"]) for row in rows] == list(
        zip(names, [*"666", "150"], strict=True)
    )
    *_, of_trees, last = rows[0]
    assert (last, rows[0][of_trees], bool(rows[-1][of_trees])) == ("name", "", True)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.xlsx", {}, r"must end in \.csv"),
        ("a.csv", {"only_chosen": True}, "no plant is chosen"),
        ("a.csv", {"all_days": True}, "a spreadsheet holds 20"),
    ],
)
def test_measurements_that_cannot_be_saved_leave_no_file(
    scene, seedlings, tmp_path, monkeypatch, name, options, cause
):
    monkeypatch.setattr("lgrow_addon.workflows.measurement_table._MAX_ROWS", 20)
    activate_an_empty(scene)
    with pytest.raises(RuntimeError, match=cause):
        save(tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
