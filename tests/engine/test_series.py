"""Measured time series, their clean-up, and the pieces of what grows at its tip."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rows import column
from scipy.interpolate import PchipInterpolator

from lgrow_addon import grow, load_preset, measure
from lgrow_addon.engine.growth.curve_sets import CurveSet
from lgrow_addon.engine.growth.functions import linear
from lgrow_addon.engine.growth.time_series import TimeSeries

SIZES = st.integers(0, 3000).map(lambda tenths: tenths / 10)
FALLING = {"internode.length.m1": [17.3, 33, 30, 77.4, 70, 72, 80]}


@st.composite
def series(draw):
    days = sorted(draw(st.sets(st.integers(0, 60), min_size=2, max_size=9)))
    return TimeSeries(tuple(days), tuple(draw(SIZES | st.just(5.0)) for _ in days))


@given(series())
def test_a_series_is_scipys_monotone_cubic_and_level_beyond_its_ends(measured):
    days = np.linspace(-3, 65, 300)
    expected = PchipInterpolator(measured.days, measured.values)
    assert measured(days) == pytest.approx(expected(days.clip(*expected.x[[0, -1]])), abs=1e-9)


@given(st.lists(series(), min_size=1, max_size=5))
def test_series_that_are_evaluated_together_do_not_disturb_one_another(many):
    days = np.linspace(0, 65, 50)
    together = CurveSet([(each.since(0), 0.0) for each in many]).at(days)
    assert together == pytest.approx(np.array([each(days) for each in many]), abs=1e-9)


@given(series(), st.floats(0, 60))
def test_a_module_born_later_follows_the_same_calendar(measured, birth):
    ages = np.linspace(0, 20, 30)
    assert measured.since(birth)(ages) == pytest.approx(measured(birth + ages), abs=1e-9)


def test_a_series_says_when_it_sets_out_and_when_it_reaches_a_value():
    assert TimeSeries((0, 4, 6, 8), (0, 0, 0, 9)).onset == 6
    assert TimeSeries((0, 4), (0, 0)).onset == np.inf
    reached = TimeSeries((0, 4, 8), (0, 40, 80)).reaches(np.array([25, 80, 81]))
    assert reached == pytest.approx([2.5, 8, np.inf], abs=0.07)


@given(series(), st.floats(0.5, 50))
def test_pieces_add_up_to_the_whole_and_fill_in_turn(measured, span):
    whole, days = measured.since(0), np.linspace(0, 60, 40)
    starts = np.arange(0, 300 + span, span)
    pieces = CurveSet([(whole.beyond(start, span), 0.0) for start in starts]).at(days)
    assert pieces.sum(axis=0) == pytest.approx(whole(days), abs=1e-6)
    assert (np.diff(pieces, axis=0) <= 1e-9).all()


def test_two_pieces_of_one_curve_can_be_summed():
    whole = linear((0, 0), (10, 10))
    entries = CurveSet([(whole.beyond(0, 2) + whole.beyond(5, 2) * 10, 0.0), (whole, 1.0)])
    assert entries.at(np.array([6.0]))[:, 0] == pytest.approx([12, 5])
    assert entries.only(np.array([True, False])).at(np.array([9.0]))[:, 0] == pytest.approx([22])


def hypocotyl(plant):
    return column(measure(plant, range(4, 17, 2)), "length_mm", kind="internode", code="m1")


def test_the_clean_up_raises_what_falls_and_says_what_it_changed():
    plant = grow(load_preset("soybean-bragg", FALLING))
    assert hypocotyl(plant) == pytest.approx([17.3, 33, 33, 77.4, 77.4, 77.4, 80])
    (warning,) = plant.warnings
    assert "internode.length.m1" in warning
    assert "day 8 from 30 to 33, day 12 from 70 to 77.4, day 14 from 72 to 77.4" in warning


def test_without_the_clean_up_values_are_followed_as_given():
    changes = {**FALLING, "root.lateral_length.r2[6]": 40, "sampling.clean_up": False}
    plant = grow(load_preset("soybean-bragg", changes))
    assert hypocotyl(plant) == pytest.approx(FALLING["internode.length.m1"])
    assert column(measure(plant), "length_mm", kind="root", rank=2).mean() == pytest.approx(40)
    assert plant.warnings == ()


def test_the_report_gives_the_file_and_line_and_spares_cotyledon_weights(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(
        'format = 1\nextends = "soybean-nts1116-aon"\n[plant]\ndays = 5\n[leaf]\n'
        "dry_weight.m1_1 = [60, 50, 40, 30, 20, 10, 5]\n"
        "dry_weight.m2_1 = [0, 3, 2, 12, 17, 17, 17]\n"
    )
    (warning,) = grow(load_preset(path)).warnings
    assert warning.startswith(f"{path}, line 7: leaf.dry_weight.m2_1 falls")
