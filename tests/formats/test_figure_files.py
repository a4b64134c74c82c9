"""Our writers of PNG, TIFF, GIF, PDF and SVG, judged by other people's readers."""

import io
import json
import shutil
import sys
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from hypothesis import given
from hypothesis import strategies as st
from pictures import gif_frames, page_pixels, stamp_in, texts_in
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage
from scipy.spatial import ConvexHull

from lgrow_addon import LGrowError
from lgrow_addon.formats.disk.resume_cache import ResumeCache
from lgrow_addon.formats.figures import typeface
from lgrow_addon.formats.figures.figure import Area, Figure, Picture
from lgrow_addon.formats.figures.files import write_figure
from lgrow_addon.formats.figures.raster import to_pixels
from lgrow_addon.formats.figures.typeface import font_outlines
from lgrow_addon.formats.images import gif
from lgrow_addon.formats.images.png import to_png
from lgrow_addon.workflows.figures.legend import panel_letter

SEEDS = st.integers(0, 2**32 - 1)
SIDES = st.integers(1, 100)


def as_gif(frames):
    palette = gif.palette_of(np.reshape(frames, (-1, 3)))
    delays = gif.delays(len(frames), 20, pause=False)
    return io.BytesIO(b"".join(gif.gif_parts(frames, palette, delays, "{}")))


@given(SEEDS, SIDES, SIDES, st.integers(1, 255), st.sampled_from([0, 0.001, 0.1, 1]))
def test_a_gif_of_few_colours_reads_back_exactly(seed, height, width, colours, changing):
    random = np.random.default_rng(seed)
    palette = random.integers(0, 64, (colours, 3), np.uint8) * 4
    frames = [random.integers(0, colours, (height, width))]
    for _ in range(2):
        new = random.integers(0, colours, (height, width))
        frames.append(np.where(random.random((height, width)) < changing, new, frames[-1]))
    assert np.array_equal(gif_frames(as_gif(palette[frames])), palette[frames])


def test_a_gif_survives_a_run_longer_than_its_table_of_codes():
    frames = np.zeros((2, 3000, 3000, 3), np.uint8)
    frames[1, 0, 0] = frames[1, -1, -1] = 255
    parts = gif.gif_parts(frames, gif.palette_of(frames[1, 0]), [5, 5], "{}")
    with Image.open(io.BytesIO(b"".join(parts))) as image:
        image.seek(1)
        assert np.array_equal(image.convert("RGB"), frames[1])


def test_a_gif_of_many_colours_is_close_and_keeps_its_background_white():
    frame = np.full((120, 200, 3), 255, np.uint8)
    frame[:, :100, 0], frame[:, :100, 1] = np.indices((120, 100)) * 2
    (read,) = gif_frames(as_gif([frame]))
    assert (read[:, 100:] == 255).all()
    assert np.abs(read - frame).max() < 16


@given(st.integers(1, 500), st.floats(1, 50))
def test_a_gif_lasts_as_long_as_its_film(count, fps):
    assert sum(gif.delays(count, fps, pause=False)) == pytest.approx(100 * count / fps, abs=0.51)


@given(SEEDS, SIDES, SIDES, st.booleans())
def test_a_png_reads_back_exactly_with_its_resolution(seed, height, width, opaque):
    rgba = np.random.default_rng(seed).integers(0, 256, (height, width, 4), np.uint8)
    rgba[..., 3] |= 255 * opaque
    image = Image.open(io.BytesIO(to_png(rgba, 600)))
    assert np.array_equal(image.convert("RGBA"), rgba)
    assert image.info["dpi"] == pytest.approx((600, 600), abs=0.02)


@given(SEEDS, st.booleans())
def test_a_filled_shape_covers_its_area(seed, clockwise):
    hull = ConvexHull(np.random.default_rng(seed).uniform(0, 150, (7, 2)))
    figure = Figure(150, 150, None)
    figure.area(hull.points[hull.vertices][:: 1 - 2 * clockwise], "#102030")
    pixels = to_pixels(figure, font_outlines, 72)
    assert pixels[..., 3].sum() / 255 == pytest.approx(hull.volume, rel=0.005)
    assert (pixels[pixels[..., 3] > 0, :3] == (16, 32, 48)).all()


def sampler():
    figure = Figure(144, 72)
    rgba = np.zeros((40, 60, 4), np.uint8)
    rgba[:20], rgba[20:, :30] = (0, 150, 0, 255), (200, 0, 0, 128)
    figure.marks.append(Picture(100, 10, 0.25, rgba))
    figure.text(30, 20, "Day 14", 12, bold=True)
    figure.text(14, 36, "Upward", 10, anchor="middle", upward=True)
    figure.lines([[(30, 60), (60, 30), (90, 55)]], "#0072b2", 2, dashes=(6, 4))
    figure.dots(np.array([[110, 50], [125, 60]]), "#d55e00", 4, hollow=True)
    figure.area([(25, 40), (100, 40), (100, 70)], "#000000", 0.2)
    return figure


def test_a_pdf_and_a_png_show_the_same(tmp_path):
    for name in ("a.pdf", "a.png"):
        write_figure(sampler(), tmp_path / name, 288, font_outlines, "{}")
    page, ours = page_pixels(tmp_path / "a.pdf", 288), np.asarray(Image.open(tmp_path / "a.png"))
    assert (ours < 128).mean() > 0.02
    assert np.abs(ndimage.uniform_filter(page - ours.astype(float), (5, 5, 1))).max() < 40


