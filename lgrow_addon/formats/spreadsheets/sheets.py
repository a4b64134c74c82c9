"""Read spreadsheets as people save them. Rows and columns count from 0, but in messages.

for sheet in read_sheets(path):
    name, unit = sheet.heading(0, 2)  # "Length (cm)" gives "length" and "cm"
    lengths = [sheet.number(row, 2, "mm", unit) for row in range(1, len(sheet.rows))]
"""

import datetime
import math
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from ...engine.base.errors import LGrowError
from ..disk.inputs import open_input
from .delimited import read_rows
from .numerals import conventions, disambiguate, is_ambiguous, plain, split_numeral
from .units import UnitError, factor, is_unit, split_heading
from .workbooks import MAX_UNPACKED, UNCOMPUTED, read_workbook

_UNREAD = (".xls", ".xlsm", ".xlsb", ".ods", ".numbers")
MAX_ROWS, MAX_CELLS = 2_000_000, 10_000_000

Moment: TypeAlias = datetime.date | datetime.time | datetime.timedelta
Cell: TypeAlias = str | float | Moment | None  # a float may be an int or a bool

_ZIP_SIGNATURE, _OLE_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # OLE: .xls, or encrypted
_MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "#nv", "<na>", "nan", "nd", "n.d.", "n/d"}
    | {"null", "none", "missing", ".", "?", "-", "--", "\u2013", "\u2014"}
)
_ERROR = re.compile(r"#[^\W\d_][\w/ ]*[!?]|Err:\d+|#{3,}")
_DATE = re.compile(
    r"(?i)\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}.*|\d+[-/:]\d+"
    r"|(?:\d{1,2}[-. ]+)?(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz]).{0,8}"
)


def is_missing(text: str) -> bool:
    """Whether a cell's text is blank, or a word like N/A."""
    return text.lower() in _MISSING


def is_error(text: str) -> bool:
    """Whether a cell's text is what a failed formula shows."""
    return text.startswith(("#", "E")) and bool(_ERROR.fullmatch(text))


def column_letter(column: int) -> str:
    """A for 0, and AA for 26."""
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


