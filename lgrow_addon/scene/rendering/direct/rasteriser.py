"""Draw coloured triangles into pixels. All of this needs a GPU context."""

import atexit
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any

import gpu
import numpy as np
from gpu_extras.batch import batch_for_shader
from mathutils import Matrix

from ....engine.base.arrays import Bytes
from ....formats.images.supersampling import average_samples
from .meshes import FlatMesh

_types: Any = gpu.types  # the stubs lack their constructors
_TILE = 2048  # pixels; a larger picture is drawn in parts, or it would strain a GPU
_KEPT_TARGETS = 2  # one for each view
_GOLDEN_RATIO = (5**0.5 - 1) / 2

# Encoding sRGB for each vertex, and not each pixel, saves a third of the time in software OpenGL.
_VERTEX_SHADER = """
void main() {
  gl_Position = transform * vec4(point, 1.0);
  vec3 light = clamp(colour.rgb, 0.0, 1.0);
  vec3 curved = 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055;
  srgb = mix(curved, 12.92 * light, step(light, vec3(0.0031308)));
}
"""
_FRAGMENT_SHADER = "void main() { pixel = vec4(srgb, 1.0); }"


@cache
def _shader() -> Any:
    """Freed any sooner, it can crash Workbench in Mesa 22, and any later, bpy 5 as it exits."""
    atexit.register(_shader.cache_clear)
    between, info = _types.GPUStageInterfaceInfo("lgrow_flat"), _types.GPUShaderCreateInfo()
    between.smooth("VEC3", "srgb")
    info.push_constant("MAT4", "transform")
    info.vertex_in(0, "VEC3", "point")
    info.vertex_in(1, "VEC4", "colour")
    info.vertex_out(between)
    info.fragment_out(0, "VEC4", "pixel")
    info.vertex_source(_VERTEX_SHADER)
    info.fragment_source(_FRAGMENT_SHADER)
    return gpu.shader.create_from_info(info)


def _shifts(passes: int) -> list[tuple[float, float]]:
    """How far each pass is moved, in pixels, so that their samples spread evenly around 0."""
    order = np.arange(passes)
    spread = np.column_stack([order / passes, order * _GOLDEN_RATIO % 1]) / 2
    return [(x, y) for x, y in (spread - spread.mean(axis=0)).tolist()]


def _crop(size: tuple[int, int], left: float, top: float, width: int, height: int) -> Matrix:
    """From a picture's clip space to that of a part of it, whose top row is then read first."""
    crop = Matrix.Diagonal((size[0] / width, -size[1] / height, 1, 1))
    crop[0][3], crop[1][3] = (size[0] - 2 * left) / width - 1, (size[1] - 2 * top) / height - 1
    return crop


class _Target:
    """The textures for a tile, with 2 x 2 samples to a pixel. New ones cost as much as a frame."""

    def __init__(self, width: int, height: int) -> None:
        self.size = (2 * width, 2 * height)
        self.colour = _types.GPUTexture(self.size, format="RGBA8")
        self.depth = _types.GPUTexture(self.size, format="DEPTH_COMPONENT32F")
        self.samples = np.empty((2 * height, 2 * width, 4), np.uint8)

    def read(self, framebuffer: Any) -> Bytes:
        """The samples, which the next read overwrites."""
        buffer = _types.Buffer("UBYTE", self.samples.size, self.samples.ravel())
        framebuffer.read_color(0, 0, *self.size, 4, 0, "UBYTE", data=buffer)
        return self.samples


class Rasteriser:
    """Keeps its textures from one picture to the next."""

    def __init__(self) -> None:
        self._shader = _shader()
        self._targets: dict[tuple[int, int], _Target] = {}

    def _target(self, size: tuple[int, int]) -> _Target:
        self._targets[size] = self._targets.pop(size) if size in self._targets else _Target(*size)
        self._targets = dict(list(self._targets.items())[-_KEPT_TARGETS:])
        return self._targets[size]

    def _batch(self, mesh: FlatMesh) -> Any:
        content: Any = {"point": mesh.points, "colour": mesh.colours}
        return batch_for_shader(self._shader, "TRIS", content, indices=mesh.triangles)

    def _draw_pass(
        self,
        target: _Target,
        batches: list[tuple[Any, list[Matrix]]],
        projection: Matrix,
        background: Sequence[float],
    ) -> Bytes:
        framebuffer: Any = _types.GPUFrameBuffer(color_slots=target.colour, depth_slot=target.depth)
        with framebuffer.bind():
            gpu.state.blend_set("NONE")
            gpu.state.face_culling_set("NONE")
            gpu.state.depth_test_set("LESS_EQUAL")
            gpu.state.depth_mask_set(True)
            framebuffer.clear(color=background, depth=1.0)
            self._shader.bind()
            for batch, places in batches:
                for place in places:
                    self._shader.uniform_float("transform", projection @ place)
                    batch.draw(self._shader)
            gpu.state.depth_test_set("NONE")
            gpu.state.depth_mask_set(False)
            return target.read(framebuffer)

    def draw(
        self,
        meshes: list[FlatMesh],
        projection: Matrix,
        size: tuple[int, int],
        background: Sequence[float],
        passes: int,
    ) -> Bytes:
        """(height, width, 4) pixels from the top, each the mean of four samples for each pass."""
        batches = [(self._batch(mesh), mesh.places) for mesh in meshes]
        pixels = np.empty((size[1], size[0], 4), np.uint8)
        for left, top in product(range(0, size[0], _TILE), range(0, size[1], _TILE)):
            tile = pixels[top : top + _TILE, left : left + _TILE]
            height, width, _ = tile.shape
            target, drawn = self._target((width, height)), []
            for x, y in _shifts(passes):
                cropped = _crop(size, left + x, top + y, width, height) @ projection
                samples = self._draw_pass(target, batches, cropped, background)
                drawn.append(samples.copy() if passes > 1 else samples)
            tile[:] = average_samples(drawn)
        return pixels
