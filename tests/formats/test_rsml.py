"""Reading RSML files and series. Expected values are worked out from each file's points."""

from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rows import column, pick, tip
from traced import (
    SAMPLES,
    assert_same,
    function,
    length_of,
    loaded_or_refused,
    needs_samples,
    root,
    rows_of,
    rsml_text,
    saved,
)

from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.engine.animation.tracks import sample
from lgrow_addon.formats.structures import write_structure

TAP = [(100, 50), (100, 350), (100, 650)]
SEEDLING = root(TAP, root([(100, 350), (190, 470)]), root([(100, 80), (70, 120)]), name="tap")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("rsml") / "plate.rsml"


@pytest.mark.parametrize(
    ("metadata", "mm"),
    [
        ("<unit>inch</unit><resolution>300.0</resolution>", 25.4 / 300),
        ("<unit>cm</unit><resolution>50</resolution>", 0.2),
        ("<unit>m</unit>", 1000),
        ("<unit>pixel</unit><resolution>600 dpi</resolution>", 25.4 / 600),
        ("<unit>pixel(um)</unit><size>76.0</size>", 0.076),
    ],
)
def test_roots_are_at_true_scale_and_y_points_down(path, metadata, mm):
    rows = rows_of(saved(path, rsml_text(SEEDLING, metadata=metadata)))
    assert column(rows, "length_mm") == pytest.approx(np.array([600, 150, 50]) * mm)
    assert tip(rows[1]) == pytest.approx(np.array([90, 0, -420]) * mm)
    assert [(row["code"], row["parent"], row["order"]) for row in rows] == [
        ("r1", None, 0),
        ("r1-2", 1, 1),
        ("r1-1", 1, 1),
    ]
    assert {row["estimated"] for row in rows} == {"width area"}


def test_pixels_of_unknown_size_are_flagged_until_it_is_set(path):
    saved(path, rsml_text(SEEDLING, metadata="<unit>pixel</unit><resolution>1</resolution>"))
    assert "file.mm_per_pixel" in load_preset(path).warnings[0]
    guessed, known = (rows_of(path, by="plant", **more)[0] for more in ({}, {"mm_per_pixel": 0.5}))
    assert (guessed["estimated"], known["estimated"]) == ("scale", "")
    assert (known["root_length_mm"], known["lateral_roots"], known["height_mm"]) == (400, 2, 0)


@pytest.mark.parametrize("deep", [(0, 0, -40), (0, 0, 40), (0, 40, 1e-9), (0, -40, 1e-9)])
def test_in_a_volume_down_is_the_way_that_the_roots_go(path, deep):
    (row,) = rows_of(saved(path, rsml_text(root([(0, 0, 0), deep]))))
    assert tip(row) == pytest.approx([0, 0, -40], abs=1e-6)


@pytest.mark.parametrize(
    "more",
    [
        function("diameter", [6, 5, 2]),
        function("radius", [3, 2.5, 1, 99]),
        function("diameter", [6, 2], "uniform"),
        function("diameter", [2, 4, 6], "uniform", 'origin="tip"'),
        function("Diameter", [(40, 2), (0, 6)], "length"),
    ],
)
def test_every_domain_of_a_diameter_gives_the_same_cone(path, more):
    (row,) = rows_of(saved(path, rsml_text(root([(0, 0), (0, 10), (0, 40)], more=more))))
    assert (row["width_mm"], row["estimated"]) == (6, "")
    assert row["area_mm2"] == pytest.approx(np.pi * (3 + 1) * np.hypot(40, 2))


def test_roots_without_points_are_laid_out_from_their_properties(path):
    units = "".join(
        f"<property-definition><label>{name}</label><unit>cm</unit></property-definition>"
        for name in ("length", "insertion")
    )
    lateral = root([], more='<properties><length value="2"/><insertion>3</insertion></properties>')
    text = rsml_text(
        root([], lateral, more="<properties><length>9</length></properties>"),
        metadata=f"<unit>mm</unit><property-definitions>{units}</property-definitions>",
    )
    rows = rows_of(saved(path, text))
    assert (*column(rows, "length_mm"), rows[1]["z_mm"]) == pytest.approx((90, 20, -30))
    assert all("position" in row["estimated"] for row in rows)


