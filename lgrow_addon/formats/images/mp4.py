"""Add a stamp to an MP4 file (ISO/IEC 14496-12), which Blender's encoder has no way to do."""

import struct
from collections.abc import Iterator
from io import SEEK_END, BytesIO
from pathlib import Path
from typing import BinaryIO

from ..constants import SOFTWARE


def _box(kind: bytes, *parts: bytes) -> bytes:
    return struct.pack(">I4s", 8 + sum(map(len, parts)), kind) + b"".join(parts)


def boxes(file: BinaryIO) -> Iterator[tuple[bytes, int, int]]:
    """Each box's kind, start and size."""
    start, end = 0, file.seek(0, SEEK_END)
    while start < end:
        file.seek(start)
        size, kind = struct.unpack(">I4s", file.read(8))
        size = struct.unpack(">Q", file.read(8))[0] if size == 1 else size or end - start
        yield kind, start, size
        start += size


def _tags(stamp: str) -> bytes:
    utf8 = struct.pack(">II", 1, 0)
    texts = ((b"\xa9too", SOFTWARE), (b"\xa9cmt", stamp))
    items = (_box(kind, _box(b"data", utf8, text.encode())) for kind, text in texts)
    handler = _box(b"hdlr", bytes(8), b"mdirappl", bytes(9))
    return _box(b"udta", _box(b"meta", bytes(4), handler, _box(b"ilst", *items)))


def stamp_mp4(path: Path, stamp: str) -> None:
    """Make the stamp the film's comment. No picture moves, so the index to them stays true."""
    with path.open("r+b") as file:
        _, start, size = next(box for box in boxes(file) if box[0] == b"moov")
        file.seek(start + 8)
        old = file.read(size - 8)
        kept = [old[at : at + span] for kind, at, span in boxes(BytesIO(old)) if kind != b"udta"]
        file.seek(start)
        if start + size == path.stat().st_size:
            file.truncate()
        else:
            file.write(_box(b"free", bytes(size - 8)))
            file.seek(0, SEEK_END)
        file.write(_box(b"moov", *kept, _tags(stamp)))
