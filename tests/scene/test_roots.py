"""Root systems in pictures: the cut-away soil, enlarged nodules, and signals as colour."""

import bpy
import numpy as np
import pytest
from evaluated import census, distance_from_engine, drawn, in_picture
from pictures import pixels
from rows import base, pick

import lgrow_addon
from lgrow_addon import LGrowError, Plot, grow, load_preset, measure
from lgrow_addon.cli import main
from lgrow_addon.engine.display.colour_scale import scale_colours
from lgrow_addon.scene import add_plant, add_plot, go_to_day, look_through, render, set_up_views
from lgrow_addon.scene.plant.state import plant_of
from lgrow_addon.scene.views.annotation import subtitles

SPARSE = {"map.segments": 2, "signal.unit": 2}


@pytest.fixture
def soybean(scene):
    return add_plant(scene, load_preset("soybean-nts1116-aon", SPARSE))


def colours(obj):
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    values = np.empty((len(mesh.vertices), 4), np.float32)
    mesh.attributes["colour"].data.foreach_get("color", values.ravel())
    return values[:, :3]


def test_blender_draws_the_roots_where_the_engine_has_them(scene):
    obj = add_plant(scene, load_preset("soybean-bragg"))
    for day in (3.3, 7.77, 13.1):
        go_to_day(scene, day)
        assert distance_from_engine(obj, plant_of(obj), day) < 0.7


@pytest.mark.parametrize("ground", ["plain", "soil", "pot"])
def test_both_cameras_frame_shoot_and_root_and_no_ground_hides_them(scene, soybean, ground):
    set_up_views(scene, ground=ground, size=(400, 500))
    go_to_day(scene, 16)
    points, _ = drawn(soybean, "organ")
    assert points[:, 2].min() < -240
    assert points[:, 2].max() > 180
    soil = scene.objects["Ground"]
    for view, toward in (("side", (0, -1, 0)), ("top", (0, 0, 1))):
        look_through(scene, view)
        assert (np.abs(in_picture(scene, points)[:, :2]) < [0.5, 0.625]).all()
        assert not any(soil.ray_cast(point / 1000, toward)[0] for point in points[::15])
    below = points[points[:, 2] < -3][::15]
    assert all(soil.ray_cast(point / 1000, (0, 1, 0))[0] for point in below)


def test_the_soils_edge_is_level_with_the_collar_in_the_side_view(scene, soybean):
    set_up_views(scene)
    corners = np.array([vertex.co for vertex in scene.objects["Ground"].data.vertices]) * 1000
    collar = in_picture(scene, np.zeros((1, 3)))[0, 1]
    assert in_picture(scene, corners)[:, 1].max() == pytest.approx(collar, abs=1e-5)


def test_a_plots_soil_is_cut_away_to_its_deepest_root_and_pots_are_refused(scene):
    add_plot(scene, load_preset("soybean-bragg", SPARSE), Plot(rows=1, plants_per_row=2))
    set_up_views(scene)
    assert min(vertex.co.z for vertex in scene.objects["Ground"].data.vertices) < -0.29
    with pytest.raises(LGrowError, match="would not fit in pots"):
        set_up_views(scene, ground="pot")


def test_nodules_are_drawn_at_the_scale_asked_for_and_return_to_life_size(scene, soybean):
    row = pick(measure(plant_of(soybean)), kind="nodule")[0]
    for scale in (4, 2.5, 1):
        set_up_views(scene, nodule_scale=scale)
        go_to_day(scene, 16)
        points, ids = drawn(soybean, "organ")
        ball = points[ids == row["id"]]
        radii = np.linalg.norm(ball - ball.mean(axis=0), axis=1)
        assert radii == pytest.approx(scale * row["width_mm"] / 2, rel=0.01)
    assert ball.mean(axis=0) == pytest.approx(base(row), abs=0.01)


def test_the_count_under_a_plant_is_that_of_measure(scene, soybean):
    days = [6, 9.3, 16, *np.linspace(6.01, 15.99, 40)]
    texts = subtitles(soybean, 16)
    for row in measure(plant_of(soybean), days, by="plant"):
        *_, shown = (text for day, text in texts if day <= row["day"])
        assert shown == f"{row['nodules']} nodules (estimated)"


def test_a_leaf_is_not_labelled_on_a_day_when_its_table_gives_it_no_size(scene, soybean):
    set_up_views(scene, labels="leaves")
    counts = []
    for day in (8, 12, 13):
        go_to_day(scene, day)
        counts.append(len(set(drawn(scene.objects[f"{soybean.name} labels"], "label")[1]) - {0}))
    assert counts == [1, 2, 3]


