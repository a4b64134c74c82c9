"""Input files whose names are in Latin-1, as an old archive leaves them."""

import shutil
import sys
from pathlib import Path

import pytest

from lgrow_addon import export_plant, load_preset, save_preset

STEM = "ma\udcefs"
needs_odd_names = pytest.mark.skipif(sys.platform != "linux", reason="needs names of any bytes")
_HERB = Path(__file__).with_name("releases") / "4883fa5" / "herb.py"


def write_inputs(folder):
    """Put one of each kind in a folder, and return it."""
    toml = 'format = 1\nextends = "maize"\n[plant]\ndays = 5\n'
    (folder / f"{STEM}.toml").write_text(toml)
    (folder / f"{STEM}-data.csv").write_text("day,height (mm),mood\n3,20,1\n4,29,2\n5,43,3\n")
    young = load_preset("maize", {"plant.days": 5})
    for ending in ("xlsx", "csv"):
        save_preset(young, folder / f"{STEM}.{ending}")
    export_plant(young, folder / f"{STEM}.mtg")
    export_plant(load_preset("soybean-bragg", {"plant.days": 3}), folder / f"{STEM}.rsml")
    shutil.copy(_HERB, folder / f"{STEM}.py")
    return folder
