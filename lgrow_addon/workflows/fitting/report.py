"""What a fit tells its user: a short report, and every residual as CSV."""

import math
import statistics
from collections.abc import Iterator
from typing import Any, TextIO

import numpy as np

from ...engine.base.arrays import Ints
from ...engine.fitting.comparison import Comparison, Errors, PointComparison, TableComparison
from ...engine.fitting.data import view_name
from ...engine.fitting.solution import Solution
from ...engine.fitting.targets import PLACES
from ...engine.fitting.uncertainty import TOLERANCE, ConfidenceInterval
from ...engine.model.preset import Preset
from ...engine.parameters.declarations import TableValues
from ...formats.figures.figure import printable
from ...formats.observations.readings import split_column
from ...formats.observations.table import Observations
from ...formats.text.csv_output import write_rows

_MOST_CELLS = 3  # changed in a row, beyond which the whole row is shown
_MOST_SERIES, _LINE_WIDTH = 8, 90
_ENDS, _STAGES = ("collar", "tip"), ("before", "after")


def rounded(number: float) -> str:
    """An error, to about three digits."""
    return f"{number:.{0 if number >= 99.95 else 1 if number >= 0.995 else 2}f}"


def series_of(compared: TableComparison) -> dict[str, Ints]:
    """The entries of each thing measured, from the furthest off. Places and ages count less."""
    data = compared.data
    columns, column_of = np.unique(data.column, return_inverse=True)
    words = ["position" if each in PLACES else split_column(each)[0] for each in columns.tolist()]
    names = np.char.add(np.char.add(data.kind, " "), np.array(words)[column_of])
    series = {
        name.strip().replace("_", " "): np.flatnonzero(names == name)
        for name in dict.fromkeys(names[~compared.held].tolist())
    }
    errors = compared.errors
    off = {name: errors[:, rows].mean() for name, rows in series.items()}
    minor = {name: 0.1 if name.endswith(("position", "age")) else 1 for name in series}
    return dict(sorted(series.items(), key=lambda item: -off[item[0]] * minor[item[0]]))


def root_mean_square(compared: TableComparison, rows: Ints) -> list[float]:
    """The error of some entries, before and after. An organ that the plant lacks counts as 0."""
    squares = (np.nan_to_num(compared.model[:, rows]) - compared.data.value[rows]) ** 2
    return np.sqrt(squares.sum(axis=1) / max(len(rows), 1)).tolist()


def _as_setting(value: Any, *, nested: bool = False) -> str:
    """As `--set` takes it."""
    if isinstance(value, tuple):
        items = ",".join(_as_setting(item, nested=True) for item in value)
        return f"[{items}]" if nested or (value and isinstance(value[0], tuple)) else items
    return f"{value:.6g}" if isinstance(value, float) else str(value).lower()


def _changes(name: str, old: Any, new: Any, unit: str) -> Iterator[str]:
    if isinstance(new, TableValues):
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
    before, after = _as_setting(old), f"{_as_setting(new)} {unit}".rstrip()
    gap = "\n" + " " * len(name) if len(name) + len(before) + len(after) > _LINE_WIDTH else ""
    yield f"  {name}: {before}{gap} -> {after}"


def _error_lines(compared: Comparison) -> Iterator[str]:
    if isinstance(compared, TableComparison):
        title, kinds, height = "Error, % of usual size", {"": compared.errors}, None
    else:
        title, height = f"Error, {compared.unit}", compared.height
        kinds = {"tips, ": compared.errors, "collars, ": compared.distances[:, 0]}
    yield f"{title:24}{'median':>14}{'90th percentile':>19}{'count':>8}"
    shares = []
    for kind, errors in kinds.items():
        for use, among in (("fitted", ~compared.held), ("held out", compared.held)):
            before, after = (Errors.of(row[among], compared.unit) for row in errors)
            if before and after:
                pairs = (before.median, after.median), (before.p90, after.p90)
                median, p90 = (f"{rounded(old)} -> {rounded(new)}" for old, new in pairs)
                yield f"  {kind + use:20}{median:>16}{p90:>19}{after.count:>8}"
                if height and kind == "tips, ":
                    percent = [[f"{100 * each / height:.1f}" for each in pair] for pair in pairs]
                    median, p90 = map(" -> ".join, percent)
                    shares.append(f"  {kind + use:20}{median:>16}{p90:>19}")
    if height:
        yield f"As % of the final height, {rounded(height)} {compared.unit}"
        yield from shares


