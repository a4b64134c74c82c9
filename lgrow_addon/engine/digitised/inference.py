"""Fill in the places and diameters that a file leaves out, and note which those are.

Between known points an axis runs straight. Beyond the last it runs on, and one without any is laid
out schematically.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Bools, Floats, Ints, Words
from ..base.organ_kinds import ROOT
from ..base.tree_scans import Forest, WeightedSums
from .model import FLAT, ROUND, InferredFlag

STEP_MM = 20.0  # an element's length, where the file tells of none
_MOST_AXES_IN_A_PLANE = 40
_BRANCHING, _DIVERGENCE = math.radians(56), math.radians(137.5)
_RIGHTING = 0.45  # how far a schematic branch turns up over its whole length
_PIPE_EXPONENT, _LEAST_TAPER = 2.8, 0.82
_BASE_SHARE, _TIP_SHARE = 1 / 50, 1 / 500  # diameters, as shares of the longest path to a tip

Vector = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class PartialGeometry:
    """Straight elements, as far as they are known. The rest is NaN.

    Arrays are (elements,) or (elements, 3). An axis's rows follow one another, after its bearer's.
    """

    parent: Ints
    lateral: Bools  # whether it begins an axis
    kind: Words
    base: Floats
    tip: Floats
    length: Floats
    bottom: Floats  # diameters
    top: Floats

    @cached_property
    def axis(self) -> Ints:
        """Each element's run of one kind of organ, counted from 0."""
        return (self.lateral | (self.kind != np.roll(self.kind, 1))).cumsum() - 1


def _neighbours(known: Bools, axis: Ints) -> tuple[Ints, Ints]:
    """The nearest known row at or before each, and at or after it, in its axis. -1 is none."""
    own = np.arange(len(known))
    before = np.maximum.accumulate(np.where(known, own, -1))
    after = np.minimum.accumulate(np.where(known, own, len(own))[::-1])[::-1]
    padded = np.append(axis, -1)
    return np.where(padded[before] == axis, before, -1), np.where(padded[after] == axis, after, -1)


def _usual_step(sketch: PartialGeometry, tip: Floats) -> float:
    known = np.isfinite(tip[:, 0])
    earlier = np.append(-1, _neighbours(known, sketch.axis)[0][:-1])
    rows = np.flatnonzero(known & (earlier >= 0) & (sketch.axis[earlier] == sketch.axis))
    apart = rows - earlier[rows]
    spans = (np.linalg.norm(tip[rows] - tip[earlier[rows]], axis=1) / apart).repeat(apart)
    steps = np.append(spans, sketch.length)
    if (steps > 0).any():
        return float(np.median(steps[steps > 0]))
    return max(STEP_MM, 3 * float(np.nan_to_num(np.fmax(sketch.top, sketch.bottom)).max()))


def _unit(x: float, y: float, z: float) -> Vector | None:
    size = math.sqrt(x * x + y * y + z * z)
    return (x / size, y / size, z / size) if size > 1e-9 else None


def _branched(heading: Vector, angle: float, around: float) -> Vector:
    """A direction at an angle to another. At 0 `around` it, it lies in the side view's plane."""
    x, y, z = heading
    ax, ay, az = _unit(z, 0.0, -x) or (1.0, 0.0, 0.0)
    across = (y * az - z * ay, z * ax - x * az, x * ay - y * ax)
    on, aside, out = math.cos(angle), *(math.sin(angle) * f(around) for f in (math.cos, math.sin))
    x, y, z = (
        on * h + aside * a + out * b for h, a, b in zip(heading, (ax, ay, az), across, strict=True)
    )
    return x, y, z


