from pathlib import Path

import bpy
import numpy as np
import pytest
from evaluated import ROUNDING_MM, census, drawn
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from mathutils import Vector
from PIL import Image, ImageOps

from lgrow_addon import LGrowError
from lgrow_addon.scene import add_photo, edit_plant, go_to_day, scale_photo
from lgrow_addon.scene.build.stage_row import hide_stages, show_stages
from lgrow_addon.scene.photos.landmarks import marked_rows, set_marks
from lgrow_addon.scene.photos.reference_images import (
    day_in_name,
    photos_of,
    pixel_under,
    turn_photo,
)
from lgrow_addon.scene.plant.state import STAGE, parts_of

pytestmark = pytest.mark.usefixtures("addon")
BASE, RULER = (150, 260), ((10, 10), (40, 50))  # which is 50 pixels long


@pytest.fixture
def picture(tmp_path):
    def save(name):
        Image.new("RGB", (400, 300), "white").save(tmp_path / name)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("name", "day"),
    [
        ("day12.jpg", 12),
        ("Plant3_Day_007.PNG", 7),
        ("wt 14 DAP.jpg", 14),
        ("mutant-d9.5.png", 9.5),
        ("21.jpg", 21),
        ("IMG_4031.jpg", None),
        ("seed12.jpg", None),
    ],
)
def test_a_files_name_gives_its_day(name, day):
    assert day_in_name(Path(name)) == day


@pytest.mark.parametrize(
    ("view", "right", "up"),
    [
        ("front", (1, 0, 0), (0, 0, 1)),
        ("side", (0, 1, 0), (0, 0, 1)),
        ("top", (1, 0, 0), (0, 1, 0)),
    ],
)
def test_a_scaled_photograph_lies_where_a_camera_would_see_the_plant(
    plant, picture, view, right, up
):
    plant.location, right, up = (0.4, 0.1, 0), Vector(right), Vector(up)
    photo, toward = add_photo(plant, picture("a.png"), day=20, view=view), right.cross(up)
    scale_photo(photo, base=BASE, ends=RULER, mm=25)

    @settings(suppress_health_check=list(HealthCheck))
    @given(st.floats(-70, 70), st.floats(-20, 120))
    def check(x, y):
        eye = plant.location + (right * x + up * y) / 1000 + toward
        pixel = pixel_under(photo, eye, -toward)
        assert pixel == pytest.approx((BASE[0] + 2 * x, BASE[1] - 2 * y), abs=0.01)

    check()
    assert photo.empty_display_size == pytest.approx(0.2)


@pytest.mark.parametrize("endian", "<>")
@pytest.mark.parametrize("orientation", [1, 3, 6, 8])
def test_a_phones_photograph_stands_as_a_viewer_shows_it(plant, tmp_path, orientation, endian):
    stored, exif = Image.new("L", (400, 300)), Image.Exif()
    stored.paste(255, (40, 20, 60, 40))
    exif[0x10F], exif[0x112], exif.endian = "A phone", orientation, endian
    stored.save(path := tmp_path / "a.jpg", exif=exif)
    upright = np.asarray(ImageOps.exif_transpose(Image.open(path))) > 128
    (down, right), (height, width) = np.argwhere(upright).mean(axis=0), upright.shape
    photo = add_photo(plant, path, day=20)
    metres = photo.empty_display_size / 400
    eye = Vector(((right - width / 2) * metres, -1, (0.9 * height - down) * metres))
    assert pixel_under(photo, eye, Vector((0, 1, 0))) == pytest.approx((50, 30), abs=1)


def test_each_day_shows_the_nearest_photograph_also_in_a_file_sent_elsewhere(
    plant, picture, tmp_path
):
    names = [{"name": picture(f"day{day}.png").name} for day in (10, 20, 34)]
    bpy.ops.lgrow.add_photos(directory=str(tmp_path), files=names, view="top")
    for each in names:
        (tmp_path / each["name"]).unlink()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "plant.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "plant.blend"))
    for day, name in ((0, "day10"), (14, "day10"), (16, "day20"), (28, "day34"), (40, "day34")):
        go_to_day(bpy.context.scene, day)
        (shown,) = (o for o in bpy.context.scene.objects if o.type == "EMPTY" and o.visible_get())
        assert (shown.name, tuple(shown.data.size)) == (f"{name}.png", (400, 300))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("day30.jpg", "not a picture"), ("day99.png", "day99.png"), ("10.png", "both of day 10")],
)
def test_one_bad_photograph_adds_none(plant, picture, tmp_path, name, cause):
    picture("day10.png")
    picture(name)
    (tmp_path / "day30.jpg").write_text("not a picture")
    before = census()
    with pytest.raises(RuntimeError, match=cause):
        bpy.ops.lgrow.add_photos(
            directory=str(tmp_path), files=[{"name": "day10.png"}, {"name": name}]
        )
    assert census() == before


@pytest.mark.parametrize(
    ("base", "ends", "mm"),
    [
        (BASE, ((5, 5), (5, 5)), 10),
        (BASE, RULER, 0),
        (BASE, RULER, float("nan")),
        ((float("nan"), 3), RULER, 10),
        (BASE, ((5, 5),), 10),
    ],
)
def test_an_impossible_scale_is_refused(plant, picture, base, ends, mm):
    with pytest.raises(LGrowError, match=r"a\.png"):
        scale_photo(add_photo(plant, picture("a.png"), day=5), base=base, ends=ends, mm=mm)


def test_marks_are_given_from_the_base_as_the_photograph_stands(plant, picture):
    scale_photo(photo := add_photo(plant, picture("a.png"), day=20), base=BASE, ends=RULER, mm=25)
    set_marks(photo, {2: [150, 200, 190, 180]})
    (row,) = marked_rows(plant)
    assert (row["day"], row["leaf"], row["tip_x"], row["tip_y"]) == (20, 2, 40, -80)
    assert row["mm_per_pixel"] == pytest.approx(0.5)
    turn_photo(photo)  # clockwise, so what was up is now right
    assert [marked_rows(plant)[0][key] for key in ("tip_x", "tip_y")] == [80, 40]


def test_the_row_of_stages_shows_each_day_over_its_photograph_and_follows_edits(
    scene, plant, picture
):
    days = (10, 20, 34)
    for day in days:
        add_photo(plant, picture(f"day{day}.png"), day=day)
    before = census()
    show_stages(plant)
    edit_plant(plant, {"branch.angle": 20})
    stages = sorted(parts_of(plant, STAGE), key=lambda stage: stage.location.x)
    for day, stage, photo in zip(days, stages, photos_of(plant), strict=True):
        go_to_day(scene, day)
        gaps = drawn(stage, "organ")[0] - drawn(plant, "organ")[0]
        assert np.ptp(gaps, axis=0).max() < ROUNDING_MM
        assert photo.data in [child.data for child in stage.children]
        assert stage.hide_render
    hide_stages(plant)
    assert census() == before
