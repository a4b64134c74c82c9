"""Grow a preset's plant."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from ..base.argument_types import check_types
from ..base.checks import Place, blame, shown
from ..base.errors import LGrowError, TooBigError, legible
from ..base.gc_pause import gc_paused
from ..base.organ_kinds import STANDARD_KINDS
from ..lsystem.commands import APPEAR_DAYS, Command, Roll
from ..lsystem.derivation import Expander, Here, ModelWarning, derive
from ..lsystem.turtle import interpret
from ..lsystem.validation import Validator, unknown_kind
from ..parameters.variation import PlantValues
from ..plant.pose import pose
from ..plant.tables import Plant
from ..trees.skeleton import read_skeleton
from .preset import Preset, check_seed
from .species import ROLL, Species


def _warning_text(preset: Preset, warning: ModelWarning) -> str | None:
    """A warning about some parameters is given only if the user has changed one, and says where."""
    for key in warning.keys:
        for given in (key, key.rpartition(".")[0]):
            if given in preset.places:
                return f"{preset.places[given]}: {warning.message}"
    return None if warning.keys else f"{preset.name}: {warning.message}"


def _size_advice(preset: Preset) -> str:
    """Which parameters make the plant smaller, and where the user gave any of them."""
    if not (advice := preset.species.size_advice):
        return f"Look in {preset.species.axiom.rule.place.file} for a rule that draws without end."
    patterns = [f"{key}*" for key in re.findall(r"\w+\.[\w*]+", advice)]
    own = [
        f"{key} ({place})"
        for key, place in preset.places.items()
        if any(fnmatchcase(key, pattern) for pattern in patterns)
    ]
    return f"{advice} You have changed {', '.join(own[:5])}." if own else advice


def _kind_names(species: Species) -> list[str]:
    return [*STANDARD_KINDS, *(kind.name for kind in species.kinds)]


def _with_kinds(species: Species, plant: Plant) -> Plant:
    return replace(plant, organs=replace(plant.organs, own_kinds=tuple(species.kinds)))


def derive_string(
    preset: Preset, values: PlantValues, seed: int | None, warnings: list[ModelWarning]
) -> Iterator[tuple[Command, float]]:
    """The commands that a preset's rules give, each with its day."""
    species, first = preset.species, Here(0.0, values, warnings, str(seed or 0).encode())
    if not species.preset:
        # Released files depend on both: the random streams of a species that stands alone start
        # a step later than those of the shipped species and of what is built on their presets.
        first = first.child("axiom")
    roll = first.p.plant.roll if species.declared.get(ROLL.key) is ROLL else 0
    axiom = (Roll(-roll), species.axiom) if roll else (species.axiom,)
    before = preset.values["plant.days"] + APPEAR_DAYS
    expander = Expander()
    if not species.place.shipped:
        expander = Validator(species.place, _kind_names(species), tree=bool(species.tree))
    yield from derive(axiom, first, before, expander, species.replaced, species.added)
    expander.finish()


def _run(species: Species, function: Callable[[Any, Any], Plant], given: Any, p: Any) -> Plant:
    """Run a species' tree function or its process. A user's is checked, and blamed by its line."""
    if species.place.shipped:
        return function(given, p)
    code = getattr(function, "__code__", None)
    place = Place(code.co_filename, code.co_firstlineno) if code else species.place
    try:
        if not isinstance(plant := function(given, p), Plant):
            raise LGrowError(f"{shown(function)} returns {shown(plant)}. Return the plant.")
        for kind in set(np.unique(plant.organs.kind).tolist()) - set(_kind_names(species)):
            raise unknown_kind(kind, _kind_names(species))
        posed = pose(plant, plant.last_day, np.float32)
        if not (np.isfinite(posed.position).all() and np.isfinite(posed.scale).all()):
            raise LGrowError(f"{shown(function)} gives a size or an angle that is not a number.")
    except TooBigError:
        raise
    except (Exception, SystemExit) as error:
        raise blame(error, place) from None
    return plant


def _develop(
    species: Species, string: Iterator[tuple[Command, float]], p: Any, last_day: int
) -> Plant:
    if species.tree:
        if len(skeleton := read_skeleton(string, last_day)):
            return _with_kinds(species, _run(species, species.tree, skeleton, p))
    elif len((plant := _with_kinds(species, interpret(string, last_day))).organs):
        return _run(species, species.process, plant, p) if species.process else plant
    raise LGrowError(f"nothing has appeared by day {last_day}. Raise plant.days.")


@check_types
@gc_paused()
def grow(preset: Preset, seed: int | None = None) -> Plant:
    """Develop the individual that a seed draws, or without one the mean plant."""
    check_seed(seed)
    values = PlantValues(preset.species.declared, preset.values, preset.distributions, seed)
    p, last_day = values.seen_by(b"process"), preset.values["plant.days"]
    if preset.tracing:
        from ..digitised.building import traced_plant

        traced = traced_plant(preset.tracing, p.colour, last_day)
        return replace(traced, warnings=tuple(map(legible, preset.warnings)), preset=preset)
    found: list[ModelWarning] = []
    try:
        plant = _develop(preset.species, derive_string(preset, values, seed, found), p, last_day)
    except TooBigError as error:
        raise LGrowError(f"{preset.name}: {error}. {_size_advice(preset)}") from None
    except LGrowError as error:  # from a rule, about values that do not go together
        raise LGrowError(f"{preset.name}: {error}") from None
    warnings = (*preset.warnings, *(_warning_text(preset, each) for each in found))
    distinct = tuple(dict.fromkeys(map(legible, filter(None, warnings))))
    plant = replace(plant, preset=preset, seed=seed)
    return replace(plant, warnings=distinct, name=preset.name, size_advice=_size_advice(preset))
