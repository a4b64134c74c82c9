"""Place labels in a picture so that no two ever overlap.

Each label keeps one offset from the point it follows, so it moves as smoothly as that point does.
Lengths are in ems, the size of the labels' type.
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints

_DIRECTIONS = 24
_GAPS = np.array([0.5, 0.9, 1.4, 2, 2.7, 3.5, 4.4, 5.4, 6.5, 8, 10, 12, 15, 19, 24])
_CELL = 0.35
# A placing costs its leader's length, plus these for lying wholly over something, or for a leader
# that runs under other labels or crosses another. The last favours level leaders a little.
_OVER_PLANT, _OVER_LEADER, _UNDER_LABEL, _CROSSING, _STEEP = 22.0, 40.0, 25.0, 6.0, 0.6
_TOO_LONG = 8.0  # for each em
_CROSSING_MOMENTS = 10
_BOX = np.stack(np.meshgrid(np.linspace(-1, 1, 9), np.linspace(-1, 1, 5)), axis=-1).reshape(-1, 2)
_LEADER = np.linspace(0, 1, 12)[:, None]


@dataclass(frozen=True, eq=False)
class LabelBox:
    """A label, as layout sees it. Between moments it moves in a straight line."""

    path: Floats  # (moments, 2): the point it follows
    shown: Bools  # (moments,)
    half_size: Floats  # (2,)


class _Canvas:
    """What lies where in the picture, at a few of the moments."""

    def __init__(self, size: Floats, plants: dict[int, Floats]) -> None:
        self.moments = np.array(list(plants))
        self._cells = np.ceil(size / _CELL).astype(np.int64) + 1
        self._ink = np.zeros((len(plants), *self._cells))
        for layer, points in enumerate(plants.values()):
            self._ink[self._index(np.array([layer]), points[None])] = _OVER_PLANT
        # The points are sparse, so each is spread to the cells around it.
        for axis in (1, 2):
            self._ink = np.max([np.roll(self._ink, step, axis) for step in (-1, 0, 1)], axis=0)
        self._labels = np.zeros_like(self._ink)

    def _index(self, layers: Ints, points: Floats) -> tuple[Ints, Ints, Ints]:
        """Index (..., layers, n, 2) points."""
        cell = np.clip((points / _CELL).astype(np.int64), 0, self._cells - 1)
        return layers[:, None], cell[..., 0], cell[..., 1]

    def _marks(self, label: LabelBox, offsets: Floats) -> tuple[tuple[Ints, ...], tuple[Ints, ...]]:
        layers = np.flatnonzero(label.shown[self.moments])
        anchors, ends = label.path[self.moments[layers], None], offsets[:, None, None]
        box = self._index(layers, anchors + ends + _BOX * label.half_size)
        return box, self._index(layers, anchors + ends * _LEADER)

    def cost(self, label: LabelBox, offsets: Floats) -> Floats:
        box, leader = self._marks(label, offsets)
        if not box[0].size:
            return np.zeros(len(offsets))
        hidden = self._ink[box].mean(axis=2) + _UNDER_LABEL * self._labels[leader].mean(axis=2)
        return np.asarray(hidden.mean(axis=1) + hidden.max(axis=1)) / 2

    def draw(self, label: LabelBox, offset: Floats) -> None:
        box, leader = self._marks(label, offset[None])
        self._labels[box], self._ink[leader] = 1.0, _OVER_LEADER


def candidate_offsets(half_size: Floats) -> tuple[Floats, Floats]:
    """Offsets of a label's centre, and what each costs in itself."""
    angles = np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS
    direction = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    to_edge = 1 / (np.abs(direction) / half_size).max(axis=1)
    offsets = direction * (to_edge + _GAPS[:, None])[..., None]
    return offsets.reshape(-1, 2), (_GAPS[:, None] + _STEEP * np.abs(direction[:, 1])).ravel()


