"""Tables of observations as people save them, and what is said of those that cannot be used."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lgrow_addon import LGrowError, load_preset
from lgrow_addon.engine.analysis.measure import columns_of
from lgrow_addon.engine.fitting.data import TOP
from lgrow_addon.formats.observations import points, readings
from lgrow_addon.formats.observations.table import MAX_DAYS, read_observations
from lgrow_addon.workflows.fitting.calibration import fit

CLEAN = "day,kind,code,length_mm\n7,blade,m1,52.5\n7,internode,m2,30\n10.5,blade,m2,120\n"
POINTS = "view,day,leaf,base_x,base_y,tip_x,tip_y\n"


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "mine.csv"

    def write(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return path

    return write


def entries(path):
    data = read_observations(path).data
    fields = (data.day, data.kind, data.code, data.column, data.value)
    return list(zip(*(each.tolist() for each in fields), strict=True))


EXPECTED = [
    (7, "blade", "m1", "length_mm", 52.5),
    (7, "internode", "m2", "length_mm", 30),
    (10.5, "blade", "m2", "length_mm", 120),
]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN.replace("m1", "\uff4d\uff11"), "utf-8"),
        (
            "day,kind,code,length\n(d),,,(cm)\n7,blade,1,5.25\n7,internode,2,3\n10.5,leaf,2,12",
            "utf-8",
        ),
        (CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        ("Größe 2024\n\n" + CLEAN.replace(",", ";").replace(".", ","), "cp1252"),
        (CLEAN.upper().replace("\n", "\n,,,\n"), "utf-8"),
        (CLEAN + "day,kind,code,length_mm\n12,blade,m3,N/A\n", "utf-8"),
        (
            "DAP,Organ,Node,Length (cm)\n7,Leaf,1,5.25\n7,internodes,2,30 mm\n10.5,leaf,2,12",
            "utf-8",
        ),
        ("Day,Node,Leaf length,Internode length\n7,1,52.5,\n7,2,,30\n10.5,2,120,", "utf-8"),
    ],
)
def test_a_table_means_the_same_however_it_is_saved(write, text, encoding):
    assert entries(write(text, encoding)) == EXPECTED


def test_a_workbooks_sheets_are_read_together(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Notes on the trial"])
    for rows in (EXPECTED[:2], EXPECTED[2:]):
        sheet = book.create_sheet()
        sheet.append(["day", "kind", "code", "length_mm"])
        for row in rows:
            sheet.append([*row[:3], row[4]])
    book.save(tmp_path / "trial.xlsx")
    assert entries(tmp_path / "trial.xlsx") == EXPECTED


@pytest.mark.parametrize("by", ["organ", "plant"])
def test_every_column_of_measure_is_understood(write, by):
    columns = columns_of(by, tree=True)
    row = [{"kind": "blade", "code": "m1"}.get(name, "1") for name in columns]
    assert read_observations(write(f"{','.join(columns)}\n{','.join(row)}")).warnings == ()


def test_a_guessed_unit_and_an_unused_column_are_mentioned(write):
    warnings = read_observations(write("day,leaf,length,SPAD\n7,1,52,40\n")).warnings
    assert "column C: no unit is stated" in warnings[0]
    assert "not used: 'SPAD'" in warnings[1]


def test_points_need_no_view_and_no_collar(write):
    data = read_observations(write("day,leaf,base_x,base_y,tip_x,tip_y\n3,1,10,90,14,50\n")).data
    assert (data.view.tolist(), data.tip.tolist()) == ([0], [[14, 50]])
    assert np.isnan(data.collar).all()


def test_views_have_names_dead_leaves_are_left_out_and_a_scale_serves_its_view(write):
    header = POINTS.replace("\n", ",status,mm_per_pixel\n")
    rows = ["Side,3,1,0,9,1,2,,0.5", "90,4,1,0,9,1,2,alive,", "top,4,1,0,9,1,2,,2"]
    data = read_observations(write(header + "\n".join([*rows, "0,5,1,0,9,1,2,dead,"]))).data
    assert (data.view.tolist(), data.mm_per_pixel.tolist()) == ([90, 90, TOP], [0.5, 0.5, 2])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "a column named day"),
        ("day,colour\n1,green", "row 1: no column holds anything to fit"),
        ("day,kind,code,length_mm\n", "no numbers under its header"),
        ("day,code,length_mm\n7,m1,5", "row 1: no column says which organ"),
        ("day,kind,length_mm\n7,blade,5", "row 1: no column tells the organs apart"),
        ("day,leaf,length_mm,Length (cm)\n7,1,5,5", "row 1, column D: length is also column C"),
        (CLEAN + "8,blaed,m1,5", "row 5, column B: 'blaed' is not a kind of organ. Did you mean"),
        ("day,leaf,length_mm\n,,cm\n7,1,5", "row 2, column C: the unit 'cm' is not the heading's"),
        (CLEAN + "8,,m1,5", "row 5, column B: the row has no kind"),
        (CLEAN + "8,blade,=A1,5", "row 5, column C: '=A1' is not a code"),
        (CLEAN + "8,blade,m1,long", "row 5, column D: 'long' is not a number"),
        (CLEAN + "8,blade,m1,-5", "row 5, column D: -5 is negative"),
        (CLEAN + "8,blade,m1,5 g", "row 5, column D: g is a unit of mass"),
        (CLEAN + "8,blade,m1,1e300", "row 5, column D: the number is too large"),
        (CLEAN + ",blade,m1,5", "row 5, column A: the row has no day"),
        (CLEAN + "2024-05-01,blade,m1,5", "row 5, column A: 2024-05-01 is a date"),
        (CLEAN + "500,blade,m1,5", "row 5: day 500 is past day 120"),
        ("day,kind,code,length_mm\n7,pod,m1,5", "row 2: the plant has no pod m1"),
        ("day,leaf,tip_x,tip_y\n3,1,4,5", "row 1: there is no column base_x"),
        (POINTS + "behind,3,1,0,9,1,2", "row 2, column A: 'behind' is not a view"),
        (POINTS + "0,3,0,0,9,1,2", "row 2, column C: 0 is not allowed"),
        (POINTS + "0,3,1,0,9,1,", "row 2, column G: the row has no tip_y"),
        (POINTS + "0,3,1,0,0,10,80", "Give y downward"),
    ],
)
def test_an_error_names_the_file_the_place_and_the_cause(write, text, said):
    with pytest.raises(LGrowError) as error:
        fit(load_preset("maize"), path := write(text))
    assert str(error.value).startswith(str(path))
    assert said in str(error.value)


def test_tables_past_a_limit_are_refused(write, monkeypatch):
    monkeypatch.setattr(readings, "MAX_NUMBERS", 500)
    monkeypatch.setattr(points, "MAX_POINTS", 500)
    for text, limit in (
        (
            "day,height_mm\n" + "".join(f"{n / 10},5\n" for n in range(MAX_DAYS + 1)),
            "400 different",
        ),
        ("day,height_mm\n" + "1,5\n" * 501, "500 numbers"),
        (POINTS + "0,3,1,0,9,1,2\n" * 501, "500 rows"),
    ):
        with pytest.raises(LGrowError, match=f"over the limit of {limit}"):
            read_observations(write(text))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"keys": ["leaf.lenght"]}, "Did you mean leaf.length?"),
        ({"keys": ["colour.leaf"]}, "cannot be fitted"),
        ({"keys": ["leaf.length[2]"]}, "it has no such part"),
        ({"keys": []}, "no parameter is chosen"),
        ({"days": [8]}, "nothing for day 8. Choose from: 7, 10.5"),
        ({"hold_out": [7, 10.5]}, "nothing is left to fit"),
        ({"hold_out": "weekends"}, "is not a day"),
        ({"views": [0]}, "no view or scale"),
    ],
)
def test_options_that_do_not_suit_are_refused(write, options, said):
    with pytest.raises(LGrowError) as error:
        fit(load_preset("maize"), write(CLEAN), **options)
    assert said in str(error.value)


_CELLS = st.sampled_from(["0", "1", "2", "3", "3.5", "40", "1e9", "1e-9", "", "-4", "m1", "x"])
_HEADERS = ["day,leaf,length_mm,tip_z_mm", "day,height_mm,leaves,nodules"]


@given(
    st.sampled_from([*_HEADERS, "day,leaf,base_x,base_y,tip_x,tip_y"]),
    st.lists(st.tuples(*[st.sampled_from("0123")] * 2, *[_CELLS] * 4), min_size=1, max_size=2),
)
@settings(max_examples=25)
@pytest.mark.filterwarnings("error")
def test_any_table_is_fitted_or_refused_in_words(write, header, rows):
    path = write("\n".join([header, *map(",".join, rows)]))
    try:
        result = fit(load_preset("maize", {"plant.days": 3}), path, keys=["leaf.length"])
    except LGrowError as error:
        outcome = str(path) in str(error)
    else:
        outcome = 0 <= result.preset.values["leaf.length"] <= 2000 and "nan" not in result.report
    assert outcome
