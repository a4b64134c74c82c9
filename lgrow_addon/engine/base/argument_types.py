"""Check the arguments of the public API against its annotations.

What plainly stands for the annotated type is converted to it: a numpy scalar to a number, 3.0 to 3,
any iterable to a list, and one item to a list of it.
"""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import wraps
from itertools import islice
from numbers import Number
from os import PathLike
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin

import numpy as np
from numpy.typing import ArrayLike

from .checks import shown
from .errors import LGrowError

_Checked = TypeVar("_Checked", bound=Callable[..., Any])
_MAX_ITEMS = 1_000_000  # of an iterator, which may have no end
_DAYS = ("day", "days")  # these may also be text, as in a CSV file
_UNIONS, _LISTS = (Union, UnionType), (Sequence, Collection, Iterable, tuple)
_MISMATCH = (TypeError, ValueError, ArithmeticError)
_WORDS: dict[object, str] = {
    NoneType: "None",
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "a string",
    PathLike: "a path",
    Mapping: "a dictionary with strings as keys",
    Callable: "a function",
    np.ndarray: "an array",
}


def _parts(hint: Any) -> tuple[Any, tuple[Any, ...]]:
    """An annotation's class, and what stands in its brackets."""
    if hint == ArrayLike | None:
        hint = Sequence[float] | None
    hint = getattr(hint, "__value__", hint)  # numpy's aliases, in its later versions
    return get_origin(hint) or hint, get_args(hint)


def _describe(hint: Any) -> str:
    kind, inner = _parts(hint)
    if kind in _UNIONS:
        return ", or ".join(map(_describe, inner))
    if kind in _LISTS:
        several = "a pair" if len(inner) == 2 and ... not in inner else "a list"
        return f"{several} (each {_describe(inner[0])})"
    return _WORDS.get(kind) or f"a {getattr(kind, '__name__', kind)}"


def _items(value: Any) -> Sequence[Any]:
    if isinstance(value, np.ndarray):
        return np.atleast_1d(value).tolist()
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [] if value == "" else [value]
    if len(items := list(islice(value, _MAX_ITEMS + 1))) > _MAX_ITEMS:
        raise LGrowError(f"over {_MAX_ITEMS:,} values are too many. Ask for fewer.")
    return items


def _number(value: Any, kind: Any, *, numerals: bool) -> Any:
    allowed: Any = (Number, str if numerals else (), NoneType if kind is bool else ())
    if not isinstance(value, allowed) or (kind is int and int(value) != value):
        raise TypeError
    return value if kind is float and type(value) is int else kind(value)


def _convert(value: Any, hint: Any, *, numerals: bool) -> Any:
    """The value as the annotated type, or one of the `_MISMATCH` errors."""
    kind, inner = _parts(hint)
    if kind is Any or type(value) is hint or (value is None and NoneType in inner):
        return value
    if isinstance(value, np.generic | np.ndarray) and not value.ndim:
        value = value.item()
    if kind in _UNIONS:
        for each in inner:
            with suppress(*_MISMATCH):
                return _convert(value, each, numerals=numerals)
    elif kind in _LISTS:
        items = _items(value)
        hints = inner if kind is tuple and ... not in inner else inner[:1] * len(items)
        done = [_convert(*each, numerals=numerals) for each in zip(items, hints, strict=True)]
        return tuple(done) if kind is tuple else done
    elif kind in (bool, int, float):
        return _number(value, kind, numerals=numerals)
    elif kind is NoneType:
        if isinstance(value, int | str | list | tuple) and not value:
            return None
    elif isinstance(kind, str):  # the name of a class that is not imported until it is needed
        if (type(value).__name__ if value is not None else "None") in kind.split():
            return value
    elif kind is np.ndarray and isinstance(value, list | tuple):
        if (array := np.array(value)).dtype != object:
            return array
    elif isinstance(value, kind) and (
        kind is not Mapping or all(isinstance(k, str) for k in value)
    ):
        return value
    raise TypeError


def _checking(function: Any, title: str, only: Collection[str]) -> Any:
    hints = {name: hint for name, hint in function.__annotations__.items() if name != "return"}
    hints = {name: hints[name] for name in only} or hints
    names = list(inspect.signature(function).parameters)

    def check(name: str, value: object) -> object:
        try:
            return _convert(value, hints.get(name, Any), numerals=name in _DAYS)
        except _MISMATCH:
            cause = f"{name} cannot be {shown(value)}. Give {_describe(hints[name])}."
        except LGrowError as error:
            cause = f"{name}: {error}"
        raise LGrowError(f"{title}: {cause}")

    @wraps(function)
    def checked(*given: object, **named: object) -> object:
        placed = [*map(check, names, given), *given[len(names) :]]
        return function(*placed, **{name: check(name, value) for name, value in named.items()})

    return checked


def check_types_of(*only: str) -> Callable[[_Checked], _Checked]:
    """Decorate a function or a class that checks all but these arguments itself."""

    def decorate(target: Any) -> Any:
        if not isinstance(target, type):
            return _checking(target, target.__qualname__, only)
        method = "__new__" if issubclass(target, tuple) else "__init__"
        setattr(target, method, _checking(getattr(target, method), target.__name__, only))
        return target

    return decorate


check_types = check_types_of()
