"""Each organ's transform, and the part of a plant that is kept for posing."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation
from toys import grow_word, organ
from traced import mtg_text

from lgrow_addon import LGrowError, grow, load_preset, measure, transforms
from lgrow_addon import rules as lg
from lgrow_addon.engine.plant.pose import pose

FLAT_HALF = lg.half_blade([[[(x / 3, y / 12, 0) for y in range(4)] for x in range(4)]])


def axes(found):
    """The X, Y and Z of each organ on the first day, as columns."""
    return Rotation.from_quat(np.roll(found.rotation[0], -1, axis=1)).as_matrix()


@pytest.fixture(scope="module")
def traced(tmp_path_factory):
    rows = ["/P1/A1|0|0|0", "^/E1|0|0|100", ".+A1/E1|30|0|140", "^<E2|0|0|150"]
    (path := tmp_path_factory.mktemp("traced") / "shoot.mtg").write_text(mtg_text(rows, "XX YY ZZ"))
    return grow(load_preset(path, {"file.unit": "mm"}))


@pytest.mark.parametrize("name", ["medicago", "fuji", "traced"])
def test_transforms_agree_with_the_table_of_organs_whatever_poses_the_plant(name, request):
    plant = request.getfixturevalue(name)
    found = transforms(plant, days := [0.6 * plant.last_day, 0.87 * plant.last_day])
    assert np.linalg.norm(found.rotation, axis=2) == pytest.approx(1)
    for index, day in enumerate(days):
        rows, living = measure(plant, day), found.living[index]
        for name, column in (("id", found.ids), ("kind", found.kinds), ("code", found.codes)):
            assert column[living].tolist() == [row[name] for row in rows]
        assert found.parents[living].tolist() == [row["parent"] or 0 for row in rows]
        expected = [[r[n] for n in ("x_mm", "y_mm", "z_mm", "length_mm", "width_mm")] for r in rows]
        both = np.hstack([found.position[index], found.scale[index, :, :2]])
        assert both[living] == pytest.approx(np.array(expected))
        assert not found.scale[index, ~living].any()


@pytest.mark.parametrize("name", ["medicago", "fuji", "traced"])
def test_a_straight_internodes_transform_takes_the_unit_x_to_its_tip(name, request):
    plant = request.getfixturevalue(name)
    found, rows = transforms(plant), measure(plant)
    tips = found.position[0] + axes(found)[..., 0] * found.scale[0, :, :1]
    expected = [[r[f"tip_{a}_mm"] for a in "xyz"] for r in rows if r["kind"] == "internode"]
    chosen = found.living[0] & (found.kinds == "internode")
    assert tips[chosen] == pytest.approx(np.array(expected), abs=0.01)


@given(st.floats(0, 85))
def test_a_level_blade_faces_up_however_far_its_halves_are_folded(fold):
    plant = grow_word(lg.Pitch(90), lg.Level(), organ("blade"), *lg.folded(FLAT_HALF, fold, 10))
    assert axes(transforms(plant))[0, :, 2] == pytest.approx([0, 0, 1], abs=1e-9)


def test_days_outside_the_run_and_too_many_transforms_are_refused(medicago):
    with pytest.raises(LGrowError, match="day 41 is outside the run"):
        transforms(medicago, [1, 41])
    with pytest.raises(LGrowError, match="over 10,000,000 transforms"):
        transforms(medicago, np.linspace(0, 40, 1_000_000))


@pytest.mark.parametrize("name", ["medicago", "fuji", "traced"])
def test_some_frames_with_their_ancestors_are_posed_as_in_the_whole_plant(name, request):
    plant = request.getfixturevalue(name)
    whole = pose(plant, day := 0.9 * plant.last_day)

    @given(st.lists(st.integers(0, len(plant.frames) - 1), min_size=1, max_size=4))
    def check(frames):
        part, new_row = plant.with_frames(np.array(frames))
        posed, kept = pose(part, day), new_row[:-1] >= 0
        assert kept[frames].all()
        assert posed.position == pytest.approx(whole.position[:, kept], abs=1e-6)
        assert posed.scale == pytest.approx(whole.scale[:, kept])
        assert set(np.flatnonzero(kept)) - set(frames) <= set(plant.frames.parent[kept])

    check()
