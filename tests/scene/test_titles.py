"""Titles in other scripts are drawn with Blender's fonts, or get a warning."""

import bpy
import numpy as np
import pytest
from pictures import ink, pixels

from lgrow_addon import load_preset
from lgrow_addon.cli import main
from lgrow_addon.scene import add_plant, edit_plant
from lgrow_addon.scene.blender import glyphs

ARABIC, HEBREW, THAI = "\u0630\u0631\u0629", "\u05ea\u05d9\u05e8\u05e1", "\u0e02\u0e49\u0e32\u0e27"
WHEAT, MAIZE = "\u0917\u0947\u0939\u0942\u0901", "\u092e\u0915\u094d\u0915\u093e"  # in Hindi


def titled(title):
    return load_preset("maize", {"title": title, "plant.days": 3})


def boxes(text):
    """Each glyph's low and high corner: (glyphs, 2, 2)."""
    placed = [glyph.vertices[:, :2] + at for glyph, *at in glyphs.place_glyphs(text, 0)]
    return np.array([[each.min(axis=0), each.max(axis=0)] for each in placed])


@pytest.mark.parametrize("title", [ARABIC, HEBREW, THAI, WHEAT, "\u06f1\u06f4"])
def test_each_letter_has_a_shape_of_its_own_and_no_warning(title):
    sizes = np.ptp(boxes(title), axis=1)
    assert len(np.unique(sizes.round(3), axis=0)) == len(title)
    assert 0.5 < sizes.max() < 1.1
    assert glyphs.title_warnings([titled(title)]) == []


@pytest.mark.parametrize("text", ["\u0628\u0645\u0628", "\u0915\u093f\u0938"])
def test_arabic_and_devanagari_letters_touch(text):
    left, right = boxes(text)[..., 0].T
    assert (left[1:] <= right[:-1] + 0.005).all()


@pytest.mark.parametrize("text", ["\u0e17\u0e35\u0e48", "\u0645\u064e\u0651", "\u05e9\u05c1"])
def test_marks_stand_over_their_letter_and_clear_of_each_other(text):
    letter, *marks = stack = boxes(text)
    assert (stack[1:, 0, 1] > stack[:-1, 1, 1]).all()
    assert all(letter[0, 0] < mark[:, 0].mean() < letter[1, 0] for mark in marks)


@pytest.mark.parametrize(
    ("title", "flaw"),
    [
        (MAIZE, "conjuncts such as \u0915\u094d\u0915"),
        ("\u0db6", "no font here has \u0db6"),
        ("\u069a\u06a9", "\u069a is not joined"),
        ("\u09ad\u09c1", "Bengali signs"),
    ],
)
def test_what_cannot_be_drawn_is_named(title, flaw):
    (warning,) = glyphs.title_warnings([titled(title)])
    assert flaw in warning


@pytest.mark.parametrize(
    ("command", "warnings"),
    [
        ("render --day 3 --size 64x64 --labels none -o out", 1),
        ("export -o a.blend", 1),
        ("plate --day 3 --dpi 50 -o a.pdf", 1),
        ("plate --day 3 --dpi 50 -o a.svg", 0),
        ("chart --show leaves --dpi 50 -o a.png", 1),
        ("sweep --seeds 1 --show leaves --chart a.pdf", 1),
    ],
)
def test_each_command_that_draws_a_title_warns_once(
    tmp_path, monkeypatch, capfd, command, warnings
):
    monkeypatch.chdir(tmp_path)
    assert main([*command.split(), "maize", "--set", "plant.days=3", f"--set=title={MAIZE}"]) == 0
    assert capfd.readouterr().err.count("conjuncts") == warnings


def test_a_still_shows_a_hebrew_title_from_right_to_left(tmp_path):
    def foot(title):
        words = ["render", "maize", "--day", "20", "--view", "side", "--labels", "none"]
        assert main([*words, "--size", "400x400", f"--set=title={title}", "-o", str(tmp_path)]) == 0
        return ink(pixels(tmp_path / "side-day20.png")[-80:])

    # A full stop follows a Hebrew word on its left, where it would come before in Latin text.
    typed, forced = foot(f"{HEBREW}..."), foot(f"\u200e...{HEBREW}")
    assert (typed.any(), (typed == forced).all()) == (True, True)
    assert (typed != foot(f"\u200e{HEBREW}...")).any()


def test_the_sidebar_warns_for_as_long_as_the_title_is_there(addon, scene):
    plant = add_plant(scene, titled(MAIZE))
    bpy.ops.lgrow.set_up_views()
    assert "conjuncts" in scene.lgrow.title_notice
    edit_plant(plant, {"title": WHEAT})
    bpy.ops.lgrow.set_up_views()
    assert scene.lgrow.title_notice == ""
