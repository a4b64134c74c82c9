"""Wind bends a plant without stretching it or taking it apart."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lgrow_addon import grow, load_preset
from lgrow_addon.engine.animation.wind import Wind, joints_of, sway
from lgrow_addon.engine.base import quaternions
from lgrow_addon.engine.plant.pose import pose

DAYS = {"medicago": 40, "arabidopsis": 30, "maize": 20, "soybean-bragg": 12, "apple-fuji": 560}


@cache
def grown(name):
    return grow(load_preset(name, {"plant.days": DAYS[name]}))


def wind(speed=0.0, seconds=(1.0,), degrees=0.0, gusts=0.0, leaf_movement=0.0):
    seconds = np.array(seconds, float)
    same, angle = np.ones_like(seconds), np.radians(degrees)
    direction = np.outer(same, [np.cos(angle), np.sin(angle), 0])
    return Wind(seconds, speed * same, direction, gusts * same, leaf_movement * same, 8 * same)


def bent(plant, air, day=None):
    posed = pose(plant, np.full(len(air.seconds), plant.last_day if day is None else day))
    return posed, sway(plant, posed, air)


@pytest.mark.parametrize("name", DAYS)
def test_still_air_moves_nothing(name):
    still, moved = bent(grown(name), wind(gusts=1))
    assert np.allclose(moved.position, still.position)
    assert np.allclose(moved.rotation, still.rotation)


@pytest.mark.parametrize("name", DAYS)
@settings(max_examples=8)
@given(st.floats(0, 30), st.floats(0, 500), st.floats(0, 360), st.floats(0.3, 1))
def test_no_stalk_is_stretched_and_no_joint_opens(name, speed, seconds, degrees, age):
    plant = grown(name)
    air = wind(speed, [seconds], degrees, gusts=1, leaf_movement=0.5)
    still, moved = bent(plant, air, age * plant.last_day)
    frames = plant.frames
    shows = plant.organs.showing(still.days)[frames.organ, 0] & (frames.organ >= 0)
    for other in (frames.joins, plant.organs.base_frame[frames.organ]):
        before, after = (
            np.linalg.norm(each.position - each.position[:, other], axis=0)[:, 0]
            for each in (still, moved)
        )
        checked = shows & (other >= 0) & ((other == frames.joins) | (before < 1e-6))
        assert checked.any()
        assert np.allclose(after[checked], before[checked], atol=1e-3)


@pytest.mark.parametrize("degrees", [0, 90, 200])
def test_a_stem_leans_downwind_and_further_in_a_stronger_wind(degrees):
    plant, leans = grown("maize"), []
    for speed in (2, 10):
        air = wind(speed, np.linspace(0, 60, 200), degrees)
        still, moved = bent(plant, air)
        top = still.position[2, :, 0].argmax()
        leans.append((moved.position - still.position)[:2, top].mean(axis=1))
        assert leans[-1] @ air.direction[0, :2] > 0.8 * np.linalg.norm(leans[-1])
    assert np.linalg.norm(leans[1]) > 2 * np.linalg.norm(leans[0])


def test_thick_wood_curves_less_than_thin_wood():
    plant = grown("apple-fuji")
    joints, radius = joints_of(plant), pose(plant, plant.last_day).scale[1, :, 0]
    wood = joints.flexibility > 0
    assert np.ptp(radius[joints.tip[wood]]) > 3
    strain = joints.flexibility[wood] * radius[joints.tip[wood]]
    assert np.allclose(strain, strain[0], rtol=1e-3)


def test_roots_stay_where_they_are():
    plant = grown("soybean-bragg")
    still, moved = bent(plant, wind(20, leaf_movement=1))
    roots = np.isin(np.append(plant.organs.role, "")[plant.frames.organ], ("root", "nodule"))
    shift = np.linalg.norm(moved.position - still.position, axis=0)[:, 0]
    assert shift[roots].max() < 1e-9 < 1 < shift.max()


def test_leaves_rise_and_are_back_after_a_period():
    plant = grown("medicago")
    still, moved = bent(plant, wind(seconds=[4, 8], leaf_movement=0.3), 25)
    role = np.append(plant.organs.role, "")[plant.frames.organ]
    blades = (role == "blade") & plant.organs.showing(still.days)[plant.frames.organ, 0]
    rise = quaternions.rise(moved.rotation) - quaternions.rise(still.rotation)
    assert rise[blades, 0].mean() > 0.1
    assert np.allclose(moved.position[..., 1], still.position[..., 1])
    assert np.allclose(
        moved.position[:, role == "internode"], still.position[:, role == "internode"]
    )


@pytest.mark.parametrize("name", DAYS)
def test_a_running_sum_over_the_tour_counts_each_joints_ancestors(name):
    joints = joints_of(grown(name))
    enters, leaves = joints.tour()
    signs = np.zeros(2 * len(enters))
    signs[enters], signs[leaves] = 1, -1
    depth = signs.cumsum()[enters]
    assert np.abs(signs).all()
    assert depth[0] == 1
    assert (depth[1:] == depth[joints.parent[1:]] + 1).all()
    assert (enters[joints.parent[1:]] < enters[1:]).all()
    assert (leaves[joints.parent[1:]] > leaves[1:]).all()
