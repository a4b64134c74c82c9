"""Grow trial plants, and find the sparse Jacobian by finite differences with few of them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.errors import LGrowError
from ..base.progress import Progress, Steps
from ..model.growing import grow
from .free_parameters import FreeParameter, ParameterSet
from .parameter_vector import CLEAN_UP, with_values
from .targets import Target

_ROUNDING = 1e-10  # in units: more than rounding moves an entry
_JUMP = 50  # a derivative beyond this is an organ that came or went
_JITTER = 1e-3  # by which numbers move out of step, so that their effects cannot cancel unseen
_WORK, _LEAST_PLANTS, _MOST_PLANTS = 2e6, 60, 1200  # a fit's budget, in turtle frames and in plants


class Trials:
    """Each method that grows plants yields its progress after every one."""

    def __init__(
        self, params: ParameterSet, target: Target, seed: int | None, last_day: int, budget: int
    ) -> None:
        self.params, self.target, self._seed = params, target, seed
        self.label, self.done, self.budget = "", 0, budget
        self._settings: dict[str, Any] = {"plant.days": last_day}
        if CLEAN_UP in params.preset.values:  # it would hide every sample under an earlier one
            self._settings[CLEAN_UP] = False
        self.jitter = np.random.default_rng(0).uniform(0.5, 1, len(params.vector.start))
        # The Jacobian's sparsity, as last seen: the entries that each unknown or group moves.
        self.affects: dict[FreeParameter | str, Bools] = {}
        self.has_effect: dict[FreeParameter, bool] = {}  # whether an unknown has ever moved any

    @property
    def exhausted(self) -> bool:
        """Whether as many plants have been grown as may be."""
        return self.done >= self.budget

    def predict(
        self, numbers: Floats, discrete: Mapping[str, Any], digits: int | None = None
    ) -> Steps[Floats | None]:
        """The prediction for this vector and discrete values, or None if they make no plant."""
        preset = self.params.preset
        changes = {**self.params.vector.changes(numbers, digits), **discrete, **self._settings}
        try:
            predicted = self.target.predict(grow(with_values(preset, changes), self._seed))
        except LGrowError:
            predicted = None
        self.done += 1
        yield Progress(self.label, min(self.done, self.budget - 1), self.budget)
        return predicted

    def may_affect(self, unknown: FreeParameter) -> Bools:
        """The entries that an unknown could move, to judge by the whole that it is part of."""
        whole = unknown.parent or unknown.parameter.key.split(".")[0]
        return self.affects.get(whole, np.ones(len(self.target.observed), bool))


class FiniteDifferences:
    """The Jacobian at one point. Unknowns that move different entries share a trial plant."""

    def __init__(
        self, trials: Trials, numbers: Floats, discrete: Mapping[str, Any], predicted: Floats
    ) -> None:
        self._trials, self._steps, self._predicted = trials, discrete, predicted
        self._vector = trials.params.vector
        self._numbers = numbers.clip(self._vector.low, self._vector.high)

    def _step_size(self, unknown: FreeParameter) -> float:
        size = self._trials.target.step_size
        if unknown.parameter.whole:
            size = max(0.1, 1 / np.abs(unknown.amounts).max())
        stepped = self._numbers[unknown.indices] + size * unknown.amounts
        return -size if (stepped > self._vector.high[unknown.indices]).mean() >= 0.5 else size

    def _difference(
        self, unknowns: Iterable[FreeParameter], *, apart: bool = False
    ) -> Steps[Floats | None]:
        """How the prediction moves when all these take a step, of unlike sizes if `apart`."""
        numbers, jitter = self._numbers.copy(), self._trials.jitter
        for unknown in unknowns:
            uneven = jitter[unknown.indices] * np.abs(unknown.amounts).max()
            amounts = uneven if apart else unknown.amounts
            if not apart and len(amounts) > 1:
                amounts = amounts + _JITTER * uneven
            numbers[unknown.indices] += self._step_size(unknown) * amounts
        moved = yield from self._trials.predict(numbers, self._steps)
        return None if moved is None else np.nan_to_num(moved - self._predicted)

    def _changed(self, difference: Floats) -> Bools:
        return np.abs(difference) > _ROUNDING * self._trials.target.unit

    def probe_group(self, name: str) -> Steps[None]:
        """Find which entries a group of parameters moves."""
        unknowns = self._trials.params.unknowns
        roots = [u for u in unknowns if not u.parent and u.parameter.key.startswith(f"{name}.")]
        difference = yield from self._difference(roots, apart=True)
        if difference is not None:
            self._trials.affects[name] = self._changed(difference)

    def jacobian(
        self, unknowns: Sequence[FreeParameter], entries: Bools, *, as_before: bool = True
    ) -> Steps[dict[FreeParameter, Floats]]:
        """The columns for some unknowns, at some entries.

        With `as_before`, each is taken to move what it moved last time, unless that proves wrong.
        """
        trials, target = self._trials, self._trials.target
        batches: list[tuple[dict[FreeParameter, Bools], Bools]] = []
        for unknown in unknowns:
            known = as_before and unknown in trials.affects and trials.affects[unknown].any()
            rows = (trials.affects[unknown] if known else trials.may_affect(unknown)) & entries
            batch = next((each for each in batches if not (each[1] & rows).any()), None)
            if batch is None:
                batches.append(batch := ({}, np.zeros_like(rows)))
            batch[0][unknown] = rows
            batch[1][rows] = True
        jacobian: dict[FreeParameter, Floats] = {}
        for members, covered in batches:
            difference = None if trials.exhausted else (yield from self._difference(members))
            if difference is None:
                continue
            changed, alone = self._changed(difference) & entries, len(members) == 1
            if as_before and not alone and (changed & ~covered)[: target.given].any():
                jacobian |= yield from self.jacobian(list(members), entries, as_before=False)
                continue
            for unknown, rows in members.items():
                own = changed & (rows | alone)
                trials.affects[unknown], column = own, difference / self._step_size(unknown)
                trials.has_effect[unknown] = bool(own.any() or trials.has_effect.get(unknown))
                smooth = ~target.discontinuous & (abs(column) < _JUMP * target.unit)
                jacobian[unknown] = column * (own & smooth)
        return jacobian


def budget_for(frames: int, days: int) -> int:
    """How many plants a fit may grow. It counts work and not time, so that a fit repeats."""
    work_per_plant = frames * (1 + days / 30)
    return min(max(math.ceil(_WORK / work_per_plant), _LEAST_PLANTS), _MOST_PLANTS)
