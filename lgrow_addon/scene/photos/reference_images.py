"""Reference photographs behind a plant, of which each view shows the one nearest the plant's day.

A photograph is an image empty, which only viewports show. Its origin is at the plant's base.
"""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene
from mathutils import Euler, Matrix, Vector
from numpy.typing import ArrayLike

from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError, legible, suggest
from ...engine.plant.pose import checked_days
from ...formats.images.photos import quarter_turns, read_photo
from ..appearance.ground import hide_for_photos
from ..blender import datablocks as db
from ..plant.placement import life_extents, set_parent, world_matrix
from ..plant.state import PHOTO, check_plant, last_day_of, parts_of
from ..plant.timeline import age_path, drive_by_age

# How each view's photographs are turned: front is seen along +Y, and side from +X.
VIEW_ROTATIONS = {
    "front": Euler((math.pi / 2, 0, 0)),
    "side": Euler((math.pi / 2, 0, math.pi / 2)),
    "top": Euler((0, 0, 0)),
}
MAX_PHOTOS = 200
OPACITY = 0.8
# The offset that puts the base near the foot of a photograph, by its quarter turns.
_DEFAULT_OFFSETS = ((-0.5, -0.1), (-0.9, -0.5), (-0.5, -0.9), (-0.1, -0.5))
_DAY_IN_NAME = (
    r"(?<![a-z])(?:day|das|dap|d)[ _-]*(\d+(?:\.\d+)?)",
    r"(\d+)[ _-]*(?:days?|das|dap)",
    r"^(\d{1,3})$",
)


def day_in_name(path: Path) -> float | None:
    """The day that a name such as `day12.jpg`, `12 dap.jpg` or `12.jpg` gives."""
    for pattern in _DAY_IN_NAME:
        if found := re.search(pattern, path.stem.lower()):
            return float(found[1])
    return None


def photos_of(obj: Object, view: str | None = None) -> list[Object]:
    """A plant's photographs, or those of one view, in order of day."""
    photos = (photo for photo in parts_of(obj, PHOTO) if view in (None, photo["view"]))
    return sorted(photos, key=lambda photo: photo["day"])


def photo_on(obj: Object, view: str, day: float) -> Object | None:
    """The photograph that a view shows on a day."""
    return min(reversed(photos_of(obj, view)), key=lambda p: abs(p["day"] - day), default=None)


def size_of(photo: Any) -> Floats:
    """Its width and height in pixels."""
    return np.array(photo["pixels"], float)


def mm_per_pixel(photo: Object) -> float:
    """Its scale, which is a guess until `is_scaled`."""
    return float(photo.empty_display_size / db.METRES_PER_MM / size_of(photo).max())


def is_scaled(photo: Object) -> bool:
    """Whether the user has given its scale."""
    return bool(photo.get("scaled"))


def pixels_to_local(photo: Any, pixels: ArrayLike) -> Floats:
    """Where (n, 2) pixels, counted from the top left, lie in the photograph's own plane: (n, 3)."""
    size = size_of(photo)
    upright = np.reshape(pixels, (-1, 2)) * [1, -1] + [0, size[1]]
    flat = (upright + size * photo.empty_image_offset) * mm_per_pixel(photo) * db.METRES_PER_MM
    return np.pad(flat, ((0, 0), (0, 1)))


def local_to_pixel(photo: Any, local: Floats) -> tuple[float, float]:
    """The inverse of `pixels_to_local`, for one point."""
    size = size_of(photo)
    x, y = local[:2] / mm_per_pixel(photo) / db.METRES_PER_MM
    left, bottom = size * photo.empty_image_offset
    return x - left, size[1] + bottom - y


def corners_of(photo: Object) -> Floats:
    """Two opposite corners, in its plant's own space: (2, 3)."""
    local = pixels_to_local(photo, size_of(photo) * [[0], [1]])
    return local @ np.array(photo.rotation_euler.to_matrix()).T


def matrix_of(photo: Any) -> Floats:
    """Its (4, 4) world matrix, even before the depsgraph has been updated."""
    return world_matrix(photo.parent) @ np.array(photo.matrix_basis)


def pixel_under(photo: Object, start: Vector, direction: Vector) -> tuple[float, float]:
    """The pixel that a ray of the world meets."""
    inward = np.linalg.inv(matrix_of(photo))
    origin, heading = inward @ np.append(np.array(start), 1), inward[:3, :3] @ np.array(direction)
    if abs(heading[2]) < 1e-3:
        raise LGrowError("the photograph is edge on. Press its view's button, and try again.")
    return local_to_pixel(photo, origin[:3] - heading * origin[2] / heading[2])


def _load(path: Path) -> Any:
    try:
        image = db.mark(bpy.data.images.load(str(path.absolute())))
    except RuntimeError:
        raise LGrowError(f"{path}: cannot be read. Check the path.") from None
    if not all(image.size) or image.source != "FILE":
        raise LGrowError(f"{path}: is not a picture that Blender reads. Save it as JPEG or PNG.")
    image.pack()  # so that the .blend file opens whole on another machine
    return image


def copy_placement(photo: Any, like: Any) -> None:
    """Give a photograph the scale, base and turn of another."""
    photo.empty_display_size = like.empty_display_size
    photo.empty_image_offset, photo.rotation_euler = like.empty_image_offset, like.rotation_euler
    photo.color, photo["scaled"] = like.color, is_scaled(like)


