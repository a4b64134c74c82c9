"""Add a user's species to those that LGrow knows, and take it away again."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from ...engine.authoring.declarations import Declaration, Species, unpacked
from ...engine.base.errors import LGrowError, suggest
from ...engine.datasets.conditions import GROUPS
from ...engine.model.preset import Preset, grow
from ...species.registry import ADDED, SPECIES
from ..presets.distributions import WORDS
from ..presets.toml_preset import HEADINGS, defaults_preset, preset_names
from ..text.toml_file import Document
from .source_file import SpeciesFile, read_species_file, run_species_file

# These mean something else in a preset, in `--set` or in the sidebar.
_TAKEN_GROUPS = (*HEADINGS, *GROUPS, "file", "changed")
_TAKEN_NAMES = (*WORDS, "source", "basis")

SPECIES_FILES: dict[str, SpeciesFile] = {}  # of the added species that came from files
WATCHERS: list[Callable[[], None]] = []  # each is called once a species has come or gone


def _refuse_taken(declaration: Declaration) -> None:
    group, name = (key := declaration.parameter.key).split(".")
    if group in _TAKEN_GROUPS or name in _TAKEN_NAMES:
        word = group if group in _TAKEN_GROUPS else name
        raise LGrowError(
            f"{declaration.place}: {key}: LGrow has its own use for {word}. Rename it."
        )


def _preset_of(species: Species) -> Preset:
    """Its defaults get the checks that a preset file's values do."""
    model, declarations, headings, place = unpacked(species)
    if model.name in {*SPECIES, *preset_names()} - {*ADDED}:
        raise LGrowError(f"{place}: {model.name} comes with LGrow. Give yours another name.")
    data: dict[str, Any] = dict(headings)
    lines = dict.fromkeys(headings, place.line)
    for each in declarations:
        _refuse_taken(each)
        group, name = each.parameter.key.split(".")
        data.setdefault(group, {})[name] = each.default
        lines[each.parameter.key] = each.place.line
    return defaults_preset(Document(place.file, data, lines), model)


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


def add_species(species: Species | str | PathLike[str]) -> str:
    """Add a `rules.Species`, or run a Python file and add its `SPECIES`. Return its name.

    `load_preset` then takes that name. One that was added under it before is replaced.
    """
    if isinstance(species, Species):
        return add_checked(check_species(species), None)
    if not isinstance(species, str | PathLike):
        raise LGrowError(f"{species!r:.40} cannot be added. Give a Species, or its file's path.")
    species_file = read_species_file(Path(species).expanduser())
    return add_checked(check_species(run_species_file(species_file)), species_file)


def add_again(species_file: SpeciesFile) -> str:
    """Add a species that has been tried before, as in a worker or when Blender starts."""
    known = (name for name, each in SPECIES_FILES.items() if each == species_file)
    return next(known, "") or add_checked(_preset_of(run_species_file(species_file)), species_file)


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
