"""Read what an author's rules yield, symbol by symbol, while it is known which line gave each."""

import inspect
import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.errors import LGrowError, suggest
from ..display.false_colours import KINDS
from ..growth.colours import rgb
from ..growth.curves import Curve, GrowthFunction
from ..lsystem import commands as c
from ..lsystem import derivation
from ..lsystem.turtle import MAX_ORGANS
from ..plant.tables import APEX
from ..shapes.contours import circle
from ..shapes.surfaces import Shape, sphere
from .faults import MOST, Place, blamed, number, shown, text, whole
from .symbols import Branch, Here, Module, Organ
from .timing import Ripening, colour_code

MAX_SYMBOLS = 500_000
MAX_AT_ONCE = 1000  # rules that each give the next with no wait
_MAX_NESTING = 100
_SIDES = 12  # of every tube, since the rings of one organ must have equal sizes
_AGES = np.arange(0, 1000, 0.5)
_NO_END = "Look there for a loop or a rule that never stops, or lower plant.days."
_Symbols = Iterator[derivation.Symbol]


@dataclass(slots=True)
class _Begun:
    kind: str
    place: Place
    drawn: bool = False


def _yielded_at(word: Any, place: Place) -> Place:
    """The line at which a generator waits, or a helper in the same file that it yields from."""
    while frame := getattr(word, "gi_frame", None):
        if frame.f_code.co_filename == place.file:
            place = Place(place.file, frame.f_lineno)
        word = word.gi_yieldfrom
    return place


def _not_a_symbol(value: object) -> LGrowError:
    if isinstance(value, Shape):
        return LGrowError("a shape is not a symbol. Draw it with Surface(shape, mm).")
    mend = "Yield turtle commands, organs, branches and calls of rules."
    if inspect.isclass(value) or inspect.isfunction(value):
        mend = f"Call it, as in {value.__name__}(...)."
    return LGrowError(f"{shown(value)} is not a symbol. {mend}")


