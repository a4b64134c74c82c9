"""What a plant object remembers, so that it can be regrown and labelled after reopening."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from bpy.types import NodesModifier, Object, Scene

from ..engine.arrays import Floats
from ..engine.errors import LGrowError
from ..engine.plant import ROOT, Plant
from ..engine.plots import Plot, Sowing, sow
from ..engine.preset import Preset, grow
from ..formats.presets import from_json, to_json
from . import versions
from .datablocks import role_of, with_role
from .nodes import modifier_of
from .plot_nodes import INDIVIDUALS

PLANT, LABELS, LEGEND, GROUND = "plant", "labels", "legend", "ground"
INDIVIDUAL = "individual"  # of a plot, which itself has the role of a plant
FORMAT = 1
_RECORD = "lgrow"

_Recipe = tuple[str, str, int | None]  # the preset as JSON, its name, and the seed
# Keyed by value and free of Blender references, so undo and reopening cannot make it stale.
_grown: dict[_Recipe, tuple[Preset, Plant]] = {}
_MAX_GROWN, _MAX_GROWN_ORGANS = 32, 1_000_000


def remember(obj: Object, preset: Preset, seed: int | None, plant: Plant) -> None:
    """Store on a plant object all that made it."""
    record = {
        "format": FORMAT,
        "name": preset.name,
        "preset": to_json(preset),
        "days": plant.last_day,
        **({"tree": True} if plant.tree else {}),
    }
    obj[_RECORD] = record if seed is None else {**record, "seed": seed}
    _keep(_recipe(obj), preset, plant)


def remember_plot(obj: Object, settings: Mapping[str, float], reach: Floats) -> None:
    """Add a plot's settings, and its plants' greatest radius, height and depth on each day."""
    obj[_RECORD]["plot"] = dict(settings)
    obj[_RECORD]["reach"] = reach.astype(float).ravel().tolist()


def put_last(obj: Object, others: list[Object]) -> None:
    """Give a plant the place after the others in the row."""
    obj[_RECORD]["order"] = order_of(others[-1]) + 1 if others else 0


def plants_in(scene: Scene) -> list[Object]:
    """A scene's plants, in the order in which they were grown."""
    return sorted(with_role(scene, PLANT), key=lambda obj: (order_of(obj), obj.name))


def order_of(obj: Object) -> int:
    """A plant's place in the row."""
    return int(obj[_RECORD].get("order", 0))


def check_plant(obj: Object) -> None:
    """Refuse an object that is not a plant, or is from a later format."""
    if role_of(obj) != PLANT:
        raise LGrowError(f"{obj.name} is not an LGrow plant. Choose one that LGrow has grown.")
    if obj[_RECORD]["format"] > FORMAT:
        raise LGrowError(f"{obj.name} was grown by a newer LGrow. Update LGrow to work with it.")


def _recipe(obj: Object) -> _Recipe:
    check_plant(obj)
    record = obj[_RECORD]
    return record["preset"], record["name"], record.get("seed")


def _keep(recipe: _Recipe, preset: Preset, plant: Plant) -> None:
    while (
        len(_grown) >= _MAX_GROWN
        or sum(len(each.organs) for _, each in _grown.values()) > _MAX_GROWN_ORGANS
    ):
        del _grown[next(iter(_grown))]
    _grown[recipe] = preset, plant


def _regrown(obj: Object) -> tuple[Preset, Plant]:
    text, name, seed = recipe = _recipe(obj)
    if recipe not in _grown:
        preset = from_json(text, name)
        _keep(recipe, preset, grow(preset, seed))
    return _grown[recipe]


def preset_of(obj: Object) -> Preset:
    """The preset from which a plant object was grown, with any changes made to it."""
    return _regrown(obj)[0]


def plant_of(obj: Object) -> Plant:
    """The engine's plant behind a plant object, or behind a plot's first individual."""
    return _regrown(obj)[1]


def has_roots(obj: Object) -> bool:
    """Whether a plant has a root system, so that its soil must be cut away."""
    return ROOT in plant_of(obj).organs.kind


def last_day_of(obj: Object) -> int:
    """The end of a plant's run. Panels ask on every redraw, so this does not regrow it."""
    return int(obj[_RECORD]["days"])


def seed_of(obj: Object) -> int | None:
    """The seed of a plant, or of a plot's first individual."""
    seed: int | None = obj[_RECORD].get("seed")
    return seed


def is_tree(obj: Object) -> bool:
    """Whether a plant, or a plot's plants, live by the calendar."""
    return "tree" in obj[_RECORD]


def is_plot(obj: Object) -> bool:
    """Whether a plant object is a whole plot."""
    return "plot" in obj[_RECORD]


def sowing_of(obj: Object) -> Sowing | None:
    """Where a plot's plants stand. A single plant has none."""
    return sow(Plot(**obj[_RECORD]["plot"]), preset_of(obj), seed_of(obj)) if is_plot(obj) else None


def reach_of(obj: Object) -> Floats:
    """What `remember_plot` stored: (3, days + 1). A record without depths has none."""
    reach = np.array(obj[_RECORD]["reach"]).reshape(-1, last_day_of(obj) + 1)
    return np.pad(reach, ((0, 3 - len(reach)), (0, 0)))


def individuals_of(obj: Object) -> list[Object]:
    """The objects that grow: a plant itself, or the individuals that a plot copies."""
    if not is_plot(obj):
        return [obj]
    modifier = modifier_of(obj)
    individuals = modifier and versions.get_input(modifier, INDIVIDUALS)
    return list(individuals.objects) if individuals else []


def growing_in(plants: Sequence[Object]) -> Iterator[tuple[Object, NodesModifier]]:
    """The individuals of all these plants with their modifiers, but for any that has lost it."""
    for obj in (each for plant in plants for each in individuals_of(plant)):
        if modifier := modifier_of(obj):
            yield obj, modifier
