"""Plants whose parameters are known, and their measurements, for a fit to find them again."""

import numpy as np

from lgrow_addon import grow, load_preset, measure
from lgrow_addon.engine.analysis.measure import SIZE_COLUMNS
from lgrow_addon.engine.base.splines import Spline
from lgrow_addon.engine.parameters.declarations import RowValues, TableValues
from lgrow_addon.formats.text.csv_output import write_csv

# For each preset: numbers, then rows and tables or else curves. A trial changes three of them.
POOLS = {
    "medicago": (
        "branch.angle petiole.angle_max petiole.width_max petiolule.length pod.length flower.size",
        "leaf.length petiole.length internode.length",
    ),
    "maize": (
        "apex.plastochron leaf.width leaf.growth_days leaf.angle leaf.bend internode.width",
        "leaf.length_by_leaf internode.length_by_leaf leaf.width_by_leaf",
    ),
    "soybean-bragg": (
        "habit.cotyledon_angle habit.trifoliate_angle habit.spread nodule.rate habit.tilt",
        "internode.length blade.length blade.width petiole.length root.primary_length",
    ),
    "canola": (
        "apex.leaf_plastochron internode.length leaf.width leaf.angle branch.angle pod.length",
        "leaf.length_by_place internode.width_by_place leaf.growth",
    ),
    "arabidopsis": (
        "flower.plastochron raceme.length pedicel.length pedicel.angle carpel.length",
        "leaf.width internode.length leaf.width_midpoint",
    ),
}
# Far from the real plant of the photographs, with nothing left of the curves drawn after it.
WRONG_START = {
    "plant.first_leaf": "left",
    "apex.plastochron": 4,
    "internode.length": 120,
    "internode.length_by_leaf": 1,
    "leaf.length": 400,
    "leaf.length_by_leaf": 1,
    "leaf.growth_days": 9,
    "leaf.angle": 50,
    "leaf.angle_by_leaf": 1,
    "leaf.bend": 60,
    "leaf.bend_by_leaf": 1,
}
DAYS = 6
# The two slowest to grow are measured only until they have pods.
LAST_DAYS = {"canola": 48, "arabidopsis": 19}


def _factor(random):
    return 1 + random.choice([-1, 1]) * random.uniform(0.1, 0.3)


def _changed(parameter, value, random):
    """A number times a factor, a row times one, or a curve with a tilt and a bump."""
    if isinstance(value, Spline):
        x, y = np.array(value).T
        y = y * np.linspace(_factor(random), _factor(random), len(y)) ** 0.5
        y[len(y) // 2] *= _factor(random)
        return np.column_stack([x, y.clip(parameter.low, parameter.high)]).tolist()
    if isinstance(value, TableValues):
        name = list(value)[random.integers(min(len(value), 3))]
        return {**value, name: _changed(parameter, value[name], random)}
    factor = _factor(random)
    change = parameter.mapped_row if isinstance(value, RowValues) else parameter.mapped
    return change(value, lambda number: round(number * factor, 4))


def perturbed(name, trial):
    """A preset with two numbers and one table or curve off by 10 to 30 %, and their keys."""
    start, random = load_preset(name), np.random.default_rng([trial, len(name)])
    numbers, shaped = (pool.split() for pool in POOLS[name])
    keys = [*random.choice(numbers, 2, replace=False).tolist(), shaped[trial % len(shaped)]]
    changes = {k: _changed(start.species.declared[k], start.values[k], random) for k in keys}
    return load_preset(name, changes), keys


def measured(preset, path, *, noise=0.0, seed=0, columns=None, by="organ", days=None):
    """Write `measure`'s table. With noise, it has only what a ruler gives.

    A size is then off by that share of itself, and a coordinate by a third of it of the height.
    """
    last = LAST_DAYS.get(preset.species.name, preset.values["plant.days"])
    days = days or np.linspace(0, last, DAYS + 1)[1:].round().tolist()
    rows, random = measure(plant := grow(preset), days, by=by), np.random.default_rng(seed)
    sizes = SIZE_COLUMNS if by == "organ" else ("height_mm", "leaf_area_mm2")
    if noise:
        naming = ("kind", "code", "part") if by == "organ" else ()
        columns = columns or ("day", *naming, *sizes)
        heights = {row["day"]: row["height_mm"] for row in measure(plant, days, by="plant")}
        for row in rows:
            for each in sizes:
                size = heights[row["day"]] / 3 if each in SIZE_COLUMNS[3:] else row[each]
                row[each] += noise * size * random.normal()
    with path.open("w", encoding="utf-8", newline="") as file:
        write_csv(file, columns or list(rows[0]), rows)
    return path


def held_out_errors(result):
    """The tips' errors before and after, in percent of the final height: (2, tips held out).

    Even the plant's place in the photographs is taken from the days that were fitted.
    """
    compared = result.comparison
    data, held = compared.data, compared.held
    origin = np.median(data.base[~held], axis=0)
    predicted = origin + compared.model[:, 1] * [1, -1]
    height = (data.base - data.tip)[data.day == data.day.max(), 1].max()
    return 100 * np.linalg.norm(predicted - data.tip, axis=-1)[:, held] / height


def _numbers(value, truth):
    if isinstance(value, Spline):
        first, last = truth[0][0], truth[-1][0]
        by_leaf = first == 1  # which is only read at the leaves, of which there are 10
        return value.over(np.arange(1, 11) if by_leaf else np.linspace(first, last, 25))
    if isinstance(value, TableValues):
        return [number for name in truth for number in _numbers(value[name], truth[name])]
    return (
        [value.at(index) for index in range(len(truth))]
        if isinstance(value, RowValues)
        else [value]
    )


def recovery_errors(fitted, truth, keys):
    """Each parameter's error in percent. That of a table or a curve is at its worst place.

    A value under a tenth of the greatest in its table or curve is judged against that tenth.
    A curve of factors is judged times the number that it multiplies.
    """
    errors = {}
    for key in keys:
        scale = key.partition("_by_")[0] if "_by_" in key else None
        found, true = (
            np.array(_numbers(each.values[key], truth.values[key])) * each.values.get(scale, 1)
            for each in (fitted, truth)
        )
        size = np.maximum(np.abs(true), np.abs(true).max() / 10)
        errors[key] = float(100 * (np.abs(found - true) / size).max())
    return errors
