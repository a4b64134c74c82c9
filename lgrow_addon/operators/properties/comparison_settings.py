"""The plant with which the sidebar compares the chosen one."""

from functools import cache
from typing import Any

import bpy
from bpy.props import EnumProperty, StringProperty
from bpy.types import Context, Object, PropertyGroup

from ...scene.build.picking import measurable_in
from ..base import find_active_plant, scene_of, setting


def other_plants(context: Context) -> list[Object]:
    """The plants with which the chosen one can be compared."""
    chosen = find_active_plant(context)
    return [obj for obj in measurable_in(scene_of(context)) if obj != chosen]


def _other_names() -> tuple[str, ...]:
    return tuple(obj.name for obj in other_plants(bpy.context))


@cache  # Blender reads the items' strings later, and does not keep them
def _items_of(names: tuple[str, ...]) -> list[tuple[str, str, str]]:
    return [(name, name, "") for name in names]


def _get_plant(self: Any) -> int:
    names = _other_names()
    return names.index(self.plant_name) if self.plant_name in names else 0


def _set_plant(self: Any, index: int) -> None:
    self.plant_name = _other_names()[index]


class LGROW_PG_comparison(PropertyGroup):
    """Found at `scene.lgrow.comparison`."""

    # A pointer would keep a deleted plant in the file.
    plant_name: StringProperty(options={"HIDDEN"})
    plant: setting(
        EnumProperty,
        "Compare With",
        "The plant whose totals stand beside the chosen plant's",
        items=lambda _self, _context: _items_of(_other_names()),
        get=_get_plant,
        set=_set_plant,
    )
