"""Panels that hide, colour and measure organs, and compare one plant with another."""

from typing import Any

import bpy
import numpy as np
from bpy.types import Context, Object, Scene

from ..engine.analysis.cohorts import PALETTE
from ..engine.analysis.tree_descriptors import Row
from ..engine.base.organ_kinds import BRANCHES
from ..engine.display.colour_scale import scale_colours
from ..engine.display.false_colours import HIDEABLE
from ..engine.growth.colours import rgb
from ..operators.base import TAB, active_plant, find_active_plant, scene_of
from ..operators.properties.comparison_settings import other_plants
from ..operators.properties.settings import highlight_of, own_kind_names, settings_of
from ..scene import plants_in
from ..scene.appearance.highlighting import SCHEMATIC, kinds_in
from ..scene.build.editing import has_draft
from ..scene.build.picking import organ_at_cursor, whole_plant
from ..scene.plant.state import plant_of, regrow_error
from ..scene.plant.timeline import age_of
from .common import BOX, SidebarPanel, paragraph, show_progress
from .your_plant import PlantPanel, is_valid_digitised

_GAMMA = 2.2
_ORGAN = {
    "stage": "Stage",
    "order": "Order",
    "rank": "Rank",
    "age_days": "Age (days)",
    "length_mm": "Length (mm)",
    "width_mm": "Width (mm)",
    "area_mm2": "Area (mm²)",
    "z_mm": "Base height (mm)",
    "tip_z_mm": "Tip height (mm)",
}
_WHOLE = {
    "height_mm": "Height (mm)",
    "leaves": "Leaves",
    "leaf_area_mm2": "Leaf (mm²)",
    "branches": "Branches",
    "flowers": "Flowers",
    "fruits": "Fruits",
    "nodules": "Nodules",
    "root_length_mm": "Root (mm)",
}


def _draw_legend(layout: Any, scene: Scene) -> None:
    if not (colours := highlight_of(scene, signal=False).colours):
        return
    key = [(meaning, rgb(code)) for meaning, code in colours.key]
    if colours.cohorts:
        layout.label(text=colours.cohorts.title)
        key = list(zip(colours.cohorts.names, map(rgb, PALETTE), strict=False))
    if colours.by == "age":
        shares = np.array([0, 0.5, 1])
        names = [f"{share * colours.oldest:g} days" for share in shares]
        key = list(zip(names, scale_colours(shares), strict=True))
    grid = layout.grid_flow(row_major=True, columns=2, even_columns=True)
    for meaning, colour in key:
        row = grid.row()
        # The dot takes its colour as the screen shows it.
        row.template_node_socket(color=(*(part ** (1 / _GAMMA) for part in colour), 1))
        row.label(text=meaning, translate=False)


class LGROW_PT_show(SidebarPanel):
    bl_label = "Show and Colour"
    bl_category = TAB
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(plants_in(scene_of(context))) and context.mode == "OBJECT"

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        scene = scene_of(context)
        settings = settings_of(scene)
        grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        own = own_kind_names(scene)
        for kind in (*kinds_in(plants_in(scene)), BRANCHES):
            if kind in HIDEABLE:
                grid.prop(settings, f"show_{kind}")
            elif kind in own:
                text = kind.replace("_", " ").title()
                grid.prop(settings, "show_own", index=own.index(kind), text=text)
        row = layout.row()
        row.enabled = settings.look != SCHEMATIC
        row.prop(settings, "colour_by", text="Colour")
        if not any(map(regrow_error, plants_in(scene))):
            _draw_legend(layout, scene)


def _format_number(value: Any) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{round(value, 2) + 0:.4g}"


def _draw_table(
    layout: Any, labels: dict[str, str], rows: list[Row], share: float, headings: str = ""
) -> None:
    lines = [("", list(headings))] if headings else []
    for name, label in labels.items():
        if any(row[name] for row in rows) or name in ("order", "height_mm"):
            lines.append((label, [_format_number(row[name]) for row in rows]))
    column = layout.column(align=True)
    column.scale_y = 0.85
    for label, texts in lines:
        split = column.split(factor=share)
        split.label(text=label)
        cells = split.grid_flow(columns=len(rows), even_columns=True)
        for text in texts:
            cell = cells.row()
            cell.alignment = "RIGHT"
            cell.label(text=text, translate=False)


def _draw_estimates(layout: Any, rows: list[Row]) -> None:
    words = dict.fromkeys(word for row in rows for word in str(row.get("estimated", "")).split())
    if words:
        paragraph(layout, f"Estimated, and not from the file: {', '.join(words)}", BOX, dim=True)


def _draw_organ(layout: Any, obj: Object, scene: Scene) -> None:
    if found := organ_at_cursor(obj, scene, highlight_of(scene, signal=False)):
        owner, row, gap = found
        box = layout.box()
        name = f"{owner.name}: {row['kind']} {row['part']} of {row['code']}"
        away = f", {gap:,.1f} mm from the 3D cursor" if gap >= 0.05 else ", at the 3D cursor"
        paragraph(box, name + away, BOX)
        _draw_table(box, _ORGAN, [row], 0.62)
        _draw_estimates(box, [row])


def _draw_comparison(layout: Any, obj: Object, scene: Scene) -> None:
    """The chosen plant, after the one that it is compared with."""
    comparison, box = settings_of(scene).comparison, layout.box()
    names, both = box.column(align=True), [obj]
    if others := other_plants(bpy.context):
        both.insert(0, next(each for each in others if each.name == comparison.plant))
        names.prop(comparison, "plant", text="A", translate=False)
    paragraph(names, f"{'B' if others else 'A'}: {obj.name}", BOX)
    rows = [whole_plant(plant_of(each), age_of(each, scene)) for each in both]
    _draw_table(box, _WHOLE, rows, 0.38, headings="AB"[: len(both)])
    _draw_estimates(box, rows)


class LGROW_PT_measure(PlantPanel):
    bl_label = "Measure and Compare"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Context) -> bool:
        return super().poll(context) or is_valid_digitised(find_active_plant(context))

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        obj, scene = active_plant(context), scene_of(context)
        if show_progress(layout, "lgrow.save_measurements"):
            return
        layout.operator("lgrow.save_measurements", icon="EXPORT", text="Save Measurements...")
        layout.operator("lgrow.pick_organ", icon="EYEDROPPER")
        if has_draft(obj) or (context.screen and context.screen.is_animation_playing):
            paragraph(layout, "Figures wait until the plant is baked, and stands still.", dim=True)
        elif why := next(filter(None, map(regrow_error, plants_in(scene))), ""):
            paragraph(layout, why, dim=True)
        else:
            _draw_organ(layout, obj, scene)
            _draw_comparison(layout, obj, scene)
