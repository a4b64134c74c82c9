"""Canola against section 3 of Cieslak et al. (2021), and the Flora of Pakistan's sizes."""

from collections import Counter

import numpy as np
import pytest
from rows import angle, base, bearings, column, lean, pick, tip, within

from lgrow_addon import grow, load_preset, measure

UNBRANCHED = {"branch.max_order": 0}


def plant_of(changes=None, name="canola"):
    return grow(load_preset(name, changes))


def axis_of(row):
    return row["code"].rpartition("-")[0]


def branches(rows):
    """The internodes of each first-order branch."""
    nodes = pick(rows, kind="internode", order=1)
    return [
        [row for row in nodes if axis_of(row) == axis] for axis in sorted({*map(axis_of, nodes)})
    ]


@pytest.fixture(scope="module")
def canola():
    return plant_of()


@pytest.fixture(scope="module")
def grown(canola):
    return measure(canola)


@pytest.mark.parametrize("seed", range(20))
def test_individuals_have_the_papers_height_leaves_and_pod_set(seed):
    plant = grow(load_preset("canola"), seed)
    rows, (whole,) = measure(plant), measure(plant, by="plant")
    settled = len(pick(rows, kind="pedicel")) - whole["flowers"]
    assert 700 <= whole["height_mm"] <= 1750
    assert 0.40 <= whole["fruits"] / settled <= 0.55
    assert 9 <= len(pick(rows, kind="blade", order=0)) <= 30
    assert within(
        Counter(axis_of(row) for row in pick(rows, kind="blade") if row["order"]).values(), 1, 4
    )


def test_organs_have_the_floras_sizes(canola, grown):
    lower = pick(grown, kind="blade", order=0)[:7]
    assert within(column(lower, "length_mm"), 50, 250)
    assert within(column(lower, "width_mm"), 20, 60)
    racemes = Counter(
        row["code"].rpartition("-F")[0] if row["order"] else ""
        for row in pick(grown, kind="pedicel")
    )
    assert within(racemes.values(), 15, 40)
    pods = [row for row in pick(grown, kind="pod") if row["age_days"] > 10]
    assert within(column(pods, "length_mm"), 40, 80)
    assert within(column(pods, "width_mm"), 2.5, 4)
    assert within(column(grown, "length_mm", kind="pedicel"), 6, 20)

    blooming = measure(canola, 50)
    petals = [row for row in pick(blooming, kind="petal") if 1 < row["age_days"] < 2]
    assert within(column(petals, "length_mm"), 10, 15)
    assert within(column(petals, "width_mm"), 3.5, 6)
    stalks = [
        row for row in pick(blooming, kind="pedicel") if row["code"] in column(petals, "code")
    ]
    assert within(column(stalks, "length_mm"), 6, 12)


def test_it_passes_through_the_stages_of_figure_7(canola):
    seedling, rosette, bolting, flowering, podding = measure(
        canola, [5, 22, 34, 48, 60], by="plant"
    )
    assert (seedling["leaves"], len(pick(measure(canola, 5), kind="cotyledon"))) == (0, 2)
    assert rosette["leaves"] >= 8
    assert column(measure(canola, 22), "tip_z_mm", kind="internode").max() < 60
    assert (bolting["height_mm"] > 300, bolting["flowers"] > 0) == (True, True)
    assert not pick(measure(canola, 34), kind="petal")
    assert flowering["flowers"] > 10 * flowering["fruits"] > 0
    assert podding["fruits"] > podding["flowers"]


def test_the_apex_is_vegetative_then_reproductive_then_inactive():
    changes = {
        "apex.leaves": 4,
        "apex.flowers": 3,
        "apex.leaf_plastochron": 2,
        "apex.flower_plastochron": 0.5,
    }
    rows = measure(
        plant_of({**UNBRANCHED, **changes, "apex.plastochron_by_place": [[0, 2], [1, 1]]})
    )
    births = 65 - column(rows, "age_days", kind="internode")
    assert np.diff(births) == pytest.approx([4, 3.5, 3, 2.5, 0.5, 0.5, 0.5])
    assert list(column(rows, "code", kind="blade")) == ["m1", "m2", "m3", "m4"]
    assert list(column(rows, "code", kind="pedicel")) == ["m5-F0", "m6-F0", "m7-F0"]


def test_leaves_and_flowers_follow_the_golden_angle():
    rows = measure(plant_of({**UNBRANCHED, "internode.zigzag": 0}))
    laterals = [row for row in rows if row["kind"] in ("blade", "pedicel")]
    assert -np.diff(bearings(laterals)) % 360 == pytest.approx(137.5)


