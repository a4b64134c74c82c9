"""What plants stand in: a plane, a bed of soil, or pots. The top of each is at height 0.

Around roots each is cut away, which leaves a wall behind them and a floor under them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...engine.base.arrays import Floats, Ints
from ...engine.growth.colours import rgb
from ...engine.shapes.contours import circle
from ...engine.shapes.surfaces import fan, grid_triangles, uv_sphere

SOIL, CLAY = rgb("#493a2e"), rgb("#a9603f")
# A pot from its soil outward and down, as (radius, height) in radii. Pairs keep edges crisp.
_POT = (
    (0.93, -0.02), (0.935, 0.03), (0.95, 0.045), (1.0, 0.045), (1.015, 0.03), (1.015, 0.01),
    (1.0, -0.26), (0.995, -0.28), (0.95, -0.29), (0.945, -0.31), (0.7, -1.52), (0.67, -1.55),
)  # fmt: skip
_LINING = ((0.92, 0.0), (0.66, -1.5))  # its soil, where it is cut open
_CRUMBS = 4000
_NO_STEMS = np.empty((0, 3))
# As shares of a plant's size: a pot's least radius, a bed's depth, and a crumb of soil.
_POT_RADIUS, BED_DEPTH, CRUMB = 0.11, 0.02, 0.014
_POT_SHARE = 0.48  # of the room between the plants of a plot, which is a pot's radius


@dataclass(frozen=True, eq=False)
class GroundMesh:
    """A mesh in metres, of one material."""

    kind: str
    colour: tuple[float, ...]
    vertices: Floats  # (vertices, 3)
    triangles: Ints


def _rounded_rim(box: Floats, rounding: float) -> Floats:
    radius = rounding * (box[1, :2] - box[0, :2]).min()
    angles = (np.arange(4)[:, None] + np.linspace(0, 1, 9)).ravel() * np.pi / 2
    side = np.repeat([[1, 1], [0, 1], [0, 0], [1, 0]], 9, axis=0)
    centres = np.where(side, box[1, :2] - radius, box[0, :2] + radius)
    rim = centres + radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return np.column_stack([rim, np.full(len(rim), box[1, 2])])


def _cap(rim: Floats) -> tuple[Floats, Ints]:
    return np.vstack([rim, rim.mean(axis=0)]), fan(np.array([len(rim)]), np.arange(len(rim))[None])


def _wall(rings: Floats, *, wrap: bool = True) -> tuple[Floats, Ints]:
    return rings.reshape(-1, 3), grid_triangles(*rings.shape[:2], wrap=wrap)


def _copies(vertices: Floats, triangles: Ints, at: Floats, scale: Floats) -> tuple[Floats, Ints]:
    """A mesh at each of (n, 3) places, scaled by (n, 1) or (n, 3) factors."""
    starts = len(vertices) * np.arange(len(at))[:, None, None]
    placed = at[:, None] + vertices * scale[:, None]
    return placed.reshape(-1, 3), (triangles + starts).reshape(-1, 3)


def _crumbs(at: Floats, size: float, random: np.random.Generator) -> GroundMesh:
    """Lumps, half sunk and mostly small."""
    lump = uv_sphere(4, 5)
    scale = size * (0.3 + random.random((len(at), 1)) ** 5) * random.uniform(0.6, 1.3, (len(at), 3))
    vertices, triangles = _copies(lump.vertices, lump.triangles, at, scale)
    jolt = random.normal(0, 0.09, vertices.shape) * scale.repeat(len(lump.vertices), axis=0)
    return GroundMesh("soil", SOIL, vertices + jolt, triangles)


def plane(box: Floats, colour: tuple[float, ...], rounding: float = 0.1) -> list[GroundMesh]:
    """A plane with rounded corners over a box's top."""
    return [GroundMesh("ground", colour, *_cap(_rounded_rim(box, rounding)))]


def soil_bed(
    box: Floats, crumb: float, stems: Floats = _NO_STEMS, rounding: float = 0.1, seed: int = 0
) -> list[GroundMesh]:
    """Soil that fills a box, strewn with crumbs of about this size except near `stems`."""
    top, random = _rounded_rim(box, rounding), np.random.default_rng(seed)
    bottom = np.column_stack([top[:, :2], np.full(len(top), box[0, 2])])
    margin = 0.03 * (box[1, :2] - box[0, :2]).min()
    places = random.uniform(box[0, :2] + margin, box[1, :2] - margin, (_CRUMBS, 2))
    # A crumb is sized for the grown plant, and could hide the seedling.
    places = places[(np.linalg.norm(places[:, None] - stems[:, :2], axis=2) > 2 * crumb).all(1)]
    return [
        GroundMesh("soil", SOIL, *_cap(top)),
        GroundMesh("soil", SOIL, *_wall(np.stack([top, bottom]))),
        _crumbs(np.column_stack([places, np.full(len(places), box[1, 2])]), crumb, random),
    ]


