"""The user's own species, and what to do about a plant whose species is missing or has changed."""

from typing import Any

from bpy.types import Context, Object

from ..formats.user_species.registry import SPECIES_FILES
from ..operators.user_species import SAVED
from ..scene.plant.state import is_plot, regrow_error, user_species_of
from ..species_registry import ADDED
from .common import SidebarPanel, button, message_box, paragraph


def draw_regrow_error(layout: Any, obj: Object | None) -> bool:
    """If a plant cannot be regrown, show why and the button that fixes it, and return True."""
    if not (obj and (why := regrow_error(obj))):
        return False
    name = user_species_of(obj)
    if name in ADDED:
        box = message_box(layout, "Its species has changed", "INFO", why)
        if not is_plot(obj):
            box.operator("lgrow.grow_again", icon="FILE_REFRESH")
    else:
        text = (
            f"{obj.name} plays and renders, and keeps its values. To edit, measure or export it, "
            f"add the file of the species {name}."
        )
        box = message_box(layout, "Its species is missing", "INFO", text)
        box.operator("lgrow.add_species", text="Add Species...", icon="FILE_SCRIPT")
    return True


def _draw_species(layout: Any, name: str) -> None:
    row = layout.row(align=True)
    row.label(text=name, translate=False)
    if species_file := SPECIES_FILES.get(name):
        again = row.row(align=True)
        again.operator_context = "EXEC_DEFAULT"
        button(again, "lgrow.add_species", "FILE_REFRESH", filepath=species_file.path)
    button(row, "lgrow.remove_species", "TRASH", species=name)
    if error := SAVED.get(name):
        message_box(layout, "It could not be added", "ERROR", error)


class LGROW_PT_own_species(SidebarPanel):
    bl_label = "Your Own Species"
    bl_parent_id = "LGROW_PT_plants"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        for name in sorted({*ADDED, *SAVED}):
            _draw_species(layout, name)
        layout.operator("lgrow.add_species", text="Add Species...", icon="FILE_SCRIPT")
        paragraph(layout, "A species is a Python program. Add only one that you trust.", dim=True)
