"""The rows of `lgrow measure` that a page holds, so that it can show an organ's."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.analysis.measure import measurer_for
from ...engine.base.arrays import Bools, Floats, Ints
from ...engine.base.organ_kinds import APEX
from ...engine.base.progress import Progress, Steps
from ...engine.growth.curves import INSTANT_DAYS
from ...engine.plant.tables import Plant
from .archive import Archive, Json

# A plant with more organs times days, or more days, is measured at longer intervals.
MAX_ROWS, MAX_DAYS = 500_000, 400
_SAME_ON_ALL_DAYS = ("id", "parent", "kind", "code", "part", "order", "rank", "plant", "label")
_SIZES = ("length_mm", "width_mm", "area_mm2")
_SIZE_STEP, _OTHER_STEP = 0.001, 0.01


def _lives(plant: Plant, days: Floats) -> tuple[Ints, Ints]:
    """For each organ, the slice of some sorted days on which `Organs.living` counts it."""
    organs = plant.organs
    first, end = np.searchsorted(days + INSTANT_DAYS, [organs.birth, organs.death])
    return first, np.maximum(first, end)


def _measured_days(plant: Plant, shown: Floats, wanted: Bools) -> Floats:
    """Every whole or observed day, or as many as fit. Each organ that has one keeps one."""
    low, high = shown.min(), shown.max()
    days = np.unique([low, high, *np.arange(math.ceil(low), high), *plant.source.observed_days()])
    days = days[(low <= days) & (days <= high)]
    first, end = (each[wanted] for each in _lives(plant, days))
    interval = math.ceil(max((end - first).sum() / MAX_ROWS, len(days) / MAX_DAYS))
    kept = np.isin(days, plant.source.observed_days())
    kept[::interval] = kept[-1] = True
    # Of the organs that would be missed, the first to die decides each further day.
    for start, stop in sorted(set(zip(first.tolist(), end.tolist(), strict=True)), key=max):
        if start < stop and not kept[start:stop].any():
            kept[stop - 1] = True
    return days[kept]


def _column(archive: Archive, name: str, values: NDArray[Any]) -> Json:
    if values.dtype.kind == "f":
        return archive.add(values, _SIZE_STEP if name in _SIZES else _OTHER_STEP)
    return archive.add(values) if values.dtype.kind in "iu" else archive.add_words(values)


def measurement_steps(archive: Archive, plant: Plant, shown: Floats, drawn: Bools) -> Steps[Json]:
    """Store the measurements of the `drawn` organs over the days that are `shown`.

    An organ has `count` rows in each `daily` column, for the days from `days[first]` on.
    """
    wanted = drawn & (plant.organs.kind != APEX)
    days = _measured_days(plant, shown, wanted)
    first, end = _lives(plant, days)
    count = (end - first) * wanted
    daily: dict[str, list[NDArray[Any]]] = {}
    rows = []
    for index, table in enumerate(measurer_for(plant).organ_tables(days)):
        yield Progress("Measuring", index, len(days))
        rows.append(np.flatnonzero(wanted & (first <= index) & (index < end)))
        for name, values in table.items():
            if name not in _SAME_ON_ALL_DAYS:
                daily.setdefault(name, []).append(np.asarray(values)[rows[-1]])
    by_organ = np.argsort(np.concatenate(rows), kind="stable")
    return {
        "days": days.tolist(),
        "first": archive.add(first),
        "count": archive.add(count),
        "fixed": {
            name: _column(archive, name, np.asarray(values))
            for name, values in table.items()
            if name in _SAME_ON_ALL_DAYS
        },
        "daily": {
            name: _column(archive, name, np.concatenate(parts)[by_organ])
            for name, parts in daily.items()
        },
    }
