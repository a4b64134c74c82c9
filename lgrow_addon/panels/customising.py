"""The chosen plant in the user's scene: its timing, wind, materials and attachments."""

from typing import Any

from bpy.types import Context, Object

from ..engine.base.errors import LGrowError
from ..operators.base import TAB, active_plant, find_active_plant, scene_of
from ..operators.properties.settings import settings_of
from ..scene.appearance.organ_materials import slots_by_kind
from ..scene.blender import compat
from ..scene.blender.node_builder import modifier_of
from ..scene.build.attachments import attachments_of, is_lost, organ_name
from ..scene.build.motion import check_timeable
from ..scene.plant.state import is_plot, plants_in, read_only_reason
from ..scene.plant.timeline import timing_of
from ..scene.plant.wind import has_wind_inputs
from ..scene.plant.wind_nodes import DIRECTION, GUSTS, LEAF_MOVEMENT, LEAF_PERIOD, STRENGTH
from .common import ICON, SidebarPanel, button, fields, paragraph

_WIND = {STRENGTH: "Strength (m/s)", DIRECTION: "Direction", GUSTS: "Gusts"}
_LEAVES = {LEAF_MOVEMENT: "Leaf Movement", LEAF_PERIOD: "Period (s)"}


class _ChosenPlantPanel(SidebarPanel):
    bl_category = TAB
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Context) -> bool:
        obj = find_active_plant(context)
        return bool(obj and modifier_of(obj))

    def greyed_out(self, reason: str) -> Any:
        """A layout that is greyed out under the reason, if there is one."""
        layout: Any = self.layout
        if reason:
            paragraph(layout, reason)
        column = layout.column()
        column.enabled = not reason
        return column


def _offer_update(layout: Any, obj: Object) -> bool:
    if outdated := not has_wind_inputs(obj):
        paragraph(layout, "This was grown by an earlier LGrow.")
        layout.operator("lgrow.update_plant", icon="FILE_REFRESH")
    return outdated


class LGROW_PT_timing(_ChosenPlantPanel):
    bl_label = "Start, Duration and Hold"
    bl_category = "LGrow"
    bl_parent_id = "LGROW_PT_timeline"

    def draw(self, context: Context) -> None:
        obj, timing = active_plant(context), settings_of(scene_of(context)).timing
        try:
            check_timeable(obj)
            by_hand = not timing_of(obj)
            reason = f"The Age of {obj.name} is keyed by hand." if by_hand else ""
        except LGrowError as error:
            by_hand, reason = False, str(error)[0].upper() + str(error)[1:]
        fields(self.greyed_out(reason), timing, "start", "duration", "hold")
        if by_hand:
            button(self.layout, "lgrow.even_timing", "IPO_LINEAR", text="Make the Growth Even...")


class LGROW_PT_wind(_ChosenPlantPanel):
    bl_label = "Wind"

    def draw(self, context: Context) -> None:
        obj = active_plant(context)
        layout = self.greyed_out(read_only_reason(obj) if obj.library else "")
        if not _offer_update(layout, obj):
            for inputs in (_WIND, _LEAVES):
                column = layout.column(align=True)
                for name, text in inputs.items():
                    column.prop(*compat.input_property(modifier_of(obj), name), text=text)


class LGROW_PT_materials(_ChosenPlantPanel):
    bl_label = "Materials"

    def draw(self, context: Context) -> None:
        obj = active_plant(context)
        layout = self.greyed_out(read_only_reason(obj))
        if _offer_update(layout, obj):
            return
        column = layout.column(align=True)
        for kind, ((owner, index), *_) in slots_by_kind(obj).items():
            row, material = column.split(factor=0.36), owner.material_slots[index].material
            row.label(text=kind.replace("_", " ").title())
            name = material.name if material else "None"
            row.operator("lgrow.set_material", text=name, translate=False).kind = kind


class LGROW_PT_attachments(SidebarPanel):
    bl_label = "Attach to an Organ"
    bl_category = TAB
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012

    @classmethod
    def poll(cls, context: Context) -> bool:
        return not all(map(is_plot, plants_in(scene_of(context))))

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        layout.operator("lgrow.attach", icon="LINKED")
        layout.operator("lgrow.pick_organ", icon="EYEDROPPER")
        layout.operator("lgrow.attach_label", text="Label the Organ...", icon="FONT_DATA")
        for obj in plants_in(scene_of(context)):
            for each in attachments_of(obj):
                row, names = layout.row(), ", ".join(c.name for c in each.children) or each.name
                gone = ", which is gone" if is_lost(each) else ""
                paragraph(row, f"{names}: {organ_name(each)}{gone}", ICON + 8)
                button(row, "lgrow.detach", "X", on=not each.library, name=each.name)
