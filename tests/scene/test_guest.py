"""A plant in a scene that has the user's things changes nothing else, and outlasts what they do."""

import bpy
import numpy as np
import pytest
from evaluated import drawn, make_real
from furnished import add_object, changes, furnish, own_material, record

from lgrow_addon import LGrowError, Plot, load_preset
from lgrow_addon import scene as api
from lgrow_addon.operators.editing.baking import change, preview
from lgrow_addon.scene.appearance.highlighting import kinds_in
from lgrow_addon.scene.appearance.looks import look_of
from lgrow_addon.scene.appearance.organ_materials import slots_by_kind
from lgrow_addon.scene.blender import compat
from lgrow_addon.scene.blender import datablocks as db
from lgrow_addon.scene.blender.node_builder import modifier_of
from lgrow_addon.scene.build.editing import drop_draft
from lgrow_addon.scene.plant import timeline
from lgrow_addon.scene.plant.figure_links import counterpart_of, figure_of
from lgrow_addon.scene.plant.state import GROUND, is_tree, last_day_of, plant_of
from lgrow_addon.scene.plant.timeline import Timing, age_curve, timing_of
from lgrow_addon.scene.views.ownership import is_users_scene

SHORT = {"plant.days": 8}
DAYS = {"medicago": 20, "arabidopsis": 12, "maize": 8, "canola": 20}
DAYS |= {"soybean-bragg": 8, "apple-fuji": 200}


@pytest.fixture
def shot(scene, addon):
    return furnish(scene)


@pytest.fixture
def maize(shot):
    return api.add_plant(shot, load_preset("maize", SHORT))


def points(obj):
    return drawn(obj, "organ")[0]


def reopened(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path))
    return bpy.context.scene


def select(obj):
    for other in bpy.context.view_layer.objects:
        other.select_set(other == obj)
    bpy.context.view_layer.objects.active = obj


def test_grow_stands_a_lit_plant_at_the_cursor_and_changes_nothing_else(shot):
    before = record()
    bpy.ops.lgrow.grow(preset="maize")
    obj = bpy.context.object
    assert obj.location == shot.cursor.location
    assert list(bpy.data.collections["Props"].children) == list(obj.users_collection)
    assert (look_of(obj), timing_of(obj).start, db.with_role(shot, GROUND)) == ("photo", 1001, [])
    assert not changes(before, record())
    api.remove_plant(obj)
    assert record() == before
    assert not bpy.data.collections["Props"].children


def test_the_redo_panels_values_place_and_time_the_plant(shot):
    bpy.ops.lgrow.grow(preset="maize", seed=3, location=(1, 2, 3), start=1050, frames_per_day=2)
    obj = bpy.context.object
    assert (obj.location[:], obj["lgrow"]["seed"]) == ((1, 2, 3), 3)
    assert timing_of(obj) == Timing(1050, 2 * last_day_of(obj))


@pytest.mark.parametrize("empty", [True, False])
def test_an_empty_or_start_up_scene_is_lgrows_also_after_its_plants_are_gone(addon, empty):
    bpy.ops.wm.read_homefile(use_empty=empty, use_factory_startup=True)
    scene = bpy.context.scene
    for _ in range(2):
        obj = api.add_plant(scene, load_preset("maize", SHORT))
        assert (scene.frame_start, scene.frame_end, look_of(obj)) == (0, 32, "flat")
        bpy.ops.lgrow.set_up_views()
        assert len(bpy.data.scenes) == len(db.with_role(scene, GROUND)) == 1
        api.remove_plant(obj)


@pytest.mark.parametrize(
    "touch",
    [
        lambda scene: setattr(scene.objects["Cube"], "location", (0, 0, 1)),
        lambda scene: setattr(scene.objects["Light"].data, "energy", 5),
        lambda scene: setattr(scene.objects["Camera"], "location", (0, -3, 1)),
        lambda scene: scene.world.node_tree.nodes.new("ShaderNodeTexSky"),
        lambda scene: setattr(scene, "frame_start", 101),
        lambda scene: setattr(scene.render, "fps", 30),
        lambda scene: add_object(scene, "Mine"),
    ],
)
def test_any_work_on_the_start_up_scene_makes_it_the_users(touch):
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    assert not is_users_scene(bpy.context.scene)
    touch(bpy.context.scene)
    assert is_users_scene(bpy.context.scene)


