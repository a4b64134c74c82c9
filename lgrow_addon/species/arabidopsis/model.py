"""Arabidopsis thaliana, after the technical supplement to Mündermann et al. (2005).

Axis 0 is the main axis, and axis n the lateral on its metamer n. Times are hours: from seeding
(global time) for the leafy metamers, and from a flower's appearance (local time) for its own.
"""

from functools import partial
from typing import Any

import numpy as np

from ...engine.base.errors import LGrowError
from ...engine.base.organ_codes import path_of
from ...engine.growth.colours import ageing, rgb, ripening
from ...engine.growth.curves import Curve
from ...engine.growth.functions import Boltzmann
from ...engine.growth.shape_stages import staged_axis, staged_outline
from ...engine.lsystem.commands import (
    UP,
    Elasticity,
    Move,
    Organ,
    Pitch,
    Roll,
    Surface,
    Sweep,
    Turn,
)
from ...engine.lsystem.derivation import Branch, Here, Word, rule
from ...engine.lsystem.organ_helpers import (
    LONG_STAMENS,
    SHORT_STAMENS,
    flower_organs,
    growing_point,
    metamer_organ,
    width_of,
)
from ...engine.lsystem.sweeps import profile, steps_to, tube
from ...engine.model.preset import FitDefaults, LeafAppearance, Species
from ...engine.shapes.contours import MEDIUM, NARROW, circle, section
from ...engine.shapes.surfaces import sphere
from .parameters import FEATURES, LEAF_STAGES, PARAMETERS

HOURS = 24
STEM_SIDES, STALK_SIDES = 8, 5
STEM_PIECES, PEDICEL_PIECES = 4, 3
LEAF_SEGMENTS, FLOWER_SEGMENTS = 40, 8
CLOSE_UP = 3  # how many times finer the single flower is drawn
CARPEL_RINGS = np.array([0, 0.06, 0.16, 0.5, 0.82, 0.9, 0.95, 0.98, 1])
STAMEN_RINGS = np.array([0, 0.4, 0.82, 0.86, 0.97, 1])
# Each stamen's share of the full length, by its degrees around the flower.
STAMENS = dict.fromkeys(LONG_STAMENS, 1.0) | dict.fromkeys(SHORT_STAMENS, 0.75)
SHEDDING_DAYS = 0.2


@rule
def start(here: Here) -> Word:
    """TO_DISPLAY chooses the whole plant, a leaf, an array of leaves or a flower."""
    p, show = here.p, here.p.display.show
    if show == "plant":
        yield Roll(p.plant.roll)
        yield Elasticity(p.axis.tropism, UP)
        yield shoot(0).after(p.plant.start / HOURS)
    elif show == "flower":
        yield Pitch(-p.display.tilt)
        yield flower(0, first_flower(p, 0), 0.0)
    else:
        nodes = [p.display.leaf] if show == "leaf" else range(first_flower(p, 0))
        if nodes[-1] >= first_flower(p, 0):
            raise LGrowError(
                f"display.leaf: the main axis has no leaf at node {nodes[-1]}. "
                f"Choose one from 0 to {first_flower(p, 0) - 1}."
            )
        rooms = np.array([p.leaf.width.at(0, node) * 1.3 for node in nodes])
        for node, x in zip(nodes, rooms.cumsum() - (rooms + rooms.sum()) / 2, strict=True):
            alone = leaf(0, node).after(leaf_birth(p, 0, node) / HOURS)
            yield Branch(Turn(-90), Move(float(x)), Turn(90), alone)


@rule
def shoot(here: Here, axis: int) -> Word:
    """An axis, and the point at its end that a label follows."""
    yield apex(axis, min(axis, 1))
    yield from growing_point(here.p.colour.young_leaf, 0.15, min(axis, 1))


