"""What a row of cells means beside the reference's row. Writing and reading both go by this.

A cell stands for its own node and no other, and a blank one for the reference's value there.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...engine.growth.time_series import TimeSeries
from ...engine.parameters.declarations import Parameter, Row
from ...engine.parameters.shapes import CrossSection, Function, HalfBlade, Midribs, Outlines
from ...engine.parameters.tables import SampleRow


@dataclass
class RowCells:
    """What stands in a row's cells, by index from 0."""

    values: dict[int, Any] = field(default_factory=dict)
    onward: int | None = None  # of a value under a heading like `node 15+`
    end: int | None = None  # of the word that ends the row
    removed: bool = False

    def __bool__(self) -> bool:
        return bool(self.values) or self.end is not None or self.removed


def repeats(parameter: Row) -> bool:
    """Whether a row's last value serves all that follow. Each stage has a shape, so stages end."""
    return parameter.open_ended and parameter.blank is None and parameter.by != "stage"


def overlay(typed: RowCells, inherited: Sequence[Any], beyond: Any = None) -> list[Any]:
    """The typed values over the inherited ones, and over `beyond` where those have run out."""
    count = typed.end or max(max(typed.values, default=-1) + 1, len(inherited))
    under = [*inherited, *[beyond] * (count - len(inherited))]
    return [typed.values.get(index, under[index]) for index in range(count)]


def _trim(row: Sequence[float], filler: float | None) -> list[float]:
    """A row without the last values that go without saying."""
    kept = list(row)
    while len(kept) > 1 and kept[-1] == (kept[-2] if filler is None else filler):
        kept.pop()
    return kept


def by_index(parameter: Row, typed: RowCells, inherited: Sequence[float]) -> list[Any]:
    """The row that some cells make. It has None where the reference cannot fill a blank."""
    if not repeats(parameter):
        row = overlay(typed, inherited, parameter.blank)
        if parameter.blank is None:
            return row
    else:
        under = list(inherited)
        if typed.onward is not None:
            under = overlay(RowCells(end=typed.onward + 1), under, under[-1])
            under[-1] = typed.values[typed.onward]
        row = overlay(typed, under, under[-1])
        row += [] if typed.end else under[-1:]
    if typed.end:
        return row
    row = _trim(row, parameter.blank)
    return list(inherited) if row == _trim(inherited, parameter.blank) else row


def _on_days(
    parameter: SampleRow, row: Sequence[float], old_days: Sequence[float], days: Sequence[float]
) -> list[float]:
    """The reference's values on other days, along the curve that its plant grows by."""
    values = [*row] * len(old_days) if len(row) == 1 else [*row]
    if len(values) != len(old_days) or list(old_days) != sorted(set(old_days)):
        return []  # such a reference has no curve
    known = dict(zip(old_days, values, strict=True))
    curve = TimeSeries((0.0, *old_days), (0.0, *values))(np.array(days)).tolist()
    digits = 0 if parameter.whole else 3
    return [known.get(day, round(value, digits)) for day, value in zip(days, curve, strict=True)]


def is_left_over(
    typed: RowCells, inherited: Sequence[float], old_days: Sequence[float], days: Sequence[float]
) -> bool:
    """Whether a row still holds the reference's numbers, under days that were typed over."""
    count = min(len(days), len(inherited))
    untouched = dict(enumerate(inherited[:count]))
    moved = list(days[:count]) != list(old_days[:count])
    return moved and not typed.end and typed.values == untouched


def by_day(
    parameter: SampleRow,
    typed: RowCells,
    inherited: Sequence[float],
    old_days: Sequence[float],
    days: Sequence[float],
) -> list[Any]:
    """The measurements that some cells make, on the sheet's days."""
    under = _on_days(parameter, inherited, old_days, days)
    if is_left_over(typed, inherited, old_days, days):
        typed = RowCells()
    row = overlay(typed, under)
    if typed.end:
        return row if len(row) == 1 else row + row[-1:] * (len(days) - len(row))
    row += [None] * (len(days) - len(row))
    return list(inherited) if row == under and len(inherited) == 1 else row


def coordinates(parameter: Parameter) -> tuple[str, ...]:
    """The names of a drawn parameter's coordinates, or none if it is not drawn."""
    for kind, names in (
        (Function, ("x", "y")),
        (CrossSection, ("left", "up")),
        (Outlines, ("across", "along")),
        (Midribs, ("outward", "forward")),
        (HalfBlade, ("heading", "left", "up")),
    ):
        if isinstance(parameter, kind):
            return names
    return ()


def curves_of(parameter: Parameter, value: Any) -> dict[str, list[Any]]:
    """Each curve's or patch's points, by the number that ends its rows' names, if any."""
    if isinstance(parameter, HalfBlade):
        flat = ([point for row in patch for point in row] for patch in value)
        return {str(number): points for number, points in enumerate(flat, 1)}
    if isinstance(parameter, Midribs):
        return {str(number): list(curve) for number, curve in enumerate(value)}
    return {"": list(value)}


def from_curves(parameter: Parameter, curves: list[list[Any]]) -> list[Any]:
    """What a declaration checks, from the points that `curves_of` gives."""
    if isinstance(parameter, HalfBlade):
        return [[points[at : at + 4] for at in range(0, len(points), 4)] for points in curves]
    return curves if isinstance(parameter, Midribs) else curves[0]


def outgrows(parameter: Parameter, xs: list[float], typed: RowCells) -> bool:
    """Whether a function's typed points reach as far as the inherited one after them."""
    count = len(typed.values)
    whole = set(typed.values) == set(range(count)) and 1 < count < len(xs)
    changed = whole and [typed.values[index] for index in range(count)] != xs[:count]
    return isinstance(parameter, Function) and changed and typed.values[count - 1] >= xs[count]
