"""The side and overhead cameras. Both are orthographic and share a scale, so one bar is true."""

import math
from dataclasses import dataclass

import bpy
import numpy as np
from bpy.types import Camera, Object, Scene
from mathutils import Euler

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...workflows.films.page import pixels_per_em
from ...workflows.render_request import VIEWS
from ..blender import datablocks as db
from ..plant.placement import bounds

CAMERAS = {view: f"{view} camera" for view in VIEWS}  # their roles
# From dead level the leaflets, which lie level, would show as lines. Roots do need a level camera,
# or the soil's edge would not pass through the collar.
SIDE_ELEVATION = 15.0
MIN_PIXELS, MAX_PIXELS = 16, 8192
FILM_AREA, STILL_AREA = 920_000, 2_800_000  # pixels, when no size is given

# In ems, around the plants: room for labels at the sides, names below, and the day above.
SIDE_MARGIN, BOTTOM_MARGIN, TOP_MARGIN = 1.2, 3.4, 3.2


def axes_of(rotation: Euler) -> Floats:
    """The rows are a camera's right, up and toward-the-camera directions."""
    return np.array(rotation.to_matrix()).T


@dataclass(frozen=True, eq=False)
class Framing:
    """What the cameras see."""

    size: tuple[int, int]  # pixels
    em: float  # the size of the type, in metres
    ems: Floats  # (2,): the picture's width and height
    # For each view, the picture's lower left corner, in a plane in front of everything: metres
    # along the view's axes.
    corners: dict[str, Floats]
    depth: float  # metres from that plane to behind everything
    rotations: dict[str, Euler]  # of each view's camera
    top_margin: float  # ems

    def axes(self, view: str) -> Floats:
        """The axes of a view's camera."""
        return axes_of(self.rotations[view])

    def project(self, view: str, points: Floats) -> Floats:
        """Where (..., 3) points of the world fall, in ems from the lower left corner: (..., 2)."""
        return (points @ self.axes(view).T - self.corners[view])[..., :2] / self.em


def check_size(size: tuple[int, int]) -> None:
    """Refuse a picture too small to make or too large to hold."""
    if not all(MIN_PIXELS <= side <= MAX_PIXELS for side in size):
        raise LGrowError(
            f"size {size[0]}x{size[1]} is not allowed. "
            f"Give sides of {MIN_PIXELS} to {MAX_PIXELS} pixels."
        )


def _picture_ems(size: tuple[int, int]) -> Floats:
    return np.array(size) / pixels_per_em(size)


def sizes_of(area: int) -> list[tuple[int, int]]:
    """The sizes of about this many pixels that a picture may take, from tall to wide."""
    sides = (
        (math.sqrt(area * shape), math.sqrt(area / shape)) for shape in np.geomspace(0.75, 3.5, 60)
    )
    return [(8 * round(width / 8), 8 * round(height / 8)) for width, height in sides]


def rotation_of(view: str, *, level: bool) -> Euler:
    """The rotation of a view's camera. The side one may be `level`."""
    elevation = 0 if level else SIDE_ELEVATION
    return Euler((math.radians(90 - elevation) if view == "side" else 0, 0, 0))


def fit_size(
    span: Floats, size: tuple[int, int] | None, area: int, top: float
) -> tuple[tuple[int, int], float, Floats]:
    """A picture that holds a width and a height within its margins: pixels, em, and its ems.

    Without a size, it has the shape that shows them largest in `area`.
    """
    margins = np.array([2 * SIDE_MARGIN, BOTTOM_MARGIN + top])

    def em_for(size: tuple[int, int]) -> float:
        return float((span / (_picture_ems(size) - margins)).max())

    if size is None:
        size = min(sizes_of(area), key=em_for)
    check_size(size)
    return size, em_for(size), _picture_ems(size)


def frame_points(
    points: Floats, size: tuple[int, int] | None, area: int, *, level: bool, keys: float
) -> Framing:
    """Frame (n, 3) points in both views, and leave `keys` more ems above them."""
    rotations = {view: rotation_of(view, level=level) for view in VIEWS}
    boxes = {view: bounds(points @ axes_of(rotations[view]).T) for view in VIEWS}
    top = TOP_MARGIN + keys
    span = np.max([high - low for low, high in boxes.values()], axis=0)
    size, em, ems = fit_size(span[:2], size, area, top)
    centre = np.array([ems[0], ems[1] + BOTTOM_MARGIN - top]) / 2 * em
    corners = {v: np.append(b.mean(axis=0)[:2] - centre, b[1, 2] + em) for v, b in boxes.items()}
    return Framing(size, em, ems, corners, float(span[2]) + 2 * em, rotations, top)


def camera_of(scene: Scene, view: str) -> Object | None:
    """A view's camera, once the views are set up."""
    return next(iter(db.with_role(scene, CAMERAS[view])), None)


def has_views(scene: Scene) -> bool:
    """Whether the views have been set up."""
    return all(camera_of(scene, view) for view in VIEWS)


def aim_cameras(scene: Scene, framing: Framing) -> None:
    """Make the cameras, or move those that are there."""
    width, height = framing.ems * framing.em
    for view, rotation in framing.rotations.items():
        if not (obj := camera_of(scene, view)):
            name = f"LGrow {view}"
            obj = db.new_object(scene, name, db.mark(bpy.data.cameras.new(name)), CAMERAS[view])
        place = framing.corners[view] + [width / 2, height / 2, framing.depth]
        obj.location, obj.rotation_euler = place @ framing.axes(view), rotation
        camera = obj.data
        assert isinstance(camera, Camera)
        camera.type, camera.sensor_fit, camera.ortho_scale = "ORTHO", "HORIZONTAL", width
        camera.clip_start, camera.clip_end = framing.depth / 100, framing.depth * 4
        camera.display_size = framing.depth / 10
    scene.render.resolution_x, scene.render.resolution_y = framing.size
