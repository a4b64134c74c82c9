"""Flat pictures that are drawn without Workbench are the same as its own."""

import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest
from film_frames import film_frame
from pictures import film_facts, green, pixels
from PIL import Image
from scipy import ndimage

from lgrow_addon import Plot, load_preset
from lgrow_addon.scene import add_plant, add_plot, render, set_up_views
from lgrow_addon.scene.blender import compat
from lgrow_addon.scene.export.blend_file import save_blend
from lgrow_addon.scene.rendering import figure_renderer as renderers
from lgrow_addon.scene.rendering.devices import RenderDevice
from lgrow_addon.scene.rendering.direct import rasteriser
from lgrow_addon.scene.rendering.temporary_scene import link_contents

ROOT, SIZE = Path(__file__).parents[2], (200, 160)
# What `blender -b FILE -a` does. No part of LGrow is loaded.
ANIMATE = """import bpy, os, sys
bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
bpy.context.scene.render.image_settings.file_format = "PNG"
bpy.context.scene.render.filepath = sys.argv[2]
bpy.ops.render.render(animation=True)
os._exit(0)"""


@pytest.fixture
def maize(scene):
    obj = add_plant(scene, load_preset("maize", {"plant.days": 12}), frames_per_day=0.25)
    set_up_views(scene, size=SIZE)
    return obj


@pytest.fixture
def engines():
    """The engine of each render that Blender makes."""
    used = []
    bpy.app.handlers.render_post.append(lambda scene, _: used.append(scene.render.engine))
    yield used
    bpy.app.handlers.render_post.pop()


def difference(ours, theirs):
    """The greatest, once blurred enough to forgive another way of smoothing edges."""
    return np.abs(ndimage.gaussian_filter(1.0 * ours - theirs, (1.5, 1.5, 0))).max()


def drawn_and_rendered(scene, folder, engines, frame, monkeypatch):
    """A film's frame, whether it was drawn directly, and the same from Workbench."""

    def picture():
        with renderers.figure_renderer(scene, RenderDevice(), filming=True) as renderer:
            link_contents(scene, renderer.scene)
            return renderer.pixels(scene.objects["LGrow side"], SIZE, frame, folder)

    ours, direct = picture(), "BLENDER_WORKBENCH" not in engines
    monkeypatch.setattr(renderers, "suits_painter", lambda _: False)
    return ours, direct, picture()


def test_a_film_matches_what_blender_renders_from_the_saved_file(scene, maize, tmp_path, engines):
    (folder,) = render(scene, tmp_path, views=["side"], formats=["png"])
    assert "BLENDER_WORKBENCH" not in engines
    scene.camera = scene.objects["LGrow side"]
    compat.set_file_format(scene.render.image_settings, "PNG")
    save_blend(scene, tmp_path / "a.blend")
    subprocess.run(
        [sys.executable, "-c", ANIMATE, tmp_path / "a.blend", tmp_path / "b"], check=True
    )
    ours, theirs = (
        list(map(pixels, sorted(each))) for each in (folder.iterdir(), tmp_path.glob("b*"))
    )
    assert len(ours) == len(theirs) == 4
    for drawn, rendered in zip(ours, theirs, strict=True):
        # Blender smooths edges in another way, which shows most in small type.
        inside = ndimage.morphological_gradient(rendered, (3, 3, 1)).max(axis=2) < 4
        assert np.percentile(np.abs(drawn - rendered).max(axis=2)[inside], 99.9) <= 4
        assert np.abs(drawn - rendered).mean() < 2.5
        assert difference(drawn, rendered) < 60 < difference(ours[-1], theirs[-2])


def add_cube(scene):
    width = scene.objects["LGrow side"].data.ortho_scale
    bpy.ops.mesh.primitive_cube_add(size=width / 4, location=(width / 8, 0, width / 8))
    cube = bpy.context.object
    cube.color, cube.rotation_euler = (0.8, 0.1, 0.3, 1), (0.3, 0.2, 0.5)
    cube.active_material = bpy.data.materials.new("red")
    cube.active_material.diffuse_color = cube.color
    return cube


def add_text(scene, cube):
    scene.collection.objects.link(
        obj := bpy.data.objects.new("A", bpy.data.curves.new("A", "FONT"))
    )
    obj.color, obj.rotation_euler.x = (0, 0, 1, 1), 1.5
    obj.scale, cube.hide_render = cube.dimensions, True


def hide_from_frame_two(_scene, cube):
    for frame in (0, 2):
        cube.hide_render = bool(frame)
        cube.keyframe_insert("hide_render", frame=frame)
    cube.hide_render = False


def hide_collection_in_viewports(scene, cube):
    scene.collection.children.link(props := bpy.data.collections.new("props"))
    cube.users_collection[0].objects.unlink(cube)
    props.objects.link(cube)
    props.hide_viewport = True


def use_perspective(scene, _cube):
    lens = scene.objects["LGrow side"].data
    lens.type, lens.shift_x, lens.shift_y = "PERSP", 0.1, -0.05


