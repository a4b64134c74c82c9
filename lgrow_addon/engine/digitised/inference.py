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


def _usual_step(geometry: PartialGeometry, tip: Floats) -> float:
    known = np.isfinite(tip[:, 0])
    earlier = np.append(-1, _neighbours(known, geometry.axis)[0][:-1])
    rows = np.flatnonzero(known & (earlier >= 0) & (geometry.axis[earlier] == geometry.axis))
    apart = rows - earlier[rows]
    spans = (np.linalg.norm(tip[rows] - tip[earlier[rows]], axis=1) / apart).repeat(apart)
    steps = np.append(spans, geometry.length)
    if (steps > 0).any():
        return float(np.median(steps[steps > 0]))
    return max(STEP_MM, 3 * float(np.nan_to_num(np.fmax(geometry.top, geometry.bottom)).max()))


def _unit(x: float, y: float, z: float) -> Vector | None:
    size = math.sqrt(x * x + y * y + z * z)
    return (x / size, y / size, z / size) if size > 1e-9 else None


def _branch_direction(heading: Vector, angle: float, around: float) -> Vector:
    """A direction at an angle to another. At 0 `around` it, it lies in the side view's plane."""
    x, y, z = heading
    ax, ay, az = _unit(z, 0.0, -x) or (1.0, 0.0, 0.0)
    across = (y * az - z * ay, z * ax - x * az, x * ay - y * ax)
    on, off = math.cos(angle), math.sin(angle)
    aside, out = off * math.cos(around), off * math.sin(around)
    parts = zip(heading, (ax, ay, az), across, strict=True)
    x, y, z = (on * h + aside * a + out * b for h, a, b in parts)
    return x, y, z


class _ElementPlacer:
    """Places elements one by one. It works on lists, which are quicker than arrays for that."""

    def __init__(self, geometry: PartialGeometry, base: Floats, tip: Floats) -> None:
        self.known, step = np.isfinite(tip[:, 0]), _usual_step(geometry, tip)
        self.schematic = not self.known.any()
        self.planar = self.schematic and geometry.lateral.sum() <= _MOST_AXES_IN_A_PLANE
        self.parent, self.lateral = geometry.parent.tolist(), geometry.lateral.tolist()
        self.order = Forest(geometry.parent).along(geometry.lateral * 1.0).tolist()
        shorter = 0.88 ** np.minimum(np.array(self.order) - 1, 4) if self.schematic else 1
        usual = step * np.where(np.isin(geometry.kind, FLAT), 2.0, shorter)
        length = np.where(np.isnan(geometry.length), usual, geometry.length)
        self.length, self.run = length.tolist(), (length + 1e-9).cumsum().tolist()
        self.ahead = _neighbours(self.known, geometry.axis)[1].tolist()
        self.righting = (_RIGHTING / np.bincount(geometry.axis))[geometry.axis].tolist()
        self.sign = np.where(geometry.kind == ROOT, -1.0, 1.0).tolist()
        self.base, self.tip = base.tolist(), tip.tolist()
        self.heading: list[Vector] = []
        self.axis, self.borne = geometry.axis.tolist(), dict[int, list[int]]()

    def _branch(self, row: int, heading: Vector) -> Vector:
        """Laterals alternate along a flat layout, and otherwise go round."""
        parent = self.parent[row]
        earlier = self.borne.setdefault(self.axis[parent], [])
        earlier.append(parent)
        pair = min(earlier[-40:].count(parent) - 1, 12) // 2
        angle = _BRANCHING * 0.86 ** min(self.order[row] - 2, 3) / (1 + 0.7 * pair)
        if not self.planar:
            around = (len(earlier) + self.axis[parent]) * _DIVERGENCE
            return _branch_direction(heading, angle, around)
        # A branch's first lateral turns outward, away from the stem.
        outward = heading[0] * self.sign[row] >= 0
        return _branch_direction(heading, angle, math.pi * (len(earlier) + outward))

    def _next_heading(self, row: int) -> Vector:
        parent, sign = self.parent[row], self.sign[row]
        if parent < 0:
            return 0.0, 0.0, sign
        if self.lateral[row]:
            return self._branch(row, self.heading[parent])
        x, y, z = self.heading[parent]
        lift = sign * self.righting[row] if self.schematic else 0.0
        return _unit(x, y, z + lift) or (x, y, z)

    def place(self, row: int) -> None:
        """Give an element both its ends. Its parent has them."""
        parent, ahead, length = self.parent[row], self.ahead[row], self.length[row]
        if math.isnan(self.base[row][0]):
            self.base[row] = self.tip[parent] if parent >= 0 else [0.0, 0.0, 0.0]
        base = self.base[row]
        if ahead < 0:
            heading = self._next_heading(row)
            self.tip[row] = [at + length * part for at, part in zip(base, heading, strict=True)]
        else:
            x, y, z = (end - start for start, end in zip(base, self.tip[ahead], strict=True))
            heading = _unit(x, y, z) or (self.heading[parent] if parent >= 0 else (0.0, 0.0, 1.0))
            if ahead > row:
                share = length / (self.run[ahead] - self.run[row] + length)
                self.tip[row] = [base[0] + x * share, base[1] + y * share, base[2] + z * share]
        self.heading.append(heading)


