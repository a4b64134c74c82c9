import bpy
import numpy as np
import pytest
from costes2008 import day
from evaluated import census, distance_from_engine, drawn, in_picture, make_real
from mathutils import Vector
from pictures import green, ink, pixels
from rows import pick
from scipy.spatial import KDTree

from lgrow_addon import LGrowError, Plot, load_preset, measure
from lgrow_addon.engine.base.dates import date_of
from lgrow_addon.scene import add_plant, add_plot, go_to_day, remove_plant, render, set_up_views
from lgrow_addon.scene.appearance.highlighting import Highlight
from lgrow_addon.scene.build.picking import organ_near
from lgrow_addon.scene.plant.state import plant_of

YOUNG = {"plant.days": 3 * 365 - 1, "fruit.set": 0.8, "colour.petal": "#3040ff"}  # easy to find
BLOSSOM, FRUIT, AUTUMN, WINTER = day(3, 4, 30), day(3, 10, 28), day(3, 11, 16), day(3, 12, 30)


@pytest.fixture
def tree(scene):
    return add_plant(scene, load_preset("apple-fuji", YOUNG), seed=1)


def copies(obj):
    """Where each instance stands, in millimetres, and its first vertex's tint."""
    found = [
        (*each.matrix_world.translation * 1000, *each.object.data.attributes["tint"].data[0].vector)
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.is_instance and each.parent.original == obj and len(each.object.data.vertices)
    ]
    return np.reshape(found, (-1, 6))


def test_blender_draws_the_engines_tree_all_year_round(scene, tree):
    make_real(tree)
    handovers = [day(3, 4, 15), day(3, 5, 4), day(3, 10, 30), day(3, 10, 30) + 0.4]
    for each in (*handovers, BLOSSOM, AUTUMN, *np.random.default_rng(0).uniform(110, 1094, 8)):
        go_to_day(scene, each)
        assert distance_from_engine(tree, plant_of(tree), each) < 12, each


def test_a_point_halfway_along_a_trees_internode_measures_that_internode(scene, tree):
    go_to_day(scene, WINTER)
    trunk = pick(measure(plant_of(tree), WINTER), kind="internode", order=0)
    for row in sorted(trunk, key=lambda row: row["width_mm"] / row["length_mm"])[:3]:
        middle = Vector([(row[f"{a}_mm"] + row[f"tip_{a}_mm"]) / 2000 for a in "xyz"])
        assert organ_near(tree, scene, middle, Highlight())[0]["id"] == row["id"]


def test_the_viewport_has_a_copy_of_each_organ_in_its_place_and_season(scene, tree):
    for each, turned in ((FRUIT, 0), (AUTUMN, 1)):
        go_to_day(scene, each)
        rows = [row for row in measure(plant_of(tree), each) if row["kind"] != "internode"]
        shown = copies(tree)
        buds = (plant_of(tree).organs.living(each) & (plant_of(tree).organs.kind == "apex")).sum()
        assert len(shown) == len(rows) + buds
        bases = [[row[f"{axis}_mm"] for axis in "xyz"] for row in rows if row["kind"] == "blade"]
        gaps, nearest = KDTree(shown[:, :3]).query(bases)
        assert gaps.max() < 12
        assert np.mean(shown[nearest, 3] > shown[nearest, 4]) == pytest.approx(turned, abs=0.25)


@pytest.mark.parametrize("look", ["flat", "photo"])
def test_blossom_and_fruit_show_in_their_seasons_and_winter_is_bare(scene, tree, tmp_path, look):
    days = [BLOSSOM, FRUIT, WINTER]
    set_up_views(scene, days=days, size=(300, 300), look=look, ground="plain")
    paths = render(scene, tmp_path, views=["side"], days=days)
    pictures = np.array([pixels(path) for path in paths])
    r, g, b = pictures.transpose(3, 0, 1, 2)
    petal, red = b > r + 40, (r > 2 * g) & (r > 2 * b) & (r > 110)
    for found, season in ((petal, 0), (red, 1), (green(pictures), 1)):
        counts = found.sum(axis=(1, 2))
        assert counts[season] == counts.max() > 20 + 5 * counts[2]
    assert ink(pictures[:, :35]).any(axis=(1, 2)).all()


def test_the_label_is_the_date(scene, tree):
    assert [tuple(date_of(each)) for each in (0, 58.9, 59, 104, 2189)] == [
        *((1, "January, year 1"), (28, "February, year 1"), (1, "March, year 1")),
        *((15, "April, year 1"), (31, "December, year 6")),
    ]
    set_up_views(scene)

    def shown(each):
        go_to_day(scene, each)
        return drawn(scene.objects["Day and scale"], "label")[0]

    assert np.array_equal(shown(day(2, 5, 3)), shown(day(2, 5, 3) + 0.9))
    for other in (day(2, 5, 4), day(2, 6, 3), day(3, 5, 3)):
        assert not np.array_equal(shown(day(2, 5, 3)), shown(other))


def test_the_cameras_hold_the_whole_tree_and_nothing_is_left_when_it_goes(scene, tree):
    set_up_views(scene, size=(600, 600))
    make_real(tree)
    for each in (day(3, 6, 20), FRUIT, AUTUMN):
        go_to_day(scene, each)
        points = drawn(tree, "organ")[0]
        assert np.abs(in_picture(scene, points)[:, :2]).max() < 0.5
        assert points[:, 2].min() > -15
    with pytest.raises(LGrowError, match="labels are over the limit"):
        set_up_views(scene, labels="leaves")
    remove_plant(tree)
    assert (census()["meshes"], census()["collections"], census()["node_groups"]) == (0, 0, 0)


def test_a_plant_added_beside_a_tree_keeps_its_pace(scene):
    add_plant(scene, load_preset("apple-fuji", {"plant.days": 300}))
    herb = add_plant(scene, load_preset("medicago"))
    go_to_day(scene, 20)
    assert scene.frame_current == 10
    assert distance_from_engine(herb, plant_of(herb), 20) < 0.1


def test_an_orchard_row_runs_past_the_camera_and_plays_after_reopening(scene, tmp_path):
    preset = load_preset("apple-fuji", {"plant.days": 600})
    add_plot(scene, preset, Plot(rows=1, plants_per_row=3, individuals=2))
    set_up_views(scene, size=(400, 200))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "row.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "row.blend"))
    winter, summer = render(bpy.context.scene, tmp_path, views=["side"], days=[400, 520])
    assert not green(pixels(winter)).any()
    columns = np.flatnonzero(green(pixels(summer)).any(axis=0))
    assert np.histogram(columns, 3)[0].min() > 5
    assert np.ptp(columns) > 120