def test_an_edit_keeps_the_users_keys_materials_modifiers_and_parent(shot, maize):
    age_curve(maize).keyframe_points.insert(1010, 6)
    maize.keyframe_insert("location", frame=1001)
    keys = [key.co[:] for key in age_curve(maize).keyframe_points]
    api.set_material(maize, "blade", leaf := own_material())
    maize.modifiers.new("Thickness", "SOLIDIFY")
    maize.parent = shot.objects["Table"]
    select(maize)
    preview(bpy.context, maize, load_preset("maize", {"plant.days": 9}))
    drop_draft(maize)
    change(bpy.context, {"plant.days": 12})
    assert last_day_of(maize) == 12
    assert [key.co[:] for key in age_curve(maize).keyframe_points] == keys
    assert len(compat.fcurves(maize)) == 4
    assert maize.material_slots[slots_by_kind(maize)["blade"][0][1]].material == leaf
    assert [each.name for each in maize.modifiers] == ["LGrow", "Thickness"]
    assert (maize.parent.name, shot.frame_start, shot.frame_end) == ("Table", 1001, 1240)


def test_an_even_growth_keeps_its_start_pace_and_hold_through_an_edit(maize):
    api.set_timing(maize, start=1020, duration=16, hold=10)
    api.edit_plant(maize, {"plant.days": 12})
    assert timing_of(maize) == Timing(1020, 24, 10)


def test_a_material_put_in_the_mesh_or_for_a_kind_that_goes_away_is_kept(shot):
    obj = api.add_plant(shot, load_preset("medicago"))
    api.set_material(obj, "pod", pod := own_material("Pod"))
    obj.data.materials[slots_by_kind(obj)["blade"][0][1]] = leaf = own_material()
    api.edit_plant(obj, {"plant.days": 10})
    assert "pod" not in kinds_in([obj])
    api.edit_plant(obj, {"plant.days": 40})
    shown = {kind: obj.material_slots[at[0][1]].material for kind, at in slots_by_kind(obj).items()}
    assert (shown["pod"], shown["blade"]) == (pod, leaf)


@pytest.mark.parametrize("name", DAYS)
def test_every_kind_has_a_slot_and_every_organ_a_uv_map(shot, name):
    obj = api.add_plant(shot, load_preset(name, {"plant.days": DAYS[name]}))
    api.go_to_day(shot, DAYS[name])
    if is_tree(obj):
        make_real(obj)
    for slot in obj.material_slots:
        slot.material = own_material(f"My {db.role_of(slot.material)}")
    shown = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    mesh, organs = shown.data, plant_of(obj).organs
    ids, kinds = db.values_of(mesh, "organ"), dict(zip(organs.id, organs.kind, strict=True))
    painted = {(kinds[ids[face.vertices[0]]], face.material_index) for face in mesh.polygons}
    assert all(shown.material_slots[at].material.name == f"My {kind}" for kind, at in painted)
    uv = np.array([each.vector[:] for each in mesh.uv_layers["UVMap"].uv]).reshape(-1, 3, 2)
    (a, b), (c, d) = (uv[:, 1] - uv[:, 0]).T, (uv[:, 2] - uv[:, 0]).T
    owners = [ids[face.vertices[0]] for face in mesh.polygons]
    assert (np.bincount(owners, np.abs(a * d - b * c))[owners] > 0).all()


def test_a_trees_viewport_leaves_and_a_plots_plants_take_the_users_material(shot):
    tree = api.add_plant(shot, load_preset("apple-fuji", {"plant.days": 200}))
    plot = api.add_plot(shot, load_preset("maize", SHORT), Plot(rows=1, plants_per_row=2))
    leaf = own_material()
    for obj in (tree, plot):
        api.set_material(obj, "blade", leaf)
    api.go_to_day(shot, 200)
    seen = {}
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.is_instance and each.object.type == "MESH":
            used = {face.material_index for face in each.object.data.polygons}
            names = {each.object.material_slots[at].material.name for at in used}
            seen.setdefault(each.parent.name, set()).update(names)
    assert leaf.name in seen[tree.name] & seen[plot.name]
    assert not any("blade" in name for names in seen.values() for name in names)


