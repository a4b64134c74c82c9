"""Rules, what they know, and those of their symbols that are not the turtle's own commands."""

import inspect
import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import KW_ONLY, dataclass, replace
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeAlias

import numpy as np

from ..base.errors import LGrowError, suggest
from ..growth.curves import Curve
from ..lsystem import commands as c
from ..lsystem import derivation
from .faults import MOST, Place, number, shown, whole
from .timing import Ripening

_Args = ParamSpec("_Args")


class _Values:
    """The groups, or one group's values, with a message for a name that is not declared."""

    def __init__(self, values: Any, keys: Collection[str], prefix: str = "") -> None:
        self.__source = values, keys, prefix

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        values, keys, prefix = self.__source
        if (key := prefix + name) in keys:
            value = getattr(values, name)
        elif any(each.startswith(f"{key}.") for each in keys):
            value = _Values(getattr(values, name), keys, f"{key}.")
        else:
            near = (each if prefix else each.partition(".")[0] for each in keys)
            mend = suggest(key, dict.fromkeys(each for each in near if each.startswith(prefix)))
            raise LGrowError(f"the species declares no {key}. {mend}")
        setattr(self, name, value)
        return value

    def __repr__(self) -> str:
        return f"the group p.{self.__source[2]}".rstrip(".")


class Here:
    """What a rule knows as it fires."""

    def __init__(self, here: derivation.Here, keys: Collection[str]) -> None:
        self._here = here
        self.day: float = here.day
        self.p: Any = _Values(here.p, keys)  # the preset's values, as `p.group.name`

    @property
    def random(self) -> np.random.Generator:
        """This module's own stream. It depends on the seed and the module's ancestry alone."""
        return self._here.random


@dataclass(frozen=True)
class Module:
    """A rule with its arguments, waiting to fire."""

    name: str
    place: Place  # of the rule
    fire: Callable[[Here], "Word"]
    wait: float = 0.0

    def after(self, days: float) -> "Module":
        """This module, firing `days` after the rule that yields it."""
        return replace(self, wait=self.wait + number("the wait", days, 0, MOST))


def rule(successor: Callable[Concatenate[Here, _Args], "Word"]) -> Callable[_Args, Module]:
    """Make a rule of a generator `f(here, ...)`. Calling `f(...)` then gives a module."""
    name, generates = shown(successor), inspect.isgeneratorfunction(successor)
    if not (generates and hasattr(successor, "__code__")):
        raise LGrowError(f"the rule {name} has no yield. Yield its symbols, and return nothing.")
    place = Place(successor.__code__.co_filename, successor.__code__.co_firstlineno)

    @wraps(successor)
    def module(*args: _Args.args, **kwargs: _Args.kwargs) -> Module:
        if args and isinstance(args[0], Here):
            raise LGrowError(f"{name} is a rule, and gets a here of its own. Leave this one out.")
        return Module(name, place, lambda here: successor(here, *args, **kwargs))

    return module


class Branch:
    """`[ ... ]`: after these symbols the turtle is back where it was."""

    def __init__(self, *symbols: "Symbol") -> None:
        self.symbols = symbols


@dataclass(frozen=True)
class Organ:
    """Begin an organ. It owns what is drawn until the next one begins or its branch ends."""

    kind: str
    code: str
    colour: str | Ripening
    _: KW_ONLY
    order: int = 0
    rank: int = 0
    part: int = 1
    lifespan: float = math.inf


def tube(mm: float | Curve, width: float | Curve, pieces: int = 1) -> "Word":
    """Draw a cylinder. `Elasticity` can curve it between its pieces."""
    return c.Width(width), *[c.Forward(mm / whole("pieces", pieces, 1, 1000))] * pieces


Turtle: TypeAlias = (
    c.Turn | c.Pitch | c.Roll | c.Level | c.Elasticity | c.Width | c.Forward | c.Move | c.Surface
)
Symbol: TypeAlias = "Turtle | Organ | Module | Branch | Word"
Word: TypeAlias = Iterable[Symbol]
