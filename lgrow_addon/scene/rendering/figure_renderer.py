"""Render single pictures in a figure's look."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from bpy.types import Scene

from ...engine.base.arrays import Bytes
from ..blender import compat
from ..plant.growth_nodes import MIN_RADIUS
from ..plant.state import growth_modifiers, plants_in
from .devices import RenderDevice
from .single_frame import pixels_of, render_frame
from .temporary_scene import copy_settings, temporary_scene

# Above this side a film is not drawn at twice its size, which would strain a GPU.
_MAX_DOUBLED_SIDE = 2048
# A thinner stalk would break into dots, and leave its leaf floating.
_HAIRLINE_PIXELS = 1.1


@contextmanager
def _thicken_stalks(scene: Scene, radius: float) -> Iterator[None]:
    """The plants may be the user's own, so this lasts for one picture, and no viewport sees it."""
    with ExitStack() as undo:
        for _, modifier in growth_modifiers(plants_in(scene)):
            own = compat.get_input(modifier, MIN_RADIUS)
            undo.callback(compat.set_input, modifier, MIN_RADIUS, own)
            compat.set_input(modifier, MIN_RADIUS, radius)
        yield


class FigureRenderer:
    """Renders a temporary scene, which the caller fills, with the settings of a figure's scene."""

    def __init__(self, figure: Any, scene: Any, device: RenderDevice, *, filming: bool) -> None:
        self.figure, self.scene, self._device, self._filming = figure, scene, device, filming
        copy_settings(figure, scene)
        # Targa is lossless too, and quicker to write and read.
        compat.set_file_format(scene.render.image_settings, "TARGA" if filming else "PNG")
        cycles = scene.render.engine == "CYCLES"
        self._flat = not cycles or scene.cycles.max_bounces == 0
        if filming and cycles and self._flat:
            # The flat look's samples only smooth edges, and in motion half as many will do.
            scene.cycles.samples = max(scene.cycles.samples // 2, 1)

    def _set_size(self, size: tuple[int, int]) -> None:
        render = self.scene.render
        # One pass at twice the size, which the encoder averages down, is quicker in
        # software OpenGL than five antialiasing passes, and draws thin stalks better.
        workbench = render.engine == "BLENDER_WORKBENCH"
        doubled = self._filming and workbench and max(size) <= _MAX_DOUBLED_SIDE
        render.resolution_x, render.resolution_y = size
        render.resolution_percentage = 200 if doubled else 100
        self.scene.display.render_aa = "OFF" if doubled else self.figure.display.render_aa

    def render(self, camera: Any, size: tuple[int, int], frame: float, stem: Path) -> Path:
        """Render through an orthographic camera, to a file that is `stem` with a suffix."""
        scene, render = self.scene, self.scene.render
        scene.camera = camera
        self._set_size(size)
        render.image_settings.color_mode = "RGBA" if render.film_transparent else "RGB"
        pixel, picture = camera.data.ortho_scale / size[0], stem.with_suffix(render.file_extension)
        with _thicken_stalks(scene, _HAIRLINE_PIXELS * pixel / 2 if self._flat else 0.0):
            render_frame(scene, frame, picture, self._device)
        return picture

    def pixels(self, camera: Any, size: tuple[int, int], frame: float, scratch: Path) -> Bytes:
        """(height, width, 4) pixels from the top, with straight alpha.

        A perspective camera's `ortho_scale` must hold the width that it sees at the plant.
        """
        return pixels_of(self.render(camera, size, frame, scratch / "pixels"), size[0])


@contextmanager
def figure_renderer(
    figure: Scene, device: RenderDevice, *, filming: bool
) -> Iterator[FigureRenderer]:
    """A renderer whose scene is empty, and lasts as long as the block."""
    with temporary_scene("LGrow render") as scene:
        yield FigureRenderer(figure, scene, device, filming=filming)
