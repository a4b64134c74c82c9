"""Pictures of one plant by itself, rendered in a scene that lasts no longer than the render."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial, reduce
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene
from mathutils import Euler, Matrix

from ...engine.base.arrays import Bytes, Floats
from ..appearance.ground import build_ground, lay_ground, lone_plant_box
from ..appearance.ground_meshes import GroundMesh, plane
from ..appearance.looks import default_ground, set_shaders, tint_ground
from ..blender import compat
from ..blender import datablocks as db
from ..blender.node_builder import Input, NodeBuilder, has_input, modifier_of, shared_group
from ..plant.placement import applied_matrix, extent, world_matrix
from ..plant.state import GROUND, has_roots, plants_in
from ..plant.wind_nodes import JOINTS
from ..views.cameras import CAMERAS, axes_of, rotation_of
from ..views.view_settings import view_settings_of
from .devices import RenderDevice
from .figure_renderer import FigureRenderer, figure_renderer
from .temporary_scene import link_lights


def rotate_about_z(points: Floats, radians: Floats) -> Floats:
    """(moments, n, 3) points, turned about the vertical by each moment's angle."""
    flat = (points[..., 0] + 1j * points[..., 1]) * np.exp(1j * radians)[:, None]
    return np.stack([flat.real, flat.imag, np.broadcast_to(points[..., 2], flat.shape)], axis=-1)


@dataclass(frozen=True, eq=False)
class OrthoCamera:
    """An orthographic camera. Lengths are metres from the plant's origin, along its axes."""

    rotation: Euler
    centre: Floats  # (2,)
    pixel: float
    size: tuple[int, int]  # pixels
    far: float
    near: float

    def pixels_at(self, points: Floats) -> Floats:
        """Where (..., 3) points fall, from the top left: (..., 2)."""
        seen = (points @ axes_of(self.rotation).T)[..., :2]
        return (seen - self.centre) * [1, -1] / self.pixel + np.array(self.size) / 2


class IsolatedPlant:
    """A copy of a plant, at the origin of a temporary scene with the same settings and lights."""

    def __init__(self, renderer: FigureRenderer, obj: Object) -> None:
        self._renderer, self.figure, self.scene = renderer, renderer.figure, renderer.scene
        self.original, self._settings = obj, view_settings_of(self.figure)
        self.level = any(map(has_roots, plants_in(self.figure)))
        self._laid: list[GroundMesh] = []
        self._mask: Any = None
        self.ground_colour = ""  # in place of a plain ground's own
        self.plant: Any = obj.copy()
        upright = Matrix(world_matrix(obj)[:3, :3].tolist()).to_4x4()
        self.plant.parent, self.plant.hide_render, self.plant.rotation_mode = None, False, "XYZ"
        self.plant.hide_viewport = False
        self.plant.matrix_basis = upright @ applied_matrix(obj).inverted_safe()
        # The codes and the cameras of these pictures assume still air. A plot has no codes.
        if has_input(modifier := modifier_of(self.plant), JOINTS):
            compat.set_input(modifier, JOINTS, None)
        self.scene.collection.objects.link(self.plant)
        link_lights(self.figure, self.scene)
        camera: Any = db.mark(bpy.data.cameras.new("LGrow studio"))
        camera.type, camera.sensor_fit = "ORTHO", "HORIZONTAL"
        self.scene.camera = db.new_object(self.scene, camera.name, camera, CAMERAS["side"])
        self.scene.render.film_transparent = True

    def rotation(self, view: str) -> Euler:
        """A view's camera rotation, which all the plants of a scene share."""
        return rotation_of(view, level=self.level)

    def ground_for(self, outline: Floats, *, bare: bool) -> list[GroundMesh]:
        """The ground under some points. If `bare`, only what was asked for or pale roots need."""
        ground = self._settings.ground
        if bare and ground in (None, "plain") and not has_roots(self.plant):
            return []
        ground = ground or default_ground(self._settings.look)
        box = lone_plant_box(outline)
        parts = build_ground(ground, [self.plant], np.zeros((1, 3)), box[None], [outline])
        return tint_ground(self._settings.look, parts, self.ground_colour)

    def turntable_for(self, outline: Floats) -> list[GroundMesh]:
        """The same under a plant that turns, where a plain ground is a disc."""
        ground = self.ground_for(outline, bare=False)
        if has_roots(self.plant) or [part.kind for part in ground] != ["ground"]:
            return ground
        radius = np.abs(extent(outline)[:, :2]).max()
        box = np.array([[-radius, -radius, 0], [radius, radius, 0]])
        return plane(box, ground[0].colour, rounding=0.5)

    def _keep_only(self, ids: Sequence[int]) -> None:
        """Draw these organs alone, or with none given, all."""

        def build(g: NodeBuilder, inputs: Any) -> Input:
            matches = (g.math("COMPARE", g.attribute("organ"), each, 0.5) for each in ids)
            return g.keep(inputs["Geometry"], reduce(partial(g.math, "MAXIMUM"), matches))

        if ids and not self._mask:
            self._mask = self.plant.modifiers.new("LGrow close-up", "NODES")
            self._mask.node_group = shared_group(f"LGrow close-up {self.plant.name}", {}, build)
        if self._mask and self._mask.show_render != bool(ids):
            self._mask.show_render = self._mask.show_viewport = bool(ids)

    def _lay(self, ground: list[GroundMesh]) -> None:
        if not ground:
            db.remove(db.with_role(self.scene, GROUND))
        elif ground is not self._laid:
            lay_ground(self.scene, ground)
            set_shaders(self.scene, self._settings.look)
        self._laid = ground

    def _aim(self, camera: OrthoCamera) -> None:
        obj = self.scene.camera
        depth = camera.near - camera.far
        place = np.append(camera.centre, camera.near + depth)
        obj.location, obj.rotation_euler = place @ axes_of(camera.rotation), camera.rotation
        obj.data.ortho_scale = camera.size[0] * camera.pixel
        obj.data.clip_start, obj.data.clip_end = depth, 2 * depth

    def render(
        self,
        camera: OrthoCamera,
        frame: float,
        ground: list[GroundMesh],
        folder: Path,
        *,
        spin: float = 0,
        only: Sequence[int] = (),
    ) -> Bytes:
        """Render on a transparent background, with the plant turned by `spin` radians.

        `only` holds the ids of the organs to draw. It must be the same set whenever it is given.
        """
        if ground or self._laid:
            self._lay(ground)
        self._aim(camera)
        self._keep_only(only)
        potted = self._settings.ground == "pot" and not has_roots(self.plant)
        for obj in (self.plant, *(db.with_role(self.scene, GROUND) if potted else ())):
            if obj.delta_rotation_euler != Euler((0, 0, spin)):  # any write is evaluated
                obj.delta_rotation_euler = (0, 0, spin)
        return self._renderer.pixels(self.scene.camera, camera.size, frame, folder)


def _remove_copies(scene: Scene) -> None:
    db.remove([obj for obj in scene.objects if obj.type != "LIGHT"])


@contextmanager
def isolate_plants(
    scene: Scene, device: RenderDevice, *, filming: bool
) -> Iterator[list[IsolatedPlant]]:
    """Isolate each plant, while the block lasts."""
    with ExitStack() as stack:
        plants = []
        for obj in plants_in(scene):
            renderer = stack.enter_context(figure_renderer(scene, device, filming=filming))
            stack.callback(_remove_copies, renderer.scene)
            plants.append(IsolatedPlant(renderer, obj))
        yield plants
