"""The extension in a real Blender, which $BLENDER or the PATH names."""

import csv
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import openpyxl
import pytest
from checkouts import CODE, PRESETS, used_checkout
from khronos import complaints, document
from pictures import green, ink, page_pixels, pixels, stamp_in

from lgrow_addon import __version__
from lgrow_addon.species_registry import SPECIES

ROOT = Path(__file__).parents[2]
WHEELS = tomllib.loads((ROOT / "blender_manifest.toml").read_text())["wheels"]


def recent_blender_on_path():
    if path := shutil.which("blender"):
        banner = subprocess.run([path, "--version"], capture_output=True, text=True).stdout
        version = re.search(r"Blender (\d+)\.(\d+)", banner)
        if version and (int(version[1]), int(version[2])) >= (4, 2):
            return path
    return None


BLENDER = os.environ.get("BLENDER") or recent_blender_on_path()
pytestmark = pytest.mark.skipif(not BLENDER, reason="set BLENDER to Blender 4.2 or later")


def blender(profile, *words, status=0, window=False, cwd=None):
    """Run Blender with a profile of its own, and by default outside the checkout."""
    env = {**os.environ, "BLENDER_USER_RESOURCES": str(profile)}
    command = [*["xvfb-run", "-a"] * window, BLENDER, *map(str, words)]
    run = subprocess.run(
        command, cwd=cwd or profile, env=env, capture_output=True, encoding="utf-8", timeout=600
    )
    assert run.returncode == status, run.stdout + run.stderr
    return run


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """The zip, built as the manual builds it, in a checkout that has been worked in."""
    folder = tmp_path_factory.mktemp("built")
    source = used_checkout(folder / "checkout")
    if not all((source / wheel).is_file() for wheel in WHEELS):
        subprocess.run([sys.executable, "download_wheels.py"], cwd=source, check=True)
    blender(folder, "--command", "extension", "build", cwd=source)
    return source / f"lgrow-{__version__}.zip"


@pytest.fixture(scope="module")
def profile(tmp_path_factory, archive):
    folder = tmp_path_factory.mktemp("profile")
    blender(folder, "--command", "extension", "install-file", "-r", "user_default", "-e", archive)
    return folder


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="a window needs xvfb-run")
def test_in_a_window_every_panel_draws_with_each_kind_of_parameter_of_each_species_open(profile):
    script, photo = Path(__file__).with_name("draw_sidebar.py"), "presets/thumbnails/maize.png"
    run = blender(profile, "-P", script, "--", photo, window=True, cwd=ROOT)
    assert "Traceback" not in run.stdout + run.stderr, run.stderr
    kinds = sum(len(set(map(type, each.declared.values()))) for each in SPECIES.values())
    counts = {label: int(n) for label, n in re.findall(r"drew (.+): (\d+)", run.stdout)}
    assert counts["Parameters"] >= kinds
    assert all(counts.values()), counts


def test_the_example_species_serves_the_extension_unchanged_and_is_remembered(profile, tmp_path):
    path = shutil.copy(ROOT / "examples" / "sunflower.py", tmp_path)
    sweep = ["--command", "lgrow", "sweep", "sunflower", "--vary", "stem.nodes=5,8", "--jobs", 2]
    assert "--species" in blender(profile, *sweep, status=2).stderr
    table = blender(profile, *sweep, "--species", path).stdout
    assert [row["leaves"] for row in csv.DictReader(table.splitlines())] == ["8", "11"]

    script = ["-b", "--python-exit-code", 1, "--python-expr"]
    adding = f"bpy.ops.lgrow.add_species(filepath={path!r})"
    blender(profile, *script, f"import bpy, sys; {adding}; assert 'lgrow_addon' not in sys.modules")
    Path(path).unlink()
    (kept,) = profile.rglob(".user/*/lgrow/species/*")
    assert blender(profile, *sweep).stdout == table
    blender(profile, *script, "import bpy; bpy.ops.lgrow.remove_species(species='sunflower')")
    assert not kept.exists()


def test_the_zip_holds_the_add_on_and_nothing_else(archive):
    held = {name for name in zipfile.ZipFile(archive).namelist() if not name.endswith("/")}
    wheels = {wheel.removeprefix("./") for wheel in WHEELS}
    beside = {"__init__.py", "blender_manifest.toml", "LICENSE", "README.md"}
    assert held == CODE | PRESETS | beside | wheels
    assert all(wheel.endswith("py3-none-any.whl") for wheel in wheels)


def test_blender_finds_the_zip_valid(profile, archive):
    assert "Success" in blender(profile, "--command", "extension", "validate", archive).stdout


