"""The equilibrium of branching elastic rods under vertical loads, in millimetres and newtons.

A segment is two rigid halves with a hinge between them, so errors fall as the square of its length.
Each pass composes the frames outward, gathers the torques toward the base, and turns the hinges
toward torque / rigidity + memory.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base import quaternions
from ..base.arrays import Floats
from ..base.errors import LGrowError
from ..base.tree_scans import Forest, WeightedSums

TOLERANCE_RADIANS = 1e-3  # that the last pass turns any segment
MAX_PASSES = 400
_MOST_RADIANS = 0.3  # in one pass, so that a branch which buckles does not swing past its rest
_STEP_SIZE_LIMITS = (0.05, 50)
_PASSES_PER_DAMPING = 8
_LEAST_DAMPING = 0.05  # as a share of what a load would have if it hung straight down


class UnsettledError(LGrowError):
    """No equilibrium was found."""


class Loading(NamedTuple):
    """What the segments are like at one time: (segments,) each."""

    length: Floats
    flexural: Floats  # rigidity EI; infinite, like the next, where a segment is held straight
    torsional: Floats  # GJ
    weight: Floats  # its own
    load: Floats  # the weight of what hangs at its far end
    pull: Floats  # tropism: an upward force on its far end, which only this segment feels


class Settled(NamedTuple):
    """An equilibrium."""

    curvature: Floats  # (3, segments): radians a millimetre about heading, left and up
    rotation: Floats  # (4, segments): in the world, at the middle of each


class _Damping:
    """Allows for the torque that a hanging load gives up as it swings under its support.

    Without that, or with any fixed average of passes, a slender branch overshoots for ever. The
    turns about the world's two level axes, as one complex number, obey a tridiagonal system on the
    tree. Eliminating it leaves two scans.
    """

    def __init__(self, forest: Forest, hanging: Floats, compliance: Floats) -> None:
        self._parent, self._stiffness = forest.parent, hanging.copy()
        for hop in forest.levels:
            own = self._stiffness[hop.rows]
            hop.add_to_ancestors(self._stiffness, own / (1 + compliance[hop.rows] * own))
        share = 1 / (1 + compliance * self._stiffness)
        self._compliance, self._sums = compliance * share, WeightedSums(forest, share)

    def step(self, level_axes: Floats, residual: Floats) -> tuple[Floats, Floats]:
        """The turn of each hinge that makes up its `miss`, and how far each segment then swings."""
        x, y = level_axes
        wanted = (x * residual).sum(axis=0) + 1j * (y * residual).sum(axis=0)
        swing = self._sums.along(
            wanted - self._compliance * self._sums.borne(self._stiffness * wanted)
        )
        spared = swing - np.append(swing, np.complex64(0))[self._parent] - wanted
        return residual + x * spared.real + y * spared.imag, np.abs(swing)


class _StepSizes:
    """Barzilai and Borwein's step length, for each limb that moves apart from the others."""

    def __init__(self, forest: Forest, compliance: Floats) -> None:
        free = compliance.max(axis=0) > 0
        begins = ~np.append(free, False)[forest.parent] & free
        begins[0] = True
        self._starts, self._limb = np.flatnonzero(begins), begins.cumsum() - 1
        self._stiffness = free / np.where(free, compliance, 1)
        self._size = np.ones(len(self._starts))
        self._last: tuple[Floats, Floats] | None = None

    def _work(self, step: Floats, residual: Floats) -> Floats:
        return np.add.reduceat((step * residual * self._stiffness).sum(axis=0), self._starts)

    def sizes(self, step: Floats, residual: Floats, radians: Floats) -> Floats:
        """How much of its step each hinge takes."""
        if self._last:
            expected = self._work(*self._last)
            gained = expected - self._work(self._last[0], residual)
            # Where nothing was gained the limb is falling over, and may as well hurry.
            self._size = self._size * expected / np.maximum(gained, expected / 4 + 1e-30)
        worst = np.maximum.reduceat(radians, self._starts)
        self._size = np.minimum(
            self._size.clip(*_STEP_SIZE_LIMITS), _MOST_RADIANS / (worst + 1e-30)
        )
        self._last = step, residual
        return self._size.astype(step.dtype)[self._limb]


@dataclass(frozen=True, eq=False)
class Rods:
    """Segments that are each clamped to their parent's far end, or to the ground."""

    forest: Forest
    rest: Floats  # (4, segments): each one's rotation from its parent, or in the world

    def _moments(self, loading: Loading) -> Floats:
        """Force times arm, (3, segments), of the halves that turn with each one's far end."""
        near = self.forest.borne(loading.weight + loading.load) - loading.pull
        arms = quaternions.heading(self.rest) * (near * loading.length / 2)
        moments = np.stack([self.forest.of_children(arm) for arm in arms])
        moments[0] += (near - loading.weight) * loading.length / 2
        return moments

    def settle(self, loading: Loading, memory: Floats, guess: Floats) -> Settled:
        """Find the equilibrium near a `guess`. That and the `memory` are curvatures."""
        forest, length = self.forest, loading.length
        compliance = length / np.stack([loading.torsional, loading.flexural, loading.flexural])
        rest, compliance, moments, kept, turn = (
            each.astype(np.float32)
            for each in (
                self.rest,
                compliance,
                self._moments(loading),
                memory * length,
                guess * length,
            )
        )

        def far_ends() -> Floats:
            return forest.composed(quaternions.multiply(rest, quaternions.from_vector(turn)))

        softest = compliance.max(axis=0)
        # The damping takes a hinge to give alike about all its axes, so they are rescaled for it.
        scale, step_sizes = (
            np.sqrt((compliance + 1e-20) / (softest + 1e-20)),
            _StepSizes(forest, compliance),
        )
        for done in range(MAX_PASSES):
            axes = quaternions.matrix(far_ends())
            x, y, z = (axes * moments).sum(axis=1)
            about_x, about_y = forest.borne(np.stack([-y, x])).astype(np.float32)
            residual = compliance * (axes[0] * about_x + axes[1] * about_y) + kept - turn
            if done % _PASSES_PER_DAMPING == 0:
                hanging = np.maximum(-z, 0) + _LEAST_DAMPING * np.linalg.norm(moments, axis=0)
                damping = _Damping(forest, hanging, softest)
            step, swing = damping.step(axes[:2], residual / scale)
            step *= scale
            radians = np.maximum(swing, np.abs(step).max(axis=0))
            if radians.max() < TOLERANCE_RADIANS:
                turn += step
                middles = quaternions.multiply(far_ends(), quaternions.from_vector(-turn / 2))
                return Settled(turn / np.maximum(length, 1e-9), middles)
            turn += step * step_sizes.sizes(step, residual, radians)
        raise UnsettledError(
            f"no equilibrium was found in {MAX_PASSES} passes, after which a segment "
            f"was still turning by {np.degrees(radians.max()):.2g} degrees"
        )
