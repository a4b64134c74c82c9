"""A blade from a botanist's few terms."""

from functools import lru_cache

import numpy as np

from ..base.arrays import Floats
from ..base.checks import number, whole
from .surfaces import Shape, grid_triangles

# Narrow strips beside the midrib and the margins let a look paint them.
_ACROSS = np.array([-1, -0.8, -0.45, -0.08, 0, 0.08, 0.45, 0.8, 1])
_LEAST_ROWS, _TOOTH_DEPTH = 18, 0.07


def _half_widths(along: Floats, widest: float, point: float) -> Floats:
    """A quarter of an ellipse from the base, and from there another that narrows to a point."""
    base, tip = (widest - along) / widest, (along - widest) / (1 - widest)
    rounded = np.sqrt(np.maximum(1 - np.maximum(base, tip) ** 2, 0))
    return np.where(along < widest, rounded ** (2 - np.minimum(1, 0.5 / widest)), rounded**point)


@lru_cache(maxsize=256)
def _blade(
    width: float, widest: float, point: float, lobes: float, teeth: int, fold: float, droop: float
) -> Shape:
    each = max(-(-_LEAST_ROWS // (teeth + 1)), 2)  # rows for a tooth, and for the tip
    rows = np.arange(each * (teeth + 1) + 1)
    # They crowd toward both ends, where the margin turns fastest.
    along = (1 - np.cos(np.pi * rows / rows[-1])) / 2
    half = _half_widths(along, widest, 1 + 2 * point)
    aside = np.outer(half, _ACROSS)
    aside[:, [0, -1]] *= 1 - _TOOTH_DEPTH * bool(teeth) * (-rows % each)[:, None] / (each - 1)
    # Side veins near the base sweep back past the stalk.
    sweep = np.maximum(1 - along / max(2 * widest, 0.5), 0) ** 2 * (1 - along)
    ahead = along[:, None] - 0.36 * lobes * sweep[:, None] * np.sin(2.5 * np.abs(aside))
    aside *= width / 2 / np.abs(aside).max()
    # Each half rises from the midrib, and levels off toward its margin.
    slope = np.radians(fold) * (1 - 0.75 * np.abs(_ACROSS) ** 1.5)
    left, up = aside * np.cos(slope), np.abs(aside) * np.sin(slope)
    arc = np.radians(droop) * ahead
    # The midrib is an arc of a circle. In this form it may also be straight.
    chord = ahead * np.sinc(arc / (2 * np.pi))
    x, z = chord * np.cos(arc / 2) + up * np.sin(arc), up * np.cos(arc) - chord * np.sin(arc / 2)
    vertices = np.stack([x, left, z], axis=-1)
    triangles, points = grid_triangles(len(along), len(_ACROSS)), vertices.reshape(-1, 3)
    # The first and the last row are each one point.
    index = np.arange(len(points)).clip(len(_ACROSS) - 1, len(points) - len(_ACROSS))
    a, b, c = index[triangles].T
    kept, triangles = np.unique(
        index[triangles][(a != b) & (b != c) & (a != c)], return_inverse=True
    )
    across = np.outer(half > 0, np.abs(_ACROSS)).ravel()
    tip = tuple(vertices[-1, 0].tolist())
    unbent = np.stack([ahead, aside, np.zeros_like(aside)], axis=-1).reshape(-1, 3)[kept]
    triangles = triangles.reshape(-1, 3)
    return Shape(points[kept], triangles, across[kept], tip=tip, width=width, unbent=unbent)


def blade(
    width: float,
    *,
    widest: float = 0.4,
    point: float = 0.5,
    lobes: float = 0,
    teeth: int = 0,
    fold: float = 15,
    droop: float = 30,
) -> Shape:
    """A leaf, sepal or petal, whose `width` and `widest` place are shares of its midrib.

    `point` runs from a round tip to a drawn-out one, and `lobes` from none to a deep heart's.
    It has `teeth` on each margin. Its halves `fold` up, and its midrib droops, by degrees.
    """
    return _blade(
        number("a blade's width", width, 0.005, 5),
        number("widest", widest, 0.1, 0.9),
        number("point", point, 0, 1),
        number("lobes", lobes, 0, 1),
        whole("teeth", teeth, 0, 60),
        number("fold", fold, -90, 90),
        number("droop", droop, -360, 360),
    )
