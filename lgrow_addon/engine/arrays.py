"""The kinds of numpy array that the engine passes around, and the columns of its tables."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]
Bytes: TypeAlias = NDArray[np.uint8]
Words: TypeAlias = NDArray[np.str_]


def column(values: Sequence[Any], dtype: DTypeLike, copies: int = 1) -> NDArray[Any]:
    """Each value, once for each of its copies. It may be an array, with one for each."""
    if copies == 1 and np.ndarray not in set(map(type, values)):
        return np.array(values, dtype)
    return np.array([np.broadcast_to(value, copies) for value in values], dtype).ravel()


def copied_rows(rows: Sequence[Any], copies: int = 1) -> Ints:
    """A column of references to rows of such a table, in which -1 stays -1."""
    given = np.array(rows, int)[:, None]
    return np.where(given < 0, -1, given * copies + np.arange(copies)).ravel()
