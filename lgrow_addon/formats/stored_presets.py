"""A whole preset as JSON, which is how a .blend and an image set's recipe keep one."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..engine.base.errors import LGrowError
from ..engine.model.preset import Preset
from ..engine.model.species import Species, without_rules
from ..engine.parameters.declarations import BadValueError, Colour
from ..species_registry import ADDED, FIRST_PRESET, SPECIES
from .constants import FORMAT
from .presets.distributions import written_value
from .presets.toml_preset import HEADINGS, HOW_TO_ADD, check_format, resolve, species_of
from .text.toml_file import Document


def to_json(preset: Preset) -> str:
    """The whole preset, laid out as its file would be, to be kept inside another file."""
    if preset.tracing:
        from .digitised import to_stored

        return to_stored(preset)
    data: dict[str, Any] = {
        "format": FORMAT,
        "species": preset.species.name,
        "title": preset.title,
        "description": preset.description,
        **({"basis": "estimated"} if preset.estimated else {}),
    }
    for key, value in preset.values.items():
        group, name = key.split(".")
        table = data.setdefault(group, dict(vars(preset.provenance[group])))
        table[name] = written_value(value, preset.distributions.get(key))
    return json.dumps(data)


def from_json(text: str, name: str) -> Preset:
    """Read what `to_json` wrote, with the same checks as a file gets."""
    try:
        document = Document(name, dict(json.loads(text)), {})
    except (ValueError, TypeError):
        raise LGrowError(f"{name}: its stored parameters are damaged. Grow it again.") from None
    if "tracing" in document.data:
        from .digitised import from_stored

        return from_stored(document.data, name)
    check_format(document)
    if (species := str(document.data.get("species", FIRST_PRESET))) in SPECIES:
        return resolve(document, name, species_of(document, None), None, own=False)
    if species not in ADDED:
        cause = f"its species, {species!r:.50}, is not one that LGrow has. {HOW_TO_ADD}"
        raise LGrowError(f"{name}: {cause}")
    return _migrate(document, ADDED[species])


def without_species(text: str, name: str) -> Preset:
    """What a picture needs of a stored preset whose species is missing: its names and ground."""
    try:
        data = json.loads(text)
        species = without_rules(str(data["species"]))
        names = str(data["title"]), str(data["description"])
        values = {"colour.ground": Colour("", "").check(data["colour"]["ground"])}
    except (ValueError, TypeError, KeyError, BadValueError):
        raise LGrowError(f"{name}: its stored parameters are damaged. Grow it again.") from None
    return Preset(name, species, *names, data.get("basis") == "estimated", values, {})


def _retired(data: Mapping[str, Any], species: Species) -> list[tuple[str, str]]:
    """The stored values, by group and name, whose parameters the species no longer declares."""
    return [
        (group, name)
        for group, table in data.items()
        for name in (table if isinstance(table, dict) else ())
        if name not in ("source", "basis") and f"{group}.{name}" not in species.declared
    ]


def _migrate(document: Document, defaults: Preset) -> Preset:
    """The author may have changed the species since. A new parameter takes its default."""
    data, name, species = document.data, document.origin, defaults.species
    for group, key in _retired(data, species):
        del data[group][key]
    for key, value in species.legacy_defaults.items():
        group, name_in_group = key.split(".")
        data.setdefault(group, {}).setdefault(name_in_group, value)
    for group in data.keys() - {*HEADINGS, *defaults.provenance}:
        del data[group]
    try:
        return resolve(document, name, species, replace(defaults, estimated=False), own=False)
    except LGrowError as error:
        raise LGrowError(
            f"{error} It was stored for another version of {species.name}: allow it again in the "
            "species' file, or grow a new plant."
        ) from None


def with_retired(text: str, before: str, species: Species) -> str:
    """What `to_json` wrote, and from an earlier text the values that an author may want back."""
    data, old = json.loads(text), json.loads(before)
    for group, name in _retired(old, species):
        origin = {part: old[group][part] for part in ("source", "basis") if part in old[group]}
        data.setdefault(group, origin)[name] = old[group][name]
    return json.dumps(data)
