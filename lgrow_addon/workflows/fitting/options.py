"""Turn what the user asks of a fit into parameters to adjust, and observations to use."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import numpy as np

from ...engine.base.arrays import Bools
from ...engine.base.errors import LGrowError, suggest
from ...engine.fitting.data import TOP, ImagePoints, Observed, view_name
from ...engine.fitting.free_parameters import Selection, can_fit, default_selections
from ...engine.model.preset import Preset
from ...engine.parameters.declarations import MAX_ROW, BadValueError, Parameter, Row, Table
from ...formats.observations.points import SCALES, parse_view
from ...formats.observations.table import Observations
from ...formats.text.messages import first_few
from ...formats.text.toml_file import tidy_key

Days: TypeAlias = Sequence[float | str] | str | None
Views: TypeAlias = Sequence[float | str] | str | None

_LISTED = 12  # of a table's days or views, in a message
_KEY = re.compile(r"(\w+\.\w+)(?:\.(\w+))?(?:\[(\d{1,9})\])?")


def _check_part(preset: Preset, parameter: Parameter, row: str, index: int | None) -> None:
    value = preset.values[parameter.key]
    if row and isinstance(parameter, Table):
        parameter.check_name(row)
        value = parameter.row_to_edit(value, row)
    elif row or not isinstance(parameter, Row):
        raise BadValueError(f"it has no such part. Name {parameter.key} alone.")
    elif isinstance(parameter, Table):
        raise BadValueError(f"name a row, as in {parameter.key}.{parameter.first_row}[{index}].")
    count = MAX_ROW - 2 if parameter.open_ended else len(value)
    if index is not None and index >= count:
        raise BadValueError(f"the row has no such value. Give an index from 0 to {count - 1}.")


def _selections(preset: Preset, given: str) -> list[Selection]:
    declared, text = preset.species.declared, tidy_key(given).removesuffix(".mean")
    if group := [key for key in declared if key.startswith(f"{text}.")]:
        fittable = [Selection(key) for key in group if can_fit(declared[key])]
        selections = default_selections(preset, text) or fittable
        if not selections:
            raise LGrowError(f"nothing in {text} can be fitted. Name another group.")
        return selections
    parts = _KEY.fullmatch(text)
    if not parts or parts[1] not in declared:
        known = [key for key in declared if can_fit(declared[key])]
        near = [key for key in known if key.startswith(text.split(".")[0] + ".")]
        near = near or (known if "." in text else list({key.split(".")[0]: 0 for key in known}))
        raise LGrowError(
            f"{preset.species.name} has no parameter {given[:80]} to adjust. {suggest(text, near)}"
        )
    key, row, index = parts[1], parts[2] or "", int(parts[3]) if parts[3] else None
    if not can_fit(declared[key]):
        raise LGrowError(f"{key} cannot be fitted. Leave it out, and set it yourself.")
    if row or index is not None:
        try:
            _check_part(preset, declared[key], row, index)
        except BadValueError as bad:
            raise LGrowError(f"cannot adjust {text}: {bad.cause}") from None
    return [Selection(key, row, index, named=True)]


def selections_for(preset: Preset, keys: Sequence[str] | None) -> list[Selection]:
    """What may change: groups, keys, rows and cells as `--set` names them, or else the usual."""
    preset.require_model("fitted")
    if keys is None:
        return default_selections(preset)
    if not keys:
        raise LGrowError("no parameter is chosen. Choose one, or let the fit choose.")
    return [selection for key in _as_list(keys) for selection in _selections(preset, str(key))]


def _as_list(given: Sequence[float | str] | str | float) -> Sequence[float | str]:
    return [given] if isinstance(given, str | int | float) else given


def _on_days(path: Path, data: Observed, days: Days) -> Bools:
    chosen = np.zeros(len(data), bool)
    for day in () if days is None else _as_list(days):
        try:
            if day in ("odd", "even"):
                own = data.day % 2 == (1 if day == "odd" else 0)
            else:
                own = np.isclose(data.day, float(day))
        except ValueError:
            raise LGrowError(f"{day!r} is not a day. Give a number, odd or even.") from None
        if not own.any():
            listed = first_few([f"{each:g}" for each in np.unique(data.day)], _LISTED)
            raise LGrowError(f"{path}: has nothing for day {day}. Choose from: {listed}.")
        chosen |= own
    return chosen


def _choose_views(path: Path, data: ImagePoints, views: Views, scale: float | None) -> ImagePoints:
    if views is not None:
        wanted = [parse_view(str(view)) for view in _as_list(views)]
        for given, view in zip(_as_list(views), wanted, strict=True):
            if view not in data.view.tolist():
                listed = first_few([view_name(each) for each in np.unique(data.view)], _LISTED)
                raise LGrowError(f"{path}: has no view {given}. Choose from: {listed}.")
        data = data.only(np.isin(data.view, np.array(wanted, float)))
    if scale is None:
        return data
    if not SCALES[0] <= scale <= SCALES[1]:
        raise LGrowError(
            f"a scale of {scale:g} is not allowed. Give {SCALES[0]:g} to {SCALES[1]:g} mm a pixel."
        )
    return replace(data, mm_per_pixel=np.full(len(data), float(scale)))


def chosen_data(
    observations: Observations, views: Views, days: Days, hold_out: Days, scale: float | None
) -> tuple[Observed, Bools]:
    """The observations to use, and which of them are held out."""
    data, path = observations.data, observations.path
    if isinstance(data, ImagePoints):
        data = _choose_views(path, data, views, scale)
    elif views is not None or scale is not None:
        raise LGrowError(f"{path}: holds measurements, which have no view or scale. Give neither.")
    held = _on_days(path, data, hold_out)
    used = held | (True if days is None else _on_days(path, data, days))
    data, held = data.only(used), held[used]
    if held.all():
        raise LGrowError(f"{path}: nothing is left to fit. Hold out fewer days, or choose more.")
    if isinstance(data, ImagePoints):
        if np.isnan(data.tip[~held]).all():
            raise LGrowError(f"{path}: has no leaf tip to fit. Fill in tip_x and tip_y.")
        if not set(data.view == TOP) <= set(data.view[~held] == TOP):
            raise LGrowError(f"{path}: a camera has only days that are held out. Hold out fewer.")
    return data, held
