"""Read a filled-in template as a preset."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ...engine.base.errors import LGrowError, suggest
from ...engine.model.preset import BASES, Preset, Provenance
from ...engine.parameters.tables import SAMPLING_DAYS, SampleRow
from ...species_registry import FIRST_PRESET, every_species
from ..constants import FORMAT, MAX_NOTE
from ..disk.text import name_of
from ..presets.edits import MAX_TITLE, check_text, differing_keys, is_same_plant, modified_title
from ..presets.references import groups_of, shipped
from ..spreadsheets.sheets import read_sheets
from .keywords import HEADINGS, PART_OF, VALUE, fingerprint, unescape_cell
from .rows import is_left_over
from .scanning import Entry, entries_of, is_declared
from .values import FilledRow, given_rows, sampling_days, value_of
from .variation import distribution_of

_TOP_ROWS = 10


def _words(entry: Entry | None, label: str, limit: int = MAX_NOTE) -> str:
    """A cell of the user's own text, which is empty if the cell or its row is gone."""
    if not entry or (column := entry.header.column(label)) is None:
        return ""
    text = entry.text(label) or ""
    return text and check_text(unescape_cell(text), limit, f"{entry.place(column)}: {entry.key}")


def _basis(entry: Entry | None, label: str) -> str:
    basis = _words(entry, label).lower()
    if entry and basis and basis not in BASES:
        cause = f"basis {basis!r} is unknown. {suggest(basis, BASES)}"
        raise entry.sheet.error(entry.row, entry.header.column(label) or 0, cause)
    return basis


def _by_key(entries: Sequence[Entry], labels: Sequence[str]) -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    for entry in entries:
        filled = any(map(entry.text, labels))
        if filled and found.setdefault(entry.key, entry) is not entry:
            raise entry.error(None, f"it is also given at {found[entry.key].place()}. Keep one.")
    return found


def _is_own(key: str, found: dict[str, FilledRow], reference: Preset, days: list[float]) -> bool:
    """Whether any of a table's measurements are the user's, and not the reference's."""
    old, old_days = reference.values[key], reference.values[SAMPLING_DAYS]
    for name, given in found.items():
        row = old.get(name, [0.0]) if isinstance(old, dict) else old
        known = dict(zip(old_days, row, strict=False))
        usual = row[0] if len(row) == 1 else 0
        same = all(value == known.get(days[at], usual) for at, value in given.typed.values.items())
        if given.whole is not None or not (same or is_left_over(given.typed, row, old_days, days)):
            return True
    return False


def _with_values(reference: Preset, entries: Sequence[Entry]) -> tuple[Preset, list[str]]:
    """The reference with the sheets' values, and the groups that only moved to other days."""
    entries = [e for e in entries if not e.header.of_groups and is_declared(e, reference.species)]
    days, days_place = sampling_days(entries, reference)
    values, distributions, places, own = {}, {}, dict(reference.places), []
    for key, parameter in reference.species.declared.items():
        mine, old = [entry for entry in entries if entry.key == key], reference.values[key]
        found = given_rows(parameter, mine)
        value = value_of(parameter, found, reference, days)
        values[key], distribution, place = distribution_of(parameter, mine, value, reference)
        if distribution:
            distributions[key] = distribution
        if values[key] != old and key == SAMPLING_DAYS:
            place = days_place
        for name, given in found.items():
            if isinstance(old, dict) and name and values[key].get(name) != old.get(name):
                places[f"{key}.{name}"] = given.entry.place(given.column())
            elif values[key] != old and not (isinstance(old, dict) and name):
                place = given.entry.place(given.column())
        if place:
            places[key] = place
        sampled = isinstance(parameter, SampleRow) and key != SAMPLING_DAYS
        sampled = sampled and distribution == reference.distributions.get(key)
        on_new_days = sampled and days != list(reference.values[SAMPLING_DAYS])
        if not on_new_days or _is_own(key, found, reference, days):
            own.append(key)
    preset = replace(reference, values=values, distributions=distributions, places=places)
    changed = differing_keys(preset, reference)
    typed = groups_of([key for key in changed if key in own])
    return preset, [group for group in groups_of(changed) if group not in typed]


