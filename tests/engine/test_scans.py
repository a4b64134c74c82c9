"""Scans against plain loops, and hulls against SciPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from lgrow_addon.engine.base.convex_hull import convex_hull
from lgrow_addon.engine.base.tree_scans import Forest, WeightedSums


@st.composite
def forests(draw):
    """Each node hangs from the one before it, or from one of that one's ancestors."""
    parent, path = [], []
    for back in draw(st.lists(st.sampled_from([0, 0, 0, 0, 0, 1, 2, 5]), min_size=1, max_size=90)):
        path = path[: max(len(path) - back, 0)]
        parent.append(path[-1] if path else -1)
        path.append(len(parent) - 1)
    return np.array(parent)


@given(forests())
def test_sums_match_loops_in_both_directions(parent):
    values, shares = np.random.default_rng(0).random((2, len(parent)))
    forest = Forest(parent)
    for sums, share in ((forest, np.ones(len(parent))), (WeightedSums(forest, shares), shares)):
        along, borne = values.copy(), values.copy()
        for row in np.flatnonzero(parent >= 0):
            along[row] += share[row] * along[parent[row]]
        for row in np.flatnonzero(parent >= 0)[::-1]:
            borne[parent[row]] += share[row] * borne[row]
        assert sums.along(values) == pytest.approx(along)
        assert sums.borne(values) == pytest.approx(borne)


@given(forests())
def test_frames_compose_as_scipys_do(parent):
    own, world = Rotation.from_rotvec(np.random.default_rng(0).normal(size=(len(parent), 3))), []
    for row, below in enumerate(parent):
        world.append(world[below] * own[row] if below >= 0 else own[row])
    ours = Forest(parent).composed(np.roll(own.as_quat(), 1, axis=1).T)
    difference = Rotation.from_quat(np.roll(ours.T, -1, axis=1)) * Rotation.concatenate(world).inv()
    assert difference.magnitude().max() < 1e-9


@given(st.integers(0, 999), st.integers(8, 400), st.booleans())
def test_a_hull_matches_scipys_even_on_a_grid(seed, count, gridded):
    points = np.random.default_rng(seed).normal(size=(count, 3)) * [3, 2, 1.5]
    points = 500 * (points.round() if gridded else points) + 1000
    theirs = ConvexHull(points)
    assert convex_hull(points) == pytest.approx((theirs.area, theirs.volume), rel=1e-6)


@pytest.mark.parametrize("extent", [(0, 0, 0), (0, 0, 1), (1, 0, 1)])
def test_points_in_one_plane_have_no_hull(extent):
    assert convex_hull(np.random.default_rng(0).random((30, 3)) * extent) == (0, 0)
