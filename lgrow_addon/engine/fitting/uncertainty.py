"""Confidence intervals, and the parameters that the observations cannot identify or tell apart."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.progress import Steps
from ..parameters.declarations import Row
from ..parameters.shapes import Function
from .free_parameters import FreeParameter
from .gauss_newton import GaussNewton
from .loss import USUAL_NOISE
from .parameter_vector import ParameterSlice, is_by_number, spline_basis

TOLERANCE = 0.05  # the margin, as a share of a value, within which it counts as determined
_COST_GAP = 2.0  # the cost by which another parameter may fall short, and still do as well
_MOST_PLANTS = 60
_SPARE = 5  # entries beyond the unknowns, from which the noise can be told
_PRECEDENTS = 3  # observed parts of a row or table, which the others may be taken to follow


@dataclass(frozen=True)
class ConfidenceInterval:
    """Two standard errors of a number, a row or a curve, where they are the greatest share."""

    key: str
    size: float  # in the parameter's unit
    share: float
    where: dict[float, float]  # the shares over `TOLERANCE`, by a row's index or a curve's x


def _in_question(solver: GaussNewton) -> list[FreeParameter]:
    """The unknowns of each parameter that changed or was asked for."""
    unknowns, active = solver.params.unknowns, set(solver.active)
    keys = {u.parameter.key for u in unknowns if u.named or u in active}
    return [unknown for unknown in unknowns if unknown.parameter.key in keys]


def find_unidentifiable(solver: GaussNewton) -> Steps[Bools]:
    """Complete the Jacobian. Return which numbers of the vector no observation bears on."""
    trials, active, affects = solver.trials, solver.active, solver.trials.affects
    differences = solver.differences()
    idle = np.zeros(len(solver.params.vector.start), bool)
    trials.label, trials.budget = "checking", max(trials.budget, trials.done + _MOST_PLANTS)
    unknowns = [u for u in _in_question(solver) if u.listed or u in active]
    level = [unknown for unknown in unknowns if not unknown.parent]
    while level:
        missing = [u for u in level if u not in affects or u not in solver.jacobian]
        solver.jacobian |= yield from differences.jacobian(missing, solver.entries)
        known = [unknown for unknown in level if unknown in affects]
        seen = Counter(unknown.parent for unknown in known if affects[unknown].any())
        for unknown in known:
            if isinstance(unknown.parameter, Row) and not affects[unknown].any():
                idle[unknown.indices] |= not unknown.parent or seen[unknown.parent] < _PRECEDENTS
        level = [u for u in unknowns if u.parent in known and affects[u.parent].any()]
    return idle


def _at_points(part: ParameterSlice, nodes: int) -> Floats:
    """The matrix from a slice's numbers to its values, as a B-spline misses its control points."""
    if is_by_number(part.parameter):
        return np.eye(len(part.indices))[: max(nodes, 1)]
    return spline_basis(part.x) if part.x else np.eye(len(part.indices))[: max(part.listed, 1)]


def confidence_intervals(solver: GaussNewton, numbers: Floats) -> dict[str, ConfidenceInterval]:
    """By the name of each number, row and curve in question, with all their parts set free."""
    params, asked = solver.params, _in_question(solver)
    indices = np.flatnonzero([u in asked and u in solver.jacobian for u in params.unknowns])
    if not len(indices):
        return {}
    amounts = np.zeros((len(numbers), len(indices)))
    for column, index in enumerate(indices):
        amounts[params.unknowns[index].indices, column] = params.unknowns[index].amounts
    if solver.target.given - len(solver.active) < _SPARE:  # a perfect fit then proves nothing
        solver.loss = replace(solver.loss, noise=np.maximum(solver.loss.noise, USUAL_NOISE))
    hessian = solver.quadratic(indices, solver.state.errors).hessian
    keys, found = np.array([params.unknowns[index].parameter.key for index in indices]), {}

    @cache
    def covariance(held: str) -> Floats:
        free, whole = np.ix_(keys != held, keys != held), np.zeros_like(hessian)
        whole[free] = np.linalg.inv(hessian[free]) * solver.design_effect
        return whole

    for part in params.vector.slices.values():
        parameter, basis = part.parameter, _at_points(part, params.nodes)
        if not (moves := basis @ amounts[part.indices]).any():
            continue
        # A curve of factors is judged with its scale held, since only their product shows.
        scale, by, _ = parameter.key.partition("_by_")
        size = 2 * np.sqrt(np.abs((moves @ covariance(scale if by else "") * moves).sum(axis=1)))
        # Beside a value near 0 any margin is large, so that is judged against its kind's size.
        least = np.abs(moves).max() * (1 if parameter.low < 0 and len(moves) == 1 else 0.1)
        shares = size / np.maximum(np.abs(basis @ numbers[part.indices]), least)
        if isinstance(parameter, Row):  # an organ that has no size here, and never had
            shares *= (basis @ (numbers + params.vector.start)[part.indices]) != 0
        places = part.x or range(len(size) if isinstance(parameter, Row) else 0)
        where = {x: s for x, s in zip(places, shares.tolist(), strict=False) if s > TOLERANCE}
        margin, share = float(size[shares.argmax()]), float(shares.max())
        found[part.name] = ConfidenceInterval(parameter.key, margin, share, where)
    return found


def _is_whole_parameter(unknown: FreeParameter) -> bool:
    return not (unknown.parent or isinstance(unknown.parameter, Function))


def confounded(solver: GaussNewton) -> dict[str, tuple[str, ...]]:
    """For each changed parameter, the unchanged ones that could have done its work."""
    unknowns, offsets = solver.params.unknowns, solver.state.offsets
    indices: Ints = np.flatnonzero([unknown in solver.jacobian for unknown in unknowns])
    if not len(used := np.flatnonzero(offsets[indices])):
        return {}
    hessian = solver.quadratic(indices, solver.state.errors, prior=False).hessian
    inverse = np.linalg.inv(hessian[np.ix_(used, used)])
    variance, shares = np.diag(inverse)[:, None], inverse @ hessian[used]
    left = np.maximum(np.diag(hessian) - (hessian[used] * shares).sum(axis=0), 1e-12)
    # What it would cost to drop each active unknown, and the share of that which each other saves.
    worth = offsets[indices[used], None] ** 2 / variance / 2 / solver.design_effect
    saved = shares**2 / (left * variance + shares**2)
    # Exact data tell apart any two unknowns, were it not that the Jacobian is only approximate.
    able = ((worth * (1 - saved) < _COST_GAP) & (saved > 0.9)) | (saved > 1 - 1e-5)
    able &= np.abs(offsets[indices[used], None]) < 2 * np.abs(shares)  # within a modest offset
    changed, found = {unknown.parameter.key for unknown in solver.active}, {}
    for index, others in zip(indices[used], able, strict=True):
        # That a curve of factors could stand in for the number that it multiplies is no news.
        wholes = [u for u in (unknowns[each] for each in indices[others]) if _is_whole_parameter(u)]
        names = tuple(unknown.name for unknown in wholes if unknown.parameter.key not in changed)
        if names and _is_whole_parameter(unknowns[index]):
            found[unknowns[index].parameter.key] = names
    return found
