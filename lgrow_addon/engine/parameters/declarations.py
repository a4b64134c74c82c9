"""Parameter declarations. Validation, `--set` and the docs' tables all come from these."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from ..base.checks import Place

MAX_ROW = 200


class BadValueError(Exception):
    """A value that its declaration does not allow. `within` locates it inside a row or table."""

    def __init__(self, cause: str, within: str = "") -> None:
        super().__init__(cause)
        self.cause, self.within = cause, within


class RowValues(tuple[float, ...]):
    """Values by node or by day of age, counted from 0."""

    __slots__ = ()

    def at(self, index: int) -> float:
        """The value there. A row that ends early repeats its last value."""
        return self[min(index, len(self) - 1)]


def axis_name(axis: int) -> str:
    """The key of a table's row: `main` for axis 0, and `m3` for the branch on metamer 3."""
    return f"m{axis}" if axis else "main"


def axis_number(name: str) -> int:
    """The axis that a row's key stands for."""
    if not re.fullmatch(r"main|m[1-9]\d{0,2}", name):
        raise BadValueError("there is no such axis. Name a row main, m1, m2 and so on.")
    return 0 if name == "main" else int(name[1:])


class TableValues(dict[str, RowValues]):
    """A table's rows by name, such as one for the main shoot and some for branches."""

    def source(self, axis: int) -> str:
        """The name of the row that serves an axis: its own, or else the nearest one below."""
        return next(name for name in map(axis_name, range(axis, -1, -1)) if name in self)

    def at(self, axis: int, node: int) -> float:
        """The value for one node of one axis."""
        return self[self.source(axis)].at(node)

    def in_year(self, year: int) -> RowValues:
        """In a table by year, the row that serves a year: its own, or else the nearest before."""
        return next(self[name] for each in range(year, 0, -1) if (name := f"y{each}") in self)


def _shown(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) <= 40 else text[:37] + "..."


@dataclass(frozen=True)
class Parameter(ABC):
    """One editable value of a species."""

    key: str  # group.name
    meaning: str
    _: KW_ONLY
    default: Any = field(default=None, compare=False)  # as a preset file would give it
    place: Place = field(default=Place(""), compare=False)  # of its declaration

    @abstractmethod
    def check(self, value: object) -> Any:
        """Return the value in the form that rules use, or raise `BadValueError`."""

    @abstractmethod
    def allowed(self) -> str:
        """What may be given, in words."""

    def refusal(self, value: object) -> BadValueError:
        """The error for a value of the wrong form."""
        return BadValueError(f"{_shown(value)} is not allowed. Give {self.allowed()}.")


@dataclass(frozen=True)
class Switch(Parameter):
    """On or off."""

    def check(self, value: object) -> bool:
        word = str(value).strip().lower()
        if word not in {"true", "yes", "on", "1", "false", "no", "off", "0"}:
            raise self.refusal(value)
        return word in {"true", "yes", "on", "1"}

    def allowed(self) -> str:
        return "true or false"


@dataclass(frozen=True)
class Colour(Parameter):
    """An sRGB colour."""

    def check(self, value: object) -> str:
        if not (isinstance(value, str) and re.fullmatch(r"#[0-9a-fA-F]{6}", value.strip())):
            raise self.refusal(value)
        return value.strip().lower()

    def allowed(self) -> str:
        return 'a colour like "#4a7d3b"'


@dataclass(frozen=True)
class Choice(Parameter):
    """One of a few words."""

    words: tuple[str, ...]

    def check(self, value: object) -> str:
        word = str(value).strip().lower()
        if word not in self.words:
            raise self.refusal(value)
        return word

    def allowed(self) -> str:
        return f"{', '.join(self.words[:-1])} or {self.words[-1]}"


@dataclass(frozen=True)
class Numeric(Parameter):
    """A value made of numbers that lie within limits."""

    unit: str
    low: float
    high: float
    whole: bool = False

    @abstractmethod
    def mapped(self, value: Any, change: Callable[[float], float]) -> Any:
        """The value with each of its numbers changed, and held within the limits."""

    def limits(self) -> str:
        """The limits, in words."""
        return f"from {self.low:g} to {self.high:g} {self.unit}".rstrip()

    def _clamp(self, number: float) -> float:
        held = min(max(number, self.low), self.high)
        return round(held) if self.whole else float(held)


