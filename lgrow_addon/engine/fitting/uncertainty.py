"""What the observations leave open about the values that a fit found."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.progress import Steps
from ..parameters.declarations import Row
from ..parameters.shapes import Function
from .free_parameters import FreeParameter
from .gauss_newton import Descent
from .loss import USUAL_NOISE
from .parameter_vector import Strip, is_by_number, spline_basis

SURE = 0.05  # the margin, as a share of a value, within which it counts as determined
_RIVAL = 2.0  # the cost by which another parameter may fall short, and still do as well
_MOST_PLANTS = 60
_SPARE = 5  # entries beyond the unknowns, from which the noise can be told
_PRECEDENTS = 3  # observed parts of a row or table, which the others may be taken to follow


@dataclass(frozen=True)
class ConfidenceInterval:
    """Two standard errors of a number, a row or a curve, where they are the greatest share."""

    key: str
    size: float  # in the parameter's unit
    share: float
    where: dict[float, float]  # the shares that are not `SURE`, by a row's index or a curve's x


def _in_question(descent: Descent) -> list[FreeParameter]:
    """The knobs of each parameter that changed or was asked for."""
    knobs = descent.panel.knobs
    keys = {knob.parameter.key for knob in (*descent.active, *(k for k in knobs if k.named))}
    return [knob for knob in knobs if knob.parameter.key in keys]


def unmoved(descent: Descent) -> Steps[Bools]:
    """Take the slopes that are missing. Return the cells that nothing gives cause to change."""
    trials, active, reach = descent.trials, descent.active, descent.trials.reach
    idle, prober = np.zeros(len(descent.panel.cells.start), bool), descent.prober()
    trials.label, trials.budget = "checking", max(trials.budget, trials.done + _MOST_PLANTS)
    knobs = [knob for knob in _in_question(descent) if knob.listed or knob in active]
    level = [knob for knob in knobs if not knob.parent]
    while level:
        missing = [knob for knob in level if knob not in reach or knob not in descent.slopes]
        descent.slopes |= yield from prober.slopes(missing, descent.entries)
        known = [knob for knob in level if knob in reach]
        seen = Counter(knob.parent for knob in known if reach[knob].any())
        for knob in known:
            if isinstance(knob.parameter, Row) and not reach[knob].any():
                idle[knob.cells] |= not knob.parent or seen[knob.parent] < _PRECEDENTS
        level = [knob for knob in knobs if knob.parent in known and reach[knob.parent].any()]
    return idle


def _at_points(strip: Strip, nodes: int) -> Floats:
    """What turns a strip's numbers into its values: a curve does not pass through its points."""
    if is_by_number(strip.parameter):
        return np.eye(len(strip.cells))[: max(nodes, 1)]
    return spline_basis(strip.x) if strip.x else np.eye(len(strip.cells))[: max(strip.listed, 1)]


def margins(descent: Descent, numbers: Floats) -> dict[str, ConfidenceInterval]:
    """By the name of each number, row and curve in question, with all their parts set free."""
    panel, asked = descent.panel, _in_question(descent)
    indices = np.flatnonzero([knob in asked and knob in descent.slopes for knob in panel.knobs])
    if not len(indices):
        return {}
    amounts = np.zeros((len(numbers), len(indices)))
    for column, index in enumerate(indices):
        amounts[panel.knobs[index].cells, column] = panel.knobs[index].amounts
    if descent.target.given - len(descent.active) < _SPARE:  # a perfect fit then proves nothing
        descent.loss = replace(descent.loss, noise=np.maximum(descent.loss.noise, USUAL_NOISE))
    curvature = descent.quadratic(indices, descent.state.errors).curvature
    keys, found = np.array([panel.knobs[index].parameter.key for index in indices]), {}

    @cache
    def covariance(held: str) -> Floats:
        free, whole = np.ix_(keys != held, keys != held), np.zeros_like(curvature)
        whole[free] = np.linalg.inv(curvature[free]) * descent.repeats
        return whole

    for strip in panel.cells.strips.values():
        parameter, basis = strip.parameter, _at_points(strip, panel.nodes)
        if not (moves := basis @ amounts[strip.cells]).any():
            continue
        # A curve of factors is judged with its scale held, since only their product shows.
        scale, by, _ = parameter.key.partition("_by_")
        size = 2 * np.sqrt(np.abs((moves @ covariance(scale * bool(by)) * moves).sum(axis=1)))
        # Beside a value near 0 any margin is large, so that is judged against its kind's size.
        least = np.abs(moves).max() * (1 if parameter.low < 0 and len(moves) == 1 else 0.1)
        shares = size / np.maximum(np.abs(basis @ numbers[strip.cells]), least)
        if isinstance(parameter, Row):  # an organ that has no size here, and never had
            shares *= (basis @ (numbers + panel.cells.start)[strip.cells]) != 0
        places = strip.x or range(len(size) if isinstance(parameter, Row) else 0)
        where = {x: each for x, each in zip(places, shares.tolist(), strict=False) if each > SURE}
        worst = shares.argmax()
        found[strip.name] = ConfidenceInterval(
            parameter.key, float(size[worst]), float(shares[worst]), where
        )
    return found


def _is_plain(knob: FreeParameter) -> bool:
    return not (knob.parent or isinstance(knob.parameter, Function))


def rivals(descent: Descent) -> dict[str, tuple[str, ...]]:
    """For each changed parameter, the unchanged ones that could have done its work."""
    knobs, turns = descent.panel.knobs, descent.state.turns
    indices: Ints = np.flatnonzero([knob in descent.slopes for knob in knobs])
    if not len(used := np.flatnonzero(turns[indices])):
        return {}
    curvature = descent.quadratic(indices, descent.state.errors, prior=False).curvature
    inverse = np.linalg.inv(curvature[np.ix_(used, used)])
    variance, shares = np.diag(inverse)[:, None], inverse @ curvature[used]
    left = np.maximum(np.diag(curvature) - (curvature[used] * shares).sum(axis=0), 1e-12)
    # What it would cost to give up each turned knob, and the share of that which each other saves.
    worth = turns[indices[used], None] ** 2 / variance / 2 / descent.repeats
    saved = shares**2 / (left * variance + shares**2)
    # Exact data tell apart any two knobs, were it not that their slopes are only approximate.
    able = ((worth * (1 - saved) < _RIVAL) & (saved > 0.9)) | (saved > 1 - 1e-5)
    able &= np.abs(turns[indices[used], None]) < 2 * np.abs(shares)  # by a turn within reason
    changed, found = {knob.parameter.key for knob in descent.active}, {}
    for index, others in zip(indices[used], able, strict=True):
        # That a curve of factors could stand in for the number that it multiplies is no news.
        wholes = [k for k in (knobs[each] for each in indices[others]) if _is_plain(k)]
        names = tuple(knob.name for knob in wholes if knob.parameter.key not in changed)
        if names and _is_plain(knobs[index]):
            found[knobs[index].parameter.key] = names
    return found
