"""Render one picture to a file, and read it back."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Scene

from ...engine.base.arrays import Bytes, Floats
from ...engine.base.errors import LGrowError
from ...formats.images.photos import quarter_turns
from ..blender.safe_write import check_write
from ..plant.sampling import go_to_frame
from .devices import RenderDevice
from .temporary_scene import temporary_scene

_MAX_ASPECT, _MAX_PIXELS = 20, 40_000_000  # of a background, once it covers its image


def run_render(scene: Scene, path: Path, frame: float = 0, *, animation: bool = False) -> None:
    """Render a temporary scene. Raise `OSError` for want of room, or like Blender, `RuntimeError`.

    The operator takes its frame from the context's scene, and then evaluates that scene, which
    writes animated values back to objects that may be the user's. So that scene is an empty one.
    """
    scene.render.filepath, scene.frame_subframe = str(path), frame % 1
    with temporary_scene("LGrow frame") as empty:
        go_to_frame(empty, frame)
        context = bpy.context.temp_override(scene=empty, view_layer=empty.view_layers[0])
        with context, check_write(path):
            bpy.ops.render.render(scene=scene.name, animation=animation, write_still=not animation)


def render_frame(scene: Scene, frame: float, picture: Path, device: RenderDevice) -> None:
    """Render one frame of such a scene, and raise likewise."""
    picture.unlink(missing_ok=True)
    device.run(scene, lambda: run_render(scene, picture, frame))


def render_error(name: str, error: RuntimeError) -> LGrowError:
    """The message for a render that Blender gave up."""
    return LGrowError(f"{name}: Blender could not render it. {str(error).strip()}")


@contextmanager
def _open_image(picture: Path) -> Iterator[Any]:
    image: Any = bpy.data.images.load(str(picture))
    try:
        image.colorspace_settings.is_data = True  # or one of 16 bits would be made linear
        if not all(image.size):
            raise RuntimeError(f"{picture} is damaged.")
        yield image
    finally:
        bpy.data.images.remove(image)


def _values(image: Any) -> Floats:
    values = np.empty((image.size[1], image.size[0], 4), np.float32)
    image.pixels.foreach_get(values.ravel())
    return values


def _bytes(values: Floats) -> Bytes:
    """Overwrites `values`, which may be too large to copy."""
    values.clip(0, 1, out=values)
    values *= 255
    values += 0.5
    return values[::-1].astype(np.uint8)


def pixels_covering(picture: Path, size: tuple[int, int]) -> Bytes:
    """A photograph's pixels, upright, and scaled so that they just cover a width and a height."""
    turns = quarter_turns(picture.read_bytes())
    least = np.array(size[::-1] if turns % 2 else size)
    with _open_image(picture) as image:
        scaled = (np.array(image.size) * (least / image.size).max()).round()
        if scaled.max() > _MAX_ASPECT * least.max() or scaled.prod() > _MAX_PIXELS:
            raise RuntimeError(f"{picture} is too long a strip.")
        image.scale(*np.maximum(scaled, least).astype(np.int64).tolist())
        return np.rot90(_bytes(_values(image)), -turns)


def pixels_of(picture: Path, width: int | None = None) -> Bytes:
    """A file's (height, width, 4) pixels, from the top. One of twice `width` is downsampled."""
    with _open_image(picture) as image:
        values = _values(image)
    if width and values.shape[1] == 2 * width:
        values[..., :3] *= values[..., 3:]
        values = (values[::2, ::2] + values[1::2, ::2] + values[::2, 1::2] + values[1::2, 1::2]) / 4
        values[..., :3] /= np.maximum(values[..., 3:], 1e-6)
    return _bytes(values)
