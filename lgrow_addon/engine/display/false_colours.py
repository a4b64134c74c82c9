"""Colours that tell organs apart, and which organs a picture leaves out."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from ..analysis.cohorts import PALETTE, Cohorts
from ..base.arrays import Bools, Floats, Ints
from ..base.errors import LGrowError, suggest
from ..base.organ_kinds import APEX, BRANCHES, NODULE, ROOT, STANDARD_KINDS, Kind, kind_colours
from ..growth.colours import rgb
from ..plant.tables import Organs
from .colour_scale import Bar, scale_colours

COLOURINGS = ("organ", "kind", "order", "age")
COHORT = "cohort"  # the colouring of the schematic look
HIDEABLE = (BRANCHES, *STANDARD_KINDS)
_ORDERS = ("#e69f00", "#0072b2", "#cc79a7", "#009e73", "#d55e00", "#56b4e9")
# As in Figure 3 of Cieslak et al. (2021): none of them is in a photograph of a green plant.
_CYCLE = ("#e03cd2", "#ffd21f", "#3d6bff")


def check_colouring(colour_by: str | None) -> None:
    """Refuse a colouring that LGrow does not have."""
    if colour_by is not None and colour_by not in COLOURINGS:
        raise LGrowError(f"cannot colour by {colour_by!r}. {suggest(colour_by, COLOURINGS)}")


def check_hidden(hide: Iterable[str], own_kinds: Iterable[Kind]) -> None:
    """Refuse to hide what is neither a standard kind nor one that the plants declare."""
    known = (*HIDEABLE, *(kind.name for kind in own_kinds))
    for kind in hide:
        if kind not in known:
            raise LGrowError(f"there is no kind of organ named {kind!r}. {suggest(kind, known)}")


def hidden_organs(organs: Organs, hide: Collection[str]) -> Bools:
    """Which organs are left out."""
    return np.isin(organs.kind, list(hide)) | ((organs.order > 0) & (BRANCHES in hide))


def _look_up(palette: Iterable[str], index: Ints) -> Floats:
    return np.array([rgb(code) for code in palette])[index]


@dataclass(frozen=True)
class FalseColours:
    """One colouring, for all the plants of a picture."""

    by: str  # COHORT, or one of COLOURINGS
    kinds: tuple[tuple[str, str], ...]  # those that show, each with its colour
    highest_order: int
    oldest: float  # days
    cohorts: Cohorts | None = None

    def of(self, organs: Organs, rows: Ints, days: Floats | float) -> Floats:
        """The colours of some organs, each on its own day: (rows, 3)."""
        if self.cohorts:
            cohort = self.cohorts.of(organs.birth[rows])
            return _look_up(
                (*PALETTE, STANDARD_KINDS[APEX]), np.where(organs.kind[rows] == APEX, -1, cohort)
            )
        if self.by == "age":
            return scale_colours((days - organs.birth[rows]) / self.oldest)
        if self.by == "order":
            return _look_up(_ORDERS, organs.order[rows].clip(max=len(_ORDERS) - 1))
        if self.by == "kind":
            kinds, index = np.unique(organs.kind, return_inverse=True)
            colours = kind_colours(organs.own_kinds) | dict(self.kinds)
            return _look_up((colours[kind] for kind in kinds), index[rows])
        # A leaf's parts share a colour. Below ground, a rank is a whole region.
        number = np.where(np.isin(organs.role, (ROOT, NODULE)), organs.id, organs.rank)
        return _look_up(_CYCLE, number[rows] % len(_CYCLE))

    @property
    def bar(self) -> Bar | None:
        """The key to ages or to cohorts."""
        if self.cohorts:
            names = self.cohorts.names
            ticks = [((n + 0.5) / len(names), name) for n, name in enumerate(names)]
            return Bar(self.cohorts.title, _look_up(PALETTE, np.arange(len(names))), ticks)
        if self.by != "age":
            return None
        return Bar.of_scale("Age, days", [f"{day:g}" for day in np.linspace(0, self.oldest, 3)])

    @property
    def key(self) -> list[tuple[str, str]]:
        """Each meaning with its colour, unless there is a bar. A cycle means nothing."""
        if self.by == "kind":
            return list(self.kinds)
        if self.by != "order":
            return []
        names = [f"order {order}" for order in range(self.highest_order + 1)]
        if len(names) > len(_ORDERS):  # the last colour serves all higher orders
            names[len(_ORDERS) - 1] += "+"
        return list(zip(names, _ORDERS, strict=False))
