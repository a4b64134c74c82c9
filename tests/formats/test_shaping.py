"""Text in other scripts. The expected orders and forms are those of the Unicode Standard."""

import unicodedata

import pytest
from pictures import texts_in

from lgrow_addon.formats.figures.figure import Figure
from lgrow_addon.formats.figures.files import write_figure
from lgrow_addon.formats.figures.shaping import shape
from lgrow_addon.formats.figures.typeface import font_outlines

HEBREW = str.maketrans("ABC", "\u05d0\u05d1\u05d2")  # capitals stand for these, as in UAX #9


def arabic(names):
    """Letters from names such as "BEH" or "BEH.initial"."""
    words = (each.replace(".", " ").upper() + " FORM" * ("." in each) for each in names.split())
    return "".join(unicodedata.lookup(f"ARABIC LETTER {each}") for each in words)


@pytest.mark.parametrize(
    ("typed", "seen"),
    [
        ("ABC", "CBA"),
        ("x AB CA y", "x AC BA y"),
        ("AB 12.5% C!", "!C 12.5% BA"),
        ("AB b73 C", "C b73 BA"),
        ("AB (estimated)", "(estimated) BA"),
        ("A (BC)", "(CB) A"),
        ("x (AB) 12", "x (BA) 12"),
    ],
)
def test_right_to_left_text_is_put_in_visual_order(typed, seen):
    assert "".join(shape(typed.translate(HEBREW))) == seen.translate(HEBREW)


@pytest.mark.parametrize(
    ("typed", "drawn"),
    [
        (arabic("QAF MEEM HAH"), arabic("HAH.final MEEM.medial QAF.initial")),
        (arabic("BEH REH BEH"), arabic("BEH REH.final BEH.initial")),
        (arabic("SEEN LAM ALEF"), "\ufefc" + arabic("SEEN.initial")),
        ("\u0628\u200c\u0628", arabic("BEH BEH")),
        ("\u0628\u064e\u0628", arabic("BEH.final BEH.initial") + "\u064e"),
        ("\u0915\u093f", "\u093f\u0915"),
        ("\u0e19\u0e49\u0e33", "\u0e19\u0e4d\u0e49\u0e32"),
    ],
)
def test_letters_take_their_forms_and_places(typed, drawn):
    assert "".join(shape(typed)) == drawn


@pytest.mark.parametrize(("name", "warned"), [("a.png", True), ("a.pdf", True), ("a.svg", False)])
def test_letters_that_the_font_lacks_get_a_warning_unless_a_viewer_draws_them(
    tmp_path, name, warned
):
    figure, persian = Figure(90, 30), "\u0628\u200c\u0628"
    for words in (persian, "x \u0e01"):  # DejaVu Sans has Arabic, and no Thai
        figure.text(0, 20, words)
    warnings = write_figure(figure, tmp_path / name, 72, font_outlines, "{}")
    assert ["no font here has \u0e01," in each for each in warnings] == [True] * warned
    if not warned:
        assert texts_in(tmp_path / name) == [f"\u202b{persian}\u202c", "x \u0e01"]
