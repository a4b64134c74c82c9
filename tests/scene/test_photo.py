"""The photo look, judged by small renders."""

import bpy
import numpy as np
import pytest
from evaluated import census
from pictures import green, pixels
from PIL import Image
from scipy import ndimage

from lgrow_addon import LGrowError, load_preset
from lgrow_addon.scene import add_plant, render, set_up_views


def picture(scene, folder, day, view="side"):
    return pixels(render(scene, folder, views=[view], days=[day])[0])


def leaf(scene, day, changes=None):
    obj = add_plant(scene, load_preset("arabidopsis-leaf", changes))
    set_up_views(scene, days=[day], size=(200, 320), labels="none", look="photo")
    return obj


@pytest.mark.parametrize(
    ("name", "day"), [("medicago", 30), ("maize", 20), ("canola", 24), ("arabidopsis", 16)]
)
def test_every_species_stands_green_on_brown_soil(scene, tmp_path, name, day):
    add_plant(scene, load_preset(name, {"plant.days": day}))
    set_up_views(scene, days=[day], size=(160, 160), labels="none", look="photo")
    rgb = picture(scene, tmp_path, day, "top")
    brown = (rgb[..., 0] > rgb[..., 1]) & (rgb[..., 1] > rgb[..., 2]) & (rgb[..., 0] < 130)
    assert brown.sum() > green(rgb).sum() > 100


def test_a_leaf_has_a_pale_midrib(scene, tmp_path):
    leaf(scene, 25)
    rgb = picture(scene, tmp_path, 25)
    widest = green(rgb).sum(axis=1).argmax()
    across = rgb[widest, green(rgb)[widest], 0][3:-3]
    assert across.argmax() == pytest.approx(len(across) / 2, abs=2)
    assert across.max() > 1.3 * np.median(across)


def test_light_from_behind_shines_through_a_leaf(scene, tmp_path):
    leaf(scene, 25)
    sun = next(obj for obj in scene.objects if obj.type == "LIGHT")
    sun.rotation_euler = (-np.pi / 2, 0, 0)
    backlit = picture(scene, tmp_path, 25)
    sun.hide_render = True
    unlit = picture(scene, tmp_path, 25)
    assert np.median((backlit - unlit)[green(unlit), 1]) > 25


def test_a_leaf_yellows_with_age(scene, tmp_path):
    leaf(scene, 25, {"leaf.green_hours": 100})
    young, old = (picture(scene, tmp_path, day) for day in (18, 25))
    assert np.median((old - young)[green(young), 0]) > 40


def test_a_pot_is_wholly_in_the_picture_under_its_plant(scene, tmp_path):
    add_plant(scene, load_preset("maize"))
    set_up_views(scene, days=[27], size=(200, 200), labels="none", look="photo", ground="pot")
    rgb = picture(scene, tmp_path, 27)
    clay = np.argwhere(rgb[..., 0] > rgb[..., 1] + 40)
    assert np.argwhere(green(rgb))[:, 0].mean() < clay[:, 0].min() < clay[:, 0].max() < 190


def test_going_back_to_the_flat_look_undoes_the_photo_look(scene, plant, tmp_path):
    def look(name):
        set_up_views(scene, days=[30], size=(120, 120), look=name)

    look("flat")
    before = census(), len(bpy.data.lights), picture(scene, tmp_path, 30).tolist()
    look("photo")
    look("flat")
    assert (census(), len(bpy.data.lights), picture(scene, tmp_path, 30).tolist()) == before


def test_an_unknown_ground_is_refused_before_anything_changes(scene, plant):
    before = census()
    with pytest.raises(LGrowError, match="Did you mean pot"):
        set_up_views(scene, ground="pots")
    assert census() == before


@pytest.mark.parametrize("backdrop", ["even", "transparent", "graded"])
def test_a_films_frame_is_the_still_though_only_parts_of_it_are_rendered(scene, tmp_path, backdrop):
    add_plant(scene, load_preset("maize", {"plant.days": 12}), frames_per_day=0.25)
    set_up_views(scene, size=(301, 260), look="photo")
    scene.cycles.samples, scene.cycles.use_denoising, scene.frame_start = 4, False, 3
    scene.render.film_transparent = backdrop == "transparent"
    if backdrop == "graded":
        tree = scene.world.node_tree
        window = tree.nodes.new("ShaderNodeTexCoord").outputs["Window"]
        tree.links.new(window, next(n for n in tree.nodes if n.type == "BACKGROUND").inputs[0])
    borders = []
    bpy.app.handlers.render_post.append(lambda scene, _: borders.append(scene.render.use_border))
    (folder,) = render(scene, tmp_path, views=["top"], formats=["png"])
    bpy.app.handlers.render_post.pop()
    assert borders[0]
    assert all(borders) == (backdrop != "graded")
    (still,) = render(scene, tmp_path, views=["top"], days=[12])
    film, whole = (
        np.asarray(Image.open(p).convert("RGBA"), float) for p in (folder / "00000.png", still)
    )
    assert np.abs(ndimage.gaussian_filter(film - whole, (3, 3, 0))).max() < 16
    assert np.median(np.abs(film - whole).max(axis=2)) == 0
