"""Skins, played by the arithmetic of any glTF viewer and compared with the plant's own mesh."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lgrow_addon import load_preset
from lgrow_addon.engine.animation.export_scene import export_scene_steps
from lgrow_addon.engine.animation.skinning import POSITION, ROTATION, SCALE, skin_steps
from lgrow_addon.engine.base.progress import finish
from lgrow_addon.engine.base.quaternions import inverse, rotate


def exported(name, changes=None, frames_per_day=None):
    steps = export_scene_steps(
        [(load_preset(name, changes or {}), None)], frames_per_day=frames_per_day
    )
    return finish(steps).exported_plants[0]


def played(skin, frame):
    mesh, bones = skin
    before = np.array(
        [rows.start + bones.frames[rows].searchsorted(frame, "right") - 1 for rows in bones.rows()]
    )
    after = before + (bones.frames[before] < frame)
    share = (frame - bones.frames[before]) / np.maximum(
        bones.frames[after] - bones.frames[before], 1
    )
    now = bones.transforms[before].T * (1 - share) + bones.transforms[after].T * share
    now, rest = now[:, bones.of_vertex], bones.rest[bones.of_vertex].T
    arms = rotate(inverse(rest[ROTATION]), mesh.points.T - rest[POSITION]) * now[SCALE]
    return (now[POSITION] + rotate(now[ROTATION] / np.linalg.norm(now[ROTATION], axis=0), arms)).T


def assert_follows(plant, skin, frames):
    for frame in frames:
        true, points = plant.plant_mesh.at(plant.days[frame]).points, played(skin, frame)
        shown = plant.plant_mesh.plant.organs.showing(plant.days[[frame]])[skin.mesh.organ, 0]
        reach = np.linalg.norm(true, axis=1).max(initial=0)
        assert np.linalg.norm(points[shown] - true, axis=1).max(initial=0) <= 0.01 * reach + 1e-6
        hidden = skin.mesh.triangles[~shown[skin.mesh.triangles[:, 0]]]
        assert np.ptp(points[hidden], axis=1).max(initial=0) < 5e-6


@pytest.mark.parametrize(
    ("name", "changes", "frames_per_day"),
    [
        ("medicago", {}, 2),
        ("maize", {}, 4),
        ("arabidopsis", {}, 1),
        ("canola", {}, 0.5),
        ("soybean-bragg", {}, 4),
        ("apple-fuji", {"plant.days": 720}, 0.1),
    ],
)
def test_each_vertex_is_within_one_percent_of_the_reach_with_fewer_bones_and_keys(
    name, changes, frames_per_day
):
    plant = exported(name, changes, frames_per_day)
    skin = finish(skin_steps([plant]))[plant]
    assert_follows(plant, skin, range(0, len(plant.ages), len(plant.ages) // 10))
    assert len(skin.bones.names) < 0.8 * len(plant.plant_mesh.plant.frames)
    assert len(skin.bones.frames) < 0.6 * len(skin.bones.names) * len(plant.ages)
    assert len(set(skin.bones.names)) == len(skin.bones.names)


@pytest.fixture(scope="module")
def flower():
    return exported("arabidopsis-flower")


@settings(max_examples=15)
@given(ages=st.lists(st.floats(-2, 15), min_size=1, max_size=6))
def test_an_age_may_jump_stand_still_run_backward_or_leave_the_run(flower, ages):
    plant = replace(flower, ages=np.array([*ages, 9.0, 9.0, *ages]))
    assert_follows(plant, finish(skin_steps([plant]))[plant], range(len(plant.ages)))
