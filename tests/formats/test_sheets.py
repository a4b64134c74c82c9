"""Spreadsheets as people save them."""

import datetime
import math
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon import LGrowError
from lgrow_addon.formats.spreadsheets import sheets, workbooks
from lgrow_addon.formats.spreadsheets.sheets import read_sheets
from lgrow_addon.formats.spreadsheets.units import split_heading

TABLE = [["Größe, Versuch 2"], [], ["Day", "Length (µm)"], ["4", "1500.5"], ["6", "N/A"]]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("sheets") / "data.csv"

    def read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        (sheet,) = read_sheets(path)
        return sheet

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("gap", "mark"), [(",", "."), (";", ","), ("\t", ","), ("|", ".")])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_delimiters_and_decimal_marks_read_alike(read, encoding, gap, mark, ending):
    sheet = read(ending.join(gap.join(row).replace(".", mark) for row in TABLE), encoding)
    name, unit = sheet.heading(2, 1)
    assert (name, sheet.text(0, 0)[:5]) == ("length", "Größe")
    assert [sheet.number(row, 1, "mm", unit) for row in (3, 4, 5)] == [1.5005, None, None]


@pytest.mark.parametrize(("word", "page"), [("Карлик", "cp1251"), ("Karłowaty mały", "cp1250")])
def test_other_windows_code_pages_are_told_apart(read, word, page):
    assert read(f"{word};1", page).text(0, 0) == word


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("sep=;\na,1;2", [["a,1", "2"]]),
        ("height\n1,5\n2,5", [["height"], ["1,5"], ["2,5"]]),
        ("a,b,note\n1,2,x;y\n3,4,z;w", [["a", "b", "note"], ["1", "2", "x;y"], ["3", "4", "z;w"]]),
        ("a;b\nc;[1, 2, 3, 4]", [["a", "b"], ["c", "[1, 2, 3, 4]"]]),
        ("day  mm\n1   2.5", [["day", "mm"], ["1", "2.5"]]),
        ('a, "b,\nc" ,1', [["a", "b,\nc", "1"]]),
    ],
)
def test_the_delimiter_is_found(read, text, rows):
    assert read(text).rows == rows


@pytest.mark.parametrize(
    ("cell", "unit", "number"),
    [
        ("0.44 cm", "mm", 4.4),
        ("2in", "mm", 50.8),
        ("36 h", "days", 1.5),
        ("2 Weeks", "hours", 336),
        ("180°", "radians", math.pi),
        ("3 cm²", "mm²", 300),
        ("1 cm/h", "mm a day", 240),
        ("2 mm d-1", "mm a day", 2),
        ("5 deg/cm", "degrees a metre", 500),
        ("12 %", "", 0.12),
        ("\u22121,5E-2", "", -0.015),
        ("1\u202f234,5", "", 1234.5),
        ("1,234.5", "", 1234.5),
        ("1.234.567", "", 1234567),
        ("0,125", "", 0.125),
        ("\uff14\uff0e\uff15", "", 4.5),
        ("\u200b4.5\ufeff", "", 4.5),
        ("1.234", "", 1.234),
    ],
)
def test_a_cell_is_converted(read, cell, unit, number):
    assert read(f"x\t{cell}\ny\t1").number(0, 1, unit) == pytest.approx(number, rel=1e-13)


@pytest.mark.parametrize(
    ("cell", "other", "number"), [("1,234", "2,5", 1.234), ("1,234", "5,000.5", 1234)]
)
def test_the_other_numbers_settle_an_ambiguous_one(read, cell, other, number):
    assert read(f"{cell};{other}").number(0, 0) == number


