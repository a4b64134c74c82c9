"""Gauss-Newton steps, in which the knobs to turn are chosen afresh from the preset's values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.progress import Steps
from .free_parameters import FreeParameter, prior_for
from .jacobian import Prober, Trials
from .loss import Loss, best_gains, errors_of
from .selection import Quadratic, choose, repeated
from .targets import FINEST

_SHARES = (1.0, 0.4, 0.12)  # of a step, tried in turn
_MOST_STEPS = 14
_NAMED_PRICE, _PART_PRICE = 0.05, 2.0  # of what the user named, and of a part of it
_HEADWAY = 0.95  # the share of its cost under which a step must bring a plant to count as such


@dataclass(frozen=True, eq=False)
class State:
    """A trial plant."""

    turns: Floats  # (knobs,)
    steps: Mapping[str, Any]  # the stepped parameters that have changed
    predicted: Floats  # (entries,), like the errors
    gains: Floats  # (cameras,)
    errors: Floats


class Descent:
    """Holds the best plant so far, and judges others on some of the `entries`."""

    def __init__(self, trials: Trials, predicted: Floats) -> None:
        self.trials, self.target, self.panel = trials, trials.target, trials.panel
        knobs, gains = self.panel.knobs, best_gains(self.target, predicted, None)
        errors = errors_of(self.target, predicted, gains)
        self.state = State(np.zeros(len(knobs)), {}, predicted, gains, errors)
        self.loss = Loss.of(self.target, errors)
        self.entries: Bools = np.ones(len(errors), bool)
        self.slopes: dict[FreeParameter, Floats] = {}  # of the prediction
        self._redundant: set[FreeParameter] = (
            set()
        )  # those that do nothing that a cheaper one does not
        self._headway = 0  # how many plants had been grown when some was last made
        self.discount = 1.0  # a factor on the price of a knob that is tried first
        self.share = 0.0  # of the misfit, which a knob must save if that is more than its price
        self.surveyed: State | None = None  # where all the slopes were last taken
        # Schwarz's price for an unknown, and more for one that is minor or only a part.
        self.price = np.log(self.target.given + 1) / 2 + 1
        self._extras = np.array([1.5 * (not knob.first) + 0.5 * knob.depth for knob in knobs])
        self._first = np.array([knob.first for knob in knobs], bool)
        self._dearest = np.array(
            [_NAMED_PRICE if k.named else _PART_PRICE if k.asked_for else np.inf for k in knobs]
        )
        self._prior = prior_for(knobs)

    @property
    def active(self) -> list[FreeParameter]:
        """The knobs that have been turned."""
        return [self.panel.knobs[index] for index in np.flatnonzero(self.state.turns)]

    @property
    def exact(self) -> bool:
        """Whether nothing is left to explain in the organs that the plant has."""
        least = self.target.least_noise
        off = np.abs(self.state.errors) > np.where(least > FINEST, 1.01 * least, FINEST / 3)
        return not (off & self.entries & ~self.target.jumps).any()

    @property
    def cut_short(self) -> bool:
        """Whether the budget ran out while the fit was still getting better."""
        return self.trials.spent and not self.exact and self._headway > 0.6 * self.trials.budget

    @property
    def repeats(self) -> float:
        """How many of the entries are worth one that is independent."""
        return self.loss.repeats(self.target, np.where(self.entries, self.state.errors, 0))

    def misfit(self, among: Bools | bool = True) -> float:
        """The cost of the entries that turning a knob could lower."""
        known = self.entries & ~np.isnan(self.state.errors) & ~self.target.jumps
        return float(self.loss.costs(self.state.errors)[known & among].sum())

    def cost(self, state: State) -> float:
        """The cost of a plant's errors, and of its turns under the prior."""
        costs = self.loss.costs(state.errors)[self.entries]
        return float(costs.sum() + state.turns @ self._prior @ state.turns / 2)

    def prices(self) -> Floats:
        """What each knob must save to be turned: (knobs,)."""
        usual = max(self.price, self.share * self.misfit()) * np.where(
            self._first, self.discount, 1
        )
        usual *= 1 + self._extras / self.price
        return np.minimum(usual, self._dearest)

    def tried(self, turns: Floats, steps: Mapping[str, Any]) -> Steps[State | None]:
        """Grow a plant, if these values make one."""
        predicted = yield from self.trials.predict(self.panel.numbers(turns), steps)
        if predicted is None:
            return None
        gains = best_gains(self.target, predicted, self.loss)
        return State(turns, steps, predicted, gains, errors_of(self.target, predicted, gains))

    def accept(self, state: State) -> None:
        """Go on from this plant."""
        if self.cost(state) < _HEADWAY * self.cost(self.state):
            self._headway = self.trials.done
        self.state, self.loss = state, Loss.of(self.target, state.errors)

    def prober(self) -> Prober:
        """What takes slopes at the present plant."""
        state = self.state
        return Prober(self.trials, self.panel.numbers(state.turns), state.steps, state.predicted)

    def _columns(self, knobs: Sequence[FreeParameter]) -> Floats:
        """The errors' slopes: (entries, knobs)."""
        gain = np.append(self.state.gains, 1.0)[self.target.camera] / self.target.unit
        return (np.array([self.slopes[knob] for knob in knobs]) * gain).T

    def quadratic(self, indices: Ints, errors: Floats, *, prior: bool = True) -> Quadratic:
        """The cost near the present plant with the weights of `errors`."""
        state, target = self.state, self.target
        roots = np.sqrt(self.loss.weights(errors) * self.entries * ~target.jumps)
        columns = self._columns([self.panel.knobs[index] for index in indices]) * roots[:, None]
        wanted = columns @ state.turns[indices] - np.nan_to_num(state.errors) * roots
        for camera in range(len(state.gains)):  # whatever a change of scale can do is free
            zoom = np.where(target.camera == camera, state.predicted / target.unit * roots, 0)
            zoom /= max(np.linalg.norm(zoom), 1e-30)
            columns -= np.outer(zoom, zoom @ columns)
        gram, (low, high) = columns.T @ columns, self.panel.room(state.turns)
        stiffness = self._prior[np.ix_(indices, indices)] * (1 if prior else 1e-6)
        curvature = gram + stiffness + np.diag(1e-11 * np.diag(gram))
        return Quadratic(curvature, wanted @ columns, low[indices], high[indices])

    def _proposal(self, among: Bools) -> tuple[Floats, float]:
        """The turns that the slopes recommend for some knobs, and how much they should save."""
        knobs, turns, prices = self.panel.knobs, self.state.turns, self.prices()
        indices = np.flatnonzero([knob in self.slopes for knob in knobs] & among)
        if not len(indices):
            return turns, 0.0
        now, prices = turns[indices], prices[indices]
        problem = self.quadratic(indices, self.state.errors)
        usable = np.array([knobs[index] not in self._redundant for index in indices])
        used = choose(problem, prices, usable, np.flatnonzero(now))
        best = problem.least(used)
        saving = problem.cost(now) - problem.cost(best) + prices @ (np.sign(now) ** 2 - (best != 0))
        if not len(self.state.gains):  # an entry that the step mends is no outlier after all
            columns = self._columns([knobs[index] for index in indices])
            for _ in range(2):
                errors = self.state.errors + columns @ (best - now)
                best = self.quadratic(indices, errors).least(used)
        proposal = turns.copy()
        proposal[indices] = best
        return proposal, saving

    def _learn(self, state: State) -> None:
        """Correct the slopes by what a step really did, as Schubert's sparse update does."""
        step, knobs = state.turns - self.state.turns, self.panel.knobs
        moved = np.flatnonzero(step)
        slopes = np.array([self.slopes[knobs[index]] for index in moved])
        missed = np.nan_to_num(state.predicted - self.state.predicted - step[moved] @ slopes)
        parts = slopes**2 * step[moved, None]
        # Where a slope was not even roughly right, something jumped.
        missed *= np.abs(missed) < np.abs(step[moved]) @ np.abs(slopes)
        slopes += parts * missed / np.maximum(step[moved] @ parts, 1e-300)
        self.slopes.update(zip((knobs[index] for index in moved), slopes, strict=True))

    def _step(self, proposal: Floats) -> Steps[float]:
        """Go as far toward a proposal as pays, and return what that saved."""
        prices, old = self.prices(), self.state
        for share in _SHARES:
            turns = proposal if share == 1 else old.turns + share * (proposal - old.turns)
            if self.trials.spent or not (state := (yield from self.tried(turns, old.steps))):
                continue
            saved = self.cost(old) - self.cost(state)
            saved += max(prices @ (np.sign(old.turns) ** 2 - (turns != 0)), 0)
            if saved > 0:
                self._learn(state)
                self.accept(state)
                return saved
        return 0.0

    def _find_redundant(self) -> None:
        """Only slopes taken at one point can show this, so it is not judged between steps."""
        order = np.argsort(self.prices(), kind="stable")
        knobs = [knob for index in order if (knob := self.panel.knobs[index]) in self.slopes]
        columns = self._columns(knobs) if knobs else np.zeros((0, 0))
        faint = np.abs(columns).max(axis=0, initial=0) < self.target.faintest
        columns[:, faint & ~np.array([knob.asked_for for knob in knobs], bool)] = 0
        repeats = repeated(columns.T @ columns)
        self._redundant = {knob for knob, repeat in zip(knobs, repeats, strict=True) if repeat}

    def run(self, *, adding: bool = True) -> Steps[None]:
        """Step on from fresh slopes, and take the turned knobs' anew when they fail."""
        self._find_redundant()
        fresh = True
        for _ in range(_MOST_STEPS):
            proposal, saving = self._proposal((self.state.turns != 0) | adding)
            misfit = self.misfit()
            enough = max(min(0.5, misfit / 50), 0.1 * self.discount * self.share * misfit)
            same = np.array_equal(proposal != 0, self.state.turns != 0)
            if self.trials.spent or (same and (self.exact or (fresh and saving < enough))):
                return
            promising = saving >= enough or not same
            saved = (yield from self._step(proposal)) if promising else 0.0
            if adding and not (saved or same):
                # An exchange that only pays on paper must not hold back a knob that is needed.
                added, hoped = self._proposal(self.state.turns == 0)
                if hoped >= enough and not np.array_equal(added != 0, proposal != 0):
                    saved, saving = (yield from self._step(added)), hoped
            if saved > max(enough, 0.3 * saving) or (saved and self.exact):
                fresh = False
            elif fresh and saved < enough:
                if not adding or same:
                    return
                adding = False
            else:
                self.slopes |= yield from self.prober().slopes(self.active, self.entries)
                fresh = True
