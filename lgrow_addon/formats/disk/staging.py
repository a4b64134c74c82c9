"""Make files in a scratch folder, and put them in place only once all are finished."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ...engine.base.errors import LGrowError
from .atomic import atomic_writes, part_path, replaceable, unwritable


def _try_writing(folder: Path) -> None:
    """Write a byte in a folder, or where it would be made."""
    if not (nearest := next(filter(os.path.lexists, (folder, *folder.parents)), None)):
        raise LGrowError(f"{folder.anchor}: there is no such drive. Choose another output path.")
    if not nearest.is_dir():
        raise LGrowError(f"{nearest}: is a file, not a folder. Choose another output path.")
    # On Windows, tempfile takes a refusal for a name that is in use, and tries billions of others.
    trial = part_path(nearest / "trial")
    try:
        trial.write_bytes(b"\0")
    finally:
        with suppress(OSError):
            trial.unlink()


def check_writable(folder: Path, names: Sequence[str]) -> None:
    """Refuse now, and not after the work, if these files could not be put in the folder."""
    tried = set()
    for path in (folder / name for name in names):
        try:
            if (home := replaceable(path).parent) not in tried:
                _try_writing(home)
                tried.add(home)
        except OSError as error:
            raise unwritable(path, error) from None


def scratch_error(subject: object, error: OSError) -> LGrowError:
    """The message for a failure in the temporary folder, which may be on another disk."""
    return LGrowError(
        f"{subject}: could not be prepared in {tempfile.tempdir or 'the temporary folder'} "
        f"({error.strerror or error}). Make room there, or set TMPDIR to another folder."
    )


@contextmanager
def scratch_for(subject: object) -> Iterator[Path]:
    """Yield a temporary folder. If writing there fails, the message names `subject`.

    The folder is the system's, because Blender gives `#` and `{}` in a path a meaning.
    """
    try:
        with tempfile.TemporaryDirectory(prefix="lgrow-", ignore_cleanup_errors=True) as scratch:
            yield Path(scratch)
    except OSError as error:
        raise scratch_error(subject, error) from None


@contextmanager
def staged_files(folder: Path, names: Sequence[str]) -> Iterator[Path]:
    """Yield a scratch folder. If the block succeeds, its `names` replace those in `folder`."""
    check_writable(folder, names)
    with scratch_for(folder / names[0]) as scratch:
        yield scratch
        with atomic_writes() as part_for:
            for name in names:
                shutil.move(scratch / name, part_for(folder / name), shutil.copyfile)


@contextmanager
def staged_file(path: Path) -> Iterator[Path]:
    """Yield a plainly named file to write. It takes the place of `path` if the block succeeds."""
    with staged_files(path.parent, [path.name]) as scratch:
        yield (staged := scratch / f"plant{path.suffix.lower()}")
        staged.rename(scratch / path.name)
