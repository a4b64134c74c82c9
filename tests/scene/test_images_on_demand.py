"""Labelled images from a script and from the sidebar, and what their pictures show."""

import json
from itertools import islice

import bpy
import numpy as np
import pytest
from evaluated import census
from image_sets import differing, layer, table
from PIL import Image
from scipy import ndimage
from scipy.spatial.distance import pdist

from lgrow_addon import LGrowError
from lgrow_addon.cli import main
from lgrow_addon.scene import Dataset, edit_plant

SMALL = {"size": (48, 32), "look": "flat"}


def test_image_n_is_the_same_in_any_order_and_in_a_written_set(tmp_path):
    seventh = Dataset("maize", seed=3, **SMALL)[6]
    *_, again = islice(Dataset("maize", seed=3, **SMALL), 7)
    assert again.annotations == seventh.annotations != Dataset("maize", **SMALL)[6].annotations
    Dataset("maize", seed=3, **SMALL).write(tmp_path, 7, shard=(6, 7))
    assert np.array_equal(again.rgb, seventh.rgb)
    assert np.array_equal(Image.open(tmp_path / "images" / "000006.png"), seventh.rgb)


def test_distributions_change_from_the_next_image_on_and_a_mistake_changes_none():
    dataset = Dataset("medicago", views=["side"], ages=(5, 6), **SMALL)
    young = next(dataset)
    dataset.change({"camera.fov": 90, "branch.enabled": False}, ages=(38, 40))
    with pytest.raises(LGrowError, match=r"camera\.fov"):
        dataset.change({"branch.enabled": True, "camera.fov": 500})
    old = next(dataset)
    assert (young.number, old.number) == (0, 1)
    assert young.day <= 6 < 38 <= old.day
    assert young.intrinsics[0, 0] > 60 > old.intrinsics[0, 0] == pytest.approx(48 / 2)
    assert old.plants[0]["branches"] == 0 < old.plants[0]["leaves"]


def test_a_script_hears_its_own_progress_and_nothing_from_blender(tmp_path, capfd):
    Dataset("maize", **SMALL).write(tmp_path, 2, progress=print)
    assert capfd.readouterr().out.splitlines() == [f"images {done} 2" for done in range(3)]


def test_individuals_differ_in_plant_age_camera_and_chamber():
    samples = list(islice(Dataset("medicago", views=["side"], **SMALL), 4))
    assert len({each.day for each in samples}) == 4
    assert len({each.intrinsics[0, 0] for each in samples}) == 4
    assert np.ptp([each.rgb[0, 0] for each in samples], axis=0).min() > 20
    twins = islice(Dataset("medicago", views=["side"], days=[20], **SMALL), 3)
    assert len({each.plants[0]["leaf_area_mm2"] for each in twins}) == 3


def test_a_fixed_camera_stands_where_it_is_told():
    level = {"elevation": 0, "azimuth": 0, "roll": 0, "tilt": 0, "distance": 2000, "height": 300}
    changes = {f"camera.{key}": value for key, value in level.items()}
    side, top = islice(Dataset("maize", changes, days=[20], **SMALL), 2)
    assert side.camera_to_world[:3, 3] == pytest.approx([0, -2, 0.3])
    assert top.camera_to_world[:3, 3] == pytest.approx([0, 0, 2.3])


@pytest.mark.parametrize(("look", "size"), [("photo", (120, 90)), ("flat", (90, 150))])
def test_the_mask_lies_on_the_rendered_plant_and_on_no_pixel_to_either_side(tmp_path, look, size):
    Image.new("RGB", (20, 20), "magenta").save(behind := tmp_path / "behind.png")
    settings = {"ground": "none", "backgrounds": behind, "days": [20], "look": look, "size": size}
    sample = Dataset("medicago", {"camera.noise": 0}, **settings)[1]
    plant, mask = 1 - sample.rgb[..., 2] / 255, sample.organ_mask > 0
    shifts = [(y, x) for y in (-1, 0, 1) for x in (-1, 0, 1)]
    assert max(shifts, key=lambda shift: plant[np.roll(mask, shift, (0, 1))].sum()) == (0, 0)
    centres = ndimage.center_of_mass(plant), ndimage.center_of_mass(mask)
    assert centres[0] == pytest.approx(centres[1], abs=0.5)
    assert np.array_equal(sample.depth > 0, mask)


def turned_by_exif(picture, path):
    (exif := Image.Exif())[0x112] = 6
    picture.rotate(90, expand=True).convert("RGB").save(path, "JPEG", exif=exif, quality=98)


