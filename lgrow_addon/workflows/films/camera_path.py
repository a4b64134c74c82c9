"""Where a directed film's panels lie, and what each one's camera sees at every moment.

Lengths are metres from a plant's base, and pixels from the top left of the stage.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...engine.base.arrays import Floats, Ints
from .page import MARGIN

# In ems: over the panels for the day, over each view of several, and under them for the names.
_HEADER, VIEW_HEADER, _FOOTER, _GAP = 2.4, 1.5, 3.3, 0.5
_DISTANCE = 3.5  # of a perspective camera, in radii of the grown plants
_SMOOTHING, _ROUNDS = 1 / 32, 6  # as a share of the film; and to lift the curve back over its peaks
_LEAST_METRES = 0.001
_EMERGED = 0.02  # of its last size: the camera closes in no further on a plant that is not up yet


class Pace(NamedTuple):
    """How the camera follows the growth."""

    sampled: Ints  # the moments at which the plants' outlines are taken
    moments: int
    grows: bool
    filming: bool  # or else the moments are separate stills

    def follow(self, needed: Floats) -> Floats:
        """For (samples, ...) values, (moments, ...) ones that are smooth, and never fall."""
        if not self.grows:
            return np.broadcast_to(needed.max(axis=0), (self.moments, *needed.shape[1:]))
        rising = np.maximum.accumulate(needed) if self.filming else needed
        every = np.apply_along_axis(
            lambda each: np.interp(np.arange(self.moments), self.sampled, each), 0, rising
        )
        return self.smooth(every)

    def smooth(self, needed: Floats) -> Floats:
        """A smooth curve over (moments, ...) values."""
        if not (self.grows and self.filming):
            return needed
        sigma = max(_SMOOTHING * self.moments, 0.5)
        reach = int(3 * sigma) + 1
        weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)

        def blur(values: Floats) -> Floats:
            return np.convolve(np.pad(values, reach, "edge"), weights / weights.sum(), "valid")

        curve = needed
        for _ in range(_ROUNDS):
            curve = np.apply_along_axis(blur, 0, curve + (needed - curve).clip(0) * 1.5)
        return curve


def skip_emergence(outlines: Sequence[Floats]) -> list[Floats]:
    """Have the first of the (samples, n, 3) outlines that shows stand for those before it."""
    sizes = np.max([np.abs(each).max(axis=(1, 2), initial=0) for each in outlines], axis=0)
    first = int((sizes >= _EMERGED * sizes.max()).argmax())
    return [each[np.arange(len(each)).clip(first)] for each in outlines]


@dataclass(frozen=True, eq=False)
class Projection:
    """One view of the plants. Its picture's plane passes through `target`."""

    axes: Floats  # (3, 3): the camera's right, up and backward
    target: Floats  # (moments, 3)
    distance: Floats | None  # (moments,), of a perspective camera

    def project(self, points: Floats, moments: Ints) -> Floats:
        """Where (moments, n, 3) points fall in that plane: (moments, n, 2)."""
        seen = (points - self.target[moments, None]) @ self.axes.T
        if self.distance is None:
            return seen[..., :2]
        distance = self.distance[moments, None, None]
        return seen[..., :2] * distance / np.maximum(distance - seen[..., 2:], 0.1 * distance)


def projection_of(
    axes: Floats, outlines: Sequence[Floats], pace: Pace, *, perspective: bool
) -> Projection:
    """Compared plants are all seen from one distance."""
    target = np.zeros((pace.moments, 3))
    if not perspective:
        return Projection(axes, target, None)
    points = np.concatenate(outlines, axis=1)
    extents = [points[..., 2], -points[..., 2], np.hypot(points[..., 0], points[..., 1])]
    top, depth, out = pace.follow(np.stack([e.max(axis=1, initial=0) for e in extents], axis=1)).T
    target[:, 2] = (top - depth) / 2
    return Projection(
        axes, target, _DISTANCE * np.hypot((top + depth) / 2, out).clip(_LEAST_METRES)
    )


def boxes_of(projection: Projection, outlines: Sequence[Floats], pace: Pace) -> Floats:
    """What must be seen of each plant: (moments, plants, 2 corners, 2). All share their height."""
    seen = [projection.project(each, pace.sampled) for each in outlines]
    reach = np.array([[-each.min(axis=1), each.max(axis=1)] for each in seen]).transpose(2, 0, 1, 3)
    boxes = pace.follow(reach) * np.array([[-1], [1]])
    boxes[:, :, 0, 1] = boxes[:, :, 0, 1].min(axis=1, keepdims=True)
    boxes[:, :, 1, 1] = boxes[:, :, 1, 1].max(axis=1, keepdims=True)
    return boxes


class Panels(NamedTuple):
    """A panel for each view of each plant, all of one size."""

    corners: Ints  # (views, plants, 2)
    size: tuple[int, int]
    named: list[int]  # the views under which the plants' names stand

    def metres_per_pixel(self, boxes: Floats, fill: float) -> Floats:
        """The scale at which (..., plants, 2, 2) boxes take this share of their panels: (...)."""
        spans = np.ptp(boxes, axis=-2).clip(_LEAST_METRES)
        return (spans / np.maximum(self.size, 1)).max(axis=(-2, -1)) / fill


def lay_out_panels(
    stage: tuple[int, int], em: float, keys: float, boxes: Sequence[Floats], fill: float
) -> Panels:
    """Stack the views or set them side by side, whichever shows their last boxes larger."""
    views, plants = len(boxes), boxes[0].shape[1]
    top, above = (_HEADER + keys) * em, VIEW_HEADER * em * (views > 1)
    width, height = stage[0] - 2 * MARGIN * em, stage[1] - top - _FOOTER * em
    choices = []
    for rows in dict.fromkeys((views, 1)):
        columns = plants * views // rows
        step = np.array([(width + _GAP * em) / columns, height / rows])
        row, column = np.divmod(np.arange(views * plants).reshape(views, plants), columns)
        corners = np.stack([column, row], axis=-1) * step + [MARGIN * em, top + above]
        size = (int(step[0] - _GAP * em), int(step[1] - above))
        choices.append(
            Panels(
                corners.round().astype(np.int64), size, [views - 1] if rows > 1 else [*range(views)]
            )
        )
    return min(choices, key=lambda each: max(each.metres_per_pixel(box[-1], fill) for box in boxes))


def centres_of(
    boxes: Floats, pixel: Floats, panels: Panels, fill: float, *, standing: bool
) -> Floats:
    """The middle of each panel: (moments, plants, 2). `standing` plants keep to its foot."""
    centres = boxes.mean(axis=2)
    if standing:
        centres[..., 1] = boxes[:, :, 0, 1] + (pixel * panels.size[1] * (1 + fill) / 4)[:, None]
    return centres
