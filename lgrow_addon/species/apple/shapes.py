"""The surfaces of an apple tree. `shape.detail` trades their vertices against playing speed."""

from typing import Any, NamedTuple

import numpy as np

from ... import rules as lg
from ...rules import trees

_BUD = ((-0.1, 0), (0.2, 0.5), (0.9, 0))
_PETALS, _TOOTH_DEPTH = 5, 0.07
_PETAL_BRIGHTNESS = 1.3  # light passes between thin petals, which would otherwise look grey


class Shapes(NamedTuple):
    """One of each, which all the copies share."""

    stalk: lg.Shape
    blade: lg.Shape
    bud: lg.Shape
    flower: lg.Shape
    fruit: lg.Shape


def shapes_of(p: Any) -> Shapes:
    """With rows enough, the blade's margin is serrate."""
    detail = p.shape.detail
    blade = trees.whole_blade(
        p.shape.leaf, 8 * detail**2, tooth_depth=_TOOTH_DEPTH if detail > 1 else 0
    )
    return Shapes(
        trees.stalk(3 * detail), blade, lg.revolved(_BUD, 5 * detail), _flower(p), _fruit(p)
    )


def _flower(p: Any) -> lg.Shape:
    """Five petals that keep a flush of the bud's pink, around yellow anthers."""
    rim = 2 + 4 * p.shape.detail
    shape = trees.corolla(_PETALS, rim, brightness=_PETAL_BRIGHTNESS)
    row = np.arange(len(shape.vertices))
    stamens = row >= _PETALS * (rim + 1)
    flush = np.where(stamens, 0, 0.5 * np.maximum(1 - row % (rim + 1) / (rim / 2), 0))
    return shape.painted(p.colour.bud, flush).painted(p.colour.anther, stamens.astype(float))


def _fruit(p: Any) -> lg.Shape:
    """One cheek, and the hollow of the stalk, keep the ground colour. The eye is dark."""
    rows, sides = 8 + 5 * p.shape.detail, 6 + 8 * p.shape.detail
    shape = lg.revolved(p.shape.fruit, sides, rows)
    along, left, up = shape.vertices.T
    around = np.arctan2(up, left)
    cheek = np.clip(np.cos(around) * 0.9 - 0.35 + 0.15 * np.cos(around * (sides // 2)), 0, 1)
    hollow = np.clip(1 - np.hypot(left, up) / (0.3 * shape.width), 0, 1)
    shape = shape.painted(p.colour.fruit_ground, np.maximum(0.7 * cheek, hollow * (along < 0.3)))
    eye = np.arange(len(along)) == len(along) - 1
    return shape.painted(p.colour.shoot, eye.astype(float))
