"""Open a user's file, unless it is too large, or is a pipe or a device that might never end."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ...engine.base.errors import LGrowError


@contextmanager
def opened(path: Path, max_bytes: int) -> Iterator[BinaryIO]:
    """The file, to be read. A failure to do so in the block gets its message here."""
    try:
        facts = path.stat()
        if not (stat.S_ISREG(facts.st_mode) or stat.S_ISDIR(facts.st_mode)):
            raise LGrowError(f"{path}: is a pipe or a device. Save its contents as a file.")
        if facts.st_size > max_bytes:
            raise LGrowError(
                f"{path}: is over the limit of {max_bytes:,} bytes. Is it the right file?"
            )
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise LGrowError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """All of such a file."""
    with opened(path, max_bytes) as file:
        return file.read()
