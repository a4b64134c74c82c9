"""Individual variation: parameters that are distributions, and the values that a seed draws."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

from ..base.errors import LGrowError, suggest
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


class _Names:
    """The groups of a plant's values, or one group's values, as attributes."""

    def __init__(self, known: Mapping[str, Any], prefix: str = "") -> None:
        vars(self).update(known)
        self._prefix = prefix

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        known = [self._prefix + each for each in vars(self) if not each.startswith("_")]
        key = self._prefix + name
        raise LGrowError(f"the species declares no {key}. {suggest(key, known)}")

    def __repr__(self) -> str:
        return f"the group p.{self._prefix}".rstrip(".")


class _ModuleGroup:
    """A group as one module sees it. Each value is drawn when it is first read."""

    def __init__(self, values: "PlantValues", shared: _Names, lineage: bytes) -> None:
        self.__source = values, shared, lineage

    def __getattr__(self, name: str) -> Any:
        values, shared, lineage = self.__source
        getattr(shared, name)  # refuses one that is not declared
        setattr(self, name, value := values.value(shared._prefix + name, lineage))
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
        groups: dict[str, dict[str, Any]] = {}
        for key, value in self._values.items():
            group, name = key.split(".")
            groups.setdefault(group, {})[name] = value
        self._groups = {group: _Names(values, f"{group}.") for group, values in groups.items()}
        self._shared = _Names(self._groups)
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
        own = {
            name: _ModuleGroup(self, self._groups[name], lineage) for name in self._varying_groups
        }
        return _Names(self._groups | own)
