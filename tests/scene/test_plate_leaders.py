"""Leaders and codes on a plate of one journal column, measured in its SVG file."""

import re
from itertools import combinations, permutations
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.path import Path
from pictures import SVG, texts_in
from scipy.spatial.distance import cdist

from lgrow_addon import grow, load_preset, measure
from lgrow_addon.cli import main

TOGETHER = 0.5  # points; the outer halves of two leaders stay further apart than this


def leaders_and_boxes(svg):
    def lines(**wanted):
        paths = ElementTree.parse(svg).iter(f"{SVG}path")
        chosen = (each for each in paths if wanted.items() <= each.attrib.items())
        parts = (part for each in chosen for part in each.get("d").split("M")[1:])
        return [np.array(re.findall(r"(-?[\d.]+) (-?[\d.]+)", part), float) for part in parts]

    return lines(stroke="#555555"), [Path(each) for each in lines(fill="#ffffff")]


def faults(svg):
    """How many pairs of codes have each fault."""
    leaders, boxes = leaders_and_boxes(svg)
    codes = [(Path(leader), box) for leader, box in zip(leaders, boxes, strict=True)]
    outer_halves = [np.linspace(leader.mean(axis=0), leader[1], 60) for leader in leaders]
    pairs = list(combinations(codes, 2))
    return {
        "overlapping": sum(a[1].intersects_path(b[1]) for a, b in pairs),
        "crossing": sum(a[0].intersects_path(b[0], filled=False) for a, b in pairs),
        "hidden": sum(a[1].intersects_path(b[0]) for a, b in permutations(codes, 2)),
        "bunched": sum(cdist(a, b).min() < TOGETHER for a, b in combinations(outer_halves, 2)),
    }


def plate(path, words):
    assert main(["plate", *words.split(), "--width", "85", "--dpi", "50", "-o", str(path)]) == 0
    return path


@pytest.mark.parametrize(
    ("words", "fewest"),
    [
        ("medicago medicago-low-n", 25),
        ("medicago --labels leaves --min-font 8", 45),
        ("canola", 20),
        ("canola --labels leaves", 100),
        ("arabidopsis --labels leaves --day 12 19", 20),
        ("maize soybean-bragg --labels leaves --day 8 16", 10),
    ],
)
def test_no_leaders_cross_run_together_or_pass_under_a_code(tmp_path, words, fewest):
    path = plate(tmp_path / "a.svg", words)
    assert len(leaders_and_boxes(path)[0]) >= fewest
    assert not any(faults(path).values()), faults(path)


def test_a_crowded_panel_still_names_every_leaf(tmp_path):
    texts = texts_in(plate(tmp_path / "a.svg", "medicago --labels leaves --day 40"))
    rows = measure(grow(load_preset("medicago")), [40])
    leaves = {row["code"] for row in rows if row["kind"] == "blade"}
    assert sorted(text for text in texts if re.match(r"m\d", text)) == sorted(leaves)


def test_columns_of_panels_that_leave_no_room_for_columns_of_codes_are_kept(tmp_path):
    path = plate(tmp_path / "a.svg", "medicago --labels leaves --day 30 31 32 --columns 3")
    captions = [each for each in ElementTree.parse(path).iter(f"{SVG}text") if "Day" in each.text]
    assert len({each.get("y") for each in captions}) == 1
    assert faults(path)["overlapping"] == 0
