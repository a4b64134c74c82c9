"""An apple tree's leaves, buds, blossom and fruit, each word standing for all its copies."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import quaternions
from ..arrays import Floats, Ints
from ..codes import flower_code
from ..colours import Tint, rgb, ripening
from ..commands import Command, Move, Organ, Pitch, Pop, Push, Roll, Surface, Turn
from ..growth import linear, sigmoid
from ..plant import APEX, Graft, Plant
from ..skeleton import Skeleton
from ..small_shapes import volume
from ..trees import assemble, graft, wood_plant
from .apple_shapes import Shapes, shapes_of
from .apple_wood import Lives, elongation, fruit_grams, lives_of, wood_of

TURNING_DAYS = 12  # from green to the autumn colour
LATEST_TURN = 10  # days after the first leaf
CLUSTER_ANGLE = 52  # of the outer pedicels from the central one
HANGING = 172  # degrees from upright, of a heavy fruit's stalk


@dataclass(frozen=True)
class Nodes:
    """Some of a tree's nodes. Arrays have a value for each."""

    tree: Skeleton
    wood: Plant
    shapes: Shapes
    all_lives: Lives
    rows: Ints

    @cached_property
    def lives(self) -> Lives:
        return self.all_lives.of(self.rows)

    @property
    def birth(self) -> Floats:
        return self.tree.birth[self.rows]

    def own(self, key: str) -> Floats:
        return self.tree.own(key)[self.rows]

    def either_way(self, name: str) -> Floats:
        """From -1 to 1."""
        return 2 * self.tree.luck(name)[self.rows] - 1

    def organ(self, kind: str, colour: Tint, lifespan: Any, **settings: Any) -> Organ:
        """It grows from nothing, and falls whole."""
        tree, rows = self.tree, self.rows
        where: dict[str, Any] = {"order": tree.order[rows], "rank": tree.rank[rows], **settings}
        code = where.pop("code", tree.code[rows])
        return Organ(kind, code, colour, lifespan=lifespan, rise=0, fade=0, **where)

    def aim(self, angle: Any, around: Any, age: Any) -> tuple[Floats, Floats]:
        """The roll and pitch from upright that leave the shoot at an angle, as it lies at an age.

        `around` is in degrees from the node's own bud.
        """
        record, frames = self.wood.frames.wood, self.wood.frames.organ.searchsorted(self.rows)
        assert record is not None
        shoot = record.of(frames).at((self.birth + age)[:, None])[0][..., 0]
        shoot = quaternions.spin(shoot, 0, self.tree.bearing[self.rows] + np.radians(around))
        x, y, z = quaternions.heading(quaternions.spin(shoot, 1, -np.radians(angle)))
        return np.degrees(np.arctan2(x, y)), np.degrees(np.arccos(z.clip(-1, 1)))


def leaves(at: Nodes, p: Any) -> Graft:
    """Sigmoid in area. The blade turns its face upward as it opens."""
    blade, days, size = at.shapes.blade, p.leaf.days, sigmoid(p.leaf.days) ** 0.5
    length = np.sqrt(at.lives.leaf_area / np.linalg.norm(blade.facets, axis=1).sum())
    petiole = size * (length * at.own("habit.petiole"))
    roll, pitch = at.aim(at.own("habit.leaf_angle"), 0, days)
    scatter = at.own("habit.scatter")
    slope = 90 + at.own("habit.droop") + scatter * at.either_way("slope")

    life, delay = at.lives.leaf_fall - at.birth, (at.either_way("turning") + 1) / 2 * LATEST_TURN
    turns = np.maximum(at.lives.new_year + p.calendar.autumn + delay - at.birth, 2 * days)
    turned, greened = linear((0, 0), (TURNING_DAYS, 1)).after(turns), linear((0, 0), (2 * days, 1))
    young, grown, old = rgb(p.colour.young_leaf), rgb(p.colour.leaf), rgb(p.colour.autumn)
    shade, russet = 1 + 0.22 * at.either_way("shade"), 0.85 + 0.2 * at.either_way("russet")
    red, green, blue = (
        (greened * (b - a) + turned * (c * warmth - b) + a) * shade
        for a, b, c, warmth in zip(
            young, grown, old, np.array([russet**0, russet, russet]), strict=True
        )
    )
    word = (
        *(Roll(roll), Pitch(pitch)),
        at.organ("petiole", rgb(p.colour.young_shoot), life),
        *(Surface(at.shapes.stalk, petiole, size * 2 * p.pipe.petiole), Move(petiole)),
        Pitch(size * 0.85 * (slope - pitch)),
        Turn(size * scatter / 2 * at.either_way("bearing")),
        Roll(scatter * at.either_way("roll")),
        at.organ("blade", (red, green, blue), life),
        Surface(blade, size * length),
    )
    growing = np.array([0, 0.25, 0.5, 0.75, 1, 2]) * days
    return graft(at.wood, at.rows, word, [*growing, turns, turns + TURNING_DAYS])


