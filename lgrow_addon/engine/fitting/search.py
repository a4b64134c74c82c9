"""The order of a fit: sizes before positions, and the likeliest parameters before the rest."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.progress import Steps
from ..parameters.declarations import Choice, Numeric, Parameter, Row
from .free_parameters import FreeParameter
from .gauss_newton import FitState, GaussNewton

# Which unknowns each round looks at, and the share of the misfit that one must remove.
_ROUNDS: tuple[tuple[Callable[[FreeParameter], bool], float], ...] = (
    (lambda unknown: unknown.first and not unknown.parent, 0.03),
    (lambda unknown: unknown.first, 0.015),
    (lambda unknown: unknown.first or not unknown.parent, 0.01),
    (lambda unknown: True, 0.003),
    *[(lambda unknown: True, 0.0)] * 4,
)
_FIRST_FULL_ROUND = 3  # from which on a round that saves little ends the search
_LARGE_SAVING = 0.1  # the share of the cost that a large move must save, before anything is fitted
_AZIMUTH_MOVES = (-120, -60, -20, 20, 60, 120, 180)  # degrees
_TIME_MOVES = (-0.35, -0.15, 0.2, 0.5)  # offsets


def _refresh_jacobian(solver: GaussNewton, wanted: list[FreeParameter]) -> Steps[None]:
    """Take columns from the whole down to the part, but not where all is well already."""
    trials, differences, active = solver.trials, solver.differences(), solver.active
    penalties = dict(zip(solver.params.unknowns, solver.penalties(), strict=True))
    groups = Counter(u.parameter.key.split(".")[0] for u in wanted if not u.parent)
    for name, count in groups.items():
        if count > 2 and name not in trials.affects and not trials.exhausted:
            yield from differences.probe_group(name)

    def is_promising(unknown: FreeParameter) -> bool:
        if unknown.parent and unknown.parent not in solver.jacobian:
            return False
        idle = unknown in trials.affects and not trials.affects[unknown].any()
        return not idle and solver.misfit(trials.may_affect(unknown)) > penalties[unknown]

    known = set(solver.jacobian) if solver.jacobian_at is solver.state else set()
    solver.jacobian = {u: col for u, col in solver.jacobian.items() if u in known or u in active}
    solver.jacobian_at = solver.state
    for depth in sorted({unknown.depth for unknown in (*wanted, *active)}):
        level = [u for u in wanted if u.depth == depth and u not in active and is_promising(u)]
        level += [unknown for unknown in active if unknown.depth == depth]
        missing = [unknown for unknown in level if unknown not in known]
        solver.jacobian |= yield from differences.jacobian(missing, solver.entries)


def _other_values(parameter: Parameter, value: Any, highest: int) -> Iterator[list[Any]]:
    """Runs of other values, each of which is followed for as long as it helps."""
    if isinstance(parameter, Choice):
        yield from ([word] for word in parameter.words if word != value)
    elif isinstance(parameter, Numeric):
        low, high = int(parameter.low), int(parameter.high)
        if low <= highest < value - 1:  # a limit that the plant never reaches has no effect
            yield list(range(highest, low - 1, -1))
        yield list(range(value - 1, low - 1, -1))
        yield list(range(value + 1, high + 1))
    else:
        yield [not value]


def _search_discrete(solver: GaussNewton, share: float) -> Steps[bool]:
    """Try other choices and whole numbers. Return whether any was better."""
    start, before = solver.params.preset.values, solver.state
    for parameter in solver.params.discrete:
        key = parameter.key
        now = solver.state.discrete.get(key, start[key])
        runs = [[start[key]]] if now != start[key] else []  # first try to undo the change
        for run in (*runs, *_other_values(parameter, now, solver.params.nodes)):
            held = solver.state
            for value in run:
                old = solver.state
                discrete = {k: v for k, v in {**old.discrete, key: value}.items() if v != start[k]}
                if not (new := (yield from solver.evaluate(old.offsets, discrete))):
                    break
                penalty = max(solver.penalty, share * solver.cost(old))
                penalty *= len(discrete) - len(old.discrete)
                if solver.cost(old) - solver.cost(new) <= (penalty or 1e-9):
                    break
                solver.state = new
            if solver.state is not held:
                break
    solver.accept(solver.state)
    return solver.state is not before


def _is_azimuth(unknown: FreeParameter) -> bool:
    parameter = unknown.parameter
    angle = parameter.unit == "degrees" and parameter.high - parameter.low >= 2 * 360
    return angle and unknown.first and not unknown.parent and len(unknown.indices) == 1


def _large_moves(solver: GaussNewton, unknown: FreeParameter) -> list[float]:
    """Offsets that may leave a local minimum: right round for an azimuth, and far for a time."""
    parameter, target = unknown.parameter, solver.target
    if not unknown.first or unknown.parent or (isinstance(parameter, Row) and target.has_ages):
        return []
    if _is_azimuth(unknown):
        angles = _AZIMUTH_MOVES if (target.is_position & solver.entries).any() else ()
        return [angle / unknown.amounts[0] for angle in angles]
    if parameter.unit in ("days", "hours") and not target.has_ages:
        return list(_TIME_MOVES)
    return []


def _far_offsets(
    solver: GaussNewton, unknowns: list[FreeParameter]
) -> Iterator[tuple[Floats, FreeParameter]]:
    """Each unknown's large moves, and for photographs the same with a mirrored phyllotaxis."""
    params, target, offsets = solver.params, solver.target, solver.state.offsets

    def along(unknown: FreeParameter) -> Bools:
        return np.array([each is unknown for each in params.unknowns])

    for unknown in unknowns:
        for move in _large_moves(solver, unknown):
            yield offsets + move * along(unknown), unknown
    azimuths = [unknown for unknown in unknowns if _is_azimuth(unknown) and target.only_positions]
    for spiral in azimuths:
        if (angle := params.vector.start[spiral.indices[0]] % 360) % 180:
            mirrored = np.where(along(spiral), (360 - 2 * angle) / spiral.amounts[0], offsets)
            yield mirrored, spiral
            for unknown in (each for each in azimuths if each is not spiral):
                for move in _large_moves(solver, unknown):
                    yield mirrored + move * along(unknown), spiral


