"""What LGrow's operators have in common."""

from typing import Any, TypeAlias

from bpy.types import Context, Operator, Scene

from ..engine.errors import LGrowError
from ..scene import plants_in

# Blender's sets of flags, such as {"FINISHED"}.
Outcome: TypeAlias = set[Any]


def scene_of(context: Context) -> Scene:
    """The current scene. Operators and panels always have one."""
    assert context.scene
    return context.scene


class Action(Operator):
    """An operator that does its work in `act`, and shows bad input as a message."""

    bl_options = {"UNDO"}  # noqa: RUF012

    def act(self, context: Context) -> None:
        """Do the work, or raise `LGrowError` having changed nothing."""
        raise NotImplementedError

    def execute(self, context: Context) -> Outcome:
        try:
            self.act(context)
        except LGrowError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Switch to Object Mode first")
        return context.mode == "OBJECT"


class PlantAction(Action):
    """An action that needs a plant in the scene."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        if not plants_in(scene_of(context)):
            cls.poll_message_set("Grow a plant first")
            return False
        return super().poll(context)
