"""Gauss-Newton steps, each of which selects afresh the unknowns that leave the preset's values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.progress import Steps
from .free_parameters import FreeParameter, prior_for
from .jacobian import FiniteDifferences, Trials
from .loss import Loss, best_gains, errors_of
from .selection import Quadratic, collinear, select_stepwise
from .targets import MIN_NOISE

_STEP_LENGTHS = (1.0, 0.4, 0.12)  # of the backtracking line search
_MOST_STEPS = 14
_NAMED_PENALTY, _PART_PENALTY = 0.05, 2.0  # of what the user named, and of a part of it
_PROGRESS = 0.95  # a step is progress if it brings the cost under this share of what it was
_LATE = 0.6  # of the budget: progress after that suggests that more plants would help
_GOOD_STEP = 0.3  # the share of its predicted saving above which a step keeps its Jacobian
_RIDGE = 1e-11  # relative, which keeps the Hessian positive definite


@dataclass(frozen=True, eq=False)
class FitState:
    """A trial plant."""

    offsets: Floats  # (unknowns,)
    discrete: Mapping[str, Any]  # the discrete parameters that have changed
    predicted: Floats  # (entries,), like the errors
    gains: Floats  # (cameras,)
    errors: Floats


def _penalty_cap(unknown: FreeParameter) -> float:
    return _NAMED_PENALTY if unknown.named else _PART_PENALTY if unknown.asked_for else np.inf


def _penalty_saved(penalties: Floats, old: Floats, new: Floats) -> Any:
    """The penalties of the unknowns that a move drops, less those of the ones that it adds."""
    return penalties @ ((old != 0).astype(float) - (new != 0))


class GaussNewton:
    """Holds the best plant so far, and judges others on some of the `entries`."""

    def __init__(self, trials: Trials, predicted: Floats) -> None:
        self.trials, self.target, self.params = trials, trials.target, trials.params
        unknowns, gains = self.params.unknowns, best_gains(self.target, predicted, None)
        errors = errors_of(self.target, predicted, gains)
        self.state = FitState(np.zeros(len(unknowns)), {}, predicted, gains, errors)
        self.loss = Loss.of(self.target, errors)
        self.entries: Bools = np.ones(len(errors), bool)
        self.jacobian: dict[FreeParameter, Floats] = {}  # of the prediction, by column
        self.jacobian_at: FitState | None = None  # where all of it was last taken
        self._redundant: set[FreeParameter] = set()  # collinear with one of a lower penalty
        self._last_progress = 0  # how many plants had been grown when some was last made
        self.discount = 1.0  # a factor on the penalty of an unknown that is tried first
        self.share = 0.0  # of the misfit, which an unknown must save if that is over its penalty
        # Schwarz's (BIC) penalty for an unknown, and more for one that is minor or only a part.
        self.penalty = np.log(self.target.given + 1) / 2 + 1
        self._extras = np.array([(0 if u.first else 1.5) + 0.5 * u.depth for u in unknowns])
        self._first = np.array([unknown.first for unknown in unknowns], bool)
        self._caps = np.array([_penalty_cap(unknown) for unknown in unknowns])
        self._prior = prior_for(unknowns)

    @property
    def active(self) -> list[FreeParameter]:
        """The unknowns whose offsets are not 0."""
        return [self.params.unknowns[index] for index in np.flatnonzero(self.state.offsets)]

    @property
    def exact(self) -> bool:
        """Whether nothing is left to explain in the organs that the plant has."""
        floor = self.target.noise_floor
        off = np.abs(self.state.errors) > np.where(floor > MIN_NOISE, 1.01 * floor, MIN_NOISE / 3)
        return not (off & self.entries & ~self.target.discontinuous).any()

    @property
    def cut_short(self) -> bool:
        """Whether the budget ran out while the fit was still getting better."""
        improving = self._last_progress > _LATE * self.trials.budget
        return self.trials.exhausted and not self.exact and improving

    @property
    def design_effect(self) -> float:
        """How many of the entries are worth one that is independent."""
        return self.loss.design_effect(self.target, np.where(self.entries, self.state.errors, 0))

    def misfit(self, among: Bools | bool = True) -> float:
        """The cost of the entries that a continuous unknown could lower."""
        known = self.entries & ~np.isnan(self.state.errors) & ~self.target.discontinuous
        return float(self.loss.costs(self.state.errors)[known & among].sum())

    def cost(self, state: FitState) -> float:
        """The cost of a plant's errors, and of its offsets under the prior."""
        costs = self.loss.costs(state.errors)[self.entries]
        return float(costs.sum() + state.offsets @ self._prior @ state.offsets / 2)

    def penalties(self) -> Floats:
        """What each unknown must save to be used: (unknowns,)."""
        discounts = np.where(self._first, self.discount, 1)
        usual = max(self.penalty, self.share * self.misfit()) * discounts
        return np.minimum(usual * (1 + self._extras / self.penalty), self._caps)

    def evaluate(self, offsets: Floats, discrete: Mapping[str, Any]) -> Steps[FitState | None]:
        """Grow a plant, if the budget allows and these values make one."""
        if self.trials.exhausted:
            return None
        predicted = yield from self.trials.predict(self.params.numbers(offsets), discrete)
        if predicted is None:
            return None
        gains = best_gains(self.target, predicted, self.loss)
        errors = errors_of(self.target, predicted, gains)
        return FitState(offsets, discrete, predicted, gains, errors)

    def accept(self, state: FitState) -> None:
        """Go on from this plant."""
        if self.cost(state) < _PROGRESS * self.cost(self.state):
            self._last_progress = self.trials.done
        self.state, self.loss = state, Loss.of(self.target, state.errors)

    def differences(self) -> FiniteDifferences:
        """Finite differences about the present plant."""
        state, numbers = self.state, self.params.numbers(self.state.offsets)
        return FiniteDifferences(self.trials, numbers, state.discrete, state.predicted)

    def _columns(self, unknowns: Sequence[FreeParameter]) -> Floats:
        """The Jacobian of the errors: (entries, unknowns)."""
        gain = np.append(self.state.gains, 1.0)[self.target.camera] / self.target.unit
        return (np.array([self.jacobian[unknown] for unknown in unknowns]) * gain).T

    def quadratic(self, indices: Ints, errors: Floats, *, prior: bool = True) -> Quadratic:
        """The Gauss-Newton model of the cost near the present plant, weighted as for `errors`."""
        state, target = self.state, self.target
        roots = np.sqrt(self.loss.weights(errors) * self.entries * ~target.discontinuous)
        columns = self._columns([self.params.unknowns[at] for at in indices]) * roots[:, None]
        wanted = columns @ state.offsets[indices] - np.nan_to_num(state.errors) * roots
        for camera in range(len(state.gains)):  # project out what a change of scale can do
            zoom = np.where(target.camera == camera, state.predicted / target.unit * roots, 0)
            zoom /= max(np.linalg.norm(zoom), 1e-30)
            columns -= np.outer(zoom, zoom @ columns)
        gram = columns.T @ columns
        low, high = self.params.step_bounds(state.offsets)
        precision = self._prior[np.ix_(indices, indices)] * (1 if prior else 1e-6)
        hessian = gram + precision + np.diag(_RIDGE * np.diag(gram))
        return Quadratic(hessian, wanted @ columns, low[indices], high[indices])

    def _proposal(self, among: Bools) -> tuple[Floats, float]:
        """The offsets that the model recommends for some unknowns, and what they should save."""
        unknowns, offsets, penalties = self.params.unknowns, self.state.offsets, self.penalties()
        indices = np.flatnonzero([unknown in self.jacobian for unknown in unknowns] & among)
        if not len(indices):
            return offsets, 0.0
        now, penalties = offsets[indices], penalties[indices]
        problem = self.quadratic(indices, self.state.errors)
        usable = np.array([unknowns[index] not in self._redundant for index in indices])
        used = select_stepwise(problem, penalties, usable, np.flatnonzero(now))
        best = problem.minimise(used)
        saving = problem.cost(now) - problem.cost(best) + _penalty_saved(penalties, now, best)
        if not len(self.state.gains):  # an entry that the step mends is no outlier after all
            columns = self._columns([unknowns[index] for index in indices])
            for _ in range(2):
                errors = self.state.errors + columns @ (best - now)
                best = self.quadratic(indices, errors).minimise(used)
        proposal = offsets.copy()
        proposal[indices] = best
        return proposal, saving

    def _update_jacobian(self, state: FitState) -> None:
        """Correct the Jacobian by what a step really did: Schubert's sparse Broyden update."""
        step, unknowns = state.offsets - self.state.offsets, self.params.unknowns
        moved = np.flatnonzero(step)
        jacobian = np.array([self.jacobian[unknowns[index]] for index in moved])
        missed = np.nan_to_num(state.predicted - self.state.predicted - step[moved] @ jacobian)
        parts = jacobian**2 * step[moved, None]
        # Where a derivative was not even roughly right, something jumped.
        missed *= np.abs(missed) < np.abs(step[moved]) @ np.abs(jacobian)
        jacobian += parts * missed / np.maximum(step[moved] @ parts, 1e-300)
        self.jacobian.update(zip((unknowns[index] for index in moved), jacobian, strict=True))

    def _line_search(self, proposal: Floats) -> Steps[float]:
        """Go as far toward a proposal as pays, and return what that saved."""
        penalties, old = self.penalties(), self.state
        for length in _STEP_LENGTHS:
            offsets = proposal if length == 1 else old.offsets + length * (proposal - old.offsets)
            if not (state := (yield from self.evaluate(offsets, old.discrete))):
                continue
            saved = self.cost(old) - self.cost(state)
            saved += max(_penalty_saved(penalties, old.offsets, offsets), 0)
            if saved > 0:
                self._update_jacobian(state)
                self.accept(state)
                return saved
        return 0.0

    def _find_redundant(self) -> None:
        """Only a Jacobian taken at one point shows collinearity, so steps do not judge it."""
        ranked = (self.params.unknowns[at] for at in np.argsort(self.penalties(), kind="stable"))
        unknowns = [unknown for unknown in ranked if unknown in self.jacobian]
        columns = self._columns(unknowns) if unknowns else np.zeros((0, 0))
        faint = np.abs(columns).max(axis=0, initial=0) < self.target.min_effect
        columns[:, faint & ~np.array([unknown.asked_for for unknown in unknowns], bool)] = 0
        self._redundant = {unknowns[at] for at in np.flatnonzero(collinear(columns.T @ columns))}

    def run(self, *, adding: bool = True) -> Steps[None]:
        """Step on from a fresh Jacobian, and take its active columns anew when they fail."""
        self._find_redundant()
        fresh = True
        for _ in range(_MOST_STEPS):
            proposal, saving = self._proposal((self.state.offsets != 0) | adding)
            misfit = self.misfit()
            enough = max(min(0.5, misfit / 50), 0.1 * self.discount * self.share * misfit)
            same = np.array_equal(proposal != 0, self.state.offsets != 0)
            if self.trials.exhausted or (same and (self.exact or (fresh and saving < enough))):
                return
            promising = saving >= enough or not same
            saved = (yield from self._line_search(proposal)) if promising else 0.0
            if adding and not (saved or same):
                # An exchange that only pays on paper must not hold back an unknown that is needed.
                added, hoped = self._proposal(self.state.offsets == 0)
                if hoped >= enough and not np.array_equal(added != 0, proposal != 0):
                    saved, saving = (yield from self._line_search(added)), hoped
            if saved > max(enough, _GOOD_STEP * saving) or (saved and self.exact):
                fresh = False
            elif fresh and saved < enough:
                if not adding or same:
                    return
                adding = False
            else:
                self.jacobian |= yield from self.differences().jacobian(self.active, self.entries)
                fresh = True
