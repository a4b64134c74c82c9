"""Grow and remove plants."""

import bpy
from bpy.props import StringProperty
from bpy.types import Context, Event, Operator

from ..engine.errors import LGrowError
from ..formats.presets import load_preset
from ..scene import add_plant, remove_plant
from ..scene.plants import plant_of
from ..scene.viewports import show_plants
from ..scene.views import has_views
from .base import Action, Outcome, PlantAction, scene_of
from .settings import refresh_views, settings_of


def _grow(operator: Operator, context: Context, preset: str) -> None:
    scene = scene_of(context)
    obj = add_plant(scene, load_preset(preset), frames_per_day=settings_of(scene).frames_per_day)
    for warning in plant_of(obj).warnings:
        operator.report({"WARNING"}, warning)
    # On day 0 there is nothing to see.
    scene.frame_set(scene.frame_end)
    if layer := context.view_layer:
        for other in layer.objects:
            other.select_set(other == obj)
        layer.objects.active = obj
    if has_views(scene):
        refresh_views(scene)
    else:
        show_plants(context.screen, scene)


class LGROW_OT_grow(Action):
    """Grow the chosen preset, beside any plants that are already there"""

    bl_idname = "lgrow.grow"
    bl_label = "Grow"

    preset: StringProperty(
        name="Preset",
        description="A name or a path. If empty, the one chosen in the sidebar",
        options={"SKIP_SAVE"},
    )

    def act(self, context: Context) -> None:
        _grow(self, context, self.preset or settings_of(scene_of(context)).preset)


class LGROW_OT_grow_file(Action):
    """Grow a plant from a preset file of your own"""

    bl_idname = "lgrow.grow_file"
    bl_label = "Grow from File"

    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.toml", options={"HIDDEN"})

    def invoke(self, context: Context, event: Event) -> Outcome:
        assert context.window_manager
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def act(self, context: Context) -> None:
        _grow(self, context, bpy.path.abspath(self.filepath))


class LGROW_OT_remove(PlantAction):
    """Remove this plant and its labels"""

    bl_idname = "lgrow.remove"
    bl_label = "Remove Plant"

    plant: StringProperty(name="Plant", description="The name of the plant's object")

    def act(self, context: Context) -> None:
        scene = scene_of(context)
        if self.plant not in scene.objects:
            raise LGrowError(f"scene {scene.name} has no object named {self.plant!r}.")
        remove_plant(scene.objects[self.plant])
        refresh_views(scene)
