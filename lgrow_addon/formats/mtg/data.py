"""A model's data for each axis and metamer, as the features of an MTG.

The file is a main axis with laterals, each a chain of metamers. A species declares the features.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...engine.model.preset import Preset, Provenance
from ...engine.model.species import MtgFeature, Species
from ...engine.parameters.declarations import MAX_ROW, BadValueError, Number, axis_name
from ...engine.parameters.declarations import Table as ByNode
from ...species_registry import SPECIES
from ..constants import MAX_NOTE
from ..presets.edits import assign
from ..text.structure_text import is_blank, shown
from .elements import Scale
from .features import Features
from .graph import ROOT, MtgGraph
from .table import MtgRow, MtgTable

_LEAST_FEATURES = 3  # fewer may be another file's words for something else
_SYNONYMS = {"x0": "t0", "dx": "dt"}
_Place = tuple[int, int]  # an axis and a node
_Given = dict[str, dict[_Place, tuple[float, int]]]  # by key: values, each with its line


def _suffix(heading: str, feature: MtgFeature) -> str | None:
    """What follows the feature's name in a heading that is one of its columns."""
    plain, name = re.sub(r"[\W_]", "", heading.lower()), feature.name.lower()
    suffix = _SYNONYMS.get(plain[len(name) :], plain[len(name) :])
    several = len(feature.keys) > 1 and (
        suffix in map(str.lower, feature.parts) or re.fullmatch("[0-4a-d]", suffix)
    )
    return suffix if plain.startswith(name) and (not suffix or several) else None


def species_for(table: MtgTable) -> Species | None:
    """The model whose data a file holds, if it is not a plant as it stands."""
    for species in SPECIES.values():
        named = (
            any(_suffix(name, each) is not None for name in table.names)
            for each in species.mtg_features
        )
        if sum(named) >= _LEAST_FEATURES and not {"XX", "xx"} & set(table.names):
            return species
    return None


def _columns(table: MtgTable, feature: MtgFeature) -> list[int]:
    """A feature's columns, in the order of its values. Those without a heading continue it."""
    found = {
        at: end
        for at, name in enumerate(table.names)
        if (end := _suffix(name, feature)) is not None
    }
    parts = [part.lower() for part in feature.parts]
    if found and set(found.values()) <= set(parts):
        if len(found) != len(parts) or set(found.values()) != set(parts):
            names = ", ".join(f"{feature.name}_{part}" for part in feature.parts)
            raise table.error(table.heading_line, f"{feature.name} lacks a column. Give {names}.")
        return sorted(found, key=lambda at: parts.index(found[at]))
    columns = sorted(found, key=found.__getitem__)
    while 0 < len(columns) < len(feature.keys) and not any(table.names[columns[-1] + 1 :][:1]):
        columns.append(columns[-1] + 1)
    return columns


def _numbers(
    features: Features, feature: MtgFeature, columns: list[int], row: MtgRow
) -> list[float]:
    cells = [row.values[at] for at in columns if at < len(row.values)]
    while cells and is_blank(cells[-1]):
        cells.pop()
    texts = cells
    if len(cells) == 1 and len(feature.keys) > 1:
        text = cells[0].strip("()[]{} ")
        texts = [each.strip(",") for each in re.split(r"[\s;|/:_]+", text) if each.strip(",")]
        if len(texts) == 1 and (text.count(",") > 1 or "." in text):
            texts = text.split(",")
    numbers = [features.number(text, feature.name, row.line) for text in texts]
    count, gaps = len(feature.keys), any(each != each for each in numbers)
    if len(numbers) > count or (feature.alone and (gaps or len(numbers) not in (0, 1, count))):
        wanted = (
            f"{' '.join(feature.parts)}, or the final size alone"
            if feature.alone
            else f"up to {count}"
        )
        raise features.table.error(
            row.line,
            f"{feature.name} is {shown(' '.join(cells))}. Give {wanted}, parted by spaces in "
            f"one cell, or in columns {feature.name}1 to {feature.name}{count}.",
        )
    return [0.0 if each != each else each for each in numbers]