def _stem_bases(geometry: PartialGeometry, tip: Floats) -> tuple[Floats, Bools]:
    """The bases, and which are known. A stem without one starts at the origin if that is near."""
    base, known = geometry.base.copy(), np.isfinite(tip[:, 0])
    has_base, ahead = np.isfinite(base[:, 0]), _neighbours(known, geometry.axis)[1]
    size = float(np.ptp(tip[known], axis=0).max()) if known.any() else 0.0
    for row in np.flatnonzero((geometry.parent < 0) & ~has_base & (ahead >= 0)).tolist():
        x, y, z = tip[ahead[row]]
        right_side = z == 0 or (z >= 0) != (geometry.kind[row] == ROOT)
        has_base[row] = right_side and math.hypot(x, y) <= abs(z) <= (3 * size or math.inf)
        below = np.nansum(geometry.length[row : ahead[row] + 1])
        base[row] = 0.0 if has_base[row] else tip[ahead[row]] - [0, 0, below]
    return base, has_base


def infer_positions(geometry: PartialGeometry) -> tuple[Floats, Floats, Ints]:
    """Every element's base and tip, and its `InferredFlag`."""
    tip, parent = geometry.tip.copy(), geometry.parent
    # An element ends where its successor begins, or failing all else where its branch does.
    based = np.isfinite(geometry.base[:, 0]) & (parent >= 0)
    rows = np.flatnonzero(based & ~geometry.lateral & np.isnan(tip[parent, 0]))
    tip[parent[rows]] = geometry.base[rows]
    measured = np.isfinite(tip[:, 0])
    rows = np.flatnonzero(based & (_neighbours(measured, geometry.axis)[1][parent] < 0))
    tip[parent[rows]] = geometry.base[rows]

    base, has_base = _stem_bases(geometry, tip)
    if measured.all():
        base = np.where(np.isnan(base), tip[parent], base)
    else:
        placer = _ElementPlacer(geometry, base, tip)
        for row in range(len(parent)):
            placer.place(row)
        base, tip = np.array(placer.base), np.array(placer.tip)
    unplaced = ~measured | ~(has_base | ((parent >= 0) & measured[parent]))
    unsized = unplaced & np.isnan(geometry.length)
    return base, tip, InferredFlag.POSITION * unplaced | InferredFlag.LENGTH * unsized


def pipe_model_diameters(parent: Ints, length: Floats) -> Floats:
    """Diameters by the pipe model, in which each element feeds all the length that it bears."""
    forest = Forest(parent)
    borne = WeightedSums(forest, np.ones(len(parent))).borne(length)
    size = forest.along(length).max()
    base, tip = max(size, 1.0) * np.array([_BASE_SHARE, _TIP_SHARE])
    return np.maximum(base * (borne / max(borne.max(), 1e-9)) ** (1 / _PIPE_EXPONENT), tip)


def infer_diameters(geometry: PartialGeometry, length: Floats) -> tuple[Floats, Ints]:
    """Every element's (elements, 2) diameters at its base and its tip, and its `InferredFlag`."""
    given = np.column_stack([geometry.bottom, geometry.top]).ravel()
    run = np.column_stack([length.cumsum() - length, length.cumsum()]).ravel()
    before, after = _neighbours(np.isfinite(given), geometry.axis.repeat(2))
    before, after = np.where(before < 0, after, before), np.where(after < 0, before, after)
    share = ((run - run[before]) / np.maximum(run[after] - run[before], 1e-9)).clip(0, 1)
    along = np.where(before < 0, np.nan, given[before] + (given[after] - given[before]) * share)
    ends, usual = along.reshape(-1, 2), pipe_model_diameters(geometry.parent, length)

    flat, ball = np.isin(geometry.kind, FLAT), np.isin(geometry.kind, ROUND)
    known = np.isfinite(ends[:, 1]) & ~flat & ~ball
    if known.any():
        usual *= np.median(ends[known, 1] / usual[known])
    usual = np.select([flat, ball], [length / 2, length], usual)
    starts = np.diff(geometry.axis, prepend=-1) > 0
    limit = np.where(known, ends[:, 1], np.inf)[geometry.parent[starts]][geometry.axis]
    usual = np.where(flat | ball, usual, np.minimum(usual, limit))
    onward = np.maximum(np.roll(usual, -1), _LEAST_TAPER * usual)
    tapered = np.column_stack([usual, np.where(np.roll(starts, -1), usual, onward)])
    unknown = np.isnan(geometry.bottom) & np.isnan(geometry.top)
    return np.where(np.isnan(ends), tapered, ends), InferredFlag.WIDTH * unknown
