"""Wind in Blender is the engine's, on any frame and in any order, and labels and anchors follow."""

import bpy
import numpy as np
import pytest
from evaluated import drawn, make_real
from mathutils import Vector
from scipy.spatial import KDTree

from lgrow_addon import LGrowError, Plot, load_preset
from lgrow_addon.engine.plant.meshes import whole_mesh
from lgrow_addon.scene import (
    add_plant,
    add_plot,
    attach,
    attach_label,
    edit_plant,
    go_to_day,
    remove_plant,
    set_up_views,
    set_wind,
)
from lgrow_addon.scene.blender import compat
from lgrow_addon.scene.blender import datablocks as db
from lgrow_addon.scene.blender.node_builder import modifier_of
from lgrow_addon.scene.build.attachments import attachments_of, detach, is_lost
from lgrow_addon.scene.plant.placement import transform, world_matrix
from lgrow_addon.scene.plant.state import LABELS, individuals_of, is_tree, parts_of, plant_of
from lgrow_addon.scene.plant.wind import pose_now

DAYS = {"medicago": 40, "arabidopsis": 24, "maize": 16, "soybean-bragg": 10, "apple-fuji": 560}


def grown(scene, name="medicago"):
    obj = add_plant(scene, load_preset(name, {"plant.days": DAYS[name]}))
    if is_tree(obj):
        make_real(obj)
    scene.frame_set(scene.frame_end - 3)
    return obj


def gap_to_engine(obj, scene):
    """As a share of the plant's size."""
    points, _ = drawn(obj, "organ")
    plant, posed = plant_of(obj), pose_now(obj, scene)
    mesh = whole_mesh(plant)
    shows = plant.organs.showing(posed.days)[plant.frames.organ[mesh.frame], 0]
    expected = posed.place(mesh.frame, mesh.local)[:, shows, 0].T
    expected = transform(world_matrix(obj), expected / 1000) * 1000
    return KDTree(expected).query(points)[0].max() / np.ptp(points, axis=0).max()


def empty(scene, name="bee"):
    scene.collection.objects.link(obj := bpy.data.objects.new(name, None))
    return obj


def place_of(obj):
    return np.array(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).matrix_world)


def gap_to_organ(child, obj, code):
    """Millimetres from an object to the nearest vertex of some blades."""
    points, ids = drawn(obj, "organ")
    organs = plant_of(obj).organs
    own = np.isin(ids, organs.id[(organs.code == code) & (organs.role == "blade")])
    return np.linalg.norm(points[own] - 1000 * place_of(child)[:3, 3], axis=1).min()


@pytest.mark.parametrize("name", DAYS)
def test_the_nodes_bend_a_plant_as_the_engine_does(scene, name):
    obj = grown(scene, name)
    obj.rotation_euler, obj.scale = (0.2, 0, 1), (2, 2, 2)
    still, _ = drawn(obj, "organ")
    set_wind(obj, 8, direction=60, gusts=0.7, leaf_movement=15, leaf_period=5)
    moved = np.linalg.norm(drawn(obj, "organ")[0] - still, axis=1).max()
    assert moved > 0.03 * np.ptp(still, axis=0).max()
    assert gap_to_engine(obj, scene) < 0.006


def test_the_wind_blows_along_the_worlds_axes_however_the_plant_is_turned(scene):
    obj = grown(scene, "maize")
    obj.rotation_euler.z = 2
    scene.frame_set(1000)
    still, _ = drawn(obj, "organ")
    set_wind(obj, 10, direction=90)
    shifts = []
    for frame in range(1000, 1200, 7):
        scene.frame_set(frame)
        shifts.append((drawn(obj, "organ")[0] - still).mean(axis=0))
    x, y, _ = np.mean(shifts, axis=0)
    assert y > 3 * abs(x)


def test_a_frame_is_the_same_whatever_came_before_and_without_the_add_on(scene, tmp_path):
    set_wind(obj := grown(scene), 5, leaf_movement=10)
    name = obj.name
    for frame in range(195, 201):
        scene.frame_set(frame)
    before = drawn(obj, "organ")[0]
    scene.frame_set(203)
    assert not np.allclose(drawn(obj, "organ")[0], before, atol=0.5)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "windy.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "windy.blend"))
    bpy.context.scene.frame_set(200)
    assert np.array_equal(drawn(bpy.data.objects[name], "organ")[0], before)


def test_keyframed_wind_is_followed_too(scene):
    obj = grown(scene)
    for frame, strength in ((0, 0), (200, 12)):
        set_wind(obj, strength)
        obj.keyframe_insert(compat.input_path(modifier_of(obj), "Wind Strength"), frame=frame)
    scene.frame_set(140)
    assert gap_to_engine(obj, scene) < 0.006


