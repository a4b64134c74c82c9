"""The species that a user has asked LGrow to remember, in a folder of their own.

Each is kept as the text that they named, so what runs later is never an edit they have not added.
"""

import json
from pathlib import Path

from ...engine.base.errors import LGrowError
from ..disk.staging import staged_file
from ..disk.text import read_text
from .registry import add_again
from .source_file import MAX_BYTES, SpeciesFile

FORMAT = 1


def keep(folder: Path, name: str, species_file: SpeciesFile) -> None:
    """Remember a species, in place of any of that name."""
    text = json.dumps({"format": FORMAT, **species_file._asdict()}, indent=1)
    with staged_file(folder / f"{name}.json") as staged:
        staged.write_text(text, encoding="utf-8")


def forget(folder: Path, name: str) -> None:
    """Remember it no longer. The user's own file stays."""
    try:
        (path := folder / f"{name}.json").unlink(missing_ok=True)
    except OSError as error:
        raise LGrowError(f"{path}: cannot be deleted ({error.strerror}).") from None


def _read_saved(path: Path) -> SpeciesFile:
    try:
        data = json.loads(read_text(path, 8 * MAX_BYTES))  # JSON spells some letters out
        if data["format"] != FORMAT:
            raise LGrowError(f"{path}: was written by a newer LGrow. Add the species again.")
        return SpeciesFile(str(data["path"]), str(data["source"]))
    except (ValueError, TypeError, KeyError, RecursionError):
        raise LGrowError(f"{path}: is damaged. Add the species again.") from None


def add_saved(folder: Path) -> dict[str, str]:
    """Add all that are remembered. Return for each name why it could not be added, or nothing."""
    outcomes = {}
    for path in sorted(folder.glob("*.json")):
        try:
            outcomes[add_again(_read_saved(path))] = ""
        except LGrowError as error:
            outcomes[path.stem] = str(error)
    return outcomes
