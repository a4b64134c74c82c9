"""Keys blended as glTF blends them, against the engine's own poses."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

from lgrow_addon import LGrowError, grow, load_preset
from lgrow_addon.engine.animation import morph_targets
from lgrow_addon.engine.animation.morph_targets import MorphGroup, morph_steps, tick_for
from lgrow_addon.engine.base.progress import finish
from lgrow_addon.engine.display.coloured_mesh import build_plant_mesh

RUNS = {
    "medicago": 40,
    "maize": 27,
    "canola": 44,
    "arabidopsis-flower": None,
    "soybean-bragg": 11,
    "apple-fuji": 720,
}


@pytest.fixture(scope="module", params=RUNS)
def keyed(request):
    days = RUNS[request.param]
    plant = grow(load_preset(request.param, {"plant.days": days} if days else {}), 1)
    tick = tick_for(np.arange(3) / (0.5 if plant.source.perennial else 4))
    return build_plant_mesh(plant), tick, finish(morph_steps(build_plant_mesh(plant), tick, 10_000))


def blended(piece, day):
    keys = np.eye(len(piece.days))
    return np.tensordot([np.interp(day, piece.days, key) for key in keys], piece.shapes, 1)


def test_on_whole_days_every_vertex_is_near_the_engines(keyed):
    plant_mesh, _, pieces = keyed
    for day in np.round(np.array([0.35, 0.6, 0.85, 1]) * plant_mesh.plant.last_day):
        true = plant_mesh.at(day).points
        ours = np.vstack([blended(piece, day) for piece in pieces])
        large = np.concatenate([sizeable(piece, blended(piece, day)) for piece in pieces])
        worst = max(KDTree(ours).query(true)[0].max(), KDTree(true).query(ours[large])[0].max())
        share = 0.006 if plant_mesh.plant.source.perennial else 0.003
        assert worst < max(share * np.linalg.norm(true, axis=1).max(), 3e-5), day


def sizeable(piece, points):
    corners = piece.basis.triangles
    return np.isin(np.arange(len(points)), corners[np.ptp(points[corners], axis=1).any(axis=1)])


def test_no_organ_has_any_size_outside_its_life_even_between_keys(keyed):
    plant_mesh, tick, pieces = keyed
    organs = plant_mesh.plant.organs
    # One that is born whole swells in the tick before.
    earliest = organs.birth - np.where(organs.appear_days > 0, organs.appear_days, tick)
    for piece in pieces:
        for key, shape in enumerate(piece.shapes):
            rows = piece.basis.organ[sizeable(piece, shape)]
            # A key has weight from the key before it to the key after it.
            first, last = piece.days[[max(key - 1, 0), min(key + 1, len(piece.days) - 1)]]
            assert (earliest[rows] <= first + 1e-6).all()
            assert (last <= organs.death[rows] + 1e-6).all()


def test_a_piece_has_no_more_keys_than_viewers_take(keyed):
    assert max(len(piece.days) for piece in keyed[2]) <= 256


@given(st.lists(st.integers(-8, 48), min_size=2, max_size=9), st.floats(0, 1))
def test_the_weights_follow_an_age_that_runs_back_and_stops(quarters, share):
    days, ages = np.array([0, 1, 1.5, 4, 10]), np.array(quarters) / 4
    frames = 10.0 * np.arange(len(ages))
    moments, weights = MorphGroup(None, days, None).weights(frames, ages)
    now = [np.interp(share * frames[-1], moments, each) for each in weights.T]
    assert np.count_nonzero(now) <= 2
    assert sum(now) == pytest.approx(1)
    age = np.interp(share * frames[-1], frames, ages).clip(0, 10)
    assert now @ days == pytest.approx(age, abs=0.02)


def test_too_many_keys_are_refused_with_what_to_change(medicago, monkeypatch):
    monkeypatch.setattr(morph_targets, "MAX_KEYED_VERTICES", 100_000)
    with pytest.raises(LGrowError, match=r"Lower plant\.days"):
        finish(morph_steps(build_plant_mesh(medicago), 1 / 128, 10_000))
