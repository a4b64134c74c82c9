"""A tree whose wood thickens and bends.

Try: lgrow render --species examples/sapling.py sapling -o out
Its numbers are estimates. Lengths are in millimetres, times in days and angles in degrees.
"""

from typing import Any

import numpy as np

from lgrow_addon import rules as lg
from lgrow_addon.rules import trees

SPRING, AUTUMN = 105, 300  # days of the year
LEAF = lg.blade(0.55)
ELONGATION = lg.linear((0, 0), (10, 1))

PARAMETERS = [
    lg.Number("shoot.nodes", 14, "", (4, 30), "Nodes that the trunk adds in a year", whole=True),
    lg.Number("shoot.branching", 0.3, "", (0, 0.6), "Chance that a bud grows next spring"),
    lg.Number("wood.stiffness", 2000, "N/mm²", (300, 20_000), "Young's modulus"),
    lg.Number("leaf.length", 70, "mm", (10, 200), "Final length", cv=0.15, per="organ"),
]


@lg.rule
def shoot(here: lg.Here, path: tuple[int, ...], below: int) -> lg.Word:
    """A year's growth, after node `below` of the axis at `path`. Branches make shorter shoots."""
    p = here.p.shoot
    nodes = max(p.nodes - 4 * len(path), 2)
    yield trees.growth_unit(here, "long", path, below, angle=50 if path and not below else 0)
    for index in range(nodes):
        yield trees.Metamer(35, roll=144, wait=4 * index)
        if index > nodes / 3 and here.random.random() < p.branching:
            yield lg.Branch(shoot((*path, below + index + 1), 0).after(trees.YEAR))
    yield shoot(path, below + nodes).after(trees.YEAR)


def season(skeleton: trees.Skeleton, year: int) -> trees.Season:
    """What the wood carries on each of a year's days. Arrays are (metamers, days)."""
    days = np.linspace(trees.day_in(year, SPRING), trees.day_in(year, AUTUMN), 30)
    rows = skeleton.birth < year * trees.YEAR
    age = days - skeleton.birth[rows, None]
    leafy = (age >= 0) & (age < AUTUMN - SPRING)
    length = ELONGATION(age) * skeleton.length[rows, None]
    return trees.Season(
        days,
        rows,
        length,
        pipes=0.8 * leafy,
        apex=1.2 * (age >= 0),
        leaves=0.4 * leafy,
        pull=0.03 * leafy,
    )


def grow_tree(skeleton: trees.Skeleton, p: Any) -> trees.Plant:
    """Thicken and bend the wood, and then put a leaf on every node."""
    stiffness = p.wood.stiffness
    properties = trees.WoodProperties(
        young_modulus=stiffness, shear_modulus=stiffness / 3, density=0.0007, pipe_exponent=2.5
    )
    years = range(1, trees.year_of(skeleton.birth.max()) + 1)
    seasons = [season(skeleton, year) for year in years]
    bark = lg.ripening((20, "#6f8f3f"), (150, "#6b5238"))
    wood = trees.grow_wood(skeleton, properties, seasons, elongation=ELONGATION, colour=bark)

    # One word stands for all the leaves, and its numbers are arrays.
    nodes = wood.nodes(np.ones(len(skeleton), bool))
    roll, _ = nodes.aim(60, around=0, age=10)
    lifespan = np.maximum(AUTUMN - nodes.birth % trees.YEAR, 1)
    word = [
        lg.Roll(roll),
        lg.Pitch(90 + 25 * nodes.signed_uniform("slope")),
        nodes.organ("blade", "#4a8038", lifespan),
        lg.Surface(LEAF, nodes.parameter("leaf.length") * lg.sigmoid(12)),
    ]
    return wood.bearing([nodes.instances(word, moments=[0, 4, 8, 12])])


SPECIES = lg.Species(
    "sapling",
    shoot((), 0).after(SPRING),
    PARAMETERS,
    days=950,
    tree=grow_tree,
    spacing=(3000, 1500),
)
