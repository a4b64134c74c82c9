"""Declarations of rows with named columns, of tables of them, and of measurements by day."""

import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from ..base.errors import suggest
from .declarations import BadValueError, Choice, Number, Row, RowValues, Table, TableValues

SAMPLING_DAYS, CLEAN_UP = "sampling.days", "sampling.clean_up"


@dataclass(frozen=True)
class Columns(Row):
    """A row with one value for each of some named things."""

    _: KW_ONLY
    columns: tuple[str, ...]
    drawn: bool = False  # whether one column is drawn, in proportion to the values
    by: str = "column"
    counts_from: int = 1
    open_ended: bool = False

    def check_row(self, value: object) -> RowValues:
        row = super().check_row(value)
        if len(row) == 1:
            row = RowValues(row * len(self.columns))
        if len(row) != len(self.columns):
            raise BadValueError(f"the row has {len(row)} values. Give {self._listed()}.")
        if self.drawn and not sum(row) > 0:
            raise BadValueError("all its values are 0, so none could be drawn. Raise one.")
        return row

    def mapped_row(self, row: RowValues, change: Callable[[float], float]) -> RowValues:
        changed = super().mapped_row(row, change)
        return changed if sum(changed) > 0 or not self.drawn else row

    def _listed(self) -> str:
        return f"one each for {', '.join(self.columns)}"

    def allowed(self) -> str:
        return f"{Number.allowed(self)}, {self._listed()}"


@dataclass(frozen=True)
class Matrix(Columns, Table):
    """Such a row for each of some named things. One row alone stands for them all."""

    _: KW_ONLY
    rows: tuple[str, ...]

    def required_rows(self) -> tuple[str, ...]:
        return self.rows

    def check_name(self, name: str) -> None:
        if name not in self.rows:
            raise BadValueError(f"there is no such row. {suggest(name, self.rows)}")

    def row_to_edit(self, rows: TableValues, name: str) -> RowValues:
        return rows[name]

    def allowed(self) -> str:
        return f"in rows {self.rows[0]} to {self.rows[-1]}, {super().allowed()}"


@dataclass(frozen=True)
class Yearly(Columns, Table):
    """Such a row for the first year, and for each later year from which it differs."""

    first_row: str = "y1"

    def check_name(self, name: str) -> None:
        if not re.fullmatch(r"y[1-9]\d?", name):
            raise BadValueError("there is no such year. Name a row y1, y2 and so on.")

    def row_to_edit(self, rows: TableValues, name: str) -> RowValues:
        return rows.in_year(int(name[1:]))

    def allowed(self) -> str:
        return f"by year, {super().allowed()}"


@dataclass(frozen=True)
class Choices(Choice):
    """One of a few words for each of some named things. One word alone stands for them all."""

    columns: tuple[str, ...]

    def check(self, value: object) -> Any:
        words = value if isinstance(value, list | tuple) else [value] * len(self.columns)
        if len(words) != len(self.columns):
            raise self.refusal(value)
        return tuple(Choice.check(self, word) for word in words)

    def allowed(self) -> str:
        return f"{super().allowed()}, one each for {', '.join(self.columns)}"


@dataclass(frozen=True)
class SampleRow(Row):
    """A value for each sampling day. One number alone stands for them all."""

    by: str = "sample"
    never: float | None = 0
    counts_from: int = 1
    open_ended: bool = False


SAMPLING = SampleRow(SAMPLING_DAYS, "The days on which plants were measured", "days", 0.1, 365)


@dataclass(frozen=True)
class SampleTable(SampleRow, Table):
    """A row of measurements for each organ or region. Unlike an axis, none takes another's row."""

    first_row: str = "m1"  # the others have other numbers in the same places

    def row_to_edit(self, rows: TableValues, name: str) -> RowValues:
        return rows.get(name, RowValues([0.0]))

    def check_name(self, name: str) -> None:
        if not re.fullmatch(re.sub(r"\d", r"[1-9]\\d?", self.first_row), name):
            raise BadValueError(f"there is no such row. Name a row like {self.first_row}.")

    def check(self, value: object) -> TableValues:
        if not isinstance(value, Mapping):
            raise BadValueError(f"name a row, as in {self.key}.{self.first_row}.")
        return super().check(value)

    def allowed(self) -> str:
        return f"rows like {self.first_row}, by sample, {Number.allowed(self)}"