class _Layout:
    def __init__(self, sketch: PartialGeometry, base: Floats, tip: Floats) -> None:
        self.known, step = np.isfinite(tip[:, 0]), _usual_step(sketch, tip)
        self.schematic = not self.known.any()
        self.planar = self.schematic and sketch.lateral.sum() <= _MOST_AXES_IN_A_PLANE
        self.parent, self.lateral = sketch.parent.tolist(), sketch.lateral.tolist()
        self.order = Forest(sketch.parent).along(sketch.lateral * 1.0).tolist()
        shorter = 0.88 ** np.minimum(np.array(self.order) - 1, 4) if self.schematic else 1
        usual = step * np.where(np.isin(sketch.kind, FLAT), 2.0, shorter)
        length = np.where(np.isnan(sketch.length), usual, sketch.length)
        self.length, self.run = length.tolist(), (length + 1e-9).cumsum().tolist()
        self.ahead = _neighbours(self.known, sketch.axis)[1].tolist()
        self.righting = (_RIGHTING / np.bincount(sketch.axis))[sketch.axis].tolist()
        self.sign = np.where(sketch.kind == ROOT, -1.0, 1.0).tolist()
        self.base, self.tip = base.tolist(), tip.tolist()
        self.heading: list[Vector] = []
        self.axis, self.borne = sketch.axis.tolist(), dict[int, list[int]]()

    def _branch(self, row: int, heading: Vector) -> Vector:
        """Laterals alternate along a flat layout, and otherwise go round."""
        parent = self.parent[row]
        earlier = self.borne.setdefault(self.axis[parent], [])
        earlier.append(parent)
        pair = min(earlier[-40:].count(parent) - 1, 12) // 2
        angle = _BRANCHING * 0.86 ** min(self.order[row] - 2, 3) / (1 + 0.7 * pair)
        if not self.planar:
            return _branched(heading, angle, (len(earlier) + self.axis[parent]) * _DIVERGENCE)
        # A branch's first lateral turns outward, away from the stem.
        outward = heading[0] * self.sign[row] >= 0
        return _branched(heading, angle, math.pi * (len(earlier) + outward))

    def _onward(self, row: int) -> Vector:
        parent, sign = self.parent[row], self.sign[row]
        if parent < 0:
            return 0.0, 0.0, sign
        if self.lateral[row]:
            return self._branch(row, self.heading[parent])
        x, y, z = self.heading[parent]
        return _unit(x, y, z + sign * self.righting[row] * self.schematic) or (x, y, z)

    def place(self, row: int) -> None:
        """Give an element both its ends. Its parent has them."""
        parent, ahead, length = self.parent[row], self.ahead[row], self.length[row]
        if math.isnan(self.base[row][0]):
            self.base[row] = self.tip[parent] if parent >= 0 else [0.0, 0.0, 0.0]
        base = self.base[row]
        if ahead < 0:
            heading = self._onward(row)
            self.tip[row] = [
                start + length * part for start, part in zip(base, heading, strict=True)
            ]
        else:
            x, y, z = (end - start for start, end in zip(base, self.tip[ahead], strict=True))
            heading = _unit(x, y, z) or (self.heading[parent] if parent >= 0 else (0.0, 0.0, 1.0))
            if ahead > row:
                share = length / (self.run[ahead] - self.run[row] + length)
                self.tip[row] = [base[0] + x * share, base[1] + y * share, base[2] + z * share]
        self.heading.append(heading)


def _founded(sketch: PartialGeometry, tip: Floats) -> tuple[Floats, Bools]:
    """The bases, and which are known. A stem without one starts at the origin if that is near."""
    base, known = sketch.base.copy(), np.isfinite(tip[:, 0])
    sure, ahead = np.isfinite(base[:, 0]), _neighbours(known, sketch.axis)[1]
    size = float(np.ptp(tip[known], axis=0).max()) if known.any() else 0.0
    for row in np.flatnonzero((sketch.parent < 0) & ~sure & (ahead >= 0)).tolist():
        x, y, z = tip[ahead[row]]
        sure[row] = math.hypot(x, y) <= abs(z) <= (3 * size or math.inf) and (
            (z >= 0) != (sketch.kind[row] == ROOT) or z == 0
        )
        below = np.nansum(sketch.length[row : ahead[row] + 1])
        base[row] = 0.0 if sure[row] else tip[ahead[row]] - [0, 0, below]
    return base, sure


