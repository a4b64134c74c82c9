import bpy
import numpy as np
import pytest
from evaluated import ROUNDING_MM, census, distance_from_engine
from scipy.spatial import KDTree

from lgrow_addon import grow, load_preset, measure
from lgrow_addon.engine.base.splines import trace
from lgrow_addon.formats.presets.revisions import revise_preset
from lgrow_addon.operators.editing.shapes import watch
from lgrow_addon.operators.preset_library import default_preset
from lgrow_addon.scene import add_plant, go_to_day, preset_of
from lgrow_addon.scene.build.shape_editor import editor_in, is_shape, open_editor, read_editor
from lgrow_addon.species_registry import SPECIES

pytestmark = pytest.mark.usefixtures("addon")


def vertices_of(editor):
    bpy.ops.object.mode_set(mode="OBJECT")
    editor.modifiers.clear()
    editor.data.bevel_depth = 0
    mesh = editor.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    return np.array([vertex.co for vertex in mesh.vertices])


@pytest.mark.parametrize("name", SPECIES)
def test_every_shape_is_read_back_as_it_was(scene, name):
    days = 200 if SPECIES[name].tree else 12
    plant = add_plant(scene, preset := load_preset(default_preset(name).name, {"plant.days": days}))
    for key in (each.key for each in preset.species.declared.values() if is_shape(each)):
        assert (
            revise_preset(preset, preset, read_editor(open_editor(plant, key))).values
            == preset.values
        )


@pytest.mark.parametrize(("key", "closed"), [("shape.blade", False), ("shape.sheath", True)])
def test_blenders_curve_is_the_engines_contour(scene, key, closed):
    obj = add_plant(scene, preset := load_preset("maize"))
    line = trace(np.array(preset.values[key]), closed=closed)
    gaps = KDTree(line).query(vertices_of(open_editor(obj, key))[:, :2])[0]
    assert gaps.max() <= np.linalg.norm(np.diff(line, axis=0), axis=1).max() * 0.51


def test_blenders_surface_is_the_bezier_patches(plant):
    patches, t = np.array(preset_of(plant).values["shape.terminal"]), np.linspace(0, 1, 200)
    bernstein = np.array([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    heading, left, up = np.einsum("iu,jv,pijx->xpuv", bernstein, bernstein, patches).reshape(3, -1)
    shown = vertices_of(open_editor(plant, "shape.terminal"))
    gaps = KDTree(np.column_stack([-left, heading, up])).query(shown)[0]
    assert gaps.max() < 0.005 * np.ptp(heading)
    assert np.ptp(shown[:, 1]) == pytest.approx(np.ptp(heading), rel=0.01)


def test_a_leaflet_widened_in_edit_mode_widens_the_plants_leaflets(scene, plant, medicago):
    before = census()
    bpy.ops.lgrow.edit_shape(key="shape.terminal")
    for point in editor_in(scene).data.splines[0].points:
        point.co.x *= 1.5
    bpy.ops.lgrow.use_shape()
    old, new = (
        next(row for row in measure(each) if (row["code"], row["kind"]) == ("m3", "blade"))
        for each in (medicago, grow(preset_of(plant)))
    )
    assert new["width_mm"] / old["width_mm"] == pytest.approx(1.5, rel=0.03)
    go_to_day(scene, 30)
    assert distance_from_engine(plant, grow(preset_of(plant)), 30) < ROUNDING_MM
    assert census() == before


@pytest.mark.parametrize("saved", [False, True])
def test_cancel_leaves_the_plant_as_it_was(scene, plant, tmp_path, saved):
    before = census()
    bpy.ops.lgrow.edit_shape(key="shape.terminal")
    editor_in(scene).data.splines[0].points[5].co.x += 1
    watch()
    if saved:
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "plant.blend"))
    bpy.ops.lgrow.cancel_shape()
    assert (census(), preset_of(plant)) == (before, load_preset("medicago"))


def test_a_surface_that_has_lost_points_is_refused_and_can_still_be_mended(scene, plant):
    bpy.ops.lgrow.edit_shape(key="shape.terminal")
    bpy.ops.curve.select_all(action="SELECT")
    bpy.ops.curve.subdivide()
    with pytest.raises(RuntimeError, match="added or removed"):
        bpy.ops.lgrow.use_shape()
    assert editor_in(scene)
