"""Read TOML presets, and resolve what they extend. Loading one never runs code."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...engine.base.errors import LGrowError, suggest
from ...engine.model.preset import BASES, Preset, Provenance
from ...engine.model.species import Species
from ...engine.parameters.declarations import Table
from ...species_registry import ADDED, FIRST_PRESET, SPECIES, species_named
from ..constants import FORMAT, MAX_NOTE
from ..disk.text import name_of
from ..text.toml_file import Document, read_toml
from .distributions import WORDS
from .edits import MAX_TITLE, assign, check_text

HOW_TO_ADD = (
    "If it is a species of your own, add its .py file first: with --species, with Add Species in "
    "the sidebar, or with add_species()."
)
HEADINGS = ("format", "species", "extends", "title", "description", "source", "basis")

# A wheel holds the presets inside the package; a checkout and the extension hold them beside it.
_PACKAGE = Path(__file__).resolve().parents[2]
SHIPPED = (_PACKAGE if (_PACKAGE / "presets").is_dir() else _PACKAGE.parent) / "presets"


def preset_names() -> list[str]:
    """The names of the presets that come with LGrow, and then of any species that were added."""
    return [*sorted(path.stem for path in SHIPPED.glob("*.toml")), *sorted(ADDED)]


def read_toml_preset(path: Path, load_parent: Callable[[str, str], Preset]) -> Preset:
    """`load_parent` is given the name that the file extends, and the place where it does."""
    document = read_toml(path)
    check_format(document)
    parent = None
    if "extends" in document.data:
        place = f"{document.place('extends')}: extends: "
        parent = load_parent(str(document.data["extends"]), place)
    species = species_of(document, parent)
    return resolve(document, name_of(path), species, parent, own=path.parent != SHIPPED)


def load_shipped(name: str) -> Preset:
    """A preset that comes with LGrow. These extend only one another."""
    return read_toml_preset(SHIPPED / f"{name}.toml", lambda parent, _: load_shipped(parent))


def check_format(document: Document) -> None:
    """Refuse a document of another format, or of none."""
    version = document.data.get("format")
    if version is None:
        cause = f"has no format. Make its first line: format = {FORMAT}"
        raise LGrowError(f"{document.origin}: {cause}")
    if str(version).strip() not in (f"{FORMAT}", f"{FORMAT}.0"):
        raise LGrowError(
            f"{document.place('format')}: format {version} is not one that this LGrow reads. "
            f"Update LGrow, or write format = {FORMAT}."
        )


def species_of(document: Document, parent: Preset | None) -> Species:
    """The species that a document names, or else its parent's."""
    if "species" not in document.data:
        if parent:
            return parent.species
        raise LGrowError(
            f"{document.origin}: names no species. "
            f'Add a line like extends = "{FIRST_PRESET}" above the first [group].'
        )
    name = str(document.data["species"]).strip().lower()
    known = [parent.species.name] if parent else [*SPECIES, *ADDED]
    if name not in known or not (species := species_named(name)):
        hint = suggest(name, known) + ("" if parent else f" {HOW_TO_ADD}")
        raise LGrowError(f"{document.place('species')}: species {name!r} will not do. {hint}")
    return species


def _provenance(document: Document, group: str, default: Provenance) -> Provenance:
    table, prefix = (document.data[group], f"{group}.") if group else (document.data, "")
    basis = str(table.get("basis", default.basis)).strip().lower()
    if basis not in BASES:
        raise LGrowError(
            f"{document.place(prefix + 'basis')}: basis {basis!r} is unknown. "
            + suggest(basis, BASES)
        )
    place = f"{document.place(prefix + 'source')}: source"
    return Provenance(check_text(table.get("source") or default.source, MAX_NOTE, place), basis)


def _groups(document: Document, species: Species) -> Iterator[str]:
    for name, table in document.data.items():
        if name in HEADINGS:
            continue
        if not isinstance(table, dict):
            keys = [key for key in species.declared if key.endswith(f".{name}")]
            raise LGrowError(
                f"{document.place(name)}: {name} is not a heading, and stands in no [group]. "
                + suggest(name, keys or HEADINGS)
            )
        yield name


def _entries(document: Document, group: str, species: Species) -> Iterator[tuple[str, object]]:
    """A group's values by key, with each row of a table apart, so that rows are inherited."""
    for name, value in document.data[group].items():
        key = f"{group}.{name}"
        if "[" in key:
            raise LGrowError(f"{document.place(group)}: {key}: in a file, give the whole row.")
        if isinstance(value, dict) and isinstance(species.declared.get(key), Table):
            yield from ((f"{key}.{row}", value[row]) for row in value if row not in WORDS)
            if distribution := {word: value[word] for word in WORDS if word in value}:
                yield key, distribution
        elif name not in ("source", "basis"):
            yield key, value


def _refuse_gaps(origin: str, species: Species, values: Mapping[str, Any]) -> None:
    missing = [key for key in species.declared if key not in values]
    missing += [
        f"{key}.{row}"
        for key, table in species.declared.items()
        if isinstance(table, Table) and key in values
        for row in table.required_rows()
        if row not in values[key]
    ]
    if missing:
        more = f" and {len(missing) - 3} more" if len(missing) > 3 else ""
        raise LGrowError(
            f"{origin}: lacks {', '.join(missing[:3])}{more}. Give every value, "
            "or name a preset to take the rest from with extends."
        )


def resolve(
    document: Document, name: str, species: Species, parent: Preset | None, *, own: bool
) -> Preset:
    """A document's values over its parent's. Those of the user's `own` keep their places."""
    data = document.data
    values = dict(parent.values) if parent else {}
    provenance = dict(parent.provenance) if parent else {}
    places = dict(parent.places) if parent else {}
    distributions = dict(parent.distributions) if parent else {}
    # Values that do not say where they come from must not pass for measurements.
    overall = _provenance(document, "", Provenance(name, "estimated"))
    for group in _groups(document, species):
        for key, value in _entries(document, group, species):
            assign(species, values, distributions, key, value, document.place(key))
            if own:
                places[key] = document.place(key)
        provenance[group] = _provenance(document, group, overall)
    for key, parameter in species.declared.items():
        default = species.legacy_defaults.get(key, parameter.default)
        if key not in values and default is not None:
            assign(species, values, distributions, key, default, document.origin)
            provenance.setdefault(key.partition(".")[0], overall)
    _refuse_gaps(document.origin, species, values)

    def heading(key: str, default: str, limit: int) -> str:
        return check_text(data.get(key) or default, limit, f"{document.place(key)}: {key}")

    title = heading("title", name[:MAX_TITLE], MAX_TITLE)
    description = heading("description", title, MAX_NOTE)
    inherited = bool(parent and parent.estimated)
    estimated = overall.basis == "estimated" if "basis" in data else inherited
    preset = Preset(name, species, title, description, estimated, values, provenance, places)
    return replace(preset, distributions=distributions, warnings=parent.warnings if parent else ())


def defaults_preset(document: Document, species: Species) -> Preset:
    """The preset of an added species, from its defaults laid out as a file's values would be."""
    return resolve(document, species.name, species, None, own=False)
