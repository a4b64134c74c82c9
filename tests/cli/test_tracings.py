"""MTG and RSML files where a preset is expected."""

import subprocess
import sys
from pathlib import Path

import pytest
from traced import mtg_text, root, rsml_text, saved

from lgrow_addon.cli import main
from lgrow_addon.engine.analysis.measure import ORGAN_COLUMNS, PLANT_COLUMNS


@pytest.fixture
def tree(tmp_path):
    rows = ["/P1/A1|0|0|0", "^/E1|0|3|4"]
    return str(saved(tmp_path / "tree.mtg", mtg_text(rows, "XX YY ZZ")))


@pytest.fixture
def dates(tmp_path):
    texts = {day: rsml_text(root([(0, 0), (0, 10 * day)])) for day in (1, 3)}
    return [str(saved(tmp_path / f"2024-05-0{day}.rsml", text)) for day, text in texts.items()]


def test_a_file_gives_the_usual_columns_and_takes_its_unit(table, tree):
    (row,) = table("measure", tree, "--set", "file.unit=cm")
    assert (*row,) == (*ORGAN_COLUMNS, "plant", "label", "estimated")
    assert (row["length_mm"], row["label"], row["age_days"]) == ("50", "A1.E1", "")
    (row,) = table("measure", tree, "--by", "plant", "--set", "file.unit=m")
    assert ((*row,), row["height_mm"]) == ((*PLANT_COLUMNS, "plant", "estimated"), "4000")


def test_a_plant_of_one_date_is_the_same_on_any_day(table, tree):
    early, late = table("measure", tree, "--day", "0", "--day", "300")
    assert {**early, "day": "300"} == late


def test_a_shells_list_of_dated_files_is_one_series(table, dates, tmp_path):
    rows = table("measure", *dates, "--day", "0", "--day", "1", "--day", "2")
    assert [row["length_mm"] for row in rows] == ["10", "20", "30"]
    assert main(["export", *dates, "-o", out := str(tmp_path / "out" / "all.rsml")]) == 0
    assert "emergence_time" in Path(out).read_text()


def test_what_needs_parameters_refuses_a_traced_plant(capsys, tree, tmp_path):
    extending = saved(tmp_path / "more.toml", 'format = 1\nextends = "tree.mtg"')
    for words in (
        ("sweep", tree, "--seeds", "2"),
        ("fit", tree, "data.csv", "-o", str(tmp_path / "fit.toml")),
        ("export", tree, "-o", str(tmp_path / "tree.xlsx")),
        ("export", tree, "-o", str(tmp_path / "plot.obj"), "--plot", "2x2"),
        ("measure", str(extending)),
    ):
        assert main(words) == 2
        assert "has no parameters, so it cannot be" in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["more.toml", "tree.mtg"]


def test_a_model_loads_no_reader_and_a_file_no_blender(tree):
    script = (
        "import sys; from lgrow_addon.cli import main; main(['measure', 'maize', '--day', '1']);"
        "assert not [name for name in sys.modules if 'tracing' in name];"
        f"assert main(['measure', {tree!r}]) == 0 and 'bpy' not in sys.modules"
    )
    folder = Path(__file__).parents[2]
    assert not subprocess.run(
        [sys.executable, "-c", script], cwd=folder, capture_output=True
    ).returncode
