"""A tree's grown wood, and words that stand for thousands of copies, one on each of some nodes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints, Words
from ..base.errors import LGrowError
from ..base.organ_codes import flower_code
from ..growth.colours import ColourCurves, channels
from ..growth.curves import Curve, Numbers
from ..lsystem.commands import Organ
from ..lsystem.derivation import Word, flattened
from ..lsystem.turtle import interpret
from ..plant.tables import MAX_INSTANCE_KEYS, OrganInstances, Plant
from .assembly import assemble, wood_plant
from .rods import Rods
from .skeleton import Skeleton
from .tree_source import TreeSource
from .wood import Season, WoodProperties, simulate_wood


@dataclass(frozen=True)
class Wood:
    """A tree's internodes, thickened and bent over the whole run."""

    plant: Plant
    source: TreeSource

    def nodes(self, chosen: Bools) -> "Nodes":
        """The nodes that a mask over the skeleton's metamers keeps."""
        return Nodes(self, self.source.skeleton, np.flatnonzero(chosen))

    def bearing(self, organs: Sequence[OrganInstances], fruit_grams: Curve | None = None) -> Plant:
        """The whole tree. `fruit_grams`, by a fruit's age, is for measuring its crop."""
        return assemble(self.source, self.plant, organs, fruit_grams)


def grow_wood(
    skeleton: Skeleton,
    properties: WoodProperties,
    seasons: Iterable[Season],
    *,
    elongation: Curve,
    colour: str | ColourCurves,
    staked: Bools | None = None,
) -> Wood:
    """Run through the seasons. `elongation` is an internode's share of its length, by its age."""
    rigid = np.zeros(len(skeleton), bool) if staked is None else staked
    history = simulate_wood(Rods(skeleton.forest, skeleton.rest), properties, rigid, seasons)
    if (history.place < 0).any():
        raise LGrowError("some metamers are in no Season. Give one for every year of their births.")
    return Wood(*wood_plant(skeleton, history, elongation, channels(colour)))


@dataclass(frozen=True)
class Nodes:
    """Some of a tree's nodes. Arrays have a value for each."""

    _wood: Wood
    _skeleton: Skeleton
    rows: Ints  # in the skeleton

    @property
    def birth(self) -> Floats:
        """The days from which ages count."""
        return self._skeleton.birth[self.rows]

    @property
    def _frames(self) -> Ints:
        """Their rings in the wood."""
        return self._wood.plant.frames.organ.searchsorted(self.rows, "right") - 1

    def parameter(self, key: str) -> Floats:
        """A parameter, as each one's growth unit draws it."""
        return self._skeleton.parameter(key)[self.rows]

    def signed_uniform(self, name: str) -> Floats:
        """A random number from -1 to 1 for each, which depends on the name and its ancestry."""
        return 2 * self._skeleton.uniform(name)[self.rows] - 1

    def flower_codes(self) -> Words:
        """The code of a flower on each."""
        tree = self._skeleton
        places = zip(tree.unit[self.rows].tolist(), tree.rank[self.rows].tolist(), strict=True)
        return np.array([flower_code(tree.units[unit].path, rank) for unit, rank in places], str)

    def organ(
        self, kind: str, colour: str | ColourCurves, lifespan: Numbers, **settings: Any
    ) -> Organ:
        """An organ of each metamer, which grows from nothing and falls whole."""
        own = {name: getattr(self._skeleton, name)[self.rows] for name in ("code", "order", "rank")}
        usual = {"appear_days": 0, "vanish_days": 0, **own}
        return Organ(kind, colour=colour, lifespan=lifespan, **(usual | settings))

    def _state(self, age: Numbers) -> tuple[Floats, Floats]:
        """The internodes' (4, nodes) rotations and their radii."""
        history = self._wood.source.history.of(self._frames)
        rotation, radius = history.at((self.birth + age)[:, None])
        return rotation[..., 0], radius[:, 0]

    def radius(self, age: Numbers) -> Floats:
        """That of each one's internode, at an age."""
        return self._state(age)[1]

    def aim(self, angle: Numbers, around: Numbers, age: Numbers) -> tuple[Floats, Floats]:
        """The roll and pitch from upright that leave the shoot at an angle, as it lies at an age.

        `around` is in degrees from the node's own bud.
        """
        bearing = self._skeleton.bearing[self.rows] + np.radians(around)
        shoot = quaternions.spin(self._state(age)[0], 0, bearing)
        x, y, z = quaternions.heading(quaternions.spin(shoot, 1, -np.radians(angle)))
        return np.degrees(np.arctan2(x, y)), np.degrees(np.arccos(z.clip(-1, 1)))

    def instances(self, word: Word, moments: Sequence[Numbers]) -> OrganInstances:
        """Copies of a word that draws surfaces. Its numbers may be arrays.

        A copy moves with its node but does not turn with it: it sets out upright. A bake takes it
        to change evenly between the ages in `moments`.
        """
        if not 2 <= len(moments) <= MAX_INSTANCE_KEYS:
            raise LGrowError(f"there are {len(moments)} moments. Give 2 to {MAX_INSTANCE_KEYS}.")
        count, birth = len(self.rows), self.birth
        string = ((command, birth) for command in flattened(word))
        copies = interpret(string, self._skeleton.last_day, count)
        if copies.contours:
            raise LGrowError(
                "a tree's organs are drawn with Surface alone. For a tube use stalk()."
            )
        ages = np.sort([np.broadcast_to(age, count) for age in moments], axis=0)
        return OrganInstances(copies, self._frames, (birth + ages).T)
