import importlib.util
import os

import pytest
from hypothesis import HealthCheck, settings

from lgrow_addon import grow, load_preset

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The stub package also answers to "bpy", but has no code to load.
HAS_BPY = bool(getattr(importlib.util.find_spec("bpy"), "origin", None))
collect_ignore = [] if HAS_BPY else ["scene"]

if os.environ.get("LGROW_REQUIRE_BLENDER") and not (HAS_BPY and os.environ.get("BLENDER")):
    raise pytest.UsageError("LGROW_REQUIRE_BLENDER is set, but bpy or $BLENDER is missing")


def pytest_report_header():
    return None if HAS_BPY else "bpy is not installed, so tests/scene is left out"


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
