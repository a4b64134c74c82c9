"""The presets that the sidebar lists: LGrow's, with their thumbnails, and the user's own."""

import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import starmap
from pathlib import Path
from typing import Any

import bpy
import bpy.utils.previews

from ..engine.base.errors import LGrowError, legible
from ..engine.model.preset import Preset
from ..engine.model.species import Species
from ..formats.disk.atomic import forbidden_on_windows
from ..formats.loading import load_preset
from ..formats.presets.references import shipped, shipped_presets
from ..formats.presets.toml_preset import SHIPPED
from ..species_registry import ADDED, SPECIES, every_species

_MAX_USER_PRESETS = 200
_POPUP_COLUMNS = 8  # of thumbnails, which Blender fixes
_Item = tuple[str, str, str, int | str, int]
_thumbnails: list[Any] = []  # the preview collection, once it is needed


def number_of(name: str) -> int:
    """Presets and signals are numbered by name, so that adding one shifts no saved choice."""
    return zlib.crc32(name.encode(errors="replace")) >> 8


def user_folder() -> Path:
    """Where the user's presets are kept. It outlasts updates of the extension."""
    try:
        package = __name__.rsplit(".", 3)[0]
        return Path(bpy.utils.extension_path_user(package, path="presets"))
    except ValueError:  # registered by a script, and not installed
        return Path(bpy.utils.user_resource("CONFIG"), "lgrow", "presets")


def species_folder() -> Path:
    """Where the species that the user has added in the sidebar are remembered."""
    return user_folder().with_name("species")


def user_path(title: str) -> Path:
    """The file in which a preset of this title is kept."""
    stem = re.sub(r"[^\w+]+", "-", title.lower()).strip("-")
    if not stem or forbidden_on_windows(stem):
        stem = f"{stem}-plant".lstrip("-")
    return user_folder() / f"{stem}.toml"


@lru_cache(maxsize=1)
def _listed(files: tuple[tuple[Path, int], ...], added: tuple[Species, ...]) -> dict[str, Preset]:
    """A file may extend an added species, so those are a part of the cache's key."""
    presets = {**shipped_presets(), **ADDED}
    for path, _ in files:
        if legible(str(path)) == str(path):  # a menu's keys must be UTF-8
            with suppress(LGrowError):  # Grow from File says what is wrong with it
                presets[str(path)] = load_preset(path)
    return presets


def listed_presets() -> dict[str, Preset]:
    """All of them, by what `load_preset` takes. A file is read again only once it has changed."""
    try:
        paths = sorted(user_folder().glob("*.toml"))[:_MAX_USER_PRESETS]
        added = tuple(preset.species for preset in ADDED.values())
        return _listed(tuple((path, path.stat().st_mtime_ns) for path in paths), added)
    except OSError:
        return {**shipped_presets(), **ADDED}


def presets_by_species() -> dict[str, dict[str, Preset]]:
    """The listed presets under their species' titles. LGrow's own species come first."""
    groups: dict[str, dict[str, Preset]] = {species.title: {} for species in every_species()}
    for name, preset in listed_presets().items():
        groups.setdefault(preset.species.title, {})[name] = preset
    return {title: presets for title, presets in groups.items() if presets}


def is_user_preset(name: str) -> bool:
    """Whether a listed preset is a file of the user's."""
    return name not in shipped_presets() and name not in ADDED


def default_preset(species: str) -> Preset:
    """The shipped preset that stands for a species, or an added one's defaults."""
    return ADDED.get(species) or shipped(SPECIES[species])[0]


def thumbnail_of(name: str, preset: Preset) -> int | str:
    """An icon's id or name. A preset of the user's has its species' picture."""
    if preset.species.name in ADDED:
        return "FILE_SCRIPT"
    if not _thumbnails:
        _thumbnails.append(bpy.utils.previews.new())
    name = default_preset(preset.species.name).name if is_user_preset(name) else name
    if name not in _thumbnails[0]:
        _thumbnails[0].load(name, str(SHIPPED / "thumbnails" / f"{name}.png"), "IMAGE")
    return int(_thumbnails[0][name].icon_id)


def drop_thumbnails() -> None:
    """Free the icons."""
    while _thumbnails:
        bpy.utils.previews.remove(_thumbnails.pop())


_items: dict[str, list[_Item]] = {}  # Blender needs these strings to be kept alive


def _keep_alive(key: str, items: list[_Item]) -> list[_Item]:
    if items != _items.get(key):
        _items[key] = items
    return _items[key]


def _heading(title: str) -> _Item:
    return ("", title, "", 0, 0)


def _item(name: str, preset: Preset) -> _Item:
    icon = thumbnail_of(name, preset)
    return (name, preset.title, preset.description, icon, number_of(Path(name).name))


def _item_groups(mark: str = "") -> Iterator[list[_Item]]:
    for title, presets in presets_by_species().items():
        yield [_heading(title + mark), *starmap(_item, presets.items())]


def preset_items() -> list[_Item]:
    """The items of the sidebar's menu, under a heading for each species."""
    return _keep_alive("menu", [item for group in _item_groups() for item in group])


def thumbnail_items() -> list[_Item]:
    """The same for the popup of thumbnails, with blanks so that no line's end splits a species."""
    items: list[_Item] = []
    for group in _item_groups(":"):  # there a heading would look like a caption
        if (room := -len(items) % _POPUP_COLUMNS) < len(group):
            items += [_heading("")] * room
        items += group
    return _keep_alive("popup", items)


def thumbnail_number(settings: Any) -> int:
    """The number of the sidebar's preset."""
    return number_of(Path(settings.preset).name)


def choose_thumbnail(settings: Any, number: int) -> None:
    """Make that the sidebar's preset. The popup's headings and blanks can be clicked too."""
    for name in listed_presets():
        if number_of(Path(name).name) == number:
            settings.preset = name
