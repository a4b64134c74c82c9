"""A camera as OpenCV has it: x is right, y down and z forward, and pixels' centres are whole."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..display.coloured_mesh import METRES_PER_MM
from .recipe import SIDE, TOP, facing, turn_of

# The least room before the plants, as a share of their depth. Any nearer, and from above the apex
# would dwarf the rest.
_STANDOFF = {SIDE: 0.4, TOP: 1.3}
_NEAR = 0.01  # nothing is seen nearer than this share of their distance


@dataclass(frozen=True, eq=False)
class Pinhole:
    """Lengths are metres, in the plant's own coordinates."""

    size: tuple[int, int]
    focal: float  # pixels
    axes: Floats  # (3, 3): the rows are right, down and forward
    position: Floats  # (3,)
    near: float

    @property
    def intrinsics(self) -> Floats:
        """K: (3, 3)."""
        x, y = (np.array(self.size) - 1) / 2
        return np.array([[self.focal, 0, x], [0, self.focal, y], [0, 0, 1]])

    @property
    def pose(self) -> Floats:
        """From the camera's coordinates to the world's: (4, 4)."""
        return np.vstack([np.column_stack([self.axes.T, self.position]), [0, 0, 0, 1]])

    @property
    def projection(self) -> Floats:
        """From the world to (column, row, 1) times the depth: (3, 4)."""
        return self.intrinsics @ np.column_stack([self.axes, -self.axes @ self.position])

    def project(self, points: Floats) -> tuple[Floats, Floats]:
        """The (n, 2) pixels of (n, 3) points, and their depths. One too near has NaN."""
        seen = points @ self.projection[:, :3].T + self.projection[:, 3]
        depth = np.where(seen[:, 2] > self.near, seen[:, 2], np.nan)
        return seen[:, :2] / depth[:, None], depth

    def unproject(self, pixels: Floats, depth: Floats) -> Floats:
        """The reverse of `project`."""
        flat = (pixels - self.intrinsics[:2, 2]) / self.focal * depth[:, None]
        return np.column_stack([flat, depth]) @ self.axes + self.position


def about_vertical(degrees: float) -> Floats:
    """An anticlockwise turn: (3, 3)."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def azimuth_of(view: str, camera: Any) -> float:
    """A view's azimuth, in degrees round the plant."""
    return camera.azimuth + turn_of(view)


def _axes(view: str, camera: Any) -> Floats:
    down = math.radians(90 - camera.tilt if view == TOP else camera.elevation)
    cos, sin = math.cos(down), math.sin(down)
    level = np.array([[1, 0, 0], [0, -sin, -cos], [0, cos, -sin]])
    return about_vertical(camera.roll) @ level @ about_vertical(azimuth_of(view, camera)).T


def _fit_position(seen: Floats, tangents: Floats, camera: Any, standoff: float) -> Floats:
    """The place, along the camera's axes, from which (n, 3) points just fill their share."""
    flat, depth, filled = seen[:, :2], seen[:, 2:], tangents * camera.fill
    high, low = (flat - filled * depth).max(axis=0), (flat + filled * depth).min(axis=0)
    back = min(((low - high) / (2 * filled)).min(), depth.min() - standoff * np.ptp(depth))
    # Between these two places all the points stay in the picture, if they fit in it at all.
    room = tangents * (depth - back)
    least, most = (flat - room).max(axis=0), (flat + room).min(axis=0)
    shift = np.array([camera.shift_x, camera.shift_y]) * min(abs(1 - camera.fill) * 3, 1)
    return np.append((least + most - shift * np.abs(most - least)) / 2, back)


def aim_camera(
    cloud: Floats, view: str, size: tuple[int, int], camera: Any, floor: float
) -> Pinhole:
    """The camera that drawn values give for (n, 3) points. It stays above a height."""
    axes, focal = _axes(view, camera), max(size) / 2 / math.tan(math.radians(camera.fov) / 2)
    if camera.distance:
        position = (np.array([0, 0, camera.height]) - camera.distance * axes[2]) * METRES_PER_MM
    else:
        tangents = np.array(size) / 2 / focal
        position = _fit_position(cloud @ axes.T, tangents, camera, _STANDOFF[facing(view)]) @ axes
    position[2] = max(position[2], floor)
    distance = float(np.linalg.norm(cloud - position, axis=1).mean())
    return Pinhole(size, focal, axes, position, _NEAR * distance)
