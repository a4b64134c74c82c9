"""Pictures of one plant by itself, taken in a scene that lasts no longer than the render."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial, reduce
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene
from mathutils import Euler

from ...engine.base.arrays import Floats
from ..appearance import ground_meshes
from ..appearance.ground import ground_pieces, lay_ground
from ..appearance.looks import ground_in, paint
from ..blender import datablocks as db
from ..blender.node_builder import Input, NodeBuilder, shared_group
from ..plant.placement import extent, world_matrix
from ..plant.state import GROUND, has_roots, plants_in
from ..views.cameras import CAMERAS, axes_of, turn_of
from ..views.view_settings import choices_of
from .single_frame import shoot
from .temporary_settings import borrowed


def spun(points: Floats, radians: Floats) -> Floats:
    """(moments, n, 3) points, turned about the vertical by each moment's angle."""
    flat = (points[..., 0] + 1j * points[..., 1]) * np.exp(1j * radians)[:, None]
    return np.stack([flat.real, flat.imag, np.broadcast_to(points[..., 2], flat.shape)], axis=-1)


def corners(points: Floats) -> Floats:
    """The low and high corners of a box around (..., 3) points: (2, 3)."""
    flat = points.reshape(-1, 3)
    return np.stack([flat.min(axis=0), flat.max(axis=0)])


@dataclass(frozen=True, eq=False)
class Window:
    """What a camera sees. Lengths are metres from the plant's origin, along the camera's axes."""

    turn: Euler
    centre: Floats  # (2,)
    pixel: float
    size: tuple[int, int]  # pixels
    far: float
    near: float

    def pixels_at(self, points: Floats) -> Floats:
        """Where (..., 3) points fall, from the top left: (..., 2)."""
        seen = (points @ axes_of(self.turn).T)[..., :2]
        return (seen - self.centre) * [1, -1] / self.pixel + np.array(self.size) / 2


