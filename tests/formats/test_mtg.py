"""Reading MTG files. Expected values are worked out from each file by the format's manual."""

import re

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from rows import base, column, pick, tip
from traced import (
    FIRST_ROW,
    SAMPLES,
    assert_same,
    loaded_or_refused,
    mtg_text,
    needs_samples,
    rows_of,
    saved,
)

from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.engine.animation.tracks import sample
from lgrow_addon.formats.structures import write_structure

# A stem of 300 and 400 mm, and on its first node a branch that is 30 by 40 mm.
DIGITISED = mtg_text(
    [
        "/P1/A1|0|0|0|12",
        "^/E1|0|0|300|10.5",
        ".+A1/E1|30|0|340|4",
        "^<E2|0|0|700|8",
    ],
    "XX YY ZZ TopDia",
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("mtg") / "plant.mtg"


def parents(path, rows, **more):
    """Each code with its parent's."""
    found = rows_of(saved(path, mtg_text(rows, **more)))
    codes = {row["id"]: row["code"] for row in found}
    return sorted((row["code"], codes.get(row["parent"], "")) for row in found)


def test_a_digitised_plant_is_measured_from_its_points(path):
    rows = rows_of(saved(path, DIGITISED), unit="mm", diameter_unit="mm")
    assert [(row["code"], row["order"], row["rank"], row["parent"]) for row in rows] == [
        ("m1", 0, 1, None),
        ("m2", 0, 2, 1),
        ("m1-1", 1, 1, 1),
    ]
    assert column(rows, "length_mm") == pytest.approx([300, 400, 50])
    assert column(rows, "width_mm") == pytest.approx([12, 8, 4])
    assert rows[2]["area_mm2"] == pytest.approx(np.pi * 4 * 50)
    assert (base(rows[2]).tolist(), tip(rows[2]).tolist()) == ([0, 0, 300], [30, 0, 340])
    assert {(row["estimated"], row["age_days"]) for row in rows} == {("", None)}
    (whole,) = rows_of(path, by="plant", unit="mm")
    assert (whole["height_mm"], whole["metamers"], whole["branches"]) == (700, 3, 1)


FORKED = [("m1", ""), ("m2", "m1"), ("m2-1", "m2"), ("m2-2", "m2-1"), ("m3", "m2")]


@pytest.mark.parametrize(
    "rows",
    [
        ["/P1/A1/E1<E2", ".+A2/E1<E2", "^<E3"],
        ["/P1", "./A1", "../E1", "..^<E2", "...+A2", "...^/E1<<E2", "..^<E3"],
        ["/P1/A1/E1<E2+A2/E1", "/P1/A1/E1<E2+A2/E1<E2", "/P1/A1/E1<E2<E3"],  # full names
        ["/P1/A1/E1<.<E2|node", "(node)+A2/E1<E2", "(node)<E3"],
        ["/P1/A1/E1<E2", ".+E1<E2", ".<E3"],
        ["/P1/A1", "./E1<E2", "..+A2/E1<E2", "^<A3", "./E1"],  # linked at the coarser scale
        ["/P1/A1", "./E1<E2", ".^+A2", "../E1<E2", ".^<E3"],  # as openalea.mtg writes it
        ["/P1/A1", "./E9", "./E2", "./E5+A2/E1<E2"],  # places on an axis, in any order
        ["/Scene0/P1/A1/E1 <E2 # a note", "(# one that", "runs on #)", ".+A2/E1<E2", "<E3"],
    ],
)
def test_every_way_of_coding_a_plant_gives_the_same_topology(path, rows):
    assert parents(path, rows, features="Alias") == FORKED


def test_a_range_of_branches_nests(path):
    assert parents(path, ["/P1/A1++A3"]) == [("m1", ""), ("m1-1", "m1"), ("m1-1-1", "m1-1")]


def test_a_range_gives_its_features_to_the_last_or_with_a_dot_to_all(path):
    saved(path, mtg_text(["/P1/A1/E1<<E3|5", "^<E4<.<E6|7"], "length_mm"))
    told = pick(rows_of(path), estimated="width area position")
    assert [(row["code"], row["length_mm"]) for row in told] == [
        ("m3", 5),
        *((f"m{node}", 7) for node in (4, 5, 6)),
    ]


def test_nodes_between_two_points_are_spread_evenly_and_flagged(path):
    saved(path, mtg_text(["/P1/A1|0|0|0", "^/E1<<E4|0|60|80", "^<E5|0|60|90"], "XX YY ZZ"))
    rows = rows_of(path, unit="mm")
    assert column(rows, "length_mm") == pytest.approx([25, 25, 25, 25, 10])
    assert ["length" in row["estimated"] for row in rows] == [True] * 4 + [False]


def test_a_growth_units_length_and_diameters_are_shared_among_its_nodes(path):
    saved(path, mtg_text(["/P1/A1|12|9|3", "^/E1<<E3"], "length_cm BottomDia_mm TopDia_mm"))
    rows = rows_of(path)
    assert column(rows, "length_mm") == pytest.approx([40] * 3)
    assert rows[1]["width_mm"] == pytest.approx(7)  # a third of the way from 9 to 3


def test_topology_alone_is_laid_out_and_says_so(path):
    saved(path, mtg_text(["/P1/A1/E1", *[".+A2/E1<<E3", ".+A3/E1<E2", "^<E2"] * 3]))
    preset = load_preset(path)
    rows = measure(grow(preset))
    tips = np.array([tip(row) for row in rows])
    gaps = np.linalg.norm(tips[:, None] - tips, axis=2) + 1e3 * np.eye(len(tips))
    assert gaps.min() > 0.1 * np.median(column(rows, "length_mm"))
    assert {row["estimated"] for row in rows} == {"length width area position"}
    assert preset.legend == "plant (schematic, not to scale)"
    assert "schematic" in preset.warnings[0]


@pytest.mark.parametrize(
    ("per_mm", "per_diameter", "names"),
    [(1e-3, 1e-3, ("m", "m")), (0.1, 1, ("cm", "mm")), (1, 10, ("mm", "0.1mm"))],
)
def test_units_are_guessed_from_sizes_with_a_warning(path, per_mm, per_diameter, names):
    rows = ["/P1/A1|0|0|0", f"^/E1|0|0|{1500 * per_mm}|{30 * per_diameter}"]
    preset = load_preset(saved(path, mtg_text(rows, "XX YY ZZ TopDia")))
    (row,) = measure(grow(preset))
    assert (row["length_mm"], row["width_mm"]) == pytest.approx((1500, 30))
    assert (row["estimated"], preset.caveat) == ("scale", "(scale assumed)")
    assert "--set file.unit={} --set file.diameter_unit={}".format(*names) in preset.warnings[0]


def test_the_unit_and_the_vertical_can_be_set(path):
    rows = rows_of(saved(path, DIGITISED), unit="cm", diameter_unit="0.1mm", up="-z")
    assert (tip(rows[1]).tolist(), rows[1]["width_mm"]) == ([0, 0, -7000], pytest.approx(0.8))


def test_classes_name_kinds_or_the_user_does(path):
    rows = ["/P1/A1/Internode1|50|5", ".+Leaf1|30|20", ".+Q1|10"]
    saved(path, mtg_text(rows, "Length Width", "P1 A2 Internode3 Leaf3 Q3"))
    (whole,) = rows_of(path, by="plant", unit="mm", kinds="Q:fruit")
    assert (whole["leaves"], whole["fruits"], whole["branches"]) == (1, 1, 0)
    assert whole["leaf_area_mm2"] == pytest.approx(30 * 20 * 2 / 3)
    assert "area" in whole["estimated"]
    with pytest.raises(LGrowError, match="has no class Z"):
        rows_of(path, kinds="Z:fruit")


def test_each_plant_of_a_file_has_a_row_and_a_place(path):
    saved(path, mtg_text(["/P3/A1/E1<<E4", "/P7/A1/E1<E2"]))
    assert [(row["plant"], row["metamers"]) for row in rows_of(path, by="plant")] == [
        (3, 4),
        (7, 2),
    ]
    assert len({row["x_mm"] for row in rows_of(path)}) == 2
    assert len(rows_of(path, plant=7)) == 2


def test_entities_that_are_described_again_play_as_growth(path):
    rows = ["/P1/A1/E1|01/05/24|10|2", "*|11/05/24|30|4", "^<E2|11/05/24|20|3"]
    saved(path, mtg_text(rows, "Date length_mm diameter_mm"))
    lengths = [column(rows_of(path, day), "length_mm").tolist() for day in (0, 5, None)]
    assert lengths == [[10], pytest.approx([20, 10], abs=0.1), [30, 20]]
    assert "day" in rows_of(path, 5)[0]["estimated"]


def test_an_unbranched_axis_of_thousands_is_read(path):
    (whole,) = rows_of(saved(path, mtg_text(["/P1/A1/E1<<E5000"])), by="plant")
    assert whole["metamers"] == 5000


def quoted(text):
    return re.sub(r"[^\t\n]+", r'"\g<0>"', text)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: f"# Pommier n\xb0 1, \xe9t\xe9\n{text}".encode("latin-1"),
        lambda text: text.replace("10.5", "10,5").encode(),
        lambda text: quoted(text).encode(),
        lambda text: quoted(text).replace("\t", ",").encode(),
        lambda text: text.replace("10.5", "10,5").replace("\t", ";").encode(),
        lambda text: text.replace("CODE:", "CODE :").replace("\t4", "\t 4.0e+000 ").encode(),
        lambda text: text.replace("\t+A1", "\t'+A1").rstrip().encode(),
        lambda text: f"{text}  ".encode(),
    ],
)
def test_a_file_as_people_save_it_reads_the_same(path, resave):
    clean = rows_of(saved(path, DIGITISED))
    path.write_bytes(resave(DIGITISED))
    assert rows_of(path) == clean


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("^<E2+", "cannot read the code at '\\+'"),
        ("^<X2", "class X is not declared"),
        ("^<<E999999999", "over 600,000 entities"),
        ("^" + "+A1/E1" * 201, "nested over 200 deep"),
        ("(later)+A2||||later", "no row above has the alias 'later'"),
        ("(foot)<E2||||foot", "defined by way of itself"),
        ("^<E2|1|2", "coordinates are missing"),
        ("^<E2|1|2|tall", "ZZ is 'tall', which is no number"),
        ("^<E2|1|2|inf", "no number"),
        ("^<E2|1|2|1,500", "could mark thousands"),
        ("^<E2|1|2|1e14", "over 1 km"),
        ("^<E2|1|2|3||1e14", "over 1 km"),
        (".#NAME?|1|2|3", "a spreadsheet made #NAME"),
        (".....+A2", "in a feature's column"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(path, row, cause):
    saved(path, mtg_text(["/P1/A1/E1|0|0|1|foot", row], "XX YY ZZ Alias TopDia"))
    with pytest.raises(LGrowError, match=f"plant.mtg, line {FIRST_ROW + 1}: .*{cause}"):
        load_preset(path)


LONG = mtg_text(
    ["/P1/A1", *(f"^{'<' if n else '/'}E{n}|0|0|{n}0|5" for n in range(30))], "XX YY ZZ TopDia"
)


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        ("", "line 1: this is not an MTG file"),
        (LONG[:60], "line 3: the file ends in its CLASSES section"),
        (LONG[: LONG.index("/P1")], "line 10: no plant follows"),
        (LONG[:-4], "line 41: the file stops within this row"),
        (LONG.replace("FORM-A", "FORM-B"), "line 1: FORM-B"),
        (LONG.replace("\t", "  "), "line 10: .*Part columns with tabs"),
        (LONG + "\n" * 700_000, "line 700001: over 700,000 lines"),
        (LONG + "^" + "<E1" * 600_000, "line 42: over 600,000 entities"),
        (LONG + "\t" * 3000 + "+A1\n", "line 42: it has over 2,000 columns"),
    ],
    ids=range(9),
)
def test_a_cut_or_oversized_file_is_refused_with_its_line(path, text, refusal):
    with pytest.raises(LGrowError, match=refusal):
        load_preset(saved(path, text))


