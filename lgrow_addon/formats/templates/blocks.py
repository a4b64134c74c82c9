"""A preset laid out as tables, from its species' declarations. A CSV file stacks them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...engine.model.preset import BASES, Preset, Provenance
from ...engine.parameters.declarations import (
    MAX_ROW,
    Choice,
    Colour,
    Numeric,
    Parameter,
    Row,
    Switch,
    Table,
    axis_name,
    axis_number,
)
from ...engine.parameters.shapes import CrossSection, Function, HalfBlade, Midribs
from ...engine.parameters.tables import SAMPLING_DAYS, Choices, Columns, SampleRow
from ...engine.parameters.variation import SCOPES, Distribution
from ..constants import FORMAT
from ..presets.distributions import FIXED
from ..presets.edits import differing_keys, is_same_plant
from ..presets.references import groups_of, headline, reference_of
from ..presets.toml_writer import literal
from . import notes
from .cells import curve_cells, series_cells
from .keywords import OFF, SOURCE_COLUMNS, SPREAD_COLUMNS, VALUE, fingerprint
from .rows import coordinates, repeats

_NODES, _SPARE_AXES = 16, 2  # the fewest columns of a table by node, and its blank rows


@dataclass(frozen=True)
class TemplateRow:
    """One row of a table."""

    key: str
    cells: Sequence[Any]  # numbers, text and None, one under each label
    # What may be typed in them: a parameter's limits or words, for all cells or by label.
    rule: Parameter | dict[str, Parameter] | None = None
    row: str = ""
    meaning: str = ""
    unit: str = ""
    allowed: str = ""
    unused: int = 0  # how many of the first cells no plant reads


@dataclass(frozen=True)
class Block:
    """A table, with notes above its headings."""

    sheet: str
    notes: Sequence[str]
    labels: Sequence[str]
    lines: list[TemplateRow] = field(default_factory=list)
    first: str = "parameter"
    texts: bool = False  # whether its cells hold the user's own words


def _allowed(parameter: Parameter) -> str:
    if isinstance(parameter, Numeric):
        return f"{'whole, ' if parameter.whole else ''}from {parameter.low:g} to {parameter.high:g}"
    if isinstance(parameter, Choice):
        return Choice.allowed(parameter)
    return {Switch: "yes or no", Colour: "like #4a7d3b"}.get(type(parameter), "")


def _has_branches(parameter: Parameter) -> bool:
    """Whether its rows are axes that count from node 0, which a branch does not have."""
    is_by_axis = isinstance(parameter, Table) and parameter.first_row == axis_name(0)
    return is_by_axis and getattr(parameter, "counts_from", 1) == 0


def _lines(
    parameter: Parameter, rows: Any, preset: Preset, reference: Preset
) -> Iterator[TemplateRow]:
    """Only a table's first row says what it means."""
    key, unit, allowed = parameter.key, getattr(parameter, "unit", ""), _allowed(parameter)
    distribution = preset.distributions.get(key)
    # The value follows from such a distribution, and would go stale when that is changed.
    changed = distribution != reference.distributions.get(key)
    derived = changed and distribution and distribution.sets_mean
    for index, (name, cells) in enumerate(rows):
        meaning, shown = "" if index else parameter.meaning, [] if derived else cells
        if isinstance(parameter, Function) and name == "x":
            meaning = f"{meaning}; x is the {parameter.of}"
            span = "from {:g} to {:g}".format(*parameter.span)
            yield TemplateRow(key, shown, None, name, meaning, "", span)
        else:
            unused = 1 if _has_branches(parameter) and name != axis_name(0) else 0
            yield TemplateRow(key, shown, parameter, name, meaning, unit, allowed, unused)


def _width(parameter: Row, presets: Sequence[Preset]) -> int:
    """How many columns the rows that share this one's headings need, with some to spare."""
    longest = max(
        len(row)
        for key, other in presets[0].species.declared.items()
        if isinstance(other, Row) and other.by == parameter.by
        for value in (preset.values[key] for preset in presets)
        for row in (value.values() if isinstance(value, dict) else [value])
    )
    return min(max(longest + 4, _NODES if parameter.by == "node" else 0), MAX_ROW + 1)


def _spare_axes(parameter: Row, names: Sequence[str]) -> list[str]:
    """The names of the blank rows under a table by axis, for branches that the user may add."""
    if not isinstance(parameter, Table) or parameter.first_row != axis_name(0) or len(names) < 2:
        return []
    last = max(map(axis_number, names))
    return [axis_name(axis) for axis in range(last + 1, min(last + 1 + _SPARE_AXES, 1000))]


