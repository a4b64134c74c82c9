"""The camera, the depth buffer and the plan of a set of images, none of which needs Blender."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon import Plot, load_preset
from lgrow_addon.engine.datasets.conditions import USUAL
from lgrow_addon.engine.datasets.ground_truth import ground_truth_of
from lgrow_addon.engine.datasets.individuals import Individual
from lgrow_addon.engine.datasets.keypoints import HIDDEN, OUTSIDE, VISIBLE, keypoint_visibility
from lgrow_addon.engine.datasets.pinhole import Pinhole, aim_camera
from lgrow_addon.engine.datasets.recipe import Subject, image_spec_of
from lgrow_addon.engine.datasets.zbuffer import ZBuffer
from lgrow_addon.workflows.datasets.request import recipe_for

SEEDS = st.integers(0, 10**6)
AHEAD = Pinhole((24, 18), 20.0, np.eye(3), np.zeros(3), 0.05)
MAIZE, MEDICAGO = (Subject(load_preset(name)) for name in ("maize", "medicago"))


def cast(camera, triangles):
    """Each pixel's depth to each triangle, by solving for where its ray meets that plane."""
    y, x = np.indices(camera.size[::-1]).reshape(2, -1)
    rays = np.linalg.solve(camera.intrinsics, np.stack([x, y, np.ones(len(x))])).T
    depths = []
    for a, b, c in triangles:
        system = np.stack(np.broadcast_arrays(rays, a - b, a - c), axis=2)
        depth, u, v = np.linalg.solve(system, np.broadcast_to(a, rays.shape)[..., None])[..., 0].T
        depths.append(np.where((u >= 0) & (v >= 0) & (u + v <= 1), depth, np.inf))
    return np.where(np.array(depths) > camera.near, depths, np.inf)


@given(SEEDS)
def test_the_buffer_sees_what_rays_see_even_of_triangles_that_pass_behind_the_camera(seed):
    triangles = np.random.default_rng(seed).uniform([-1, -1, -0.5], [1, 1, 2], (8, 3, 3))
    buffer, depths = ZBuffer(AHEAD), cast(AHEAD, triangles)
    corners = np.arange(24).reshape(8, 3).T
    buffer.draw(triangles.reshape(-1, 3).T, corners, np.arange(1, 9), np.eye(4))
    hit = np.isfinite(depths).any(axis=0)
    assert buffer.labels.ravel().tolist() == ((depths.argmin(axis=0) + 1) * hit).tolist()
    assert buffer.depth.ravel() == pytest.approx(np.where(hit, depths.min(axis=0), 0), rel=1e-5)


@given(SEEDS, st.sampled_from(["side", "top", "side90"]), st.integers(16, 900))
def test_the_usual_camera_has_the_whole_plant_in_its_picture_and_says_where(seed, view, width):
    random = np.random.default_rng(seed)
    cloud = random.uniform([-1, -1, 0], 1, (50, 3)) * random.uniform(0.01, 3, 3)
    camera = aim_camera(cloud, view, (width, 300), USUAL.drawn(seed).camera, -np.inf)
    own = np.linalg.solve(camera.pose, np.column_stack([cloud, np.ones(50)]).T)[:3]
    pixels = (camera.intrinsics @ own / own[2])[:2].T
    assert ((pixels > -0.5) & (pixels < np.array(camera.size) - 0.5)).all()
    assert camera.project(cloud)[0] == pytest.approx(pixels)
    assert camera.unproject(pixels, own[2]) == pytest.approx(cloud)
    assert np.linalg.det(camera.pose) == pytest.approx(1)


def test_a_keypoint_is_visible_on_its_leaf_hidden_behind_another_or_outside():
    mask, depth = np.zeros((18, 24), int), np.zeros((18, 24))
    mask[9, 2:20], depth[9, 2:20] = 5, 2
    mask[:, 18:], depth[:, 18:] = 6, 0.5
    points = AHEAD.unproject(np.array([[0.2, 9], [19, 9], [30, 9]]), np.full(3, 2.0))
    found = keypoint_visibility(AHEAD, mask, depth, points, np.zeros(3), np.full(3, 5))
    assert found.tolist() == [[2, 9, VISIBLE], [19, 9, HIDDEN], [0, 0, OUTSIDE]]


