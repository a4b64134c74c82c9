"""What a plant object remembers, so that it can be regrown and labelled after reopening."""

from functools import lru_cache

from bpy.types import Object, Scene

from ..engine.errors import LGrowError
from ..engine.plant import Plant
from ..engine.preset import Preset, grow
from ..formats.presets import from_json, to_json
from .datablocks import remove, role_of, with_role

PLANT, LABELS, LEGEND, GROUND = "plant", "labels", "legend", "ground"
FORMAT = 1
_RECORD = "lgrow"


def remember(obj: Object, preset: Preset, seed: int | None, order: int) -> None:
    """Store on a plant object all that made it. `order` is its place in the row."""
    record = {"format": FORMAT, "name": preset.name, "preset": to_json(preset), "order": order}
    obj[_RECORD] = record if seed is None else {**record, "seed": seed}


def plants_in(scene: Scene) -> list[Object]:
    """A scene's plants, in the order in which they were grown."""
    return sorted(with_role(scene, PLANT), key=lambda obj: (order_of(obj), obj.name))


def order_of(obj: Object) -> int:
    """A plant's place in the row."""
    return int(obj[_RECORD].get("order", 0))


def _recipe(obj: Object) -> tuple[str, str, int | None]:
    if role_of(obj) != PLANT:
        raise LGrowError(f"{obj.name} is not an LGrow plant. Choose one that LGrow has grown.")
    record = obj[_RECORD]
    if record["format"] > FORMAT:
        raise LGrowError(f"{obj.name} was grown by a newer LGrow. Update LGrow to work with it.")
    return record["preset"], record["name"], record.get("seed")


@lru_cache(maxsize=16)
def _regrown(text: str, name: str, seed: int | None) -> tuple[Preset, Plant]:
    preset = from_json(text, name)
    return preset, grow(preset, seed)


def preset_of(obj: Object) -> Preset:
    """The preset from which a plant object was grown, with any changes made to it."""
    return _regrown(*_recipe(obj))[0]


def plant_of(obj: Object) -> Plant:
    """The engine's plant behind a plant object."""
    return _regrown(*_recipe(obj))[1]


def remove_plant(obj: Object) -> None:
    """Remove a plant with its labels and its data. The last to go takes the ground and the legend."""
    _recipe(obj)
    doomed = [obj, *(child for child in obj.children if role_of(child) in (LABELS, LEGEND))]
    for scene in obj.users_scene:
        if plants_in(scene) == [obj]:
            doomed += with_role(scene, GROUND)
    remove(doomed)
