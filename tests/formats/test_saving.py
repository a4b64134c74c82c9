"""Saved presets load as they were, in each format."""

import csv
import re
import sys
import tomllib
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from lgrow_addon import LGrowError, load_preset, preset_names
from lgrow_addon.engine.model.preset import BASES, Provenance
from lgrow_addon.engine.parameters.declarations import Choice, Colour, Numeric, Row, Table
from lgrow_addon.engine.parameters.shapes import CrossSection, Function, HalfBlade, Midribs
from lgrow_addon.engine.parameters.tables import Choices, Columns, SampleRow
from lgrow_addon.formats.presets import references
from lgrow_addon.formats.presets.edits import with_changes
from lgrow_addon.formats.saving import SUFFIXES, save_preset

SHIPPED = {name: load_preset(name) for name in preset_names()}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("saved")


def survives(preset, folder, suffixes=SUFFIXES):
    for suffix in suffixes:
        save_preset(preset, folder / f"mine{suffix}")
        back = load_preset(folder / f"mine{suffix}")
        assert vars(replace(back, places={})) == vars(replace(preset, name="mine", places={}))
    return True


@pytest.mark.parametrize("name", SHIPPED)
def test_every_preset_survives_every_format(name, folder):
    assert survives(SHIPPED[name], folder)


@pytest.mark.parametrize("name", SHIPPED)
def test_a_preset_survives_without_the_help_of_its_own_file(name, folder, monkeypatch):
    """Against another preset of its species, its values have to come from the saved file."""
    preset = SHIPPED[name]
    others = [each for each in references.shipped(preset.species) if each.name != name]
    monkeypatch.setattr(references, "shipped", lambda _: others[-1:] or [preset])
    assert survives(preset, folder, (".toml", ".csv"))


def numbers(parameter):
    if parameter.whole:
        return st.integers(int(parameter.low), int(parameter.high))
    ends = st.sampled_from([parameter.low, parameter.high])
    return st.floats(parameter.low, parameter.high) | ends


def rows(parameter, preset):
    if isinstance(parameter, Columns):
        sizes = st.just(len(parameter.columns))
    elif isinstance(parameter, SampleRow):
        sizes = st.sampled_from([1, len(preset.values["sampling.days"])])
    else:
        sizes = st.integers(1, 20)
    lists = sizes.flatmap(lambda size: st.lists(numbers(parameter), min_size=size, max_size=size))
    return lists.filter(any) if isinstance(parameter, Columns) else lists


def values(parameter, preset):
    old = preset.values[parameter.key]
    if isinstance(parameter, Table):
        row, needed = rows(parameter, preset), parameter.required_rows()
        spare = [name for name in old if name not in needed][:3]
        spare += ["m9"] if parameter.first_row == "main" else []
        return st.fixed_dictionaries(dict.fromkeys(needed, row), optional=dict.fromkeys(spare, row))
    if isinstance(parameter, Row):
        return rows(parameter, preset)
    if isinstance(parameter, Function):
        ys = st.lists(numbers(parameter), min_size=2, max_size=9)
        first, last = parameter.span
        return ys.map(lambda y: [[first + (last - first) * i / 8, v] for i, v in enumerate(y)])
    if isinstance(parameter, Numeric):
        return numbers(parameter)
    if isinstance(parameter, Choices):
        return st.tuples(*[st.sampled_from(parameter.words)] * len(parameter.columns))
    if isinstance(parameter, Choice):
        return st.sampled_from(parameter.words)
    if isinstance(parameter, Midribs):
        return st.lists(st.sampled_from(old), min_size=1, max_size=len(old) + 2)
    if isinstance(parameter, HalfBlade):
        return st.sampled_from([old * 2, [[*old[0][:3], old[-1][3]]]])
    if isinstance(parameter, CrossSection):
        return st.integers(3, 12).map(lambda n: [[i / 3, i * i / 70] for i in range(n)])
    return st.sampled_from(["#000000", "#12e345"] if isinstance(parameter, Colour) else [0, 1])


@st.composite
def variants(draw):
    preset = draw(st.sampled_from(list(SHIPPED.values())))
    fixed = ("plant.days", "colour.ground", "sampling.days")
    kinds = {}
    for key, parameter in preset.species.declared.items():
        if key not in fixed:
            kinds.setdefault((type(parameter), key in preset.distributions), []).append(parameter)
    for kind in kinds.values():
        parameter = draw(st.sampled_from(kind))
        value, per = values(parameter, preset), st.sampled_from(["plant", "organ"])
        ways = [value, st.fixed_dictionaries({"one_of": st.tuples(value, value), "per": per})]
        if isinstance(parameter, Numeric):
            ways.append(st.fixed_dictionaries({"mean": value, "cv": st.floats(0, 1)}))
            ways.append(st.fixed_dictionaries({"sd": st.just(0.125), "per": per}))
            if not isinstance(parameter, SampleRow | Columns):
                ends = st.tuples(numbers(parameter), numbers(parameter))
                ways.append(st.fixed_dictionaries({"between": ends}))
        preset = with_changes(preset, {parameter.key: draw(st.one_of(ways))}, "test")
    own = Provenance("Notebook 4", draw(st.sampled_from(BASES)))
    groups = draw(st.lists(st.sampled_from(sorted(preset.provenance))))
    provenance = {**preset.provenance, **dict.fromkeys(groups, own)}
    return replace(preset, provenance=provenance, estimated=draw(st.booleans()))


