"""The tree's calendar, organs, wood and descriptors, as `measure` gives them."""

import itertools
from collections import Counter, defaultdict

import numpy as np
import pytest
from costes2008 import agreement, day
from rows import angle, base, column, lean, pick, tip, within
from scipy.spatial import ConvexHull

from lgrow_addon import LGrowError, grow, load_preset, measure, transforms
from lgrow_addon.engine.trees import rods


def tree(days, seed=1, **changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return grow(load_preset("apple-fuji", {"plant.days": days, **changes}), seed)


def whole(plant, *days):
    return measure(plant, days, by="plant")


@pytest.fixture(scope="module")
def ripe(fuji):
    return measure(fuji, day(4, 10, 29))


def test_metamers_come_every_three_days_from_15_april_and_elongate_in_ten(fuji):
    rows = whole(fuji, day(1, 4, 14), day(1, 4, 15), day(1, 4, 20), day(1, 4, 21))
    assert column(rows, "metamers").tolist() == [0, 1, 2, 3]
    lengths = column(measure(fuji, day(1, 4, 26)), "length_mm", kind="internode")
    assert lengths == pytest.approx([30, 24, 15, 6], abs=1e-4)


def test_a_leaf_is_sigmoid_for_twelve_days_and_its_area_follows_its_rank(fuji):
    areas = column(measure(fuji, 104 + np.arange(0, 16, 3)), "area_mm2", kind="blade", code="m1")
    assert areas[[0, 2, 4, 5]] == pytest.approx([0, 625, 1250, 1250])
    assert areas[1] < 1250 / 4 < 1250 * 3 / 4 < areas[3]
    grown = column(measure(fuji, 200), "area_mm2", kind="blade")[:10]
    assert grown == pytest.approx(np.minimum(1000 + 250 * np.arange(1, 11), 3000))


def test_leaves_turn_in_november_and_a_tenth_fall_each_day_from_the_15th(fuji):
    leaves = column(whole(fuji, *day(4, 11, 15) + np.array([0, 1, 5, 15, 30])), "leaves")
    assert leaves[-1] == 0
    assert agreement(-np.diff(leaves), -np.diff([*0.9 ** np.array([0, 1, 5, 15]), 0])) > 0.001
    blades = (fuji.organs.kind == "blade") & fuji.organs.living(day(4, 9, 1))
    tint = fuji.organs.tint(np.array([day(4, 11, 1), day(4, 11, 25)], float))[blades]
    assert ((tint[:, 0] > tint[:, 1]) == [False, True]).all()


def test_blossom_lasts_ten_days_and_three_clusters_in_ten_set_one_fruit(fuji):
    rows = whole(
        fuji, *day(4, 4, 24) + np.array([-0.1, 0, 9.9, 10]), day(4, 10, 29), day(4, 10, 30)
    )
    clusters = len(pick(measure(fuji, by="unit"), year=4, type="floral"))
    assert column(rows, "flowers").tolist() == [0, 5 * clusters, 5 * clusters, 0, 0, 0]
    fruits = rows[3]["fruits"]
    assert column(rows, "fruits").tolist() == [0, 0, 0, fruits, fruits, 0]
    assert agreement([fruits, clusters - fruits], [0.3, 0.7]) > 0.001


def test_fruit_is_expolinear_up_to_214_grams_and_hangs_down(fuji, ripe):
    ages = np.array([0, 28, 100, 147, 170])
    rows = whole(fuji, *day(4, 5, 4) + ages)
    law = 1.8 / 0.167 * np.log(1 + np.exp(0.167 * (np.minimum(ages, 147) - 28)))
    assert column(rows, "crop_g") / column(rows, "fruits") == pytest.approx(law)
    assert law[-1] == pytest.approx(214, abs=0.5)
    # A ball of that mass and density would be 78 mm across.
    assert within(column(ripe, "width_mm", kind="fruit"), 76, 86)
    assert min(map(lean, pick(ripe, kind="fruit"))) > 160


def test_each_internode_carries_the_pipes_of_what_it_bears(fuji, ripe):
    pipes, internodes = Counter(), pick(ripe, kind="internode")
    for row in (*internodes, *pick(ripe, kind="petiole")):
        pipes[row["parent"]] += (row["width_mm"] / 2) ** 2.49
    bearing = {row["parent"] for row in internodes}
    ratios = {
        young: [
            (row["width_mm"] / 2) ** 2.49 / pipes[row["id"]]
            for row in internodes
            if row["id"] in bearing and young == (row["age_days"] < 200)
        ]
        for young in (True, False)
    }
    assert ratios[True] == pytest.approx(np.ones(len(ratios[True])), abs=1e-4)
    # Old wood keeps the pipes of leaves that have fallen.
    assert min(ratios[False]) > 1 - 1e-4


def test_a_spur_is_as_thick_as_in_the_authors_program(ripe, fuji):
    spur = pick(measure(fuji, by="unit"), year=4, type="short", position="lateral")[0]["code"]
    widths = [
        column(ripe, "width_mm", kind="internode", code=f"{spur[:-1]}{n}")[0] for n in (1, 2, 3, 4)
    ]
    assert widths == pytest.approx([2.4312, 2.2533, 2.0516, 1.8149], rel=0.01)


@pytest.mark.parametrize(("hurried", "nodes"), [(False, 20), (True, 59), (False, 59)])
def test_an_apex_widens_once_its_shoot_has_stopped(hurried, nodes):
    plant = tree(364, trunk__buds=[0] * nodes, pipe__within_season=hurried, wood__step=1)
    stops, target = 104 + 3 * (nodes - 1) + 10, 0.75 + 5.25 * (nodes - 4) / 66
    rate = max(0.02, hurried * (target - 0.75) / (day(1, 12, 15) - stops))
    days = np.array([stops, stops + 10, 364])
    apex = np.minimum(0.75 + rate * (np.minimum(days, day(1, 12, 15)) - stops), target)
    radii = column(measure(plant, days), "width_mm", kind="internode", rank=nodes) / 2
    assert radii[:2] == pytest.approx((apex[:2] ** 2.49 + 0.6**2.49) ** (1 / 2.49), rel=1e-4)
    assert radii[2] == pytest.approx(apex[2], rel=0.03)


def test_laterals_leave_at_45_degrees_in_a_spiral():
    plant = tree(480, trunk__buds=[3] * 40, wood__young_modulus=30)
    rows = sorted(
        pick(measure(plant), kind="internode", order=1, rank=1), key=lambda row: row["z_mm"]
    )
    leans, (x, y, _) = np.array(list(map(lean, rows))), np.array([tip(r) - base(r) for r in rows]).T
    turns = np.diff(np.degrees(np.arctan2(y, x))) % 360
    for found, mean in ((leans, 45), (turns, 144)):
        assert within(found, mean - 5.9, mean + 5.9)
        assert np.ptp(found) > 8


def test_branches_sink_under_the_crop_and_spring_partly_back(fuji, ripe):
    stalks = {row["id"]: row["parent"] for row in pick(ripe, kind="pedicel")}
    bourses = {stalks[row["parent"]] for row in pick(ripe, kind="fruit")}
    spring, laden, picked = (
        np.mean([row["tip_z_mm"] for row in measure(fuji, each) if row["id"] in bourses])
        for each in (day(4, 5, 15), day(4, 10, 29), day(4, 11, 1))
    )
    assert laden + 20 < picked < spring - 100


def test_the_trunk_stands_as_far_as_it_is_staked(ripe):
    assert (
        max(lean(row) for row in pick(ripe, kind="internode", order=0) if row["rank"] < 56) < 0.01
    )
    trunk = pick(measure(tree(1000, trunk__stake=600)), kind="internode", order=0)
    assert lean(trunk[19]) < 0.01 < 20 < lean(trunk[50])


def test_wood_that_sinks_to_the_ground_lies_on_it_unless_told_not_to():
    lowest = [
        column(
            measure(tree(1030, trunk__buds=[0] * 4 + [1] * 3, ground__stops_wood=stops)),
            "tip_z_mm",
            kind="internode",
            order=1,
        ).min()
        for stops in (True, False)
    ]
    assert lowest[0] > 95
    assert lowest[1] < 0


def test_a_shorter_run_is_the_same_tree_with_the_same_ids(fuji):
    assert measure(tree(835), 835) == measure(fuji, 835)


def test_the_woods_step_hardly_matters():
    coarse, fine = (measure(tree(1094, wood__step=step), by="branch") for step in (6, 2))
    assert column(coarse, "inclination_deg") == pytest.approx(
        column(fine, "inclination_deg"), abs=0.5
    )


def test_the_wood_settles_at_the_softest_and_stiffest_corners_of_table_2():
    softest = {
        "pipe.exponent": 3,
        "pipe.petiole": 0.5,
        "wood.young_modulus": 1,
        "wood.reaction": 0.01,
    }
    stiffest = {
        "pipe.exponent": 2,
        "pipe.petiole": 1.5,
        "wood.young_modulus": 7,
        "wood.reaction": 2,
    }
    found = []
    for wood, pull in itertools.product((softest, stiffest), (0.1, 1)):
        plant = tree(1094, fruit__absolute_rate=2, wood__tropism=pull, **wood)
        found.append(whole(plant, day(3, 10, 29))[0]["branch_inclination_deg"])
    assert found[0] > found[1]
    assert found[0] > found[2] > found[3]


def test_wood_that_does_not_settle_says_when_and_what_to_change(monkeypatch):
    monkeypatch.setattr(rods, "MAX_PASSES", 2)
    with pytest.raises(
        LGrowError,
        match=r"apple-fuji: the wood did not settle on day \d+.*2 passes.*wood\.young_modulus",
    ):
        tree(1000)


def test_a_shoot_that_runs_out_of_summer_ends_early_with_a_warning():
    plant = tree(500, shoot__plastochron=10)
    assert measure(plant, by="unit")[0]["metamers"] == 25
    assert "still growing" in plant.warnings[0]


def test_units_add_up_to_the_years_and_to_the_shoots(fuji):
    units, years = measure(fuji, by="unit"), measure(fuji, by="year")
    assert len(years) == 4 * 4 * 2
    for row in years:
        assert row["units"] == len(
            pick(units, **{key: row[key] for key in ("year", "type", "position")})
        )
    (plant,) = measure(fuji, by="plant")
    assert column(units, "metamers").sum() == plant["metamers"]
    assert len(pick(units, position="lateral")) == plant["branches"]
    assert plant["shoots"] == len(pick(units, year=4)) - len(
        pick(units, year=4, parent_type="floral")
    )
    assert column(whole(fuji, 0, 200, 365), "shoots").tolist() == [0, 1, 0]


def test_branches_and_the_crown_agree_with_the_organs_own_rows(fuji, ripe):
    internodes, axes = {row["id"]: row for row in pick(ripe, kind="internode")}, defaultdict(list)
    for row in internodes.values():
        if row["order"]:
            way = [row]
            while way[-1]["rank"] > 1:
                way.append(internodes[way[-1]["parent"]])
            axes[way[-1]["id"]].append(way[::-1])
    ways = {
        key: max(each, key=lambda way: column(way, "length_mm").sum()) for key, each in axes.items()
    }
    ways = {key: way for key, way in ways.items() if column(way, "length_mm").sum() > 200.01}
    branches = measure(fuji, day(4, 10, 29), by="branch")
    assert {row["id"] for row in branches if row["length_mm"] > 200.01} == set(ways)
    for row in (row for row in branches if row["id"] in ways):
        way = ways[row["id"]]
        points, reach = (
            np.array([base(way[0]), *map(tip, way)]),
            np.append(0, column(way, "length_mm").cumsum()),
        )
        middle = np.array([np.interp(reach[-1] / 2, reach, axis) for axis in points.T])
        assert [
            row[key]
            for key in ("basal_diameter_mm", "length_mm", "inclination_deg", "curvature_deg_m")
        ] == pytest.approx(
            [
                way[0]["width_mm"],
                reach[-1],
                angle(points[-1] - points[0], np.array([0, 0, 1])),
                angle(middle - points[0], points[-1] - middle) / (reach[-1] / 2000),
            ],
            abs=1e-3,
        )
    for row in measure(fuji, day(4, 10, 29), by="order"):
        assert row["length_mm"] == pytest.approx(
            column(branches, "length_mm", order=row["order"]).mean()
        )
    fork = min(row["z_mm"] for row in pick(ripe, kind="internode", order=1, rank=1))
    hull = ConvexHull(
        [tip(row) for row in internodes.values() if row["order"] or row["tip_z_mm"] >= fork]
    )
    (plant,) = whole(fuji, day(4, 10, 29))
    assert (plant["crown_area_mm2"], plant["crown_volume_mm3"]) == pytest.approx(
        (hull.area, hull.volume)
    )


def test_only_a_tree_has_these_tables(medicago):
    with pytest.raises(LGrowError, match="only a tree can be measured by branch"):
        measure(medicago, by="branch")


def test_wood_with_a_memory_of_its_growth_bends_alike_whichever_way_the_tree_faces():
    changes = {"plant.days": 600, "wood.memory": "growth"}
    plain, turned = (
        transforms(grow(load_preset("apple-fuji", {**changes, "plant.roll": roll}), 1)).position[0]
        for roll in (0, 90)
    )
    assert turned == pytest.approx(plain[:, [1, 0, 2]] * [-1, 1, 1], abs=1)
