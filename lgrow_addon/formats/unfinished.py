"""The pictures of a render that has not finished, kept so that it can resume."""

import hashlib
import shutil
from contextlib import suppress
from pathlib import Path

from .delivery import unwritable

FOLDER = ".lgrow-unfinished"


class Unfinished:
    """Those of one film or plate. `recipe` is all that is known to decide how they look."""

    def __init__(self, output: Path, name: str, recipe: str) -> None:
        self._output, self._own = output, output.absolute() / FOLDER / name
        self._folder = self._own / hashlib.sha256(recipe.encode()).hexdigest()[:16]

    def pictures(self) -> list[Path]:
        """The finished ones, from the first to the last before any gap."""
        found = sorted(self._folder.glob("[0-9]*.*"))
        return [path for index, path in enumerate(found) if path.stem == f"{index:05}"]

    def keep(self, picture: Path, index: int) -> Path:
        """Take a picture in. The first replaces all that an earlier render left."""
        try:
            if index == 0:
                shutil.rmtree(self._own, ignore_errors=True)
            self._folder.mkdir(parents=True, exist_ok=True)
            # Renaming cannot stop halfway, so a picture with its number is whole.
            arrived = Path(shutil.move(picture, self._folder / "arriving"))
            return arrived.replace(self._folder / f"{index:05}{picture.suffix}")
        except OSError as error:
            raise unwritable(self._output, error) from None

    def drop(self) -> None:
        """Delete them, once the files that they make are in place."""
        shutil.rmtree(self._own, ignore_errors=True)
        with suppress(OSError):  # another render is using it
            self._own.parent.rmdir()
