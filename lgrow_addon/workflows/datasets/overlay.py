"""An image with its labels drawn on, to check by eye, after Figure 6 of Cieslak et al. (2021)."""

from functools import lru_cache

import numpy as np

from ...engine.base.arrays import Bytes, Ints
from ...engine.datasets.ground_truth import GroundTruth
from ...engine.datasets.keypoints import HIDDEN, VISIBLE
from ...formats.figures.figure import CAPITAL, INK, WHITE, Figure
from ...formats.figures.raster import to_pixels
from ...formats.figures.shaping import Typeface

_MOST_NUMBERS, _LEAST_SIDE = 60, 160  # leaves that are numbered, and pixels that leave room for it
_TIP, _COLLAR, _RIM = (255, 40, 40), (30, 90, 255), (255, 255, 255)


def colours_of(serials: Ints) -> Bytes:
    """Hues a golden angle apart, so that neighbours differ and each keeps its own: (n, 3).

    Organs' ids would not do. They often rise by 8 or 21 a leaf, which is nearly a whole turn.
    """
    hue, pale = serials * 0.6180339887 % 1, 0.12 + 0.18 * (serials % 3)
    pure = (np.abs((hue[:, None] + [0, 2 / 3, 1 / 3]) % 1 * 6 - 3) - 1).clip(0, 1)
    return (255 * (pure + (1 - pure) * pale[:, None] / 2)).astype(np.uint8)


def _tint_instances(rgb: Bytes, labels: GroundTruth) -> Bytes:
    mask, canvas = labels.mask, rgb // 2 + np.uint8(64)
    edge = np.zeros(mask.shape, bool)
    edge[1:] = mask[1:] != mask[:-1]
    edge[:, 1:] |= mask[:, 1:] != mask[:, :-1]
    own = mask > 0
    colours = colours_of(labels.instances.serial)[labels.instances.value.searchsorted(mask[own])]
    canvas[own] = np.where(edge[own, None], colours // 4 * 3, colours // 2 + rgb[own] // 2)
    return canvas


def _rings(canvas: Bytes, at: Ints, inner: float, outer: float, colour: tuple[int, ...]) -> None:
    """Paint a ring between two radii about each of (n, 2) pixels."""
    reach = int(outer)
    steps = np.indices((2 * reach + 1,) * 2).reshape(2, -1).T - reach
    away = np.hypot(*steps.T)
    pixels = (at[:, None] + steps[(inner <= away) & (away <= outer)]).reshape(-1, 2)
    x, y = pixels[((pixels >= 0) & (pixels < canvas.shape[1::-1])).all(axis=1)].T
    canvas[y, x] = colour


def _mark_keypoints(canvas: Bytes, keypoints: Ints, areas: Ints) -> None:
    """Marks shrink with their leaf, which they would otherwise hide."""
    radii = np.minimum(np.sqrt(areas) // 6, max(min(canvas.shape[:2]) // 130, 1))
    for radius in np.unique(radii).tolist():
        tips, collars = keypoints[radii == radius].transpose(1, 0, 2)
        for points, colour in ((collars, _COLLAR), (tips, _TIP)):
            shown, hidden = (points[points[:, 2] == state, :2] for state in (VISIBLE, HIDDEN))
            if radius > 1:
                _rings(canvas, hidden, radius - 0.6, radius + 0.5, colour)
                _rings(canvas, shown, 0, radius + 1.3, _RIM)
            _rings(canvas, shown, 0, radius + 0.3, colour)


@lru_cache(maxsize=256)
def _tag(number: int, size: int, typeface: Typeface) -> Bytes:
    figure = Figure(round(size * (0.62 * len(str(number)) + 0.4)), round(1.1 * size), INK)
    baseline = (figure.height + CAPITAL * size) / 2
    figure.text(figure.width / 2, baseline, str(number), size, anchor="middle", colour=WHITE)
    return to_pixels(figure, typeface, 72)[..., :3]


def _number_leaves(canvas: Bytes, labels: GroundTruth, areas: Ints, typeface: Typeface) -> None:
    """A leaf that is not tiny has its number beyond a tip, or else where there is room near it."""
    instances, tips = labels.instances, labels.keypoints[:, 0]
    side, taken = min(labels.mask.shape), np.zeros(labels.mask.shape, bool)
    size = max(side // 36, 10)
    tipped = np.flatnonzero((instances.leaf > 0) & (tips[:, 2] > 0) & (areas > size**2 / 3))
    tipped = tipped[np.lexsort([-areas[tipped], -tips[tipped, 2]])]
    numbers, first = np.unique(instances.leaf[tipped], return_index=True)
    if len(labels.plants) > 1 or len(numbers) > _MOST_NUMBERS or side < _LEAST_SIDE:
        return
    for number, instance in zip(numbers.tolist(), tipped[first], strict=True):
        tag, (tip, collar) = _tag(number, size, typeface), labels.keypoints[instance, :, :2]
        box, outward = np.array(tag.shape[1::-1]), np.arctan2(*(tip - collar)[::-1])
        for angle in outward + np.array([0, 1, -1, 2, -2, 3]):
            middle = tip + (0.6 * box + size / 3) * [np.cos(angle), np.sin(angle)]
            x, y = (middle - box / 2).round().astype(np.int64).clip(0, labels.camera.size - box)
            if not taken[room := np.s_[y : y + box[1], x : x + box[0]]].any():
                canvas[room], taken[room] = tag, True
                break


def overlay_of(rgb: Bytes, labels: GroundTruth, typeface: Typeface) -> Bytes:
    """Each instance in a colour, tips red, collars blue, hollow if hidden, and leaves numbered."""
    canvas = _tint_instances(rgb, labels)
    areas = np.unique(labels.mask[labels.mask > 0], return_counts=True)[1]
    _number_leaves(canvas, labels, areas, typeface)
    _mark_keypoints(canvas, labels.keypoints, areas)
    return canvas
