"""Surfaces: small meshes, each of which is fixed to one of the turtle's frames.

Local coordinates are (heading, left, up).
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.checks import whole
from ..growth.colours import rgb


@dataclass(frozen=True, eq=False)
class Shape:
    """A surface of unit length along the heading."""

    vertices: Floats  # (vertices, 3)
    triangles: Ints  # (triangles, 3)
    across: Floats  # (vertices,): 0 on the midrib, 1 on the margin, NaN where there is neither
    tip: tuple[float, ...] = (1.0, 0.0, 0.0)
    # How much of the organ's width it makes: half a leaflet and its mirror image add up.
    width: float = 1.0
    # How many of the triangles count toward its area: not those of a thick leaf's underside.
    measured: int | None = None
    # A vertex is drawn in its organ's colour times the first of these, plus the second.
    brightness: Floats | None = None  # (vertices,); by default it follows from `across`
    vertex_colour: Floats | None = None  # (vertices, 3)
    # (vertices, 3): where they lie before the midrib is bent or a blade folded, for the UV map.
    unbent: Floats | None = None

    @cached_property
    def facets(self) -> Floats:
        """Each triangle's normal, as long as its area: (triangles, 3)."""
        a, b, c = self.vertices[self.triangles].transpose(1, 0, 2)
        return np.cross(b - a, c - a) / 2

    @cached_property
    def normals(self) -> Floats:
        """A unit normal for each vertex, from the facets around it: (vertices, 3)."""
        sums = np.zeros_like(self.vertices)
        np.add.at(sums, self.triangles, self.facets[:, None])
        return sums / np.maximum(np.linalg.norm(sums, axis=1, keepdims=True), 1e-30)

    @property
    def area(self) -> float:
        """That of one face."""
        return float(np.linalg.norm(self.facets, axis=1).sum())

    @property
    def volume(self) -> float:
        """What a closed shape holds."""
        return abs(float((self.vertices[self.triangles[:, 0]] * self.facets).sum())) / 3

    def painted(self, colour: str, share: Floats) -> "Shape":
        """A shape whose vertices each take a share of a colour, in place of their organ's."""
        brightness = np.ones(len(share)) if self.brightness is None else self.brightness
        kept = 0 if self.vertex_colour is None else self.vertex_colour * (1 - share[:, None])
        painted = kept + share[:, None] * rgb(colour)
        return replace(self, brightness=brightness * (1 - share), vertex_colour=painted)

    def mirrored(self) -> "Shape":
        """The same shape with left and right exchanged."""
        mirror = np.array([1.0, -1.0, 1.0])
        vertices, triangles = self.vertices * mirror, self.triangles[:, ::-1]
        unbent = None if self.unbent is None else self.unbent * mirror
        return replace(self, vertices=vertices, triangles=triangles, unbent=unbent)


def grid_triangles(rows: int, columns: int, *, wrap: bool = False) -> Ints:
    """Triangulate vertices listed row by row. Normals point along (next row) x (next column)."""
    index = np.arange(rows * columns).reshape(rows, columns)
    if wrap:
        index = np.hstack([index, index[:, :1]])
    a, b, c, d = index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def sphere(sides: int = 16) -> Shape:
    """A ball of unit diameter, centred on the turtle. One of hundreds needs few sides."""
    columns = whole("sides", sides, 4, 64)
    return uv_sphere(columns * 2 // 3 + 1, columns)


@cache
def uv_sphere(rows: int, columns: int) -> Shape:
    """That ball, with so many lines of latitude and of longitude."""
    latitude = np.linspace(0, np.pi, rows)[1:-1, None]
    longitude = np.arange(columns) * 2 * np.pi / columns
    rings = np.stack(
        np.broadcast_arrays(
            np.cos(latitude),
            np.sin(latitude) * np.cos(longitude),
            np.sin(latitude) * np.sin(longitude),
        ),
        axis=-1,
    ).reshape(-1, 3)
    vertices = np.vstack([rings, [1, 0, 0], [-1, 0, 0]]) / 2
    around = np.arange(columns)
    rims = np.stack([around, around[::-1] + len(rings) - columns])
    triangles = [grid_triangles(rows - 2, columns, wrap=True), fan(len(rings) + np.arange(2), rims)]
    return Shape(
        vertices, np.vstack(triangles), np.full(len(vertices), np.nan), tip=(0.5, 0.0, 0.0)
    )


def fan(centres: Ints, rims: Ints) -> Ints:
    """Triangles that close each (rings, size) ring of vertices on its centre."""
    corners = np.broadcast_arrays(centres[:, None], rims, np.roll(rims, -1, axis=1))
    return np.stack(corners, axis=-1).reshape(-1, 3)
