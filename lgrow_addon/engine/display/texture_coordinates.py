"""Texture coordinates: where each vertex lies on its organ, for painting veins and margins.

The photo look's UV is (along, aside, across). The first two are in organ lengths, from the base and
from the midrib. The last runs from 1 on the left margin to -1 on the right.

A UV map is the usual (u, v), with v from 0 at the base to 1 at the tip. A blade lies as it would in
a photograph of its upper side that is cropped to it, with the midrib at u = 0.5. On a tube or a
solid, u runs from 0 to 1 round one half and back round the other, and so has no seam.
"""

import numpy as np

from ..base.arrays import Floats, Ints
from ..plant.meshes import BoundMesh
from ..plant.tables import Plant
from ..shapes.contours import by_section
from ..shapes.surfaces import Shape

_BARK_TILE_METRES = 0.1
_CAP_DEPTH = 0.05  # in v: a cap mirrors so much of its tube
_TINY_MM = 1e-6  # added to each size, so that an organ which ends as nothing still has a map


def sweep_uv(plant: Plant, mesh: BoundMesh) -> Floats:
    """The UVs of the sweeps' vertices, from the organs' last shapes: (vertices, 3)."""
    if (bark := plant.source.bark_uv(plant, mesh.frame, mesh.local)) is not None:
        return bark
    frames, day = plant.frames, np.array([float(plant.last_day)])
    rings = np.flatnonzero(frames.contour >= 0)
    rings = rings[np.argsort(frames.organ[rings], kind="stable")]
    organ, steps = frames.organ[rings], np.abs(frames.length.at(day)[rings, 0])
    lengths = np.bincount(organ, steps, len(plant.organs))
    along, half_width = np.zeros((2, len(frames)))
    along[rings] = steps.cumsum() - (lengths.cumsum() - lengths)[organ]
    half_width[rings] = frames.across.at(day)[rings, 0]

    length = np.maximum(lengths[frames.organ[mesh.frame]], 1e-9)
    # Around a tube, the side view's own coordinate has no seam.
    across = np.where(np.isnan(mesh.across), mesh.local[:, 1], mesh.across)
    aside = across * half_width[mesh.frame] / length
    return np.column_stack([along[mesh.frame] / length, aside, across])


def mesh_uv(plant: Plant, mesh: BoundMesh) -> Floats:
    """The UVs of a mesh of sweeps and surfaces: (vertices, 3)."""
    shape, uv = plant.frames.shape[mesh.frame], mesh.local.copy()
    flat = ~np.array([*(each.vertex_colour is not None for each in plant.shapes), True])[shape]
    uv[flat] = _flat_uv(mesh.local[flat], mesh.across[flat])
    uv[shape < 0] = sweep_uv(plant, mesh.only(shape < 0))
    return uv


def _flat_uv(vertices: Floats, across: Floats) -> Floats:
    along, aside = vertices[:, :2].T
    return np.column_stack([along, aside, np.copysign(np.nan_to_num(across), aside)])


def shape_uv(shape: Shape) -> Floats:
    """The UVs of a surface's vertices: (vertices, 3)."""
    # On a solid a pattern must not repeat from front to back.
    if shape.vertex_colour is not None:
        return shape.vertices
    return _flat_uv(shape.vertices, shape.across)


def _around(points: Floats, sides: Ints | int) -> Floats:
    """The u of (n, 3) points that lie on rings of so many sides around the heading."""
    _, left, up = points.T
    # With an odd number, one face would straddle the turning point, and have one u on both edges.
    angle = np.arctan2(up, left) + sides % 2 * np.pi / (2 * sides)
    return np.where(np.hypot(left, up) > 1e-9, np.arccos(np.cos(angle)) / np.pi, 0.5)


def _ring_shares(plant: Plant) -> tuple[Floats, Floats]:
    """Each ring's share of its sweep's last length and greatest width: both (frames,)."""
    frames, day = plant.frames, np.array([float(plant.last_day)])
    rings = np.flatnonzero(frames.contour >= 0)
    rings = rings[np.argsort(frames.organ[rings], kind="stable")]
    begins = frames.joins[rings] < 0
    starts, sweep = np.flatnonzero(begins), begins.cumsum() - 1
    reached = (np.abs(frames.length.at(day)[rings, 0]) + _TINY_MM).cumsum()
    reached -= reached[starts][sweep]
    widths = np.abs(frames.across.at(day)[rings, 0]) + _TINY_MM
    along, wide = np.zeros((2, len(frames)))
    along[rings] = reached / np.maximum.reduceat(reached, starts)[sweep].clip(_TINY_MM / 2)
    wide[rings] = widths / np.maximum.reduceat(widths, starts)[sweep]
    return along, wide


def sweep_uv_map(plant: Plant, mesh: BoundMesh) -> Floats:
    """The UV map of the sweeps' vertices: (vertices, 2). On wood, v counts tiles of bark."""
    if not len(mesh.frame):
        return np.empty((0, 2))
    u = _around(mesh.local, by_section(plant.contours, "size")[plant.frames.contour[mesh.frame]])
    if (bark := plant.source.bark_uv(plant, mesh.frame, mesh.local)) is not None:
        v = bark[:, 0] / _BARK_TILE_METRES
    else:
        along, wide = _ring_shares(plant)
        u = np.where(np.isnan(mesh.across), u, (1 - mesh.across * wide[mesh.frame]) / 2)
        v = along[mesh.frame]
    return np.column_stack([u, v - np.sign(mesh.local[:, 0]) * _CAP_DEPTH])


def _stretched(values: Floats) -> Floats:
    """The values, brought to run from 0 to 1."""
    return (values - values.min()) / max(np.ptp(values), 1e-12)


def shape_uv_map(shape: Shape) -> Floats:
    """The UV map of a surface's vertices: (vertices, 2)."""
    points = shape.vertices if shape.unbent is None else shape.unbent
    along, left, up = points.T
    if not np.isnan(shape.across).all():
        return np.column_stack([(1 - left / max(np.abs(left).max(), 1e-12)) / 2, _stretched(along)])
    out = np.hypot(left, up)
    # By latitude, so that a flat or a hollow end has its share of the map too.
    latitude = np.arctan2(out / max(out.max(), 1e-12), 1 - 2 * _stretched(along))
    longitudes = np.unique(np.round((left + 1j * up)[out > 1e-9] / out[out > 1e-9], 5))
    return np.column_stack([_around(points, max(len(longitudes), 1)), _stretched(latitude)])
