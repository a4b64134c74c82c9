"""Find a font's file on this machine."""

import os
import re
from pathlib import Path

from ...engine.base.errors import LGrowError, suggest

_ENDINGS = (".ttf", ".otf", ".ttc", ".woff", ".woff2")
_FOLDERS = (
    *("/usr/share/fonts", "/System/Library/Fonts", "$WINDIR/Fonts", "/Library/Fonts"),
    *("~/Library/Fonts", "~/.local/share/fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts"),
)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]|regular$", "", name.lower())


def _expand(name: str) -> Path:
    return Path(os.path.expanduser(name))  # noqa: PTH111, as that of Path may raise


def font_folders() -> list[Path]:
    """Where this system and this user may keep fonts."""
    return [_expand(os.path.expandvars(each)) for each in _FOLDERS]


def find_font(font: str, shipped: Path) -> Path:
    """A file, or one that has this name, in the `shipped` folder or among the system's."""
    path = _expand(font)
    if os.path.isfile(path):  # noqa: PTH113, as that of Path may raise
        return path.absolute()
    if path.suffix.lower() in _ENDINGS:
        raise LGrowError(f"{font}: there is no such font file. Check its path.")
    folders = [shipped, *font_folders()]
    files = [
        each
        for folder in folders
        for each in sorted(folder.rglob("*.*"))
        if each.suffix.lower() in _ENDINGS
    ]
    for each in files:
        if _plain(each.stem) == _plain(font):
            return each
    advice = suggest(font, dict.fromkeys(each.stem for each in files))
    raise LGrowError(f"no font's file here is named {font!r}. {advice} A path will do too.")
