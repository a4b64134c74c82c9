"""A parameter's distribution, from the columns sd, cv, from, to, one of and per."""

import re
import tomllib
from collections.abc import Sequence
from typing import Any

from ...engine.model.preset import Preset
from ...engine.parameters.declarations import BadValueError, Choice, Parameter
from ...engine.parameters.variation import SCOPES, Distribution
from ..presets.distributions import WAYS, read_distribution
from .entries import cell_value, number_in
from .keywords import OFF, SPREAD_COLUMNS
from .scanning import Entry

_PER = Choice("per", "", (*SCOPES, OFF))


def _choices(text: str) -> object:
    """A list as a preset file writes it, or else words between semicolons or commas."""
    try:
        if text.startswith("["):
            return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        raise BadValueError("the list is not complete. Check its brackets and quotes.") from None
    if ";" in text:
        return [item.strip().replace(",", ".") for item in text.split(";")]
    if re.search(r"\d,\d", text):
        raise BadValueError("a comma between digits could be a decimal one. List them with ;.")
    return [item.strip() for item in text.split(",")]


def _words(entry: Entry, parameter: Parameter, old: Distribution | None) -> dict[str, Any]:
    """What a row says, in the words of a preset file."""
    unit, words = getattr(parameter, "unit", ""), dict[str, Any]()
    for label in SPREAD_COLUMNS:
        if (column := entry.header.column(label)) is None or not (text := entry.text(label)):
            continue
        if label == "cv":
            words[label] = entry.sheet.number(entry.row, column, "", entry.header.labels[column][1])
        elif label == "per":
            words[label] = cell_value(entry, column, _PER)
        elif label != "one of":
            words[label] = number_in(entry, column, unit)
        else:
            try:
                words["one_of"] = _choices(text)
            except BadValueError as bad:
                raise entry.error(column, bad.cause) from None
    if "from" in words or "to" in words:
        inherited = old.between if old and old.between else (None, None)
        words["between"] = [words.pop("from", inherited[0]), words.pop("to", inherited[1])]
        if None in words["between"]:
            column = entry.header.column(("from", "to")[words["between"].index(None)])
            raise entry.error(column, "a range has two ends. Fill in both from and to.")
    return words


def _column(entry: Entry, word: str) -> int | None:
    return entry.header.column({"between": "from", "one_of": "one of"}.get(word, word))


def distribution_of(
    parameter: Parameter, entries: Sequence[Entry], value: Any, reference: Preset
) -> tuple[Any, Distribution | None, str]:
    """The mean and distribution that go with the `value` read, and the place of any change."""
    old_value, old = reference.values[parameter.key], reference.distributions.get(parameter.key)
    # Beside one row of a table, a column such as SD is the user's own note.
    varied = [(each, _words(each, parameter, old)) for each in entries if not each.name]
    varied = [(entry, words) for entry, words in varied if words]
    if len(varied) > 1:
        raise varied[1][0].error(None, f"it also varies at {varied[0][0].place()}. Keep one.")
    # A new value ends a distribution that the old one followed from.
    inherited = None if old and old.sets_mean and value != old_value else old
    if not varied:
        return value, inherited, ""
    ((entry, words),) = varied
    ways = [word for word in WAYS if word in words]
    if words.get("per") == OFF:
        return value, None, entry.place(_column(entry, "per"))
    if ways and not any(words[way] for way in ways):
        return value, None, entry.place(_column(entry, ways[0]))
    words = {word: part for word, part in words.items() if part}
    try:
        mean, distribution = read_distribution(parameter, words, value, old)
    except BadValueError as bad:
        word = re.match(r"\.?(\w*)", bad.within)
        column = _column(entry, (word and word[1]) or [*words, *ways][-1])
        raise entry.error(column, bad.cause.replace("one_of", "one of")) from None
    if distribution == old:
        return value, inherited, ""
    column = _column(entry, (ways or ["per"])[0])
    if value not in (mean, old_value):
        cause = "its value follows from this, and is also given. Clear one of the two."
        raise entry.error(column, cause)
    return mean, distribution, entry.place(column)
