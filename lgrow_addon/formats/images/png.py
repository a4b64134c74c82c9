"""Write PNG files (ISO/IEC 15948), and add a stamp to those that Blender wrote."""

import struct
import zlib

import numpy as np

from ...engine.base.arrays import Bytes
from ..constants import SOFTWARE

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEADER_BYTES = len(_SIGNATURE) + 25  # with the IHDR chunk
_COLOUR_TYPES = {1: 0, 3: 2, 4: 6}  # by the number of channels
_UP_FILTER = 2  # stores each row minus the one above
_METRES_PER_INCH = 0.0254


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def compress_rows(pixels: Bytes, level: int = 6) -> bytes:
    """Filter and deflate (height, width, channels) pixels. PDF uses the same encoding."""
    rows = pixels.reshape(len(pixels), -1)
    filtered = np.full((len(rows), 1 + rows.shape[1]), _UP_FILTER, np.uint8)
    filtered[:, 1:] = rows
    filtered[1:, 1:] -= rows[:-1]
    return zlib.compress(filtered.tobytes(), level)


def to_png(pixels: Bytes, dpi: float | None = None, level: int = 6) -> bytes:
    """Encode (height, width, channels) pixels, dropping alpha if they are all opaque.

    A single channel is data, such as a mask, and so gets no colour space.
    """
    if pixels.shape[2] == 4 and pixels[..., 3].min() == 255:
        pixels = pixels[..., :3]
    height, width, channels = pixels.shape
    per_metre = round((dpi or 0) / _METRES_PER_INCH)
    header = struct.pack(">IIBBBBB", width, height, 8, _COLOUR_TYPES[channels], 0, 0, 0)
    return b"".join(
        [
            _SIGNATURE,
            _chunk(b"IHDR", header),
            _chunk(b"sRGB", b"\0") if channels > 1 else b"",
            _chunk(b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)) if dpi else b"",
            _chunk(b"IDAT", compress_rows(pixels, level)),
            _chunk(b"IEND", b""),
        ]
    )


def stamp_png(png: bytes, stamp: str) -> bytes:
    """The file with LGrow as its Software, and the stamp as its Comment."""
    texts = (f"Software\0{SOFTWARE}", f"Comment\0{stamp}")
    chunks = b"".join(_chunk(b"tEXt", text.encode()) for text in texts)
    return png[:_HEADER_BYTES] + chunks + png[_HEADER_BYTES:]
