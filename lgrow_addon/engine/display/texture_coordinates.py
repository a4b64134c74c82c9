"""Texture coordinates: where each vertex lies on its organ, for painting veins and margins.

A UV here is (along, aside, across). The first two are in organ lengths, from the base and from the
midrib. The last runs from 1 on the left margin to -1 on the right.
"""

import numpy as np

from ..base.arrays import Floats
from ..plant.meshes import BoundMesh
from ..plant.tables import Plant
from ..shapes.surfaces import Shape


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
