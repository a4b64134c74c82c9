"""`lgrow fit`: adjust a preset to observations, save it, and say how well it fits."""

import argparse
from dataclasses import replace
from functools import partial

from ..engine.base.progress import finish
from ..formats.disk.locks import lock_output
from ..formats.observations.table import read_observations
from ..formats.presets.edits import parse_change
from ..formats.text.toml_file import tidy_key
from ..workflows.fitting.calibration import check_output, fit_steps, save_fit
from .loading import load, warn
from .progress_bars import ProgressBar


def _show(bar: ProgressBar, label: str, done: int, total: int) -> None:
    if done:
        bar.show(f"plants at most, {label}", done, total)


def fit(arguments: argparse.Namespace) -> None:
    """Nothing is printed or written unless the fit ends."""
    preset = load(arguments.preset, arguments.set)
    preset.require_model("fitted")
    check_output(arguments.output, arguments.data)
    steps = fit_steps(
        preset,
        read_observations(arguments.data, preset.species.kinds),
        keys=arguments.adjust,
        seed=arguments.seed,
        views=arguments.view,
        days=arguments.day,
        hold_out=arguments.hold_out,
        mm_per_pixel=arguments.mm_per_pixel,
    )
    with lock_output(arguments.output.parent, arguments.output.name):
        with ProgressBar() as bar:
            result = finish(steps, partial(_show, bar))
            bar.show("done", 1, 1)
        if any(tidy_key(parse_change(change)[0]) == "title" for change in arguments.set):
            result = replace(result, preset=replace(result.preset, title=preset.title))
        paths = save_fit(result, arguments.output)
    warn(result.warnings)
    print(f"{result.report}\n\nWrote {paths[0]}, {paths[1].name} and {paths[2].name}")
