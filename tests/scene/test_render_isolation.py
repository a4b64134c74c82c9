"""A render takes a few settings from the user's scene, and changes nothing in it."""

from contextlib import suppress

import bpy
import numpy as np
import pytest
from evaluated import census
from film_frames import film_frame
from pictures import film_facts, green, pixels
from PIL import Image

from lgrow_addon import load_preset
from lgrow_addon.scene import Dataset, add_plant, plants_in, render, render_plate, set_up_views
from lgrow_addon.scene.blender import compat
from lgrow_addon.scene.blender.node_builder import AGE
from lgrow_addon.scene.plant.growth_nodes import MIN_RADIUS
from lgrow_addon.scene.plant.state import growth_modifiers

# The switches that docs/figures.md says a render follows.
FOLLOWED = ("film_transparent", "use_adaptive_sampling", "use_denoising", "caustics_")
NEEDS_WINDOW = "preview_pause"
# These are no settings, and Blender 4.2 crashes on reading the last.
NOT_READ = ("rna_type", "tag", "depsgraph", "tool_settings")


@pytest.fixture
def seedling(scene):
    obj = add_plant(scene, load_preset("maize", {"plant.days": 8}), frames_per_day=0.25)
    set_up_views(scene, size=(96, 96), labels="none")
    return obj


def flip_switches(*owners):
    for owner in owners:
        for each in owner.bl_rna.properties:
            switch = each.type == "BOOLEAN" and not (each.is_readonly or each.is_array)
            if switch and not each.identifier.startswith((*FOLLOWED, NEEDS_WINDOW)):
                with suppress(AttributeError, RuntimeError):  # it depends on another
                    setattr(owner, each.identifier, not getattr(owner, each.identifier))


def leave_everything_on(scene):
    output, layer = scene.render, scene.view_layers[0]
    flip_switches(scene, output, output.image_settings, scene.view_settings, scene.cycles)
    flip_switches(layer, layer.cycles, scene.display.shading)
    output.use_sequencer = output.use_compositing = True
    output.border_max_x, output.pixel_aspect_y, output.dither_intensity = 0.5, 2, 2
    output.frame_map_new, scene.frame_step, scene.cycles.film_exposure = 50, 2, 0.2
    output.image_settings.color_management = "OVERRIDE"
    compat.set_file_format(output.image_settings, "JPEG")
    scene.view_settings.curve_mapping.white_level = (0.5, 1, 2)
    layer.material_override, layer.samples = bpy.data.materials.new("clay"), 1
    scene.view_layers.new("extra")
    stray = bpy.data.objects.new("stray", bpy.data.cameras.new("stray"))
    scene.collection.objects.link(stray)
    scene.timeline_markers.new("shot", frame=0).camera = stray
    card = compat.strips(scene).new_scene("card", bpy.data.scenes.new("card"), 1, 0)
    card.scene.camera = stray


def values_in(owner, path, depth=3):
    for each in (each for each in owner.bl_rna.properties if each.identifier not in NOT_READ):
        name, value = f"{path}.{each.identifier}", getattr(owner, each.identifier)
        if each.type == "POINTER" and value and not isinstance(value, bpy.types.ID):
            if depth:
                yield from values_in(value, name, depth - 1)
        elif each.type != "COLLECTION":
            yield name, np.array(value).tolist() if getattr(each, "is_array", False) else value


def state_of(scene):
    bpy.context.view_layer.update()
    state = census()
    for owner in (scene, *scene.view_layers, *scene.objects):
        state.update(values_in(owner, owner.name))
    for obj, modifier in growth_modifiers(plants_in(scene)):
        for name in (AGE, MIN_RADIUS):
            state[obj.name, name] = compat.get_input(modifier, name)
    return state


def every_picture(scene, folder):
    (still,) = render(scene, folder, views=["top"], days=[7.3])
    (close,) = render(scene, folder, views=["side"], days=[8], follow="apex")
    film, frames = render(scene, folder, views=["side"], formats=["mp4", "png"])
    assert film_facts(film) == (96, 96, 3)
    render_plate(scene, plate := folder / "plate.png", [8], width_mm=40, dpi=72)
    sample = Dataset("maize", size=(32, 32), days=[8], look="flat")[0]
    return [*map(pixels, (still, close, plate, frames / "00002.png")), sample.rgb], film


