"""Keep two runs from writing the same files, by locking a range of bytes in one hidden file.

The system releases a lock when its process ends, so a killed run leaves the file and no lock.
"""

import errno
import os
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ...engine.base.errors import LGrowError
from .atomic import remove_if_empty, unwritable
from .staging import check_writable

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl

LOCK_FILE = ".lgrow-lock"
_ALL, _NAMES = range(2**31 - 1), range(2**30, 2**31 - 1)  # the images of a set lie below the names
_GUARD = _ALL.stop  # the byte that a run holds on POSIX while it comes or goes
_TRIES, _PAUSE_SECONDS = 10, 0.03  # the last run may be deleting the file
_held: set[Path] = set()  # POSIX does not keep a process out of its own locks


def _try_lock(descriptor: int, path: Path, span: range) -> bool:
    """False if another run has any of these bytes, or has deleted the file since it was opened."""
    try:
        if sys.platform == "win32":
            os.lseek(descriptor, span.start, os.SEEK_SET)
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, len(span))
        else:
            fcntl.lockf(descriptor, fcntl.LOCK_EX, 1, _GUARD)
            fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB, len(span), span.start)
    except OSError as error:  # any other is from a disk without locks, which keeps no one out
        return error.errno not in (errno.EACCES, errno.EAGAIN)
    return os.path.samestat(os.fstat(descriptor), path.stat())


def _acquire(path: Path, span: range) -> int | None:
    for _ in range(_TRIES):
        with suppress(FileExistsError, FileNotFoundError, PermissionError), ExitStack() as undo:
            path.parent.mkdir(parents=True, exist_ok=True)
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
            undo.callback(os.close, descriptor)
            if _try_lock(descriptor, path, span):
                undo.pop_all()
                if sys.platform != "win32":
                    with suppress(OSError):
                        fcntl.lockf(descriptor, fcntl.LOCK_UN, 1, _GUARD)
                        os.fchmod(descriptor, 0o666)  # so that any user can follow a killed run
                return descriptor
        time.sleep(_PAUSE_SECONDS)
    return None


def _release(descriptor: int, path: Path, span: range) -> None:
    """The last run to end deletes the file."""
    with suppress(OSError):
        if sys.platform == "win32":
            msvcrt.locking(descriptor, msvcrt.LK_UNLCK, len(span))
        elif _try_lock(descriptor, path, _ALL):
            path.unlink()
    os.close(descriptor)
    if sys.platform == "win32":
        with suppress(OSError):  # it fails while another run has the file open
            path.unlink()


@contextmanager
def lock_output(folder: Path, part: range | str = _ALL) -> Iterator[None]:
    """Keep other runs out of a folder, or only from some of a set's images, or from one file."""
    path, subject = Path(os.path.realpath(folder), LOCK_FILE), folder
    if isinstance(part, str):
        at = zlib.crc32(os.fsencode(part.lower())) % len(_NAMES)
        subject = folder / part
        part = _NAMES[at : at + 1]
    with ExitStack() as undo:
        for made in (each for each in reversed(path.parents) if not os.path.lexists(each)):
            undo.callback(remove_if_empty, made)
        try:
            descriptor = None if path in _held else _acquire(path, part)
        except OSError as error:
            raise unwritable(subject, error) from None
        if descriptor is None:
            check_writable(folder, [LOCK_FILE])
            raise LGrowError(
                f"{subject}: another run of LGrow is writing there. "
                "Wait for it to end, or choose another output path."
            )
        _held.add(path)
        undo.callback(_held.remove, path)
        undo.callback(_release, descriptor, path, part)
        yield
