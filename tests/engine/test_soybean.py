"""Soybean against the tables of its paper."""

from collections import Counter

import numpy as np
import pytest
from han2010 import DAYS, NODULES, PLACES, ROOTS, RULD, SHOOT, SWELLING
from rows import base, bearings, column, lean, pick, tip, within

from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.engine.plant.pose import pose

GENOTYPES = tuple(SHOOT)


@pytest.fixture(scope="module", params=[(name, seed) for name in GENOTYPES for seed in (None, 5)])
def grown(request):
    name, seed = request.param
    plant = grow(load_preset(name), seed)
    return name, plant, measure(plant, DAYS)


def centre_line(plant, code, day):
    organs, frames = plant.organs, plant.frames
    (root,) = np.flatnonzero((organs.kind == "root") & (organs.code == code))
    return pose(plant, day).position[:, frames.organ == root, 0].T


def place_on(line, point):
    """How far along a line of points its nearest place to another is, and how far off that is."""
    steps = np.diff(line, axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    shares = (((point - line[:-1]) * steps).sum(axis=1) / np.maximum(lengths, 1e-9) ** 2).clip(0, 1)
    gaps = np.linalg.norm(line[:-1] + shares[:, None] * steps - point, axis=1)
    at = gaps.argmin()
    return lengths[:at].sum() + shares[at] * lengths[at], gaps[at]


def test_the_shoot_has_every_length_and_width_of_tables_1_and_7(grown):
    name, _, rows = grown
    lines = [line.replace("|", "").split() for line in SHOOT[name].strip().splitlines()]
    assert len(lines) == 24
    listed = 0
    for code, kind, part, *sizes in lines:
        for day, *expected in zip(DAYS, sizes[:7], sizes[7:], strict=True):
            found = pick(rows, day=day, code=code, kind=kind, part=int(part))
            listed += len(found)
            measured = [size for row in found for size in (row["length_mm"], row["width_mm"])]
            assert (measured or [0, 0]) == pytest.approx([*map(float, expected)], abs=1e-9)
    assert listed == sum(row["kind"] not in ("root", "nodule") for row in rows)


def test_roots_have_the_lengths_of_tables_2_and_8(grown):
    name, _, rows = grown
    primary, *means = ROOTS[name]
    assert column(rows, "length_mm", kind="root", order=0) == pytest.approx(primary)
    for region, expected in enumerate(means, 1):
        for day, mean in zip(DAYS, expected, strict=True):
            lengths = column(rows, "length_mm", kind="root", order=1, rank=region, day=day)
            assert lengths.mean() == pytest.approx(mean) if mean else not len(lengths)


def test_nodules_have_the_counts_of_tables_3_and_9(grown):
    name, plant, rows = grown
    for index, day in enumerate(DAYS):
        counts = Counter((row["rank"], row["order"]) for row in pick(rows, kind="nodule", day=day))
        assert counts == Counter({key: row[index] for key, row in NODULES[name].items()})
    total = {"soybean-bragg": 49, "soybean-nts1116": 141}[name]
    assert measure(plant, by="plant")[0]["nodules"] == total


def test_nodules_sit_on_their_roots_within_the_sections_of_tables_4_and_10(grown):
    name, plant, rows = grown
    last = pick(rows, day=16)
    lines = {
        code: centre_line(plant, code, 16) for code in set(column(last, "code", kind="nodule"))
    }
    for key in NODULES[name]:
        nodules = pick(last, kind="nodule", rank=key[0], order=key[1])
        places, gaps = np.array([place_on(lines[row["code"]], base(row)) for row in nodules]).T
        # Bragg's laterals of region 3 have no record, and take region 2's.
        first, final, _ = PLACES[name].get(key, PLACES[name][2, 1])
        assert within(places, first - 0.3, final + 0.3)
        if key[1] == 0 and len(nodules) > 1:
            assert (places.min(), places.max()) == pytest.approx((first, final), abs=0.3)
        for row, gap in zip(nodules, gaps, strict=True):
            (root,) = pick(last, id=row["parent"])
            assert (root["kind"], root["code"]) == ("root", row["code"])
            assert 0 < gap < (row["width_mm"] + root["width_mm"]) / 2


def test_a_nodule_swells_at_its_rate_from_two_days_before_it_appears(grown):
    name, _, rows = grown
    ages = column(rows, "age_days", kind="nodule")
    assert column(rows, "width_mm", kind="nodule") == pytest.approx(SWELLING[name] * (ages + 2))


def test_a_nodule_stops_at_its_greatest_diameter():
    rows = measure(grow(load_preset("soybean-bragg", {"plant.days": 30})))
    assert column(rows, "width_mm", kind="nodule") == pytest.approx([2.6] * 49)


@pytest.mark.parametrize("name", GENOTYPES)
def test_over_many_seeds_laterals_by_region_and_side_match_tables_6_and_12(name):
    preset, seeds, counts = load_preset(name), 60, Counter()
    for seed in range(seeds):
        organs = grow(preset, seed).organs
        laterals = organs.living(16) & (organs.kind == "root") & (organs.order == 1)
        sides = (code[-1] for code in organs.code[laterals])
        counts.update(zip(organs.rank[laterals].tolist(), sides, strict=True))
    scores = [
        (counts.pop((region, side)) - seeds * sites * p) / (seeds * sites * p * (1 - p)) ** 0.5
        for region, (sites, *chances) in enumerate(RULD[name], 1)
        for side, p in zip("RULD", chances, strict=True)
    ]
    assert not counts
    # Binomial counts: 45.3 is the 99.9th percentile of chi-square with 20 degrees of freedom.
    assert np.square(scores).sum() < 45.3


def test_laterals_leave_the_primary_root_in_their_region_and_on_their_side(grown):
    _, plant, rows = grown
    line, laterals = centre_line(plant, "r0", 16), pick(rows, day=16, kind="root", order=1)
    for row in laterals:
        place, gap = place_on(line, base(row))
        assert gap < 1e-6
        assert 50 * (row["rank"] - 1) < place < 50 * row["rank"]
    (towards_r,) = bearings(pick(rows, day=16, kind="cotyledon", part=1))
    for quarter, side in enumerate("RULD"):
        own = [row for row in laterals if row["code"].endswith(side)]
        off = np.exp(1j * np.radians(bearings(own) - towards_r - 90 * quarter)).mean()
        assert abs(np.degrees(np.angle(off))) < 20


def test_roots_grow_only_at_their_tips_and_stay_underground(grown):
    _, plant, rows = grown
    for row in pick(rows, day=8, kind="root")[::9]:
        line = centre_line(plant, row["code"], 16)
        assert place_on(line, tip(row)) == pytest.approx((row["length_mm"], 0), abs=1e-6)
    roots = np.isin(plant.frames.organ, np.flatnonzero(plant.organs.kind == "root"))
    assert pose(plant, 16).position[2, roots].max() <= 0


def test_long_laterals_wander_and_end_steeper_than_they_began(grown):
    _, plant, rows = grown
    first, last, swings = [], [], []
    for code in column(rows, "code", day=16, kind="root", rank=1)[::2]:
        steps = np.diff(centre_line(plant, code, 16), axis=0)[:-1]
        dips = np.degrees(np.arcsin(-steps[:, 2] / np.linalg.norm(steps, axis=1)))
        first.append(dips[0])
        last.append(dips[-1])
        swings.append(np.degrees(np.ptp(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])))))
    assert np.mean(last) > 45 > np.mean(first)
    assert min(swings) > 5


