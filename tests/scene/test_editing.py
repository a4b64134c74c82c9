"""The LGrow Plant tab's fields, and what Blender may then do to an edited plant."""

import bpy
import numpy as np
import pytest
from evaluated import ROUNDING_MM, census, distance_from_engine, drawn
from PIL import Image
from scipy.spatial import KDTree

import lgrow_addon
from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.engine.parameters.declarations import Choice, Colour, Number, Row, Switch
from lgrow_addon.engine.parameters.tables import Choices
from lgrow_addon.operators.editing.baking import preview
from lgrow_addon.operators.editing.fields import field_name
from lgrow_addon.operators.preset_library import default_preset
from lgrow_addon.scene import add_photo, edit_plant, go_to_day, plants_in, preset_of
from lgrow_addon.scene.build.bake import plant_steps
from lgrow_addon.scene.build.editing import draft_error, draft_of, has_draft
from lgrow_addon.scene.plant.timeline import age_curve
from lgrow_addon.species_registry import SPECIES

pytestmark = pytest.mark.usefixtures("addon")
ANGLE = "branch.angle"


def editor():
    return bpy.context.window_manager.lgrow


def plants():
    return plants_in(bpy.context.scene)


def shows(obj, changes, day=30, name="medicago"):
    """Whether Blender draws what the engine grows from these changes."""
    go_to_day(bpy.context.scene, day)
    return distance_from_engine(obj, grow(load_preset(name, changes)), day) < ROUNDING_MM


