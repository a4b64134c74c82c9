"""The LGrow tab of the 3D viewport's sidebar: four steps, from top to bottom."""

import textwrap
from typing import Any

from bpy.types import Context, Panel

from ..engine.dates import date_of
from ..operators.base import scene_of
from ..operators.plot_settings import SPACINGS
from ..operators.rendering import LGROW_OT_render
from ..operators.settings import settings_of, shipped_presets
from ..operators.viewing import VIEW_ITEMS
from ..scene import plants_in
from ..scene.cameras import camera_of
from ..scene.emphasis import has_nodules, signals_in
from ..scene.plants import is_tree, seed_of
from ..scene.timeline import clock_of
from ..scene.views import has_views

_PIXELS_PER_LETTER, _MARGIN_PIXELS = 6.2, 62


def _paragraph(layout: Any, context: Any, text: str) -> None:
    """A label cannot wrap by itself."""
    pixels = context.region.width / context.preferences.system.ui_scale - _MARGIN_PIXELS
    column = layout.column(align=True)
    column.scale_y = 0.8
    for line in textwrap.wrap(text, max(int(pixels / _PIXELS_PER_LETTER), 12)):
        column.label(text=line)


def _big_button(layout: Any, operator: str, icon: str, text: str) -> None:
    row = layout.row()
    row.scale_y = 1.4
    row.operator(operator, icon=icon, text=text)


class _Step(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "LGrow"

    def _body(self, context: Context) -> Any:
        """A layout that is greyed out until there is a plant."""
        assert self.layout
        column = self.layout.column()
        column.enabled = bool(plants_in(scene_of(context)))
        return column


class LGROW_PT_plants(_Step):
    bl_label = "1. Plants"

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        scene = scene_of(context)
        settings = settings_of(scene)
        if settings.problem:
            box = layout.box()
            box.label(text="That did not work", icon="ERROR")
            _paragraph(box, context, settings.problem)
        layout.prop(settings, "preset", text="")
        row = layout.row()
        row.prop(settings, "individual")
        field = row.row()
        field.enabled = settings.individual
        field.prop(settings, "seed")
        _big_button(layout, "lgrow.grow", "ADD", "Grow")
        if preset := shipped_presets().get(settings.preset):
            _paragraph(layout, context, f"{preset.description}.")
        layout.operator("lgrow.grow_file", icon="FILEBROWSER", text="Grow from File...")
        if plants := plants_in(scene):
            column = layout.box().column(align=True)
            for obj in plants:
                row = column.row()
                seed = seed_of(obj)
                text = obj.name if seed is None else f"{obj.name}, seed {seed}"
                row.label(text=text, translate=False)
                row.operator("lgrow.remove", text="", icon="X", emboss=False).plant = obj.name


class LGROW_PT_plot(_Step):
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
        _big_button(layout, "lgrow.grow_plot", "LIGHTPROBE_VOLUME", "Grow Plot")


class LGROW_PT_timeline(_Step):
    bl_label = "2. Timeline"

    def draw(self, context: Context) -> None:
        layout, scene = self._body(context), scene_of(context)
        settings = settings_of(scene)
        playing = context.screen and context.screen.is_animation_playing
        row = layout.row(align=True)
        row.operator("screen.frame_jump", text="", icon="REW").end = False
        row.operator("screen.animation_play", text="", icon="PAUSE" if playing else "PLAY")
        row.prop(settings, "day")
        if plants_in(scene) and is_tree(clock_of(scene)):
            layout.label(text="{} {}".format(*date_of(settings.day + 1e-3)), translate=False)
        layout.prop(settings, "frames_per_day")


class LGROW_PT_views(_Step):
    bl_label = "3. Views"

    def draw(self, context: Context) -> None:
        layout, scene = self._body(context), scene_of(context)
        for name in ("look", "ground", "labels", "size", "stages", "line_up"):
            layout.prop(settings_of(scene), name)
        if signals_in(plants_in(scene)):
            layout.prop(settings_of(scene), "signal")
        if has_nodules(plants_in(scene)):
            layout.prop(settings_of(scene), "nodule_scale")
        _big_button(layout, "lgrow.set_up_views", "CAMERA_DATA", "Set Up Views")
        row = layout.row(align=True)
        row.enabled = has_views(scene)
        for view, text, _ in VIEW_ITEMS:
            active = row.enabled and scene.camera == camera_of(scene, view)
            row.operator("lgrow.look_through", text=text, depress=active).view = view


class LGROW_PT_render(_Step):
    bl_label = "4. Render"

    def draw(self, context: Context) -> None:
        layout, folder = self._body(context), settings_of(scene_of(context)).folder
        if progress := LGROW_OT_render.progress:
            layout.progress(
                factor=progress.done / progress.total, text=f"{progress.done} of {progress.total}"
            )
            layout.label(text="Press Esc to stop")
            return
        _big_button(layout, "lgrow.render", "RENDER_ANIMATION", "Render Films...")
        layout.operator("lgrow.render", icon="RENDER_STILL", text="Render This Day...").still = True
        if folder:
            layout.operator(
                "wm.path_open", icon="FILE_FOLDER", text="Open Folder"
            ).filepath = folder
