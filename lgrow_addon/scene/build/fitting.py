"""Fit a plant of a scene to a table, or to the leaves that are marked on its photographs."""

import os
from itertools import count
from pathlib import Path
from typing import Any

from bpy.types import Object, Scene

from ...engine.base.errors import LGrowError
from ...engine.base.progress import Steps
from ...formats.disk.locks import lock_output
from ...formats.disk.staging import staged_files
from ...formats.observations.table import read_observations
from ...formats.text.csv_output import write_csv
from ...workflows.fitting.calibration import Fit, check_output, fit_files, fit_steps, write_fit
from ..photos import landmarks
from ..plant.state import record_of, seed_of
from .bake import growth_steps
from .editing import OnBaked, bake_drafts, draft_of, rebake

_KEYS, _RESULT = "fit keys", "fit"  # in a plant's record


def keys_to_fit(obj: Object) -> list[str]:
    """The parameters that the user has chosen. With none, the fit chooses."""
    return str(record_of(obj).get(_KEYS, "")).split()


def choose_key(obj: Object, key: str, *, chosen: bool) -> None:
    """Add a parameter to those, or take it off."""
    others = [each for each in keys_to_fit(obj) if each != key]
    record_of(obj)[_KEYS] = " ".join([*others, key] if chosen else others)


def last_fit(obj: Object) -> Any:
    """The `summary` and the `report` file of the fit that made a plant, if one did."""
    return record_of(obj).get(_RESULT)


def store_fit(obj: Object, fit: Fit, report: Path) -> None:
    """Keep those on the fitted plant."""
    before, after = fit.before, fit.after
    errors = (
        f"The median error went from {before.median:.3g} to {after.median:.3g} {after.unit}, and "
        f"the 90th percentile from {before.p90:.3g} to {after.p90:.3g}. "
        f"Parameters changed: {len(fit.changed)}."
    )
    summary = "\n".join([errors, *(f"Note: {each}" for each in fit.warnings)])
    record_of(obj)[_RESULT] = {"summary": summary, "report": str(report)}


def output_for(data: Path) -> Path:
    """The user is not asked for the fitted preset's name, so it is one that no earlier fit has."""
    endings = (f"-{n}" if n > 1 else "" for n in count(1))
    paths = (data.with_name(f"{data.stem}-fitted{ending}.toml") for ending in endings)
    return next(path for path in paths if not any(map(os.path.lexists, fit_files(path))))


def fit_table_steps(
    scene: Scene, obj: Object, data: Path, output: Path, on_baked: OnBaked | None = None
) -> Steps[Fit]:
    """Bake any edits, and fit a plant to a table, if the fit can be saved as `output`."""
    bake_drafts(scene, on_baked)
    observations = read_observations(data, draft_of(obj).species.kinds)
    check_output(output, data)
    keys = keys_to_fit(obj) or None
    with lock_output(output.parent, output.name):
        return (yield from fit_steps(draft_of(obj), observations, keys=keys, seed=seed_of(obj)))


def fit_marks_steps(
    scene: Scene, obj: Object, data: Path, on_baked: OnBaked | None = None
) -> Steps[tuple[Fit, list[Path]]]:
    """Save a plant's marks as `data`, and make it the fit to them. Return that, with its files."""
    data = data if data.suffix.lower() == ".csv" else data.with_name(f"{data.name}.csv")
    if not (rows := landmarks.marked_rows(obj)):
        raise LGrowError(f"{obj.name} has no marked leaves. Mark some on a photograph first.")
    output = output_for(data)
    paths = fit_files(output)
    with staged_files(data.parent, [each.name for each in (data, *paths)]) as scratch:
        with (scratch / data.name).open("w", encoding="utf-8") as file:
            write_csv(file, landmarks.COLUMNS, rows)
        fit = yield from fit_table_steps(scene, obj, scratch / data.name, output, on_baked)
        grown = yield from growth_steps(fit.preset, seed_of(obj))
        write_fit(fit, scratch / output.name)
    rebake(obj, fit.preset, *grown)
    return fit, paths
