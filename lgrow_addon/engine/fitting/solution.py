"""From a preset and observations to new values, with the doubts that remain about them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats
from ..preset import Preset, grow
from .cells import with_values
from .data import Points, Readings
from .descent import Descent
from .knobs import Knob, Panel, Pick
from .loss import errors_of
from .photographs import PointTarget
from .search import search, unmoved
from .targets import OrganTarget, PlantTarget, Target
from .trials import Steps, Trials, budget_for

LOOSE = 0.25  # the standard error of a turn beyond which it is poorly determined
_MOST_FOR_POINTS = 400  # plants; points are too coarse to repay more
_RIVAL = 2.0  # the cost by which another parameter may fall short, and still do as well


@dataclass(frozen=True)
class Solution:
    """What a fit found. Parameters are named as `--set` names them."""

    values: dict[str, Any]  # those that changed
    at_limit: tuple[str, ...]
    loose: tuple[str, ...]  # poorly determined
    rivals: dict[str, tuple[str, ...]]  # what would have done as well as a changed parameter
    idle: tuple[str, ...]  # asked for, but nothing observed depends on it
    plants: int  # how many were grown
    cut_short: bool


def target_of(data: Readings | Points) -> Target:
    """The observations, ready to be compared with a plant."""
    if isinstance(data, Points):
        return PointTarget(data)
    return OrganTarget(data) if data.of_organs else PlantTarget(data)


def _highest_leaf(data: Readings | Points) -> int:
    if isinstance(data, Points):
        return int(data.leaf.max())
    codes = np.unique(data.code[np.isin(data.kind, ("blade", "petiole", "internode"))]).tolist()
    leaves = np.unique(data.code[data.kind == "blade"]).tolist()
    return max((int(code[1:]) for code in leaves or codes if code[1:].isdecimal()), default=0)


def _rounded(descent: Descent, numbers: Floats) -> Steps[Floats]:
    """The numbers with as few digits as fit as well. A change too small to matter is undone."""
    cells, state, target = descent.panel.cells, descent.state, descent.target
    allowed = descent.loss.costs(state.errors).sum() + 0.5
    for digits in (3, 4, 6):
        short = np.array([float(f"{number:.{digits}g}") for number in numbers])
        same = np.abs(numbers - cells.start) <= 10.0**-digits * np.maximum(np.abs(cells.start), 1)
        short = np.where(same, cells.start, short)
        predicted = yield from descent.trials.predict(short, state.steps)
        if predicted is not None:
            errors = errors_of(target, predicted, state.gains)
            if descent.loss.costs(errors).sum() <= allowed:
                break
    return short.clip(cells.low, cells.high)


def _doubts(descent: Descent) -> tuple[list[Knob], dict[str, tuple[str, ...]]]:
    """The turned knobs that are poorly determined, and the other parameters that could stand in."""
    knobs, turns = descent.panel.knobs, descent.state.turns
    indices = np.flatnonzero([knob in descent.slopes for knob in knobs])
    used = np.flatnonzero(turns[indices])
    if not len(used):
        return [], {}
    curvature = descent.quadratic(indices, descent.state.errors).curvature
    inverse = np.linalg.inv(curvature[np.ix_(used, used)])
    variance, shares = np.diag(inverse)[:, None], inverse @ curvature[used]
    left = np.maximum(np.diag(curvature) - (curvature[used] * shares).sum(axis=0), 1e-12)
    # What it would cost to give each turned knob's work to each other knob.
    swaps = turns[indices[used], None] ** 2 / variance / 2 * left / (left + shares**2 / variance)
    rivals = {}
    for index, costs in zip(indices[used], swaps, strict=True):
        key = knobs[index].parameter.key
        others = [knobs[each] for each in indices[(costs < _RIVAL) & (turns[indices] == 0)]]
        names = [k.name for k in others if len(k.cells) == 1 and not k.parent]
        if (names := [name for name in names if name != key]) and not knobs[index].parent:
            rivals[key] = tuple(names)
    return [knobs[index] for index in indices[used][variance[:, 0] > LOOSE**2]], rivals


def solve(
    preset: Preset, data: Readings | Points, picks: Sequence[Pick], seed: int | None
) -> Steps[Solution]:
    """Fit the picks to the data, for the individual of `seed` or else the mean plant."""
    target, panel = target_of(data), Panel(preset, picks, _highest_leaf(data))
    # Trial plants run a little longer, so that an organ that is late can be drawn forward.
    margin = 1 if target.timed or preset.species.tree or isinstance(target, PlantTarget) else 1.1
    longest = getattr(preset.species.declared["plant.days"], "high", math.inf)
    last_day = int(min(max(math.ceil(data.day.max() * margin), 1), longest))
    plant = grow(with_values(preset, {"plant.days": last_day}), seed)
    budget = budget_for(len(plant.frames), len(np.unique(data.day)))
    budget = min(budget, _MOST_FOR_POINTS) if isinstance(data, Points) else budget
    trials = Trials(panel, target, seed, last_day, budget)
    descent = Descent(trials, target.predict(plant))

    yield from search(descent)
    cut_short, (loose, rivals) = trials.spent and not descent.exact, _doubts(descent)
    idle = [k.name for k in panel.knobs if k.named and not trials.touched.get(k, True)]
    cells, numbers = panel.cells, panel.numbers(descent.state.turns)
    numbers = np.where((yield from unmoved(descent)), cells.start, numbers)
    if descent.active:
        numbers = cells.cleaned((yield from _rounded(descent, numbers.clip(cells.low, cells.high))))
    ended = (numbers != cells.start) & ((numbers <= cells.low) | (numbers >= cells.high))
    values = {**cells.changes(numbers), **descent.state.steps}
    return Solution(
        {key: values[key] for key in preset.species.declared if key in values},
        tuple(strip.name for strip in cells.strips.values() if ended[strip.cells].any()),
        tuple(knob.name for knob in loose if knob.parameter.key in values),
        {key: names for key, names in rivals.items() if key in values},
        tuple(idle),
        trials.done,
        cut_short,
    )