STEPS = st.tuples(
    st.sampled_from(["/", "/", "<", "<", "+", "<<", "++"]),
    st.sampled_from("PAAUEEEL"),
    st.integers(1, 4),
).map(lambda step: "{}{}{}".format(*step))
VALUES = st.sampled_from(["", "", "0", "3", "40.5", "-2"])
ROWS = st.tuples(
    st.sampled_from(["^", "^", "^", ".", ".", ".^", "..", ""]),
    st.lists(STEPS, min_size=1, max_size=3).map("".join) | st.just("*"),
    st.sampled_from(["||", "||", "0|0|0", "0|0|50", "9|-7|30"]),
    *(VALUES, VALUES, st.sampled_from(["", "01/02/20", "09/02/20", "01/03/20"])),
    st.sampled_from(["", "", "", "root", "blade", "fruit"]),
).map(lambda row: row[0] + "|".join(row[1:]))


@settings(max_examples=80)
@example(["^<P1|0|0|50|3"], False)  # its length and its coordinates disagree
@example(["^/P1||||0", "^*|||||||blade", "^<A1"], True)  # a leaf with a point to spare
@given(st.lists(ROWS, max_size=9), st.booleans())
def test_any_codes_give_a_refusal_with_a_line_or_a_tree_that_reads_back(path, rows, kinds):
    features = "XX YY ZZ Length TopDia Date" + (" Kind" if kinds else "")
    saved(path, mtg_text(["/P1/A1/U1/E1", *rows], features, "P1 A2 U3 E4 L4"))
    if preset := loaded_or_refused(path):
        rows = measure(plant := grow(preset))
        assert all((row["parent"] or 0) < row["id"] for row in rows)
        assert np.isfinite(np.hstack([sample(plant).position, sample(plant).rotation])).all()
        write_structure(again := path.with_name("again.mtg"), preset, plant, None, None)
        assert_same(rows, rows_of(again))


