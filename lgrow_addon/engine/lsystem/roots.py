"""Roots: sweeps that grow only at the tip, along a path that then stays put in the soil.

A path is worked out in steps of one length, for many roots at once, and drawn at any fineness.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints, runs
from ..base.hash_random import keys_at, normal_pairs
from ..growth.curves import Curve, Numbers, Quantity, Stacked, curve, total
from ..growth.time_series import Stack, TimeSeries
from ..shapes.contours import Contour
from .commands import AttachAlong, Sweep

STEP_MM = 6.0
_PER_STEP = STEP_MM / 10  # rates are for each centimetre
_SHALLOWEST, _STEEPEST = 5.0, 86.0  # degrees below level; the first keeps a root under the ground
_MEMORY = 0.6  # the share of a taproot's lean that is left after a step
_MOST_LEAN = 45


def _random_turns(keys: Ints, longest: float) -> Floats:
    """Two turns for each step, for a wander of 1: (2, steps, roots). Longer roots have more."""
    steps = np.arange(math.floor(longest / STEP_MM) + 4)[:, None]
    turns = normal_pairs(keys_at(keys, steps), "jolt") * _PER_STEP**0.5
    # Each is spread over three steps, so that the root curves and does not kink.
    return 0.3 * turns[:, :-2] + 0.4 * turns[:, 1:-1] + 0.3 * turns[:, 2:]


@dataclass(frozen=True, eq=False)
class RootPaths:
    """The rings of some roots. Arrays are (rings,), with the roots' end to end."""

    counts: Ints  # (roots,)
    root: Ints
    places: Floats  # from its root's base
    span: float  # a segment's length
    aims: tuple[Floats | None, ...]  # roll, pitch and turn from upright

    def lengths(self, series: Sequence[TimeSeries], day: float) -> Curve:
        """The length of each ring's root, for a module that fires on a day."""
        return curve(Stacked(Stack(series, day), len(series), self.root))

    def sweep(self, lengths: Quantity, widths: Quantity, contour: Contour) -> Sweep:
        """The one root, or a copy of the word for each. Arrays may be by root or by ring."""
        grown = self._by_ring(lengths)
        grown = grown if isinstance(grown, Curve) else total(grown)
        steps = grown.beyond(self.places - self.span, np.minimum(self.places, self.span))
        rings = int(self.counts[0]) if len(self.counts) == 1 else self.counts
        return Sweep(rings, steps, self._by_ring(widths), contour, aims=self.aims)

    def _by_ring(self, quantity: Quantity) -> Quantity:
        def expand(numbers: Any) -> Any:
            return numbers[self.root] if np.shape(numbers) == self.counts.shape else numbers

        if isinstance(quantity, Curve):
            return Curve(tuple([(law, expand(gain)) for law, gain in quantity.terms]))
        return expand(quantity)

    def to(self, places: Numbers, root: int = 0) -> AttachAlong:
        """The way to one or more distances from a root's base."""
        ring = np.minimum(places // self.span, self.counts[root] - 2).astype(np.int64)
        return AttachAlong(ring if ring.ndim else int(ring), places - ring * self.span, root)


def _paths(aims: Iterable[Floats | None], longest: Floats, detail: int) -> RootPaths:
    """Each step of the (steps, roots) aims is drawn as `detail` segments, which turn smoothly."""
    span = STEP_MM / detail
    counts = (longest // span).astype(np.int64) + 2
    root, ring = np.arange(len(counts)).repeat(counts), runs(np.zeros_like(counts), counts)
    step, share = np.divmod(np.maximum((np.arange(counts.max()) - 0.5) / detail - 0.5, 0), 1)
    before, share = step.astype(np.int64).take(ring) * len(counts) + root, share.take(ring)

    def between(steps: Floats) -> Floats:
        return steps.take(before) + (steps[1:] - steps[:-1]).take(before) * share

    on_rings = tuple(None if each is None else between(each) for each in aims)
    return RootPaths(counts, root, ring * span, span, on_rings)


def taproot_path(key: int, longest: float, detail: int, *, wander: float) -> RootPaths:
    """The path of a root that heads straight down, and strays `wander` degrees a centimetre."""

    def leaning(lean: float, turn: float) -> float:
        return min(max(_MEMORY * lean + turn, -_MOST_LEAN), _MOST_LEAN)

    turns = (_random_turns(np.array([key], np.int64), longest)[..., 0] * wander).tolist()
    pitch, turn = np.array([[*accumulate(each, leaning, initial=0.0)] for each in turns])[..., None]
    return _paths((None, 180 + pitch, turn), np.array([longest]), detail)


def lateral_paths(
    keys: Ints,
    longest: Floats,
    detail: int,
    *,
    wander: float,
    bearing: Floats,
    dip: Floats,
    gravitropism: Floats,
) -> RootPaths:
    """The paths of roots that set out sideways, each `bearing` degrees from +X toward +Y.

    In each centimetre a dip grows by `gravitropism` degrees, times the cosine of the dip.
    """
    keys, longest = np.broadcast_arrays(np.atleast_1d(keys), longest)
    turns = _random_turns(keys, longest.max()) * wander
    (asides, downs), pull = turns, gravitropism * _PER_STEP
    dips, levels = np.empty_like(turns)
    for step, down in enumerate(downs):
        dips[step] = dip = np.minimum(np.maximum(dip, _SHALLOWEST), _STEEPEST)
        levels[step] = level = np.cos(np.radians(dip))
        dip = dip + down + pull * level
    swerves = asides / np.maximum(levels, 0.4)
    return _paths((90 - bearing - (swerves.cumsum(axis=0) - swerves), 90 + dips), longest, detail)
