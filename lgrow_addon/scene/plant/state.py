"""What a plant object remembers, so that it can be regrown and labelled after reopening."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any

import bpy
import numpy as np
from bpy.types import NodesModifier, Object, Scene

from ...engine.analysis.fingerprint import fingerprint, matches_fingerprint
from ...engine.base.argument_types import check_types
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
ANCHOR, NOTE = "anchor", "own label"  # what carries the user's object, and the user's label
# A plant's children, which are removed with it.
PARTS = (LABELS, LEGEND, PHOTO, STAGE, EDITOR, ANCHOR, NOTE)
FORMAT = 2  # the first has no joints, UV map or axes in its mesh, and becomes this when baked again
GUEST = "guest"  # in the record of a plant that was added to a scene of the user's
COLLECTION = "plant collection"
BAKED = "baked"  # where the record holds the mesh, during a preview
_RECORD = "lgrow"

_USER_SPECIES = "own species"  # in the record of a plant whose rules are the user's

_PresetKey = tuple[str, str, Species | None]  # a preset as JSON, its name, and any added species
_PlantKey = tuple[_PresetKey, int | None]  # with the seed
# Keyed by value and free of Blender references, so undo and reopening cannot make it stale.
_grown: dict[_PlantKey, Plant] = {}
_parsed: dict[_PresetKey, Preset] = {}
_MAX_GROWN, _MAX_GROWN_ORGANS = 32, 1_000_000


def store_plant(obj: Object, preset: Preset, seed: int | None, plant: Plant) -> None:
    """Store on a plant object all that made it."""
    if not obj.get(_RECORD):
        obj[_RECORD] = {}
        if plant.source.perennial:
            obj[_RECORD]["tree"] = True
        if preset.tracing:
            obj[_RECORD]["traced"] = True
    obj[_RECORD].update({"format": FORMAT, "name": preset.name, "days": plant.last_day})
    if seed is not None:
        obj[_RECORD]["seed"] = seed
    if preset.species.name in ADDED:
        obj[_RECORD][_USER_SPECIES] = _species_record(preset, plant)
    store_preset(obj, "preset", preset)
    _cache_plant((_preset_key(obj, "preset"), seed_of(obj)), plant)


def _species_record(preset: Preset, plant: Plant) -> dict[str, Any]:
    """What must be known of a plant when its species' file is missing or has been edited."""
    points = plant.bounding_points(np.linspace(0, plant.last_day, 9)).reshape(-1, 3).astype(float)
    return {
        "name": preset.species.name,
        "sketch": list(map(float, fingerprint(plant))),  # the stored name of the fingerprint
        "box": [*points.min(axis=0), *points.max(axis=0)],
        "roots": ROOT in plant.organs.role,
    }


def user_species_of(obj: Object) -> str:
    """The name of a plant's species, if that is not one of LGrow's."""
    return str(obj[_RECORD][_USER_SPECIES]["name"]) if _USER_SPECIES in obj[_RECORD] else ""


def regrow_error(obj: Object) -> str:
    """Why a plant of the user's own species cannot be regrown, or else the empty string."""
    try:
        if user_species_of(obj):
            plant_of(obj)
    except LGrowError as error:
        return str(error)
    return ""


def stored_box(obj: Object) -> Floats:
    """The low and high corners of a box around such a plant's whole run, in mm: (2, 3)."""
    return np.reshape(obj[_RECORD][_USER_SPECIES]["box"], (2, 3))


def record_of(obj: Object) -> Any:
    """All that is stored on a plant object."""
    return obj[_RECORD]


def _preset_key(obj: Object, key: str) -> _PresetKey:
    defaults = ADDED.get(user_species_of(obj))
    return obj[_RECORD][key], obj[_RECORD]["name"], defaults.species if defaults else None


def _cache_preset(source: _PresetKey, preset: Preset) -> None:
    if len(_parsed) >= _MAX_GROWN:
        del _parsed[next(iter(_parsed))]
    _parsed[source] = preset


