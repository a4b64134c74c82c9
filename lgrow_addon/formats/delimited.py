"""The cells of a CSV or other delimited text, whatever its encoding and delimiter."""

import csv
import io
import locale
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ..engine.errors import LGrowError
from .text import read_text

MAX_BYTES = 50_000_000
_DELIMITERS = "\t;|,"  # a comma loses a tie, since it may be a decimal mark
_DECLARED = re.compile(r'(?i)"?sep=(.)"?[\t;, ]*\n')
_NUMBER = re.compile(r"\s*[-+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?\s?[^\d\t;|,]{0,8}")
# Letters that tell a code page from the Western one: Cyrillic words, and Polish or Czech letters.
_CYRILLIC = re.compile(rb"[\xc0-\xff]{4}")
_CENTRAL = re.compile(rb"[\x8d\x8f\x9d]|[a-z][\xb9\x9f\xbf]|[A-Za-z][\xb3\xbe][a-z]|\xa3[a-z\xf3]")


def _code_page(data: bytes) -> str:
    """No file says which it is in. A wrong guess spoils a title's accents, and never a number."""
    if (local := locale.getencoding()).startswith("cp") and local not in ("cp1252", "cp65001"):
        return local
    return "cp1251" if _CYRILLIC.search(data) else "cp1250" if _CENTRAL.search(data) else "cp1252"


def _decoded(path: Path) -> str:
    text = read_text(path, MAX_BYTES)
    if not text.isascii() and re.search("[\udc80-\udcff]", text):
        data = text.encode("utf-8", "surrogateescape")
        text = data.decode(_code_page(data), "replace")
    if "\0" in (text := text.rstrip("\0")):
        raise LGrowError(f"{path}: is not text. Save it as .xlsx, or as CSV.")
    return text


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _merit(sample: str, delimiter: str) -> tuple[int, int]:
    """How many numbers a delimiter lays bare, and how many lines it splits."""
    rows = [row for row in islice(_reader(sample, delimiter), 400) if len(row) > 1]
    return sum(bool(_NUMBER.fullmatch(cell)) for row in rows for cell in row), len(rows)


def _delimiter(text: str) -> str:
    sample = text[:100_000]
    if re.fullmatch(r"\s*[^\n\t;|,]+(?:\n+-?\d+(?:,\d+)?)+\s*", sample):
        return ";"  # one column, with decimal commas
    merits = {delimiter: _merit(sample, delimiter) for delimiter in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    # Columns may be lined up with spaces, which also stand between the words of any other file.
    spaced = _merit(sample, " ")
    return " " if not merits[best][0] and spaced[0] and spaced[1] > 2 * merits[best][1] else best


def read_rows(path: Path) -> Iterator[list[str]]:
    """Each row's cells, without the spaces around them. Empty rows are kept."""
    text = _decoded(path)
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    number = 0
    try:
        # An unclosed quote takes in all that follows it, and so this last row.
        rows = _reader(f"{text}\n\0", declared[1] if declared else _delimiter(text))
        for number, row in enumerate(rows, 1):
            if row == ["\0"]:
                return
            if row and "\0" in row[-1]:
                number -= 1
                break
            yield [cell.strip() for cell in row]
    except (csv.Error, ValueError):
        pass
    raise LGrowError(
        f'{path}, row {number + 1}: a cell never ends, or is far too long. Close its quotes (").'
    )
