"""Organs whose shape changes as they widen, interpolated between measured stages."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..base.arrays import Floats
from ..base.splines import Points, by_arc_length
from .curves import Curve


@dataclass(frozen=True)
class _Weight:
    """How much one stage counts, as a law of age."""

    width: Curve
    stage_widths: tuple[float, ...]
    stage: int
    scaled: bool  # whether the nearest stage is enlarged or reduced to a width beyond the stages

    def __call__(self, age: Floats) -> Floats:
        width, known = self.width(age), self.stage_widths
        weight = np.interp(width, known, np.arange(len(known)) == self.stage)
        return weight * width / width.clip(known[0], known[-1]) if self.scaled else weight


def _interpolate(
    width: Curve, stage_widths: Sequence[float], values: Floats, *, scaled: bool
) -> Curve:
    """The curve of a sweep's rings, from their (stages, rings) values."""
    laws = [_Weight(width, tuple(stage_widths), stage, scaled) for stage in range(len(values))]
    return Curve(tuple(zip(laws, values, strict=True)))


@lru_cache(maxsize=256)
def _margin(outline: Points, segments: int) -> Floats:
    """Rings at even steps along half an outline, for an organ of unit width: (2, rings)."""
    across, along = by_arc_length(outline.traced, np.linspace(0, 1, segments + 1)).T
    return np.stack([2 * across, along - along[0]]) / max(2 * across.max(), 1e-9)


def staged_outline(
    width: Curve, stage_widths: Sequence[float], outlines: Sequence[Points], segments: int
) -> tuple[Curve, Curve]:
    """The steps to a blade's rings and their widths, as it grows to `width`.

    Points at the same share of arc length on the two nearest stages' outlines are interpolated.
    """
    margins = np.array([_margin(outline, segments) for outline in outlines])
    widths, along = (margins * np.array(stage_widths)[:, None, None]).transpose(1, 0, 2)
    return (
        _interpolate(width, stage_widths, np.diff(along, prepend=0.0), scaled=True),
        _interpolate(width, stage_widths, widths, scaled=True),
    )


@lru_cache(maxsize=256)
def _bends(midrib: Points, outline: Points, segments: int) -> Floats:
    along = _margin(outline, segments)[1]
    outward, forward = np.diff(by_arc_length(midrib.traced, along / max(along[-1], 1e-9)), axis=0).T
    return np.diff(np.degrees(np.unwrap(np.arctan2(outward, forward))), prepend=[0.0, 0.0])


def staged_midrib(
    width: Curve,
    stage_widths: Sequence[float],
    outlines: Sequence[Points],
    midribs: Sequence[Points],
    segments: int,
) -> Curve:
    """The bend before each of those rings, from the stages' midribs as seen from the side."""
    bends = [
        _bends(midrib, outline, segments) for midrib, outline in zip(midribs, outlines, strict=True)
    ]
    return _interpolate(width, stage_widths, np.array(bends), scaled=False)