def store_preset(obj: Object, key: str, preset: Preset) -> None:
    """Put a preset in a plant's record."""
    text, before = to_json(preset), obj[_RECORD].get(key)
    kept = before and user_species_of(obj)
    obj[_RECORD][key] = with_retired(text, before, preset.species) if kept else text
    _cache_preset(_preset_key(obj, key), preset)


def stored_preset(obj: Object, key: str) -> Preset:
    """A preset from a plant's record. Panels ask many times in a redraw, so it is read once."""
    check_plant(obj)
    if (source := _preset_key(obj, key)) not in _parsed:
        _cache_preset(source, from_json(*source[:2]))
    return _parsed[source]


def store_plot(obj: Object, settings: Mapping[str, float], reach: Floats) -> None:
    """Add a plot's settings, and its plants' greatest radius, height and depth on each day."""
    obj[_RECORD]["plot"] = dict(settings)
    obj[_RECORD]["reach"] = reach.astype(float).ravel().tolist()


def put_last(obj: Object, others: list[Object]) -> None:
    """Give a plant the place after the others in the row."""
    obj[_RECORD]["order"] = order_of(others[-1]) + 1 if others else 0


@check_types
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


def read_only_reason(obj: Object) -> str:
    """Why changes to a plant would not be saved, if they would not."""
    owners = (obj, obj.override_library.reference if obj.override_library else obj, obj.data)
    if not (library := next((each.library for each in owners if each and each.library), None)):
        return ""
    return (
        f"{obj.name} is linked from {bpy.path.basename(library.filepath)}, so a change would be "
        "lost. Edit it in that file, or use Object > Relations > Make Local > All."
    )


def check_writable_plant(obj: Object) -> None:
    """Refuse what is no plant, or one that is linked."""
    check_plant(obj)
    if reason := read_only_reason(obj):
        raise LGrowError(reason)


def scene_with(obj: Object) -> Scene:
    """The current scene if a plant is in it, or else the first that it is in."""
    if not (scenes := obj.users_scene):
        raise LGrowError(f"{obj.name} is in no scene. Link it to one first.")
    return next((scene for scene in scenes if scene == bpy.context.scene), scenes[0])


def is_guest(obj: Object) -> bool:
    """Whether a plant was added to a scene that had the user's things."""
    return GUEST in obj[_RECORD]


def _cache_plant(key: _PlantKey, plant: Plant) -> None:
    while (
        len(_grown) >= _MAX_GROWN
        or sum(len(each.organs) for each in _grown.values()) > _MAX_GROWN_ORGANS
    ):
        del _grown[next(iter(_grown))]
    _grown[key] = plant


def _regrow(obj: Object, seed: int | None) -> Plant:
    if (key := (_preset_key(obj, "preset"), seed)) not in _grown:
        _cache_plant(key, grow(preset_of(obj), seed))
    plant, own = _grown[key], obj[_RECORD].get(_USER_SPECIES)
    if own and seed == seed_of(obj) and not matches_fingerprint(plant, list(own["sketch"])):
        fix = "Remove it, and grow a new plot" if is_plot(obj) else "Grow it again"
        raise LGrowError(f"{obj.name} was grown by other rules than {own['name']} has now. {fix}.")
    return plant


@check_types
def preset_of(obj: Object) -> Preset:
    """The preset from which a plant object was grown, with any changes made to it."""
    return stored_preset(obj, "preset")


def display_preset(obj: Object) -> Preset:
    """The same, or without its species only what a picture needs. It is not for growing."""
    if regrow_error(obj):
        return without_species(*_preset_key(obj, "preset")[:2])
    return preset_of(obj)


def plant_of(obj: Object) -> Plant:
    """The engine's plant behind a plant object, or behind a plot's first individual."""
    check_plant(obj)
    return _regrow(obj, seed_of(obj))


