"""Uniform cubic B-splines: functions of one number, and curves in the plane."""

from collections.abc import Iterable
from functools import cache, cached_property
from typing import Self

import numpy as np

from .arrays import Floats

# Straight lines between this many points of each span stand in for the curve.
_STEPS = 128


def _basis(knots: Floats, degree: int, t: Floats) -> Floats:
    """The Cox-de Boor recursion: (len(t), control points)."""
    t = np.minimum(t, np.nextafter(knots[-degree - 1], 0))[:, None]
    basis = ((knots[:-1] <= t) & (t < knots[1:])).astype(float)
    for order in range(1, degree + 1):
        spans = knots[order:] - knots[:-order]
        rising = (t - knots[:-order]) / np.where(spans > 0, spans, 1)
        basis = rising[:, :-1] * basis[:, :-1] + (1 - rising[:, 1:]) * basis[:, 1:]
    return basis


@cache
def _weights(count: int, *, clamped: bool) -> Floats:
    degree = min(3, count - 1)
    spans = count - degree
    knots = np.arange(-degree, count + 1.0)
    t = np.linspace(0, spans, spans * _STEPS + 1)
    return _basis(knots.clip(0, spans) if clamped else knots, degree, t)


def trace(control: Floats, *, closed: bool = False) -> Floats:
    """Points along the spline of (n, 2) control points, at even steps of its parameter.

    An open spline starts and ends on its end points, and is of lower degree if n is under 4.
    """
    if closed:
        control = np.vstack([control, control[:3]])
    return _weights(len(control), clamped=not closed) @ control


def arc_lengths(points: Floats) -> Floats:
    """The distance along each line of (..., n, 2) points to each of them."""
    step, lengths = points[..., 1:, :] - points[..., :-1, :], np.zeros(points.shape[:-1])
    np.sqrt(step[..., 0] ** 2 + step[..., 1] ** 2).cumsum(axis=-1, out=lengths[..., 1:])
    return lengths


def by_arc_length(points: Floats, shares: Floats) -> Floats:
    """The points that lie these shares of the way along a line: (shares, 2)."""
    lengths = arc_lengths(points)
    return np.column_stack([np.interp(shares * lengths[-1], lengths, axis) for axis in points.T])


class Points(tuple[tuple[float, float], ...]):
    """A spline's control points."""

    def __new__(cls, points: Iterable[Iterable[float]]) -> Self:
        if type(points) is cls:  # which keeps what it has worked out
            return points
        return super().__new__(cls, [(x, y) for x, y in points])

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """A tuple works its own out each time, and every law of a spline asks for it."""
        return tuple.__hash__(self)

    @cached_property
    def traced(self) -> Floats:
        """Points along the open spline: (n, 2)."""
        return trace(np.array(self))


class Spline(Points):
    """A function: the spline's y where its x matches. It is level beyond its ends."""

    @cached_property
    def _table(self) -> Floats:
        return np.ascontiguousarray(self.traced.T)

    def over(self, x: Floats) -> Floats:
        """The values at many places."""
        return np.interp(x, self._table[0], self._table[1])

    def __call__(self, x: float) -> float:
        return float(np.interp(x, self._table[0], self._table[1]))
