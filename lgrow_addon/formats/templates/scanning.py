"""Find a template's rows in some sheets, wherever they now stand, and leave the user's notes."""

import difflib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...engine.base.errors import LGrowError
from ...engine.model.species import Species
from ..spreadsheets.sheets import Sheet, is_missing
from ..spreadsheets.units import split_heading
from .keywords import DESCRIPTIVE, HEADINGS, SOURCE_COLUMNS, SPREAD_COLUMNS, VALUE

MAX_LINES = 10_000
_KEY = re.compile(r"([a-z]\w+\.[a-z]\w+)(?:\.(\w+))?")
_SYNONYMS = {"values": VALUE, "units": "unit", "parameters": "parameter", "one_of": "one of"}
_ONCE = (*DESCRIPTIVE[:2], "unit", VALUE, *SPREAD_COLUMNS, *SOURCE_COLUMNS)


@dataclass(frozen=True, eq=False)
class Header:
    """A row of headings."""

    row: int
    key: int  # the column that names each row's parameter, or group
    labels: dict[int, tuple[str, str]]  # by column: the name in lower case, and the unit
    of_groups: bool = False

    def column(self, name: str) -> int | None:
        """The column under a heading, unless it was deleted."""
        return next((column for column, label in self.labels.items() if label[0] == name), None)


@dataclass(frozen=True)
class Entry:
    """A row under some headings."""

    sheet: Sheet
    header: Header
    row: int
    key: str  # tidied, and perhaps only the start of a note
    name: str  # of the row in its table, or empty
    unit: str = ""  # in brackets after the key

    def text(self, label: str) -> str | None:
        """The text under a heading."""
        column = self.header.column(label)
        return None if column is None else self.sheet.text(self.row, column)

    def place(self, column: int | None = None) -> str:
        """That of a cell, or else of the row's key."""
        return self.sheet.place(self.row, self.header.key if column is None else column)

    def error(self, column: int | None, cause: str) -> LGrowError:
        """An error about a cell, which names the parameter too."""
        name = f"{self.key}.{self.name}" if self.name else self.key
        return LGrowError(f"{self.place(column)}: {name}: {cause}")

    def numbers(self) -> list[int]:
        """The columns that hold numbers, other than those that describe the row."""
        skipped = {at for at, (name, _) in self.header.labels.items() if name in DESCRIPTIVE}
        columns = range(self.header.key + 1, len(self.sheet.rows[self.row]))
        return [at for at in columns if at not in skipped and self.sheet.has_number(self.row, at)]


def _header(sheet: Sheet, row: int) -> Header | None:
    words = [cell.lower() if isinstance(cell, str) else "" for cell in sheet.rows[row]]
    of_groups = "group" in words and ("source" in words or "basis" in words)
    firsts = ("group",) if of_groups else ("parameter", "parameters")
    key = next((column for column, word in enumerate(words) if word in firsts), None)
    if key is None or len({cell for cell in sheet.rows[row] if cell not in (None, "")}) < 2:
        return None
    labels: dict[int, tuple[str, str]] = {}
    for column in range(len(words)):
        name, unit = sheet.heading(row, column)
        name = _SYNONYMS.get(name, name)
        if name in _ONCE and any(name == other for other, _ in labels.values()):
            raise sheet.error(row, column, f"two columns are headed {name}. Rename your own.")
        if name:
            labels[column] = name, unit
    return Header(row, key, labels, of_groups)


def _tidy(text: str) -> str:
    key = re.sub(r"\s*\.\s*", ".", " ".join(text.lower().split())).replace("-", "_")
    return "reference" if key == "extends" else key


def _entry(sheet: Sheet, header: Header, row: int, above: Entry | None) -> Entry | None:
    text, unit, column = sheet.shown(row, header.key), "", header.column("row")
    if text.endswith((")", "]")):
        text, unit = split_heading(text)
    key = _tidy(text)
    name = "" if column is None else " ".join(sheet.shown(row, column).lower().split())
    name = "" if is_missing(name) else name
    if key.startswith("#"):
        return None
    if parts := _KEY.fullmatch(key):
        key, name = parts[1], parts[2] or name
    entry = Entry(sheet, header, row, key, name, unit)
    if key or not entry.numbers():
        return entry if key else None
    if name and above:  # a table's name may stand on its first row alone
        return Entry(sheet, header, row, above.key, name, above.unit)
    if any(sheet.shown(row, at) for at, label in header.labels.items() if label[0] in DESCRIPTIVE):
        raise sheet.error(row, header.key, "the parameter's name is missing. Type it here.")
    return None


def _refuse_headless(sheet: Sheet, row: int, keys: set[str]) -> None:
    for column, cell in enumerate(sheet.rows[row][:3]):
        known = isinstance(cell, str) and (cell.lower() in keys or cell.lower() == "reference")
        if known and any(each not in (None, "") for each in sheet.rows[row][column + 1 :]):
            raise sheet.error(
                row,
                column,
                f"{cell} has no headings above it. Put back the row that starts with Parameter, "
                "or start this cell with # if it is a note.",
            )


def entries_of(sheets: Sequence[Sheet], keys: set[str]) -> Iterator[Entry]:
    """Every row that stands under headings. `keys` are those that any species declares."""
    filled = {sheet: [at for at, row in enumerate(sheet.rows) if any(row)] for sheet in sheets}
    headed = any(_header(sheet, row) for sheet in sheets for row in filled[sheet])
    count = 0
    for sheet in sheets:
        # A file with no headings at all is a list of keys and values.
        header = None if headed else Header(-1, 0, {1: (VALUE, "")})
        above = None
        for row in filled[sheet]:
            if found := _header(sheet, row):
                header, above = found, None
            elif header is None:
                _refuse_headless(sheet, row, keys)
            elif entry := _entry(sheet, header, row, above):
                if (count := count + 1) > MAX_LINES:
                    raise LGrowError(
                        f"{sheet.place(row, header.key)}: a preset has at most {MAX_LINES:,} "
                        "rows. Move your raw measurements to a file of their own."
                    )
                above = entry
                yield entry


def _is_near(entry: Entry, known: Sequence[str]) -> bool:
    """Whether a row's name is much like a key, or has numbers and one of a key's words."""
    words = re.findall("[a-z]{4,}", " ".join(key for key in known if key not in HEADINGS))
    if entry.numbers() and any(word in entry.key for word in words):
        return True
    return bool(difflib.get_close_matches(entry.key[:80], known, 1, 0.8))


def is_declared(entry: Entry, species: Species) -> bool:
    """Whether a row gives a parameter. One that all but does is an error, and not a note."""
    if entry.key in species.declared:
        return True
    column = entry.header.column(VALUE)
    filled = entry.numbers() or (column is not None and entry.sheet.shown(entry.row, column))
    if entry.key in HEADINGS or not filled:
        return False
    known = [*species.declared, *HEADINGS]
    if _KEY.fullmatch(entry.key) or _is_near(entry, known):
        near = difflib.get_close_matches(entry.key[:80], known, 1, 0.85)
        near = near or difflib.get_close_matches(entry.key[:80], known, 3, 0)
        raise LGrowError(
            f"{entry.place()}: {species.name} has no parameter {entry.key[:80]}. "
            f"Did you mean {' or '.join(near)}? If this is a note, start it with #."
        )
    return False
