"""Hidden organs, false colours, and the organ under the 3D cursor."""

import bpy
import numpy as np
import pytest
from evaluated import ROUNDING_MM, distance_from_engine, drawn
from mathutils import Vector
from pictures import green, pixels

from lgrow_addon import LGrowError, Plot, load_preset, measure
from lgrow_addon.cli import main
from lgrow_addon.engine.display.colour_scale import scale_colours
from lgrow_addon.scene import add_plant, add_plot, go_to_day, set_up_views
from lgrow_addon.scene.appearance.highlighting import Highlight
from lgrow_addon.scene.blender.datablocks import values_of
from lgrow_addon.scene.build.picking import organ_at_cursor, organ_near, point_on_any
from lgrow_addon.scene.plant.state import individuals_of, plant_of

pytestmark = pytest.mark.usefixtures("addon")
DAY = 33


def shown(obj, day=DAY):
    """Each living organ that is drawn: its row of `measure`, with its colour."""
    go_to_day(bpy.context.scene, day)
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    tints = dict(zip(values_of(mesh, "organ"), values_of(mesh, "tint").round(4), strict=True))
    rows = measure(plant_of(obj), day)
    return [{**row, "tint": tuple(tints[row["id"]])} for row in rows if row["id"] in tints]


def test_a_kind_can_be_hidden_and_shown_again_and_stays_hidden_through_edits(
    scene, plant, medicago
):
    kinds = {row["kind"] for row in shown(plant)}
    scene.lgrow.show_blade = False
    bpy.context.window_manager.lgrow.medicago.branch__angle = 20
    assert {row["kind"] for row in shown(plant)} == kinds - {"blade"}
    scene.lgrow.show_branches = False
    assert {row["order"] for row in shown(plant)} == {0}
    bpy.ops.lgrow.reset()
    scene.lgrow.show_blade = scene.lgrow.show_branches = True
    go_to_day(scene, DAY)
    assert distance_from_engine(plant, medicago, DAY) < ROUNDING_MM


@pytest.mark.parametrize("column", ["kind", "order"])
def test_false_colours_give_each_class_one_colour_of_its_own(scene, plant, column):
    own = shown(plant)
    scene.lgrow.colour_by = column
    pairs = {(row[column], row["tint"]) for row in shown(plant)}
    assert len(pairs) == len(dict(pairs)) == len({tint for _, tint in pairs}) > 1
    scene.lgrow.colour_by = "none"
    assert shown(plant) == own


def test_by_organ_no_leaf_has_the_colour_of_the_next(scene):
    obj = add_plant(scene, load_preset("maize"))
    scene.lgrow.colour_by = "organ"
    tints = [row["tint"] for row in shown(obj, 25) if row["kind"] == "blade"]
    assert len(tints) > 5
    assert all(map(tuple.__ne__, tints, tints[1:]))


def test_colour_by_age_follows_each_organ_as_it_ages(scene, plant):
    set_up_views(scene, colour_by="age")
    for day in (12, DAY):
        rows = shown(plant, day)
        expected = scale_colours(np.array([row["age_days"] / 40 for row in rows]))
        assert np.array([row["tint"] for row in rows]) == pytest.approx(expected, abs=0.002)


def test_a_trees_leaves_can_be_hidden_and_its_orders_coloured(scene):
    obj = add_plant(scene, load_preset("apple-fuji", {"plant.days": 600}), seed=1)
    set_up_views(scene, colour_by="order", hide=["blade"])
    rows = shown(obj, 560)
    assert "petiole" in {row["kind"] for row in rows}
    assert "blade" not in {row["kind"] for row in rows}
    assert len({(row["order"], row["tint"]) for row in rows}) == len({row["order"] for row in rows})


def test_hiding_reaches_every_individual_of_a_plot(scene):
    plot = add_plot(scene, load_preset("maize"), Plot(rows=1, plants_per_row=2, individuals=2))
    set_up_views(scene, hide=["blade"])
    tracks = [o for each in individuals_of(plot) for o in bpy.data.objects if "tracks" in o.name]
    assert all(values_of(table.data, "vanishes").min() < 0 for table in tracks)


@pytest.mark.parametrize("options", [{"colour_by": "ages"}, {"hide": ["blades"]}])
def test_an_unknown_colouring_or_kind_is_refused_with_the_nearest(scene, plant, options):
    with pytest.raises(LGrowError, match=r"age|blade"):
        set_up_views(scene, **options)


def test_the_command_line_colours_and_hides_and_the_picture_has_a_key(tmp_path):
    words = ["--colour-by", "order", "--hide", "branches", "--day", "35", "--view", "side"]
    assert main(["render", "medicago", *words, "--size", "480x480", "-o", str(tmp_path)]) == 0
    picture = pixels(tmp_path / "side-day35.png")
    orange, blue = (picture[..., a] > picture[..., b] + 90 for a, b in ((0, 2), (2, 0)))
    assert orange[80:].sum() > 1000
    assert green(picture).sum() < 20
    assert blue[:80].any()
    assert not blue[80:].any()


def test_the_organ_at_a_point_is_the_one_that_blender_draws_there(scene, plant):
    plant.location, plant.rotation_euler.z = (0.5, 0.2, 0), 1.0
    blades = {row["id"]: row for row in shown(plant) if row["kind"] == "blade"}
    points, ids = drawn(plant, "organ")
    for blade in list(blades)[::9]:
        own = points[ids == blade]
        inner = own[np.linalg.norm(own - own.mean(axis=0), axis=1).argmin()]
        row, gap = organ_near(plant, scene, Vector(inner / 1000), Highlight())
        assert (row["id"], row["length_mm"]) == (blade, blades[blade]["length_mm"])
        assert gap < 0.01


def test_a_click_from_above_measures_the_top_of_that_plant_whichever_is_chosen(scene, trio):
    go_to_day(scene, DAY)
    for obj in trio:
        points, ids = drawn(obj, "organ")
        top = Vector(points[highest := points[:, 2].argmax()] / 1000)
        hit = point_on_any(scene, top + Vector((0, 0, 500)), Vector((0, 0, -1)), Highlight())
        assert (hit - top).length < 0.001
        scene.cursor.location = top
        owner, row, _ = organ_at_cursor(trio[0], scene, Highlight())
        assert (owner, row["id"]) == (obj, ids[highest])