@pytest.mark.parametrize(("background", "mode"), [("#ffffff", "RGB"), (None, "RGBA")])
def test_a_tiff_has_the_pngs_pixels_compressed_with_its_resolution(tmp_path, background, mode):
    figure = sampler()
    figure.background = background
    for name in ("a.TIFF", "a.png"):
        write_figure(figure, tmp_path / name, 288.5, font_outlines, "{}")
    with Image.open(tmp_path / "a.TIFF") as tiff, Image.open(tmp_path / "a.png") as png:
        assert (tiff.format, tiff.mode, tiff.info["dpi"]) == ("TIFF", mode, (288.5, 288.5))
        assert tiff.info["compression"] == "tiff_adobe_deflate"
        assert np.array_equal(tiff, png)


def test_a_scaled_figure_shows_what_a_higher_resolution_does():
    figure = sampler()
    figure.marks[-2] = figure.marks[-2]._replace(hollow=False)  # a ring's width is fixed
    larger = to_pixels(figure.scaled(2), font_outlines, 144).astype(np.int64)
    assert np.abs(larger - to_pixels(figure, font_outlines, 288)).max() <= 1


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.pdf", "a.svg"])
def test_a_stamp_and_a_title_stay_text_in_every_format(tmp_path, name):
    title, figure = "</text><script>) \\ & ]]> \u6839", sampler()
    figure.text(0, 70, title[:-2])
    write_figure(figure, tmp_path / name, 288, font_outlines, json.dumps({"title": title}))
    assert stamp_in(tmp_path / name) == {"title": title}
    if name == "a.svg":
        assert texts_in(tmp_path / name) == ["Day 14", "Upward", title[:-2]]


@pytest.mark.parametrize("letter", "Ho8\u00e9\u00b2")
def test_a_letter_has_the_shape_and_advance_that_freetype_reads(letter):
    font = ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"), 400)
    theirs = Image.new("L", (400, 500))
    ImageDraw.Draw(theirs).text((0, 400), letter, 255, font, anchor="ls")
    figure, (contours, advance) = Figure(400, 500, None), font_outlines(letter)
    to_page = 400 / np.array([0.9, -0.98])  # LGrow narrows this font
    figure.marks.append(Area([each * to_page + (0, 400) for each in contours], "#000000"))
    ours, theirs = to_pixels(figure, font_outlines, 72)[..., 3] > 127, np.asarray(theirs) > 127
    assert (ours & theirs).sum() / (ours | theirs).sum() > 0.95
    assert advance * to_page[0] == pytest.approx(font.getlength(letter), abs=1)


def test_without_matplotlib_a_system_font_serves_or_else_the_mend_is_named(tmp_path, monkeypatch):
    font = Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.setattr(typeface, "font_folders", lambda: [tmp_path])
    load_font = typeface._load_font.__wrapped__  # past its cache
    with pytest.raises(LGrowError, match=r"needs a font.*\[charts\].*\.svg"):
        load_font()
    (tmp_path / "Supplemental").mkdir()
    shutil.copy(font, tmp_path / "Supplemental" / "Arial.ttf")
    assert ord("A") in load_font()[0].getBestCmap()


def test_a_letter_that_the_usual_font_lacks_comes_from_a_system_cjk_font(tmp_path, monkeypatch):
    builder, pen = FontBuilder(100, isTTF=True), TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((0, 70))
    pen.lineTo((90, 0))
    pen.closePath()
    builder.setupGlyphOrder([".notdef", "root"])
    builder.setupCharacterMap({0x6839: "root"})
    builder.setupGlyf(dict.fromkeys([".notdef", "root"], pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys([".notdef", "root"], (100, 0)))
    builder.setupHorizontalHeader()
    builder.save(tmp_path / "malgun.ttf")
    monkeypatch.setattr(typeface, "font_folders", lambda: [tmp_path])
    monkeypatch.setattr(typeface, "_load_fallback", typeface._load_fallback.__wrapped__)
    (contour,), advance = font_outlines.__wrapped__("\u6839")  # both past their caches
    assert (*contour.max(axis=0), advance) == pytest.approx((0.9, 0.7, 1))


def test_translucent_dots_are_darker_where_they_overlap():
    figure = Figure(30, 20)
    figure.dots(np.array([[10, 10], [20, 10]]), "#000000", 8, opacity=0.5)
    assert to_pixels(figure, font_outlines, 72)[10, [6, 15], 0] == pytest.approx([128, 64], abs=1)


def test_panels_are_lettered_like_a_spreadsheets_columns():
    assert [panel_letter(n) for n in (0, 25, 26, 51, 52)] == ["A", "Z", "AA", "AZ", "BA"]


def test_kept_pictures_count_only_up_to_a_gap_and_only_for_their_recipe(tmp_path):
    def keep(store, index):
        (tmp_path / "new.png").write_text(str(index))
        return store.keep(tmp_path / "new.png", index, "side.mp4")

    store, other = (ResumeCache(tmp_path / "out", "side", recipe) for recipe in "ab")
    kept = [keep(store, index) for index in range(4)]
    kept[2].unlink()
    assert [path.read_text() for path in store.pictures()] == ["0", "1"]
    assert other.pictures() == []
    keep(other, 0)
    assert store.pictures() == []
    other.drop()
    assert list((tmp_path / "out").iterdir()) == []