def test_nothing_is_there_on_day_0_and_nothing_ever_shrinks(grown):
    _, plant, _ = grown
    assert measure(plant, 0) == []
    sizes = {}
    for row in measure(plant, np.arange(0.5, 16, 0.9)):
        now = np.array([row["length_mm"], row["width_mm"]])
        assert (now >= sizes.get(row["id"], 0) - 1e-9).all()
        sizes[row["id"]] = now


def test_the_seedling_comes_up_hooked_and_then_parts_its_cotyledons(grown):
    _, plant, _ = grown
    early, late = (pick(measure(plant, day), kind="cotyledon") for day in (2, 10))
    assert min(map(lean, early)) > 135
    assert within([*map(lean, late)], 50, 95)


def test_a_cotyledons_area_is_one_face_and_near_an_ellipses(grown):
    row = pick(grown[2], kind="cotyledon")[-1]
    assert row["area_mm2"] == pytest.approx(np.pi / 4 * row["length_mm"] * row["width_mm"], rel=0.1)


def test_the_plants_row_counts_four_leaves_and_sums_the_roots(grown):
    _, plant, rows = grown
    (row,), lengths = measure(plant, by="plant"), column(rows, "length_mm", day=16, kind="root")
    assert (row["leaves"], row["branches"], row["lateral_roots"]) == (4, 0, len(lengths) - 1)
    assert row["root_length_mm"] == pytest.approx(lengths.sum())