class Studio:
    """A copy of a plant at the origin, with the settings, world and lamps of its own scene."""

    def __init__(self, own: Scene, obj: Object) -> None:
        self.original, self._choices = obj, choices_of(own)
        self.level = any(map(has_roots, plants_in(own)))
        self.scene: Any = own.copy()
        self._laid: list[ground_meshes.GroundMesh] = []
        self._sieve: Any = None
        contents = self.scene.collection
        for child in list(contents.children):
            contents.children.unlink(child)
        for each in list(contents.objects):
            contents.objects.unlink(each)
        self.plant: Any = obj.copy()
        (x, _, _, _), (y, _, _, _) = world_matrix(obj)[:2]
        self.plant.parent, self.plant.location, self.plant.hide_render = None, (0, 0, 0), False
        self.plant.rotation_mode, self.plant.rotation_euler = "XYZ", (0, 0, math.atan2(y, x))
        for each in (self.plant, *(each for each in own.objects if each.type == "LIGHT")):
            contents.objects.link(each)
        camera: Any = db.mark(bpy.data.cameras.new("LGrow studio"))
        camera.type, camera.sensor_fit = "ORTHO", "HORIZONTAL"
        self.scene.camera = db.new_object(self.scene, camera.name, camera, CAMERAS["side"])
        render = self.scene.render
        render.film_transparent, render.resolution_percentage = True, 100
        render.use_border = render.use_compositing = render.use_sequencer = False

    def turn(self, view: str) -> Euler:
        """A view's camera rotation, which all the studios of a scene share."""
        return turn_of(view, level=self.level)

    def ground_for(self, cloud: Floats, *, bare: bool) -> list[ground_meshes.GroundMesh]:
        """The ground under some points. If `bare`, only what was asked for or pale roots need."""
        ground = self._choices.ground
        if bare and ground in (None, "plain") and not has_roots(self.plant):
            return []
        ground = ground or ("soil" if self._choices.look == "photo" else "plain")
        box = extent(cloud)
        # Behind a seedling's one root, the soil would be a sliver.
        box[:, 0] = np.sign(box[:, 0]) * np.maximum(np.abs(box[:, 0]), -0.3 * box[0, 2])
        pieces = ground_pieces(ground, [self.plant], np.zeros((1, 3)), box[None], [cloud])
        return ground_in(self._choices.look, pieces)

    def turntable_for(self, cloud: Floats) -> list[ground_meshes.GroundMesh]:
        """The same under a plant that turns, where a plain sheet is a disc."""
        ground = self.ground_for(cloud, bare=False)
        if has_roots(self.plant) or [piece.kind for piece in ground] != ["ground"]:
            return ground
        radius = np.abs(extent(cloud)[:, :2]).max()
        return ground_meshes.sheet(
            np.array([[-radius, -radius, 0], [radius, radius, 0]]), ground[0].colour, 0.5
        )

    def _keep_only(self, ids: Sequence[int]) -> None:
        """Draw these organs alone, or with none given, all."""

        def build(g: NodeBuilder, inputs: Any) -> Input:
            matches = (g.math("COMPARE", g.attribute("organ"), each, 0.5) for each in ids)
            return g.keep(inputs["Geometry"], reduce(partial(g.math, "MAXIMUM"), matches))

        if ids and not self._sieve:
            self._sieve = self.plant.modifiers.new("LGrow close-up", "NODES")
            self._sieve.node_group = shared_group(f"LGrow close-up {self.plant.name}", {}, build)
        if self._sieve:
            self._sieve.show_render = bool(ids)

    def _lay(self, ground: list[ground_meshes.GroundMesh]) -> None:
        if not ground:
            db.remove(db.with_role(self.scene, GROUND))
        elif ground is not self._laid:
            lay_ground(self.scene, ground)
            paint(self.scene, self._choices.look)
        self._laid = ground

    def _aim(self, window: Window) -> None:
        obj, render = self.scene.camera, self.scene.render
        depth = window.near - window.far
        place = np.append(window.centre, window.near + depth)
        obj.location, obj.rotation_euler = place @ axes_of(window.turn), window.turn
        obj.data.ortho_scale = window.size[0] * window.pixel
        obj.data.clip_start, obj.data.clip_end = depth, 2 * depth
        render.resolution_x, render.resolution_y = window.size

    def shoot(
        self,
        window: Window,
        frame: float,
        ground: list[ground_meshes.GroundMesh],
        folder: Path,
        *,
        spin: float = 0,
        filming: bool = False,
        only: Sequence[int] = (),
    ) -> Path:
        """Render on a transparent background, with the plant turned by `spin` radians.

        `only` holds the ids of the organs to draw. A studio has one such set.
        """
        if ground or self._laid:
            self._lay(ground)
        self._aim(window)
        self._keep_only(only)
        potted = self._choices.ground == "pot" and not has_roots(self.plant)
        for obj in (self.plant, *(db.with_role(self.scene, GROUND) if potted else ())):
            obj.delta_rotation_euler = (0, 0, spin)
        with borrowed(self.scene, filming=filming) as suffix:
            shoot(self.scene, frame, picture := folder / f"panel{suffix}")
        return picture

    def close(self) -> None:
        """Remove the scene, and all that was made for it."""
        made = [obj for obj in self.scene.objects if obj.type != "LIGHT"]
        bpy.data.scenes.remove(self.scene)
        db.remove(made)


def ground_points(ground: Sequence[ground_meshes.GroundMesh]) -> Floats:
    """The vertices of some ground: (n, 3)."""
    return np.concatenate([np.empty((0, 3)), *(piece.vertices for piece in ground)])


@contextmanager
def studios_of(scene: Scene) -> Iterator[list[Studio]]:
    """One for each plant, while the block lasts."""
    studios: list[Studio] = []
    try:
        studios.extend(Studio(scene, obj) for obj in plants_in(scene))
        yield studios
    finally:
        for studio in studios:
            studio.close()
