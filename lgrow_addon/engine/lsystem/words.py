"""Short words that draw the usual organs: a tube, a strap-shaped leaf and a folded blade."""

import numpy as np

from ..base.checks import whole
from ..base.splines import Spline
from ..growth.curves import Quantity
from ..shapes.bezier import halves
from ..shapes.contours import Contour, circle, contour
from ..shapes.surfaces import Shape
from ..shapes.sweeps import profile, steps_to, turning
from .commands import Command, Forward, Roll, Section, Surface, Sweep, Width
from .derivation import Branch

_LINEAR_LEAF = Spline(((0, 0.6), (0.15, 1.1), (0.65, 1), (1, 0)))
_KEELED = ((1, 0.3), (0.4, 0.25), (0, -0.1), (-0.4, 0.25), (-1, 0.3))
_EVENLY = Spline(((0, 1), (1, 1)))


def tube(
    mm: Quantity, width: Quantity, pieces: int = 1, *, sides: int | None = None
) -> tuple[Command, ...]:
    """Draw a cylinder, or go on with one. `Elasticity` can curve it between its pieces."""
    word: tuple[Command, ...] = (
        Width(width),
        *[Forward(mm / whole("pieces", pieces, 1, 1000), width)] * pieces,
    )
    return word if sides is None else (Section(circle(sides)), *word)


def strap(
    mm: Quantity,
    width: Quantity,
    *,
    bend: Quantity = 0,
    twist: Quantity = 0,
    outline: Spline = _LINEAR_LEAF,
    bend_along: Spline = _EVENLY,
    section: Contour | None = None,
    segments: int = 32,
) -> Sweep:
    """Draw a long leaf, whose midrib bends down and twists by so many degrees from base to tip.

    `outline` is its width along the midrib, and `bend_along` how sharply it bends there. It lies
    on the ground where it meets it.
    """
    places = np.linspace(0, 1, whole("segments", segments, 2, 1000) + 1)
    steps, turns = steps_to(places), turning(bend_along, places)
    return Sweep(
        len(places),
        mm * steps,
        width * profile(outline, places),
        section or contour(_KEELED),
        bends=bend * turns / max(abs(turns.sum()), 1e-9),
        twists=twist * steps,
        resting=True,
    )


def folded(
    half: Shape, degrees: Quantity, mm: Quantity, width: Quantity | None = None
) -> list[Branch]:
    """Draw a blade whose halves are each raised by so many degrees, like a book's."""
    half_width = None if width is None else width / 2
    sides = zip(halves(half), (-degrees, degrees), strict=True)
    return [Branch(Roll(angle), Surface(side, mm, half_width)) for side, angle in sides]