def test_the_users_presets_outlast_an_upgrade_and_go_when_the_extension_is_removed(
    archive, tmp_path
):
    def extension(*words):
        blender(tmp_path, "--command", "extension", *words)

    def version():
        return blender(tmp_path, "--command", "lgrow", "--version").stdout.split()[-1]

    later = tmp_path / "later.zip"
    with zipfile.ZipFile(archive) as old, zipfile.ZipFile(later, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(f'"{__version__}"'.encode(), b'"99.0.0"'))
    extension("install-file", "-r", "user_default", "-e", archive)
    script = "import bpy; bpy.ops.lgrow.grow(preset='maize'); bpy.ops.lgrow.keep_preset()"
    blender(tmp_path, "-b", "--python-exit-code", 1, "--python-expr", script)
    (own,) = tmp_path.glob("extensions/.user/**/*.toml")
    extension("install-file", "-r", "user_default", "-e", later)
    assert (version(), own.is_file()) == ("99.0.0", True)
    extension("remove", "lgrow")
    assert (list(tmp_path.rglob("lgrow_addon")), own.is_file()) == ([], False)


def test_the_extension_writes_and_reads_workbooks_with_its_own_openpyxl(profile, tmp_path):
    path = tmp_path / "mine.xlsx"
    blender(profile, "--command", "lgrow", "export", "medicago", "-o", path)
    book = openpyxl.load_workbook(path)
    (row,) = (row for row in book["Values"].iter_rows() if row[0].value == "branch.enabled")
    row[-1].value = "no"
    book.save(path)
    table = blender(profile, "--command", "lgrow", "measure", path, "--by", "plant").stdout
    (plant,) = csv.DictReader(table.splitlines())
    assert (plant["branches"], plant["leaves"]) == ("0", "11")  # the paper's m1 to m11
    assert list(profile.rglob("site-packages/openpyxl/__init__.py"))


def test_blenders_own_command_sweeps_in_several_processes(profile):
    words = ["soybean-bragg", "--vary", "plant.days=12,14,16", "--jobs", 2]
    table = blender(profile, "--command", "lgrow", "sweep", *words).stdout
    assert [row["nodules"] for row in csv.DictReader(table.splitlines())] == ["10", "29", "49"]


def test_a_sweeps_processes_read_a_workbook_with_the_bundled_openpyxl(profile, tmp_path):
    path = tmp_path / "mine.xlsx"
    blender(profile, "--command", "lgrow", "export", "maize", "--set", "plant.days=9", "-o", path)
    table = blender(profile, "--command", "lgrow", "sweep", path, "--seeds", 2, "--jobs", 2).stdout
    runs = [(row["seed"], row["day"]) for row in csv.DictReader(table.splitlines())]
    assert runs == [("0", "9"), ("1", "9")]


def test_blenders_own_command_takes_any_name_and_prints_any_title(profile, tmp_path, monkeypatch):
    for name, value in (("PYTHONIOENCODING", "cp1252"), ("LC_ALL", "C")):
        monkeypatch.setenv(name, value)
    path = tmp_path / ("ma\udcefs.toml" if sys.platform == "linux" else "a.toml")
    path.write_text('format = 1\nextends = "maize"\ntitle = "\\u0394 \\u0db6"')
    assert "\u0394 \u0db6" in blender(profile, "--command", "lgrow", "presets", path).stdout
    chart = ["chart", path, "--show", "leaves", "--dpi", 50, "-o", tmp_path / "a.png"]
    assert "no font here has \u0db6," in blender(profile, "--command", "lgrow", *chart).stderr


@pytest.mark.parametrize("name", ["a.svg", "a.pdf", "a.png"])
def test_blenders_own_command_charts_a_sweep(profile, tmp_path, name):
    words = ["maize", "--vary", "plant.days=5,9", "--chart", tmp_path / name]
    table = blender(profile, "--command", "lgrow", "sweep", *words).stdout
    assert [row["day"] for row in csv.DictReader(table.splitlines())] == ["5", "9"]
    assert stamp_in(tmp_path / name)["vary"] == ["plant.days=5,9"]
    if name != "a.svg":
        picture = page_pixels(tmp_path / name, 200) if name == "a.pdf" else pixels(tmp_path / name)
        assert ink(picture[:50]).any()  # the title


