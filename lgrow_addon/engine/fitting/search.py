"""The order of a fit: sizes before positions, and the likeliest parameters before the rest."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.progress import Steps
from ..parameters.declarations import Choice, Numeric, Parameter, Row
from .free_parameters import FreeParameter
from .gauss_newton import Descent, State

# Which knobs each round looks at, and the share of the misfit that one must remove.
_ROUNDS: tuple[tuple[Callable[[FreeParameter], bool], float], ...] = (
    (lambda knob: knob.first and not knob.parent, 0.03),
    (lambda knob: knob.first, 0.015),
    (lambda knob: knob.first or not knob.parent, 0.01),
    (lambda knob: True, 0.003),
    *[(lambda knob: True, 0.0)] * 4,
)
_BOLD = 0.1  # the share of the cost that a leap must save, before anything is fitted


def _survey(descent: Descent, wanted: list[FreeParameter]) -> Steps[None]:
    """Take slopes from the whole down to the part, but not where all is well already."""
    trials, prober, active = descent.trials, descent.prober(), descent.active
    prices = dict(zip(descent.panel.knobs, descent.prices(), strict=True))
    groups = Counter(knob.parameter.key.split(".")[0] for knob in wanted if not knob.parent)
    for name, count in groups.items():
        if count > 2 and name not in trials.reach and not trials.spent:
            yield from prober.group(name)

    def worth(knob: FreeParameter) -> bool:
        if knob.parent and knob.parent not in descent.slopes:
            return False
        idle = knob in trials.reach and not trials.reach[knob].any()
        return not idle and descent.misfit(trials.bound(knob)) > prices[knob]

    known = set(descent.slopes) if descent.surveyed is descent.state else set()
    descent.slopes = {k: each for k, each in descent.slopes.items() if k in known or k in active}
    descent.surveyed = descent.state
    for depth in sorted({knob.depth for knob in (*wanted, *active)}):
        level = [k for k in wanted if k.depth == depth and k not in active and worth(k)]
        level += [knob for knob in active if knob.depth == depth]
        descent.slopes |= yield from prober.slopes(
            [k for k in level if k not in known], descent.entries
        )


def _others(parameter: Parameter, value: Any, highest: int) -> Iterator[list[Any]]:
    """Runs of other values, each of which is followed for as long as it helps."""
    if isinstance(parameter, Choice):
        yield from ([word] for word in parameter.words if word != value)
    elif isinstance(parameter, Numeric):
        low, high = int(parameter.low), int(parameter.high)
        if low <= highest < value - 1:  # a limit that the plant never reaches has no slope
            yield list(range(highest, low - 1, -1))
        yield list(range(value - 1, low - 1, -1))
        yield list(range(value + 1, high + 1))
    else:
        yield [not value]


def _step_through(descent: Descent, share: float) -> Steps[bool]:
    """Try other choices and whole numbers. Return whether any was better."""
    start, before = descent.panel.preset.values, descent.state
    for parameter in descent.panel.stepped:
        key, now = parameter.key, descent.state.steps.get(parameter.key, start[parameter.key])
        runs = [[start[key]]] * (now != start[key])
        for run in (*runs, *_others(parameter, now, descent.panel.nodes)):
            held = descent.state
            for value in run:
                old = descent.state
                steps = {k: v for k, v in {**old.steps, key: value}.items() if v != start[k]}
                if descent.trials.spent or not (
                    new := (yield from descent.tried(old.turns, steps))
                ):
                    break
                price = max(descent.price, share * descent.cost(old))
                price *= len(steps) - len(old.steps)
                if descent.cost(old) - descent.cost(new) <= price + 1e-9 * (price == 0):
                    break
                descent.state = new
            if descent.state is not held:
                break
    descent.accept(descent.state)
    return descent.state is not before


def _is_bearing(knob: FreeParameter) -> bool:
    angle = knob.parameter.unit == "degrees" and knob.parameter.high - knob.parameter.low >= 720
    return angle and knob.first and not knob.parent and len(knob.cells) == 1


def _leaps(descent: Descent, knob: FreeParameter) -> list[float]:
    """Turns to try where slopes mislead: right round for a bearing, and far for a pace."""
    parameter, target = knob.parameter, descent.target
    if not knob.first or knob.parent or (isinstance(parameter, Row) and target.timed):
        return []
    if _is_bearing(knob):
        placed = (target.placed & descent.entries).any()
        return [angle / knob.amounts[0] for angle in (-120, -60, -20, 20, 60, 120, 180) if placed]
    if parameter.unit in ("days", "hours") and not target.timed:
        return [-0.35, -0.15, 0.2, 0.5]
    return []


def _far_turns(
    descent: Descent, knobs: list[FreeParameter]
) -> Iterator[tuple[Floats, FreeParameter]]:
    """Each knob's leaps, and for photographs the same with a spiral wound the other way."""
    panel, target, turns = descent.panel, descent.target, descent.state.turns

    def along(knob: FreeParameter) -> Bools:
        return np.array([each is knob for each in panel.knobs])

    for knob in knobs:
        yield from ((turns + leap * along(knob), knob) for leap in _leaps(descent, knob))
    bearings = [knob for knob in knobs if _is_bearing(knob) and target.only_places]
    for spiral in bearings:
        if (angle := panel.cells.start[spiral.cells[0]] % 360) % 180:
            mirrored = np.where(along(spiral), (360 - 2 * angle) / spiral.amounts[0], turns)
            yield mirrored, spiral
            for knob in (each for each in bearings if each is not spiral):
                yield from (
                    (mirrored + leap * along(knob), spiral) for leap in _leaps(descent, knob)
                )


