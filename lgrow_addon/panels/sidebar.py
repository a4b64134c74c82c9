"""The LGrow tab of the 3D viewport's sidebar: from growing a plant to its films."""

from typing import Any

from bpy.types import Context, Object

from ..engine.base.dates import date_of
from ..operators.base import chosen_plant, scene_of
from ..operators.preset_library import is_own, listed_presets
from ..operators.properties.plot_settings import SPACINGS
from ..operators.properties.settings import settings_of
from ..operators.viewing import VIEW_ITEMS
from ..scene import plants_in
from ..scene.appearance.highlighting import SCHEMATIC, has_nodules, signals_in
from ..scene.plant.state import is_tree, seed_of
from ..scene.plant.timeline import clock_of
from ..scene.views.cameras import camera_of
from ..scene.views.views import has_views
from .common import Step, big_button, is_busy, message, paragraph, tool
from .user_species import unknown_plant

_THUMBNAIL = 4.0  # lines high


def _preset(layout: Any, settings: Any) -> None:
    row = layout.row(align=True)
    row.prop(settings, "preset", text="")
    if not (preset := listed_presets().get(settings.preset)):
        return
    if is_own(settings.preset):
        row.operator("lgrow.forget_preset", text="", icon="TRASH")
    row = layout.row()
    picture = row.column()
    picture.ui_units_x = _THUMBNAIL
    picture.template_icon_view(settings, "preset", scale=_THUMBNAIL, scale_popup=5)
    estimate = " Its values are estimates." * preset.estimated
    paragraph(row, f"{preset.description}.{estimate}", 20 * _THUMBNAIL + 8)
    paragraph(layout, f"Model: {preset.species.citation}")


def plant_list(layout: Any, context: Context) -> None:
    """The scene's plants, of which a click chooses one."""
    chosen, column = chosen_plant(context), layout.column(align=True)
    for obj in plants_in(scene_of(context)):
        row = column.row(align=True)
        button = row.operator(
            "lgrow.choose", text=_listed(obj), depress=obj == chosen, translate=False
        )
        button.plant = obj.name
        row.operator("lgrow.remove", text="", icon="X").plant = obj.name


def _listed(obj: Object) -> str:
    return obj.name if (seed := seed_of(obj)) is None else f"{obj.name}, seed {seed}"


def problem(layout: Any, context: Context) -> None:
    """Why the last change had no effect, if it had none."""
    if text := settings_of(scene_of(context)).problem:
        message(layout, "That did not work", "ERROR", text)


class LGROW_PT_plants(Step):
    bl_label = "1. Plants"

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        settings = settings_of(scene_of(context))
        problem(layout, context)
        _preset(layout, settings)
        row = layout.row()
        row.prop(settings, "individual")
        field = row.row()
        field.enabled = settings.individual
        field.prop(settings, "seed")
        big_button(layout, "lgrow.grow", "ADD", "Grow")
        if not is_busy(layout, "lgrow.grow_file"):
            layout.operator("lgrow.grow_file", icon="FILEBROWSER", text="Grow from File...")
        plant_list(layout, context)
        if plants_in(scene_of(context)) and not unknown_plant(layout, chosen_plant(context)):
            if not is_busy(layout, "lgrow.duplicate"):
                layout.operator("lgrow.duplicate", icon="DUPLICATE")
            paragraph(layout, "Edit the chosen plant in the Your Plant tab.", dim=True)


class LGROW_PT_plot(Step):
    bl_label = "Plot or Field"
    bl_parent_id = "LGROW_PT_plants"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        plot = settings_of(scene_of(context)).plot
        column = layout.column(align=True)
        for name in ("rows", "plants_per_row", "individuals", "stagger", "turn"):
            column.prop(plot, name)
        layout.prop(plot, "usual_spacing")
        column = layout.column(align=True)
        for name in () if plot.usual_spacing else SPACINGS:
            column.prop(plot, name)
        big_button(layout, "lgrow.grow_plot", "LIGHTPROBE_VOLUME", "Grow Plot")


def day_row(layout: Any, context: Context) -> None:
    """The day, with buttons that play it."""
    scene, row = scene_of(context), layout.row(align=True)
    playing = context.screen and context.screen.is_animation_playing
    row.operator("screen.frame_jump", text="", icon="REW").end = False
    row.operator("screen.animation_play", text="", icon="PAUSE" if playing else "PLAY")
    row.prop(settings := settings_of(scene), "day")
    if plants_in(scene) and is_tree(clock_of(scene)):
        layout.label(text="{} {}".format(*date_of(settings.day + 1e-3)), translate=False)


class LGROW_PT_timeline(Step):
    bl_label = "2. Timeline"

    def draw(self, context: Context) -> None:
        day_row(layout := self.body(context), context)
        layout.prop(settings_of(scene_of(context)), "frames_per_day")


class LGROW_PT_views(Step):
    bl_label = "3. Views"

    def draw(self, context: Context) -> None:
        layout, scene = self.body(context), scene_of(context)
        for name in ("look", "ground", "labels", "size", "stages", "line_up"):
            layout.prop(settings_of(scene), name)
        if signals_in(plants_in(scene)) and settings_of(scene).look != SCHEMATIC:
            layout.prop(settings_of(scene), "signal")
        if has_nodules(plants_in(scene)):
            layout.prop(settings_of(scene), "nodule_scale")
        big_button(layout, "lgrow.set_up_views", "CAMERA_DATA", "Set Up Views")
        row = layout.row(align=True)
        row.enabled = has_views(scene)
        for view, text, _ in VIEW_ITEMS:
            active = row.enabled and scene.camera == camera_of(scene, view)
            row.operator("lgrow.look_through", text=text, depress=active).view = view


class LGROW_PT_render(Step):
    bl_label = "4. Render"

    def draw(self, context: Context) -> None:
        layout, settings = self.body(context), settings_of(scene_of(context))
        if is_busy(layout, "lgrow.render"):
            return
        asked = settings.figures
        big_button(layout, "lgrow.render", "RENDER_ANIMATION", "Render Films...")
        text = "Turn on This Day..." if asked.turntable else "Render This Day..."
        layout.operator("lgrow.render", icon="RENDER_STILL", text=text).still = True
        layout.row().prop(asked, "views", expand=True)
        layout.row().prop(asked, "formats", expand=True)
        row = layout.row()
        row.prop(asked, "turntable")
        row.prop(asked, "close_up")
        if asked.close_up:
            layout.prop(asked, "organ")
        if settings.folder:
            tool(
                layout, "wm.path_open", "FILE_FOLDER", text="Open Folder", filepath=settings.folder
            )
