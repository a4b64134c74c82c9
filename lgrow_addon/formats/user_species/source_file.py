"""Run the Python file of a species. Nothing else that LGrow reads is ever run."""

import builtins
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import ExecutionLoader
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ...engine.base.checks import Place, blame, shown
from ...engine.base.errors import LGrowError
from ...engine.model.species import Species
from ..disk.text import read_text, refuse_code_page

MAX_BYTES = 1_000_000
_OURS = __name__.rsplit(".", 3)[0]  # in an extension, a longer name than the next
_PIP_NAME = _OURS.rpartition(".")[2]


class SpeciesFile(NamedTuple):
    """A species' file, as it was when the user named it."""

    path: str
    source: str


def read_species_file(path: Path) -> SpeciesFile:
    """Read a file, and do not run it yet."""
    if path.suffix.lower() != ".py":
        raise LGrowError(f"{path}: is not a Python file. Name a species' file, which ends in .py.")
    refuse_code_page(path, source := read_text(path, MAX_BYTES))
    return SpeciesFile(str(path.absolute()), source)


class _Loader(ExecutionLoader):
    """It writes no bytecode cache, which could hide an edit and would litter the user's folder."""

    def __init__(self, species_file: SpeciesFile) -> None:
        self._file = species_file

    def get_filename(self, fullname: str) -> str:
        return self._file.path

    def get_source(self, fullname: str) -> str:
        return self._file.source


def _import(
    name: str,
    globals: Mapping[str, object] | None = None,
    locals: Mapping[str, object] | None = None,
    fromlist: Sequence[str] | None = (),
    level: int = 0,
) -> ModuleType:
    """To a species' file, `lgrow_addon` is the LGrow that runs it, however that was installed."""
    top, dot, rest = name.partition(".")
    if level or top != _PIP_NAME:
        return builtins.__import__(name, globals, locals, fromlist, level)
    module = builtins.__import__(_OURS + dot + rest, fromlist=fromlist)
    return module if fromlist else import_module(_OURS)


def _print(*values: object, **options: Any) -> None:
    """Standard output holds a command's table, or a worker's answers."""
    print(*values, **{"file": sys.stderr, **options})


def run_species_file(species_file: SpeciesFile) -> Species:
    """Run it, and return its `SPECIES`."""
    module = ModuleType(f"{__name__}.species")
    own = {**vars(builtins), "__import__": _import, "print": _print}
    vars(module).update(__file__=species_file.path, __package__="", __builtins__=own)
    sys.modules[module.__name__] = module  # where a dataclass looks for it, as it is defined
    try:
        _Loader(species_file).exec_module(module)
    except (Exception, SystemExit) as error:
        raise blame(error, Place(species_file.path)) from None
    finally:
        sys.modules.pop(module.__name__, None)
    if not isinstance(species := vars(module).get("SPECIES"), Species):
        cause = "has no SPECIES" if species is None else f"its SPECIES is {shown(species)}"
        raise LGrowError(f"{species_file.path}: {cause}. End it with SPECIES = Species(...).")
    return species
