"""Find the file that a preset's name stands for, and hand it to the reader of its format."""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from ..engine.base.errors import LGrowError, suggest
from ..engine.model.preset import Preset
from ..species_registry import ADDED
from .detection import MTG, RSML, TABLE, TOML, XML, format_of
from .disk.text import read_text
from .presets.edits import with_changes
from .presets.toml_preset import HOW_TO_ADD, SHIPPED, preset_names, read_toml_preset
from .text.toml_file import MAX_BYTES

MAX_ANCESTORS = 20
# The first four are read, and the others earn a message that says how to save them.
_SPREADSHEETS = (".xlsx", ".csv", ".tsv", ".txt", ".xls", ".xlsm", ".xlsb", ".ods", ".numbers")
_ASSIGNMENT = re.compile(r"(?m)^[ \t]*[\w.]+[ \t]*=")  # which marks TOML
BETWEEN_FILES = "\n"  # where one name stands for several; a path may hold any other sign


def is_tracing(name: str) -> bool:
    """Whether a name is of MTG or RSML files, a pattern for some, or their folder."""
    if name.strip().lower() in (*preset_names(), *ADDED, ""):
        return False
    try:
        path = Path(name.split(BETWEEN_FILES)[-1]).expanduser()
        if not path.is_file() and Path(f"{name}.toml").is_file():
            return False
        return path.is_dir() or format_of(path) in (MTG, RSML) or "*" in path.name
    except (OSError, RuntimeError):
        return False


def _load_tracing(name: str, changes: Mapping[str, object]) -> Preset:
    from .digitised import load_tracing

    return load_tracing(name.split(BETWEEN_FILES), changes)


def load_preset(
    preset: str | PathLike[str] | Sequence[str | PathLike[str]],
    changes: Mapping[str, object] | None = None,
) -> Preset:
    """Load a preset by name, or from a TOML file, a spreadsheet, an MTG or an RSML file.

    A dated series of RSML files is a folder, a pattern such as `plate1_*.rsml`, or a list.
    `changes` sets values by key, as `--set` does.
    """
    if isinstance(preset, list | tuple):
        preset = BETWEEN_FILES.join(map(str, preset))
    if is_tracing(str(preset)):
        return _load_tracing(str(preset), changes or {})
    loaded = _added(str(preset)) or _load(_find(str(preset), Path(), ""), ())
    return with_changes(loaded, changes, loaded.name) if changes else loaded


def _added(name: str) -> Preset | None:
    return ADDED.get(name.strip().lower())


def _find(name: str, folder: Path, place: str) -> Path:
    if name.strip().lower().endswith(".py"):
        raise LGrowError(
            f"{place}{name}: is a program, which is never run as a preset. {HOW_TO_ADD} "
            "Then give the species' name here."
        )
    if name.strip().lower() in preset_names():
        return SHIPPED / f"{name.strip().lower()}.toml"
    try:
        for path in (folder / Path(name).expanduser(), folder / f"{name}.toml"):
            if path.is_file():
                return path
    except (OSError, RuntimeError) as error:
        raise LGrowError(f"{place}{name}: cannot be read ({error}). Check the path.") from None
    if Path(name).suffix or len(Path(name).parts) > 1:
        raise LGrowError(f"{place}{name}: there is no such file. Check the path.")
    raise LGrowError(
        f"{place}there is no preset or file named {name!r}. {suggest(name, preset_names())} "
        + HOW_TO_ADD
    )


def _is_spreadsheet(path: Path) -> bool:
    held, suffix = format_of(path), path.suffix.lower()
    if held == XML and suffix not in _SPREADSHEETS:
        raise LGrowError(f"{path}: is XML, but not RSML, which is all the XML that LGrow reads.")
    if held == TOML and suffix == ".txt":  # Notepad adds this to any name
        return False
    if held == TABLE or suffix in _SPREADSHEETS:
        return True
    return suffix != ".toml" and not _ASSIGNMENT.search(read_text(path, MAX_BYTES))


def _load(path: Path, descendants: tuple[Path, ...]) -> Preset:
    def parent_named(name: str, place: str) -> Preset:
        if added := _added(name):
            return added
        parent_path = _find(name, path.parent, place)
        lineage = (*descendants, path.resolve())
        if parent_path.resolve() in lineage:
            # A file that is saved under its species' name finds itself in that one's place.
            cause = f"{place}this leads back to {parent_path}. Extend another preset."
            raise LGrowError(f"{cause} {HOW_TO_ADD}" if name == parent_path.stem else cause)
        if len(lineage) > MAX_ANCESTORS:
            raise LGrowError(f"{place}over {MAX_ANCESTORS} presets extend each other. Merge some.")
        if not is_tracing(str(parent_path)):
            return _load(parent_path, lineage)
        (parent := _load_tracing(str(parent_path), {})).require_model(f"extended by {path}")
        return parent

    if _is_spreadsheet(path):
        from .templates.reading import read_template

        return read_template(path, lambda name, place: parent_named(name, f"{place}: reference: "))
    return read_toml_preset(path, parent_named)
