"""Grow and remove plants."""

from typing import Any

from bpy.props import StringProperty
from bpy.types import Context, Object, Operator, Scene

from ..engine.errors import LGrowError
from ..engine.steps import Steps
from ..formats.presets import load_preset
from ..scene import remove_plant
from ..scene.bake import plant_steps
from ..scene.plants import choose, plant_of
from ..scene.plots import plot_steps
from ..scene.timeline import age_curve
from ..scene.viewports import show_plants
from ..scene.views import has_views
from .base import PlantAction, ReadsFile, Stepped, path_of, scene_of
from .plot_settings import plot_from
from .settings import pace_to_grow, post_warnings, refresh_views, settings_of

PRESET_FILES = "*.toml;*.xlsx;*.csv;*.tsv;*.txt"


def _preset_property() -> Any:
    return StringProperty(
        name="Preset",
        description="A name or a path. If empty, the one chosen in the sidebar",
        options={"SKIP_SAVE"},
    )


def _seed(settings: Any) -> int | None:
    return settings.seed if settings.individual else None


def _grow(operator: Operator, context: Context, name: str) -> Steps[None]:
    scene, preset = scene_of(context), load_preset(name)
    seed = _seed(settings_of(scene))
    obj = yield from plant_steps(scene, preset, seed, pace_to_grow(scene, preset))
    present(operator, context, obj)


def _best_frame(scene: Scene, obj: Object) -> int:
    """On day 0 there is nothing to see, and a tree ends its run bare, so it is shown in fruit."""
    plant = plant_of(obj)
    picked = plant.organs.death[
        (plant.organs.kind == "fruit") & (plant.organs.death <= plant.last_day)
    ]
    if plant.tree and len(picked):
        return int(age_curve(obj).range()[1] * (picked.max() - 1) / plant.last_day)
    return scene.frame_end


def present(operator: Operator, context: Context, obj: Object, *, moving: bool = True) -> None:
    """Choose a new plant and bring it into view, `moving` the timeline to where it looks best."""
    scene = scene_of(context)
    for warning in plant_of(obj).warnings:
        operator.report({"WARNING"}, warning)
    post_warnings(scene, obj)
    scene.frame_set(_best_frame(scene, obj) if moving else scene.frame_current)
    choose(obj)
    refresh_views(scene)
    if not has_views(scene):
        show_plants(context.screen, scene)


class LGROW_OT_grow(Stepped):
    """Grow the chosen preset, beside any plants that are already there"""

    bl_idname = "lgrow.grow"
    bl_label = "Grow"

    preset: _preset_property()

    def steps(self, context: Context) -> Steps[None]:
        return _grow(self, context, self.preset or settings_of(scene_of(context)).preset)


class LGROW_OT_grow_file(ReadsFile, Stepped):
    """Grow a plant from a spreadsheet or a preset file of your own"""

    bl_idname = "lgrow.grow_file"
    bl_label = "Grow from File"

    filter_glob: StringProperty(default=PRESET_FILES, options={"HIDDEN"})

    def steps(self, context: Context) -> Steps[None]:
        yield from _grow(self, context, str(path_of(self.filepath)))


class LGROW_OT_grow_plot(Stepped):
    """Grow rows of the chosen preset. Each distinct individual takes as long as one Grow"""

    bl_idname = "lgrow.grow_plot"
    bl_label = "Grow Plot"

    preset: _preset_property()

    def steps(self, context: Context) -> Steps[None]:
        scene = scene_of(context)
        settings = settings_of(scene)
        preset, plot = load_preset(self.preset or settings.preset), plot_from(settings.plot)
        pace = pace_to_grow(scene, preset)
        present(self, context, (yield from plot_steps(scene, preset, plot, _seed(settings), pace)))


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
