"""Cohorts: the organs that appear together, which the schematic look gives one colour."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.dates import YEAR
from ..base.organ_kinds import APEX
from ..plant.tables import Plant

# Twelve of Paul Tol's colours: those that differ most for people with normal vision, protanopia,
# deuteranopia and tritanopia alike, in an order that sets neighbours furthest apart.
PALETTE = (
    *("#77aadd", "#882255", "#ee8866", "#332288", "#ffaabb", "#117733"),
    *("#aaaa00", "#aa4499", "#99ddff", "#eedd88", "#997700", "#ee3377"),
)
_SPANS = (0.5, 1, 2, 3, 4, 5, 7, 10, 14, 20, 30, 50, 100, 200)  # days


@dataclass(frozen=True)
class Cohorts:
    """An organ belongs to the cohort whose day is nearest to its birth."""

    days: tuple[float, ...]
    yearly: bool = False

    def of(self, birth: Floats) -> Ints:
        """Each birth's cohort. One halfway between two belongs to the earlier."""
        days = np.array(self.days)
        return np.searchsorted((days[:-1] + days[1:]) / 2 + 1e-6, birth)

    @property
    def title(self) -> str:
        """What the names mean."""
        return "Appeared in year" if self.yearly else "Appeared near day"

    @property
    def names(self) -> list[str]:
        """One for each cohort."""
        return [f"{day // YEAR + 1 if self.yearly else round(day, 1):g}" for day in self.days]


def cohorts_of(plants: Sequence[Plant]) -> Cohorts:
    """One for each metamer of the first plant's main shoot, if those are few and span the run.

    Otherwise they are evenly spaced, or are a tree's years.
    """
    latest = max(
        float(
            p.organs.birth[(p.organs.kind != APEX) & (p.organs.birth <= p.last_day)].max(initial=0)
        )
        for p in plants
    )
    if any(plant.source.perennial for plant in plants) and latest > YEAR:
        return Cohorts(tuple(YEAR * (np.arange(latest // YEAR + 1) + 0.5)), yearly=True)
    organs = plants[0].organs
    main = (organs.role == "internode") & (organs.order == 0) & (organs.birth <= latest)
    days = np.unique(organs.birth[main].round(1).clip(0))
    if 2 <= len(days) <= len(PALETTE) and latest <= days[-1] + np.diff(days).max():
        late = latest > days[-1] + np.diff(days).max() / 2 and len(days) < len(PALETTE)
        return Cohorts((*days.tolist(), *[math.ceil(latest)] * int(late)))
    span = next((each for each in _SPANS if latest / each < len(PALETTE) - 0.5), latest / 11)
    return Cohorts(tuple(span * n for n in range(math.floor(latest / span + 0.5) + 1)))
