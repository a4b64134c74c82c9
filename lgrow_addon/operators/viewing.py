"""Set up the views, and look through them."""

from bpy.props import EnumProperty
from bpy.types import Context

from ..scene import look_through
from ..scene.views.viewports import show_camera
from .base import PlantAction, scene_of
from .editing.baking import bake_pending
from .properties.settings import apply_view_settings

VIEW_ITEMS = (("side", "Side", "From the side"), ("top", "Overhead", "From straight above"))


class LGROW_OT_set_up_views(PlantAction):
    """Make side and overhead cameras that frame the whole growth, with labels and a scale bar"""

    bl_idname = "lgrow.set_up_views"
    bl_label = "Set Up Views"

    def act(self, context: Context) -> None:
        bake_pending(scene_of(context))
        apply_view_settings(scene_of(context))
        show_camera(context.screen, scene_of(context))


class LGROW_OT_look_through(PlantAction):
    """See the plants as this view's film will show them"""

    bl_idname = "lgrow.look_through"
    bl_label = "Look Through View"

    view: EnumProperty(name="View", items=VIEW_ITEMS)

    def act(self, context: Context) -> None:
        look_through(scene_of(context), self.view)
        show_camera(context.screen, scene_of(context))
