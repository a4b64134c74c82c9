"""An MTG's feature columns, as a value for each entity."""

import re
from datetime import date
from functools import cached_property

import numpy as np

from ...engine.base.arrays import Floats
from ..spreadsheets.numerals import is_ambiguous
from ..spreadsheets.units import known_factor, split_heading
from ..text.structure_text import is_blank, parse_number, plain_numbers, quote
from .graph import MtgGraph
from .table import MtgRow

_BASE_DIAMETER = ("basediameter", "diambase", "diabase")
# What each quantity may be called, in lower case and without a unit.
NAMES = {
    "x": ("xx", "x"),
    "y": ("yy", "y"),
    "z": ("zz", "z"),
    "length": ("length", "len", "long", "longueur", "lg"),
    "top": ("topdia", "topdiameter", "topdiam", "diamtop", "diasom"),
    "bottom": ("bottomdia", "bottomdiameter", "bottomdiam", "botdia", *_BASE_DIAMETER),
    "diameter": ("diameter", "diam", "dia", "diametre", "diam\xe8tre"),
    "radius": ("radius",),
    "width": ("width", "largeur"),
    "area": ("area", "leafarea"),
}
_DATE = re.compile(r"(\d{1,4})[-/.](\d{1,2})(?:[-/.](\d{1,4}))?(?:[-T ]+(\d\d?)[:h](\d\d)\S*)?")


def _normalise(name: str) -> str:
    return re.sub(r"[\s_]", "", name.lower())


def _day_of(text: str, kind: str) -> float | None:
    """Days since a fixed one. The type tells whether two numbers are DD/MM or MM/YY."""
    if not (found := _DATE.fullmatch(text)):
        return None
    day, month, year = (int(part or 2000) for part in found.groups()[:3])
    if found[3] is None and kind.startswith("MM"):
        day, month, year = 1, day, month
    elif len(found[1]) == 4:
        day, year = year, day
    year += 0 if year > 99 else 1900 if year > 69 else 2000
    hours = int(found[4] or 0) + int(found[5] or 0) / 60
    try:
        return date(year, month, day).toordinal() + hours / 24
    except ValueError:
        return None


class Features:
    """Where an entity is described on several dates, its latest value counts."""

    def __init__(self, graph: MtgGraph, until: float = np.inf) -> None:
        self.graph, self.table = graph, graph.table
        self._columns: dict[str, tuple[int, str]] = {}
        for at, heading in enumerate(self.table.names):
            name, unit = split_heading(heading)
            self._columns.setdefault(_normalise(name), (at, unit))
        self._described = graph.described
        self._cache: dict[tuple[int, float], Floats] = {}
        if until < np.inf:
            self._described = [each for each in graph.described if not self._date(each[1]) > until]

    def has(self, name: str) -> bool:
        """Whether the file has a column for a quantity, or of a name."""
        return self._column(name) is not None

    def _column(self, name: str) -> tuple[int, str] | None:
        found = (self._columns[each] for each in NAMES.get(name, (name,)) if each in self._columns)
        return next(found, None)

    def cells(self, at: int) -> list[tuple[int, str, int]]:
        """A column's entities, texts and lines."""
        rows = ((entity, row) for entity, row in self._described if at < len(row.values))
        return [(entity, row.values[at], row.line) for entity, row in rows if row.values[at]]

    def texts(self, name: str) -> dict[int, str]:
        """A feature's text by entity."""
        column = self._column(name)
        return {entity: text for entity, text, _ in self.cells(column[0])} if column else {}

    @cached_property
    def _decimal_commas(self) -> bool:
        cells = (text for row in self.table.rows for text in row.values if "," in text)
        numbers = (text for text in cells if parse_number(text) is not None)
        return any(not is_ambiguous(text.lstrip("-+")) for text in numbers)

    def number(self, text: str, heading: str, line: int) -> float:
        """One cell's number, or NaN."""
        if (value := parse_number(text)) is None:
            cause = f"{heading} is {quote(text)}, which is no number."
            raise self.table.error(line, f"{cause} Correct it, or leave it blank.")
        if "," in text and is_ambiguous(text.lstrip("-+")) and not self._decimal_commas:
            cause = f"the comma in {heading} {text} could mark thousands."
            raise self.table.error(line, f"{cause} Write a point, or nothing.")
        return value

    def _numbers(self, at: int, least: float) -> Floats:
        heading, values = self.table.names[at], np.full(len(self.graph), np.nan)
        if not (cells := self.cells(at)):
            return values
        entities, texts, lines = zip(*cells, strict=True)
        if (read := plain_numbers(texts)) is None:
            read = np.array([self.number(text, heading, line) for _, text, line in cells])
        for first in np.flatnonzero(read < least)[:1]:
            text = f"{heading} is {texts[first]}, which is taken as unknown."
            self.table.warn(heading, lines[first], text)
        values[np.array(entities)[read >= least]] = read[read >= least]
        return values

    def numbers(self, name: str, least: float = -np.inf) -> Floats:
        """A feature's value for each entity, or NaN. The array is not to be changed."""
        if not (column := self._column(name)):
            return np.full(len(self.graph), np.nan)
        if (column[0], least) not in self._cache:
            self._cache[column[0], least] = self._numbers(column[0], least)
        return self._cache[column[0], least]

    def unit(self, name: str, wanted: str = "mm") -> float | None:
        """The size of the unit that a quantity's heading ends in, if it ends in one."""
        return known_factor(column[1], wanted) if (column := self._column(name)) else None

    def _date(self, row: MtgRow) -> float:
        at = (self._column("date") or (len(row.values), ""))[0]
        if at >= len(row.values) or is_blank(text := row.values[at]):
            return np.nan
        if (day := _day_of(text, self.table.types.get(self.table.names[at], ""))) is None:
            raise self.table.error(row.line, f"{quote(text)} is no date. Write it as DD/MM/YY.")
        return day

    def dates(self) -> tuple[Floats, Floats]:
        """All the dates of observation, and the one on which each entity is first named, or NaN."""
        by_line = {row.line: self._date(row) for row in self.table.rows}
        days = np.array(list(by_line.values()))
        first = np.array([by_line.get(line, np.nan) for line in self.graph.line])
        return np.unique(days[np.isfinite(days)]), first
