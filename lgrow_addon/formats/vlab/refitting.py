"""Restate a B-spline of another kind as one of LGrow's, of the same shape."""

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.splines import trace
from ...engine.parameters.shapes import MAX_POINTS

_DIGITS = 6


def trace_spline(control: Floats, *, closed: bool, clamped: bool) -> Floats:
    """Points along any uniform cubic B-spline, at even steps of its parameter."""
    if clamped:
        return trace(np.vstack([control, control[:1]]) if closed else control)
    ring = trace(control, closed=True)
    # An open curve is the closed one without the three spans that wrap round.
    return ring if closed else ring[: (len(ring) - 1) // len(control) * (len(control) - 3) + 1]


def fit_spline(line: Floats, count: int, *, closed: bool = False) -> Floats:
    """The `count` control points whose spline is nearest to a traced line.

    It is the same curve where the line's spans are a whole share of the new spline's.
    """
    weights = trace(np.eye(count), closed=closed)
    old, new = np.linspace(0, 1, len(line)), np.linspace(0, 1, len(weights))
    wanted = np.column_stack([np.interp(new, old, axis) for axis in line.T])
    step = 8  # a sixteenth of a span
    return round_control(np.linalg.lstsq(weights[::step], wanted[::step], rcond=None)[0])


def round_control(control: Floats) -> Floats:
    """Coordinates with about as many digits as the files have, to read well in a preset."""
    size = max(float(np.abs(control).max()), 1e-30)
    return control.round(_DIGITS - min(int(np.floor(np.log10(size))) + 1, 0)) + 0.0


def as_section(control: Floats, *, closed: bool, clamped: bool) -> Floats:
    """A contour's control points for a spline that is either closed or clamped."""
    if closed != clamped and len(control) <= MAX_POINTS:
        return control
    # A closed curve through its end point has a corner there, which takes more points to follow.
    count = min(len(control) * (8 if closed else 1), MAX_POINTS)
    return fit_spline(trace_spline(control, closed=closed, clamped=clamped), count, closed=closed)


def as_function(control: Floats, low: float, high: float) -> Floats:
    """A function's control points within limits. Points that pull from beyond are split up.

    Where the curve itself passes a limit, it is cut off there.
    """
    bounds = (0, low), (1, high)
    line, spans = trace(control), len(control) - 3
    inside = np.clip(control, *bounds)
    if len(control) > MAX_POINTS or np.abs(inside - control).max() > 1e-4:
        for count in sorted({min(spans * parts + 3, MAX_POINTS) for parts in (2, 4, 8)}):
            control = fit_spline(line, count)
            inside = np.clip(control, *bounds)
            if np.array_equal(inside, control):
                break
    inside[:, 0] = np.maximum.accumulate(inside[:, 0])
    return inside
