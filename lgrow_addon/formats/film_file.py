"""A film file: the options of `lgrow render` as TOML, which make the same film again."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..engine.base.checks import shown
from ..engine.base.errors import LGrowError, suggest
from .disk.staging import check_writable, staged_file
from .presets.toml_writer import literal
from .text.toml_file import read_toml

FORMAT = 1
_TEXTS, _NUMBERS = "a list of texts", "a list of numbers"
_TEXT, _NUMBER, _WHOLE, _SWITCH = "text in quotes", "a number", "a whole number", "true or false"
_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys((_TEXT, _TEXTS), (str,)),
    **dict.fromkeys((_NUMBER, _NUMBERS), (int, float)),
    _WHOLE: (int,),
    _SWITCH: (bool,),
}
# fmt: off
KEYS = {
    "plants": _TEXTS, "set": _TEXTS, "seed": _WHOLE, "plot": _TEXT,
    **dict.fromkeys(("row_spacing", "plant_spacing", "jitter", "turn", "stagger"), _NUMBER),
    "individuals": _NUMBER, "frames_per_day": _NUMBER,
    "size": _TEXT, "look": _TEXT, "ground": _TEXT, "labels": _TEXT, "stages": _SWITCH,
    "signal": _TEXT, "nodule_scale": _NUMBER, "colour_by": _TEXT, "hide": _TEXTS,
    "views": _TEXTS, "formats": _TEXTS, "days": _NUMBERS, "turntable": _SWITCH, "follow": _TEXT,
    "camera": _TEXT, "azimuth": _NUMBER, "elevation": _NUMBER, "perspective": _SWITCH,
    "scale": _TEXT, "together": _SWITCH,
    "title": _TEXT, "captions": _TEXTS, "hold": _NUMBER, "inset": _TEXT,
    "theme": _TEXT, "font": _TEXT, "text_size": _NUMBER, "background": _TEXT,
    "text_colour": _TEXT, "ground_colour": _TEXT, "label_colour": _TEXT,
}
# fmt: on
# As the command line spells them.
SINGULAR = {"views": "view", "formats": "format", "days": "day", "captions": "caption"}


def checked_value(key: str, value: object) -> Any:
    """A value of the type that its key takes. One item may stand for a list of it."""
    if key not in KEYS:
        raise LGrowError(f"a film has no setting {key}. {suggest(key, KEYS)}")
    kind = KEYS[key]
    listed = kind in (_TEXTS, _NUMBERS)
    items = list(value) if listed and isinstance(value, list | tuple) else [value]
    for item in items:
        if not isinstance(item, _TYPES[kind]) or (isinstance(item, bool) and kind != _SWITCH):
            raise LGrowError(f"{key} cannot be {shown(value)}. Give {kind}.")
    return items if listed else value


def _with_paths(values: Mapping[str, Any], change: Any) -> dict[str, Any]:
    plants = {"plants": list(map(change, values["plants"]))} if "plants" in values else {}
    return {**values, **plants, **({"font": change(values["font"])} if "font" in values else {})}


def read_film(path: Path) -> dict[str, Any]:
    """A file's settings. The paths of its plants and its font are from its own folder."""
    document = read_toml(path)
    values, version = {}, document.data.get("format")
    if version != FORMAT or isinstance(version, bool):
        later = isinstance(version, int) and version > FORMAT
        advice = (
            "It is from a newer LGrow: update this one" if later else "Begin it with format = 1"
        )
        raise LGrowError(
            f"{document.place('format')}: is no film file of format {FORMAT}. {advice}."
        )
    for key, value in document.data.items():
        own = key.replace("color", "colour")
        own = next((plural for plural, one in SINGULAR.items() if one == own), own)
        try:
            if key != "format" and own in values:
                raise LGrowError(f"{own} is given twice. Keep one.")
            if key != "format":
                values[own] = checked_value(own, value)
        except LGrowError as error:
            raise LGrowError(f"{document.place(key)}: {error}") from None

    def beside(name: str) -> str:
        there = path.parent / name
        return str(there) if os.path.isfile(there) or there.suffix else name  # noqa: PTH113

    return _with_paths(values, beside)


def check_film_path(path: Path, plants: Iterable[str]) -> None:
    """Refuse a path at which no film file of these plants can be written."""
    if path.suffix.lower() != ".toml":
        raise LGrowError(f"{path}: a film file's name must end in .toml. Change it.")
    if os.path.realpath(path) in map(os.path.realpath, plants):
        raise LGrowError(f"{path}: would replace the preset. Give the film another name.")
    check_writable(path.parent, [path.name])


def write_film(path: Path, values: Mapping[str, Any]) -> None:
    """Write some settings, in the order of `KEYS`."""

    def relative(name: str) -> str:
        if os.path.lexists(name):
            with suppress(ValueError):  # on another drive
                return Path(os.path.relpath(name, path.parent)).as_posix()
            return str(Path(name).absolute())
        return name

    check_film_path(path, values.get("plants", ()))
    values = _with_paths(values, relative)
    lines = [f"format = {FORMAT}", *(f"{k} = {literal(values[k])}" for k in KEYS if k in values)]
    with staged_file(path) as draft:
        draft.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", errors="replace")
