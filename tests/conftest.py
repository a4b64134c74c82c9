import importlib.util
import os
from pathlib import Path

import numpy
import pytest
from hypothesis import HealthCheck, settings

import lgrow_addon
from lgrow_addon import grow, load_preset

TESTS = Path(__file__).parent

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Older stub packages also answer to "bpy", but have no code to load.
HAS_BPY = bool(getattr(importlib.util.find_spec("bpy"), "origin", None))
collect_ignore = [] if HAS_BPY else ["scene"]

if os.environ.get("LGROW_REQUIRE_BLENDER") and not (HAS_BPY and os.environ.get("BLENDER")):
    raise pytest.UsageError("LGROW_REQUIRE_BLENDER is set, but bpy or $BLENDER is missing")


def bpy_here():
    """What is installed of bpy: "none", "stubs", or a version such as "4.5"."""
    try:
        import bpy
    except ModuleNotFoundError:
        return "stubs" if importlib.util.find_spec("bpy-stubs") else "none"
    return "{}.{}".format(*bpy.app.version) if HAS_BPY else "stubs"


class RootIsNoPackage:
    """pytest would import the extension's __init__.py, and fail in a folder such as lgrow-main."""

    def pytest_collect_directory(self, path, parent):
        return pytest.Dir.from_parent(parent, path=path) if path == TESTS.parent else None


def pytest_addoption(parser):
    parser.addoption("--bpy", help="stop unless bpy is this: a version such as 4.5, stubs or none")
    parser.addoption("--short", action="store_true", help="add the short set, which may not skip")
    parser.addoption(
        "--installed",
        choices=("wheel", "git", "zip"),
        help="also run the main job, with an LGrow that was installed from this",
    )


def pytest_configure(config):
    config.pluginmanager.register(RootIsNoPackage())  # as this file's hooks stop at its folder
    if (wanted := config.getoption("bpy")) and wanted != bpy_here():
        raise pytest.UsageError(f"--bpy={wanted} was asked for, but bpy here is {bpy_here()}")
    if config.getoption("short"):
        lines = (TESTS / "short-set.txt").read_text(encoding="utf-8").splitlines()
        named = config.args if config.args_source is config.ArgsSource.ARGS else []
        config.args = [f"{TESTS}/{line}" for line in lines if line and line[0] != "#"] + named


def pytest_ignore_collect(collection_path, config):
    left_out = collection_path.name == "test_main_job.py" and not config.getoption("installed")
    return left_out or None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("short"):
        report.outcome, report.longrepr = "failed", f"The short set may not skip: {report.longrepr}"
    return report


def pytest_report_header():
    found = f"bpy: {bpy_here()}, numpy: {numpy.__version__}, LGrow: {lgrow_addon.__path__[0]}"
    return [found] if HAS_BPY else [found, "bpy is not installed, so tests/scene is left out"]


@pytest.fixture(scope="session")
def medicago():
    return grow(load_preset("medicago"))


@pytest.fixture(scope="session")
def fuji():
    """Four years, with the first real crop."""
    return grow(load_preset("apple-fuji", {"plant.days": 4 * 365 - 1}), 1)


@pytest.fixture
def write_preset(tmp_path):
    """Write a preset that extends medicago. Its body starts on line 3."""

    def write(body, name="mine.toml"):
        path = tmp_path / name
        path.write_text(f'format = 1\nextends = "medicago"\n{body}\n', encoding="utf-8")
        return path

    return write
