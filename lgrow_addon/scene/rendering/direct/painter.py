"""Draw a temporary scene as Workbench would, if nothing in it needs Workbench itself."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import bpy
from mathutils import Color, Matrix

from ....engine.base.arrays import Bytes
from ...plant.sampling import go_to_frame
from .gpu_context import GpuRunner, gpu_runner
from .meshes import FlatMesh, flat_meshes
from .rasteriser import Rasteriser

_STANDARD_COLOURS = ("sRGB", "Standard", "None", 0, 1)


def suits_painter(scene: Any) -> bool:
    """Whether a scene's settings are those of the flat look in Workbench."""
    view, device = scene.view_settings, scene.display_settings.display_device
    colours = (device, view.view_transform, view.look, view.exposure, view.gamma)
    backed = bool(scene.world or scene.render.film_transparent)
    return scene.render.engine == "BLENDER_WORKBENCH" and colours == _STANDARD_COLOURS and backed


def _background(scene: Any) -> tuple[float, ...]:
    if scene.render.film_transparent:
        return (0, 0, 0, 0)
    srgb: Any = Color(scene.world.color).from_scene_linear_to_srgb()
    return (*(min(each, 1) for each in srgb), 1)


def _update_in_place(depsgraph: Any) -> bool:
    """Evaluate what has changed. False if that was animated, and so has lost its frame's values."""
    changed: list[Any] = []

    def note(_scene: Any, updated: Any) -> None:
        changed.extend(update.id.original for update in updated.updates)

    handlers: Any = bpy.app.handlers.depsgraph_update_post
    handlers.append(note)
    try:
        depsgraph.update()
    finally:
        handlers.remove(note)
    return not any(getattr(each, "animation_data", None) for each in changed)


class Painter:
    """Draws one scene, which is evaluated again only as far as it has changed."""

    def __init__(self, scene: Any, stack: ExitStack) -> None:
        self._scene, self._stack = scene, stack
        self._evaluated: tuple[float, list[Matrix]] | None = None
        self._run: GpuRunner | None = None
        self._rasteriser: Rasteriser | None = None

    def _start(self) -> GpuRunner:
        run = self._stack.enter_context(gpu_runner())
        self._stack.callback(setattr, self, "_rasteriser", None)
        try:
            self._rasteriser = run(Rasteriser)
        except Exception:  # Blender has no narrower one for a shader that a driver refuses
            self._rasteriser = None
        return run

    def _evaluate(self, frame: float) -> Any:
        layer = self._scene.view_layers[0]
        places = [obj.matrix_basis.copy() for obj in self._scene.objects if obj.animation_data]
        if self._evaluated != (frame, places) or not _update_in_place(layer.depsgraph):
            go_to_frame(self._scene, frame)
        self._evaluated = (frame, places)
        return layer.depsgraph

    def invalidate(self) -> None:
        """Say that an animated object has changed, to save the time of finding that out."""
        self._evaluated = None

    def geometry(self, size: tuple[int, int], frame: float) -> tuple[list[FlatMesh], Matrix] | None:
        """The meshes and the camera's projection, if they are known. This needs no OpenGL."""
        if self._scene.camera.data.type == "PANO":
            return None
        depsgraph = self._evaluate(frame)
        if (meshes := flat_meshes(depsgraph)) is None:
            return None
        camera = self._scene.camera.evaluated_get(depsgraph)
        lens = camera.calc_matrix_camera(depsgraph, x=size[0], y=size[1])
        return meshes, lens @ camera.matrix_world.normalized().inverted_safe()

    def paint(self, size: tuple[int, int], frame: float, passes: int) -> Bytes | None:
        """(height, width, 4) pixels through the scene's camera, or None if they need Workbench."""
        self._run = self._run or self._start()
        if not (self._rasteriser and (geometry := self.geometry(size, frame))):
            return None
        background = _background(self._scene.view_layers[0].depsgraph.scene_eval)
        return self._run(partial(self._rasteriser.draw, *geometry, size, background, passes))


@contextmanager
def painter_of(scene: Any) -> Iterator[Painter]:
    """A painter that lasts as long as the block. It asks for OpenGL only when it first paints."""
    with ExitStack() as stack:
        yield Painter(scene, stack)
