"""Check what a user's rules yield, symbol by symbol, while it is known which line gave each.

The shipped species skip this for speed, and the tests put them through it instead.
"""

import inspect
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..base.checks import MAX_NUMBER, Place, blame, colour_code, number, shown, text, whole
from ..base.errors import LGrowError, suggest
from ..growth.curves import Clipped, Curve, Delayed, GrowthFunction, Stacked
from ..shapes.contours import Contour
from ..shapes.surfaces import Shape
from . import commands as c
from .derivation import MAX_MODULES, Branch, Expander, Here, Module, Rule, Symbol, Word
from .turtle import DEFAULT_SECTION, MAX_FRAMES, MAX_ORGANS

MAX_SYMBOLS = 500_000
MAX_AT_ONCE = 1000  # rules that each give the next with no wait
_MAX_NESTING = 100
_ROUNDING_DAYS = 1e-9  # by which a wait that is worked out as a difference may fall below 0
_AGES = np.arange(0, 1000, 0.5)
_NO_END = "Look there for a loop or a rule that never stops, or lower plant.days."
_CODE_FORM = 'up to 20 letters, digits and hyphens, as in "m3" or "m2-F1"'


class _Context(NamedTuple):
    """Where a symbol was yielded."""

    place: Place
    at_once: int = 0  # how many rules in a row have led there with no wait
    nesting: int = 0


@dataclass(slots=True)
class _BegunOrgan:
    kind: str
    place: Place
    drawn: bool = False


@dataclass(slots=True)
class _TurtleState:
    """What the checks need of the turtle's state."""

    organ: _BegunOrgan | None = None
    section: Contour = DEFAULT_SECTION
    ring: Contour | None = None  # that of the organ's last ring
    copies: int = 0  # that the word stands for, after an AttachAlong with arrays
    swept: Any = None  # the last Sweep's rings, for each of its copies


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
    if isinstance(value, Rule) or inspect.isclass(value) or inspect.isfunction(value):
        mend = f"Call it, as in {shown(value)}(...)."
    return LGrowError(f"{shown(value)} is not a symbol. {mend}")


def _each(what: str, value: Any, count: int) -> list[Any]:
    """One value, or those of an array that has one for each of `count` rings or copies."""
    if not isinstance(value, np.ndarray):
        return [value]
    if value.shape != (count,):
        mend = f"Give one, or an array of {count}: one for each ring or copy."
        if not count:
            mend = "Give one, or first attach copies with AttachAlong or a root's to(places)."
        raise LGrowError(f"{what} has {value.size} values. {mend}")
    return list(value.tolist())


def _check_contour(contour: object, rings: int) -> None:
    if not isinstance(contour, Contour):
        raise LGrowError(f"{shown(contour)} is not a contour. Give circle() or contour(...).")
    if contour.count not in (1, rings):
        raise LGrowError(
            f"the contour has {contour.count} sections, for {rings} rings. Match them."
        )


