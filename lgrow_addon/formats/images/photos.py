"""Read a photograph's format, size and orientation from its header, without decoding it."""

import re
import struct
from collections.abc import Callable
from pathlib import Path

from ...engine.base.errors import LGrowError
from ..disk.inputs import read_bytes

MAX_BYTES, MAX_PIXELS = 100_000_000, 80_000_000
SUFFIXES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp")
KINDS = "JPEG, PNG, TIFF, BMP or WebP"
_EXIF = b"Exif\0\0"
_EXIF_BYTES = 1 << 18  # how far into a file to look for it
_SIZE_TAGS, _ORIENTATION = (0x100, 0x101), 0x112  # TIFF's tags, which Exif shares
_SHORT = 3  # TIFF's type of 16-bit integers
_QUARTER_TURNS = {6: 1, 3: 2, 8: 3}  # clockwise, by Exif orientation
_JPEG_MARKER = re.compile(rb"\xff[\xc0-\xfe]")
_START_OF_FRAME = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}


def _tiff_tags(tiff: bytes) -> dict[int, int]:
    """The first directory's tags, with each value read as an integer."""
    order = "<" if tiff.startswith(b"II") else ">"
    (start,) = struct.unpack_from(f"{order}I", tiff, 4)
    (count,) = struct.unpack_from(f"{order}H", tiff, start)
    entries = (struct.unpack_from(f"{order}HH4x4s", tiff, start + 2 + 12 * n) for n in range(count))
    return {
        tag: struct.unpack_from(order + ("H" if kind == _SHORT else "I"), value)[0]
        for tag, kind, value in entries
    }


def _jpeg_size(data: bytes) -> tuple[int, ...]:
    at = 2
    while segment := _JPEG_MARKER.search(data, at):
        if segment[0][1] in _START_OF_FRAME:
            return struct.unpack_from(">3xHH", data, segment.end())
        at = segment.end() + struct.unpack_from(">H", data, segment.end())[0]
    return 0, 0


def _webp_size(data: bytes) -> tuple[int, ...]:
    if data[12:16] == b"VP8X":
        return tuple(int.from_bytes(data[at : at + 3], "little") + 1 for at in (24, 27))
    if data[12:16] == b"VP8L":
        (bits,) = struct.unpack_from("<I", data, 21)
        return tuple((bits >> shift & 0x3FFF) + 1 for shift in (0, 14))
    return tuple(side & 0x3FFF for side in struct.unpack_from("<HH", data, 26))


# By a file's signature. Each gives its two sides, in either order.
_SIZE_READERS: dict[bytes | tuple[bytes, ...], Callable[[bytes], tuple[int, ...]]] = {
    b"\xff\xd8\xff": _jpeg_size,
    b"\x89PNG": lambda data: struct.unpack_from(">II", data, 16),
    (b"II*\0", b"MM\0*"): lambda data: tuple(_tiff_tags(data).get(tag, 0) for tag in _SIZE_TAGS),
    b"BM": lambda data: struct.unpack_from("<HH" if data[14:15] == b"\x0c" else "<ii", data, 18),
    b"RIFF": _webp_size,
}


def read_photo(path: Path) -> bytes:
    """A picture's bytes, unless they would unpack to more pixels than memory is likely to hold."""
    data = read_bytes(path, MAX_BYTES)
    readers = [read for signature, read in _SIZE_READERS.items() if data.startswith(signature)]
    if not readers:
        raise LGrowError(f"{path}: is not a picture in {KINDS} format. Save it as one.")
    try:
        width, height = readers[0](data)
    except struct.error:
        raise LGrowError(f"{path}: is damaged. Save it again as JPEG or PNG.") from None
    if (pixels := abs(width * height)) > MAX_PIXELS:
        raise LGrowError(
            f"{path}: has {pixels / 1e6:,.1f} megapixels, and the limit is {MAX_PIXELS // 10**6}. "
            "Save it smaller."
        )
    return data


def quarter_turns(data: bytes) -> int:
    """The clockwise quarter turns that make a JPEG upright, or 0 without valid Exif data.

    A phone stores a photograph as its sensor saw it, and records the orientation.
    """
    _, _, exif = data[:_EXIF_BYTES].partition(_EXIF)
    try:
        return _QUARTER_TURNS.get(_tiff_tags(exif).get(_ORIENTATION, 0), 0)
    except struct.error:
        return 0
