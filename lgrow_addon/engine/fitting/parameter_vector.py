"""The numbers of a preset as one flat vector, and the preset that another such vector makes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.splines import Spline
from ..growth.time_series import never_falling
from ..model.preset import Preset
from ..parameters.declarations import MAX_ROW, Numeric, Row, RowValues, Table, TableValues
from ..parameters.shapes import Function
from ..parameters.tables import SampleRow
from ..parameters.variation import Distribution

CLEAN_UP = "sampling.clean_up"


def is_by_number(parameter: Numeric) -> bool:
    """Whether it is a function that is only read at whole numbers, such as a leaf's."""
    return isinstance(parameter, Function) and parameter.of.endswith("number")


@lru_cache(maxsize=64)
def spline_basis(x: tuple[float, ...]) -> Floats:
    """The matrix from the heights of control points at `x` to the curve's heights there: (x, x)."""
    splines = (Spline(zip(x, unit, strict=True)) for unit in np.eye(len(x)).tolist())
    return np.array([spline.over(np.array(x)) for spline in splines]).T


@dataclass(frozen=True, eq=False)
class ParameterSlice:
    """One number, one row, or the heights of a function's points.

    A function of a leaf's number has its value at each leaf instead, so that each can differ.
    """

    parameter: Numeric
    row: str  # empty unless it is of a table
    indices: Ints  # in the vector
    listed: int  # how many of them the preset lists; the rest repeat the last of those
    x: tuple[float, ...] = ()  # of a function's points

    @property
    def name(self) -> str:
        """As `--set` names it."""
        return f"{self.parameter.key}.{self.row}" if self.row else self.parameter.key


def _recentre(preset: Preset, key: str, new: Any) -> Distribution:
    """A parameter's distribution, with the same width about a new mean."""
    spread, parameter = preset.distributions[key], preset.species.declared[key]
    if spread.one_of:
        if new not in spread.one_of:  # it replaces the first, which is the mean
            return replace(spread, one_of=(new, *spread.one_of[1:]))
        return replace(spread, one_of=(new, *(each for each in spread.one_of if each != new)))
    if spread.between:
        assert isinstance(parameter, Numeric)
        half = min(
            preset.values[key] - spread.between[0], new - parameter.low, parameter.high - new
        )
        ends = (new - half, new + half)
        return replace(spread, between=tuple(map(round, ends)) if parameter.whole else ends)
    return spread


def with_values(preset: Preset, changes: Mapping[str, Any]) -> Preset:
    """A preset with other means, and the distributions that it had."""
    distributions = dict(preset.distributions)
    for key in changes.keys() & distributions.keys():
        distributions[key] = _recentre(preset, key, changes[key])
    return replace(preset, values={**preset.values, **changes}, distributions=distributions)


class ParameterVector:
    """Slices are appended one by one. `start`, `low` and `high` are (numbers,)."""

    def __init__(self, preset: Preset, nodes: int) -> None:
        """`nodes` is the highest leaf observed, up to which rows and functions may differ."""
        self.preset, self._nodes = preset, min(nodes, MAX_ROW - 2)
        self.slices: dict[str, ParameterSlice] = {}
        self.start, self.low, self.high = np.zeros((3, 0))

    def _numbers(self, parameter: Numeric, row: str) -> tuple[list[float], tuple[float, ...]]:
        value = self.preset.values[parameter.key]
        if isinstance(parameter, Function):
            x, y = zip(*value, strict=True)
            if is_by_number(parameter):
                last = max(self._nodes, math.ceil(x[-1]) if min(y) < max(y) else 0, 2)
                x = tuple(range(int(parameter.span[0]), int(min(last, parameter.span[1])) + 1))
                y = tuple(value.over(np.array(x)).round(12).tolist())
            return list(y), x
        if not isinstance(parameter, Row):
            return [value], ()
        numbers = list(parameter.row_to_edit(value, row) if isinstance(parameter, Table) else value)
        if isinstance(parameter, SampleRow):
            numbers *= len(self.preset.values["sampling.days"]) // len(numbers)
            return never_falling(numbers) if self.preset.values[CLEAN_UP] else numbers, ()
        return numbers, ()

    def add(self, parameter: Numeric, row: str = "", reaching: int = 0) -> ParameterSlice:
        """Add a slice unless it is there. A row is lengthened to have the index `reaching`."""
        name = f"{parameter.key}.{row}" if row else parameter.key
        if name not in self.slices:
            numbers, x = self._numbers(parameter, row)
            listed, margin = len(numbers), 0.0
            if isinstance(parameter, Row):
                if parameter.blank is not None:
                    numbers += [parameter.blank] * (reaching + 1 - listed)
                elif parameter.open_ended:
                    by_node = parameter.by == "node" and numbers[-1] != parameter.never
                    last = max(reaching, self._nodes) if by_node else reaching
                    numbers += numbers[-1:] * (last + 2 - listed)
                # A limit that is also a sentinel would mean something else.
                if {parameter.low, parameter.high} & {parameter.blank, parameter.never}:
                    margin = 0.0 if parameter.whole else 0.01
            indices = len(self.start) + np.arange(len(numbers))
            self.slices[name] = ParameterSlice(parameter, row, indices, listed, x)
            self.start = np.append(self.start, numbers)
            self.low = np.append(self.low, np.minimum(parameter.low + margin, numbers))
            self.high = np.append(self.high, np.maximum(parameter.high - margin, numbers))
        return self.slices[name]

    def changes(self, numbers: Floats, digits: int | None = None) -> dict[str, Any]:
        """The values that differ from the preset's, by key, and rounded to any `digits`."""
        changes: dict[str, Any] = {}
        numbers = numbers.clip(self.low, self.high)
        for part in self.slices.values():
            parameter, key, own = part.parameter, part.parameter.key, numbers[part.indices]
            own = own.round() if parameter.whole else own
            kept = own == self.start[part.indices]
            if kept.all():
                continue
            if is_by_number(parameter):
                own, kept = np.linalg.solve(spline_basis(part.x), own), np.zeros_like(kept)
            if digits:
                own = np.where(kept, own, [float(f"{number:.{digits}g}") for number in own])
            own = own.clip(parameter.low, parameter.high)
            items = (own.astype(np.int64) if parameter.whole else own).tolist()
            if isinstance(parameter, Function):
                changes[key] = Spline(zip(map(float, part.x), items, strict=True))
            elif isinstance(parameter, Row):
                while len(items) > max(part.listed, 1) and items[-1] == items[-2]:
                    items.pop()
                row, rows = RowValues(items), changes.get(key, self.preset.values[key])
                changes[key] = TableValues({**rows, part.row: row}) if part.row else row
            else:
                changes[key] = items[0]
        return changes

    def clean_up(self, numbers: Floats) -> Floats:
        """The numbers, with each row of samples raised as the preset's clean-up would raise it."""
        numbers = numbers.copy()
        for part in self.slices.values():
            if isinstance(part.parameter, SampleRow) and self.preset.values[CLEAN_UP]:
                numbers[part.indices] = never_falling(numbers[part.indices].tolist())
        return numbers
