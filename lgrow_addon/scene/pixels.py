"""Render one picture to a file, and read it back."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Scene

from ..engine.arrays import Bytes
from .timeline import go_to_frame


def shoot(scene: Scene, frame: float, picture: Path) -> None:
    """Render a frame. Like Blender's operators, this raises `RuntimeError` if it fails."""
    go_to_frame(scene, frame)
    scene.render.filepath = str(picture)
    picture.unlink(missing_ok=True)
    # Given a scene by name, the operator would render it at the current scene's frame.
    with bpy.context.temp_override(scene=scene):
        bpy.ops.render.render(write_still=True)
    if not picture.is_file():
        raise RuntimeError(f"Frame {frame:g} was interrupted, or could not be saved.")


def pixels_of(picture: Path, width: int | None = None) -> Bytes:
    """A file's (height, width, 4) pixels, from the top. It may have been drawn at twice `width`."""
    image: Any = bpy.data.images.load(str(picture))
    try:
        across, down = image.size
        values = np.empty((down, across, 4), np.float32)
        if not values.size:
            raise RuntimeError(f"{picture} is damaged.")
        image.pixels.foreach_get(values.ravel())
    finally:
        bpy.data.images.remove(image)
    if width and across == 2 * width:
        values[..., :3] *= values[..., 3:]
        values = (values[::2, ::2] + values[1::2, ::2] + values[::2, 1::2] + values[1::2, 1::2]) / 4
        values[..., :3] /= np.maximum(values[..., 3:], 1e-6)
    return (values[::-1] * 255 + 0.5).astype(np.uint8)
