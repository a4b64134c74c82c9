"""Add a user's species to those that LGrow knows, and take it away again."""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from ...engine.base.argument_types import check_types
from ...engine.base.errors import LGrowError, suggest
from ...engine.datasets.conditions import GROUPS
from ...engine.model.growing import grow
from ...engine.model.preset import Preset
from ...engine.model.species import DAYS, Species
from ...engine.parameters.declarations import Parameter
from ...species_registry import ADDED, SPECIES
from ..presets.distributions import WORDS
from ..presets.toml_preset import HEADINGS, defaults_preset, load_shipped, preset_names
from ..stored_presets import to_json
from ..text.toml_file import Document
from .source_file import SpeciesFile, read_species_file, run_species_file

# These mean something else in a preset, in `--set` or in the sidebar.
_TAKEN_GROUPS = (*HEADINGS, *GROUPS, "file", "changed")
_NOTES = ("source", "basis")
_TAKEN_NAMES = (*WORDS, *_NOTES)
_USUAL_DAYS, _USUAL_GROUND = 60, "#f1e6d0"

SPECIES_FILES: dict[str, SpeciesFile] = {}  # of the added species that came from files
WATCHERS: list[Callable[[], None]] = []  # each is called once a species has come or gone


def _refuse_taken(parameter: Parameter) -> None:
    group, name = parameter.key.split(".")
    if group in _TAKEN_GROUPS or name in _TAKEN_NAMES:
        word = group if group in _TAKEN_GROUPS else name
        raise LGrowError(
            f"{parameter.place}: {parameter.key}: LGrow has its own use for {word}. Rename it."
        )


def _inherited(species: Species) -> dict[str, Any]:
    """The values of the shipped preset that a species names, laid out as in a file."""
    if not species.preset:
        return {"plant": {"days": _USUAL_DAYS}, "colour": {"ground": _USUAL_GROUND}}
    if species.preset not in (names := [name for name in preset_names() if name not in ADDED]):
        raise LGrowError(
            f"{species.place}: no preset named {species.preset!r} comes with LGrow. "
            + suggest(str(species.preset), names)
        )
    return dict(json.loads(to_json(load_shipped(species.preset))))


def _own_default(species: Species, parameter: Parameter) -> Any:
    """The value that the user's own code gives a parameter, if it gives one."""
    if parameter.key == DAYS.key and species.days is not None:
        return species.days
    return None if parameter.place.shipped else parameter.default


def _preset_of(species: Species) -> Preset:
    """Its defaults get the checks that a preset file's values do."""
    if species.name in {*SPECIES, *preset_names()} - {*ADDED}:
        raise LGrowError(
            f"{species.place}: {species.name} comes with LGrow. Give yours another name."
        )
    data: dict[str, Any] = {
        "title": species.title,
        "description": species.description or "A species of your own",
        "source": species.source or "The species' own defaults",
        "basis": species.basis,
    }
    lines, inherited = dict.fromkeys(data, species.place.line), _inherited(species)
    for key, parameter in species.declared.items():
        group, name = key.split(".")
        table, own = inherited.get(group, {}), _own_default(species, parameter)
        usual = species.legacy_defaults.get(key, parameter.default)
        if (default := table.get(name, usual) if own is None else own) is None:
            raise LGrowError(f"{parameter.place}: {key} has no default. Give it one.")
        # A group keeps the preset's source only while all its values are the preset's.
        values = data.setdefault(group, {word: table[word] for word in _NOTES if word in table})
        values[name], lines[key] = default, species.place.line
        if own is not None:
            _refuse_taken(parameter)
            data[group] = {word: each for word, each in values.items() if word not in _NOTES}
        if parameter.place.file == species.place.file and key != DAYS.key:
            lines[key] = parameter.place.line
    return defaults_preset(Document(species.place.file, data, lines), species)


def _set(name: str, preset: Preset | None, species_file: SpeciesFile | None) -> None:
    ADDED.pop(name, None)
    SPECIES_FILES.pop(name, None)
    ADDED.update({name: preset} if preset else {})
    SPECIES_FILES.update({name: species_file} if species_file else {})
    for watcher in WATCHERS:
        watcher()


def check_species(species: Species) -> Preset:
    """A species' own preset, once its mean plant has been seen to grow. Nothing is added."""
    grow(preset := _preset_of(species))
    return preset


def add_checked(preset: Preset, species_file: SpeciesFile | None) -> str:
    """Add what `check_species` gave, and return its name."""
    _set(preset.name, preset, species_file)
    return preset.name


@check_types
def add_species(species: Species | str | PathLike[str]) -> str:
    """Add a `rules.Species`, or run a Python file and add its `SPECIES`. Return its name.

    `load_preset` then takes that name. One that was added under it before is replaced.
    """
    if isinstance(species, Species):
        return add_checked(check_species(species), None)
    species_file = read_species_file(Path(species).expanduser())
    return add_checked(check_species(run_species_file(species_file)), species_file)


def add_again(species_file: SpeciesFile) -> str:
    """Add a species that has been tried before, as in a worker or when Blender starts."""
    known = (name for name, each in SPECIES_FILES.items() if each == species_file)
    return next(known, "") or add_checked(_preset_of(run_species_file(species_file)), species_file)


@check_types
def remove_species(name: str) -> None:
    """Take away a species that was added. Plants that are already in a scene stay."""
    if name not in ADDED:
        mend = suggest(name, ADDED) if ADDED else "Only one from add_species can be removed."
        raise LGrowError(f"no species named {name!r} has been added. {mend}")
    _set(name, None, None)


@contextmanager
def species_from(paths: Sequence[Path]) -> Iterator[None]:
    """Have the species of some files for as long as a block lasts."""
    presets, species_files = dict(ADDED), dict(SPECIES_FILES)
    files: dict[str, Path] = {}
    try:
        for path in paths:
            if (other := files.setdefault(name := add_species(path), path)) != path:
                raise LGrowError(f"{other} and {path} both name a species {name}. Give one.")
        yield
    finally:
        for name in files:
            _set(name, presets.get(name), species_files.get(name))


def rules_digest(name: str) -> dict[str, str]:
    """What tells one version of a species' file from another, if it has a file."""
    species_file = SPECIES_FILES.get(name)
    return (
        {"rules": hashlib.sha256(species_file.source.encode()).hexdigest()[:16]}
        if species_file
        else {}
    )
