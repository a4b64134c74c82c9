"""For a species whose sizes are tables of measurements by sampling day."""

from dataclasses import replace
from typing import Any

from ..engine.base.checks import caller, text
from ..engine.growth.time_series import JUST_AFTER, TimeSeries, values_on
from ..engine.lsystem.measured_tables import Tables
from ..engine.parameters.declarations import Parameter
from ..engine.parameters.tables import CLEAN_UP, SAMPLING, SampleRow, SampleTable
from .declarations import Limits, Switch, common_fields, numeric_fields

__all__ = ["JUST_AFTER", "Samples", "Sampling", "Tables", "TimeSeries", "values_on"]


def Samples(
    key: str,
    default: Any,
    unit: str,
    limits: Limits,
    meaning: str,
    *,
    whole: bool = False,
    first_row: str = "",
) -> Parameter:
    """A value for each sampling day. With a `first_row` such as "m1", a row for each organ."""
    fields = common_fields(key, default, meaning) | numeric_fields(unit, limits, whole)
    if not first_row:
        return SampleRow(**fields)
    name = text("first_row", first_row, r"[a-z]+[1-9](_[1-9])?", 'a name like "m1" or "m1_1"')
    return SampleTable(**fields, first_row=name)


def Sampling(days: Any, clean_up: bool | None) -> tuple[Parameter, ...]:
    """The two parameters that `Tables` needs: `sampling.days` and `sampling.clean_up`."""
    return (
        replace(SAMPLING, default=days, place=caller()),
        Switch(CLEAN_UP, clean_up, "Whether a value that falls is raised to the one before it"),
    )
