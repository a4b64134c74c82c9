"""The recorded rotations and radii of a tree's wood, at any time between its equilibria."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class WoodHistory:
    """A segment is recorded from its first year on: on step s, in column `start[s] + place`."""

    days: Floats  # (steps,), like the next
    start: Ints
    place: Ints  # (segments,), like the next
    first: Ints  # step
    table: Floats  # (5, columns): a rotation in the world, and a radius

    def __len__(self) -> int:
        return len(self.place)

    def of(self, rows: Ints | Bools) -> "WoodHistory":
        """The record of some segments."""
        return replace(self, place=self.place[rows], first=self.first[rows])

    def at(self, days: Floats) -> tuple[Floats, Floats]:
        """Rotations and radii on (n,) days, or each on its own (segments, n): (4, segments, n)."""
        steps = np.interp(days, self.days, np.arange(len(self.days)))
        before, share = steps.astype(np.int64), (steps % 1).astype(np.float32)
        early, late = (
            self.table.take(
                self.start[step.clip(self.first[:, None])] + self.place[:, None], axis=1
            )
            for step in (before, np.minimum(before + 1, len(self.days) - 1))
        )
        late[:4] *= np.copysign(1, (early[:4] * late[:4]).sum(axis=0))
        mixed = early + (late - early) * share
        return mixed[:4] / np.sqrt(np.square(mixed[:4]).sum(axis=0)), mixed[4]


class WoodHistoryBuilder:
    """Collects a record. Each year has the segments of the one before, and perhaps more."""

    def __init__(self, segments: int) -> None:
        self._place, self._first = np.full((2, segments), -1)
        self._days: list[float] = []
        self._sizes: list[int] = []
        self._tables: list[Floats] = []

    def add(self, days: Floats, rows: Bools, rotation: Floats, radius: Floats) -> None:
        """Add the (4, rows, days) rotations and (rows, days) radii of a year."""
        new = rows & (self._place < 0)
        self._place[new] = self._place.max() + 1 + np.arange(new.sum())
        self._first[new] = len(self._days)
        table = np.concatenate([rotation, radius[None]], dtype=np.float32)
        self._tables.append(table[:, self._place[rows].argsort()].transpose(0, 2, 1).reshape(5, -1))
        self._days += days.tolist()
        self._sizes += [len(radius)] * len(days)

    def record(self) -> WoodHistory:
        """All the years."""
        start = np.cumsum(self._sizes) - self._sizes
        return WoodHistory(
            np.array(self._days), start, self._place, self._first, np.hstack(self._tables)
        )
