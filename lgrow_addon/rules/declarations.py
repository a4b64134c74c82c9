"""Declare a species' parameters. A default is written as a preset file would give the value.

A default of None leaves the value to the species' preset.
"""

import keyword
from collections.abc import Sequence
from typing import Any, TypeAlias

from ..engine.base.checks import caller, number, shown, text
from ..engine.base.errors import LGrowError
from ..engine.growth.curves import Curve
from ..engine.growth.functions import allometry, timeline
from ..engine.parameters import declarations, shapes, tables
from ..engine.parameters.declarations import Parameter

Limits: TypeAlias = tuple[float, float]

_WORD = r"[a-z](?:_?[a-z0-9]){0,23}"  # two of which must make the name of a property in Blender
_WORDS = "lower-case letters, digits and single underscores"


def common_fields(
    key: str, default: object, meaning: str, cv: float = 0, per: str = "plant"
) -> dict[str, Any]:
    """The checked fields of any parameter."""
    form = f"group.name, as in leaf.length: each up to 24 {_WORDS}"
    text("the key", key, rf"(?!.{{50}}){_WORD}\.{_WORD}", form)
    for word in filter(keyword.iskeyword, key.split(".")):
        raise LGrowError(f"{word} is a word of Python, so no rule could read {key}. Rename it.")
    meaning = text("the meaning", meaning, r"[^\x00-\x1f]{1,200}", "one short line").rstrip(".")
    if cv:
        default = {"mean": default, "cv": cv, "per": per}
    elif per != "plant":
        raise LGrowError(f"per={per!r} needs something that varies. Give a cv too.")
    return {"key": key, "meaning": meaning, "default": default, "place": caller()}


def numeric_fields(unit: str, limits: Limits, whole: bool = False) -> dict[str, Any]:
    """The checked fields of a parameter that is made of numbers."""
    text("the unit", unit, r"[^\x00-\x1f]{0,30}", 'a word like "mm", or "" for none')
    if not (isinstance(limits, tuple | list) and len(limits) == 2):
        raise LGrowError(f"the limits are {shown(limits)}. Give both, as in (0, 100).")
    low, high = (number("a limit", each) for each in limits)
    if not low < high or (whole and not (low.is_integer() and high.is_integer())):
        ends = "whole numbers" if whole else "numbers"
        raise LGrowError(f"the limits are {shown(limits)}. Give two {ends}, the lower first.")
    low, high = (int(each) if each.is_integer() else each for each in (low, high))
    return {"unit": unit, "low": low, "high": high, "whole": bool(whole)}


def _names(what: str, names: Sequence[str], least: int, form: str = _WORD) -> tuple[str, ...]:
    if not isinstance(names, tuple | list) or not least <= len(names) == len(set(names)) <= 100:
        raise LGrowError(
            f"the {what} are {shown(names)}. Give {least} to 100 in brackets, each once."
        )
    return tuple(text(f"one of the {what}", name, form, f"up to 24 {_WORDS}") for name in names)


def _phrases(what: str, names: Sequence[str], least: int) -> tuple[str, ...]:
    return _names(what, names, least, rf"{_WORD}(?: {_WORD}){{0,2}}")


def Number(
    key: str,
    default: Any,
    unit: str,
    limits: Limits,
    meaning: str,
    *,
    whole: bool = False,
    cv: float = 0,
    per: str = "plant",
) -> Parameter:
    """One number. `cv` is its coefficient of variation, `per` "plant" or "organ"."""
    fields = common_fields(key, default, meaning, cv, per)
    return declarations.Number(**fields, **numeric_fields(unit, limits, whole))


def Row(
    key: str,
    default: Any,
    unit: str,
    limits: Limits,
    meaning: str,
    *,
    whole: bool = False,
    cv: float = 0,
    per: str = "plant",
    by: str = "node",
    first: int = 0,
    blank: float | None = None,
    never: float | None = None,
    repeats: bool = True,
    columns: Sequence[str] = (),
    weights: bool = False,
) -> Parameter:
    """A number for each node, or for each of some `columns`. A rule reads `.at(index)`."""
    fields = common_fields(key, default, meaning, cv, per) | numeric_fields(unit, limits, whole)
    if columns:
        return tables.Columns(**fields, columns=_phrases("columns", columns, 1), drawn=weights)
    by = text("by", by, r"[a-z ]{1,20}", 'a word like "node"')
    fields |= {"blank": blank, "never": never}
    return declarations.Row(**fields, by=by, counts_from=first, open_ended=repeats)


