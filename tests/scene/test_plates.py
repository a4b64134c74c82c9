"""Stage plates, the schematic look, and the sidebar's figures."""

import bpy
import numpy as np
import pytest
from evaluated import census
from pictures import font_sizes_in, green, ink, longest_run, page_pixels, pixels, stamp_in, texts_in
from PIL import Image

from lgrow_addon import LGrowError, Plot, load_preset, measure
from lgrow_addon.cli import main
from lgrow_addon.engine.analysis.cohorts import PALETTE
from lgrow_addon.operators.figures import days_in
from lgrow_addon.scene import add_plant, add_plot, edit_plant, render, render_plate, set_up_views


@pytest.fixture
def ready(scene, plant):
    set_up_views(scene, labels="none")
    return plant


def test_a_plate_has_its_print_size_a_clear_background_and_a_true_scale_bar(tmp_path, medicago):
    words = ["--day", "40", "--view", "top", "--labels", "none", "--width", "8cm", "--dpi", "254"]
    for name in ("a.png", "a.svg"):
        assert main(["plate", "medicago", *words, "-o", str(tmp_path / name)]) == 0
    image = Image.open(tmp_path / "a.png")
    assert (image.width, image.info["dpi"]) == (800, pytest.approx((254, 254)))
    alpha, picture = np.asarray(image)[..., 3], pixels(tmp_path / "a.png")
    assert 0.1 < (alpha > 0).mean() < 0.5
    caption, bar = texts_in(tmp_path / "a.svg")
    assert caption == "Day 40"
    pixels_per_mm = longest_run(ink(picture[-45:]) & (alpha[-45:] > 128)) / (
        10 * int(bar.removesuffix(" cm"))
    )
    tips = [row["tip_x_mm"] for row in measure(medicago) if row["kind"] == "blade"]
    width = np.ptp(np.flatnonzero((green(picture) & (alpha > 128)).any(axis=0))) / pixels_per_mm
    assert width == pytest.approx(np.ptp(tips), rel=0.05)


def test_panels_are_lettered_dated_and_coded_and_an_estimate_says_so(scene, trio, tmp_path):
    set_up_views(scene, labels="none")
    before = census(), sorted(obj.name for obj in bpy.data.objects), scene.frame_current
    render_plate(scene, path := tmp_path / "a.svg", [14, 21], views=["top"], stages=True, dpi=60)
    assert (census(), sorted(obj.name for obj in bpy.data.objects), scene.frame_current) == before
    texts = texts_in(path)
    assert [text for text in texts if len(text) == 1] == list("ABCDEF")
    assert texts.count("Day 14") == texts.count("Day 21") == 3
    assert "Low nitrogen, N-P+ (estimated)" in texts
    assert len({text for text in texts if text.endswith(("mm", "cm"))}) == 1
    assert {"m1.9", "m2.6"} <= set(texts[: texts.index("B")])
    assert [each["preset"] for each in stamp_in(path)["plants"]] == [obj.name for obj in trio]


@pytest.mark.parametrize(("scale", "low", "high"), [("common", 0, 0.15), ("own", 0.4, 2.5)])
def test_a_seedling_is_small_beside_its_plant_unless_it_has_its_own_scale(
    scene, ready, tmp_path, scale, low, high
):
    options = {"views": ["top"], "labels": "none", "dpi": 72, "columns": 2, "transparent": False}
    render_plate(scene, tmp_path / "a.png", [14, 40], scale=scale, **options)
    leaves = green(pixels(tmp_path / "a.png"))
    young, old = (part.sum() for part in np.split(leaves, [241 if scale == "own" else 110], axis=1))
    assert low < young / old < high


def test_a_pdf_plate_shows_what_the_png_does(scene, ready, tmp_path):
    for name in ("a.pdf", "a.png"):
        render_plate(scene, tmp_path / name, [21, 30], dpi=144, width_mm=100, transparent=False)
    page, ours = page_pixels(tmp_path / "a.pdf", 144), pixels(tmp_path / "a.png")
    assert np.abs(np.subtract(page.shape, ours.shape)).max() <= 1
    assert green(page).sum() == pytest.approx(green(ours).sum(), rel=0.1)
    assert (page < 128).sum() == pytest.approx((ours < 128).sum(), rel=0.15)


def test_a_plate_shows_plots_and_roots_and_explains_enlarged_nodules(scene, tmp_path):
    add_plant(scene, load_preset("soybean-bragg"))
    add_plot(scene, load_preset("maize"), Plot(rows=1, plants_per_row=2, individuals=1))
    set_up_views(scene, labels="none")
    render_plate(scene, tmp_path / "a.svg", [20], dpi=50)
    expected = {"Day 20", "Soybean Bragg, day 16", "Maize (estimated)", "Nodules drawn \u00d74"}
    assert expected <= set(texts_in(tmp_path / "a.svg"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"width_mm": 1200, "dpi": 1200}, "Lower the"),
        ({"width_mm": 40, "columns": 4}, "4 columns do not fit"),
        (
            {"width_mm": 40, "labels": "all", "stages": True, "days": [40], "min_font": 9},
            "cannot fit.*lower the minimum font size",
        ),
    ],
)
def test_a_plate_that_cannot_be_made_leaves_nothing_behind(scene, ready, tmp_path, options, cause):
    before = census()
    with pytest.raises(LGrowError, match=cause):
        render_plate(scene, tmp_path / "a.png", **options)
    assert (census(), list(tmp_path.iterdir())) == (before, [])