def _search_far(solver: GaussNewton, unknowns: list[FreeParameter], share: float) -> Steps[None]:
    """Take the best large move of any unknown, for as long as one pays well."""
    for _ in range(3):
        old, found = solver.state, list[tuple[FitState, FreeParameter]]()
        for offsets, unknown in _far_offsets(solver, unknowns):
            if new := (yield from solver.evaluate(offsets, old.discrete)):
                found.append((new, unknown))
        if not found:
            return
        best, unknown = min(found, key=lambda pair: solver.cost(pair[0]))
        if solver.cost(old) - solver.cost(best) < max(share * solver.cost(old), solver.penalty):
            return
        promising = {each for new, each in found if solver.cost(new) < solver.cost(old)} - {unknown}
        solver.accept(best)
        unknowns = [each for each in unknowns if each in promising]


def _is_solved(solver: GaussNewton) -> bool:
    """Whether the plant has the right organs too, and not only the right sizes."""
    errors, target = solver.state.errors, solver.target
    amiss = np.isnan(errors) | (target.discontinuous & (errors != 0))
    return solver.exact and not (amiss & solver.entries).any()


def _stage(solver: GaussNewton, entries: Bools, unknowns: list[FreeParameter]) -> Steps[None]:
    solver.entries, solver.jacobian_at = entries, None
    solver.trials.affects.clear()
    if _is_solved(solver):
        return
    yield from _search_discrete(solver, _LARGE_SAVING)
    if not solver.exact:
        yield from _search_far(solver, unknowns, _LARGE_SAVING)
    solver.discount = solver.target.discount
    # Whole parameters alone bend a plant out of shape to reach tips that differ leaf by leaf.
    first_round = 1 if solver.target.only_positions else 0
    for number, (looks_at, share) in enumerate(_ROUNDS[first_round:], first_round):
        solver.share = share
        before, loss = solver.state, solver.loss
        if not solver.exact:
            yield from _refresh_jacobian(solver, list(filter(looks_at, unknowns)))
            yield from solver.run()
            if solver.exact and len(solver.active) > 1:  # some may only undo one another
                yield from _refresh_jacobian(solver, [])
                yield from solver.run(adding=False)
        if _is_solved(solver) and not solver.state.discrete:
            return
        changed = yield from _search_discrete(solver, solver.share)
        old, new = (loss.costs(state.errors)[entries].sum() for state in (before, solver.state))
        stalled = (
            number >= _FIRST_FULL_ROUND and new > 0.8 * old and (not share or new > 0.97 * old)
        )
        if solver.trials.exhausted or (not changed and (solver.exact or stalled)):
            return


def search(solver: GaussNewton) -> Steps[None]:
    """Leave the solver at the best plant that its budget finds."""
    trials, unknowns = solver.trials, solver.params.unknowns
    is_position = solver.target.is_position
    if not solver.target.only_positions:
        trials.label = "fitting sizes and timing"
        yield from _stage(solver, ~is_position, unknowns)
        if solver.exact:  # what would move a size cannot be what is wrong with the positions
            unknowns = [u for u in unknowns if not trials.affects.get(u, np.False_).any()]
    if is_position.any():
        trials.label = "fitting positions"
        yield from _stage(solver, np.ones_like(is_position), unknowns)