@pytest.mark.parametrize("scale", [(3, 3, 3), (1, 2, 0.5)])
def test_applying_a_transform_leaves_the_plant_as_it_was_also_after_an_edit(shot, maize, scale):
    maize.rotation_euler, maize.scale = (0.3, 0.1, 1), scale
    api.set_wind(maize, 6, direction=30)
    api.attach(maize, "m2", bee := add_object(shot, "Bee"))
    before, rider = points(maize), bee.matrix_world.translation.copy()
    select(maize)
    bpy.ops.object.transform_apply()
    assert maize.scale[:] == (1, 1, 1)
    for _ in range(2):
        assert np.allclose(points(maize), before, atol=0.05)
        assert (bee.matrix_world.translation - rider).length < 1e-3
        api.edit_plant(maize, {})


@pytest.mark.parametrize("linked", [False, True])
def test_a_duplicate_is_edited_and_retimed_on_its_own(shot, maize, linked):
    shot.frame_set(1020)
    before = points(maize)
    select(maize)
    bpy.ops.object.duplicate(linked=linked)
    copy = bpy.context.object
    api.edit_plant(copy, {"plant.days": 5})
    api.set_timing(copy, start=1010)
    api.set_material(copy, "blade", own_material())
    assert np.array_equal(points(maize), before)
    assert all(db.role_of(slot.material) for slot in maize.material_slots)
    api.remove_plant(copy)
    assert np.array_equal(points(maize), before)


@pytest.mark.parametrize("how", ["append", "link", "override", "asset"])
def test_a_plant_from_another_file_plays_and_has_a_figure(shot, maize, tmp_path, how):
    before, collection = points(maize), maize.users_collection[0].name
    if how == "asset":
        maize.asset_mark()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "source.blend"))
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = furnish(bpy.context.scene)
    bring = bpy.ops.wm.append if how in ("append", "asset") else bpy.ops.wm.link
    if how == "override":
        bring(directory=f"{tmp_path}/source.blend/Collection/", filename=collection)
        bpy.ops.object.make_override_library()
    else:
        bring(directory=f"{tmp_path}/source.blend/Object/", filename="maize")
    (obj,) = api.plants_in(scene)
    assert np.allclose(points(obj), before, atol=1e-3)
    assert [each for each in scene.objects if db.role_of(each) and not each.hide_render] == [obj]
    if how in ("link", "override"):
        with pytest.raises(LGrowError, match=r"linked from source\.blend"):
            api.edit_plant(obj, {"plant.days": 5})
        select(obj)
        bpy.ops.lgrow.duplicate(title="Mine")
    else:
        api.edit_plant(obj, {"plant.days": 5})
    bpy.ops.lgrow.set_up_views()
    count = len(api.plants_in(scene))
    figure = reopened(tmp_path / "user.blend")
    figure.frame_set(figure.frame_end)
    assert [len(points(each)) > 0 for each in api.plants_in(figure)] == [True] * count


def test_a_plant_has_its_true_size_in_a_millimetre_scene_and_in_its_figure(shot):
    heights = []
    for unit in (1, 0.001):
        shot.unit_settings.scale_length = unit
        obj = api.add_plant(shot, load_preset("maize", SHORT))
        heights.append(np.ptp(points(obj)[:, 2]) * unit)
    bpy.ops.lgrow.set_up_views()
    heights += [np.ptp(points(each)[:, 2]) for each in api.plants_in(bpy.context.scene)]
    assert np.allclose(heights, heights[0], rtol=1e-4)


def test_an_age_in_the_nla_is_read_as_it_plays_and_an_edit_leaves_it_there(shot, maize):
    data = maize.animation_data
    strip = data.nla_tracks.new().strips.new("growth", 1050, data.action)
    data.action, strip.scale = None, 2
    api.edit_plant(maize, {"plant.days": 9})
    assert (data.action, shot.frame_current) == (None, 1100)
    assert timeline.ages_on(maize, shot, np.array([1040, 1066, 1200])) == pytest.approx([0, 2, 8])
    api.go_to_day(shot, 6)
    assert (shot.frame_current, timeline.age_of(maize, shot)) == (1098, pytest.approx(6))
    with pytest.raises(LGrowError, match="NLA"):
        api.set_timing(maize, start=1)
    assert len(bpy.data.scenes) == 1


