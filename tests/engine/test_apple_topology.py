"""What is drawn agrees with the tables that it is drawn from."""

import re
from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import pytest
from costes2008 import CHAIN_FILES, DATA, KINDS, TABLE_1, agreement, skeleton
from scipy import stats

from lgrow_addon import LGrowError, grow, load_preset
from lgrow_addon.engine.lsystem.markov import MAX_NODES
from lgrow_addon.engine.parameters.variation import PlantValues
from lgrow_addon.species.apple.model import chain_of

PRESET = load_preset("apple-fuji")
P = PlantValues(PRESET.species.declared, PRESET.values, {}, None).seen_by(b"")
UNLIKELY = 1e-4  # there are some 200 comparisons


def law_of(group, zone):
    least, size, chance = group.least[zone], group.size[zone], group.chance[zone]
    if group.law[zone] == "poisson":
        return stats.poisson(size, loc=least)
    return (stats.binom if group.law[zone] == "binomial" else stats.nbinom)(size, chance, loc=least)


@pytest.mark.parametrize("name", CHAIN_FILES)
def test_zones_follow_their_transitions_and_their_lengths_their_laws(name):
    group, random = getattr(P, name), np.random.default_rng(0)
    chain, moves, lengths = chain_of(group), np.zeros((7, 7)), np.zeros((6, MAX_NODES + 1))
    for _ in range(2000):
        zones = [
            (zone, len(list(same))) for zone, same in groupby(chain.draw(random, 1, MAX_NODES))
        ]
        for step in pairwise([6, *(zone for zone, _ in zones), 6]):
            moves[step] += 1
        for zone_and_length in zones:
            lengths[zone_and_length] += 1
    assert agreement(moves[6, :6], group.start) > UNLIKELY
    for zone in np.flatnonzero(lengths.any(axis=1)):
        assert agreement(moves[zone], group.next[f"z{zone}"]) > UNLIKELY
        assert agreement(lengths[zone], law_of(group, zone).pmf(range(MAX_NODES + 1))) > UNLIKELY


def test_drawing_within_limits_is_the_same_as_redrawing_until_it_fits():
    group, random, count = P.long_y4, np.random.default_rng(0), 400_000
    # This chain never returns to a zone, so each one's length can be drawn beforehand.
    state, lengths = np.zeros(count, int), np.zeros((count, 6), int)
    for zone in range(6):
        here, row = np.flatnonzero(state == zone), np.array(group.next[f"z{zone}"])
        lengths[here, zone] = law_of(group, zone).rvs(len(here), random_state=random)
        state[here] = random.choice(7, len(here), p=row / row.sum())
    kept = lengths[(lengths.sum(axis=1) >= 27) & (lengths.sum(axis=1) <= 41)]
    ours = np.array(
        [np.bincount(chain_of(group).draw(random, 27, 41), minlength=6) for _ in range(1500)]
    )
    for mine, theirs in zip([*ours.T, ours.sum(axis=1)], [*kept.T, kept.sum(axis=1)], strict=True):
        assert (
            agreement(np.bincount(mine, minlength=42), np.bincount(theirs, minlength=42) + 1e-9)
            > UNLIKELY
        )


def successions(trees):
    """Counts of (the parent's year, its kind, what follows it or None)."""
    counts = Counter()
    for tree in trees:
        following = {(unit.path, unit.below): unit.kind for unit in tree.units}
        for unit, first, nodes in zip(tree.units, tree.firsts, tree.nodes, strict=True):
            counts[
                tree.birth[first] // 365 + 1,
                unit.kind,
                following.get((unit.path, unit.below + nodes)),
            ] += 1
    return counts


@pytest.fixture(scope="module")
def trees():
    return [skeleton(seed) for seed in range(5)]


@pytest.mark.parametrize("rule", ["constant", "table"])
def test_units_follow_one_another_as_table_1_says(trees, rule):
    counts = successions(
        trees if rule == "constant" else [skeleton(n, {"death.rule": rule}) for n in range(5)]
    )
    for year, rows in TABLE_1.items():
        for kind, row in zip(KINDS, rows, strict=True):
            death = row[4] if rule == "table" else {"short": 0.3, "floral": 0.2}.get(kind, 0)
            shares = [*np.array(row[:4]) / sum(row[:4]) * (1 - death), death]
            found = [counts[year, kind, each] for each in (*KINDS, None)]
            # The table is rounded to hundredths, which can make a rare thing seem impossible.
            assert agreement(found, np.add(shares, 1e-3)) > UNLIKELY, (year, kind, found)
    assert sum(counts.values()) > 5000


