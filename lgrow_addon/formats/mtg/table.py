"""An MTG file as a table: its classes, its feature columns, and its rows of cells."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...engine.base.errors import LGrowError
from ..constants import marks_estimate
from ..disk.text import read_any_text
from ..text.messages import Diagnostics
from ..text.structure_text import MAX_BYTES, line_past, parse_number, quote

OPENING, CLOSING = "# LGrow MTG 1", "# End of the LGrow MTG"
MAX_LINES, MAX_ENTITIES, MAX_COLUMNS, MAX_SCALE = 700_000, 600_000, 2_000, 20
MAX_CELLS = 20_000_000
_MANY_ROWS = 20  # enough to tell what a whole row is like
TOO_MANY = f"over {MAX_ENTITIES:,} entities are too many. Split the file by plant."
_SECTION = re.compile(r"(CODE|CLASSES|DESCRIPTION|FEATURES|MTG)\s*(?::|$)", re.IGNORECASE)
_SEPARATOR = re.compile(r'(?im)^ {0,9}"?SYMBOL"? {0,9}([,;|]) {0,9}"?SCALE')
_FORMULA_ERROR = re.compile(r"#(?:[A-Z]{3,6}[?!]|\xbf[A-Z]+\?)|Err:\d+")  # of a spreadsheet
_CODE_START = re.compile(r"[\^/<+*(]")


class MtgRow(NamedTuple):
    """One line of the MTG section."""

    line: int
    codes: list[tuple[int, str]]  # each with its column
    values: list[str]  # from the first feature's column on


@dataclass
class MtgTable(Diagnostics):
    """A file, split but not yet understood."""

    scales: dict[str, float] = field(default_factory=dict)  # by class
    types: dict[str, str] = field(default_factory=dict)  # by feature
    names: list[str] = field(default_factory=list)  # of the feature columns; some may be blank
    heading_line: int = 0
    estimated: bool = False  # whether LGrow wrote it from an estimated preset
    rows: list[MtgRow] = field(default_factory=list)


def _without_blocks(text: str) -> str:
    """Take out comments between `(#` and `#)`, and leave their line ends."""
    parts, start = [], 0
    for opening in re.finditer(r"(?<![^\s])\(#", text) if "#)" in text else ():
        if opening.start() >= start:
            if (end := text.find("#)", opening.end())) < 0:
                break
            parts += [text[start : opening.start()], "\n" * text.count("\n", opening.start(), end)]
            start = end + 2
    return "".join(parts) + text[start:]


def _unquote(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > 1 and cell[0] == '"' == cell[-1]:
        cell = cell[1:-1].strip()
    return cell


def _split(table: MtgTable, text: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line that has any. A spreadsheet may have saved them as CSV."""
    found = _SEPARATOR.search(text, 0, 1_000_000)
    separator = found[1] if found else "\t"
    if text.count(separator) > MAX_CELLS:
        raise LGrowError(f"{table.path}: over {MAX_CELLS:,} cells are too many. Split the file.")
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        cells = line.split(separator, MAX_COLUMNS)
        if found and '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=separator))
        if len(cells) > MAX_COLUMNS and "".join(cells[MAX_COLUMNS:]).strip(separator + " "):
            cause = f"it has over {MAX_COLUMNS:,} columns. Continue an axis with ^, in its own."
            raise table.error(number, cause)
        plain = line.isascii() and " " not in line and '"' not in line
        yield number, cells if plain else list(map(_unquote, cells))


def _words(cells: list[str]) -> list[str]:
    return " ".join(cells).partition("#")[0].split()


def _declare(table: MtgTable, section: str, line: int, words: list[str]) -> None:
    if section == "CODE" and "FORM-B" in " ".join(words).upper():
        raise table.error(line, "FORM-B, which lists a stem from its top, is not read. Use FORM-A.")
    if section == "FEATURES" and len(words) > 1 and words[0].upper() != "NAME":
        table.types[words[0]] = words[1].upper()
    if section == "CLASSES" and words[0].upper() != "SYMBOL":
        scale = parse_number(words[1]) if len(words) > 1 else None
        if scale is None or scale not in range(MAX_SCALE + 1):
            raise table.error(
                line,
                f"class {quote(words[0])} has no scale from 0 to {MAX_SCALE}. "
                "Give one in the second column.",
            )
        for symbol in words[0].split(","):
            table.scales[symbol] = scale


