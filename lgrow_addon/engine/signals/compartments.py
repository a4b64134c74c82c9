"""A plant's stems, stalks and roots, cut into units of one length along which substances move."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.organ_kinds import ROOT
from ..plant.tables import Plant

COLLAR = -1  # the last slot of an array of units, where root meets shoot


@dataclass(frozen=True, eq=False)
class Compartments:
    """Each organ has a run of slots, of which it uses as many as it is long. Roots' come first.

    Units are counted from the collar and not from each organ's base, so that rounding does not add
    up along a path. Arrays are (days, organs) unless they say otherwise.
    """

    slots: int  # the collar's included
    root_slots: int
    parent: Ints  # (organs,), like the next three
    below: Bools  # whether it is part of the root system
    first: Ints  # its first slot
    room: Ints  # how many slots it has
    length: Floats
    count: Ints  # its units
    passed: Ints  # how many of its parent's units lie between that one's base and its own
    base_slot: Ints  # the slot that it stands on
    end: Ints  # its last unit, or without any its base's slot
    rings: Ints  # (rings,): the frames of the sweeps
    ring_slot: Ints  # (days, rings)

    def inward(self, day: int) -> Ints:
        """For each slot, the next one toward the collar."""
        onward = np.arange(self.slots) - 1
        onward[self.first[self.room > 0]] = self.base_slot[day, self.room > 0]
        return onward % self.slots

    def beyond(self, demand: Floats) -> Floats:
        """A (days, organs) quantity, summed over each organ and all that it bears."""
        sums = np.vstack([demand.T, np.zeros(len(demand))])
        for organ in range(len(self.parent) - 1, -1, -1):
            sums[self.parent[organ]] += sums[organ]
        return sums[:-1].T

    def load(self, day: int, demand: Floats, beyond: Floats) -> Floats:
        """For each slot, the (organs,) demand that can be reached only through it."""
        borne, own = self.passed[day] > 0, self.count[day] > 0
        hosts = self.parent[borne]
        starts = np.concatenate([self.first[hosts], self.first[own]])
        ends = starts + np.concatenate([self.passed[day, borne], self.count[day, own]])
        amounts = np.concatenate([beyond[borne], demand[own]])
        steps = np.bincount(starts, amounts, self.slots) - np.bincount(ends, amounts, self.slots)
        load = steps.cumsum()
        # The running sum leaves rounding errors where nothing should be left.
        return np.where(load > 1e-9 * amounts.max(initial=0), load, 0.0)


def _distances(plant: Plant, days: Floats) -> tuple[Floats, Floats]:
    """How far along the plant each frame is, the origin last, and how long each organ is."""
    frames, organs = plant.frames, plant.organs
    shown = np.vstack([organs.presence(days) * organs.showing(days), np.ones(len(days))])
    steps = frames.length.at(days) * shown[frames.organ]
    distance = np.vstack([frames.forest.along_rows(steps.copy()), np.zeros(len(days))])
    length, joined = np.zeros((len(organs), len(days))), frames.joins >= 0
    np.add.at(length, frames.organ[joined], steps[joined])
    return distance, length


def cut(plant: Plant, days: Floats, unit: float) -> Compartments:
    """Cut every sweep into units of `unit` millimetres, as it is on each of these days."""
    organs, (distance, length) = plant.organs, _distances(plant, days)
    base = np.rint(distance[organs.base_frame] / unit).astype(np.int64)
    count = np.maximum(
        np.rint((distance[organs.base_frame] + length) / unit).astype(np.int64) - base, 0
    )
    below, room = organs.role == ROOT, count.max(axis=1)
    for organ in np.flatnonzero(organs.parent >= 0).tolist():
        below[organ] = below[organs.parent[organ]]
    order, first = np.argsort(~below, kind="stable"), np.empty(len(organs), np.int64)
    first[order] = room[order].cumsum() - room[order]

    passed, base_slot = np.zeros_like(count), np.full_like(count, COLLAR)
    for organ, parent in enumerate(organs.parent):
        if parent >= 0:
            passed[organ] = (base[organ] - base[parent]).clip(0, count[parent])
            base_slot[organ] = np.where(
                passed[organ], first[parent] + passed[organ] - 1, base_slot[parent]
            )
    end = np.where(count, first[:, None] + count - 1, base_slot)

    rings = np.flatnonzero(plant.frames.contour >= 0)
    owner = plant.frames.organ[rings]
    along = np.maximum(np.rint(distance[rings] / unit).astype(np.int64) - base[owner], 1)
    ring_slot = np.where(along < count[owner], first[owner, None] + along - 1, end[owner])
    return Compartments(
        slots=int(room.sum()) + 1,
        root_slots=int(room[below].sum()),
        parent=organs.parent,
        below=below,
        first=first,
        room=room,
        length=length.T,
        count=count.T,
        passed=passed.T,
        base_slot=base_slot.T,
        end=end.T,
        rings=rings,
        ring_slot=ring_slot.T,
    )
