"""Generalized cylinders, as the words that draw them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import repeat

import numpy as np

from .arrays import Floats
from .commands import Command, Forward, Pitch, Rest, Roll, Section, Width
from .contours import Contour, circle
from .curves import Quantity
from .shapes import Shape, grid_triangles
from .splines import Spline

_STEPS = 512  # over which a rate of turning is summed


def sweep(
    lengths: Sequence[Quantity],
    widths: Sequence[Quantity],
    contours: Contour | Sequence[Contour],
    *,
    bends: Sequence[Quantity] = (),
    twists: Sequence[Quantity] = (),
    resting: bool = False,
) -> Iterator[Command]:
    """Draw segments of these lengths, with a width and a contour on each of the rings around them.

    Before each segment the turtle pitches by its bend and rolls by its twist, in degrees.
    A `resting` sweep lies on the ground where it meets it.
    """
    sections = repeat(contours) if isinstance(contours, Contour) else iter(contours)
    yield Section(next(sections))
    yield Width(widths[0])
    for index, length in enumerate(lengths):
        if bends:
            yield Pitch(bends[index])
        if twists:
            yield Roll(twists[index])
        if resting:
            yield Rest(length)
        yield Forward(length, widths[index + 1], next(sections))


def tube(length: Quantity, width: Quantity, sides: int, pieces: int = 1) -> Iterator[Command]:
    """Draw a cylinder. Tropism can curve it between its pieces."""
    return sweep([length / pieces] * pieces, [width] * (pieces + 1), circle(sides))


def turning(rate: Spline, places: Floats) -> list[float]:
    """The turn before each segment between `places`, from a rate of turning along a midrib.

    A segment takes the heading that the smooth curve has at its middle.
    """
    edges = np.linspace(0, 1, _STEPS + 1)
    turned = np.append(0.0, rate.over((edges[:-1] + edges[1:]) / 2).cumsum() / _STEPS)
    return np.diff(np.interp((places[:-1] + places[1:]) / 2, edges, turned), prepend=0.0).tolist()


def profile(function: Spline, places: Floats) -> list[float]:
    """A function's values at `places`, scaled so that the greatest is 1."""
    values = function.over(places)
    return (values / max(values.max(), 1e-9)).tolist()


@lru_cache(maxsize=64)
def rigid_sweep(
    outline: Spline, contour: Contour, bend: Spline, places: tuple[float, ...], aspect: float
) -> Shape:
    """A generalized cylinder of unit length that keeps its shape, and so rides on one frame.

    `bend` is in degrees for the whole length, and `aspect` is the greatest width.
    """
    rings = np.array(places)
    pitch = np.radians(np.cumsum([0.0, *turning(bend, rings)]))
    cos, sin, zero = np.cos(pitch), np.sin(pitch), np.zeros_like(pitch)
    heading, up = np.stack([cos, zero, -sin], axis=1), np.stack([sin, zero, cos], axis=1)
    midrib = (heading * np.diff(rings, prepend=0.0)[:, None]).cumsum(axis=0)
    left, rise = contour.points.T[..., None]
    offsets = left * np.array([0.0, 1.0, 0.0]) + rise * up[:, None]
    radii = np.array(profile(outline, rings))[:, None, None] * aspect / 2
    size = len(contour.points)
    return Shape(
        (midrib[:, None] + radii * offsets).reshape(-1, 3),
        grid_triangles(len(rings), size, wrap=contour.closed)[:, ::-1],
        np.tile(np.full(size, np.nan) if contour.closed else np.abs(contour.across), len(rings)),
        tip=tuple(midrib[-1]),
        width=aspect,
    )
