"""`lgrow sweep`: a run for every combination of some values, and for each seed."""

import argparse
import itertools
import json
import math
from collections.abc import Sequence
from contextlib import closing
from typing import TextIO

from ..charting import glyph_outlines
from ..engine.analysis.measure import preset_columns
from ..engine.analysis.tree_descriptors import Row
from ..engine.base.errors import LGrowError, suggest
from ..engine.model.preset import Preset, check_seed
from ..engine.plant.pose import checked_days
from ..formats.disk.staging import check_writable, staged_file
from ..formats.figures.files import check_font, write_figure
from ..formats.figures.printing import check_min_font, check_suffix
from ..formats.metadata import stamp
from ..formats.presets.edits import parse_change, parse_variation
from ..formats.text.csv_output import write_csv
from ..workflows.figures.sweep_chart import DPI, sweep_chart
from .loading import load, warn
from .progress_bars import ProgressBar
from .tables import table_output
from .workers import Run, cores, measure_runs, vary

MAX_RUNS, MAX_JOBS = 100_000, 256


def _factors(texts: Sequence[str]) -> dict[str, list[str]]:
    factors: dict[str, list[str]] = {}
    for key, values in map(parse_variation, texts):
        if key in factors:
            raise LGrowError(f"--vary: {key} is given twice. List all its values once.")
        factors[key] = values
    return factors


def _seeds(first: int | None, count: int | None) -> Sequence[int | None]:
    check_seed(first)
    if count is None:
        return [first]
    if not 1 <= count <= MAX_RUNS:
        raise LGrowError(f"--seeds {count} is not allowed. Give 1 to {MAX_RUNS:,}.")
    seeds = range(first or 0, (first or 0) + count)
    check_seed(seeds[-1])
    return seeds


def _runs(
    preset: Preset, factors: dict[str, list[str]], arguments: argparse.Namespace
) -> list[Run]:
    """Every run, once each value has been checked by itself."""
    seeds = _seeds(arguments.seed, arguments.seeds)
    count = len(seeds) * math.prod(map(len, factors.values()))
    if count > MAX_RUNS:
        raise LGrowError(
            f"{count:,} runs are over the limit of {MAX_RUNS:,}. Give fewer values or seeds."
        )
    changes = [[f"{key}={value}" for value in values] for key, values in factors.items()]
    for change in itertools.chain(*changes):
        vary(preset, [change])
    if "plant.days" not in factors:
        checked_days(preset.values["plant.days"], arguments.day or [])
    return [Run(each, seed) for each in itertools.product(*changes) for seed in seeds]


def _cell(change: str) -> tuple[str, str]:
    """A key, and its value as it was read. Whatever else was typed could pass for a formula."""
    key, value = parse_change(change)
    if isinstance(value, str):
        return key, value.strip()
    return key, json.dumps(value, separators=(",", ":"))


def _check_chart(arguments: argparse.Namespace, columns: Sequence[str]) -> None:
    if path := arguments.chart:
        check_suffix(path)
        check_min_font(arguments.min_font)
        check_writable(path.parent, [path.name])
        check_font(path, glyph_outlines)
    elif arguments.show or arguments.min_font is not None:
        flag = "--show" if arguments.show else "--min-font"
        raise LGrowError(f"{flag} is a setting of the chart. Add --chart FILE, as in sweep.svg.")
    for column in arguments.show or ():
        if column not in columns:
            raise LGrowError(f"--show: there is no column {column}. {suggest(column, columns)}")


def sweep(arguments: argparse.Namespace) -> None:
    """Nothing is printed or written unless every run succeeds."""
    with table_output(arguments.output, arguments.preset) as file:
        _sweep(arguments, file)


def _sweep(arguments: argparse.Namespace, file: TextIO) -> None:
    preset, factors = load(arguments.preset, arguments.set), _factors(arguments.vary)
    preset.require_model("swept")
    if not factors and arguments.seeds is None:
        raise LGrowError('there is nothing to sweep. Add --vary "KEY=A,B,C" or --seeds N.')
    jobs = min(cores(), MAX_JOBS) if arguments.jobs is None else arguments.jobs
    if not 1 <= jobs <= MAX_JOBS:
        raise LGrowError(f"--jobs {jobs} is not allowed. Give 1 to {MAX_JOBS}.")
    runs = _runs(preset, factors, arguments)
    columns = preset_columns(preset)
    _check_chart(arguments, columns[1:])

    rows: list[Row] = []
    warnings: list[str] = []
    results = measure_runs(arguments.preset, arguments.set, runs, arguments.day, jobs)
    with ProgressBar() as bar, closing(results):
        for done, (run, result) in enumerate(zip(runs, results, strict=True), 1):
            values = dict(map(_cell, run.changes))
            rows += [{**values, "seed": run.seed, **row} for row in result.rows]
            warnings += result.warnings
            bar.show("runs", done, len(runs))
    warn(warnings)
    if arguments.chart:
        made = stamp([(preset, arguments.seed)], vary=arguments.vary, seeds=arguments.seeds)
        figure = sweep_chart(preset, list(factors), rows, arguments.show, arguments.min_font)
        with staged_file(arguments.chart) as draft:
            warn(write_figure(figure, draft, DPI, glyph_outlines, made))
    write_csv(file, [*factors, "seed", *columns], rows)
