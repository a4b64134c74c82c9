"""The chosen plant's timing as fields, which store nothing but read and write its keyframes."""

from typing import Any

import bpy
from bpy.props import IntProperty
from bpy.types import PropertyGroup

from ...engine.animation.frame_rate import MAX_FRAMES
from ...engine.base.errors import LGrowError
from ...scene import set_timing
from ...scene.blender.node_builder import modifier_of
from ...scene.plant.timeline import timing_of
from ..base import active_plant, find_active_plant, setting


def _field(key: str, name: str, description: str, **limits: int) -> Any:
    def read(_: Any) -> int:
        obj = find_active_plant(bpy.context)
        timing = obj and modifier_of(obj) and timing_of(obj)
        return round(getattr(timing, key)) if timing else 0

    def write(self: Any, frames: int) -> None:
        try:
            set_timing(active_plant(bpy.context), **{key: frames})
            self.id_data.lgrow.problem = ""
        except LGrowError as error:
            self.id_data.lgrow.problem = str(error)

    return setting(IntProperty, name, description, get=read, set=write, **limits)


class LGROW_PG_timing(PropertyGroup):
    """Found at `scene.lgrow.timing`."""

    start: _field("start", "Start Frame", "The frame of this plant's day 0")
    duration: _field("duration", "Duration", "The frames in which it grows", min=1, max=MAX_FRAMES)
    hold: _field(
        "hold", "Hold", "The frames that a film stays on its last day", min=0, max=MAX_FRAMES
    )
