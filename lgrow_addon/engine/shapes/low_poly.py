"""Leaves, stalks, flowers and fruit of few vertices, for plants that bear thousands."""

from collections.abc import Iterable

import numpy as np

from ..base.arrays import Floats
from ..base.checks import whole
from ..base.splines import Points, by_arc_length
from .bezier import Patches, patch_points
from .surfaces import Shape, fan, grid_triangles


def whole_blade(patches: Patches, rows: int, *, tooth_depth: float = 0.0) -> Shape:
    """Both halves of a blade as a midrib and two margins, notched on every other row."""
    control = np.array(patches, float)
    control = (control - control[0, 0, 0]) / np.linalg.norm(control[-1, -1, 0] - control[0, 0, 0])
    # The rounded base needs its rows closer together.
    places = np.linspace(0, 1, rows + 2)[1:-1] ** 1.12 * len(control)
    ends = np.array([0.0, 1.0])
    midrib, margin = np.concatenate(
        [patch_points(control[int(place)], np.array([place % 1]), ends) for place in places]
    ).transpose(1, 0, 2)
    margin[1::2] += (midrib - margin)[1::2] * tooth_depth
    grid = np.stack([margin * [1, -1, 1], midrib, margin], axis=1).reshape(-1, 3)
    base, tip, last = len(grid), len(grid) + 1, len(grid) - 3
    points = [(base, 0, 1), (base, 1, 2), (tip, last + 1, last), (tip, last + 2, last + 1)]
    return Shape(
        np.vstack([grid, [0, 0, 0], [1, 0, 0]]),
        np.vstack([grid_triangles(rows, 3), points]),
        np.append(np.tile([1.0, 0.0, 1.0], rows), [0, 0]),
        width=2 * float(np.abs(margin[:, 1]).max()),
        brightness=np.append(np.tile([0.8, 1.15, 0.8], rows), [1.15, 0.9]),
    )


def _rings(profile: Floats, sides: int) -> Floats:
    """A ring for each (along, out) point: (points * sides, 3)."""
    along, out = profile.T[..., None]
    angles = np.arange(sides) * 2 * np.pi / sides
    rings = np.broadcast_arrays(along, out * np.cos(angles), out * np.sin(angles))
    return np.stack(rings, axis=-1).reshape(-1, 3)


def stalk(sides: int) -> Shape:
    """A straight tube of unit length and diameter, with open ends."""
    vertices = _rings(np.array([[0, 0.5], [1, 0.5]]), sides)
    walls = grid_triangles(2, sides, wrap=True)[:, ::-1]
    return Shape(vertices, walls, np.full(len(vertices), np.nan))


def revolved(points: Iterable[Iterable[float]], sides: int = 16, rows: int | None = None) -> Shape:
    """A solid of unit length whose (along, out) profile begins and ends on the heading.

    With `rows` the points control a spline, on which so many are spaced evenly.
    """
    profile = np.array(control := Points(points), float)
    if rows is not None:
        profile = by_arc_length(control.traced, np.linspace(0, 1, whole("rows", rows, 3, 200)))
    whole("the number of points", len(profile), 3, 200)
    whole("sides", sides, 3, 64)
    profile = (profile - [profile[0, 0], 0]) / max(np.ptp(profile[:, 0]), 1e-9)
    rings, around = _rings(profile[1:-1], sides), np.arange(sides)
    rims = np.stack([around[::-1], around + len(rings) - sides])
    walls = grid_triangles(len(profile) - 2, sides, wrap=True)[:, ::-1]
    tip = (float(profile[-1, 0]), 0.0, 0.0)
    return Shape(
        np.vstack([rings, [0, 0, 0], tip]),
        np.vstack([walls, fan(len(rings) + np.arange(2), rims)]),
        np.full(len(rings) + 2, np.nan),
        tip=tip,
        width=2 * float(np.abs(profile[:, 1]).max()),
    )


def corolla(petals: int, rim: int, *, brightness: float = 1) -> Shape:
    """A cup of round petals, each with `rim` points, and then a tuft of stamens as a cone.

    It is one unit deep and wide. Drawn deep and narrow, it is a bud.
    """
    around = np.linspace(-1.9, 1.9, rim)
    outline = np.append(0.28 + 0.22 * np.cos(around) + 0.19j * np.sin(around), 0.0)
    points = (outline * np.exp(2j * np.pi * np.arange(petals) / petals)[:, None]).ravel()
    # One edge of each petal lies over the next petal.
    depth = (2 * np.abs(points)) ** 1.5 + np.tile(0.3 * outline.imag, petals)
    centres = np.arange(petals) * (rim + 1) + rim
    leaves = fan(centres, centres[:, None] - np.arange(rim, 0, -1)).reshape(petals, rim, 3)
    tuft = np.vstack([_rings(np.array([[0.3, 0.085]]), petals), [0.55, 0, 0]])
    cone = fan(np.array([petals]), np.arange(petals)[None]) + len(points)
    return Shape(
        np.vstack([np.column_stack([depth, points.real, points.imag]), tuft]),
        np.vstack([leaves[:, :-1].reshape(-1, 3), cone]),
        np.full(len(points) + len(tuft), np.nan),
        brightness=np.full(len(points) + len(tuft), brightness),
    )
