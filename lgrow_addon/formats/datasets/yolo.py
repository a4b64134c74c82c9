"""Labels as Ultralytics' YOLO reads them, made from COCO's."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...engine.base.arrays import Bools, Ints
from ...engine.datasets.instances import KEYPOINTS
from ...engine.datasets.recipe import SPLITS
from .rle import decode

_MOST_TRIED = 100  # corners of each loop, among which the nearest pair is sought


def description(task: str, categories: Mapping[str, int]) -> str:
    """`data.yaml`. Without a `path`, its lists are sought beside it."""
    lines = [f"{split}: {split}.txt" for split in SPLITS]
    if task == "pose":
        lines += [f"kpt_shape: [{len(KEYPOINTS)}, 3]", f"flip_idx: {list(range(len(KEYPOINTS)))}"]
    lines += ["names:", *(f"  {number - 1}: {name}" for name, number in categories.items())]
    return "\n".join(lines) + "\n"


def _loops(mask: Bools) -> Iterator[Ints]:
    """The corners of each outline and each hole, along the pixels' edges: (n, 2)."""
    padded = np.pad(mask, 1)
    onward: dict[tuple[int, int], list[tuple[int, int]]] = {}
    # Each side of a pixel that borders nothing, by its neighbour, its start and its end.
    for outside, start, end in (
        (padded[:-2, 1:-1], (0, 0), (1, 0)),
        (padded[1:-1, 2:], (1, 0), (1, 1)),
        (padded[2:, 1:-1], (1, 1), (0, 1)),
        (padded[1:-1, :-2], (0, 1), (0, 0)),
    ):
        for y, x in np.argwhere(mask & ~outside).tolist():
            onward.setdefault((x + start[0], y + start[1]), []).append((x + end[0], y + end[1]))
    for origin, exits in onward.items():
        while exits:
            path = [origin, exits.pop()]
            while path[-1] != origin:
                path.append(onward[path[-1]].pop())
            steps = np.diff(path, axis=0)
            yield np.array(path[:-1])[(steps != np.roll(steps, 1, axis=0)).any(axis=1)]


def polygon_of(mask: Bools) -> Ints:
    """One polygon that covers just these pixels. Bridges of no width join its pieces."""
    polygon, *others = _loops(mask)
    for loop in others:
        ours, theirs = (np.arange(0, len(e), 1 + len(e) // _MOST_TRIED) for e in (polygon, loop))
        apart = np.abs(polygon[ours, None] - loop[theirs]).sum(axis=2)
        near, far = np.unravel_index(apart.argmin(), apart.shape)
        here, there = ours[near], theirs[far]
        polygon = np.vstack([polygon[: here + 1], loop[there:], loop[: there + 1], polygon[here:]])
    return polygon


def _numbers(annotation: dict[str, Any], size: Sequence[int], task: str) -> list[float]:
    (left, top, width, height), (across, down) = annotation["bbox"], size
    if task == "segment":
        mask = decode(annotation["segmentation"]["counts"], down, annotation["bbox"])
        return list(((polygon_of(mask) + np.array([left, top])) / size).ravel().tolist())
    centre_x, centre_y = left + width / 2, top + height / 2
    numbers = [centre_x / across, centre_y / down, width / across, height / down]
    for index in range(len(KEYPOINTS) if task == "pose" else 0):
        x, y, seen = annotation["keypoints"][3 * index : 3 * index + 3]
        numbers += [(x + 0.5) / across, (y + 0.5) / down, seen] if seen else [0, 0, 0]
    return numbers


def labels_of(annotations: Sequence[dict[str, Any]], size: Sequence[int], task: str) -> str:
    """An image's file. For poses it holds only the leaves."""
    lines = (
        [each["category_id"] - 1, *_numbers(each, size, task)]
        for each in annotations
        if task != "pose" or each["keypoints_world"]
    )
    return "".join(" ".join(f"{round(n, 6):.6g}" for n in line) + "\n" for line in lines)
