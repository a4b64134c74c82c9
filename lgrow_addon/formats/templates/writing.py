"""Write a template's tables as one CSV file, or as the sheets of a workbook."""

import csv
import gc
import re
import sys
import traceback
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...engine.model.preset import Preset
from ..presets.references import reference_of
from ..presets.toml_writer import literal
from ..spreadsheets.workbooks import require_openpyxl
from .blocks import Block, blocks_of
from .keywords import DESCRIPTIVE, escape_cell


def _field(cell: object, *, own_words: bool) -> str:
    if isinstance(cell, str):
        return escape_cell(cell) if own_words else cell
    text = "" if cell is None else literal(cell)
    # Where the decimal mark is a comma, a spreadsheet would open 0.125 as 125.
    return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text


def _csv_rows(blocks: Sequence[Block]) -> Iterator[list[str]]:
    """All tables have the same first columns, so that deleting one harms none of them."""
    for block in blocks:
        yield from ([f"# {note}"] for note in block.notes)
        yield [*(word.capitalize() for word in (block.first, *DESCRIPTIVE[1:])), *block.labels]
        for line in block.lines:
            cells = [_field(cell, own_words=block.texts) for cell in line.cells]
            yield [line.key, line.row, line.meaning, line.unit, line.allowed, *cells]
        yield []


def write_csv(preset: Preset, path: Path) -> None:
    """Write UTF-8 with the byte-order mark by which Excel knows it."""
    rows = list(_csv_rows(blocks_of(preset)))
    width = max(map(len, rows))
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(row + [""] * (width - len(row)) for row in rows)


def write_xlsx(preset: Preset, path: Path) -> None:
    """Write a sheet for each kind of table."""
    require_openpyxl(path)
    from .workbook import workbook_of

    try:
        workbook_of(blocks_of(preset), reference_of(preset).name).save(path)
    except OSError as error:
        # openpyxl leaves its files open, and each prints an error as it is garbage collected.
        hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
        traceback.clear_frames(error.__traceback__)
        gc.collect()
        sys.unraisablehook = hook
        raise
