"""Put finished files in a folder, or else leave it as it was."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..engine.errors import LGrowError


def _holding_folder(folder: Path, names: Sequence[str]) -> tempfile.TemporaryDirectory[str]:
    """A hidden folder on the same disk as `folder`, which need not exist yet."""
    try:
        nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise LGrowError(f"{nearest}: is a file, not a folder. Choose another output path.")
        for name in names:
            if (folder / name).is_dir():
                raise LGrowError(
                    f"{folder / name}: is a folder. Move it, or choose another output path."
                )
            if (inner := (folder / name).parent).is_file():
                raise LGrowError(f"{inner}: is a file. Move it, or choose another output path.")
        return tempfile.TemporaryDirectory(prefix=".lgrow-", dir=nearest)
    except OSError as error:
        raise unwritable(folder, error) from None


def unwritable(folder: Path, error: OSError) -> LGrowError:
    """The message for a folder that would not take a file."""
    return LGrowError(
        f"{folder}: cannot be written ({error.strerror}). Choose another output path."
    )


def check_writable(folder: Path, names: Sequence[str]) -> None:
    """Refuse now, and not after the work, if these files could not be put in the folder."""
    _holding_folder(folder.absolute(), names).cleanup()


@contextmanager
def delivery(folder: Path, names: Sequence[str]) -> Iterator[Path]:
    """Yield a scratch folder. If the block succeeds, its files `names` replace those in `folder`.

    The scratch folder is the system's, because Blender gives `#` and `{}` in a path a meaning.
    """
    folder = folder.absolute()
    check_writable(folder, names)
    with tempfile.TemporaryDirectory(prefix="lgrow-") as scratch:
        yield Path(scratch)
        try:
            # Copying can fail halfway and renaming cannot, so all are copied before any is renamed.
            with _holding_folder(folder, names) as holding:
                for number, name in enumerate(names):
                    shutil.move(Path(scratch, name), Path(holding, str(number)))
                for inner in {(folder / name).parent for name in names}:
                    inner.mkdir(parents=True, exist_ok=True)
                for number, name in enumerate(names):
                    Path(holding, str(number)).replace(folder / name)
        except OSError as error:
            raise unwritable(folder, error) from None