def test_a_slender_tip_in_the_open_is_visible_and_one_just_under_another_leaf_is_not():
    camera, mask = replace(AHEAD, size=(512, 18), focal=500.0), np.zeros((18, 512), int)
    mask[9, 100:200], mask[:, 200:220] = 5, 6
    depth = np.choose(mask % 4, [0, 2, 1.98])
    points = camera.unproject(np.array([[94.0, 9], [205, 9]]), np.full(2, 2.0))
    found = keypoint_visibility(camera, mask, depth, points, np.zeros(2), np.full(2, 5))
    assert found.tolist() == [[100, 9, VISIBLE], [205, 9, HIDDEN]]


@given(SEEDS, st.integers(1, 4), st.lists(st.integers(1, 10), min_size=3, max_size=3))
def test_an_individual_is_in_one_split_and_each_preset_gets_the_shares_asked(seed, series, shares):
    recipe = recipe_for([MAIZE, MEDICAGO], seed=seed, series=series, splits=shares)
    specs = [image_spec_of(recipe, number) for number in range(200 * 2 * series)]
    individuals = {(s.individual, s.seed, s.subject.preset.name, s.split) for s in specs}
    assert len(individuals) == len({s.seed for s in specs}) == 200
    counts = Counter((name, split) for *_, name, split in individuals)
    for name in ("maize", "medicago"):
        found = [counts[name, split] for split in ("train", "val", "test")]
        assert found == pytest.approx(100 * np.array(shares) / sum(shares), abs=3)


@given(SEEDS, st.integers(0, 10**5))
def test_a_series_rises_through_the_ages_and_shows_each_day_from_every_view(seed, individual):
    recipe = recipe_for([MAIZE], seed=seed, series=4, ages=(10, 26), views=["side", "top"])
    specs = [image_spec_of(recipe, 8 * individual + each) for each in range(8)]
    days = [spec.day for spec in specs]
    assert [spec.view for spec in specs] == ["side", "top"] * 4
    assert days[::2] == days[1::2]
    assert np.diff(days[::2]) == pytest.approx([4] * 3, abs=0.002)
    assert 10 <= days[0] <= days[-1] <= 26


def test_no_plant_of_one_plot_is_grown_again_in_another():
    recipe = recipe_for(
        [MAIZE._replace(plot=Plot(rows=2, plants_per_row=3, individuals=4))], days=[3], views="top"
    )
    individuals = (Individual(recipe, image_spec_of(recipe, number)) for number in range(3))
    seeds = [each.seed for one in individuals for each in one.exported_plants]
    assert len(seeds) == len(set(seeds)) == 12


def test_a_whole_leaf_is_the_union_of_its_stalk_and_leaflets():
    apart = recipe_for([MEDICAGO], days=[20], views="top")
    individuals = [
        Individual(r, image_spec_of(r, 0)) for r in (apart, replace(apart, whole=("leaf",)))
    ]
    camera = aim_camera(individuals[0].outline, "top", (400, 400), USUAL.drawn(0).camera, 0)
    parts, wholes = (ground_truth_of(each.posed_on(0), [], camera) for each in individuals)
    assert np.array_equal(parts.kinds, wholes.kinds)
    blades = dict(zip(parts.instances.value.tolist(), parts.instances.leaf.tolist(), strict=True))
    leaflets = []
    for value, number in zip(wholes.instances.value, wholes.instances.leaf, strict=True):
        own = np.unique(parts.mask[wholes.mask == value])
        assert np.array_equal(np.isin(parts.mask, own), wholes.mask == value)
        assert {blades[each] for each in own} == {number}
        leaflets += [np.isin(own, parts.organs["id"][parts.organs["kind"] == "blade"]).sum()]
    assert max(leaflets) == 3  # the leaves are trifoliate
