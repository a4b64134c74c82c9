"""A PDF's text is text, in Blender's fonts and without them. PDFium and Poppler are the readers."""

import shutil
import subprocess

import numpy as np
import pytest
from pictures import page_pixels, page_text, pixels
from pypdfium2 import PdfDocument
from scipy import ndimage

from lgrow_addon.formats.figures.figure import Figure
from lgrow_addon.formats.figures.files import write_figure
from lgrow_addon.formats.figures.typeface import font_outlines
from lgrow_addon.scene.blender.glyphs import letter_outlines

TITLES = {
    "Latin": "Leaf area (mm\u00b2), m3-1 \\ caf\u00e9",
    "Greek": "\u0394\u03c1\u03af\u03b6\u03b1 \u03b2",
    "CJK": "\u91ce\u751f\u578b\u306e\u6839 \ubfcc\ub9ac",
    "Arabic, with a ligature": "\u0633\u0644\u0627\u0644\u0629 \u0642\u0645\u062d",
    "Hebrew": "\u05d6\u05df \u05d7\u05d9\u05d8\u05d4",
    "Hebrew, with vowels": "\u05d7\u05b4\u05d9\u05d8\u05b8\u05d4",
    "Devanagari, with a vowel drawn first": "\u0915\u093f\u0938\u093e\u0928",
}


@pytest.fixture(params=[letter_outlines, font_outlines])
def pdf(request, tmp_path):
    figure = Figure(200, 24 * len(TITLES) + 20)
    for row, title in enumerate(TITLES.values(), 1):
        figure.text(40, 24 * row, title, 10, bold=row == 2)
    figure.text(15, 80, "Height (mm)", anchor="middle", upward=True)
    for name in ("a.pdf", "a.png"):
        write_figure(figure, tmp_path / name, 288, request.param, "{}")
    return tmp_path / "a.pdf"


def test_each_title_can_be_copied_and_looks_as_it_does_in_a_png(pdf):
    for title in (*TITLES.values(), "Height (mm)"):
        assert title in page_text(pdf)
    difference = page_pixels(pdf, 288) - pixels(pdf.with_suffix(".png")).astype(float)
    assert np.abs(ndimage.uniform_filter(difference, (7, 7, 1))).max() < 60


def test_a_search_highlights_the_words_where_they_are_drawn(pdf):
    page = PdfDocument(pdf.read_bytes()).get_page(0)
    text = page.get_textpage()
    text.count_rects(*text.search("Leaf").get_next())
    left, bottom, right, _ = text.get_rect(0)
    assert (left, page.get_height() - bottom) == pytest.approx((40, 24), abs=1.5)
    assert 15 < right - left < 25


@pytest.mark.skipif(not shutil.which("pdffonts"), reason="needs Poppler's tools")
def test_poppler_finds_one_embedded_truetype_subset_and_each_title(pdf):
    def run(*words):
        done = subprocess.run(words, capture_output=True, encoding="utf-8", check=True)
        assert not done.stderr
        return done.stdout

    (font,) = run("pdffonts", pdf).splitlines()[2:]
    assert font.split()[1:7] == ["CID", "TrueType", "Identity-H", "yes", "yes", "yes"]
    text = run("pdftotext", "-enc", "UTF-8", pdf, "-")
    assert [title for title in TITLES.values() if title not in text] == []