def modifiers_with_plants(obj: Object) -> Iterator[tuple[NodesModifier, Plant]]:
    """The modifier of each individual of a plant or plot, with the engine's plant behind it."""
    seeds = layout.seeds if (layout := layout_of(obj)) else [seed_of(obj)]
    individuals = sorted(individuals_of(obj), key=attrgetter("name"))
    for individual, seed in zip(individuals, seeds, strict=False):
        if modifier := modifier_of(individual):
            yield modifier, _regrow(obj, seed)


def parts_of(obj: Object, *roles: str) -> list[Object]:
    """LGrow's descendants of an object, or with `roles` only its children in those."""
    children = [child for child in obj.children if role_of(child) in (roles or PARTS)]
    return children if roles else [each for c in children for each in (c, *parts_of(c))]


def select_only(obj: Object) -> None:
    """Make an object the active one, and the only one selected."""
    if layer := bpy.context.view_layer:
        for other in filter(None, layer.objects):
            other.select_set(other == obj)
        layer.objects.active = obj


def owner_of(obj: Object | None) -> Object | None:
    """The plant that an object is, or is parented to."""
    while obj and role_of(obj) != PLANT:
        obj = obj.parent
    return obj


def baked_mesh(obj: Object) -> Any:
    """The mesh of a plant or an individual, also while a preview stands in for it."""
    return obj.get(_RECORD, {}).get(BAKED) or obj.data


def has_roots(obj: Object) -> bool:
    """Whether a plant has a root system, so that its soil must be cut away."""
    own = obj[_RECORD].get(_USER_SPECIES)
    return bool(own["roots"]) if own else ROOT in plant_of(obj).organs.role


def last_day_of(obj: Object) -> int:
    """The end of a plant's run. Panels ask on every redraw, so this does not regrow it."""
    return int(obj[_RECORD]["days"])


def seed_of(obj: Object) -> int | None:
    """The seed of a plant, or of a plot's first individual."""
    return obj[_RECORD].get("seed")


def is_tree(obj: Object) -> bool:
    """Whether a plant, or a plot's plants, are perennial, and so show dates."""
    return "tree" in obj[_RECORD]


def is_digitised(obj: Object) -> bool:
    """Whether a plant was read from an MTG or RSML file, and so has no parameters."""
    return "traced" in obj[_RECORD]


def is_still(obj: Object) -> bool:
    """Whether a plant was traced on one date, so that its pictures are of no particular day."""
    return is_digitised(obj) and plant_of(obj).source.still


def is_to_scale(obj: Object) -> bool:
    """Whether a scale bar means anything beside a plant. A schematic layout may have no sizes."""
    tracing = preset_of(obj).tracing if is_digitised(obj) else None
    return not tracing or tracing.to_scale


def is_plot(obj: Object) -> bool:
    """Whether a plant object is a whole plot."""
    return "plot" in obj[_RECORD]


def plot_of(obj: Object) -> Plot | None:
    """A plot's settings. A single plant has none."""
    return Plot(**obj[_RECORD]["plot"]) if is_plot(obj) else None


def layout_of(obj: Object) -> PlotLayout | None:
    """Where a plot's plants stand. A single plant has none."""
    return lay_out_plot(plot, display_preset(obj), seed_of(obj)) if (plot := plot_of(obj)) else None


def plot_extent_of(obj: Object) -> Floats:
    """A plot's greatest radius, height and depth on each day: (3, days + 1)."""
    return np.array(obj[_RECORD]["reach"]).reshape(3, last_day_of(obj) + 1)


def individuals_of(obj: Object) -> list[Object]:
    """The objects that grow: a plant itself, or the individuals that a plot instances."""
    if not is_plot(obj):
        return [obj]
    modifier = modifier_of(obj)
    individuals = modifier and compat.get_input(modifier, INDIVIDUALS)
    return list(individuals.objects) if individuals else []


def growth_modifiers(plants: Sequence[Object]) -> Iterator[tuple[Object, NodesModifier]]:
    """The individuals of all these plants with their modifiers, but for any that has lost it."""
    for obj in (each for plant in plants for each in individuals_of(plant)):
        if modifier := modifier_of(obj):
            yield obj, modifier
