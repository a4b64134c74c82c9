"""What a plant object remembers, so that it can be regrown and labelled after reopening."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import bpy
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
PHOTO, STAGE, EDITOR = "photograph", "stage", "shape editor"
PARTS = (LABELS, LEGEND, PHOTO, STAGE, EDITOR)  # which hang from a plant, and go with it
FORMAT = 1
BAKED = "baked"  # where the record holds the mesh, during a preview
_RECORD = "lgrow"

_Recipe = tuple[str, str, int | None]  # the preset as JSON, its name, and the seed
# Keyed by value and free of Blender references, so undo and reopening cannot make it stale.
_grown: dict[_Recipe, Plant] = {}
_parsed: dict[tuple[str, str], Preset] = {}
_MAX_GROWN, _MAX_GROWN_ORGANS = 32, 1_000_000


def remember(obj: Object, preset: Preset, seed: int | None, plant: Plant) -> None:
    """Store on a plant object all that made it."""
    if not obj.get(_RECORD):
        obj[_RECORD] = {"format": FORMAT, **({"tree": True} if plant.tree else {})}
        obj[_RECORD].update({"traced": True} if plant.tracing else {})
    obj[_RECORD].update({"name": preset.name, "days": plant.last_day})
    obj[_RECORD].update({} if seed is None else {"seed": seed})
    store(obj, "preset", preset)
    _keep(_recipe(obj), plant)


def record_of(obj: Object) -> Any:
    """All that is stored on a plant object."""
    return obj[_RECORD]


def _keep_parsed(text: str, name: str, preset: Preset) -> None:
    if len(_parsed) >= _MAX_GROWN:
        del _parsed[next(iter(_parsed))]
    _parsed[text, name] = preset


def store(obj: Object, key: str, preset: Preset) -> None:
    """Put a preset in a plant's record."""
    obj[_RECORD][key] = text = to_json(preset)
    _keep_parsed(text, obj[_RECORD]["name"], preset)


def stored(obj: Object, key: str) -> Preset:
    """A preset from a plant's record. Panels ask many times in a redraw, so it is read once."""
    check_plant(obj)
    text, name = obj[_RECORD][key], obj[_RECORD]["name"]
    if (text, name) not in _parsed:
        _keep_parsed(text, name, from_json(text, name))
    return _parsed[text, name]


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


def _keep(recipe: _Recipe, plant: Plant) -> None:
    while (
        len(_grown) >= _MAX_GROWN
        or sum(len(each.organs) for each in _grown.values()) > _MAX_GROWN_ORGANS
    ):
        del _grown[next(iter(_grown))]
    _grown[recipe] = plant


def _regrown(obj: Object, seed: int | None) -> Plant:
    recipe = (*_recipe(obj)[:2], seed)
    if recipe not in _grown:
        _keep(recipe, grow(preset_of(obj), seed))
    return _grown[recipe]


def preset_of(obj: Object) -> Preset:
    """The preset from which a plant object was grown, with any changes made to it."""
    return stored(obj, "preset")


def plant_of(obj: Object) -> Plant:
    """The engine's plant behind a plant object, or behind a plot's first individual."""
    return _regrown(obj, _recipe(obj)[2])


def grown_in(obj: Object) -> Iterator[tuple[NodesModifier, Plant]]:
    """The modifier of each individual of a plant or plot, with the engine's plant behind it."""
    seeds = sowing.seeds if (sowing := sowing_of(obj)) else [seed_of(obj)]
    for individual, seed in zip(sorted(individuals_of(obj), key=_name), seeds, strict=False):
        if modifier := modifier_of(individual):
            yield modifier, _regrown(obj, seed)


def _name(obj: Object) -> str:
    return obj.name


def parts_of(obj: Object, *roles: str) -> list[Object]:
    """What LGrow has hung from an object, with all that hangs from that, or those in `roles`."""
    children = [child for child in obj.children if role_of(child) in (roles or PARTS)]
    return children if roles else [each for c in children for each in (c, *parts_of(c))]


def choose(obj: Object) -> None:
    """Make an object the active one, and the only one selected."""
    if layer := bpy.context.view_layer:
        for other in filter(None, layer.objects):
            other.select_set(other == obj)
        layer.objects.active = obj


def owner_of(obj: Object | None) -> Object | None:
    """The plant that an object is, or hangs from."""
    while obj and role_of(obj) != PLANT:
        obj = obj.parent
    return obj


def baked_mesh(obj: Object) -> Any:
    """The mesh of a plant or an individual, also while a preview stands in for it."""
    return obj.get(_RECORD, {}).get(BAKED) or obj.data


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


def is_traced(obj: Object) -> bool:
    """Whether a plant was read from an MTG or RSML file, and so has no parameters."""
    return "traced" in obj[_RECORD]


def is_still(obj: Object) -> bool:
    """Whether a plant was traced on one date, so that its pictures are of no particular day."""
    return is_traced(obj) and plant_of(obj).still


def is_to_scale(obj: Object) -> bool:
    """Whether a scale bar means anything beside a plant. A schematic layout may have no sizes."""
    tracing = preset_of(obj).tracing if is_traced(obj) else None
    return not tracing or tracing.to_scale


def is_plot(obj: Object) -> bool:
    """Whether a plant object is a whole plot."""
    return "plot" in obj[_RECORD]


def plot_of(obj: Object) -> Plot | None:
    """A plot's settings. A single plant has none."""
    return Plot(**obj[_RECORD]["plot"]) if is_plot(obj) else None


def sowing_of(obj: Object) -> Sowing | None:
    """Where a plot's plants stand. A single plant has none."""
    return sow(plot, preset_of(obj), seed_of(obj)) if (plot := plot_of(obj)) else None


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