def test_a_plate_keeps_its_width_and_all_its_text_to_a_minimum_font_size(scene, plant, tmp_path):
    set_up_views(scene, labels="none", colour_by="age")
    options = {"days": [20, 30], "width_mm": 127, "dpi": 60, "labels": "leaves", "min_font": 9}
    for name in ("a.svg", "a.tif"):
        render_plate(scene, tmp_path / name, **options)
    assert min(font_sizes_in(tmp_path / "a.svg")) == 9
    assert {"m1-1", "Age, days"} <= set(texts_in(tmp_path / "a.svg"))
    with Image.open(tmp_path / "a.tif") as image:
        assert (image.width, image.mode, image.info["dpi"]) == (300, "RGBA", (60, 60))


def cohorts_shown(path):
    """Those whose colour covers more than its swatch in the key could."""
    picture = pixels(path)[60:]
    near = (np.abs(picture - list(bytes.fromhex(code[1:]))).max(axis=2) < 9 for code in PALETTE)
    return [index for index, mask in enumerate(near) if mask.sum() > 25]


def test_the_schematic_look_shows_the_keys_colours_and_can_be_taken_back(scene, plant, tmp_path):
    def picture(look, day):
        set_up_views(scene, days=[day], size=(320, 320), look=look, labels="none")
        scene.objects["Ground"].hide_render = True
        return render(scene, tmp_path / look, views=["top"], days=[day])[0]

    flat = pixels(picture("flat", 17))
    assert cohorts_shown(picture("schematic", 10)) == [0, 1]
    assert cohorts_shown(picture("schematic", 17)) == [0, 1, 2, 3]
    assert np.array_equal(pixels(picture("flat", 17)), flat)


def test_a_mutants_late_leaves_have_later_colours_than_the_references(scene, plant, tmp_path):
    late = add_plant(scene, load_preset("medicago"))
    edit_plant(late, {"plant.emergence": 11})
    set_up_views(scene, days=[20], size=(640, 320), look="schematic", labels="none")
    plant.hide_render = scene.objects["Ground"].hide_render = True
    # Its cotyledons come on day 11 with the reference's m2, and its unifoliate on day 16.
    assert cohorts_shown(render(scene, tmp_path, views=["top"], days=[20])[0]) == [2, 3]


@pytest.mark.parametrize("text", ["7 14.5 21", " 7, 14.5, 21, ", "7,14.5,21", "7; 14.5;21"])
def test_days_are_read_as_people_type_them(text):
    assert days_in(text) == (7, 14.5, 21)


@pytest.mark.parametrize("text", ["14,5", "7 14,5", "day 7", "7-21"])
def test_days_that_could_mean_two_things_are_refused(text):
    with pytest.raises(LGrowError, match="Days"):
        days_in(text)


def test_the_sidebar_saves_a_plate_charts_and_a_close_up(addon, tmp_path):
    settings = bpy.context.scene.lgrow
    bpy.ops.lgrow.grow(preset="medicago-low-p")
    settings.look, figures = "schematic", settings.figures
    figures.days, figures.dpi, figures.file_format = "20, 30", 60, "svg"
    bpy.ops.lgrow.plate(filepath=str(tmp_path / "plate"))
    assert {"Day 20", "Day 30", "Appeared near day"} <= set(texts_in(tmp_path / "plate.svg"))
    bpy.ops.lgrow.chart(filepath=str(tmp_path / "curves.pdf"))
    assert len(stamp_in(tmp_path / "curves.pdf")["plants"]) == 2
    bpy.ops.lgrow.chart(filepath=str(tmp_path / "times.svg"), kind="chronology")
    assert "Branch appears" in texts_in(tmp_path / "times.svg")
    figures.min_font, figures.file_format = 9, "tif"
    for save in (bpy.ops.lgrow.plate, bpy.ops.lgrow.chart):
        save(filepath=str(tmp_path / "large.svg"))
        assert min(font_sizes_in(tmp_path / "large.svg")) == 9
    bpy.ops.lgrow.chart(filepath=str(tmp_path / "curves"))
    assert len(stamp_in(tmp_path / "curves.tif")["plants"]) == 2
    figures.close_up, figures.organ, figures.views, settings.size = True, "m2", "top", "1280x720"
    bpy.ops.lgrow.render(directory=str(tmp_path), still=True)
    assert stamp_in(tmp_path / "top-m2-day40.png")["follow"] == "m2"
