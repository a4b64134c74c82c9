"""A tree's metamers, which are too many for the turtle, and so are read straight into arrays."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints, Words
from ..base.checks import number
from ..base.errors import LGrowError, TooBigError, suggest
from ..base.hash_random import keys_at, uniform
from ..base.organ_codes import metamer_code
from ..base.tree_scans import Forest
from ..lsystem.commands import Command, GrowthUnit, Metamer, Pop, Push, Roll
from ..lsystem.derivation import Here

MAX_METAMERS = 60_000
UNIT_KINDS = ("long", "medium", "short", "floral")


@dataclass(frozen=True, eq=False)
class Skeleton:
    """Metamers in the string's order. Arrays are (metamers,) unless they say otherwise."""

    units: tuple[GrowthUnit, ...]
    forest: Forest
    unit: Ints
    birth: Floats
    length: Floats  # once it is grown
    bearing: Floats  # radians about its heading, from up to its leaf and bud
    last_day: int

    def __len__(self) -> int:
        return len(self.unit)

    @property
    def parent(self) -> Ints:
        """The row of the metamer that bears each, or -1."""
        return self.forest.parent

    @cached_property
    def distance(self) -> Floats:
        """Along the grown wood from the ground to each node."""
        return self.forest.along(self.length)

    @cached_property
    def firsts(self) -> Ints:
        """Each unit's first metamer: (units,)."""
        return np.unique(self.unit, return_index=True)[1]

    @cached_property
    def nodes(self) -> Ints:
        """How many metamers each unit has: (units,)."""
        return np.bincount(self.unit)

    @cached_property
    def place(self) -> Ints:
        """Each metamer's number in its unit, from 1."""
        place = np.empty(len(self), np.int64)
        before = (self.nodes.cumsum() - self.nodes).repeat(self.nodes)
        place[np.argsort(self.unit, kind="stable")] = np.arange(len(self)) - before + 1
        return place

    @property
    def terminal(self) -> Bools:
        """Which metamers end their units."""
        return np.equal(self.place, self.nodes[self.unit])

    @cached_property
    def kind(self) -> Words:
        """The kind of each metamer's unit."""
        return np.array([unit.kind for unit in self.units])[self.unit]

    @cached_property
    def order(self) -> Ints:
        """The branching order."""
        return np.array([len(unit.path) for unit in self.units])[self.unit]

    @cached_property
    def rank(self) -> Ints:
        """The node's number on its axis."""
        return np.array([unit.below for unit in self.units])[self.unit] + self.place

    @cached_property
    def axis(self) -> Ints:
        """The first metamer of each one's axis."""
        firsts = {self.units[self.unit[row]].path: row for row in np.flatnonzero(self.rank == 1)}
        return np.array([firsts[unit.path] for unit in self.units])[self.unit]

    @cached_property
    def code(self) -> Words:
        """Each metamer's code."""
        pairs = zip(self.unit.tolist(), self.rank.tolist(), strict=True)
        return np.array([metamer_code(self.units[unit].path, rank) for unit, rank in pairs])

    @cached_property
    def rest(self) -> Floats:
        """How each is turned from its parent, toward the bud and with no twist: (4, metamers)."""
        angle = np.zeros(len(self))
        angle[self.firsts] = np.radians([unit.angle for unit in self.units])
        toward = self.bearing[self.forest.parent]
        hinge = np.stack([np.zeros(len(self)), np.cos(toward), np.sin(toward)])
        rest = quaternions.from_vector(-angle * hinge)
        rest[:, self.forest.parent < 0] = quaternions.UPRIGHT[:, None]
        return rest

    def parameter(self, key: str) -> Floats:
        """A parameter's value for each metamer, as its unit sees it."""
        return np.array([attrgetter(key)(unit.p) for unit in self.units], float)[self.unit]

    @cached_property
    def _keys(self) -> Ints:
        return keys_at(np.array([unit.key for unit in self.units], np.int64)[self.unit], self.place)

    def uniform(self, name: str) -> Floats:
        """A number in [0, 1) for each metamer, which depends on the name and its ancestry alone."""
        return uniform(self._keys, name)


def growth_unit(
    here: Here, kind: str, path: Sequence[int] = (), below: int = 0, angle: float = 0.0
) -> GrowthUnit:
    """Begin a unit after node `below` of the axis at `path`, `angle` degrees toward its bud."""
    if kind not in UNIT_KINDS:
        raise LGrowError(f"there is no kind of unit named {kind!r}. {suggest(kind, UNIT_KINDS)}")
    key = math.floor(here.random.random() * 2**53)
    return GrowthUnit(kind, tuple(path), below, number("the angle", angle), here.p, key)


def read_skeleton(string: Iterable[tuple[Command, float]], last_day: int) -> Skeleton:
    """Read a string of growth units and metamers."""
    units: list[GrowthUnit] = []
    rows: list[tuple[float, ...]] = []
    last, unit, bearing, saved = -1, -1, 0.0, []
    for command, day in string:
        match command:
            case Metamer(mm, roll, wait):
                if len(rows) == MAX_METAMERS:
                    raise TooBigError(f"the tree has more than {MAX_METAMERS:,} metamers")
                bearing -= roll
                rows.append((last, unit, day + wait, mm, bearing))
                last = len(rows) - 1
            case GrowthUnit():
                unit = len(units)
                units.append(command)
            case Roll(float() | int() as degrees):
                bearing -= degrees
            case Push():
                saved.append((last, unit, bearing))
            case Pop():
                last, unit, bearing = saved.pop()
            case _:
                raise ValueError(f"a tree's rule gives {command}, which only the turtle reads")
    parent, owner, birth, length, bearings = np.reshape(rows, (-1, 5)).T
    forest = Forest(parent.astype(np.int64))
    return Skeleton(
        tuple(units), forest, owner.astype(np.int64), birth, length, np.radians(bearings), last_day
    )
