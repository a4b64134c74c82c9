"""The chart of a sweep: a panel for each varied key and measured column."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...engine.analysis.measure import preset_columns
from ...engine.analysis.tree_descriptors import Row
from ...engine.base.arrays import Floats
from ...engine.display.colour_scale import scale_colours
from ...engine.growth.colours import code_of
from ...engine.model.preset import Preset
from ...formats.figures.figure import BLUE, FURTHER_COLOURS, INK, ORANGE, Figure, text_width
from .axes import Axes, round_ticks, split_at_gaps
from .legend import LETTER_TYPE, TYPE, draw_legend
from .min_font import enlargement

DPI = 200
MOST_SHOWN = 4  # columns, unless the user names them
_MOST_TICKS, _MOST_LEGEND_ENTRIES, _MOST_DOTS = 12, 12, 5000
_COLOURS = (BLUE, ORANGE, *FURTHER_COLOURS, INK)
_X_MARGIN, _Y_MARGIN, _JITTER = 0.12, 0.04, 0.02  # fractions of an axis's range
# In points.
_MIN_WIDTH, _TITLE_HEIGHT, _GAP = 324, 26, 14
_PANEL_WIDTH, _MAX_PANEL_WIDTH, _PANEL_HEIGHT = 130, 480, 125
_DOT_RADIUS, _MEAN_RADIUS, _LINE_WIDTH = 1.7, 2.5, 1.4


def _label_width(label: str) -> float:
    return max(text_width(f"{line} ", TYPE) for line in label.split("\n"))


def _x_axis(words: Sequence[str], left: float, width: float) -> tuple[Floats, Axes, list[str]]:
    """Each word's x, axes to suit them, and the ticks' labels. Long labels widen the axes."""
    try:
        places = {word: float(word) for word in words}
    except ValueError:  # values other than numbers are evenly spaced, in the order given
        places = {word: index for index, word in enumerate(dict.fromkeys(words))}
        labels = {x: textwrap.fill(word, 12, max_lines=3) for word, x in places.items()}
        needed = len(labels) * max(map(_label_width, labels.values())) + 1
        width, limits = max(width, min(needed, _MAX_PANEL_WIDTH)), (-0.5, len(labels) - 0.5)
    else:
        labels = dict(sorted((x, word) for word, x in places.items()))
        margin = _X_MARGIN * (max(labels) - min(labels)) or 1
        limits = (min(labels) - margin, max(labels) + margin)
        if len(labels) > _MOST_TICKS:
            ticks = round_ticks(np.array(list(labels)), 6, least_step=0, with_zero=False)
            labels = {x: f"{x:.10g}" for x in ticks if limits[0] < x < limits[1]}
    axes = Axes(left, 0, width, _PANEL_HEIGHT, np.array(list(labels)), np.arange(2.0), limits)
    shown, free_from = [], -math.inf  # a label that would overlap the last is left blank
    for (x, _), label in zip(axes.at(axes.x_ticks, 0), labels.values(), strict=True):
        shown.append(label if x - _label_width(label) / 2 >= free_from else "")
        free_from = x + _label_width(label) / 2 if shown[-1] else free_from
    return np.array([places[word] for word in words]), axes, shown


def _y_ticks(y: Floats) -> Floats:
    """Around the values, so that small differences show, or from 0 if they do not differ."""
    known = y[~np.isnan(y)]
    least_step = 1 if (known == known.round()).all() else 1e-4 * np.abs(known).max()
    return round_ticks(known, 6, least_step, with_zero=len(np.unique(known)) < 2)


def _most_changed(values: dict[str, Floats], days: Floats) -> list[str]:
    """The columns that differ most between runs on one day, relative to their size."""
    changes = {}
    for column in values:
        y = np.nan_to_num(values[column])
        spans = [np.ptp(y[days == day]) for day in np.unique(days)]
        changes[column] = max(spans) / max(np.abs(y).max(), 1e-9)
    ranked = sorted(changes, key=lambda column: -changes[column])[:MOST_SHOWN]
    return [column for column in ranked if changes[column] > 1e-9] or list(values)[:1]


def _draw_runs(
    figure: Figure, axes: Axes, runs: Sequence[Floats], colours: dict[float, str], *, joined: bool
) -> None:
    """Draw the runs' x, y and day as dots and means, in a colour for each day."""
    x, y, days = runs
    jitter = np.random.default_rng(0).uniform(-_JITTER, _JITTER, len(x)) * axes.width
    dots, visible = axes.at(x, y) + np.outer(jitter, [1, 0]), np.arange(len(x))
    if len(x) > _MOST_DOTS:  # keep the file small, with one dot for each cell of a fine grid
        _, visible = np.unique(np.nan_to_num(dots) // _DOT_RADIUS, axis=0, return_index=True)
    for day, colour in colours.items():
        places, group, counts = np.unique(x[days == day], return_inverse=True, return_counts=True)
        if counts.max() > 1:
            figure.dots(dots[visible[days[visible] == day]], colour, _DOT_RADIUS, opacity=0.35)
        means = axes.at(places, np.bincount(group, y[days == day]) / counts)
        figure.lines(split_at_gaps(means) if joined else [], colour, _LINE_WIDTH)
        figure.dots(means, colour, _MEAN_RADIUS)


def sweep_chart(
    preset: Preset,
    keys: Sequence[str],
    rows: Sequence[Row],
    show: Sequence[str] | None,
    min_font: float | None = None,
) -> Figure:
    """A dot for each run and a line through each value's mean. With no keys, seeds are compared."""
    days = np.array([row["day"] for row in rows], float)
    series = {day: f"Day {day:g}" for day in days.tolist()}
    if "plant.days" in keys and all(row["day"] == float(str(row["plant.days"])) for row in rows):
        days, series = np.zeros(len(rows)), {0: "Last day"}  # one series, though the days differ
    gradient = map(code_of, scale_colours(np.linspace(0, 0.9, len(series))))
    colours = dict(zip(series, gradient if len(series) > len(_COLOURS) else _COLOURS, strict=False))
    columns = show or preset_columns(preset)[1:]
    values = {column: np.array([row[column] for row in rows], float) for column in columns}
    y_ticks = {column: _y_ticks(values[column]) for column in show or _most_changed(values, days)}
    y_labels = {column: [f"{y:.10g}" for y in ticks] for column, ticks in y_ticks.items()}

    joined, keys = bool(keys), keys or ["seed"]
    figure = Figure(22 + max(_label_width("\n".join(each)) for each in y_labels.values()))
    least_width = max(_MIN_WIDTH, text_width(preset.legend, LETTER_TYPE) + 3 * _GAP)
    width = max(_PANEL_WIDTH, (least_width - figure.width) / len(keys) - _GAP)
    for key in keys:
        words = [str(row[key]) for row in rows]
        x, axes, x_labels = _x_axis(words, figure.width, max(width, text_width(key, TYPE + 1)))
        unit = getattr(preset.species.declared.get(key.removesuffix(".mean")), "unit", "")
        for index, (column, ticks) in enumerate(y_ticks.items()):
            top, margin = _TITLE_HEIGHT + index * (_PANEL_HEIGHT + _GAP), _Y_MARGIN * np.ptp(ticks)
            limits = (ticks[0] - margin, ticks[-1] + margin)
            axes = replace(axes, top=top, y_ticks=ticks, y_limits=limits, font_size=TYPE)
            _draw_runs(figure, axes, (x, values[column], days), colours, joined=joined)
            first = key == keys[0]  # only the outer panels have text on their axes
            axes.draw_y_axis(figure, column if first else "", y_labels[column] if first else [])
            if index < len(y_ticks) - 1:
                axes.draw_x_axis(figure, "", [])
        bottom = axes.draw_x_axis(figure, f"{key}\n({unit})" if unit else key, x_labels)
        figure.width, figure.height = axes.left + axes.width + _GAP, max(figure.height, bottom)

    def draw_sample(colour: str, x: float, y: float) -> None:
        figure.lines([[(x - 8, y), (x + 8, y)]] if joined else [], colour, _LINE_WIDTH)
        figure.dots(np.array([[x, y]]), colour, _MEAN_RADIUS)

    figure.text(figure.width / 2, 15, preset.legend, LETTER_TYPE, anchor="middle", bold=True)
    entries = [(name, partial(draw_sample, colours[day])) for day, name in series.items()]
    entries = entries[:: math.ceil(len(entries) / _MOST_LEGEND_ENTRIES)]
    figure.height = draw_legend(figure, figure.height + 8, entries, size=TYPE, margin=_GAP) + 5
    return figure.scaled(enlargement(min_font, TYPE))  # it has no set width, and so grows
