"""A chart of one measured trait, which is drawn as the film goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...engine.analysis.measure import SIZE_COLUMNS, measure, plant_rows, preset_columns
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError, suggest
from ...engine.model.preset import Preset
from ...engine.plant.tables import Plant
from ...formats.figures.figure import CAPITAL, Figure, shorten, text_width
from ..figures.axes import round_ticks, split_at_gaps, tick_label, time_ticks
from ..figures.growth_chart import unit_of
from .theme import Theme

_MAX_DAYS = 121  # on which a plant is measured
_NOT_TRAITS = ("day", "plant", "estimated")
_DASHES = ((), (), (), (3, 2.5), (0.1, 2))  # in line widths, so that many curves stay apart


class Trait(NamedTuple):
    """A column of the whole plant, or of the organs of one code and kind."""

    column: str
    code: str = ""
    kind: str = ""


def find_trait(words: str, plants: Sequence[tuple[Preset, Plant]]) -> Trait:
    """Read `height_mm` or `m3:petiole:length_mm`. Some plant must have it."""
    *organ, column = (part.strip() for part in words.split(":"))
    whole = [each for preset, _ in plants for each in preset_columns(preset)]
    known = SIZE_COLUMNS if organ else [c for c in dict.fromkeys(whole) if c not in _NOT_TRAITS]
    if len(organ) not in (0, 2):
        raise LGrowError(
            f"the inset cannot be {words!r}. Write height_mm, or m3:petiole:length_mm."
        )
    if column.lower() not in known:
        raise LGrowError(f"the inset cannot show {column!r}. {suggest(column, known)}")
    if not organ:
        return Trait(column.lower())
    pairs = (zip(p.organs.code.tolist(), p.organs.kind.tolist(), strict=True) for _, p in plants)
    names = {f"{code}:{kind}".lower(): (code, kind) for each in pairs for code, kind in each}
    if (name := ":".join(organ).lower()) not in names:
        raise LGrowError(f"the inset's organ {name} is on no plant. {suggest(name, names)}")
    return Trait(column.lower(), *names[name])


def _values(plant: Plant, trait: Trait, days: Floats) -> Floats:
    """NaN where there is none. Of a leaf's several leaflets, the largest counts."""
    if not trait.code:
        return np.array(
            [row.get(trait.column) for row in plant_rows(plant, days, apart=False)], float
        )
    values = np.full(len(days), np.nan)
    for index, day in enumerate(days):
        own = (row for row in measure(plant, day) if (row["code"], row["kind"]) == trait[1:])
        values[index] = max(np.array([row[trait.column] for row in own], float), default=np.nan)
    return values


@dataclass(frozen=True, eq=False)
class Inset:
    """The curves of some plants, each (days, 2) in the chart's units."""

    name: str
    titles: list[str]
    curves: Sequence[Floats]
    counted: bool  # whether the trait is a number of things

    def draw(
        self, figure: Figure, box: Sequence[float], days: Floats, em: float, theme: Theme
    ) -> None:
        """Draw it in a box, with each curve as far as its plant's day."""
        left, top, width, height = box
        size, last_day = 0.8 * em, max(curve[-1, 0] for curve in self.curves)
        plot_height = min(height - (5.6 + 1.3 * len(self.titles)) * em, 0.9 * width)
        top += (height - plot_height - (5.6 + 1.3 * len(self.titles)) * em) / 2
        values = np.nan_to_num(np.concatenate([curve[:, 1] for curve in self.curves]))
        y_ticks = round_ticks(values, max(plot_height / (1.6 * em), 1), 1 if self.counted else 1e-3)
        indent = max(text_width(tick_label(tick), size) for tick in y_ticks) + 0.7 * em
        time, unit, x_ticks = time_ticks(last_day, max((width - indent) / (2.6 * em), 1))
        corner = np.array([left + indent, top + 2.2 * em + plot_height])
        scale = np.array([(width - indent - 0.6 * em) / last_day, -plot_height / np.ptp(y_ticks)])

        def at(points: Floats) -> Floats:
            return corner + (points - [0, y_ticks[0]]) * scale

        figure.text(
            left, top + em, self.name, min(em, width / text_width(self.name, 1)), colour=theme.text
        )
        thickness = max(round(0.05 * em), 1)
        for tick in y_ticks:
            x, y = at(np.array([0, tick])).round()
            figure.box(x - 0.25 * em, y, 0.25 * em, thickness, theme.text)
            figure.text(
                x - 0.5 * em,
                y + CAPITAL * size / 2,
                tick_label(tick),
                size,
                anchor="end",
                colour=theme.text,
            )
        for tick in x_ticks:
            x, y = at(np.array([tick * unit, y_ticks[0]])).round()
            figure.box(x, y, thickness, 0.25 * em, theme.text)
            figure.text(x, y + 1.2 * em, tick_label(tick), size, anchor="middle", colour=theme.text)
        x, y = corner.round()
        figure.box(x, y - round(plot_height), thickness, round(plot_height), theme.text)
        figure.box(x, y, last_day * scale[0], thickness, theme.text)
        figure.text(
            x + last_day * scale[0] / 2,
            y + 2.4 * em,
            time,
            size,
            anchor="middle",
            colour=theme.text,
        )
        room = width - 1.9 * em
        small = np.clip(min(room / text_width(each, 1.001) for each in self.titles), 0.5 * em, size)
        for index, (title, curve, day) in enumerate(
            zip(self.titles, self.curves, days, strict=True)
        ):
            colour, line = theme.curves[index % len(theme.curves)], 0.11 * em
            dashes = [line * each for each in _DASHES[index % len(_DASHES)]]
            now = np.array([[day, np.interp(day, *curve.T)]])
            so_far = at(np.vstack([curve[curve[:, 0] < day], now]))
            figure.lines(
                (each for each in split_at_gaps(so_far) if len(each) > 1), colour, line, dashes
            )
            figure.dots(so_far[-1:], colour, 0.24 * em)
            level = y + (3.7 + 1.3 * index) * em
            figure.lines([[(left, level), (left + 1.4 * em, level)]], colour, line, dashes)
            words = shorten(title, small, room)
            figure.text(
                left + 1.9 * em, level + CAPITAL * small / 2, words, small, colour=theme.text
            )


def inset_of(words: str, plants: Sequence[tuple[Preset, Plant]]) -> Inset:
    """Measure the plants through their runs."""
    trait, curves = find_trait(words, plants), []
    for _, plant in plants:
        days = np.linspace(0, plant.last_day, min(2 * plant.last_day + 1, _MAX_DAYS))
        curves.append(np.column_stack([days, _values(plant, trait, days)]))
    most = max(np.abs(np.nan_to_num(curve[:, 1])).max() for curve in curves)
    divisor, name = unit_of(trait.column, most)
    name = (
        f"{trait.kind.capitalize()} {trait.code}: {name[0].lower()}{name[1:]}"
        if trait.code
        else name
    )
    scaled = [curve / [1, divisor] for curve in curves]
    return Inset(name, [preset.legend for preset, _ in plants], scaled, "(" not in name)