def test_the_sidebars_fields_time_the_chosen_plant_and_a_hold_lengthens_the_film(scene, addon):
    first, second = (api.add_plant(scene, load_preset("maize", SHORT)) for _ in range(2))
    select(second)
    scene.lgrow.timing.start, scene.lgrow.timing.duration, scene.lgrow.timing.hold = 10, 40, 15
    assert (timing_of(first), timing_of(second)) == (Timing(0, 32), Timing(10, 40, 15))
    assert (scene.frame_start, scene.frame_end) == (0, 65)
    assert timeline.ages_on(second, scene, np.array([10, 30, 60])) == pytest.approx([0, 4, 8])


def test_the_sidebar_makes_the_figure_in_a_scene_of_its_own_and_goes_back(shot, maize):
    maize.scale, maize.rotation_euler.x = (2, 2, 2), 0.3
    api.attach(maize, "m2", add_object(shot, "Bee"))
    before, shown = record(), points(maize)
    shot.lgrow.ground = "none"
    bpy.ops.lgrow.set_up_views()
    figure = bpy.context.scene
    (copy,) = api.plants_in(figure)
    assert (figure_of(shot), counterpart_of(copy)) == (figure, maize)
    assert (look_of(copy), look_of(maize), figure.frame_end) == ("flat", "photo", 32)
    assert [each.name[:3] for each in figure.objects if not db.role_of(each)] == ["Bee"]
    assert not db.with_role(figure, GROUND)
    figure.lgrow.show_blade = False
    bpy.ops.lgrow.leave_figure()
    assert bpy.context.scene == shot
    assert not changes(before, record())
    assert np.array_equal(points(maize), shown)


def test_the_figure_follows_edits_and_removals_on_either_side(shot, maize):
    other = api.add_plant(shot, load_preset("maize", SHORT))
    figure = api.figure_scene(shot)
    api.edit_plant(counterpart_of(maize), {"plant.days": 10})
    assert (last_day_of(maize), figure.frame_end, shot.frame_end) == (10, 40, 1240)
    api.set_wind(maize, 4)
    api.remove_plant(other)
    (copy,) = api.plants_in(api.figure_scene(shot))
    assert compat.get_input(modifier_of(copy), "Wind Strength") == 4
    assert len(bpy.data.scenes) == 2


def test_a_scripts_views_drop_nothing_from_the_file_and_can_be_removed(shot, maize, tmp_path):
    shot.unit_settings.scale_length = 0.5
    maize.scale = (2, 2, 2)
    before, place = record(), maize.matrix_basis.copy()
    api.set_up_views(shot, size=(96, 72))
    api.set_up_views(shot, look="schematic")
    assert (shot.frame_start, shot.frame_end, bool(db.role_of(shot.camera))) == (1001, 1033, True)
    scene = reopened(tmp_path / "dressed.blend")
    api.remove_views(scene)
    (obj,) = api.plants_in(scene)
    assert not changes(before, record())
    assert (look_of(obj), obj.matrix_basis) == ("photo", place)
    assert [each for each in scene.objects if db.role_of(each)] == [obj]


def test_an_edit_in_a_figure_leaves_what_the_user_has_changed_there(scene, addon):
    bpy.ops.lgrow.grow(preset="maize")
    bpy.ops.lgrow.set_up_views()
    scene.camera = add_object(scene, "Mine", bpy.data.cameras.new("Mine"))
    scene.world, scene.frame_end = bpy.data.worlds.new("Sunset"), 50
    scene.render.engine, scene.cycles.samples = "CYCLES", 77
    scene.render.resolution_x, scene.view_settings.view_transform = 900, "Filmic"
    before = record()
    change(bpy.context, {"plant.days": 12})
    assert not changes(before, record())


def test_a_look_comes_back_with_what_the_user_did_to_its_nodes(shot, maize):
    nodes = maize.material_slots[0].material.node_tree.nodes
    nodes.new("ShaderNodeRGB").name = "Mine"
    api.set_up_views(shot)
    api.set_up_views(shot, look="photo")
    assert "Mine" in nodes
    assert [each.name for each in nodes if getattr(each, "is_active_output", 0)] == ["LGrow photo"]
