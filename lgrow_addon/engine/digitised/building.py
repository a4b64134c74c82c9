"""Make an ordinary plant of a tracing, so that it is baked, drawn and exported like any other."""

from functools import cache
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.organ_kinds import NODULE, ROOT
from ..growth.colours import rgb
from ..growth.curve_sets import CurveSet
from ..plant.tables import Organs, Plant, TurtleFrames
from ..shapes.contours import MEDIUM, Contour, circle
from ..shapes.surfaces import Shape, grid_triangles, sphere, uv_sphere
from .lines import anchors, at_places, segment_lengths
from .model import FLAT, ROUND, Tracing
from .posing import TracedSource, orientations

# A tube has so many sides, in a plant of at most so many points.
_SIDES = ((20_000, 12), (100_000, 6), (np.inf, 4))
_GROUPS = {
    **dict.fromkeys(("blade", "cotyledon", "sepal", "petiole", "petiolule", "pedicel"), "leaf"),
    **dict.fromkeys(("flower", "petal", "stamen"), "flower"),
    **dict.fromkeys(("fruit", "pod", "carpel", NODULE), "fruit"),
    ROOT: ROOT,
}
_PALER = 2.1  # every other internode of a schematic axis, so that they can be counted


@cache
def _blade() -> Shape:
    """An ovate blade, two thirds as large as the rectangle around it."""
    along, across = np.linspace(0, 1, 15)[:, None] ** 1.3, np.array(MEDIUM)
    half = np.maximum(np.sin(np.pi * along**0.8) ** 0.88 / 2, 0.01)
    left = half * across
    vertices = np.stack(np.broadcast_arrays(along, left, 0.16 * np.abs(left)), axis=-1)
    triangles = grid_triangles(len(along), len(across))[:, ::-1]
    return Shape(vertices.reshape(-1, 3), triangles, np.tile(np.abs(across), len(along)))


@cache
def _strip() -> Contour:
    across = np.array(MEDIUM)
    return Contour(np.column_stack([0.97 * across, 0.24 * np.abs(across)]), False, 2.0)


def _colours(tracing: Tracing, colours: Any) -> Floats:
    kinds, index = np.unique(tracing.kind, return_inverse=True)
    usual = np.array([rgb(getattr(colours, _GROUPS.get(kind, "stem"))) for kind in kinds])[index]
    if tracing.schematic:
        usual[(tracing.kind == "internode") & (tracing.rank % 2 == 0)] *= _PALER
    return np.where(np.isnan(tracing.colour), usual, tracing.colour).clip(0, 1)


def _organs(tracing: Tracing, colours: Any) -> Organs:
    count, now = len(tracing), tracing.days[-1] if tracing.still else 0.0
    birth = np.where(np.isnan(tracing.birth), 0.0, tracing.birth - now)
    copied = ("id", "parent", "kind", "code", "part", "order", "rank", "death")
    return Organs(
        **{name: getattr(tracing, name) for name in copied},
        base_frame=np.full(count, -1),
        birth=birth.clip(max=0) if tracing.still else birth,
        appear_days=np.zeros(count),
        vanish_days=np.zeros(count),
        flush=np.zeros(count, bool),
        stage=CurveSet.fixed(tracing.stage),
        colour=tuple(map(CurveSet.fixed, _colours(tracing, colours).T)),
    )


def _gaps(tracing: Tracing) -> tuple[Bools, Floats]:
    """Which axes start clear of their parents, and where on those they are borne.

    The gap is bridged in pictures, and never measured.
    """
    points, diameter = tracing.points[-1], tracing.diameter[-1]
    anchor = anchors(points, tracing.first, tracing.last, tracing.parent)
    there = at_places(np.column_stack([points, diameter]), anchor.clip(0))
    gap = np.linalg.norm(there[:, :3] - points[tracing.first], axis=1)
    axial = np.isin(tracing.kind, ("internode", ROOT))
    return axial & (anchor >= 0) & (gap > 0.25 * there[:, 3] + 1e-3), anchor


def _frames(tracing: Tracing) -> tuple[TurtleFrames, TracedSource]:
    """A ring on each point, but one surface for a leaf or a ball of two points."""
    flat, ball = np.isin(tracing.kind, FLAT), np.isin(tracing.kind, ROUND)
    surface = (flat | ball) & (tracing.last - tracing.first == 1)
    bridged, anchor = _gaps(tracing)
    copies = np.ones(len(tracing.organ), int)
    copies[tracing.first] += bridged.astype(int) - surface
    point = np.arange(len(copies)).repeat(copies)
    organ, count = tracing.organ[point], len(point)
    begins, is_surface = np.diff(organ, prepend=-1) > 0, surface[organ]

    # A ball's base may be its centre, and a flower is measured by its parts.
    step, given = segment_lengths(tracing.points[-1], tracing.organ)[point], tracing.sizes[organ, 0]
    width = np.maximum.reduceat(tracing.diameter[-1], tracing.first)[organ]
    length = np.where(ball[organ] & (given > 0), np.minimum(given, 2 * step), step)
    length = np.where(ball[organ] & (length <= 0), width, length)
    source = TracedSource(
        tracing,
        orientations(tracing, flat[tracing.organ]),
        point,
        place=np.where(begins & bridged[organ], anchor[organ], point),
        length=np.where(is_surface, length, np.nan),
        width=width,
        back=is_surface * np.where(ball[organ], length / 2, length),
    )
    radius, nothing = tracing.diameter[-1, point] / 2, CurveSet.fixed(np.zeros(count))
    frames = TurtleFrames(
        parent=np.full(count, -1),
        organ=organ,
        upright=np.ones(count, bool),
        fixed_rotation=np.zeros((count, 4)),
        turns=(),
        levelled=np.zeros(count, bool),
        ground_probe_mm=nothing,
        length=CurveSet.fixed(step * ~is_surface),
        tropism=np.zeros((count, 3)),
        along=CurveSet.fixed(np.where(is_surface, length, radius)),
        across=CurveSet.fixed(np.where(is_surface, width, radius)),
        contour=np.where(is_surface, -1, flat[organ]),
        joins=np.where(begins, -1, np.arange(count) - 1),
        shape=np.where(is_surface, ball[organ], -1),
    )
    return frames, source


def traced_plant(tracing: Tracing, colours: Any, last_day: int) -> Plant:
    """The plant of a tracing. Organs that it gives no colour take one of `colours`."""
    sides = next(sides for most, sides in _SIDES if len(tracing.organ) <= most)
    shapes = (_blade(), sphere() if sides > 6 else uv_sphere(5, 8))
    organs, contours = _organs(tracing, colours), (circle(sides), _strip())
    return Plant(organs, *_frames(tracing), contours, shapes, last_day)
