"""Pack a page's data small. player/archive.js reads it."""

import base64
import json
import zlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ...engine.base.errors import TooBigError

Json: TypeAlias = dict[str, Any]
MAX_NUMBERS = 200_000_000  # of which a browser holds most in 4 bytes each


class Archive:
    """Arrays of rounded numbers, and a JSON document that refers to them."""

    def __init__(self) -> None:
        self._bytes = bytearray()
        self._numbers = 0

    def add(self, values: ArrayLike, step: float = 1) -> Json:
        """Store (rows,) or (rows, width) numbers as multiples of `step`, and return a reference.

        Each column is stored as its changes from row to row, with all their low bytes first.
        Growth is smooth, so the higher bytes are mostly 0, and compress to nearly nothing.
        """
        self._numbers += np.size(values)
        if self._numbers > MAX_NUMBERS:
            raise TooBigError(f"would hold over {MAX_NUMBERS:,} numbers")
        steps = np.rint(np.asarray(values, np.float64) / step)
        columns = steps[None] if steps.ndim == 1 else steps.T
        known = np.isfinite(columns)
        missing = int(columns[known].min(initial=0)) - 1
        changes = np.diff(np.where(known, columns, missing), prepend=0).astype(np.int64)
        # Zigzag coding: 0, -1, 1, -2 and so on become 0, 1, 2, 3.
        unsigned = (changes << 1) ^ (changes >> 63)
        size = (int(unsigned.max(initial=0)).bit_length() + 7) // 8
        width, rows = columns.shape
        reference = {"offset": len(self._bytes), "rows": rows, "width": width, "bytes": size}
        for byte in range(size):
            self._bytes += (unsigned >> 8 * byte).astype(np.uint8).tobytes()
        return reference | {"step": step, "missing": missing}

    def add_words(self, words: ArrayLike) -> Json:
        """Store (rows,) texts, of which many are alike."""
        distinct, index = np.unique(words, return_inverse=True)
        return self.add(index) | {"words": distinct.tolist()}

    def encode(self, document: Json) -> str:
        """The document, a newline and the arrays, deflated and then in Base64."""
        head = json.dumps(document, separators=(",", ":"), allow_nan=False).encode("ascii")
        return base64.b64encode(zlib.compress(head + b"\n" + self._bytes)).decode("ascii")
