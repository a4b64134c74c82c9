"""Preview one individual of a dataset, in an image editor."""

from typing import Any

import bpy
import numpy as np

from ...engine.base.arrays import Bytes
from ...engine.base.progress import Progress, Steps
from ...engine.datasets.recipe import Recipe
from ..blender import datablocks as db
from ..rendering.devices import RenderDevice
from .renderer import ImageRenderer

_ROLE = "proof"  # of the preview image, as .blend files store it


def preview_steps(recipe: Recipe, individual: int, device: RenderDevice) -> Steps[Bytes]:
    """A row for each view of its last day: the image, and then its overlay."""
    renderer, count = ImageRenderer(recipe, device), len(recipe.views)
    rows = []
    for view in range(count):
        yield Progress("previewing", view, count)
        sample = renderer.render((individual + 1) * recipe.images_each - count + view)
        rows.append(np.hstack([sample.rgb, sample.overlay()]))
    return np.vstack(rows)


def _editors() -> list[tuple[Any, Any]]:
    manager: Any = bpy.context.window_manager
    areas = ((window, area) for window in manager.windows for area in window.screen.areas)
    return [(window, area) for window, area in areas if area.type == "IMAGE_EDITOR"]


def show_preview(rgb: Bytes) -> None:
    """Replace the last one, and open a window for it unless an image editor is open."""
    bpy.data.batch_remove([each for each in bpy.data.images if db.role_of(each) == _ROLE])
    height, width, _ = rgb.shape
    image: Any = db.mark(bpy.data.images.new("LGrow preview", width, height), _ROLE)
    rgba = np.ones((height, width, 4), np.float32)
    np.divide(rgb[::-1], np.float32(255), out=rgba[..., :3])
    image.pixels.foreach_set(rgba.ravel())
    image.pack()  # or Blender would ask whether to save it, on quitting
    if bpy.app.background:
        return
    if not _editors():
        bpy.ops.render.view_show("INVOKE_DEFAULT")
    for window, area in _editors()[-1:]:
        area.spaces.active.image = image
        region = next(each for each in area.regions if each.type == "WINDOW")
        with bpy.context.temp_override(window=window, area=area, region=region):
            bpy.ops.image.view_all(fit_view=True)
