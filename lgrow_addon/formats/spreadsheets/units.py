"""Units as people write them, in a cell or a heading, and the factors between them."""

import math
import re
import unicodedata
from functools import lru_cache

# Each kind's units: their size in mm, days, degrees, mg, N or Pa, and their spellings.
_KINDS: dict[str, dict[float, str]] = {
    "length": {
        1e-3: "\u03bcm um micron microns micrometre micrometres micrometer micrometers",
        1: "mm millimetre millimetres millimeter millimeters \u043c\u043c",
        10: "cm centimetre centimetres centimeter centimeters \u0441\u043c",
        100: "dm",
        1000: "m metre metres meter meters",
        25.4: 'in inch inches "',
        304.8: "ft foot feet",
    },
    "time": {
        1 / 1440: "min mins minute minutes",
        1 / 24: "h hr hrs hour hours",
        1: "d day days dap das",
        7: "wk wks week weeks",
    },
    "angle": {1: "\u00b0 o deg degs degree degrees", 180 / math.pi: "rad rads radian radians"},
    "mass": {1e-3: "\u03bcg ug", 1: "mg", 1e3: "g gram grams", 1e6: "kg"},
    "force": {1: "n newton newtons"},
    "pressure": {1: "pa", 1e3: "kpa", 1e6: "mpa", 1e9: "gpa"},
    "plain number": {1: "count counts number no # x - ratio", 0.01: "% percent"},
}
_UNITS = {
    spelling: (kind, size)
    for kind, sizes in _KINDS.items()
    for size, spellings in sizes.items()
    for spelling in spellings.split()
}
_UNITS[""] = ("plain number", 1)
_UNITS["as a day of the year"] = _UNITS["day of the year"] = _UNITS["day"]
_POWERS = {"2": "area", "3": "volume"}
_BRACKETED = re.compile(r"(.*?)[\s,_]*[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]")
_BREAK = re.compile(r",? in |\s*[,/]\s*|[\s_]+")
# Words that end a heading more often than they give its unit.
_ORDINARY = {"day", "in", "n", "no", "o", "x", "-", "#", "count", "counts", "number", "ratio"}


class UnitError(Exception):
    """A unit that is unknown, or of the wrong kind. The message lacks only the place."""


def _simple(unit: str) -> tuple[str, float] | None:
    unit = re.sub(r"^(?:sq|square)\.? (.+)", r"\g<1>2", unit.strip().rstrip("."))
    base = _UNITS.get(unit[:-1].rstrip("^"))
    if unit[-1:] in _POWERS and base and base[0] == "length":
        return _POWERS[unit[-1]], base[1] ** int(unit[-1])
    return _UNITS.get(unit)


def _tidy(unit: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", unit).lower().replace("\u2212", "-").split())


@lru_cache(maxsize=256)
def _parse_unit(unit: str) -> tuple[str, float] | None:
    """The kind and size of a unit, which may be one unit over another."""
    unit = _tidy(unit)
    if found := _simple(unit):
        return found
    unit = re.sub(r"(?:^|[ .\u00b7])([a-z]+)\^?-([123])$", r"/\1\2", unit).removesuffix("1")
    parts = re.split(r"/|(?:^| )(?:an?|per) ", unit.removeprefix("1"))
    if len(parts) == 2 and (over := _simple(parts[0])) and (under := _simple(parts[1])):
        return f"{over[0]} over {under[0]}", over[1] / under[1]
    return None


@lru_cache(maxsize=256)
def factor(given: str, wanted: str) -> float:
    """What a number in the `given` unit is multiplied by. No unit at all means the wanted one."""
    if not given or _tidy(given) == _tidy(wanted) or (not wanted and _tidy(given) == "n"):
        return 1.0
    source, target = _parse_unit(given), _parse_unit(wanted)
    hint = f"Give the value in {wanted}." if wanted else "Give a plain number."
    if not source:
        raise UnitError(f"{given!r} is not a unit that LGrow knows. {hint}")
    if not target or source[0] != target[0]:
        what = "marks a plain number" if source == _parse_unit("") else f"is a unit of {source[0]}"
        raise UnitError(f"{given} {what}, which is the wrong kind. {hint}")
    return source[1] / target[1]


def known_factor(given: str, wanted: str) -> float | None:
    """As `factor`, but None for a unit that is blank, unknown or of the wrong kind."""
    try:
        return factor(given, wanted) if given else None
    except UnitError:
        return None


def is_unit(text: str) -> bool:
    """Whether LGrow knows this unit."""
    return bool(text) and len(text) < 40 and _parse_unit(text) is not None


def split_heading(heading: str) -> tuple[str, str]:
    """A heading's name and unit, as in `Length (cm)`, `length_mm` or `age in days`.

    The unit is empty, and the name whole, unless the heading ends in a unit that LGrow knows.
    """
    heading = " ".join(heading.split())
    if len(heading) > 200:
        return heading, ""
    if found := _BRACKETED.fullmatch(heading):
        return (found[1], found[2]) if is_unit(found[2]) else (heading, "")
    for gap in _BREAK.finditer(heading, 1):
        unit = heading[gap.end() :]
        if unit.lower() not in _ORDINARY and is_unit(unit) and not re.match("(?i)an? |per ", unit):
            return heading[: gap.start()], unit
    return heading, ""
