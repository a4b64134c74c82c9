"""What a plant object remembers, so that it can be regrown and labelled after reopening."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import bpy
import numpy as np
from bpy.types import NodesModifier, Object, Scene

from ...engine.analysis.fingerprint import fingerprint, matches_fingerprint
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.base.organ_kinds import ROOT
from ...engine.model.growing import grow
from ...engine.model.plots import Plot, PlotLayout, lay_out_plot
from ...engine.model.preset import Preset
from ...engine.model.species import Species
from ...engine.plant.tables import Plant
from ...formats.stored_presets import from_json, to_json, with_retired, without_species
from ...species_registry import ADDED
from ..blender import compat
from ..blender.datablocks import role_of, with_role
from ..blender.node_builder import modifier_of
from .plot_nodes import INDIVIDUALS

PLANT, LABELS, LEGEND, GROUND = "plant", "labels", "legend", "ground"
INDIVIDUAL = "individual"  # of a plot, which itself has the role of a plant
PHOTO, STAGE, EDITOR = "photograph", "stage", "shape editor"
PARTS = (LABELS, LEGEND, PHOTO, STAGE, EDITOR)  # which hang from a plant, and go with it
FORMAT = 1
BAKED = "baked"  # where the record holds the mesh, during a preview
_RECORD = "lgrow"

_OWN = "own species"  # in the record of a plant whose rules are the user's

_Stored = tuple[str, str, Species | None]  # a preset as JSON, its name, and any added species
_Recipe = tuple[_Stored, int | None]  # with the seed
# Keyed by value and free of Blender references, so undo and reopening cannot make it stale.
_grown: dict[_Recipe, Plant] = {}
_parsed: dict[_Stored, Preset] = {}
_MAX_GROWN, _MAX_GROWN_ORGANS = 32, 1_000_000


def store_plant(obj: Object, preset: Preset, seed: int | None, plant: Plant) -> None:
    """Store on a plant object all that made it."""
    if not obj.get(_RECORD):
        obj[_RECORD] = {"format": FORMAT, **({"tree": True} if plant.source.perennial else {})}
        obj[_RECORD].update({"traced": True} if preset.tracing else {})
    obj[_RECORD].update({"name": preset.name, "days": plant.last_day})
    obj[_RECORD].update({} if seed is None else {"seed": seed})
    if preset.species.name in ADDED:
        obj[_RECORD][_OWN] = _traces(preset, plant)
    store(obj, "preset", preset)
    _keep((_stored_as(obj, "preset"), seed_of(obj)), plant)


def _traces(preset: Preset, plant: Plant) -> dict[str, Any]:
    """What must be known of a plant when its species' file is missing or has been edited."""
    points = plant.bounding_points(np.linspace(0, plant.last_day, 9)).reshape(-1, 3).astype(float)
    return {
        "name": preset.species.name,
        "sketch": list(map(float, fingerprint(plant))),
        "box": [*points.min(axis=0), *points.max(axis=0)],
        "roots": ROOT in plant.organs.role,
    }


def own_species_of(obj: Object) -> str:
    """The name of a plant's species, if that is not one of LGrow's."""
    return str(obj[_RECORD][_OWN]["name"]) if _OWN in obj[_RECORD] else ""


def why_unknown(obj: Object) -> str:
    """Why a plant of the user's own species cannot be worked out from its rules, if it cannot."""
    try:
        if own_species_of(obj):
            plant_of(obj)
    except LGrowError as error:
        return str(error)
    return ""


def stored_box(obj: Object) -> Floats:
    """The corners of a box around such a plant's whole run, in mm: (8, 3)."""
    return np.array(list(product(*np.reshape(obj[_RECORD][_OWN]["box"], (2, 3)).T)))


def record_of(obj: Object) -> Any:
    """All that is stored on a plant object."""
    return obj[_RECORD]


def _stored_as(obj: Object, key: str) -> _Stored:
    defaults = ADDED.get(own_species_of(obj))
    return obj[_RECORD][key], obj[_RECORD]["name"], defaults.species if defaults else None


