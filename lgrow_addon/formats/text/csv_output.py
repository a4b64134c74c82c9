"""Write measurements as CSV."""

import csv
from collections.abc import Iterable, Sequence
from typing import TextIO

from ...engine.analysis.tree_descriptors import Row

_DECIMALS = 6


def decimal(value: float) -> str:
    """A number to six decimals, with no exponent and no needless zero."""
    # Adding zero turns -0.0 into 0.0.
    return f"{round(value, _DECIMALS) + 0.0:.{_DECIMALS}f}".rstrip("0").rstrip(".")


def _cell(value: float | str | None) -> float | str | None:
    return decimal(value) if isinstance(value, float) else value


def write_rows(file: TextIO, rows: Iterable[Iterable[float | str | None]]) -> None:
    """Write rows of values. One that does not apply is an empty cell."""
    csv.writer(file, lineterminator="\n").writerows(map(_cell, row) for row in rows)


def write_csv(file: TextIO, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """Write a header and the rows."""
    write_rows(file, [columns])
    write_rows(file, ([row[column] for column in columns] for row in rows))
