"""From a preset and observations to new values, with the doubts that remain about them."""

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
from .data import ImagePoints, Readings
from .free_parameters import ParameterSet, Selection
from .gauss_newton import Descent
from .jacobian import Trials, budget_for
from .loss import errors_of
from .parameter_vector import with_values
from .photographs import PointTarget
from .search import search
from .targets import OrganTarget, PlantTarget, Target
from .uncertainty import ConfidenceInterval, margins, rivals, unmoved

MOST_ENTRIES = 100_000
_MOST_FOR_POINTS = 360  # plants; points are too coarse to repay more


@dataclass(frozen=True)
class Solution:
    """What a fit found. Parameters are named as `--set` names them."""

    values: dict[str, Any]  # those that changed
    at_limit: tuple[str, ...]
    margins: dict[str, ConfidenceInterval]
    rivals: dict[str, tuple[str, ...]]  # what would have done as well as a changed parameter
    idle: tuple[str, ...]  # asked for, but nothing observed depends on it
    plants: int  # how many were grown
    cut_short: bool


def target_of(data: Readings | ImagePoints) -> Target:
    """The observations, ready to be compared with a plant."""
    if isinstance(data, ImagePoints):
        return PointTarget(data)
    return OrganTarget(data) if data.of_organs else PlantTarget(data)


def _thinned(data: Readings | ImagePoints) -> Readings | ImagePoints:
    """A fair sample of a table whose slopes would not fit in memory."""
    if isinstance(data, ImagePoints) or len(data) <= MOST_ENTRIES:
        return data
    kept = np.random.default_rng(0).permutation(len(data)) < MOST_ENTRIES
    return replace(data.only(kept), census=False)


def _highest_leaf(data: Readings | ImagePoints, own_kinds: Sequence[Kind]) -> int:
    if isinstance(data, ImagePoints):
        return int(data.leaf.max())
    role = roles_of(data.kind, own_kinds)
    codes = np.unique(data.code[np.isin(role, ("blade", "petiole", "internode"))]).tolist()
    leaves = np.unique(data.code[role == "blade"]).tolist()
    return max((int(code[1:]) for code in leaves or codes if code[1:].isdecimal()), default=0)


def _rounded(descent: Descent, numbers: Floats) -> Steps[dict[str, Any]]:
    """The changes, with as few digits as fit as well. One too small to matter is undone."""
    cells, state, target = descent.panel.cells, descent.state, descent.target
    allowed = descent.loss.costs(state.errors).sum() + 0.5
    for digits in (3, 4, 6):
        same = np.abs(numbers - cells.start) <= 10.0**-digits * np.maximum(np.abs(cells.start), 1)
        short = np.where(same, cells.start, numbers)
        predicted = yield from descent.trials.predict(short, state.steps, digits)
        if predicted is not None:
            errors = errors_of(target, predicted, state.gains)
            if descent.loss.costs(errors).sum() <= allowed:
                break
    return cells.changes(short, digits)


def solve(
    preset: Preset, data: Readings | ImagePoints, picks: Sequence[Selection], seed: int | None
) -> Steps[Solution]:
    """Fit the picks to the data, for the individual of `seed` or else the mean plant."""
    data = _thinned(data)
    target, panel = (
        target_of(data),
        ParameterSet(preset, picks, _highest_leaf(data, preset.species.kinds)),
    )
    # Trial plants run a little longer, so that an organ that is late can be drawn forward.
    margin = 1 if target.timed or preset.species.tree or isinstance(target, PlantTarget) else 1.1
    longest = getattr(preset.species.declared["plant.days"], "high", math.inf)
    last_day = int(min(max(math.ceil(data.day.max() * margin), 1), longest))
    plant = grow(with_values(preset, {"plant.days": last_day}), seed)
    budget = budget_for(len(plant.frames), len(np.unique(data.day)))
    if isinstance(target, PointTarget):
        budget = min(budget, _MOST_FOR_POINTS)
        target.keep_size(plant)
    trials = Trials(panel, target, seed, last_day, budget)
    descent = Descent(trials, target.predict(plant))

    yield from search(descent)
    cut_short, alike = descent.cut_short, rivals(descent)
    cells, numbers = panel.cells, panel.numbers(descent.state.turns)
    numbers = np.where((yield from unmoved(descent)), cells.start, numbers)
    idle = [k.name for k in panel.knobs if k.named and not trials.touched.get(k, True)]
    numbers, values = numbers.clip(cells.low, cells.high), dict(descent.state.steps)
    if descent.active:
        values |= yield from _rounded(descent, numbers := cells.cleaned(numbers))
    ended = (numbers != cells.start) & ((numbers <= cells.low) | (numbers >= cells.high))
    return Solution(
        {key: values[key] for key in preset.species.declared if key in values},
        tuple(strip.name for strip in cells.strips.values() if ended[strip.cells].any()),
        {name: each for name, each in margins(descent, numbers).items() if each.key not in idle},
        {key: names for key, names in alike.items() if key in values},
        tuple(idle),
        trials.done,
        cut_short,
    )
