"""Render single pictures in a figure's look."""

import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from bpy.types import Scene

from ...engine.base.arrays import Bytes
from ..appearance.looks import PHOTO_SAMPLES
from ..blender import compat
from ..blender.node_builder import REAL_LEAVES, has_input
from ..plant.growth_nodes import MIN_RADIUS
from ..plant.state import growth_modifiers, plants_in
from .devices import RenderDevice
from .direct.painter import Painter, painter_of, suits_painter
from .regions import join_regions, occupied_regions, rendering_only
from .single_frame import pixels_of, render_frame
from .temporary_scene import copy_settings, temporary_scene

# Above this side Workbench does not draw a film at twice its size, which would strain a GPU.
_MAX_DOUBLED_SIDE = 2048
# A thinner stalk would break into dots, and leave its leaf floating.
_HAIRLINE_PIXELS = 1.1
_SAMPLES_A_PASS = 4


class FigureRenderer:
    """Renders a temporary scene, which the caller fills, with the settings of a figure's scene.

    A perspective camera's `ortho_scale` must hold the width that it sees at the plant.
    """

    def __init__(
        self, figure: Any, scene: Any, painter: Painter, device: RenderDevice, *, filming: bool
    ) -> None:
        self.figure, self.scene, self._device, self.filming = figure, scene, device, filming
        self._painter = painter
        self._radius: float | None = None
        copy_settings(figure, scene)
        # Targa is lossless too, and quicker to write and read.
        compat.set_file_format(scene.render.image_settings, "TARGA" if filming else "PNG")
        cycles = scene.render.engine == "CYCLES"
        self._flat = not cycles or scene.cycles.max_bounces == 0
        if filming and cycles and self._flat:
            # The flat look's samples only smooth edges, and in motion half as many will do.
            scene.cycles.samples = max(scene.cycles.samples // 2, 1)

    @contextmanager
    def _posed_for(self, camera: Any, size: tuple[int, int]) -> Iterator[None]:
        """Thicken the stalks, and give trees their real leaves.

        The plants may be the user's own, so this lasts for one picture, and no viewport sees it.
        """
        if self.scene.camera != camera:  # any write would rebuild the depsgraph
            self.scene.camera = camera
        radius = _HAIRLINE_PIXELS * camera.data.ortho_scale / size[0] / 2 if self._flat else 0.0
        with ExitStack() as undo:
            for obj, modifier in growth_modifiers(plants_in(self.scene)):
                for name, value in ((MIN_RADIUS, radius), (REAL_LEAVES, True)):
                    if has_input(modifier, name):
                        undo.callback(
                            compat.set_input, modifier, name, compat.get_input(modifier, name)
                        )
                        compat.set_input(modifier, name, value)
                if radius != self._radius:
                    obj.update_tag(refresh={"DATA"})
                    self._painter.invalidate()
            self._radius = radius
            yield

    def _paint(self, size: tuple[int, int], frame: float) -> Bytes | None:
        samples = str(_SAMPLES_A_PASS) if self.filming else self.figure.display.render_aa
        if not (samples.isdigit() and suits_painter(self.scene)):
            return None
        pixels = self._painter.paint(size, frame, math.ceil(int(samples) / _SAMPLES_A_PASS))
        self._device.note_viewport_engine(self.scene)
        return pixels

    def _render(self, size: tuple[int, int], frame: float, scratch: Path) -> Path:
        render = self.scene.render
        # One pass at twice the size, which is then averaged down, is quicker in
        # software OpenGL than five antialiasing passes, and draws thin stalks better.
        workbench = render.engine == "BLENDER_WORKBENCH"
        doubled = self.filming and workbench and max(size) <= _MAX_DOUBLED_SIDE
        render.resolution_x, render.resolution_y = size
        render.resolution_percentage = 200 if doubled else 100
        self.scene.display.render_aa = "OFF" if doubled else self.figure.display.render_aa
        render.image_settings.color_mode = "RGBA" if render.film_transparent else "RGB"
        picture = scratch / f"render{render.file_extension}"
        render_frame(self.scene, frame, picture, self._device)
        return picture

    def _render_regions(self, size: tuple[int, int], frame: float, scratch: Path) -> Bytes | None:
        """A frame of a photo film, of which Cycles renders only the parts that hold anything."""
        scene, own = self.scene, self.figure.cycles.samples
        # Unless the user has chosen, the plants have half the samples, which in motion will do.
        fewer = own // 2 if own == PHOTO_SAMPLES and scene.cycles.use_denoising else own
        scene.cycles.samples = fewer
        geometry = None if scene.camera.data.dof.use_dof else self._painter.geometry(size, frame)
        if not geometry:
            return None
        parts = []
        for region in occupied_regions(*geometry, size):
            with rendering_only(scene.render, region, size):
                parts.append((region, pixels_of(self._render(size, frame, scratch))))
            scene.cycles.samples = own  # the smaller regions hold text, whose edges need them
        scene.cycles.samples = fewer
        return join_regions(parts, size)

    def pixels(self, camera: Any, size: tuple[int, int], frame: float, scratch: Path) -> Bytes:
        """(height, width, 4) pixels from the top, with straight alpha."""
        with self._posed_for(camera, size):
            if self.filming and not self._flat:
                quick = self._render_regions(size, frame, scratch)
            else:
                quick = self._paint(size, frame)
            if quick is not None:
                return quick
            return pixels_of(self._render(size, frame, scratch), size[0])

    def still(
        self, camera: Any, size: tuple[int, int], frame: float, scratch: Path
    ) -> Bytes | Path:
        """The same, or Blender's own PNG, which has the figure's colour depth."""
        deep = self.figure.render.image_settings.color_depth == "16"
        self.scene.render.image_settings.color_depth = "16" if deep else "8"
        with self._posed_for(camera, size):
            painted = None if deep else self._paint(size, frame)
            return self._render(size, frame, scratch) if painted is None else painted


@contextmanager
def figure_renderer(
    figure: Scene, device: RenderDevice, *, filming: bool
) -> Iterator[FigureRenderer]:
    """A renderer whose scene is empty, and lasts as long as the block."""
    with temporary_scene("LGrow render") as scene, painter_of(scene) as painter:
        yield FigureRenderer(figure, scene, painter, device, filming=filming)
