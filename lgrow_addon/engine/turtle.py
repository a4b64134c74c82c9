"""Read a derived string once, and write down every frame that the turtle would pass through."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from . import commands as c
from .arrays import column, copied_rows
from .contours import Contour, circle
from .curves import CurveSet, Numbers, Timed
from .errors import TooBigError
from .plant import Frames, Organs, Plant, Turns, ids_by_birth
from .shapes import Shape

MAX_ORGANS = 20_000
MAX_FRAMES = 100_000

_NOTHING: Timed = (0.0, 0.0)
_STIFF = (0.0, 0.0, 0.0)
_MAX_PENDING_TURNS = 4


@dataclass(slots=True)
class _State:
    """All that a bracket saves."""

    frame: int = -1
    turns: tuple[tuple[int, Timed], ...] = ()  # (axis, degrees) since that frame
    reach: Timed = _NOTHING  # of a Rest since that frame
    upright: bool = False  # whether those turns start afresh
    organ: int = -1
    ring: int = -1  # where the organ's sweep has got to
    width: Timed = (1.0, 0.0)
    contour: Contour = field(default_factory=circle)
    tropism: tuple[float, ...] = _STIFF


_fields_of = attrgetter(*_State.__match_args__)  # several times quicker than `replace`


@dataclass(slots=True)
class _Frame:
    parent: int
    depth: int
    turns: tuple[tuple[int, Timed], ...]
    reach: Timed
    upright: bool
    organ: int = -1
    levelled: bool = False
    length: Timed = _NOTHING
    tropism: tuple[float, ...] = _STIFF
    along: Timed = _NOTHING
    across: Timed = _NOTHING
    contour: int = -1
    joins: int = -1
    shape: int = -1


class _Begun(NamedTuple):
    organ: c.Organ
    parent: int
    foot: int
    day: Numbers


class _Turtle:
    def __init__(self) -> None:
        self.state = _State()
        self.saved: list[_State] = []
        self.frames: list[_Frame] = []
        self.organs: list[_Begun] = []
        self.contours: dict[Contour, int] = {}
        self.shapes: dict[Shape, int] = {}

    def obey(self, command: c.Command, day: Numbers) -> None:
        match command:  # the commonest first
            case c.Forward():
                self._draw_segment(command, day)
            case c.Pitch():
                self._turn(1, (command.degrees, day))
            case c.Roll():
                self._turn(0, (-command.degrees, day))
            case c.Upright():
                self.state.turns, self.state.upright = (), True
            case c.Push():
                self.saved.append(_State(*_fields_of(self.state)))
            case c.Pop():
                self.state = self.saved.pop()
            case c.Surface():
                self._draw_surface(command, day)
            case c.Organ():
                self._begin(command, day)
            case c.Turn(degrees):
                self._turn(2, (degrees, day))
            case c.Move(mm):
                self._add_frame().length = (mm, day)
            case c.Level():
                self._add_frame().levelled = True
            case c.Rest(mm):
                self.state.reach = (mm, day)
            case c.Elasticity(radians, toward):
                self.state.tropism = tuple(radians * part for part in toward)
            case c.Width(mm):
                if not self._starts_flush():
                    self.state.width = (mm, day)
            case c.Section(contour):
                self.state.contour = contour
            case _:
                raise ValueError(f"a rule gives a {type(command).__name__}, but is not a tree's")

    def _begin(self, organ: c.Organ, day: Numbers) -> None:
        if len(self.organs) == MAX_ORGANS:
            raise TooBigError(f"the plant has more than {MAX_ORGANS:,} organs")
        self.organs.append(_Begun(organ, self.state.organ, self.state.frame, day))
        self.state.organ, self.state.ring = len(self.organs) - 1, -1

    def _starts_flush(self) -> bool:
        state = self.state
        return state.ring < 0 <= state.organ and self.organs[state.organ].organ.flush

    def _turn(self, axis: int, degrees: Timed) -> None:
        if len(self.state.turns) == _MAX_PENDING_TURNS:
            self._add_frame()
        self.state.turns += ((axis, degrees),)

    def _add_frame(self) -> _Frame:
        if len(self.frames) == MAX_FRAMES:
            raise TooBigError(f"the plant has more than {MAX_FRAMES:,} segments and surfaces")
        state = self.state
        depth = self.frames[state.frame].depth + 1 if state.frame >= 0 else 0
        self.frames.append(_Frame(state.frame, depth, state.turns, state.reach, state.upright))
        state.frame, state.turns, state.reach = len(self.frames) - 1, (), _NOTHING
        state.upright = False
        return self.frames[-1]

    def _add_drawn_frame(self) -> _Frame:
        if self.state.organ < 0:
            raise ValueError("a rule draws before it has begun an Organ")
        frame = self._add_frame()
        frame.organ = self.state.organ
        return frame

    def _add_ring(self) -> _Frame:
        state, ring = self.state, self._add_drawn_frame()
        width, since = state.width
        ring.along = ring.across = (width / 2, since)
        ring.contour = self.contours.setdefault(state.contour, len(self.contours))
        ring.joins, state.ring = state.ring, state.frame
        return ring

    def _draw_segment(self, segment: c.Forward, day: Numbers) -> None:
        state = self.state
        if state.ring < 0:
            self._add_ring()
        if segment.width is not None:
            state.width = (segment.width, day)
        state.contour = segment.contour or state.contour
        ring = self._add_ring()
        ring.length, ring.tropism = (segment.mm, day), state.tropism

    def _draw_surface(self, surface: c.Surface, day: Numbers) -> None:
        frame = self._add_drawn_frame()
        frame.shape = self.shapes.setdefault(surface.shape, len(self.shapes))
        frame.along = frame.across = (surface.mm, day)
        if surface.width is not None:
            frame.across = (surface.width / surface.shape.width, day)


def _organ_table(rows: list[_Begun], copies: int) -> Organs:
    def of(name: str, dtype: type) -> Any:
        return column([getattr(row.organ, name) for row in rows], dtype, copies)

    birth = column([row.day + row.organ.wait for row in rows], float, copies)
    return Organs(
        id=ids_by_birth(birth),
        parent=copied_rows([row.parent for row in rows], copies),
        foot=copied_rows([row.foot for row in rows], copies),
        kind=of("kind", str),
        code=of("code", str),
        part=of("part", int),
        order=of("order", int),
        rank=of("rank", int),
        birth=birth,
        death=birth + of("lifespan", float),
        rise=of("rise", float),
        fade=of("fade", float),
        flush=of("flush", bool),
        stage=CurveSet([(row.organ.stage, row.day) for row in rows], copies),
        colour=tuple(
            CurveSet([(row.organ.colour[channel], row.day) for row in rows], copies)
            for channel in range(3)
        ),
    )


def _batch_turns(frames: list[_Frame], copies: int) -> tuple[Turns, ...]:
    batches: defaultdict[tuple[int, int], dict[int, Timed]] = defaultdict(dict)
    for row, frame in enumerate(frames):
        for place, (axis, degrees) in enumerate(frame.turns):
            batches[place, axis][row] = degrees
    return tuple(
        Turns(copied_rows(list(batch), copies), axis, CurveSet(list(batch.values()), copies))
        for (_, axis), batch in sorted(batches.items())
    )


def _frame_table(frames: list[_Frame], copies: int) -> Frames:
    def of(name: str) -> list[Any]:
        return list(map(attrgetter(name), frames))

    return Frames(
        parent=copied_rows(of("parent"), copies),
        depth=column(of("depth"), int, copies),
        organ=copied_rows(of("organ"), copies),
        upright=column(of("upright"), bool, copies),
        turns=_batch_turns(frames, copies),
        levelled=column(of("levelled"), bool, copies),
        reach=CurveSet(of("reach"), copies),
        length=CurveSet(of("length"), copies),
        tropism=np.array(of("tropism"), float).reshape(-1, 3).repeat(copies, axis=0),
        along=CurveSet(of("along"), copies),
        across=CurveSet(of("across"), copies),
        contour=column(of("contour"), int, copies),
        joins=copied_rows(of("joins"), copies),
        shape=column(of("shape"), int, copies),
    )


def interpret(string: Iterable[tuple[c.Command, Numbers]], last_day: int, copies: int = 1) -> Plant:
    """Turn commands, each with the day it was made, into a plant or into copies of one."""
    turtle = _Turtle()
    for command, day in string:
        turtle.obey(command, day)
    return Plant(
        _organ_table(turtle.organs, copies),
        _frame_table(turtle.frames, copies),
        tuple(turtle.contours),
        tuple(turtle.shapes),
        last_day,
    )
