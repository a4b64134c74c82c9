"""Save a preset as TOML, or as a spreadsheet to fill in."""

from os import PathLike
from pathlib import Path

from ..engine.base.argument_types import check_types
from ..engine.base.errors import LGrowError
from ..engine.model.preset import Preset
from .disk.staging import staged_files
from .presets.toml_writer import to_toml

SUFFIXES = (".toml", ".xlsx", ".csv")


def check_suffix(path: Path) -> None:
    """Refuse a name that no preset can be saved under."""
    if path.suffix.lower() not in SUFFIXES:
        raise LGrowError(
            f"{path}: a preset cannot be saved as this kind of file. "
            f"End its name in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}."
        )


def write_preset(preset: Preset, path: Path) -> None:
    """Write straight to `path`, which should be in the scratch folder of a `staged_files`."""
    check_suffix(path)
    preset.require_model(f"saved as {path.name}")
    if (suffix := path.suffix.lower()) == ".toml":
        path.write_text(to_toml(preset), encoding="utf-8")
    else:
        from .templates.writing import write_csv, write_xlsx

        (write_csv if suffix == ".csv" else write_xlsx)(preset, path)


@check_types
def save_preset(preset: Preset, path: str | PathLike[str]) -> None:
    """Save a file that extends the nearest shipped preset. Its suffix chooses the format.

    If that fails, any file already there stays as it was.
    """
    path = Path(path).expanduser()
    check_suffix(path)
    with staged_files(path.parent, [path.name]) as scratch:
        write_preset(preset, scratch / path.name)
