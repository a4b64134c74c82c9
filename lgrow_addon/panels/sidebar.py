"""The LGrow tab of the 3D viewport's sidebar: from growing a plant to its films."""

from typing import Any

from bpy.types import Context

from ..engine.base.dates import date_of
from ..operators.base import HOW_TO_CHOOSE, TAB, find_active_plant, scene_of
from ..operators.preset_library import is_user_preset, listed_presets
from ..operators.properties.plot_settings import SPACINGS
from ..operators.properties.settings import settings_of
from ..operators.viewing import VIEW_ITEMS
from ..scene import plants_in
from ..scene.appearance.highlighting import SCHEMATIC, has_nodules, signals_in
from ..scene.plant.figure_links import source_of
from ..scene.plant.state import is_tree, seed_of
from ..scene.plant.timeline import EPSILON, clock_of
from ..scene.views.cameras import camera_of, has_views
from .common import (
    BIG_BUTTON,
    SidebarPanel,
    big_button,
    button,
    device_row,
    fields,
    message_box,
    paragraph,
    show_progress,
)
from .user_species import draw_regrow_error

_THUMBNAIL, _POPUP_THUMBNAIL = 4.0, 7.0  # lines high


def _draw_preset(layout: Any, settings: Any) -> None:
    row = layout.row(align=True)
    row.prop(settings, "preset", text="")
    if not (preset := listed_presets().get(settings.preset)):
        return
    if is_user_preset(settings.preset):
        row.operator("lgrow.forget_preset", text="", icon="TRASH")
    row = layout.row()
    picture = row.column()
    picture.ui_units_x = _THUMBNAIL
    picture.template_icon_view(
        settings, "thumbnail", show_labels=True, scale=_THUMBNAIL, scale_popup=_POPUP_THUMBNAIL
    )
    estimate = " Its values are estimates." if preset.estimated else ""
    paragraph(row, f"{preset.description}.{estimate}", 20 * _THUMBNAIL + 8)
    paragraph(layout, f"Model: {preset.species.citation}")


def draw_plant_list(layout: Any, context: Context) -> None:
    """The scene's plants, of which a click chooses one."""
    chosen, column = find_active_plant(context), layout.column(align=True)
    for obj in plants_in(scene_of(context)):
        row = column.row(align=True)
        text = obj.name if (seed := seed_of(obj)) is None else f"{obj.name}, seed {seed}"
        choose = row.operator("lgrow.choose", text=text, depress=obj == chosen, translate=False)
        choose.plant = obj.name
        row.operator("lgrow.remove", text="", icon="X").plant = obj.name
    if plants_in(scene_of(context)) and not chosen:
        paragraph(layout, f"{HOW_TO_CHOOSE}.")


def draw_problem(layout: Any, context: Context) -> None:
    """Why the last change had no effect, if it had none."""
    if text := settings_of(scene_of(context)).problem:
        message_box(layout, "That did not work", "ERROR", text)


class LGROW_PT_plants(SidebarPanel):
    bl_label = "1. Plants"

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        settings = settings_of(scene_of(context))
        draw_problem(layout, context)
        _draw_preset(layout, settings)
        row = layout.row()
        row.prop(settings, "individual")
        field = row.row()
        field.enabled = settings.individual
        field.prop(settings, "seed")
        if not show_progress(layout, "lgrow.grow", "lgrow.grow_file"):
            row = layout.split(factor=0.45, align=True)
            row.scale_y = BIG_BUTTON
            row.operator("lgrow.grow", icon="ADD")
            row.operator("lgrow.grow_file", text="Grow from File...")
        draw_plant_list(layout, context)
        if (obj := find_active_plant(context)) and not draw_regrow_error(layout, obj):
            paragraph(layout, f"Edit it in the {TAB} tab.", dim=True)


class LGROW_PT_plot(SidebarPanel):
    bl_label = "Plot or Field"
    bl_parent_id = "LGROW_PT_plants"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        plot = settings_of(scene_of(context)).plot
        fields(layout, plot, "rows", "plants_per_row", "individuals", "stagger", "turn")
        layout.prop(plot, "usual_spacing")
        fields(layout, plot, *(() if plot.usual_spacing else SPACINGS))
        big_button(layout, "lgrow.grow_plot", "LIGHTPROBE_VOLUME", "Grow Plot")


def draw_day_row(layout: Any, context: Context) -> None:
    """The day, with buttons that play it."""
    scene, row = scene_of(context), layout.row(align=True)
    playing = context.screen and context.screen.is_animation_playing
    row.operator("screen.frame_jump", text="", icon="REW").end = False
    row.operator("screen.animation_play", text="", icon="PAUSE" if playing else "PLAY")
    settings = settings_of(scene)
    row.prop(settings, "day")
    if plants_in(scene) and is_tree(clock_of(scene)):
        layout.label(text="{} {}".format(*date_of(settings.day + EPSILON)), translate=False)


class LGROW_PT_timeline(SidebarPanel):
    bl_label = "2. Timeline"

    def draw(self, context: Context) -> None:
        layout = self.body(context).column(align=True)
        draw_day_row(layout, context)
        layout.prop(settings_of(scene_of(context)), "frames_per_day")


class LGROW_PT_views(SidebarPanel):
    bl_label = "3. Views"

    def draw(self, context: Context) -> None:
        layout, scene = self.body(context), scene_of(context)
        for name in ("look", "ground"):
            layout.prop(settings_of(scene), name)
        if signals_in(plants_in(scene)) and settings_of(scene).look != SCHEMATIC:
            layout.prop(settings_of(scene), "signal")
        if has_nodules(plants_in(scene)):
            layout.prop(settings_of(scene), "nodule_scale")
        big_button(layout, "lgrow.set_up_views", "CAMERA_DATA", "Set Up Views")
        if source_of(scene):
            button(self.layout, "lgrow.leave_figure", "BACK", text="Back to My Scene")
        row = layout.row(align=True)
        row.enabled = has_views(scene)
        for view, text, _ in VIEW_ITEMS:
            active = row.enabled and scene.camera == camera_of(scene, view)
            row.operator("lgrow.look_through", text=text, depress=active).view = view
        if row.enabled and plants_in(scene) and (notice := settings_of(scene).title_notice):
            message_box(layout, "Please check", "INFO", notice)


class LGROW_PT_labels_and_size(SidebarPanel):
    bl_label = "Labels and Size"
    bl_parent_id = "LGROW_PT_views"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout = self.body(context)
        for name in ("labels", "stages", "size", "line_up"):
            layout.prop(settings_of(scene_of(context)), name)


class LGROW_PT_render(SidebarPanel):
    bl_label = "4. Render"

    def draw(self, context: Context) -> None:
        layout, settings = self.body(context), settings_of(scene_of(context))
        if show_progress(layout, "lgrow.render"):
            return
        options = settings.figures
        big_button(layout, "lgrow.render", "RENDER_ANIMATION", "Render Films...")
        text = "Turn on This Day..." if options.turntable else "Render This Day..."
        layout.operator("lgrow.render", icon="RENDER_STILL", text=text).still = True
        layout.row().prop(options, "views", expand=True)
        layout.row().prop(options, "formats", expand=True)
        row = layout.row()
        row.prop(options, "turntable")
        row.prop(options, "close_up")
        if options.close_up:
            layout.prop(options, "organ")
        device_row(layout, settings)
        if folder := settings.folder:
            button(layout, "wm.path_open", "FILE_FOLDER", text="Open Folder", filepath=folder)
