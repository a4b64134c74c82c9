"""What a misfit costs: its square while it is noise, and ever less as it becomes an outlier."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from .targets import MIN_NOISE, Target

USUAL_NOISE = 0.03  # in units, where the data are too few to show theirs
_OUTLIER = 0.5  # of its unit, or of its own size if that is more: the error of an outlier
_MISSING_ERROR = 1.0  # the error that an organ counts as if the plant has none such
_SCALE_PASSES = 12
_FLOORS = np.array([1e3, 0.5, 0.15])  # in units: the sizes under which noise may stop shrinking
_HANDFUL = 4  # errors, at which their own level and `USUAL_NOISE` weigh the same
_MAD_TO_SD = 1.48  # a normal standard deviation, in median absolute deviations
_ENOUGH = 20  # errors, from which it can be told whether noise grows with size


def _noise(errors: Floats, sizes: Floats) -> Floats:
    """The noise of one family: constant, or growing with size as far as these errors show it to."""
    known = ~np.isnan(errors)
    if not known.any():
        return np.full(len(errors), _OUTLIER)
    shapes = np.hypot(sizes, _FLOORS[:, None]) / np.hypot(1, _FLOORS[:, None])
    scaled = np.minimum(errors, _OUTLIER * np.maximum(sizes, 1))[known] / shapes[:, known]
    # Errors of 0, as of what is not there yet, say nothing about how noise grows.
    informative = errors[known] > MIN_NOISE / 3
    best = 0
    if informative.sum() >= _ENOUGH:
        logs = np.log(shapes[:, known][:, informative]).mean(axis=1)
        best = int((np.log(scaled[:, informative].mean(axis=1)) + logs).argmin())
    # The median alone is 0 when most entries fit, and would leave no pull on the rest.
    spread = np.sqrt(np.mean(scaled[best] ** 2))
    level = max(_MAD_TO_SD * np.median(errors[known] / shapes[best, known]), spread / 2)
    # A handful of large errors is more likely the preset's fault than the ruler's.
    trust = known.sum() / (known.sum() + _HANDFUL)
    return shapes[best] * min(level, level**trust * USUAL_NOISE ** (1 - trust))


@dataclass(frozen=True, eq=False)
class Loss:
    """A robust loss, for errors in units. It is about a negative log-likelihood."""

    noise: Floats  # (entries,), like the next
    outlier: Floats  # the error beyond which the cost grows only as a logarithm

    @classmethod
    def of(cls, target: Target, errors: Floats) -> "Loss":
        """The loss whose noise in each family is the size of these errors."""
        noise = np.zeros(len(errors))
        for family in np.unique(target.family[: target.given]):
            own = target.family == family
            noise[own] = _noise(np.abs(errors[own]), target.size[own])
        return cls(np.maximum(noise, target.noise_floor), _OUTLIER * np.maximum(target.size, 1))

    def design_effect(self, target: Target, errors: Floats) -> float:
        """Kish's design effect: how many entries are worth one, as an organ errs alike daily."""
        scores = np.nan_to_num(errors / self.noise)[: target.given].clip(-3, 3)
        sums = np.bincount(target.series, scores)
        return max(float(sums @ sums / max(scores @ scores, 1e-30)), 1.0)

    def costs(self, errors: Floats) -> Floats:
        """Each entry's cost."""
        excess = np.hypot(np.nan_to_num(errors, nan=_MISSING_ERROR), self.noise) - self.noise
        return self.outlier / self.noise * np.log1p(excess / self.outlier)

    def weights(self, errors: Floats) -> Floats:
        """The weights of iteratively reweighted least squares, whose gradient is the costs'."""
        size = np.hypot(errors, self.noise)
        return np.nan_to_num(1 / (self.noise * size * (1 + (size - self.noise) / self.outlier)))


def errors_of(target: Target, predicted: Floats, gains: Floats) -> Floats:
    """The errors in units, where each camera has `gains` pixels to the millimetre."""
    return (predicted * np.append(gains, 1.0)[target.camera] - target.observed) / target.unit


def best_gains(target: Target, predicted: Floats, loss: Loss | None) -> Floats:
    """The pixels to the millimetre that suit a prediction best: (cameras,)."""
    gains: Floats = np.ones(target.camera.max() + 1)
    if not len(gains):
        return gains
    weights: Floats = np.ones(len(predicted))
    own = target.camera >= 0
    seen, model = target.observed[own], predicted[own]
    for index in range(_SCALE_PASSES):
        # A mirrored plant would do best with no size at all, so sides are ignored at first.
        products = seen * model if index else np.abs(seen * model)
        above = np.bincount(target.camera[own], weights[own] * products)
        below = np.bincount(target.camera[own], weights[own] * model**2)
        best = above / np.maximum(below, 1e-30)
        gains = np.maximum(best, gains / 1.1 if index else 1e-9)
        errors = errors_of(target, predicted, gains)
        weights = (loss or Loss.of(target, errors)).weights(errors)
    return gains