def _interval_line(name: str, interval: ConfidenceInterval) -> str:
    def size(share: float) -> str:
        return f"{100 * share:.0f} %" if share < 0.75 else "unknown"

    if len(where := interval.where) > _MOST_CELLS:
        typical, places = statistics.median(where.values()), ", ".join(f"{x:g}" for x in where)
        return f"  {name} at {places}: median {size(typical)}, worst {size(interval.share)}"
    places = ", ".join(f"{place:g} ({size(share)})" for place, share in where.items())
    return f"  {name} at {places}" if places else f"  {name} ({size(interval.share)})"


def _series_lines(compared: TableComparison) -> Iterator[str]:
    """The errors in their own units, since a median over all columns hides the few that are off."""
    series, data = series_of(compared), compared.data
    held = f"{'held out':>18}" if compared.held.any() else ""
    yield from ("", f"{'Root mean square error':28}{'fitted':>18}{held}")
    for name, rows in list(series.items())[:_MOST_SERIES]:
        cells = []
        for own in (rows[~compared.held[rows]], rows[compared.held[rows]]):
            errors = root_mean_square(compared, own)
            cells.append(" -> ".join(map(rounded, errors)) if len(own) else "")
        unit = split_column(str(data.column[rows[0]]))[1]
        label = f"{name}, {unit}" if unit else name
        yield f"  {label:26}{cells[0]:>18}{cells[1]:>18}".rstrip()
    if len(series) > _MOST_SERIES:
        yield f"  and {len(series) - _MOST_SERIES} more, which were less far off"


def report(
    start: Preset, used: Observations, solution: Solution, compared: Comparison, seed: int | None
) -> str:
    """The errors before and after, what changed, and what is uncertain."""
    whom = start.title if seed is None else f"{start.title} (seed {seed})"
    lines = [f"Fitted {whom} to {printable(used.path.name)}: {used.summary}", ""]
    lines += _error_lines(compared)
    if isinstance(compared, TableComparison):
        lines += _series_lines(compared)
    else:
        for camera, scale in compared.estimated_scales.items():
            view = " from the top" if camera == "top" else ""
            lines.append(
                f"Estimated scale{view}: {scale:.4g} mm a pixel. "
                "It rests on the preset's longest leaf, as do all fitted lengths."
            )
    heading = "Changed" if solution.values else "Nothing changed: no change fits clearly better."
    lines += ["", heading]
    for key, value in solution.values.items():
        unit = getattr(start.species.declared[key], "unit", "")
        margin = solution.intervals.get(key)
        if margin and isinstance(value, float) and margin.size and margin.share > 1e-3:
            unit = f"+/- {float(f'{margin.size:.2g}'):g} {unit}"
        lines += _changes(key, start.values[key], value, unit)
    if solution.at_limit:
        lines += ["", f"At a limit: {', '.join(solution.at_limit)}"]
    if unsure := {name: ci for name, ci in solution.intervals.items() if ci.share > TOLERANCE}:
        lines += ["", f"Not determined to within {100 * TOLERANCE:g} % (two standard errors)"]
        lines += [_interval_line(name, each) for name, each in unsure.items()]
    if solution.confounded:
        lines += ["", "Would fit about as well"]
        for key, others in solution.confounded.items():
            lines.append(f"  for {key}: {', '.join(others[:4])}")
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
    points = (compared.observed, *compared.model)
    for stage, ends in zip(("observed", *_STAGES), points, strict=True):
        columns[f"{stage}_right_{unit}"], columns[f"{stage}_up_{unit}"] = ends[end, row].T
    for stage, distances in zip(_STAGES, compared.distances, strict=True):
        columns[f"error_{stage}_{unit}"] = distances[end, row]
    return {**columns, "use": np.where(compared.held[row], "held out", "fitted")}


def _is_nan(cell: object) -> bool:
    return isinstance(cell, float) and math.isnan(cell)


def write_residuals(file: TextIO, compared: Comparison) -> None:
    """A row for each number or point. Its only words are codes that the reader has checked."""
    if isinstance(compared, TableComparison):
        columns = _table_columns(compared)
    else:
        columns = _point_columns(compared)
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    write_rows(file, [list(columns)])
    write_rows(file, ([None if _is_nan(cell) else cell for cell in row] for row in rows))
