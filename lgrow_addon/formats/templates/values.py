"""A preset's values, from the rows that give them and the reference that fills their blanks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...engine.parameters.declarations import BadValueError, Parameter, Row, Table, TableValues
from ...engine.parameters.shapes import Function
from ...engine.parameters.tables import SAMPLING_DAYS, Choices, Columns, SampleRow
from . import rows
from .entries import cell_value, columns_of, days_of, read_cells
from .keywords import END, REMOVED, VALUE
from .rows import RowCells
from .scanning import Entry

_OTHER_NAMES = {"ms": "main", "main shoot": "main", "main stem": "main", "m0": "main"}


@dataclass(frozen=True)
class FilledRow:
    """A row in which something is typed."""

    entry: Entry
    typed: RowCells
    columns: dict[int, int]
    whole: Any = None  # one value for all of it

    def column(self, index: int | None = None) -> int | None:
        """The column of an index, or else the first that is filled in."""
        first = self.entry.header.column(VALUE) if self.whole is not None else None
        first = self.columns.get(min(self.typed.values, default=0), first)
        return self.columns.get(-1 if index is None else index, first)


def given_rows(parameter: Parameter, entries: Sequence[Entry]) -> dict[str, FilledRow]:
    """The rows of one parameter that are not blank, by name."""
    found: dict[str, FilledRow] = {}
    for entry in entries:
        columns, at = columns_of(entry, parameter), entry.header.column(VALUE)
        typed = read_cells(entry, parameter, columns)
        whole = None if at is None else cell_value(entry, at, parameter)
        if not typed and whole is None:
            continue
        if typed and whole is not None:
            raise entry.error(at, "the row has both one value and several. Clear one of them.")
        name = _OTHER_NAMES.get(entry.name, entry.name)
        if name in found:
            raise entry.error(None, f"it is also given at {found[name].entry.place()}. Keep one.")
        found[name] = FilledRow(entry, typed, columns, whole)
    return found


def sampling_days(entries: Sequence[Entry], reference: Preset) -> tuple[list[float], str]:
    """The days that head the measurements, or else the reference's, and where they stand."""
    days, place = list(reference.values.get(SAMPLING_DAYS, ())), ""
    for entry in entries:
        if entry.key == SAMPLING_DAYS and entry.header.column("per") is None and entry.numbers():
            raise entry.error(None, "the days are the table's headings. Type them there.")
        if isinstance(reference.species.declared[entry.key], SampleRow) and (own := days_of(entry)):
            here = entry.sheet.place(entry.header.row, next(iter(own)))
            if place and list(own.values()) != days:
                raise LGrowError(
                    f"{here}: these days are not those at {place}. Head both tables with all the "
                    "days, and leave blank what was not measured."
                )
            days, place = list(own.values()), place or here
    return days, place


def _refuse_gap(given: FilledRow, row: Sequence[Any]) -> None:
    if None in row:
        raise given.entry.error(
            given.column(row.index(None)),
            "the reference has no value for this blank cell. "
            f"Fill in every cell of the row up to its last, and type {END} after that.",
        )


def _row(parameter: Any, given: FilledRow | None, inherited: Any, days: Any, old_days: Any) -> Any:
    typed = given.typed if given else RowCells()
    if given and given.whole is not None:
        row = [given.whole] * (len(inherited) if isinstance(parameter, Choices) else 1)
    elif isinstance(parameter, SampleRow):
        row = rows.by_day(parameter, typed, inherited, old_days, days)
    elif isinstance(parameter, Columns | Choices):
        row = rows.overlay(RowCells(typed.values), inherited)
    else:
        row = rows.by_index(parameter, typed, inherited)
    if not given:
        return inherited if None in row else parameter.check_row(row)
    _refuse_gap(given, row)
    try:
        return parameter.check(row) if isinstance(parameter, Choices) else parameter.check_row(row)
    except BadValueError as bad:
        raise given.entry.error(given.column(), bad.cause) from None


def _with_own_zeros(
    found: dict[str, FilledRow], old: TableValues, days: Any, old_days: Any
) -> dict[str, FilledRow]:
    """Rows of zeros are measurements, and not left over, once a table's other rows all are."""
    sized = {name: given for name, given in found.items() if any(given.typed.values.values())}
    if not sized or any(
        rows.is_left_over(given.typed, old.get(name, ()), old_days, days)
        for name, given in sized.items()
    ):
        return found
    return found | {
        name: replace(given, typed=RowCells(dict.fromkeys(range(len(days)), 0), end=len(days)))
        for name, given in found.items()
        if len(given.typed.values) == len(days)
        and rows.is_left_over(given.typed, old.get(name, ()), old_days, days)
    }


