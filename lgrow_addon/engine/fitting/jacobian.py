"""Grow trial plants, and find how each knob moves each observation with as few as will do."""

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

_STIRRED = 1e-10  # in units: more than rounding moves an entry
_JUMP = 50  # a slope beyond this is an organ that came or went
_JITTER = 1e-3  # by which cells move out of step, so that their effects cannot cancel unseen


class Trials:
    """Each method that grows plants yields its progress after every one."""

    def __init__(
        self, panel: ParameterSet, target: Target, seed: int | None, last_day: int, budget: int
    ) -> None:
        self.panel, self.target, self._seed = panel, target, seed
        self.label, self.done, self.budget = "", 0, budget
        self._settings: dict[str, Any] = {"plant.days": last_day}
        if CLEAN_UP in panel.preset.values:  # it would hide every sample under an earlier one
            self._settings[CLEAN_UP] = False
        self.jitter = np.random.default_rng(0).uniform(0.5, 1, len(panel.cells.start))
        # The entries that each knob moves, and each group of parameters, as last seen.
        self.reach: dict[FreeParameter | str, Bools] = {}
        self.touched: dict[FreeParameter, bool] = {}  # whether a knob has ever moved any

    @property
    def spent(self) -> bool:
        """Whether as many plants have been grown as may be."""
        return self.done >= self.budget

    def predict(
        self, numbers: Floats, steps: Mapping[str, Any], digits: int | None = None
    ) -> Steps[Floats | None]:
        """The prediction for these cells and stepped values, or None if they make no plant."""
        cells = self.panel.cells
        changes = {**cells.changes(numbers, digits), **steps, **self._settings}
        try:
            predicted = self.target.predict(grow(with_values(cells.preset, changes), self._seed))
        except LGrowError:
            predicted = None
        self.done += 1
        yield Progress(self.label, min(self.done, self.budget - 1), self.budget)
        return predicted

    def bound(self, knob: FreeParameter) -> Bools:
        """The entries that a knob could move, to judge by the whole that it is part of."""
        whole = knob.parent or knob.parameter.key.split(".")[0]
        return self.reach.get(whole, np.ones(len(self.target.observed), bool))


class Prober:
    """Slopes at one point. Knobs that move different entries are nudged in the same plant."""

    def __init__(
        self, trials: Trials, numbers: Floats, steps: Mapping[str, Any], predicted: Floats
    ) -> None:
        self._trials, self._steps, self._predicted = trials, steps, predicted
        self._cells = trials.panel.cells
        self._numbers = numbers.clip(self._cells.low, self._cells.high)

    def _nudge(self, knob: FreeParameter) -> float:
        size = self._trials.target.nudge
        if knob.parameter.whole:
            size = max(0.1, 1 / np.abs(knob.amounts).max())
        past = self._numbers[knob.cells] + size * knob.amounts > self._cells.high[knob.cells]
        return -size if past.mean() >= 0.5 else size

    def _shift(
        self, knobs: Iterable[FreeParameter], *, apart: bool = False
    ) -> Steps[Floats | None]:
        """How the prediction moves when all these are nudged, by unlike amounts if `apart`."""
        numbers, jitter = self._numbers.copy(), self._trials.jitter
        for knob in knobs:
            uneven = jitter[knob.cells] * np.abs(knob.amounts).max()
            amounts = uneven if apart else knob.amounts + _JITTER * uneven * (len(uneven) > 1)
            numbers[knob.cells] += self._nudge(knob) * amounts
        moved = yield from self._trials.predict(numbers, self._steps)
        return None if moved is None else np.nan_to_num(moved - self._predicted)

    def _stirred(self, shift: Floats) -> Bools:
        return np.abs(shift) > _STIRRED * self._trials.target.unit

    def group(self, name: str) -> Steps[None]:
        """Find which entries a group of parameters moves."""
        knobs = self._trials.panel.knobs
        roots = [k for k in knobs if not k.parent and k.parameter.key.startswith(f"{name}.")]
        shift = yield from self._shift(roots, apart=True)
        if shift is not None:
            self._trials.reach[name] = self._stirred(shift)

    def slopes(
        self, knobs: Sequence[FreeParameter], entries: Bools, *, as_before: bool = True
    ) -> Steps[dict[FreeParameter, Floats]]:
        """How the prediction of some entries changes with a turn of each knob.

        With `as_before`, a knob is taken to move what it moved last time, unless that proves wrong.
        """
        trials, target = self._trials, self._trials.target
        batches: list[tuple[dict[FreeParameter, Bools], Bools]] = []
        for knob in knobs:
            known = as_before and knob in trials.reach and trials.reach[knob].any()
            bound = (trials.reach[knob] if known else trials.bound(knob)) & entries
            batch = next((each for each in batches if not (each[1] & bound).any()), None)
            if batch is None:
                batches.append(batch := ({}, np.zeros_like(bound)))
            batch[0][knob] = bound
            batch[1][bound] = True
        slopes: dict[FreeParameter, Floats] = {}
        for members, covered in batches:
            if trials.spent or (shift := (yield from self._shift(members))) is None:
                continue
            stirred, alone = self._stirred(shift) & entries, len(members) == 1
            if as_before and not alone and (stirred & ~covered)[: target.given].any():
                slopes |= yield from self.slopes(list(members), entries, as_before=False)
                continue
            for knob, bound in members.items():
                own = stirred & (bound | alone)
                trials.reach[knob], slope = own, shift / self._nudge(knob)
                trials.touched[knob] = trials.touched.get(knob, False) or bool(own.any())
                slopes[knob] = slope * (own & ~target.jumps & (abs(slope) < _JUMP * target.unit))
        return slopes


def budget_for(frames: int, days: int) -> int:
    """How many plants a fit may grow. It counts work and not time, so that a fit repeats."""
    return min(max(math.ceil(2e6 / (frames * (1 + days / 30))), 60), 1200)
