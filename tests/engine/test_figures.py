"""What figures show: cohorts, the chronology, followed organs, and the grid of a plate."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from lgrow_addon import LGrowError, grow, load_preset, measure, preset_names
from lgrow_addon.engine.analysis.chronology import chronology
from lgrow_addon.engine.analysis.cohorts import PALETTE, cohorts_of
from lgrow_addon.engine.display.follow_target import find_target
from lgrow_addon.engine.display.labels import plant_labels
from lgrow_addon.engine.growth.colours import code_of, rgb
from lgrow_addon.workflows.figures.plate_layout import Needs, arrange_panels

# Bucciarelli et al. (2006), Appendix A.
MAIN_DAYS = (1, 6, 11, 14, 18, 21, 25, 27, 31, 33, 37, 38)
BRANCH_DAYS = (20, 24, 27, 31, 33)
# Machado, Oliveira and Fernandes (2009), at severity 1, on linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
OKABE_ITO = ("#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7")


def least_difference(codes, vision):
    """Between any two colours, in CIELAB."""
    seen = (np.array([rgb(code) for code in codes]) @ np.transpose(vision)).clip(0, 1)
    white = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]]
    shares = seen @ np.transpose(white)
    x, y, z = np.where(shares > 0.008856, np.cbrt(shares), 7.787 * shares + 16 / 116).T
    return pdist(np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])).min()


def test_the_twelve_colours_are_as_safe_for_colour_blindness_as_okabe_and_itos_seven():
    ours, theirs = (
        min(least_difference(codes, vision) for vision in VISIONS.values())
        for codes in (PALETTE, OKABE_ITO)
    )
    assert ours >= theirs > 10


@given(st.binary(min_size=3, max_size=3))
def test_a_colour_keeps_its_code(colour):
    assert code_of(rgb(f"#{colour.hex()}")) == f"#{colour.hex()}"


def test_medicagos_cohorts_are_its_main_metamers_and_a_branch_joins_the_nearest(medicago):
    cohorts = cohorts_of([medicago])
    assert cohorts.days == MAIN_DAYS
    assert cohorts.of(np.array(BRANCH_DAYS)).tolist() == [5, 6, 7, 8, 9]


@pytest.mark.parametrize("name", [name for name in preset_names() if "apple" not in name])
def test_every_preset_has_a_colour_for_each_cohort_and_a_line_for_each_leaf(name):
    plant = grow(load_preset(name))
    cohorts = cohorts_of([plant])
    assert 1 <= len(set(cohorts.names)) == len(cohorts.days) <= len(PALETTE)
    if rows := [row for row in measure(plant) if row["kind"] == "internode" and not row["order"]]:
        leaves = {r["code"] for r in measure(plant) if r["kind"] == "blade" and not r["order"]}
        assert leaves & {row["code"] for row in rows} <= {line.name for line in chronology(plant)}


def test_a_trees_cohorts_are_its_years(fuji):
    cohorts = cohorts_of([fuji])
    assert cohorts.names == ["1", "2", "3", "4"]
    assert cohorts.of(np.array([1, 364, 366, 1459])).tolist() == [0, 0, 1, 3]


def test_the_chronology_has_the_published_days(medicago):
    lines = chronology(medicago)
    assert [(line.name, line.appears) for line in lines] == [
        (f"m{node}", day) for node, day in enumerate(MAIN_DAYS)
    ]
    assert [line.branches.tolist() for line in lines[1:7]] == [*([day] for day in BRANCH_DAYS), []]
    assert [line.flowers.tolist() for line in lines[6:]] == [[29], [32], [37], [39], [40], []]
    assert sorted(lines[2].flowers) == [30, 32, 38, 40]
    # A trifoliate's length is (age + 1) / 8 of its last, so it is at 95 % when 6.6 days old.
    assert (lines[3].grown, lines[3].stage) == (pytest.approx(14 + 6.6, abs=0.05), "m3.9")


@pytest.mark.parametrize("name", ["maize", "canola", "arabidopsis", "soybean-bragg"])
def test_a_leaf_is_as_long_at_the_end_of_its_bar_as_the_key_says(name):
    plant = grow(load_preset(name))
    line = next(line for line in chronology(plant) if line.name == "m2")
    then, last = (
        max(
            r["length_mm"] for r in measure(plant, day) if (r["code"], r["kind"]) == ("m2", "blade")
        )
        for day in (line.grown, min(line.ends - 1, plant.last_day))
    )
    assert then / last == pytest.approx(0.95, abs=0.03)


@pytest.mark.parametrize(
    ("words", "kinds"),
    [
        ("M3", {"petiole", "petiolule", "blade"}),
        ("m3 : Blade", {"blade"}),
        ("m6-f0", {"pedicel", "flower", "pod"}),
        ("18", {"internode"}),
    ],
)
def test_an_organ_is_named_by_code_kind_or_id(medicago, words, kinds):
    target = find_target(medicago, words, "medicago")
    assert set(medicago.organs.kind[target.organs]) == kinds
    assert len(set(medicago.organs.code[target.organs])) == 1


@given(st.floats(14, 40))
def test_a_followed_leaf_is_where_it_is_measured(medicago, day):
    points = find_target(medicago, "m3:blade", "medicago").points(np.array([day]))[0]
    for row in measure(medicago, day):
        if (row["code"], row["kind"]) == ("m3", "blade"):
            tip = [row[f"tip_{axis}_mm"] for axis in "xyz"]
            assert np.linalg.norm(points - tip, axis=1).min() < 0.25 * row["length_mm"]


def test_a_trees_fruit_and_its_leader_can_be_followed(fuji):
    rows = measure(fuji, 1390)
    fruit = next(row for row in rows if row["kind"] == "fruit")
    points = find_target(fuji, str(fruit["id"]), "fuji").points(np.array([1390.0]))[0]
    assert np.abs(points - [fruit[f"{axis}_mm"] for axis in "xyz"]).max() < 2 * fruit["width_mm"]
    leader = [row for row in rows if row["kind"] == "internode" and not row["order"]][-1]
    tip = find_target(fuji, "apex", "fuji").points(np.array([1390.0]))[0].mean(axis=0)
    assert tip[2] == pytest.approx(leader["tip_z_mm"], abs=1)


@pytest.mark.parametrize("words", ["m99", "m3:pod", "0", "9" * 30, "\u00b2", ":"])
def test_an_organ_that_is_not_there_is_refused_by_the_plants_name(medicago, words):
    with pytest.raises(LGrowError, match=r"^mutant: "):
        find_target(medicago, words, "mutant")


def test_all_labels_are_those_of_the_leaves_flowers_and_pods(medicago):
    labels = plant_labels(medicago, "all", stages=False)
    standing = [label.texts[0][1] for label in labels if label.since <= 36 < label.until]
    codes = {r["code"] for r in measure(medicago, 36) if r["kind"] in ("blade", "flower", "pod")}
    assert sorted(standing) == sorted(codes)


@given(st.integers(0, 2**32 - 1), st.integers(1, 3), st.integers(1, 12), st.floats(113, 900))
def test_a_plates_panels_fill_its_width_and_hold_their_plants(seed, series, days, width):
    random = np.random.default_rng(seed)
    boxes = random.lognormal(0, 1.5, (series * days, 2, 2)) * [[-1], [1]]
    least, padding = random.uniform(58, 200, len(boxes)), np.array([20.0, 35.0])
    needs = Needs(series, boxes, least, padding, 13 * series, np.zeros((len(boxes), 2)))
    grid = arrange_panels(needs, width, None)
    assert grid.widths.sum() == pytest.approx(width)
    assert len({*zip(grid.row, grid.column, strict=True)}) == len(boxes)
    room = np.column_stack([grid.widths[grid.column], grid.heights[grid.row]])
    assert (np.ptp(boxes, axis=1) * grid.scale + padding <= room + 1e-6).all()
    assert grid.scale > 0
