"""Write a TIFF 6.0 file of one channel of 32-bit numbers, for what PNG cannot hold."""

import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SHORT, _LONG, _DEFLATE = 3, 4, 8
_SAMPLE_FORMATS = {"i": 2, "f": 3}
_HEAD = 8


def to_tiff(values: NDArray[Any]) -> bytes:
    """(height, width) whole numbers or floats, as one compressed strip."""
    (height, width), kind = values.shape, values.dtype.kind
    strip = zlib.compress(np.ascontiguousarray(values, f"<{kind}4").tobytes(), 1)
    tags = (
        (256, _LONG, width),
        (257, _LONG, height),
        (258, _SHORT, 32),  # bits
        (259, _SHORT, _DEFLATE),
        (262, _SHORT, 1),  # black is 0
        (273, _LONG, _HEAD),  # where the strip begins
        (277, _SHORT, 1),  # channels
        (278, _LONG, height),  # the strip's rows
        (279, _LONG, len(strip)),
        (339, _SHORT, _SAMPLE_FORMATS[kind]),
    )
    strip += bytes(len(strip) % 2)  # the tags begin on an even byte
    entries = b"".join(struct.pack("<HHII", tag, form, 1, value) for tag, form, value in tags)
    head = struct.pack("<2sHI", b"II", 42, _HEAD + len(strip))
    return head + strip + struct.pack("<H", len(tags)) + entries + bytes(4)
