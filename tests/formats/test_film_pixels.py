"""The quick ways in which a film's frames are averaged, drawn on and kept."""

import io

import numpy as np
import pytest
from PIL import Image

from lgrow_addon.formats.figures.figure import Figure, Picture
from lgrow_addon.formats.figures.raster import draw_figure
from lgrow_addon.formats.figures.typeface import font_outlines
from lgrow_addon.formats.images.supersampling import average_samples
from lgrow_addon.formats.images.targa import from_targa, to_targa


def noise(height, width):
    return np.random.default_rng(0).integers(0, 256, (height, width, 4), np.uint8)


@pytest.mark.parametrize("opaque", [True, False])
def test_a_kept_frame_is_a_targa_that_others_read(opaque):
    pixels = noise(5, 300)
    pixels[1:3] = (9, 8, 7, 6)
    pixels[..., 3] |= 255 * opaque
    data = to_targa(pixels)
    assert np.array_equal(Image.open(io.BytesIO(data)).convert("RGBA"), pixels)
    assert np.array_equal(from_targa(data), pixels)
    for size in (0, 30, len(data) - 1):
        with pytest.raises(ValueError, match=r"header|reshape"):
            from_targa(data[:size])


def test_an_edge_keeps_its_colour_and_has_its_share_of_alpha():
    samples = np.zeros((2, 6, 4), np.uint8)
    samples[1, 1], samples[:, 2:4] = (200, 100, 40, 255), (10, 20, 30, 255)
    samples[0, 2:4] = (30, 40, 50, 255)
    assert average_samples([samples]).tolist() == [[[200, 100, 40, 64], [20, 30, 40, 255], [0] * 4]]


def test_a_picture_that_overhangs_is_composited_as_pillow_does():
    canvas, picture, figure = noise(40, 50)[::-1].copy(), noise(30, 30), Figure(30, 20)
    picture[:12, :, 3], picture[20:, :, 3], canvas[..., 3] = 255, 0, canvas[..., 3] | 1
    expected = Image.fromarray(canvas.copy())
    expected.alpha_composite(Image.fromarray(picture[4:24, 6:]), (10, 10))
    figure.marks.append(Picture(-6, -4, 1, picture))
    draw_figure(canvas[10:30, 10:40], figure, font_outlines)
    assert np.abs(canvas - np.asarray(expected, np.int64)).max() <= 1


def coverage_of(draw):
    canvas, figure = np.zeros((700, 700, 4), np.uint8), Figure(700, 700)
    draw(figure)
    draw_figure(canvas, figure, font_outlines)
    return canvas[..., 3] / 255


def test_boxes_and_long_lines_cover_their_area():
    small = coverage_of(lambda figure: figure.box(-2.25, 10.3, 7.5, 4, "#000000"))
    large = coverage_of(lambda figure: figure.box(20.3, 30, 400.4, 900, "#000000"))
    line = coverage_of(lambda figure: figure.lines([[(50, 50), (500, 650)]], "#000000", 0.8))
    areas = [5.25 * 4, 400.4 * 670, 750 * 0.8]
    assert [each.sum() for each in (small, large, line)] == pytest.approx(areas, rel=0.005)


def test_text_moves_by_quarters_of_a_pixel():
    def centre(x):
        columns = coverage_of(lambda figure: figure.text(x, 30, "m1-4", 14)).sum(axis=0)
        return np.average(np.arange(700), weights=columns)

    assert [centre(x) - centre(10) for x in (10.25, 10.5, 91.75)] == pytest.approx(
        [0.25, 0.5, 81.75], abs=0.05
    )
