"""A developed plant: tables that hold its whole life, and depend on no time step."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import DTypeLike

from ..base.argument_types import check_types
from ..base.arrays import Bools, Floats, Ints, Words
from ..base.organ_kinds import Kind, roles_of
from ..base.tree_scans import Forest
from ..growth.curve_sets import CurveSet
from ..growth.curves import INSTANT_DAYS
from ..shapes.contours import Contour
from ..shapes.surfaces import Shape

# Blender's Age is single precision, and must find one of two organs that change places on a day.
_EPSILON_DAYS, _EPSILON_SHARE = 1e-4, 4e-7
MAX_BOUNDING_POINTS = 6_000
MAX_INSTANCE_KEYS = 32  # as many as a bake's node group searches
AXIS_DIRECTIONS = np.vstack([np.eye(3), -np.eye(3)]).astype(np.float32)


def _just_before(days: Floats) -> Floats:
    return np.minimum(days - _EPSILON_DAYS, days * (1 - _EPSILON_SHARE))


def ids_by_birth(birth: Floats) -> Ints:
    """The ids of organs that are born on these days."""
    return np.argsort(np.argsort(birth, kind="stable")) + 1


@dataclass(frozen=True, eq=False)
class Organs:
    """One row an organ. Every array is (organs,)."""

    id: Ints  # from 1, in order of birth, so that a longer run keeps a shorter one's ids
    parent: Ints  # a row, or -1
    base_frame: Ints  # the frame at which it was begun, or -1 for the origin
    kind: Words
    code: Words
    part: Ints
    order: Ints
    rank: Ints
    birth: Floats
    death: Floats
    appear_days: Floats  # 0 is at once, like the next
    vanish_days: Floats
    flush: Bools
    stage: CurveSet
    colour: tuple[CurveSet, ...]  # red, green and blue
    own_kinds: tuple[Kind, ...] = ()  # those that its species declares

    def __len__(self) -> int:
        return len(self.id)

    @cached_property
    def role(self) -> Words:
        """Each one's role, which for a standard kind is the kind."""
        return roles_of(self.kind, self.own_kinds)

    def numbered(self, numbers: Mapping[str, int]) -> Ints:
        """Each one's kind, as `kind_numbers` numbers it."""
        kinds, index = np.unique(self.kind, return_inverse=True)
        return np.array([numbers[kind] for kind in kinds], np.int64)[index]

    @property
    def parent_id(self) -> Ints:
        """The id of each one's parent, or 0."""
        return np.where(self.parent >= 0, self.id[self.parent], 0)

    def lives_by(self, day: float) -> Bools:
        """Which organs are born by this day, and are not aborted."""
        return (self.birth <= day + INSTANT_DAYS) & (self.birth < self.death)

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
            appear_days=np.where(aborted, 0.0, self.appear_days),
            vanish_days=np.where(aborted, 0.0, self.vanish_days),
        )

    @property
    def shown(self) -> tuple[Floats, Floats]:
        """The days between which each organ is drawn."""
        early = self.appear_days
        appears = np.where(early > 0, self.birth - early, _just_before(self.birth))
        return appears, np.where(self.vanish_days > 0, self.death, _just_before(self.death))

    def showing(self, days: Floats) -> Bools:
        """Which organs are drawn: (organs, days)."""
        appears, vanishes = self.shown
        return (appears[:, None] < days) & (days < vanishes[:, None])

    def presence(self, days: Floats) -> Floats:
        """How much of its size each organ has, from 0 to 1: (organs, days).

        One that comes or goes at once keeps its size, so that its poses can be interpolated.
        """
        rise, fade = self.appear_days[:, None], self.vanish_days[:, None]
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

    A frame starts from its parent, turns, levels itself if asked, lifts a point `ground_probe_mm`
    ahead clear of the ground, and moves `length` forward. The plant's `PoseSource` may know better.
    """

    parent: Ints  # a row, or -1 for the origin
    organ: Ints  # a row of the organs, or -1 where nothing is drawn
    upright: Bools  # whether it turns from the world's axes, and not its parent's
    fixed_rotation: Floats  # (frames, 4): its first turns, as far as they never change
    turns: tuple[Turns, ...]  # the others, applied in this order
    levelled: Bools
    ground_probe_mm: CurveSet
    length: CurveSet
    tropism: Floats  # (frames, 3): elasticity times direction, which turns what follows
    along: CurveSet  # a surface's scale along the heading; a ring has the next for it
    across: CurveSet  # scale along left and up
    contour: Ints  # a ring's section, counted through the plant's contours, or -1
    joins: Ints  # the ring before this one in its sweep, or -1
    shape: Ints  # a surface's index in the plant's shapes, or -1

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

    def only(self, kept: Bools) -> "TurtleFrames":
        """The frames that a mask keeps, which must include their ancestors."""
        renumbered = np.append(kept.cumsum() - 1, -1)
        whole = {each.name: getattr(self, each.name) for each in fields(self)}
        columns: dict[str, Any] = {
            name: column.only(kept) if isinstance(column, CurveSet) else column[kept]
            for name, column in whole.items()
            if name != "turns"
        }
        columns["parent"], columns["joins"] = renumbered[[columns["parent"], columns["joins"]]]
        turns = tuple(
            Turns(renumbered[batch.frames[used]], batch.axis, batch.degrees.only(used))
            for batch in self.turns
            if (used := kept[batch.frames]).any()
        )
        return TurtleFrames(**columns, turns=turns)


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
        sample = place.astype(np.int64).clip(max=len(self.concentration) - 2)
        before, after = self.concentration[sample, ring], self.concentration[sample + 1, ring]
        between = before + (after - before) * (place - sample)
        return np.where(self.rings[ring] == frames, between, np.nan)


@dataclass(frozen=True, eq=False)
class OrganInstances:
    """Copies of one word, such as a leaf, which each stand on a node of a tree."""

    plant: "Plant"  # the copies, all at the origin
    nodes: Ints  # (copies,): frames of the wood
    moments: Floats  # (copies, n): the days between which each changes evenly


class Sampling(NamedTuple):
    """When a bake samples a plant."""

    days: Floats  # always
    per_day: int = 0  # how many of those each day has, if they are evenly spaced
    refined: bool = True  # whether it also samples between them, where motion curves


class PoseSource(ABC):
    """What poses a plant: the turtle's curves, a tree's recorded wood, or a file's points.

    All that differs between those three in posing, framing and baking is asked of this.
    """

    still = False  # whether the plant was observed only once, and so is the same on every day
    perennial = False  # whether it lives by the calendar, and sheds its leaves and buds each year
    tolerance = 1e-3  # the share of its extent by which a bake may stray
    instances: tuple[OrganInstances, ...] = ()  # which a bake keys apart from the rest

    @abstractmethod
    def transforms(
        self, plant: "Plant", days: Floats, dtype: DTypeLike
    ) -> tuple[Floats, Floats, Floats]:
        """The frames' positions, rotations and scales, as a `Pose` has them."""

    @abstractmethod
    def sampling(self, plant: "Plant") -> Sampling:
        """When a bake samples the plant."""

    @abstractmethod
    def bounding_points(self, plant: "Plant", days: Floats) -> Floats:
        """What `Plant.bounding_points` gives."""

    def extent(self, plant: "Plant", days: Floats) -> Floats:
        """What `Plant.extent` gives."""
        x, y, z = self.bounding_points(plant, days).T
        return np.stack([np.hypot(x, y).max(axis=0), z.max(axis=0), -z.min(axis=0)])

    def centre_lines(self, plant: "Plant", days: Floats, dtype: DTypeLike) -> tuple[Floats, Bools]:
        """A pose's positions, and which rings are clear of the ring before: (frames, days)."""
        position = self.transforms(plant, days, dtype)[0]
        return position, (position != position[:, plant.frames.joins]).any(axis=0)

    def only(self, kept: Bools) -> "PoseSource":
        """The source of the frames that a mask keeps."""
        return self

    def without_instances(self, plant: "Plant") -> "Plant":
        """The plant, less its `instances`."""
        return plant

    def observed_days(self) -> Floats:
        """The days on which a real plant was observed. A model has none."""
        return np.empty(0)

    def growth_units(self) -> Ints | None:
        """The growth unit of each of the first organs, which are internodes, if there are any."""
        return None

    def bark_uv(self, plant: "Plant", frame: Ints, local: Floats) -> Floats | None:
        """The texture coordinates of the sweeps' vertices, if those are wood."""
        return None


