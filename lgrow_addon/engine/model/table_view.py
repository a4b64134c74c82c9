"""A row or a table as a grid, with a line for each node or day and a column for each row."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..base.errors import LGrowError
from ..parameters.declarations import MAX_ROW, BadValueError, Row, RowValues, Table
from ..parameters.tables import SAMPLING_DAYS, Columns, Matrix, SampleRow
from .preset import Preset


def _natural(name: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", name)]


@dataclass(frozen=True)
class TableView:
    """Its methods give changes as `--set` takes them."""

    preset: Preset
    parameter: Row

    @cached_property
    def rows(self) -> dict[str, RowValues]:
        """The rows by name. A row that is alone has no name."""
        value = self.preset.values[self.parameter.key]
        if not isinstance(self.parameter, Table):
            return {"": value}
        return {name: value[name] for name in sorted(value, key=_natural)}

    @cached_property
    def lines(self) -> list[str]:
        """The label of each line. A `+` marks one that also serves all that follow."""
        parameter = self.parameter
        if isinstance(parameter, Columns):
            return list(parameter.columns)
        if isinstance(parameter, SampleRow) and parameter.key != SAMPLING_DAYS:
            return [f"{day:g}" for day in self.preset.values[SAMPLING_DAYS]]
        count = max(map(len, self.rows.values()))
        labels = [str(index + parameter.counts_from) for index in range(count)]
        if parameter.open_ended and parameter.blank is None:
            labels[-1] += "+"
        return labels

    @property
    def heading(self) -> str:
        """What a line is."""
        if isinstance(self.parameter, SampleRow) and self.parameter.key != SAMPLING_DAYS:
            return "day"
        return "" if isinstance(self.parameter, Columns) else self.parameter.by.split()[0]

    @property
    def has_free_lines(self) -> bool:
        """Whether lines can be added and removed."""
        return not isinstance(self.parameter, Columns)

    @property
    def has_free_rows(self) -> bool:
        """Whether rows can be added and removed."""
        return isinstance(self.parameter, Table) and not isinstance(self.parameter, Matrix)

    def filled(self, name: str, count: int | None = None) -> list[float]:
        """A row with a value for each line."""
        row, count = self.rows[name], count or len(self.lines)
        beyond = row[-1] if self.parameter.blank is None else self.parameter.blank
        return [*row, *[beyond] * (count - len(row))][:count]

    def _key(self, name: str) -> str:
        return f"{self.parameter.key}.{name or 'mean'}"

    def with_cells(self, cells: dict[tuple[str, int], float]) -> dict[str, object]:
        """New values in some cells, by row and line. Any distribution stays."""
        rows = {name: self.filled(name) for name, _ in cells}
        for (name, line), value in cells.items():
            rows[name][line] = value
        return {self._key(name): row for name, row in rows.items()}

    def with_lines(self, more: int) -> dict[str, object]:
        """A line more or less. A sampling day is added to, or taken from, all the tables."""
        count = len(self.lines) + more
        if not (self.has_free_lines and 1 <= count <= MAX_ROW):
            raise LGrowError(f"{self.parameter.key} cannot have {count} lines.")
        views = [self]
        if isinstance(self.parameter, SampleRow):
            declared = self.preset.species.declared.values()
            views = [
                TableView(self.preset, each) for each in declared if isinstance(each, SampleRow)
            ]
        changes: dict[str, Any] = {
            view._key(name): view.filled(name, count) for view in views for name in view.rows
        }
        if len(views) > 1 and more > 0:
            days = changes[f"{SAMPLING_DAYS}.mean"]
            days[-1] += days[-2] - days[-3] if count > 2 else 1
        return changes

    def next_name(self) -> str:
        """A likely name for one more row."""
        last = list(self.rows)[-1]
        return (
            re.sub(r"\d+", lambda n: str(int(n[0]) + 1), last, count=1) if _natural(last) else "m1"
        )

    def with_row(self, name: str) -> dict[str, object]:
        """One more row, with the values that served in its place."""
        table, rows = self.parameter, self.preset.values[self.parameter.key]
        if not isinstance(table, Table) or name in rows:
            raise LGrowError(f"{table.key} cannot take a row named {name!r}. Choose a new name.")
        try:
            table.check_name(name)
        except BadValueError as bad:
            raise LGrowError(f"{table.key}.{name}: {bad.cause}") from None
        return {self._key(name): table.row_to_edit(rows, name) or table.blank}

    def without_row(self, name: str) -> dict[str, object]:
        """The table without one of its rows."""
        return {self._key(""): {each: row for each, row in self.rows.items() if each != name}}
