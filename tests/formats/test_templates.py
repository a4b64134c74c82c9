"""Templates as people fill them in."""

import csv
import re
from dataclasses import replace
from functools import cache

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import PchipInterpolator

from lgrow_addon import LGrowError, grow, load_preset, measure, save_preset
from lgrow_addon.engine.model.preset import Provenance
from lgrow_addon.engine.parameters.variation import Distribution
from lgrow_addon.formats.presets.edits import differing_keys

reference = cache(load_preset)


class Template:
    """A CSV template, edited by the names of its rows and columns."""

    def __init__(self, folder, preset):
        self.path = folder / "dwarf.csv"
        save_preset(reference(preset) if isinstance(preset, str) else preset, self.path)
        with self.path.open(encoding="utf-8-sig", newline="") as file:
            self.rows = list(csv.reader(file))

    def find(self, key, label):
        key, _, name = key.partition(" ")
        header = []
        for row in self.rows:
            header = row if row[0] in ("Parameter", "Group") else header
            if row[:2] == [key, name] and label in header:
                return row, header, header.index(label)
        raise KeyError(key)

    def put(self, key, label, *cells):
        row, _, column = self.find(key, label)
        row[column : column + len(cells)] = cells
        return self

    def place(self, key, label):
        row, _, column = self.find(key, label)
        number = next(at for at, each in enumerate(self.rows, 1) if each is row)
        return f"dwarf.csv, row {number}, column {chr(65 + column)}: "

    def load(self, encoding="utf-8", delimiter=","):
        with self.path.open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows(self.rows)
        return load_preset(self.path)


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("templates")
    return lambda preset="medicago": Template(folder, preset)