def _read_header(table: MtgTable, lines: Iterator[tuple[int, list[str]]]) -> int:
    """Read down to the row of column names. Return how many columns the codes have."""
    section, line = "", 1
    for line, cells in lines:
        if not (words := _words(cells)):
            continue
        if words[0].upper() in ("TOPO", "ENTITY-CODE"):
            if not table.scales:
                raise table.error(line, "no class is declared above. Add a CLASSES section.")
            names = [cell.partition("#")[0].strip() for cell in cells]
            if names[0].upper() != words[0].upper():
                cause = f"{words[0]} must be alone in the first column. Part columns with tabs."
                raise table.error(line, cause)
            width = next((at for at, name in enumerate(names) if at and name), MAX_COLUMNS)
            table.names, table.heading_line = names[width:], line
            return width
        found = _SECTION.match(" ".join(words[:2]))
        if found or words[0] in ("CODE", "CLASSES"):
            section = (found[1] if found else words[0]).upper()
        elif section == "MTG":
            raise table.error(line, "the columns are not named. Begin this line with ENTITY-CODE.")
        if not found or section == "CODE":
            _declare(table, section, line, words)
    if not section:
        raise table.error(1, "this is not an MTG file, which begins with CODE: FORM-A.")
    cause = f"the file ends in its {section} section. It is cut short: copy it again."
    raise table.error(line, cause)


def _row(table: MtgTable, line: int, cells: list[str], width: int) -> MtgRow | None:
    commented = "#" in "".join(cells)
    for cell in cells[:width] if commented or "Err:" in "".join(cells[:width]) else ():
        if _FORMULA_ERROR.fullmatch(cell):
            cause = f"a spreadsheet made {cell} of a code. Format its cells as text, and retype it."
            raise table.error(line, cause)
    if commented:
        if cells[0].startswith("#"):  # a comment from end to end, where others run to the next tab
            return None
        opens = next(filter(None, cells)).startswith("#")
        cells = [cell.partition("#")[0].strip() for cell in cells]
        if opens and not _CODE_START.match(next(filter(None, cells[:width]), "")):
            return None
    codes = [(column, cell) for column, cell in enumerate(cells[:width]) if cell]
    values = cells[width:]
    if strays := [each for each in codes[1:] if parse_number(each[1]) is not None]:
        codes = [each for each in codes if each not in strays[:MAX_SCALE]]
        named = [at for at, name in enumerate(table.names) if name]
        moved = [*(text for _, text in strays), *filter(None, values)]
        fits = named == list(range(len(moved)))
        values = moved if fits else values
        verdict = "taken as its features" if fits else "left out"
        table.warn(verdict, line, f"numbers among the codes' columns are {verdict}. Add tabs.")
    if codes:
        return MtgRow(line, codes, values)
    if re.match(r"\^?[/<+][A-Za-z]", first := next(filter(None, values), "")):
        cause = f"the code {quote(first)} is in a feature's column. Add columns before those."
        raise table.error(line, cause)
    if first:
        table.warn("no code", line, "this row has values and no code, so it is left out.")
    return None


def _check_ending(table: MtgTable, text: str, width: int) -> None:
    """Nothing marks the end of other programs' files, but a cut one stops within a row.

    A last row without a line end is judged by the rows before it.
    """
    *earlier, last = table.rows
    line, tail = text.count("\n") + 1, text[text.rfind("\n") + 1 :]
    if len(earlier) < 3 or not (last.line == line or ("\t" in tail and not tail.strip())):
        return
    lines = text.split("\n")
    own, widths = tail.count("\t"), [lines[row.line - 1].count("\t") for row in earlier]
    filled = [count for count, row in zip(widths, earlier, strict=True) if any(row.values)]
    if last.line == line and (
        (own < min(widths) and (len(widths) >= _MANY_ROWS or min(widths) == max(widths)))
        or (own >= width and len(filled) >= _MANY_ROWS and own < max(widths) and own not in widths)
    ):
        raise table.error(
            line,
            "the file stops within this row, so it seems cut short. Copy it again, or if it is "
            "whole, end it with a line break.",
        )
    if own < sorted(widths)[len(widths) // 2]:
        table.warn("end", line, "the file stops within this row. Check that it is not cut short.")


def read_table(path: Path) -> MtgTable:
    """Split a file into its header and rows."""
    text, table = read_any_text(path, MAX_BYTES), MtgTable(path)
    if (count := text.count("\n")) > MAX_LINES:
        raise table.error(MAX_LINES + 1, f"over {MAX_LINES:,} lines are too many. Split the file.")
    if line := line_past(MAX_ENTITIES, r"[/<+][A-Za-z]", text):
        raise table.error(line, TOO_MANY)
    if version := re.match(rf'"?{OPENING[:-1]}(\d+)', text):
        if version[1] != OPENING[-1]:
            raise table.error(1, "a newer LGrow wrote this file. Update LGrow.")
        if CLOSING not in text:
            last_line = count if text.endswith("\n") else count + 1
            cause = f"the file lacks its last line, {CLOSING!r}. It is cut short: copy it again."
            raise table.error(last_line, cause)
        table.estimated = marks_estimate(text)
    lines = _split(table, text if version else _without_blocks(text))
    width = _read_header(table, lines)
    table.rows = [row for line, cells in lines if (row := _row(table, line, cells, width))]
    if not table.rows:
        cause = "no plant follows this line. If the file is cut short, copy it again."
        raise table.error(table.heading_line, cause)
    if not version:
        _check_ending(table, text, width)
    return table
