"""Read a derived string once, and write down every frame that the turtle would pass through."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from . import commands as c
from .contours import Contour, circle
from .curves import CurveSet, Timed
from .errors import TooBigError
from .plant import Frames, Organs, Plant, Turns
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
    day: float


class _Turtle:
    def __init__(self) -> None:
        self.state = _State()
        self.saved: list[_State] = []
        self.frames: list[_Frame] = []
        self.organs: list[_Begun] = []
        self.contours: dict[Contour, int] = {}
        self.shapes: dict[Shape, int] = {}

    def obey(self, command: c.Command, day: float) -> None:
        match command:
            case c.Push():
                self.saved.append(replace(self.state))
            case c.Pop():
                self.state = self.saved.pop()
            case c.Forward():
                self._draw_segment(command, day)
            case c.Surface():
                self._draw_surface(command, day)
            case c.Organ():
                self._begin(command, day)
            case c.Roll(degrees):
                self._turn(0, (-degrees, day))
            case c.Pitch(degrees):
                self._turn(1, (degrees, day))
            case c.Turn(degrees):
                self._turn(2, (degrees, day))
            case c.Move(mm):
                self._add_frame().length = (mm, day)
            case c.Level():
                self._add_frame().levelled = True
            case c.Upright():
                self.state.turns, self.state.upright = (), True
            case c.Rest(mm):
                self.state.reach = (mm, day)
            case c.Elasticity(radians, toward):
                self.state.tropism = tuple(radians * part for part in toward)
            case c.Width(mm):
                if not self._starts_flush():
                    self.state.width = (mm, day)
            case c.Section(contour):
                self.state.contour = contour

    def _begin(self, organ: c.Organ, day: float) -> None:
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

    def _draw_segment(self, segment: c.Forward, day: float) -> None:
        state = self.state
        if state.ring < 0:
            self._add_ring()
        if segment.width is not None:
            state.width = (segment.width, day)
        state.contour = segment.contour or state.contour
        ring = self._add_ring()
        ring.length, ring.tropism = (segment.mm, day), state.tropism

    def _draw_surface(self, surface: c.Surface, day: float) -> None:
        frame = self._add_drawn_frame()
        frame.shape = self.shapes.setdefault(surface.shape, len(self.shapes))
        frame.along = frame.across = (surface.mm, day)
        if surface.width is not None:
            frame.across = (surface.width / surface.shape.width, day)


def _organ_table(rows: list[_Begun]) -> Organs:
    organs = [row.organ for row in rows]
    birth = np.array([row.day + row.organ.wait for row in rows], float)
    return Organs(
        id=np.argsort(np.argsort(birth, kind="stable")) + 1,
        parent=np.array([row.parent for row in rows], int),
        foot=np.array([row.foot for row in rows], int),
        kind=np.array([organ.kind for organ in organs], str),
        code=np.array([organ.code for organ in organs], str),
        part=np.array([organ.part for organ in organs], int),
        order=np.array([organ.order for organ in organs], int),
        rank=np.array([organ.rank for organ in organs], int),
        birth=birth,
        death=birth + np.array([organ.lifespan for organ in organs]),
        rise=np.array([organ.rise for organ in organs]),
        fade=np.array([organ.fade for organ in organs]),
        flush=np.array([organ.flush for organ in organs], bool),
        stage=CurveSet([(row.organ.stage, row.day) for row in rows]),
        colour=CurveSet([(channel, row.day) for row in rows for channel in row.organ.colour]),
    )


def _batch_turns(frames: list[_Frame]) -> tuple[Turns, ...]:
    batches: defaultdict[tuple[int, int], dict[int, Timed]] = defaultdict(dict)
    for row, frame in enumerate(frames):
        for place, (axis, degrees) in enumerate(frame.turns):
            batches[place, axis][row] = degrees
    return tuple(
        Turns(np.array(list(batch)), axis, CurveSet(list(batch.values())))
        for (_, axis), batch in sorted(batches.items())
    )


def _frame_table(frames: list[_Frame]) -> Frames:
    return Frames(
        parent=np.array([frame.parent for frame in frames], int),
        depth=np.array([frame.depth for frame in frames], int),
        organ=np.array([frame.organ for frame in frames], int),
        upright=np.array([frame.upright for frame in frames], bool),
        turns=_batch_turns(frames),
        levelled=np.array([frame.levelled for frame in frames], bool),
        reach=CurveSet([frame.reach for frame in frames]),
        length=CurveSet([frame.length for frame in frames]),
        tropism=np.array([frame.tropism for frame in frames], float).reshape(-1, 3),
        along=CurveSet([frame.along for frame in frames]),
        across=CurveSet([frame.across for frame in frames]),
        contour=np.array([frame.contour for frame in frames], int),
        joins=np.array([frame.joins for frame in frames], int),
        shape=np.array([frame.shape for frame in frames], int),
    )


def interpret(string: Iterable[tuple[c.Command, float]], last_day: int) -> Plant:
    """Turn commands, each with the day it was made, into a plant."""
    turtle = _Turtle()
    for command, day in string:
        turtle.obey(command, day)
    return Plant(
        _organ_table(turtle.organs),
        _frame_table(turtle.frames),
        tuple(turtle.contours),
        tuple(turtle.shapes),
        last_day,
    )
