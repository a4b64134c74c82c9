"""A model's data for each axis and metamer, as the features of an MTG.

The file is a main axis with laterals, each a chain of metamers. A species declares the features.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...engine.model.preset import Preset, Provenance
from ...engine.model.species import MtgFeature, Species
from ...engine.parameters.declarations import MAX_ROW, BadValueError, Number, Table, axis_name
from ...species_registry import SPECIES
from ..constants import MAX_NOTE
from ..presets.edits import assign
from ..text.structure_text import is_blank, quote
from .elements import ScaleView
from .features import Features
from .graph import ROOT, MtgGraph
from .table import MtgRow, MtgTable

_LEAST_FEATURES = 3  # fewer may be another file's words for something else
_SYNONYMS = {"x0": "t0", "dx": "dt"}
_Place = tuple[int, int]  # an axis and a node
_Given = dict[str, dict[_Place, float]]  # by key


def _suffix(heading: str, feature: MtgFeature) -> str | None:
    """What follows the feature's name in a heading that is one of its columns."""
    plain, name = re.sub(r"[\W_]", "", heading.lower()), feature.name.lower()
    suffix = _SYNONYMS.get(plain[len(name) :], plain[len(name) :])
    is_part = suffix in map(str.lower, feature.parts) or re.fullmatch("[0-4a-d]", suffix)
    several = len(feature.keys) > 1 and is_part
    return suffix if plain.startswith(name) and (not suffix or several) else None


def species_for(table: MtgTable) -> Species | None:
    """The model whose data a file holds, if it is not a plant as it stands."""
    for species in SPECIES.values():
        features = species.mtg_features
        named = (any(_suffix(name, each) is not None for name in table.names) for each in features)
        if sum(named) >= _LEAST_FEATURES and not {"XX", "xx"} & set(table.names):
            return species
    return None


def _columns(table: MtgTable, feature: MtgFeature) -> list[int]:
    """A feature's columns, in the order of its values. Those without a heading continue it."""
    suffixes = (_suffix(name, feature) for name in table.names)
    found = {at: suffix for at, suffix in enumerate(suffixes) if suffix is not None}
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
    features: Features, feature: MtgFeature, indices: list[int], row: MtgRow
) -> list[float]:
    cells = [row.values[at] for at in indices if at < len(row.values)]
    while cells and is_blank(cells[-1]):
        cells.pop()
    texts = cells
    if len(cells) == 1 and len(feature.keys) > 1:
        text = cells[0].strip("()[]{} ")
        texts = [each.strip(",") for each in re.split(r"[\s;|/:_]+", text) if each.strip(",")]
        if len(texts) == 1 and (text.count(",") > 1 or "." in text):
            texts = text.split(",")
    numbers = [features.number(text, feature.name, row.line) for text in texts]
    count, gaps = len(feature.keys), any(map(math.isnan, numbers))
    if len(numbers) > count or (feature.alone and (gaps or len(numbers) not in (0, 1, count))):
        parts = " ".join(feature.parts)
        wanted = f"{parts}, or the final size alone" if feature.alone else f"up to {count}"
        raise features.table.error(
            row.line,
            f"{feature.name} is {quote(' '.join(cells))}. Give {wanted}, parted by spaces in "
            f"one cell, or in columns {feature.name}1 to {feature.name}{count}.",
        )
    return [0.0 if math.isnan(each) else each for each in numbers]


def _places(graph: MtgGraph, metamers: set[str]) -> dict[int, _Place]:
    """The axis and node of each entity. A leaf has its metamer's, and a whole its first part's."""
    scale, table = ScaleView(graph, metamers), graph.table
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
            cause = f"this axis has over {MAX_ROW - 2} metamers. List only the leafy ones."
            raise table.error(line, cause)
        places.append((axis, node + 1 if counted else node))
    own = dict(zip(tree.entities, places, strict=True))
    return {entity: own[scale.last(scale.first(entity))] for entity in range(ROOT + 1, len(graph))}


def _read_values(graph: MtgGraph, species: Species) -> tuple[_Given, dict[int, int]]:
    """The file's values, and the last node that it lists of each axis."""
    features, found = Features(graph), []
    for feature in species.mtg_features:
        columns = _columns(graph.table, feature)
        for entity, row in graph.described:
            if entity != ROOT and (numbers := _numbers(features, feature, columns, row)):
                found.append((feature, entity, numbers, row.line))
    by_node = [each for each in found if isinstance(species.declared[each[0].keys[0]], Table)]
    if not by_node:
        names = ", ".join(each.name for each in species.mtg_features)
        cause = f"no metamer has a value of {names}. Fill some in."
        raise graph.table.error(graph.table.heading_line, cause)
    # The first feature to be declared and given is the stem's. Leaves may be entities of their own.
    stem = by_node[0][0]
    metamers = {graph.symbol[entity] for feature, entity, _, _ in by_node if feature is stem}
    places, given = _places(graph, metamers), _Given()
    for feature, entity, numbers, line in found:
        keys = (feature.alone,) if feature.alone and len(numbers) == 1 else feature.keys
        axis, node = places[entity]
        for key, number in zip(keys, numbers + [0.0] * len(keys), strict=False):
            declared = species.declared[key]
            assert isinstance(declared, Number)
            place = (axis, max(node, 0) if isinstance(declared, Table) else 0)
            value = number + (1 if feature.counts and axis > 0 else 0)  # a branch has no node 0
            given.setdefault(key, {})[place] = value
            try:
                Number.check(declared, value)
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
            own, old = given.get(key, {}), preset.values[key]
            if isinstance(preset.species.declared[key], Table):
                rows = {
                    axis_name(axis): [own.get((axis, n), old.at(axis, n)) for n in range(end + 1)]
                    for axis, end in last.items()
                }
                if own:
                    yield key, rows
            elif own or feature.counts:
                usual = [
                    (last[axis] + 1 if axis in last else 0) if feature.counts else old.at(axis)
                    for axis in range(max(last) + 1)
                ]
                yield key, [own.get((axis, 0), each) for axis, each in enumerate(usual)]


def read_data(graph: MtgGraph, preset: Preset) -> Preset:
    """A preset with a file's data in place of its own. They vary between plants as its own did."""
    species, path = preset.species, graph.table.path
    given, last = _read_values(graph, species)
    values, provenance, places = dict(preset.values), dict(preset.provenance), dict(preset.places)
    for key, rows in _rows(preset, given, last):
        assign(species, values, {}, key, rows, str(path))
        places[key] = str(path)
        group = key.split(".")[0]
        source = f"{preset.title}.mtg, and for the rest: {preset.provenance[group].source}"
        provenance[group] = Provenance(source[:MAX_NOTE], "estimated")
    measured = (each for each in species.mtg_features if not each.counts)
    if absent := [each.name for each in measured if not given.keys() & each.keys]:
        warning = f"gives no {', '.join(absent)}, so the preset's own values stand."
        graph.table.warn("absent", 0, warning)
    return replace(
        preset,
        description=f"The {species.name} model with the data of {preset.title}.mtg",
        values=values,
        provenance=provenance,
        places=places,
        warnings=tuple(graph.table.warnings.values()),
    )
