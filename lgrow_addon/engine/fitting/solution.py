"""From a preset and observations to new values, with their uncertainty."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.organ_kinds import Kind, roles_of
from ..base.progress import Steps
from ..model.growing import grow
from ..model.preset import Preset
from .data import ImagePoints, Observed
from .free_parameters import ParameterSet, Selection
from .gauss_newton import GaussNewton
from .jacobian import Trials, budget_for
from .loss import errors_of
from .parameter_vector import with_values
from .photographs import PointTarget
from .search import search
from .targets import PlantTarget, table_target
from .uncertainty import ConfidenceInterval, confidence_intervals, confounded, find_unidentifiable

MOST_ENTRIES = 100_000
_MOST_FOR_POINTS = 360  # plants; points are too coarse to repay more


@dataclass(frozen=True)
class Solution:
    """What a fit found. Parameters are named as `--set` names them."""

    values: dict[str, Any]  # those that changed
    at_limit: tuple[str, ...]
    intervals: dict[str, ConfidenceInterval]
    confounded: dict[str, tuple[str, ...]]  # what would have done as well as a changed parameter
    ineffective: tuple[str, ...]  # asked for, but nothing observed depends on it
    plants: int  # how many were grown
    cut_short: bool


def _subsample(data: Observed) -> Observed:
    """A fair sample of a table whose Jacobian would not fit in memory."""
    if isinstance(data, ImagePoints) or len(data) <= MOST_ENTRIES:
        return data
    kept = np.random.default_rng(0).permutation(len(data)) < MOST_ENTRIES
    return replace(data.only(kept), census=False)


def _highest_leaf(data: Observed, own_kinds: Sequence[Kind]) -> int:
    if isinstance(data, ImagePoints):
        return int(data.leaf.max())
    role = roles_of(data.kind, own_kinds)
    codes = np.unique(data.code[np.isin(role, ("blade", "petiole", "internode"))]).tolist()
    leaves = np.unique(data.code[role == "blade"]).tolist()
    return max((int(code[1:]) for code in leaves or codes if code[1:].isdecimal()), default=0)


def _round_values(solver: GaussNewton, numbers: Floats) -> Steps[dict[str, Any]]:
    """The changes, with as few digits as fit as well. One too small to matter is undone."""
    vector, state, target = solver.params.vector, solver.state, solver.target
    allowed = solver.loss.costs(state.errors).sum() + 0.5
    for digits in (3, 4, 6):
        same = np.abs(numbers - vector.start) <= 10.0**-digits * np.maximum(np.abs(vector.start), 1)
        short = np.where(same, vector.start, numbers)
        predicted = yield from solver.trials.predict(short, state.discrete, digits)
        if predicted is not None:
            errors = errors_of(target, predicted, state.gains)
            if solver.loss.costs(errors).sum() <= allowed:
                break
    return vector.changes(short, digits)


def solve(
    preset: Preset, data: Observed, selections: Sequence[Selection], seed: int | None
) -> Steps[Solution]:
    """Fit the selections to the data, for the individual of `seed` or else the mean plant."""
    data = _subsample(data)
    target = PointTarget(data) if isinstance(data, ImagePoints) else table_target(data)
    params = ParameterSet(preset, selections, _highest_leaf(data, preset.species.kinds))
    # Trial plants run a little longer, so that an organ that is late can be drawn forward.
    ends_on_time = target.has_ages or preset.species.tree or isinstance(target, PlantTarget)
    margin = 1 if ends_on_time else 1.1
    longest = getattr(preset.species.declared["plant.days"], "high", math.inf)
    last_day = int(min(max(math.ceil(data.day.max() * margin), 1), longest))
    plant = grow(with_values(preset, {"plant.days": last_day}), seed)
    budget = budget_for(len(plant.frames), len(np.unique(data.day)))
    if isinstance(target, PointTarget):
        budget = min(budget, _MOST_FOR_POINTS)
        target.keep_size(plant)
    trials = Trials(params, target, seed, last_day, budget)
    solver = GaussNewton(trials, target.predict(plant))

    yield from search(solver)
    cut_short, alike = solver.cut_short, confounded(solver)
    vector, numbers = params.vector, params.numbers(solver.state.offsets)
    numbers = np.where((yield from find_unidentifiable(solver)), vector.start, numbers)
    named = (unknown for unknown in params.unknowns if unknown.named)
    ineffective = [unknown.name for unknown in named if not trials.has_effect.get(unknown, True)]
    numbers, values = numbers.clip(vector.low, vector.high), dict(solver.state.discrete)
    if solver.active:
        numbers = vector.clean_up(numbers)
        values |= yield from _round_values(solver, numbers)
    ended = (numbers != vector.start) & ((numbers <= vector.low) | (numbers >= vector.high))
    intervals = confidence_intervals(solver, numbers)
    return Solution(
        {key: values[key] for key in preset.species.declared if key in values},
        tuple(part.name for part in vector.slices.values() if ended[part.indices].any()),
        {name: each for name, each in intervals.items() if each.key not in ineffective},
        {key: names for key, names in alike.items() if key in values},
        tuple(ineffective),
        trials.done,
        cut_short,
    )
