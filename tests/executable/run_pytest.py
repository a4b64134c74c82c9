"""Run pytest inside Blender: `blender -b -P run_pytest.py -- PACKAGES LGROW [pytest's words]`.

PACKAGES is a folder that has pytest and what the tests import, and LGROW one that has lgrow_addon.
"""

import sys
from importlib import import_module
from pathlib import Path

packages, lgrow, *words = sys.argv[sys.argv.index("--") + 1 :]
# They come last, so that numpy is Blender's own.
sys.path += [str(Path(folder).resolve()) for folder in (packages, lgrow)]
sys.exit(int(import_module("pytest").main(words)))
