"""Write many keyframes at once."""

from typing import Any

import numpy as np
from bpy.types import ID

from ...engine.base.arrays import Floats, Ints
from ..blender import compat
from ..blender import datablocks as db

_LINEAR = 1  # among a keyframe's interpolations


def new_action(owner: ID) -> Any:
    """Give a data-block an action, and return what `add_curve` adds to."""
    curves = compat.new_action(owner, f"{owner.name} growth")
    db.mark(owner.animation_data.action)  # type: ignore[attr-defined]
    return curves


def add_curve(
    curves: Any, path: str, frames: Floats | Ints, values: Floats, index: int = 0
) -> None:
    """Key a property, so that it changes evenly from each value to the next."""
    curve = curves.new(path, index=index)
    points = curve.keyframe_points
    points.add(len(frames))
    points.foreach_set("co", np.column_stack([frames, values]).astype(np.float32).ravel())
    points.foreach_set("interpolation", np.full(len(frames), _LINEAR, np.int32))
    curve.update()
