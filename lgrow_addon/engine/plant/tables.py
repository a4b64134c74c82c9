"""A developed plant: tables that hold its whole life, and depend on no time step."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.arrays import Bools, Floats, Ints, Words
from ..base.tree_scans import Forest
from ..growth.curve_sets import CurveSet
from ..growth.curves import INSTANT_DAYS, Curve
from ..shapes.contours import Contour
from ..shapes.surfaces import Shape
from ..trees.skeleton import Skeleton
from .wood_history import WoodHistory

if TYPE_CHECKING:
    from ..digitised.model import Tracing
    from ..digitised.posing import DigitisedPose

# The bud at the end of an axis. It is drawn and labelled, but not measured.
APEX = "apex"
ROOT, NODULE = "root", "nodule"
# Blender's Age is single precision, and must find one of two organs that change places on a day.
_HAIR_DAYS, _HAIR_SHARE = 1e-4, 4e-7


def _just_before(days: Floats) -> Floats:
    return np.minimum(days - _HAIR_DAYS, days * (1 - _HAIR_SHARE))


def ids_by_birth(birth: Floats) -> Ints:
    """The ids of organs that are born on these days."""
    return np.argsort(np.argsort(birth, kind="stable")) + 1


@dataclass(frozen=True, eq=False)
class Organs:
    """One row an organ. Every array is (organs,)."""

    id: Ints  # from 1, in order of birth, so that a longer run keeps a shorter one's ids
    parent: Ints  # a row, or -1
    foot: Ints  # the frame at which it was begun, or -1 for the origin
    kind: Words
    code: Words
    part: Ints
    order: Ints
    rank: Ints
    birth: Floats
    death: Floats
    rise: Floats  # days, like the next; 0 is at once
    fade: Floats
    flush: Bools
    stage: CurveSet
    colour: tuple[CurveSet, ...]  # red, green and blue

    def __len__(self) -> int:
        return len(self.id)

    def tint(self, days: Floats) -> Floats:
        """The colours on days like those of `CurveSet.at`: (organs, 3, n)."""
        return np.stack([channel.at(days) for channel in self.colour], axis=1)

    def living(self, day: float) -> Bools:
        """Which organs count on this day."""
        return (self.birth <= day + INSTANT_DAYS) & (day + INSTANT_DAYS < self.death)

    def without(self, aborted: Bools) -> "Organs":
        """These organs, of which some never live or show. The rest keep their ids."""
        return replace(
            self,
            death=np.where(aborted, self.birth, self.death),
            rise=np.where(aborted, 0.0, self.rise),
            fade=np.where(aborted, 0.0, self.fade),
        )

    @property
    def shown(self) -> tuple[Floats, Floats]:
        """The days between which each organ is drawn."""
        appears = np.where(self.rise > 0, self.birth - self.rise, _just_before(self.birth))
        return appears, np.where(self.fade > 0, self.death, _just_before(self.death))

    def showing(self, days: Floats) -> Bools:
        """Which organs are drawn: (organs, days)."""
        appears, vanishes = self.shown
        return (appears[:, None] < days) & (days < vanishes[:, None])

    def presence(self, days: Floats) -> Floats:
        """How much of its size each organ has, from 0 to 1: (organs, days).

        One that comes or goes at once keeps its size, so that its poses can be interpolated.
        """
        rise, fade = self.rise[:, None], self.fade[:, None]
        if days.ndim > 1:
            days = days[np.arange(len(self)) % len(days)]
        rising = (days - self.birth[:, None]) / np.where(rise > 1e-9, rise, np.inf) + 1
        fading = np.where(fade > 0, (self.death[:, None] - days) / np.maximum(fade, 1e-9), 1.0)
        return np.clip(np.minimum(rising, fading), 0.0, 1.0)


@dataclass(frozen=True, eq=False)
class Turns:
    """Rotations about one of the turtle's axes, at most one for each frame."""

    frames: Ints
    axis: int
    degrees: CurveSet