def test_times_on_points_play_as_growth(path):
    def timed(*points):
        return [
            f'coord_x="{x}" coord_y="{y}" coord_t="{t}" coord_th="{h}"' for x, y, t, h in points
        ]

    lateral = root(timed((0, 5, 2, 0), (8, 5, 3, 48)))  # its first hour is left at 0
    tap = root(timed((0, 0, 0, 0), (0, 10, 1, 0), (0, 30, 2, 24), (0, 70, 3, 48)), lateral)
    hours = "<unit>mm</unit><observation-hours>0,24,48</observation-hours>"
    saved(path, rsml_text(tap, metadata=hours))
    lengths = [column(rows_of(path, day), "length_mm").tolist() for day in (0, 1, 1.5, None)]
    assert lengths == [[10], [30], [50, 4], [70, 8]]
    assert ["day" in rows_of(path, day)[0]["estimated"] for day in (1, 1.5)] == [False, True]


def series(folder, names, metadata=("",) * 3):
    """Two plants whose plate moves, with the second listed first and a new lateral on date 3."""
    paths = []
    for date, (name, more) in enumerate(zip(names, metadata, strict=True)):
        x, deep = 7 * date, 20 * (date + 1)
        laterals = [root([(x, 5), (x + 4 * date, 5 + 3 * date)])] if date > 0 else []
        if date > 1:
            laterals.insert(0, root([(x, 30), (x - 6, 38)]))
        plants = [
            root([(x, 0), (x, 9), (x, deep)], *laterals),
            root([(x + 90, 0), (x + 90, deep / 2)]),
        ]
        text = rsml_text(*plants[:: -1 if date > 1 else 1], metadata=f"<unit>mm</unit>{more}")
        paths.append(saved(folder / f"{name}.rsml", text))
    return paths


def test_a_series_is_exact_on_its_dates_and_grows_between_them(tmp_path):
    paths = series(tmp_path, ["p_2024-02-28", "p_2024-03-01", "p_2024-03-02"])
    by_day = {day: rows_of(tmp_path, day) for day in (0, 1, 2, 3)}
    lengths = {day: column(rows, "length_mm").tolist() for day, rows in by_day.items()}
    assert lengths[0] == pytest.approx([20, 10])
    assert lengths[1] == pytest.approx([30, 15, 2.5], abs=0.01)
    assert lengths[2] == pytest.approx([40, 20, 5])
    assert lengths[3] == pytest.approx([60, 30, 10, 10])
    assert [row["x_mm"] for row in by_day[0]] == [row["x_mm"] for row in by_day[3][:2]]
    assert column(by_day[3], "plant").tolist() == [1, 2, 1, 1]
    assert rows_of(paths[::-1]) == rows_of(tmp_path / "p_*.rsml") == by_day[3]


def sequence(index):
    return f"<time-sequence><label>A</label><index>{index}</index></time-sequence>"


@pytest.mark.parametrize(
    ("names", "metadata", "days"),
    [
        (["20240501_0600", "20240501_1800", "20240503_0600"], [""] * 3, [0, 0.5, 2]),
        (["30-04-2024", "01-05-2024", "03-05-2024"], [""] * 3, [0, 1, 3]),
        (["col_day2", "col_day7", "col_day10"], [""] * 3, [2, 7, 10]),
        (
            "cba",
            [f"<image><captured>2024-05-0{n}</captured></image>" for n in (1, 2, 9)],
            [0, 1, 8],
        ),
        ("cba", list(map(sequence, (4, 5, 9))), [0, 1, 2]),
        (["t2", "t9", "t10"], [""] * 3, [0, 1, 2]),
    ],
)
def test_dates_come_from_names_or_metadata(tmp_path, names, metadata, days):
    series(tmp_path, names, metadata)
    taps = pick(rows_of(tmp_path, days), id=1)
    assert column(taps, "length_mm") == pytest.approx([20, 40, 60])
    assert rows_of(tmp_path)[0]["day"] == days[-1]


