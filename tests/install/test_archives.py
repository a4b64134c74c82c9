"""What the sdist holds, and the wheel that is built from it."""

import email
import subprocess
import sys
import tarfile
import tomllib
import zipfile

import pytest
from checkouts import CODE, PRESETS, ROOT, used_checkout
from packaging.requirements import Requirement

from lgrow_addon import __version__

STEM = f"lgrow-{__version__}"


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    source = used_checkout(tmp_path_factory.mktemp("checkout"))
    subprocess.run([sys.executable, "-m", "build", "--no-isolation"], cwd=source, check=True)
    return source / "dist"


@pytest.fixture
def wheel(dist):
    with zipfile.ZipFile(dist / f"{STEM}-py3-none-any.whl") as archive:
        yield archive


def test_the_sdist_holds_what_builds_the_wheel_and_nothing_else(dist):
    with tarfile.open(dist / f"{STEM}.tar.gz") as archive:
        held = {name.removeprefix(f"{STEM}/") for name in archive.getnames()}
    beside = {".gitignore", "LICENSE", "PKG-INFO", "README.md", "pyproject.toml"}
    assert held == CODE | PRESETS | beside


def test_the_wheel_holds_the_package_with_its_presets_inside_and_nothing_else(wheel):
    held = {name for name in wheel.namelist() if not name.startswith(f"{STEM}.dist-info/")}
    assert held == CODE | {f"lgrow_addon/{name}" for name in PRESETS}


def test_the_wheel_carries_its_licence_and_needs_blender_only_when_asked(wheel):
    assert wheel.read(f"{STEM}.dist-info/licenses/LICENSE") == (ROOT / "LICENSE").read_bytes()
    about = email.message_from_bytes(wheel.read(f"{STEM}.dist-info/METADATA"))
    assert about["License-Expression"] == "GPL-3.0-or-later"
    blenders = [each for each in about.get_all("Requires-Dist") if each.startswith("bpy")]
    assert {each.endswith("extra == 'blender'") for each in blenders} == {True}


def test_the_extension_bundles_each_dependency_that_blender_lacks_in_a_version_that_pip_allows():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wheels = tomllib.loads((ROOT / "blender_manifest.toml").read_text())["wheels"]
    bundled = dict(wheel.removeprefix("./wheels/").split("-")[:2] for wheel in wheels)
    for needed in map(Requirement, project["dependencies"]):
        if needed.name != "numpy":  # which Blender has
            assert bundled[needed.name] in needed.specifier
