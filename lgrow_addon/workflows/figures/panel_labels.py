"""The ways to place the labels of a plate's panel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.display.label_columns import column_room, place_in_columns
from ...engine.display.label_scatter import scatter_labels
from ...engine.display.labels import Label
from .panel_marks import Codes, half_size, place_codes

CODE_SIZES = (7.0, 6.0, 5.0)
_CROWD = 16  # more labels than this in a panel start from the second size


@dataclass(frozen=True, eq=False)
class PanelLabels:
    """A panel's labels before they are placed, in points from its top left."""

    labels: Sequence[Label]
    day: float
    anchors: Floats  # (labels, 2)
    outline: Floats  # (n, 2): points on the plant
    room: Floats  # (2,): the panel's size

    def _half_sizes(self) -> Floats:
        return np.array([half_size(label) for label in self.labels])

    def _in_ems(self, size: float) -> tuple[Floats, Floats, Floats, Floats]:
        return self.anchors / size, self._half_sizes(), self.outline / size, self.room / size

    def _codes(self, size: float, offsets: Floats, ends: Floats) -> Codes:
        kept = np.flatnonzero(~np.isnan(offsets[:, 0]))
        labels, days = [self.labels[index] for index in kept.tolist()], np.array([self.day])
        anchors = self.anchors[kept, None]
        return Codes(labels, days, anchors, offsets[kept] * size, size, ends[kept] * size)

    def those_that_fit(self, size: float) -> Codes | None:
        """Each label that has a clear place near its organ. Earlier ones come first."""
        if not self.labels:
            return None
        offsets = scatter_labels(*self._in_ems(size), optional=True)
        return self._codes(size, offsets, offsets)

    def scattered(self, size: float) -> Codes | None:
        """Every label in a clear place near its organ, or None if one has none."""
        if not self.labels:
            return None
        offsets = scatter_labels(*self._in_ems(size), optional=False)
        return None if np.isnan(offsets).any() else self._codes(size, offsets, offsets)

    def column_room(self, size: float) -> Floats:
        """The width that `in_columns` needs beside the plant, and the height."""
        return column_room(self._half_sizes()) * size

    def in_columns(self, size: float) -> Codes:
        """Every label, in a column on either side of the plant."""
        return self._codes(size, *place_in_columns(*self._in_ems(size)))

    def packed(self, size: float, name: str, min_font: float | None) -> Codes | None:
        """Every label wherever it overlaps no other, though leaders may cross."""
        if not self.labels:
            return None
        days, anchors = np.array([self.day]), self.anchors[:, None]
        if codes := place_codes(self.labels, days, anchors, {0: self.outline}, self.room, [size]):
            return codes
        smaller = "lower the minimum font size, " if min_font else ""
        raise LGrowError(
            f"{name}: {len(self.labels)} labels cannot fit on day {self.day:g} without "
            f"overlapping. Label the apices only, {smaller}or make the plate wider."
        )


def code_sizes(panels: Sequence[PanelLabels], least_font: float) -> list[float]:
    """The font sizes to try for a plate's codes, largest first."""
    crowded = max(len(panel.labels) for panel in panels) > _CROWD
    sizes = CODE_SIZES[1:] if crowded else CODE_SIZES
    return list(dict.fromkeys(max(size, least_font) for size in sizes))