CHANGES = {
    "cube": (True, lambda *_: None),
    "text": (True, add_text),
    "animated visibility": (True, hide_from_frame_two),
    "perspective": (True, use_perspective),
    "transparent film": (True, lambda scene, _: setattr(scene.render, "film_transparent", True)),
    "dark world": (True, lambda scene, _: setattr(scene.world, "color", (0.01, 0.02, 0.2))),
    "hidden in viewports": (False, lambda _, cube: setattr(cube, "hide_viewport", True)),
    "hidden collection": (False, hide_collection_in_viewports),
    "subdivided": (False, lambda _, cube: cube.modifiers.new("smooth", "SUBSURF")),
    "painted": (False, lambda _, cube: cube.data.color_attributes.new("a", "BYTE_COLOR", "CORNER")),
    "see-through": (False, lambda _, cube: setattr(cube, "color", (1, 0, 0, 0.5))),
    "exposure": (False, lambda scene, _: setattr(scene.view_settings, "exposure", -1)),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_users_objects_and_settings_look_as_in_workbench(
    scene, maize, tmp_path, engines, monkeypatch, change
):
    is_direct, apply = CHANGES[change]
    apply(scene, add_cube(scene))
    ours, direct, theirs = drawn_and_rendered(scene, tmp_path, engines, 3, monkeypatch)
    assert direct or not (is_direct and compat.workbench_shows_object_colour())
    assert is_direct or not direct
    assert len(np.unique(theirs)) > 20
    assert difference(ours, theirs) < 12


@pytest.mark.parametrize("subject", ["tree", "plot"])
def test_trees_and_plots_are_drawn_as_they_render(scene, tmp_path, engines, monkeypatch, subject):
    if subject == "tree":
        add_plant(scene, load_preset("apple-fuji", {"plant.days": 200}))
    else:
        add_plot(
            scene,
            load_preset("maize", {"plant.days": 12}),
            Plot(rows=2, plants_per_row=2, individuals=2),
        )
    set_up_views(scene, size=SIZE, labels="none")
    ours, direct, theirs = drawn_and_rendered(
        scene, tmp_path, engines, scene.frame_end, monkeypatch
    )
    assert direct
    assert green(theirs.astype(np.int64)).sum() > 100
    assert difference(ours, theirs) < 8


def test_a_frame_is_evaluated_once_and_again_only_for_a_change(scene, maize, tmp_path):
    frames, camera = [], scene.objects["LGrow side"]
    with renderers.figure_renderer(scene, RenderDevice(), filming=True) as renderer:

        def note(evaluated, _):
            frames.extend([evaluated.frame_current] * (evaluated.name == renderer.scene.name))

        renderer.scene.collection.objects.link(maize)
        bpy.app.handlers.frame_change_post.append(note)
        try:
            first = renderer.pixels(camera, SIZE, 2, tmp_path)
            camera.data.shift_x += 10 / SIZE[0]
            shifted = renderer.pixels(camera, SIZE, 2, tmp_path)
            # Later, setting a modifier's input or drawing with Vulkan has the frame evaluated.
            assert frames == [2] or bpy.app.version >= (5, 0, 0)
            maize.color = (0, 0, 0, 1)  # which has Blender forget the animated Age
            assert np.array_equal(renderer.pixels(camera, SIZE, 2, tmp_path), shifted)
        finally:
            bpy.app.handlers.frame_change_post.remove(note)
    assert difference(first[:, 10:], shifted[:, :-10]) < 8 < difference(first, shifted)


def test_a_still_in_tiles_has_no_seams(scene, maize, tmp_path, monkeypatch):
    whole = pixels(render(scene, tmp_path, views=["top"], days=[12])[0])
    monkeypatch.setattr(rasteriser, "_TILE", 70)
    assert difference(pixels(render(scene, tmp_path, views=["top"], days=[12])[0]), whole) < 4


def test_a_still_has_the_scenes_colour_depth(scene, maize, tmp_path):
    compat.set_file_format(scene.render.image_settings, "PNG")
    for depth in (16, 8):
        scene.render.image_settings.color_depth = str(depth)
        (path,) = render(scene, tmp_path, views=["top"], days=[12])
        assert path.read_bytes()[24] == depth  # in the IHDR chunk


@pytest.mark.parametrize("pyav", [True, False])
def test_either_encoder_puts_the_frames_colours_on_white(scene, maize, tmp_path, monkeypatch, pyav):
    if pyav:
        pytest.importorskip("av")
    else:
        monkeypatch.setitem(sys.modules, "av", None)
    add_cube(scene)
    scene.render.film_transparent = True
    film, folder = render(scene, tmp_path, views=["side"], formats=["mp4", "png"])
    assert film_facts(film) == (*SIZE, 4)
    with Image.open(folder / "00003.png") as frame:
        expected = Image.alpha_composite(Image.new("RGBA", SIZE, "white"), frame).convert("RGB")
    errors = np.abs(film_frame(film, 3, tmp_path / "f.png") - np.asarray(expected)).max(axis=2)
    assert np.percentile(errors, 85) <= 3
    assert np.median(errors[np.asarray(expected)[..., 1] == 89]) <= 3  # the cube


def test_a_command_that_renders_ends_by_itself(tmp_path):
    words = ["render", "maize", "--day", "5", "--size", "32x32", "-o", tmp_path]
    command = [sys.executable, "-m", "lgrow_addon", *words]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (run.returncode, "Not freed" in run.stdout + run.stderr) == (0, False)
