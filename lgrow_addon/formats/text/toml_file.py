"""Read TOML, and keep enough of the text to say on which line a key stands."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...engine.base.errors import LGrowError
from ..disk.text import read_text, refuse_code_page

MAX_BYTES = 1_000_000

_STRING_OR_COMMENT = re.compile(
    r'"""(?s:.*?)"""|\'\'\'(?s:.*?)\'\'\'|"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|#.*'
)
_HEADER = re.compile(r"\s*\[([A-Za-z][\w. -]*)\]\s*$")
_ASSIGNMENT = re.compile(r"\s*([A-Za-z][\w. -]*)=")
_TIGHT_COMMA = re.compile(r"\d,\d")
_HINTS = (
    (re.compile("[\u201c\u201d\u201e\u2018\u2019]"), 'Use straight quotes (").'),
    (re.compile("[\u2212\u2013]"), "Use a plain minus sign (-)."),
    (re.compile(r"=\s*-?\d+,\d"), "Use a decimal point, and put a row in [brackets]."),
    (re.compile(r"(?<!\d)\.\d"), "Write 0.5 and not .5."),
    (re.compile(r"\d\s*;"), "Separate numbers with commas."),
    (re.compile(r"=\s*$"), "Give a value. A colour needs quotes, or its # begins a comment."),
)


def tidy_key(key: str) -> str:
    """A key as it is declared: any letter case will do, and hyphens for underscores."""
    return ".".join(part.strip() for part in key.lower().replace("-", "_").split("."))


@dataclass(frozen=True)
class Document:
    """Nested tables, and where they came from."""

    origin: str
    data: dict[str, Any]
    lines: dict[str, int]  # by dotted key

    def place(self, key: str) -> str:
        """The file, and the line of the key or of the nearest table around it."""
        while key and key not in self.lines:
            key = key.rpartition(".")[0]
        return f"{self.origin}, line {self.lines[key]}" if key else self.origin


def _key_lines(code: list[str]) -> dict[str, int]:
    lines: dict[str, int] = {}
    table = ""
    for number, line in enumerate(code, 1):
        if header := _HEADER.match(line):
            table = tidy_key(header[1]) + "."
            lines.setdefault(table[:-1], number)
        elif assignment := _ASSIGNMENT.match(line):
            lines.setdefault(table + tidy_key(assignment[1]), number)
    return lines


def _refuse_decimal_commas(path: Path, code: list[str]) -> None:
    """TOML reads `[4,5, 8,4]` as four numbers, where many people mean two."""
    for number, line in enumerate(code, 1):
        values = re.split(r",\s+", line.rpartition("=")[2].strip(" \t[],"))
        is_row = len(values) > 1 and all(re.fullmatch(r"-?\d+(,\d+)?", each) for each in values)
        if is_row and (value := next(filter(_TIGHT_COMMA.search, values), None)):
            raise LGrowError(
                f"{path}, line {number}: {value} could be one number or two. "
                f"Write {value.replace(',', '.')} or {value.replace(',', ', ')}."
            )


def _syntax_error(path: Path, text: str, message: str) -> LGrowError:
    lines = text.rstrip().split("\n")
    found = re.search(r"at line (\d+)", message)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    cause = re.sub(r" \(at .*\)$", "", message)
    hints = (hint for pattern, hint in _HINTS if pattern.search(lines[number - 1]))
    hint = next(hints, "Check the brackets, commas and quotes there and on the line before.")
    return LGrowError(f"{path}, line {number}: not valid TOML ({cause}). {hint}")


def _tidy_tables(table: dict[str, Any], path: Path) -> dict[str, Any]:
    tidy: dict[str, Any] = {}
    for key, value in table.items():
        if tidy_key(key) in tidy:
            raise LGrowError(f"{path}: {key} is given twice, spelt two ways. Keep one.")
        tidy[tidy_key(key)] = _tidy_tables(value, path) if isinstance(value, dict) else value
    return tidy


def read_toml(path: Path) -> Document:
    """Read a file, or say what is wrong with it and on which line."""
    # Text pasted from a web page or a word processor brings no-break spaces.
    text = read_text(path, MAX_BYTES).replace("\u00a0", " ")
    text = _STRING_OR_COMMENT.sub(lambda found: "" if found[0][0] == "#" else found[0], text)
    refuse_code_page(path, text)
    try:
        data = _tidy_tables(tomllib.loads(text), path)
    except ValueError as error:
        raise _syntax_error(path, text, str(error)) from None
    except RecursionError:
        cause = "is nested too deeply to be a preset. Check its brackets."
        raise LGrowError(f"{path}: {cause}") from None
    code = _STRING_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text).split("\n")
    _refuse_decimal_commas(path, code)
    return Document(str(path), data, _key_lines(code))
