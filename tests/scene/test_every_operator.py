"""No operator changes or drops anything of the user's."""

import re
from pathlib import Path

import bpy
from furnished import add_object, changes, furnish, own_material, record
from own_species import no_species_left  # noqa: F401
from PIL import Image

from lgrow_addon import load_preset, registration, save_preset
from lgrow_addon.operators import preset_library
from lgrow_addon.scene import plants_in
from lgrow_addon.scene.photos import landmarks, reference_images

EXAMPLES = Path(__file__).parents[2] / "examples"
NEED_A_MOUSE = {"is_dragging", "drag_point", "pick_organ", "click_scale", "mark_leaves"}
FUNCTION = "range: 0.0 1.0\npoints: 4\n0 0\n0.3 0.5\n0.7 0.5\n1 1\n"


def calls(scene, folder):
    """Each operator with its arguments, in an order in which a user might call them."""
    save_preset(load_preset("maize", {"plant.days": 6}), young := folder / "young.toml")
    young = str(young)
    yield "add_species", {"filepath": str(EXAMPLES / "sunflower.py")}
    yield "remove_species", {"species": "sunflower"}
    scene.lgrow.plot.rows, scene.lgrow.plot.plants_per_row = 1, 2
    yield "grow_plot", {"preset": young}
    yield "remove", {"plant": plants_in(scene)[0].name}
    yield "grow_file", {"filepath": young}
    yield "remove", {"plant": plants_in(scene)[0].name}
    yield "grow", {"preset": young}
    (plant,) = plants_in(scene)
    yield "duplicate", {"title": "Mutant"}
    yield "choose", {"plant": plant.name}
    for name in ("grow_again", "even_timing", "update_plant", "bake", "stop_bake", "discard"):
        yield name, {}
    yield "set_material", {"kind": "blade", "material": "My leaf"}
    yield "attach_label", {"text": "Mine", "organ": "m1"}
    add_object(scene, "Bee").select_set(True)
    yield "attach", {}
    yield "detach", {"name": scene.objects["Bee"].parent.name}

    yield "open", {"key": "leaf.angle_by_leaf"}
    yield "point", {"more": 1}
    yield "reset", {}
    (folder / "bend.func").write_text(FUNCTION)
    yield "import_vlab", {"filepath": str(folder / "bend.func"), "key": "leaf.bend_along"}
    yield "save_preset", {"filepath": str(folder / "mine.toml")}
    yield "load_preset", {"filepath": young}
    yield "keep_preset", {}
    scene.lgrow.preset = next(
        filter(preset_library.is_user_preset, preset_library.listed_presets())
    )
    yield "forget_preset", {}
    yield "save_measurements", {"filepath": str(folder / "organs.csv")}
    (folder / "data.csv").write_text("day,height_mm\n4,90\n6,150\n")
    yield "fit_key", {"key": "leaf.length"}
    yield "fit", {"filepath": str(folder / "data.csv")}
    yield "remove", {"plant": plants_in(scene)[-1].name}
    yield "choose", {"plant": plant.name}

    scene.lgrow.figures.views, scene.lgrow.figures.dpi, scene.lgrow.figures.days = "side", 72, "6"
    yield "render", {"directory": str(folder), "still": True}
    yield "save_film", {"filepath": str(folder / "film.toml")}
    yield "load_film", {"filepath": str(folder / "film.toml")}
    yield "plate", {"filepath": str(folder / "plate.png")}
    yield "chart", {"filepath": str(folder / "chart.svg")}
    yield "set_up_views", {}
    yield "look_through", {"view": "top"}
    yield "leave_figure", {}
    yield "export", {"filepath": str(folder / "plants.obj")}
    dataset = scene.lgrow.dataset
    dataset.count, dataset.width, dataset.height, dataset.look = 1, 32, 32, "flat"
    yield "dataset_recipe", {"filepath": str(folder / "recipe.json")}
    yield "dataset", {"directory": str(folder / "set")}
    yield "preview_dataset", {}
    for name in ("shape_keys", "armature"):
        yield "choose", {"plant": "Mutant"}
        yield name, {}
        scene.objects["Mutant"].hide_set(False)

    yield "grow", {"preset": "medicago"}
    yield "open", {"key": "petiole.length"}
    yield "lines", {"more": 1}
    yield "page", {"down": 1}
    yield "open", {"key": "internode.length"}
    yield "add_column", {"column": "m7"}
    yield "remove_column", {}


def view_calls(scene, folder):
    """Those whose job is also to move the view, or to go to a photograph's day."""
    for closing in ("use_shape", "cancel_shape"):
        yield "edit_shape", {"key": "shape.terminal"}
        yield closing, {}
    plant = plants_in(scene)[0]
    yield "choose", {"plant": plant.name}
    Image.new("RGB", (200, 200)).save(folder / "day6.png")
    yield "add_photos", {"directory": str(folder), "files": [{"name": "day6.png"}]}
    yield "face", {"view": "front"}
    yield "scale_photos", {"pixels": [100, 190, 0, 0, 100, 0], "mm": 100}
    leaves = {1: [100, 150, 70, 110], 2: [100, 120, 130, 50]}
    landmarks.set_marks(reference_images.photos_of(plant)[0], leaves)
    yield "fit_marks", {"filepath": str(folder / "marks.csv")}
    for name in ("stage_row", "turn_photos", "remove_photo"):
        yield name, {}


def test_no_operator_changes_or_drops_anything_of_the_users(scene, addon, tmp_path, monkeypatch):
    monkeypatch.setattr(preset_library, "user_folder", lambda: tmp_path / "user" / "presets")
    own_material().use_fake_user = True
    furnish(scene).unit_settings.length_unit = "MILLIMETERS"
    before, called = record(), set()
    for name, arguments in calls(scene, tmp_path):
        assert getattr(bpy.ops.lgrow, name)(**arguments) == {"FINISHED"}, name
        called.add(name)
    assert not changes(before, record())
    for name, arguments in view_calls(scene, tmp_path):
        assert getattr(bpy.ops.lgrow, name)(**arguments) == {"FINISHED"}, name
        called.add(name)
    scene.frame_set(1100)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    changed = changes(before, record())
    assert not [
        path
        for path in changed
        if not re.search(r"\.region_3d\.|\]\.clip_start", path) or "screens" not in path
    ]
    operators = (each for each in registration._CLASSES if issubclass(each, bpy.types.Operator))
    assert {each.bl_idname.removeprefix("lgrow.") for each in operators} - called == NEED_A_MOUSE