class Validator(Expander):
    """One growth. The string is derived depth first, so symbols pass in the turtle's own order."""

    def __init__(self, place: Place, kinds: Collection[str], *, tree: bool) -> None:
        self._context, self._kinds, self._tree = _Context(place), kinds, tree
        self._symbols = self._fired = self._organs = 0
        self._state, self._saved = _TurtleState(), list[_TurtleState]()
        self._begun: list[_BegunOrgan] = []
        self._peaks: dict[GrowthFunction, float] = {}

    def fire(self, rule: Rule[...], module: Module, here: Here) -> Iterator[Symbol]:
        place, at_once = self._context.place, 0 if module.wait else self._context.at_once + 1
        self._fired += 1
        if at_once > MAX_AT_ONCE:
            raise LGrowError(
                f"{place}: {rule.name} leads back to itself without end. Give it a condition on "
                f"which it stops, or a wait, as in {rule.name}(...).after(days)."
            )
        if self._fired >= MAX_MODULES:
            raise LGrowError(
                f"{place}: the plant needs more than {MAX_MODULES:,} modules. {_NO_END}"
            )
        try:
            word = super().fire(rule, module, here)
        except TypeError as error:  # its arguments do not fit
            raise blame(error, place if place.file == rule.place.file else rule.place) from None
        return self._checked(word, _Context(rule.place, at_once))

    def nested(self, word: Word) -> Iterator[Symbol]:
        place, at_once, nesting = self._context
        if nesting > _MAX_NESTING:
            raise LGrowError(f"{place}: symbols are nested over {_MAX_NESTING} deep. {_NO_END}")
        return self._checked(iter(word), _Context(place, at_once, nesting + 1))

    def finish(self) -> None:
        if bare := next((each for each in self._begun if not each.drawn), None):
            raise LGrowError(
                f"{bare.place}: this {bare.kind} draws nothing. Follow it with a tube, a Forward "
                "or a Surface, before the next Organ and within its Branch."
            )

    def _checked(self, symbols: Iterator[Symbol], context: _Context) -> Iterator[Symbol]:
        place = context.place
        while True:
            try:
                symbol = next(symbols)
                place = _yielded_at(symbols, context.place)
                self._check(symbol, place)
            except StopIteration:
                return
            except (Exception, SystemExit) as error:
                raise blame(error, place) from None
            self._context = _Context(place, context.at_once, context.nesting)
            yield symbol

    def _check(self, symbol: Any, place: Place) -> None:
        self._symbols += 1
        if self._symbols > MAX_SYMBOLS:
            raise LGrowError(f"the rules give more than {MAX_SYMBOLS:,} symbols. {_NO_END}")
        match symbol:
            case Module():
                if not -_ROUNDING_DAYS <= symbol.wait <= math.inf:
                    number("the wait", symbol.wait, 0)
            case c.Push():
                self._saved.append(replace(self._state))
            case c.Pop():
                self._state = self._saved.pop()
            case Branch() | tuple() | list() | Iterator():
                pass
            case _ if type(symbol) not in c.COMMANDS:
                raise _not_a_symbol(symbol)
            case _ if self._tree:
                self._check_tree_command(symbol)
            case _:
                self._check_turtle_command(symbol, place)

    def _check_tree_command(self, command: c.Command) -> None:
        match command:
            case c.GrowthUnit():
                self._state.organ = _BegunOrgan("internode", self._context.place)
            case c.Metamer() if not self._state.organ:
                raise LGrowError("this Metamer is in no growth unit. Yield a growth_unit first.")
            case c.Metamer():
                number("the length of this Metamer", command.mm, 0)
                number("its roll", command.roll)
                number("its wait", command.wait, 0)
            case c.Roll():
                number("the angle of this Roll", command.degrees)
            case _:
                raise LGrowError(
                    f"a tree's rules cannot give a {type(command).__name__}. Yield growth units "
                    "and metamers, and draw other organs in the species' tree function."
                )

    def _check_turtle_command(self, command: c.Command, place: Place) -> None:
        state = self._state
        match command:
            case c.Turn() | c.Pitch() | c.Roll():
                self._quantity(command, "angle", command.degrees)
            case c.Move() | c.Width() | c.GroundContact():
                self._quantity(command, "size", command.mm)
            case c.Organ():
                self._begin(command, place)
            case c.Forward() | c.Surface():
                self._draw(command)
            case c.Sweep():
                self._sweep(command)
            case c.AttachAlong():
                self._attach(command)
            case c.Section():
                _check_contour(command.contour, 1)
                state.section = command.contour
            case c.Elasticity():
                number("Elasticity", command.radians, -math.pi, math.pi)
                if np.shape(command.toward) != (3,) or not np.linalg.norm(command.toward) < 1.001:
                    raise LGrowError(f"toward is {shown(command.toward)}. Give a unit (x, y, z).")
            case c.GrowthUnit() | c.Metamer():
                raise LGrowError("only a tree has growth units. Give the Species a tree function.")

    def _peak(self, function: GrowthFunction) -> float:
        """The greatest size that a growth function reaches."""
        if isinstance(function, Clipped):
            return float(np.abs(function.span).max())
        if isinstance(function, Delayed):
            return self._peak(function.law)
        if (peak := self._peaks.get(function)) is None:
            whole_stack = replace(function, member=0) if isinstance(function, Stacked) else function
            with np.errstate(all="ignore"):
                peak = self._peaks[function] = float(np.abs(whole_stack(_AGES)).max())
        return peak

    def _quantity(self, command: object, name: str, value: object, count: int = 0) -> None:
        what, count = f"the {name} of this {type(command).__name__}", count or self._state.copies
        if not isinstance(value, Curve):
            for each in _each(what, value, count):
                number(what, each)
            return
        peak = 0.0
        for function, gain in value.terms:
            gains = (number(f"a factor in {what}", each) for each in _each(what, gain, count))
            peak += max(map(abs, gains)) * self._peak(function)
        if not peak <= MAX_NUMBER:
            raise LGrowError(f"{what} reaches {peak:g}. Keep its curve within {MAX_NUMBER:,.0f}.")

    def _mark_drawn(self, ring: Contour | None) -> None:
        state = self._state
        if not state.organ:
            raise LGrowError("this draws before any organ has begun. Yield an Organ first.")
        state.organ.drawn = True
        if ring and state.ring and (ring.size, ring.closed) != (state.ring.size, state.ring.closed):
            raise LGrowError(
                f"this {state.organ.kind} changes to another kind of contour. Keep its contours "
                "all open or all closed, and of as many points, or begin another Organ."
            )
        state.ring = ring or state.ring

    def _draw(self, command: c.Forward | c.Surface) -> None:
        if isinstance(command, c.Surface) and not isinstance(command.shape, Shape):
            raise LGrowError(f"{shown(command.shape)} is not a shape. Give blade(...) or sphere().")
        self._quantity(command, "length", command.mm)
        if command.width is not None:
            self._quantity(command, "width", command.width)
        self._mark_drawn(self._state.section if isinstance(command, c.Forward) else None)

    def _sweep(self, sweep: c.Sweep) -> None:
        state = self._state
        for each in _each("rings", sweep.rings, state.copies):
            whole("rings", each, 2, MAX_FRAMES)
        state.swept = np.broadcast_to(sweep.rings, state.copies or 1)
        _check_contour(sweep.contour, rings := int(state.swept.sum()))
        turns = [("bend", sweep.bends), ("twist", sweep.twists), *(("aim", a) for a in sweep.aims)]
        given = [(name, value) for name, value in turns if value is not None]
        for name, value in [("step", sweep.steps), ("width", sweep.widths), *given]:
            self._quantity(sweep, name, value, rings)
        self._mark_drawn(sweep.contour)
        state.section = sweep.contour

    def _attach(self, place: c.AttachAlong) -> None:
        state = self._state
        if state.swept is None:
            raise LGrowError("there is no Sweep to attach along. Draw one first.")
        rings = state.swept[whole("copy", place.copy, 0, len(state.swept) - 1)]
        state.copies = place.ring.size if isinstance(place.ring, np.ndarray) else 0
        for ring in _each("the ring", place.ring, state.copies):
            whole("the ring", ring, 0, int(rings) - 2)
        self._quantity(place, "distance", place.mm)

    def _begin(self, organ: c.Organ, place: Place) -> None:
        state = self._state
        if not (isinstance(organ.kind, str) and organ.kind in self._kinds):
            raise unknown_kind(organ.kind, self._kinds)
        self._organs += state.copies or 1
        if self._organs >= MAX_ORGANS:
            raise LGrowError(f"the plant reaches the limit of {MAX_ORGANS:,} organs. {_NO_END}")
        for code in _each("the organ's code", organ.code, state.copies):
            text("the organ's code", code, r"[A-Za-z0-9][A-Za-z0-9-]{0,19}", _CODE_FORM)
        if not (isinstance(organ.colour, tuple) and len(organ.colour) == 3):
            colour_code(organ.colour)
        for name, low, high in (
            ("order", 0, 100),
            ("rank", 0, MAX_ORGANS),
            ("part", 1, MAX_ORGANS),
        ):
            for value in _each(name, getattr(organ, name), state.copies):
                whole(name, value, low, high)
        for name in ("lifespan", "appear_days", "vanish_days", "wait"):
            for value in _each(name, getattr(organ, name), state.copies):
                number(name, value, -_ROUNDING_DAYS if name == "wait" else 0, math.inf)
        state.organ, state.ring = _BegunOrgan(organ.kind, place), None
        self._begun.append(state.organ)


def unknown_kind(kind: object, known: Collection[str]) -> LGrowError:
    """The error for an organ of a kind that its species does not have."""
    return LGrowError(
        f"there is no kind of organ named {str(kind)!r}. {suggest(str(kind), known)} "
        "A species may declare its own, as in kinds=[Kind(name, role)]."
    )
