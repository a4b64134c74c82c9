"""Open a user's file, unless it is too large, or is a pipe or a device that might never end."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ...engine.base.errors import LGrowError


@contextmanager
def open_input(path: Path, max_bytes: int) -> Iterator[BinaryIO]:
    """The file, to be read. A failure to do so in the block gets its message here."""
    try:
        status = path.stat()
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode)):
            raise LGrowError(f"{path}: is a pipe or a device. Save its contents as a file.")
        if status.st_size > max_bytes:
            cause = f"is over the limit of {max_bytes:,} bytes. Is it the right file?"
            raise LGrowError(f"{path}: {cause}")
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise LGrowError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """All of such a file."""
    with open_input(path, max_bytes) as file:
        return file.read()
