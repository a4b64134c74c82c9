"""The user's own species, and what to do about a plant whose species is missing or has changed."""

from typing import Any

from bpy.types import Context, Object

from ..formats.user_species.registry import SPECIES_FILES
from ..operators.user_species import KEPT
from ..scene.plant.state import is_plot, regrow_error, user_species_of
from ..species_registry import ADDED
from .common import Step, message, paragraph, tool


def unknown_plant(layout: Any, obj: Object | None) -> bool:
    """Say why LGrow cannot work a plant out, with the button that mends it, if that is so."""
    if not (obj and (why := regrow_error(obj))):
        return False
    name = user_species_of(obj)
    if name in ADDED:
        box = message(layout, "Its species has changed", "INFO", why)
        if not is_plot(obj):
            box.operator("lgrow.grow_again", icon="FILE_REFRESH")
    else:
        text = (
            f"{obj.name} plays and renders, and keeps its values. To edit, measure or export it, "
            f"add the file of the species {name}."
        )
        box = message(layout, "Its species is missing", "INFO", text)
        box.operator("lgrow.add_species", text="Add Species...", icon="FILE_SCRIPT")
    return True


def _listed(layout: Any, name: str) -> None:
    row = layout.row(align=True)
    row.label(text=name, translate=False)
    if species_file := SPECIES_FILES.get(name):
        again = row.row(align=True)
        again.operator_context = "EXEC_DEFAULT"
        tool(again, "lgrow.add_species", "FILE_REFRESH", filepath=species_file.path)
    tool(row, "lgrow.remove_species", "TRASH", species=name)
    if fault := KEPT.get(name):
        message(layout, "It could not be added", "ERROR", fault)


class LGROW_PT_own_species(Step):
    bl_label = "Your Own Species"
    bl_parent_id = "LGROW_PT_plants"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        for name in sorted({*ADDED, *KEPT}):
            _listed(layout, name)
        layout.operator("lgrow.add_species", text="Add Species...", icon="FILE_SCRIPT")
        paragraph(layout, "A species is a Python program. Add only one that you trust.", dim=True)
