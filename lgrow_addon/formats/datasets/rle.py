"""COCO's compressed run-length masks, for all the instances of an image at once.

pycocotools is compiled, so the extension cannot bundle it, and it would pass over the whole image
for each instance.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...engine.base.arrays import Bools, Ints

_DIGITS = 6  # of five bits, which hold the pixels of the largest image and a sign
_MORE, _ZERO = 0x20, 48


class Encoded(NamedTuple):
    """For each value of a mask but 0, in rising order."""

    counts: list[str]
    areas: Ints
    boxes: Ints  # (instances, 4): left, top, width and height


def _to_letters(numbers: Ints) -> tuple[str, Ints]:
    """Signed numbers as letters, lowest bits first, and where each ends."""
    rest = numbers[:, None] >> 5 * np.arange(_DIGITS)
    more = (rest < -16) | (rest > 15)
    used = np.column_stack([np.ones(len(numbers), bool), more[:, :-1]])
    letters = (rest & 0x1F | more * _MORE) + _ZERO
    return letters[used].astype(np.uint8).tobytes().decode(), used.sum(axis=1).cumsum()


def encode(mask: Ints) -> Encoded:
    """Runs go down the columns, and begin with one of 0."""
    flat, height = mask.T.ravel(), len(mask)
    edges = np.flatnonzero(np.concatenate([[True], flat[1:] != flat[:-1], [True]]))
    value = flat[edges[:-1]]
    runs = np.flatnonzero(value)
    if not len(runs):
        return Encoded([], np.zeros(0, np.int64), np.zeros((0, 4), np.int64))
    runs = runs[np.argsort(value[runs], kind="stable")]
    start, end = edges[runs], edges[runs + 1]
    first = np.flatnonzero(np.diff(value[runs], prepend=0))
    after = np.append(first[1:], len(runs))

    gaps = start - np.roll(end, 1)
    gaps[first] = start[first]
    tails = len(flat) - end[after - 1]
    counts = np.column_stack([gaps, end - start]).ravel()
    counts = np.insert(counts, 2 * after[tails > 0], tails[tails > 0])
    lengths = 2 * (after - first) + (tails > 0)
    place = np.arange(len(counts)) - (lengths.cumsum() - lengths).repeat(lengths)
    text, ends = _to_letters(np.where(place > 2, counts - np.roll(counts, 2), counts))  # as deltas
    cuts = [0, *ends[lengths.cumsum() - 1].tolist()]

    left, right = start // height, (end - 1) // height
    top = np.minimum.reduceat(np.where(left < right, 0, start % height), first)
    bottom = np.maximum.reduceat(np.where(left < right, height - 1, (end - 1) % height), first)
    width = right[after - 1] - left[first] + 1
    boxes = np.column_stack([left[first], top, width, bottom - top + 1])
    texts = [text[begin:stop] for begin, stop in pairwise(cuts)]
    return Encoded(texts, np.add.reduceat(end - start, first), boxes)


def decode(text: str, height: int, box: list[int]) -> Bools:
    """One instance's pixels within its box."""
    counts: list[int] = []
    number = shift = 0
    for letter in text.encode():
        digit = letter - _ZERO
        number, shift = number | (digit & 0x1F) << shift, shift + 5
        if not digit & _MORE:
            number -= (digit & 0x10) << (shift - 4)
            counts.append(number + (counts[-2] if len(counts) > 2 else 0))
            number = shift = 0
    left, top, across, down = box
    start, stop = left * height, (left + across) * height
    edges = np.diff(np.cumsum(counts).clip(start, stop), prepend=start)
    columns = (np.arange(len(counts)) % 2 == 1).repeat(edges).reshape(across, height)
    return columns.T[top : top + down]