def reopen(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.open_mainfile(filepath=str(path))


@pytest.mark.parametrize("name", SPECIES)
def test_every_plain_parameter_has_a_field_with_its_value_limits_and_meaning(name):
    preset, fields = default_preset(name), getattr(editor(), name)
    for key, parameter in preset.species.declared.items():
        if isinstance(parameter, Choices) or not isinstance(
            parameter, Number | Row | Switch | Choice | Colour
        ):
            continue
        field = fields.bl_rna.properties[field_name(key)]
        assert parameter.meaning in field.description
        if isinstance(parameter, Number | Row):
            assert (field.hard_min, field.hard_max) == pytest.approx(
                (parameter.low, parameter.high)
            )
        if not isinstance(parameter, Row | Colour):
            assert getattr(fields, field.identifier) == pytest.approx(preset.values[key])


def test_a_field_changes_the_plant_on_every_day_and_reset_takes_it_back(plant):
    editor().medicago.branch__angle = 20.1
    assert preset_of(plant).values[ANGLE] == 20.1
    assert shows(plant, {ANGLE: 20.1}, 25)
    assert shows(plant, {ANGLE: 20.1}, 40)
    assert preset_of(plant).provenance["branch"].basis == "estimated"
    bpy.ops.lgrow.reset(key=ANGLE)
    assert preset_of(plant) == load_preset("medicago")
    assert shows(plant, {})


def test_no_value_beyond_a_fields_limits_reaches_the_plant(plant):
    editor().medicago.branch__first_leaf = -3
    assert draft_of(plant).values["branch.first_leaf"] >= 0


def test_a_cell_of_a_table_changes_that_organ_alone(plant, medicago):
    editor().key = "internode.length"
    editor().medicago.internode__length[6] = 30  # the first column is the main shoot
    before, after = (
        {row["code"]: row["length_mm"] for row in measure(each) if row["kind"] == "internode"}
        for each in (medicago, grow(preset_of(plant)))
    )
    assert after == pytest.approx({**before, "m6": 30})


def test_turning_the_page_reaches_a_tables_later_axes_and_nodes(plant):
    editor().key = "flower.day"
    bpy.ops.lgrow.page(across=1)
    bpy.ops.lgrow.page(down=1)
    editor().medicago.flower__day[0] = 38  # of the last ten of twelve lines
    assert preset_of(plant).values["flower.day"]["m3"][:4] == (0, 0, 38, 38)


def test_a_table_by_day_gains_a_sampling_day_in_all_its_fellows():
    bpy.ops.lgrow.grow(preset="soybean-bragg")
    editor().key = "blade.length"
    bpy.ops.lgrow.lines(more=1)
    values = preset_of(plants()[0]).values
    assert len(values["sampling.days"]) == len(values["internode.length"]["m1"]) == 8


def test_a_curves_points_and_its_start_and_end_can_be_edited():
    bpy.ops.lgrow.grow(preset="maize")
    (obj,), points = plants(), load_preset("maize").values["leaf.growth"]
    editor().key = "leaf.growth"
    bpy.ops.lgrow.point(step=1)
    editor().x, editor().y = 5, 0.25
    editor().start, editor().end = 2, 9
    values = preset_of(obj).values
    assert values["leaf.growth"][1] == (points[2][0], 0.25)  # it cannot pass its neighbour
    assert (values["leaf.growth_start"], values["leaf.growth_days"]) == (2, 7)
    bpy.ops.lgrow.point(more=1)
    assert len(preset_of(obj).values["leaf.growth"]) == len(points) + 1
    bpy.ops.lgrow.reset(key="leaf.growth")
    assert preset_of(obj) == load_preset("maize")


def test_an_edited_mean_keeps_its_spread():
    bpy.ops.lgrow.grow(preset="maize")
    editor().maize.leaf__length = 500
    assert (
        preset_of(plants()[0]).distributions["leaf.length"]
        == (load_preset("maize").distributions["leaf.length"])
    )


@pytest.mark.parametrize(
    ("name", "changes", "day"),
    [
        ("medicago", {ANGLE: 20}, 33),
        ("maize", {"leaf.angle": 70}, 20),
    ],
)
def test_the_preview_is_the_edited_plant_and_discarding_it_brings_back_the_baked_one(
    name, changes, day
):
    bpy.ops.lgrow.grow(preset=name)
    (obj,), before = plants(), census()
    go_to_day(bpy.context.scene, day)
    for each in ({"plant.emergence": 6}, {}, changes):  # with other organs, and then the same
        preview(bpy.context, obj, load_preset(name, each))
    assert has_draft(obj)
    assert distance_from_engine(obj, grow(load_preset(name, changes)), day) < 0.01
    bpy.ops.lgrow.discard()
    assert census() == before
    assert shows(obj, {}, day - 3, name)


def test_the_previews_coarser_roots_keep_close_to_the_baked_ones():
    bpy.ops.lgrow.grow(preset="soybean-bragg")
    preview(bpy.context, obj := plants()[0], load_preset("soybean-bragg", {"rooting.dip": 60}))
    rough, rough_ids = drawn(obj, "organ")
    bpy.ops.lgrow.bake()
    fine, fine_ids = drawn(obj, "organ")
    assert set(rough_ids) == set(fine_ids)
    assert np.percentile(KDTree(fine).query(rough)[0], 99) < 5


def test_a_file_saved_during_a_preview_holds_the_whole_edited_growth(plant, tmp_path):
    preview(bpy.context, plant, load_preset("medicago", {ANGLE: 20}))
    reopen(tmp_path / "plant.blend")
    assert shows(plants()[0], {ANGLE: 20}, 35)


def test_an_edit_that_will_not_grow_says_why_and_leaves_the_last_plant(plant):
    editor().medicago.plant__emergence = 300
    assert "plant.days" in draft_error(plant)
    assert shows(plant, {})
    editor().medicago.plant__emergence = 5
    assert not has_draft(plant)
    assert shows(plant, {"plant.emergence": 5})


def test_a_bad_change_from_a_script_changes_nothing(plant):
    before = census()
    with pytest.raises(LGrowError, match=r"branch\.angle"):
        edit_plant(plant, {ANGLE: 500})
    assert census() == before
    assert preset_of(plant) == load_preset("medicago")


def test_an_edit_keeps_the_plants_place_name_and_timing(plant):
    plant.location.x, plant.name = 0.3, "Line 7"
    age_curve(plant).keyframe_points[-1].co.x = 99
    edit_plant(plant, {ANGLE: 20})
    assert (plant.location.x, plant.name) == (pytest.approx(0.3), "Line 7")
    assert age_curve(plant).keyframe_points[-1].co.x == 99


def test_a_longer_run_lengthens_the_timeline(scene, plant):
    editor().medicago.plant__days = 45
    assert scene.frame_end == 45 * 4
    assert shows(plant, {"plant.days": 45}, 45)


def test_edits_survive_undo_and_redo():
    bpy.ops.ed.undo_push()
    bpy.ops.lgrow.grow("EXEC_DEFAULT", True)
    for angle in (20, 80):
        editor().medicago.branch__angle = angle
        bpy.ops.ed.undo_push()
    for step, angle in ((bpy.ops.ed.undo, 20), (bpy.ops.ed.redo, 80), (bpy.ops.ed.undo, 20)):
        step()
        assert editor().medicago.branch__angle == angle
        assert shows(plants()[0], {ANGLE: angle})
    bpy.ops.ed.undo()
    assert shows(plants()[0], {})


def test_edits_and_their_reference_survive_renaming_saving_and_reopening(plant, tmp_path):
    editor().medicago.branch__angle = 20
    plant.name = plant.data.name = "Line 7"
    reopen(tmp_path / "plant.blend")
    assert editor().medicago.branch__angle == 20
    editor().medicago.branch__roll = 10
    assert shows(plants()[0], {ANGLE: 20, "branch.roll": 10})
    bpy.ops.lgrow.reset()
    assert shows(plants()[0], {})
    assert plants()[0].name == "Line 7"


@pytest.mark.parametrize("how", ["variant", "copy", "linked copy"])
def test_a_duplicate_has_the_edits_and_then_goes_its_own_way(how):
    bpy.ops.lgrow.grow()
    editor().medicago.branch__angle = 20
    if how == "variant":
        bpy.ops.lgrow.duplicate(title="Mutant")
    else:
        bpy.ops.object.duplicate(linked=how == "linked copy")
    original, copy = plants()
    assert shows(copy, {ANGLE: 20})
    editor().medicago.branch__roll = 10
    assert shows(copy, {ANGLE: 20, "branch.roll": 10})
    assert shows(original, {ANGLE: 20})
    bpy.ops.lgrow.remove(plant=original.name)
    assert shows(copy, {ANGLE: 20, "branch.roll": 10})


def test_a_variant_stands_beside_its_original_and_resets_to_it(plant):
    edit_plant(plant, {ANGLE: 20})
    bpy.ops.lgrow.duplicate(title="Mutant")
    variant = plants()[1]
    go_to_day(bpy.context.scene, 40)
    assert drawn(variant, "organ")[0][:, 0].min() > drawn(plant, "organ")[0][:, 0].max()
    editor().medicago.branch__angle = 70
    bpy.ops.lgrow.reset(key="branch")
    assert (draft_of(variant).title, draft_of(variant).values[ANGLE]) == ("Mutant", 20)


@pytest.mark.parametrize("how", ["the sidebar's cross", "the Delete key"])
def test_deleting_a_plant_leaves_nothing_behind(scene, tmp_path, how):
    before = census()
    Image.new("RGB", (40, 30)).save(path := tmp_path / "day20.png")
    bpy.ops.lgrow.grow()
    editor().medicago.branch__angle = 20
    add_photo(obj := plants()[0], path, day=20)
    bpy.ops.lgrow.stage_row()
    bpy.ops.lgrow.set_up_views()
    bpy.context.view_layer.update()
    if how == "the Delete key":
        bpy.ops.object.delete()
        bpy.context.view_layer.update()
    else:
        bpy.ops.lgrow.remove(plant=obj.name)
    assert census() == before


def test_the_delete_key_can_be_undone_and_redone():
    bpy.ops.ed.undo_push()
    empty = census()
    bpy.ops.lgrow.grow("EXEC_DEFAULT", True)
    bpy.ops.lgrow.set_up_views("EXEC_DEFAULT", True)
    grown = census()
    bpy.ops.object.delete("EXEC_DEFAULT", True)
    for _ in range(2):
        assert census() == empty
        bpy.ops.ed.undo()
        assert census() == grown
        assert shows(plants()[0], {})
        bpy.ops.ed.redo()


def test_with_the_add_on_disabled_an_edited_plant_still_grows(plant, tmp_path):
    preview(bpy.context, plant, load_preset("medicago", {ANGLE: 20}))
    lgrow_addon.unregister()
    try:
        reopen(tmp_path / "plant.blend")
        edited = grow(load_preset("medicago", {ANGLE: 20}))
        for day in (15, 38):
            bpy.context.scene.frame_set(4 * day)
            assert distance_from_engine(plants()[0], edited, day) < ROUNDING_MM
    finally:
        lgrow_addon.register()


def test_a_long_bake_tells_its_progress_and_if_stopped_leaves_nothing(scene):
    before, steps = census(), plant_steps(scene, load_preset("canola"), None, None)
    told = [next(steps).percent for _ in range(4)]
    steps.close()
    assert told == sorted(told)
    assert 0 < told[-1] < 100
    assert census() == before
