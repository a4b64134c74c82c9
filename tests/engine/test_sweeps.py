"""Generalized cylinders, judged by shapes whose sizes are known exactly."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from toys import grow_word, mesh_area, organ

from lgrow_addon import measure
from lgrow_addon.engine.base.splines import Points, Spline
from lgrow_addon.engine.display.texture_coordinates import sweep_uv
from lgrow_addon.engine.growth.functions import linear
from lgrow_addon.engine.growth.shape_stages import staged_midrib, staged_outline
from lgrow_addon.engine.lsystem import commands as c
from lgrow_addon.engine.lsystem.derivation import Branch
from lgrow_addon.engine.lsystem.words import tube
from lgrow_addon.engine.plant.meshes import sweep_mesh
from lgrow_addon.engine.plant.pose import pose
from lgrow_addon.engine.shapes.contours import MEDIUM, circle, contour
from lgrow_addon.engine.shapes.sweeps import profile, rigid_sweep, steps_to, turning

FLAT = contour(Points([(1, 0), (-1, 0)]))
RINGS = np.linspace(0, 1, 101)
PARABOLA = Spline([(0, 0), (0.5, 2), (1, 0)])  # 4x(1 - x)
WIDENING = linear((0, 0), (10, 10))


def level(value):
    return Spline([(0, value), (1, value)])


def sweep(length, widths, rings=RINGS, **more):
    return [c.Sweep(len(rings), length * steps_to(rings), widths, FLAT, **more)]


def row_of(word, day=10):
    return measure(grow_word(organ(), *word), day)[0]


def tip(row):
    return [row[f"tip_{axis}_mm"] for axis in "xyz"]


@given(st.floats(1, 500), st.floats(0.1, 30), st.integers(1, 6))
def test_a_tube_has_a_cylinders_area_in_any_number_of_pieces(length, width, pieces):
    assert row_of(tube(length, width, pieces, sides=5))["area_mm2"] == pytest.approx(
        math.pi * width * length
    )


@given(st.floats(-300, 300))
def test_a_flat_leaf_has_the_area_under_its_outline_however_it_bends(degrees):
    word = sweep(200, 30 * profile(PARABOLA, RINGS), bends=turning(level(degrees), RINGS))
    row, exact = row_of(word), 2 / 3 * 30 * 200
    assert (row["length_mm"], row["width_mm"]) == pytest.approx((200, 30))
    assert row["area_mm2"] == pytest.approx(exact, rel=2e-4)
    assert mesh_area(grow_word(organ(), *word)) == pytest.approx(exact, rel=2e-4)


@given(st.floats(5, 340), st.sampled_from([1, 1.4]))
def test_a_constant_bend_ends_on_a_circles_arc_however_the_rings_are_spaced(degrees, crowding):
    rings, turn = RINGS**crowding, math.radians(degrees)
    bends = turning(level(degrees), rings)
    row = row_of(sweep(200, 1.0, rings, bends=bends))
    radius = 200 / turn
    assert tip(row) == pytest.approx(
        [0, radius * (1 - math.cos(turn)), radius * math.sin(turn)], abs=0.03
    )


def test_a_twist_turns_the_blade_about_a_midrib_that_stays_straight():
    plant = grow_word(organ(), *sweep(100, 2.0, twists=turning(level(90), RINGS)))
    skin = sweep_mesh(plant)
    margin = pose(plant, 5).place(skin.frame, skin.local)[:, :: len(MEDIUM), 0].T
    assert margin[[0, 50, 100]] == pytest.approx(
        np.array([[-1, 0, 0], [-(0.5**0.5), 0.5**0.5, 50], [0, 1, 100]]), abs=0.01
    )


def test_a_rigid_sweep_is_the_sweep_that_the_turtle_would_draw():
    shape = rigid_sweep(PARABOLA, FLAT, level(120), tuple(RINGS), 0.15)
    widths = 30 * profile(PARABOLA, RINGS)
    drawn = row_of(sweep(200, widths, bends=turning(level(120), RINGS)))
    rigid = row_of([c.Surface(shape, 200)])
    assert tip(rigid) == pytest.approx(tip(drawn), abs=1e-9)
    assert (rigid["area_mm2"], rigid["width_mm"]) == pytest.approx((drawn["area_mm2"], 30))
    assert shape.normals[len(MEDIUM) * 2 + 4, 2] > 0.99


def test_the_grain_gives_each_vertex_its_place_on_the_leaf():
    plant = grow_word(organ(), *sweep(40, 8.0, np.array([0, 0.25, 1])))
    grain = sweep_uv(plant, sweep_mesh(plant)).reshape(3, len(MEDIUM), 3)
    assert grain[:, 0] == pytest.approx(np.array([[0, 0.1, 1], [0.25, 0.1, 1], [1, 0.1, 1]]))
    assert grain[1, :, 2] == pytest.approx(MEDIUM)


@pytest.mark.parametrize(("width", "length"), [(1, 1), (2, 2), (3, 6), (5, 14), (6, 18), (9, 27)])
def test_an_outline_is_interpolated_between_stages_and_scaled_beyond_them(width, length):
    square, oblong = Points([(1, 0), (1, 2)]), Points([(5, 0), (5, 30)])
    row = row_of(
        [c.Sweep(8, *staged_outline(WIDENING, [2, 6], [square, oblong], 7), FLAT)], day=width
    )
    assert (row["width_mm"], row["length_mm"], row["area_mm2"]) == pytest.approx(
        (width, length, width * length)
    )


def test_points_at_the_same_arc_length_are_the_ones_interpolated():
    triangle, oblong = Points([(1, 0), (0, 2)]), Points([(1, 0), (1, 6)])
    _, widths = staged_outline(WIDENING, [2, 6], [triangle, oblong], 2)
    assert widths(np.full(3, 4.0)) == pytest.approx([4, 3.5, 3])


@pytest.mark.parametrize(("width", "degrees"), [(1, 0), (4, 45), (9, 90)])
def test_an_organ_opens_along_its_interpolated_axes(width, degrees):
    outlines, axes = (
        [Points([(1, 0), (1, 2)])] * 2,
        [Points([(0, 0), (0, 1)]), Points([(0, 0), (1, 0)])],
    )
    bends = staged_midrib(WIDENING, [2, 6], outlines, axes, 5)
    row = row_of(
        [c.Sweep(6, *staged_outline(WIDENING, [2, 6], outlines, 5), FLAT, bends=bends)], width
    )
    turn = math.radians(degrees)
    assert tip(row) == pytest.approx([0, width * math.sin(turn), width * math.cos(turn)], abs=1e-9)


def test_a_flush_organ_starts_as_wide_as_the_one_below_and_measures_its_own_width():
    plant = grow_word(organ(), *tube(5, 6, sides=4), organ(flush=True), *tube(4, 2, sides=4))
    assert pose(plant, 5).scale[1, :, 0] * 2 == pytest.approx([6, 6, 6, 2])
    assert [row["width_mm"] for row in measure(plant)] == [6, 2]


ANGLES = st.floats(-60, 60)


@given(st.lists(st.tuples(st.floats(0, 30), ANGLES, ANGLES), min_size=1, max_size=8), st.booleans())
def test_a_sweep_goes_where_its_segments_would_one_by_one(segments, resting):
    steps, bends, twists = np.array([(0, 0, 0), *segments]).T
    start = organ(), c.Move(20), c.Pitch(100), c.Elasticity(0.1), c.Width(2)
    whole = c.Sweep(len(steps), steps, 2.0, circle(), bends=bends, twists=twists, resting=resting)
    apart = [
        command
        for step, bend, twist in segments
        for command in (
            c.Pitch(bend),
            c.Roll(twist),
            c.GroundContact(step * resting),
            c.Forward(step),
        )
    ]
    swept, stepped = (
        measure(grow_word(*start, *word, c.Forward(5)))[0] for word in ([whole], apart)
    )
    assert swept == pytest.approx(stepped, abs=1e-6)


def test_one_word_draws_a_copy_at_each_place_along_a_sweep_and_each_can_bear_more():
    east = (90.0, 90.0)
    laterals = Branch(
        c.AttachAlong(np.array([0, 1]), np.array([4.0, 5.0])),
        organ("root", np.array(["first", "the second"])),
        c.Sweep(np.array([2, 3]), np.array([0, 7, 0, 1, 2.0]), 1.0, circle(), aims=east),
        Branch(c.AttachAlong(1, 0.5, copy=1), organ("nodule"), c.Forward(1)),
    )
    rows = measure(grow_word(organ(), *sweep(20, 1.0, np.array([0, 0.5, 1])), laterals))
    assert [(row["code"], row["parent"]) for row in rows[1:]] == [
        ("first", 1),
        ("the second", 1),
        ("m1", 3),
    ]
    assert np.array([tip(row) for row in rows]) == pytest.approx(
        np.array([[0, 0, 20], [7, 0, 4], [3, 0, 15], [2.5, 0, 15]])
    )
