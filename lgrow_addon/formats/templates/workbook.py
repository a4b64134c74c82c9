"""A template's tables as a styled workbook. Only this module imports openpyxl as it loads."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation

from ...engine.base.errors import LGrowError
from ...engine.parameters.declarations import Choice, Numeric, Parameter, Switch
from ..presets.toml_writer import literal
from ..spreadsheets.sheets import column_letter, is_missing
from .blocks import Block, TemplateRow
from .keywords import DESCRIPTIVE, END, FORMULA_STARTS, PART_OF, escape_cell

_MAX_TEXT = 32_767  # Excel's limit
_WIDTHS = {"parameter": 27, "row": 10, "meaning": 40, "unit": 10, "allowed": 16}
_LABEL_WIDTHS = {"value": 14, "one of": 24, "source": 50, "basis": 12, "check": 12}
_HAIR, _RULE = Side("thin", color="D9D9D9"), Side("thin", color="808080")
_HEADER_FILL, _INPUT_FILL, _UNUSED_FILL = (
    PatternFill("solid", fgColor=colour) for colour in ("2F5D3A", "FFFDF0", "D9D9D9")
)
_HEADER = Font(name="Calibri", bold=True, color="FFFFFF")
_TITLE = Font(name="Calibri", bold=True, size=14)
_QUIET = Font(name="Calibri", size=10, color="595959")
_WRAPPED = Alignment(horizontal="left", vertical="center", wrap_text=True)
_CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
_WARNS: dict[str, Any] = {"allow_blank": True, "showErrorMessage": True, "errorStyle": "warning"}
_FIRST_BORDER, _BORDER = (Border(left=_HAIR, right=_HAIR, top=top) for top in (_RULE, _HAIR))


def _put(sheet: Any, row: int, column: int, value: object) -> Any:
    """Text stays text even if it starts with =, and a number keeps all 17 of its digits."""
    cell = sheet.cell(row, column)
    if isinstance(value, str) and value:
        if len(value) > _MAX_TEXT or re.search("[\ufffe\uffff]", value):
            raise LGrowError(f"{value[:40]!r} does not fit a workbook's cell. Save as .toml.")
        cell.value, cell.data_type = value, "s"
        cell.quotePrefix = value.startswith(FORMULA_STARTS)
    elif isinstance(value, int | float):
        cell.value, cell.data_type = literal(value), "n"
    return cell


def _validation(rule: Parameter) -> DataValidation | None:
    """These only warn, since a cell may also hold a unit, or the word that ends its row."""
    if isinstance(rule, Choice | Switch):
        words = rule.words if isinstance(rule, Choice) else ("yes", "no")
        error = f"Choose from: {', '.join(words)}."
        return DataValidation("list", formula1=f'"{",".join(words)}"', error=error, **_WARNS)
    if not isinstance(rule, Numeric):
        return None
    return DataValidation(
        "whole" if rule.whole else "decimal",
        operator="between",
        formula1=literal(rule.low),
        formula2=literal(rule.high),
        error=f"LGrow takes a {'whole ' if rule.whole else ''}number {rule.limits()}. "
        f"Go on if you typed another unit, or the word {END}.",
        **_WARNS,
    )


class _SheetWriter:
    """A sheet that is being filled from the top."""

    def __init__(self, sheet: Any, blocks: Sequence[Block]) -> None:
        self._sheet, self._row = sheet, 0
        self._validations: dict[str, DataValidation] = {}
        lines = [line for block in blocks for line in block.lines]
        used = (name for name in DESCRIPTIVE[1:] if any(getattr(line, name) for line in lines))
        self._columns = [DESCRIPTIVE[0], *used]
        labels = max((block.labels for block in blocks), key=len)
        self._widths = [_WIDTHS[name] for name in self._columns]
        self._widths += [_LABEL_WIDTHS.get(label, max(len(label) + 2, 9)) for label in labels]
        if blocks[0].texts and len(labels) == 1:
            self._widths[-1] = _LABEL_WIDTHS["source"]
        for column, width in enumerate(self._widths):
            sheet.column_dimensions[column_letter(column)].width = width
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self._freezes_header = len(blocks) == 1

    def add(self, block: Block) -> None:
        for note in block.notes:
            self._row += 1
            is_title = self._row == 1 and block.sheet == "Start"
            _put(self._sheet, self._row, 1, note).font = _TITLE if is_title else _QUIET
        blank_above = self._row and (block.sheet == "Start" or not block.notes)
        self._row += 2 if blank_above else 1
        names = [name.capitalize() for name in (block.first, *self._columns[1:])]
        for column, name in enumerate([*names, *block.labels], 1):
            cell = _put(self._sheet, self._row, column, name)
            cell.font, cell.fill = _HEADER, _HEADER_FILL
            cell.alignment = _CENTRED if column > len(names) and not block.texts else _WRAPPED
        if block.sheet != "Start":
            top = self._row + 1 if self._freezes_header else 1
            self._sheet.freeze_panes = f"{'C' if 'row' in self._columns else 'B'}{top}"
        for line in block.lines:
            self._row += 1
            self._describe(line)
            self._fill(block, line)
            self._validate(block, line)

    def _describe(self, line: TemplateRow) -> None:
        heights = []
        for column, name in enumerate(self._columns):
            text = getattr(line, name) if column else line.key
            cell = _put(self._sheet, self._row, column + 1, text)
            cell.alignment, cell.border = _WRAPPED, _FIRST_BORDER if line.meaning else _BORDER
            if name in ("meaning", "allowed"):
                cell.font = _QUIET
            heights.append(math.ceil(len(text) / (self._widths[column] + 2)))
        self._sheet.row_dimensions[self._row].height = 3 + 13.5 * max(heights)

    def _fill(self, block: Block, line: TemplateRow) -> None:
        for index in range(max(len(block.labels), len(line.cells))):
            value = line.cells[index] if index < len(line.cells) else None
            if block.texts and isinstance(value, str):
                # A workbook marks a cell as text, so a formula's sign needs no apostrophe.
                marked = value.startswith(FORMULA_STARTS) and not is_missing(value)
                value = value if marked else escape_cell(value)
            cell = _put(self._sheet, self._row, len(self._columns) + index + 1, value)
            cell.fill, cell.border = _INPUT_FILL, _FIRST_BORDER if line.meaning else _BORDER
            if index < line.unused:
                cell.fill, cell.font = _UNUSED_FILL, _QUIET
            cell.alignment = _WRAPPED if block.texts else _CENTRED
            if block.texts and not isinstance(value, int):
                cell.number_format = "@"  # or a title like 3/4 would turn into a date

    def _validate(self, block: Block, line: TemplateRow) -> None:
        columns = [column_letter(len(self._columns) + at) for at in range(len(block.labels))]
        if isinstance(line.rule, dict):
            by_label = dict(zip(block.labels, columns, strict=True))
            spans = [(rule, by_label[label], by_label[label]) for label, rule in line.rule.items()]
        else:
            spans = [(line.rule, columns[0], columns[-1])] if line.rule else []
        for rule, first, last in spans:
            if validation := _validation(rule):
                kept = self._validations.setdefault(str(validation.error), validation)
                if kept is validation:
                    self._sheet.add_data_validation(kept)
                kept.add(f"{first}{self._row}:{last}{self._row}")


def workbook_of(blocks: Sequence[Block], reference: str) -> Workbook:
    """A sheet for each name that the blocks have, in their order."""
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "LGrow"
    for name in dict.fromkeys(block.sheet for block in blocks):
        own = [block for block in blocks if block.sheet == name]
        writer = _SheetWriter(book.create_sheet(name), own)
        if name != "Start":  # saving as CSV keeps one sheet alone
            own[0] = replace(own[0], notes=[PART_OF + reference, *own[0].notes])
        for block in own:
            writer.add(block)
    return book
