"""Arabidopsis against the supplement to Mündermann et al. (2005), and the floras' sizes."""

import math
from collections import Counter

import numpy as np
import pytest
from rows import base, bearings, column, pick, tip, within

from lgrow_addon import LGrowError, grow, load_preset, measure

PRESET = load_preset("arabidopsis")


@pytest.fixture(scope="module")
def plant():
    return grow(PRESET)


@pytest.fixture(scope="module")
def flower():
    return grow(load_preset("arabidopsis-flower"))


def boltzmann(key, hours, node=None):
    a2, a1, t0, dt = (PRESET.values[key + end] for end in ("", "_initial", "_midpoint", "_scale"))
    if node is not None:
        a2, a1, t0, dt = (table.at(0, node) for table in (a2, a1, t0, dt))
    return a2 + (a1 - a2) / (1 + math.exp((hours - t0) / dt))


@pytest.mark.parametrize("seed", [None, 1, 2])
def test_at_600_hours_it_has_the_floras_sizes(seed):
    plant = grow(PRESET, seed)
    rows = measure(plant, 600 / 24)
    assert 100 <= measure(plant, by="plant")[0]["height_mm"] <= 300
    leaves = pick(rows, kind="blade", order=0)
    rosette, stem = ([row for row in leaves if (row["z_mm"] > 10) == up] for up in (False, True))
    assert within(column(rosette, "length_mm"), 10, 70)
    assert within(column(rosette, "width_mm"), 2.5, 20)
    assert 2 <= len(stem) <= 6
    assert within(column(stem, "length_mm"), 5, 25)
    assert within(column(stem, "width_mm"), 2, 8)
    siliques = [row for row in pick(rows, kind="pod") if row["age_days"] > 1.5]
    assert within(column(siliques, "length_mm"), 9, 17)
    assert within(column(siliques, "width_mm"), 0.5, 0.8)
    stalks = [row for row in rows if row["id"] in column(siliques, "parent")]
    assert within(column(stalks, "length_mm"), 5, 15)
    greatest = {
        kind: [column(rows, size, kind=kind).max() for size in ("length_mm", "width_mm")]
        for kind in ("sepal", "petal", "stamen")
    }
    assert greatest["sepal"] == pytest.approx([1.5, 0.8], rel=0.05)
    assert (2 <= greatest["petal"][0] <= 4, greatest["petal"][1]) == (
        True,
        pytest.approx(1.2, rel=0.05),
    )
    assert greatest["stamen"][0] == pytest.approx(2.5, rel=0.05)


def test_nothing_shows_before_50_hours_and_only_first_order_laterals_grow(plant):
    assert not measure(plant, 49 / 24)
    assert list(column(measure(plant, 60 / 24), "kind")) == ["internode", "cotyledon", "cotyledon"]
    assert set(column(measure(plant), "order")) == {0, 1}


@pytest.mark.parametrize("hours", [340, 420, 600])
def test_leafy_metamers_follow_their_own_curves_in_global_time(plant, hours):
    rows = measure(plant, hours / 24)
    for row in pick(rows, kind="blade", order=0):
        # Between stages the widest points of two outlines do not quite coincide.
        assert row["width_mm"] == pytest.approx(
            boltzmann("leaf.width", hours, row["rank"]), rel=0.04
        )
    for row in pick(rows, kind="internode", order=0)[:12]:
        assert row["length_mm"] == pytest.approx(boltzmann("internode.length", hours, row["rank"]))
        assert row["width_mm"] == pytest.approx(1.15 * (row["length_mm"] / 35) ** 0.25)


def test_every_flower_follows_one_course_in_its_local_time(plant):
    rows, values = measure(plant), PRESET.values
    curves = {
        "pedicel": "pedicel.length",
        "carpel": "carpel.length",
        "pod": "carpel.length",
        "internode": "raceme.length",
    }
    seen = Counter()
    for row in (row for row in rows if row["kind"] in curves):
        axis = int(row["code"][1:].split("-")[0]) if row["order"] else 0
        below = row["rank"] - values["axis.first_flower"][axis]
        if below >= 0:
            local = 600 - (
                values["flower.first"] + values["axis.flower_delay"][axis] + below * 12.6
            )
            assert row["length_mm"] == pytest.approx(boltzmann(curves[row["kind"]], local))
            seen[row["kind"], row["order"]] += 1
    assert len(seen) == 8


