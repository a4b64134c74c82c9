"""A species' own kinds of organ in Blender: materials, switches, legends and labelled images."""

import json

import bpy
import numpy as np
import pytest
from evaluated import drawn
from image_sets import layer
from own_species import GRASS, ROOT, no_species_left  # noqa: F401

from lgrow_addon import LGrowError, add_species, grow, load_preset, remove_species
from lgrow_addon.cli import main
from lgrow_addon.scene import add_plant, go_to_day, render, set_up_views

SMALL = {"plant.days": 70, "tiller.count": 0}
EXAMPLES = ROOT / "examples"


@pytest.fixture
def grass(scene):
    obj = add_plant(scene, load_preset(add_species(GRASS), SMALL))
    go_to_day(scene, 70)
    return obj


def kinds_drawn(obj):
    organs = grow(load_preset("grass", SMALL)).organs
    return set(organs.kind[np.isin(organs.id, drawn(obj, "organ")[1])])


def test_a_kind_can_be_hidden_beside_a_species_that_does_not_have_it(scene, grass):
    add_plant(scene, load_preset("maize"))
    set_up_views(scene, hide=["awn"], colour_by="kind")
    go_to_day(scene, 70)
    assert kinds_drawn(grass) == {"internode", "sheath", "blade", "rachis", "spikelet", "apex"}
    with pytest.raises(LGrowError, match="Did you mean awn"):
        set_up_views(scene, hide=["awns"])


def test_the_sidebar_has_a_switch_for_each_which_lasts_through_a_save(
    scene, addon, grass, tmp_path
):
    scene.lgrow.show_own[0] = False  # they are in the order of their names
    assert "awn" not in kinds_drawn(grass)
    bpy.ops.wm.save_as_mainfile(filepath=str(path := tmp_path / "grass.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(path))
    settings = bpy.context.scene.lgrow
    assert list(settings.show_own[:4]) == [False, True, True, True]
    settings.show_own[0] = True
    assert "awn" in kinds_drawn(bpy.data.objects["grass"])


def test_a_plant_with_a_hidden_kind_still_renders_once_its_species_is_gone(scene, grass, tmp_path):
    set_up_views(scene, size=(64, 48), hide=["awn"], colour_by="kind")
    remove_species("grass")
    (picture,) = render(scene, tmp_path, views=["side"], days=[70])
    assert picture.stat().st_size > 0


def test_the_photo_look_paints_a_kind_by_its_role(scene):
    add_plant(scene, load_preset(add_species(EXAMPLES / "stipules.py"), {"plant.days": 15}))
    set_up_views(scene, look="photo")

    def nodes(kind):
        return sorted(
            node.bl_idname for node in bpy.data.materials[f"LGrow {kind}"].node_tree.nodes
        )

    assert nodes("stipule") == nodes("blade") != nodes("petiole")


def test_a_set_numbers_own_kinds_after_the_released_categories(tmp_path):
    species = ["--species", str(GRASS), "--species", str(EXAMPLES / "stipules.py")]
    settings = ["--set", "plant.days=60", "--day", "60", "--look", "flat", "--view", "side"]
    words = ["grass", "medicago-stipules", *species, *settings, "--size", "256x256"]
    assert main(["dataset", *words, "--count", "2", "--yolo", "detect", "-o", str(tmp_path)]) == 0
    coco = json.loads((tmp_path / "annotations.json").read_text())
    names = {each["id"]: each["name"] for each in coco["categories"]}
    own = ["sheath", "rachis", "spikelet", "awn", "stipule"]
    assert [names[n] for n in (1, 5, 16, 17, *range(18, 23))] == [
        "internode",
        "blade",
        "apex",
        "leaf",
        *own,
    ]
    assert "  21: stipule\n" in (tmp_path / "data.yaml").read_text()
    for image, expected in zip(coco["images"], ({18, 20}, {22}), strict=True):
        found = {
            each["category_id"] for each in coco["annotations"] if each["image_id"] == image["id"]
        }
        assert expected <= found == set(np.unique(layer(tmp_path, image, "kind_mask"))) - {0}
