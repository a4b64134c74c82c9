"""Tell whether Blender finished a file. On a full disk most of its writers report success."""

import errno
import struct
import zipfile
from collections.abc import Callable, Iterator
from io import SEEK_END
from pathlib import Path
from typing import BinaryIO

_TRIAL_BYTES = 1 << 16


def _ending(end: bytes) -> Callable[[BinaryIO, int], bool]:
    def has_it(file: BinaryIO, size: int) -> bool:
        file.seek(max(size - len(end), 0))
        return file.read() == end

    return has_it


def mp4_boxes(file: BinaryIO) -> Iterator[tuple[bytes, int, int]]:
    """The type, offset and size of each top-level box of an MP4 file (ISO/IEC 14496-12)."""
    start, end = 0, file.seek(0, SEEK_END)
    while start < end:
        file.seek(start)
        size, kind = struct.unpack(">I4s", file.read(8))
        if size == 1:  # a 64-bit size follows
            (size,) = struct.unpack(">Q", file.read(8))
        size = size or end - start  # 0 means the rest of the file
        yield kind, start, size
        start += size


def _has_index(file: BinaryIO, size: int) -> bool:
    ends = {kind: start + length for kind, start, length in mp4_boxes(file)}
    return b"moov" in ends and max(ends.values()) == size


def _has_contents_table(file: BinaryIO, size: int) -> bool:
    """Binary USD ends in a table of its sections, which has 32 bytes for each."""
    (start,) = struct.unpack("<16xQ", file.read(24))
    file.seek(start)
    return bool(start + 8 + 32 * struct.unpack("<Q", file.read(8))[0] == size)


_IS_WHOLE: dict[str, Callable[[BinaryIO, int], bool]] = {
    ".blend": _ending(b"\xb1\xea\x92\x8f"),  # the mark of Zstandard's seek table
    ".fbx": _ending(bytes.fromhex("f85a8c6adef5d97eece90ce3758f290b")),
    ".mp4": _has_index,
    ".png": _ending(b"IEND\xaeB`\x82"),
    ".usd": _has_contents_table,
    ".usda": _ending(b"\n}\n\n"),
    ".usdc": _has_contents_table,
    ".usdz": lambda file, _: zipfile.is_zipfile(file),
}


def check_room(path: Path) -> None:
    """Raise the `OSError` that a file's writer met, if it still cannot be made any longer."""
    with path.open("ab") as file:
        size = file.tell()
        file.write(bytes(_TRIAL_BYTES))
        file.truncate(size)


def check_finished(path: Path) -> None:
    """Raise `OSError` if a file ran out of room, or does not end as its format does."""
    check_room(path)
    is_whole = _IS_WHOLE.get(path.suffix)  # room may have come free since
    with path.open("rb") as file:
        try:
            whole = not is_whole or is_whole(file, path.stat().st_size)
        except struct.error:
            whole = False
    if not whole:
        raise OSError(errno.EIO, "Blender left it unfinished")
