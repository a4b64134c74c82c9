"""Parameters that are distributions: how they are written, and what a seed draws from them."""

import numpy as np
import pytest
from rows import column
from scipy import stats

from lgrow_addon import LGrowError, grow, load_preset, measure, preset_names
from lgrow_addon.engine.parameters.variation import PlantValues
from lgrow_addon.formats.presets.edits import parse_change
from lgrow_addon.formats.stored_presets import from_json, to_json


def draws(key, value, name="medicago", count=600):
    preset = load_preset(name, {key: value})
    distributions = {key: preset.distributions[key]}
    return [
        PlantValues(preset.species.declared, preset.values, distributions, seed).value(key, b"")
        for seed in range(count)
    ]


@pytest.mark.parametrize(
    ("written", "law"),
    [
        ({"mean": 50, "sd": 4}, stats.norm(50, 4)),
        ({"cv": 0.1}, stats.norm(60, 6)),
        ({"between": [20, 30]}, stats.uniform(20, 10)),
    ],
)
def test_draws_follow_their_law(written, law):
    assert stats.kstest(draws("branch.angle", written), law.cdf).pvalue > 0.001


def test_whole_numbers_and_listed_values_are_equally_likely():
    for key, written, values in (
        ("petiole.segments", {"between": [3, 5]}, [3, 4, 5]),
        ("branch.enabled", {"one_of": [False, True]}, [False, True]),
        ("colour.leaf", {"one_of": ["#000000", "#ffffff"]}, ["#000000", "#ffffff"]),
    ):
        found, counts = np.unique(draws(key, written), return_counts=True)
        assert list(found) == values
        assert stats.chisquare(counts).pvalue > 0.001


def test_draws_stay_within_the_limits():
    angles = draws("branch.angle", {"sd": 150})
    assert (min(angles), max(angles)) == (0, 180)


def test_a_table_or_a_function_moves_as_a_whole_and_marks_stay_marks():
    mean = load_preset("medicago").values["apex.plastochron"]
    (table,) = draws("apex.plastochron", {"cv": 0.1}, count=1)
    factor = table["m1"][0] / mean["m1"][0]
    assert factor != 1
    assert table["main"] == pytest.approx([*np.multiply(mean["main"][:-1], factor), 99])
    ((first, last),) = draws("leaf.bend_along", {"mean": [[0, 1], [1, 3]], "sd": 0.2}, "maize", 1)
    assert first[1] != 1
    assert np.subtract(last, first) == pytest.approx([1, 2])


def test_without_a_seed_the_plant_is_the_mean_one(medicago):
    preset = load_preset("medicago", {"leaf.length.cv": 0.3, "branch.angle": {"between": [50, 70]}})
    assert measure(grow(preset)) == measure(medicago) != measure(grow(preset, 0))
    assert measure(grow(preset, 5)) == measure(grow(preset, 5)) != measure(grow(preset, 6))


@pytest.mark.parametrize(("per", "distinct"), [("plant", 1), ("organ", 7)])
def test_a_value_is_drawn_once_a_plant_or_once_an_organ(per, distinct):
    changes = {
        "leaf.length_by_leaf": 1,
        "apex.leaves": 7,
        "leaf.length": {"cv": 0.1, "per": per},
        "plant.days": 40,
    }
    lengths = column(measure(grow(load_preset("maize", changes), 1)), "length_mm", kind="blade")
    assert len(set(lengths.round(6))) == distinct


def test_changing_one_parameter_reshuffles_no_other():
    def lengths(changes):
        rows = measure(grow(load_preset("maize", changes), 3))
        return column(rows, "length_mm", kind="blade")[:5]

    changed = {"internode.length": 40, "leaf.width.cv": 0.2, "apex.plastochron.mean": 2}
    assert lengths(changed) == pytest.approx(lengths(None))
    assert lengths({"leaf.length.mean": 300}) == pytest.approx(lengths(None) / 2)


