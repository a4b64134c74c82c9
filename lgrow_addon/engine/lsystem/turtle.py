"""Read a derived string once, and write down every frame that the turtle would pass through."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from ..base.errors import TooBigError
from ..base.organ_kinds import APEX
from ..growth.curve_sets import Timed
from ..growth.curves import Numbers, take
from ..plant.tables import Plant
from ..plant.turtle_source import TurtleSource
from ..shapes.contours import Contour, circle
from ..shapes.surfaces import Shape, sphere
from . import commands as c
from .turtle_output import (
    NO_TROPISM,
    ZERO,
    FrameRecord,
    Indices,
    OrganRecord,
    Turned,
    frame_table,
    organ_table,
)

MAX_ORGANS = 20_000
MAX_FRAMES = 100_000
DEFAULT_SECTION = circle(12)

_MAX_PENDING_TURNS = 4
_ROLL, _PITCH, _TURN = range(3)  # the turtle's axes


@dataclass(slots=True)
class _State:
    """All that a bracket saves. Where a word stands for many copies, rows are arrays."""

    frame: Indices = -1
    copies: int | None = None
    turns: Turned = ()  # since that frame
    ground_probe: Timed = ZERO  # of a GroundContact since that frame
    upright: bool = False  # whether those turns are from the turtle's first orientation
    organ: Indices | None = None
    ring: Indices | None = None  # where the organ's sweep has got to
    flush: bool = False  # whether that is to start with the width that the turtle has
    width: Timed = (1.0, 0.0)
    contour: Contour = DEFAULT_SECTION
    tropism: tuple[float, ...] = NO_TROPISM
    sweep: tuple[int, FrameRecord] | None = (
        None  # the last that was drawn whole, and its first frame
    )


_fields_of = attrgetter(*_State.__match_args__)  # several times quicker than `replace`


class _Turtle:
    """It has a method for each command, which is given the day on which that was made."""

    def __init__(self, copies: int | None) -> None:
        self.state = _State(copies=copies, upright=True)
        self.saved: list[_State] = []
        self.frames: list[FrameRecord] = []
        self.organs: list[OrganRecord] = []
        self.contours: dict[Contour, int] = {}  # each one's first section
        self.shapes: dict[Shape, int] = {}
        self._frame_count = self._organ_count = self._section_count = 0
        self._limited = copies is None  # a tree has limits of its own

    def _add_frames(self, rings: Indices = 1) -> FrameRecord:
        state, first = self.state, self._frame_count
        if state.copies is None:
            self._frame_count += int(rings)
            last: Indices = self._frame_count - 1
        else:
            last = first - 1 + np.broadcast_to(rings, state.copies).cumsum()
            self._frame_count = int(last.max(initial=first - 1)) + 1
        if self._frame_count > MAX_FRAMES and self._limited:
            raise TooBigError(f"the plant has more than {MAX_FRAMES:,} segments and surfaces")
        record = FrameRecord(
            state.copies, rings, last, state.frame, state.turns, state.ground_probe, state.upright
        )
        self.frames.append(record)
        state.frame, state.turns, state.ground_probe, state.upright = last, (), ZERO, False
        return record

    def _add_drawn(self, rings: Indices = 1) -> FrameRecord:
        if self.state.organ is None:
            raise ValueError("a rule draws before it has begun an Organ")
        record = self._add_frames(rings)
        record.organ = self.state.organ
        return record

    def _add_rings(self, rings: Indices = 1) -> FrameRecord:
        state, record = self.state, self._add_drawn(rings)
        if (contour := state.contour) not in self.contours:
            self.contours[contour], self._section_count = (
                self._section_count,
                self._section_count + contour.count,
            )
        record.contour, record.sections = self.contours[contour], contour.count
        record.across, record.joins = state.width, -1 if state.ring is None else state.ring
        state.ring, state.flush = state.frame, False
        return record

    def _turn(self, axis: int, degrees: Timed) -> None:
        if len(self.state.turns) == _MAX_PENDING_TURNS:
            self._add_frames()
        self.state.turns += ((axis, degrees),)

    def organ(self, organ: c.Organ, day: Numbers) -> None:
        state, first = self.state, self._organ_count
        self._organ_count += 1 if state.copies is None else state.copies
        if self._organ_count > MAX_ORGANS and self._limited:
            raise TooBigError(f"the plant has more than {MAX_ORGANS:,} organs")
        parent = -1 if state.organ is None else state.organ
        self.organs.append(OrganRecord(organ, state.copies, parent, state.frame, day))
        state.organ = first if state.copies is None else np.arange(first, self._organ_count)
        state.ring, state.flush = None, organ.flush

    def ensure_apex(self) -> None:
        """Labels and close-ups follow an apex, so a main axis without one gets an unseen one."""
        if self.state.organ is not None and all(row.organ.kind != APEX for row in self.organs):
            self.organ(c.Organ(APEX, "m0", "#000000"), 0.0)
            self.surface(c.Surface(sphere(4), 0.001), 0.0)

    def turn(self, turn: c.Turn, day: Numbers) -> None:
        self._turn(_TURN, (turn.degrees, day))

    def pitch(self, pitch: c.Pitch, day: Numbers) -> None:
        self._turn(_PITCH, (pitch.degrees, day))

    def roll(self, roll: c.Roll, day: Numbers) -> None:
        self._turn(_ROLL, (roll.degrees, day))

    def level(self, _: c.Level, day: Numbers) -> None:
        self._add_frames().levelled = True

    def rest(self, rest: c.GroundContact, day: Numbers) -> None:
        self.state.ground_probe = (rest.mm, day)

    def elasticity(self, pull: c.Elasticity, day: Numbers) -> None:
        self.state.tropism = tuple(pull.radians * part for part in pull.toward)

    def width(self, width: c.Width, day: Numbers) -> None:
        if not self.state.flush:
            self.state.width = (width.mm, day)

    def section(self, section: c.Section, day: Numbers) -> None:
        self.state.contour = section.contour

    def forward(self, segment: c.Forward, day: Numbers) -> None:
        state = self.state
        if state.ring is None:
            self._add_rings()
        if segment.width is not None:
            state.width = (segment.width, day)
        ring = self._add_rings()
        ring.length, ring.tropism = (segment.mm, day), state.tropism

    def sweep(self, sweep: c.Sweep, day: Numbers) -> None:
        state = self.state
        if state.turns or state.upright or state.ground_probe is not ZERO:
            self._add_frames()  # these are not for each ring
        turns = (*enumerate(sweep.aims), (_PITCH, sweep.bends), (_ROLL, sweep.twists))
        state.turns = tuple([(axis, (by, day)) for axis, by in turns if by is not None])
        state.upright = bool(sweep.aims)
        state.ground_probe = (sweep.steps, day) if sweep.resting else ZERO
        state.width, state.contour = (sweep.widths, day), sweep.contour
        first = self._frame_count
        rings = self._add_rings(sweep.rings)
        state.sweep = first, rings
        rings.length, rings.tropism = (sweep.steps, day), state.tropism
        state.width = take(sweep.widths, rings.last - first), day
        state.contour = sweep.contour.last()

    def along(self, place: c.AttachAlong, day: Numbers) -> None:
        if not (state := self.state).sweep:
            raise ValueError("a rule attaches along before it has drawn a Sweep")
        first, sweep = state.sweep
        last, rings, state.organ = (
            int(each[place.copy]) if isinstance(each, np.ndarray) else each
            for each in (sweep.last, sweep.rings, sweep.organ)
        )
        state.frame, state.upright = last - rings + 1 + place.ring, sweep.upright
        state.copies = len(place.ring) if isinstance(place.ring, np.ndarray) else None
        state.turns = tuple(
            [(axis, (take(by, state.frame + 1 - first), at)) for axis, (by, at) in sweep.turns]
        )
        self._add_frames().length = (place.mm, day)

    def move(self, move: c.Move, day: Numbers) -> None:
        self._add_frames().length = (move.mm, day)

    def surface(self, surface: c.Surface, day: Numbers) -> None:
        record = self._add_drawn()
        record.shape = self.shapes.setdefault(surface.shape, len(self.shapes))
        record.along = record.across = (surface.mm, day)
        if surface.width is not None:
            record.across = (surface.width / surface.shape.width, day)

    def push(self, _: c.Push, day: Numbers) -> None:
        self.saved.append(_State(*_fields_of(self.state)))

    def pop(self, _: c.Pop, day: Numbers) -> None:
        self.state = self.saved.pop()


_HANDLERS: dict[type, Callable[[_Turtle, Any, Numbers], None]] = {
    c.Organ: _Turtle.organ,
    c.Turn: _Turtle.turn,
    c.Pitch: _Turtle.pitch,
    c.Roll: _Turtle.roll,
    c.Level: _Turtle.level,
    c.GroundContact: _Turtle.rest,
    c.Elasticity: _Turtle.elasticity,
    c.Width: _Turtle.width,
    c.Section: _Turtle.section,
    c.Forward: _Turtle.forward,
    c.Sweep: _Turtle.sweep,
    c.AttachAlong: _Turtle.along,
    c.Move: _Turtle.move,
    c.Surface: _Turtle.surface,
    c.Push: _Turtle.push,
    c.Pop: _Turtle.pop,
}


def interpret(
    string: Iterable[tuple[c.Command, Numbers]], last_day: int, copies: int | None = None
) -> Plant:
    """Turn commands, each with the day it was made, into a plant or into copies of one."""
    turtle = _Turtle(copies)
    for command, day in string:
        if not (handle := _HANDLERS.get(type(command))):
            raise ValueError(f"a rule gives a {type(command).__name__}, but is not a tree's")
        handle(turtle, command, day)
    if copies is None:
        turtle.ensure_apex()
    return Plant(
        organ_table(turtle.organs),
        frame_table(turtle.frames),
        TurtleSource(),
        tuple(turtle.contours),
        tuple(turtle.shapes),
        last_day,
    )
