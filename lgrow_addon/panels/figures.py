"""The LGrow tab's panel of plates and charts."""

from bpy.types import Context

from ..operators.base import scene_of
from ..operators.properties.settings import settings_of
from .common import SidebarPanel, big_button, button, fields, show_progress


class LGROW_PT_figures(SidebarPanel):
    bl_label = "5. Figures"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    def draw(self, context: Context) -> None:
        layout, options = self.body(context), settings_of(scene_of(context)).figures
        if show_progress(layout, "lgrow.plate", "lgrow.chart"):
            return
        layout.row().prop(options, "file_format", expand=True)
        fields(layout, options, "width_mm", "dpi", "min_font")
        layout.separator()
        layout.prop(options, "days", placeholder="as in 14 21 28")
        layout.prop(options, "labels")
        layout.row().prop(options, "plate_views", expand=True)
        layout.prop(options, "columns")
        row = layout.row()
        row.prop(options, "one_scale")
        row.prop(options, "transparent")
        big_button(layout, "lgrow.plate", "IMGDISPLAY", "Save Plate...")
        layout.separator()
        button(layout, "lgrow.chart", "GRAPH", text="Save Growth Curves...", kind="growth")
        button(layout, "lgrow.chart", "NLA", text="Save Chronology...", kind="chronology")
