"""Tables of measurements by sampling day: how a species declares them, and how rules read them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..base.errors import LGrowError
from ..growth.time_series import TimeSeries, never_falling
from ..parameters.declarations import (
    BadValueError,
    Number,
    Row,
    RowValues,
    Switch,
    Table,
    TableValues,
)
from .derivation import ModelWarning

DAYS = "sampling.days"


@dataclass(frozen=True)
class SampleRow(Row):
    """A value for each sampling day. One number alone stands for them all."""

    by: str = "sample"
    never: float | None = 0
    counts_from: int = 1
    open_ended: bool = False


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


SAMPLING = (
    SampleRow(DAYS, "The days on which plants were measured", "days", 0.1, 365),
    Switch("sampling.clean_up", "Whether a value that falls is raised to the one before it"),
)


class Measurements:
    """Reads a plant's tables as time series that start from nothing on day 0.

    What the clean-up changes is added to `doubts`.
    """

    def __init__(self, p: Any, doubts: list[ModelWarning]) -> None:
        self._p, self._doubts = p, doubts
        self._read: set[tuple[str, str]] = set()
        self.days: tuple[float, ...] = (0.0, *p.sampling.days)
        for earlier, later in pairwise(self.days):
            if later <= earlier:
                raise LGrowError(
                    f"{DAYS}: day {later:g} follows day {earlier:g}. List each day once, in order."
                )

    def _value(self, key: str) -> Any:
        group, name = key.split(".")
        return getattr(getattr(self._p, group), name)

    def rows(self, key: str) -> list[str]:
        """The names of a table's rows."""
        return list(self._value(key))

    def refuse_unread(self, keys: Iterable[str], cause: str) -> None:
        """Refuse a row of these tables that holds measurements which no rule has asked for."""
        for key in keys:
            for row, values in self._value(key).items():
                if any(values) and (key, row) not in self._read:
                    raise LGrowError(f"{key}.{row}: {cause}")

    def series(self, key: str, row: str = "", *, may_fall: bool = False) -> TimeSeries:
        """A parameter that is one row, or one row of a table. `may_fall` spares it the clean-up."""
        values, place = self._value(key), f"{key}.{row}" if row else key
        if row and row not in values:
            raise LGrowError(f"{key} has no row {row}. Give {place}, or 0 if it never grows.")
        values, count = values[row] if row else values, len(self.days) - 1
        if len(values) not in (1, count):
            raise LGrowError(
                f"{place} has {len(values)} values, and {DAYS} has {count}. Give one for each day."
            )
        self._read.add((key, row))
        given = [0.0, *map(values.at, range(count))]
        used = never_falling(given) if self._p.sampling.clean_up and not may_fall else given
        changes = [
            f"day {day:g} from {old:g} to {new:g}"
            for day, old, new in zip(self.days, given, used, strict=True)
            if old != new
        ]
        if changes:
            message = f"{place} falls, so the clean-up raised {', '.join(changes)}."
            self._doubts.append(
                ModelWarning(f"{message} sampling.clean_up=false keeps it.", (place,))
            )
        return TimeSeries(self.days, tuple(used))
