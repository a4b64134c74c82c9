"""For a tree: growth units, wood that thickens and bends, and thousands of organs on it."""

from ..engine.base.dates import YEAR, day_in, year_of
from ..engine.lsystem.commands import Metamer
from ..engine.lsystem.markov import MAX_NODES, ZONE_LAWS, pick, zone_chain
from ..engine.plant.tables import OrganInstances, Plant
from ..engine.shapes.low_poly import corolla, stalk, whole_blade
from ..engine.trees.organ_instances import Nodes, Wood, grow_wood
from ..engine.trees.skeleton import UNIT_KINDS, Skeleton, growth_unit
from ..engine.trees.wood import MAX_RECORDS, MEMORIES, Season, WoodProperties

# fmt: off
__all__ = [  # noqa: RUF022, as they are in the order of the docs
    "growth_unit", "Metamer", "UNIT_KINDS", "YEAR", "day_in", "year_of",
    "pick", "zone_chain", "ZONE_LAWS", "MAX_NODES",
    "Skeleton", "grow_wood", "WoodProperties", "MEMORIES", "Season", "MAX_RECORDS",
    "Wood", "Nodes", "OrganInstances", "Plant", "whole_blade", "stalk", "corolla",
]
# fmt: on