def _keep_parsed(source: _Stored, preset: Preset) -> None:
    if len(_parsed) >= _MAX_GROWN:
        del _parsed[next(iter(_parsed))]
    _parsed[source] = preset


def store(obj: Object, key: str, preset: Preset) -> None:
    """Put a preset in a plant's record."""
    text, before = to_json(preset), obj[_RECORD].get(key)
    kept = before and own_species_of(obj)
    obj[_RECORD][key] = with_retired(text, before, preset.species) if kept else text
    _keep_parsed(_stored_as(obj, key), preset)


def stored(obj: Object, key: str) -> Preset:
    """A preset from a plant's record. Panels ask many times in a redraw, so it is read once."""
    check_plant(obj)
    if (source := _stored_as(obj, key)) not in _parsed:
        _keep_parsed(source, from_json(*source[:2]))
    return _parsed[source]


def store_plot(obj: Object, settings: Mapping[str, float], reach: Floats) -> None:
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


def _keep(recipe: _Recipe, plant: Plant) -> None:
    while (
        len(_grown) >= _MAX_GROWN
        or sum(len(each.organs) for each in _grown.values()) > _MAX_GROWN_ORGANS
    ):
        del _grown[next(iter(_grown))]
    _grown[recipe] = plant


def _regrown(obj: Object, seed: int | None) -> Plant:
    if (recipe := (_stored_as(obj, "preset"), seed)) not in _grown:
        _keep(recipe, grow(preset_of(obj), seed))
    plant, own = _grown[recipe], obj[_RECORD].get(_OWN)
    if own and seed == seed_of(obj) and not matches_fingerprint(plant, list(own["sketch"])):
        mend = "Remove it, and grow a new plot" if is_plot(obj) else "Grow it again"
        raise LGrowError(f"{obj.name} was grown by other rules than {own['name']} has now. {mend}.")
    return plant


def preset_of(obj: Object) -> Preset:
    """The preset from which a plant object was grown, with any changes made to it."""
    return stored(obj, "preset")


def outward_preset(obj: Object) -> Preset:
    """The same, or without its species only what a picture needs. It is not for growing."""
    if why_unknown(obj):
        return without_species(*_stored_as(obj, "preset")[:2])
    return preset_of(obj)


def plant_of(obj: Object) -> Plant:
    """The engine's plant behind a plant object, or behind a plot's first individual."""
    check_plant(obj)
    return _regrown(obj, seed_of(obj))


def grown_in(obj: Object) -> Iterator[tuple[NodesModifier, Plant]]:
    """The modifier of each individual of a plant or plot, with the engine's plant behind it."""
    seeds = plot_layout.seeds if (plot_layout := layout_of(obj)) else [seed_of(obj)]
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
    own = obj[_RECORD].get(_OWN)
    return bool(own["roots"]) if own else ROOT in plant_of(obj).organs.role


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
    return is_traced(obj) and plant_of(obj).source.still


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


def layout_of(obj: Object) -> PlotLayout | None:
    """Where a plot's plants stand. A single plant has none."""
    return lay_out_plot(plot, outward_preset(obj), seed_of(obj)) if (plot := plot_of(obj)) else None


def extent_of(obj: Object) -> Floats:
    """What `store_plot` stored: (3, days + 1)."""
    return np.array(obj[_RECORD]["reach"]).reshape(3, last_day_of(obj) + 1)


def individuals_of(obj: Object) -> list[Object]:
    """The objects that grow: a plant itself, or the individuals that a plot copies."""
    if not is_plot(obj):
        return [obj]
    modifier = modifier_of(obj)
    individuals = modifier and compat.get_input(modifier, INDIVIDUALS)
    return list(individuals.objects) if individuals else []


def growing_in(plants: Sequence[Object]) -> Iterator[tuple[Object, NodesModifier]]:
    """The individuals of all these plants with their modifiers, but for any that has lost it."""
    for obj in (each for plant in plants for each in individuals_of(plant)):
        if modifier := modifier_of(obj):
            yield obj, modifier
