"""Transport on toy plants, against distance over speed and the books; then soybean's signals."""

import numpy as np
import pytest
from han2010 import DAYS, DRY_WEIGHTS
from hypothesis import given
from hypothesis import strategies as st
from rows import pick
from toys import grow_word, organ

from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.engine.growth.functions import linear
from lgrow_addon.engine.lsystem.commands import Forward, Move, Pitch, Surface
from lgrow_addon.engine.lsystem.derivation import Branch
from lgrow_addon.engine.parameters.variation import PlantValues
from lgrow_addon.engine.shapes.surfaces import sphere
from lgrow_addon.engine.signals.transport import Clock, Substance, Transport, cut_on_clock
from lgrow_addon.species.soybean.signals import dry_weights

LENGTHS = st.floats(0.2, 25)
GROWING = LENGTHS | st.lists(st.floats(0, 25), min_size=3, max_size=3).map(
    lambda sizes: linear(*zip((0, 0.5, 1), sizes, strict=True))
)
CLOCKS = st.builds(Clock, st.floats(0.5, 4), st.integers(1, 30))


def end(kind, code):
    return Branch(organ(kind, code, appear_days=0), Surface(sphere(), 1))


def piece(kind, length, code="m1"):
    return [organ(kind, code, appear_days=0), Forward(length)]


def forked(lower, upper, petiole, primary, lateral, days=1):
    """Two leaves over a root with a lateral, 3 mm down, that ends in a nodule."""
    stalk = Branch(*piece("petiole", petiole), end("blade", "low"))
    shoot = [*piece("internode", lower), stalk, *piece("internode", upper), end("blade", "high")]
    side = Branch(Move(3), *piece("root", lateral, "lateral"), end("nodule", "nodule"))
    root = [Pitch(180), organ("root", "primary", appear_days=0), side, Forward(primary + 3)]
    return grow_word(Branch(*shoot), Branch(*root), days=days)


def at(plant, **amounts):
    return np.array([amounts.get(code, 0.0) for code in plant.organs.code])


def start(plant, clock, *substances):
    """Each substance is (name, rising, speed, demand by organ, and what it is made from)."""
    days, compartments = cut_on_clock(plant, clock)
    made = [Substance(*s[:3], np.tile(s[3], (len(days), 1)), *s[4:]) for s in substances]
    return days, Transport(compartments, clock, made)


def travel_days(plant, clock, sections, source, *substances):
    """From the middle of a pulse of the first substance to the middle of the last one's uptake."""
    days, transport = start(plant, clock, *substances)
    last, delivered = transport.streams[substances[-1][0]], [0.0]
    for section in range(len(days)):
        transport.advance({substances[0][0]: source * (section < sections)})
        # What a step delivers is taken up evenly until the next.
        step = clock.unit / last.substance.speed
        left = step - (days[section] + 1e-9) % step
        delivered.append(last.delivered.sum() - last.arriving.sum() * left)
    middles = days - 0.5 / clock.sections_per_day
    assert delivered[-1] == pytest.approx(sections / clock.sections_per_day, rel=1e-5)
    return np.average(middles, weights=np.diff(delivered)) - middles[:sections].mean()


@given(st.tuples(*[LENGTHS] * 5), st.floats(0.5, 2), st.integers(200, 400), st.booleans())
def test_a_pulse_arrives_at_distance_over_speed_to_within_one_unit(lengths, unit, steps, rising):
    lower, upper, _, _, lateral = lengths
    plant, speed = forked(*lengths), steps * unit
    source, sink = (at(plant, nodule=1), at(plant, high=1))[:: 1 if rising else -1]
    days = travel_days(plant, Clock(unit, steps), 1, source, ("A", rising, speed, sink))
    assert days * speed == pytest.approx(lower + upper + 3 + lateral, abs=unit + 1e-3)


@pytest.mark.parametrize(("up", "down"), [(60, 360), (160, 160), (360, 60)])
def test_two_substances_keep_their_own_speeds_on_an_hourly_clock(up, down):
    plant = forked(10.2, 12.3, 5, 5, 14.9, days=2)
    leaf, nodule = at(plant, high=1), at(plant, nodule=1)
    substances = ("A", True, up, leaf), ("B", False, down, nodule, ("A", leaf))
    days = travel_days(plant, Clock(1, 24), 3, nodule, *substances)
    assert days == pytest.approx(40.4 / up + 40.4 / down, abs=1 / up + 1 / down)


@given(CLOCKS, st.floats(1, 500))
def test_a_days_steps_are_its_speed_in_units_however_it_is_divided(clock, speed):
    steps = [day for n in range(10 * clock.sections_per_day) for day in clock.steps(n, speed)]
    assert abs(len(steps) - 10 * speed / clock.unit) <= 1
    assert np.diff([0, *steps]) == pytest.approx(clock.unit / speed)


