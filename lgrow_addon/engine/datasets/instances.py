"""Which organs count as one instance in a mask, and which of those instances are leaves."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from ..analysis.measure import SIZE_COLUMNS
from ..analysis.organ_sizes import leaf_bases
from ..base.arrays import Floats, Ints
from ..base.organ_kinds import APPENDAGE, BRACT, FLOWER_PARTS, WHOLE_LEAF
from ..plant.tables import Organs

LEAF, FLOWER = WHOLE_LEAF, "flower"
WHOLES = (LEAF, FLOWER)
KEYPOINTS = ("tip", "collar")
PLANT_STRIDE = 1_000_000  # is added to an organ's id for each earlier plant of a plot
_BLADES = ("blade", "cotyledon")
_WIDTH, _BASE, _TIP = (SIZE_COLUMNS.index(name) for name in ("width_mm", "x_mm", "tip_x_mm"))


@dataclass(frozen=True, eq=False)
class Instances:
    """Every array is (organs,). All but the first two count only in a row that is its own head."""

    kind: Ints  # a number from the recipe's `categories`
    head: Ints  # the row that stands for this organ in a mask
    category: Ints
    blade: Ints  # the row whose tip is the leaf's, or -1 for what has no keypoints
    leaf: Ints  # its true leaf's number in order of birth, or 0
    serial: Ints  # its place among all the plant's instances, by category and then by birth

    def keypoints(self, organs: Organs, measured: Floats, heads: Ints) -> tuple[Floats, Floats]:
        """Some leaves' (n, 2, 3) keypoints, and how deep in a stalk each may lie: (n, 2)."""
        blade = self.blade[heads]
        stalked = organs.role[heads] == "petiole"
        collar = np.where(stalked, measured[_TIP:, heads], measured[_BASE:_TIP, blade])
        stalk = np.where(stalked, heads, organs.parent[blade])
        slack = np.column_stack([np.zeros(len(heads)), measured[_WIDTH, stalk] / 2 * (stalk >= 0)])
        return np.stack([measured[_TIP:, blade].T, collar.T], axis=1), slack


def instances_of(
    organs: Organs, whole: Collection[str], categories: Mapping[str, int]
) -> Instances:
    """`whole` lists those of WHOLES whose parts count as one."""
    rows, kind, base = np.arange(len(organs)), organs.numbered(categories), leaf_bases(organs)
    head: Ints = rows
    category = kind.copy()
    blade = np.where(np.isin(organs.role, _BLADES), rows, -1)
    if LEAF in whole:
        blades = np.flatnonzero(blade >= 0)
        blades = blades[np.argsort(organs.part[blades], kind="stable")]  # the terminal one first
        bases, first = np.unique(base[blades], return_index=True)
        head, blade[bases] = base, blades[first]
        true = organs.role[blade[bases]] == "blade"
        category[bases] = np.where(true, categories[LEAF], kind[blade[bases]])
    if FLOWER in whole:
        head = np.where(np.isin(organs.role, FLOWER_PARTS), organs.parent, head)
        # So do its bracts and appendages, and theirs. Parents' rows come first.
        for row in np.flatnonzero(np.isin(organs.role, (BRACT, APPENDAGE)) & (organs.parent >= 0)):
            if organs.role[above := head[organs.parent[row]]] == FLOWER:
                head[row] = above

    bases = np.unique(base[(organs.role == "blade") & (organs.birth < organs.death)])
    number = np.zeros(len(organs), np.int64)
    number[bases[np.argsort(organs.id[bases])]] = np.arange(len(bases)) + 1
    serial = np.lexsort([organs.id, category, head != rows]).argsort()
    return Instances(kind, head, category, blade, number[base], serial)