@pytest.mark.parametrize(
    ("cell", "other", "cause"),
    [
        ("1,234", "7", "Write 1,2340 for a decimal, or 1234"),
        ("1.234", "2,5", "thousands separator"),
        ("3 days", "7", "days is a unit of time, which is the wrong kind. Give the value in mm"),
        ("3 cubits", "7", "not a unit"),
        ("04. Mai", "7", "is a date"),
        ("#DIV/0!", "7", "Mend its formula"),
        ("3 ± 1", "7", "is not a number"),
        ("1e999", "7", "too large"),
        ("inf", "7", "is not a number"),
    ],
)
def test_a_bad_cell_is_named(read, cell, other, cause):
    with pytest.raises(LGrowError, match=rf"data\.csv, row 3, column B: .*{cause}"):
        read(f"a;b\n\n{other};{cell}").number(2, 1, "mm")


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("Leaf area [cm2]", ("Leaf area", "cm2")),
        ("leaf_area_mm2", ("leaf_area", "mm2")),
        ("Age in hours", ("Age", "hours")),
        ("height, cm", ("height", "cm")),
        ("sampling day", ("sampling day", "")),
        ("length (mean)", ("length (mean)", "")),
    ],
)
def test_a_heading_gives_its_unit(heading, parts):
    assert split_heading(heading) == parts


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_any_number_reads_back(read, number, mark):
    assert read(f"{number!r};0.5".replace(".", mark)).number(0, 0) == number


@given(st.text(st.sampled_from('01.,;e-"\t\n %cm#²٣'), max_size=30))
def test_any_text_gives_numbers_or_a_message(read, text):
    try:
        sheet = read(text)
        found = [sheet.number(at, 0, "mm") for at in range(len(sheet.rows))]
    except LGrowError as error:
        found = str(error)
    assert "data.csv, row" in found or all(each is None or math.isfinite(each) for each in found)


def test_an_unclosed_quote_is_named(read):
    with pytest.raises(LGrowError, match="row 2: a cell never ends"):
        read('a,1\n"b,2\nc,3\n')


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Trial"
    book.active.append([datetime.date(2024, 5, 4), "=1+1", "#REF!", "#N/A", " 2,5 cm ", True])
    book.active.append(["plant 1", 7])
    book.active.append([None, 8])
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "data.xlsx")
    return tmp_path / "data.xlsx"


def test_a_workbooks_traps_are_named(workbook):
    (sheet,) = read_sheets(workbook)
    causes = {0: "A: 2024-05-04 is a date", 1: "B: the formula", 2: "C: it shows", 5: "F: 'True'"}
    for column, cause in causes.items():
        with pytest.raises(LGrowError, match=f"sheet Trial, row 1, column {cause}"):
            sheet.number(0, column)
    assert [sheet.number(0, 3), sheet.number(0, 4, "mm"), sheet.text(2, 0)] == [None, 25, "plant 1"]


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in data for data in parts.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data.replace(old, new))
    return path


def test_a_formulas_saved_result_is_used(workbook):
    with zipfile.ZipFile(workbook) as archive:
        empty = b"<v />" if b"<v />" in archive.read("xl/worksheets/sheet1.xml") else b"<v></v>"
    assert read_sheets(rewritten(workbook, empty, b"<v>2</v>"))[0].number(0, 1) == 2


def test_a_small_file_that_unpacks_hugely_is_refused_at_once(workbook, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED", 1_000_000)
    rewritten(workbook, b"<sheetData>", b"<sheetData>" + b" " * 1_000_000)
    assert workbook.stat().st_size < 10_000
    with pytest.raises(LGrowError, match="unpacks to over the limit"):
        read_sheets(workbook)


def test_too_many_rows_are_refused(workbook, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 1000)
    with pytest.raises(LGrowError, match="over the limit of 1,000 rows"):
        read_sheets(rewritten(workbook, b'<row r="3"', b'<row r="999999999"'))


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.xlsx", b"PK\x03\x04 cut short", "is damaged"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0", "no password"),
        ("a.ods", b"PK\x03\x04", r"Save it as \.xlsx"),
        ("a.csv", b"\x89PNG\0\0\1", "is not text"),
    ],
)
def test_other_files_are_refused(tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(LGrowError, match=cause):
        read_sheets(tmp_path / name)
