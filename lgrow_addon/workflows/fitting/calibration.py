"""Fit a preset to a file of observations, and save the result with its report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

import numpy as np

from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Bools
from ...engine.base.errors import LGrowError, legible
from ...engine.base.progress import Progress, Steps, finish
from ...engine.fitting.comparison import Comparison, Errors, PointComparison, TableComparison
from ...engine.fitting.data import Readings
from ...engine.fitting.parameter_vector import with_values
from ...engine.fitting.solution import solve
from ...engine.model.growing import grow
from ...engine.model.preset import Preset, Provenance, check_seed
from ...formats.disk.staging import check_writable, staged_files
from ...formats.figures.figure import printable
from ...formats.figures.svg import to_svg
from ...formats.metadata import stamp
from ...formats.observations.table import Observations, read_observations
from ...formats.presets.edits import MAX_TITLE
from ...formats.saving import check_suffix, write_preset
from . import checks
from .chart import chart
from .options import Days, Views, chosen_data, selections_for
from .overlay import overlay
from .report import report, write_residuals

_MOST_SOURCE = 300  # characters


@check_types
@dataclass(frozen=True)
class Fit:
    """A fitted preset, and how well it fits. The errors are those of the days that were fitted."""

    preset: Preset
    before: Errors
    after: Errors
    held_out: tuple[Errors, Errors] | None  # before and after
    changed: tuple[str, ...]  # keys
    mm_per_pixel: float | None  # the estimate, where photographs came without a scale
    warnings: tuple[str, ...]
    report: str = field(repr=False)
    data_path: Path = field(repr=False)
    comparison: Comparison = field(repr=False)
    seed: int | None = field(repr=False)


def _base_title(title: str) -> str:
    return title.removesuffix(", modified").removesuffix(", fitted").removesuffix(", refitted")


def _with_sources(preset: Preset, changed: Sequence[str], file: str, scale: float | None) -> Preset:
    """The preset, with a title and sources that say what was fitted, and to what."""
    provenance, file = dict(preset.provenance), printable(file)[:80]
    for group in dict.fromkeys(key.split(".")[0] for key in changed):
        names = [key.split(".")[1] for key in changed if key.startswith(f"{group}.")]
        source = f"Fitted to {file}: {', '.join(names)}. The rest: {provenance[group].source}"
        source = source if len(source) <= _MOST_SOURCE else source[: _MOST_SOURCE - 3] + "..."
        provenance[group] = Provenance(source, "estimated")
    ending = ", refitted" if preset.title.endswith(", fitted") else ", fitted"
    at = f", at an estimated {scale:.4g} mm a pixel" if scale else ""
    return replace(
        preset,
        title=_base_title(preset.title)[: MAX_TITLE - len(ending)] + ending,
        description=f"{_base_title(preset.title)}, fitted to {file}{at}",
        provenance=provenance,
    )


def _errors(compared: Comparison, among: Bools) -> list[Errors]:
    return [each for row in compared.errors if (each := Errors.of(row[among], compared.unit))]


def fit_steps(
    preset: Preset,
    observations: Observations,
    *,
    keys: Sequence[str] | None = None,
    seed: int | None = None,
    views: Views = None,
    days: Days = None,
    hold_out: Days = None,
    mm_per_pixel: float | None = None,
) -> Steps[Fit]:
    """Do as `fit` does, with a step for each plant grown. It may end short of its total."""
    check_seed(seed)
    selections = selections_for(preset, keys)
    path, warnings = observations.path, [*observations.warnings]
    data, held = chosen_data(observations, views, days, hold_out, mm_per_pixel)
    checks.check_days(path, preset, data)
    if (last_day := math.ceil(data.day.max())) > preset.values["plant.days"]:
        preset = with_values(preset, {"plant.days": last_day})
        warnings.append(f"plant.days is now {last_day}, the last day observed.")
    first = grow(preset, seed)
    yield Progress("reading", 0, 1)
    data, held = checks.prepare_data(path, first, data, held, warnings)

    solution = yield from solve(preset, data.only(~held), selections, seed)
    fitted = with_values(preset, solution.values)
    plants = (first, grow(fitted, seed) if solution.values else first)
    compared: Comparison
    if isinstance(data, Readings):
        compared, scale = TableComparison.of(data, held, plants), None
    else:
        compared = PointComparison.of(data, held, plants)
        scale = compared.estimated_scales.get("side") or compared.estimated_scales.get("top")
    warnings += [*checks.fit_warnings(path, solution, compared), *plants[1].warnings]
    before, after = _errors(compared, np.logical_not(held))
    checked = _errors(compared, held)
    return Fit(
        _with_sources(fitted, list(solution.values), path.name, scale),
        before,
        after,
        (checked[0], checked[1]) if checked else None,
        tuple(solution.values),
        scale and float(f"{scale:.4g}"),
        tuple(map(legible, warnings)),
        report(preset, replace(observations, data=data), solution, compared, seed),
        path,
        compared,
        seed,
    )


@check_types
def fit(
    preset: Preset,
    data: str | PathLike[str],
    *,
    keys: Sequence[str] | None = None,
    seed: int | None = None,
    views: Views = None,
    days: Days = None,
    hold_out: Days = None,
    mm_per_pixel: float | None = None,
) -> Fit:
    """Adjust a preset to a spreadsheet of measurements, or of leaf points in photographs.

    `keys` are the groups, parameters, rows or cells that may change; by default the fit chooses.
    `days` and `hold_out` are numbers, "odd" or "even", and `views` are degrees or names.
    """
    steps = fit_steps(
        preset,
        read_observations(Path(data).expanduser(), preset.species.kinds),
        keys=keys,
        seed=seed,
        views=views,
        days=days,
        hold_out=hold_out,
        mm_per_pixel=mm_per_pixel,
    )
    return finish(steps)


def fit_files(path: Path) -> list[Path]:
    """The preset, the picture and the residuals of a fit that is saved at `path`."""
    return [path, *(path.with_name(path.stem + end) for end in ("-fit.svg", "-residuals.csv"))]


def check_output(path: Path, data_path: Path) -> None:
    """Refuse now if a fit could not be saved at `path`."""
    check_suffix(path)
    paths = fit_files(path)
    check_writable(path.parent, [each.name for each in paths])
    for each in paths:
        if each.exists() and data_path.exists() and each.samefile(data_path):
            raise LGrowError(f"{each}: would replace the data. Choose another output path.")


def write_fit(fit: Fit, path: Path) -> None:
    """Write the three files straight to `path` and beside it, in a scratch folder."""
    preset, picture, residuals = fit_files(path)
    compared = fit.comparison
    heading = f"{_base_title(fit.preset.title)}, fitted to {fit.data_path.name}"
    if isinstance(compared, TableComparison):
        figure = chart(compared, heading)
    else:
        figure = overlay(compared, heading)
    write_preset(fit.preset, preset)
    picture.write_text(to_svg(figure, stamp([(fit.preset, fit.seed)]), unit=""), encoding="utf-8")
    with residuals.open("w", encoding="utf-8", newline="") as file:
        write_residuals(file, compared)


@check_types
def save_fit(fit: Fit, path: str | PathLike[str]) -> list[Path]:
    """Write the preset, and beside it the picture and the residuals: all three, or none."""
    check_output(path := Path(path).expanduser(), fit.data_path)
    with staged_files(path.parent, [each.name for each in fit_files(path)]) as scratch:
        write_fit(fit, scratch / path.name)
    return fit_files(path)
