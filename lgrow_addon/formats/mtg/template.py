"""Write a preset's data for each axis and metamer as an MTG, to be filled with one's own."""

from collections.abc import Iterator

from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...engine.model.species import MtgFeature
from ...engine.parameters.declarations import Table
from ...species_registry import SPECIES
from .writing import MtgLine, mtg_text


def _headings(feature: MtgFeature) -> list[str]:
    if len(feature.keys) == 1:
        return [feature.name]
    numbered = [str(index + 1) for index in range(len(feature.keys))]
    return [feature.name + part for part in feature.parts or numbered]


def data_mtg(preset: Preset, place: str, stamp: str) -> str:
    """The file from which `data.read_data` takes a preset's means again."""
    species, values, declared = preset.species, preset.values, preset.species.declared
    if not species.mtg_features:
        takers = ", ".join(name for name, each in SPECIES.items() if each.mtg_features)
        raise LGrowError(
            f"{place}: only {takers} takes its data from an MTG. For the plant itself, leave .data "
            "out of the name."
        )
    keys = {
        heading: key
        for feature in species.mtg_features
        for heading, key in zip(_headings(feature), feature.keys, strict=True)
    }
    counts = [key for feature in species.mtg_features if feature.counts for key in feature.keys]
    by_node = {name: key for name, key in keys.items() if isinstance(declared[key], Table)}
    ends = values[counts[0]]

    def lines(axis: int) -> Iterator[MtgLine]:
        first = column = 1 if axis else 0  # a branch has no node 0, and stands in the next column
        own = {
            name: f"{values[key].at(axis) - (first if key in counts else 0):.12g}"
            for name, key in keys.items()
            if name not in by_node
        }
        yield column, f"+A{axis}" if axis else "/P1/A0", own
        for node in range(first, max(int(ends.at(axis)), first + 1)):
            cells = {name: f"{values[key].at(axis, node):.12g}" for name, key in by_node.items()}
            yield column, f"^{'<' if node > first else '/'}M{node - first}", cells
            if not axis and 0 < node < len(ends) and ends[node]:
                yield from lines(node)

    whole = {name for name, key in keys.items() if getattr(declared[key], "whole", False)}
    units = {key: getattr(declared[key], "unit", "") or "a number" for key in keys.values()}
    notes = [f"{name}: {key}, {units[key]}" for name, key in keys.items()]
    return mtg_text(
        [f"Data for the {species.name} model. Metamers count from 0 on each axis.", *notes, stamp],
        [{"P": "plant"}, {"A": "axis"}, {"M": "metamer"}],
        {name: "INT" if name in whole else "REAL" for name in keys},
        list(lines(0)),
    )
