"""Grow and remove plants."""

from typing import Any

import bpy
from bpy.props import StringProperty
from bpy.types import Context, Event, Object, Operator, Scene

from ..engine.errors import LGrowError
from ..formats.presets import load_preset
from ..scene import add_plant, add_plot, remove_plant
from ..scene.plants import plant_of
from ..scene.timeline import age_curve
from ..scene.viewports import show_plants
from ..scene.views import has_views
from .base import Action, Outcome, PlantAction, scene_of
from .plot_settings import plot_from
from .settings import pace_to_grow, refresh_views, settings_of


def _preset_property() -> Any:
    return StringProperty(
        name="Preset",
        description="A name or a path. If empty, the one chosen in the sidebar",
        options={"SKIP_SAVE"},
    )


def _seed(settings: Any) -> int | None:
    return settings.seed if settings.individual else None


def _grow(operator: Operator, context: Context, name: str) -> None:
    scene, preset = scene_of(context), load_preset(name)
    seed = _seed(settings_of(scene))
    obj = add_plant(scene, preset, seed=seed, frames_per_day=pace_to_grow(scene, preset))
    _present(operator, context, obj)


def _best_frame(scene: Scene, obj: Object) -> int:
    """On day 0 there is nothing to see, and a tree ends its run bare, so it is shown in fruit."""
    plant = plant_of(obj)
    picked = plant.organs.death[
        (plant.organs.kind == "fruit") & (plant.organs.death <= plant.last_day)
    ]
    if plant.tree and len(picked):
        return int(age_curve(obj).range()[1] * (picked.max() - 1) / plant.last_day)
    return scene.frame_end


def _present(operator: Operator, context: Context, obj: Object) -> None:
    scene = scene_of(context)
    for warning in plant_of(obj).warnings:
        operator.report({"WARNING"}, warning)
    scene.frame_set(_best_frame(scene, obj))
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

    preset: _preset_property()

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


class LGROW_OT_grow_plot(Action):
    """Grow rows of the chosen preset. Each distinct individual takes as long as one Grow"""

    bl_idname = "lgrow.grow_plot"
    bl_label = "Grow Plot"

    preset: _preset_property()

    def act(self, context: Context) -> None:
        scene, manager = scene_of(context), context.window_manager
        assert manager
        settings = settings_of(scene)
        preset = load_preset(self.preset or settings.preset)
        manager.progress_begin(0, 1)
        try:
            obj = add_plot(
                scene,
                preset,
                plot_from(settings.plot),
                seed=_seed(settings),
                frames_per_day=pace_to_grow(scene, preset),
                progress=lambda _name, done, total: manager.progress_update(done / total),
            )
        finally:
            manager.progress_end()
        _present(self, context, obj)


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
