"""Which organs count as one thing in a mask, and which of those things are leaves."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ..analysis.measure import FLOWER_PARTS, SIZE_COLUMNS, leaf_bases
from ..base.arrays import Floats, Ints
from ..display.false_colours import KIND_NUMBERS, kind_numbers
from ..plant.tables import Organs

LEAF, FLOWER = "leaf", "flower"
WHOLES = (LEAF, FLOWER)
CATEGORIES = {**KIND_NUMBERS, LEAF: 17}  # 0 is all that is not plant
KEYPOINTS = ("tip", "collar")
PLANT_STRIDE = 1_000_000  # is added to an organ's id for each earlier plant of a plot
_BLADES = ("blade", "cotyledon")
_WIDTH, _BASE, _TIP = (SIZE_COLUMNS.index(name) for name in ("width_mm", "x_mm", "tip_x_mm"))


@dataclass(frozen=True, eq=False)
class Instances:
    """Every array is (organs,). All but the first two count only in a row that is its own head."""

    kind: Ints  # a number from CATEGORIES
    head: Ints  # the row that stands for this organ in a mask
    category: Ints
    blade: Ints  # the row whose tip is the leaf's, or -1 for what has no keypoints
    leaf: Ints  # its true leaf's number in order of birth, or 0
    serial: Ints  # its place among all the plant's things, by category and then by birth

    def keypoints(self, organs: Organs, measured: Floats, heads: Ints) -> tuple[Floats, Floats]:
        """Some leaves' (n, 2, 3) keypoints, and how deep in a stalk each may lie: (n, 2)."""
        blade = self.blade[heads]
        stalked = organs.kind[heads] == "petiole"
        collar = np.where(stalked, measured[_TIP:, heads], measured[_BASE:_TIP, blade])
        stalk = np.where(stalked, heads, organs.parent[blade])
        slack = np.column_stack([np.zeros(len(heads)), measured[_WIDTH, stalk] / 2 * (stalk >= 0)])
        return np.stack([measured[_TIP:, blade].T, collar.T], axis=1), slack


def instances_of(organs: Organs, whole: Collection[str]) -> Instances:
    """`whole` lists those of WHOLES whose parts count as one."""
    rows, kind, foot = np.arange(len(organs)), kind_numbers(organs.kind), leaf_bases(organs)
    head: Ints = rows
    category = kind.copy()
    blade = np.where(np.isin(organs.kind, _BLADES), rows, -1)
    if LEAF in whole:
        blades = np.flatnonzero(blade >= 0)
        blades = blades[np.argsort(organs.part[blades], kind="stable")]  # the terminal one first
        feet, first = np.unique(foot[blades], return_index=True)
        head, blade[feet] = foot, blades[first]
        true = organs.kind[blade[feet]] == "blade"
        category[feet] = np.where(true, CATEGORIES[LEAF], CATEGORIES["cotyledon"])
    if FLOWER in whole:
        head = np.where(np.isin(organs.kind, FLOWER_PARTS), organs.parent, head)

    feet = np.unique(foot[(organs.kind == "blade") & (organs.birth < organs.death)])
    number = np.zeros(len(organs), int)
    number[feet[np.argsort(organs.id[feet])]] = np.arange(len(feet)) + 1
    serial = np.lexsort([organs.id, category, head != rows]).argsort()
    return Instances(kind, head, category, blade, number[foot], serial)
