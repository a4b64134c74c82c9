"""Cross-sections of sweeps: round, drawn as splines, blended and rippled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats
from ..base.checks import shown, whole
from ..base.errors import LGrowError
from ..base.splines import Points, arc_lengths, by_arc_length, trace

# Where a leaf's contour has its points, from the left margin to the right. Narrow strips beside
# the midrib and the margins let a look paint them.
WIDE = (1.0, 0.8, 0.55, 0.3, 0.08, 0.0, -0.08, -0.3, -0.55, -0.8, -1.0)
MEDIUM = (1.0, 0.8, 0.45, 0.08, 0.0, -0.08, -0.45, -0.8, -1.0)
NARROW = (1.0, 0.55, 0.0, -0.55, -1.0)
_PLACES_BY_SIZE = {len(places): places for places in (NARROW, MEDIUM, WIDE)}


@dataclass(frozen=True, eq=False)
class Contour:
    """A sweep's cross-section in units of half its width, or one for each ring of a `Sweep`."""

    # (points, 2) or (rings, points, 2): left, up. A closed contour runs from left toward up, an
    # open one from left to right.
    points: Floats
    closed: bool
    girth: float  # the length of the curve that the points stand for
    capped: bool = True  # whether a closed sweep's ends are

    @cached_property
    def count(self) -> int:
        """How many sections it holds."""
        return len(self.points) if self.points.ndim > 2 else 1

    @property
    def size(self) -> int:
        """How many points a section has."""
        return self.points.shape[-2]

    @cached_property
    def normals(self) -> Floats:
        """A unit normal for each point, outward if closed and upward if open."""
        index = np.arange(-1, self.size + 1)
        padded = self.points.take(index, axis=-2, mode="wrap" if self.closed else "clip")
        chord = padded[..., 2:, :] - padded[..., :-2, :]
        left, up = chord[..., 0], chord[..., 1]
        length = np.maximum(np.sqrt(left * left + up * up), 1e-30)
        return np.stack([up / length, -left / length], axis=-1)

    @cached_property
    def across(self) -> Floats:
        """How far along its section each point is, from 1 to -1."""
        lengths = arc_lengths(self.points)
        return 1 - 2 * lengths / np.maximum(lengths[..., -1:], 1e-30)

    def last(self) -> "Contour":
        """The section that a sweep ends with."""
        return self if self.points.ndim == 2 else replace(self, points=self.points[-1])


def by_section(contours: Sequence[Contour], name: str) -> NDArray[Any]:
    """An attribute of each section that some contours hold, which is how frames number them."""
    values = [getattr(contour, name) for contour in contours]
    return np.repeat(values, [contour.count for contour in contours]) if values else np.empty(0)


def spans(contours: Sequence[Contour]) -> Floats:
    """Each section's width, in half widths. An open one counts as laid flat."""
    return np.where(by_section(contours, "closed"), 2.0, by_section(contours, "girth"))


@cache
def circle(sides: int = 12) -> Contour:
    """The round contour of stems, stalks and pods."""
    angles = np.arange(whole("sides", sides, 3, 64)) * 2 * np.pi / sides
    return Contour(np.stack([np.cos(angles), np.sin(angles)], axis=1), True, 2 * np.pi)


def _open_contour(points: Floats) -> Contour:
    """An open contour, scaled so that a sweep's width is its width when laid flat."""
    girth = arc_lengths(points)[..., -1:, None]
    return Contour(points * (2 / np.maximum(girth, 1e-30)), False, 2.0)


def _cut_open(ring: Floats) -> Floats:
    """A closed line, slit at its top, and running from there round by the left."""
    left, up = ring[:-1].T
    if (left * np.roll(up, -1) - up * np.roll(left, -1)).sum() > 0:
        ring = ring[::-1]
    slit = int(np.argmax(ring[:-1, 1]))
    return np.vstack([ring[slit:-1], ring[: slit + 1]])


@lru_cache(maxsize=256)
def _contour(control: Points, across: tuple[float, ...], closed: bool) -> Contour:
    line = _cut_open(trace(np.array(control), closed=True)) if closed else control.traced
    if not closed and line[0, 0] < line[-1, 0]:
        line = line[::-1]
    return _open_contour(by_arc_length(line, (1 - np.array(across)) / 2))


def contour(points: Iterable[Iterable[float]], size: int = 9, *, closed: bool = False) -> Contour:
    """A leaf's cross-section from a spline, with 5, 9 or 11 points placed by arc length.

    A closed spline is slit at its top, as a sheath is, so that it blends with an open one.
    """
    if size not in _PLACES_BY_SIZE:
        raise LGrowError(f"a contour's size is {shown(size)}. Give 5, 9 or 11.")
    return _contour(Points(points), _PLACES_BY_SIZE[size], closed)


def blend(first: Contour, second: Contour, shares: Floats) -> Contour:
    """The sections that lie these shares of the way from one to another of as many points."""
    return _open_contour(first.points + shares[:, None, None] * (second.points - first.points))


def rippled(contour: Contour, heights: Floats | float, turns: Floats) -> Contour:
    """Sections whose margins ride on waves, each `turns` of the way along them, out of step."""
    if not (isinstance(contour, Contour) and np.ndim(turns) == 1) or callable(heights):
        raise LGrowError(
            "rippled takes a contour(...), a height that is no curve, and an array of turns."
        )
    waves = np.sin(2 * np.pi * turns[:, None] + np.where(contour.across > 0, 0.0, 2.0))
    rise = np.reshape(heights, (-1, 1)) * waves * contour.across**2
    return _open_contour(contour.points + contour.normals * rise[..., None])