def test_files_that_may_not_be_one_series_are_refused(tmp_path):
    paths = series(tmp_path, ["a_2024-05-01", "b_2024-05-01", "b_2024-05-02"])
    with pytest.raises(LGrowError, match="more than one series"):
        load_preset(tmp_path)
    for each, name in zip(paths, ("bean", "oat", "pea"), strict=True):
        each.rename(tmp_path / f"{name}.rsml")
    with pytest.raises(LGrowError, match="tell no dates"):
        load_preset(tmp_path)
    assert rows_of(tmp_path, interval=2.5)[0]["day"] == 5


def test_a_plant_keeps_its_number_when_another_is_lost(tmp_path):
    left, right = root([(0, 0), (0, 10)]), root([(50, 0), (50, 20)])
    saved(tmp_path / "day1.rsml", rsml_text(left, right))
    saved(tmp_path / "day2.rsml", rsml_text(right))
    plant = grow(preset := load_preset(tmp_path))
    assert "1 of 2 roots are not found again" in preset.warnings[-1]
    for name in ("last.mtg", "last.rsml"):
        write_structure(tmp_path / "out" / name, preset, plant, None, 2)
        assert [row["plant"] for row in rows_of(tmp_path / "out" / name)] == [2]


LINES = st.lists(st.tuples(st.integers(-9, 9), st.integers(0, 9)), min_size=1, max_size=6).map(
    lambda steps: np.cumsum(steps, axis=0).tolist()
)
SYSTEMS = st.lists(st.tuples(LINES, st.lists(LINES, max_size=3)), min_size=1, max_size=2)


@settings(max_examples=30)
@given(st.lists(SYSTEMS, min_size=2, max_size=4), st.sampled_from([0, 3]))
def test_any_series_measures_on_each_date_as_that_dates_file(tmp_path_factory, dates, first):
    folder = tmp_path_factory.mktemp("series")
    for day, plants in enumerate(dates, first):
        texts = (root(tap, *map(root, laterals)) for tap, laterals in plants)
        saved(folder / f"day{day}.rsml", rsml_text(*texts))
    plant = grow(load_preset(folder))
    for day, plants in enumerate(dates, first):
        expected = [length_of(line) for tap, laterals in plants for line in (tap, *laterals)]
        measured = column(measure(plant, day), "length_mm")
        np.testing.assert_allclose(np.sort(measured), np.sort(expected), atol=1e-4)
    assert np.isfinite(sample(plant).rotation).all()


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: f"\r\n<?xml version='1.0'?>\n{text}".replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: f"<?xml version='1.0' encoding='UTF-8'?>{text}".encode("utf-16"),
        lambda text: text.replace("<plant>", "<plant label='bl\xe9'>").encode("latin-1"),
        lambda text: text.replace('"100"', '"100,0"').encode(),
        lambda text: (
            text.replace("<point", "<Point").replace("id=", "po:accession='' ID=").encode()
        ),
    ],
)
def test_a_file_as_programs_save_it_reads_the_same(path, resave):
    clean = rows_of(saved(path, rsml_text(SEEDLING)))
    path.write_bytes(resave(rsml_text(SEEDLING)))
    assert rows_of(path) == clean


