"""A user's species gets the panel, the films and the exports, and its plants outlive it."""

import json

import bpy
import numpy as np
import pytest
from evaluated import census, drawn
from own_species import HERB, STICK, SUNFLOWER, no_species_left, written  # noqa: F401
from pictures import film_facts, green, pixels, stamp_in, yellow
from reimported import engine_points, reimport, seen, share_off

import lgrow_addon
from lgrow_addon import LGrowError, Plot, add_species, grow, load_preset, measure, preset_names
from lgrow_addon.cli import main
from lgrow_addon.formats.exports import FORMATS
from lgrow_addon.operators import preset_library, user_species
from lgrow_addon.scene import (
    add_plant,
    add_plot,
    edit_plant,
    plants_in,
    preset_of,
    remove_plant,
    render,
    set_up_views,
)
from lgrow_addon.scene.plant.state import regrow_error

LENGTH = 'lg.Number("stem.length", 50, "mm", (1, 100), "Final length"),'
# In bloom on day 27, which keeps the exports short.
QUICK = {"stem.nodes": 4, "stem.plastochron": 0.5, "plant.days": 27}


@pytest.fixture
def sidebar(scene, tmp_path, monkeypatch):
    monkeypatch.setattr(preset_library, "user_folder", lambda: tmp_path / "user" / "presets")
    lgrow_addon.register()
    yield bpy.ops.lgrow
    lgrow_addon.unregister()


def lgrow(command, output, *words):
    changes = [word for item in QUICK.items() for word in ("--set", "{}={}".format(*item))]
    words = [command, "sunflower", "--species", SUNFLOWER, *changes, *words, "-o", output]
    assert main(list(map(str, words))) == 0
    return output


def height(obj):
    (scene := bpy.context.scene).frame_set(scene.frame_end)
    return drawn(obj, "organ")[0][:, 2].max()


def fields(name):
    return getattr(bpy.context.window_manager.lgrow, f"own_{name}")


def test_the_example_is_listed_and_has_a_field_for_each_parameter_that_edits_the_plant(
    sidebar, scene
):
    sidebar.add_species(filepath=str(SUNFLOWER))
    assert scene.lgrow.preset == "sunflower"
    sidebar.grow()
    (obj,), own = plants_in(scene), fields("sunflower")
    assert {key.replace(".", "__") for key in preset_of(obj).values} <= {
        *own.bl_rna.properties.keys()
    }
    field, before = own.bl_rna.properties["stem__internode"], height(obj)
    assert (field.name, field.hard_min, field.hard_max) == ("Internode (mm)", 5, 200)
    own.stem__internode = 70
    assert height(obj) == pytest.approx(before + 20 * 10, abs=0.1)


def test_rows_switches_and_choices_are_edited_and_kept_as_a_preset(sidebar, scene, tmp_path):
    add_species(written(tmp_path, HERB))  # by a script, while the sidebar is there
    sidebar.grow(preset="herb")
    own = fields("herb")
    own.stem__branched, own.stem__leaves, own.stem__internode[1] = False, "two_ranked", 25
    sidebar.keep_preset()
    values = preset_library.listed_presets()[scene.lgrow.preset].values
    assert (values["stem.branched"], values["stem.leaves"]) == (False, "two_ranked")
    assert values["stem.internode"][:3] == (0, 25, 35)


def test_the_example_gets_both_films_and_a_still_that_shows_its_bloom(tmp_path):
    lgrow("render", tmp_path, "--size", "96x128", "--frames-per-day", 1 / 9)
    assert [film_facts(tmp_path / name) for name in ("side.mp4", "top.mp4")] == [(96, 128, 4)] * 2
    assert 'extends = "sunflower"' in stamp_in(tmp_path / "side.mp4")["plants"][0]["toml"]
    lgrow("render", tmp_path, "--size", "160x160", "--view", "side", "--day", 10, 27)
    bud, bloom = (pixels(tmp_path / f"side-day{day}.png") for day in (10, 27))
    assert green(bud).sum() > 100
    assert yellow(bud).sum() == 0
    assert yellow(bloom).sum() > 500


@pytest.mark.parametrize(
    "suffix", [each for each, kind in FORMATS.items() if kind.meshed and not kind.player]
)
def test_the_example_comes_back_from_every_mesh_format(tmp_path, suffix):
    plant, moves = grow(load_preset(add_species(SUNFLOWER), QUICK)), suffix in (".glb", ".abc")
    words = ["--frames-per-day", 1 / 9] if moves else ["--day", 27]
    scene = reimport(lgrow("export", tmp_path / f"plant{suffix}", *words))
    for frame, day in ((1, 9), (3, 27)) if moves else ((0, 27),):
        assert share_off(seen(scene, frame), engine_points(plant, day)) < 5e-3


def test_the_examples_mtg_and_a_rooted_species_rsml_read_back(tmp_path):
    (traced,) = measure(grow(load_preset(lgrow("export", tmp_path / "plant.mtg"))), by="plant")
    assert (traced["leaves"], traced["flowers"], traced["metamers"]) == (7, 1, 4)
    down = 'yield lg.Pitch(180), lg.Organ("root"'
    add_species(written(tmp_path, STICK, 'yield lg.Organ("internode"', down))
    lgrow_addon.export_plant(load_preset("stick"), path := tmp_path / "root.rsml")
    (traced,) = measure(grow(load_preset(path)), by="plant")
    assert traced["root_length_mm"] == pytest.approx(50, rel=0.01)