def image_empty(scene: Scene, name: str, image: Any, role: str) -> Any:
    """An object that shows an image behind all else, and that clicks pass through."""
    photo: Any = db.mark(bpy.data.objects.new(name, None), role)
    scene.collection.objects.link(photo)
    photo.empty_display_type, photo.data = "IMAGE", image
    photo.empty_image_depth, photo.use_empty_image_alpha = "BACK", True
    photo.hide_select = photo.hide_render = True
    return photo


def _new_photo(obj: Object, path: Path, view: str, day: float) -> Object:
    turns, image = quarter_turns(read_photo(path)), _load(path)
    photo = image_empty(obj.users_scene[0], legible(path.name), image, PHOTO)
    photo["view"], photo["day"], photo["pixels"] = view, day, list(image.size)
    photo["turns"] = turns
    if others := same_camera_as(photo, obj):
        copy_placement(photo, others[0])
    else:
        photo.empty_display_size = 1.4 * np.ptp(life_extents([obj])[0], axis=0).max()
        photo.empty_image_offset = (-0.5, -0.5) if view == "top" else _DEFAULT_OFFSETS[turns]
        photo.rotation_euler, photo.color[3] = VIEW_ROTATIONS[view], OPACITY
        for _ in range(turns):
            turn_photo(photo)
    set_parent(photo, obj)
    return photo


def same_camera_as(photo: Object, obj: Object) -> list[Object]:
    """A plant's photographs of this one's view, size and way up: taken to be from one camera."""
    form, others = [*photo["pixels"], photo["turns"]], photos_of(obj, photo["view"])
    return [each for each in others if [*each["pixels"], each["turns"]] == form]


def drive_visibility(obj: Object) -> None:
    """Drive each photograph's visibility by the plant's Age, so that it shows around its day."""
    for view in VIEW_ROTATIONS:
        photos = photos_of(obj, view)
        edges = [-1, *((a["day"] + b["day"]) / 2 for a, b in pairwise(photos)), 1e5]
        for photo, (start, end) in zip(photos, pairwise(edges), strict=False):
            points = [(-2, 1), (start, 0), (end, 1)]
            drive_by_age(photo, "hide_viewport", obj, points, "CONSTANT")
    for scene in obj.users_scene:
        hide_for_photos(scene)


def add_photos(obj: Object, view: str, days: dict[Path, float]) -> list[Object]:
    """Add all of some files or none. Each replaces any photograph of its view and day."""
    check_plant(obj)
    age_path(obj)
    if view not in VIEW_ROTATIONS:
        advice = suggest(view, VIEW_ROTATIONS)
        raise LGrowError(f"a photograph has no view named {view!r}. {advice}")
    first: dict[float, Path] = {}
    for path, day in days.items():
        try:
            checked_days(last_day_of(obj), day)
        except LGrowError as error:
            raise LGrowError(f"{path.name}: {error}") from None
        if first.setdefault(day, path) != path:
            raise LGrowError(
                f"{first[day].name} and {path.name} are both of day {day:g}. "
                "Put each day in its file's name, as in day12.jpg, or add them one at a time."
            )
    replaced = [photo for photo in photos_of(obj, view) if photo["day"] in first]
    if len(photos_of(obj)) + len(days) - len(replaced) > MAX_PHOTOS:
        raise LGrowError(f"a plant holds at most {MAX_PHOTOS} photographs. Add fewer.")
    with db.all_or_nothing():
        added = [_new_photo(obj, path, view, day) for path, day in days.items()]
    db.remove(replaced)
    drive_visibility(obj)
    return added


@check_types
def add_photo(obj: Object, path: str | PathLike[str], *, day: float, view: str = "front") -> Object:
    """Put a photograph behind a plant, as seen from the "front", the "side" or the "top"."""
    return add_photos(obj, view, {Path(path).expanduser(): day})[0]


@check_types
def scale_photo(
    photo: Object, *, base: Sequence[float], ends: Sequence[Sequence[float]], mm: float
) -> None:
    """Place a photograph by the pixel of the plant's base, and two pixels that are `mm` apart."""
    if db.role_of(photo) != PHOTO:
        raise LGrowError(f"{photo.name} is not a photograph. Give one that add_photo returned.")
    points = (base, *ends)
    if [len(point) for point in points] != [2, 2, 2] or not np.isfinite(points).all():
        raise LGrowError(f"{photo.name}: give the base and two ends, each as (x, y) in pixels.")
    apart, size = math.dist(*ends), size_of(photo)
    if not apart >= 1:
        raise LGrowError(f"{photo.name}: the two points are the same. Choose two far apart.")
    if not 1e-4 <= mm / apart <= 1e3:
        advice = "Give the points' real distance."
        raise LGrowError(f"{photo.name}: {mm:g} mm cannot be right. {advice}")
    photo.empty_display_size = size.max() * mm / apart * db.METRES_PER_MM
    photo.empty_image_offset = (-base[0] / size[0], base[1] / size[1] - 1)
    photo["scaled"] = True


def set_photo_depth(obj: Object, *, in_front: bool) -> None:
    """Draw the photographs over their plant, which would hide what the user clicks, or behind."""
    for photo in photos_of(obj):
        photo.empty_image_depth = "FRONT" if in_front else "BACK"


def turn_photo(photo: Object) -> None:
    """Give a photograph a quarter turn clockwise."""
    turned = photo.rotation_euler.to_matrix() @ Matrix.Rotation(-math.pi / 2, 3, "Z")
    photo.rotation_euler = turned.to_euler()