def test_a_workbook_shows_the_papers_tables_with_limits_and_frozen_headings(tmp_path):
    save_preset(reference("medicago"), tmp_path / "mine.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "mine.xlsx")["By node"]
    rows = {row[:2]: row for row in sheet.iter_rows(values_only=True)}
    assert rows["Parameter", "Row"][5:7] == ("node 0", "node 1")
    # Appendix A, line 45
    assert rows["apex.plastochron", "main"][5:20] == (5, 5, 3, 4, 3, 4, 2, 4, 2, 4, 1, *[99] * 4)
    assert sheet.freeze_panes == "C6"
    (check,) = (each for each in sheet.data_validations.dataValidation if "F6" in each.sqref)
    assert (check.type, check.formula1, check.formula2) == ("decimal", "0.1", "99")


def test_the_grey_cells_are_those_that_no_plant_reads(tmp_path):
    save_preset(reference("medicago"), path := tmp_path / "mine.xlsx")
    book = openpyxl.load_workbook(path)
    grey = [cell for row in book["By node"] for cell in row if "D9D9D9" in cell.fill.fgColor.rgb]
    assert len(grey) == 3 * 7  # node 0 of m1 to m7, in three tables
    for cell in grey:
        cell.value = cell.value and 33
    book.save(path)
    assert measure(grow(load_preset(path))) == measure(grow(reference("medicago")))


def test_a_workbooks_error_names_its_sheet_row_and_column(tmp_path):
    save_preset(reference("medicago"), path := tmp_path / "mine.xlsx")
    book = openpyxl.load_workbook(path)
    book["By node"]["H6"] = -3
    book.save(path)
    with pytest.raises(LGrowError, match=r"sheet By node, row 6, column H: apex\.plastochron"):
        load_preset(path)


def test_one_sheet_alone_with_notes_around_it_is_enough(tmp_path):
    save_preset(reference("medicago-low-p"), path := tmp_path / "mine.xlsx")
    book = openpyxl.load_workbook(path)
    for name in set(book.sheetnames) - {"By node"}:
        del book[name]
    sheet = book["By node"]
    sheet["H6"] = 7
    sheet.insert_cols(8)
    sheet["H5"], sheet["H6"] = "My SE", 0.3
    sheet.insert_rows(7)
    sheet["A7"], sheet["G7"] = "counted by Monday", 12
    book.create_sheet("Raw").append(["plant", 1, 2])
    book.save(path)
    mine = load_preset(path)
    assert differing_keys(mine, reference("medicago-low-p")) == ["apex.plastochron"]
    assert mine.values["apex.plastochron"].at(0, 2) == 7


def test_a_sheet_saved_as_csv_keeps_its_reference_and_the_first_alone_is_refused(tmp_path):
    save_preset(reference("medicago-low-p"), tmp_path / "mine.xlsx")
    book = openpyxl.load_workbook(tmp_path / "mine.xlsx")
    for name in ("Start", "Shapes"):
        with (tmp_path / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=";").writerows(book[name].values)
    assert load_preset(tmp_path / "Shapes.csv").values == reference("medicago-low-p").values
    with pytest.raises(LGrowError, match="keeps only one sheet"):
        load_preset(tmp_path / "Start.csv")


@settings(max_examples=15)
@given(st.dictionaries(st.integers(0, 14), st.integers(0, 40) | st.sampled_from(["", "n/a"])))
def test_a_cell_stands_for_its_own_node_and_a_blank_for_the_references(template, cells):
    sheet = template()
    for node, cell in cells.items():
        sheet.put("leaf.length", f"node {node}", cell)
    row, old = sheet.load().values["leaf.length"], reference("medicago").values["leaf.length"]
    typed = {node: cell for node, cell in cells.items() if isinstance(cell, int)}
    assert [row.at(n) for n in range(30)] == [typed.get(n, old.at(n)) for n in range(30)]


def test_a_row_ends_where_the_user_says(template):
    sheet = template().put("leaf.length", "node 0", 1, 2, "END", *[""] * 13)
    sheet.put("petiole.length", "node 15+", 3).put("internode.length m6", "node 1", 8)
    values = sheet.put("internode.length m4", "node 0", "removed", *[""] * 15).load().values
    assert values["leaf.length"] == (1, 2)
    assert [values["petiole.length"].at(node) for node in (14, 15, 50)] == [17, 3, 3]
    assert values["internode.length"]["m6"] == (0.1, 8, 0.1)
    assert "m4" not in values["internode.length"]


def test_0_and_99_mean_what_they_do_in_the_paper(template):
    sheet = template().put("flower.day main", "node 5", 0, 99).put("branch.delay", "node 2", 99)
    sheet.put("apex.plastochron m1", "Unit", "h").put("apex.plastochron m1", "node 0", 96, 96, 99)
    codes = {row["code"] for row in measure(grow(sheet.load()))}
    assert {"m7-F0", "m1-2", "m3-1"} <= codes
    assert not {"m5-F0", "m6-F0", "m2-1", "m1-3"} & codes


def test_case_units_semicolons_and_a_code_page_all_at_once(template):
    sheet = template().put("title", "value", "Zwerg ü").put("leaf.length", "node 1", "0,51 cm")
    sheet.put("pod.length", "Unit", "CM").put("pod.length", "value", "1,2")
    row, header, column = sheet.find("petiolule.length", "value")
    sheet.rows += [["Parameter", "Value (µm)"], [" Petiolule.Length ", "900"]]
    row[column] = ""
    sheet.rows = [["Versuch 2"], [], *([cell.upper() for cell in header], *sheet.rows)]
    mine = sheet.load("cp1252", ";")
    assert mine.title == "Zwerg ü"
    assert mine.values["leaf.length"].at(1) == 5.1
    assert (mine.values["pod.length"], mine.values["petiolule.length"]) == (12, 0.9)


def test_a_changed_plant_takes_neither_the_references_name_nor_its_source(template):
    mine = template().put("leaf.length", "node 2", 6).load()
    assert (mine.legend, mine.provenance["leaf"]) == ("dwarf", Provenance("dwarf", "estimated"))
    assert mine.provenance["petiole"].basis == "published"
    sheet = template().put("leaf.length", "node 2", 6).put("source", "value", "Trial 2")
    mine = sheet.put("basis", "value", "Measured").load()
    assert mine.provenance["leaf"] == Provenance("Trial 2", "measured")
    assert template().put("plant.days", "value", 30).load().title == reference("medicago").title


def test_a_users_own_published_values_are_no_longer_so_once_changed(template):
    mine = load_preset("medicago", {"pod.length": 9})
    mine = replace(mine, provenance={**mine.provenance, "pod": Provenance("Ours", "published")})
    assert template(mine).load().provenance["pod"].basis == "published"
    assert template(mine).put("pod.age", "value", 5).load().provenance["pod"].basis == "estimated"


def test_a_warning_names_the_row(template):
    sheet = template().put("flower.day main", "node 5", 3)
    assert sheet.place("flower.day main", "node 0") in grow(sheet.load()).warnings[0]


def test_sampling_days_of_ones_own_follow_the_references_curves(template):
    sheet, old = template("soybean-bragg"), reference("soybean-bragg").values
    sheet.put("internode.length m1", "day 4", 20, "", 90, 95)
    _, header, column = sheet.find("internode.length m1", "day 4")
    top = sheet.rows.index(header)
    for row in sheet.rows[top : sheet.rows.index([""] * len(header), top)]:
        del row[column + 4 :]
    header[column:] = ["Day 5", "9", "312 h", "d20"]
    mine = sheet.load()

    def curve(row):
        return PchipInterpolator([0, *old["sampling.days"]], [0, *row])([5, 9, 13, 16])

    assert mine.values["sampling.days"] == (5, 9, 13, 20)
    between = curve(old["internode.length"]["m1"])[1]
    assert mine.values["internode.length"]["m1"] == pytest.approx((20, between, 90, 95), abs=1e-3)
    for key, row in (("blade.length", "m2_1"), ("internode.length", "m2")):
        assert mine.values[key][row] == pytest.approx(curve(old[key][row]), abs=1e-3)
    assert mine.provenance["blade"].source.startswith("Interpolated from Han")
    assert mine.provenance["internode"].source == "dwarf"
    assert measure(grow(mine), by="plant")[0]["metamers"] == 4


def test_zeros_under_ones_own_days_are_measurements_once_the_rest_of_the_table_is(template):
    sheet = template("soybean-bragg")
    for row in ("m1", "m2"):
        sheet.put(f"internode.length {row}", "day 4", 10, 20, 30, 40)
    _, header, column = sheet.find("internode.length m1", "day 4")
    top = sheet.rows.index(header)
    for row in sheet.rows[top : sheet.rows.index([""] * len(header), top)]:
        del row[column + 4 :]
    header[column:] = [5, 9, 13, 16]
    values = sheet.load().values
    assert values["internode.length"]["m4"] == (0, 0, 0, 0)
    assert values["internode.diameter"]["m4"][-1] == 2.1  # the reference's, on day 16


def test_distributions_are_changed_added_and_turned_off(template):
    sheet = template("maize").put("leaf.length", "cv", "5%").put("leaf.angle", "per", "off")
    sheet.put("leaf.width", "from", "2 cm", 40).put("plant.first_leaf", "value", "Left")
    mine = sheet.put("apex.leaves", "one of", "8; 10").put("leaf.bend", "value", 100).load()
    assert mine.distributions["leaf.length"] == Distribution(cv=0.05, per="organ")
    assert (mine.values["leaf.width"], mine.distributions["leaf.width"].between) == (30, (20, 40))
    assert mine.distributions["apex.leaves"].one_of == (8, 10)
    assert mine.distributions["leaf.bend"] == reference("maize").distributions["leaf.bend"]
    assert not {"leaf.angle", "plant.first_leaf"} & mine.distributions.keys()


def test_a_function_may_have_fewer_points_than_the_references(template):
    sheet = template("maize").put("leaf.growth x", "point 1", 0, 1, *[""] * 8)
    mine = sheet.put("leaf.growth y", "point 1", 0, 1, *[""] * 8).load()
    assert mine.values["leaf.growth"] == ((0, 0), (1, 1))


@pytest.mark.parametrize(
    ("name", "key", "label", "cell", "cause"),
    [
        ("medicago", "leaf.length", "node 3", "3 days", "wrong kind"),
        ("medicago", "leaf.length", "Unit", "kg", "wrong kind"),
        ("medicago", "leaf.length", "node 3", "1,234", "thousands"),
        ("medicago", "leaf.length", "Parameter", "leaf.lenght", "Did you mean leaf.length"),
        ("medicago", "leaf.length", "Parameter", "leaf length", "Did you mean leaf.length"),
        ("medicago", "branch.delay", "Parameter", "branching", "no parameter branching"),
        ("medicago", "leaf.length", "Parameter", "", "name is missing"),
        ("medicago", "leaf.duration", "Parameter", "internode.wait", "also given at"),
        ("medicago", "internode.length m1", "Row", "first", "no such axis"),
        ("medicago", "pod.age", "value", 2.5, "whole number"),
        ("medicago", "colour.pod", "value", "green", "a colour like"),
        ("medicago", "format", "value", 2, "Update LGrow"),
        ("medicago", "reference", "value", "medicgo", "Did you mean medicago"),
        ("medicago", "reference", "value", "dwarf.csv", "leads back"),
        ("medicago", "basis", "value", "guessed", "is unknown"),
        ("medicago", "leaf.length", "cv", 20, "from 0 to 1"),
        ("maize", "apex.plastochron", "cv", 0.1, "both sd and cv"),
        ("maize", "leaf.growth x", "point 2", 7, "x is out of range"),
        ("maize", "leaf.growth y", "point 2", 7, "from 0 to 2"),
        ("apple-fuji", "zone.buds z1", "floral", 3, "from 0 to 1"),
        ("apple-fuji", "long_y1.law", "z2", "normal", "not allowed"),
    ],
)
def test_a_bad_cell_is_named(template, name, key, label, cell, cause):
    sheet = template(name)
    place = sheet.place(key, label)
    with pytest.raises(LGrowError, match=f"{re.escape(place)}.*{cause}"):
        sheet.put(key, label, cell).load()


SLIPS = st.sampled_from(
    [
        *("", "0", "-1", "99", "1e9", "2,5", "3 cm", "end", "removed", "off", "[1", "[[]]", "1; 2"),
        *("x", "y", "m9", "main", "left 9", "Parameter", "value", "day 0", "node 300", "reference"),
    ]
)


@settings(max_examples=25)
@given(
    st.sampled_from(["medicago", "maize", "soybean-bragg", "apple-fuji", "arabidopsis"]),
    st.lists(st.tuples(st.integers(0, 500), st.integers(0, 12), SLIPS), min_size=1, max_size=3),
)
def test_any_slip_gives_a_preset_or_names_its_cell(template, name, slips):
    sheet = template(name)
    for row, column, cell in slips:
        sheet.rows[row % len(sheet.rows)][column] = cell
    try:
        outcome = sheet.load().species
    except LGrowError as error:
        outcome = str(error)
    assert outcome is reference(name).species or re.search(r"csv, row \d+, column \w+: ", outcome)


def test_a_number_that_would_be_overlooked_is_an_error(template):
    with pytest.raises(LGrowError, match="write decimals with a point"):
        template().put("pod.length", "value", 8, 5).load()
    sheet = template()
    _, header, column = sheet.find("leaf.length", "node 3")
    header[column] = "nod 3"
    with pytest.raises(LGrowError, match="under the heading 'nod 3'"):
        sheet.load()
    sheet.rows.remove(header)
    with pytest.raises(LGrowError, match="under no heading"):
        sheet.load()


def test_a_unit_may_follow_a_key_and_an_unknown_one_is_not_passed_over(tmp_path):
    path, top = tmp_path / "mine.csv", "Parameter,Value\nreference,medicago\nParameter,node 1,"
    path.write_text(top + "node 1 (SE)\nleaf.length (cm),0.6,0.1")
    assert load_preset(path).values["leaf.length"][:3] == (5, 6, 8.4)
    path.write_text(top + "node 2 (cms)\nleaf.length,6,0.7")
    with pytest.raises(LGrowError, match=r"row 4, column C: .* 'node 2 \(cms\)'"):
        load_preset(path)


def test_a_bare_list_of_keys_is_a_preset_and_toml_can_extend_it(tmp_path):
    (tmp_path / "a.txt").write_text("branch.angle\t45\nflower.size\t4\npod.age\t5")
    (tmp_path / "b.txt").write_text('format = 1\nextends = "a.txt"\n[pod]\nage = 4')
    values = load_preset(tmp_path / "b.txt").values
    assert (values["branch.angle"], values["pod.age"]) == (45, 4)
    (tmp_path / "c.csv").write_text("day,height\n1,2")
    with pytest.raises(LGrowError, match="Start from a template"):
        load_preset(tmp_path / "c.csv")
