import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from toys import corners, grow_word, mesh_area, organ

from lgrow_addon import measure
from lgrow_addon.engine.lsystem import commands as c
from lgrow_addon.engine.lsystem.derivation import Branch
from lgrow_addon.engine.shapes.bezier import half_blade, patch_points
from lgrow_addon.engine.shapes.contours import Contour, circle
from lgrow_addon.engine.shapes.surfaces import uv_sphere

FLAT = Contour(np.array([[1.0, 0], [0, 0], [-1, 0]]), closed=False, girth=2)
# A quarter as wide as it is long.
RECTANGLE = (tuple(tuple((row / 3, column / 12, 0.0) for column in range(4)) for row in range(4)),)
angles = st.floats(-180, 180)
turns = st.lists(
    st.one_of(*(st.builds(kind, angles) for kind in (c.Turn, c.Pitch, c.Roll))), max_size=9
)


def last_row(*word):
    return measure(grow_word(organ(), *word))[-1]


def tip(*word):
    row = last_row(*word)
    return np.array([row["tip_x_mm"], row["tip_y_mm"], row["tip_z_mm"]])


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ([], [0, 0, 1]),
        ([c.Turn(90)], [-1, 0, 0]),  # toward left
        ([c.Pitch(90)], [0, 1, 0]),  # away from up
        ([c.Roll(90), c.Turn(90)], [0, 1, 0]),  # left has gone where -up was
        ([Branch(c.Turn(90))], [0, 0, 1]),
    ],
)
def test_turns_follow_the_cpfg_conventions(word, expected):
    assert tip(*word, c.Forward(1)) == pytest.approx(expected, abs=1e-12)


@given(turns)
def test_after_levelling_a_pitch_goes_straight_toward_the_ground(word):
    before, after = (tip(*word, c.Level(), c.Pitch(pitch), c.Forward(1)) for pitch in (0, 90))
    assert after[2] == pytest.approx(-math.hypot(*before[:2]), abs=1e-7)


@given(turns)
def test_undoing_turns_in_reverse_restores_the_heading(word):
    back = [type(turn)(-turn.degrees) for turn in reversed(word)]
    assert tip(*word, *back, c.Forward(1)) == pytest.approx([0, 0, 1], abs=1e-9)


@given(st.floats(1, 170), st.floats(-0.5, 0.5), st.floats(0, 9))
def test_tropism_turns_by_elasticity_times_sine_whatever_the_length(degrees, elasticity, length):
    start = math.radians(degrees)
    word = [c.Pitch(degrees), c.Elasticity(elasticity), c.Forward(length)]
    step = tip(*word, c.Forward(1)) - tip(*word)
    end = start + elasticity * math.sin(start)
    assert step == pytest.approx([0, math.sin(end), math.cos(end)], abs=1e-9)


@given(turns, st.floats(0.5, 30))
def test_a_resting_segment_keeps_its_length_and_stays_above_ground(word, length):
    end = tip(c.Forward(3), *word, c.GroundContact(length), c.Forward(length))
    assert end[2] >= 0
    assert np.linalg.norm(end - [0, 0, 3]) == pytest.approx(length)


def test_a_constant_bend_draws_a_circular_arc():
    half_turn = [c.Pitch(0.5), c.Forward(math.pi * 10 / 180), c.Pitch(0.5)] * 180
    assert tip(*half_turn) == pytest.approx([0, 20, 0], abs=1e-3)


def test_a_cylinder_and_a_cone_measure_as_geometry_says():
    cylinder, cone = last_row(c.Width(2), c.Forward(7)), last_row(c.Width(6), c.Forward(4, width=0))
    assert (cylinder["length_mm"], cylinder["width_mm"]) == pytest.approx((7, 2))
    assert cylinder["area_mm2"] == pytest.approx(math.pi * 2 * 7)
    assert cone["area_mm2"] == pytest.approx(math.pi * 3 * 5)


def test_a_flat_swept_leaf_has_a_kites_area_however_it_bends():
    word = [c.Section(FLAT), c.Width(0), c.Forward(3, width=4), c.Pitch(40), c.Forward(7, width=0)]
    assert last_row(*word)["area_mm2"] == pytest.approx(20)
    assert mesh_area(grow_word(organ(), *word)) == pytest.approx(20)


def test_a_sweeps_contour_can_change_along_it():
    narrow = Contour(FLAT.points / 2, closed=False, girth=1)
    word = [
        c.Section(FLAT),
        c.Width(4),
        c.Forward(0),
        c.Section(narrow),
        c.Forward(5),
        c.Forward(1),
    ]
    trapezium_and_strip = 5 * (4 + 2) / 2 + 1 * 2
    assert last_row(*word)["area_mm2"] == pytest.approx(trapezium_and_strip)
    assert mesh_area(grow_word(organ(), *word)) == pytest.approx(trapezium_and_strip)


@pytest.mark.parametrize(
    ("word", "volume"),
    [
        ([c.Section(circle(64)), c.Width(2), c.Forward(50), c.Forward(50)], math.pi * 100),
        ([c.Surface(uv_sphere(60, 90), 2)], 4 / 3 * math.pi),
    ],
)
def test_tubes_and_balls_are_closed_with_their_faces_outward(word, volume):
    a, b, d = corners(grow_word(organ(), c.Pitch(30), *word))
    assert (np.cross(a, b) * d).sum() / 6 == pytest.approx(volume, rel=0.005)


def test_a_surface_can_take_its_length_and_width_apart():
    half = half_blade(RECTANGLE)
    row = last_row(c.Surface(half, 8, width=3), c.Surface(half.mirrored(), 8, width=3))
    assert (row["length_mm"], row["width_mm"], row["area_mm2"]) == pytest.approx((8, 6, 48))


def test_teeth_cut_their_triangles_out_of_a_blade():
    toothed = last_row(c.Surface(half_blade(RECTANGLE, teeth=5, tooth_depth=0.02), 1))
    assert toothed["area_mm2"] == pytest.approx(0.25 - 0.02 / 2)


@given(st.integers(0, 2**32), st.floats(0, 1), st.floats(0, 1))
def test_patches_agree_with_de_casteljaus_construction(seed, along, across):
    def reduce(points, t):
        return points[0] if len(points) == 1 else reduce((1 - t) * points[:-1] + t * points[1:], t)

    control = np.random.default_rng(seed).normal(size=(4, 4, 3))
    point = patch_points(control, np.array([along]), np.array([across]))[0, 0]
    assert point == pytest.approx(reduce(reduce(control, along), across))
