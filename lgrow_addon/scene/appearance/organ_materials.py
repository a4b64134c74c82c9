"""A plant's material slots: one for each kind of organ, which the user may fill with their own.

Every mesh of a plant lists all of LGrow's materials, in one order, and those name the kinds. The
slots are linked to the object, so that what the user puts in one also reaches the instanced shapes.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
from bpy.types import Material, Mesh, Object

from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Ints
from ...engine.base.errors import LGrowError, suggest
from ...engine.plant.tables import Plant
from ..blender import datablocks as db
from ..blender.materials import flat_material, store_kind
from ..plant.state import baked_mesh, check_writable_plant, individuals_of, plant_of

_KINDS = "lgrow_kinds"  # those that a mesh draws. A slot outlasts its kind, which may come back
_SPARE = "spare slot"
Slots = Sequence[Material | None]


def materials_for(plant: Plant, kept: Slots) -> tuple[list[Material | None], Ints]:
    """The `kept` materials and one for each further kind, and each organ's index among them."""
    kinds, eldest, index = np.unique(plant.organs.kind, return_index=True, return_inverse=True)
    colours = plant.organs.tint(np.array([float(plant.last_day)]))[eldest, :, 0]
    materials, roles = list(kept), [each and db.role_of(each) for each in kept]
    for kind, colour in zip(kinds.tolist(), colours, strict=True):
        if kind not in roles:
            materials.append(flat_material(kind, tuple(colour)))
            roles.append(kind)
    for material in filter(None, materials):
        store_kind(material, plant.organs.own_kinds)
    return materials, np.array([roles.index(kind) for kind in kinds], np.int64)[index]


def give_materials(mesh: Mesh, materials: Slots, kinds: Iterable[str]) -> Mesh:
    """Give one of a plant's meshes all the materials, of which it draws these kinds."""
    mesh[_KINDS] = " ".join(kinds)
    return db.assign_materials(mesh, *materials)


def drawn_materials(mesh: Mesh) -> list[Material]:
    """LGrow's materials for the kinds that a mesh draws."""
    kinds = mesh.get(_KINDS, "").split()
    return [each for each in mesh.materials if each and (not kinds or db.role_of(each) in kinds)]


def fill_slots(obj: Object, shown: Slots = ()) -> None:
    """Link the slots to the object, with these materials first and then the mesh's."""
    for index, slot in enumerate(obj.material_slots):
        material = shown[index] if index < len(shown) else baked_mesh(obj).materials[index]
        slot.link, slot.material = "OBJECT", material


def _replaced_kinds(obj: Object, roles: list[str | None]) -> list[str]:
    """The kinds whose material the user has replaced in the mesh, in the order of their slots."""
    with suppress(LGrowError):
        return sorted(set(plant_of(obj).organs.kind.tolist()) - set(roles))
    return []


def slots_to_keep(obj: Object) -> tuple[list[Material | None], list[Material | None]]:
    """For a new bake of a plant: the materials for its meshes, and those for its object."""
    listed = list(baked_mesh(obj).materials)
    shown = [slot.material for slot in obj.material_slots][: len(listed)]
    roles = [each and db.role_of(each) for each in listed]
    foreign = [index for index, role in enumerate(roles) if not role or role in roles[:index]]
    kinds = iter(_replaced_kinds(obj, roles) if foreign else ())
    for index in foreign:
        if listed[index] and (own := shown[index]) and db.role_of(own):
            shown[index] = listed[index]
        listed[index] = flat_material(next(kinds, _SPARE), (0.1, 0.3, 0.05))
    return listed, shown


def slots_by_kind(obj: Object) -> dict[str, list[tuple[Object, int]]]:
    """For each kind that a plant or a plot draws, the objects and slots that hold its material."""
    found: dict[str, list[tuple[Object, int]]] = {}
    for individual in individuals_of(obj):
        mesh = baked_mesh(individual)
        for material in drawn_materials(mesh):
            if kind := db.role_of(material):
                found.setdefault(kind, []).append((individual, mesh.materials[:].index(material)))
    return found


@check_types
def set_material(obj: Object, kind: str, material: Material | None) -> None:
    """Paint one kind of organ of a plant or a plot with a material, or with None LGrow's again."""
    check_writable_plant(obj)
    slots = slots_by_kind(obj)
    if kind not in slots:
        raise LGrowError(f"{obj.name} has no {kind!r}. {suggest(kind, slots)}")
    if _KINDS not in baked_mesh(slots[kind][0][0]):
        raise LGrowError(f"{obj.name} was grown by an earlier LGrow. Update it, or grow it again.")
    for individual, index in slots[kind]:
        slot = individual.material_slots[index]
        slot.link, slot.material = "OBJECT", material or baked_mesh(individual).materials[index]
