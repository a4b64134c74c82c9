"""A z-buffer: which triangle lies nearest at the centre of each pixel, and how far away.

This takes the place of render passes. It never blends two labels, needs no second render, and is
the same in every Blender. Edges are tested in homogeneous coordinates (Olano and Greer 1997), so a
triangle that passes behind the camera needs no clipping.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats, Ints, runs
from ..base.quaternions import cross
from .pinhole import Pinhole

_BATCH = 100_000  # rows or pixels, which bounds the memory and keeps the work in the cache
_LEAST_AREA = 1e-7  # pixels; the depth across a thinner triangle would be rounding alone


def _batched_runs(first: Ints, counts: Ints) -> Iterator[tuple[Ints, Ints]]:
    """In batches, the index of a run for each of its numbers, and those numbers."""
    ends = counts.cumsum()
    cuts = ends.searchsorted(np.arange(_BATCH, ends[-1] if len(ends) else 0, _BATCH))
    for start, stop in pairwise(np.unique([0, *cuts, len(counts)])):
        own = counts[start:stop]
        yield np.arange(start, stop).repeat(own), runs(first[start:stop], own)


class ZBuffer:
    """Starts empty. Where two triangles are as near, the higher label wins."""

    def __init__(self, camera: Pinhole) -> None:
        self._camera = camera
        # The bits of 1 / depth, which sort as it does, and below them the label.
        self._keys = np.zeros(camera.size[0] * camera.size[1], np.int64)

    @property
    def labels(self) -> Ints:
        """(height, width), with 0 where nothing was drawn."""
        return self._keys.astype(np.int32).reshape(self._camera.size[::-1])

    @property
    def depth(self) -> Floats:
        """Metres along the line of sight: (height, width), with 0 where nothing was drawn."""
        inverse = (self._keys >> 32).astype(np.int32).view(np.float32)
        depth = np.divide(1, inverse, out=np.zeros_like(inverse), where=inverse > 0)
        return depth.reshape(self._camera.size[::-1])

    def _candidates(self, seen: Floats, corners: Ints) -> tuple[Ints, Ints, Ints]:
        """The triangles whose box holds a pixel's centre, their first rows, and their ends."""
        (width, height), ahead = self._camera.size, seen[2] > self._camera.near
        cells = np.ceil(seen[:2] / np.where(ahead, seen[2], 1))
        row = cells[1].clip(0, height).astype(np.int16).take(corners)
        column = cells[0].clip(0, width).astype(np.int16).take(corners)
        top, bottom = row.min(axis=0), row.max(axis=0)
        kept = (top < bottom) & ((column[0] != column[1]) | (column[0] != column[2]))
        if not ahead.all():
            count = ahead[corners].sum(axis=0)
            top[count < 3], bottom[count < 3] = 0, height
            kept = np.where(count < 3, count > 0, kept)
        index = np.flatnonzero(kept)
        return index, top[index].astype(np.int64), bottom[index].astype(np.int64)

    def draw(self, points: Floats, corners: Ints, labels: Ints, place: Floats) -> None:
        """Add (3, n) points and their (3, triangles) corners, carried by a (4, 4) transform."""
        matrix = self._camera.projection @ place
        seen = matrix[:, :3] @ points + matrix[:, 3:]
        index, top, bottom = self._candidates(seen, corners)
        a, b, c = (seen.take(corner.take(index), axis=1) for corner in corners)
        edges = np.stack([cross(b, c), cross(c, a), cross(a, b)])  # (edges, terms, triangles)
        volume = (edges[0] * a).sum(axis=0)
        has_area = np.abs(volume) > _LEAST_AREA * np.abs(a[2] * b[2] * c[2])
        plane = edges.sum(axis=0) / np.where(has_area, volume, 1)  # 1 / depth, by column and row
        edges *= np.sign(volume)
        for triangle, row in _batched_runs(top, (bottom - top) * has_area):
            first, count = self._spans(edges.take(triangle, axis=2), row)
            hit = np.flatnonzero(count)
            triangle, row = triangle[hit], row[hit]
            slope, start = plane[0, triangle], plane[1, triangle] * row + plane[2, triangle]
            label, offset = labels[index[triangle]], row * self._camera.size[0]
            for span, column in _batched_runs(first[hit], count[hit]):
                inverse = (start[span] + slope[span] * column).astype(np.float32)
                inverse[(inverse < 0) | (inverse * self._camera.near > 1)] = 0
                bits = inverse.view(np.int32).astype(np.int64)
                keys = bits << 32 | label[span] * (inverse > 0)
                np.maximum.at(self._keys, offset[span] + column, keys)

    def _spans(self, edges: Floats, row: Ints) -> tuple[Ints, Ints]:
        """Where each triangle begins along its row, and for how many pixels it lasts."""
        slope, rest, last = edges[:, 0], edges[:, 1] * row + edges[:, 2], self._camera.size[0] - 1
        crossing = -rest / np.where(slope == 0, 1, slope)
        first = np.ceil(np.where(slope > 0, crossing, 0).max(axis=0).clip(0, last + 1))
        end = np.floor(np.where(slope < 0, crossing, last).min(axis=0).clip(-1, last))
        outside = ((slope == 0) & (rest < 0)).any(axis=0)
        return first.astype(np.int64), np.where(outside, 0, end - first + 1).clip(0).astype(
            np.int64
        )
