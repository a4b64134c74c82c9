"""Find the organ at a point or under the mouse, by the engine's own surfaces."""

from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object, Scene
from mathutils import Matrix, Vector
from mathutils.bvhtree import BVHTree

from ...engine.analysis.measure import measure, plant_rows
from ...engine.analysis.tree_descriptors import Row
from ...engine.animation.wind import Wind, sway
from ...engine.base.arrays import Floats, Ints
from ...engine.base.errors import LGrowError
from ...engine.base.organ_kinds import APEX
from ...engine.display.sites import Site
from ...engine.plant.pose import pose
from ...engine.plant.tables import Plant
from ..appearance.highlighting import Highlight
from ..blender.datablocks import METRES_PER_MM
from ..blender.node_builder import modifier_of
from ..plant.placement import world_matrix
from ..plant.state import is_plot, plant_of, plants_in, regrow_error
from ..plant.timeline import age_of
from ..plant.wind import wind_of
from .editing import has_draft
from .preview import visible_mesh

_Air = tuple[float | tuple[float, ...], ...]


class _Triangles(NamedTuple):
    """A plant's triangles on one day, in millimetres."""

    corners: Floats  # (triangles, 3, 3)
    reach: Floats  # from each one's first corner to its others
    organ: Ints  # ids
    frame: Ints  # (triangles, 3): of each corner
    local: Floats  # (triangles, 3, 3): the corners in those frames

    def near(self, gaps: Floats) -> tuple[Any, Ints]:
        """A BVH tree of those that may be nearest, given their first corners' distances."""
        rows = np.flatnonzero(gaps - self.reach <= gaps.min())
        faces = np.arange(3 * len(rows)).reshape(-1, 3).tolist()
        return BVHTree.FromPolygons(self.corners[rows].reshape(-1, 3).tolist(), faces), rows


def _air(obj: Object, scene: Scene) -> _Air:
    """The fields of the present wind, in a form that can be the key of a cache."""
    wind = wind_of(obj, scene, np.array([scene.frame_current_final]))
    values = [each[0].tolist() for each in vars(wind).values()] if wind else []
    return tuple(tuple(each) if isinstance(each, list) else each for each in values)


@lru_cache(maxsize=2)
def _triangles(plant: Plant, day: float, highlight: Highlight, air: _Air) -> _Triangles:
    bound = visible_mesh(plant, day, highlight)
    organ = plant.frames.organ[bound.triangle_frames]
    kept = (plant.organs.living(day) & (plant.organs.kind != APEX))[organ]
    posed, triangles = pose(plant, day, np.float32), bound.triangles[kept]
    if air:
        posed = sway(plant, posed, Wind(*(np.array([each]) for each in air)))
    local = bound.local.astype(np.float32)
    corners = posed.place(bound.frame, local)[..., 0].T[triangles]
    reach = np.linalg.norm(corners[:, 1:] - corners[:, :1], axis=2).max(axis=1, initial=0)
    return _Triangles(
        corners, reach, plant.organs.id[organ[kept]], bound.frame[triangles], local[triangles]
    )


@lru_cache(maxsize=2)
def _rows(plant: Plant, day: float) -> dict[object, Row]:
    return {row["id"]: row for row in measure(plant, day)}


@lru_cache(maxsize=4)
def _nearest(
    plant: Plant, day: float, highlight: Highlight, air: _Air, point: tuple[float, ...]
) -> tuple[int, Site, float] | None:
    """The id of the nearest organ, its nearest vertex, and the distance to its surface."""
    triangles = _triangles(plant, day, highlight, air)
    if not len(triangles.organ):
        return None
    tree, rows = triangles.near(np.linalg.norm(triangles.corners[:, 0] - point, axis=1))
    _, _, face, gap = tree.find_nearest(point)
    row = rows[face or 0]
    corner = np.linalg.norm(triangles.corners[row] - point, axis=1).argmin()
    site = Site(int(triangles.frame[row, corner]), tuple(triangles.local[row, corner].tolist()))
    return int(triangles.organ[row]), site, gap or 0.0


