"""What stands in one row's cells, checked cell by cell so that an error can name its own."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ...engine.base.errors import LGrowError
from ...engine.parameters.declarations import (
    MAX_ROW,
    BadValueError,
    Choice,
    Colour,
    Number,
    Numeric,
    Parameter,
    Row,
)
from ...engine.parameters.tables import SAMPLING, SAMPLING_DAYS, Choices, Columns, SampleRow
from ..spreadsheets.numerals import plain
from ..spreadsheets.units import UnitError, factor
from .keywords import DESCRIPTIVE, END, REMOVED, SPREAD_COLUMNS, VALUE
from .rows import RowCells, coordinates
from .scanning import Entry

_DAY = re.compile(r"(?:days?|da[ps]|d)?[ _]?([\d.,]+)")
_NUMBERED = re.compile(r"\D{0,12}\d{1,3}\+?")
_ANY_COORDINATE = Number("", "", "", -1e6, 1e6)


def _stated(entry: Entry, column: int, unit: str) -> str:
    """The unit of a column's heading, or else of the row."""
    stated = entry.header.labels[column][1]
    place = entry.sheet.place(entry.header.row, column)
    if not stated or _day(entry.header.labels[column][0], stated)[1]:
        stated = entry.unit or entry.text("unit") or ""
        place = entry.place(None if entry.unit else entry.header.column("unit"))
    try:
        factor(stated, unit)
    except UnitError as error:
        raise LGrowError(f"{place}: {entry.key}: {error}") from None
    return stated


def number_in(entry: Entry, column: int, unit: str, sentinels: Sequence[Any] = ()) -> float | None:
    """A cell in the declared unit. A sentinel such as 99 for "never" is the same in any unit."""
    sheet, row = entry.sheet, entry.row
    if sheet.text(row, column) is None:
        return None
    stated, bare = _stated(entry, column, unit), sheet.number(row, column, unit)
    return bare if bare in sentinels else sheet.number(row, column, unit, stated)


def cell_value(entry: Entry, column: int, parameter: Parameter) -> Any:
    """One number, word or colour of a parameter, or None if the cell is blank."""
    value: Any
    try:
        if isinstance(parameter, Numeric):
            sentinels = (parameter.never, parameter.blank) if isinstance(parameter, Row) else ()
            value = number_in(entry, column, parameter.unit, sentinels)
            one = Number("", "", parameter.unit, parameter.low, parameter.high, parameter.whole)
            return None if value is None else one.check(int(value) if value % 1 == 0 else value)
        value = entry.sheet.shown(entry.row, column)
        if isinstance(parameter, Choice) and value.lower() in parameter.words:
            return value.lower()
        if (value := entry.sheet.text(entry.row, column)) is None:
            return None
        if isinstance(parameter, Choice):
            return Choice(parameter.key, "", parameter.words).check(value)
        return parameter.check(f"#{value.lstrip('#')}" if isinstance(parameter, Colour) else value)
    except BadValueError as bad:
        raise entry.error(column, bad.cause) from None


def _day(name: str, unit: str) -> tuple[float | None, bool]:
    """The day that a heading like `day 4`, `4` or `96 h` names, and whether its unit is a time."""
    if not (found := _DAY.fullmatch(name)) or not (digits := plain(found[1])) or digits == ".":
        return None, False
    try:
        return float(digits) / (1 / factor(unit, "days")), bool(unit)
    except UnitError:
        return float(digits), False


def days_of(entry: Entry) -> dict[int, float]:
    """The sampling days above a row, by column, from the first to the last."""
    days: dict[int, float] = {}
    for column, label in entry.header.labels.items():
        if (day := _day(*label)[0]) is None:
            continue
        cause = f"day {day:g} heads two columns. Keep one." if day in days.values() else ""
        try:
            SAMPLING.check(day)
        except BadValueError as bad:
            cause = bad.cause + (" Everything starts from nothing on day 0." if day == 0 else "")
        if cause or len(days) == MAX_ROW:
            cause = cause or f"there are over {MAX_ROW} days. Delete some."
            raise entry.sheet.error(entry.header.row, column, f"{SAMPLING_DAYS}: {cause}")
        days[column] = day
    return dict(sorted(days.items(), key=lambda item: item[1]))


