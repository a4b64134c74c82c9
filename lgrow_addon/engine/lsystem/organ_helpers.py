"""Organs, sizes and short words that the rules of several species share."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ..base.organ_codes import flower_code, metamer_code
from ..growth.colours import rgb
from ..growth.curves import Curve, Quantity
from ..growth.functions import allometry, timeline
from ..plant.tables import APEX
from ..shapes.bezier import halves
from ..shapes.surfaces import Shape, sphere
from .commands import Command, Organ, Roll, Surface
from .derivation import Branch

# A crucifer's four long stamens and two short, in degrees around the flower.
LONG_STAMENS, SHORT_STAMENS = (65, 115, 245, 295), (0, 180)


def metamer_organ(kind: str, path: Sequence[int], node: int) -> partial[Organ]:
    """An internode or a part of a leaf, still to be given its colour."""
    return partial(Organ, kind, metamer_code(path, node), order=len(path), rank=node)


def flower_organs(path: Sequence[int], node: int) -> partial[Organ]:
    """Any part of one flower, still to be given its kind and its colour."""
    return partial(Organ, code=flower_code(path, node), order=len(path), rank=node)


def growing_point(colour: str, mm: float, order: int = 0) -> tuple[Command, ...]:
    """The speck at the end of an axis, which its label follows."""
    return Organ(APEX, metamer_code((), 0), rgb(colour), order=order), Surface(sphere(5, 6), mm)


def folded(
    half: Shape, fold: Quantity, length: Quantity, width: Quantity | None = None
) -> list[Branch]:
    """A blade whose halves are each raised by `fold` degrees, like a book's."""
    each = None if width is None else width / 2
    sides = zip(halves(half), (-fold, fold), strict=True)
    return [Branch(Roll(angle), Surface(side, length, each)) for side, angle in sides]


def timed_curve(group: Any, name: str, earlier: float = 0.0) -> Curve:
    """The curve of a group's values that `shape_parameters.timed` declares."""
    function, start, days = (getattr(group, name + end) for end in ("", "_start", "_days"))
    return timeline(function, start - earlier, days)


def width_of(group: Any, length: Curve) -> Curve:
    """The width that `shape_parameters.allometric` declares, for an organ of this length."""
    return allometry(length, group.width, group.width_at, group.width_exponent)
