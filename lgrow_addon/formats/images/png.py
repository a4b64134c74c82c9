"""Write PNG files (ISO/IEC 15948), and add a stamp to those that Blender wrote."""

import struct
import zlib

import numpy as np

from ...engine.base.arrays import Bytes
from ..constants import SOFTWARE

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEAD = len(_SIGNATURE) + 25  # with the IHDR chunk
_COLOUR_TYPES = {1: 0, 3: 2, 4: 6}  # by the number of channels
_UP = 2  # the filter that stores each row less the one above


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def packed(pixels: Bytes, level: int = 6) -> bytes:
    """The filtered and compressed rows of (height, width, channels) pixels. PDF takes them too."""
    rows = pixels.reshape(len(pixels), -1)
    filtered = np.full((len(rows), 1 + rows.shape[1]), _UP, np.uint8)
    filtered[:, 1:] = rows
    filtered[1:, 1:] -= rows[:-1]
    return zlib.compress(filtered.tobytes(), level)


def to_png(pixels: Bytes, dpi: float | None = None, level: int = 6) -> bytes:
    """(height, width, channels) pixels as a file, which has no alpha if they are all opaque.

    One channel is taken for numbers, which no reader is to treat as colours.
    """
    if pixels.shape[2] == 4 and pixels[..., 3].min() == 255:
        pixels = pixels[..., :3]
    height, width, channels = pixels.shape
    per_metre = round((dpi or 0) / 0.0254)
    return b"".join(
        [
            _SIGNATURE,
            _chunk(
                b"IHDR", struct.pack(">IIBBBBB", width, height, 8, _COLOUR_TYPES[channels], 0, 0, 0)
            ),
            _chunk(b"sRGB", b"\0") if channels > 1 else b"",
            _chunk(b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)) if dpi else b"",
            _chunk(b"IDAT", packed(pixels, level)),
            _chunk(b"IEND", b""),
        ]
    )


def stamp_png(png: bytes, stamp: str) -> bytes:
    """The file with LGrow as its Software, and the stamp as its Comment."""
    texts = (f"Software\0{SOFTWARE}", f"Comment\0{stamp}")
    return png[:_HEAD] + b"".join(_chunk(b"tEXt", text.encode()) for text in texts) + png[_HEAD:]
