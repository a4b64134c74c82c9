import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon.engine.base.splines import Spline
from lgrow_addon.engine.growth.curve_sets import CurveSet
from lgrow_addon.engine.growth.functions import (
    Boltzmann,
    allometry,
    daily,
    geometric,
    linear,
    timeline,
)

sigmoids = st.builds(
    Boltzmann, st.floats(0, 1), st.floats(2, 50), st.floats(0, 600), st.floats(5, 90)
)
ages, factors = st.floats(0, 12), st.floats(-5, 5)


def value(curve, age):
    return CurveSet([(curve, 0.0)]).at(np.array([age]))[0, 0]


@given(sigmoids, st.floats(0, 300), ages)
def test_a_boltzmann_curve_follows_its_formula_from_any_birth(curve, birth, age):
    a1, a2, t0, dt = vars(curve).values()
    expected = a2 + (a1 - a2) / (1 + math.exp((birth + 24 * age - t0) / dt))
    assert value(curve.by_age(birth, 24), age) == pytest.approx(expected, abs=1e-7)


@given(sigmoids, st.floats(1.01, 1.99))
def test_a_boltzmann_curve_says_when_it_reaches_a_size(curve, size):
    assert curve(curve.reaches(size)) == pytest.approx(size)
    assert (curve.reaches(0), curve.reaches(99)) == (-math.inf, math.inf)


def test_a_timeline_stretches_a_function_between_two_ages():
    curve = timeline(Spline([(0, 1), (1, 3)]), 2, 4)
    assert [value(curve, age) for age in (0, 2, 3, 6, 9)] == pytest.approx([1, 1, 1.5, 3, 3])


@given(ages, st.floats(0, 2))
def test_allometry_is_a_power_law_through_its_reference_size(age, exponent):
    width = allometry(linear((0, 0), (12, 12)) * 50, 30, 200, exponent)
    assert value(width, age) == pytest.approx(30 * (50 * age / 200) ** exponent)


@given(ages, factors, factors)
def test_curves_add_multiply_and_take_powers_as_their_values_do(age, a, b):
    x, y = linear((0, 1), (12, 13)), linear((0, 5), (12, 2))
    p, q = 1 + age, 5 - age / 4
    assert value((x * a + y + b) * (x - y), age) == pytest.approx(
        (p * a + q + b) * (p - q), abs=1e-9
    )
    assert value((x + y) ** 0.5, age) == pytest.approx(math.sqrt(p + q))


@given(st.lists(st.booleans(), min_size=4, max_size=4))
def test_a_part_of_a_set_gives_the_values_that_the_whole_gives(kept):
    ramp, days, kept = linear((0, 1), (2, 3)), np.arange(6.0), np.array(kept)
    curves = CurveSet([(ramp * 10, 0), (7.0, 0), (ramp + daily([5, 6]), 3), (ramp, 1)])
    assert np.array_equal(curves.only(kept).at(days), curves.at(days)[kept])


@given(st.floats(0.01, 50), st.floats(1, 10), st.floats(0.01, 200))
def test_a_geometric_curve_equals_daily_multiplication(start, rate, limit):
    expected = [start]
    for _ in range(20):
        expected.append(min(expected[-1] * rate, limit) if expected[-1] < limit else expected[-1])
    values = CurveSet([(geometric(start, rate, limit), 3.0)]).at(3.0 + np.arange(21))
    assert values[0] == pytest.approx(expected)


def test_curves_count_age_from_their_own_start_and_hold_at_both_ends():
    ramp = linear((0, 1), (2, 3))
    curves = CurveSet([(ramp * 10, 0), (ramp, 4), (7.0, 0), (daily([5, 6]), 0.1 + 0.2)])
    expected = [[10, 23, 30], [1, 1, 2], [7, 7, 7], [5, 6, 6]]
    assert curves.at(np.array([0, 1.3, 5])) == pytest.approx(np.array(expected))


def test_a_curve_can_be_taken_from_a_number():
    assert (1 - linear((0, 0), (4, 1)))(np.array([0.0, 1, 9])) == pytest.approx([1, 0.75, 0])