def _places(graph: MtgGraph, metamers: set[str]) -> dict[int, _Place]:
    """The axis and node of each entity. A leaf has its metamer's, and a whole its first part's."""
    scale, table = Scale(graph, metamers), graph.table
    tree, places = scale.tree(), list[_Place]()
    for entity, parent, lateral in zip(*tree, strict=True):
        line, counted = graph.line[entity], graph.symbol[entity] in metamers
        axis, node = places[parent] if parent >= 0 else (0, -1)
        if parent < 0 and places:
            raise table.error(line, "a second plant begins here. Give each a file of its own.")
        if counted and lateral and parent >= 0:
            if axis or node < 1 or (node, 1) in places:
                raise table.error(
                    line,
                    "the model has one lateral on each metamer of the main axis but the first, and "
                    "no others. Remove this one.",
                )
            axis, node = node, 0
        if node + 2 >= MAX_ROW:
            raise table.error(
                line, f"this axis has over {MAX_ROW - 2} metamers. List only the leafy ones."
            )
        places.append((axis, node + counted))
    own = dict(zip(tree.entities, places, strict=True))
    return {entity: own[scale.last(scale.first(entity))] for entity in range(ROOT + 1, len(graph))}


def _given(graph: MtgGraph, species: Species) -> tuple[_Given, dict[int, int]]:
    """The file's values, and the last node that it lists of each axis."""
    features, found = Features(graph), []
    for feature in species.mtg_features:
        columns = _columns(graph.table, feature)
        for entity, row in graph.described:
            if entity != ROOT and (numbers := _numbers(features, feature, columns, row)):
                found.append((feature, entity, numbers, row.line))
    by_node = [each for each in found if isinstance(species.declared[each[0].keys[0]], ByNode)]
    if not by_node:
        names = ", ".join(each.name for each in species.mtg_features)
        raise graph.table.error(
            graph.table.heading_line, f"no metamer has a value of {names}. Fill some in."
        )
    # The first feature to be declared and given is the stem's. Leaves may be entities of their own.
    metamers = {
        graph.symbol[entity] for feature, entity, _, _ in by_node if feature is by_node[0][0]
    }
    places, given = _places(graph, metamers), _Given()
    for feature, entity, numbers, line in found:
        keys = (feature.alone,) if feature.alone and len(numbers) == 1 else feature.keys
        axis, node = places[entity]
        for key, number in zip(keys, numbers + [0.0] * len(keys), strict=False):
            place = (axis, max(node, 0) if isinstance(species.declared[key], ByNode) else 0)
            given.setdefault(key, {})[place] = number + (feature.counts and axis > 0), line
            declared = species.declared[key]
            assert isinstance(declared, Number)
            try:
                Number.check(declared, given[key][place][0])
            except BadValueError as bad:
                raise graph.table.error(line, f"{feature.name} ({key}): {bad.cause}") from None
    last: dict[int, int] = {}
    for axis, node in places.values():
        last[axis] = max(last.get(axis, 0), node)
    return given, last


def _rows(preset: Preset, given: _Given, last: dict[int, int]) -> Iterator[tuple[str, Any]]:
    """Each parameter that the file bears on. What it leaves blank stays the preset's."""
    for feature in preset.species.mtg_features:
        for key in feature.keys:
            own, old = (
                {place: value for place, (value, _) in given.get(key, {}).items()},
                preset.values[key],
            )
            if isinstance(preset.species.declared[key], ByNode):
                rows = {
                    axis_name(axis): [
                        own.get((axis, node), old.at(axis, node)) for node in range(end + 1)
                    ]
                    for axis, end in last.items()
                }
                yield from [(key, rows)] * bool(own)
            elif own or feature.counts:
                usual = [
                    (last[axis] + 1 if axis in last else 0) if feature.counts else old.at(axis)
                    for axis in range(max(last) + 1)
                ]
                yield key, [own.get((axis, 0), each) for axis, each in enumerate(usual)]


def read_data(graph: MtgGraph, preset: Preset) -> Preset:
    """A preset with a file's data in place of its own. They vary between plants as its own did."""
    species, path = preset.species, graph.table.path
    given, last = _given(graph, species)
    values, provenance, places = dict(preset.values), dict(preset.provenance), dict(preset.places)
    for key, rows in _rows(preset, given, last):
        assign(species, values, {}, key, rows, str(path))
        places[key] = str(path)
        source = (
            f"{preset.title}.mtg, and for the rest: {preset.provenance[key.split('.')[0]].source}"
        )
        provenance[key.split(".")[0]] = Provenance(source[:MAX_NOTE], "estimated")
    absent = [
        each.name
        for each in species.mtg_features
        if not given.keys() & each.keys and not each.counts
    ]
    if absent:
        graph.table.warn(
            "absent", 0, f"gives no {', '.join(absent)}, so the preset's own values stand."
        )
    return replace(
        preset,
        description=f"The {species.name} model with the data of {preset.title}.mtg",
        values=values,
        provenance=provenance,
        places=places,
        warnings=tuple(graph.table.warnings.values()),
    )
