"""Change a preset's values one by one, checking each against its declaration."""

import re
import tomllib
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Protocol

from ...engine.base.errors import LGrowError, suggest
from ...engine.model.preset import Preset, Provenance
from ...engine.parameters.declarations import (
    MAX_ROW,
    BadValueError,
    Parameter,
    Row,
    RowValues,
    Table,
    TableValues,
)
from ...engine.parameters.tables import Choices
from ...engine.parameters.variation import Distribution
from ..text.toml_file import tidy_key
from .distributions import WORDS, is_distribution, read_distribution

MAX_TITLE = 60
_MODIFIED = ", modified"
_STILL_THE_SAME_PLANT = ("plant.days", "colour.", "shape.detail", "file.")
_KEY = re.compile(r"(?P<name>[^.\[]+\.[^.\[]+)(?:\.(?P<row>[^.\[]+))?(?:\[(?P<index>\d{1,9})\])?")


class HasParameters(Protocol):
    """A species, or anything else that has parameters."""

    @property
    def name(self) -> str: ...
    @property
    def declared(self) -> Mapping[str, Parameter]: ...


def check_text(value: object, limit: int, place: str) -> str:
    """One line of text, of at most `limit` characters."""
    text = " ".join(str(value).split())
    unprintable = any(unicodedata.category(letter) in ("Cc", "Cs") for letter in text)
    if isinstance(value, list | dict) or not 0 < len(text) <= limit or unprintable:
        raise LGrowError(f"{place} must be printable text of 1 to {limit} characters.")
    return text


def _with_item(parameter: Row, row: RowValues, index: int, value: object) -> list[object]:
    """A row with one value changed, and every other node's as it was."""
    if index >= MAX_ROW - 1:
        raise BadValueError(f"a row holds at most {MAX_ROW} values. Choose a lower index.")
    beyond = row[-1] if parameter.blank is None else parameter.blank
    length = index + (2 if parameter.open_ended else 1)  # the last value stands for all that follow
    items: list[object] = [*row, *[beyond] * (length - len(row))]
    items[index] = value
    return items


def _edit_table(
    table: Table, rows: TableValues, name: str, index: int | None, value: object
) -> TableValues:
    table.check_name(name)
    if index is not None:
        value = _with_item(table, table.row_to_edit(rows, name), index, value)
    return TableValues({**rows, name: table.check_row(value)})


def _edit(parameter: Parameter, old: Any, row: str | None, index: int | None, value: object) -> Any:
    if row and isinstance(parameter, Table):
        return _edit_table(parameter, old or TableValues(), row, index, value)
    if row:
        raise BadValueError(f"it has no rows. Give {parameter.key} {parameter.allowed()}.")
    if index is None:
        return parameter.check(value)
    if isinstance(parameter, Table):
        raise BadValueError(f"name a row, as in {parameter.key}.{parameter.first_row}[{index}].")
    if isinstance(parameter, Choices):
        return parameter.check([*old[:index], value, *old[index + 1 :]])
    if not isinstance(parameter, Row):
        raise BadValueError(f"it is not a row. Give {parameter.allowed()}, with no [index].")
    return parameter.check(_with_item(parameter, old, index, value))


def assign(
    species: HasParameters,
    values: dict[str, Any],
    distributions: dict[str, Distribution],
    key: str,
    value: Any,
    place: str,
) -> None:
    """Set `group.name`, `group.name.row`, or `[index]` of either, or a part of a distribution.

    A plain value for the whole of a parameter replaces its distribution.
    """
    parts = _KEY.fullmatch(key)
    if not parts or parts["name"] not in species.declared:
        group = [known for known in species.declared if known.startswith(key.split(".")[0] + ".")]
        raise LGrowError(
            f"{place}: {species.name} has no parameter {key}. "
            + suggest(key, group or species.declared)
        )
    name, index = parts["name"], int(parts["index"]) if parts["index"] else None
    parameter, row = species.declared[name], parts["row"]
    old, distribution = values.get(name), distributions.pop(name, None)
    if row in WORDS and index is None:
        key, value = name, {row: value}
    try:
        if is_distribution(value):
            if key != name:
                raise BadValueError(f"only the whole of {name} can vary. Give it an sd or a cv.")
            values[name], distribution = read_distribution(parameter, value, old, distribution)
        else:
            values[name] = _edit(parameter, old, row, index, value)
            if key == name or (distribution and distribution.sets_mean):
                distribution = None
    except BadValueError as bad:
        raise LGrowError(f"{place}: {key}{bad.within}: {bad.cause}") from None
    if distribution:
        distributions[name] = distribution