def buds(at: Nodes, p: Any) -> Graft:
    """The bud that closes a shoot, until its successor breaks from it."""
    tree, record = at.tree, at.wood.frames.wood
    assert record is not None
    winter = at.lives.new_year + p.calendar.bare - at.birth
    frames = at.wood.frames.organ.searchsorted(at.rows)
    radius = record.of(frames).at((at.birth + winter)[:, None])[1][:, 0]
    breaks, onward = np.full(len(tree) + 1, np.inf), tree.rank > 1
    breaks[tree.forest.parent[onward]] = tree.birth[onward]
    roll, pitch = at.aim(0, 0, winter)
    size = linear((0, 0), (10, 0.5), (120, 1))
    word = (
        *(Roll(roll), Pitch(pitch)),
        at.organ(
            APEX,
            ripening((10, p.colour.young_shoot), (120, p.colour.bark)),
            breaks[at.rows] - at.birth,
        ),
        Surface(at.shapes.bud, size * (5 + 1.3 * radius), size * (1.4 + 2.1 * radius)),
    )
    return graft(at.wood, at.rows, word, [0, 10, 120])


def flowers(at: Nodes, p: Any, part: int, *, setting: bool = False) -> Graft:
    """One flower of each inflorescence. The first is the central one, which alone may set."""
    days, tree = p.fruit.flower_days, at.tree
    places = zip(tree.unit[at.rows].tolist(), tree.rank[at.rows].tolist(), strict=True)
    code = np.array([flower_code(tree.units[unit].path, rank) for unit, rank in places], str)
    angle = (CLUSTER_ANGLE + 12 * at.either_way(f"angle {part}")) * (part > 1)
    roll, pitch = at.aim(angle, 360 * part / max(p.habit.flowers - 1, 1), days / 2)
    # The central flower opens first, and a few of the others stay pink for a while.
    opens = days * (0.12 + (0.15 + 0.15 * at.either_way(f"opening {part}")) * (part > 1))
    risen = linear((0, 0), (0.12 * days, 1))
    opened = linear((0, 0), (0.2 * days, 1)).after(opens)
    pedicel, width = risen * at.own("habit.pedicel"), at.own("habit.flower_width")
    moments = [0, 0.12 * days, opens, opens + 0.2 * days, days]

    def word() -> Iterator[Command]:
        life = at.lives.harvest - at.birth if setting else days
        sinking = linear((days + 8, 0), (days + 50, 1)) * (HANGING - pitch) * setting
        yield from (Roll(roll), Pitch(sinking + pitch))
        yield at.organ("pedicel", rgb(p.colour.young_shoot), life, code=code, part=part)
        stout = risen * 1.3 + linear((days + 8, 0), (days + 50, 1.2)) * setting
        yield from (Surface(at.shapes.stalk, pedicel, stout), Move(pedicel))
        yield Roll(180 * at.either_way(f"roll {part}"))
        pairs = zip(rgb(p.colour.bud), rgb(p.colour.petal), strict=True)
        red, green, blue = (opened * (petal - bud) + bud for bud, petal in pairs)
        yield Push()
        yield at.organ("flower", (red, green, blue), days, code=code, part=part)
        across = (risen * 0.24 + opened * 0.76) * width
        yield Surface(at.shapes.flower, (risen * 0.3 - opened * 0.1) * width, across)
        yield Pop()
        if setting:
            yield from fruit(at, p, code)

    if setting:
        season = (at.lives.harvest - at.lives.fruit_set).max(initial=0)
        ages = [8, 14, 20, 26, 32, 38, 44, 50, 65, 85, 110, p.fruit.days, season - 60, season - 15]
        moments += [days + max(age, 0) for age in ages]
    return graft(at.wood, at.rows, word(), moments)


def fruit(at: Nodes, p: Any, code: Any) -> Iterator[Command]:
    """Its size follows from its mass. It reddens in the last two months."""
    shape, days = at.shapes.fruit, p.fruit.flower_days
    length = (fruit_grams(p) ** (1 / 3)).after(days) * (
        1e6 / at.own("habit.fruit_density") / volume(shape)
    ) ** (1 / 3)
    season = (at.lives.harvest - at.lives.fruit_set).max(initial=0)
    ripe = linear((0, 0), (45, 1)).after(days + max(season - 60, 0))
    pairs = zip(rgb(p.colour.young_fruit), rgb(p.colour.fruit), strict=True)
    red, green, blue = (ripe * (late - early) + early for early, late in pairs)
    life = at.lives.harvest - at.lives.fruit_set
    yield at.organ("fruit", (red, green, blue), life, code=code, wait=days)
    yield Surface(shape, length)


def grow_out(tree: Skeleton, p: Any) -> Plant:
    """Thicken and bend the wood, and then hang the other organs on it."""
    lives, shapes = lives_of(tree, p), shapes_of(p)
    colour = ripening(
        (20, p.colour.young_shoot),
        (110, p.colour.shoot),
        (400, p.colour.shoot),
        (1100, p.colour.bark),
    )
    wood = wood_plant(tree, wood_of(tree, p, lives), elongation(p), colour, p.plant.days)

    def at(chosen: Any) -> Nodes:
        return Nodes(tree, wood, shapes, lives, np.flatnonzero(chosen))

    grafts = [
        leaves(at(lives.leaf_fall > tree.birth), p),
        buds(at(tree.terminal & ~lives.flowering), p),
        flowers(at(lives.fruiting), p, 1, setting=True),
        flowers(at(lives.flowering & ~lives.fruiting), p, 1),
        *(flowers(at(lives.flowering), p, part) for part in range(2, p.habit.flowers + 1)),
    ]
    return assemble(tree, wood, grafts, fruit_grams(p))
