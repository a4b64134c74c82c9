"""The sidebar's step for exports, and its entry in File > Export."""

from typing import Any

import bpy
from bpy.types import Context

from .common import SidebarPanel, button, show_progress

_MENU: Any = bpy.types.TOPBAR_MT_file_export


class LGROW_PT_export(SidebarPanel):
    bl_label = "6. Export"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout = self.body(context)
        if show_progress(layout, "lgrow.export", "lgrow.shape_keys", "lgrow.armature"):
            return
        button(layout, "lgrow.export", "EXPORT", text="Export Growth...", still=False)
        button(layout, "lgrow.export", "MESH_DATA", text="Export This Day...", still=True)
        layout.operator("lgrow.shape_keys", icon="SHAPEKEY_DATA")
        layout.operator("lgrow.armature", icon="ARMATURE_DATA")


def _menu_entry(menu: Any, context: Context) -> None:
    menu.layout.operator(
        "lgrow.export", text="LGrow Plants (.glb, .fbx, .usd, .abc, .obj, .ply, .html)"
    )


def register() -> None:
    """Add the menu's entry."""
    _MENU.append(_menu_entry)


def unregister() -> None:
    """Take it away."""
    _MENU.remove(_menu_entry)