def test_flowers_stand_at_the_golden_angle_and_come_at_smyths_rate(plant):
    pedicels = pick(measure(plant), kind="pedicel", order=0)
    assert -np.diff(bearings(pedicels)) % 360 == pytest.approx(137.5)
    assert -1 / np.diff(column(pedicels, "age_days")) == pytest.approx(1.9, abs=0.01)


def test_a_leaf_grows_longer_for_its_width_as_it_widens():
    rows = measure(grow(load_preset("arabidopsis-leaf")), [11, 13, 14.5, 25])
    assert list(column(rows, "code")) == ["m7"] * 4
    aspects = column(rows, "length_mm") / column(rows, "width_mm")
    assert (np.diff(aspects) > 0.1).all()


def test_the_leaf_array_shows_the_plants_own_leaves_in_order_and_apart(plant):
    row = sorted(measure(grow(load_preset("arabidopsis-leaves"))), key=lambda leaf: leaf["x_mm"])
    on_plant = [
        leaf
        for leaf in pick(measure(plant), order=0, part=1)
        if leaf["kind"] in ("cotyledon", "blade")
    ]
    assert column(row, "area_mm2") == pytest.approx(column(on_plant, "area_mm2"))
    widths = column(row, "width_mm")
    assert (np.diff(column(row, "x_mm")) > (widths[1:] + widths[:-1]) / 2).all()


def test_a_flower_has_4_sepals_4_petals_6_stamens_and_a_carpel(flower):
    rows = measure(flower, 9)
    (whole,) = pick(rows, kind="flower")
    assert Counter(column(rows, "kind", parent=whole["id"])) == {
        "sepal": 4,
        "petal": 4,
        "stamen": 6,
        "carpel": 1,
    }


def test_a_bud_is_closed_over_its_petals_and_then_opens(flower):
    def spread(rows, kind):
        first, _, opposite, _ = pick(rows, kind=kind)
        return np.linalg.norm(tip(first) - tip(opposite))

    bud, opened = measure(flower, 7), measure(flower, 9.6)
    assert pick(bud, kind="flower")[0]["length_mm"] == pytest.approx(1, abs=0.25)
    assert (
        column(bud, "length_mm", kind="petal").max() < column(bud, "length_mm", kind="sepal").min()
    )
    assert spread(bud, "sepal") < 0.2
    assert spread(opened, "sepal") > 0.8
    assert spread(opened, "petal") > 2.5


def test_at_the_threshold_length_the_parts_drop_and_the_carpel_goes_on_as_the_silique(flower):
    day = 13 - pick(measure(flower), kind="pod")[0]["age_days"]
    before, after = measure(flower, day - 1e-6), measure(flower, day + 1e-6)
    assert list(column(after, "kind")) == ["pedicel", "pod"]
    (carpel,), (silique,) = pick(before, kind="carpel"), pick(after, kind="pod")
    assert silique["length_mm"] == pytest.approx(PRESET.values["carpel.shedding_length"], abs=1e-4)
    assert np.array([base(carpel), tip(carpel)]) == pytest.approx(
        np.array([base(silique), tip(silique)]), abs=1e-4
    )


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"leaf.outline.main[5]": 13},
            r"shape\.leaves has curves 0 to 14, but 4 stages need 13 to 16",
        ),
        ({"display.show": "leaf", "display.leaf": 12}, r"display\.leaf: .*from 0 to 11"),
    ],
)
def test_values_that_do_not_go_together_are_refused_by_name(changes, cause):
    with pytest.raises(LGrowError, match=cause):
        grow(load_preset("arabidopsis", changes))
