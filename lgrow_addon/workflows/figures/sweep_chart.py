"""The chart of a sweep. It needs Matplotlib, which is loaded only when one is drawn."""

import importlib.util
import math
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...engine.analysis.measure import columns_of
from ...engine.analysis.tree_descriptors import Row
from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...formats.disk.staging import check_writable, staged_file
from ...formats.figures.figure import BLUE, FURTHER_COLOURS, ORANGE
from ...formats.figures.printing import check_suffix

_STAMP_KEYS = {"svg": "Description", "pdf": "Subject", "png": "Comment"}
MOST_SHOWN = 4  # columns, unless the user names them
_MOST_TICKS, _MOST_VECTOR_DOTS = 12, 5000
_COLOURS = (BLUE, ORANGE, *FURTHER_COLOURS, "#000000")
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "text.parse_math": False,  # a $ in a title is a $
    "svg.fonttype": "none",  # so that text stays editable
    "pdf.fonttype": 42,
}


def check_chart(path: Path) -> None:
    """Refuse now, and not after the runs, if the chart could not be written."""
    check_suffix(path)
    if not importlib.util.find_spec("matplotlib"):
        raise LGrowError(
            f'{path}: a chart needs Matplotlib. Run `pip install ".[charts]"` in LGrow\'s folder, '
            "and use that `lgrow` and not Blender's."
        )
    check_writable(path.parent, [path.name])


def _changing(rows: Sequence[Row], columns: Sequence[str]) -> list[str]:
    """The columns that differ most between runs on one day, for their size."""
    day, changes = np.array([row["day"] for row in rows]), {}
    for column in columns:
        values = np.array([row[column] or 0 for row in rows], float)
        spans = [np.ptp(values[day == each]) for each in np.unique(day)]
        changes[column] = max(spans) / max(np.abs(values).max(), 1e-9)
    ranked = sorted(changes, key=lambda column: -changes[column])[:MOST_SHOWN]
    return [column for column in ranked if changes[column] > 1e-9] or [columns[0]]


def _places(words: Sequence[str]) -> dict[str, float]:
    """Numbers stand where they belong on an axis, and anything else in the order given."""
    try:
        return {word: float(word) for word in words}
    except ValueError:
        return {word: index for index, word in enumerate(dict.fromkeys(words))}


def _panel(axes: Any, rows: Sequence[Row], key: str, column: str, days: Sequence[Any]) -> None:
    """A dot for each run, and a line through each value's mean."""
    from matplotlib import colormaps
    from matplotlib.ticker import MaxNLocator

    words = [str(row[key]) for row in rows]
    places = _places(words)
    x = np.array([places[word] for word in words])
    y = np.array([math.nan if row[column] is None else row[column] for row in rows])
    ticks, many = np.unique(x), len(days) > len(_COLOURS)
    colours = colormaps["viridis"](np.linspace(0, 0.9, len(days))) if many else _COLOURS
    for day, colour in zip(days, colours, strict=False):
        chosen = np.array([day in (None, row["day"]) for row in rows])
        means = [y[chosen & (x == tick)].mean() for tick in ticks]
        if chosen.sum() > len(ticks):
            scatter = np.random.default_rng(0).uniform(-0.025, 0.025, chosen.sum()) * np.ptp(x)
            dots = {"alpha": 0.35, "linewidths": 0, "rasterized": len(x) > _MOST_VECTOR_DOTS}
            axes.scatter(x[chosen] + scatter, y[chosen], 12, color=colour, **dots)
        label = "Last day" if day is None else f"Day {day:g}"
        axes.plot(ticks, means, "o" if key == "seed" else "o-", color=colour, ms=4.5, label=label)
    axes.margins(x=0.12)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=y.dtype.kind == "i", min_n_ticks=1))
    if len(places) <= _MOST_TICKS or not all(word[-1].isdigit() for word in places):
        labels = [textwrap.fill(word, 12, max_lines=3) for word in places]
        axes.set_xticks(list(places.values()), labels)


def write_sweep_chart(
    path: Path,
    preset: Preset,
    keys: Sequence[str],
    rows: Sequence[Row],
    shown: Sequence[str] | None,
    stamp: str,
) -> None:
    """A panel for each varied key and each column shown. Without keys, the seeds are compared."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    # Runs of different lengths that are measured on their last days make one series.
    every_day = list(dict.fromkeys(row["day"] for row in rows))
    on_last_days = "plant.days" in keys and all(
        row["day"] == float(str(row["plant.days"])) for row in rows
    )
    days = [None] if on_last_days else every_day
    keys = keys or ["seed"]
    columns = shown or _changing(
        [{**row, "day": 0} for row in rows] if on_last_days else rows,
        columns_of("plant", tree=bool(preset.species.tree))[1:],
    )
    with rc_context(_STYLE), staged_file(path) as draft:
        size = (max(1 + 2 * len(keys), 4.5), 0.9 + 2 * len(columns))
        figure = Figure(size, dpi=200, layout="constrained")
        grid = figure.subplots(len(columns), len(keys), sharex="col", sharey="row", squeeze=False)
        for line, column in zip(grid, columns, strict=True):
            line[0].set_ylabel(column)
            for axes, key in zip(line, keys, strict=True):
                _panel(axes, rows, key, column, days)
        for axes, key in zip(grid[-1], keys, strict=True):
            unit = getattr(preset.species.declared.get(key.removesuffix(".mean")), "unit", "")
            axes.set_xlabel(f"{key}\n({unit})" if unit else key)
        figure.suptitle(preset.legend)
        handles, labels = grid[0, 0].get_legend_handles_labels()
        step, across = math.ceil(len(labels) / 12), 2 + len(keys)
        figure.legend(
            handles[::step], labels[::step], loc="outside lower center", ncols=across, frameon=False
        )
        kind = path.suffix[1:].lower()
        figure.savefig(draft, format=kind, metadata={_STAMP_KEYS[kind]: stamp})