def test_a_plots_individuals_take_its_wind(scene):
    plot = Plot(rows=1, plants_per_row=2, individuals=2)
    obj = add_plot(scene, load_preset("maize", {"plant.days": 8}), plot)
    scene.frame_set(30)
    still = [drawn(each, "organ")[0] for each in individuals_of(obj)]
    set_wind(obj, 10)
    for each, before in zip(individuals_of(obj), still, strict=True):
        assert np.abs(drawn(each, "organ")[0] - before).max() > 5


def test_labels_keep_pointing_at_their_leaves(scene):
    obj = grown(scene, "maize")
    set_wind(obj, 12)
    set_up_views(scene, labels="leaves", size=(400, 300))
    (labels,) = parts_of(obj, LABELS)
    axes = np.array(scene.camera.matrix_basis.to_3x3())[:, :2]
    for frame in (50, 57, 64):
        scene.frame_set(frame)
        dots, numbers = drawn(labels, "label")
        leaves = KDTree(drawn(obj, "organ")[0] @ axes)
        gaps = leaves.query(dots @ axes)[0]
        assert max(gaps[numbers == each].min() for each in set(numbers) - {0}) < 5


@pytest.mark.parametrize(("name", "code"), [("medicago", "m3"), ("maize", "m4")])
def test_an_attached_object_rides_on_its_leaf_through_growth_and_wind(scene, name, code):
    obj, bee = grown(scene, name), empty(scene)
    obj.location, obj.rotation_euler.z, obj.scale = (1, 2, 0), 1, (2, 2, 2)
    set_wind(obj, 6, leaf_movement=10)
    attach(obj, code, bee)
    assert np.allclose(place_of(bee)[:3, :3], np.eye(3), atol=0.02)
    places = []
    for share in (0.6, 0.8, 1):
        go_to_day(scene, share * DAYS[name])
        places.append(place_of(bee))
        assert gap_to_organ(bee, obj, code) < (1.5 if name == "medicago" else 8)
    assert not np.allclose(places[0][:3, :3], places[1][:3, :3], atol=0.02)


def test_an_object_keeps_its_place_when_attached_and_when_its_plant_is_removed(scene):
    obj, bee = grown(scene), empty(scene)
    bee.location, bee.scale = (0.01, 0.02, 0.05), (0.5, 0.5, 0.5)
    before = place_of(bee)
    attach(obj, "m3", bee, snap=False)
    assert bee.location == Vector((0.01, 0.02, 0.05))
    assert np.allclose(place_of(bee), before, atol=2e-3)
    scene.frame_set(90)
    before = place_of(bee)
    remove_plant(obj)
    assert np.allclose(place_of(bee), before, atol=1e-5)
    assert list(bpy.data.objects) == [bee]


def test_attachments_go_with_their_organ_through_an_edit(scene):
    obj, bee, late = grown(scene), empty(scene), empty(scene, "late")
    attach(obj, "m3", bee)
    lost, label = attach(obj, "m10", late), attach_label(obj, "m3", "Third leaf")
    edit_plant(obj, {"petiole.length": [0, 6, 10, 13, 14, 15, 12, 12], "plant.days": 22})
    go_to_day(scene, 22)
    assert gap_to_organ(bee, obj, "m3") < 1
    assert np.linalg.norm(drawn(label, "label")[0] - 1000 * place_of(bee)[:3, 3], axis=1).min() < 1
    assert [each for each in attachments_of(obj) if is_lost(each)] == [lost]
    assert late.parent == lost
    detach(lost)
    assert late.parent is None


def test_a_label_shows_only_while_its_organ_does(scene):
    label = attach_label(obj := grown(scene), "m6", "Sixth")
    organs = plant_of(obj).organs
    born = organs.birth[(organs.code == "m6") & (organs.role == "blade")].min()
    go_to_day(scene, born - 2)
    assert not len(drawn(label, "label")[0])
    go_to_day(scene, born + 2)
    assert len(drawn(label, "label")[0])


def test_what_cannot_be_attached_or_set_is_refused_and_leaves_nothing(scene):
    obj, table = grown(scene), empty(scene, "table")
    obj.parent = table
    for call, words in (
        (lambda: attach(obj, "m3", table), "carries it"),
        (lambda: attach(obj, "m3", obj), "carries it"),
        (lambda: attach(obj, "m99", empty(scene)), "no organ 'm99'"),
        (lambda: attach_label(obj, "m3", " "), "0 letters"),
        (lambda: attach_label(obj, "m3", "x", size=-1), "size in mm is -1"),
        (lambda: set_wind(obj, -1), "wind strength is -1"),
        (lambda: set_wind(obj, 3, gusts=2), "gusts is 2"),
    ):
        with pytest.raises(LGrowError, match=words):
            call()
    assert not attachments_of(obj)
    assert not db.unused()
    assert compat.get_input(modifier_of(obj), "Wind Strength") == 0
