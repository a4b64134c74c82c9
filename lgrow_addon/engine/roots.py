"""Roots: sweeps that grow only at the tip, along a course that then stays put in the soil."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from .arrays import Floats
from .commands import Forward, Move, Pitch, Roll, Section, Turn, Upright, Width
from .contours import circle
from .curves import Curve, Quantity, beyond
from .lsystem import Branch, Module, Word

STEP_MM = 6.0
_PER_STEP = STEP_MM / 10  # rates are for each centimetre
_SHALLOWEST, _STEEPEST = 5.0, 86.0  # degrees below level; the first keeps a root under the ground
_MEMORY = 0.6  # the share of a taproot's lean that is left after a step
_STILL_STRIDE = 4  # steps that make one segment of a root that does not grow

Aim: TypeAlias = tuple[float, float, float]  # roll, pitch and turn from upright


def steps_in(length: float) -> int:
    """How many steps a root of this length has."""
    return math.floor(length / STEP_MM) + 1


def draw_jolts(random: np.random.Generator, steps: int) -> Floats:
    """Two turns for each step, for a wander of 1. A longer root has the same ones, and more."""
    jolts = random.normal(0, _PER_STEP**0.5, (steps + 2, 2))
    # Each is spread over three steps, so that the root curves and does not kink.
    return 0.3 * jolts[:-2] + 0.4 * jolts[1:-1] + 0.3 * jolts[2:]


def plumb_course(jolts: Floats) -> list[Aim]:
    """The aim of each step of a root that heads straight down, and strays by these degrees."""
    course: list[Aim] = []
    lean = np.zeros(2)
    for jolt in jolts:
        course.append((0.0, 180 + float(lean[0]), float(lean[1])))
        lean = (_MEMORY * lean + jolt).clip(-45, 45)
    return course


def curving_course(jolts: Floats, *, bearing: float, dip: float, gravitropism: float) -> list[Aim]:
    """The same for a root that sets out sideways, `bearing` degrees from +X toward +Y.

    In each centimetre its dip grows by `gravitropism` degrees, times the cosine of the dip.
    """
    course: list[Aim] = []
    for aside, down in jolts.tolist():
        dip = min(max(dip, _SHALLOWEST), _STEEPEST)
        course.append((90 - bearing, 90 + dip, 0.0))
        level = math.cos(math.radians(dip))
        bearing += aside / max(level, 0.4)
        dip += down + gravitropism * _PER_STEP * level
    return course


def tip_grown(
    length: Curve | float,
    course: Sequence[Aim],
    width: Callable[[float], Quantity],
    borne: Iterable[tuple[float, Module]],
    sides: int,
) -> Word:
    """Draw a root, given its width at any distance from its base, and what it bears where.

    One whose length is a plain number is for a quick look, and gets longer segments.
    """
    stride = 1 if isinstance(length, Curve) else _STILL_STRIDE
    span = stride * STEP_MM
    by_step: defaultdict[int, list[tuple[float, Module]]] = defaultdict(list)
    for place, module in borne:
        by_step[int(place // span)].append((place % span, module))
    yield Section(circle(sides))
    yield Width(width(0.0))
    for step in range(math.ceil(len(course) / stride)):
        roll, pitch, turn = course[min(step * stride + (stride - 1) // 2, len(course) - 1)]
        yield Upright()
        if roll:
            yield Roll(roll)
        yield Pitch(pitch)
        if turn:
            yield Turn(turn)
        for offset, module in by_step.get(step, ()):
            yield Branch(Move(offset), module)
        yield Forward(beyond(length, step * span, span), width((step + 1) * span))
