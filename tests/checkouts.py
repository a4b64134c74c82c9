"""What every archive of LGrow must hold, and a checkout with much that none may."""

import shutil
from pathlib import Path

ROOT = Path(__file__).parents[1]
LITTER = (
    ".hypothesis/constants/0",
    ".venv/lib/module.py",
    "dist/lgrow-0.0.1-py3-none-any.whl",
    "env/lib/module.py",
    "lgrow-0.0.1.zip",
    "lgrow_addon/__pycache__/module.cpython-311.pyc",
    "maize-set/annotations.json",
    "mine.toml",
    "node_modules/package/index.js",
    "out/side.mp4",
    "plant.glb",
    "wheels/openpyxl-3.0.0-py2.py3-none-any.whl",
)


def _names(*patterns):
    return {path.relative_to(ROOT).as_posix() for each in patterns for path in ROOT.glob(each)}


PLAYER = _names("lgrow_addon/formats/web/player/*")
CODE = {*_names("lgrow_addon/**/*.py", "lgrow_addon/**/README.md"), "lgrow_addon/py.typed", *PLAYER}
PRESETS = _names("presets/*.toml", "presets/thumbnails/*.png")


def used_checkout(folder):
    """A copy of this checkout, as a user who has tried the README's commands leaves it."""
    for name in ("benchmarks", "docs", "examples", "lgrow_addon", "presets", "tests", "wheels"):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc*"))
    for path in filter(Path.is_file, ROOT.iterdir()):
        shutil.copy(path, folder)
    for name in LITTER:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    return folder
