"""Write measurements as CSV."""

import csv
from collections.abc import Iterable, Sequence
from typing import TextIO

from ..engine.descriptors import Row

_DECIMALS = 6


def _cell(value: float | str | None) -> float | str | None:
    if not isinstance(value, float):
        return value
    # Adding zero turns -0.0 into 0.0.
    return f"{round(value, _DECIMALS) + 0.0:.{_DECIMALS}f}".rstrip("0").rstrip(".")


def write_csv(file: TextIO, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """Write a header and the rows. A value that does not apply is an empty cell."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row[column]) for column in columns] for row in rows)
