"""Save the measurements of several plants in one table."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..engine.analysis.measure import days_of, measurer_for, preset_columns
from ..engine.analysis.tree_descriptors import Row
from ..engine.base.arrays import Floats
from ..engine.base.errors import LGrowError
from ..engine.base.progress import Progress, Steps
from ..engine.model.preset import Preset
from ..engine.plant.tables import Plant
from ..formats.disk.staging import staged_file
from ..formats.templates.keywords import escape_cell
from ..formats.text.csv_output import write_rows

_NAME = "name"  # the column that tells plants apart
_MAX_ROWS = 1_048_575  # under the header of a spreadsheet program's sheet


class MeasuredPlant(NamedTuple):
    """A plant, and when to measure it."""

    name: str
    preset: Preset
    plant: Plant
    day: float | None  # or else all days


def _days(measured: MeasuredPlant) -> Floats:
    """All days are those on which a traced plant was seen, or each whole day of a model's run."""
    plant = measured.plant
    if measured.day is not None or plant.source.still:
        return days_of(plant, None if plant.source.still else measured.day)
    if measured.preset.tracing and len(observed := plant.source.observed_days()):
        return observed
    return np.arange(1.0, plant.last_day + 1)


def _check_organ_count(path: Path, plants: Sequence[MeasuredPlant]) -> None:
    count = sum(int(each.plant.organs.living(day).sum()) for each in plants for day in _days(each))
    if count > _MAX_ROWS:
        raise LGrowError(
            f"{path}: would have about {count:,} rows, and a spreadsheet holds {_MAX_ROWS:,}. "
            "Save whole plants, or only the day shown."
        )


def _cells(row: Row, columns: Sequence[str]) -> list[float | str | None]:
    values = (row.get(column) for column in columns)
    return [escape_cell(value) if isinstance(value, str) else value for value in values]


def measurement_steps(path: Path, plants: Sequence[MeasuredPlant], by: str) -> Steps[None]:
    """Write the CSV of `lgrow measure`, yielding before each day. Several plants are named."""
    if path.suffix.lower() != ".csv":
        raise LGrowError(f"{path}: a table's name must end in .csv. Change it.")
    if by == "organ":
        _check_organ_count(path, plants)
    columns = list(dict.fromkeys(c for each in plants for c in preset_columns(each.preset, by)))
    if len(plants) > 1:
        columns.append(_NAME)
    done, total = 0, sum(len(_days(each)) for each in plants)
    with staged_file(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        write_rows(file, [columns])
        for each in plants:
            measurer = measurer_for(each.plant)
            for day in _days(each):
                yield Progress("measuring", done, total)
                rows = measurer.rows(by, np.array([day]))
                write_rows(file, (_cells(row | {_NAME: each.name}, columns) for row in rows))
                done += 1
