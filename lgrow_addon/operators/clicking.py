"""Operators that ask for clicks in the viewport, and the one that picks an organ."""

from typing import Any, ClassVar

from bpy.types import Context, Event
from bpy_extras import view3d_utils
from mathutils import Vector

from ..engine.base.errors import LGrowError
from ..scene.build.picking import point_on_any
from ..scene.views.viewports import show_cursor
from .base import Outcome, SinglePlantAction, redraw, scene_of, window_manager
from .properties.settings import highlight_of

_NAVIGATING = ("MIDDLEMOUSE", "WHEEL", "TRACKPAD", "MOUSEMOVE", "NDOF", "TIMER")


class ClickAction(SinglePlantAction):
    """A modal operator that takes clicks until it has enough. The view can be moved meanwhile."""

    prompt: ClassVar[str] = ""  # of the one that is running, which the viewport shows

    def ask(self, context: Context) -> str:
        """What to click next."""
        raise NotImplementedError

    def click(self, context: Context, start: Vector, direction: Vector) -> bool:
        """Take the ray under a click, and say whether that was the last."""
        raise NotImplementedError

    def press(self, context: Context, key: str) -> Outcome | None:
        """Take a key, and perhaps end."""
        return {"CANCELLED"} if key in ("ESC", "RIGHTMOUSE") else None

    def invoke(self, context: Context, event: Event) -> Outcome:
        if not (context.area and context.area.type == "VIEW_3D"):
            self.report({"ERROR"}, "this works in the 3D viewport's sidebar.")
            return {"CANCELLED"}
        assert context.window
        context.window.cursor_modal_set("CROSSHAIR")
        window_manager().modal_handler_add(self)
        ClickAction.prompt = self.ask(context)
        redraw()
        return {"RUNNING_MODAL"}

    def _take(self, context: Any, event: Event) -> Outcome | None:
        if event.type != "LEFTMOUSE":
            return self.press(context, event.type)
        regions = {region.type: region for region in context.area.regions}
        region, view = regions["WINDOW"], context.area.spaces.active.region_3d
        x, y = event.mouse_x - region.x, event.mouse_y - region.y
        if not (0 <= x < min(region.width, regions["UI"].x - region.x) and 0 <= y < region.height):
            return self.press(context, "ESC")
        start = view3d_utils.region_2d_to_origin_3d(region, view, (x, y))
        direction = view3d_utils.region_2d_to_vector_3d(region, view, (x, y))
        return {"FINISHED"} if self.click(context, start, direction) else None

    def modal(self, context: Context, event: Event) -> Outcome:
        if event.type.startswith(_NAVIGATING):
            return {"PASS_THROUGH"}
        if event.value != "PRESS":
            return {"RUNNING_MODAL"}
        outcome: Outcome | None = {"CANCELLED"}
        try:
            if not (outcome := self._take(context, event)):
                ClickAction.prompt = self.ask(context)
        except LGrowError as error:
            self.report({"ERROR"}, str(error))
        finally:
            if outcome:
                self.cancel(context)
            redraw()
        return outcome or {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        ClickAction.prompt = ""
        if context.window:
            context.window.cursor_modal_restore()


class LGROW_OT_pick_organ(ClickAction):
    """Click on a plant to put the 3D cursor on an organ, and read its measurements"""

    bl_idname = "lgrow.pick_organ"
    bl_label = "Pick an Organ"

    def ask(self, context: Context) -> str:
        return "Click on an organ. Esc stops."

    def click(self, context: Context, start: Vector, direction: Vector) -> bool:
        scene = scene_of(context)
        shown = highlight_of(scene, signal=False)
        if (point := point_on_any(scene, start, direction, shown)) is not None:
            scene.cursor.location = point
        show_cursor(context.screen)
        return True