@needs_samples
def test_every_sample_opens_and_reads_back_the_same(path):
    for sample_path in sorted((SAMPLES / "mtg").glob("*.mtg")):
        plant = grow(preset := load_preset(sample_path))
        write_structure(path, preset, plant, None, None)
        assert_same(measure(plant), rows_of(path))


@needs_samples
def test_a_walnuts_segments_run_between_its_digitised_points():
    """Each axis of this file has a column, and begins with a row for its base."""
    path, latest, expected = SAMPLES / "mtg" / "boutdenoylum2.mtg", {}, []
    for line in path.read_text("latin-1").split("/P1")[1].splitlines()[1:]:
        if found := re.match(r"(\t+)\S*([ASU])\d", line):
            point = np.array(line.split("\t")[15:18], float)
            expected += [] if found[2] == "A" else [np.linalg.norm(point - latest[found[1]])]
            latest[found[1]] = point
    measured = column(rows_of(path), "length_mm") / 10
    np.testing.assert_allclose(np.sort(measured), np.sort(expected), atol=1e-6)


STAKES = np.array([[0, 0, 0], [3000, 0, 0], [3000, 4000, 0]])


def taped(label, point):
    return "|".join([label, *(f"{d:.6f}" for d in np.linalg.norm(STAKES - point, axis=1))])


