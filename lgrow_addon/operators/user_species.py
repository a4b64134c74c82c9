"""Add and remove the user's own species, and bring their plants up to date."""

from contextlib import suppress
from typing import Any

import bpy
from bpy.props import StringProperty
from bpy.types import Context, Event, Object, Operator, Scene

from ..engine.base.errors import LGrowError
from ..formats.user_species import saved
from ..formats.user_species.registry import add_checked, check_species, remove_species
from ..formats.user_species.source_file import read_species_file, run_species_file
from ..scene import edit_plant, plants_in
from ..scene.plant.state import regrow_error, user_species_of
from ..species_registry import ADDED, FIRST_PRESET
from . import base
from .base import Action, Outcome, ReadsFile, SinglePlantAction, active_plant, redraw, scene_of
from .preset_library import species_folder
from .properties.settings import refresh_views, settings_of

# The names that are remembered, each with why it could not be added at start-up, if it could not.
SAVED: dict[str, str] = {}


def _update(operator: Operator, scene: Scene, plants: list[Object]) -> None:
    for obj in filter(regrow_error, plants):
        try:
            edit_plant(obj, {})
        except LGrowError as error:  # it stays as it was baked
            operator.report({"WARNING"}, regrow_error(obj) or str(error))
    if plants:
        refresh_views(scene, line_up=False)


class LGROW_OT_add_species(ReadsFile):
    """Run a species' Python file, and list its plant. It is a program, so add only one that you
    trust. Its plants in this scene take its new rules"""

    bl_idname = "lgrow.add_species"
    bl_label = "Run and Add"

    filter_glob: StringProperty(default="*.py", options={"HIDDEN"})

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        column = layout.column(align=True)
        column.label(text="This file is a program.", icon="ERROR")
        column.label(text="It runs now, and whenever Blender")
        column.label(text="starts. Add only one that you trust.")

    def act(self, context: Context) -> None:
        scene, species_file = scene_of(context), read_species_file(base.path_of(self.filepath))
        preset = check_species(run_species_file(species_file))
        saved.keep(species_folder(), preset.name, species_file)
        settings_of(scene).preset = name = add_checked(preset, species_file)
        SAVED[name] = ""
        _update(self, scene, [obj for obj in plants_in(scene) if user_species_of(obj) == name])
        redraw()
        self.inform(f"Added {name}")


class LGROW_OT_remove_species(Action):
    """Take this species out of the list. Its file stays, and its plants still play and render"""

    bl_idname = "lgrow.remove_species"
    bl_label = "Remove This Species"
    bl_options = set()  # noqa: RUF012

    species: StringProperty(name="Species", description="Its name")

    def invoke(self, context: Context, event: Event) -> Outcome:
        return base.window_manager().invoke_confirm(self, event, confirm_text="Remove")

    def act(self, context: Context) -> None:
        name = self.species
        listing = [each for each in map(settings_of, bpy.data.scenes) if each.preset == name]
        if kept := name in SAVED:
            saved.forget(species_folder(), name)
            del SAVED[name]
        if name in ADDED or not kept:
            remove_species(name)
        for settings in listing:
            settings.preset = FIRST_PRESET
        redraw()


class LGROW_OT_grow_again(SinglePlantAction):
    """Grow the chosen plant by its species' present rules, with the values that it has"""

    bl_idname = "lgrow.grow_again"
    bl_label = "Grow Again"

    def act(self, context: Context) -> None:
        edit_plant(active_plant(context), {})
        refresh_views(scene_of(context), line_up=False)


def register() -> None:
    """Add the species that are remembered. One that fails does not keep LGrow from starting."""
    SAVED.update(saved.add_saved(species_folder()))


def unregister() -> None:
    """Take those away, and leave any that a script has added."""
    while SAVED:
        with suppress(LGrowError):
            remove_species(SAVED.popitem()[0])
