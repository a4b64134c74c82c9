"""The shipped preset that a saved file extends, and what the file must say of its sources."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset, Provenance
from ...engine.model.species import Species
from ...species_registry import ADDED
from ..text.toml_file import read_toml
from .edits import differing_keys, is_same_plant
from .toml_preset import SHIPPED, load_shipped, preset_names


@cache
def shipped_presets() -> dict[str, Preset]:
    """All that come with LGrow, by name and in that order."""
    return {name: load_shipped(name) for name in preset_names() if name not in ADDED}


def shipped(species: Species) -> list[Preset]:
    """The presets of a species that come with LGrow, in order of name, or an added one's own."""
    presets = [ADDED[species.name]] if species.name in ADDED else shipped_presets().values()
    return [preset for preset in presets if preset.species is species]


def reference_of(preset: Preset) -> Preset:
    """The shipped preset from which this one differs least."""

    def distance(other: Preset) -> tuple[int, int]:
        sources = sum(other.provenance[group] != own for group, own in preset.provenance.items())
        return len(differing_keys(preset, other)), sources

    if not (candidates := shipped(preset.species)):
        raise LGrowError(
            f"{preset.name}: its species, {preset.species.name}, was removed or replaced, so "
            "a saved file would have nothing to extend. Add the species, and load the preset again."
        )
    return min(candidates, key=distance)


def wild_type_of(preset: Preset) -> Preset | None:
    """What a variant is set against: the shipped preset that it changes, or that it extends."""
    if not shipped(preset.species):
        return None
    if not is_same_plant(preset, nearest := reference_of(preset)):
        return nearest
    if nearest.name in ADDED:
        return None
    parent = read_toml(SHIPPED / f"{nearest.name}.toml").data.get("extends", "")
    return shipped_presets().get(parent)


def groups_of(keys: Sequence[str]) -> list[str]:
    """The groups that these keys are in, each once."""
    return list(dict.fromkeys(key.split(".")[0] for key in keys))


def own_groups(preset: Preset, reference: Preset) -> list[str]:
    """The groups whose values or source are not the reference's."""
    changed = groups_of(differing_keys(preset, reference))
    return [
        group
        for group in groups_of(list(preset.species.declared))
        if group in changed or preset.provenance[group] != reference.provenance[group]
    ]


def headline(preset: Preset, reference: Preset, bases: Sequence[str]) -> tuple[str, str]:
    """A source and one of `bases` for the head of a file. Either may be empty.

    The basis there also decides whether the legend calls the plant an estimate.
    """
    suitable = [basis for basis in bases if (basis == "estimated") == preset.estimated]
    own = (preset.provenance[group] for group in own_groups(preset, reference))
    counts = Counter[Provenance](each for each in own if each.basis in suitable)
    if counts:
        commonest = counts.most_common(1)[0][0]
        return commonest.source, commonest.basis
    return "", suitable[0] if preset.estimated != reference.estimated else ""
