"""The LGrow Plant tab: the chosen plant, its files, its photographs and its fit."""

from typing import Any

from bpy.types import Context, Object

from ..engine.base.errors import LGrowError
from ..operators.base import TAB, active_plant, find_active_plant, scene_of
from ..operators.editing.baking import LGROW_OT_bake
from ..operators.editing.fields import editor_of
from ..operators.photos.photographs import PHOTO_VIEWS, find_active_photo
from ..operators.properties.settings import settings_of
from ..scene import plants_in
from ..scene.build.editing import check_editable, draft_error, draft_of, has_draft
from ..scene.build.fitting import keys_to_fit, last_fit
from ..scene.build.shape_editor import editor_in
from ..scene.build.stage_row import has_stages
from ..scene.photos import reference_images
from ..scene.photos.landmarks import marks_on
from ..scene.plant.state import is_digitised, is_still, regrow_error
from ..scene.plant.timeline import age_path
from .common import (
    ICON,
    SidebarPanel,
    big_button,
    button,
    message_box,
    paragraph,
    progress_bar,
    show_progress,
)
from .sidebar import draw_day_row, draw_plant_list, draw_problem
from .user_species import draw_regrow_error


def _edit_error(obj: Object | None) -> str:
    """Why a plant cannot be edited, if it cannot."""
    if not obj:
        return "Grow a plant in the LGrow tab first."
    try:
        check_editable(obj)
        draft_of(obj)
    except LGrowError as error:
        return str(error)
    return regrow_error(obj)


def is_valid_digitised(obj: Object | None) -> bool:
    """Whether a plant is from an MTG or RSML file, and can be measured though not edited."""
    try:
        return bool(obj and is_digitised(obj) and age_path(obj) and draft_of(obj))
    except LGrowError:
        return False


class PlantPanel(SidebarPanel):
    """A panel that needs a plant which can be edited."""

    bl_category = TAB

    @classmethod
    def poll(cls, context: Context) -> bool:
        return not (_edit_error(find_active_plant(context)) or editor_in(scene_of(context)))


def _has_messages(context: Context) -> bool:
    settings = settings_of(scene_of(context))
    return bool(settings.problem or settings.notice or draft_error(active_plant(context)))


def _draw_bake_state(layout: Any, context: Context) -> None:
    """Always one line high, or a slider would move from under the mouse."""
    obj, row = active_plant(context), layout.row(align=True)
    if LGROW_OT_bake.running:
        if LGROW_OT_bake.progress:
            progress_bar(row, LGROW_OT_bake.progress)
        else:
            row.label(text="The bake follows...", icon="TIME")
        row.operator("lgrow.stop_bake", text="", icon="X")
    elif has_draft(obj):
        if draft_error(obj):
            row.label(text="See Messages", icon="ERROR")
        else:
            row.operator("lgrow.bake", text="Bake Edits", icon="FILE_REFRESH")
        row.operator("lgrow.discard", icon="TRASH")
    elif _has_messages(context):
        row.label(text="See Messages, below", icon="INFO")
    else:
        row.label(text="All days are up to date", icon="CHECKMARK")


def _draw_shape_editing(layout: Any, context: Context, editor: Object) -> None:
    text = f"Drag the points of {editor['key']} beside the plant. Ctrl+Z takes a move back."
    box = message_box(layout, "Editing a shape", "OUTLINER_DATA_SURFACE", text)
    big_button(box, "lgrow.use_shape", "CHECKMARK", "Use This Shape")
    box.operator("lgrow.cancel_shape")
    draw_problem(layout, context)


class LGROW_PT_your_plant(SidebarPanel):
    bl_label = "Chosen Plant"
    bl_category = TAB

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        if editor := editor_in(scene_of(context)):
            _draw_shape_editing(layout, context, editor)
            return
        draw_plant_list(layout, context)
        obj = find_active_plant(context)
        if not obj and plants_in(scene_of(context)):
            return  # the list asks for a choice
        if draw_regrow_error(layout, obj):
            draw_day_row(layout, context)
            draw_problem(layout, context)
            return
        if why := _edit_error(obj):
            paragraph(layout, why)
            if obj and is_valid_digitised(obj) and not is_still(obj):
                draw_day_row(layout, context)
            return
        if not show_progress(layout, "lgrow.duplicate"):
            layout.operator("lgrow.duplicate", icon="DUPLICATE")
        draw_day_row(layout, context)
        _draw_bake_state(layout, context)


