"""`lgrow export` to presets and spreadsheets, and `--set KEY=@FILE`."""

import subprocess
import sys
from pathlib import Path

import pytest

from lgrow_addon import load_preset
from lgrow_addon.cli import main


@pytest.mark.parametrize("name", ["mine.XLSX", "mine.csv", "mine.toml"])
def test_an_exported_preset_measures_as_the_original(tmp_path, table, name):
    path, change = str(tmp_path / name), ("--set", "branch.delay=99")
    table("export", "medicago", *change, "-o", path)
    assert table("measure", path) == table("measure", "medicago", *change)


def test_a_function_from_a_file_is_saved_with_the_preset(tmp_path):
    item = "fver 1 1\nname: {}\npoints: 4\n0 0\n0.25 {}\n0.75 1\n1 1\n"
    gallery = tmp_path / "mine.fset"
    gallery.write_text("funcgalleryver 1 1\nitems: 2\n" + item.format("A", 0) + item.format("B", 1))
    words = ["--set", f"Leaf.Growth=@{gallery}:B", "--set", "title=@home"]
    assert main(["export", "maize", *words, "-o", str(tmp_path / "mine.toml")]) == 0
    mine = load_preset(tmp_path / "mine.toml")
    assert mine.values["leaf.growth"] == ((0, 0), (0.25, 1), (0.75, 1), (1, 1))
    assert mine.title == "@home"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["maize", "canola"], "holds one preset"),
        (["maize", "--seed", "0"], "--seed: "),
        (["maize", "--set", "leaf.growth=@nowhere.func"], "nowhere.func: cannot be read"),
    ],
)
def test_a_refused_export_writes_nothing(tmp_path, capsys, words, cause):
    assert main(["export", *words, "-o", str(tmp_path / "mine.csv")]) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_measuring_a_preset_loads_no_spreadsheet_code_and_a_template_no_blender(tmp_path):
    script = f"""
import sys
from lgrow_addon.cli import main
main(["measure", "maize", "--by", "plant"])
print([name for name in sys.modules if name.endswith(("openpyxl", ".templates", ".vlab"))])
main(["export", "maize", "-o", {str(tmp_path / "mine.xlsx")!r}])
print("bpy" in sys.modules)
"""
    command, root = [sys.executable, "-c", script], Path(__file__).parents[2]
    lines = subprocess.run(command, cwd=root, capture_output=True, text=True).stdout.splitlines()
    assert lines[2:] == ["[]", str(tmp_path / "mine.xlsx"), "False"]
