"""The LGrow tab's panel of plates and charts."""

from bpy.types import Context

from ..operators.base import scene_of
from ..operators.properties.settings import settings_of
from .common import Step, big_button, is_busy, tool


class LGROW_PT_figures(Step):
    bl_label = "5. Figures"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout, asked = self.body(context), settings_of(scene_of(context)).figures
        if is_busy(layout, "lgrow.plate", "lgrow.chart"):
            return
        layout.row().prop(asked, "file_format", expand=True)
        column = layout.column(align=True)
        column.prop(asked, "width_mm")
        column.prop(asked, "dpi")
        layout.separator()
        layout.prop(asked, "days", placeholder="as in 14 21 28")
        layout.prop(asked, "labels")
        layout.row().prop(asked, "plate_views", expand=True)
        layout.prop(asked, "columns")
        row = layout.row()
        row.prop(asked, "one_scale")
        row.prop(asked, "transparent")
        big_button(layout, "lgrow.plate", "IMGDISPLAY", "Save Plate...")
        layout.separator()
        tool(layout, "lgrow.chart", "GRAPH", text="Save Growth Curves...", kind="growth")
        tool(layout, "lgrow.chart", "NLA", text="Save Chronology...", kind="chronology")