def test_the_mutants_extra_nodules_are_plain_in_the_picture(tmp_path):
    words = ["soybean-bragg", "soybean-nts1116", "--day", "16", "--view", "side"]
    assert main(["render", *words, "--size", "720x800", "-o", str(tmp_path)]) == 0
    red, green, _ = pixels(tmp_path / "side-day16.png").transpose(2, 0, 1)
    wild_type, mutant = (half.sum() for half in np.hsplit(red > green + 50, 2))
    assert 100 < wild_type < mutant / 2


def test_a_signal_is_the_colour_that_its_bar_gives_and_can_be_taken_off(scene, soybean):
    go_to_day(scene, 12)
    own, plant = colours(soybean), plant_of(soybean)
    set_up_views(scene, signal="sdi")
    (hypocotyl,) = pick(measure(plant, 12), kind="internode", code="m1")
    points, ids = drawn(soybean, "organ")
    at_collar = colours(soybean)[(ids == hypocotyl["id"]) & (points[:, 2] < 1)]
    (concentration,) = plant.signals[1].at(np.array([0]), np.array([12.0]))
    # The bar runs from 0.001 to 1.
    assert 0.01 < concentration < 1
    (expected,) = scale_colours(np.array([np.log10(concentration) / 3 + 1]))
    assert at_collar == pytest.approx(np.tile(expected, (len(at_collar), 1)), abs=1e-3)
    bar = colours(scene.objects["Day and scale"])
    assert np.abs(bar - expected).max(axis=1).min() < 0.03

    set_up_views(scene, signal="Q")
    set_up_views(scene)
    assert np.array_equal(colours(soybean), own)


def test_the_colour_moves_down_the_root_after_saving_and_reopening(scene, tmp_path):
    add_plant(scene, load_preset("soybean-nts1116-aon", {**SPARSE, "signal.sdi_speed": 60}))
    set_up_views(scene, signal="SDI", size=(400, 600), labels="none")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "signal.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "signal.blend"))
    fronts = []
    for path in render(bpy.context.scene, tmp_path, views=["side"], days=[5.2, 5.8, 6.4]):
        red, green, blue = pixels(path)[150:].transpose(2, 0, 1)
        fronts.append(np.flatnonzero(((red > green + 25) & (blue > green)).any(axis=1)).max())
    assert fronts[0] + 10 < fronts[1] < fronts[2] - 10


@pytest.mark.parametrize(
    ("options", "message"),
    [({"signal": "SDJ"}, "Did you mean SDI"), ({"nodule_scale": 0}, "Give 1 to 20")],
)
def test_a_bad_option_changes_nothing(scene, soybean, options, message):
    before = census()
    with pytest.raises(LGrowError, match=message):
        set_up_views(scene, **options)
    assert census() == before


def test_the_command_line_refuses_a_signal_that_is_not_turned_on(tmp_path, capfd):
    assert main(["render", "soybean-bragg", "--signal", "SDI", "-o", str(tmp_path / "out")]) == 2
    assert "no plant here has a signal named 'SDI'" in capfd.readouterr().err
    assert not list(tmp_path.iterdir())


def test_the_sidebars_signal_outlasts_the_plant_that_had_it(scene, soybean):
    lgrow_addon.register()
    try:
        bpy.ops.lgrow.grow(preset="medicago-low-n")
        other = bpy.context.object
        own = colours(other)
        bpy.ops.lgrow.set_up_views()
        scene.lgrow.signal = "SDI"
        assert np.ptp(colours(other), axis=1).max() < np.ptp(own, axis=1).max() / 3
        bpy.ops.lgrow.remove(plant=soybean.name)
        assert scene.lgrow.problem == ""
        assert np.array_equal(colours(other), own)
    finally:
        lgrow_addon.unregister()


def test_stopped_nodules_are_never_drawn(scene, soybean):
    kept = {row["id"] for row in pick(measure(plant_of(soybean)), kind="nodule")}
    unregulated = grow(load_preset("soybean-nts1116", SPARSE))
    stopped = {row["id"] for row in pick(measure(unregulated), kind="nodule")} - kept
    assert stopped
    for day in (7, 9.5, 12, 16):
        go_to_day(scene, day)
        assert not stopped & set(drawn(soybean, "organ")[1])
