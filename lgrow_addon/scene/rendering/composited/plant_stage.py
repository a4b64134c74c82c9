"""One plant where it stands, with its own ground and the user's objects, in a temporary scene."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene
from mathutils import Matrix

from ....engine.base.arrays import Bytes, Floats
from ....workflows.films.camera_path import Projection
from ...appearance.ground import build_ground, ground_points, lay_ground, lone_plant_box
from ...appearance.ground_meshes import plane
from ...appearance.looks import default_ground, set_shaders, tint_ground
from ...blender import datablocks as db
from ...plant.placement import box_corners, world_matrix
from ...plant.state import GROUND, LABELS, LEGEND, has_roots, is_plot, owner_of, plants_in
from ...views.cameras import CAMERAS
from ...views.view_settings import view_settings_of
from ..devices import RenderDevice
from ..figure_renderer import FigureRenderer, figure_renderer
from ..temporary_scene import shown_objects

_OF_THE_FIGURE = (GROUND, LABELS, LEGEND, *CAMERAS.values())
_UNIT_SQUARE = np.array([[-1.0, -1, 0], [1, 1, 0]])
_SENSOR_MM = 36


class PlantStage:
    """Renders the panels of one plant."""

    def __init__(self, renderer: FigureRenderer, obj: Object) -> None:
        self._renderer, self._scene, self.obj = renderer, renderer.scene, obj
        self._origin, self._reach = world_matrix(obj)[:3, 3], 0.0
        self._disc: Object | None = None
        for each in shown_objects(renderer.figure):
            if db.role_of(each) not in _OF_THE_FIGURE and owner_of(each) in (obj, None):
                self._scene.collection.objects.link(each)
        camera: Any = db.mark(bpy.data.cameras.new("LGrow panel"))
        camera.sensor_fit, camera.sensor_width = "HORIZONTAL", _SENSOR_MM
        self._camera: Any = db.new_object(self._scene, camera.name, camera, CAMERAS["side"])
        self._scene.render.film_transparent = True

    def lay_ground(self, outline: Floats, colour: str) -> Floats | None:
        """Lay it under (n, 3) points. Return its corners, or None for a disc, which has no size."""
        settings = view_settings_of(self._renderer.figure)
        kind, box = settings.ground or default_ground(settings.look), lone_plant_box(outline)
        parts = build_ground(kind, [self.obj], np.zeros((1, 3)), box[None], [outline[None]])
        parts = tint_ground(settings.look, parts, colour)
        disc = kind == "plain" and not (has_roots(self.obj) or is_plot(self.obj))
        lay_ground(self._scene, plane(_UNIT_SQUARE, parts[0].colour, 0.5) if disc else parts)
        for ground in db.with_role(self._scene, GROUND):
            ground.location, self._disc = self._origin.tolist(), ground if disc else None
            if plants_in(self._scene):
                set_shaders(self._scene, settings.look)
        corners = box_corners(np.vstack([ground_points(parts), np.zeros(3)]))
        self._reach = float(np.linalg.norm(np.vstack([corners, outline]), axis=1).max())
        return None if disc else corners

    def aim(self, projection: Projection, moment: int, centre: Floats, width: float) -> None:
        """Have the camera see so many metres across, around a point of the picture's plane."""
        camera, reach = self._camera.data, max(self._reach, width)
        aside, camera.ortho_scale = np.zeros_like(centre), width
        if projection.distance is None:
            distance, aside, camera.type = 3 * reach, centre, "ORTHO"
        else:
            distance, camera.type = float(projection.distance[moment]), "PERSP"
            camera.lens = _SENSOR_MM * distance / width
        camera.shift_x, camera.shift_y = (centre - aside) / width
        camera.clip_start, camera.clip_end = distance / 20, distance + 30 * reach
        place = self._origin + projection.target[moment] + [*aside, distance] @ projection.axes
        turned = Matrix(projection.axes.T.tolist()).to_4x4()
        self._camera.matrix_basis = Matrix.Translation(place.tolist()) @ turned

    def pixels(self, size: tuple[int, int], frame: float, radius: float, scratch: Path) -> Bytes:
        """Render a frame, on a transparent background. `radius` is that of a disc of ground."""
        if self._disc:
            self._disc.scale = (radius, radius, 1)
        return self._renderer.pixels(self._camera, size, frame, scratch)

    def close(self) -> None:
        """Remove what was made for it."""
        db.remove([self._camera, *db.with_role(self._scene, GROUND)])


@contextmanager
def plant_stages(
    scene: Scene, device: RenderDevice, *, filming: bool
) -> Iterator[list[PlantStage]]:
    """A stage for each plant, while the block lasts."""
    with ExitStack() as stack:
        stages = []
        for obj in plants_in(scene):
            renderer = stack.enter_context(figure_renderer(scene, device, filming=filming))
            stages.append(PlantStage(renderer, obj))
            stack.callback(stages[-1].close)
        yield stages
