"""Atomic writes: each file is whole at every moment, and a set of them changes together."""

import errno
import os
import re
import shutil
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...engine.base.errors import LGrowError

PARTS = ".lgrow-*.part"  # files that are being written, which only a killed process leaves behind
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
WINDOWS = os.name == "nt"
# Windows forbids these signs, a last dot or space, and a device's name with any ending.
_FORBIDDEN = r'(?is).*[<>:"|?*\0-\x1f].*|.*[. ]|(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\..*)?'
_WAITS = (0.02, 0.05, 0.1, 0.3, 0.5)  # seconds, for a virus scanner or a shard to close a file


def forbidden_on_windows(name: str) -> bool:
    """Whether no file or folder can have this name there."""
    return name != ".." and bool(re.fullmatch(_FORBIDDEN, name))


def unwritable(path: Path, error: OSError) -> LGrowError:
    """The message for a file that could not be written."""
    hint = "Make room there, or choose" if error.errno in NO_ROOM else "Choose"
    if WINDOWS and isinstance(error, PermissionError):
        hint = "Close it in any other program, or choose"
    return LGrowError(f"{path}: cannot be written ({error.strerror}). {hint} another output path.")


def replaceable(path: Path) -> Path:
    """The file that a path leads to, through any links, if it is new or may be overwritten."""
    if WINDOWS and any(map(forbidden_on_windows, path.parts[bool(path.anchor) :])):
        raise LGrowError(
            f'{path}: Windows allows no name with any of < > : " | ? *, with a dot or a space at '
            "its end, or of a device such as AUX or CON. Choose another output path."
        )
    try:
        mode = path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return Path(os.path.realpath(path))
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "a device or a pipe"
        raise LGrowError(f"{path}: is {kind}. Move it, or choose another output path.")
    # Renaming asks only for the folder's permission, and would pass over the file's own protection.
    if not os.access(path, os.W_OK) and path.exists():
        raise LGrowError(f"{path}: is read-only. Allow writing, or choose another output path.")
    return Path(os.path.realpath(path))


def part_path(real: Path) -> Path:
    """A new hidden name beside a file."""
    return real.with_name(PARTS.replace("*", os.urandom(8).hex()))


def remove_if_empty(folder: Path) -> None:
    """Remove a folder that was made for files which never came."""
    with suppress(OSError):
        folder.rmdir()


def _sync(part: Path) -> None:
    """A network disk or a quota may refuse the bytes no sooner than this."""
    with part.open("r+b") as file:
        try:
            os.fsync(file.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):
                raise


def _copy_permissions(part: Path, old: Path) -> None:
    """Take over the old file's group, owner and permissions, as far as the system allows."""
    was = old.stat()
    for owner in (-1, was.st_uid) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(part, owner, was.st_gid)
    with suppress(OSError):
        part.chmod(stat.S_IMODE(was.st_mode))


def _rename(source: Path, target: Path) -> None:
    """Windows replaces no file that another program has open, if only for a moment."""
    for seconds in _WAITS if WINDOWS else ():
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(seconds)
    source.replace(target)


class _PendingFile:
    """One file, its new contents, and while others may yet fail, its old ones."""

    def __init__(self, real: Path) -> None:
        self.real, self.part, self._backup = real, part_path(real), part_path(real)

    def prepare(self, *, durable: bool, undoable: bool) -> None:
        old = self.real.exists()
        if old or durable:
            _sync(self.part)
        if old:
            _copy_permissions(self.part, self.real)
        if old and undoable:
            try:
                self._backup.hardlink_to(self.real)
            except OSError:  # FAT, for one, has no links
                shutil.copy2(self.real, self._backup)

    def undo(self) -> None:
        with suppress(OSError):
            _rename(self._backup, self.real) if self._backup.exists() else self.real.unlink()

    def clean_up(self) -> None:
        for path in (self.part, self._backup):
            with suppress(OSError):
                path.unlink()


def _commit(changes: dict[Path, _PendingFile], *, durable: bool) -> None:
    begun = []
    try:
        for number, path in enumerate(changes, 1):
            changes[path].prepare(durable=durable, undoable=number < len(changes))
        for path in changes:
            begun.append(changes[path])
            _rename(changes[path].part, changes[path].real)
    except BaseException as error:
        # A rename can fail too, as on Windows when another program has the file open.
        renamed = [change for change in begun if not change.part.exists()]
        for change in renamed if len(renamed) < len(changes) else ():
            change.undo()
        if isinstance(error, OSError):
            raise unwritable(path, error) from None
        raise


@contextmanager
def atomic_writes(
    *, durable: bool = True, named: Path | None = None
) -> Iterator[Callable[[Path], Path]]:
    """Yield a function that gives, for a path, a hidden file to write in its stead.

    If the block succeeds, they take their names in that order, all or none. A file that replaces
    another is first flushed to the disk, and if `durable`, so is a new one. A failure in the block
    is put down to `named`, or else to the latest path.
    """
    changes: dict[Path, _PendingFile] = {}
    made: list[Path] = []
    latest = Path()

    def part_for(path: Path) -> Path:
        nonlocal latest
        change = changes[path] = _PendingFile(replaceable(latest := path))
        if not change.real.parent.is_dir():
            made.extend(each for each in reversed(change.real.parents) if not each.exists())
            change.real.parent.mkdir(parents=True, exist_ok=True)
        return change.part

    try:
        yield part_for
        _commit(changes, durable=durable)
        made.clear()
    except OSError as error:
        raise unwritable(named or latest, error) from None
    finally:
        for change in changes.values():
            change.clean_up()
        for folder in reversed(made):
            remove_if_empty(folder)
