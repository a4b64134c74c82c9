"""`lgrow dataset` and `lgrow merge`. Blender is loaded only if there is an image to render."""

import argparse
import sys
from collections.abc import Callable, Generator, Sequence
from functools import partial

from ..engine.base.errors import LGrowError
from ..engine.base.progress import finish
from ..engine.datasets.conditions import USUAL
from ..engine.datasets.recipe import Recipe, Subject
from ..formats.loading import load_preset
from ..formats.presets.edits import parse_change
from ..workflows.datasets import request
from ..workflows.datasets.backgrounds import find_backgrounds
from ..workflows.datasets.folder import ANNOTATIONS, SetFolder, open_for_resume
from ..workflows.datasets.generate import check_shard, generate_steps
from ..workflows.datasets.merge import merge_steps
from ..workflows.datasets.recipe_file import DatasetJob, job_for, read_job, with_pictures
from ..workflows.silence import silence_blender
from .loading import PLOT_OPTIONS, plot_of, require_blender, warn, with_settings
from .progress_bars import ProgressBar, report_device

# A `RenderImages` that first takes the device asked for, and a set to which it adds those that ran.
_RenderOnDevice = Callable[
    [str, set[str], SetFolder, Sequence[int]], Generator[dict[str, bytes], None, None]
]
# Options by the recipe's settings that they give.
_SETTINGS = {
    **{name: name for name in ("seed", "size", "ages", "series", "look", "ground")},
    "views": "view",
    "days": "day",
    "splits": "split",
    "whole": "whole",
    "hide": "hide",
}


def _recipe(arguments: argparse.Namespace) -> Recipe:
    options, plot = vars(arguments), plot_of(arguments)
    ours = [each for each in arguments.set if request.is_condition(each.partition("=")[0])]
    theirs = [each for each in arguments.set if each not in ours]
    variation = request.VARIATION if arguments.variation is None else arguments.variation
    presets = (request.add_variation(load_preset(name), variation) for name in arguments.presets)
    return request.recipe_for(
        [Subject(with_settings(preset, theirs), plot) for preset in presets],
        backgrounds=find_backgrounds(arguments.background),
        conditions=request.conditions_with(USUAL, dict(map(parse_change, ours)), "--set"),
        **{name: options[flag] for name, flag in _SETTINGS.items() if options[flag] is not None},
    )


def _stored_job(arguments: argparse.Namespace) -> DatasetJob:
    for name in ("presets", "set", "variation", "plot", *PLOT_OPTIONS, *_SETTINGS.values()):
        if getattr(arguments, name) not in (None, []):
            given = "PRESET" if name == "presets" else f"--{name.replace('_', '-')}"
            raise LGrowError(f"--recipe already says what the images show. Leave out {given}.")
    stored = read_job(arguments.recipe)
    recipe, moved = stored.recipe, find_backgrounds(arguments.background)
    return job_for(
        with_pictures(recipe, moved) if moved else recipe,
        stored.count if arguments.count is None else arguments.count,
        arguments.yolo or stored.yolo,
        arguments.points or stored.points,
    )


def _job(arguments: argparse.Namespace) -> DatasetJob:
    if arguments.recipe:
        return _stored_job(arguments)
    if not arguments.presets or arguments.count is None:
        raise LGrowError("give a PRESET and --count N, or a --recipe. See `lgrow dataset --help`.")
    return job_for(_recipe(arguments), arguments.count, arguments.yolo, arguments.points)


def _render_here(
    asked: str, summaries: set[str], folder: SetFolder, numbers: Sequence[int]
) -> Generator[dict[str, bytes], None, None]:
    from ..scene.datasets.renderer import render_locally
    from ..scene.rendering.devices import RenderDevice

    device = RenderDevice(asked)
    for files in render_locally(device, folder, numbers):
        summaries.add(device.summary)
        yield files


def _generate(
    folder: SetFolder, shard: tuple[int, int] | None, render: _RenderOnDevice, device: str
) -> None:
    summaries: set[str] = set()
    with silence_blender(), ProgressBar() as bar:
        steps = generate_steps(folder, shard, partial(render, device, summaries))
        warnings = finish(steps, bar.show)
    for summary in sorted(summaries):
        report_device(summary)
    if warnings is None:
        print("lgrow: this shard is done. When all are, run `lgrow merge`.", file=sys.stderr)
    warn(warnings or ())
    print(folder.path if warnings is None else folder.path / ANNOTATIONS)


def dataset(arguments: argparse.Namespace) -> None:
    """`lgrow dataset`."""
    shard = check_shard(arguments.shard)
    folder = open_for_resume(arguments.output, _job(arguments))
    warn(request.warnings_for(folder.job.recipe))
    if arguments.scheduler is not None:
        from .cluster import connect_to, render_on

        with connect_to(arguments.scheduler) as client:
            _generate(folder, shard, partial(render_on, client), arguments.device)
    else:
        require_blender()
        _generate(folder, shard, _render_here, arguments.device)


def merge(arguments: argparse.Namespace) -> None:
    """`lgrow merge`."""
    if len(arguments.folders) > 1 and not arguments.output:
        raise LGrowError("several folders are merged into one. Name it with -o.")
    output = arguments.output or arguments.folders[0]
    with ProgressBar() as bar:
        warnings = finish(merge_steps(arguments.folders, output), bar.show)
    warn(warnings)
    print(output / ANNOTATIONS)