@runtime_checkable
class PresetLike(Protocol):
    """What a plant knows of its `Preset`, whose package stands above this one."""

    @property
    def name(self) -> str: ...


@check_types
@dataclass(frozen=True, eq=False)
class Plant:
    """A plant's whole life, from day 0 to `last_day`."""

    organs: Organs
    frames: TurtleFrames
    source: PoseSource
    contours: tuple[Contour, ...]
    shapes: tuple[Shape, ...]
    last_day: int
    warnings: tuple[str, ...] = ()
    signals: tuple[Signal, ...] = ()
    name: str = "the plant"
    size_advice: str = "Lower plant.days."  # for when it is too big to animate
    preset: PresetLike | None = None  # what `grow` was given, like the next
    seed: int | None = None
    # Set by `lgrow_addon`, since the engine cannot import the writer of web pages.
    notebook_html: ClassVar[Callable[["Plant"], str | None]]

    def __repr__(self) -> str:
        name = self.preset.name if self.preset else self.name
        seed = "" if self.seed is None else f", seed {self.seed}"
        return f"<Plant {name}{seed}: {len(self.organs):,} organs, days 0 to {self.last_day}>"

    def _repr_html_(self) -> str | None:
        """What a notebook shows. None makes it show the `repr`."""
        return Plant.notebook_html(self)

    def bounding_points(self, days: Floats) -> Floats:
        """Enough points to frame it, and to keep labels off it: (days, n, 3).

        Those of organs that do not show lie at the origin.
        """
        return self.source.bounding_points(self, days)

    def extent(self, days: Floats) -> Floats:
        """How far it stands out from its vertical, how high and how deep: (3, days)."""
        return self.source.extent(self, days)

    def with_frames(self, chosen: Ints | Bools) -> tuple["Plant", Ints]:
        """The plant with only these frames and their ancestors, which is quicker to pose.

        With it comes each old frame's new row. That is -1 if it is gone, and for the origin's -1.
        """
        kept = np.zeros(len(self.frames), bool)
        kept[chosen] = True
        kept = self.frames.forest.with_ancestors(kept)
        new_row = np.append(np.where(kept, kept.cumsum() - 1, -1), -1)
        if kept.all():
            return self, new_row
        organs = replace(self.organs, base_frame=new_row[self.organs.base_frame])
        frames, source = self.frames.only(kept), self.source.only(kept)
        return replace(self, organs=organs, frames=frames, source=source), new_row
