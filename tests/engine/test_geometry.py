"""`geometry`, held against `measure` and against meshes that are drawn one day at a time."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon import LGrowError, export_plant, geometry, grow, load_preset, measure
from lgrow_addon.engine.base import quaternions
from lgrow_addon.engine.display.coloured_mesh import build_plant_mesh
from lgrow_addon.engine.plant.pose import pose

ROOTS = {"plant.parts": "roots", "nodule.enabled": False}


def sums(points, cells, ids):
    """Each organ's count of cells, and the mean of their corners."""
    counts, middles = np.bincount(ids), points[cells].mean(axis=1)
    means = [np.bincount(ids, axis) / np.maximum(counts, 1) for axis in middles.T]
    return np.array([counts, *means])


@pytest.mark.parametrize(
    ("name", "changes", "days"),
    [
        ("maize", {}, [1, 2.5, 27, 9]),
        ("canola", {"branch.max_order": 0}, [5, 44, 45, 46, 60]),
        ("soybean-bragg", {}, [3, 9, 16]),
        ("apple-fuji", {"plant.days": 900}, [200, 400, 880, 890]),
    ],
)
def test_each_day_has_the_triangles_of_that_days_still(name, changes, days):
    plant = grow(load_preset(name, changes))
    plant_mesh, listed = (
        build_plant_mesh(plant),
        np.where(plant.organs.kind == "apex", 0, plant.organs.id),
    )
    for steps in (geometry(plant, days), (next(geometry(plant, day)) for day in days)):
        for day, step in zip(days, steps, strict=True):
            still = plant_mesh.at(day)
            expected = sums(
                1000 * still.points, still.triangles, listed[still.organ[still.triangles[:, 0]]]
            )
            assert step.day == day
            assert sums(step.points, step.cells, step.ids) == pytest.approx(expected, abs=0.01)
            assert len(np.unique(step.cells)) == len(step.points)


@pytest.mark.parametrize("traced", [False, True])
def test_centre_lines_are_as_long_as_the_roots_and_have_no_empty_segment(traced, tmp_path):
    preset, days = load_preset("soybean-bragg", {**ROOTS, "shape.detail": 3}), [2, 7.3, 16]
    if traced:
        export_plant(preset, tmp_path / "roots.rsml")
        preset = load_preset(tmp_path / "roots.rsml")
    plant = grow(preset)
    for step in geometry(plant, days, centre_lines=True):
        lengths = np.linalg.norm(np.subtract(*step.points[step.cells.T]), axis=1)
        rows = [row for row in measure(plant, step.day) if row["length_mm"] > 0]
        assert lengths.min() > 0
        assert np.bincount(step.ids, lengths)[[row["id"] for row in rows]] == pytest.approx(
            [row["length_mm"] for row in rows], abs=0.05
        )


def test_a_day_before_the_plant_is_empty_and_one_after_its_run_is_refused_at_once():
    plant = grow(load_preset("canola", {"plant.emergence": 5, "plant.days": 27}))
    for lines in (False, True):
        (step,) = geometry(plant, 0, centre_lines=lines)
        assert step.points.shape == (0, 3)
        assert step.cells.shape == (0, 3 - lines)
    with pytest.raises(LGrowError, match="day 28 is outside"):
        geometry(plant, 28)


@pytest.mark.parametrize("name", ["maize", "soybean-bragg"])
def test_detail_adds_triangles_and_leaves_the_organs_as_they_are(name):
    plain, fine = (grow(load_preset(name, {"shape.detail": detail})) for detail in (1, 4))
    assert len(next(geometry(fine)).cells) > 2 * len(next(geometry(plain)).cells)
    for column, share in (("length_mm", 1e-4), ("width_mm", 0.01)):
        assert [row[column] for row in measure(fine)] == pytest.approx(
            [row[column] for row in measure(plain)], rel=share
        )


def test_a_soybeans_parts_grow_alone_as_they_do_together():
    def organs(**changes):
        rows = measure(grow(load_preset("soybean-bragg", changes)))
        return {(row["kind"], row["code"], row["part"], round(row["tip_x_mm"], 6)) for row in rows}

    shoot, roots = (organs(**{"plant.parts": part}) for part in ("shoot", "roots"))
    assert shoot | roots == organs()
    assert {kind for kind, *_ in roots} == {"root", "nodule"}
    assert organs(**ROOTS) == {each for each in roots if each[0] == "root"}
    with pytest.raises(LGrowError, match=r"plant\.parts=whole"):
        grow(load_preset("soybean-nts1116-aon", {"plant.parts": "shoot"}))


@given(st.sampled_from([0, 1, 30, 1000]), st.integers(0, 99))
def test_points_on_any_frames_in_any_order_are_scaled_turned_and_moved(medicago, runs, seed):
    posed, random = pose(medicago, [20, 33]), np.random.default_rng(seed)
    frames = random.integers(0, 40, runs).repeat(random.integers(1, 5, runs))
    points = random.normal(size=(len(frames), 3))
    scaled = posed.scale[:, frames][[0, 1, 1]] * points.T[..., None]
    expected = posed.position[:, frames] + quaternions.rotate(posed.rotation[:, frames], scaled)
    assert posed.place(frames, points) == pytest.approx(expected, abs=1e-9)
