"""A timed, parametric, bracketed L-system whose rules are Python generators.

A rule yields its successor. In it, `other(...)` is a decomposition, `other(...).after(days)` is a
production that fires at that event time, and turtle commands are the interpretation. Rules are
context-free and any size may be a curve of age, so the string is derived once, with no time step.
"""

import hashlib
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, update_wrapper
from typing import Any, Concatenate, Generic, ParamSpec, TypeAlias

import numpy as np

from ..base.checks import Place, shown
from ..base.errors import LGrowError, TooBigError
from ..parameters.variation import PlantValues
from .commands import COMMANDS, Command, Pop, Push

MAX_MODULES = 100_000

_Args = ParamSpec("_Args")


@dataclass(frozen=True)
class ModelWarning:
    """Values that are allowed, but probably not what their author meant."""

    message: str
    keys: tuple[str, ...]  # the parameters involved, the most suspect first


@dataclass
class Here:
    """What a rule knows as it fires."""

    day: float
    _values: PlantValues
    _warnings: list[ModelWarning]
    _lineage: bytes
    _children: dict[str, int] = field(default_factory=dict)

    @cached_property
    def p(self) -> Any:
        """The preset's values, as `p.group.name`. Those that vary by organ are its own."""
        return self._values.seen_by(self._lineage)

    @cached_property
    def random(self) -> np.random.Generator:
        """This module's own stream. It depends on the seed and the module's ancestry alone."""
        return self.stream("")

    def stream(self, name: str) -> np.random.Generator:
        """A further stream, which drawing more or less from another does not disturb."""
        return np.random.default_rng(int.from_bytes(self._lineage + name.encode()))

    def warn(self, message: str, *keys: str) -> None:
        """Warn the user. With `keys`, only if they have changed one of those parameters."""
        self._warnings.append(ModelWarning(message, keys))

    def child(self, name: str, wait: float = 0.0) -> "Here":
        """What the next module of this name knows."""
        # Counting by name keeps a module's stream when siblings of another name come or go.
        self._children[name] = number = self._children.get(name, 0) + 1
        step = f"{name} {number}".encode()
        lineage = hashlib.blake2b(self._lineage + step, digest_size=16).digest()
        return Here(self.day + wait, self._values, self._warnings, lineage)


@dataclass(slots=True)  # never changed, but a frozen one is slower to make
class Module:
    """A rule with its arguments, waiting to fire."""

    rule: "Rule[...]"
    args: tuple[Any, ...]
    kwargs: dict[str, Any]
    wait: float = 0.0

    def after(self, days: float) -> "Module":
        """This module, firing `days` after the rule that yields it."""
        return Module(self.rule, self.args, self.kwargs, self.wait + days)


class Branch:
    """`[ ... ]`: after these symbols the turtle is back where it was."""

    def __init__(self, *symbols: "Symbol") -> None:
        self.symbols = symbols


Symbol: TypeAlias = "Command | Module | Branch | Word"
Word: TypeAlias = Iterable[Symbol]


class Rule(Generic[_Args]):
    """Calling it gives a module. `successor(here, ...)` gives its symbols, with no module."""

    def __init__(self, successor: Callable[Concatenate[Here, _Args], Word]) -> None:
        update_wrapper(self, successor)
        self.successor, self.name = successor, shown(successor)
        self.place = Place(successor.__code__.co_filename, successor.__code__.co_firstlineno)

    def __call__(self, *args: _Args.args, **kwargs: _Args.kwargs) -> Module:
        if args and isinstance(args[0], Here):
            raise LGrowError(
                f"{self.name} is a rule, and gets a here of its own. Leave this one out."
            )
        return Module(self, args, kwargs)


def rule(successor: Callable[Concatenate[Here, _Args], Word]) -> Rule[_Args]:
    """Make a rule of a generator `f(here, ...)`. Calling `f(...)` then gives a module."""
    generates = inspect.isgeneratorfunction(successor)
    if not (generates and hasattr(successor, "__code__")):
        raise LGrowError(
            f"the rule {shown(successor)} has no yield. Yield its symbols, and return nothing."
        )
    return Rule(successor)


def flattened(word: Word) -> Iterator[Command]:
    """The commands of a word that has no modules."""
    symbol: Any
    for symbol in word:
        if type(symbol) in COMMANDS:
            yield symbol
        elif isinstance(symbol, Branch):
            yield from flattened((Push(), *symbol.symbols, Pop()))
        elif isinstance(symbol, tuple | list | Iterator):
            yield from flattened(symbol)
        else:
            raise LGrowError(f"{shown(symbol)} is not a turtle command, an organ or a branch.")


class Expander:
    """Gives a derivation the symbols of each word. A subclass checks them on the way."""

    def fire(self, rule: Rule[...], module: Module, here: Here) -> Iterator[Symbol]:
        """The successor of a module, by its own rule or by the one that replaces that."""
        return iter(rule.successor(here, *module.args, **module.kwargs))

    def nested(self, word: Word) -> Iterator[Symbol]:
        """The symbols of a word that stands within the one that is being read."""
        return iter(word)

    def finish(self) -> None:
        """Called once the whole string has been read."""


def derive(
    axiom: Word,
    first: Here,
    before: float,
    expander: Expander,
    replaced: Mapping[Rule[...], Rule[...]],
    added: Mapping[Rule[...], tuple[Rule[...], ...]],
) -> Iterator[tuple[Command, float]]:
    """Yield the final string's commands, each with the day it was made, up to the day `before`.

    A rule gives way to the one that it is `replaced` by. Those that are `added` to it fire with it,
    each in a branch that starts where it does.
    """
    stack, fired = [(expander.nested(axiom), first)], 0
    while stack:
        symbols, here = stack[-1]
        symbol: Any
        for symbol in symbols:
            if type(symbol) in COMMANDS:
                yield symbol, here.day
            elif isinstance(symbol, Branch):
                stack.append((expander.nested((Push(), *symbol.symbols, Pop())), here))
                break
            elif not isinstance(symbol, Module):
                stack.append((expander.nested(symbol), here))
                break
            elif (child := here.child(symbol.rule.name, symbol.wait)).day < before:
                fired += 1
                if fired > MAX_MODULES:
                    raise TooBigError(f"the plant needs more than {MAX_MODULES:,} modules")
                used = replaced.get(symbol.rule, symbol.rule)
                stack.append((expander.fire(used, symbol, child), child))
                if others := added.get(symbol.rule):
                    branches = [Branch(Module(each, symbol.args, symbol.kwargs)) for each in others]
                    stack.append((expander.nested(branches), child))
                break
        else:
            stack.pop()