def cut_away(box: Floats, surface: Callable[..., list[GroundMesh]]) -> list[GroundMesh]:
    """A box's floor and back wall. `surface` makes each lying down, from a box and a rounding."""
    (left, front, bottom), (right, back, top) = box
    thick = 0.02 * (top - bottom)
    floor = surface(np.array([[left, front, bottom - thick], [right, back, bottom]]), rounding=0.02)
    wall = surface(np.array([[left, bottom, -back - thick], [right, top, -back]]), rounding=0.004)
    stood = (replace(each, vertices=each.vertices[:, [0, 2, 1]] * [1, -1, 1]) for each in wall)
    return [*floor, *stood]


def _ring(sides: int) -> Floats:
    return np.column_stack([circle(sides).points, np.zeros(sides)])


def half_pot(centre: Floats, radius: float) -> list[GroundMesh]:
    """The back half of a pot, lined with soil, on its whole floor."""
    ring, (foot, bottom) = _ring(48), _POT[-1]
    half = ring[: len(ring) // 2 + 1]
    clay = np.array([half * out + [0, 0, height] for out, height in _POT])
    soil = np.array([half * out + [0, 0, height] for out, height in _LINING])
    base = np.array([ring * foot + [0, 0, height] for height in (_LINING[-1][1], bottom)])
    parts = [
        GroundMesh("pot", CLAY, *_wall(clay, wrap=False)),
        GroundMesh("pot", CLAY, *_wall(base)),
        GroundMesh("soil", SOIL, *_wall(soil[::-1], wrap=False)),
        GroundMesh("soil", SOIL, *_cap(base[0])),
    ]
    return [replace(part, vertices=centre + radius * part.vertices) for part in parts]


def _radius_to_hold(out: Floats, depth: Floats) -> float:
    """The least radius of a pot whose soil holds points this far out and down."""
    (top, _), (foot, bottom) = _LINING
    return float(np.maximum((out + (top - foot) * depth / -bottom) / top, depth / -bottom).max())


def pot_radius(outline: Floats, *, rooted: bool) -> float:
    """The radius of a pot that suits a plant's (..., 3) points, and holds all that lies low."""
    points = outline.reshape(-1, 3)
    out, height = np.hypot(points[:, 0], points[:, 1]), points[:, 2]
    size = max(height.max(), 2 * out.max(), 0.002)
    if rooted:
        around_roots = _radius_to_hold(np.where(height <= 0, out, 0), -height.clip(max=0))
        return max(_POT_RADIUS * size, 1.08 * around_roots)
    return float(max(_POT_RADIUS * size, 1.12 * out[height < 0.025 * size].max(initial=0)))


def plot_pot_radius(sites: Floats, spacing: float) -> float:
    """The radius of pots that suit a spacing, and do not meet at any of these (n, 3) sites."""
    gaps = (np.linalg.norm(sites[:n] - sites[n], axis=1).min() for n in range(1, len(sites)))
    return _POT_SHARE * float(min([spacing, *gaps]))


def pots(centres: Floats, radii: Floats, seed: int = 0) -> list[GroundMesh]:
    """A clay pot of soil around each of (n, 3) points."""
    sides = 48 if len(centres) < 100 else 12  # a field of pots needs fewer triangles in each
    random = np.random.default_rng(seed)
    ring = _ring(sides)
    wall = np.array([ring * radius + [0, 0, height] for radius, height in _POT])
    pot = random.integers(len(centres), size=min(400 * len(centres), _CRUMBS))
    directions = ring[random.integers(sides, size=len(pot))]
    spots = directions * random.uniform(0.02, 0.74, (len(pot), 1)) ** 0.5
    spots[:, :2] += random.uniform(-0.03, 0.03, (len(pot), 2))
    return [
        GroundMesh("pot", CLAY, *_copies(*_wall(wall), centres, radii[:, None])),
        GroundMesh("soil", SOIL, *_copies(*_cap(ring * 0.94), centres, radii[:, None])),
        _crumbs(centres[pot] + spots * radii[pot, None], float(radii.min()) / 14, random),
    ]
