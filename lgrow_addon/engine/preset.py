"""A species, a set of values for it, and the plant that they grow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from .errors import LGrowError
from .lsystem import Doubt, Module, derive
from .parameters import Parameter
from .plant import RISE_DAYS, Plant
from .turtle import interpret

BASES = ("measured", "published", "estimated")


@dataclass(frozen=True, eq=False)
class Species:
    """A model: its parameters, among them `plant.days` and `colour.ground`, and its axiom."""

    name: str
    parameters: tuple[Parameter, ...]
    axiom: Callable[[], Module]
    size_advice: str  # which parameters to change when the plant has too many organs

    @cached_property
    def declared(self) -> dict[str, Parameter]:
        """The parameters by key."""
        return {parameter.key: parameter for parameter in self.parameters}


@dataclass(frozen=True)
class Provenance:
    """Where a group of values comes from."""

    source: str
    basis: str  # one of BASES


@dataclass(frozen=True)
class Preset:
    """Checked values for every parameter of one species."""

    name: str
    species: Species = field(repr=False)
    title: str
    description: str
    estimated: bool  # whether the plant as a whole is an estimate
    values: Mapping[str, Any] = field(repr=False)
    provenance: Mapping[str, Provenance] = field(repr=False)  # by group
    # Where the user gave a value, by key or key.row. Shipped values are not listed.
    places: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)

    @property
    def legend(self) -> str:
        """The name under which the plant is shown. An estimate says so."""
        return f"{self.title} (estimated)" if self.estimated else self.title


def _warning(preset: Preset, doubt: Doubt) -> str | None:
    for key in doubt.keys:
        for given in (key, key.rpartition(".")[0]):
            if given in preset.places:
                return f"{preset.places[given]}: {doubt.message}"
    return None


def grow(preset: Preset, seed: int | None = None) -> Plant:
    """Develop a plant. The same preset and seed always give the same one."""
    if seed is not None and not 0 <= seed < 2**31:
        raise LGrowError(f"seed {seed} is not allowed. Give a whole number from 0 to {2**31 - 1}.")
    values = SimpleNamespace()
    for key, value in preset.values.items():
        group, name = key.split(".")
        setattr(vars(values).setdefault(group, SimpleNamespace()), name, value)

    doubts: list[Doubt] = []
    last_day = preset.values["plant.days"]
    string = derive(
        preset.species.axiom(), values, before=last_day + RISE_DAYS, seed=seed or 0, doubts=doubts
    )
    try:
        plant = interpret(string, last_day)
    except LGrowError as error:
        raise LGrowError(f"{preset.name}: {error}. {preset.species.size_advice}") from None
    if not len(plant.organs):
        raise LGrowError(
            f"{preset.name}: nothing has appeared by day {last_day}. Raise plant.days."
        )
    warnings = (_warning(preset, doubt) for doubt in doubts)
    return replace(plant, warnings=tuple(filter(None, warnings)))
