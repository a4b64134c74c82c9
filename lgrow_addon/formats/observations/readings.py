"""Read a table with some of the columns of `lgrow measure`, by organ or by plant."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from ...engine.analysis.measure import SIZE_COLUMNS, columns_of
from ...engine.base.errors import LGrowError, suggest
from ...engine.base.organ_kinds import Kind
from ...engine.fitting.targets import AGE, PLACES
from ...engine.model.digitised_species import ORGAN_KINDS
from .headers import Column, HeadedTable

MAX_NUMBERS = 1_000_000
_KIND_OF = {
    **{kind: kind for kind in ORGAN_KINDS},
    "leaf": "blade",
    "leaflet": "blade",
    "sheath": "petiole",
    "silique": "pod",
}
_UNITS = {"mm": "mm", "mm2": "mm2", "mm3": "mm3", "days": "days", "g": "g", "deg": "degrees"}
_NAMING = ("kind", "code", "leaf", "rank")
_IGNORED = ("id", "parent", "stage", "plant", "replicate", "rep", "seed", "note", "notes")


def split_column(column: str) -> tuple[str, str]:
    """A column of `measure` as its name and its unit, which is empty for a count."""
    name, _, unit = column.rpartition("_")
    return (name, _UNITS[unit]) if unit in _UNITS else (column, "")


_OF_ORGANS = {split_column(column)[0]: column for column in (AGE, *SIZE_COLUMNS)}
_OF_ORGANS["diameter"] = _OF_ORGANS["width"]
_OF_PLANTS = {split_column(column)[0]: column for column in columns_of("plant", tree=True)[1:]}


def kind_words(own_kinds: Iterable[Kind]) -> dict[str, str]:
    """The kind that each word stands for. A species' own names come before the synonyms."""
    return _KIND_OF | {kind.name: kind.name for kind in own_kinds}


def _measured(
    table: HeadedTable, kinds: Mapping[str, str], *, organs: bool
) -> list[tuple[Column, str, str]]:
    """Each column of numbers, its name in `measure`, and any kind that its heading names."""
    found, known = [], _OF_ORGANS if organs else _OF_PLANTS
    for name, column in table.columns.items():
        prefix, _, size = name.partition("_")
        if prefix not in kinds:  # a species' own may have underscores
            prefix, _, size = name.rpartition("_")
        if name in known:
            found.append((column, known[name], ""))
        elif organs and prefix in kinds and size in known:
            found.append((column, known[size], kinds[prefix]))
    for column, _, _ in found:
        table.use(column.name)
    # In the order of `measure`, so that the order of the columns cannot sway a fit.
    return sorted(found, key=lambda each: ([*known.values()].index(each[1]), each[2]))


def names_organs(table: HeadedTable) -> bool:
    """Whether its rows are organs, and not whole plants."""
    return any(name in table.columns for name in _NAMING)


def has_readings(table: HeadedTable, kinds: Mapping[str, str]) -> bool:
    """Whether any of its columns is one of `measure`."""
    return bool(_measured(table, kinds, organs=names_organs(table)))


class _OrganColumns:
    """Tells which organ a row is about."""

    def __init__(self, table: HeadedTable, kinds: Mapping[str, str]) -> None:
        self._table, self._kinds = table, kinds
        self._kind, self._code, self._leaf, self._rank = map(table.use, _NAMING)
        self._part, self._order = table.use("part"), table.use("order")
        if not (self._code or self._leaf or self._rank):
            raise LGrowError(
                f"{table.sheet.place(table.header)}: no column tells the organs apart. "
                "Add one named code, with metamers like m3."
            )

    def kind(self, row: int) -> str:
        table = self._table
        if not self._kind:
            if self._leaf:
                return "blade"
            raise LGrowError(
                f"{table.sheet.place(table.header)}: no column says which organ was measured. "
                "Add one named kind, with words like blade or internode."
            )
        word = table.word(row, self._kind).lower()
        if kind := self._kinds.get(word) or self._kinds.get(word.removesuffix("s")):
            return kind
        hint = suggest(word[:40], dict.fromkeys(self._kinds.values()))
        cause = f"{word[:40]!r} is not a kind of organ. {hint}"
        raise table.sheet.error(row, self._kind.index, cause)

    def code(self, row: int) -> str:
        table, column = self._table, self._code or self._leaf or self._rank
        assert column
        text = table.word(row, column)
        if re.fullmatch(r"[A-Za-z]\d[A-Za-z\d-]{0,60}", text):
            return text[0].lower() + text[1:].upper()
        if not table.sheet.has_number(row, column.index):
            cause = f"{text[:40]!r} is not a code. Give one like m3, m1-2 or m6-F0."
            raise table.sheet.error(row, column.index, cause)
        if self._order and table.number(row, self._order):
            cause = "a number does not say which branch it is on. Give a code like m1-2."
            raise table.sheet.error(row, column.index, cause)
        return f"m{table.whole(row, column, 0)}"

    def part(self, row: int) -> int:
        given = self._part and self._table.text(row, self._part)
        return self._table.whole(row, self._part, 1) if self._part and given else 1


def is_census(table: HeadedTable) -> bool:
    """Whether it has the ids of `measure`, with no organ's parent left out."""
    own, parent = table.use("id"), table.use("parent")
    if not (own and parent):
        return False
    day, rows = table.columns["day"], list(table.rows([own]))
    ids = {(table.text(row, day), table.text(row, own)) for row in rows}
    parents = {(table.text(row, day), table.text(row, parent)) for row in rows}
    return all(pair in ids for pair in parents if pair[1])


def read_entries(
    table: HeadedTable, kinds: Mapping[str, str], notes: list[str]
) -> list[tuple[Any, ...]]:
    """The fields of `Readings` for each number in the table."""
    sheet, organ = table.sheet, _OrganColumns(table, kinds) if names_organs(table) else None
    measured = _measured(table, kinds, organs=bool(organ))
    if (len(sheet.rows) - table.header - 1) * len(measured) > MAX_NUMBERS:
        cause = f"is over the limit of {MAX_NUMBERS:,} numbers. Keep fewer days."
        raise LGrowError(f"{sheet.place()}: {cause}")
    units = [split_column(name)[1] for _, name, _ in measured]
    for (column, name, _), unit in zip(measured, units, strict=True):
        if unit and not column.unit and name != AGE:
            place = sheet.place(table.header, column.index)
            notes.append(f"{place}: no unit is stated, so plain numbers are taken as {unit}.")
    for name in _IGNORED:
        table.use(name)
    entries = []
    for row in table.rows([column for column, _, _ in measured]):
        day, place = table.day(row), table.row_place(row)
        code, part, row_kind = (organ.code(row), organ.part(row), "") if organ else ("", 0, "")
        for (column, name, kind), unit in zip(measured, units, strict=True):
            if (value := table.number(row, column, unit)) is None:
                continue
            if value < 0 and name not in PLACES and "_deg" not in name:
                cause = f"{value:g} is negative. Leave the cell blank if it was not measured."
                raise sheet.error(row, column.index, cause)
            if organ and not kind:
                kind = row_kind = row_kind or organ.kind(row)
            entries.append((day, place, kind, code, part, name, value))
    return entries
