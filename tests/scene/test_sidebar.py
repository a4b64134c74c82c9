import subprocess
import sys
from pathlib import Path

import bpy
import pytest
from evaluated import ROUNDING_MM, census, distance_from_engine, drawn
from pictures import film_facts, green, pixels

from lgrow_addon import grow, load_preset
from lgrow_addon.scene import add_plant, plants_in, preset_of, set_up_views

pytestmark = pytest.mark.usefixtures("addon")


def label_count(obj):
    return sum(len(set(drawn(child, "label")[1]) - {0}) for child in obj.children)


def test_grow_shows_the_chosen_preset_fully_grown(scene):
    scene.lgrow.preset = "medicago-low-p"
    assert bpy.ops.lgrow.grow() == {"FINISHED"}
    assert preset_of(bpy.context.object).name == "medicago-low-p"
    assert scene.lgrow.day == 40


def test_the_day_slider_and_the_timeline_follow_each_other(scene, medicago):
    bpy.ops.lgrow.grow(preset="medicago")
    scene.lgrow.day = 21
    assert scene.frame_current == 84
    assert distance_from_engine(bpy.context.object, medicago, 21) < ROUNDING_MM
    scene.frame_set(10)
    assert scene.lgrow.day == 2.5
    for dragged, day in ((-5, 0), (500, 40)):
        scene.lgrow.day = dragged
        assert scene.lgrow.day == day


def test_views_keep_up_with_the_options_and_the_plants(scene):
    bpy.ops.lgrow.grow(preset="medicago")
    bpy.ops.lgrow.set_up_views()
    assert label_count(plants_in(scene)[0]) == 3
    scene.lgrow.labels = "leaves"
    bpy.ops.lgrow.grow(preset="medicago-low-n")
    assert [label_count(obj) for obj in plants_in(scene)] == [35, 13]
    bpy.ops.lgrow.remove(plant="medicago")
    assert "Day and scale" in scene.objects
    bpy.ops.lgrow.look_through(view="top")
    assert scene.camera.name == "LGrow top"


def test_undo_takes_back_each_step_and_redo_brings_back_a_working_plant(medicago):
    bpy.ops.ed.undo_push()
    states = [census()]
    for step in (bpy.ops.lgrow.grow, bpy.ops.lgrow.set_up_views):
        step("EXEC_DEFAULT", True)
        states.append(census())
    for state in states[-2::-1]:
        bpy.ops.ed.undo()
        assert census() == state
    bpy.ops.ed.redo()
    bpy.ops.lgrow.set_up_views()
    bpy.context.scene.lgrow.day = 30
    assert distance_from_engine(plants_in(bpy.context.scene)[0], medicago, 30) < ROUNDING_MM


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("[leaf", "not valid TOML"),
        ("[leaf]\nlength = -1", "leaf.length"),
        ("[apex]\nplastochron = 0", "plastochron"),
    ],
)
def test_a_bad_file_is_reported_and_leaves_the_scene_as_it_was(
    scene, plant, write_preset, body, cause
):
    before = census(), scene.frame_current, scene.frame_end
    with pytest.raises(RuntimeError, match=rf"mine\.toml, line \d.*{cause}"):
        bpy.ops.lgrow.grow_file(filepath=str(write_preset(body)))
    assert (census(), scene.frame_current, scene.frame_end) == before


def test_views_and_rendering_wait_for_a_plant():
    assert not bpy.ops.lgrow.set_up_views.poll()
    assert not bpy.ops.lgrow.render.poll()


def test_render_this_day_sets_up_the_views_if_the_user_has_not(scene, plant, tmp_path):
    scene.lgrow.day = 30
    bpy.ops.lgrow.render(directory=str(tmp_path), still=True)
    assert all(green(pixels(tmp_path / f"{view}-day30.png")).any() for view in ("side", "top"))


def test_render_films_covers_the_scenes_frame_range(scene, plant, tmp_path):
    set_up_views(scene, size=(64, 48))
    scene.frame_start = 158
    bpy.ops.lgrow.render(directory=str(tmp_path))
    assert [film_facts(tmp_path / name) for name in ("side.mp4", "top.mp4")] == [(64, 48, 3)] * 2


def test_grow_gives_the_mean_plant_until_an_individual_is_asked_for(scene):
    scene.lgrow.preset, scene.lgrow.seed = "maize", 9
    for individual, seed in ((False, None), (True, 9)):
        scene.lgrow.individual = individual
        bpy.ops.lgrow.grow()
        assert distance_from_engine(bpy.context.object, grow(load_preset("maize"), seed), 27) < 0.1


def test_grow_plot_follows_the_plot_settings_and_the_views_follow_the_look(scene):
    plot = scene.lgrow.plot
    plot.rows, plot.plants_per_row, plot.individuals = 3, 2, 2
    plot.usual_spacing, plot.row_spacing, plot.jitter = False, 1000, 0
    assert bpy.ops.lgrow.grow_plot(preset="maize") == {"FINISHED"}
    assert [vertex.co.x for vertex in bpy.context.object.data.vertices] == [-1, -1, 0, 0, 1, 1]
    bpy.ops.lgrow.set_up_views()
    scene.lgrow.look, scene.lgrow.ground = "photo", "pot"
    assert (scene.render.engine, scene.lgrow.problem) == ("CYCLES", "")
    assert "LGrow pot" in scene.objects["Ground"].active_material.name


def test_a_tree_is_shown_in_fruit_at_a_pace_of_its_own_unless_the_user_has_chosen_one(
    scene, tmp_path
):
    path = tmp_path / "young.toml"
    path.write_text('format = 1\nextends = "apple-fuji"\n[plant]\ndays = 729\n[fruit]\nset = 1')
    bpy.ops.lgrow.grow(preset=str(path))
    assert (scene.lgrow.frames_per_day, scene.frame_end, scene.lgrow.day) == (0.5, 365, 666)
    bpy.ops.lgrow.remove(plant="young")
    bpy.ops.lgrow.grow(preset="medicago-low-n")
    assert scene.lgrow.frames_per_day == 4
    scene.lgrow.frames_per_day = 2
    bpy.ops.lgrow.remove(plant="medicago-low-n")
    bpy.ops.lgrow.grow(preset=str(path))
    assert scene.frame_end == 2 * 729


def test_the_pace_field_reads_that_of_plants_which_a_script_has_grown(scene):
    add_plant(scene, load_preset("medicago", {"plant.days": 8}), frames_per_day=2.5)
    assert scene.lgrow.frames_per_day == 2.5
    scene.lgrow.frames_per_day = 4
    assert scene.frame_end == 32
    scene.lgrow.frames_per_day = 0.1  # which would leave less than a frame
    assert (scene.lgrow.frames_per_day, "is not allowed" in scene.lgrow.problem) == (4, True)


def test_grow_keeps_step_with_a_tree_that_the_sidebar_did_not_grow(scene):
    add_plant(scene, load_preset("apple-fuji", {"plant.days": 300}))
    bpy.ops.lgrow.grow(preset="medicago")
    scene.lgrow.day = 20
    assert distance_from_engine(bpy.context.object, grow(load_preset("medicago")), 20) < 0.1


def test_a_script_that_never_unregisters_ends_cleanly():
    script = "import lgrow_addon; lgrow_addon.register()"
    root = Path(__file__).parents[2]
    assert subprocess.run([sys.executable, "-c", script], cwd=root, timeout=120).returncode == 0
