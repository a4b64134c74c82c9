"""The LGrow tab's panel for sets of labelled images."""

from bpy.types import Context

from ..engine.datasets.conditions import GROUPS
from ..operators.base import scene_of
from ..operators.properties.dataset_settings import RANGES
from ..operators.properties.settings import settings_of
from .common import SidebarPanel, big_button, button, device_row, fields, paragraph, show_progress


class LGROW_PT_dataset(SidebarPanel):
    bl_label = "7. Image Set"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout, options = self.body(context), settings_of(scene_of(context)).dataset
        if show_progress(layout, "lgrow.dataset", "lgrow.preview_dataset"):
            return
        text = "Varied individuals of the plants above, labelled for training."
        paragraph(layout, text, dim=True)
        fields(layout, options, "count", "width", "height", "seed", "series")
        layout.prop(options, "own_ages")
        fields(layout, options, *(("first_day", "last_day") if options.own_ages else ()))
        layout.row().prop(options, "views", expand=True)
        layout.row().prop(options, "look", expand=True)
        layout.prop(options, "ground")
        layout.prop(options, "backgrounds", placeholder="a plain chamber")
        layout.prop(options, "yolo")
        fields(layout, options, "whole_leaves", "whole_flowers", "points")
        device_row(layout, settings_of(scene_of(context)))
        button(layout, "lgrow.preview_dataset", "HIDE_OFF", text="Preview")
        big_button(layout, "lgrow.dataset", "RENDERLAYERS", "Make Image Set...")
        button(layout, "lgrow.dataset_recipe", "FILE_SCRIPT", text="Save Recipe...")


class LGROW_PT_dataset_ranges(SidebarPanel):
    bl_label = "Camera and Light"
    bl_parent_id = "LGROW_PT_dataset"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout, options = self.body(context), settings_of(scene_of(context)).dataset
        paragraph(layout, "Each individual draws a value between the two ends.", dim=True)
        for group in GROUPS:
            column = layout.column(align=True)
            column.label(text=group.title(), icon="DOT")
            for name in (name for name in RANGES if name.startswith(group)):
                split = column.split(factor=0.38, align=True)
                split.label(text=options.bl_rna.properties[name].name)
                split.row(align=True).prop(options, name, text="")
