"""A full disk, a read-only folder or an interrupt never damages a file. These need no Blender."""

import subprocess
import sys
from pathlib import Path

import pytest
from mishaps import check_no_damage, disk_full_at

from lgrow_addon.cli import main

YOUNG = "medicago --set plant.days=8"
LGROW, ROOT = [sys.executable, "-B", "-m", "lgrow_addon"], Path(__file__).parents[2]
MEASURE = [*LGROW, "measure", "medicago", "--day", "20", "30", "40"]


@pytest.mark.parametrize(
    ("words", "name"),
    [
        *((f"export {YOUNG} -o", f"a.{end}") for end in ("toml", "xlsx", "glb", "obj", "mtg")),
        (f"chart {YOUNG} -o", "a.svg"),
        (f"sweep {YOUNG} --seeds 1 --show leaves --chart", "a.svg"),
    ],
)
def test_a_file_is_left_as_it_was(tmp_path, words, name):
    check_no_damage(tmp_path, [*words.split(), f"out/{name}"], name)


def test_the_three_files_of_a_fit_change_together_or_not_at_all(tmp_path):
    (tmp_path / "data.csv").write_text("day,height (mm)\n4,9\n6,13\n8,17\n")
    words = f"fit {YOUNG} data.csv --adjust internode.length -o out/a.toml"
    check_no_damage(tmp_path, words.split(), "a-residuals.csv")


@pytest.mark.parametrize("words", [MEASURE, [*LGROW, "presets"]], ids=["long", "short"])
def test_a_table_that_is_cut_short_by_a_full_disk_is_an_error(tmp_path, words):
    with (tmp_path / "table").open("w") as table, disk_full_at(100):
        done = subprocess.run(words, cwd=ROOT, stdout=table, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "standard output: cannot be written (File too large)" in done.stderr


def test_a_reader_that_has_seen_enough_is_no_error():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(MEASURE, cwd=ROOT, **pipes) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_sweep_with_no_room_for_its_workers_orders_says_so(capsys):
    with disk_full_at(10):
        status = main(["sweep", *YOUNG.split(), "--seeds", "2", "--jobs", "2"])
    assert (status, "File too large" in capsys.readouterr().err) == (2, True)
