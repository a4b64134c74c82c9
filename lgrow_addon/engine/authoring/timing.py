"""The growth curves and changing colours that an author may use. Ages are in days."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..base.errors import LGrowError
from ..growth import colours, functions
from ..growth.curves import Curve
from .faults import MOST, number, shown, text


@dataclass(frozen=True)
class Ripening:
    """A colour that changes with age."""

    tint: colours.ColourCurves


def colour_code(value: object) -> str:
    """A checked sRGB colour."""
    return text("the colour", value, r"#[0-9a-fA-F]{6}", 'one like "#4a7d3b"')


def _by_age(name: str, pairs: Sequence[object], form: str) -> list[tuple[float, Any]]:
    points = []
    for pair in pairs or [()]:
        if not (isinstance(pair, tuple | list) and len(pair) == 2):
            raise LGrowError(f"{name} is given {shown(pair)}. Give pairs, as in {name}({form}).")
        points.append((number("an age", pair[0]), pair[1]))
    if any(later < age for (age, _), (later, _) in pairwise(points)):
        raise LGrowError(f"the ages of {name} do not rise. Put the earliest first.")
    return points


def linear(*points: tuple[float, float]) -> Curve:
    """Straight lines through (age, value) points, level before the first and after the last."""
    pairs = _by_age("linear", points, "(0, 2), (10, 30)")
    return functions.linear(*((age, number("a value", value)) for age, value in pairs))


def sigmoid(days: float, *, start: float = 0) -> Curve:
    """From 0 to 1 in so many days from the age `start`, along a cubic that is level at each end."""
    return functions.sigmoid(
        number("sigmoid's days", days, 0.001, MOST), number("start", start, 0, MOST)
    )


def ripening(*stops: tuple[float, str]) -> Ripening:
    """A colour that passes through (age, `#rrggbb`) stops."""
    pairs = _by_age("ripening", stops, '(0, "#6a9a48"), (10, "#c03020")')
    return Ripening(colours.ripening(*((age, colour_code(code)) for age, code in pairs)))
