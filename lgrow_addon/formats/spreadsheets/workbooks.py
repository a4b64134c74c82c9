"""The cells of an .xlsx workbook, as its program last worked them out."""

import re
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...engine.base.errors import LGrowError
from .numerals import strip_zero_width

MAX_UNPACKED = 200_000_000
# Of XML elements: in all, and in one row or in the styles, which openpyxl holds in memory at once.
MAX_ELEMENTS, MAX_AT_ONCE = 12_000_000, 500_000
UNCOMPUTED = "#UNCOMPUTED!"  # stands for a formula that was saved without its result
_TAG = rb"<(?:\w+:)?"
_READ_PARTS = re.compile(r"(?i)(?:styles|workbook|sheet\d*|strings|types\])\.xml$|\.rels$")
_STREAMED = re.compile(rb"[<:](?:row|si)[ >/]")  # rows and shared texts are read one at a time
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_ANY_FORMULA = re.compile(rb"[<:]f[ >/]")
# A formula whose result is empty text has t="str", and is a blank cell.
_BARE_FORMULA = re.compile(
    _TAG + rb'c (?![^>]*t="str")[^>]*?\br="([A-Z]+\d+)"[^>]*>\s*'
    + _TAG + rb"f(?:[^>]*/>|[^>]*>[^<]*<[^>]*>)\s*(?!\s|" + _TAG + rb"v>[^<])"
)  # fmt: skip


def require_openpyxl(path: Path) -> None:
    """Say how to get the library that .xlsx files need, if it is missing."""
    try:
        import openpyxl  # noqa: F401
    except ImportError:
        raise LGrowError(
            f"{path.name}: .xlsx files need the openpyxl library, which is missing. Run "
            "`pip install openpyxl`, install the extension again, or use a .csv file."
        ) from None


def _elements(xml: bytes) -> int:
    return xml.count(b"<") - xml.count(b"</")


def _has_too_many_elements(archive: zipfile.ZipFile) -> bool:
    total = 0
    for name in filter(_READ_PARTS.search, archive.namelist()):
        with archive.open(name) as part:
            at_once = 0
            while chunk := part.read(2 * MAX_AT_ONCE):
                first, *others = _STREAMED.split(chunk)
                total, at_once = total + _elements(chunk), at_once + _elements(first)
                if total > MAX_ELEMENTS or at_once > MAX_AT_ONCE:
                    return True
                at_once = _elements(others[-1]) if others else at_once
    return False


def _check_archive(path: Path, archive: zipfile.ZipFile) -> None:
    # zipfile never unpacks more of a member than its stated size.
    large = sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED
    if large or _has_too_many_elements(archive):
        elements = f"{MAX_ELEMENTS:,} XML elements, or {MAX_AT_ONCE:,} in one row or in its styles"
        limit = f"{MAX_UNPACKED:,} bytes" if large else elements
        raise LGrowError(
            f"{path}: unpacks to over the limit of {limit}. "
            "Copy the sheets that LGrow needs to a new workbook, or save them as CSV."
        )
    for member in archive.infolist():
        with archive.open(member) as part:
            if member.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in part.read(4096):
                raise zipfile.BadZipFile


def _put(rows: list[list[Any]], row: int, columns: range, value: object) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([None] * (columns.stop - len(rows[row])))
    rows[row][columns.start : columns.stop] = [value] * len(columns)


def _rows(sheet: Any, xml: bytes, count: Callable[[int], None]) -> list[list[Any]]:
    from openpyxl.utils.cell import coordinate_to_tuple

    sheet.reset_dimensions()  # some programs state them wrongly
    rows = []
    for values in sheet.iter_rows(values_only=True):
        count(len(values))
        if values.count(None) == len(values):  # formatting alone can make a row very long
            values = ()
        rows.append([strip_zero_width(v).strip() if type(v) is str else v for v in values])
    # Reading a row at a time, openpyxl reports neither of these.
    for name in _BARE_FORMULA.findall(xml) if _ANY_FORMULA.search(xml) else ():
        row, column = coordinate_to_tuple(name.decode())
        _put(rows, row - 1, range(column - 1, column), UNCOMPUTED)
    for span in _MERGED.findall(xml):
        (top, left), (bottom, right) = map(coordinate_to_tuple, span.decode().split(":"))
        if top <= len(rows) and left <= len(rows[top - 1]):
            for row in range(top - 1, min(bottom, len(rows))):
                count(right)
                _put(rows, row, range(left - 1, right), rows[top - 1][left - 1])
    return rows


def read_workbook(path: Path, count: Callable[[int], None]) -> dict[str, list[list[Any]]]:
    """Each sheet's rows, by its name. `count` is told of each row's length, and may refuse it.

    All the cells of a merged range have its value.
    """
    require_openpyxl(path)
    from openpyxl import load_workbook

    try:
        with path.open("rb") as file, zipfile.ZipFile(file) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that openpyxl leaves out
            _check_archive(path, archive)
            book: Any = load_workbook(file, read_only=True, data_only=True, keep_links=False)
            return {
                sheet.title: _rows(sheet, archive.read(sheet._worksheet_path), count)
                for sheet in book.worksheets
            }
    except LGrowError:
        raise
    except Exception:  # a damaged workbook raises errors of every kind
        raise LGrowError(
            f"{path}: is damaged, or is not an .xlsx workbook. "
            "Open it in your spreadsheet program, and save it as .xlsx or CSV."
        ) from None
