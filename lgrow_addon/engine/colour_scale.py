"""The colours that stand for a concentration."""

import math
from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .colours import rgb

DECADES = 3  # a stem carries what hundreds of roots share
# Each is lighter than the last, so they keep their order in grey, and all show on soil.
_STOPS = np.array([rgb(code) for code in ("#4a6bc4", "#a45fc8", "#ee6387", "#ff9f3a", "#ffdd38")])


def scale_colours(shares: Floats) -> Floats:
    """The colours at these shares of the way along the scale: (n, 3)."""
    places = np.linspace(0, 1, len(_STOPS))
    return np.column_stack([np.interp(shares, places, channel) for channel in _STOPS.T])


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

    def colours(self, values: Floats) -> Floats:
        """Values beyond an end take its colour: (n, 3)."""
        return scale_colours(np.log10(np.maximum(values / self.ticks[0], 1)) / DECADES)
