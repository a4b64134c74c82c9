"""The limits on pictures and frames hold by every route, and nothing is written past them."""

import bpy
import pytest
from PIL import Image

from lgrow_addon import LGrowError, load_preset, save_chart
from lgrow_addon.cli import main
from lgrow_addon.scene import (
    Dataset,
    add_photo,
    add_plant,
    add_shape_keys,
    export_plants,
    render,
    render_plate,
    set_up_views,
)

YOUNG = {"plant.days": 8}
SIDES, FRAMES = "16 to 8192 pixels", "20,000 frames"


@pytest.fixture(autouse=True)
def nothing_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def young(scene):
    obj = add_plant(scene, load_preset("medicago", YOUNG))
    set_up_views(scene, size=(32, 32), labels="none")
    return obj


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("render --size 8194x100 -o a", SIDES),
        ("export --size 100x8194 -o a.blend", SIDES),
        *((f"{how} --frames-per-day 2501", FRAMES) for how in ("render -o a", "export -o a.glb")),
        *((f"export --frames-per-day 1e9 -o a.{end}", FRAMES) for end in ("blend", "abc")),
        ("render --turntable -o a --day" + " 1" * 167, "20,000 pictures"),
        ("plate --dpi 1201 -o a.png", "50 to 1,200 dpi"),
        ("plate --width 1200 --dpi 1200 -o a.png", "8,192 pixels"),
        ("chart --width 1200 --dpi 1200 -o a.png", "150 megapixels"),
        ("dataset --count 1 --size 4097x16 -o a", "16 to 4,096"),
    ],
    ids=lambda text: text[:40],
)
def test_on_the_command_line(capsys, words, said):
    command, *options = words.split()
    assert main([command, "medicago", "--set", "plant.days=8", *options]) == 2
    assert said in capsys.readouterr().err


def test_in_pythons_arguments(scene, young):
    preset = load_preset("medicago", YOUNG)
    for said, call in (
        (SIDES, lambda: set_up_views(scene, size=(8193, 100))),
        (FRAMES, lambda: add_plant(scene, preset, frames_per_day=2501)),
        ("20,000 pictures", lambda: render(scene, "a", days=range(20_001))),
        ("days: over 1,000,000 values", lambda: render(scene, "a", days=range(10**12))),
        ("limit of 120", lambda: render_plate(scene, "a.png", [day / 20 for day in range(121)])),
        ("150 megapixels", lambda: save_chart(preset, "a.png", width_mm=1200, dpi=1200)),
        ("16 to 4,096", lambda: Dataset(preset, size=(16, 4097))),
        ("1 to 1,000,000", lambda: Dataset(preset).write("a", 1_000_001)),
    ):
        with pytest.raises(LGrowError, match=said):
            call()


@pytest.mark.usefixtures("addon")
def test_in_a_scene_whose_settings_the_user_has_changed(scene, young):
    operators, scene.frame_end = bpy.ops.lgrow, 20_001
    for call in (
        lambda: render(scene, "a"),
        lambda: render(scene, "a", turntable=True),
        lambda: export_plants(scene, "a.glb"),
        lambda: add_shape_keys(scene, young),
        lambda: operators.render(directory="a"),
        lambda: operators.export(filepath="a.usdc"),
        operators.shape_keys,
    ):
        with pytest.raises((LGrowError, RuntimeError), match=FRAMES):
            call()
    scene.render.resolution_x, scene.render.resolution_percentage = 4097, 200
    for call in (lambda: render(scene, "a", days=[8]), lambda: operators.render(directory="a")):
        with pytest.raises((LGrowError, RuntimeError), match=SIDES):
            call()
    scene.lgrow.dataset.width = 5000
    assert scene.lgrow.dataset.width == 4096


@pytest.mark.usefixtures("addon")
def test_for_a_photograph_that_is_small_only_as_a_file(young, tmp_path_factory):
    Image.new("1", (9000, 9000)).save(path := tmp_path_factory.mktemp("photos") / "day3.png")
    for call in (
        lambda: add_photo(young, path, day=3),
        lambda: Dataset("maize", backgrounds=path),
        lambda: bpy.ops.lgrow.add_photos(directory=str(path.parent), files=[{"name": path.name}]),
    ):
        with pytest.raises((LGrowError, RuntimeError), match=r"81\.0 megapixels"):
            call()