class LGROW_PT_messages(PlantPanel):
    """It stands below the parameters, so that no slider moves when it appears."""

    bl_label = "Messages"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return super().poll(context) and _has_messages(context)

    def draw(self, context: Context) -> None:
        layout = self.layout
        draw_problem(layout, context)
        if error := draft_error(active_plant(context)):
            message_box(layout, "This will not grow yet", "ERROR", error)
        elif notice := settings_of(scene_of(context)).notice:
            message_box(layout, "Please check", "INFO", notice)


class LGROW_PT_files(PlantPanel):
    bl_label = "Spreadsheets and Presets"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        layout.label(text="Name in pictures")
        layout.prop(editor_of(context), "title", text="")
        column = layout.column(align=True)
        button(column, "lgrow.save_preset", "EXPORT", text="Save as Spreadsheet...", format=".xlsx")
        button(column, "lgrow.save_preset", "EXPORT", text="Save as Preset File...", format=".toml")
        column.operator("lgrow.load_preset", text="Load into This Plant...", icon="IMPORT")
        layout.operator("lgrow.keep_preset", text="Add to My Presets...", icon="BOOKMARKS")


def _draw_photo(layout: Any, obj: Object, photo: Object) -> None:
    days = layout.grid_flow(row_major=True, columns=5, even_columns=True, align=True)
    for each in reference_images.photos_of(obj, photo["view"]):
        op = days.operator("lgrow.face", text=f"{each['day']:g}", depress=each == photo)
        op.view, op.day = each["view"], each["day"]
    row = layout.row(align=True)
    row.prop(photo, "color", index=3, text="Opacity", slider=True)
    row.operator("lgrow.turn_photos", text="", icon="LOOP_FORWARDS")
    row.operator("lgrow.remove_photo", text="", icon="TRASH")
    layout.operator("lgrow.click_scale", icon="DRIVER_DISTANCE")
    if reference_images.is_scaled(photo):
        paragraph(layout, f"One pixel is {reference_images.mm_per_pixel(photo):.3g} mm.")
    else:
        layout.label(text="Its scale is only a guess", icon="ERROR")
    marked = len(marks_on(photo))
    text = f"Mark Leaves ({marked} marked)" if marked else "Mark Leaves"
    layout.operator("lgrow.mark_leaves", text=text, icon="TRACKER")


class LGROW_PT_photos(PlantPanel):
    bl_label = "Photographs"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        obj, row = active_plant(context), layout.row(align=True)
        for view, text, _ in PHOTO_VIEWS:
            op = row.operator("lgrow.face", text=text, depress=editor_of(context).view == view)
            op.view = view
        layout.operator("lgrow.add_photos", text="Add Photographs...", icon="IMAGE_DATA")
        if photo := find_active_photo(context):
            _draw_photo(layout, obj, photo)
        layout.operator("lgrow.stage_row", icon="IMGDISPLAY", depress=has_stages(obj))


class LGROW_PT_fit(PlantPanel):
    bl_label = "Fit"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        obj = active_plant(context)
        if not keys_to_fit(obj):
            paragraph(layout, "Fit adjusts what your data bear on, unless you choose.")
        for key in keys_to_fit(obj):
            row = layout.row()
            paragraph(row, key, ICON + 8)
            op = row.operator("lgrow.fit_key", text="", icon="X", emboss=False)
            op.key, op.chosen = key, False
        layout.operator("lgrow.fit_key", text="Choose a Parameter...", icon="ADD")
        big_button(layout, "lgrow.fit", "NORMALIZE_FCURVES", "Fit to a File...")
        if any(map(marks_on, reference_images.photos_of(obj))):
            big_button(layout, "lgrow.fit_marks", "TRACKER", "Fit to Marked Leaves...")
        if result := last_fit(obj):
            box = message_box(layout, "Last fit", "CHECKMARK", result["summary"])
            button(box, "wm.path_open", "FILE", text="Open the Report", filepath=result["report"])