def _provenance(
    preset: Preset, reference: Preset, overall: Provenance, entries: list[Entry], moved: list[str]
) -> dict[str, Provenance]:
    provenance = dict(reference.provenance)
    for group in groups_of(differing_keys(preset, reference)):
        source = f"Interpolated from {provenance[group].source}"[:MAX_NOTE]
        provenance[group] = Provenance(source, "estimated") if group in moved else overall
    rows = [entry for entry in entries if entry.header.of_groups and entry.key in provenance]
    for group, entry in _by_key(rows, ("source", "basis")).items():
        default, basis = provenance[group], _basis(entry, "basis")
        check = _words(entry, "check").lower() if basis == "published" else ""
        if check and check != fingerprint(preset, group):
            provenance[group] = overall  # the values are no longer those that were published
        else:
            source = _words(entry, "source") or default.source
            provenance[group] = Provenance(source, basis or default.basis)
    return provenance


def _first_of_species(path: Path, entries: Sequence[Entry]) -> Preset:
    """The first shipped preset of the species whose keys a file has."""
    keys = {entry.key for entry in entries}
    counts = {species: len(keys & species.declared.keys()) for species in every_species()}
    best = [each for each in counts if counts[each] == max(counts.values()) and shipped(each)]
    if not any(counts.values()):
        raise LGrowError(
            f"{path}: has no parameters of a preset in it. Start from a template, "
            f"such as that of: lgrow export {FIRST_PRESET} -o mine.xlsx"
        )
    if len(best) != 1:
        raise LGrowError(
            f"{path}: names no reference, and could be of more than one species. Add a row with "
            f"reference under Parameter, and a preset such as {FIRST_PRESET} under Value."
        )
    return shipped(best[0])[0]


def _named_reference(entries: Sequence[Entry], heading: Entry | None) -> tuple[str, str] | None:
    """The reference's name and its place: in its own row, or else at the top of a sheet."""
    if heading:
        return _words(heading, VALUE), heading.place(heading.header.column(VALUE))
    for sheet in dict.fromkeys(entry.sheet for entry in entries):
        for row in range(_TOP_ROWS):
            if (note := sheet.shown(row, 0)).lower().startswith(PART_OF.lower()):
                return note[len(PART_OF) :], sheet.place(row, 0)
    return None


def _names(preset: Preset, reference: Preset, headings: dict[str, Entry]) -> tuple[str, str]:
    """The title and the description. Only the same plant keeps the reference's."""
    title = _words(headings.get("title"), VALUE, MAX_TITLE)
    description = _words(headings.get("description"), VALUE)
    if not title and is_same_plant(preset, reference):
        return reference.title, description or reference.description
    if not title and preset.name.lower() in (reference.name.lower(), reference.title.lower()):
        title = modified_title(reference.title)
    title = title or check_text(preset.name[:MAX_TITLE], MAX_TITLE, f"{preset.name}: its name")
    return title, description or title


def read_template(path: Path, load: Callable[[str, str], Preset]) -> Preset:
    """The preset in a spreadsheet. `load` is given its reference's name, and that cell's place."""
    keys = {key for species in every_species() for key in species.declared}
    entries = list(entries_of(read_sheets(path), keys))
    heading_rows = [each for each in entries if each.key in HEADINGS and not each.header.of_groups]
    headings = _by_key(heading_rows, [VALUE])
    if entry := headings.get("format"):
        column = entry.header.column(VALUE) or 0
        if entry.sheet.number(entry.row, column) != FORMAT:
            cause = f"{entry.text(VALUE)} is not one that this LGrow reads. Update LGrow."
            raise entry.error(column, cause)
    named = _named_reference(entries, headings.get("reference"))
    reference = load(*named) if named else _first_of_species(path, entries)
    if not any(entry.sheet.name or is_declared(entry, reference.species) for entry in entries):
        raise LGrowError(
            f"{path}: names a reference, but has no parameters. A CSV file keeps only one sheet "
            "of a workbook, so save the workbook as .xlsx."
        )

    preset, moved = _with_values(reference, entries)
    preset = replace(preset, name=name_of(path))
    basis = _basis(headings.get("basis"), VALUE)
    overall = Provenance(_words(headings.get("source"), VALUE) or preset.name, basis or "estimated")
    title, description = _names(preset, reference, headings)
    return replace(
        preset,
        title=title,
        description=description,
        estimated=basis == "estimated" if basis else reference.estimated,
        provenance=_provenance(preset, reference, overall, entries, moved),
    )