def places(sketch: PartialGeometry) -> tuple[Floats, Floats, Ints]:
    """Every element's base and tip, and its `InferredFlag`."""
    tip, parent = sketch.tip.copy(), sketch.parent
    # An element ends where its successor begins, or failing all else where its branch does.
    based = np.isfinite(sketch.base[:, 0]) & (parent >= 0)
    rows = np.flatnonzero(based & ~sketch.lateral & np.isnan(tip[parent, 0]))
    tip[parent[rows]] = sketch.base[rows]
    measured = np.isfinite(tip[:, 0])
    rows = np.flatnonzero(based & (_neighbours(measured, sketch.axis)[1][parent] < 0))
    tip[parent[rows]] = sketch.base[rows]

    base, sure = _founded(sketch, tip)
    if measured.all():
        base = np.where(np.isnan(base), tip[parent], base)
    else:
        layout = _Layout(sketch, base, tip)
        for row in range(len(parent)):
            layout.place(row)
        base, tip = np.array(layout.base), np.array(layout.tip)
    unplaced = ~measured | ~(sure | ((parent >= 0) & measured[parent]))
    return (
        base,
        tip,
        InferredFlag.POSITION * unplaced
        | InferredFlag.LENGTH * (unplaced & np.isnan(sketch.length)),
    )


def piped(parent: Ints, length: Floats) -> Floats:
    """Diameters by the pipe model, in which each element feeds all the length that it bears."""
    forest = Forest(parent)
    borne, size = (
        WeightedSums(forest, np.ones(len(parent))).borne(length),
        forest.along(length).max(),
    )
    base, tip = max(size, 1.0) * np.array([_BASE_SHARE, _TIP_SHARE])
    return np.maximum(base * (borne / max(borne.max(), 1e-9)) ** (1 / _PIPE_EXPONENT), tip)


def diameters(sketch: PartialGeometry, length: Floats) -> tuple[Floats, Ints]:
    """Every element's (elements, 2) diameters at its base and its tip, and its `InferredFlag`."""
    given, axis = np.column_stack([sketch.bottom, sketch.top]).ravel(), sketch.axis.repeat(2)
    run = np.column_stack([length.cumsum() - length, length.cumsum()]).ravel()
    before, after = _neighbours(np.isfinite(given), axis)
    before, after = np.where(before < 0, after, before), np.where(after < 0, before, after)
    share = ((run - run[before]) / np.maximum(run[after] - run[before], 1e-9)).clip(0, 1)
    along = np.where(before < 0, np.nan, given[before] + (given[after] - given[before]) * share)
    ends, usual = along.reshape(-1, 2), piped(sketch.parent, length)

    flat, ball = np.isin(sketch.kind, FLAT), np.isin(sketch.kind, ROUND)
    told = np.isfinite(ends[:, 1]) & ~flat & ~ball
    if told.any():
        usual *= np.median(ends[told, 1] / usual[told])
    usual = np.select([flat, ball], [length / 2, length], usual)
    starts = np.diff(sketch.axis, prepend=-1) > 0
    limit = np.where(told, ends[:, 1], np.inf)[sketch.parent[starts]][sketch.axis]
    usual = np.where(flat | ball, usual, np.minimum(usual, limit))
    onward = np.maximum(np.roll(usual, -1), _LEAST_TAPER * usual)
    tapered = np.column_stack([usual, np.where(np.roll(starts, -1), usual, onward)])
    unknown = np.isnan(sketch.bottom) & np.isnan(sketch.top)
    return np.where(np.isnan(ends), tapered, ends), InferredFlag.WIDTH * unknown
