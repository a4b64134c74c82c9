"""A fit finds values that are known, stays within limits, and says what it cannot know."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from perturbed import WRONG_START, held_out_errors, measured, perturbed, recovery_errors

from lgrow_addon import grow, load_preset, measure
from lgrow_addon.engine.fitting import solution
from lgrow_addon.engine.fitting.data import TOP
from lgrow_addon.engine.fitting.free_parameters import ParameterSet, default_selections
from lgrow_addon.engine.fitting.parameter_vector import ParameterVector
from lgrow_addon.engine.fitting.photographs import project
from lgrow_addon.engine.fitting.selection import Quadratic, select_stepwise
from lgrow_addon.formats.observations.table import read_observations
from lgrow_addon.workflows.fitting.calibration import fit, fit_steps

REAL = Path(__file__).parents[3] / "shared" / "data" / "maize" / "unl_cppd_plant_063-32.csv"
SIZES = ("day", "kind", "code", "part", "length_mm", "width_mm")


def young(changes=None):
    """Five leaves of maize, which are quick to grow."""
    return load_preset("maize", {"plant.days": 14, **(changes or {})})


def photographed(preset, path, *, views=(0,), mm_per_pixel=0.5, days=range(2, 15, 2)):
    """Write the points that a camera would see, with the base at pixel (1000, 1800)."""
    lines = ["view,day,leaf,base_x,base_y,collar_x,collar_y,tip_x,tip_y"]
    for view in views:
        cos, sin = np.cos(np.radians(view)), np.sin(np.radians(view))
        for row in measure(grow(preset), list(days)):
            if row["kind"] == "blade" and row["age_days"] > 0.5:
                cells = [view, row["day"], row["rank"], 1000, 1800]
                for end in ("", "tip_"):
                    x, y, z = (row[f"{end}{axis}_mm"] / mm_per_pixel for axis in "xyz")
                    cells += [1000 + x * cos + y * sin, 1800 - z]
                lines.append(",".join(map(str, cells)))
    path.write_text("\n".join(lines))
    return path


@pytest.fixture
def data(tmp_path):
    return tmp_path / "data.csv"


def test_named_numbers_and_a_table_are_recovered(data):
    (truth, keys), start, days = perturbed("medicago", 0), load_preset("medicago"), [25, 40]
    assert min(recovery_errors(start, truth, keys).values()) > 5
    result = fit(start, measured(truth, data, days=days), keys=keys)
    assert max(recovery_errors(result.preset, truth, keys).values()) < 5
    assert set(result.changed) == set(keys)


def test_a_named_curve_is_recovered_at_every_leaf(data):
    key, leaves = "leaf.length_by_leaf", np.arange(1, 6)
    truth = young({key: [[1, 0.12], [2, 0.3], [3, 0.35], [4, 0.5], [6, 1.2]]})
    result = fit(young(), measured(truth, data, columns=SIZES), keys=[key])
    found, true = (each.values[key].over(leaves) for each in (result.preset, truth))
    assert found == pytest.approx(true, 0.01)


@pytest.mark.parametrize(
    ("name", "day", "changes"),
    [
        ("canola", 22, {"leaf.length": 260, "apex.leaf_plastochron": 1.9}),
        ("soybean-bragg", 8, {"internode.length.m1[2]": 50, "root.primary_length[2]": 200}),
        ("arabidopsis", 9, {"leaf.width.main[1]": 7.5, "leaf.width_midpoint.main[0]": 110}),
    ],
)
def test_a_seedlings_sizes_and_timing_are_recovered(name, day, changes, data):
    truth = load_preset(name, changes)
    measured(truth, data, days=[day - 6, day - 3, day], columns=SIZES)
    result = fit(load_preset(name), data, keys=list(changes))
    assert len(result.changed) == 2
    assert max(recovery_errors(result.preset, truth, result.changed).values()) < 5


def test_unasked_a_fit_changes_only_what_differs(data):
    changes = {"apex.plastochron": 2.5, "leaf.width": 75, "leaf.angle": 70}
    result = fit(young(), measured(young(changes), data))
    assert {key: result.preset.values[key] for key in result.changed} == pytest.approx(
        changes, 0.01
    )


def test_a_plant_fitted_to_itself_stays_as_it_is(data):
    result = fit(young(), measured(young(), data))
    assert (result.changed, result.warnings) == ((), ())


def test_noise_and_a_misplaced_decimal_point_do_not_mislead(data):
    measured(young({"leaf.length": 700}), data, noise=0.03, columns=SIZES)
    with data.open("a") as file:
        file.write("14,blade,m3,1,3080,25\n")
    result = fit(young(), data, keys=["leaf.length"])
    assert result.preset.values["leaf.length"] == pytest.approx(700, 0.02)
    assert not [warning for warning in result.warnings if "determine" in warning]


def test_whole_plant_measurements_are_enough(data):
    measured(young({"leaf.length": 480}), data, by="plant", columns=("day", "leaf_area_mm2"))
    result = fit(young(), data, keys=["leaf.length"])
    assert result.preset.values["leaf.length"] == pytest.approx(480, 0.01)


def test_a_value_stops_at_its_limit_and_the_report_says_so(data):
    truth = young({"internode.length": 500, "internode.length_by_leaf": 0.6})
    measured(truth, data, columns=SIZES[:5])
    result = fit(young({"internode.length_by_leaf": 0.5}), data, keys=["internode.length"])
    assert result.preset.values["internode.length"] == 500
    assert "At a limit: internode.length" in result.report


def test_two_factors_of_one_length_are_said_to_be_undetermined(data):
    measured(young({"internode.length": 100}), data, columns=SIZES[:5])
    result = fit(young(), data, keys=["internode.length", "internode.length_by_leaf"])
    assert result.after.p90 < 0.1
    assert any(
        "do not determine" in each and "internode.length" in each for each in result.warnings
    )


def test_what_no_measurement_depends_on_is_kept_and_named(data):
    measured(young({"leaf.angle": 60}), data, columns=SIZES[:5])
    result = fit(young(), data, keys=["leaf.angle"])
    assert result.changed == ()
    assert any("nothing observed depends on leaf.angle" in each for each in result.warnings)


def test_the_margin_is_two_standard_errors(data):
    # A mean of 100 readings that are each off by 5 % has a standard error of 0.5 %.
    (length,) = (r["length_mm"] for r in measure(grow(young())) if _is_blade(r, "m2"))
    readings = 1.2 * length * (1 + 0.05 * np.random.default_rng(0).normal(size=100))
    data.write_text("day,leaf,length_mm\n" + "".join(f"14,2,{each}\n" for each in readings))
    margin = fit(young(), data, keys=["leaf.length"]).report.split("+/- ")[1].split()[0]
    assert float(margin) == pytest.approx(2 * 0.005 * 720, 0.35)


def _is_blade(row, code):
    return (row["kind"], row["code"]) == ("blade", code)


def test_one_measured_node_does_not_change_the_others(data):
    start = load_preset("medicago", {"plant.days": 20})
    data.write_text("day,kind,code,length_mm\n20,petiole,m1,11\n")
    old, new = (
        p.values["petiole.length"] for p in (start, fit(start, data, keys="petiole.length").preset)
    )
    assert new == pytest.approx((old[0], 11, *old[2:]), 0.02)


def test_a_few_long_internodes_among_short_ones_are_not_taken_for_outliers(data):
    start, lengths = load_preset("medicago"), [1, 1, 1, 1, 1, 3, 21, 30, 27]
    truth = load_preset("medicago", {"internode.length.main": lengths})
    measured(truth, data, noise=0.03, columns=SIZES[:5], days=[16, 24, 32, 36, 40])
    header, *lines = data.read_text().split()
    data.write_text("\n".join([header, *(x for x in lines if "internode" in x and "-" not in x)]))
    found = fit(start, data, keys=["internode.length.main"]).preset.values["internode.length"]
    assert found["main"][5:9] == pytest.approx(lengths[5:], 0.05)


def test_a_table_past_what_memory_holds_is_sampled(data, monkeypatch):
    monkeypatch.setattr(solution, "MOST_ENTRIES", 100)
    result = fit(young(), measured(young({"leaf.width": 50}), data), keys=["leaf.width"])
    assert result.preset.values["leaf.width"] == pytest.approx(50, 0.01)
    assert result.after.count > 300


def test_a_fit_can_be_stopped_between_plants(data):
    steps = fit_steps(young(), read_observations(measured(young({"leaf.width": 50}), data)))
    assert [next(steps).done for _ in range(3)] == [0, 1, 2]
    steps.close()


def test_two_views_with_a_scale_give_lengths_and_angles(data):
    changes = {"plant.roll": 40, "leaf.length": 500, "leaf.angle": 110}
    photographed(young(changes), data, views=(0, 90))
    result = fit(young(), data, keys=list(changes), mm_per_pixel=0.5)
    assert {key: result.preset.values[key] for key in changes} == pytest.approx(changes, 0.02)


def test_a_spiral_that_winds_the_other_way_is_found(data):
    changes = {"plant.roll": 100, "apex.divergence": 222.5}
    photographed(young(changes), data, views=(0, 90))
    result = fit(young({"apex.divergence": 137.5}), data, keys=list(changes), mm_per_pixel=0.5)
    assert {key: result.preset.values[key] for key in changes} == pytest.approx(changes, 0.02)


def test_an_unknown_scale_is_estimated(data):
    photographed(young({"leaf.angle": 70}), data, mm_per_pixel=0.3)
    result = fit(young(), data, keys=["leaf.angle"])
    assert (result.mm_per_pixel, result.preset.values["leaf.angle"]) == pytest.approx(
        (0.3, 70), 0.01
    )


def test_days_that_are_held_out_have_no_say(data):
    lines = photographed(young({"leaf.angle": 70}), data, days=range(2, 14)).read_text().split()
    first = fit(young(), data, keys=["leaf.angle", "leaf.bend"], hold_out="even")
    for index, line in enumerate(lines[1:], 1):
        cells = [float(cell) for cell in line.split(",")]
        if cells[1] % 2 == 0:
            lines[index] = ",".join(map(str, [*cells[:3], *(3 * each + 50 for each in cells[3:])]))
    data.write_text("\n".join(lines))
    second = fit(young(), data, keys=["leaf.angle", "leaf.bend"], hold_out="even")
    assert (second.preset.values, second.mm_per_pixel) == (first.preset.values, first.mm_per_pixel)
    assert second.held_out[1].median > 10 * first.held_out[1].median


@pytest.mark.skipif(not REAL.exists(), reason="the annotated photographs are not distributed")
def test_from_a_wrong_start_odd_days_predict_a_real_plants_even_days():
    result = fit(load_preset("maize", WRONG_START), REAL, views=[0], hold_out="even")
    before, after = np.median(held_out_errors(result), axis=1)
    assert after < 5 < before
    assert not [key for key in result.changed if "width" in key]


def test_cameras_look_from_the_front_the_side_and_above():
    point = np.array([1.0, 2.0, 3.0])
    seen = [project(point, view).round(9).tolist() for view in (0, 90, 180, TOP)]
    assert seen == [[1, 3], [2, 3], [-1, 3], [1, 2]]


@given(st.lists(st.floats(0.8, 1.2), min_size=10, max_size=10))
def test_a_curve_by_leaf_passes_through_each_leafs_value(values):
    preset = load_preset("maize")
    vector = ParameterVector(preset, 10)
    vector.add(preset.species.declared["apex.plastochron_by_leaf"])
    key, numbers = "apex.plastochron_by_leaf", np.array(values)
    curve = {**preset.values, **vector.changes(numbers)}[key]
    assert curve.over(np.arange(1, 11)) == pytest.approx(numbers)


@pytest.mark.parametrize("name", ["medicago", "maize", "soybean-bragg", "canola", "arabidopsis"])
def test_any_offsets_give_values_that_a_preset_may_hold(name):
    preset, random = load_preset(name), np.random.default_rng(0)
    params = ParameterSet(preset, default_selections(preset), 8)
    for size in (0.1, 1, 1000):
        offsets = random.normal(0, size, len(params.unknowns))
        changes = params.vector.changes(params.numbers(offsets))
        assert changes
        for key, value in changes.items():
            assert preset.species.declared[key].check(value) == value


@given(st.integers(0, 2**31), st.sets(st.integers(0, 11), max_size=4))
def test_only_the_unknowns_that_made_the_data_are_chosen(seed, used):
    columns, truth = np.random.default_rng(seed).normal(size=(80, 12)), np.zeros(12)
    truth[list(used)] = 1
    gram, ones = columns.T @ columns, np.ones(12)
    problem = Quadratic(gram, gram @ truth, -9 * ones, 9 * ones)
    chosen = select_stepwise(problem, ones, ones > 0, np.zeros(0, int))
    assert set(chosen.tolist()) == used
    assert problem.minimise(chosen) == pytest.approx(truth)
