"""The sidebar's buttons that read and write files."""

import csv

import bpy
import openpyxl
import pytest
from evaluated import census
from PIL import Image

from lgrow_addon import grow, load_preset, measure, preset_names
from lgrow_addon.formats.presets.toml_preset import SHIPPED
from lgrow_addon.operators import preset_library
from lgrow_addon.scene import add_photo, add_plant, edit_plant, plants_in, preset_of, scale_photo
from lgrow_addon.scene.photos.landmarks import set_marks

pytestmark = pytest.mark.usefixtures("addon")


def test_every_shipped_preset_has_a_thumbnail():
    assert {path.stem for path in SHIPPED.glob("thumbnails/*.png")} == set(preset_names())


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".toml"])
def test_a_saved_plant_grows_again_elsewhere_with_its_name_and_source(
    scene, plant, tmp_path, suffix
):
    edit_plant(plant, {"branch.angle": 20, "title": "Dwarf"})
    path = str(tmp_path / f"shared{suffix}")
    bpy.ops.lgrow.save_preset(filepath=path, source="Trial 4", basis="measured")
    bpy.ops.lgrow.grow_file(filepath=path)
    again = preset_of(plants_in(scene)[1])
    assert (again.values, again.title) == (preset_of(plant).values, "Dwarf")
    assert (again.provenance["branch"].source, again.provenance["branch"].basis) == (
        "Trial 4",
        "measured",
    )


def filled_in(path, value):
    bpy.ops.lgrow.save_preset(filepath=str(path))
    book = openpyxl.load_workbook(path)
    rows = list(book["Values"].iter_rows())
    column = next(cell.column for row in rows for cell in row if str(cell.value).lower() == "value")
    cell = next(row for row in rows if row[0].value == "branch.angle")[column - 1]
    cell.value = value
    book.save(path)
    return cell


def test_a_filled_in_workbook_loads_into_the_plant(plant, tmp_path):
    filled_in(path := tmp_path / "mine.xlsx", "25 degrees")
    bpy.ops.lgrow.load_preset(filepath=str(path))
    assert preset_of(plant).values["branch.angle"] == 25


def test_a_mistake_in_a_workbook_is_named_and_changes_nothing(plant, tmp_path):
    cell, before = filled_in(path := tmp_path / "mine.xlsx", "wide"), census()
    place = f"sheet Values, row {cell.row}, column {cell.column_letter}"
    with pytest.raises(RuntimeError, match=place):
        bpy.ops.lgrow.load_preset(filepath=str(path))
    assert place in bpy.context.scene.lgrow.problem
    assert (census(), preset_of(plant)) == (before, load_preset("medicago"))


def test_a_file_of_another_species_is_not_loaded_into_a_plant(plant):
    with pytest.raises(RuntimeError, match="Grow from File"):
        bpy.ops.lgrow.load_preset(filepath=str(SHIPPED / "maize.toml"))


def test_a_preset_of_ones_own_joins_the_list_until_it_is_deleted(
    scene, plant, tmp_path, monkeypatch
):
    monkeypatch.setattr(preset_library, "user_folder", lambda: tmp_path / "presets")
    edit_plant(plant, {"branch.angle": 20, "title": "Dwarf / 2"})
    bpy.ops.lgrow.keep_preset()
    bpy.ops.lgrow.grow()
    assert preset_of(plants_in(scene)[1]).values["branch.angle"] == 20
    bpy.ops.lgrow.forget_preset()
    assert (scene.lgrow.preset, list(tmp_path.glob("presets/*"))) == ("medicago", [])


def test_a_vlab_function_replaces_a_curve(scene, tmp_path):
    obj, path = add_plant(scene, load_preset("maize")), tmp_path / "ramp.func"
    path.write_text("range: 0 1\npoints: 4\n0 0\n0.25 0.25\n0.75 0.75\n1 1\n")
    bpy.ops.lgrow.import_vlab(filepath=str(path), key="leaf.bend_along")
    assert preset_of(obj).values["leaf.bend_along"](0.4) == pytest.approx(0.4, abs=0.001)


def test_fit_grows_a_fitted_variant_beside_the_plant_and_saves_its_preset(scene, tmp_path):
    obj, data = add_plant(scene, load_preset("maize")), tmp_path / "leaves.csv"
    rows = measure(grow(load_preset("maize", {"leaf.length": 500})), [12, 20, 27])
    with data.open("w", newline="") as file:
        writer = csv.DictWriter(file, ["day", "kind", "code", "length_mm"], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    (tmp_path / "leaves-fitted.toml").write_text("an earlier fit")
    bpy.ops.lgrow.fit_key(key="leaf.length")
    bpy.ops.lgrow.fit(filepath=str(data))
    fitted, saved = preset_of(plants_in(scene)[1]), load_preset(tmp_path / "leaves-fitted-2.toml")
    assert fitted.values["leaf.length"] == pytest.approx(500, rel=0.01)
    assert (fitted.values, preset_of(obj)) == (saved.values, load_preset("maize"))


def test_fit_to_marked_leaves_finds_the_angle_of_the_plant_in_the_photographs(scene, tmp_path):
    obj, real = (
        add_plant(scene, load_preset("maize")),
        grow(load_preset("maize", {"leaf.angle": 60})),
    )
    Image.new("RGB", (1000, 1000)).save(tmp_path / "a.png")
    for day in (15, 27):
        photo = add_photo(obj, tmp_path / "a.png", day=day)
        scale_photo(photo, base=(500, 900), ends=((0, 0), (100, 0)), mm=200)
        marks = {
            row["rank"]: [
                pixel
                for end in ("", "tip_")
                for pixel in (500 + row[f"{end}x_mm"] / 2, 900 - row[f"{end}z_mm"] / 2)
            ]
            for row in measure(real, day)
            if row["kind"] == "blade"
        }
        set_marks(photo, marks)
    bpy.ops.lgrow.fit_key(key="leaf.angle")
    bpy.ops.lgrow.fit_marks(filepath=str(tmp_path / "marks.csv"))
    assert preset_of(obj).values["leaf.angle"] == pytest.approx(60, rel=0.02)
    assert {"marks.csv", "marks-fitted.toml"} <= {path.name for path in tmp_path.iterdir()}
