"""`lgrow export`, where the end of the file's name chooses the format."""

import argparse

from ..engine.errors import LGrowError
from ..formats.delivery import check_writable
from ..formats.saving import SUFFIXES, save_preset
from .console import ProgressBar, blender_silenced
from .loading import load
from .pictures import build, checked_plants


def _export_preset(arguments: argparse.Namespace) -> None:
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


def export(arguments: argparse.Namespace) -> None:
    """`lgrow export`."""
    path = arguments.output
    if path.suffix.lower() != ".blend":
        _export_preset(arguments)
        return
    if arguments.day and len(arguments.day) > 1:
        raise LGrowError("--day: a file holds one day or the whole growth. Give one day, or none.")
    check_writable(path.parent, [path.name])
    grown = checked_plants(arguments)
    with blender_silenced(), ProgressBar() as bar:
        from ..scene import plants_in, timeline, views
        from ..scene.export import save_blend

        views.check_view(arguments.view)
        scene = build(grown, arguments, bar)
        views.look_through(scene, arguments.view)
        if arguments.day:
            for obj in plants_in(scene):
                timeline.hold_at(obj, arguments.day[0])
            timeline.fit_frame_range(scene)
        scene.frame_set(scene.frame_end)
        save_blend(scene, path)
    print(path)
