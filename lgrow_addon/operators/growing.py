"""Grow and remove plants."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import CollectionProperty, EnumProperty, FloatProperty, IntProperty, StringProperty
from bpy.types import Context, Object, Operator, OperatorFileListElement

from ..engine.base.errors import LGrowError
from ..engine.base.progress import Progress, Steps
from ..engine.model.digitised_species import AUTO, COORDINATES, MM_IN, TRACED, UP
from ..engine.model.preset import Preset
from ..formats.detection import RSML, format_of
from ..formats.digitised import rsml_among
from ..formats.loading import is_tracing, load_preset
from ..scene import remove_plant
from ..scene.build.bake import plant_steps
from ..scene.build.plots import plot_steps
from ..scene.plant.state import plant_of, select_only
from ..scene.plant.timeline import best_frame
from ..scene.views.viewports import show_plants
from ..scene.views.views import has_views
from .base import ModalAction, PlantAction, ReadsFile, path_of, scene_of
from .properties.plot_settings import plot_from
from .properties.settings import post_warnings, rate_to_grow, refresh_views, settings_of

PRESET_FILES = "*.toml;*.xlsx;*.csv;*.tsv;*.txt"
_FILE_SETTINGS = ("unit", "diameter_unit", "up", "kinds", "mm_per_pixel", "interval", "plant")


def _preset_property() -> Any:
    return StringProperty(
        name="Preset",
        description="A name or a path. If empty, the one chosen in the sidebar",
        options={"SKIP_SAVE"},
    )


def _seed(settings: Any) -> int | None:
    return settings.seed if settings.individual else None


def _grow(operator: Operator, context: Context, preset: Preset) -> Steps[None]:
    scene = scene_of(context)
    seed = None if preset.tracing else _seed(settings_of(scene))
    obj = yield from plant_steps(scene, preset, seed, rate_to_grow(scene, preset))
    select_and_frame(operator, context, obj)


def select_and_frame(
    operator: Operator, context: Context, obj: Object, *, moving: bool = True
) -> None:
    """Select a new plant and bring it into view, `moving` the timeline to where it looks best."""
    scene = scene_of(context)
    for warning in plant_of(obj).warnings:
        operator.report({"WARNING"}, warning)
    post_warnings(scene, obj)
    scene.frame_set(best_frame(scene, obj) if moving else scene.frame_current)
    select_only(obj)
    refresh_views(scene)
    if not has_views(scene):
        show_plants(context.screen, scene)


class LGROW_OT_grow(ModalAction):
    """Grow the chosen preset, beside any plants that are already there"""

    bl_idname = "lgrow.grow"
    bl_label = "Grow"

    preset: _preset_property()

    def steps(self, context: Context) -> Steps[None]:
        name = self.preset or settings_of(scene_of(context)).preset
        yield from _grow(self, context, load_preset(name))


def _file_setting(make: Any, key: str, name: str, **more: Any) -> Any:
    description = TRACED.declared[f"file.{key}"].meaning
    return make(name=name, description=description, options={"SKIP_SAVE"}, **more)


def _items(words: Any) -> list[tuple[str, str, str]]:
    return [(AUTO, "Automatic", ""), *((word, word, "") for word in words)]


class LGROW_OT_grow_file(ReadsFile, ModalAction):
    """Grow from a spreadsheet, a preset, an MTG or an RSML file. Several RSML files, or their
    folder, play as a dated series"""

    bl_idname = "lgrow.grow_file"
    bl_label = "Grow from File"

    filter_glob: StringProperty(default=f"{PRESET_FILES};*.mtg;*.rsml;*.xml", options={"HIDDEN"})
    files: CollectionProperty(type=OperatorFileListElement, options={"HIDDEN", "SKIP_SAVE"})
    unit: _file_setting(EnumProperty, "unit", "Unit", items=_items(MM_IN))
    diameter_unit: _file_setting(
        EnumProperty, "diameter_unit", "Diameters", items=_items([*MM_IN, COORDINATES])
    )
    up: _file_setting(EnumProperty, "up", "Up", items=_items(UP))
    kinds: _file_setting(StringProperty, "kinds", "Classes")
    mm_per_pixel: _file_setting(FloatProperty, "mm_per_pixel", "mm a Pixel", min=0, precision=4)
    interval: _file_setting(FloatProperty, "interval", "Days Apart", min=0)
    plant: _file_setting(IntProperty, "plant", "Only Plant", min=0)

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.label(text="For MTG and RSML files")
        for name in _FILE_SETTINGS:
            layout.prop(self, name)

    def _chosen(self) -> list[str]:
        """The files that are selected, or else the folder that the browser stands in."""
        if self.filepath.endswith(("/", "\\")):
            folder = Path(bpy.path.abspath(self.filepath))
            if rsml_among(folder.glob("*")):
                return [str(folder)]
        path = path_of(self.filepath)
        names = [each.name for each in self.files if each.name]
        return [str(path.with_name(name)) for name in names] if len(names) > 1 else [str(path)]

    def steps(self, context: Context) -> Steps[None]:
        names = self._chosen()
        if len(names) > 1 and any(format_of(Path(name)) != RSML for name in names):
            raise LGrowError("only RSML files make a series. Choose one file, or only those.")
        given = {name: getattr(self, name) for name in _FILE_SETTINGS if is_tracing(names[0])}
        changes = {f"file.{key}": each for key, each in given.items() if each and each != AUTO}
        yield Progress("Reading", 0, 1)
        yield from _grow(self, context, load_preset(names, changes))


class LGROW_OT_grow_plot(ModalAction):
    """Grow rows of the chosen preset. Each distinct individual takes as long as one Grow"""

    bl_idname = "lgrow.grow_plot"
    bl_label = "Grow Plot"

    preset: _preset_property()

    def steps(self, context: Context) -> Steps[None]:
        scene = scene_of(context)
        settings = settings_of(scene)
        preset, plot = load_preset(self.preset or settings.preset), plot_from(settings.plot)
        rate = rate_to_grow(scene, preset)
        obj = yield from plot_steps(scene, preset, plot, _seed(settings), rate)
        select_and_frame(self, context, obj)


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
