"""Species' files for tests: the examples, a branching herb, and the least that grows."""

from pathlib import Path

import pytest

from lgrow_addon import remove_species
from lgrow_addon.species_registry import ADDED

ROOT = Path(__file__).parents[1]
SUNFLOWER = ROOT / "examples" / "sunflower.py"
GRASS = ROOT / "examples" / "grass.py"
HERB = (ROOT / "tests" / "releases" / "4883fa5" / "herb.py").read_text(encoding="utf-8")
STICK = """from lgrow_addon import rules as lg
@lg.rule
def stick(here):
    yield lg.Organ("internode", "m1", "#508030", rank=1)
    yield lg.tube(here.p.stem.length * lg.sigmoid(4), 2)
    pass
PARAMETERS = [
    lg.Number("stem.length", 50, "mm", (1, 100), "Final length"),
]
SPECIES = lg.Species("stick", stick(), PARAMETERS, days=5)
"""


def written(folder, source=STICK, *changes, name="mine.py"):
    """A file, with each old text among the changes replaced by the new one after it."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in source
        source = source.replace(old, new)
    (path := folder / name).write_text(source, encoding="utf-8")
    return path


@pytest.fixture(autouse=True)
def no_species_left():
    yield
    for name in list(ADDED):
        remove_species(name)