SAVERS = {
    "grey.png": Image.Image.save,
    "palette.png": lambda picture, path: picture.convert("P").save(path),
    "16 bits.tif": lambda picture, path: Image.fromarray(np.uint16(picture) * 257).save(path),
    "phone.JPG": turned_by_exif,
    "print.jpg": lambda picture, path: picture.convert("CMYK").save(path, quality=98),
    "web.webp": lambda picture, path: picture.save(path, lossless=True),
}


@pytest.mark.parametrize("name", SAVERS)
def test_a_background_looks_the_same_however_it_was_saved(tmp_path, name):
    ramp = np.add.outer(4 * np.arange(32), 2 * np.arange(48)).astype(np.uint8)
    SAVERS[name](Image.fromarray(ramp), tmp_path / name)
    changes = {"camera.noise": 0, "camera.fill": 0.05}
    sample = Dataset("maize", changes, days=[3], ground="none", backgrounds=tmp_path, **SMALL)[0]
    assert np.percentile(np.abs(sample.rgb - ramp[..., None].astype(int)), 90) <= 2


def test_a_damaged_background_is_named_and_leaves_nothing(scene, tmp_path):
    (behind := tmp_path / "bench.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(40))
    before = census()
    with pytest.raises(LGrowError, match=r"bench\.png: is damaged"):
        Dataset("maize", backgrounds=behind, **SMALL).write(tmp_path / "set", 2)
    assert (census(), (tmp_path / "set").exists()) == (before, False)


def test_the_overlay_colours_each_leaf_and_marks_its_tip_red():
    sample = Dataset("medicago", days=[26], size=(300, 300), look="flat", whole=["leaf"])[1]
    overlay, leaves = sample.overlay(), [a for a in sample.annotations if a["area"] > 150]
    colours = [np.median(overlay[sample.organ_mask == a["track_id"]], axis=0) for a in leaves]
    assert len(leaves) > 3
    assert pdist(colours).min() > 40
    tips = [a["keypoints"][1::-1] for a in leaves if a["keypoints"][2] == 2]
    assert {tuple(overlay[y, x]) for y, x in tips} == {(255, 40, 40)}


def test_a_presets_name_is_no_formula_in_the_table(write_preset, tmp_path):
    Dataset(write_preset("", "=1+1.toml"), days=[5], **SMALL).write(tmp_path / "set", 1)
    assert table(tmp_path / "set" / "traits.csv")[0]["preset"] == "_1_1"


@pytest.fixture
def asked(addon, scene, plant):
    asked = scene.lgrow.dataset
    asked.count, asked.width, asked.height, asked.look = 4, 48, 32, "flat"
    return asked


def test_the_sidebar_makes_what_its_saved_recipe_makes_and_leaves_the_scene(asked, plant, tmp_path):
    edit_plant(plant, {"branch.enabled": False})
    asked.whole_leaves, asked.camera_fov, asked.yolo = True, (90, 90), "detect"
    before, ours, theirs = census(), tmp_path / "sidebar", tmp_path / "command"
    assert bpy.ops.lgrow.dataset(directory=str(ours)) == {"FINISHED"}
    bpy.ops.lgrow.dataset_recipe(filepath=str(tmp_path / "mine"))
    assert census() == before
    assert main(["dataset", "--recipe", str(tmp_path / "mine.json"), "-o", str(theirs)]) == 0
    assert differing(ours, theirs) == []
    coco = json.loads((ours / "annotations.json").read_text())
    assert [each["intrinsics"][0][0] for each in coco["images"]] == [24] * 4
    assert 17 in {each["category_id"] for each in coco["annotations"]}
    assert {row["branches"] for row in table(ours / "traits.csv")} == {"0"}


def test_the_preview_shows_the_sets_own_images_beside_their_overlays(asked, tmp_path):
    asked.count = 2
    bpy.ops.lgrow.dataset(directory=str(tmp_path))
    bpy.ops.lgrow.preview_dataset()
    bpy.ops.lgrow.preview_dataset()
    (preview,) = (each for each in bpy.data.images if each.name.startswith("LGrow preview"))
    shown = np.reshape(preview.pixels, (64, 96, 4))[::-1, :, :3] * 255
    images = json.loads((tmp_path / "annotations.json").read_text())["images"]
    rows = [np.hstack([layer(tmp_path, i, k) for k in ("file_name", "overlay")]) for i in images]
    assert np.array_equal(shown.round(), np.vstack(rows))
