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
from ...formats.figures.shaping import Typeface
from .overlay import overlay_of

_DECIMALS, _ORGAN_DECIMALS = 6, 3  # a micrometre, in metres and in millimetres


def _to_json(values: NDArray[Any], decimals: int = _DECIMALS) -> list[Any]:
    """An array as JSON holds it, with None for NaN."""
    if values.dtype.kind != "f":
        return list(values.tolist())
    near = values.round(decimals) + 0.0
    held = near.astype(object)
    held[np.isnan(near)] = None
    return list(held.tolist())


def _round(value: Any) -> Any:
    return round(value, _DECIMALS) + 0.0 if isinstance(value, float) else value


class Sample:
    """An image with all its labels. docs/reference/python.md lists what may be read."""

    def __init__(
        self,
        spec: ImageSpec,
        rgb: Bytes,
        labels: GroundTruth,
        plants: Sequence[PosedPlant],
        typeface: Typeface,
    ) -> None:
        self._spec, self._labels, self._posed, self._typeface = spec, labels, plants, typeface
        self.number, self.individual, self.split = spec.number, spec.individual, spec.split
        self.preset, self.seed = spec.subject.preset.name, spec.seed
        self.day, self.step, self.view = spec.day, spec.step, spec.view
        self.rgb, self.depth = rgb, labels.depth
        self.kind_mask, self.organ_mask = labels.kinds, labels.mask
        self.intrinsics, self.camera_to_world = labels.camera.intrinsics, labels.camera.pose
        self.plants = [{key: _round(each) for key, each in row.items()} for row in labels.plants]

    def __repr__(self) -> str:
        return f"<Sample {self.number}: {self.preset}, day {self.day:g}, {self.view}>"

    @cached_property
    def annotations(self) -> list[dict[str, Any]]:
        """COCO's entry for each value of the organ mask, without an id."""
        instances, keypoints = self._labels.instances, self._labels.keypoints
        counts, areas, boxes = encode(self.organ_mask)
        plant, organ = np.divmod(instances.value, PLANT_STRIDE)
        size, leafy = list(self.organ_mask.shape), ~np.isnan(instances.points[:, 0, 0])
        points = iter(_to_json(instances.points[leafy]))
        columns = {
            "image_id": [self.number] * len(counts),
            "category_id": instances.category.tolist(),
            "iscrowd": [0] * len(counts),
            "area": areas.tolist(),
            "bbox": boxes.tolist(),
            "segmentation": [{"size": size, "counts": each} for each in counts],
            "keypoints": keypoints.reshape(-1, 3 * keypoints.shape[1]).tolist(),
            "num_keypoints": np.count_nonzero(keypoints[..., 2], axis=1).tolist(),
            "keypoints_world": [next(points) if each else None for each in leafy.tolist()],
            "track_id": instances.value.tolist(),
            "plant": (plant + 1).tolist(),
            "organ_id": organ.tolist(),
            "code": instances.code.tolist(),
            "leaf_number": [each or None for each in instances.leaf.tolist()],
        }
        return _rows(columns)

    @cached_property
    def _organ_columns(self) -> dict[str, list[Any]]:
        organs = self._labels.organs
        columns = {name: _to_json(values, _ORGAN_DECIMALS) for name, values in organs.items()}
        columns["parent"] = [each or None for each in columns["parent"]]
        return {"plant": (organs["track_id"] // PLANT_STRIDE + 1).tolist(), **columns}

    @property
    def organs(self) -> list[Row]:
        """The sizes of the organs that the annotations are made of."""
        return _rows(self._organ_columns)

    def overlay(self) -> Bytes:
        """The image with its labels drawn on."""
        return overlay_of(self.rgb, self._labels, self._typeface)

    def points(self, *, whole: bool = False) -> NDArray[np.void]:
        """A labelled point for each pixel of a plant, or points all over the `whole` plants."""
        if whole:
            return surface_points(self._posed, self.seed)
        return seen_points(self.rgb, self._labels)

    def record(self) -> dict[str, Any]:
        """All but its pixels, as JSON."""
        background = self._spec.background
        height, width = self.depth.shape
        names = ("individual", "split", "preset", "seed", "day", "step", "view")
        image = {
            "id": self.number,
            "width": width,
            "height": height,
            **{name: getattr(self, name) for name in names},
            "background": background and background.name,
            "intrinsics": _to_json(self.intrinsics),
            "camera_to_world": _to_json(self.camera_to_world, 9),
        }
        tables = {"plants": self.plants, "organs": self._organ_columns}
        return {"image": image, "annotations": self.annotations, **tables}


def _rows(columns: dict[str, list[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
