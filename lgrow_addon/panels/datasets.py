"""The LGrow tab's panel for sets of labelled images."""

from bpy.types import Context

from ..engine.datasets.conditions import GROUPS
from ..operators.base import scene_of
from ..operators.properties.dataset_settings import RANGES
from ..operators.properties.settings import settings_of
from .common import Step, big_button, is_busy, paragraph, tool


class LGROW_PT_dataset(Step):
    bl_label = "7. Image Set"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout, asked = self.body(context), settings_of(scene_of(context)).dataset
        if is_busy(layout, "lgrow.dataset", "lgrow.preview_dataset"):
            return
        paragraph(
            layout, "Varied individuals of the plants above, labelled for training.", dim=True
        )
        column = layout.column(align=True)
        for name in ("count", "width", "height", "seed", "series"):
            column.prop(asked, name)
        layout.prop(asked, "own_ages")
        column = layout.column(align=True)
        for name in ("first_day", "last_day") if asked.own_ages else ():
            column.prop(asked, name)
        layout.row().prop(asked, "views", expand=True)
        layout.row().prop(asked, "look", expand=True)
        layout.prop(asked, "ground")
        layout.prop(asked, "backgrounds", placeholder="a plain chamber")
        layout.prop(asked, "yolo")
        column = layout.column(align=True)
        for name in ("whole_leaves", "whole_flowers", "points"):
            column.prop(asked, name)
        tool(layout, "lgrow.preview_dataset", "HIDE_OFF", text="Preview")
        big_button(layout, "lgrow.dataset", "RENDERLAYERS", "Make Image Set...")
        tool(layout, "lgrow.dataset_recipe", "FILE_SCRIPT", text="Save Recipe...")


class LGROW_PT_dataset_ranges(Step):
    bl_label = "Camera and Light"
    bl_parent_id = "LGROW_PT_dataset"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout, asked = self.body(context), settings_of(scene_of(context)).dataset
        paragraph(layout, "Each individual draws a value between the two ends.", dim=True)
        for group in GROUPS:
            column = layout.column(align=True)
            column.label(text=group.title(), icon="DOT")
            for name in (name for name in RANGES if name.startswith(group)):
                split = column.split(factor=0.38, align=True)
                split.label(text=asked.bl_rna.properties[name].name)
                split.row(align=True).prop(asked, name, text="")