def differing_keys(preset: Preset, other: Preset) -> list[str]:
    """The parameters whose value or distribution is not the same in two presets of a species."""
    return [
        key
        for key, value in preset.values.items()
        if (value, preset.distributions.get(key))
        != (other.values[key], other.distributions.get(key))
    ]


def is_same_plant(preset: Preset, other: Preset) -> bool:
    """Whether two presets differ at most in colours, detail and the length of the run."""
    return all(key.startswith(_STILL_THE_SAME_PLANT) for key in differing_keys(preset, other))


def modified_title(title: str) -> str:
    """A title that says its plant was changed."""
    return title.removesuffix(_MODIFIED)[: MAX_TITLE - len(_MODIFIED)] + _MODIFIED


def with_changes(preset: Preset, changes: Mapping[str, object], place: str) -> Preset:
    """A variant of a preset. Unless `title` is among the changes, its title says it is modified."""
    values, provenance, places = dict(preset.values), dict(preset.provenance), dict(preset.places)
    distributions, title = dict(preset.distributions), None
    for given, value in changes.items():
        key = tidy_key(given)
        if key == "title":
            title = check_text(value, MAX_TITLE, f"{place}: title")
            continue
        if preset.tracing and key.startswith("file."):
            cause = f"{key} tells how a file is read. Give it as you load the file."
            raise LGrowError(f"{place}: {cause}")
        assign(preset.species, values, distributions, key, value, place)
        places[key.partition("[")[0]] = place
        provenance[key.split(".")[0]] = Provenance("changed by the user", "estimated")
    changed = replace(preset, values=values, distributions=distributions)
    if not title and not is_same_plant(changed, preset):
        title = modified_title(preset.title)
    return replace(changed, title=title or preset.title, provenance=provenance, places=places)


def parse_change(text: str, flag: str = "--set") -> tuple[str, object]:
    """Split `KEY=VALUE`. A row may be written `1,2,3` or `[1, 2, 3]`, and text needs no quotes."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise LGrowError(f"{flag} {text}: write KEY=VALUE, as in {flag} plant.days=30.")
    if tidy_key(key) == "title":
        return key, value
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except (ValueError, RecursionError):
        if value.startswith("{"):
            raise LGrowError(
                f"{flag} {text}: write a distribution like "
                f"\"{key}={{mean=3, sd=0.5, per='organ'}}\", "
                f"or set its parts one by one, as in {key}.sd=0.5."
            ) from None
        return key, value.strip("[]").split(",") if "," in value else value


def parse_variation(text: str) -> tuple[str, list[str]]:
    """Split `KEY=A,B,C` at the commas that are outside any brackets."""
    given, _, listed = text.partition("=")
    key, values, depth = tidy_key(given), [""], 0
    for letter in listed:
        depth += 1 if letter in "[{" else -1 if letter in "]}" else 0
        if letter == "," and depth == 0:
            values.append("")
        else:
            values[-1] += letter
    values = [value.strip() for value in values]
    if not (key and all(values)) or depth:
        raise LGrowError(
            f'--vary {text}: write KEY=A,B,C, as in --vary "plant.days=20,30". '
            "Put each row in [brackets]."
        )
    if key == "title":
        raise LGrowError("--vary: a title is not a parameter. Give it with --set.")
    if twice := [value for value, count in Counter(values).items() if count > 1]:
        raise LGrowError(
            f"--vary {text}: {twice[0]} is listed twice. Give each once, with a decimal point."
        )
    return key, values
