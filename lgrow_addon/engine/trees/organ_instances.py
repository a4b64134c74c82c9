"""Words that stand for thousands of copies, one on each of some nodes of a tree."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base import quaternions
from ..base.arrays import Floats, Ints
from ..growth.colours import ColourCurves
from ..growth.curves import Numbers
from ..lsystem.commands import Command, Organ, for_each
from ..lsystem.turtle import interpret
from ..plant.tables import OrganInstances, Plant
from .skeleton import Skeleton


@dataclass(frozen=True)
class Nodes:
    """Some of a tree's nodes. Arrays have a value for each."""

    tree: Skeleton
    wood: Plant
    rows: Ints

    @property
    def birth(self) -> Floats:
        """The days from which ages count."""
        return self.tree.birth[self.rows]

    @property
    def frames(self) -> Ints:
        """Their rings in the wood."""
        return self.wood.frames.organ.searchsorted(self.rows, "right") - 1

    def own(self, key: str) -> Floats:
        """A parameter, as each one's growth unit draws it."""
        return self.tree.own(key)[self.rows]

    def either_way(self, name: str) -> Floats:
        """Each one's luck, from -1 to 1."""
        return 2 * self.tree.luck(name)[self.rows] - 1

    def organ(self, kind: str, colour: ColourCurves, lifespan: Any, **settings: Any) -> Organ:
        """An organ of each metamer, which grows from nothing and falls whole."""
        place = {name: getattr(self.tree, name)[self.rows] for name in ("code", "order", "rank")}
        organ = Organ(kind, "", colour, lifespan=lifespan, rise=0, fade=0)
        return for_each(organ, **(place | settings))

    def wood_at(self, age: Numbers) -> tuple[Floats, Floats]:
        """The internodes' (4, nodes) rotations and their radii."""
        assert self.wood.frames.wood
        rotation, radius = self.wood.frames.wood.of(self.frames).at((self.birth + age)[:, None])
        return rotation[..., 0], radius[:, 0]

    def aim(self, angle: Numbers, around: Numbers, age: Numbers) -> tuple[Floats, Floats]:
        """The roll and pitch from upright that leave the shoot at an angle, as it lies at an age.

        `around` is in degrees from the node's own bud.
        """
        bearing = self.tree.bearing[self.rows] + np.radians(around)
        shoot = quaternions.spin(self.wood_at(age)[0], 0, bearing)
        x, y, z = quaternions.heading(quaternions.spin(shoot, 1, -np.radians(angle)))
        return np.degrees(np.arctan2(x, y)), np.degrees(np.arccos(z.clip(-1, 1)))

    def graft(self, word: Iterable[Command], moments: Sequence[Numbers]) -> OrganInstances:
        """Copies of a word that draws surfaces. Its numbers may be arrays.

        A copy moves with its node but does not turn with it: it sets out upright. A bake takes it
        to change evenly between the ages in `moments`.
        """
        count, birth = len(self.rows), self.birth
        string = ((command, birth) for command in word)
        ages = np.sort([np.broadcast_to(age, count) for age in moments], axis=0)
        return OrganInstances(
            interpret(string, self.wood.last_day, count), self.frames, (birth + ages).T
        )
