"""B-splines, judged by SciPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.interpolate import BSpline
from scipy.optimize import brentq

from lgrow_addon.engine.base.splines import Points, Spline, by_arc_length, trace
from lgrow_addon.engine.shapes.contours import MEDIUM, blend, contour, rippled

RING = Points(
    [(1, 0), (0.7, 0.7), (0, 1), (-0.7, 0.7), (-1, 0), (-0.7, -0.7), (0, -1), (0.7, -0.7)]
)
LINE = Points([(3, 0), (-3, 0)])
seeds, counts = st.integers(0, 2**32), st.integers(4, 12)


def scattered(seed, count):
    return np.random.default_rng(seed).uniform(-1, 1, (count, 2))


def clamped(control):
    spans = len(control) - 3
    return BSpline([0, 0, 0, *range(spans + 1), spans, spans, spans], control, 3), spans


@given(seeds, counts)
def test_an_open_curve_is_scipys_clamped_uniform_spline(seed, count):
    control = scattered(seed, count)
    (spline, spans), points = clamped(control), trace(control)
    assert points == pytest.approx(spline(np.linspace(0, spans, len(points))), abs=1e-12)


@given(seeds, counts)
def test_a_closed_curve_is_scipys_periodic_spline(seed, count):
    control = scattered(seed, count)
    spline = BSpline(np.arange(-3, count + 4), np.vstack([control, control[:3]]), 3)
    points = trace(control, closed=True)
    assert points == pytest.approx(spline(np.linspace(0, count, len(points))), abs=1e-12)
    assert points[0] == pytest.approx(points[-1])


@given(seeds, counts, st.floats(0.001, 0.999))
def test_a_function_gives_the_y_where_the_splines_x_matches(seed, count, x):
    control = scattered(seed, count)
    steps = np.abs(control[:, 0]) + 0.3
    control[:, 0] = (steps.cumsum() - steps[0]) / steps[1:].sum()
    spline, spans = clamped(control)
    expected = spline(brentq(lambda t: spline(t)[0] - x, 0, spans))[1]
    assert Spline(map(tuple, control))(x) == pytest.approx(expected, abs=2e-4)


def test_short_functions_are_a_line_and_a_parabola_and_level_beyond_their_ends():
    assert [Spline([(1, 2), (3, 6)])(x) for x in (0, 2.5, 9)] == pytest.approx([2, 5, 6])
    assert Spline([(0, 0), (0.5, 0), (1, 1)])(0.3) == pytest.approx(0.3**2, abs=1e-4)


@given(seeds, counts, st.floats(0.05, 0.95))
def test_a_point_by_arc_length_is_where_the_integral_of_speed_says(seed, count, share):
    control = scattered(seed, count)
    spline, spans = clamped(control)

    def length(end):
        pieces = np.linspace(0, end, 3 * spans + 1)
        speed = lambda t: np.hypot(*spline(t, 1))  # noqa: E731
        return sum(
            quad(speed, a, b, epsabs=1e-6)[0] for a, b in np.column_stack([pieces[:-1], pieces[1:]])
        )

    whole = length(spans)
    expected = spline(brentq(lambda t: length(t) - share * whole, 0, spans, xtol=1e-5))
    assert by_arc_length(trace(control), np.array([share]))[0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("way", [1, -1])
def test_a_section_runs_from_left_to_right_whichever_way_it_was_drawn(way):
    assert contour(Points(LINE[::way])).points[:, 0] == pytest.approx(MEDIUM)
    left, up = contour(Points(RING[::way]), 11, closed=True).points.T
    assert (left[0], up[0]) == pytest.approx((left[-1], up[-1]))
    assert (up.argmax() in (0, len(up) - 1), up.argmin(), left[2] > 0) == (True, len(up) // 2, True)


@given(st.floats(0, 1), st.floats(0, 1), st.floats(0, 9))
def test_blending_and_rippling_keep_a_leafs_width_when_laid_flat(share, height, turns):
    section = rippled(
        blend(contour(RING, 11, closed=True), contour(LINE, 11), np.array([share])),
        height,
        np.array([turns]),
    )
    assert np.hypot(*np.diff(section.points[0], axis=0).T).sum() == pytest.approx(2)


def test_a_blend_opens_steadily_from_one_section_to_the_other():
    ring, line = contour(RING, 11, closed=True), contour(LINE, 11)
    gaps = np.ptp(blend(ring, line, np.linspace(0, 1, 6)).points[:, [0, -1], 0], axis=1)
    assert (gaps[0], gaps[-1]) == pytest.approx((0, 2), abs=1e-9)
    assert (np.diff(gaps) > 0).all()