@dataclass(frozen=True)
class Number(Numeric):
    """One number."""

    def check(self, value: object) -> Any:
        number = math.nan
        if isinstance(value, str) and re.fullmatch(r"\s*[-+]?(\d+\.?\d*|\.\d+)\s*", value):
            number = float(value)
        elif isinstance(value, int | float | np.number) and not isinstance(value, bool):
            with suppress(OverflowError):
                number = float(value)
        if not self.low <= number <= self.high or (self.whole and not number.is_integer()):
            raise BadValueError(f"{_shown(value)} is not allowed. Give {Number.allowed(self)}.")
        return int(number) if self.whole else number

    def mapped(self, value: Any, change: Callable[[float], float]) -> Any:
        return self._clamp(change(value))

    def allowed(self) -> str:
        return f"a {'whole ' if self.whole else ''}number {self.limits()}"


@dataclass(frozen=True)
class Row(Number):
    """A row of numbers. One number alone stands for the whole row."""

    by: str = "node"
    # What a node that is not listed counts as, where repeating a neighbour would make no sense.
    blank: float | None = None
    never: float | None = None  # a number that is a mark and not an amount
    counts_from: int = 0  # in messages; an [index] always counts from 0
    open_ended: bool = True  # whether its last value stands for all that follow

    def check(self, value: object) -> Any:
        return self.check_row(value)

    def check_row(self, value: object) -> RowValues:
        """Check one row, also where the parameter has many."""
        if not isinstance(value, list | tuple | np.ndarray):
            return RowValues([super().check(value)])
        if not 1 <= len(value) <= MAX_ROW:
            raise BadValueError(f"the row has {len(value)} values. Give 1 to {MAX_ROW}.")
        numbers = []
        for index, item in enumerate(value, self.counts_from):
            try:
                numbers.append(super().check(item))
            except BadValueError as bad:
                raise BadValueError(bad.cause, f" at {self.by} {index}") from None
        return RowValues(numbers)

    def mapped(self, value: Any, change: Callable[[float], float]) -> Any:
        return self.mapped_row(value, change)

    def mapped_row(self, row: RowValues, change: Callable[[float], float]) -> RowValues:
        """Do as `mapped` does, to one row."""
        marks = (self.blank, self.never)
        return RowValues(item if item in marks else self._clamp(change(item)) for item in row)

    def allowed(self) -> str:
        return f"by {self.by}, {super().allowed()}"


@dataclass(frozen=True)
class Table(Row):
    """A row for each axis. One row alone stands for the whole table."""

    first_row: str = "main"

    def required_rows(self) -> tuple[str, ...]:
        """The rows that the table must list."""
        return (self.first_row,)

    def check_name(self, name: str) -> None:
        """Refuse a name that no row may have."""
        axis_number(name)

    def row_to_edit(self, rows: TableValues, name: str) -> RowValues:
        """The values that serve a row, whether or not the table lists it."""
        return (
            rows[rows.source(axis_number(name))]
            if self.blank is None
            else rows.get(name, RowValues())
        )

    def check(self, value: object) -> TableValues:
        if not isinstance(value, Mapping):
            return TableValues(dict.fromkeys(self.required_rows(), self.check_row(value)))
        for name in self.required_rows():
            if name not in value:
                which = "its first row" if name == self.first_row else "a row"
                raise BadValueError(f"the table lacks {which}. Add a row named {name}.")
        rows = TableValues()
        for name, row in value.items():
            try:
                self.check_name(name)
                rows[name] = self.check_row(row)
            except BadValueError as bad:
                raise BadValueError(bad.cause, f".{name}{bad.within}") from None
        return rows

    def mapped(self, value: Any, change: Callable[[float], float]) -> TableValues:
        return TableValues({name: self.mapped_row(row, change) for name, row in value.items()})

    def allowed(self) -> str:
        return f"by axis and node, {Number.allowed(self)}"
