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
from .keypoints import sighted
from .pinhole import Pinhole
from .zbuffer import ZBuffer


class Prop(NamedTuple):
    """Triangles that are not plant, in metres."""

    points: Floats  # (vertices, 3)
    triangles: Ints  # (triangles, 3)


class Things(NamedTuple):
    """What has a pixel in the mask, by rising value. Every array is (things, ...)."""

    value: Ints
    category: Ints
    code: NDArray[np.str_]
    leaf: Ints
    serial: Ints
    places: Floats  # (things, keypoints, 3), which are NaN for what is no leaf
    slack: Floats  # (things, keypoints)


@dataclass(frozen=True, eq=False)
class GroundTruth:
    """The masks and the depth are (height, width)."""

    camera: Pinhole
    kinds: Bytes
    mask: Ints
    depth: Floats
    things: Things
    keypoints: Ints  # (things, keypoints, 3): column, row and visibility
    organs: dict[str, NDArray[Any]]  # columns, for the organs that those things are made of
    plants: list[Row]


def copies_of(posed_plants: Sequence[PosedPlant]) -> Iterator[tuple[PosedPlant, Floats]]:
    """Each plant with its (4, 4) place, in the order of their numbers."""
    return ((each, place) for each in posed_plants for place in each.exported.places)


def _things(posed_plant: PosedPlant, place: Floats, heads: Ints, offset: int) -> Things:
    organs, instances = posed_plant.plant.organs, posed_plant.instances
    places = np.full((len(heads), len(KEYPOINTS), 3), np.nan)
    slack, leaves = np.zeros(places.shape[:2]), instances.blade[heads] >= 0
    places[leaves], slack[leaves] = instances.keypoints(organs, posed_plant.measured, heads[leaves])
    return Things(
        *(organs.id[heads] + offset, instances.category[heads], organs.code[heads]),
        *(instances.leaf[heads], instances.serial[heads] + offset),
        places * METRES_PER_MM @ place[:3, :3].T + place[:3, 3],
        slack * METRES_PER_MM,
    )


def _plant_row(posed_plant: PosedPlant, place: Floats, number: int, pixels: Ints) -> Row:
    blades = (pixels > 0) & (posed_plant.plant.organs.role == "blade")
    x, y = (place[:2, 3] / METRES_PER_MM).tolist()
    return {
        "plant": number,
        "seed": posed_plant.exported.seed,
        "x_mm": x,
        "y_mm": y,
        "turn_deg": float(np.degrees(np.arctan2(place[1, 0], place[0, 0]))),
        **posed_plant.traits,
        "visible_leaves": int(np.count_nonzero(np.unique(posed_plant.instances.leaf[blades]))),
        "pixels": int(pixels.sum()),
    }


def ground_truth_of(
    posed_plants: Sequence[PosedPlant], props: Sequence[Prop], camera: Pinhole
) -> GroundTruth:
    """Label what a camera sees of some plants, among pots, soil and walls."""
    buffer, copies = ZBuffer(camera), list(copies_of(posed_plants))
    for points, triangles in props:
        corners = np.ascontiguousarray(triangles.T)
        buffer.draw(points.T, corners, np.zeros(len(triangles), int), np.eye(4))
    for index, (posed_plant, place) in enumerate(copies):
        labels = posed_plant.owners + (index * PLANT_STRIDE + 1)
        buffer.draw(posed_plant.points, posed_plant.corners, labels, place)
    drawn, depth = buffer.labels, buffer.depth
    on_plant = drawn > 0
    labels, which, counts = np.unique(drawn[on_plant] - 1, return_inverse=True, return_counts=True)

    ends = labels.searchsorted(np.arange(len(copies) + 1) * PLANT_STRIDE)
    tables = {
        each: organ_columns(each.plant.organs, each.day, each.measured) for each in posed_plants
    }
    value, kind = np.zeros((2, len(labels)), np.int32)
    things, organs, plants = [], [], []
    for index, (posed_plant, place) in enumerate(copies):
        own, offset = slice(*ends[index : index + 2]), index * PLANT_STRIDE
        rows, ids, head = (
            labels[own] - offset,
            posed_plant.plant.organs.id,
            posed_plant.instances.head,
        )
        value[own], kind[own] = ids[head[rows]] + offset, posed_plant.instances.kind[rows]
        heads = np.unique(head[rows])
        things.append(_things(posed_plant, place, heads[ids[heads].argsort()], offset))
        pixels = np.bincount(rows, counts[own], len(ids)).astype(int)
        plants.append(_plant_row(posed_plant, place, index + 1, pixels))
        living = posed_plant.counted
        parts = np.flatnonzero(np.isin(head, heads) & (living | (pixels > 0)))
        parts = parts[ids[parts].argsort()]
        more = ids[head[parts]] + offset, pixels[parts], living[parts].astype(int)
        organs.append([*(column[parts] for column in tables[posed_plant]), *more])

    mask, kinds = np.zeros(drawn.shape, np.int32), np.zeros(drawn.shape, np.uint8)
    mask[on_plant], kinds[on_plant] = value[which], kind[which]
    seen = Things(*map(np.concatenate, zip(*things, strict=True)))
    ids = seen.value.repeat(len(KEYPOINTS))
    found = sighted(camera, mask, depth, seen.places.reshape(-1, 3), seen.slack.ravel(), ids)
    names = (*ORGAN_COLUMNS[1:], "track_id", "pixels", "counted")
    columns = dict(zip(names, map(np.concatenate, zip(*organs, strict=True)), strict=True))
    return GroundTruth(
        camera, kinds, mask, depth, seen, found.reshape(seen.places.shape), columns, plants
    )
