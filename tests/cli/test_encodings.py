"""Neither a stream's encoding nor a file name that is not UTF-8 stops a command."""

import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from odd_names import STEM, needs_odd_names, write_inputs
from own_species import STICK, written
from traced import mtg_text

from lgrow_addon import load_preset
from lgrow_addon.cli import main

GREEK = "\u0394 mutant"
ROOT = Path(__file__).parents[2]


def lgrow(*words, encoding):
    env = os.environ | {"PYTHONIOENCODING": encoding}
    command = [sys.executable, "-m", "lgrow_addon", *words]
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_redirected_output_is_utf_8_whatever_the_systems_code_page(write_preset, encoding):
    run = lgrow("presets", write_preset(f'title = "{GREEK}"'), encoding=encoding)
    assert (run.returncode, run.stdout.decode().startswith(GREEK)) == (0, True)
    run = lgrow("measure", GREEK, encoding=encoding)
    assert (run.returncode, GREEK in run.stderr.decode()) == (2, True)


def test_a_table_keeps_its_text_and_has_the_systems_line_ends(tmp_path):
    text = mtg_text(["/P1", "^/A1", "^/\u03941"], classes="P1 A2 \u03943")
    (path := tmp_path / "a.mtg").write_text(text, encoding="utf-8")
    lines = lgrow("measure", path, encoding="cp1252").stdout.decode().split(os.linesep)
    assert [row["label"] for row in csv.DictReader(lines)] == ["A1.\u03941"]
    assert "\r" not in "".join(lines)
    lgrow("measure", path, "-o", tmp_path / "a.csv", encoding="cp1252")
    assert (tmp_path / "a.csv").read_bytes().decode().split("\n") == lines


def test_what_a_species_prints_in_a_worker_keeps_its_text(tmp_path):
    path = written(tmp_path, STICK, "    pass", f"    print({GREEK!a})")
    run = lgrow("sweep", "--species", path, "stick", "--seeds=2", "--jobs=2", encoding="cp1252")
    assert run.stderr.count(GREEK.encode()) == run.stderr.count(b"mutant") > 2


def test_a_terminal_escapes_what_it_cannot_show(write_preset, monkeypatch):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(screen := Terminal(), "cp850"))
    assert main(["presets", str(write_preset(f'title = "\u00e9 {GREEK}"'))]) == 0
    assert screen.getvalue().startswith(b"\x82 \\u0394 mutant")


@pytest.mark.parametrize("words", [["measure"], ["sweep", "--seeds", "1"]])
def test_a_table_is_the_same_in_a_file_as_on_standard_output(tmp_path, capsys, words):
    assert main([*words, "maize"]) == main([*words, "maize", "-o", str(tmp_path / "a.csv")]) == 0
    assert (tmp_path / "a.csv").read_bytes().decode() == capsys.readouterr().out


@pytest.mark.parametrize(("name", "cause"), [("a.xlsx", "end in .csv"), ("a.csv", "the preset")])
def test_a_table_replaces_no_spreadsheet(tmp_path, capsys, name, cause):
    path = str(tmp_path / name)
    assert main(["export", "maize", "-o", path]) == 0
    before = Path(path).read_bytes()
    assert main(["measure", path, "-o", path]) == 2
    assert (cause in capsys.readouterr().err, Path(path).read_bytes()) == (True, before)


@needs_odd_names
def test_a_name_in_a_code_page_gives_the_title(tmp_path):
    assert load_preset(write_inputs(tmp_path) / f"{STEM}.toml").title == "ma\u00efs"


@needs_odd_names
@pytest.mark.parametrize(
    "command",
    [
        *(f"presets %.{end}" for end in ("toml", "xlsx", "csv", "mtg")),
        *(f"measure %.{end} -o %/%.csv" for end in ("toml", "xlsx", "csv", "mtg", "rsml")),
        *(f"export %.toml -o %/%.{end}" for end in ("toml", "xlsx", "csv", "glb", "obj", "mtg")),
        *(f"export %.{end} -o %/%.toml" for end in ("xlsx", "csv")),
        *(f"export %.rsml -o %/%.{end}" for end in ("rsml", "mtg", "ply")),
        *(f"export --species %.py herb -o %/%.{end}" for end in ("toml", "xlsx", "ply")),
        "chart %.toml -o %/%.svg",
        "sweep %.xlsx --seeds 2 --jobs 2 --show leaves --chart %/%.svg",
        "sweep --species %.py herb --seeds 2 --jobs 2",
        "fit %.toml %-data.csv --adjust leaf.length -o %/%.toml",
    ],
)
def test_every_command_takes_names_that_are_not_utf_8(tmp_path, monkeypatch, capfdbinary, command):
    monkeypatch.chdir(write_inputs(tmp_path))
    words = command.replace("%", STEM).split()
    assert main(words) == 0
    out = capfdbinary.readouterr().out
    if "/" in words[-1]:
        assert Path(words[-1]).stat().st_size
    if words[0] == "export":
        assert out == os.fsencode(words[-1]) + b"\n"
