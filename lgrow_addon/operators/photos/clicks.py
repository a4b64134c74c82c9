"""Click on a photograph: for its scale, and for its leaves' collars and tips."""

from typing import Any, ClassVar

import bpy
from bpy.types import Context, Event
from mathutils import Vector

from ...scene.photos import reference_images
from ...scene.photos.landmarks import marks_on, set_marks
from ..base import Outcome, active_plant
from ..clicking import ClickAction
from .photographs import active_photo, find_active_photo, look_at_photo


class PhotoClickAction(ClickAction):
    """It collects pixels of the photograph that is shown."""

    pixels: ClassVar[list[float]] = []  # so far, which the viewport shows

    @classmethod
    def poll(cls, context: Context) -> bool:
        if not super().poll(context):
            return False
        cls.poll_message_set("Add a photograph first")
        return bool(find_active_photo(context))

    def invoke(self, context: Context, event: Event) -> Outcome:
        look_at_photo(context)
        if "RUNNING_MODAL" in (outcome := super().invoke(context, event)):
            reference_images.set_photo_depth(active_plant(context), in_front=True)
        return outcome

    def cancel(self, context: Context) -> None:
        reference_images.set_photo_depth(active_plant(context), in_front=False)
        PhotoClickAction.pixels.clear()
        super().cancel(context)


class LGROW_OT_click_scale(PhotoClickAction):
    """Click the plant's base in the photograph, and two points whose distance you know"""

    bl_idname = "lgrow.click_scale"
    bl_label = "Set Base and Scale"
    bl_options = {"INTERNAL"}  # noqa: RUF012

    def ask(self, context: Context) -> str:
        return (
            "1 of 3: click where the plant in the photograph leaves the soil.",
            "2 of 3: click one end of something whose length you know, such as a ruler or the pot.",
            "3 of 3: click its other end.",
        )[len(self.pixels) // 2]

    def click(self, context: Context, start: Vector, direction: Vector) -> bool:
        self.pixels.extend(reference_images.pixel_under(active_photo(context), start, direction))
        if done := len(self.pixels) == 6:  # x and y of three points
            operators: Any = bpy.ops
            operators.lgrow.scale_photos("INVOKE_DEFAULT", True, pixels=self.pixels)
        return done


class LGROW_OT_mark_leaves(PhotoClickAction):
    """Click each leaf's collar and tip in the photograph, oldest first, for Fit to use"""

    bl_idname = "lgrow.mark_leaves"
    bl_label = "Mark Leaves"

    def invoke(self, context: Context, event: Event) -> Outcome:
        self._leaf = max(marks_on(active_photo(context)), default=0) + 1
        return super().invoke(context, event)

    def ask(self, context: Context) -> str:
        part = "its tip" if self.pixels else "its collar, where the blade begins"
        return f"Leaf {self._leaf}: click {part}. Space skips it, Backspace goes back, Esc ends."

    def click(self, context: Context, start: Vector, direction: Vector) -> bool:
        photo = active_photo(context)
        self.pixels.extend(reference_images.pixel_under(photo, start, direction))
        if len(self.pixels) == 4:  # x and y of the collar and the tip
            set_marks(photo, {**marks_on(photo), self._leaf: self.pixels})
            self.press(context, "SPACE")
        return False

    def press(self, context: Context, key: str) -> Outcome | None:
        if key == "SPACE":
            self._leaf += 1
        elif key == "BACK_SPACE" and not self.pixels:
            self._leaf, photo = max(self._leaf - 1, 1), active_photo(context)
            set_marks(photo, {n: each for n, each in marks_on(photo).items() if n != self._leaf})
        if key in ("SPACE", "BACK_SPACE"):
            self.pixels.clear()
        return {"FINISHED"} if key in ("ESC", "RIGHTMOUSE", "RET") else None
