"""Write a plant's structure as MTG, or its roots as RSML."""

from pathlib import Path

import numpy as np

from ..engine.analysis.measure import days_of
from ..engine.analysis.snapshot import add_growth_times, snapshot
from ..engine.base.arrays import Ints
from ..engine.base.errors import LGrowError
from ..engine.base.organ_kinds import NODULE, ROOT
from ..engine.digitised.model import Tracing
from ..engine.model.preset import Preset
from ..engine.plant.tables import Plant
from .disk.staging import staged_file
from .metadata import stamp
from .mtg.template import data_mtg
from .mtg.writing import structure_mtg
from .rsml.writing import structure_rsml

DATA_SUFFIX = ".data.mtg"  # for a model's data, and not the plant that they grow


def _units(plant: Plant, still: Tracing) -> Ints | None:
    """The growth unit of each internode of a tree. Its wood's rows come first in its plant."""
    if (unit := plant.source.growth_units()) is None:
        return None
    by_id = np.zeros(plant.organs.id.max() + 1, np.int64)
    by_id[plant.organs.id[: len(unit)]] = unit
    return by_id[still.id]


def _roots(path: Path, preset: Preset, still: Tracing) -> Tracing:
    on_root = (still.parent >= 0) & (still.kind[still.parent] == ROOT)
    roots = still.only((still.kind == ROOT) | ((still.kind == NODULE) & on_root))
    if not len(roots):
        raise LGrowError(
            f"{path}: RSML holds roots, and {preset.name} has none on day {still.days[0]:g}. "
            "End the name in .mtg, or export a plant that has roots."
        )
    return roots


def _text(path: Path, preset: Preset, plant: Plant, seed: int | None, day: float | None) -> str:
    if path.name.lower().endswith(DATA_SUFFIX):
        if (day, seed) != (None, None):
            cause = "holds a model's data, and no grown plant. Leave out the day and the seed."
            raise LGrowError(f"{path}: {cause}")
        return data_mtg(preset, str(path), stamp([(preset, None)]))
    (shown,) = days_of(plant, day).tolist()
    still, record = snapshot(plant, shown), stamp([(preset, seed)], day=shown)
    if path.suffix.lower() == ".rsml":
        roots = _roots(path, preset, still)
        grows = day is None and not plant.source.still
        return structure_rsml(add_growth_times(roots, plant) if grows else roots, record)
    if not len(still):
        raise LGrowError(f"{path}: {preset.name} has no organ on day {shown:g}. Give a later day.")
    return structure_mtg(still, _units(plant, still), record)


def write_structure(
    path: Path, preset: Preset, plant: Plant, seed: int | None, day: float | None
) -> None:
    """Write a plant on one day. If that fails, any file already there stays as it was.

    Without a day it is the last, and RSML also tells when each point was reached.
    """
    with staged_file(path) as staged:
        staged.write_text(_text(path, preset, plant, seed, day), encoding="utf-8", newline="\n")
