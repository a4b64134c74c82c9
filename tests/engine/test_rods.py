"""Rods against beam theory, in millimetres and newtons."""

import numpy as np
import pytest
from scipy.integrate import solve_bvp
from scipy.optimize import brentq
from scipy.special import ellipk

from lgrow_addon.engine.base import quaternions
from lgrow_addon.engine.base.tree_scans import Forest
from lgrow_addon.engine.trees.rods import Loading, Rods

LENGTH, EI, GJ = 500.0, 2e6, 7e5


def bent(count, *, load=0.0, weight=0.0, pull=0.0, elevation=0.0, memory=0.0):
    """The nodes of a rod that is clamped along +X, with a load at its tip: (3, count)."""
    ones, rest = np.ones(count), np.tile([[1.0], [0], [0], [0]], count)
    rest[:, 0] = quaternions.from_vector(np.array([0, -elevation, 0.0]))
    at_tip = load * (np.arange(count) == count - 1)
    loading = Loading(
        ones * LENGTH / count, ones * EI, ones * GJ, ones * weight / count, at_tip, ones * pull
    )
    rods, kept = Rods(Forest(np.arange(count) - 1), rest), np.outer([0, memory, 0], ones)
    rotation = rods.settle(loading, kept, np.zeros((3, count))).rotation
    return (quaternions.heading(rotation) * loading.length).cumsum(axis=1)


@pytest.mark.parametrize(("which", "divisor"), [("load", 3), ("weight", 8)])
def test_a_cantilever_deflects_as_beam_theory_says_and_converges(which, divisor):
    theory = 0.05 * LENGTH**3 / (divisor * EI)
    errors = [abs(-bent(count, **{which: 0.05})[2, -1] / theory - 1) for count in (4, 8, 16, 32)]
    assert max(errors[2:]) < 0.02
    # Halving the segments quarters the error.
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx(4, rel=0.1)


def twist(count, taper):
    """How far a shaft turns at its end, where a stiff crank of 100 mm carries 0.01 N."""
    rest = np.tile([[1.0], [0], [0], [0]], count + 1)
    rest[:, -1] = quaternions.from_vector(np.array([0, 0, np.pi / 2]))
    thinning = np.append((1 - taper * (np.arange(count) + 0.5) / count) ** 4, np.inf)
    crank = np.arange(count + 1) == count
    length = np.where(crank, 100, LENGTH / count)
    loading = Loading(
        length, EI * 1e3 * thinning, GJ * thinning, 0 * length, 0.01 * crank, 0 * length
    )
    straight = np.zeros((3, count + 1))
    settled = Rods(Forest(np.arange(count + 1) - 1), rest).settle(loading, straight, straight)
    return -np.arcsin(quaternions.heading(settled.rotation)[2, -1])


def test_a_shaft_twists_by_torque_times_length_over_gj():
    assert twist(5, 0) == pytest.approx(0.01 * 100 * LENGTH / GJ, rel=0.002)


def test_a_tapered_shaft_converges_on_its_integral():
    theory = 0.01 * 100 * LENGTH / GJ * (0.5**-3 - 1) / 1.5
    errors = [abs(twist(count, 0.5) / theory - 1) for count in (3, 6, 12, 24)]
    assert max(errors[2:]) < 0.02
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx(4, rel=0.25)


@pytest.mark.parametrize("heaviness", [1, 10, 100])
def test_a_heavy_load_bends_it_into_the_elastica(heaviness):
    s = np.linspace(0, 1, 400)
    exact = solve_bvp(
        lambda _, y: np.stack([y[1], -heaviness * np.cos(y[0]), np.cos(y[0]), -np.sin(y[0])]),
        lambda base, end: np.array([base[0], end[1], base[2], base[3]]),
        s,
        np.stack([1.5 * s**0.3, 1 - s, s, -s]),
    )
    assert exact.success
    tip = bent(60, load=heaviness * EI / LENGTH**2)[[0, 2], -1]
    assert tip / LENGTH == pytest.approx(exact.y[2:, -1], abs=0.003)


def test_a_column_stands_under_eulers_load_and_falls_over_above_it():
    euler, upright = np.pi**2 * EI / (4 * LENGTH**2), np.pi / 2 - 0.005
    assert bent(40, load=0.8 * euler, elevation=upright)[0, -1] < 0.03 * LENGTH
    k = brentq(lambda k: ellipk(k * k) - np.pi / 2 * 1.5**0.5, 0, 0.999)
    reach = bent(40, load=1.5 * euler, elevation=upright)[0, -1]
    assert reach == pytest.approx(2 * k * LENGTH / ellipk(k * k), rel=0.01)


def test_tropism_lifts_a_rod_as_one_force_at_its_tip_would():
    assert bent(30, pull=0.05)[2, -1] == pytest.approx(0.05 * LENGTH**3 / (3 * EI), rel=0.01)


def test_with_no_load_it_keeps_the_arc_that_it_remembers():
    tip = bent(40, memory=np.pi / 2 / LENGTH)[:, -1]
    assert tip == pytest.approx(2 * LENGTH / np.pi * np.array([1, 0, -1]), abs=0.1)
