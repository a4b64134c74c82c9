"""Declarations of parameters that are drawn: functions, contours, outlines and patches."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.splines import Points, Spline, arc_lengths
from ..shapes.bezier import Patches
from .declarations import BadValueError, Number, Numeric, Parameter

MAX_PATCHES = 8
MAX_POINTS = 100
MAX_CURVES = 500


def _coordinates(parameter: Parameter, value: object) -> Floats:
    try:
        array = np.array(value, float)
    except (TypeError, ValueError, OverflowError):
        raise parameter.refusal(value) from None
    if not (np.abs(array) <= 1e6).all():
        raise BadValueError("a coordinate is out of range. Keep all within a million.")
    return array


def _control(parameter: Parameter, value: object, least: int = 2) -> Floats:
    control = _coordinates(parameter, value)
    if control.shape[1:] != (2,) or not least <= len(control) <= MAX_POINTS:
        raise parameter.refusal(value)
    return control


def _refuse_first(faults: Any, cause: str) -> None:
    if faults.any():
        raise BadValueError(cause, f" at point {faults.argmax() + 1}")


def _pairs(control: Floats) -> list[tuple[float, float]]:
    return [(x, y) for x, y in control.tolist()]


@dataclass(frozen=True)
class Function(Numeric):
    """A B-spline function. One number alone stands for a level one."""

    of: str = "place on the midrib"
    span: tuple[float, float] = (0, 1)  # of x

    def check(self, value: object) -> Spline:
        if not isinstance(value, list | tuple | np.ndarray):
            level = Number(self.key, self.meaning, self.unit, self.low, self.high).check(value)
            return Spline((float(x), level) for x in self.span)
        control, (first, last) = _control(self, value), self.span
        x, y = control.T
        _refuse_first((x < first) | (x > last), f"x is out of range. Give {first:g} to {last:g}.")
        _refuse_first(np.diff(x, prepend=x[0]) < 0, "x falls. List the points in order of x.")
        _refuse_first((y < self.low) | (y > self.high), f"y is out of range. Give {self.limits()}.")
        if x[0] == x[-1]:
            raise BadValueError("all points have one x. Spread them out, or give one number.")
        return Spline(_pairs(control))

    def mapped(self, value: Spline, change: Callable[[float], float]) -> Spline:
        return Spline((x, self._clamp(change(y))) for x, y in value)

    def allowed(self) -> str:
        first, last = self.span
        return f"[x, y] points, with x the {self.of} ({first:g} to {last:g}) and y {self.limits()}"


@dataclass(frozen=True)
class CrossSection(Parameter):
    """The control points of a contour, in any unit."""

    closed: bool = False

    def check(self, value: object) -> Points:
        control = _control(self, value, 3 if self.closed else 2)
        width = np.ptp(control[:, 0])
        if width < 1e-6:
            raise BadValueError("the contour has no width. Spread its points from left to right.")
        if np.abs(control).max() > 10 * width:
            raise BadValueError("a point is over 10 widths from the midrib. Move it nearer [0, 0].")
        return Points(_pairs(control))

    def allowed(self) -> str:
        shape = "a closed curve of 3" if self.closed else "a curve of 2"
        return f"{shape} to {MAX_POINTS} [left, up] points"


@dataclass(frozen=True)
class Midribs(Parameter):
    """An organ's midrib from the side, at each of its stages, in any unit."""

    def check(self, value: object) -> tuple[Points, ...]:
        if not (isinstance(value, list | tuple) and 1 <= len(value) <= MAX_CURVES):
            raise self.refusal(value)
        curves = []
        for index, item in enumerate(value):
            try:
                curves.append(Points(_pairs(self._checked(_control(self, item)))))
            except BadValueError as bad:
                raise BadValueError(bad.cause, f", curve {index}{bad.within}") from None
        return tuple(curves)

    def _checked(self, control: Floats) -> Floats:
        if arc_lengths(control)[-1] < 1e-6:
            raise BadValueError("the curve has no length. Spread its points out.")
        return control

    def allowed(self) -> str:
        return f"curves from base to tip, each of 2 to {MAX_POINTS} [outward, forward] points"


@dataclass(frozen=True)
class Outlines(Midribs):
    """Half of a blade's margin, at each of its stages, in any unit."""

    def _checked(self, control: Floats) -> Floats:
        across, along = control.T
        _refuse_first(across < 0, "the margin crosses the midrib. Give no negative first number.")
        backward = np.diff(along, prepend=along[0]) < 0
        _refuse_first(backward, "the margin turns back. List the points from base to tip.")
        if not 1e-6 < np.ptp(along) / 200 < across.max() < np.ptp(along) * 10:
            raise BadValueError("the outline is all but a line. Give it both length and width.")
        return control

    def allowed(self) -> str:
        return f"half outlines from base to tip, each of 2 to {MAX_POINTS} [across, along] points"


@dataclass(frozen=True)
class HalfBlade(Parameter):
    """The Bezier patches of the left half of a blade."""

    def check(self, value: object) -> Patches:
        control = _coordinates(self, value)
        if control.shape[1:] != (4, 4, 3) or len(control) > MAX_PATCHES:
            raise self.refusal(value)
        midrib = control[-1, -1, 0] - control[0, 0, 0]
        if midrib[0] < 1e-6 or np.abs(midrib[1:]).max() > 1e-6 * midrib[0]:
            raise BadValueError(
                "the tip must lie straight ahead of the base, along the first axis."
            )
        if np.abs(control - control[0, 0, 0]).max() > 10 * midrib[0]:
            raise BadValueError("a point is over 10 midrib lengths from the base. Move it closer.")
        if np.abs(control[..., 1] - control[0, 0, 0, 1]).max() < 1e-6 * midrib[0]:
            raise BadValueError("the blade has no width. Spread its points to the left.")
        return tuple(
            tuple(tuple((x, y, z) for x, y, z in row) for row in patch)
            for patch in control.tolist()
        )

    def allowed(self) -> str:
        return f"1 to {MAX_PATCHES} patches, each 4 rows of 4 [heading, left, up] points"