@pytest.mark.parametrize("engine", ["BLENDER_WORKBENCH", "CYCLES"])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_nothing_left_on_in_a_scene_reaches_a_picture_or_is_changed_by_one(
    scene, seedling, tmp_path, engine
):
    scene.render.engine = engine
    clean, clean_film = every_picture(scene, tmp_path / "clean")
    assert all(green(picture.astype(np.int64)).any() for picture in clean)
    leave_everything_on(scene)
    scene.frame_set(1, subframe=0.5)
    scene.camera = scene.objects["LGrow top"]  # which a change of frame would give to the marker
    before = state_of(scene)
    cluttered, film = every_picture(scene, tmp_path / "cluttered")
    assert state_of(scene) == before
    assert all(map(np.array_equal, clean, cluttered))
    frames = (film_frame(each, 2, tmp_path / "frame.png") for each in (clean_film, film))
    assert np.array_equal(*frames)


def test_a_render_keeps_a_move_that_has_no_keyframe_yet(scene, seedling, tmp_path):
    scene.collection.children.link(props := bpy.data.collections.new("props"))
    props.objects.link(prop := bpy.data.objects.new("prop", None))
    prop.keyframe_insert("location", frame=0)
    bpy.context.view_layer.update()
    prop.location.x = 0.25
    render(scene, tmp_path, views=["side"], formats=["mp4"])
    bpy.context.view_layer.update()
    assert prop.location.x == 0.25


def test_a_day_between_two_frames_is_drawn_between_them(scene, seedling, tmp_path):
    paths = render(scene, tmp_path, views=["side"], days=[4, 6, 8])
    early, between, late = (green(pixels(path)).sum() for path in paths)
    assert early < between < late


def test_the_users_objects_are_rendered_unless_their_collection_is_hidden_or_excluded(
    scene, seedling, tmp_path
):
    def still():
        return pixels(render(scene, tmp_path, views=["top"], days=[8])[0])

    without = still()
    outer, inner = bpy.data.collections.new("outer"), bpy.data.collections.new("inner")
    scene.collection.children.link(outer)
    outer.children.link(inner)
    inner.objects.link(twin := scene.objects["Ground"].copy())
    twin.scale = (3, 3, 3)
    assert not np.array_equal(shown := still(), without)
    layer = bpy.context.view_layer.layer_collection.children["outer"]
    layer.holdout = True
    assert np.array_equal(still(), shown)
    outer.hide_render = True
    assert np.array_equal(still(), without)
    outer.hide_render, layer.children["inner"].exclude = False, True
    assert np.array_equal(still(), without)


def test_a_plate_has_the_users_lamp_unless_its_collection_is_excluded(scene, seedling, tmp_path):
    def brightness():
        render_plate(scene, tmp_path / "plate.png", [8], width_mm=40, dpi=50)
        return pixels(tmp_path / "plate.png").sum()

    set_up_views(scene, look="photo", labels="none")
    scene.cycles.samples, scene.cycles.use_denoising = 1, False
    unlit = brightness()
    scene.collection.children.link(lamps := bpy.data.collections.new("lamps"))
    lamps.objects.link(lamp := bpy.data.objects.new("sun", bpy.data.lights.new("sun", "SUN")))
    lamp.data.energy, lamp.rotation_euler.x = 20, 1
    assert brightness() > unlit
    bpy.context.view_layer.layer_collection.children["lamps"].exclude = True
    assert brightness() == unlit


def test_a_script_can_change_the_engine_samples_size_and_colours_of_views(
    scene, seedling, tmp_path
):
    scene.render.engine, scene.cycles.samples = "CYCLES", 3
    scene.render.resolution_x, scene.render.resolution_percentage = 128, 50
    scene.view_settings.view_transform, scene.view_settings.look = "AgX", "AgX - Punchy"
    (path,) = render(scene, tmp_path, views=["top"], days=[8])
    with Image.open(path) as image:
        assert (image.size, image.info["cycles.ViewLayer.samples"]) == ((64, 48), "3")
    assert pixels(path).max() < 230  # AgX shows white as grey
