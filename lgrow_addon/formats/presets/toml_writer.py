"""Write a preset as short TOML: what differs from its reference, with meanings as comments."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from ...engine.model.preset import BASES, Preset, Provenance
from ...engine.parameters.declarations import Numeric, Parameter, Table
from ..constants import FORMAT
from .distributions import distribution_table
from .edits import differing_keys
from .references import headline, own_groups, reference_of

_WIDTH = 100


def literal(value: object) -> str:
    """A value as TOML, on one line and with all its digits."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{name} = {literal(row)}' for name, row in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return json.dumps(value, ensure_ascii=False)


def _wrap(value: Any, taken: int, indent: str = "") -> str:
    """A value, over several lines if it does not fit after `taken` characters."""
    text, inner = literal(value), indent + "  "
    if taken + len(text) <= _WIDTH or not isinstance(value, list | tuple):
        return text
    if isinstance(value[0], list | tuple | Mapping):
        lines = [f"{inner}{_wrap(item, len(inner) + 1, inner)}," for item in value]
    else:
        lines = []
        for item in map(literal, value):
            if lines and len(f"{lines[-1]} {item},") <= _WIDTH:
                lines[-1] += f" {item},"
            else:
                lines.append(f"{inner}{item},")
    return "\n".join(["[", *lines, f"{indent}]"])


def _assignment(key: str, value: object) -> str:
    return f"{key} = {_wrap(value, len(key) + 3)}"


def _parts(parameter: Parameter, preset: Preset, reference: Preset) -> dict[str, object]:
    """What to write for one parameter, by what follows its name."""
    value, inherited = preset.values[parameter.key], reference.values[parameter.key]
    distribution = preset.distributions.get(parameter.key)
    old = reference.distributions.get(parameter.key)
    words = distribution_table(value, distribution) if distribution else {}
    if not any(each and each.per != "plant" for each in (distribution, old)):
        words.pop("per", None)
    parts: dict[str, object] = {f".{word}": part for word, part in words.items()}
    if not isinstance(parameter, Table) or (distribution and distribution.sets_mean):
        return parts or {"": value}

    parts.pop(".mean", None)
    if old and not distribution:
        parts[".sd"] = 0
    # Rows named one by one are added to the inherited ones, whereas a mean is the whole table.
    if inherited.keys() - value.keys() or (old and old.sets_mean):
        return {f".mean.{name}": row for name, row in value.items()} | parts
    return {f".{name}": row for name, row in value.items() if row != inherited.get(name)} | parts


def _lines(preset: Preset, reference: Preset) -> Iterator[str]:
    source, basis = headline(preset, reference, BASES)
    headings = {
        "format": FORMAT,
        "extends": reference.name,
        "title": preset.title,
        "description": preset.description if preset.description != preset.title else "",
        "source": source,
        "basis": basis,
    }
    yield from (_assignment(name, text) for name, text in headings.items() if text)
    changed = differing_keys(preset, reference)
    for group in own_groups(preset, reference):
        yield f"\n[{group}]"
        if (origin := preset.provenance[group]) != Provenance(source, basis):
            yield _assignment("source", origin.source)
            yield _assignment("basis", origin.basis)
        for key, parameter in preset.species.declared.items():
            if key in changed and key.startswith(f"{group}."):
                unit = parameter.unit if isinstance(parameter, Numeric) else ""
                yield f"# {parameter.meaning}" + (f" ({unit})" if unit else "")
                for ending, value in _parts(parameter, preset, reference).items():
                    yield _assignment(key.partition(".")[2] + ending, value)


def to_toml(preset: Preset) -> str:
    """The text of a file that extends the nearest shipped preset, and loads as this one."""
    return "\n".join(_lines(preset, reference_of(preset))) + "\n"
