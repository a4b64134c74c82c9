import bpy
import numpy as np
import pytest
from evaluated import ROUNDING_MM, census, distance_from_engine, drawn

from lgrow_addon import LGrowError, grow, load_preset
from lgrow_addon.scene import add_plant, go_to_day, plants_in, preset_of, remove_plant
from lgrow_addon.scene.build import bake
from lgrow_addon.scene.build.motion import set_frames_per_day
from lgrow_addon.scene.plant.timeline import age_curve, current_day


@pytest.mark.parametrize("day", [0, 1, 6, 20, 35, 40])
def test_on_whole_days_blender_draws_the_engines_plant(scene, plant, medicago, day):
    scene.frame_set(4 * day)
    assert distance_from_engine(plant, medicago, day) < ROUNDING_MM


def test_between_samples_it_stays_within_a_tenth_of_a_millimetre(scene, plant, medicago):
    for day in np.random.default_rng(1).uniform(0, 40, 25):
        go_to_day(scene, day)
        assert distance_from_engine(plant, medicago, day) < 0.1, day


@pytest.mark.parametrize(("name", "mm"), [("maize", 1.5), ("canola", 3), ("arabidopsis", 0.4)])
def test_the_other_species_stay_within_a_five_hundredth_of_their_height(scene, name, mm):
    preset = load_preset(name)
    obj, plant = add_plant(scene, preset, seed=1), grow(preset, 1)
    for day in np.random.default_rng(1).uniform(0.3, 1, 4) * plant.last_day:
        go_to_day(scene, day)
        assert distance_from_engine(obj, plant, day) < mm, day


def test_a_carpel_hands_over_to_its_pod_without_a_gap_or_a_jump(scene):
    preset = load_preset("arabidopsis-flower")
    obj, plant = add_plant(scene, preset), grow(preset)
    for day in plant.organs.birth[plant.organs.kind == "pod"] + [-0.01, 0, 0.01]:
        go_to_day(scene, day)
        assert distance_from_engine(obj, plant, day) < 0.05


def test_a_frame_does_not_depend_on_the_one_before(scene, plant):
    scene.frame_set(130)
    first, _ = drawn(plant, "organ")
    for frame in (160, 3, 130):
        scene.frame_set(frame)
    assert np.array_equal(first, drawn(plant, "organ")[0])


def test_retiming_age_retimes_the_growth_and_holds_past_its_end(scene, plant, medicago):
    age_curve(plant).keyframe_points[1].co = (30, 60)
    age_curve(plant).update()
    for frame, day in ((7, 14), (29, 40)):
        scene.frame_set(frame)
        assert distance_from_engine(plant, medicago, day) < ROUNDING_MM
    go_to_day(scene, 21)
    assert scene.frame_current_final == pytest.approx(10.5)


def test_a_new_pace_keeps_the_day_and_fits_the_frame_range(scene, plant):
    go_to_day(scene, 21)
    set_frames_per_day(scene, 10)
    assert (scene.frame_current, scene.frame_end, current_day(scene)) == (210, 400, 21)


def test_each_organ_is_drawn_in_its_kinds_material(scene, plant, medicago):
    scene.frame_set(160)
    _, ids = drawn(plant, "organ")
    mesh = plant.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    kind_of = dict(zip(medicago.organs.id, medicago.organs.kind, strict=True))
    pairs = {(kind_of[ids[face.vertices[0]]], face.material_index) for face in mesh.polygons}
    assert len(pairs) == 9
    assert all(mesh.materials[index].name == f"LGrow {kind}" for kind, index in pairs)


def test_plants_share_one_node_group_and_stand_apart(scene, trio):
    scene.frame_set(160)
    spans = [np.percentile(drawn(obj, "organ")[0][:, 0], [0, 100]) for obj in trio]
    assert (np.diff(np.ravel(spans)) > 0).all()
    assert len(bpy.data.node_groups) == 1


def test_a_reopened_file_remembers_its_parameters_under_any_name(scene, tmp_path):
    preset = load_preset("medicago-low-p", {"leaf.length[3]": 20, "title": 'My "mutant"'})
    add_plant(scene, preset).name = "renamed"
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    (obj,) = plants_in(bpy.context.scene)
    obj["lgrow"]["name"] = "uncached"
    assert (preset_of(obj).values, preset_of(obj).legend) == (preset.values, preset.legend)


def test_a_plant_from_a_later_format_is_refused(plant):
    plant["lgrow"]["format"] += 1
    with pytest.raises(LGrowError, match="newer LGrow"):
        preset_of(plant)


def test_removing_a_plant_leaves_nothing_behind(scene):
    before = census()
    remove_plant(add_plant(scene, load_preset("medicago")))
    assert census() == before


def test_a_failure_halfway_leaves_no_half_built_plant(scene, plant, monkeypatch):
    def run_out_of_memory(_):
        raise MemoryError

    before = census()
    monkeypatch.setattr(bake, "refit_ground", run_out_of_memory)
    with pytest.raises(MemoryError):
        add_plant(scene, load_preset("medicago-low-n"))
    assert census() == before


@pytest.mark.parametrize("moved", [False, True])
def test_the_startup_cube_is_hidden_unless_the_user_has_touched_it(moved):
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    cube = bpy.data.objects["Cube"]
    cube.location.z = -1 if moved else 0
    add_plant(bpy.context.scene, load_preset("medicago-low-n"))
    assert cube.hide_render != moved