@dataclass(frozen=True, eq=False)
class TurtleFrames:
    """One row a turtle frame, parents first. Arrays are (frames,) unless they say otherwise.

    A frame starts from its parent, turns, levels itself if asked, lifts a point `reach` ahead
    clear of the ground, and moves `length` forward. A tree's first frames are its wood, whose
    rotations and sizes are on record. A traced plant's all stand on its points instead.
    """

    parent: Ints  # a row, or -1 for the origin
    organ: Ints  # a row of the organs, or -1 where nothing is drawn
    upright: Bools  # whether it turns from the world's axes, and not its parent's
    rest: Floats  # (frames, 4): its first turns, as far as they never change
    turns: tuple[Turns, ...]  # the others, applied in this order
    levelled: Bools
    reach: CurveSet
    length: CurveSet
    tropism: Floats  # (frames, 3): elasticity times direction, which turns what follows
    along: CurveSet  # a surface's scale along the heading; a ring has the next for it
    across: CurveSet  # scale along left and up
    contour: Ints  # a ring's section, counted through the plant's contours, or -1
    joins: Ints  # the ring before this one in its sweep, or -1
    shape: Ints  # a surface's index in the plant's shapes, or -1
    wood: WoodHistory | None = None
    traced: "DigitisedPose | None" = None

    def __len__(self) -> int:
        return len(self.parent)

    @cached_property
    def forest(self) -> Forest:
        """What hangs from what, for sums along the plant."""
        return Forest(self.parent)

    @cached_property
    def bent(self) -> Bools:
        """Which have a tropism."""
        return np.logical_or.reduce(self.tropism.T != 0)

    def with_ancestors(self, rows: Ints) -> Bools:
        """A mask of these frames, and of all that they hang from."""
        kept = np.zeros(len(self), bool)
        kept[rows] = True
        return self.forest.with_ancestors(kept)

    def only(self, kept: Bools) -> "TurtleFrames":
        """The frames that such a mask keeps."""
        renumbered = np.append(kept.cumsum() - 1, -1)
        whole = {each.name: getattr(self, each.name) for each in fields(self)}
        columns: dict[str, Any] = {
            name: column.only(kept) if isinstance(column, CurveSet) else column[kept]
            for name, column in whole.items()
            if name not in ("turns", "wood", "traced")
        }
        columns["parent"], columns["joins"] = renumbered[[columns["parent"], columns["joins"]]]
        turns = tuple(
            Turns(renumbered[batch.frames[used]], batch.axis, batch.degrees.only(used))
            for batch in self.turns
            if (used := kept[batch.frames]).any()
        )
        wood = self.wood and self.wood.of(kept[: len(self.wood)])
        return TurtleFrames(
            **columns, turns=turns, wood=wood, traced=self.traced and self.traced.of(kept)
        )


@dataclass(frozen=True, eq=False)
class Signal:
    """The amount of a substance in each millimetre of the sweeps, from day 0 on."""

    name: str
    samples_per_day: int
    rings: Ints  # frames
    concentration: Floats  # (samples, rings)

    def at(self, frames: Ints, days: Floats) -> Floats:
        """The concentration at each of some frames, each on its own day. A surface's is NaN."""
        ring = self.rings.searchsorted(frames).clip(max=len(self.rings) - 1)
        place = days * self.samples_per_day
        sample = place.astype(int).clip(max=len(self.concentration) - 2)
        before, after = self.concentration[sample, ring], self.concentration[sample + 1, ring]
        between = before + (after - before) * (place - sample)
        return np.where(self.rings[ring] == frames, between, np.nan)


@dataclass(frozen=True, eq=False)
class OrganInstances:
    """Copies of one word, such as a leaf, which each stand on a node of a tree."""

    plant: "Plant"  # the copies, all at the origin
    nodes: Ints  # (copies,): frames of the wood
    moments: Floats  # (copies, n): the days between which each changes evenly


@dataclass(frozen=True, eq=False)
class Tree:
    """The parts that a tree's plant was joined from. Their rows follow one another in it."""

    skeleton: Skeleton
    wood: "Plant"
    instances: tuple[OrganInstances, ...]
    fruit_grams: Curve  # by a fruit's age


@dataclass(frozen=True, eq=False)
class Plant:
    """A plant's whole life, from day 0 to `last_day`."""

    organs: Organs
    frames: TurtleFrames
    contours: tuple[Contour, ...]
    shapes: tuple[Shape, ...]
    last_day: int
    warnings: tuple[str, ...] = ()
    signals: tuple[Signal, ...] = ()
    tree: Tree | None = None
    name: str = "the plant"
    size_advice: str = "Lower plant.days."  # for when it is too big to animate

    @property
    def tracing(self) -> "Tracing | None":
        """The points of a plant that was read from a file, and not grown by rules."""
        return self.frames.traced.tracing if self.frames.traced else None

    @property
    def still(self) -> bool:
        """Whether it was observed only once, and so is the same on every day."""
        return bool(self.tracing and self.tracing.still)
