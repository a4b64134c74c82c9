import re
from xml.etree import ElementTree

import numpy as np
import pytest
from pictures import SVG, font_sizes_in, page_font_sizes, page_pixels, stamp_in, texts_in
from PIL import Image

from lgrow_addon import LGrowError, __version__, grow, load_preset, measure, save_chart
from lgrow_addon.cli import main
from lgrow_addon.formats.presets.edits import differing_keys


def curve(path, colour):
    """The first curve of a colour, in the units of its panel's last ticks."""
    root = ElementTree.parse(path).getroot()
    paths = [each for each in root.iter(f"{SVG}path") if each.get("stroke")]

    def points(element):
        return np.array(re.findall(r"([\d.]+) ([\d.]+)", element.get("d")), float)

    line = next(e for e in paths if (e.get("stroke"), e.get("stroke-width")) == (colour, "1.2"))
    foot, side = (points(each) for each in paths if each.get("stroke-width") == "0.7")
    return (points(line) - foot[0]) / [foot[1, 0] - foot[0, 0], side[0, 1] - foot[0, 1]]


def test_a_growth_curve_passes_through_the_measurements(tmp_path, medicago):
    save_chart(load_preset("medicago"), path := tmp_path / "a.svg", show="height_mm")
    texts = texts_in(path)
    top = float(texts[texts.index("Height (mm)") - 1])
    days, heights = (curve(path, "#222222") * [40, top]).T
    for row in measure(medicago, [10, 28, 35, 40], by="plant"):
        assert np.interp(row["day"], days, heights) == pytest.approx(row["height_mm"], abs=0.1)


@pytest.mark.parametrize(
    ("words", "names"),
    [
        (["medicago-low-p"], ["medicago", "medicago-low-p"]),
        (["medicago", "--set", "branch.enabled=false"], ["medicago", "medicago"]),
        (["soybean-nts1116"], ["soybean-bragg", "soybean-nts1116"]),
        (["medicago-low-n", "maize"], ["medicago-low-n", "maize"]),
        (["maize"], ["maize"]),
    ],
)
def test_a_lone_variant_is_charted_against_its_reference(tmp_path, words, names):
    path = tmp_path / "a.svg"
    assert main(["chart", *words, "--show", "leaves", "-o", str(path)]) == 0
    plants = stamp_in(path)["plants"]
    assert [plant["preset"] for plant in plants] == names
    assert texts_in(path)[-len(names) :] == [plant["title"] for plant in plants]


def test_with_seeds_the_curve_is_the_mean_of_those_individuals(tmp_path):
    maize = load_preset("maize")
    save_chart(maize, path := tmp_path / "a.svg", show=["height_mm"], seed=4, seeds=3)
    texts = texts_in(path)
    heights = [measure(grow(maize, seed), by="plant")[0]["height_mm"] for seed in (4, 5, 6)]
    top = float(texts[texts.index("Height (mm)") - 1])
    assert curve(path, "#222222")[-1, 1] * top == pytest.approx(np.mean(heights), abs=0.5)
    assert texts[-2:] == ["Maize (estimated), n = 3", "Mean ± SD"]


def test_the_chronology_names_the_metamers_and_their_full_grown_codes(tmp_path):
    path = tmp_path / "a.svg"
    assert main(["chart", "medicago", "--kind", "chronology", "-o", str(path)]) == 0
    assert {"m0", "m11", "m1.9", "m4.9", "Branch appears", "Flower appears"} <= {*texts_in(path)}


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.pdf", "a.svg"])
def test_a_chart_has_its_print_width_and_records_a_preset_that_grows_it_again(tmp_path, name):
    words = ["--kind", "chronology", "--width", "3in", "--dpi", "200", "--seed", "7"]
    change = ["--set", "apex.plastochron.mean=2.5", "--set", "title=<b>Mine & yours"]
    path = tmp_path / name
    assert main(["chart", "maize", *words, *change, "-o", str(path)]) == 0
    if name == "a.svg":
        assert ElementTree.parse(path).getroot().get("width") == "216pt"
    else:
        picture = page_pixels(path, 200) if name == "a.pdf" else np.asarray(Image.open(path))
        assert picture.shape[1] == 600
        assert (picture[:30] < 100).any()  # the title
    made = stamp_in(path)
    assert (made["software"], made["plants"][0]["seed"]) == (f"LGrow {__version__}", 7)
    (tmp_path / "again.toml").write_text(made["plants"][0]["toml"], encoding="utf-8")
    expected = load_preset("maize", {"apex.plastochron.mean": 2.5})
    assert not differing_keys(load_preset(tmp_path / "again.toml"), expected)


@pytest.mark.parametrize(
    ("kind", "min_font", "sizes"),
    [
        ("chronology", None, {6, 7, 8}),
        ("chronology", 6.5, {6.5, 7, 8}),
        ("chronology", 10.5, {10.5, 12}),
        ("growth", 10.5, {10.5, 12, 15}),
    ],
)
def test_a_minimum_font_size_raises_the_text_and_keeps_the_width(tmp_path, kind, min_font, sizes):
    for name in ("a.svg", "a.pdf"):
        save_chart(
            load_preset("maize"), tmp_path / name, kind=kind, width_mm=127, min_font=min_font
        )
    assert font_sizes_in(tmp_path / "a.svg") == page_font_sizes(tmp_path / "a.pdf") == sizes
    assert ElementTree.parse(tmp_path / "a.svg").getroot().get("width") == "360pt"


@pytest.mark.parametrize(
    ("title", "column", "cause"),
    [
        ("Maize of the line B73", "leaves", r'"Maize of .*" is cut short'),
        ("M", "root_length_mm", r'"Root length \(mm\)" (runs off|overlaps)'),
    ],
)
def test_text_that_has_no_room_at_the_minimum_font_size_is_named(tmp_path, title, column, cause):
    options = {"show": ["leaves", column], "width_mm": 60, "min_font": 14}
    with pytest.raises(LGrowError, match=f"14 pt, {cause}.* Widen the figure"):
        save_chart(load_preset("maize", {"title": title}), tmp_path / "a.pdf", **options)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["chart", "-o", "a.jpg"], ".png, .pdf or .svg"),
        (["chart", "--kind", "pie"], "chronology"),
        (["chart", "--show", "hieght_mm"], "height_mm"),
        (["chart", "--kind", "chronology", "--seeds", "3"], "growth curves"),
        (["chart", "--seeds", "0"], "1 to 200"),
        (["chart", "--seed", "-1"], "seed -1"),
        (["chart", "--width", "8,5"], "8.5cm"),
        (["chart", "--width", "8.5"], "40 to 1,200 mm"),
        (["chart", "--min-font", "nan"], "1 to 72 pt"),
        (["chart", "--min-font", "21", "--width", "85"], "to 90 mm or more, or lower the minimum"),
        (["plate", "--min-font", "21", "--width", "85"], "to 90 mm or more, or lower the minimum"),
        (["plate", "--dpi", "nan"], "50 to 1,200 dpi"),
        (["plate", "--day", "41"], "0 to 40"),
        (["plate", "--columns", "0"], "1 or more"),
        (["plate", "--view", "front"], "side, top"),
        (["plate", "--day", *["3"] * 121], "limit of 120"),
    ],
)
def test_bad_options_get_one_message_and_no_file(tmp_path, monkeypatch, capfd, words, cause):
    monkeypatch.chdir(tmp_path)
    assert main([words[0], "medicago", "-o", "a.svg", *words[1:]]) == 2
    (message,) = capfd.readouterr().err.splitlines()
    assert cause in message
    assert list(tmp_path.iterdir()) == []
