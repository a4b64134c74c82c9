"""An apple tree's leaves, buds, blossom and fruit. Each word stands for all its copies."""

from typing import Any

import numpy as np

from ... import rules as lg
from ...rules import trees
from .shapes import Shapes, shapes_of
from .wood import Lives, fruit_grams, lives_of, wood_of

# Estimates that change only how the tree looks, in days and degrees.
TURNING_DAYS, LATEST_TURN = 12, 10  # a leaf's change of colour, and its start after the first's
BUD_AGES = (10, 120)  # at which a winter bud has half its size, and all
CLUSTER_ANGLE = 52  # of the outer pedicels from the central one
SINKING_AGES, HANGING = (8, 50), 172  # between which a fruit's stalk comes to hang at that angle
REDDENING = (60, 15)  # days before harvest


def leaves(at: trees.Nodes, lives: Lives, shapes: Shapes, p: Any) -> trees.OrganInstances:
    """Sigmoid in area. The blade turns its face upward as it opens."""
    days, size, life = p.leaf.days, lg.sigmoid(p.leaf.days) ** 0.5, lives.leaf_fall - at.birth
    length = np.sqrt(lives.leaf_area / shapes.blade.area)
    petiole = size * (length * at.parameter("habit.petiole"))
    scatter = at.parameter("habit.scatter")
    roll, pitch = at.aim(at.parameter("habit.leaf_angle"), 0, days)
    slope = 90 + at.parameter("habit.droop") + scatter * at.signed_uniform("slope")

    delay = (at.signed_uniform("turning") + 1) / 2 * LATEST_TURN
    autumn = lives.new_year + p.calendar.autumn + delay
    turns = np.maximum(autumn - at.birth, 2 * days)
    russet = 0.85 + 0.2 * at.signed_uniform("russet")
    summer, gold = lg.rgb(p.colour.leaf), lg.rgb(p.colour.autumn)
    young = lg.mix(p.colour.young_leaf, summer, lg.linear((0, 0), (2 * days, 1)))
    turned = lg.linear((0, 0), (TURNING_DAYS, 1)).after(turns)
    old = lg.mix(summer, (gold[0], gold[1] * russet, gold[2] * russet), turned)
    shade = 1 + 0.22 * at.signed_uniform("shade")
    red, green, blue = ((a + b - c) * shade for a, b, c in zip(young, old, summer, strict=True))

    def word() -> lg.Word:
        yield lg.Roll(roll), lg.Pitch(pitch)
        yield at.organ("petiole", p.colour.young_shoot, life)
        yield lg.Surface(shapes.stalk, petiole, size * 2 * p.pipe.petiole), lg.Move(petiole)
        yield lg.Pitch(size * 0.85 * (slope - pitch))
        yield lg.Turn(size * scatter / 2 * at.signed_uniform("bearing"))
        yield lg.Roll(scatter * at.signed_uniform("roll"))
        yield at.organ("blade", (red, green, blue), life)
        yield lg.Surface(shapes.blade, size * length)

    return at.instances(word(), [*np.linspace(0, days, 5), 2 * days, turns, turns + TURNING_DAYS])


def buds(
    at: trees.Nodes, lives: Lives, shapes: Shapes, p: Any, tree: trees.Skeleton
) -> trees.OrganInstances:
    """The bud that closes a shoot, until its successor breaks from it."""
    winter = lives.new_year + p.calendar.bare - at.birth
    breaks, onward = np.full(len(tree), np.inf), tree.rank > 1
    breaks[tree.parent[onward]] = tree.birth[onward]
    (roll, pitch), radius = at.aim(0, 0, winter), at.radius(winter)
    half, whole = BUD_AGES
    size = lg.linear((0, 0), (half, 0.5), (whole, 1))
    colour = lg.ripening((half, p.colour.young_shoot), (whole, p.colour.bark))
    organ = at.organ("apex", colour, breaks[at.rows] - at.birth)
    bud = lg.Surface(shapes.bud, size * (5 + 1.3 * radius), size * (1.4 + 2.1 * radius))
    return at.instances([lg.Roll(roll), lg.Pitch(pitch), organ, bud], [0, *BUD_AGES])


