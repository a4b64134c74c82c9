"""Triangle meshes whose vertices are bound to a plant's turtle frames."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..shapes.contours import by_section
from ..shapes.surfaces import fan
from .tables import Plant

# A tube ends in a low cone, which also fills the wedge that opens where two organs meet at a bend.
_CAP_HEIGHT = 0.6


@dataclass(frozen=True, eq=False)
class BoundMesh:
    """A mesh whose every vertex is fixed in one frame. `Pose.place` puts it in the world."""

    frame: Ints  # (vertices,)
    local: Floats  # (vertices, 3)
    normal: Floats  # (vertices, 3), also local
    across: Floats  # (vertices,): 0 on a midrib, 1 or -1 on a margin, NaN where there is neither
    triangles: Ints  # (triangles, 3)

    @property
    def triangle_frames(self) -> Ints:
        """The frame of each triangle's organ. In wood, a tube begins on the last organ's ring."""
        return np.maximum.reduce(self.frame.take(self.triangles.T))

    def only(self, kept: Bools) -> "BoundMesh":
        """The vertices that a mask of whole organs keeps, and their triangles."""
        triangles = (kept.cumsum() - 1)[self.triangles[kept[self.triangles[:, 0]]]]
        frame, local = self.frame[kept], self.local[kept]
        return BoundMesh(frame, local, self.normal[kept], self.across[kept], triangles)


_EMPTY = BoundMesh(
    np.empty(0, np.int64),
    np.empty((0, 3)),
    np.empty((0, 3)),
    np.empty(0),
    np.empty((0, 3), np.int64),
)


def join(parts: list[BoundMesh]) -> BoundMesh:
    """Several meshes as one."""
    parts = [_EMPTY, *parts]
    starts = np.cumsum([0] + [len(part.frame) for part in parts[:-1]])
    return BoundMesh(
        np.concatenate([part.frame for part in parts]),
        np.concatenate([part.local for part in parts]),
        np.concatenate([part.normal for part in parts]),
        np.concatenate([part.across for part in parts]),
        np.concatenate([part.triangles + at for part, at in zip(parts, starts, strict=True)]),
    )


def _sweeps_of_size(plant: Plant, size: int, *, closed: bool) -> BoundMesh:
    """All the sweeps whose contours have `size` points."""
    frames = plant.frames
    contours = [each for each in plant.contours if (each.size, each.closed) == (size, closed)]
    sizes, closeds = (by_section(plant.contours, name) for name in ("size", "closed"))
    chosen = np.append((sizes == size) & (closeds == closed), False)
    rings = np.flatnonzero(chosen[frames.contour])
    which = (chosen.cumsum() - 1)[frames.contour[rings]]

    points = np.concatenate([each.points.reshape(-1, size, 2) for each in contours])
    sections = replace(contours[0], points=points)
    local, normal = np.zeros((2, len(rings) * size, 3))
    for whole, plane in ((local, points), (normal, sections.normals)):
        whole[:, 1], whole[:, 2] = plane.take(which, axis=0).reshape(-1, 2).T

    vertex = np.arange(len(rings) * size).reshape(-1, size)
    joined = frames.joins[rings] >= 0
    earlier = np.searchsorted(rings, frames.joins[rings[joined]])
    if not np.array_equal(rings[earlier], frames.joins[rings[joined]]):
        raise ValueError("the contours of one sweep differ in size, or in being closed")
    near, far = vertex[earlier], vertex[joined]
    near_next, far_next = np.roll(near, -1, axis=1), np.roll(far, -1, axis=1)
    quads = np.stack([near, near_next, far_next, near, far_next, far], axis=-1)
    walls = quads[:, : size if closed else size - 1].reshape(-1, 3)
    if not closed:
        return BoundMesh(rings.repeat(size), local, normal, sections.across[which].ravel(), walls)

    first, last = np.flatnonzero(~joined), np.setdiff1d(np.arange(len(rings)), earlier)
    capped = by_section(contours, "capped")[which]
    first, last = first[capped[first]], last[capped[last]]
    peaks = np.zeros((len(first) + len(last), 3))
    peaks[:, 0] = np.repeat([-_CAP_HEIGHT, _CAP_HEIGHT], [len(first), len(last)])
    rims = np.vstack([vertex[first, ::-1], vertex[last]])
    # A cap has a rim of its own, or its slope would shade the tube, which would look like bamboo.
    own = np.concatenate([vertex.ravel(), rims.ravel()])
    caps = fan(
        len(own) + np.arange(len(peaks)), vertex.size + np.arange(rims.size).reshape(-1, size)
    )
    return BoundMesh(
        np.concatenate([rings.repeat(size)[own], rings[first], rings[last]]),
        np.vstack([local[own], peaks]),
        np.vstack([normal[own], np.sign(peaks)]),
        np.full(len(own) + len(peaks), np.nan),
        np.vstack([walls, caps]),
    )


def sweep_mesh(plant: Plant) -> BoundMesh:
    """The generalized cylinders: a ring of vertices on each frame of each sweep."""
    kinds = sorted({(contour.size, contour.closed) for contour in plant.contours})
    return join([_sweeps_of_size(plant, size, closed=closed) for size, closed in kinds])


def surface_mesh(plant: Plant, organs: Bools) -> BoundMesh:
    """A copy of its shape on each surface's frame, for the organs that a mask keeps."""
    parts, kept = [], organs[plant.frames.organ]
    for index, shape in enumerate(plant.shapes):
        frames, size = np.flatnonzero(kept & (plant.frames.shape == index)), len(shape.vertices)
        triangles = (shape.triangles + size * np.arange(len(frames))[:, None, None]).reshape(-1, 3)
        local, normal = np.tile([shape.vertices, shape.normals], (1, len(frames), 1))
        across = np.tile(shape.across, len(frames))
        parts.append(BoundMesh(frames.repeat(size), local, normal, across, triangles))
    return join(parts)


def whole_mesh(plant: Plant) -> BoundMesh:
    """The sweeps and the surfaces of all the organs."""
    return join([sweep_mesh(plant), surface_mesh(plant, np.ones(len(plant.organs), bool))])
