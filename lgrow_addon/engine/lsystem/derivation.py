"""A timed, parametric, bracketed L-system whose rules are Python generators.

A rule yields its successor. In it, `other(...)` is a decomposition, `other(...).after(days)` is a
production that fires at that event time, and turtle commands are the interpretation.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeAlias

import numpy as np

from ..base.errors import TooBigError
from ..parameters.variation import PlantValues
from .commands import Command, Pop, Push

MAX_MODULES = 100_000

_Args = ParamSpec("_Args")


@dataclass(slots=True)  # never changed, but a frozen one is slower to make
class Module:
    """A rule with its arguments, waiting to fire."""

    name: str
    fire: Callable[["Here"], "Word"]
    wait: float = 0.0

    def after(self, days: float) -> "Module":
        """This module, firing `days` after the rule that yields it."""
        return Module(self.name, self.fire, self.wait + days)


class Branch:
    """`[ ... ]`: after these symbols the turtle is back where it was."""

    def __init__(self, *symbols: "Symbol") -> None:
        self.symbols = symbols


Symbol: TypeAlias = Command | Module | Branch
Word: TypeAlias = Iterable[Symbol]


@dataclass(frozen=True)
class ModelWarning:
    """Values that are allowed, but probably not what their author meant."""

    message: str
    keys: tuple[str, ...]  # the parameters involved, the most suspect first


@dataclass
class Here:
    """What a firing rule knows."""

    day: float
    doubts: list[ModelWarning]
    _individual: PlantValues
    _lineage: bytes
    _children: dict[str, int] = field(default_factory=dict)

    @cached_property
    def p(self) -> Any:
        """The preset's values, as `p.group.name`. Those that vary by organ are its own."""
        return self._individual.seen_by(self._lineage)

    @cached_property
    def random(self) -> np.random.Generator:
        """This module's own stream. It depends on the seed and the module's ancestry alone."""
        return self.stream("")

    def stream(self, name: str) -> np.random.Generator:
        """A further stream, which drawing more or less from another does not disturb."""
        return np.random.default_rng(int.from_bytes(self._lineage + name.encode()))

    def doubt(self, message: str, *keys: str) -> None:
        """Warn the user, if any of the parameters `keys` is their own."""
        self.doubts.append(ModelWarning(message, keys))

    def _child(self, module: Module) -> "Here":
        # Counting by name keeps a module's stream when siblings of another kind come or go.
        self._children[module.name] = number = self._children.get(module.name, 0) + 1
        step = f"{module.name} {number}".encode()
        lineage = hashlib.blake2b(self._lineage + step, digest_size=16).digest()
        return Here(self.day + module.wait, self.doubts, self._individual, lineage)


def rule(successor: Callable[Concatenate[Here, _Args], Word]) -> Callable[_Args, Module]:
    """Make a rule of a generator `f(here, ...)`. Calling `f(...)` then gives a module."""

    @wraps(successor)
    def module(*args: _Args.args, **kwargs: _Args.kwargs) -> Module:
        return Module(successor.__name__, lambda here: successor(here, *args, **kwargs))

    return module


def derive(
    axiom: Module,
    individual: PlantValues,
    *,
    before: float,
    seed: int,
    doubts: list[ModelWarning],
) -> Iterator[tuple[Command, float]]:
    """Yield the final string's commands, each with the day it was made, up to the day `before`.

    Rules are context-free, so the string is derived depth first, with no clock to step.
    """
    first = Here(0.0, doubts, individual, str(seed).encode())
    stack = [(iter(Branch(axiom).symbols), first)]
    fired = 0
    while stack:
        symbols, here = stack[-1]
        for symbol in symbols:
            if isinstance(symbol, Branch):
                stack.append((iter((Push(), *symbol.symbols, Pop())), here))
                break
            if not isinstance(symbol, Module):
                yield symbol, here.day
            elif (child := here._child(symbol)).day < before:
                fired += 1
                if fired > MAX_MODULES:
                    raise TooBigError(f"the plant needs more than {MAX_MODULES:,} modules")
                stack.append((iter(symbol.fire(child)), child))
                break
        else:
            stack.pop()
