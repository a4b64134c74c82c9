"""The kinds of numpy array that the engine passes around, and the columns of its tables."""

from collections.abc import Sequence
from itertools import compress
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Bytes: TypeAlias = NDArray[np.uint8]
Words: TypeAlias = NDArray[np.str_]


def column(values: Sequence[Any], dtype: DTypeLike, counts: Ints | None = None) -> NDArray[Any]:
    """Each value, repeated as `counts` says. It may be an array instead, with one for each row."""
    if counts is None:
        return np.array(values, dtype)
    if np.ndarray not in set(map(type, values)):
        return np.array(values, dtype).repeat(counts, axis=0)
    arrays = [type(value) is np.ndarray for value in values]
    if all(arrays):
        whole = np.concatenate(values).astype(dtype, copy=False)
    else:
        parts = np.concatenate(list(compress(values, arrays)))
        blank = parts.dtype.type()
        singles = np.array(
            [blank if many else one for one, many in zip(values, arrays, strict=True)], dtype
        )
        whole = singles.astype(np.result_type(singles, parts)).repeat(counts)
        whole[np.repeat(arrays, counts)] = parts
    if len(whole) != counts.sum():
        raise ValueError("an array in a command does not have one number for each ring or copy")
    return whole


def runs(firsts: Ints, counts: Ints) -> Ints:
    """So many rows from each of the `firsts` on."""
    return (firsts - counts.cumsum() + counts).repeat(counts) + np.arange(counts.sum())


def sorting(ranks: Ints) -> tuple[Ints, Ints]:
    """The stable order of numbers from 0 up, and the order that undoes it."""
    # numpy sorts short integers by their digits, in linear time.
    order = np.argsort(ranks.astype(np.min_scalar_type(ranks.max(initial=0))), kind="stable")
    back = np.empty_like(order)
    back[order] = np.arange(len(order))
    return order, back
