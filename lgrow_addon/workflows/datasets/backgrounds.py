"""Find the user's background pictures, and know each by its contents."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path

from ...engine.base.errors import LGrowError
from ...engine.datasets.recipe import SIDE, TOP, Background
from ...formats.images.photos import KINDS, SUFFIXES, read_photo

MAX_PICTURES = 10_000


def unchanged_contents(background: Background) -> bytes:
    """The bytes that a recipe was made with."""
    data = read_photo(Path(background.path))
    if hashlib.sha256(data).hexdigest() != background.sha256:
        cause = "has changed since the recipe was made. Put the old picture back."
        raise LGrowError(f"{background.path}: {cause}")
    return data


def _pictures(given: Path) -> Iterator[tuple[str, Path]]:
    """Each with its name. A folder is searched throughout, but for what its system hides."""
    if not given.is_dir():
        yield given.name, given
        return
    found = False
    for path in given.rglob("*"):
        name = path.relative_to(given)
        hidden = any(part.startswith((".", "__MACOSX")) for part in name.parts)
        if path.suffix.lower() in SUFFIXES and not hidden and path.is_file():
            found = True
            yield name.as_posix(), path
    if not found:
        raise LGrowError(f"{given}: holds no {KINDS} picture to use behind.")


def _view_in(name: str) -> str:
    """The view that a word of a name asks for, as in `top/1.jpg` or `SideView3.png`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    views = set(re.findall(rf"(?<![a-z])({SIDE}|{TOP})(?:view)?(?![a-z])", spaced))
    return views.pop() if len(views) == 1 else ""


def find_backgrounds(paths: Iterable[str | PathLike[str]]) -> tuple[Background, ...]:
    """The pictures that some files and folders hold, in an order that is the same anywhere."""
    named: dict[Path, str] = {}
    for given in paths:
        try:
            for name, path in _pictures(Path(given).expanduser()):
                named.setdefault(path.absolute(), name)
                if len(named) > MAX_PICTURES:
                    cause = f"there are over {MAX_PICTURES:,} backgrounds. Give fewer."
                    raise LGrowError(f"{given}: {cause}")
        except (OSError, RuntimeError) as error:
            raise LGrowError(f"{given}: cannot be read ({error}). Check the path.") from None
    found = (
        Background(name, hashlib.sha256(read_photo(path)).hexdigest(), _view_in(name), str(path))
        for path, name in named.items()
    )
    return tuple(sorted(found, key=lambda each: (each.sha256, each.name)))
