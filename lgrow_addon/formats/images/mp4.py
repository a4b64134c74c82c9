"""Add a stamp to an MP4 file (ISO/IEC 14496-12), which Blender's encoder has no way to do."""

import struct
from io import SEEK_END, BytesIO
from pathlib import Path

from ..constants import SOFTWARE
from ..disk.truncation import mp4_boxes


def _box(kind: bytes, *parts: bytes) -> bytes:
    return struct.pack(">I4s", 8 + sum(map(len, parts)), kind) + b"".join(parts)


def _metadata_box(stamp: str) -> bytes:
    utf8 = struct.pack(">II", 1, 0)
    texts = ((b"\xa9too", SOFTWARE), (b"\xa9cmt", stamp))
    items = (_box(kind, _box(b"data", utf8, text.encode())) for kind, text in texts)
    handler = _box(b"hdlr", bytes(8), b"mdirappl", bytes(9))
    return _box(b"udta", _box(b"meta", bytes(4), handler, _box(b"ilst", *items)))


def stamp_mp4(path: Path, stamp: str) -> None:
    """Make the stamp the film's comment. No frame data moves, so the offsets to it stay valid."""
    with path.open("r+b") as file:
        _, start, size = next(box for box in mp4_boxes(file) if box[0] == b"moov")
        file.seek(start + 8)
        old = file.read(size - 8)
        children = mp4_boxes(BytesIO(old))
        kept = [old[at : at + length] for kind, at, length in children if kind != b"udta"]
        file.seek(start)
        if start + size == path.stat().st_size:
            file.truncate()
        else:
            file.write(_box(b"free", bytes(size - 8)))
            file.seek(0, SEEK_END)
        file.write(_box(b"moov", *kept, _metadata_box(stamp)))
