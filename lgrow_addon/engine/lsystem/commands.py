"""The turtle's alphabet. The symbols in the docstrings are those of cpfg listings.

A curve in a command is a function of the days since the rule that gave the command fired.
Commands are never changed. They are not frozen, since a plant has thousands and that is slower.
"""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias, get_args

from ..base.arrays import Ints, Words
from ..growth.colours import ColourCurves
from ..growth.curves import Numbers, Quantity
from ..shapes.contours import Contour
from ..shapes.surfaces import Shape

APPEAR_DAYS = 1.0  # the most that an organ takes to appear
UP = (0.0, 0.0, 1.0)  # the direction of gravitropism


@dataclass(slots=True)
class Organ:
    """Begin an organ. It owns what is drawn until the next one begins or its branch ends.

    It swells from nothing in the `appear_days` before its birth, and shrinks in the `vanish_days`
    before its death. With 0 it comes or goes at once, as when a carpel is from then on a pod;
    nothing may then be drawn beyond it. A `flush` organ starts at the width that the one below
    ends with, and that first ring is not measured. One that is laid down before it can be seen
    is born `wait` days after its rule fires.

    In a word that stands for many copies, its settings may be arrays.
    """

    kind: str
    code: str | Words
    colour: str | ColourCurves
    _: KW_ONLY
    order: int | Ints = 0
    rank: int | Ints = 0
    part: int | Ints = 1
    stage: Quantity = math.nan
    lifespan: Numbers = math.inf
    appear_days: float = APPEAR_DAYS
    vanish_days: float = 1.0
    flush: bool = False
    wait: Numbers = 0.0


@dataclass(slots=True)
class Turn:
    """`+`: turn the heading toward the left."""

    degrees: Quantity


@dataclass(slots=True)
class Pitch:
    """`&`: turn the heading away from up."""

    degrees: Quantity


@dataclass(slots=True)
class Roll:
    """`/`: turn left away from up."""

    degrees: Quantity


@dataclass(slots=True)
class Level:
    """`@v`: roll until left is horizontal."""


@dataclass(slots=True)
class GroundContact:
    """Lift what is drawn next, if it must be, so that a point `mm` ahead stays above the ground."""

    mm: Quantity


@dataclass(slots=True)
class Elasticity:
    """`_`: after each segment the heading H turns `radians * |H x T|` toward the direction T."""

    radians: float
    toward: tuple[float, float, float] = (0.0, 0.0, -1.0)


@dataclass(slots=True)
class Width:
    """`!`: the diameter of the segments that follow."""

    mm: Quantity


@dataclass(slots=True)
class Forward:
    """`F`: draw a segment. An organ's segments make one sweep, whose contours have equal sizes.

    `width` is that of the segment's far end, and holds from there on.
    """

    mm: Quantity
    width: Quantity | None = None


@dataclass(slots=True)
class Sweep:
    """Draw a whole generalized cylinder. Any number may be an array, with one for each ring.

    Before each ring the turtle pitches by its bend, rolls by its twist and takes its step, so the
    first step is usually 0. With `aims` it first faces by that roll, pitch and turn from upright.
    A `resting` sweep lies on the ground where it meets it.
    """

    rings: int | Ints  # or each copy's, and then the arrays hold the copies' rings end to end
    steps: Quantity
    widths: Quantity
    contour: Contour
    _: KW_ONLY
    bends: Quantity | None = None
    twists: Quantity | None = None
    aims: tuple[Numbers | None, ...] = ()
    resting: bool = False


@dataclass(slots=True)
class AttachAlong:
    """Go back to a ring of the last `Sweep`, and so far toward the next, to bear something.

    Given arrays, the turtle goes to all those places, and what follows stands for a copy at each.
    """

    ring: int | Ints
    mm: Numbers
    copy: int = 0  # of that sweep


@dataclass(slots=True)
class Move:
    """`f`: go forward without drawing."""

    mm: Quantity


@dataclass(slots=True)
class Section:
    """The cross-section of the sweeps that follow. It is a circle at first."""

    contour: Contour


@dataclass(slots=True)
class Surface:
    """`~` and `@O`: draw a shape `mm` long, and `width` wide or else in proportion."""

    shape: Shape
    mm: Quantity
    width: Quantity | None = None


@dataclass(slots=True)
class GrowthUnit:
    """Begin a tree's growth unit, `angle` degrees from the last metamer and toward its bud.

    It follows node `below` of the axis at `path`. `p` is the values as its rule sees them, and
    `key` a whole number from the rule's stream, by which its metamers draw.
    """

    kind: str
    path: tuple[int, ...]
    below: int
    angle: float
    p: Any
    key: int


@dataclass(slots=True)
class Metamer:
    """Add to that unit, in `wait` days, an internode whose node is `roll` degrees round."""

    mm: float
    roll: float
    wait: float = 0.0


@dataclass(slots=True)
class Push:
    """`[`: save the turtle."""


@dataclass(slots=True)
class Pop:
    """`]`: restore the turtle."""


Command: TypeAlias = (
    Organ
    | Turn
    | Pitch
    | Roll
    | Level
    | GroundContact
    | Elasticity
    | Width
    | Forward
    | Sweep
    | AttachAlong
    | Move
    | Section
    | Surface
    | GrowthUnit
    | Metamer
    | Push
    | Pop
)
COMMANDS = frozenset(get_args(Command))