def test_a_plain_value_or_a_spread_of_zero_ends_the_variation():
    for changes in ({"leaf.length": 600}, {"leaf.length.cv": 0}):
        preset = load_preset("maize", changes)
        assert ("leaf.length" in preset.distributions, preset.title) == (False, "Maize, modified")


def test_a_file_and_the_command_line_write_the_same_distributions(write_preset):
    body = '[branch]\nangle = { Mean = 50, SD = "4", per = "Organ" }\n'
    body += "[internode.length]\nm5 = [2]\ncv = 0.1"
    words = [
        'branch.angle={mean=50, sd=4, per="organ"}',
        "internode.length.cv=0.1",
        "internode.length.m5=2",
    ]
    filed = load_preset(write_preset(body))
    typed = load_preset("medicago", dict(map(parse_change, words)))
    assert (filed.values, filed.distributions) == (typed.values, typed.distributions)
    assert len(filed.distributions) == 2


@pytest.mark.parametrize("name", preset_names())
def test_every_preset_is_stored_whole(name):
    preset = load_preset(name)
    stored = from_json(to_json(preset), name)
    assert (stored.values, stored.distributions, stored.legend) == (
        preset.values,
        preset.distributions,
        preset.legend,
    )


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("[branch]\nangle = { sd = -1 }", r"branch\.angle\.sd: -1 is not allowed"),
        ("[branch]\nangle = { mean = 500, sd = 1 }", r"branch\.angle\.mean: 500 is not allowed"),
        ("[branch]\nangle = { mean = 5, std = 1 }", r"has no std\. Did you mean sd\?"),
        ("[branch]\nangle = { sd = 1, cv = 0.1 }", "both sd and cv"),
        ("[branch]\nangle = { between = [1] }", r"as \[low, high\]"),
        ("[branch]\nangle = { mean = 3, one_of = [1, 2] }", "Leave out mean"),
        ("[branch]\nangle = { per = 'organ' }", "per needs something that varies"),
        ("[branch]\nangle = { sd = 1, per = 'leaf' }", "plant or organ"),
        ("[colour]\nleaf = { sd = 1 }", "List its values in one_of"),
        ("[plant]\ndays = { sd = 1 }", "cannot vary"),
        ("[internode.length]\nm1 = { sd = 1 }", r"only the whole of internode\.length"),
    ],
)
def test_a_bad_distribution_is_refused_with_its_line_and_cause(write_preset, body, cause):
    with pytest.raises(LGrowError, match=rf"mine\.toml, line 4: .*{cause}"):
        load_preset(write_preset(body))


@pytest.mark.parametrize(
    ("name", "key", "value", "cause"),
    [
        ("maize", "leaf.growth", [[0, 0], [0.8, 1], [0.5, 1]], "point 3: x falls"),
        ("maize", "leaf.growth", [[0, 0], [6, 1]], "point 2: x is out of range"),
        ("maize", "leaf.growth", [[0, -1], [1, 1]], "point 1: y is out of range"),
        ("maize", "leaf.growth", [0, 0.5, 1], r"\[x, y\] points"),
        ("maize", "leaf.growth", [[0, 0], [1, float("nan")]], "out of range"),
        ("maize", "shape.blade", [[0, 0], [0, 1]], "no width"),
        (
            "arabidopsis",
            "shape.sepals",
            [[[1, 0], [1, 2], [0, 1]]],
            "curve 0 at point 3: the margin turns back",
        ),
        ("arabidopsis", "shape.sepals", [[[0, 0], [0, 2]]], "all but a line"),
        ("arabidopsis", "shape.sepal_axes", [[[1, 1], [1, 1]]], "no length"),
    ],
)
def test_a_bad_curve_is_refused_with_its_point_and_cause(name, key, value, cause):
    with pytest.raises(LGrowError, match=f"{key}.*{cause}"):
        load_preset(name, {key: value})
