"""A tracing: each organ is a line of points with diameters, on one date or on several."""

from dataclasses import dataclass, fields, replace
from enum import IntFlag
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats, Ints, Words
from ..growth.curves import INSTANT_DAYS

MAX_POINTS, MAX_ORDER = 600_000, 200
MAX_DATES, MAX_DATED_POINTS, MAX_DAYS = 500, 5_000_000, 20_000
MAX_MM = 1e6  # from the plant's base
# How organs of two points are drawn. All other kinds are tubes.
FLAT = ("blade", "cotyledon", "sepal", "petal")
ROUND = ("flower", "fruit", "nodule")
_OF_POINTS, _OF_SHAPES = ("organ", "up", "reached"), ("points", "diameter")


class InferredFlag(IntFlag):
    """What the file does not say of an organ, so that LGrow had to."""

    LENGTH = 1
    WIDTH = 2
    AREA = 4
    POSITION = 8
    SCALE = 16  # the unit of all its lengths
    DAY = 32  # it was not observed on the day


def inferred_names(bits: int) -> list[str]:
    """The names of some `InferredFlag` bits, in lower case."""
    return [name.lower() for name, each in InferredFlag.__members__.items() if bits & each]


@dataclass(frozen=True, eq=False)
class Tracing:
    """Lengths are in millimetres, with Z up. A parent's row is before its children's.

    There is either one shape, or one for each date. A point shows from the day on which its
    organ's tip has `reached` it.
    """

    days: Floats  # (dates,): when the plant was observed
    id: Ints  # (organs,), like all down to `guessed`
    parent: Ints  # a row, or -1
    plant: Ints  # which of the file's plants, from 1
    kind: Words
    code: Words
    label: Words  # the file's own name for it
    part: Ints
    order: Ints
    rank: Ints
    stage: Floats
    birth: Floats  # NaN if it was there from the first, at an unknown age
    death: Floats
    guessed: Ints  # `InferredFlag` bits. Stored tracings hold it under this name.
    colour: Floats  # (organs, 3), NaN where the file gives none
    sizes: Floats  # (organs, 3): length, width and area, where the file gives them outright
    organ: Ints  # (points,), rising. Every organ has at least two.
    up: Floats  # (points, 3): the upper side of what is flat, or NaN
    reached: Floats  # (points,), rising along each organ
    points: Floats  # (shapes, points, 3)
    diameter: Floats  # (shapes, points)
    height: float = np.nan  # of the whole, if the file gives it

    def __len__(self) -> int:
        return len(self.id)

    @cached_property
    def first(self) -> Ints:
        """Each organ's first point."""
        return self.organ.searchsorted(np.arange(len(self)))

    @cached_property
    def last(self) -> Ints:
        """Each organ's last point."""
        return self.organ.searchsorted(np.arange(len(self)), "right") - 1

    @cached_property
    def still(self) -> bool:
        """Whether it shows one moment, and so is the same on every day."""
        return len(self.points) == 1 and not np.isfinite(self.reached).any()

    @cached_property
    def schematic(self) -> bool:
        """Whether the file tells where none of the organs are."""
        return bool((self.guessed & InferredFlag.POSITION).all())

    @cached_property
    def to_scale(self) -> bool:
        """Whether a scale bar beside it would mean anything."""
        return not (self.guessed & InferredFlag.LENGTH).all() or not self.schematic

    @property
    def caveat(self) -> str:
        """What a picture of it must not leave unsaid."""
        if self.schematic:
            return "schematic layout" if self.to_scale else "schematic, not to scale"
        assumed = ["scale"] if (self.guessed & InferredFlag.SCALE).any() else []
        if (self.guessed & InferredFlag.WIDTH).all():
            assumed.append("diameters")
        return f"{' and '.join(assumed)} assumed" if assumed else ""

    def moment(self, day: float) -> float:
        """The day that it shows when another is asked for."""
        return float(self.days[-1]) if self.still else day

    def living(self, day: float) -> Bools:
        """Which organs count on a day."""
        now = self.moment(day) + INSTANT_DAYS
        return ~(self.birth > now) & (now < self.death) | self.still

    def interpolate(self, values: Floats, day: float) -> Floats:
        """Values for each shape, as they are on a day."""
        if len(values) == 1:
            return values[0]
        place = float(np.interp(day, self.days, np.arange(len(self.days))))
        before, share = int(place), place % 1
        if not share:
            return values[before]
        return values[before] * (1 - share) + values[before + 1] * share

    def tips(self, day: float) -> tuple[Ints, Ints, Floats]:
        """For each point, the two between which it lies on a day, and how far toward the second.

        One that has been reached lies on itself, and any other on its organ's tip.
        """
        passed = np.add.reduceat((self.reached <= day + INSTANT_DAYS).astype(int), self.first)
        behind = self.first + np.maximum(passed - 1, 0)
        ahead = np.minimum(self.first + passed, self.last)
        earliest = self.days[0] if len(self.points) > 1 else -MAX_DAYS  # for a tip to move on
        start, end = np.maximum(self.reached[[behind, ahead]], earliest)
        share = np.clip((day - start) / np.maximum(end - start, INSTANT_DAYS), 0, 1)
        own = np.arange(len(self.organ))
        waits = own > behind[self.organ]
        near, far = (np.where(waits, end[self.organ], own) for end in (behind, ahead))
        return near, far, share[self.organ] * waits

    def at(self, day: float) -> tuple[Floats, Floats]:
        """The (points, 3) places and the diameters on a day."""
        points, diameter = self.interpolate(self.points, day), self.interpolate(self.diameter, day)
        if self.still:
            return points, diameter
        near, far, share = self.tips(day)
        return (
            points[near] + (points[far] - points[near]) * share[:, None],
            diameter[near] + (diameter[far] - diameter[near]) * share,
        )

    def only(self, kept: Bools) -> "Tracing":
        """The organs that a mask keeps. Each is then borne by the nearest that is left."""
        parent, rows = self.parent.copy(), np.append(kept.cumsum() - 1, -1)
        while (lost := (parent >= 0) & ~kept[parent]).any():
            parent[lost] = parent[parent[lost]]
        own = kept[self.organ]
        columns: dict[str, Any] = {}
        for name in (each.name for each in fields(self) if each.name not in ("days", "height")):
            chosen = np.s_[:, own] if name in _OF_SHAPES else own if name in _OF_POINTS else kept
            columns[name] = getattr(self, name)[chosen]
        columns["parent"], columns["organ"] = rows[parent[kept]], rows[columns["organ"]]
        return replace(self, **columns, height=self.height if kept.all() else np.nan)


def still_tracing(
    parent: Ints, organ: Ints, points: Floats, diameter: Floats, day: float = 0.0, **given: Any
) -> Tracing:
    """A tracing of one shape, in which any column that is not given is blank."""
    count = len(parent)
    blank: dict[str, Any] = {
        "days": np.array([day], float),
        "id": np.arange(count) + 1,
        **dict.fromkeys(("plant", "part"), np.ones(count, int)),
        **dict.fromkeys(("order", "rank", "guessed"), np.zeros(count, int)),
        **dict.fromkeys(("code", "label"), np.full(count, "")),
        **dict.fromkeys(("stage", "birth"), np.full(count, np.nan)),
        **dict.fromkeys(("colour", "sizes"), np.full((count, 3), np.nan)),
        "death": np.full(count, np.inf),
        "up": np.full((len(organ), 3), np.nan),
        "reached": np.full(len(organ), -np.inf),
    }
    points, diameter = points[None], diameter[None]  # one shape
    return Tracing(parent=parent, organ=organ, points=points, diameter=diameter, **(blank | given))
