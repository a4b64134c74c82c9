"""`lgrow export`, where the end of the file's name chooses the format."""

import argparse
from collections.abc import Collection
from contextlib import ExitStack
from functools import partial

from ..engine.animation.export_scene import export_scene_steps
from ..engine.base.errors import LGrowError
from ..engine.base.progress import finish
from ..formats import exports
from ..formats.disk.staging import check_writable
from ..formats.saving import SUFFIXES, save_preset
from ..workflows.render_request import check_view
from ..workflows.silence import silence_blender
from .arguments import parse
from .loading import PLOT_OPTIONS, grow_checked, load, plot_of, warn
from .pictures import build, checked_plants
from .progress_bars import ProgressBar

_ALWAYS = ("run", "presets", "output", "set", "species")
_MESH_OPTIONS = ("hide", "nodule_scale", "plot", *PLOT_OPTIONS)


def _refuse_others(arguments: argparse.Namespace, allowed: Collection[str], why: str) -> None:
    for name, default in vars(parse(["export", "", "-o", ""])).items():
        if name not in (*_ALWAYS, *allowed) and vars(arguments)[name] != default:
            raise LGrowError(f"--{name.replace('_', '-')}: {arguments.output} {why}")


def _export_preset(arguments: argparse.Namespace) -> None:
    path = arguments.output
    if len(arguments.presets) > 1:
        raise LGrowError(f"{path}: holds one preset. Export each to a file of its own.")
    why = "holds a preset's values, and no grown plant. "
    _refuse_others(arguments, (), f"{why}Leave it out here, and give it when you grow {path}.")
    save_preset(load(arguments.presets[0], arguments.set), path)


def _export_plants(arguments: argparse.Namespace) -> None:
    if (path := arguments.output).suffix.lower() not in exports.FORMATS:
        raise LGrowError(
            f"{path}: LGrow cannot export this kind of file. End its name in .blend for the scene, "
            f"in one of {', '.join(exports.FORMATS)} for the plants, "
            f"or in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]} for the preset."
        )
    kind = exports.check_format(path)
    exports.check_skinned(path, skinned=arguments.skinned)
    moving = kind.animated and not arguments.day
    allowed = ["day", "seed", "skinned", *(_MESH_OPTIONS if kind.meshed else ())]
    if moving:
        allowed.append("frames_per_day")
    holds = "growth" if moving else "one day"
    if kind.player:
        holds += " in a player with controls of its own"
    else:
        holds += " as plain meshes" if kind.meshed else " of one plant's structure"
    _refuse_others(arguments, allowed, f"holds {holds}. Leave it out, or export a .blend file.")
    plot, write = plot_of(arguments), exports.write_steps
    with ExitStack() as stack:
        if kind.needs_blender:
            grown = checked_plants(arguments)
            stack.enter_context(silence_blender())
            from ..scene.export import plants, usd_alembic

            if kind.cached:
                usd_alembic.check_available(path)
            write = plants.write_steps
        else:
            presets = [load(name, arguments.set) for name in arguments.presets]
            grown = list(zip(presets, grow_checked(presets, arguments), strict=True))
        make_scene = partial(
            export_scene_steps,
            grown,
            arguments.seed,
            arguments.day[0] if arguments.day else None,
            animated=kind.animated,
            plot=plot,
            hide=arguments.hide,
            nodule_scale=1 if arguments.nodule_scale is None else arguments.nodule_scale,
            skinned=arguments.skinned,
        )
        export_scene = finish(make_scene(frames_per_day=arguments.frames_per_day))
        may_reduce = kind.cached and not arguments.frames_per_day
        if may_reduce and (rate := usd_alembic.reduced_rate(export_scene)):
            warn([f"{path}: takes {rate:g} frames a day, as the usual pace would not fit."])
            export_scene = finish(make_scene(frames_per_day=rate))
        finish(write(export_scene, path), stack.enter_context(ProgressBar()).show)


def _export_scene(arguments: argparse.Namespace) -> None:
    path = arguments.output
    exports.check_skinned(path, skinned=arguments.skinned)
    check_writable(path.parent, [path.name])
    grown = checked_plants(arguments)
    with silence_blender(), ProgressBar() as bar:
        from ..scene import plants_in
        from ..scene.export.blend_file import save_blend
        from ..scene.plant import timeline
        from ..scene.plant.state import last_day_of
        from ..scene.views import views

        check_view(arguments.view)
        scene = build(grown, arguments, bar)
        views.look_through(scene, arguments.view)
        if arguments.day:
            for obj in plants_in(scene):
                timeline.freeze_at(obj, min(arguments.day[0], last_day_of(obj)))
            timeline.fit_frame_range(scene)
        scene.frame_set(scene.frame_end)
        save_blend(scene, path)


def export(arguments: argparse.Namespace) -> None:
    """`lgrow export`."""
    suffix = arguments.output.suffix.lower()
    if suffix in SUFFIXES:
        _export_preset(arguments)
    elif arguments.day and len(arguments.day) > 1:
        raise LGrowError("--day: a file holds one day or the whole growth. Give one day, or none.")
    elif suffix == ".blend":
        _export_scene(arguments)
    else:
        _export_plants(arguments)
    print(arguments.output)
