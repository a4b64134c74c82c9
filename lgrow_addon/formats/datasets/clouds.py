"""Labelled point clouds: what an image's camera sees of the plants, or their whole surface."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...engine.base.arrays import Bytes
from ...engine.base.organ_kinds import Kind
from ...engine.base.quaternions import cross
from ...engine.datasets.ground_truth import GroundTruth, copies_of
from ...engine.datasets.individuals import PosedPlant
from ...engine.datasets.instances import PLANT_STRIDE
from ...engine.growth.colours import srgb
from ..meshes.obj_ply import ply_header, ply_vertices

SURFACE_POINTS = 50_000


def seen_points(rgb: Bytes, labels: GroundTruth) -> NDArray[np.void]:
    """A point for each pixel of a plant."""
    y, x = np.nonzero(labels.mask)
    points = labels.camera.unproject(np.column_stack([x, y]), labels.depth[y, x])
    plant, organ = np.divmod(labels.mask[y, x], PLANT_STRIDE)
    ids = organ, labels.kinds[y, x], plant + 1
    return ply_vertices([*points.T, *rgb[y, x].T, *ids], normals=False)


def surface_points(plants: Sequence[PosedPlant], seed: int) -> NDArray[np.void]:
    """Points spread evenly over all that is drawn, hidden or not, in its own unlit colours."""
    random, areas, colours = np.random.default_rng(seed), {}, {}
    for each in plants:
        a, b, c = (each.points.take(corner, axis=1) for corner in each.corners)
        areas[each] = np.append(0, np.linalg.norm(cross(b - a, c - a), axis=0).cumsum())
        colours[each] = each.colours
    copies = list(copies_of(plants))
    reached = np.cumsum([0, *(areas[each][-1] for each, _ in copies)])
    counts = np.diff((reached / (reached[-1] or 1) * SURFACE_POINTS).round().astype(np.int64))
    parts = []
    for number, ((each, place), count) in enumerate(zip(copies, counts, strict=True), 1):
        draws = np.sort(random.random(count)) * areas[each][-1]
        chosen = areas[each].searchsorted(draws, "right") - 1
        weights, corners = random.dirichlet([1, 1, 1], count).T[..., None], each.corners[:, chosen]
        points = (each.points.T[corners] * weights).sum(axis=0) @ place[:3, :3].T + place[:3, 3]
        rgb = np.round(255 * srgb((colours[each][corners] * weights).sum(axis=0)))
        rows, instances = each.owners[chosen], each.instances
        ids = each.plant.organs.id[instances.head[rows]], instances.kind[rows], number
        parts.append(ply_vertices([*points.T, *rgb.T, *ids], normals=False))
    return np.concatenate(parts)


def to_ply(points: NDArray[np.void], stamp: str, own_kinds: Sequence[Kind]) -> bytes:
    """A binary file, with the properties of an exported mesh but for its normals."""
    return ply_header(stamp, own_kinds, points.dtype, len(points), None) + points.tobytes()
