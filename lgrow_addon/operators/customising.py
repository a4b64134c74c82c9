"""Attach things to a plant, give it the user's materials, and retime or update it."""

from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty
from bpy.types import Context, Event, Object

from ..engine.base.errors import LGrowError
from ..engine.display.sites import Site
from ..scene import set_material, set_timing
from ..scene.blender.datablocks import role_of
from ..scene.blender.glyphs import label_warnings
from ..scene.build import attachments
from ..scene.build.editing import update_plant
from ..scene.build.picking import measurable_in, site_near
from ..scene.plant.placement import object_matrix
from ..scene.plant.state import ANCHOR, NOTE, PARTS, PLANT
from .base import Action, Outcome, PlantAction, active_plant, scene_of, window_manager
from .editing.baking import bake_pending
from .properties.figure_settings import organ_codes
from .properties.settings import highlight_of, refresh_views


def _organ_property(nearest: str) -> Any:
    return StringProperty(
        name="Organ",
        description=f"A code like m3 or m6-F0:pod, or an id. If empty, the nearest to {nearest}",
        options={"SKIP_SAVE"},
        search=lambda _self, context, typed: organ_codes(scene_of(context), typed),
        search_options={"SUGGESTION"},
    )


def _site(context: Context, organ: str, point: Any) -> tuple[Object, Site]:
    """The named organ of the chosen plant, or the nearest on any selected plant, or on any."""
    scene = scene_of(context)
    if organ.strip():
        attachments.check_attachable(obj := active_plant(context))
        return obj, attachments.site_of(obj, organ)
    if not (plants := measurable_in(scene)):
        attachments.check_attachable(active_plant(context))
    selected = [obj for obj in plants if obj.select_get()] or plants
    obj, site = site_near(selected, scene, point, highlight_of(scene, signal=False))
    attachments.check_attachable(obj)
    return obj, site


def _selected_objects(context: Context) -> list[Object]:
    """Those that are no plant's, and do not already follow another that is selected."""
    own = [obj for obj in context.selected_objects if role_of(obj) not in (PLANT, *PARTS)]
    return [obj for obj in own if obj.parent not in own]


class LGROW_OT_attach(PlantAction):
    """Have each selected object follow the organ that is nearest to it, through growth and wind"""

    bl_idname = "lgrow.attach"
    bl_label = "Attach Selected Objects"
    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    organ: _organ_property("each object")
    snap: BoolProperty(name="Move onto the Organ", description="Or leave it where it is now")

    @classmethod
    def poll(cls, context: Context) -> bool:
        if not super().poll(context):
            return False
        cls.poll_message_set("Put an object of your own on an organ, and select it")
        return bool(_selected_objects(context))

    def act(self, context: Context) -> None:
        bake_pending(scene := scene_of(context))
        children = _selected_objects(context)
        sites = [_site(context, self.organ, object_matrix(each).translation) for each in children]
        for child, (obj, _) in zip(children, sites, strict=True):
            attachments.check_child(obj, child)
        for child, (obj, site) in zip(children, sites, strict=True):
            anchor = attachments.attach_at(obj, site, child, scene, snap=self.snap)
            self.inform(f"{child.name} follows {attachments.organ_name(anchor)} of {obj.name}")


class LGROW_OT_attach_label(PlantAction):
    """Add your own words to an organ. They follow it, and face the scene's camera"""

    bl_idname = "lgrow.attach_label"
    bl_label = "Label an Organ"
    bl_options = {"REGISTER", "UNDO"}  # noqa: RUF012

    text: StringProperty(name="Text", default="Leaf")
    organ: _organ_property("the 3D cursor")
    size: FloatProperty(name="Size (mm)", description="Of the type. 0 suits the plant", min=0)

    def invoke(self, context: Context, event: Event) -> Outcome:
        return window_manager().invoke_props_dialog(self, confirm_text="Add")

    def act(self, context: Context) -> None:
        bake_pending(scene := scene_of(context))
        obj, site = _site(context, self.organ, scene.cursor.location)
        attachments.label_at(obj, site, self.text, self.size or None)
        self.warn(label_warnings([self.text]))


class LGROW_OT_detach(Action):
    """Remove this label, or leave this object where it is now"""

    bl_idname = "lgrow.detach"
    bl_label = "Detach"

    name: StringProperty(name="Anchor or Label", description="The name of its object")

    def act(self, context: Context) -> None:
        attachment = scene_of(context).objects.get(self.name)
        if not (attachment and role_of(attachment) in (ANCHOR, NOTE)) or attachment.library:
            raise LGrowError(f"the scene has no anchor or label of its own named {self.name!r}.")
        attachments.detach(attachment)


class LGROW_OT_set_material(PlantAction):
    """Paint this kind of organ with a material of yours, or with LGrow's again"""

    bl_idname = "lgrow.set_material"
    bl_label = "Choose a Material"

    kind: StringProperty(name="Kind", options={"HIDDEN"})
    material: StringProperty(
        name="Material",
        description="If empty, LGrow's",
        options={"SKIP_SAVE"},
        search=lambda _self, _context, _typed: bpy.data.materials.keys(),
    )

    def invoke(self, context: Context, event: Event) -> Outcome:
        return window_manager().invoke_props_dialog(self)

    def act(self, context: Context) -> None:
        if self.material and self.material not in bpy.data.materials:
            raise LGrowError(f"the file has no material named {self.material!r}.")
        set_material(active_plant(context), self.kind, bpy.data.materials.get(self.material))


class LGROW_OT_even_timing(PlantAction):
    """Replace the keyframes of this plant's Age with an even growth"""

    bl_idname = "lgrow.even_timing"
    bl_label = "Make the Growth Even"

    def invoke(self, context: Context, event: Event) -> Outcome:
        return window_manager().invoke_confirm(self, event, confirm_text="Replace")

    def act(self, context: Context) -> None:
        set_timing(active_plant(context))


class LGROW_OT_update_plant(PlantAction):
    """Bake this plant of an earlier LGrow again, to give it wind, a UV map and material slots"""

    bl_idname = "lgrow.update_plant"
    bl_label = "Update Plant"

    def act(self, context: Context) -> None:
        update_plant(active_plant(context))
        refresh_views(scene_of(context), line_up=False)