class _Proofreader:
    """One growth. The engine derives depth first, so symbols pass in the turtle's own order."""

    def __init__(self, keys: Collection[str]) -> None:
        self._keys, self._symbols, self._fired = keys, 0, 0
        self._begun: list[_Begun] = []
        self._open: _Begun | None = None
        self._peaks: dict[GrowthFunction, float] = {}

    def whole_plant(self, axiom: Module, place: Place) -> _Symbols:
        """The symbols of the first module, and once all is derived a last check."""
        yield c.Section(circle(_SIDES))
        yield self._module(axiom, place, 0)
        if bare := next((each for each in self._begun if not each.drawn), None):
            raise LGrowError(
                f"{bare.place}: this {bare.kind} draws nothing. Follow it with a tube, a Forward "
                "or a Surface, before the next Organ and within its Branch."
            )
        # Labels and close-ups follow an apex. This one is too small to be seen.
        if self._open and not any(each.kind == APEX for each in self._begun):
            yield from (c.Organ(APEX, "m0", (0.0, 0.0, 0.0)), c.Surface(sphere(3, 4), 0.001))

    def _module(self, module: Module, place: Place, chain: int) -> derivation.Module:
        chain = 0 if module.wait else chain + 1
        if chain > MAX_AT_ONCE:
            raise LGrowError(
                f"{module.name} leads back to itself without end. Give it a condition on which it "
                f"stops, or a wait, as in {module.name}(...).after(days)."
            )

        def fire(here: derivation.Here) -> _Symbols:
            self._fired += 1
            if self._fired >= derivation.MAX_MODULES:
                limit = f"{derivation.MAX_MODULES:,} modules"
                raise LGrowError(f"{place}: the plant needs more than {limit}. {_NO_END}")
            try:
                word = module.fire(Here(here, self._keys))
            except TypeError as error:  # its arguments do not fit
                raise blamed(error, place) from None
            return self._word(word, module.place, chain, 0)

        return derivation.Module(module.name, fire, module.wait)

    def _word(self, word: Iterable[object], place: Place, chain: int, depth: int) -> _Symbols:
        if depth > _MAX_NESTING:
            raise LGrowError(f"{place}: symbols are nested over {_MAX_NESTING} deep. {_NO_END}")
        symbols, at = iter(word), place
        while True:
            try:
                try:
                    symbol = next(symbols)
                except StopIteration:
                    return
                at = _yielded_at(symbols, place)
                checked = self._checked(symbol, at, chain)
            except (Exception, SystemExit) as error:
                raise blamed(error, at) from None
            if isinstance(checked, Branch):
                outside = self._open
                yield c.Push()
                yield from self._word(checked.symbols, at, chain, depth + 1)
                yield c.Pop()
                self._open = outside
            elif isinstance(checked, tuple | list | Iterator):
                yield from self._word(checked, at, chain, depth + 1)
            else:
                yield checked

    def _checked(self, symbol: Any, place: Place, chain: int) -> Any:
        self._symbols += 1
        if self._symbols > MAX_SYMBOLS:
            raise LGrowError(f"the rules give more than {MAX_SYMBOLS:,} symbols. {_NO_END}")
        match symbol:
            case c.Turn() | c.Pitch() | c.Roll():
                self._quantity(symbol, "angle", symbol.degrees)
            case c.Move() | c.Width():
                self._quantity(symbol, "size", symbol.mm)
            case c.Forward(contour=None) | c.Surface():
                self._draw(symbol)
            case Organ():
                return self._begin(symbol, place)
            case Module():
                return self._module(symbol, place, chain)
            case c.Elasticity() if symbol == c.Elasticity(symbol.radians):
                number("Elasticity", symbol.radians, -math.pi, math.pi)
            case c.Level() | Branch() | tuple() | list() | Iterator():
                pass
            case c.Forward() | c.Elasticity():
                raise LGrowError(f"{type(symbol).__name__} has an argument too many. Take it out.")
            case _:
                raise _not_a_symbol(symbol)
        return symbol

    def _peak(self, law: GrowthFunction) -> float:
        if (peak := self._peaks.get(law)) is None:
            with np.errstate(all="ignore"):
                peak = self._peaks[law] = float(np.abs(law(_AGES)).max())
        return peak

    def _quantity(self, symbol: object, name: str, value: object) -> None:
        what = f"the {name} of this {type(symbol).__name__}"
        if not isinstance(value, Curve):
            number(what, value)
            return
        terms = (number(f"a factor in {what}", gain) * self._peak(law) for law, gain in value.terms)
        if not (peak := sum(map(abs, terms))) <= MOST:
            raise LGrowError(f"{what} reaches {peak:g}. Keep its curve within {MOST:,.0f}.")

    def _draw(self, symbol: c.Forward | c.Surface) -> None:
        if isinstance(symbol, c.Surface) and not isinstance(symbol.shape, Shape):
            raise LGrowError(f"{shown(symbol.shape)} is not a shape. Give blade(...) or sphere().")
        self._quantity(symbol, "length", symbol.mm)
        if symbol.width is not None:
            self._quantity(symbol, "width", symbol.width)
        if not self._open:
            raise LGrowError("this draws before any organ has begun. Yield an Organ first.")
        self._open.drawn = True

    def _begin(self, organ: Organ, place: Place) -> c.Organ:
        if not (isinstance(organ.kind, str) and organ.kind in KINDS):
            kind = str(organ.kind)
            raise LGrowError(f"there is no kind of organ named {kind!r}. {suggest(kind, KINDS)}")
        if len(self._begun) + 1 >= MAX_ORGANS:
            raise LGrowError(f"the plant reaches the limit of {MAX_ORGANS:,} organs. {_NO_END}")
        self._open = _Begun(organ.kind, place)
        self._begun.append(self._open)
        form = 'up to 20 letters, digits and hyphens, as in "m3" or "m2-F1"'
        colour = organ.colour
        return c.Organ(
            organ.kind,
            text("the organ's code", organ.code, r"[A-Za-z0-9][A-Za-z0-9-]{0,19}", form),
            colour.tint if isinstance(colour, Ripening) else rgb(colour_code(colour)),
            order=whole("order", organ.order, 0, 100),
            rank=whole("rank", organ.rank, 0, MAX_ORGANS),
            part=whole("part", organ.part, 1, MAX_ORGANS),
            lifespan=number("lifespan", organ.lifespan, 0.001, math.inf),
        )


def proofread(axiom: Module, place: Place, keys: Collection[str]) -> derivation.Module:
    """The engine's axiom for one growth of an author's, whose parameters have these keys."""
    return derivation.Module("axiom", lambda _: _Proofreader(keys).whole_plant(axiom, place))
