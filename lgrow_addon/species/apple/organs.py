"""An apple tree's leaves, buds, blossom and fruit. Each word stands for all its copies."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...engine.base.arrays import Bools, Words
from ...engine.base.organ_codes import flower_code
from ...engine.growth.colours import mix, rgb, ripening
from ...engine.growth.functions import linear, sigmoid
from ...engine.lsystem.commands import Command, Move, Pitch, Pop, Push, Roll, Surface, Turn
from ...engine.plant.tables import APEX, OrganInstances, Plant
from ...engine.shapes.low_poly import volume
from ...engine.trees.assembly import assemble, wood_plant
from ...engine.trees.organ_instances import Nodes
from ...engine.trees.skeleton import Skeleton
from .shapes import Shapes, shapes_of
from .wood import Lives, elongation, fruit_grams, lives_of, wood_of

# Estimates that change only how the tree looks, in days and degrees.
TURNING_DAYS, LATEST_TURN = 12, 10  # a leaf's change of colour, and its start after the first's
BUD_AGES = (10, 120)  # at which a winter bud has half its size, and all
CLUSTER_ANGLE = 52  # of the outer pedicels from the central one
SINKING_AGES, HANGING = (8, 50), 172  # between which a fruit's stalk comes to hang at that angle
REDDENING = (60, 15)  # days before harvest


def leaves(at: Nodes, lives: Lives, shapes: Shapes, p: Any) -> OrganInstances:
    """Sigmoid in area. The blade turns its face upward as it opens."""
    days, size, life = p.leaf.days, sigmoid(p.leaf.days) ** 0.5, lives.leaf_fall - at.birth
    length = np.sqrt(lives.leaf_area / np.linalg.norm(shapes.blade.facets, axis=1).sum())
    petiole, scatter = size * (length * at.own("habit.petiole")), at.own("habit.scatter")
    roll, pitch = at.aim(at.own("habit.leaf_angle"), 0, days)
    slope = 90 + at.own("habit.droop") + scatter * at.either_way("slope")

    autumn = lives.new_year + p.calendar.autumn + (at.either_way("turning") + 1) / 2 * LATEST_TURN
    turns, russet = np.maximum(autumn - at.birth, 2 * days), 0.85 + 0.2 * at.either_way("russet")
    summer, gold = rgb(p.colour.leaf), rgb(p.colour.autumn)
    young = mix(rgb(p.colour.young_leaf), summer, linear((0, 0), (2 * days, 1)))
    turned = linear((0, 0), (TURNING_DAYS, 1)).after(turns)
    old = mix(summer, (gold[0], gold[1] * russet, gold[2] * russet), turned)
    shade = 1 + 0.22 * at.either_way("shade")
    red, green, blue = ((a + b - c) * shade for a, b, c in zip(young, old, summer, strict=True))

    def word() -> Iterator[Command]:
        yield from (Roll(roll), Pitch(pitch))
        yield at.organ("petiole", rgb(p.colour.young_shoot), life)
        yield from (Surface(shapes.stalk, petiole, size * 2 * p.pipe.petiole), Move(petiole))
        yield Pitch(size * 0.85 * (slope - pitch))
        yield Turn(size * scatter / 2 * at.either_way("bearing"))
        yield Roll(scatter * at.either_way("roll"))
        yield at.organ("blade", (red, green, blue), life)
        yield Surface(shapes.blade, size * length)

    return at.graft(word(), [*np.linspace(0, days, 5), 2 * days, turns, turns + TURNING_DAYS])


def buds(at: Nodes, lives: Lives, shapes: Shapes, p: Any) -> OrganInstances:
    """The bud that closes a shoot, until its successor breaks from it."""
    tree, winter = at.tree, lives.new_year + p.calendar.bare - at.birth
    breaks, onward = np.full(len(tree), np.inf), tree.rank > 1
    breaks[tree.forest.parent[onward]] = tree.birth[onward]
    (roll, pitch), (_, radius), (half, whole) = at.aim(0, 0, winter), at.wood_at(winter), BUD_AGES
    size = linear((0, 0), (half, 0.5), (whole, 1))
    colour = ripening((half, p.colour.young_shoot), (whole, p.colour.bark))
    organ = at.organ(APEX, colour, breaks[at.rows] - at.birth)
    bud = Surface(shapes.bud, size * (5 + 1.3 * radius), size * (1.4 + 2.1 * radius))
    return at.graft([Roll(roll), Pitch(pitch), organ, bud], [0, *BUD_AGES])


def flowers(
    at: Nodes, lives: Lives, shapes: Shapes, p: Any, part: int, *, sets: bool = False
) -> OrganInstances:
    """One flower of each inflorescence. The central one is first, opens first, and alone sets."""
    days, tree, outer = p.fruit.flower_days, at.tree, part > 1
    places = zip(tree.unit[at.rows].tolist(), tree.rank[at.rows].tolist(), strict=True)
    code = np.array([flower_code(tree.units[unit].path, rank) for unit, rank in places], str)
    angle = (CLUSTER_ANGLE + 12 * at.either_way(f"angle {part}")) * outer
    roll, pitch = at.aim(angle, 360 * part / max(p.habit.flowers - 1, 1), days / 2)

    rises, opening = 0.12 * days, 0.2 * days
    opens = rises + 0.15 * days * (1 + at.either_way(f"opening {part}")) * outer
    risen, opened = linear((0, 0), (rises, 1)), linear((0, 0), (opening, 1)).after(opens)
    laden = linear((SINKING_AGES[0], 0), (SINKING_AGES[1], 1)).after(days) * sets
    pedicel, width = risen * at.own("habit.pedicel"), at.own("habit.flower_width")
    deep, wide = risen * 0.3 - opened * 0.1, risen * 0.24 + opened * 0.76

    def word() -> Iterator[Command]:
        yield from (Roll(roll), Pitch(laden * (HANGING - pitch) + pitch))
        life = lives.harvest - at.birth if sets else days
        yield at.organ("pedicel", rgb(p.colour.young_shoot), life, code=code, part=part)
        yield from (Surface(shapes.stalk, pedicel, risen * 1.3 + laden * 1.2), Move(pedicel))
        yield from (Roll(180 * at.either_way(f"roll {part}")), Push())
        colour = mix(rgb(p.colour.bud), rgb(p.colour.petal), opened)
        yield at.organ("flower", colour, days, code=code, part=part)
        yield from (Surface(shapes.flower, deep * width, wide * width), Pop())
        if sets:
            yield from fruit(at, lives, shapes, p, code)

    swelling = days + np.append(np.linspace(*SINKING_AGES, 8), np.linspace(65, p.fruit.days, 4))
    ripe = [lives.harvest - at.birth - before for before in REDDENING]
    return at.graft(
        word(), [0, rises, opens, opens + opening, days, *([*swelling, *ripe] if sets else [])]
    )


def fruit(at: Nodes, lives: Lives, shapes: Shapes, p: Any, code: Words) -> Iterator[Command]:
    """Its size follows from its mass."""
    days, (begins, ends) = p.fruit.flower_days, REDDENING
    ripe = linear((0, 0), (begins - ends, 1)).after(lives.harvest - at.birth - begins)
    colour = mix(rgb(p.colour.young_fruit), rgb(p.colour.fruit), ripe)
    yield at.organ("fruit", colour, lives.harvest - lives.fruit_set, code=code, wait=days)
    at_one_gram = (1e6 / at.own("habit.fruit_density") / volume(shapes.fruit)) ** (1 / 3)
    yield Surface(shapes.fruit, (fruit_grams(p) ** (1 / 3)).after(days) * at_one_gram)


def grow_out(tree: Skeleton, p: Any) -> Plant:
    """Thicken and bend the wood, and then hang the other organs on it."""
    lives, shapes, c = lives_of(tree, p), shapes_of(p), p.colour
    colour = ripening((20, c.young_shoot), (110, c.shoot), (400, c.shoot), (1100, c.bark))
    wood = wood_plant(tree, wood_of(tree, p, lives), elongation(p), colour, p.plant.days)

    def on(chosen: Bools) -> tuple[Nodes, Lives, Shapes, Any]:
        rows = np.flatnonzero(chosen)
        return Nodes(tree, wood, rows), lives.of(rows), shapes, p

    instances = [
        leaves(*on(lives.leaf_fall > tree.birth)),
        buds(*on(tree.terminal & ~lives.flowering)),
        flowers(*on(lives.fruiting), 1, sets=True),
        flowers(*on(lives.flowering & ~lives.fruiting), 1),
        *(flowers(*on(lives.flowering), part) for part in range(2, p.habit.flowers + 1)),
    ]
    return assemble(tree, wood, instances, fruit_grams(p))