def _crossings(offsets: Floats, apart: Floats, leaders: Floats, together: Bools) -> Floats:
    """For each offset, how many of the other `leaders` its own crosses, on average."""
    moments = np.flatnonzero(together.any(axis=0))
    moments = moments[:: len(moments) // _CROSSING_MOMENTS + 1]
    other, moment = np.nonzero(together[:, moments])
    # As complex numbers, the cross product of a and b is the imaginary part of conj(a) b.
    own, theirs = (offsets @ [1, 1j])[:, None], leaders[other] @ [1, 1j]
    gap = -apart[other, moments[moment]] @ [1, 1j]
    skew = (own.conj() * theirs).imag
    along_own, along_theirs = (gap.conj() * theirs).imag * skew, (gap.conj() * own).imag * skew
    meet = (np.minimum(along_own, along_theirs) > 0) & (
        np.maximum(along_own, along_theirs) < skew**2
    )
    return meet.sum(axis=1) / max(len(moments), 1)


def _collision(
    apart: Floats, needed: Floats, together: Bools, *, moving: bool
) -> tuple[int, int] | None:
    """Which other label, (others, moments, 2) apart from this one, it meets, and about when."""
    sides = np.concatenate([apart >= needed, apart <= -needed], axis=-1)
    if moving:
        # Boxes on the same side of each other at both ends of a straight move stay so during it.
        sides, together = sides[:, :-1] & sides[:, 1:], together[:, :-1] & together[:, 1:]
    meetings = np.argwhere(together & ~sides.any(axis=-1))
    return tuple(meetings[len(meetings) // 2]) if len(meetings) else None


def _first_clear(
    offsets: Floats, apart: Floats, needed: Floats, together: Bools, *, moving: bool
) -> Floats | None:
    """The first of the offsets at which a label meets no other."""
    while len(offsets):
        collision = _collision(apart + offsets[0], needed, together, moving=moving)
        if collision is None:
            return offsets[0]
        # Offsets that would meet the same label at that moment need no trial of their own.
        rest = offsets[1:]
        offsets = rest[(np.abs(apart[collision] + rest) >= needed[collision[0]]).any(axis=1)]
    return None


def place_labels(
    labels: list[LabelBox],
    plants: dict[int, Floats],
    low: Floats,
    high: Floats,
    *,
    moving: bool,
    longest: float = np.inf,
) -> Floats | None:
    """Return each label's offset, (tags, 2), or None if they cannot all fit from `low` to `high`.

    `plants` holds (n, 2) points to keep clear of if possible, at some of the moments. Unless
    `moving`, the moments are separate pictures. Earlier tags get the better places. A leader
    is longer than `longest` only where no shorter one will do.
    """
    canvas = _Canvas(high, plants)
    chosen = np.zeros((len(labels), 2))
    paths, shown = (
        np.array([label.path for label in labels]),
        np.array([label.shown for label in labels]),
    )
    half_sizes = np.array([label.half_size for label in labels])
    for index, label in enumerate(labels):
        if not label.shown.any():
            continue
        offsets, cost = candidate_offsets(label.half_size)
        cost = cost + _TOO_LONG * (cost - longest).clip(0)
        seen = label.path[label.shown]
        inside = (offsets + seen.min(axis=0) - label.half_size >= low) & (
            offsets + seen.max(axis=0) + label.half_size <= high
        )
        offsets, cost = offsets[inside.all(axis=1)], cost[inside.all(axis=1)]
        apart, together = label.path - paths[:index], shown[:index] & label.shown
        cost += canvas.cost(label, offsets) + _CROSSING * _crossings(
            offsets, apart, chosen[:index], together
        )
        apart -= chosen[:index, None]
        needed = (half_sizes[:index] + label.half_size)[:, None]
        best_first = offsets[np.argsort(cost, kind="stable")]
        offset = _first_clear(best_first, apart, needed, together, moving=moving)
        if offset is None:
            return None
        chosen[index] = offset
        canvas.draw(label, offset)
    return chosen
