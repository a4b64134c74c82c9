"""Start an empty Blender file, and save one."""

from pathlib import Path

import bpy
from bpy.types import Scene

from ...engine.base.errors import LGrowError
from ...formats.disk.staging import staged_file
from ..blender import compat
from ..blender.safe_write import check_write, defer_interrupts
from ..views.view_settings import picture_stamp
from ..views.viewports import show_camera


def empty_scene() -> Scene:
    """Drop the open file for an empty one. Preferences, and so add-ons, stay as they are."""
    with defer_interrupts():
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    assert bpy.context.scene
    return bpy.context.scene


def save_blend(scene: Scene, path: Path) -> None:
    """Save the open file so that it opens on its camera, and `blender -b -a` renders beside it."""
    compat.set_file_format(scene.render.image_settings, "PNG")
    scene.render.image_settings.color_mode = "RGB"
    stem = "".join("_" if letter in "#{}" else letter for letter in path.stem)
    scene.render.filepath = f"//{stem}_frames/"
    scene["lgrow_stamp"] = picture_stamp(scene)
    for screen in bpy.data.screens:
        show_camera(screen, scene)
    with staged_file(path) as draft:
        try:
            with check_write(draft):
                save = bpy.ops.wm.save_as_mainfile
                save(filepath=str(draft), copy=True, compress=True, relative_remap=False)
        except RuntimeError as error:
            raise LGrowError(f"{path}: Blender could not save it. {str(error).strip()}") from None
