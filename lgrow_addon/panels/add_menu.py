"""Add > Plant."""

from typing import Any

import bpy
from bpy.types import Context, Menu

from ..operators.preset_library import presets_by_species, thumbnail_of

_ADD: Any = bpy.types.VIEW3D_MT_add


class LGROW_MT_add_plant(Menu):
    bl_label = "Plant"
    bl_options = {"SEARCH_ON_KEY_PRESS"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        for species, presets in presets_by_species().items():
            layout.label(text=species, translate=False)
            for name, preset in presets.items():
                icon = thumbnail_of(name, preset)
                picture = {"icon" if isinstance(icon, str) else "icon_value": icon}
                grow = layout.operator("lgrow.grow", text=preset.title, translate=False, **picture)
                grow.preset, grow.at_cursor = name, True
            layout.separator()
        layout.operator("lgrow.grow_file", text="From File...", icon="FILEBROWSER")


def _menu_entry(menu: Any, context: Context) -> None:
    menu.layout.separator()
    menu.layout.menu("LGROW_MT_add_plant", icon="STRANDS")


def register() -> None:
    """Add the menu's entry."""
    _ADD.append(_menu_entry)


def unregister() -> None:
    """Take it away."""
    _ADD.remove(_menu_entry)
