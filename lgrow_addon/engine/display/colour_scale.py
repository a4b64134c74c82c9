"""The colours that stand for a concentration."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..growth.colours import rgb

_SWATCHES = 64
DECADES = 3  # a stem carries what hundreds of roots share
# Each is lighter than the last, so they keep their order in grey, and all show on soil.
_STOPS = np.array([rgb(code) for code in ("#4a6bc4", "#a45fc8", "#ee6387", "#ff9f3a", "#ffdd38")])


def scale_colours(shares: Floats) -> Floats:
    """The colours at these shares of the way along the scale: (n, 3)."""
    places = np.linspace(0, 1, len(_STOPS))
    return np.column_stack([np.interp(shares, places, channel) for channel in _STOPS.T])


@dataclass(frozen=True, eq=False)
class Bar:
    """A key in which colours stand side by side."""

    title: str
    colours: Floats  # (n, 3)
    ticks: list[tuple[float, str]]  # each with its share of the way along

    @classmethod
    def of_scale(cls, title: str, ticks: list[str]) -> "Bar":
        """The whole scale, with evenly spaced ticks from end to end."""
        colours = scale_colours((np.arange(_SWATCHES) + 0.5) / _SWATCHES)
        return cls(title, colours, [(n / (len(ticks) - 1), text) for n, text in enumerate(ticks)])


@dataclass(frozen=True)
class ColourScale:
    """A logarithmic scale for one substance, which ends at a power of ten."""

    name: str
    power: int

    @classmethod
    def covering(cls, name: str, values: Floats) -> "ColourScale":
        """The scale for these values. A rare peak may pass its end."""
        present = values[values > 0]
        return cls(name, math.ceil(math.log10(np.quantile(present, 0.999))) if len(present) else 0)

    @property
    def ticks(self) -> list[float]:
        """The powers of ten along it, from end to end."""
        return [10.0**power for power in range(self.power - DECADES, self.power + 1)]

    @property
    def bar(self) -> Bar:
        """Its key."""
        first, *rest = (f"{tick:g}" for tick in self.ticks)
        return Bar.of_scale(f"{self.name}, units/mm", [f"\N{LESS-THAN OR EQUAL TO}{first}", *rest])

    def colours(self, values: Floats) -> Floats:
        """Values beyond an end take its colour: (n, 3)."""
        return scale_colours(np.log10(np.maximum(values / self.ticks[0], 1)) / DECADES)
