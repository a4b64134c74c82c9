"""Check what a species' author gives, and report each mistake by its file and line."""

import re
import sys
import traceback
from numbers import Integral, Real
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from .errors import LGrowError

MAX_NUMBER = 1e6  # of any length, angle or age. Blender keeps them in single precision.
_LIBRARY = tuple(f"{__name__.rsplit('.', 3)[0]}.{name}" for name in ("engine", "rules"))
_SHIPPED = Path(__file__).parents[2] / "species"


class Place(NamedTuple):
    """A line of an author's code. Line 0 is the file as a whole."""

    file: str
    line: int = 0

    @property
    def shipped(self) -> bool:
        """Whether it is in a species that comes with LGrow."""
        return Path(self.file).is_relative_to(_SHIPPED)

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}" if self.line else self.file


def caller() -> Place:
    """The line of a species' own code that has led here."""
    frame: FrameType = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(
        (*_LIBRARY, "dataclasses")
    ):
        frame = frame.f_back
    return Place(frame.f_code.co_filename, frame.f_lineno)


def shown(value: object) -> str:
    """A value, short enough for a message."""
    if callable(value) and hasattr(value, "__name__"):
        return str(value.__name__)
    if isinstance(value, Real) and not isinstance(value, Integral):
        return f"{float(value):g}"
    literal = len(text := repr(value)) <= 40 and not text.startswith("<")
    return text if literal else f"a {type(value).__name__}"


def number(what: str, value: object, low: float = -MAX_NUMBER, high: float = MAX_NUMBER) -> float:
    """A number within limits, which NaN is not."""
    if not (isinstance(value, float | int | Real) and low <= value <= high):  # type: ignore[operator]
        raise LGrowError(f"{what} is {shown(value)}. Give a number from {low:,.9g} to {high:,.9g}.")
    return float(value)


def whole(what: str, value: object, low: int, high: int) -> int:
    """A whole number within limits."""
    if not (isinstance(value, int | Integral) and low <= int(value) <= high):
        raise LGrowError(f"{what} is {shown(value)}. Give a whole number from {low} to {high:,}.")
    return int(value)


def text(what: str, value: object, form: str, mend: str) -> str:
    """A string of some form."""
    if not (isinstance(value, str) and re.fullmatch(form, value)):
        raise LGrowError(f"{what} is {shown(value)}. Give {mend}.")
    return value


def colour_code(value: object) -> str:
    """An sRGB colour, as `#rrggbb`."""
    return text("the colour", value, r"#[0-9a-fA-F]{6}", 'one like "#4a7d3b"')


def pairs(name: str, given: tuple[Any, ...], example: str) -> tuple[tuple[Any, Any], ...]:
    """The (age, value) arguments of a function, in a form that can be the key of a cache."""
    try:
        hash(found := tuple([(age, value) for age, value in given or [given]]))
    except (TypeError, ValueError):
        raise LGrowError(
            f"{name} is given {shown(given)}. Give pairs, as in {name}({example})."
        ) from None
    return found


def blame(error: BaseException, place: Place) -> LGrowError:
    """An exception as one message, at the last line that it passed in the place's file."""
    for frame, line in traceback.walk_tb(error.__traceback__):
        if frame.f_code.co_filename == place.file:
            place = Place(place.file, line)
    cause = f"{type(error).__name__}: {error}".rstrip(":. ") + "."
    if isinstance(error, LGrowError):
        cause = str(error)
    elif isinstance(error, SyntaxError) and error.filename == place.file:
        place, cause = Place(place.file, error.lineno or 0), f"not valid Python ({error.msg})."
    elif isinstance(error, TypeError) and "Curve" in cause:
        cause += " A curve changes with age, and allows only +, -, *, / and **."
    elif isinstance(error, TypeError) and "required positional argument" in cause:
        cause += " If that function is a rule, see that it has @rule above it."
    elif isinstance(error, RecursionError):
        cause = "a function calls itself without end. Give it a condition on which it stops."
    elif isinstance(error, SystemExit):
        cause = "this would end the whole program. Take it out."
    return LGrowError(f"{place}: {cause}")
