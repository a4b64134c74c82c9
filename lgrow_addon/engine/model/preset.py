"""A species, a set of values for it, and the plant that they grow."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..base.errors import LGrowError, TooBigError
from ..base.gc_pause import gc_paused
from ..lsystem.commands import APPEAR_DAYS, Command
from ..lsystem.derivation import ModelWarning, Module, derive
from ..lsystem.turtle import interpret
from ..parameters.declarations import Parameter
from ..parameters.variation import Distribution, PlantValues
from ..plant.tables import Plant
from ..trees.skeleton import Skeleton, read

if TYPE_CHECKING:
    from ..digitised.model import Tracing

BASES = ("measured", "published", "estimated")
MAX_SEED = 2**31 - 1


@dataclass(frozen=True)
class LeafAppearance:
    """What a photograph shows of a species' leaves, beyond their shape and colour."""

    parallel: bool = False  # whether the veins run beside the midrib, or branch from it
    veins: float = 7  # on each side of the midrib
    contrast: float = 0.5  # how much paler those are, from 0 to 1
    midrib: float = 0.012  # its width at the base, as a share of the leaf's length
    roughness: float = 0.5  # from 0, a mirror, to 1


@dataclass(frozen=True)
class FitDefaults:
    """What a fit tries when the user names no parameter. Each entry is a pattern like `leaf.*`."""

    # What most often differs between plants. It is tried first, and preferred where others fit
    # as well. A choice or a whole number is tried only if it is listed here.
    first: tuple[str, ...] = ()
    # What is left alone: conventions, and odds that one plant cannot reveal.
    never: tuple[str, ...] = ()


@dataclass(frozen=True)
class MtgFeature:
    """A feature of an MTG that holds a model's data, and the parameter of each of its values."""

    name: str
    keys: tuple[str, ...]  # rows by axis, or tables by axis and node
    parts: tuple[str, ...] = ()  # what its values are called, where it has several
    alone: str = ""  # the parameter that a single value is for. Otherwise any not given are 0.
    counts: bool = False  # whether it is the number of an axis's metamers that have data


@dataclass(frozen=True, eq=False)
class Species:
    """A model: its parameters, among them `plant.days` and `colour.ground`, and its axiom."""

    name: str
    parameters: tuple[Parameter, ...]
    axiom: Callable[[], Module]
    size_advice: str  # which parameters to change when the plant has too many organs
    leaf_appearance: LeafAppearance = field(default_factory=LeafAppearance)
    spacing: tuple[float, float] = (200, 100)  # mm between a plot's rows, and within them
    # What has a memory, and so runs on its own clock once the plant has developed. It is given the
    # values as `p.group.name`.
    process: Callable[[Plant, Any], Plant] | None = None
    # The signals that it may record, and what each is.
    signals: Mapping[str, str] = field(default_factory=dict)
    # A tree's rules give growth units, of which this makes the plant. It lives by the calendar.
    tree: Callable[[Skeleton, Any], Plant] | None = None
    fitting: FitDefaults = field(default_factory=FitDefaults)
    citation: str = ""  # of the paper that describes it
    features: tuple[MtgFeature, ...] = ()  # by which it takes its data from an MTG
    # Published as one plant's values. A set of images varies them, or its plants would be alike.
    vary_in_datasets: tuple[str, ...] = ()
    # Parameters that a stored preset may be older than, each with the value that changes nothing.
    legacy_defaults: Mapping[str, object] = field(default_factory=dict)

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
    # The parameters that are distributions. `values` holds their means.
    distributions: Mapping[str, Distribution] = field(default_factory=dict, repr=False)
    # A plant from an MTG or RSML file has its points, and no rules.
    tracing: "Tracing | None" = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)  # from reading it

    @property
    def caveat(self) -> str:
        """What a picture must say under the plant's name, in brackets, if anything."""
        doubts = ("estimated" * self.estimated, self.tracing.caveat if self.tracing else "")
        words = ", ".join(filter(None, doubts))
        return words and f"({words})"

    @property
    def legend(self) -> str:
        """The name under which the plant is shown. An estimate says so."""
        return f"{self.title} {self.caveat}".rstrip()

    def require_model(self, purpose: str) -> None:
        """Refuse a traced plant, for what only a model can do."""
        if self.tracing:
            raise LGrowError(
                f"{self.name} was read from an MTG or RSML file and has no parameters, so it "
                f"cannot be {purpose}. Choose a plant that grows from a preset."
            )


def _warning(preset: Preset, doubt: ModelWarning) -> str | None:
    for key in doubt.keys:
        for given in (key, key.rpartition(".")[0]):
            if given in preset.places:
                return f"{preset.places[given]}: {doubt.message}"
    return None


def _size_advice(preset: Preset) -> str:
    """Which parameters make the plant smaller, and where the user gave any of them."""
    advice = preset.species.size_advice
    patterns = [f"{key}*" for key in re.findall(r"\w+\.[\w*]+", advice)]
    own = [
        f"{key} ({place})"
        for key, place in preset.places.items()
        if any(fnmatchcase(key, pattern) for pattern in patterns)
    ]
    return f"{advice} You have changed {', '.join(own[:5])}." if own else advice


def check_seed(seed: int | None) -> None:
    """Refuse a seed that a .blend file could not hold."""
    if seed is not None and not 0 <= seed <= MAX_SEED:
        raise LGrowError(f"seed {seed} is not allowed. Give a whole number from 0 to {MAX_SEED}.")


def _develop(
    species: Species, string: Iterator[tuple[Command, float]], p: Any, last_day: int
) -> Plant:
    if species.tree:
        if len(skeleton := read(string)):
            return species.tree(skeleton, p)
    elif len((plant := interpret(string, last_day)).organs):
        return species.process(plant, p) if species.process else plant
    raise LGrowError(f"nothing has appeared by day {last_day}. Raise plant.days.")


@gc_paused()
def grow(preset: Preset, seed: int | None = None) -> Plant:
    """Develop the individual that a seed draws, or without one the mean plant."""
    check_seed(seed)
    values = PlantValues(preset.species.declared, preset.values, preset.distributions, seed)
    doubts: list[ModelWarning] = []
    last_day = preset.values["plant.days"]
    if preset.tracing:
        from ..digitised.building import traced_plant

        plant = traced_plant(preset.tracing, values.seen_by(b"process").colour, last_day)
        return replace(plant, warnings=preset.warnings)
    axiom, end = preset.species.axiom(), last_day + APPEAR_DAYS
    string = derive(axiom, values, before=end, seed=seed or 0, doubts=doubts)
    try:
        plant = _develop(preset.species, string, values.seen_by(b"process"), last_day)
    except TooBigError as error:
        raise LGrowError(f"{preset.name}: {error}. {_size_advice(preset)}") from None
    except LGrowError as error:  # from a rule, about values that do not go together
        raise LGrowError(f"{preset.name}: {error}") from None
    warnings = (*preset.warnings, *(_warning(preset, doubt) for doubt in doubts))
    distinct = tuple(dict.fromkeys(filter(None, warnings)))
    return replace(plant, warnings=distinct, name=preset.name, size_advice=_size_advice(preset))