@rule
def apex(here: Here, axis: int, node: int) -> Word:
    """Module Apex makes leafy metamers below node RM, and flowering ones from there on."""
    p, now = here.p, here.day * HOURS
    flowers = node - first_flower(p, axis)
    if flowers < 0:
        yield Roll(p.axis.divergence.at(axis, node))
        yield leafy_metamer(axis, node)
    else:
        yield Roll(p.flower.divergence)
        yield flowering_metamer(axis, node, now - appearance(p, axis, node))
    if flowers + 1 < p.flower.most:
        yield apex(axis, node + 1).after(max(metamer_birth(p, axis, node + 1) - now, 0) / HOURS)


@rule
def leafy_metamer(here: Here, axis: int, node: int) -> Word:
    """Internode, Leaf and a lateral Apex, which aborts above the first order."""
    p, now = here.p, here.day * HOURS
    yield internode(axis, node, sigmoid(p.internode, "length", axis, node).by_age(now, HOURS))
    wait = max(leaf_birth(p, axis, node) - now, 0) / HOURS
    for part in (1,) if node else (1, 2):
        yield Branch(Roll(180 * (part - 1)), leaf(axis, node, part).after(wait))
    if axis == 0 and node > 0 and first_flower(p, node):
        wait = max(metamer_birth(p, node, 1) - now, 0) / HOURS
        tropism = Elasticity(p.axis.lateral_tropism, UP)
        yield Branch(Pitch(p.axis.lateral_angle), tropism, shoot(node).after(wait))


@rule
def flowering_metamer(here: Here, axis: int, node: int, local: float) -> Word:
    """Internode and Flower, `local` hours after the flower's appearance."""
    p = here.p
    yield internode(axis, node, sigmoid(p.raceme, "length").by_age(local, HOURS))
    yield Branch(Pitch(sigmoid(p.pedicel, "angle").by_age(local, HOURS)), flower(axis, node, local))


@rule
def internode(here: Here, axis: int, node: int, length: Curve) -> Word:
    """Module Internode, in pieces that gravitropism curves."""
    p = here.p
    pieces = STEM_PIECES if node < first_flower(p, axis) else 1
    flush = node >= first_flower(p, axis) > min(axis, 1)
    yield metamer_organ("internode", path_of(axis), node)(rgb(p.colour.stem), flush=flush)
    yield from tube(length, width_of(p.internode, length), STEM_SIDES, pieces)


@rule
def leaf(here: Here, axis: int, node: int, part: int = 1) -> Word:
    """Module Leaf: its width picks its outline, and it curves down evenly."""
    p, colour, now = here.p.leaf, here.p.colour, here.day * HOURS
    alone = here.p.display.show != "plant"
    growth = sigmoid(p, "width", axis, node)
    measured = {getattr(p, f"stage_{stage}").at(axis, node) for stage in LEAF_STAGES} - {0.0}
    stages = sorted(measured) or [1.0]
    first = int(p.outline.at(axis, node))
    outlines = stage_curves(here.p.shape.leaves, first, len(stages), "shape.leaves")
    lengths, widths = staged_outline(growth.by_age(now, HOURS), stages, outlines, LEAF_SEGMENTS)
    grown = max(growth.midpoint + growth.scale - now, 1) / HOURS
    tint = ageing(colour.young_leaf, colour.leaf, colour.old_leaf, grown, p.green_hours / HOURS)
    angle = Boltzmann(
        p.angle_initial, p.angle.at(axis, node), growth.midpoint + p.angle_lag, growth.scale
    )

    yield Elasticity(0)
    yield Pitch(0.0 if alone else angle.by_age(now, HOURS))
    yield metamer_organ("blade" if node else "cotyledon", path_of(axis), node)(tint, part=part)
    yield Sweep(
        LEAF_SEGMENTS + 1,
        lengths,
        widths,
        section(here.p.shape.leaf_section, MEDIUM),
        bends=None if alone else lengths * p.curvature,
        twists=None if alone else lengths * p.twist,
        resting=True,
    )


