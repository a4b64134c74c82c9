"""Cross-sections of sweeps: round, drawn as splines, blended and rippled."""

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from .arrays import Floats
from .splines import Points, arc_lengths, by_arc_length, trace

# Where a leaf's contour has its points, from the left margin to the right. Narrow strips beside
# the midrib and the margins let a look paint them.
WIDE = (1.0, 0.8, 0.55, 0.3, 0.08, 0.0, -0.08, -0.3, -0.55, -0.8, -1.0)
MEDIUM = (1.0, 0.8, 0.45, 0.08, 0.0, -0.08, -0.45, -0.8, -1.0)
NARROW = (1.0, 0.55, 0.0, -0.55, -1.0)


@dataclass(frozen=True, eq=False)
class Contour:
    """A sweep's cross-section, in units of half its width."""

    # (points, 2): left, up. A closed contour runs from left toward up, an open one from left to
    # right.
    points: Floats
    closed: bool
    girth: float  # the length of the curve that the points stand for
    capped: bool = True  # whether a closed sweep's ends are

    @cached_property
    def normals(self) -> Floats:
        """A unit normal for each point, outward if closed and upward if open: (points, 2)."""
        index = np.arange(-1, len(self.points) + 1)
        padded = self.points.take(index, axis=0, mode="wrap" if self.closed else "clip")
        left, up = (padded[2:] - padded[:-2]).T
        return (np.array([up, -left]) / np.maximum(np.hypot(left, up), 1e-30)).T

    @cached_property
    def across(self) -> Floats:
        """How far along the contour each point is, from 1 to -1: (points,)."""
        lengths = arc_lengths(self.points)
        return 1 - 2 * lengths / max(lengths[-1], 1e-30)


@cache
def circle(sides: int = 8) -> Contour:
    """The round contour of stems, stalks and pods."""
    angles = np.arange(sides) * 2 * np.pi / sides
    return Contour(np.stack([np.cos(angles), np.sin(angles)], axis=1), True, 2 * np.pi)


def _unfolding(points: Floats) -> Contour:
    """An open contour, scaled so that a sweep's width is its width when laid flat."""
    girth = float(arc_lengths(points)[-1])
    scale = 2 / max(girth, 1e-30)
    return Contour(points * scale, False, girth * scale)


def _cut_open(ring: Floats) -> Floats:
    """A closed line, slit at its top, and running from there round by the left."""
    left, up = ring[:-1].T
    if (left * np.roll(up, -1) - up * np.roll(left, -1)).sum() > 0:
        ring = ring[::-1]
    slit = int(np.argmax(ring[:-1, 1]))
    return np.vstack([ring[slit:-1], ring[: slit + 1]])


@lru_cache(maxsize=256)
def section(control: Points, across: tuple[float, ...], *, closed: bool = False) -> Contour:
    """A leaf's cross-section from a spline, with its points placed by arc length.

    A closed spline is slit at its top, as a sheath is, so that it blends with an open one.
    """
    line = _cut_open(trace(np.array(control), closed=True)) if closed else control.traced
    if not closed and line[0, 0] < line[-1, 0]:
        line = line[::-1]
    return _unfolding(by_arc_length(line, (1 - np.array(across)) / 2))


@lru_cache(maxsize=1024)
def blend(first: Contour, second: Contour, share: float) -> Contour:
    """The section a share of the way from one to another of as many points."""
    return _unfolding(first.points + share * (second.points - first.points))


@lru_cache(maxsize=1024)
def rippled(contour: Contour, height: float, turns: float) -> Contour:
    """A section whose margins ride on waves, `turns` of the way along them, out of step."""
    waves = np.sin(2 * np.pi * turns + np.where(contour.across > 0, 0.0, 2.0))
    return _unfolding(
        contour.points + contour.normals * (height * waves * contour.across**2)[:, None]
    )
