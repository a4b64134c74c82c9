"""Write PNG files (ISO/IEC 15948), and add a stamp to those that Blender wrote."""

import struct
import zlib

import numpy as np

from ..engine.arrays import Bytes
from .stamps import SOFTWARE

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEAD = len(_SIGNATURE) + 25  # with the IHDR chunk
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


def to_png(rgba: Bytes, dpi: float | None = None, level: int = 6) -> bytes:
    """(height, width, 4) pixels as a file, which has no alpha channel if they are all opaque."""
    opaque, (height, width, _) = rgba[..., 3].min() == 255, rgba.shape
    per_metre = round((dpi or 0) / 0.0254)
    return b"".join(
        [
            _SIGNATURE,
            _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2 if opaque else 6, 0, 0, 0)),
            _chunk(b"sRGB", b"\0"),
            _chunk(b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)) if dpi else b"",
            _chunk(b"IDAT", packed(rgba[..., :3] if opaque else rgba, level)),
            _chunk(b"IEND", b""),
        ]
    )


def stamped_png(png: bytes, stamp: str) -> bytes:
    """The file with LGrow as its Software, and the stamp as its Comment."""
    texts = (f"Software\0{SOFTWARE}", f"Comment\0{stamp}")
    return png[:_HEAD] + b"".join(_chunk(b"tEXt", text.encode()) for text in texts) + png[_HEAD:]