@rule
def flower(here: Here, axis: int, node: int, local: float) -> Word:
    """Module Flower. At the carpel's length PR it sheds the rest, and is a silique."""
    p, colour = here.p, here.p.colour
    organ = flower_organs(path_of(axis), node)
    pedicel = sigmoid(p.pedicel, "length").by_age(local, HOURS)
    yield Elasticity(p.pedicel.tropism, UP)
    yield organ("pedicel", colour=rgb(colour.stem))
    yield from tube(
        pedicel, width_of(p.pedicel, pedicel), STALK_SIDES * fineness(p), PEDICEL_PIECES
    )
    yield Elasticity(0)

    shed = max(sigmoid(p.carpel, "length").reaches(p.carpel.shedding_length) - local, 0) / HOURS
    if shed:
        whorl = partial(organ, lifespan=shed, fade=SHEDDING_DAYS)
        yield Branch(
            whorl("flower", colour=rgb(colour.stem), fade=0),
            Surface(sphere(5, 6), width_of(p.pedicel, pedicel) * 1.3),
            *(Branch(Roll(90 * n), perianth(whorl, "sepal", n + 1, local)) for n in range(4)),
            inner_whorls(whorl, local, shed),
        )
    yield carpel(partial(organ, "pod", rise=0), local + shed * HOURS).after(shed)


@rule
def inner_whorls(here: Here, whorl: partial[Organ], local: float, shed: float) -> Word:
    """Four petals, six stamens and the carpel. They are drawn from when the carpel can be seen."""
    p = here.p
    seen = sigmoid(p.carpel, "length").reaches(p.plant.visible) - local
    wait = min(max(seen / HOURS, 0), shed / 2)
    whorl, local = partial(whorl, lifespan=shed - wait), local + wait * HOURS
    for n in range(4):
        yield Branch(Roll(90 * n + 45), perianth(whorl, "petal", n + 1, local).after(wait))
    for n, (around, share) in enumerate(STAMENS.items()):
        yield Branch(Roll(around), stamen(whorl, n + 1, share, local).after(wait))
    yield Branch(carpel(partial(whorl, "carpel", fade=0), local).after(wait))


@rule
def perianth(here: Here, whorl: partial[Organ], kind: str, part: int, local: float) -> Word:
    """Modules Sepal and Petal: the width picks both the outline and the curve of the axis."""
    p, shape = getattr(here.p, kind), here.p.shape
    width, stages = sigmoid(p, "width").by_age(local, HOURS), sorted(set(p.stages))
    outlines, axes = (
        stage_curves(getattr(shape, name), 0, len(stages), f"shape.{name}")
        for name in (f"{kind}s", f"{kind}_axes")
    )
    segments = FLOWER_SEGMENTS * fineness(here.p)
    yield whorl(kind, colour=rgb(getattr(here.p.colour, kind)), part=part)
    yield Sweep(
        segments + 1,
        *staged_outline(width, stages, outlines, segments),
        section(getattr(shape, f"{kind}_section"), NARROW if fineness(here.p) == 1 else MEDIUM),
        bends=staged_axis(width, stages, outlines, axes, segments),
    )


@rule
def stamen(here: Here, whorl: partial[Organ], part: int, share: float, local: float) -> Word:
    """Module Stamen: a filament that leans out and turns up, and its anther."""
    p = here.p.stamen
    length = sigmoid(p, "length").by_age(local, HOURS) * share
    width = width_of(p, length)
    yield Elasticity(p.tropism, UP)
    yield whorl("stamen", colour=rgb(here.p.colour.stamen), part=part)
    yield Sweep(
        len(STAMEN_RINGS),
        length * steps_to(STAMEN_RINGS),
        width * np.array([1, 1, 0.7, p.anther, p.anther * 0.85, 0.6]),
        circle(4 * fineness(here.p)),
        bends=p.angle * np.array([1, 0, -0.8, 0, 0, 0]),
    )


