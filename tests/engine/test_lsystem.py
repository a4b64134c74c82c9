import pytest
from toys import grow_axiom, organ

from lgrow_addon import LGrowError, measure
from lgrow_addon.engine.lsystem import derivation, turtle
from lgrow_addon.engine.lsystem.commands import Forward
from lgrow_addon.engine.lsystem.derivation import Branch, rule


@rule
def shoot(here, wait, leaves=0, node=1):
    yield organ(code=f"m{node}")
    for _ in range(leaves):
        yield Branch(leaf())
    yield internode()
    yield shoot(wait, leaves, node + 1).after(wait)


@rule
def internode(here):
    yield Forward(here.random.uniform(1, 2))


@rule
def leaf(here):
    yield organ("blade", lifespan=3)
    yield Forward(here.random.uniform(1, 2))


def lengths(plant):
    return [row["length_mm"] for row in measure(plant) if row["kind"] == "internode"]


def test_productions_fire_at_their_event_times_and_not_on_a_clock():
    rows = measure(grow_axiom(lambda: shoot(0.7), days=2))
    assert [row["age_days"] for row in rows] == pytest.approx([2, 1.3, 0.6])
    assert [row["parent"] for row in rows] == [None, 1, 2]


def test_an_organ_counts_from_its_birth_until_its_death():
    plant = grow_axiom(lambda: shoot(100, leaves=1))
    assert [row["leaves"] for row in measure(plant, [0, 2.99, 3], by="plant")] == [1, 1, 0]


def test_the_seed_alone_chooses_the_individual_and_defaults_to_zero():
    plain, zero, one = (lengths(grow_axiom(lambda: shoot(1), seed=seed)) for seed in (None, 0, 1))
    assert plain == zero != one
    assert len(set(plain)) == len(plain)


def test_changing_timing_or_adding_leaves_does_not_reshuffle_the_internodes():
    before = lengths(grow_axiom(lambda: shoot(1), seed=5))
    after = lengths(grow_axiom(lambda: shoot(0.5, leaves=2), seed=5))
    assert after[: len(before)] == pytest.approx(before)


def test_an_axis_may_be_longer_than_pythons_recursion_limit():
    assert len(measure(grow_axiom(lambda: shoot(1 / 256)))) == 2561


@pytest.mark.parametrize(
    ("module", "limit"),
    [(turtle, "MAX_ORGANS"), (turtle, "MAX_FRAMES"), (derivation, "MAX_MODULES")],
)
def test_a_plant_without_end_is_refused_with_advice(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 50)
    with pytest.raises(LGrowError, match=r"toy: .* more than 50 .* Use a smaller toy"):
        grow_axiom(lambda: shoot(0))