def test_a_shorter_run_is_the_start_of_a_longer_one():
    short, whole = (grow(load_preset("soybean-nts1116-aon", {"plant.days": n})) for n in (9, 12))
    assert measure(short, 9) == measure(whole, 9)
    for few, many in zip(short.signals, whole.signals, strict=True):
        hypocotyl = np.s_[: len(few.concentration), :5]
        assert few.concentration[hypocotyl].any()
        assert few.concentration[hypocotyl] == pytest.approx(many.concentration[hypocotyl])


def test_changing_one_sides_chance_leaves_the_other_laterals_on_their_courses():
    usual, fewer = (
        grow(load_preset("soybean-bragg", changes), 3) for changes in ({}, {"map.chance_r": 0})
    )
    kept = column(measure(fewer), "code", kind="root")
    assert set(kept) == {c for c in column(measure(usual), "code", kind="root") if c[-1] != "R"}
    for code in kept[:8]:
        assert centre_line(usual, code, 16)[:3] == pytest.approx(centre_line(fewer, code, 16)[:3])


def test_a_further_phytomer_needs_only_its_rows():
    late = [0, 0, 0, 0, 0, 0, 2]
    rows = [f"internode.{size}.m5" for size in ("length", "diameter")]
    rows += [f"petiole.{size}.m5_1" for size in ("length", "diameter")]
    for key in ("petiolule.length", "petiolule.diameter", "blade.length", "blade.width"):
        rows += [f"{key}.m5_{part}" for part in (1, 2, 3)]
    plant = grow(load_preset("soybean-bragg", dict.fromkeys(rows, late)))
    assert [row["leaves"] for row in measure(plant, [14, 16], by="plant")] == [4, 5]
    with pytest.raises(LGrowError, match=r"blade\.width has no row m5_3"):
        grow(load_preset("soybean-bragg", dict.fromkeys(rows[:-1], late)))


def test_more_nodules_than_sites_are_all_placed():
    changes = {"nodulation.lateral_count.r3[6]": 400, "nodulation.primary_count.r4[6]": 30}
    plant = grow(load_preset("soybean-bragg", changes))
    assert (measure(plant, by="plant")[0]["nodules"], plant.warnings) == (49 + 398 + 30, ())


def test_nodules_without_a_root_are_left_out_with_a_warning():
    plant = grow(load_preset("soybean-bragg", {"root.lateral_length.r3": 0}))
    assert measure(plant, by="plant")[0]["nodules"] == 47
    (warning,) = plant.warnings
    assert "nodulation.lateral_count.r3 counts nodules that have no root" in warning


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sampling.days": [4, 8, 6, 10, 12, 14, 16]}, "day 6 follows day 8"),
        ({"blade.length.m3_1": [0, 5, 9]}, r"blade\.length\.m3_1 has 3 values, and sampling"),
        ({"blade.length.main": 5}, "Name a row like m2_1"),
        ({"blade.length": 5}, r"name a row, as in blade\.length\.m2_1"),
        ({"blade.length.m2_3": 5}, r"blade\.length\.m2_3: .* no such organ"),
        ({"root.lateral_length.r6": 5}, r"root\.lateral_length\.r6: .*map\.regions"),
        ({"root.primary_length": [1, 2, -3]}, "at sample 3: -3 is not allowed"),
        ({"map.chance_u": [0.5, 7]}, "at region 2: 7 is not allowed"),
        ({"map.regions": 6}, "has no row r6"),
        ({"nodulation.primary_last": 2}, "less than primary_first in region 1"),
        (
            {"nodulation.primary_count.r1[6]": 1, "sampling.clean_up": False},
            "falls on day 16, and a nodule cannot vanish",
        ),
    ],
)
def test_tables_that_do_not_go_together_are_refused_with_the_place(changes, message):
    with pytest.raises(LGrowError, match=message):
        grow(load_preset("soybean-bragg", changes))