@rule
def carpel(here: Here, organ: partial[Organ], local: float) -> Word:
    """Module Carpel, and the silique that it goes on to be."""
    p, colour = here.p.carpel, here.p.colour
    growth = sigmoid(p, "length")
    length = growth.by_age(local, HOURS)
    full = (growth.midpoint - local) / HOURS
    yield organ(colour=ripening((full - 2, colour.carpel), (full + 1, colour.silique)))
    yield Sweep(
        len(CARPEL_RINGS),
        length * steps_to(CARPEL_RINGS),
        width_of(p, length) * profile(here.p.shape.carpel, CARPEL_RINGS),
        circle(6 * fineness(here.p)),
    )


def fineness(p: Any) -> int:
    """A factor on the rings and sides of a flower's parts."""
    return CLOSE_UP if p.display.show == "flower" else 1


def first_flower(p: Any, axis: int) -> int:
    """RM. A lateral without one does not grow."""
    nodes = p.axis.first_flower
    return max(int(nodes[axis]) if axis < len(nodes) else 0, axis == 0)


def appearance(p: Any, axis: int, node: int) -> float:
    """RT + RD + (i - RM) PL, which LocalTime takes from the global time."""
    below = node - first_flower(p, axis)
    return float(p.flower.first + p.axis.flower_delay.at(axis) + below * p.flower.plastochron)


def leaf_birth(p: Any, axis: int, node: int) -> float:
    """When a leaf is wide enough to be seen."""
    return max(sigmoid(p.leaf, "width", axis, node).reaches(p.plant.visible), p.plant.start)


def metamer_birth(p: Any, axis: int, node: int) -> float:
    """When any part of a metamer, or of one above it, is long enough to be seen."""
    least, flowering = p.plant.visible, max(node, first_flower(p, axis))
    local = min(sigmoid(group, "length").reaches(least) for group in (p.raceme, p.pedicel))
    times = [appearance(p, axis, flowering) + max(local, 0)]
    for leafy in range(node, flowering):
        times += [leaf_birth(p, axis, leafy)]
        times += [sigmoid(p.internode, "length", axis, leafy).reaches(least)]
        if axis == 0 and first_flower(p, leafy) and leafy:
            times += [metamer_birth(p, leafy, 1)]
    return min(times)


def sigmoid(group: Any, name: str, *place: int) -> Boltzmann:
    """A curve that every flower shares, or given an axis and a node, one leafy metamer's."""
    values = (getattr(group, name + end) for end in ("_initial", "", "_midpoint", "_scale"))
    return Boltzmann(*(value.at(*place) if place else value for value in values))


def stage_curves(curves: tuple[Any, ...], first: int, count: int, key: str) -> tuple[Any, ...]:
    """One curve for each stage, from the index `first` on."""
    if first + count > len(curves):
        raise LGrowError(
            f"{key} has curves 0 to {len(curves) - 1}, but {count} stages need "
            f"{first} to {first + count - 1}. Add curves, or give fewer stages."
        )
    return curves[first : first + count]


ARABIDOPSIS = Species(
    "arabidopsis",
    PARAMETERS,
    start,
    citation="Mündermann et al. 2005, Plant Physiology 139: 960",
    size_advice="Lower flower.most or plant.days, or lengthen flower.plastochron.",
    leaf_appearance=LeafAppearance(veins=8, contrast=0.16, midrib=0.026, roughness=0.55),
    spacing=(80, 80),
    features=FEATURES,
    fitting=FitDefaults(
        first=(
            *("plant.roll", "internode.length", "leaf.width", "leaf.width_midpoint"),
            *("leaf.angle", "flower.first", "flower.plastochron", "flower.most", "raceme.length"),
            *("pedicel.length", "carpel.length"),
        ),
        never=("*_at", "plant.visible", "display.*", "leaf.stage_*", "*.stages"),
    ),
)
