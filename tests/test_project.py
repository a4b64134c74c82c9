"""The project's own rules, and its docs' agreement with its code."""

import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import lgrow_addon
from lgrow_addon.species_registry import SPECIES

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "lgrow_addon"


def test_only_species_modules_name_a_species():
    for path in PACKAGE.rglob("*.py"):
        if not {"species", "species_registry.py"} & {*path.relative_to(PACKAGE).parts}:
            text = path.read_text(encoding="utf-8").lower()
            assert not [name for name in SPECIES if name in text], path


def test_measuring_never_loads_blender():
    script = (
        "import sys; from lgrow_addon.cli import main; "
        "assert main(['measure', 'medicago']) == 0 and 'bpy' not in sys.modules"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True).returncode
        == 0
    )


def test_measuring_imports_one_species_and_no_other_command():
    script = (
        "import sys; from lgrow_addon.cli import main; main(['measure', 'maize']); "
        "print(*sys.modules, file=sys.stderr)"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    loaded = {name.rpartition(".")[2] for name in run.stderr.split() if "lgrow_addon" in name}
    assert loaded & {*SPECIES, "sweeping", "pictures", "exporting", "fitting"} == {"maize"}
    assert not {"fontTools", "openpyxl", "pydyf", "tifffile"} & set(run.stderr.split())


def test_the_extension_and_the_wheel_have_one_version():
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text())
    assert manifest["version"] == lgrow_addon.__version__


@pytest.mark.parametrize("name", SPECIES)
def test_the_reference_lists_the_parameters_as_declared(name):
    script = runpy.run_path(str(ROOT / "docs" / "parameter_table.py"))
    written = (script["FOLDER"] / f"{name}.md").read_text(encoding="utf-8")
    assert written == script["page"](name), "run `python -m docs.parameter_table`"


def test_the_example_preset_grows_without_warnings():
    preset = lgrow_addon.load_preset(ROOT / "examples" / "late-branching.toml")
    assert lgrow_addon.grow(preset).warnings == ()
