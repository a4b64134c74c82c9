"""Change a scene's settings for the length of a render, and no longer."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ..blender import compat
from ..plant.growth_nodes import MIN_RADIUS
from ..plant.state import growth_modifiers, plants_in
from ..views.cameras import camera_of

# Above this side a film is not drawn at twice its size, which would strain a GPU.
_MAX_DOUBLED_SIDE = 2048
# A thinner stalk would break into dots, and leave its leaf floating.
_HAIRLINE_PIXELS = 1.1


def _set_min_radius(scene: Any, metres: float) -> None:
    for obj, modifier in growth_modifiers(plants_in(scene)):
        compat.set_input(modifier, MIN_RADIUS, metres)
        obj.update_tag()


@contextmanager
def temporary_render_settings(scene: Any, *, filming: bool) -> Iterator[str]:
    """Set a scene to write single pictures, and yield their file suffix."""
    render, image = scene.render, scene.render.image_settings
    with ExitStack() as undo:

        def override(owner: Any, name: str, value: object) -> None:
            undo.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)

        undo.callback(scene.frame_set, scene.frame_current, subframe=scene.frame_subframe)
        override(scene, "camera", scene.camera)
        override(render, "filepath", render.filepath)
        # A change of format resets these two, so they are put back after the format is.
        for name in ("color_depth", "color_mode"):
            if getattr(image, name):
                override(image, name, getattr(image, name))
        undo.callback(compat.set_file_format, image, image.file_format)
        # Targa is lossless too, and quicker to write and read.
        compat.set_file_format(image, "TARGA" if filming else "PNG")
        image.color_mode = "RGBA" if render.film_transparent else "RGB"

        camera: Any = camera_of(scene, "side")
        pixel = camera.data.ortho_scale / (render.resolution_x * render.resolution_percentage / 100)
        flat = render.engine != "CYCLES" or scene.cycles.max_bounces == 0
        if flat:
            undo.callback(_set_min_radius, scene, 0.0)
            _set_min_radius(scene, _HAIRLINE_PIXELS * pixel / 2)

        side = max(render.resolution_x, render.resolution_y) * render.resolution_percentage / 100
        if filming and render.engine == "BLENDER_WORKBENCH" and side <= _MAX_DOUBLED_SIDE:
            # One pass at twice the size, which the encoder averages down, is quicker in
            # software OpenGL than five antialiasing passes, and draws thin stalks better.
            override(scene.display, "render_aa", "OFF")
            override(render, "resolution_percentage", 2 * render.resolution_percentage)
        if filming and render.engine == "CYCLES" and flat:
            # The flat look's samples only smooth edges, and in motion half as many will do.
            override(scene.cycles, "samples", max(scene.cycles.samples // 2, 1))
        yield render.file_extension