@given(st.tuples(*[GROWING] * 5), CLOCKS, st.floats(5, 200), st.floats(5, 200), st.integers(0, 3))
def test_mass_is_conserved_while_organs_grow_shrink_or_want_nothing(lengths, clock, up, down, want):
    plant = forked(*lengths, days=2)
    leaves, tips = at(plant, low=want, high=want // 2), at(plant, primary=1, lateral=want)
    answer = ("A", at(plant, low=1, high=1))
    days, transport = start(plant, clock, ("A", True, up, leaves), ("B", False, down, tips, answer))
    a, b = transport.streams.values()
    for day in days:
        transport.advance({"A": at(plant, nodule=2, primary=1), "B": at(plant, high=0.5)})
        assert a.carried + a.delivered.sum() == pytest.approx(3 * day, rel=1e-9)
        # What a leaf takes up in one step, it answers before the next.
        owed = a.delivered.sum() + 0.5 * day - b.carried - b.delivered.sum()
        assert -1e-9 <= owed <= a.arriving.sum() * clock.unit / up + 1e-9
        assert min(a.amount.min(), b.amount.min()) >= -1e-12


def test_a_steady_stream_divides_by_demand_and_is_as_dense_as_flow_over_speed():
    plant = forked(10, 10, 10, 20, 10, days=3)
    days, transport = start(plant, Clock(1, 24), ("A", True, 50, at(plant, low=1, high=3)))
    for _ in days:
        transport.advance({"A": at(plant, nodule=8)})
    assert transport.streams["A"].arriving == pytest.approx(at(plant, low=2, high=6))
    (signal,) = transport.signals()
    ends = [np.flatnonzero(plant.frames.organ == row)[-1] for row in range(len(plant.organs))]
    # The lower internode, the petiole, a leaf, the upper one, a leaf, and the primary root's tip.
    expected = np.array([8, 2, np.nan, 6, np.nan, 0]) / 50
    assert signal.at(np.array(ends[:6]), np.full(6, 2.9)) == pytest.approx(expected, nan_ok=True)


def test_a_front_can_stand_partway_along_one_organ():
    stem = [organ(appear_days=0), *[Forward(10)] * 10, end("blade", "leaf")]
    plant = grow_word(Branch(*stem), Branch(*piece("root", 0, "source")), days=1)
    days, transport = start(plant, Clock(1, 24), ("A", True, 90, at(plant, leaf=1)))
    for _ in days:
        transport.advance({"A": at(plant, source=90)})
    along = transport.signals()[0].at(np.arange(1, 11), np.full(10, 0.5))
    assert along == pytest.approx([1] * 4 + [0] * 6)


def nodules(**changes):
    """Day 16's, in coarse units unless they are given, which is quicker."""
    changes = {"unit": 2, **changes}
    changes = {f"signal.{key}": value for key, value in changes.items()}
    return pick(measure(grow(load_preset("soybean-nts1116-aon", changes))), kind="nodule")


def test_leaves_weigh_what_table_13_says():
    preset = load_preset("soybean-nts1116")
    plant = grow(preset)
    p = PlantValues(preset.species.declared, preset.values, {}, None).seen_by(b"")
    weights = dry_weights(plant.organs, np.array(DAYS, float), p)
    for code, leaves in (("m1", 2), ("m2", 2), ("m3", 1), ("m4", 1)):
        expected = leaves * np.array(DRY_WEIGHTS[code])
        if code == "m4":
            expected[4] = 0  # it was weighed on day 12, when Table 7 gives it no size
        assert weights[:, plant.organs.code == code].sum(axis=1) == pytest.approx(expected)


def test_setting_a_signal_that_is_off_gets_a_warning():
    (warning,) = grow(load_preset("soybean-nts1116", {"signal.ratio": 2})).warnings
    assert "signal.enabled=true" in warning


def test_signals_only_remove_nodules_and_never_the_first():
    unregulated, kept = nodules(enabled=False), nodules(ratio=2)
    assert nodules(ratio=0) == unregulated
    assert kept[0] == unregulated[0]
    assert len(kept) < len(unregulated)
    assert all(row in unregulated for row in kept)


def test_more_q_and_cotyledons_that_answer_it_each_stop_more_nodules():
    assert len(nodules(ratio=8)) < len(nodules(ratio=2)) < len(nodules(ratio=2, cotyledons=False))
    assert len(nodules(q_from="nodules")) < len(nodules())


def test_no_nodule_is_stopped_before_sdi_can_have_come_back():
    # The first primordium is of day 4.1, and the way up the hypocotyl and down is over 40 mm.
    changes = {"ratio": 1000, "q_speed": 20, "sdi_speed": 20}
    early = [row for row in nodules(enabled=False) if 16 - row["age_days"] - 2 < 6]
    kept = nodules(**changes)
    assert len(early) == 13
    assert all(row in kept for row in early)


@pytest.mark.parametrize("changes", [{}, {"ratio": 2, "q_speed": 60, "q_from": "nodules"}])
def test_halving_the_unit_moves_the_nodule_count_by_under_5_per_cent(changes):
    unit = load_preset("soybean-nts1116-aon").values["signal.unit"]
    whole, halved = (len(nodules(unit=each, **changes)) for each in (unit, unit / 2))
    assert whole < 135
    assert halved == pytest.approx(whole, rel=0.05)


@pytest.mark.parametrize(
    "changes", [{"signal.unit": 0.1, "signal.q_speed": 5000}, {"plant.days": 365}]
)
def test_signals_that_would_take_too_long_are_refused_with_what_to_change(changes):
    with pytest.raises(LGrowError, match=r"the signals need more than .*signal\.unit"):
        grow(load_preset("soybean-nts1116-aon", changes))