def _table(
    table: Table, found: dict[str, FilledRow], old: TableValues, days: Any, old_days: Any
) -> TableValues:
    new = TableValues(old)
    if isinstance(table, SampleRow):
        new = TableValues({name: _row(table, None, old[name], days, old_days) for name in old})
        found = _with_own_zeros(found, old, days, old_days)
    for name, given in sorted(found.items(), key=lambda item: bool(item[0])):
        try:
            if not name and given.whole is not None:
                new = table.check(given.whole)
                continue
            if not name:
                raise BadValueError(f"the row has no name. Give one like {table.first_row}.")
            table.check_name(name)
        except BadValueError as bad:
            raise given.entry.error(given.entry.header.column("row"), bad.cause) from None
        if not given.typed.removed:
            new[name] = _row(table, given, table.row_to_edit(old, name), days, old_days)
        elif name in table.required_rows():
            raise given.entry.error(given.column(), f"this row cannot be {REMOVED}. Fill it in.")
        else:
            new.pop(name, None)
    return new


def _curve(parameter: Parameter, parts: list[FilledRow | None], old: list[Any]) -> list[Any]:
    """The points of one curve, from a row for each coordinate."""
    typed = [part.typed if part else RowCells() for part in parts]
    end = min((each.end for each in typed if each.end), default=None)
    if not end and rows.outgrows(parameter, [point[0] for point in old], typed[0]):
        end = len(typed[0].values)
    count = end or max(len(old), *(max(each.values, default=-1) + 1 for each in typed))
    first, columns = next(filter(None, parts)), []
    for axis, (part, each) in enumerate(zip(parts, typed, strict=True)):
        # Cells past an `end` in the other row are left over, and count for nothing.
        columns.append(rows.overlay(RowCells(each.values, end=count), [at[axis] for at in old]))
        _refuse_gap(part or first, columns[-1])
    return list(zip(*columns, strict=True))


def _shape(parameter: Parameter, found: dict[str, FilledRow], old: Any) -> Any:
    names, curves = rows.coordinates(parameter), rows.curves_of(parameter, old)
    by_curve: dict[str, list[FilledRow | None]] = {}
    for name, given in found.items():
        if given.whole is not None and isinstance(parameter, Function) and len(found) == 1:
            return parameter.check(given.whole)
        form = re.fullmatch(r"([a-z]+)[ _]?(0|[1-9]\d{0,2}|)", name)
        if not form or form[1] not in names or bool(form[2]) == ("" in curves):
            example = " and ".join(f"{each} {next(iter(curves))}".strip() for each in names)
            column = given.entry.header.column("row")
            raise given.entry.error(column, f"there is no such row. Name them like {example}.")
        by_curve.setdefault(form[2], [None] * len(names))[names.index(form[1])] = given
    for number, parts in by_curve.items():
        removed = any(part and part.typed.removed for part in parts)
        curves[number] = [] if removed else _curve(parameter, parts, curves.get(number, []))
    kept = [number for number in sorted(curves, key=lambda each: int(each or 0)) if curves[number]]
    try:
        return parameter.check(rows.from_curves(parameter, [curves[each] for each in kept] or [[]]))
    except BadValueError as bad:
        curve, point = (re.search(rf"{word} (\d+)", bad.within) for word in ("curve", "point"))
        number = kept[int(curve[1])] if curve and kept else next(iter(by_curve))
        parts = by_curve.get(number, next(iter(by_curve.values())))
        given = next(filter(None, parts[::-1] if "turns back" in bad.cause else parts))
        cause = re.sub(r"^\[.* is not allowed", "it has too few or too many points", bad.cause)
        raise given.entry.error(given.column(int(point[1]) - 1 if point else None), cause) from None


def value_of(
    parameter: Parameter, found: dict[str, FilledRow], reference: Preset, days: Sequence[float]
) -> Any:
    """One parameter's value. `days` are the sheet's sampling days."""
    old, old_days = reference.values[parameter.key], reference.values.get(SAMPLING_DAYS)
    if parameter.key == SAMPLING_DAYS:
        return parameter.check(days)
    if not found and not isinstance(parameter, SampleRow):
        return old
    if rows.coordinates(parameter):
        return _shape(parameter, found, old)
    if isinstance(parameter, Table):
        return _table(parameter, found, old, days, old_days)
    for name, given in found.items():
        if name or given.typed.removed:
            column = given.entry.header.column("row") if name else given.column()
            raise given.entry.error(column, "it has just one row, with no name. Clear this cell.")
    if isinstance(parameter, Row | Choices):
        return _row(parameter, found.get(""), old, days, old_days)
    return found[""].whole
