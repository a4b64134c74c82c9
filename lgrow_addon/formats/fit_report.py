"""What a fit tells its user: a short report, and every residual as CSV."""

import math
from collections.abc import Iterator
from typing import Any, TextIO

import numpy as np

from ..engine.descriptors import Row
from ..engine.fitting.comparison import Errors, PointComparison, TableComparison
from ..engine.fitting.data import view_name
from ..engine.fitting.solution import Solution
from ..engine.parameters import Rows
from ..engine.preset import Preset
from .measurements import write_csv
from .observations import Observations
from .svg import printable

_MOST_CELLS = 3  # changed in a row, beyond which the whole row is shown
_ENDS, _STAGES = ("collar", "tip"), ("before", "after")


def figure(number: float) -> str:
    """An error, to about three digits."""
    return f"{number:.{0 if number >= 99.95 else 1 if number >= 0.995 else 2}f}"


def _shown(value: Any, *, nested: bool = False) -> str:
    """As `--set` takes it."""
    if isinstance(value, tuple):
        items = ",".join(_shown(item, nested=True) for item in value)
        return f"[{items}]" if nested or (value and isinstance(value[0], tuple)) else items
    return f"{value:.6g}" if isinstance(value, float) else str(value).lower()


def _changes(name: str, old: Any, new: Any, unit: str) -> Iterator[str]:
    if isinstance(new, Rows):
        for row in new:
            if new[row] != old.get(row):
                yield from _changes(f"{name}.{row}", old.get(row, "unlisted"), new[row], unit)
        return
    if isinstance(old, tuple) and len(old) == len(new) > 1 and not isinstance(old[0], tuple):
        cells = [index for index in range(len(old)) if old[index] != new[index]]
        if len(cells) <= _MOST_CELLS:
            for index in cells:
                yield from _changes(f"{name}[{index}]", old[index], new[index], unit)
            return
    before, after = _shown(old), f"{_shown(new)} {unit}".rstrip()
    long = len(name) + len(before) + len(after) > 90
    yield f"  {name}: {before}{chr(10) + ' ' * len(name) if long else ''} -> {after}"


def _error_lines(compared: TableComparison | PointComparison) -> Iterator[str]:
    if isinstance(compared, TableComparison):
        yield f"{'Error, % of usual size':24}{'median':>14}{'90th percentile':>19}{'count':>8}"
        kinds, height = {"": compared.errors}, None
    else:
        yield f"{'Error, ' + compared.unit:24}{'median':>14}{'90th percentile':>19}{'count':>8}"
        kinds = {"tips, ": compared.errors, "collars, ": compared.distances[:, 0]}
        height = compared.height
    shares = []
    for kind, errors in kinds.items():
        for use, among in (("fitted", ~compared.held), ("held out", compared.held)):
            before, after = (Errors.of(row[among], compared.unit) for row in errors)
            if before and after:
                pairs = (before.median, after.median), (before.p90, after.p90)
                median, p90 = (f"{figure(old)} -> {figure(new)}" for old, new in pairs)
                yield f"  {kind + use:20}{median:>16}{p90:>19}{after.count:>8}"
                if height and kind == "tips, ":
                    percent = [[f"{100 * each / height:.1f}" for each in pair] for pair in pairs]
                    median, p90 = map(" -> ".join, percent)
                    shares.append(f"  {kind + use:20}{median:>16}{p90:>19}")
    if height:
        yield f"As % of the final height, {figure(height)} {compared.unit}"
        yield from shares


def report(
    start: Preset,
    used: Observations,
    solution: Solution,
    compared: TableComparison | PointComparison,
    seed: int | None,
) -> str:
    """The errors before and after, what changed, and what remains in doubt."""
    whom = start.title if seed is None else f"{start.title} (seed {seed})"
    lines = [f"Fitted {whom} to {printable(used.path.name)}: {used.summary}", ""]
    lines += _error_lines(compared)
    if isinstance(compared, PointComparison):
        for camera, scale in compared.estimated_scales.items():
            lines.append(
                f"Estimated scale{' from the top' * (camera == 'top')}: {scale:.4g} mm a pixel. "
                "It rests on the preset's sizes, and so do all fitted lengths."
            )
    lines += [
        "",
        "Changed" if solution.values else "Nothing changed: no change fits clearly better.",
    ]
    for key, value in solution.values.items():
        unit = getattr(start.species.declared[key], "unit", "")
        lines += _changes(key, start.values[key], value, unit)
    for heading, names in (
        ("At a limit", solution.at_limit),
        ("Poorly determined", solution.loose),
    ):
        lines += [f"{heading}: {', '.join(names)}"] if names else []
    for key, rivals in solution.rivals.items():
        lines.append(f"In place of {key}, these would fit about as well: {', '.join(rivals[:4])}")
    return "\n".join(lines)


def _table_columns(compared: TableComparison) -> dict[str, Any]:
    data = compared.data
    organ = {"kind": data.kind, "code": data.code, "part": data.part} if data.of_organs else {}
    columns = {"day": data.day, **organ, "column": data.column, "observed": data.value}
    for stage, model, percent in zip(_STAGES, compared.model, compared.errors, strict=True):
        columns |= {stage: model, f"residual_{stage}": model - data.value}
        columns[f"error_{stage}_percent"] = percent
    return {**columns, "use": np.where(compared.held, "held out", "fitted")}


def _point_columns(compared: PointComparison) -> dict[str, Any]:
    data, unit = compared.data, compared.unit
    row, end = np.nonzero(~np.isnan(compared.observed[..., 0]).T)
    columns = {"view": np.array([view_name(view) for view in data.view[row]])}
    columns |= {"day": data.day[row], "leaf": data.leaf[row], "point": np.array(_ENDS)[end]}
    for stage, ends in (
        ("observed", compared.observed),
        *zip(_STAGES, compared.model, strict=True),
    ):
        columns[f"{stage}_right_{unit}"], columns[f"{stage}_up_{unit}"] = ends[end, row].T
    for stage, distances in zip(_STAGES, compared.distances, strict=True):
        columns[f"error_{stage}_{unit}"] = distances[end, row]
    return {**columns, "use": np.where(compared.held[row], "held out", "fitted")}


def write_residuals(file: TextIO, compared: TableComparison | PointComparison) -> None:
    """A row for each number or point. Its only words are codes that the reader has checked."""
    table = isinstance(compared, TableComparison)
    columns = _table_columns(compared) if table else _point_columns(compared)  # type: ignore[arg-type]

    def row(cells: tuple[Any, ...]) -> Row:
        known = (None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells)
        return dict(zip(columns, known, strict=True))

    cells = zip(*(column.tolist() for column in columns.values()), strict=True)
    write_csv(file, list(columns), map(row, cells))