# Shrinking a whole preset takes minutes.
@settings(max_examples=30, phases=[Phase.generate])
@given(variants())
def test_any_variant_survives_toml_and_csv(folder, preset):
    assert survives(preset, folder, (".toml", ".csv"))


@settings(max_examples=6, phases=[Phase.generate])
@given(variants())
def test_any_variant_survives_a_workbook(folder, preset):
    assert survives(preset, folder, (".xlsx",))


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("medicago", {"internode.length": [1, 2], "leaf.length": [4, 4, 4], "flower.day": 0}),
        ("medicago", {"leaf.length": [0.1 + 0.2, 1e-7], "title": "Medicago A17, N+P+"}),
        ("medicago", {"petiole.length": list(range(200)), "colour.leaf": "#123456"}),
        ("maize", {"leaf.length": 600, "plant.first_leaf": "right"}),
        ("arabidopsis", {"plant.roll": 0, "leaf.width.cv": 0, "sepal.stages": [0.2, 0.5]}),
        ("soybean-bragg", {"sampling.days": [5, 6, 9, 10.5, 20, 21, 22]}),
    ],
)
def test_removed_rows_dropped_distributions_and_odd_values_survive(name, changes, folder):
    assert survives(load_preset(name, changes), folder)


TEXTS = st.text(st.characters(exclude_categories=("C", "Z")), min_size=1, max_size=20)


@settings(max_examples=10)
@given(TEXTS)
@example('=HYPERLINK("a";"b")')
@example("'=1")
@example("-")
@example("N/A")
@example("#REF!")
@example("007")
def test_a_users_text_stays_text(folder, text):
    preset = replace(load_preset("maize", {"title": text}), description=text)
    assert survives(preset, folder)
    cells = [cell for row in openpyxl.load_workbook(folder / "mine.xlsx")["Start"] for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    with (folder / "mine.csv").open(encoding="utf-8-sig", newline="") as file:
        title = next(row for row in csv.reader(file) if row[0] == "title")
    assert not title[5].startswith(("=", "+", "-", "@"))


def test_toml_holds_only_what_differs_from_the_nearest_shipped_preset(tmp_path, write_preset):
    mine = write_preset("[internode.length]\nm2 = [3, 4]")
    mine.write_text(mine.read_text().replace('"medicago"', '"medicago-low-p"'))
    save_preset(load_preset(mine), tmp_path / "shared.toml")
    text = (tmp_path / "shared.toml").read_text()
    assert tomllib.loads(text) == {
        "format": 1,
        "extends": "medicago-low-p",
        "title": "mine",
        "source": "mine",
        "basis": "estimated",
        "internode": {"length": {"m2": [3, 4]}},
    }
    assert "# Final length (mm)\nlength.m2 = [3, 4]" in text


def test_a_long_list_of_words_with_spaces_is_folded_between_them(folder):
    words = ["negative binomial"] * len(SHIPPED["apple-fuji"].values["long_y1.law"])
    assert survives(load_preset("apple-fuji", {"long_y1.law": words}), folder, (".toml",))


def test_no_number_in_a_csv_file_passes_for_thousands_where_commas_are_decimal(folder):
    assert survives(load_preset("maize", {"shape.ripple": 0.125}), folder, (".csv",))
    with (folder / "mine.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert "0.1250" in cells
    assert not [cell for cell in cells if re.fullmatch(r"-?\d+\.\d{3}", cell)]


def test_a_failed_save_leaves_the_old_file(tmp_path):
    (path := tmp_path / "mine.csv").write_text("old")
    with pytest.raises(LGrowError, match=r"internode\.length does not fit sampling\.days"):
        save_preset(load_preset("soybean-bragg", {"sampling.days": [4, 8]}), path)
    with pytest.raises(LGrowError, match=r"End its name in \.toml, \.xlsx or \.csv"):
        save_preset(SHIPPED["maize"], tmp_path / "mine.ods")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("mine.csv", "old")]


def test_a_missing_library_is_named(tmp_path, monkeypatch):
    save_preset(SHIPPED["maize"], tmp_path / "mine.xlsx")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(LGrowError, match="pip install openpyxl"):
        load_preset(tmp_path / "mine.xlsx")
    with pytest.raises(LGrowError, match="pip install openpyxl"):
        save_preset(SHIPPED["maize"], tmp_path / "other.xlsx")
