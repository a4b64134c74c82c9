"""Stamp an MP4 file (ISO/IEC 14496-12) and put its index first. Blender can do neither."""

import struct
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from ..constants import SOFTWARE
from ..disk.truncation import mp4_boxes

_ABOVE_OFFSETS = (b"trak", b"mdia", b"minf", b"stbl")  # the boxes that hold a table of offsets
_OFFSET_FORMATS = {b"stco": "I", b"co64": "Q"}  # each follows 8 bytes of version and count
_COPY_BYTES = 1 << 20


def _box(kind: bytes, *parts: bytes) -> bytes:
    return struct.pack(">I4s", 8 + sum(map(len, parts)), kind) + b"".join(parts)


def _metadata_box(stamp: str) -> bytes:
    utf8 = struct.pack(">II", 1, 0)
    texts = ((b"\xa9too", SOFTWARE), (b"\xa9cmt", stamp))
    items = (_box(kind, _box(b"data", utf8, text.encode())) for kind, text in texts)
    handler = _box(b"hdlr", bytes(8), b"mdirappl", bytes(9))
    return _box(b"udta", _box(b"meta", bytes(4), handler, _box(b"ilst", *items)))


def _children(body: bytes) -> list[tuple[bytes, bytes]]:
    return [(kind, body[at + 8 : at + size]) for kind, at, size in mp4_boxes(BytesIO(body))]


def _with_offsets(kind: bytes, body: bytes, move: Callable[[int], int]) -> bytes:
    """A box, in which each offset to a chunk of frames has been moved."""
    if kind in _ABOVE_OFFSETS:
        return _box(kind, *(_with_offsets(*child, move) for child in _children(body)))
    if kind not in _OFFSET_FORMATS:
        return _box(kind, body)
    offsets = [move(each) for (each,) in struct.iter_unpack(f">{_OFFSET_FORMATS[kind]}", body[8:])]
    kind = b"co64" if max(offsets, default=0) >= 2**32 else kind
    return _box(kind, body[:8], struct.pack(f">{len(offsets)}{_OFFSET_FORMATS[kind]}", *offsets))


def _index_box(old: bytes, old_start: int, stamp: str) -> bytes:
    """The moov box whose body was `old`, stamped, and fit to stand before all the frames."""
    kept, index = [child for child in _children(old) if child[0] != b"udta"], b""

    def move(offset: int) -> int:
        return offset + len(index) - (8 + len(old) if offset > old_start else 0)

    while True:  # the offsets depend on its size, and past 4 GB its size on them
        moved = _box(
            b"moov", *(_with_offsets(*child, move) for child in kept), _metadata_box(stamp)
        )
        if len(moved) == len(index):
            return moved
        index = moved


def _copy(source: BinaryIO, target: BinaryIO, start: int, size: int) -> None:
    source.seek(start)
    for done in range(0, size, _COPY_BYTES):
        target.write(source.read(min(size - done, _COPY_BYTES)))


def stamp_mp4(path: Path, stamp: str) -> None:
    """Make the stamp the film's comment, and put its index first, so that it plays as it loads."""
    draft = path.with_name(f"{path.name}.part")
    try:
        with path.open("rb") as source, draft.open("wb") as target:
            (_, _, header_size), *boxes = mp4_boxes(source)  # the first is ftyp
            _, start, size = next(box for box in boxes if box[0] == b"moov")
            _copy(source, target, 0, header_size)
            source.seek(start + 8)
            target.write(_index_box(source.read(size - 8), start, stamp))
            for kind, start, size in boxes:
                if kind != b"moov":
                    _copy(source, target, start, size)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
