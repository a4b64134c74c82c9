"""Triangular coordinates: a point's distances L1, L2 and L3 from three level stakes A, B and C."""

import numpy as np

from ...engine.base.arrays import Floats
from .features import Features

_RANGES, _SIDES = ("l1", "l2", "l3"), ("dab", "dac", "dbc")
_SLACK = 0.05  # of the distance from A, by which tapes may disagree about a point level with them


def is_triangular(features: Features) -> bool:
    """Whether a file places its points in this way, and in no other."""
    return all(map(features.has, _RANGES + _SIDES)) and not features.has("x")


def _latest(values: Floats) -> Floats:
    """The stakes are described once, and stay until they are described again."""
    return values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))]


def triangulate(features: Features) -> Floats:
    """Each entity's point or NaN, with A at the origin, B along X, and all above the stakes."""
    a, b, c = (features.numbers(name, 0) ** 2 for name in _RANGES)
    ab, ac, bc = (_latest(features.numbers(name, 0)) for name in _SIDES)
    with np.errstate(all="ignore"):
        c_x = (ab**2 + ac**2 - bc**2) / (2 * ab)
        x = (a - b + ab**2) / (2 * ab)
        y = (a - c + ac**2 - 2 * c_x * x) / (2 * np.sqrt(ac**2 - c_x**2))
        squared = a - x**2 - y**2
        impossible = np.isfinite(a + b + c) & ~(squared >= -2 * _SLACK * a)
    if impossible.any():
        raise features.table.error(
            features.graph.line[impossible.argmax()],
            "no point is L1, L2 and L3 from stakes that are DAB, DAC and DBC apart. "
            "Give those on or above this line, and all six in one unit.",
        )
    points = np.column_stack([x, y, np.sqrt(squared.clip(0))])
    return np.where(np.isfinite(a + b + c)[:, None], points, np.nan)