def _world_to_plant(obj: Object) -> Matrix:
    return Matrix.Scale(1 / METRES_PER_MM, 4) @ Matrix(world_matrix(obj).tolist()).inverted_safe()


def organ_near(
    obj: Object, scene: Scene, point: Vector, highlight: Highlight
) -> tuple[Row, float] | None:
    """The measurements of the living organ nearest a point, and how many mm away it is."""
    within, day = (_world_to_plant(obj) @ point).to_tuple(), age_of(obj, scene)
    found = _nearest(plant_of(obj), day, highlight, _air(obj, scene), within)
    return found and (_rows(plant_of(obj), day)[found[0]], found[2])


def site_near(
    plants: Sequence[Object], scene: Scene, point: Vector, highlight: Highlight
) -> tuple[Object, Site]:
    """The plant that is nearest a point, and the nearest site on it."""
    found = []
    for obj in plants:
        within, air = (_world_to_plant(obj) @ point).to_tuple(), _air(obj, scene)
        if near := _nearest(plant_of(obj), age_of(obj, scene), highlight, air, within):
            found.append((near[2] * np.linalg.norm(world_matrix(obj)[:3, :3]), obj, near[1]))
    if not found:
        raise LGrowError("no organ shows on this frame. Go to a later one, or name the organ.")
    return min(found, key=itemgetter(0))[1:]


def point_along(
    obj: Object, scene: Scene, start: Vector, direction: Vector, highlight: Highlight
) -> Vector | None:
    """Where a ray first meets a plant, or if it misses, the plant's nearest vertex."""
    triangles = _triangles(plant_of(obj), age_of(obj, scene), highlight, _air(obj, scene))
    inward = _world_to_plant(obj)
    if not len(triangles.organ):
        return None
    origin, heading = inward @ start, (inward.to_3x3() @ direction).normalized()
    # An orthographic view's ray begins too far off for single precision.
    origin -= heading * (origin.dot(heading) + 2 * float(np.abs(triangles.corners).max()))

    def gaps(points: Floats) -> Floats:
        return np.linalg.norm(np.cross(points - np.array(origin), np.array(heading)), axis=1)

    tree, rows = triangles.near(gaps(triangles.corners[:, 0]))
    corners, hit = triangles.corners[rows].reshape(-1, 3), tree.ray_cast(origin, heading)[0]
    return inward.inverted() @ (hit or Vector(corners[gaps(corners).argmin()]))


def measurable_in(scene: Scene) -> list[Object]:
    """The single plants that are shown as they are baked."""
    plants = (obj for obj in plants_in(scene) if modifier_of(obj))
    return [obj for obj in plants if not (is_plot(obj) or has_draft(obj) or regrow_error(obj))]


def point_on_any(
    scene: Scene, start: Vector, direction: Vector, highlight: Highlight
) -> Vector | None:
    """Do as `point_along` does, for the plant that the ray passes closest to."""
    points = (point_along(obj, scene, start, direction, highlight) for obj in measurable_in(scene))
    hits = [point for point in points if point is not None]
    gaps = [np.linalg.norm(np.cross((hit - start)[:], direction[:])) for hit in hits]
    return hits[np.argmin(gaps)] if hits else None


def organ_at_cursor(
    chosen: Object, scene: Scene, highlight: Highlight
) -> tuple[Object, Row, float] | None:
    """Do as `organ_near` does, for the chosen plant or the one that stands nearest the cursor."""
    point = scene.cursor.location
    plants = measurable_in(scene)
    gaps = [np.linalg.norm(world_matrix(obj)[:2, 3] - point[:2]) for obj in plants]
    nearest = plants[np.argmin(gaps)] if plants else chosen
    found = ((obj, organ_near(obj, scene, point, highlight)) for obj in {chosen, nearest})
    return min(((obj, *near) for obj, near in found if near), key=itemgetter(2), default=None)


@lru_cache(maxsize=8)
def whole_plant(plant: Plant, day: float) -> Row:
    """A plant's row of `measure --by plant`. The plants of one file add up."""
    return next(plant_rows(plant, day, apart=False))