def _indexer(parameter: Parameter) -> tuple[Callable[[str], int | None], str]:
    """How to tell a heading's index in a parameter's row, and an example of such a heading."""
    if isinstance(parameter, Columns | Choices):
        return {name: at for at, name in enumerate(parameter.columns)}.get, parameter.columns[0]
    if not (coordinates(parameter) or isinstance(parameter, Row)):
        return lambda _: None, VALUE
    by, first = getattr(parameter, "by", "point"), getattr(parameter, "counts_from", 1)
    form = re.compile(rf"(?:{by})?[ _]?(\d{{1,3}}) ?\+?")

    def index(name: str) -> int | None:
        found = form.fullmatch(name)
        return int(found[1]) - first if found and 0 <= int(found[1]) - first <= MAX_ROW else None

    return index, f"{by} {first}"


def _is_misnamed(name: str, example: str, names: set[str]) -> bool:
    """Whether a heading is like `nod 3` or `node 3 (cms)`, and no note beside a `node 3`."""
    word, _, first = example.rpartition(" ")
    if _NUMBERED.fullmatch(name):
        return example != VALUE
    if not (first.isdigit() and word in name and (number := re.search(r"\d+", name))):
        return False
    return not any(re.fullmatch(rf"\D*{number[0]}\+?", other) for other in names)


def columns_of(entry: Entry, parameter: Parameter) -> dict[int, int]:
    """The column of each index in a row. A number under none of them is an error, or a note."""
    header, columns = entry.header, {}
    if isinstance(parameter, SampleRow):
        columns, example = dict(enumerate(days_of(entry))), "day 4"
    else:
        index_of, example = _indexer(parameter)
        for column, (name, _) in header.labels.items():
            index = index_of(name)
            if index is not None and columns.setdefault(index, column) != column:
                raise entry.sheet.error(header.row, column, f"{name} heads two columns. Keep one.")
    names = {name for name, _ in header.labels.values()}
    used = {header.labels[column][0] for column in columns.values()}
    lost = not columns and not names & {VALUE, *SPREAD_COLUMNS}
    for column in entry.numbers():
        name = header.labels.get(column, ("",))[0]
        if column in columns.values() or name in (VALUE, *SPREAD_COLUMNS, *DESCRIPTIVE):
            continue
        touches = not name and column <= max(header.labels) + 1
        if lost or touches or _is_misnamed(name, example, used):
            under = f"the heading {name!r}, which it has no place for" if name else "no heading"
            raise entry.error(
                column,
                f"this number stands under {under}. Head the column like {example!r}, or 'notes' "
                "if it is your own. In a CSV file with commas, write decimals with a point.",
            )
    return columns


def read_cells(entry: Entry, parameter: Parameter, columns: dict[int, int]) -> RowCells:
    """A row's values, and the words that end or remove it."""
    typed = RowCells()
    if coordinates(parameter) and (entry.name != "y" or not isinstance(parameter, Numeric)):
        parameter = _ANY_COORDINATE
    # The word that ends a full row stands after the last heading.
    after = {max(columns) + 1: max(columns.values()) + 1} if columns else {}
    for index, column in sorted((after | columns).items()):
        word = entry.sheet.shown(entry.row, column).lower()
        if word == REMOVED or (word == END and index == 0):
            typed.removed = True
        elif word == END:
            typed.end = typed.end or index
        elif index in columns and (value := cell_value(entry, column, parameter)) is not None:
            if typed.end or typed.removed:
                mark = END if typed.end else REMOVED
                raise entry.error(column, f"a value follows the word {mark}. Clear one of them.")
            typed.values[index] = value
            if entry.header.labels[column][0].endswith("+"):
                typed.onward = index
    return typed
