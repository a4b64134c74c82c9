"""The sizes and ends of the organs of a posed plant."""

import numpy as np

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints
from ..base.organ_kinds import FLOWER_PARTS
from ..plant.meshes import BoundMesh, surface_mesh
from ..plant.pose import Pose
from ..plant.tables import Organs, Plant
from ..shapes.contours import by_section, spans


def placed_vertices(
    plant: Plant, sweeps: BoundMesh, posed: Pose, chosen: Bools
) -> tuple[Ints, Floats]:
    """The vertices of the organs that a mask keeps: their organs, and (3, vertices, 1)."""
    surfaces, kept = surface_mesh(plant, chosen), chosen[plant.frames.organ[sweeps.frame]]
    frames = np.concatenate([sweeps.frame[kept], surfaces.frame])
    local = np.concatenate([sweeps.local[kept], surfaces.local])
    return plant.frames.organ[frames], posed.place(frames, local)


def _sweep_sizes(plant: Plant, posed: Pose) -> Floats:
    frames, sizes = plant.frames, np.zeros((3, len(plant.organs)))
    position, radius = posed.position[..., 0], posed.scale[1, :, 0]
    borrowed = (frames.joins < 0) & plant.organs.flush[frames.organ]
    rings = np.flatnonzero((frames.contour >= 0) & ~borrowed)
    span = spans(plant.contours)
    np.maximum.at(sizes[1], frames.organ[rings], span[frames.contour[rings]] * radius[rings])

    far = np.flatnonzero(frames.joins >= 0)
    near = frames.joins[far]
    length = np.linalg.norm(position[:, far] - position[:, near], axis=0)
    girth = by_section(plant.contours, "girth")
    closed = by_section(plant.contours, "closed")[frames.contour[far]]
    mean_girth = sum(girth[frames.contour[end]] * radius[end] for end in (near, far)) / 2
    slant = np.where(closed, np.hypot(length, radius[far] - radius[near]), length)
    np.add.at(sizes[0], frames.organ[far], length)
    np.add.at(sizes[2], frames.organ[far], mean_girth * slant)
    return sizes


def _surface_sizes(plant: Plant, posed: Pose) -> Floats:
    sizes = np.zeros((3, len(plant.organs)))
    for index, shape in enumerate(plant.shapes):
        rows = np.flatnonzero(plant.frames.shape == index)
        organs, (along, across) = plant.frames.organ[rows], posed.scale[:, rows, 0]
        # A facet's area vector scales by the product of the other two axes' scales.
        stretch = np.stack([across * across, along * across, along * across], axis=1)
        np.maximum.at(sizes[0], organs, along)
        np.add.at(sizes[1], organs, across * shape.width)
        facets = shape.facets[: shape.measured]
        np.add.at(sizes[2], organs, np.sqrt(stretch**2 @ facets.T**2).sum(axis=1))
    return sizes


def organ_sizes(plant: Plant, posed: Pose) -> Floats:
    """Length, width and area on the pose's one day: (3, organs). A folded leaf counts as flat."""
    sweeps, surfaces = _sweep_sizes(plant, posed), _surface_sizes(plant, posed)
    return np.stack(
        [sweeps[0] + surfaces[0], np.maximum(sweeps[1], surfaces[1]), sweeps[2] + surfaces[2]]
    )


def flower_sizes(plant: Plant, mesh: BoundMesh, posed: Pose, living: Bools, first: Ints) -> Floats:
    """How far a flower's parts reach along its axis, and across it: (2, organs)."""
    organs, sizes = plant.organs, np.zeros((2, len(plant.organs)))
    owner, points = placed_vertices(plant, mesh, posed, living & np.isin(organs.role, FLOWER_PARTS))
    flower = organs.parent[owner]
    arms = points - posed.position[:, first[flower]]
    axis = quaternions.heading(posed.rotation[:, first[flower]])
    along = (arms * axis).sum(axis=0)
    np.maximum.at(sizes[0], flower, along[:, 0])
    np.maximum.at(sizes[1], flower, 2 * np.linalg.norm(arms - along * axis, axis=0)[:, 0])
    return sizes


def end_frames(plant: Plant) -> tuple[Ints, Ints]:
    """Each organ's first and last frame: twice (organs,)."""
    drawn = np.flatnonzero(plant.frames.organ >= 0)
    first, last = np.full(len(plant.organs), len(plant.frames)), np.full(len(plant.organs), -1)
    np.minimum.at(first, plant.frames.organ[drawn], drawn)
    np.maximum.at(last, plant.frames.organ[drawn], drawn)
    if (last < 0).any():
        raise ValueError(f"a rule begins a {plant.organs.kind[last.argmin()]} and draws nothing")
    return first, last


def tips(plant: Plant, last: Ints) -> Floats:
    """The tips of the organs that end on these frames, in those frames' coordinates: (n, 3)."""
    ends = np.array([*(shape.tip for shape in plant.shapes), (0.0, 0.0, 0.0)])
    return ends[plant.frames.shape[last]]


def leaf_bases(organs: Organs) -> Ints:
    """For each part of a leaf, the row of the part that joins the stem. Any other organ's own."""
    # The leaflets of a compound leaf share a petiole; a blade without one is a leaf by itself.
    leaf = np.arange(len(organs))
    for stalk in ("petiolule", "petiole"):
        above = organs.parent[leaf]
        leaf = np.where((above >= 0) & (organs.role[above] == stalk), above, leaf)
    return leaf