def test_blenders_own_command_makes_the_labels_that_the_wheel_makes(profile, tmp_path):
    if not getattr(importlib.util.find_spec("bpy"), "origin", None):
        pytest.skip("needs the bpy wheel")
    words = ["dataset", "maize", "--count", "2", "--size", "64x64", "-o"]
    blender(profile, "--command", "lgrow", *words, tmp_path / "a")
    subprocess.run(
        [sys.executable, "-m", "lgrow_addon", *words, tmp_path / "b"], cwd=ROOT, check=True
    )
    assert green(pixels(tmp_path / "a" / "images" / "000000.png")).any()
    assert len({(tmp_path / each / "masks/organ/000000.tif").read_bytes() for each in "ab"}) == 1
    assert len({(tmp_path / each / "annotations.json").read_text() for each in "ab"}) == 1


def test_blenders_own_command_exports_a_glb_that_passes_the_validator(profile, tmp_path):
    blender(profile, "--command", "lgrow", "export", "maize", "-o", tmp_path / "plant.glb")
    assert document(tmp_path / "plant.glb")["animations"]
    assert complaints(tmp_path / "plant.glb") == []


def test_blenders_own_command_exports_alembic_or_says_that_it_was_built_without(profile, tmp_path):
    script = "import bpy; print('has it:', bpy.app.build_options.alembic)"
    has_it = "has it: True" in blender(profile, "-b", "--python-expr", script).stdout
    words = ["export", "maize", "--set", "plant.days=5", "-o", tmp_path / "plant.abc"]
    run = blender(profile, "--command", "lgrow", *words, status=0 if has_it else 2)
    assert ("built without Alembic" not in run.stderr) == has_it == any(tmp_path.iterdir())


def test_blender_outlives_a_second_blender_that_fails_to_export(profile, tmp_path):
    (tmp_path / "failing.py").write_text("import os; os._exit(3)")
    script = f"""
import bpy
from bl_ext.user_default.lgrow.lgrow_addon.scene.export import usd_alembic, worker
usd_alembic.is_available, worker._SCRIPT = bool, {str(tmp_path / "failing.py")!r}
bpy.ops.lgrow.grow(preset="maize")
bpy.ops.lgrow.export(filepath={str(tmp_path / "plant.abc")!r})
"""
    run = blender(profile, "-b", "--python-expr", script)
    assert "Blender could not write it" in run.stdout + run.stderr


def test_the_example_script_runs(profile, tmp_path):
    script = ROOT / "examples" / "compare.py"
    run = blender(profile, "-b", "--python-exit-code", 1, "-P", script, "--", tmp_path, cwd=ROOT)
    assert "Dwarf" in run.stdout
    assert green(pixels(tmp_path / "side-day40.png")).any()
    assert (tmp_path / "compare.blend").is_file()


@pytest.mark.parametrize("writer", ["extension", "wheel"])
def test_an_exported_file_renders_its_growth_and_labels_without_the_add_on(
    profile, tmp_path, writer
):
    words = ["export", "medicago", "--size", "480x480", "--frames-per-day", "0.1", "--view", "top"]
    words += ["-o", str(tmp_path / "plant.blend")]
    if writer == "extension":
        blender(profile, "--command", "lgrow", *words)
    elif getattr(importlib.util.find_spec("bpy"), "origin", None) and sys.version_info < (3, 13):
        subprocess.run([sys.executable, "-m", "lgrow_addon", *words], cwd=ROOT, check=True)
    else:
        pytest.skip("needs a bpy wheel whose files every supported Blender can open")
    (tmp_path / "bare").mkdir()
    blender(tmp_path / "bare", "-b", tmp_path / "plant.blend", "-a")

    frames = [pixels(path) for path in sorted((tmp_path / "plant_frames").iterdir())]
    areas = [green(frame).sum() for frame in frames]
    assert (len(areas), areas[0]) == (5, 0)
    assert areas == sorted(set(areas))
    headlines = {ink(frame[:40]).tobytes() for frame in frames}
    assert len(headlines) == 5
    assert [bool(ink(frame[60:420]).any()) for frame in frames] == [False, True, True, True, True]


def test_a_plot_in_the_photo_look_grows_without_the_add_on(profile, tmp_path):
    words = ["export", "maize", "--plot", "2x3", "--individuals", "2", "--stagger", "3"]
    words += ["--look", "photo", "--size", "96x96", "--frames-per-day", "0.111", "--view", "top"]
    blender(profile, "--command", "lgrow", *words, "-o", tmp_path / "plot.blend")
    (tmp_path / "bare").mkdir()
    blender(tmp_path / "bare", "-b", tmp_path / "plot.blend", "-a")
    areas = [green(pixels(path)).sum() for path in sorted((tmp_path / "plot_frames").iterdir())]
    assert (len(areas), areas[0]) == (4, 0)
    assert 0 < areas[2] < areas[3]
