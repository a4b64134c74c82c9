"""The rings of a generalized cylinder, and one that keeps its shape."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..base.arrays import Floats
from ..base.splines import Spline
from .contours import Contour
from .surfaces import Shape, grid_triangles

_EDGES = np.linspace(0, 1, 513)  # of the steps over which a rate of turning is summed


def steps_to(places: Floats) -> Floats:
    """The way to each ring from the one before, which for the first is none."""
    return np.append(0.0, places[1:] - places[:-1])


@lru_cache(maxsize=64)
def _turned(rate: Spline) -> Floats:
    return np.append(0.0, rate.over((_EDGES[:-1] + _EDGES[1:]) / 2).cumsum() / (len(_EDGES) - 1))


def turning(rate: Spline, places: Floats) -> Floats:
    """The turn before each of the rings at `places`, from a rate of turning along a midrib.

    A segment takes the heading that the smooth curve has at its middle.
    """
    headings = np.interp((places[:-1] + places[1:]) / 2, _EDGES, _turned(Spline(rate)))
    return steps_to(np.append(0.0, headings))


def profile(function: Spline, places: Floats) -> Floats:
    """A function's values at `places`, scaled so that the greatest is 1."""
    values = Spline(function).over(places)
    return values / max(values.max(), 1e-9)


@lru_cache(maxsize=64)
def _rigid_sweep(
    outline: Spline, contour: Contour, bend: Spline, places: tuple[float, ...], aspect: float
) -> Shape:
    rings = np.array(places)
    pitch = np.radians(turning(bend, rings).cumsum())
    cos, sin, zero = np.cos(pitch), np.sin(pitch), np.zeros_like(pitch)
    heading, up = np.stack([cos, zero, -sin], axis=1), np.stack([sin, zero, cos], axis=1)
    midrib = (heading * np.diff(rings, prepend=0.0)[:, None]).cumsum(axis=0)
    left, rise = contour.points.T[..., None]
    offsets = left * np.array([0.0, 1.0, 0.0]) + rise * up[:, None]
    radii = profile(outline, rings)[:, None, None] * aspect / 2
    size = len(contour.points)
    flat = np.column_stack([contour.across, np.zeros(size)])
    sections = radii * (contour.points if contour.closed else flat)
    return Shape(
        (midrib[:, None] + radii * offsets).reshape(-1, 3),
        grid_triangles(len(rings), size, wrap=contour.closed)[:, ::-1],
        np.tile(np.full(size, np.nan) if contour.closed else np.abs(contour.across), len(rings)),
        tip=tuple(midrib[-1]),
        width=aspect,
        unbent=np.column_stack([rings.repeat(size), sections.reshape(-1, 2)]),
    )


def rigid_sweep(
    outline: Spline, section: Contour, bend: Spline, places: Sequence[float], aspect: float
) -> Shape:
    """A generalized cylinder of unit length that keeps its shape, and so needs only one frame.

    `bend` is in degrees for the whole length, and `aspect` is the greatest width.
    """
    return _rigid_sweep(Spline(outline), section, Spline(bend), tuple(places), aspect)
