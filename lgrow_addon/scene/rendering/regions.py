"""Spare Cycles the empty backdrop: find the parts of a picture that hold anything."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from mathutils import Matrix

from ...engine.base.arrays import Bytes, Floats
from .direct.meshes import FlatMesh

# In pixels around the geometry. The outer part is dropped, as the denoiser marks a picture's edge.
_MARGIN, _KEPT_MARGIN = 12, 4
# Cycles loads the scene again for each region, so only a light scene has several.
_MAX_REGIONS, _MAX_TRIANGLES = 3, 100_000
_EVEN = 2  # of 255, by which a denoised backdrop varies


class Region(NamedTuple):
    """A rectangle, in pixels from the top left."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def area(self) -> int:
        """In pixels."""
        return (self.right - self.left) * (self.bottom - self.top)

    def grown(self, margin: int, size: tuple[int, int]) -> "Region":
        """With a margin, as far as a picture of this size allows."""
        right, bottom = min(self.right + margin, size[0]), min(self.bottom + margin, size[1])
        return Region(max(self.left - margin, 0), max(self.top - margin, 0), right, bottom)

    def slices(self, left: int = 0, top: int = 0) -> tuple[slice, slice]:
        """Its rows and columns, in pixels that begin at this corner."""
        return slice(self.top - top, self.bottom - top), slice(self.left - left, self.right - left)


def _boxes(mesh: FlatMesh, projection: Matrix, *, whole: bool) -> Floats:
    """(n, 2 corners, 2) in clip space, around each triangle or else each whole instance."""
    points, groups = mesh.points, mesh.triangles
    if whole:
        points = np.array(list(product(*zip(points.min(axis=0), points.max(axis=0), strict=True))))
        groups = np.arange(len(points), dtype=np.int32)[None]
    matrices = np.array([projection @ place for place in mesh.places])
    clip = points @ matrices[:, :, :3].transpose(0, 2, 1) + matrices[:, None, :, 3]
    if clip[..., 3].min() <= 0:  # it reaches behind the camera
        return np.array([[[-1.0, -1.0], [1.0, 1.0]]])
    corners = (clip[..., :2] / clip[..., 3:])[:, groups]
    return np.stack([corners.min(axis=2), corners.max(axis=2)], axis=2).reshape(-1, 2, 2)


def occupied_regions(
    meshes: Sequence[FlatMesh], projection: Matrix, size: tuple[int, int]
) -> list[Region]:
    """A few rectangles, one above another, that hold all the meshes. The largest is first."""
    heavy = sum(len(mesh.triangles) * len(mesh.places) for mesh in meshes) > _MAX_TRIANGLES
    boxes = np.concatenate(
        [np.empty((0, 2, 2)), *(_boxes(m, projection, whole=heavy) for m in meshes)]
    )
    boxes = np.sort((boxes * [1, -1] + 1) / 2 * size, axis=1)
    boxes = boxes[((boxes[:, 1] > 0) & (boxes[:, 0] < size)).all(axis=1)].clip(0, size)
    if not len(boxes):
        return [Region(0, 0, 1, 1)]
    boxes = boxes[boxes[:, 0, 1].argsort()]
    gaps = boxes[1:, 0, 1] - np.maximum.accumulate(boxes[:-1, 1, 1])
    widest = np.argsort(-gaps)[: 0 if heavy else _MAX_REGIONS - 1]
    regions = []
    for band in np.split(boxes, np.sort(widest[gaps[widest] > 2 * _MARGIN]) + 1):
        corners = np.append(np.floor(band[:, 0].min(axis=0)), np.ceil(band[:, 1].max(axis=0)))
        regions.append(Region(*corners.astype(np.int64).tolist()))
    return sorted(regions, key=lambda region: -region.area)


@contextmanager
def rendering_only(render: Any, region: Region, size: tuple[int, int]) -> Iterator[None]:
    """Have a scene's render settings give just a region with its margin, during the block."""
    (width, height), (left, top, right, bottom) = size, region.grown(_MARGIN, size)
    nudge = 0.25  # so that it is the same whether Blender rounds or truncates
    render.border_min_x, render.border_max_x = (left + nudge) / width, (right + nudge) / width
    render.border_min_y, render.border_max_y = (
        1 - (bottom - nudge) / height,
        1 - (top - nudge) / height,
    )
    render.use_border = render.use_crop_to_border = True
    try:
        yield
    finally:
        render.use_border = False


def join_regions(parts: Sequence[tuple[Region, Bytes]], size: tuple[int, int]) -> Bytes | None:
    """The whole picture, filled with the colour of the margins. None if they have no one colour."""
    pixels, margins = np.empty((size[1], size[0], 4), np.uint8), []
    inner = []
    for region, part in parts:
        kept, corner = region.grown(_KEPT_MARGIN, size), region.grown(_MARGIN, size)[:2]
        outside = np.ones(part.shape[:2], bool)
        outside[kept.slices(*corner)] = False
        margins.append(part[outside])
        inner.append((kept.slices(), part[kept.slices(*corner)]))
    if len(backdrop := np.concatenate(margins)):
        pixels[:] = colour = np.median(backdrop, axis=0)
        if np.percentile(np.abs(backdrop - colour).max(axis=1), 90) > _EVEN:
            return None
    for place, part in inner:
        pixels[place] = part
    return pixels
