"""The pose source of a tree, whose wood follows its recorded equilibria and carries the rest."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..growth.curves import Curve
from ..plant.pose import pose
from ..plant.tables import AXIS_DIRECTIONS, OrganInstances, Plant, Sampling
from ..plant.turtle_source import TurtleSource
from .skeleton import Skeleton
from .wood_history import WoodHistory

_MAX_NODES = 1000  # among the bounding points
_ROOM_FOR_ORGANS = 1.3  # beyond the outermost nodes, in lengths of the largest leaf or fruit
_EXTENT_DAYS = 60  # on which the extent is taken


@dataclass(frozen=True, eq=False)
class TreeSource(TurtleSource):
    """The rows of the wood come first in a tree's tables, and then those of each of `instances`."""

    skeleton: Skeleton
    history: WoodHistory
    bare: Plant | None = None  # the wood alone, unless this is its own source
    instances: tuple[OrganInstances, ...] = ()
    fruit_grams: Curve | None = None  # by a fruit's age

    perennial = True
    tolerance = 3e-3

    def _recorded(self, days: Floats) -> tuple[Floats, Floats]:
        return self.history.at(days)

    def only(self, kept: Bools) -> "TreeSource":
        return replace(self, history=self.history.of(kept[: len(self.history)]))

    def without_instances(self, plant: Plant) -> Plant:
        return self.bare or plant

    def sampling(self, plant: Plant) -> Sampling:
        equilibria = self.history.days.clip(max=plant.last_day)
        return Sampling(np.unique([0, *equilibria, plant.last_day]))

    def bounding_points(self, plant: Plant, days: Floats) -> Floats:
        """Some of the nodes, and beyond the outermost room for the largest leaf or fruit."""
        nodes = pose(self.without_instances(plant), days, np.float32).position.T
        outermost = np.hstack([nodes.argmax(axis=1), nodes.argmin(axis=1)])
        corners = nodes[np.arange(len(days))[:, None], outermost]
        room = plant.frames.along.at(np.array([np.inf])).max() * _ROOM_FOR_ORGANS
        some = nodes[:, :: 1 + nodes.shape[1] // _MAX_NODES]
        return np.maximum(
            np.hstack([some, corners + room * AXIS_DIRECTIONS]), [-np.inf, -np.inf, 0]
        )

    def extent(self, plant: Plant, days: Floats) -> Floats:
        """A run has thousands of days, so each takes the greater of two sampled days around it."""
        sampled = np.linspace(0, plant.last_day, _EXTENT_DAYS)
        found, after = super().extent(plant, sampled), sampled.searchsorted(days)
        return np.maximum(found[:, after], found[:, (after - 1).clip(0)])

    def growth_units(self) -> Ints:
        return self.skeleton.unit

    def bark_uv(self, plant: Plant, frame: Ints, local: Floats) -> Floats:
        """Metres along the wood from the ground, and across it at its last girth."""
        organ, at_base = plant.frames.organ[frame], plant.frames.joins[frame] < 0
        along = self.skeleton.distance[organ] - self.skeleton.length[organ] * at_base
        across = local[:, 1:] * self.history.at(self.history.days[-1:])[1][frame]
        return np.column_stack([along, across]) / 1000
