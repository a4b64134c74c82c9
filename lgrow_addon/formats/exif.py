"""Which way up a photograph is. A phone stores it as the sensor saw it, and notes the turn."""

import struct
from pathlib import Path

_MOST_BYTES = 1 << 18  # within which the note is looked for
_MARK, _ORIENTATION = b"Exif\0\0", 0x112
_CLOCKWISE = {6: 1, 3: 2, 8: 3}


def quarter_turns(path: Path) -> int:
    """How often a JPEG must be turned clockwise to stand upright. Without a sound note, never."""
    with path.open("rb") as file:
        head = file.read(_MOST_BYTES)
    tiff = head.partition(_MARK)[2]
    order = "<" if tiff.startswith(b"II") else ">"
    try:
        (start,) = struct.unpack_from(f"{order}I", tiff, 4)
        (count,) = struct.unpack_from(f"{order}H", tiff, start)
        tags = (struct.unpack_from(f"{order}H6xH", tiff, start + 2 + 12 * n) for n in range(count))
        return next((_CLOCKWISE.get(value, 0) for tag, value in tags if tag == _ORIENTATION), 0)
    except struct.error:
        return 0