def _leap(descent: Descent, knobs: list[FreeParameter], share: float) -> Steps[None]:
    """Take the best leap of any knob, for as long as one pays well."""
    for _ in range(3):
        old, found = descent.state, list[tuple[State, FreeParameter]]()
        for turns, knob in _far_turns(descent, knobs):
            if not descent.trials.spent and (new := (yield from descent.tried(turns, old.steps))):
                found.append((new, knob))
        if not found:
            return
        best, knob = min(found, key=lambda pair: descent.cost(pair[0]))
        if descent.cost(old) - descent.cost(best) < max(share * descent.cost(old), descent.price):
            return
        hopeful = {each for new, each in found if descent.cost(new) < descent.cost(old)} - {knob}
        descent.accept(best)
        knobs = [each for each in knobs if each in hopeful]


def _settled(descent: Descent) -> bool:
    """Whether the plant has the right organs too, and not only the right sizes."""
    errors, target = descent.state.errors, descent.target
    amiss = np.isnan(errors) | (target.jumps & (errors != 0))
    return descent.exact and not (amiss & descent.entries).any()


def _stage(descent: Descent, entries: Bools, knobs: list[FreeParameter]) -> Steps[None]:
    descent.entries, descent.surveyed = entries, None
    descent.trials.reach.clear()
    if _settled(descent):
        return
    yield from _step_through(descent, _BOLD)
    if not descent.exact:
        yield from _leap(descent, knobs, _BOLD)
    descent.discount = descent.target.discount
    # Whole parameters alone bend a plant out of shape to reach tips that differ leaf by leaf.
    for number, (looks_at, share) in list(enumerate(_ROUNDS))[descent.target.only_places :]:
        descent.share = share
        before, loss = descent.state, descent.loss
        if not descent.exact:
            yield from _survey(descent, [knob for knob in knobs if looks_at(knob)])
            yield from descent.run()
            if descent.exact and len(descent.active) > 1:  # some may only undo one another
                yield from _survey(descent, [])
                yield from descent.run(adding=False)
        if _settled(descent) and not descent.state.steps:
            return
        stepped = yield from _step_through(descent, descent.share)
        old, new = (loss.costs(state.errors)[entries].sum() for state in (before, descent.state))
        stalled = number >= 3 and new > 0.8 * old and (not descent.share or new > 0.97 * old)
        if descent.trials.spent or (not stepped and (descent.exact or stalled)):
            return


def search(descent: Descent) -> Steps[None]:
    """Leave the descent at the best plant that its budget finds."""
    trials, placed, knobs = descent.trials, descent.target.placed, descent.panel.knobs
    if not descent.target.only_places:
        trials.label = "fitting sizes and timing"
        yield from _stage(descent, ~placed, knobs)
        if descent.exact:  # what would move a size cannot be what is wrong with the positions
            sized = {knob for knob in knobs if trials.reach.get(knob, np.False_).any()}
            knobs = [knob for knob in knobs if knob not in sized]
    if placed.any():
        trials.label = "fitting positions"
        yield from _stage(descent, np.ones_like(placed), knobs)
