"""examples/pictures.py, which rebuilds every picture of the docs."""

import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"


def script(*words, **env):
    command = [sys.executable, ROOT / "examples" / "pictures.py", *words]
    return subprocess.run(command, env=os.environ | env, capture_output=True, text=True)


def test_every_picture_has_a_recipe_and_every_recipe_a_picture():
    assert set(script("--list").stdout.split()) == {path.name for path in IMAGES.iterdir()}


def test_it_goes_on_after_a_recipe_that_lacks_something_and_says_what(tmp_path):
    run = script("sidebar", "fit-*", "-o", tmp_path, BLENDER="nowhere", LGROW_MAIZE_POINTS="")
    assert run.returncode == 1
    assert "sidebar.png: not made. It needs Blender" in run.stderr
    assert "fit-overlay.svg: not made. It needs $LGROW_MAIZE_POINTS" in run.stderr
    (chart,) = tmp_path.iterdir()
    assert "Held out" in ElementTree.parse(chart).getroot().itertext()
