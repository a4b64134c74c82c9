"""Leaf collars and tips that the user has marked on photographs, as a table for fitting."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bpy.types import Object

from ...engine.analysis.tree_descriptors import Row
from ..blender import datablocks as db
from .reference_images import VIEW_ROTATIONS, is_scaled, mm_per_pixel, photos_of, pixels_to_local

COLUMNS = (
    "view", "day", "leaf", "base_x", "base_y",
    "collar_x", "collar_y", "tip_x", "tip_y", "mm_per_pixel",
)  # fmt: skip
_MARKS = "marks"


def marks_on(photo: Any) -> dict[int, list[float]]:
    """Each marked leaf's collar and tip, as four numbers in pixels, by the leaf's number."""
    return {int(leaf): list(pixels) for leaf, pixels in photo.get(_MARKS, {}).items()}


def set_marks(photo: Object, marks: dict[int, Sequence[float]]) -> None:
    """Replace a photograph's marks."""
    photo[_MARKS] = {str(leaf): [float(each) for each in pixels] for leaf, pixels in marks.items()}


def marked_rows(obj: Object) -> list[Row]:
    """A row for each marked leaf, in pixels from the base, as the photograph stands."""
    rows: list[Row] = []
    for photo in photos_of(obj):
        scale, view = mm_per_pixel(photo), photo["view"]
        rotation = VIEW_ROTATIONS[view].to_matrix().inverted() @ photo.rotation_euler.to_matrix()
        for leaf, pixels in sorted(marks_on(photo).items()):
            upright = pixels_to_local(photo, pixels) @ np.array(rotation).T
            seen = upright[:, :2] * [1, -1] / db.METRES_PER_MM / scale
            values = [view, float(photo["day"]), leaf, 0, 0, *seen.round(1).ravel().tolist()]
            known = scale if is_scaled(photo) else None
            rows.append(dict(zip(COLUMNS, (*values, known), strict=True)))
    return rows
