"""All that is known of one image, apart from its colours."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..analysis.measure import ORGAN_COLUMNS, organ_columns
from ..analysis.tree_descriptors import Row
from ..base.arrays import Bytes, Floats, Ints
from ..display.coloured_mesh import METRES_PER_MM
from .individuals import PosedPlant
from .instances import KEYPOINTS, PLANT_STRIDE
from .keypoints import keypoint_visibility
from .pinhole import Pinhole
from .zbuffer import ZBuffer


class Prop(NamedTuple):
    """Triangles that are not plant, in metres."""

    points: Floats  # (vertices, 3)
    triangles: Ints  # (triangles, 3)


class VisibleInstances(NamedTuple):
    """The instances that have a pixel in the mask, by rising value. Arrays are (instances, ...)."""

    value: Ints
    category: Ints
    code: NDArray[np.str_]
    leaf: Ints
    serial: Ints
    points: Floats  # (instances, keypoints, 3), in the world; NaN for what is no leaf
    slack: Floats  # (instances, keypoints): how deep in a stalk each may lie


@dataclass(frozen=True, eq=False)
class GroundTruth:
    """The masks and the depth are (height, width)."""

    camera: Pinhole
    kinds: Bytes
    mask: Ints
    depth: Floats
    instances: VisibleInstances
    keypoints: Ints  # (instances, keypoints, 3): column, row and visibility
    organs: dict[str, NDArray[Any]]  # columns, for the organs that those instances are made of
    plants: list[Row]


def copies_of(plants: Sequence[PosedPlant]) -> Iterator[tuple[PosedPlant, Floats]]:
    """Each plant with its (4, 4) transform, in the order of their numbers."""
    return ((each, place) for each in plants for place in each.exported.places)


def _describe(posed: PosedPlant, place: Floats, heads: Ints, offset: int) -> VisibleInstances:
    organs, instances = posed.plant.organs, posed.instances
    points = np.full((len(heads), len(KEYPOINTS), 3), np.nan)
    slack, leaves = np.zeros(points.shape[:2]), instances.blade[heads] >= 0
    points[leaves], slack[leaves] = instances.keypoints(organs, posed.measured, heads[leaves])
    return VisibleInstances(
        organs.id[heads] + offset,
        instances.category[heads],
        organs.code[heads],
        instances.leaf[heads],
        instances.serial[heads] + offset,
        points * METRES_PER_MM @ place[:3, :3].T + place[:3, 3],
        slack * METRES_PER_MM,
    )


def _plant_row(posed: PosedPlant, place: Floats, number: int, pixels: Ints) -> Row:
    blades = (pixels > 0) & (posed.plant.organs.role == "blade")
    x, y = (place[:2, 3] / METRES_PER_MM).tolist()
    return {
        "plant": number,
        "seed": posed.exported.seed,
        "x_mm": x,
        "y_mm": y,
        "turn_deg": float(np.degrees(np.arctan2(place[1, 0], place[0, 0]))),
        **posed.traits,
        "visible_leaves": int(np.count_nonzero(np.unique(posed.instances.leaf[blades]))),
        "pixels": int(pixels.sum()),
    }


def ground_truth_of(
    plants: Sequence[PosedPlant], props: Sequence[Prop], camera: Pinhole
) -> GroundTruth:
    """Label what a camera sees of some plants, among pots, soil and walls."""
    buffer, copies = ZBuffer(camera), list(copies_of(plants))
    for points, triangles in props:
        corners = np.ascontiguousarray(triangles.T)
        buffer.draw(points.T, corners, np.zeros(len(triangles), np.int64), np.eye(4))
    for index, (posed, place) in enumerate(copies):
        buffer.draw(posed.points, posed.corners, posed.owners + (index * PLANT_STRIDE + 1), place)
    drawn, depth = buffer.labels, buffer.depth
    on_plant = drawn > 0
    labels, which, counts = np.unique(drawn[on_plant] - 1, return_inverse=True, return_counts=True)

    ends = labels.searchsorted(np.arange(len(copies) + 1) * PLANT_STRIDE)
    tables = {each: organ_columns(each.plant.organs, each.day, each.measured) for each in plants}
    value, kind = np.zeros((2, len(labels)), np.int32)
    visible, organs, plant_rows = [], [], []
    for index, (posed, place) in enumerate(copies):
        own, offset = slice(*ends[index : index + 2]), index * PLANT_STRIDE
        rows, ids, head = labels[own] - offset, posed.plant.organs.id, posed.instances.head
        value[own], kind[own] = ids[head[rows]] + offset, posed.instances.kind[rows]
        heads = np.unique(head[rows])
        visible.append(_describe(posed, place, heads[ids[heads].argsort()], offset))
        pixels = np.bincount(rows, counts[own], len(ids)).astype(np.int64)
        plant_rows.append(_plant_row(posed, place, index + 1, pixels))
        parts = np.flatnonzero(np.isin(head, heads) & (posed.counted | (pixels > 0)))
        parts = parts[ids[parts].argsort()]
        more = ids[head[parts]] + offset, pixels[parts], posed.counted[parts].astype(np.int64)
        organs.append([*(column[parts] for column in tables[posed]), *more])

    mask, kinds = np.zeros(drawn.shape, np.int32), np.zeros(drawn.shape, np.uint8)
    mask[on_plant], kinds[on_plant] = value[which], kind[which]
    seen = VisibleInstances(*map(np.concatenate, zip(*visible, strict=True)))
    points, ids = seen.points.reshape(-1, 3), seen.value.repeat(len(KEYPOINTS))
    keypoints = keypoint_visibility(camera, mask, depth, points, seen.slack.ravel(), ids)
    keypoints = keypoints.reshape(seen.points.shape)
    names = (*ORGAN_COLUMNS[1:], "track_id", "pixels", "counted")
    columns = dict(zip(names, map(np.concatenate, zip(*organs, strict=True)), strict=True))
    return GroundTruth(camera, kinds, mask, depth, seen, keypoints, columns, plant_rows)