def flowers(
    at: trees.Nodes, lives: Lives, shapes: Shapes, p: Any, part: int, *, sets: bool = False
) -> trees.OrganInstances:
    """One flower of each inflorescence. The central one is first, opens first, and alone sets."""
    days, code, outer = p.fruit.flower_days, at.flower_codes(), part > 1
    angle = (CLUSTER_ANGLE + 12 * at.signed_uniform(f"angle {part}")) * outer
    roll, pitch = at.aim(angle, 360 * part / max(p.habit.flowers - 1, 1), days / 2)

    rises, opening = 0.12 * days, 0.2 * days
    opens = rises + 0.15 * days * (1 + at.signed_uniform(f"opening {part}")) * outer
    risen, opened = lg.linear((0, 0), (rises, 1)), lg.linear((0, 0), (opening, 1)).after(opens)
    laden = lg.linear((SINKING_AGES[0], 0), (SINKING_AGES[1], 1)).after(days) * sets
    pedicel, width = risen * at.parameter("habit.pedicel"), at.parameter("habit.flower_width")
    deep, wide = risen * 0.3 - opened * 0.1, risen * 0.24 + opened * 0.76

    def word() -> lg.Word:
        yield lg.Roll(roll), lg.Pitch(laden * (HANGING - pitch) + pitch)
        life = lives.harvest - at.birth if sets else days
        yield at.organ("pedicel", p.colour.young_shoot, life, code=code, part=part)
        yield lg.Surface(shapes.stalk, pedicel, risen * 1.3 + laden * 1.2), lg.Move(pedicel)
        yield lg.Roll(180 * at.signed_uniform(f"roll {part}"))
        colour = lg.mix(p.colour.bud, p.colour.petal, opened)
        flower = at.organ("flower", colour, days, code=code, part=part)
        yield lg.Branch(flower, lg.Surface(shapes.flower, deep * width, wide * width))
        if sets:
            yield from fruit(at, lives, shapes, p, code)

    moments = [0, rises, opens, opens + opening, days]
    if sets:
        swelling = np.append(np.linspace(*SINKING_AGES, 8), np.linspace(65, p.fruit.days, 4))
        moments += [*days + swelling, *(lives.harvest - at.birth - each for each in REDDENING)]
    return at.instances(word(), moments)


def fruit(at: trees.Nodes, lives: Lives, shapes: Shapes, p: Any, code: lg.Array) -> lg.Word:
    """Its size follows from its mass."""
    days, (begins, ends) = p.fruit.flower_days, REDDENING
    ripe = lg.linear((0, 0), (begins - ends, 1)).after(lives.harvest - at.birth - begins)
    colour = lg.mix(p.colour.young_fruit, p.colour.fruit, ripe)
    yield at.organ("fruit", colour, lives.harvest - lives.fruit_set, code=code, wait=days)
    at_one_gram = (1e6 / at.parameter("habit.fruit_density") / shapes.fruit.volume) ** (1 / 3)
    yield lg.Surface(shapes.fruit, (fruit_grams(p) ** (1 / 3)).after(days) * at_one_gram)


def grow_out(tree: trees.Skeleton, p: Any) -> trees.Plant:
    """Thicken and bend the wood, and then hang the other organs on it."""
    lives, shapes = lives_of(tree, p), shapes_of(p)
    wood = wood_of(tree, p, lives)

    def on(chosen: lg.Array) -> tuple[trees.Nodes, Lives, Shapes, Any]:
        nodes = wood.nodes(chosen)
        return nodes, lives.of(nodes.rows), shapes, p

    instances = [
        leaves(*on(lives.leaf_fall > tree.birth)),
        buds(*on(tree.terminal & ~lives.flowering), tree),
        flowers(*on(lives.fruiting), 1, sets=True),
        flowers(*on(lives.flowering & ~lives.fruiting), 1),
        *(flowers(*on(lives.flowering), part) for part in range(2, p.habit.flowers + 1)),
    ]
    return wood.bearing(instances, fruit_grams(p))
