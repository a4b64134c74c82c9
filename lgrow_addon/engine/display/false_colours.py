"""Colours that tell organs apart, and which organs a picture leaves out."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from ..analysis.cohorts import PALETTE, Cohorts
from ..base.arrays import Bools, Floats, Ints, Words
from ..base.errors import LGrowError, suggest
from ..growth.colours import rgb
from ..plant.tables import APEX, NODULE, ROOT, Organs
from .colour_scale import Bar, scale_colours

COLOURINGS = ("organ", "kind", "order", "age")
COHORT = "cohort"  # the colouring of the schematic look
# From the palettes of Okabe and Ito (2008) and of Paul Tol, so that the kinds which a species has
# together stay apart for people with colour blindness. Saved files number the kinds in this order.
KINDS = {
    "internode": "#e69f00",
    "cotyledon": "#332288",
    "petiole": "#56b4e9",
    "petiolule": "#882255",
    "blade": "#009e73",
    "pedicel": "#999933",
    "flower": "#cc79a7",
    "sepal": "#117733",
    "petal": "#f0e442",
    "stamen": "#aa4499",
    "carpel": "#0072b2",
    "pod": "#d55e00",
    "fruit": "#d55e00",
    ROOT: "#0072b2",
    NODULE: "#cc79a7",
    APEX: "#555555",
}
KIND_NUMBERS = {kind: number for number, kind in enumerate(KINDS, 1)}
BRANCHES = "branches"  # all organs above order 0
HIDEABLE = (BRANCHES, *KINDS)
_ORDERS = ("#e69f00", "#0072b2", "#cc79a7", "#009e73", "#d55e00", "#56b4e9")
# As in Figure 3 of Cieslak et al. (2021): none of them is in a photograph of a green plant.
_CYCLE = ("#e03cd2", "#ffd21f", "#3d6bff")


def check_choices(colour_by: str | None, hide: Iterable[str]) -> None:
    """Refuse a colouring or a kind of organ that LGrow does not have."""
    if colour_by is not None and colour_by not in COLOURINGS:
        raise LGrowError(f"cannot colour by {colour_by!r}. {suggest(colour_by, COLOURINGS)}")
    for kind in hide:
        if kind not in HIDEABLE:
            raise LGrowError(f"there is no kind of organ named {kind!r}. {suggest(kind, HIDEABLE)}")


def kind_numbers(kinds: Words) -> Ints:
    """The numbers by which files give these kinds. One that LGrow does not know is 0."""
    names, index = np.unique(kinds, return_inverse=True)
    return np.array([KIND_NUMBERS.get(name, 0) for name in names], int)[index]


def hidden_organs(organs: Organs, hide: Collection[str]) -> Bools:
    """Which organs are left out."""
    return np.isin(organs.kind, list(hide)) | ((organs.order > 0) & (BRANCHES in hide))


def _picked(palette: Iterable[str], index: Ints) -> Floats:
    return np.array([rgb(code) for code in palette])[index]


@dataclass(frozen=True)
class FalseColours:
    """One colouring, for all the plants of a picture."""

    by: str  # COHORT, or one of COLOURINGS
    kinds: tuple[str, ...]  # those that show
    highest_order: int
    oldest: float  # days
    cohorts: Cohorts | None = None

    def of(self, organs: Organs, rows: Ints, days: Floats | float) -> Floats:
        """The colours of some organs, each on its own day: (rows, 3)."""
        if self.cohorts:
            cohort = self.cohorts.of(organs.birth[rows])
            return _picked((*PALETTE, KINDS[APEX]), np.where(organs.kind[rows] == APEX, -1, cohort))
        if self.by == "age":
            return scale_colours((days - organs.birth[rows]) / self.oldest)
        if self.by == "order":
            return _picked(_ORDERS, organs.order[rows].clip(max=len(_ORDERS) - 1))
        if self.by == "kind":
            kinds, index = np.unique(organs.kind, return_inverse=True)
            return _picked((KINDS.get(kind, KINDS[APEX]) for kind in kinds), index[rows])
        # A leaf's parts share a colour. Below ground, a rank is a whole region.
        number = np.where(np.isin(organs.kind, (ROOT, NODULE)), organs.id, organs.rank)
        return _picked(_CYCLE, number[rows] % len(_CYCLE))

    @property
    def bar(self) -> Bar | None:
        """The key to ages or to cohorts."""
        if self.cohorts:
            names = self.cohorts.names
            ticks = [((n + 0.5) / len(names), name) for n, name in enumerate(names)]
            return Bar(self.cohorts.title, _picked(PALETTE, np.arange(len(names))), ticks)
        if self.by != "age":
            return None
        return Bar.of_scale("Age, days", [f"{day:g}" for day in np.linspace(0, self.oldest, 3)])

    @property
    def key(self) -> list[tuple[str, str]]:
        """Each meaning with its colour, unless there is a bar. A cycle means nothing."""
        if self.by == "kind":
            return [(kind, code) for kind, code in KINDS.items() if kind in self.kinds]
        if self.by != "order":
            return []
        last = len(_ORDERS) - 1
        return [
            (f"order {order}{'+' * (order == last < self.highest_order)}", code)
            for order, code in enumerate(_ORDERS[: self.highest_order + 1])
        ]