def test_buds_break_as_their_zones_say(trees):
    counts = Counter()
    for tree in trees:
        buds = {tree.forest.parent[row]: tree.kind[row] for row in np.flatnonzero(tree.rank == 1)}
        for row in np.flatnonzero((tree.birth < 5 * 365) & (tree.unit > 0)):
            counts[tree.length[row], buds.get(row)] += 1
    # Each zone has its own length of internode.
    for zone, mm in enumerate([5, 10, 23, 27, 30, 6]):
        found = [counts[mm, each] for each in (None, *KINDS)]
        assert sum(found) > 200
        assert agreement(found, P.zone.buds[f"z{zone}"]) > UNLIKELY


def test_units_keep_to_their_limits_and_long_ones_shorten_with_age(trees):
    kind = np.concatenate([tree.kind[tree.firsts] for tree in trees])
    year = np.concatenate([tree.birth[tree.firsts] // 365 + 1 for tree in trees])
    nodes = np.concatenate([tree.nodes for tree in trees])
    assert set(nodes[kind == "medium"]) == set(range(6, 16))
    assert set(nodes[np.isin(kind, ["short", "floral"])]) == {4}
    for age, shares in {3: (0.538, 0.346, 0.116), 4: (0.83, 0.17, 0), 6: (0.965, 0.035, 0)}.items():
        found = np.histogram(nodes[(kind == "long") & (year == age)], [0, 16, 27, 42, 71, 999])[0]
        assert agreement(found, [0, *shares, 0]) > UNLIKELY


def test_a_bourse_shoot_leaves_the_last_node_but_one_in_the_same_spring(trees):
    tree = trees[0]
    firsts = tree.firsts[1:]
    below = tree.forest.parent[firsts]
    bourse = tree.kind[below] == "floral"
    assert set(tree.place[below[bourse]]) == {3}
    assert set(tree.birth[firsts[bourse]] % 365) == {104 + 9}
    assert set(tree.birth[firsts[~bourse]] - tree.birth[below[~bourse]] // 365 * 365) == {365 + 104}
    assert len(set(tree.code)) == len(tree)


def test_five_seeds_give_five_trees_and_a_seed_always_the_same(trees):
    assert len({len(tree) for tree in trees}) == 5
    assert {tree.nodes[0] for tree in trees} == {59, 55}
    assert np.array_equal(skeleton(0).length, trees[0].length)


@pytest.mark.skipif(not DATA.is_dir(), reason="the authors' files are not here")
@pytest.mark.parametrize("name", CHAIN_FILES)
def test_the_preset_holds_the_authors_chains(name):
    group, text = getattr(P, name), (DATA / f"fmodel_fuji_{CHAIN_FILES[name]}.txt").read_text()
    rows = (
        text.partition("INITIAL_PROBABILITIES")[2].replace("TRANSITION_PROBABILITIES", "").split()
    )
    ours = [(*group.start, 0), *group.next.values()]
    assert np.ravel(ours) == pytest.approx(np.array(rows[:49], float))
    for zone, line in enumerate(re.findall(r"OCCUPANCY_DISTRIBUTION\s+(.*)", text)):
        given = {key: float(value) for key, value in re.findall(r"(\w+) : (\S+)", line)}
        size = given.get("PARAMETER") or given["SUP_BOUND"] - given["INF_BOUND"]
        assert (group.law[zone], group.least[zone], group.size[zone], group.chance[zone]) == (
            *(line.split()[0].lower().replace("_", " "), given["INF_BOUND"]),
            *(size, given.get("PROBABILITY", 0)),
        )
    seen = np.array(re.findall(r"OUTPUT \d : (\S+)", text)[1:-1], float)
    assert np.ravel(list(P.zone.buds.values())[1:]) == pytest.approx(seen, abs=2e-6)


def test_editing_a_table_changes_the_tree():
    only_spurs = {"trunk.buds": [0, 3, 3], "succession.short.y2": [0, 0, 1, 0], "death.spur": 0}
    tree = skeleton(0, {**only_spurs, "plant.days": 1000})
    assert Counter(unit.kind for unit in tree.units if unit.path in ((2,), (3,))) == {"short": 4}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"succession.long.y3": [0.5, 0.5]}, "has 2 values. Give one each for long, medium, short"),
        ({"succession.long.y3": 0}, "all its values are 0"),
        ({"succession.long.3": 1}, "no such year. Name a row y1"),
        ({"zone.buds.z6": 1}, "no such row. Choose from: z0"),
        ({"zone.buds.z1[5]": 1}, "has 6 values"),
        ({"long_y1.law": "normal"}, "binomial, poisson or negative binomial"),
        ({"long_y1.least": 60}, r"long_y1 never gives a unit of \d+ to \d+ nodes"),
        ({"calendar.bare": 310}, r"calendar\.bare comes before calendar\.leaf_fall"),
        ({"plant.days": 100}, "nothing has appeared by day 100"),
        ({"zone.buds": [0, 1, 0, 0, 0]}, r"more than [\d,]+ metamers\. Lower plant\.days"),
    ],
)
def test_a_table_that_cannot_work_is_refused_with_the_cause(changes, message):
    with pytest.raises(LGrowError, match=message):
        grow(load_preset("apple-fuji", changes))
