"""The surfaces of an apple tree. `shape.detail` trades their vertices against playing speed."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.splines import by_arc_length
from ...engine.growth.colours import rgb
from ...engine.shapes.low_poly import corolla, dyed, stalk, turned, whole_blade
from ...engine.shapes.surfaces import Shape

_BUD = np.array([[-0.1, 0], [0.2, 0.5], [0.9, 0]])
_PETALS = 5
_PETAL_TONE = 1.3  # light passes between thin petals, which in shade would otherwise look grey


class Shapes(NamedTuple):
    """One of each, which all the copies share."""

    stalk: Shape
    blade: Shape
    bud: Shape
    flower: Shape
    fruit: Shape


def shapes_of(p: Any) -> Shapes:
    """With rows enough, the blade's margin is serrate."""
    detail = p.shape.detail
    blade = whole_blade(p.shape.leaf, 8 * detail**2, 0.07 * (detail > 1))
    return Shapes(stalk(3 * detail), blade, turned(_BUD, 5 * detail), _flower(p), _fruit(p))


def _flower(p: Any) -> Shape:
    """Five petals that keep a flush of the bud's pink, around yellow anthers."""
    rim = 2 + 4 * p.shape.detail
    shape = corolla(_PETALS, rim)
    row = np.arange(len(shape.vertices))
    shape = replace(shape, brightness=np.full(len(row), _PETAL_TONE))
    stamens = row >= _PETALS * (rim + 1)
    flush = np.where(stamens, 0, 0.5 * np.maximum(1 - row % (rim + 1) / (rim / 2), 0))
    return dyed(dyed(shape, rgb(p.colour.bud), flush), rgb(p.colour.anther), stamens * 1.0)


def _fruit(p: Any) -> Shape:
    """One cheek, and the hollow of the stalk, keep the ground colour. The eye is dark."""
    rows, sides = 8 + 5 * p.shape.detail, 6 + 8 * p.shape.detail
    profile = by_arc_length(p.shape.fruit.traced, np.linspace(0, 1, rows))
    shape = turned(profile, sides)
    along, left, up = shape.vertices.T
    around = np.arctan2(up, left)
    cheek = np.clip(np.cos(around) * 0.9 - 0.35 + 0.15 * np.cos(around * (sides // 2)), 0, 1)
    hollow = np.clip(1 - np.hypot(left, up) / (0.3 * shape.width), 0, 1)
    shape = dyed(shape, rgb(p.colour.fruit_ground), np.maximum(0.7 * cheek, hollow * (along < 0.3)))
    return dyed(shape, rgb(p.colour.shoot), (np.arange(len(along)) == len(along) - 1) * 1.0)