GOOD = rsml_text(SEEDLING)


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        ("", "line 1: this is not an RSML file"),
        ("\n<html/>", "line 2: this is not an RSML file"),
        (GOOD[: GOOD.index("650")], "line 5: the file ends before"),
        (GOOD.replace("</polyline>", "", 1), "line 6: the XML is broken: mismatched tag"),
        ('\n<!DOCTYPE a [<!ENTITY b "&c;"><!ENTITY c "&b;">]>' + GOOD, "line 2: .*entities"),
        ('<!DOCTYPE a SYSTEM "other.dtd">' + GOOD, "line 1: .*entities"),
        (GOOD.replace("tap", "&tap;"), "line 2: .*undefined entity"),
        (GOOD.replace('y="350"', 'y="deep"', 1), "line 4: a point's y is 'deep'"),
        (GOOD.replace('y="350"', 'y="NaN"', 1), "line 4: this point has no y"),
        (GOOD.replace('y="650"', 'y="1e12"', 1), "line 2: this root reaches over 1 km"),
        (GOOD.replace(">1<", ">0<"), "line 1: the resolution '0'"),
        (GOOD.replace(">1<", ">1e-300<"), "line 1: the resolution '1e-300'"),
        (rsml_text(""), "line 2: the scene has no root"),
        (rsml_text("<root>\n" * 300 + "</root>" * 300), "line 205: .*nested over 200 deep"),
        (rsml_text("<root/>\n" * 50_001), "line 50002: over 50,000 roots"),
        (rsml_text("<point/>" * 600_001), "line 2: over 600,000 points"),
    ],
    ids=range(16),
)
def test_a_bad_file_is_refused_with_its_line(path, text, refusal):
    with pytest.raises(LGrowError, match=f"plate.rsml, {refusal}"):
        load_preset(saved(path, text))


RICH = rsml_text(
    root(TAP, SEEDLING, more=function("diameter", [3, 2, 1]) + function("time", [0, 1, 2]))
)


@settings(max_examples=150)
@given(
    st.integers(0, len(RICH)),
    st.integers(0, 12),
    st.sampled_from(["", "-", "9e9", "0", '"', "<", "<root/>", "<plant/>", '<point x="1" y="1"/>']),
)
def test_any_damage_gives_a_refusal_with_a_line_or_a_plant(path, start, cut, put):
    if preset := loaded_or_refused(saved(path, RICH[:start] + put + RICH[start + cut :])):
        assert np.isfinite(column(measure(grow(preset)), "area_mm2")).all()


def test_a_roots_name_stays_text(path):
    saved(path, rsml_text(root(TAP, name="=1+2&lt;b&gt;\t#(x)"), root(TAP, name="-A1")))
    assert column(rows_of(path), "label").tolist() == ["_1_2_b____x_", "_A1"]


def polylines(path):
    for line in ElementTree.parse(path).iter("polyline"):
        yield [[float(p.get(axis) or p.get(f"coord_{axis}")) for axis in "xy"] for p in line]


@needs_samples
def test_every_sample_opens_and_reads_back_the_same(path):
    for sample_path in [*sorted((SAMPLES / "rsml").glob("*.rsml")), SAMPLES / "rsml" / "AR570"]:
        plant = grow(preset := load_preset(sample_path))
        write_structure(path, preset, plant, None, None)
        assert_same(measure(plant), rows_of(path))


@needs_samples
def test_lengths_agree_with_those_that_smartroot_recorded():
    path = SAMPLES / "rsml" / "lupin_aero.rsml"
    recorded = [10 * float(each.text) for each in ElementTree.parse(path).iter("length")]
    assert column(rows_of(path), "length_mm") == pytest.approx(recorded, rel=1e-4)


@needs_samples
def test_a_real_plate_measures_on_each_date_as_that_dates_file():
    folder, hours = SAMPLES / "rsml" / "AR570", (0, 14.5, 39, 87, 111, 135)
    plant = grow(load_preset(folder, {"file.mm_per_pixel": 1}))
    for path, hour in zip(sorted(folder.iterdir()), hours, strict=True):
        measured = np.sort(column(measure(plant, hour / 24), "length_mm"))
        np.testing.assert_allclose(measured, sorted(map(length_of, polylines(path))), atol=1e-3)
    assert len(plant.organs) < 1.1 * len(measured)  # so nearly every root was followed


def test_points_under_a_pixel_apart_may_be_lengths_and_are_flagged(path):
    metadata = "<unit>cm</unit><resolution>37.95</resolution>"
    saved(path, rsml_text(root([(0, 0.2 * step) for step in range(51)]), metadata=metadata))
    assert "--set file.mm_per_pixel=10" in load_preset(path).warnings[0]
    assert "scale" in rows_of(path)[0]["estimated"]
    assert rows_of(path)[0]["length_mm"] == pytest.approx(100)
    assert rows_of(path, mm_per_pixel=0.5)[0]["length_mm"] == pytest.approx(5)
