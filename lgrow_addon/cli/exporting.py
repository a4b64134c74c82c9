"""`lgrow export` to a preset file or a spreadsheet, which needs no Blender."""

import argparse

from ..engine.errors import LGrowError
from ..formats.saving import SUFFIXES, save_preset
from .loading import load


def export_preset(arguments: argparse.Namespace) -> None:
    """Save one preset, with what `--set` changes."""
    path = arguments.output
    if path.suffix.lower() not in SUFFIXES:
        raise LGrowError(
            f"{path}: LGrow cannot export this kind of file. End its name in .blend for the scene, "
            f"or in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]} for the preset."
        )
    if len(arguments.presets) > 1:
        raise LGrowError(f"{path}: holds one preset. Export each to a file of its own.")
    for option in ("day", "seed", "plot"):
        if getattr(arguments, option) is not None:
            raise LGrowError(
                f"--{option}: {path} holds a preset's values, and no grown plant. "
                f"Leave it out here, and give it when you grow {path}."
            )
    save_preset(load(arguments.presets[0], arguments.set), path)
    print(path)
