"""One labelled image, as arrays and as COCO's entries."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.analysis.tree_descriptors import Row
from ...engine.base.arrays import Bytes
from ...engine.datasets.ground_truth import GroundTruth
from ...engine.datasets.individuals import PosedPlant
from ...engine.datasets.instances import PLANT_STRIDE
from ...engine.datasets.recipe import ImageSpec
from ...formats.datasets.clouds import seen_points, surface_points
from ...formats.datasets.rle import encode
from ...formats.figures.figure import Typeface
from .overlay import overlay_of

_DECIMALS, _ORGAN_DECIMALS = 6, 3  # a micrometre, in metres and in millimetres


def rounded(values: NDArray[Any], decimals: int = _DECIMALS) -> list[Any]:
    """An array as JSON holds it, with None for NaN."""
    if values.dtype.kind != "f":
        return list(values.tolist())
    near = values.round(decimals) + 0.0
    held = near.astype(object)
    held[np.isnan(near)] = None
    return list(held.tolist())


class Sample:
    """An image with all its labels. docs/datasets.md lists what may be read."""

    def __init__(
        self,
        shot: ImageSpec,
        rgb: Bytes,
        truth: GroundTruth,
        posed_plants: Sequence[PosedPlant],
        face: Typeface,
    ) -> None:
        self._shot, self._truth, self._figurines, self._typeface = shot, truth, posed_plants, face
        self.number, self.individual, self.split = shot.number, shot.individual, shot.split
        self.preset, self.seed = shot.subject.preset.name, shot.seed
        self.day, self.step, self.view = shot.day, shot.step, shot.view
        self.rgb, self.depth = rgb, truth.depth
        self.kind_mask, self.organ_mask = truth.kinds, truth.mask
        self.intrinsics, self.camera_to_world = truth.camera.intrinsics, truth.camera.pose
        self.plants = [
            {
                key: round(v, _DECIMALS) + 0.0 if isinstance(v, float) else v
                for key, v in row.items()
            }
            for row in truth.plants
        ]

    def __repr__(self) -> str:
        return f"<Sample {self.number}: {self.preset}, day {self.day:g}, {self.view}>"

    @cached_property
    def annotations(self) -> list[dict[str, Any]]:
        """COCO's entry for each value of the organ mask, without an id."""
        things, keypoints = self._truth.things, self._truth.keypoints
        counts, areas, boxes = encode(self.organ_mask)
        plant, organ = np.divmod(things.value, PLANT_STRIDE)
        size, leafy = list(self.organ_mask.shape), ~np.isnan(things.places[:, 0, 0])
        places = iter(rounded(things.places[leafy]))
        columns = {
            "image_id": [self.number] * len(counts),
            "category_id": things.category.tolist(),
            "iscrowd": [0] * len(counts),
            "area": areas.tolist(),
            "bbox": boxes.tolist(),
            "segmentation": [{"size": size, "counts": each} for each in counts],
            "keypoints": keypoints.reshape(-1, 3 * keypoints.shape[1]).tolist(),
            "num_keypoints": np.count_nonzero(keypoints[..., 2], axis=1).tolist(),
            "keypoints_world": [next(places) if each else None for each in leafy.tolist()],
            "track_id": things.value.tolist(),
            "plant": (plant + 1).tolist(),
            "organ_id": organ.tolist(),
            "code": things.code.tolist(),
            "leaf_number": [each or None for each in things.leaf.tolist()],
        }
        return _rows(columns)

    @cached_property
    def _organ_columns(self) -> dict[str, list[Any]]:
        columns = {
            name: rounded(values, _ORGAN_DECIMALS) for name, values in self._truth.organs.items()
        }
        plant = self._truth.organs["track_id"] // PLANT_STRIDE + 1
        return {
            "plant": plant.tolist(),
            **columns,
            "parent": [n or None for n in columns["parent"]],
        }

    @property
    def organs(self) -> list[Row]:
        """The sizes of the organs that the annotations are made of."""
        return _rows(self._organ_columns)

    def overlay(self) -> Bytes:
        """The image with its labels drawn on."""
        return overlay_of(self.rgb, self._truth, self._typeface)

    def points(self, *, whole: bool = False) -> NDArray[np.void]:
        """A labelled point for each pixel of a plant, or points all over the `whole` plants."""
        return (
            surface_points(self._figurines, self.seed)
            if whole
            else seen_points(self.rgb, self._truth)
        )

    def record(self) -> dict[str, Any]:
        """All but its pixels, as JSON."""
        behind, (height, width) = self._shot.background, self.depth.shape
        names = ("individual", "split", "preset", "seed", "day", "step", "view")
        image = {
            "id": self.number,
            "width": width,
            "height": height,
            **{name: getattr(self, name) for name in names},
            "background": behind and behind.name,
            "intrinsics": rounded(self.intrinsics),
            "camera_to_world": rounded(self.camera_to_world, 9),
        }
        tables = {"plants": self.plants, "organs": self._organ_columns}
        return {"image": image, "annotations": self.annotations, **tables}


def _rows(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
