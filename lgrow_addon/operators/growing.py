"""Grow and remove plants."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    StringProperty,
)
from bpy.types import Context, Object, Operator, OperatorFileListElement, Scene

from ..engine.base.errors import LGrowError
from ..engine.base.progress import Progress, Steps
from ..engine.model.digitised_species import AUTO, COORDINATES, MM_IN, TRACED, UP
from ..engine.model.preset import MAX_SEED
from ..formats.detection import RSML, format_of
from ..formats.digitised import rsml_among
from ..formats.loading import is_tracing, load_preset
from ..scene import plants_in, remove_plant, set_timing
from ..scene.build.bake import plant_steps
from ..scene.build.figure_scene import drop_stale_copies
from ..scene.build.motion import MAX_FRAME
from ..scene.build.plots import plot_steps
from ..scene.plant.state import is_tree, plant_of, select_only
from ..scene.plant.timeline import best_frame, keyed_range
from ..scene.views.cameras import has_views
from ..scene.views.ownership import is_users_scene
from ..scene.views.viewports import show_plants
from .base import ModalAction, PlantAction, ReadsFile, as_typed, path_of, scene_of
from .preset_library import listed_presets
from .properties.plot_settings import plot_from
from .properties.settings import post_warnings, rate_to_grow, refresh_views, settings_of

PRESET_FILES = "*.toml;*.xlsx;*.csv;*.tsv;*.txt"
_FILE_SETTINGS = ("unit", "diameter_unit", "up", "kinds", "mm_per_pixel", "interval", "plant")


def _preset_property() -> Any:
    return StringProperty(
        name="Preset",
        description="A name or a path. If empty, the one chosen in the sidebar",
        options={"SKIP_SAVE"},
        search=lambda _self, _context, _typed: [
            (name, each.title) for name, each in listed_presets().items()
        ],
        search_options={"SUGGESTION"},
    )


def _seed(settings: Any) -> int | None:
    return settings.seed if settings.individual else None


def _location(scene: Scene, *, at_cursor: bool = False) -> tuple[float, ...] | None:
    """The 3D cursor, or None for the end of the row in a scene that is LGrow's."""
    cursor = scene.cursor.location
    taken = any((obj.location - cursor).length < 1e-6 for obj in plants_in(scene))
    return cursor.to_tuple() if is_users_scene(scene) or (at_cursor and not taken) else None


def select_and_frame(
    operator: Operator, context: Context, obj: Object, *, moving: bool = True
) -> None:
    """Select a new plant and bring it into view, `moving` the timeline to where it looks best.

    In the user's own scene the view and the timeline stay as they are.
    """
    scene = scene_of(context)
    for warning in plant_of(obj).warnings:
        operator.report({"WARNING"}, warning)
    post_warnings(scene, obj)
    if users := is_users_scene(scene):
        first, last = keyed_range(obj) or (0, 0)
        operator.report({"INFO"}, f"{obj.name} grows from frame {first:g} to {last:g}")
    else:
        frame = best_frame(obj) if is_tree(obj) else scene.frame_end
        scene.frame_set(frame if moving else scene.frame_current)
    select_only(obj)
    refresh_views(scene)
    if not (users or has_views(scene)):
        show_plants(context.screen, scene)


def _unsaved(make: Any, name: str, description: str, **more: Any) -> Any:
    return make(name=name, description=description, options={"SKIP_SAVE"}, **more)


class LGROW_OT_grow(ModalAction):
    """Grow a plant. In a scene with things of yours it stands at the 3D cursor, and changes
    nothing else"""

    bl_idname = "lgrow.grow"
    bl_label = "Grow"
    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    preset: _preset_property()
    individual: _unsaved(
        BoolProperty, "Individual", "The one that the seed draws, not the mean plant"
    )
    seed: _unsaved(IntProperty, "Seed", "The same seed gives the same plant", min=0, max=MAX_SEED)
    location: _unsaved(FloatVectorProperty, "Location", "Of its base", subtype="TRANSLATION")
    start: _unsaved(
        IntProperty, "Start Frame", "The frame of its day 0", min=-MAX_FRAME, max=MAX_FRAME
    )
    frames_per_day: _unsaved(FloatProperty, "Frames per Day", "0 takes the scene's pace", min=0)
    show_grown: BoolProperty(name="Go to Its Last Day", description="Move the timeline there")
    at_cursor: BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    def _fill_in(self, scene: Scene) -> None:
        """Take what was not given from the sidebar, so that the redo panel shows it."""
        settings, is_set = settings_of(scene), self.properties.is_property_set
        self.preset = self.preset or settings.preset
        if not is_set("individual"):
            self.individual = is_set("seed") or settings.individual
        if not is_set("seed"):
            self.seed = settings.seed

    def steps(self, context: Context) -> Steps[None]:
        scene, is_set = scene_of(context), self.properties.is_property_set
        self._fill_in(scene)
        preset = load_preset(self.preset)
        seed = self.seed if self.individual and not preset.tracing else None
        rate = as_typed(self.frames_per_day) or rate_to_grow(scene, preset)
        location = (
            self.location if is_set("location") else _location(scene, at_cursor=self.at_cursor)
        )
        obj = yield from plant_steps(scene, preset, seed, rate, location)
        if is_set("start"):
            set_timing(obj, start=self.start)
        self.location, self.start = obj.location, round((keyed_range(obj) or (0, 0))[0])
        select_and_frame(self, context, obj)
        if self.show_grown:
            scene.frame_set(best_frame(obj))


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
        scene, preset = scene_of(context), load_preset(names, changes)
        seed = None if preset.tracing else _seed(settings_of(scene))
        rate = rate_to_grow(scene, preset)
        obj = yield from plant_steps(scene, preset, seed, rate, _location(scene))
        select_and_frame(self, context, obj)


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
        obj = yield from plot_steps(scene, preset, plot, _seed(settings), rate, _location(scene))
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
        drop_stale_copies(scene)
        refresh_views(scene)
