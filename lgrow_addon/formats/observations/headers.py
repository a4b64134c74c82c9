"""Find the header of a table of observations, and what each of its columns holds."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...engine.base.errors import LGrowError
from ..spreadsheets.sheets import Sheet, column_letter, is_missing
from ..spreadsheets.units import is_unit

HEADER_ROWS = 50  # within which a header is sought
_PIXELS = ("px", "pixel", "pixels")
_SYNONYMS = {
    **dict.fromkeys(("days", "dap", "das", "dae", "time"), "day"),
    **{f"days_after_{event}": "day" for event in ("planting", "sowing", "seeding", "emergence")},
    **dict.fromkeys(("leaf_number", "leaf_no"), "leaf"),
    **dict.fromkeys(("number_of_leaves", "leaf_count"), "leaves"),
    **dict.fromkeys(("mm_pixel", "mm_px", "mm_per_px"), "mm_per_pixel"),
    "organ": "kind",
    "metamer": "code",
    "node": "rank",
    "plant_height": "height",
}


@dataclass(frozen=True)
class Column:
    """A heading, as it was understood."""

    index: int
    name: str  # in lower case, with underscores and without its unit
    unit: str  # as stated, or empty


def _column(sheet: Sheet, row: int, index: int) -> Column:
    def tidy(name: str) -> str:
        name = re.sub(r"[\W_]+", "_", name.lower()).strip("_")
        name = re.sub(r"(?<=_[xy])_(px|pixels?)$", "", name)
        return _SYNONYMS.get(name, name)

    whole = tidy(sheet.shown(row, index))
    if whole in ("day", "leaf", "mm_per_pixel") or whole.endswith("_deg_m"):
        return Column(index, whole, "")
    name, unit = sheet.heading(row, index)
    return Column(index, tidy(name), unit)


def _with_units(sheet: Sheet, row: int, columns: list[Column]) -> list[Column] | None:
    """The columns with the units that a row gives them, if it is a row of units."""
    units = [sheet.shown(row, column.index).strip("()[] ") for column in columns]
    has_unit = any(is_unit(unit) or unit.lower() in _PIXELS for unit in units)
    if not has_unit or any(sheet.has_number(row, column.index) for column in columns):
        return None
    found = []
    for column, given in zip(columns, units, strict=True):
        unit = "" if given.lower() in _PIXELS or is_missing(given) else given
        if unit and column.unit and unit.lower() != column.unit.lower():
            cause = f"the unit {unit[:40]!r} is not the heading's, {column.unit}. Keep one of them."
            raise sheet.error(row, column.index, cause)
        found.append(replace(column, unit=column.unit or unit))
    return found


class HeadedTable:
    """The rows under a header that has a `day` column."""

    def __init__(self, sheet: Sheet, header: int, columns: list[Column]) -> None:
        with_units = _with_units(sheet, header + 1, columns)
        self.sheet, self.header, self._all = sheet, header, with_units or columns
        self._first = header + (2 if with_units else 1)
        self.columns = {column.name: column for column in self._all if column.name}
        self._used: set[str] = set()

    @classmethod
    def found_in(cls, sheet: Sheet) -> "HeadedTable | None":
        """The sheet's table, below any title."""
        for row, cells in enumerate(sheet.rows[:HEADER_ROWS]):
            columns = [_column(sheet, row, index) for index in range(min(len(cells), 1000))]
            names = {column.name for column in columns if not sheet.has_number(row, column.index)}
            if "day" in names and len(names - {""}) > 1:
                return cls(sheet, row, columns)
        return None

    def use(self, name: str) -> Column | None:
        """The column of that name, which must be the only one."""
        found = [column for column in self._all if column.name == name]
        if len(found) > 1:
            cause = f"{name} is also column {column_letter(found[0].index)}. Keep one of them."
            raise self.sheet.error(self.header, found[1].index, cause)
        self._used.add(name)
        return found[0] if found else None

    def unused(self) -> list[str]:
        """The headings of the columns that nothing has asked for."""
        others = (column for name, column in self.columns.items() if name not in self._used)
        return [self.sheet.shown(self.header, column.index).strip()[:40] for column in others]

    def rows(self, wanted: list[Column]) -> Iterator[int]:
        """The rows with something in any of these columns. A repeated header is passed over."""
        sheet, day = self.sheet, self.columns["day"].index
        for row in range(self._first, len(sheet.rows)):
            repeated = sheet.shown(row, day) == sheet.shown(self.header, day)
            if not repeated and any(sheet.text(row, column.index) for column in wanted):
                yield row

    def row_place(self, row: int) -> str:
        """A row's place, without the file's path."""
        return self.sheet.place(row).removeprefix(f"{self.sheet.path}, ")

    def text(self, row: int, column: Column | None) -> str:
        """A cell's text, which is empty if it or its column is missing."""
        text = (self.sheet.text(row, column.index) or "") if column else ""
        return unicodedata.normalize("NFKC", text).strip()

    def word(self, row: int, column: Column) -> str:
        """Text that the row cannot do without."""
        if not (text := self.text(row, column)):
            raise self._lacking(row, column)
        return text

    def _lacking(self, row: int, column: Column) -> LGrowError:
        cause = f"the row has no {column.name}. Fill it in, or remove the row."
        return self.sheet.error(row, column.index, cause)

    def number(self, row: int, column: Column | None, unit: str = "") -> float | None:
        """A cell's number, which must be of a size that a plant could have."""
        number = self.sheet.number(row, column.index, unit, column.unit) if column else None
        if column and number and abs(number) > 1e15:
            raise self.sheet.error(row, column.index, "the number is too large. Check it.")
        return number

    def required_number(self, row: int, column: Column, unit: str = "") -> float:
        """A number that the row cannot do without."""
        if (number := self.number(row, column, unit)) is None:
            raise self._lacking(row, column)
        return number

    def whole(self, row: int, column: Column, least: int) -> int:
        """A whole number that the row cannot do without."""
        number = self.required_number(row, column)
        if not (number.is_integer() and least <= number <= 1e6):
            cause = f"{number:g} is not allowed. Give a whole number from {least}."
            raise self.sheet.error(row, column.index, cause)
        return int(number)

    def day(self, row: int) -> float:
        """The row's day."""
        column = self.columns["day"]
        if (day := self.required_number(row, column, "days")) < 0:
            raise self.sheet.error(row, column.index, f"day {day:g} is before day 0. Check it.")
        return day