def Table(
    key: str,
    default: Any,
    unit: str,
    limits: Limits,
    meaning: str,
    *,
    whole: bool = False,
    cv: float = 0,
    per: str = "plant",
    rows: str | Sequence[str] = "axis",
    blank: float | None = None,
    never: float | None = None,
    columns: Sequence[str] = (),
    weights: bool = False,
) -> Parameter:
    """A row for each "axis", by node. Or one of `columns` for each "year", or for named rows."""
    fields = common_fields(key, default, meaning, cv, per) | numeric_fields(unit, limits, whole)
    if rows == "axis" and not columns:
        return declarations.Table(**fields, blank=blank, never=never)
    fields |= {"columns": _phrases("columns", columns, 1), "drawn": weights}
    if rows == "year":
        return tables.Yearly(**fields)
    names = _names("rows", rows, 1)
    return tables.Matrix(**fields, rows=names, first_row=names[0])


def Function(
    key: str,
    default: Any,
    unit: str,
    limits: Limits,
    meaning: str,
    *,
    cv: float = 0,
    per: str = "plant",
    of: str = "place on the midrib",
    span: Limits = (0, 1),
) -> Parameter:
    """A B-spline through [x, y] control points, with x within `span` and y within `limits`."""
    fields = common_fields(key, default, meaning, cv, per) | numeric_fields(unit, limits)
    ends = numeric_fields("", span)
    of = text("of", of, r"[^\x00-\x1f]{1,100}", "a few words for what x is")
    return shapes.Function(**fields, of=of, span=(ends["low"], ends["high"]))


def Switch(key: str, default: bool | None, meaning: str) -> Parameter:
    """On or off."""
    return declarations.Switch(**common_fields(key, default, meaning))


def Choice(
    key: str, default: Any, words: Sequence[str], meaning: str, *, columns: Sequence[str] = ()
) -> Parameter:
    """One of a few words, or one for each of some `columns`."""
    fields = common_fields(key, default, meaning)
    fields["words"] = _phrases("words", words, 2)
    if columns:
        return tables.Choices(**fields, columns=_phrases("columns", columns, 1))
    return declarations.Choice(**fields)


def Colour(key: str, default: str | None, meaning: str) -> Parameter:
    """An sRGB colour, as `#rrggbb`."""
    return declarations.Colour(**common_fields(key, default, meaning))


def CrossSection(key: str, default: Any, meaning: str, *, closed: bool = False) -> Parameter:
    """The [left, up] control points of a contour."""
    return shapes.CrossSection(**common_fields(key, default, meaning), closed=closed)


def HalfBlade(key: str, default: Any, meaning: str) -> Parameter:
    """The Bezier patches of the left half of a blade."""
    return shapes.HalfBlade(**common_fields(key, default, meaning))


def Outlines(key: str, default: Any, meaning: str) -> Parameter:
    """Half of a blade's margin at each of its stages, as [across, along] control points."""
    return shapes.Outlines(**common_fields(key, default, meaning))


def Midribs(key: str, default: Any, meaning: str) -> Parameter:
    """A midrib from the side at each of its stages, as [outward, forward] control points."""
    return shapes.Midribs(**common_fields(key, default, meaning))


def _three(default: Any, form: str) -> Sequence[Any]:
    if default is not None and not (isinstance(default, tuple | list) and len(default) == 3):
        raise LGrowError(f"the default is {shown(default)}. Give {form}.")
    return default or (None, None, None)


def Timeline(key: str, default: Any, meaning: str) -> tuple[Parameter, ...]:
    """A function of age, and the two numbers that say when it begins and how long it takes."""
    points, start, days = _three(default, "(points, start, days)")
    return (
        Function(key, points, "", (0, 2), meaning, of="share of its time"),
        Number(f"{key}_start", start, "days", (0, 365), "The age at which that begins"),
        Number(f"{key}_days", days, "days", (0.1, 365), "How long it takes"),
    )


def timeline_of(group: Any, name: str, *, earlier: float = 0) -> Curve:
    """The curve that a `Timeline` declares, as in `timeline_of(here.p.leaf, "growth")`."""
    function, start, days = (getattr(group, name + end) for end in ("", "_start", "_days"))
    return timeline(function, start - earlier, days)


def Allometry(key: str, default: Any, most: float, meaning: str) -> tuple[Parameter, ...]:
    """A size of up to `most` mm that follows a power of a length."""
    size, at, exponent = _three(default, "(size, at this length, exponent)")
    return (
        Number(key, size, "mm", (0, most), f"{meaning}, at the length below"),
        Number(f"{key}_at", at, "mm", (0.1, 5000), "That length"),
        Number(f"{key}_exponent", exponent, "", (0, 2), "The power of the length that it follows"),
    )


def allometry_of(group: Any, name: str, length: Curve) -> Curve:
    """The size that an `Allometry` declares, as in `allometry_of(here.p.leaf, "width", length)`."""
    size, at, exponent = (getattr(group, name + end) for end in ("", "_at", "_exponent"))
    return allometry(length, size, at, exponent)
