"""Plots: where each plant stands, and which of a few distinct individuals it is."""

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import LGrowError
from ..parameters.declarations import BadValueError, Number
from .preset import MAX_SEED, Preset, check_seed

MAX_PLANTS = 100_000
SETTINGS = {
    setting.key: setting
    for setting in (
        Number("rows", "How many rows there are", "", 1, MAX_PLANTS, whole=True),
        Number("plants_per_row", "Plants in each row", "", 1, MAX_PLANTS, whole=True),
        Number("row_spacing", "From one row to the next", "mm", 1, 100_000),
        Number("plant_spacing", "From one plant to the next in a row", "mm", 1, 100_000),
        Number("jitter", "The most that a plant stands off its place", "mm", 0, 100_000),
        Number("turn", "The most that a plant is turned either way", "degrees", 0, 180),
        Number("stagger", "From the first emergence to the last", "days", 0, 365),
        Number("individuals", "Distinct plants, which the rest copy", "", 1, 30, whole=True),
    )
}  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Plot:
    """Rows of plants, in millimetres, degrees and days.

    Spacings that are left out are those usual for the species, and the jitter a fifth of the less.
    Trees are planted more exactly than seed is sown.
    """

    rows: int
    plants_per_row: int
    row_spacing: float | None = None
    plant_spacing: float | None = None
    jitter: float | None = None
    turn: float = 180
    stagger: float = 0
    individuals: int = 5

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None or field.default is not None:
                try:
                    object.__setattr__(self, field.name, SETTINGS[field.name].check(value))
                except BadValueError as bad:
                    raise LGrowError(f"plot: {field.name.replace('_', ' ')}: {bad.cause}") from None
        if self.rows * self.plants_per_row > MAX_PLANTS:
            raise LGrowError(
                f"plot: {self.rows:,} rows of {self.plants_per_row:,} are over the limit of "
                f"{MAX_PLANTS:,} plants. Give fewer or shorter rows."
            )


@dataclass(frozen=True, eq=False)
class PlotLayout:
    """A plot, laid out about the origin."""

    position: Floats  # (plants, 3)
    turn: Floats  # (plants,): radians about the vertical
    individual: Ints  # (plants,): an index into the next two
    seeds: list[int]
    delays: list[float]  # days by which each individual emerges late
    room: float  # the lesser spacing


def for_species(plot: Plot, preset: Preset) -> Plot:
    """A plot with every value given."""
    preset.require_model("sown in a plot")
    usual_row, usual_plant = preset.species.spacing
    row, plant = plot.row_spacing or usual_row, plot.plant_spacing or usual_plant
    usual_jitter = min(row, plant) / (50 if preset.species.tree else 5)
    return replace(
        plot,
        row_spacing=row,
        plant_spacing=plant,
        jitter=usual_jitter if plot.jitter is None else plot.jitter,
        individuals=min(plot.individuals, plot.rows * plot.plants_per_row),
    )


def lay_out_plot(plot: Plot, preset: Preset, seed: int | None) -> PlotLayout:
    """Lay a plot out. Its individuals are those of the seed and of the seeds that follow it."""
    check_seed(seed)
    plot, seed = for_species(plot, preset), seed or 0
    spacing = np.array([plot.row_spacing, plot.plant_spacing], float)
    shape = np.array([plot.rows, plot.plants_per_row])
    places = (np.indices(tuple(shape)).reshape(2, -1).T - (shape - 1) / 2) * spacing
    if preset.species.tree:  # or the first of an orchard row would hide the rest
        places = places[:, ::-1]
    bearing, distance, turn, order = np.random.default_rng(seed).random((len(places), 4)).T
    # The square root spreads the plants evenly over a disc.
    offset = np.sqrt(distance) * (plot.jitter or 0) * np.exp(2j * math.pi * bearing)
    places += np.column_stack([offset.real, offset.imag])
    return PlotLayout(
        np.column_stack([places, np.zeros(len(places))]),
        math.radians(plot.turn) * (2 * turn - 1),
        np.argsort(order) % plot.individuals,
        [(seed + index) % (MAX_SEED + 1) for index in range(plot.individuals)],
        np.linspace(0, plot.stagger, plot.individuals).tolist(),
        float(spacing.min()),
    )
