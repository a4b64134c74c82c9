"""Maize against section 2 and Figure 5 of Cieslak et al. (2021)."""

import numpy as np
import pytest
from rows import base, bearings, column, lean, pick, tip

from lgrow_addon import grow, load_preset, measure

STRAIGHT = {"leaf.bend": 0, "leaf.twist": 0}


def rows_of(changes=None, day=27, seed=None):
    return measure(grow(load_preset("maize", changes), seed), day)


@pytest.fixture(scope="module")
def sample():
    """Unbent individuals, old enough that their first six leaves have finished opening."""
    preset = load_preset("maize", {**STRAIGHT, "plant.days": 36, "apex.leaves": 6})
    return [measure(grow(preset, seed)) for seed in range(120)]


def test_day_27_has_nine_or_ten_leaves_in_two_ranks():
    blades = pick(rows_of(), kind="blade")
    assert len(blades) in (9, 10)
    reach = np.array([tip(row) - base(row) for row in blades[:8]])
    assert (np.sign(reach[:, 0]) == [1, -1] * 4).all()
    assert (np.abs(reach[:, 1]) < 0.4 * np.abs(reach[:, 0])).all()


def test_a_phytomer_comes_at_time_0_and_each_plastochron_after():
    assert column(rows_of(), "age_days", kind="internode") == pytest.approx(27 - 3 * np.arange(10))


def test_a_leaf_lengthens_for_6_days_and_an_internode_for_one_and_a_half():
    for kind, days in (("blade", 6), ("internode", 1.5)):
        rows = rows_of(day=[9 + 0.7 * days, 9 + days, 27])
        early, full, last = column(rows, "length_mm", kind=kind, code="m4")
        assert early < 0.95 * full
        assert full == pytest.approx(last)


def test_lengths_are_a_scale_times_a_function_of_position():
    line = [[1, 0.1], [10, 1]]
    rows = rows_of({"leaf.length_by_leaf": line, "internode.length_by_leaf": line})
    for kind, scale in (("blade", 600), ("internode", 85)):
        assert column(rows, "length_mm", kind=kind)[:8] == pytest.approx(
            scale * np.arange(1, 9) / 10
        )


def test_widths_follow_the_square_roots_of_the_growing_lengths():
    papers = (
        "leaf.width_by_leaf",
        "internode.width_by_leaf",
        "internode.thickening",
        "internode.girth",
    )
    rows = rows_of(dict.fromkeys(papers, 1), day=25)
    for kind, width, at in (("blade", 62, 600), ("internode", 25, 85)):
        expected = width * np.sqrt(column(rows, "length_mm", kind=kind) / at)
        assert column(rows, "width_mm", kind=kind) == pytest.approx(expected)


@pytest.mark.parametrize("length", [300, 600])
def test_a_longer_leaf_curves_through_a_wider_arc_of_the_same_circle(length):
    level = ("leaf.length_by_leaf", "leaf.bend_along", "leaf.bend_by_leaf", "leaf.drooping")
    changes = {**dict.fromkeys(level, 1), "leaf.angle": 0, "leaf.twist": 0, "leaf.bend": 200}
    (blade,) = pick(rows_of({**changes, "leaf.length": length}), kind="blade", code="m5")
    assert lean(blade) == pytest.approx(200 * length / 1000 / 2, abs=0.05)


def test_a_leaf_opens_with_age_to_its_target_angle():
    rows = rows_of({**STRAIGHT, "leaf.angle_by_leaf": 0.5}, day=[7, 10, 14, 27])
    angles = [lean(row) for row in pick(rows, kind="blade", code="m3")]
    assert (np.diff(angles) > 0).all()
    assert angles[-1] == pytest.approx(45, abs=1)


def test_each_sheath_encloses_its_internode_and_bears_its_blade_at_the_node_above():
    rows = rows_of()
    for internode, sheath, blade in zip(
        *(pick(rows, kind=k) for k in ("internode", "petiole", "blade")), strict=True
    ):
        assert sheath["width_mm"] > internode["width_mm"]
        assert base(sheath) == pytest.approx(base(internode))
        assert blade["z_mm"] == pytest.approx(internode["tip_z_mm"])


def test_lengths_and_angles_vary_from_organ_to_organ_as_in_figure_5(sample):
    mean = rows_of({**STRAIGHT, "plant.days": 36, "apex.leaves": 6}, day=36)
    for kind in ("blade", "internode"):
        ratios = np.array([column(rows, "length_mm", kind=kind) for rows in sample])
        ratios /= column(mean, "length_mm", kind=kind)
        assert ratios.mean() == pytest.approx(1, abs=0.025)
        assert np.sqrt(ratios.var(axis=1, ddof=1).mean()) == pytest.approx(0.2, abs=0.02)
    leans = np.array([[lean(row) for row in pick(rows, kind="blade")] for rows in [mean, *sample]])
    assert (leans[1:] / leans[0]).std() == pytest.approx(0.15, abs=0.015)


def test_timing_and_turns_vary_as_in_figure_5(sample):
    waits = -np.diff([column(rows, "age_days", kind="blade") for rows in sample])
    assert (waits.mean(), waits.std()) == pytest.approx((3, 0.5), abs=0.06)
    turns = np.array([bearings(pick(rows, kind="blade")) for rows in sample])
    divergence = np.diff(turns) % 360
    assert (divergence.mean(), divergence.std()) == pytest.approx((180, 5), abs=0.6)
    assert (np.abs(turns[:, 0]) < 90).mean() == pytest.approx(0.5, abs=0.14)
    assert ((turns[:, 0] + 90) % 180 - 90).std() == pytest.approx(10, abs=2)
