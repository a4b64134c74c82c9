"""Individual variation: parameters that are distributions, and the values that a seed draws."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist
from types import SimpleNamespace
from typing import Any

from .declarations import Numeric, Parameter

SCOPES = ("plant", "organ")
_STANDARD = NormalDist()


@dataclass(frozen=True)
class Distribution:
    """How a parameter varies about its mean. One of the first four ways is given."""

    sd: float = 0.0
    cv: float = 0.0  # the standard deviation, as a share of the mean
    between: tuple[float, ...] = ()  # the ends of a uniform distribution
    one_of: tuple[Any, ...] = ()
    per: str = "plant"  # one of SCOPES

    @property
    def sets_mean(self) -> bool:
        """Whether the mean follows from the spread, so that a new mean ends it."""
        return bool(self.between or self.one_of)

    def draw(self, parameter: Parameter, mean: Any, quantile: float) -> Any:
        """The value at a quantile, held within the parameter's limits. A row moves as a whole."""
        if self.one_of:
            return self.one_of[int(quantile * len(self.one_of))]
        assert isinstance(parameter, Numeric)
        if self.between:
            low, high = self.between
            whole = math.floor(low + quantile * (high + 1 - low))
            drawn = whole if parameter.whole else low + quantile * (high - low)
            return parameter.mapped(mean, lambda _: drawn)
        z = _STANDARD.inv_cdf(quantile)
        return parameter.mapped(mean, lambda value: value + z * (self.sd + self.cv * value))


def _quantile(lineage: bytes, key: str) -> float:
    """A number in (0, 1). Each key has its own, so that varying one never moves another."""
    digest = hashlib.blake2b(lineage + key.encode(), digest_size=6).digest()
    return (int.from_bytes(digest) + 0.5) / 2**48


class _OwnGroup:
    """A group as one module sees it."""

    def __init__(self, individual: "PlantValues", group: str, lineage: bytes) -> None:
        self.__source = individual, group, lineage

    def __getattr__(self, name: str) -> Any:
        individual, group, lineage = self.__source
        setattr(self, name, value := individual.value(f"{group}.{name}", lineage))
        return value


class PlantValues:
    """The values of one plant. Without a seed they are the means."""

    def __init__(
        self,
        declared: Mapping[str, Parameter],
        means: Mapping[str, Any],
        distributions: Mapping[str, Distribution],
        seed: int | None,
    ) -> None:
        self._declared, self._values = declared, dict(means)
        self._by_organ: dict[str, Distribution] = {}
        for key, distribution in distributions.items() if seed is not None else ():
            if distribution.per == "organ":
                self._by_organ[key] = distribution
            else:
                quantile = _quantile(f"{seed} ".encode(), key)
                self._values[key] = distribution.draw(declared[key], means[key], quantile)
        self._shared = SimpleNamespace()
        for key, value in self._values.items():
            group, name = key.split(".")
            setattr(vars(self._shared).setdefault(group, SimpleNamespace()), name, value)
        self._varying_groups = {key.split(".")[0] for key in self._by_organ}

    def value(self, key: str, lineage: bytes) -> Any:
        """One value, for the module with this ancestry."""
        if key not in self._by_organ:
            return self._values[key]
        quantile = _quantile(lineage, key)
        return self._by_organ[key].draw(self._declared[key], self._values[key], quantile)

    def seen_by(self, lineage: bytes) -> Any:
        """All the values, as `p.group.name`, for the module with this ancestry."""
        if not self._by_organ:
            return self._shared
        own = {group: _OwnGroup(self, group, lineage) for group in self._varying_groups}
        return SimpleNamespace(**{**vars(self._shared), **own})
