"""The pictures of a render that has not finished, kept so that it can resume."""

import hashlib
import shutil
from contextlib import suppress
from pathlib import Path

from .atomic import atomic_writes

FOLDER = ".lgrow-unfinished"


class ResumeCache:
    """Those of one film or plate. `recipe` is all that is known to decide how they look."""

    def __init__(self, output: Path, name: str, recipe: str) -> None:
        self._output, self._own = output, output.absolute() / FOLDER / name
        self._folder = self._own / hashlib.sha256(recipe.encode()).hexdigest()[:16]

    def pictures(self) -> list[Path]:
        """The finished ones, from the first to the last before any gap."""
        found = sorted(self._folder.glob("[0-9]*.*"))
        return [path for index, path in enumerate(found) if path.stem == f"{index:05}"]

    def keep(self, picture: Path, index: int, title: str) -> Path:
        """Take in a picture for the file `title`. The first replaces all of an earlier render."""
        if index == 0:
            self.drop()
        kept = self._folder / f"{index:05}{picture.suffix}"
        with atomic_writes(durable=False, named=self._output / title) as part_for:
            shutil.move(picture, part_for(kept))
        return kept

    def drop(self) -> None:
        """Delete them, once the files that they make are in place."""
        shutil.rmtree(self._own, ignore_errors=True)
        with suppress(OSError):  # another render is using it
            self._own.parent.rmdir()