def _block_for(parameter: Parameter, preset: Preset, reference: Preset) -> tuple[Block, Any]:
    """An empty block of the kind that a parameter stands in, and its rows' names and cells."""
    value = preset.values[parameter.key]
    if coordinates(parameter):
        single = isinstance(parameter, Function | CrossSection)
        assert single or isinstance(parameter, Midribs | HalfBlade)
        block = Block("Curves", notes.CURVES, []) if single else Block("Shapes", notes.SHAPES, [])
        return block, curve_cells(parameter, preset, reference)
    if isinstance(parameter, Choices):
        return Block("Tables", [], parameter.columns), [("", list(value))]
    if not isinstance(parameter, Row):
        cell = ("yes" if value else "no") if isinstance(parameter, Switch) else value
        return Block("Values", notes.VALUES, [VALUE]), [("", [cell])]
    width = _width(parameter, (preset, reference))
    if isinstance(parameter, Columns):
        block = Block("Tables", [], parameter.columns)
    elif isinstance(parameter, SampleRow):
        days = [f"day {literal(day)}" for day in preset.values[SAMPLING_DAYS]]
        block = Block("By sampling day", notes.SAMPLES, days)
    else:
        labels = [f"{parameter.by} {index + parameter.counts_from}" for index in range(width)]
        labels[-1] += "+" if repeats(parameter) else ""
        block = Block(f"By {parameter.by}", notes.rows(parameter), labels)
    rows = dict(series_cells(parameter, preset, reference, width))
    return block, [*rows.items(), *((name, []) for name in _spare_axes(parameter, list(rows)))]


def _value_blocks(preset: Preset, reference: Preset) -> list[Block]:
    blocks: dict[tuple[str, ...], Block] = {}
    for key, parameter in preset.species.declared.items():
        if key != SAMPLING_DAYS:  # those are the headings of their table
            block, rows = _block_for(parameter, preset, reference)
            kind = (block.sheet, *(label.rstrip("+") for label in block.labels))
            kept = blocks.setdefault(kind, block)
            if block.labels and block.labels[-1].endswith("+") and block is not kept:
                kept = blocks[kind] = Block(block.sheet, block.notes, block.labels, kept.lines)
            kept.lines.extend(_lines(parameter, rows, preset, reference))
    for kind, block in blocks.items():
        if not block.labels:
            count = max(len(line.cells) for line in block.lines) + 4
            points = [f"point {number}" for number in range(1, count + 1)]
            blocks[kind] = Block(block.sheet, block.notes, points, block.lines)
    # The largest table of measurements is what most people come to fill in.
    tables = [each for each in blocks.values() if each.sheet.startswith("By ") and each.lines[1:]]
    first = max(tables, key=lambda block: len(block.lines), default=None)
    drawn = ("Curves", "Shapes")
    return sorted(blocks.values(), key=lambda each: (each is not first, each.sheet in drawn))


def _variation(preset: Preset, reference: Preset) -> Block:
    block = Block("Variation", notes.VARIATION, SPREAD_COLUMNS)
    for key, parameter in preset.species.declared.items():
        distribution, inherited = preset.distributions.get(key), reference.distributions.get(key)
        may_vary = isinstance(parameter, Numeric) and key not in (*FIXED, SAMPLING_DAYS)
        if distribution or inherited or may_vary:
            own = distribution or Distribution(per=OFF if inherited else "")
            choices = literal(own.one_of) if own.one_of else None
            cells = [own.sd or None, own.cv or None, *(own.between or (None, None)), choices]
            rules: dict[str, Parameter] = {"per": Choice(key, "", (*SCOPES, OFF))}
            if isinstance(parameter, Numeric):
                rules |= {"from": parameter, "to": parameter}
            meaning, unit = parameter.meaning, getattr(parameter, "unit", "")
            block.lines.append(TemplateRow(key, [*cells, own.per], rules, "", meaning, unit))
    return block


def _sources(preset: Preset, reference: Preset, overall: Provenance) -> Block:
    lines, changed = [], groups_of(differing_keys(preset, reference))
    for group in groups_of(list(preset.species.declared)):
        own, inherited = preset.provenance[group], reference.provenance[group]
        cells = []
        if own != (overall if group in changed else inherited):
            cells = [own.source, own.basis]
            cells += [fingerprint(preset, group)] if own.basis == "published" else []
        meaning = f"In the reference, {inherited.basis}: {inherited.source}"
        lines.append(TemplateRow(group, cells, {"basis": Choice("", "", BASES)}, meaning=meaning))
    labels = SOURCE_COLUMNS if any(len(line.cells) > 2 for line in lines) else ("source", "basis")
    return Block("Sources", notes.SOURCES, labels, lines, "group", texts=True)


def blocks_of(preset: Preset) -> list[Block]:
    """Every table of a preset's template, filled in with its values."""
    reference = reference_of(preset)
    # A heading speaks for whatever is changed later, which must not pass for published.
    source, basis = headline(preset, reference, ("measured", "estimated"))
    same = is_same_plant(preset, reference)
    title = "" if same and preset.title == reference.title else preset.title
    unsaid = reference.description if same and not title else preset.title
    headings = {
        "title": title,
        "description": "" if preset.description == unsaid else preset.description,
        "source": source,
        "basis": basis,
        "reference": reference.name,
        "format": FORMAT,
    }
    rules = {"basis": Choice("basis", "", BASES)}
    lines = [
        TemplateRow(name, [value], rules.get(name), meaning=notes.HEADINGS[name])
        for name, value in headings.items()
    ]
    return [
        Block("Start", notes.start(reference), [VALUE], lines, texts=True),
        *_value_blocks(preset, reference),
        _variation(preset, reference),
        _sources(preset, reference, Provenance(source, basis)),
    ]
