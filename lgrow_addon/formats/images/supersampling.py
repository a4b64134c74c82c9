"""Average the samples of a picture that was drawn at twice its size."""

from collections.abc import Sequence

import numpy as np

from ...engine.base.arrays import Bytes


def average_samples(passes: Sequence[Bytes]) -> Bytes:
    """From (2 height, 2 width, 4) premultiplied passes to (height, width, 4) with straight alpha.

    Every sample is opaque or clear. Most pixels have one colour, and need no arithmetic.
    """
    packed = [each.view(np.uint32)[..., 0] for each in passes]
    pixels = packed[0][::2, ::2].copy()
    width = pixels.shape[1]
    # Each pixel's samples, two at a time.
    first, *others = (each.view(np.uint64)[row::2] for each in packed for row in (0, 1))
    differs = pixels != packed[0][::2, 1::2]
    for pairs in others:
        differs |= pairs != first
    mixed = np.flatnonzero(differs)
    corners = 2 * mixed + mixed // width * (2 * width)
    sums = np.zeros(4 * len(mixed), np.uint16)
    for each in packed:
        for offset in (0, 1, 2 * width, 2 * width + 1):
            sums += each.take(corners + offset).view(np.uint8)
    count = 4 * len(passes)
    means = ((sums + count // 2) // count).astype(np.uint8).reshape(-1, 4)
    edge = np.flatnonzero(means[:, 3] < 255)
    covered = sums.reshape(-1, 4)[edge].astype(np.float32)
    means[edge, :3] = 255 * covered[:, :3] / covered[:, 3:] + 0.5
    pixels.ravel()[mixed] = means.view(np.uint32)[:, 0]
    return pixels[..., None].view(np.uint8)
