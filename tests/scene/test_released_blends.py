"""The .blend files and image sets of each release open, measure, edit, render and resume."""

import json
import shutil

import bpy
import numpy as np
import pytest
from evaluated import ROUNDING_MM, distance_from_engine, drawn, make_real
from image_sets import contents
from own_species import no_species_left  # noqa: F401
from pictures import pixels
from released import assert_as_released, each_release, measured_by_release

from lgrow_addon import add_species, grow, measure
from lgrow_addon.cli import main
from lgrow_addon.scene import (
    edit_plant,
    export_plants,
    go_to_day,
    plants_in,
    preset_of,
    render,
    set_material,
    set_up_views,
    set_wind,
)
from lgrow_addon.scene.blender.datablocks import role_of
from lgrow_addon.scene.plant.state import individuals_of, seed_of

pytestmark = each_release
each_file = pytest.mark.parametrize("name", ["herb", "plot", "tree", "traced", "own-species"])
LENGTHENED = {
    "herb": {"internode.length": 40},
    "tree": {"trunk.internode": 60},
    "own-species": {"stem.internode": 120},
}


def opened(release, name, *, with_species=True):
    if name == "own-species" and with_species:
        add_species(release / "herb.py")
    bpy.ops.wm.open_mainfile(filepath=str(release / f"{name}.blend"), load_ui=False)
    (obj,) = plants_in(bpy.context.scene)
    return bpy.context.scene, obj


def last_day(release, name):
    return float(measured_by_release(release / f"{name}.blend")[0]["day"])


def height_drawn(obj):
    return np.ptp(drawn(obj, "organ")[0][:, 2])


@each_file
def test_its_stored_preset_measures_as_it_did(release, name):
    _, obj = opened(release, name)
    plant = grow(preset_of(obj), seed_of(obj))
    assert_as_released(measure(plant), measured_by_release(release / f"{name}.blend"))


@pytest.mark.parametrize("name", ["herb", "traced", "own-species"])
def test_what_it_draws_is_what_the_engine_now_grows(release, name):
    scene, obj = opened(release, name)
    go_to_day(scene, day := last_day(release, name))
    assert distance_from_engine(obj, grow(preset_of(obj), seed_of(obj)), day) < ROUNDING_MM


@pytest.mark.parametrize("name", LENGTHENED)
def test_it_can_be_edited(release, name):
    scene, obj = opened(release, name)
    if name == "tree":
        make_real(obj)
    go_to_day(scene, last_day(release, name))
    before = height_drawn(obj)
    edit_plant(obj, LENGTHENED[name])
    go_to_day(scene, last_day(release, name))
    assert height_drawn(obj) > 1.5 * before


@pytest.mark.parametrize("name", ["herb", "tree", "traced", "own-species"])
def test_it_keeps_its_keys_and_the_users_material_when_it_is_updated_for_wind(release, name):
    scene, obj = opened(release, name)
    if name == "tree":
        make_real(obj)
    go_to_day(scene, 0.9 * last_day(release, name))
    kind = role_of(obj.material_slots[0].material)
    obj.material_slots[0].material = mine = bpy.data.materials.new("Mine")
    before = drawn(obj, "organ")[0]
    set_wind(obj, 0)
    assert np.allclose(np.ptp(drawn(obj, "organ")[0], axis=0), np.ptp(before, axis=0), atol=0.05)
    assert (obj["lgrow"]["format"], obj.material_slots[0].material) == (2, mine)
    set_material(obj, kind, None)
    assert role_of(obj.material_slots[0].material) == kind


def test_a_plot_keeps_its_individuals_and_exports_every_plant(release, tmp_path):
    scene, obj = opened(release, "plot")
    assert len(individuals_of(obj)) == 2
    export_plants(scene, path := tmp_path / "plot.obj", day=10)
    assert sum(line.startswith("o ") for line in path.read_text().splitlines()) == 4


@each_file
def test_it_renders_as_it_was_saved_and_with_new_views(release, name, tmp_path):
    scene, _ = opened(release, name)
    for folder in ("saved", "new"):
        days = [last_day(release, name)]
        (picture,) = render(scene, tmp_path / folder, views=["side"], days=days)
        # The middle of the picture has the plant, and no label, scale bar or ground.
        middle = pixels(picture)[35:85, 40:120]
        assert (np.ptp(middle, axis=-1) > 25).sum() > 20
        set_up_views(scene, size=(160, 120), labels="none")


def test_a_users_species_renders_without_its_file(release, tmp_path):
    scene, _ = opened(release, "own-species", with_species=False)
    (picture,) = render(scene, tmp_path, views=["side"], days=[24])
    assert (np.ptp(pixels(picture), axis=-1) > 60).sum() > 20


def test_a_half_finished_image_set_resumes_and_keeps_its_images(release, tmp_path):
    folder = shutil.copytree(release / "image-set", tmp_path / "set")
    finished = {path: path.stat().st_mtime_ns for path in folder.rglob("0*.*")}
    command = ["dataset", "--species", release / "herb.py", "--recipe", folder / "recipe.json"]
    assert main([*map(str, command), "-o", str(folder)]) == 0
    assert {path: path.stat().st_mtime_ns for path in finished} == finished
    now = json.loads(contents(folder)["annotations.json"])
    then = json.loads((release / "image-set.annotations.json").read_text(encoding="utf-8"))
    assert now["categories"] == then["categories"]
    for key in ("image_id", "category_id", "track_id", "bbox", "segmentation"):
        assert [each[key] for each in now["annotations"]] == [e[key] for e in then["annotations"]]