def test_an_image_set_is_labelled_and_after_an_edit_is_made_again(tmp_path):
    def area(path):
        words = ["dataset", "stick", "--species", str(path), "--count", "1", "--size", "48x48"]
        words += ["--look", "flat", "--view", "side", "--ground", "none", "--day", "5"]
        assert main([*words, "-o", str(tmp_path / "set")]) == 0
        (organ,) = json.loads((tmp_path / "set" / "annotations.json").read_text())["annotations"]
        return organ["area"]

    assert 2 * area(written(tmp_path)) < area(written(tmp_path, STICK, "), 2)", "), 20)"))


def test_adding_a_file_again_replaces_its_fields_and_regrows_its_plants(sidebar, scene, tmp_path):
    sidebar.add_species(filepath=str(written(tmp_path)))
    sidebar.grow()
    fields("stick").stem__length = 30
    before = height(obj := plants_in(scene)[0])
    more = LENGTH + 'lg.Number("stem.extra", 10, "mm", (0, 99), "More"),'
    edited = written(tmp_path, STICK, LENGTH, more, "pass", "yield lg.Forward(here.p.stem.extra)")
    sidebar.add_species(filepath=str(edited))
    assert (fields("stick").stem__length, fields("stick").stem__extra) == (30, 10)
    assert height(obj) == pytest.approx(before + 10, abs=0.01)

    sidebar.add_species(filepath=str(written(tmp_path, STICK, "stem.length", "stem.size")))
    assert fields("stick").stem__size == 50
    sidebar.add_species(filepath=str(written(tmp_path)))
    assert fields("stick").stem__length == 30


def test_a_faulty_file_changes_nothing_in_the_sidebar(sidebar, scene, tmp_path):
    before = census(), preset_names()
    with pytest.raises(RuntimeError, match=r"mine\.py, line 6: NameError"):
        sidebar.add_species(filepath=str(written(tmp_path, STICK, "pass", "oops")))
    assert (census(), preset_names()) == before
    assert "line 6" in scene.lgrow.problem
    assert not (tmp_path / "user").exists()


def test_it_is_remembered_as_it_was_added_until_it_is_removed(sidebar, tmp_path):
    def restart():
        lgrow_addon.unregister()
        assert "stick" not in preset_names()
        lgrow_addon.register()

    sidebar.add_species(filepath=str(path := written(tmp_path)))
    written(tmp_path, STICK, " 50,", " 60,")
    (tmp_path / "user" / "species" / "broken.json").write_text("{")
    restart()
    assert fields("stick").stem__length == 50
    assert "is damaged" in user_species.SAVED["broken"]
    for name in ("stick", "broken"):
        sidebar.remove_species(species=name)
    restart()
    assert ("stick" in preset_names(), user_species.SAVED, path.exists()) == (False, {}, True)


def test_a_blend_plays_and_renders_without_the_species_and_keeps_its_values(
    sidebar, scene, tmp_path
):
    sidebar.add_species(filepath=str(path := written(tmp_path)))
    preset = load_preset("stick", {"stem.length": 80})
    tall = height(add_plant(scene, preset))
    add_plot(scene, preset, Plot(rows=1, plants_per_row=2, plant_spacing=20, individuals=1))
    set_up_views(scene, size=(320, 240))
    sidebar.remove_species(species="stick")
    bpy.ops.wm.save_as_mainfile(filepath=(blend := str(tmp_path / "plant.blend")))
    bpy.ops.wm.open_mainfile(filepath=blend)

    obj, _ = plants_in(scene := bpy.context.scene)
    assert b"sigmoid" not in (tmp_path / "plant.blend").read_bytes()
    assert height(obj) == pytest.approx(tall)
    assert green(pixels(render(scene, tmp_path, views=["side"], days=[5])[0])).any()
    assert "its species, 'stick', is not one that LGrow has" in regrow_error(obj)
    with pytest.raises(LGrowError, match="Add Species"):
        edit_plant(obj, {"stem.length": 10})
    other = add_plant(scene, load_preset("maize", {"plant.days": 3}))
    assert other.location.x > obj.location.x
    remove_plant(other)

    sidebar.add_species(filepath=str(path))
    assert (regrow_error(obj), preset_of(obj).values["stem.length"]) == ("", 80)


def test_a_plant_is_out_of_date_once_its_rules_give_another_and_not_for_a_comment(
    sidebar, scene, tmp_path
):
    obj = add_plant(scene, load_preset(add_species(written(tmp_path))))
    add_species(written(tmp_path, STICK, "pass", "# a note"))
    assert regrow_error(obj) == ""
    add_species(written(tmp_path, STICK, "), 2)", "), 6)"))
    with pytest.raises(LGrowError, match="grown by other rules"):
        set_up_views(scene)
    sidebar.grow_again()
    set_up_views(scene)
    height(obj)
    assert np.ptp(drawn(obj, "organ")[0][:, 0]) == pytest.approx(6, abs=0.01)
