"""The cells that hold one parameter's value, such that reading them gives it back exactly."""

from collections.abc import Callable, Iterator
from typing import Any

from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...engine.parameters.declarations import Parameter, Row, RowValues, Table
from ...engine.parameters.tables import SAMPLING_DAYS, Columns, SampleRow
from .keywords import END, REMOVED
from .rows import RowCells, by_day, by_index, coordinates, curves_of, repeats


def _exact(row: RowValues, expanded: list[float], read: Callable[[RowCells], object]) -> list[Any]:
    """The row spelt out, so that each cell can be changed alone, unless that loses its length."""
    typed = RowCells(dict(enumerate(expanded)), onward=len(expanded) - 1)
    return expanded if read(typed) == list(row) else [*row, END]


def _indexed(parameter: Row, row: RowValues, inherited: RowValues, width: int) -> list[Any]:
    expanded = list(row)
    if repeats(parameter):
        expanded = [row.at(index) for index in range(width)]
    elif parameter.blank is not None:
        expanded += [parameter.blank] * (len(inherited) - len(row))
    return _exact(row, expanded, lambda typed: by_index(parameter, typed, inherited))


def _sampled(
    parameter: SampleRow, row: RowValues, inherited: RowValues, preset: Preset, reference: Preset
) -> list[Any]:
    days, old_days = preset.values[SAMPLING_DAYS], reference.values[SAMPLING_DAYS]
    if len(row) not in (1, len(days)) or list(days) != sorted(set(days)):
        raise LGrowError(
            f"{preset.name}: {parameter.key} does not fit {SAMPLING_DAYS}, so it makes no table. "
            "List the days in order, and give each row a value for each of them."
        )
    expanded = [row.at(index) for index in range(len(days))]
    return _exact(row, expanded, lambda typed: by_day(parameter, typed, inherited, old_days, days))


def series_cells(
    parameter: Row, preset: Preset, reference: Preset, width: int
) -> Iterator[tuple[str, list[Any]]]:
    """The name and the cells of each row of a table, or of a row that stands alone."""

    def cells(row: RowValues, inherited: RowValues) -> list[Any]:
        if isinstance(parameter, Columns):
            return list(row)
        if isinstance(parameter, SampleRow):
            return _sampled(parameter, row, inherited, preset, reference)
        return _indexed(parameter, row, inherited, width)

    value, old = preset.values[parameter.key], reference.values[parameter.key]
    if not isinstance(parameter, Table):
        yield "", cells(value, old)
        return
    for name in old | value:
        inherited = parameter.row_to_edit(old, name)
        yield name, cells(value[name], inherited) if name in value else [REMOVED]


def curve_cells(
    parameter: Parameter, preset: Preset, reference: Preset
) -> Iterator[tuple[str, list[Any]]]:
    """A row for each coordinate of each curve or patch, with a cell for each point."""
    own, old = (curves_of(parameter, each.values[parameter.key]) for each in (preset, reference))
    for number in old | own:
        points = own.get(number, [])
        ending = [END] if len(points) < len(old.get(number, [])) else []
        for axis, name in enumerate(coordinates(parameter)):
            cells = [point[axis] for point in points] + ending
            yield f"{name} {number}".strip(), cells if points else [REMOVED]
