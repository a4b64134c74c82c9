"""The project's own rules, and its docs' agreement with its code."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import lgrow_addon
from lgrow_addon.species.registry import SPECIES

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "lgrow_addon"
BLENDER = {"bpy", "mathutils"}
MAY_IMPORT = {
    "engine": set(),
    "formats": {"engine"},
    "scene": {"engine", "formats", *BLENDER},
    "cli": {"engine", "formats", "scene", *BLENDER},
    "operators": {"engine", "formats", "scene", *BLENDER},
    "panels": {"engine", "formats", "scene", "operators", *BLENDER},
}


def imported_names(path):
    package = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ([*above, *module, alias.name][0] for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    found = {name for path in (PACKAGE / layer).rglob("*.py") for name in imported_names(path)}
    assert found
    assert found & {*MAY_IMPORT, *BLENDER, "lgrow_addon"} <= MAY_IMPORT[layer] | {layer}


def test_only_species_modules_name_a_species():
    for path in PACKAGE.rglob("*.py"):
        if "species" not in path.parts:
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
def test_a_species_page_lists_the_parameters_as_declared(name):
    command = [sys.executable, "-m", "docs.parameter_table", name]
    table = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert table in (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def test_the_example_preset_grows_without_warnings():
    preset = lgrow_addon.load_preset(ROOT / "examples" / "late-branching.toml")
    assert lgrow_addon.grow(preset).warnings == ()
