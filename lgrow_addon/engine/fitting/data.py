"""What was observed: numbers measured on plants, or points marked in photographs."""

from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from ..base.arrays import Bools, Floats, Ints, Words

TOP = np.inf  # in place of a side view's angle


@dataclass(frozen=True, eq=False)
class _Entries:
    day: Floats
    place: Words  # where in its file each entry is

    def __len__(self) -> int:
        return len(self.day)

    def only(self, kept: Bools) -> Self:
        """The entries that a mask keeps."""
        arrays = {name: each for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        return replace(self, **{name: each[kept] for name, each in arrays.items()})


@dataclass(frozen=True, eq=False)
class Readings(_Entries):
    """One entry for each measured number. Every array is (entries,)."""

    kind: Words  # empty, like the code, for a whole plant
    code: Words
    part: Ints
    column: Words  # as `measure` names it, and in its unit
    value: Floats
    # Whether every organ of the kinds listed is listed, so that one which is not does not exist.
    census: bool = False

    @property
    def of_organs(self) -> bool:
        """Whether these are of organs, and not of whole plants."""
        return bool(self.kind[0])


@dataclass(frozen=True, eq=False)
class ImagePoints(_Entries):
    """One entry for each leaf in each photograph. Points are (entries, 2) pixels, with y down."""

    view: Floats  # degrees round from the front, or `TOP`
    leaf: Ints  # from 1, up the main stem
    base: Floats
    collar: Floats  # NaN where it was not seen, like the next
    tip: Floats
    mm_per_pixel: Floats  # NaN throughout if it is not known


Observed: TypeAlias = Readings | ImagePoints


def view_name(view: float) -> str:
    """A view, as a table would give it."""
    return "top" if view == TOP else f"{view:g}"