@pytest.mark.parametrize(
    ("weakening", "max_order", "counts"), [(0, 1, [4]), (0, 2, [4, 8]), (0.35, 3, [4, 4, 0])]
)
def test_buds_grow_above_the_threshold_weaken_with_order_and_stop_at_the_highest(
    weakening, max_order, counts
):
    # Vigour is n / 10, so buds 6 to 9 pass. A branch has 8 and 9, weakened to 0.52 and 0.585.
    changes = {
        "apex.leaves": 10,
        "apex.flowers": 2,
        "branch.vigour": [[0, 0], [1, 1]],
        "branch.threshold": 0.55,
        "branch.first_node": 0.81,
        "branch.weakening": weakening,
        "branch.max_order": max_order,
    }
    firsts = pick(measure(plant_of(changes)), kind="internode", rank=1)
    assert [len(pick(firsts, order=order + 1)) for order in range(len(counts))] == counts
    assert sorted(column(firsts, "code", order=1)) == ["m10-1", "m7-1", "m8-1", "m9-1"]


def test_a_bud_waits_its_delay_and_a_branch_is_a_shortened_copy_of_the_stems_top():
    changes = {
        "branch.delay": 6,
        "branch.delay_by_place": 0.5,
        "branch.first_node": 0.81,
        "branch.first_internode": 1,
    }
    rows = measure(
        plant_of({**changes, "apex.plastochron_by_place": 1, "apex.leaf_plastochron": 1})
    )
    (node,), (first,) = (pick(rows, kind="internode", code=code) for code in ("m14", "m14-1"))
    assert node["age_days"] - first["age_days"] == pytest.approx(3 + 1)
    for kind, shortening in (("internode", 0.08), ("blade", 0.2)):
        (own,), (stems,) = (
            column(rows, "length_mm", kind=kind, code=code) for code in ("m14-1", "m13")
        )
        assert own == pytest.approx(stems * (1 - shortening))


def test_branches_flower_from_the_top_down(grown):
    firsts = {}
    for row in pick(grown, kind="pedicel", order=1):
        firsts.setdefault(int(axis_of(row)[1:]), row["age_days"])
    assert (np.diff([firsts[node] for node in sorted(firsts)]) > 0).all()


def test_flowers_open_from_the_bottom_up_each_with_four_petals_and_six_stamens(canola):
    rows = pick(measure(canola, 41), order=0)
    parts = [
        Counter(column(rows, "kind", parent=flower["id"])) for flower in pick(rows, kind="flower")
    ]
    opened = sum(map(bool, parts))
    assert 3 < opened < len(parts)
    assert parts[:opened] == [{"petal": 4, "stamen": 6}] * opened
    a, b, c, d = (tip(row) for row in pick(rows, kind="petal")[:4])
    assert angle(a - c, b - d) == pytest.approx(90)
    assert pick(rows, kind="flower")[1]["width_mm"] >= 0.99 * np.linalg.norm(a - c)


@pytest.mark.parametrize("chance", [0, 1])
def test_at_its_podding_age_a_flower_becomes_a_pod_or_aborts_and_its_pedicel_stays(chance):
    rows = measure(plant_of({**UNBRANCHED, "pod.chance": chance}), 50)
    for pedicel in pick(rows, kind="pedicel"):
        expected = ["flower"] if pedicel["age_days"] < 17 else ["pod"] * chance
        assert list(column(rows, "kind", parent=pedicel["id"])) == expected


def test_most_pods_come_from_the_first_15_days_of_flowering(grown):
    ages = column(grown, "age_days", kind="pod")
    assert (ages.max() - ages < 15).mean() > 0.75


def test_a_pod_narrows_to_a_beak_in_its_last_fifth(grown):
    pod = pick(grown, kind="pod")[0]
    # The paper's cylinder and cone: 0.8 + 0.2 * (1 + 0.1) / 2 of a plain cylinder's surface.
    assert pod["area_mm2"] / (np.pi * pod["width_mm"] * pod["length_mm"]) == pytest.approx(
        0.91, abs=0.02
    )


def test_the_three_architectures_differ_as_figure_11_says():
    def traits(name):
        rows = measure(plant_of({"branch.max_order": 1}, f"canola-{name}"))
        each = [
            (sum(column(axis, "length_mm")), lean(axis[0]), lean(axis[0]) - lean(axis[-1]))
            for axis in branches(rows)
        ]
        return dict(zip(("length", "angle", "rise"), np.mean(each, axis=0), strict=True))

    short, erect, spreading = map(traits, ("short-branched", "erect", "spreading"))
    assert short["length"] < 0.7 * erect["length"]
    assert min(short["angle"], spreading["angle"]) > 2 * erect["angle"]
    assert short["rise"] > 45
    assert spreading["rise"] == pytest.approx(0, abs=1e-6)


def test_water_stress_changes_what_figure_12_says(grown):
    dry = measure(plant_of(name="canola-water-stressed"))
    assert len(branches(dry)) < len(branches(grown))
    for kind, size in (("internode", "length_mm"), ("blade", "length_mm"), ("blade", "width_mm")):
        assert (
            column(dry, size, kind=kind, order=0)[1:15]
            < column(grown, size, kind=kind, order=0)[1:15]
        ).all()
    (wilted,), (fresh,) = (pick(rows, kind="blade", code="m10") for rows in (dry, grown))
    assert tip(wilted)[2] - base(wilted)[2] < 0 < tip(fresh)[2] - base(fresh)[2]
