"""Grow some presets, and save their growth curves or their chronology."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import cast

import numpy as np

from ...engine.analysis.measure import columns_of, days_of, plant_rows
from ...engine.base.arrays import Floats
from ...engine.base.dates import YEAR
from ...engine.base.errors import LGrowError, suggest
from ...engine.base.progress import Progress, Steps
from ...engine.model.growing import grow
from ...engine.model.preset import Preset, check_seed
from ...engine.plant.tables import Plant
from ...formats.disk.staging import staged_file
from ...formats.figures.figure import POINTS_PER_MM, Figure
from ...formats.figures.files import check_font, write_figure
from ...formats.figures.printing import check_print
from ...formats.figures.shaping import Typeface
from ...formats.metadata import stamp
from ...formats.presets.references import wild_type_of
from .chronology_chart import chronology_chart
from .growth_chart import Curves, choose_columns, growth_chart
from .min_font import check_width, enlarge, enlargement, least_size

KINDS = ("growth", "chronology")
MAX_PRESETS, MAX_SEEDS = 12, 200
_MOST_DAYS = 80  # on which each plant is measured

Individual = tuple[Preset, int | None]  # a preset and a seed


def _legend_labels(plants: Sequence[Individual]) -> list[str]:
    seeds_differ = len({seed for _, seed in plants}) > 1
    return [
        f"{preset.legend}, seed {seed}" if seeds_differ and seed is not None else preset.legend
        for preset, seed in plants
    ]


def _sample_days(plant: Plant) -> Floats:
    """Whole days or simple fractions of them, since a paper's own numbers are for whole days."""
    if 0 < len(observed := plant.source.observed_days()) <= _MOST_DAYS:
        return observed
    spacing = plant.last_day / _MOST_DAYS
    step = np.ceil(spacing) if spacing > 0.5 else 1 / min(np.floor(1 / spacing), 4)
    days = [*np.arange(0, plant.last_day, step), plant.last_day]
    if plant.source.perennial:  # whose blossom would come and go between two of those
        flowers = plant.organs.role == "flower"
        middles = (plant.organs.birth[flowers] + plant.organs.death[flowers]) / 2
        years = middles // YEAR
        days += [np.median(middles[years == year]).round() for year in np.unique(years)]
    return np.unique(np.minimum(days, days_of(plant, None)))


def _measure(
    plant: Plant, days: Floats, table: Sequence[str], progress: Progress
) -> Steps[list[Floats]]:
    """(columns, days) for a plant, or for each of those that one file holds."""
    by_plant = defaultdict[object, Floats](lambda: np.zeros((len(table), len(days))))
    for row in plant_rows(plant, days):
        at = np.abs(days - cast(float, row["day"])).argmin()
        by_plant[row.get("plant")][:, at] = np.array([row[column] for column in table], float)
        yield progress
    return list(by_plant.values())


def _growth_steps(
    plants: Sequence[Individual],
    seeds: int | None,
    show: Sequence[str] | None,
    width: float,
    warnings: list[str],
) -> Steps[Figure]:
    tables = [columns_of("plant", tree=bool(preset.species.tree))[1:] for preset, _ in plants]
    blank = Curves("", np.empty(0), {key: np.empty(0) for table in tables for key in table})
    choose_columns([blank], show)  # refuses an unknown column before any plant is grown
    curves, count = list[Curves](), seeds or 1
    for (preset, seed), name, table in zip(plants, _legend_labels(plants), tables, strict=True):
        runs: list[Floats] = []
        days: Floats = np.empty(0)
        for number in range(count):
            progress = Progress("measuring", len(curves) * count + number, len(plants) * count)
            yield progress
            plant = grow(preset, (seed or 0) + number if seeds else seed)
            days = days if number else _sample_days(plant)
            warnings += plant.warnings
            runs += yield from _measure(plant, days, table, progress)
        curves.append(Curves(name, days, dict(zip(table, np.stack(runs, axis=1), strict=True))))
    return growth_chart(curves, choose_columns(curves, show), width)


def _chronology_steps(
    plants: Sequence[Individual], width: float, least_font: float, warnings: list[str]
) -> Steps[Figure]:
    grown: list[Plant] = []
    for preset, seed in plants:
        yield Progress("growing", len(grown), len(plants))
        grown.append(grow(preset, seed))
        warnings += grown[-1].warnings
    named = list(zip(_legend_labels(plants), grown, strict=True))
    return chronology_chart(named, width, least_font)


def _check(count: int, kind: str, show: Sequence[str] | None, seeds: int | None) -> None:
    if kind not in KINDS:
        raise LGrowError(f"there is no chart named {kind!r}. {suggest(kind, KINDS)}")
    if not 1 <= count <= MAX_PRESETS:
        raise LGrowError(f"a chart cannot show {count} presets. Give 1 to {MAX_PRESETS}.")
    if kind != "growth" and (show or seeds is not None):
        raise LGrowError("columns and a number of seeds are for growth curves. Leave them out.")
    if seeds is not None and not 1 <= seeds <= MAX_SEEDS:
        raise LGrowError(f"{seeds} seeds are not allowed. Give 1 to {MAX_SEEDS}.")


def chart_steps(
    plants: Sequence[Individual],
    path: Path,
    typeface: Typeface,
    *,
    kind: str,
    show: Sequence[str] | None,
    seeds: int | None,
    width_mm: float,
    dpi: float,
    min_font: float | None = None,
) -> Steps[list[str]]:
    """Save a chart, and return any warnings. A lone variant gets its wild type too."""
    _check(len(plants), kind, show, seeds)
    check_print(path, width_mm, dpi, min_font)
    check_width(width_mm, min_font)
    for preset, seed in plants:
        if preset.tracing and preset.tracing.still:
            raise LGrowError(f"{preset.name}: has one date, and so no growth to chart. Measure it.")
        check_seed((seed or 0) + (seeds or 1) - 1)
    check_font(path, typeface)
    warnings: list[str] = []
    width = width_mm * POINTS_PER_MM / enlargement(min_font)
    if kind == "chronology":
        figure = yield from _chronology_steps(plants, width, least_size(min_font), warnings)
    else:
        if len(plants) == 1 and (wild_type := wild_type_of(plants[0][0])):
            plants = [(wild_type, plants[0][1]), *plants]
        figure = yield from _growth_steps(plants, seeds, show, width, warnings)
    figure = enlarge(figure, min_font)
    yield Progress(path.name, 1, 1)  # the last chance to cancel before the file is written
    with staged_file(path) as draft:
        metadata = stamp(plants, **({"seeds": seeds} if seeds else {}))
        warnings += write_figure(figure, draft, dpi, typeface, metadata)
    return list(dict.fromkeys(warnings))
