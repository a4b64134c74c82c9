"""The cells of a CSV or other delimited text, whatever its encoding and delimiter."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from ...engine.base.errors import LGrowError
from ..disk.text import read_any_text
from .numerals import strip_zero_width

MAX_BYTES = 50_000_000
_DELIMITERS = "\t;|,"  # a comma loses a tie, since it may be a decimal mark
_DECLARED = re.compile(r'(?i)"?sep=(.)"?[\t;, ]*\n')
_NUMBER = re.compile(
    r"\s*[-+\u2212\u2013]?(?:\d{1,3}(?:[.,]\d{3})+|\d{0,20})[.,]?\d{0,20}(?<=\d)"
    r"(?:[eE][-+]?\d+)?\s?[^\d\t;|,]{0,8}"
)


def _reader(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _score(sample: str, delimiter: str) -> tuple[int, int]:
    """How much of the text a delimiter splits into numbers, and how many lines it splits."""
    rows = [row for row in islice(_reader(sample, delimiter), 400) if len(row) > 1]
    return sum(len(cell) for row in rows for cell in row if _NUMBER.fullmatch(cell)), len(rows)


def _is_rectangle(sample: str, delimiter: str) -> bool:
    """Whether a delimiter gives every row as many cells, as in what a spreadsheet saves."""
    lengths = [len(row) for row in islice(_reader(sample, delimiter), 400) if row]
    return len(lengths) > 1 and min(lengths) == max(lengths) > 1


def _delimiter(text: str) -> str:
    sample = text[:100_000]
    if re.fullmatch(r"\s*[^\n\t;|,]+(?:\n+-?\d+(?:,\d+)?)+\s*", sample):
        return ";"  # one column, with decimal commas
    if even := next((each for each in "\t;" if _is_rectangle(sample, each)), None):
        return even
    scores = {delimiter: _score(sample, delimiter) for delimiter in _DELIMITERS}
    best = max(scores, key=scores.__getitem__)
    # Columns may be lined up with spaces, which also stand between the words of any other file.
    spaced = _score(sample, " ")
    return " " if not scores[best][0] and spaced[0] and spaced[1] > 2 * scores[best][1] else best


def read_rows(path: Path, check_size: Callable[[int, int], None]) -> Iterator[list[str]]:
    """Each row's cells, without the spaces around them. Empty rows are kept.

    `check_size` is first told how many delimiters and lines there are, and may refuse them.
    """
    text = strip_zero_width(read_any_text(path, MAX_BYTES))
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    number = 0
    try:
        delimiter = declared[1] if declared else _delimiter(text)
        check_size(0 if delimiter == " " else text.count(delimiter), text.count("\n"))
        # An unclosed quote takes in all that follows it, and so this last row.
        rows = _reader(f"{text}\n\0", delimiter)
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
