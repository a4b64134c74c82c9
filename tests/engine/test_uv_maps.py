"""UV maps, judged by what a picture that is put on an organ would look like."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon import grow, load_preset
from lgrow_addon.engine.base.splines import Spline
from lgrow_addon.engine.display.texture_coordinates import shape_uv_map, sweep_uv_map
from lgrow_addon.engine.plant.meshes import sweep_mesh
from lgrow_addon.engine.plant.pose import pose
from lgrow_addon.engine.shapes.blades import blade
from lgrow_addon.engine.shapes.contours import circle
from lgrow_addon.engine.shapes.low_poly import revolved, stalk
from lgrow_addon.engine.shapes.surfaces import sphere
from lgrow_addon.engine.shapes.sweeps import rigid_sweep

SHORT = {"apple-fuji": {"plant.days": 600}}


def areas(points, triangles):
    padded = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
    a, b, c = padded[triangles].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2


def assert_covered(uv, points, triangles):
    assert np.isfinite(uv).all()
    assert areas(uv, triangles)[areas(points, triangles) > 1e-9].min() > 1e-10


@pytest.mark.parametrize(
    "name", ["medicago", "arabidopsis", "soybean-bragg", "maize", "canola", "apple-fuji"]
)
def test_every_face_of_every_species_gets_a_piece_of_the_picture(name):
    plant = grow(load_preset(name, SHORT.get(name, {})))
    mesh = sweep_mesh(plant)
    uv, points = (
        sweep_uv_map(plant, mesh),
        pose(plant, plant.last_day).place(mesh.frame, mesh.local),
    )
    assert_covered(uv, points[..., 0].T, mesh.triangles)
    assert np.abs(uv[:, 0] - 0.5).max() <= 0.5
    assert (uv[:, 1].max() > 1) == (name == "apple-fuji")  # only wood tiles
    for shape in plant.shapes:
        assert_covered(shape_uv_map(shape), shape.vertices, shape.triangles)


@given(st.integers(4, 64))
def test_a_solid_has_no_seam_and_no_face_without_a_piece(sides):
    drum = revolved([(0, 0), (0, 0.2), (0, 0.5), (1, 0.5), (1, 0.2), (1, 0)], sides)
    level = Spline([(0, 1), (1, 1)])
    hook = rigid_sweep(level, circle(sides), Spline([(0, 270), (1, 270)]), [0, 0.3, 0.6, 1], 0.1)
    for shape in (sphere(sides), stalk(sides), drum, hook):
        uv = shape_uv_map(shape)
        assert_covered(uv, shape.vertices, shape.triangles)
        # Across a seam, one face would hold nearly the whole width of the picture.
        assert np.ptp(uv[shape.triangles, 0], axis=1).max() <= 0.5 + 1e-9


@given(st.floats(-360, 360), st.floats(-90, 90))
def test_a_photograph_fits_a_blade_however_it_droops_and_folds(droop, fold):
    along, left, _ = blade(0.5, droop=0, fold=0).vertices.T
    photographed = np.column_stack([0.5 - left / 0.5, along])
    bent = blade(0.5, droop=droop, fold=fold)
    assert shape_uv_map(bent) == pytest.approx(photographed)
    assert shape_uv_map(bent.mirrored())[:, 0] == pytest.approx(1 - photographed[:, 0])


def test_a_swept_blade_fills_the_square_with_its_midrib_in_the_middle():
    plant = grow(load_preset("arabidopsis-leaf"))
    mesh = sweep_mesh(plant)
    uv = sweep_uv_map(plant, mesh)
    assert [*uv.min(axis=0), *uv.max(axis=0)] == pytest.approx([0, 0, 1, 1])
    midrib = uv[np.abs(mesh.across) < 1e-2]
    assert midrib[:, 0] == pytest.approx(0.5, abs=0.01)
    assert (np.diff(midrib[:, 1]) > 0).all()
    assert (uv[mesh.local[:, 1] > 0.1, 0] <= 0.5).all()  # its left is the picture's