@dataclass(frozen=True, eq=False)
class Sheet:
    """One sheet of a workbook, or the whole of a text file."""

    path: Path
    name: str  # empty for a text file
    # As stored, with empty rows, and of any lengths. A text file's cells are all text.
    rows: list[list[Any]] = field(repr=False)

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """For a message: `mine.xlsx, sheet Tables, row 5, column C`."""
        parts = [str(self.path), f"sheet {self.name}" if self.name else ""]
        parts.append("" if row is None else f"row {row + 1}")
        parts.append("" if column is None else f"column {column_letter(column)}")
        return ", ".join(filter(None, parts))

    def error(self, row: int, column: int, cause: str) -> LGrowError:
        """An error about one cell."""
        return LGrowError(f"{self.place(row, column)}: {cause}")

    def cell(self, row: int, column: int) -> Cell:
        """What is stored there, or None beyond the sheet's edge."""
        try:
            return self.rows[row][column]
        except IndexError:
            return None

    def shown(self, row: int, column: int) -> str:
        """The cell as text, whatever it holds. This never fails, so it suits a search."""
        cell = self.cell(row, column)
        if isinstance(cell, float):
            return f"{cell:.15g}"
        return "" if cell is None else str(cell).removesuffix(" 00:00:00")

    def text(self, row: int, column: int) -> str | None:
        """The cell as text, or None if it is blank or N/A. A failed formula is an error."""
        text = self.shown(row, column)
        if is_missing(text):
            return None
        if text == UNCOMPUTED:
            hint = "Open the file in your spreadsheet program, and save it again."
            raise self.error(row, column, f"the formula was saved without its result. {hint}")
        if is_error(text):
            raise self.error(row, column, f"it shows {text}. Mend its formula, or type a value.")
        return text

    def heading(self, row: int, column: int) -> tuple[str, str]:
        """A heading's name in lower case, and the unit that it states, if any."""
        name, unit = split_heading(self.shown(row, column))
        return name.lower(), unit

    def has_number(self, row: int, column: int) -> bool:
        """Whether the cell holds a number, with or without a unit. This never fails."""
        if isinstance(cell := self.cell(row, column), str):
            parts = split_numeral(cell)
            return bool(parts and plain(parts[1]) and (not parts[3] or is_unit(parts[3])))
        return isinstance(cell, int | float) and not isinstance(cell, bool)

    def number(self, row: int, column: int, unit: str = "", stated: str = "") -> float | None:
        """The cell as a finite number in `unit`, or None if it is blank or N/A.

        It is converted from its own unit, or failing that the one `stated` in its heading.
        An empty `unit` asks for a plain number. Anything else is an error that names the cell.
        """
        cell, own = self.cell(row, column), ""
        if type(cell) is float or type(cell) is int:
            number = float(cell) if abs(cell) < 1e308 else math.inf
        elif (text := self.text(row, column)) is None:
            return None
        elif text.isdecimal():
            number = float(text)
        else:
            number, own = self._parse(row, column, text)
        try:
            scale = factor(own or stated, unit)
        except UnitError as error:
            raise self.error(row, column, str(error)) from None
        if not math.isfinite(number * scale):
            raise self.error(row, column, "the number is too large. Check it.")
        # Rounding makes 0.44 cm the same number as 4.4 mm.
        return number if scale == 1 else float(f"{number * scale:.14g}")

    @cached_property
    def _conventions(self) -> frozenset[str]:
        return conventions({cell for row in self.rows for cell in row if type(cell) is str})

    def _parse(self, row: int, column: int, text: str) -> tuple[float, str]:
        parts = split_numeral(text) if isinstance(self.cell(row, column), str) else None
        if parts and (not parts[3] or is_unit(parts[3])):
            sign, digits, exponent, unit = parts
            ambiguous = not exponent and is_ambiguous(digits)
            read = disambiguate(digits, self._conventions) if ambiguous else plain(digits)
            if read:
                return float(sign + read + exponent), unit
            if ambiguous:
                raise self.error(
                    row,
                    column,
                    f"{digits} could have a decimal mark or a thousands separator, and the other "
                    f"numbers do not settle which. Write {digits}0 for a decimal, or "
                    f"{digits[:-4]}{digits[-3:]}.",
                )
        if isinstance(self.cell(row, column), Moment) or _DATE.fullmatch(text):
            cause = (
                f"{text} is a date or a time, which a spreadsheet may have made of what you "
                "typed. Format the cell as a number, and type the number again."
            )
        elif parts and parts[3].isalpha():
            cause = f"{parts[3][:40]!r} is not a unit that LGrow knows. Use one like mm or days."
        else:
            cause = f"{text[:40]!r} is not a number. Give one number, or leave the cell blank."
        raise self.error(row, column, cause)


class _Budget:
    """Counts rows and cells as they are read, so that a huge file is refused early."""

    def __init__(self, path: Path) -> None:
        self._path, self._rows, self._cells = path, 0, 0

    def count(self, cells: int, rows: int = 1) -> None:
        self._rows += rows
        self._cells += cells
        if self._rows > MAX_ROWS or self._cells > MAX_CELLS:
            raise LGrowError(
                f"{self._path}: is over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. "
                "Copy those that LGrow needs to a new file."
            )


def read_sheets(path: Path) -> list[Sheet]:
    """Every sheet of an .xlsx workbook, or the one sheet of a text file, whatever its name.

    The encoding, the delimiter and the decimal mark are found out. Title rows and empty rows are
    kept, so that places are those that the user sees. Each cell of a merged range has its value.
    """
    with open_input(path, MAX_UNPACKED) as file:
        start = file.read(4)
    if start == _OLE_SIGNATURE or path.suffix.lower() in _UNREAD:
        raise LGrowError(
            f"{path}: is not a kind of spreadsheet that LGrow reads. "
            "Save it as .xlsx with no password, or as CSV."
        )
    budget = _Budget(path)
    if start == _ZIP_SIGNATURE or path.suffix.lower() == ".xlsx":
        return [Sheet(path, *each) for each in read_workbook(path, budget.count).items()]
    rows = []
    for row in read_rows(path, _Budget(path).count):
        budget.count(len(row))
        rows.append(row)
    return [Sheet(path, "", rows)]
