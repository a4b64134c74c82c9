"""`lgrow fit`, from the table that `lgrow measure` prints to a preset that it takes."""

import subprocess
import sys
from pathlib import Path

import pytest

from lgrow_addon import load_preset
from lgrow_addon.cli import main


@pytest.fixture
def folder(tmp_path, monkeypatch, capsys):
    """The working folder, with the measurements of a plant whose leaves are narrow."""
    monkeypatch.chdir(tmp_path)
    assert main(["measure", "maize", "--set", "leaf.width=45", "--day", "5", "8", "11"]) == 0
    Path("data.csv").write_text(capsys.readouterr().out)
    return tmp_path


def test_it_writes_three_files_and_reports(folder, capsys):
    assert main(["fit", "maize", "data.csv", "-o", "out/mine.toml", "--hold-out", "even"]) == 0
    names = {each.name for each in (folder / "out").iterdir()}
    assert names == {"mine.toml", "mine-fit.svg", "mine-residuals.csv"}
    assert load_preset("out/mine.toml").values["leaf.width"] == 45
    printed = capsys.readouterr()
    assert "leaf.width: 62 -> 45 mm" in printed.out
    assert "held out" in printed.out
    assert "plants at most" in printed.err


def test_only_what_is_named_changes_and_what_is_set_is_kept(folder):
    options = ["--adjust", "leaf.width,internode.length", "--set", "leaf.angle=70"]
    assert main(["fit", "maize", "data.csv", "-o", "m.toml", *options, "--set", "title=B73"]) == 0
    fitted = load_preset("m.toml")
    assert (fitted.title, fitted.values["leaf.angle"]) == ("B73", 70)
    assert fitted.values["leaf.width"] == pytest.approx(45, 0.05)


def test_a_seed_fits_that_individual(folder, capsys):
    assert (
        main(["measure", "maize", "--set", "leaf.length.mean=500", "--seed", "3", "--day", "9"])
        == 0
    )
    Path("data.csv").write_text(capsys.readouterr().out)
    assert (
        main(["fit", "maize", "data.csv", "-o", "m.toml", "--seed", "3", "--adjust", "leaf"]) == 0
    )
    assert load_preset("m.toml").values["leaf.length"] == pytest.approx(500, 0.01)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("absent.csv -o m.toml", "absent.csv: cannot be read"),
        ("data.csv -o m.blend", "End its name in .toml"),
        ("data.csv -o data.csv", "would replace the data"),
        ("data.csv -o data.csv/m.toml", "is a file, not a folder"),
        ("data.csv -o m.toml --adjust leaves", "no parameter leaves"),
        ("data.csv -o m.toml --day 6", "nothing for day 6"),
        ("data.csv -o m.toml --mm-per-pixel fine", "is not a number"),
        ("data.csv -o m.toml --seed -1", "seed -1 is not allowed"),
        ("data.csv", "-o/--output"),
    ],
)
def test_bad_input_gives_one_line_and_no_file(folder, capsys, words, said):
    assert main(["fit", "maize", *words.split()]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert said in printed.err
    assert [each.name for each in folder.iterdir()] == ["data.csv"]


def test_measuring_does_not_load_the_fitting_code():
    script = (
        "import sys; from lgrow_addon.cli import main; assert main(['measure', 'maize']) == 0; "
        "assert not [name for name in sys.modules if 'fitting' in name]"
    )
    root = Path(__file__).parents[2]
    assert not subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True).stderr