@given(st.lists(st.tuples(*[st.integers(50, 4000)] * 3), min_size=3, max_size=3))
def test_distances_from_three_stakes_give_the_points(path, points):
    rows = [taped("/P1/A1", points[0]) + "|3000|5000|4000"]
    rows += [taped("^/E1", points[1]), taped("^<E2", points[2])]
    found = rows_of(saved(path, mtg_text(rows, "L1 L2 L3 DAB DAC DBC")), unit="mm")
    assert [tip(row) for row in found] == pytest.approx(
        np.subtract(points[1:], points[0]), abs=0.01
    )


@pytest.mark.parametrize("stakes", ["", "|300|500|400", "|3000|9000|4000", "|0|0|0"])
def test_distances_that_no_point_has_are_refused_with_their_line(path, stakes):
    rows = [f"/P1/A1|||{stakes}", taped("^/E1", (2500, 3000, 100))]
    with pytest.raises(LGrowError, match=rf"line {FIRST_ROW + 1}: no point is"):
        rows_of(saved(path, mtg_text(rows, "L1 L2 L3 DAB DAC DBC")))


def test_an_axis_that_is_begun_with_a_slash_in_a_branchs_column_is_still_read(path):
    rows = ["/P1/A1", "^/E1", "^<E2", "./A2", ".^/E1", ".^<E2", "^<E3"]
    assert len(rows_of(saved(path, mtg_text(rows)))) == 5
