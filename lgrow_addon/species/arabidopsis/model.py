"""Arabidopsis thaliana, after the technical supplement to Mündermann et al. (2005).

Axis 0 is the main axis, and axis n the lateral on its metamer n. Times are hours: from seeding
(global time) for the leafy metamers, and from a flower's appearance (local time) for its own.
"""

from functools import partial
from typing import Any

import numpy as np

from ... import rules as lg
from .parameters import FEATURES, LEAF_STAGES, PARAMETERS

HOURS = 24
STEM_SIDES, STALK_SIDES = 8, 5
STEM_PIECES, PEDICEL_PIECES = 4, 3
LEAF_SEGMENTS, FLOWER_SEGMENTS = 40, 8
CLOSE_UP = 3  # how many times finer the single flower is drawn
CARPEL_RINGS = np.array([0, 0.06, 0.16, 0.5, 0.82, 0.9, 0.95, 0.98, 1])
STAMEN_RINGS = np.array([0, 0.4, 0.82, 0.86, 0.97, 1])
# Four long stamens and two short: each one's share of the full length, by its degrees around.
STAMENS = {65: 1.0, 115: 1.0, 245: 1.0, 295: 1.0, 0: 0.75, 180: 0.75}
SHEDDING_DAYS = 0.2


@lg.rule
def start(here: lg.Here) -> lg.Word:
    """TO_DISPLAY chooses the whole plant, a leaf, an array of leaves or a flower."""
    p, show = here.p, here.p.display.show
    if show == "plant":
        yield lg.Roll(p.plant.roll)
        yield lg.Elasticity(p.axis.tropism, lg.UP)
        yield shoot(0).after(p.plant.start / HOURS)
    elif show == "flower":
        yield lg.Pitch(-p.display.tilt)
        yield lg.Branch(flower(0, first_flower(p, 0), 0.0))
    else:
        nodes = [p.display.leaf] if show == "leaf" else range(first_flower(p, 0))
        if nodes[-1] >= first_flower(p, 0):
            raise lg.LGrowError(
                f"display.leaf: the main axis has no leaf at node {nodes[-1]}. "
                f"Choose one from 0 to {first_flower(p, 0) - 1}."
            )
        rooms = np.array([p.leaf.width.at(0, node) * 1.3 for node in nodes])
        for node, x in zip(nodes, rooms.cumsum() - (rooms + rooms.sum()) / 2, strict=True):
            alone = leaf(0, node).after(leaf_birth(p, 0, node) / HOURS)
            yield lg.Branch(lg.Turn(-90), lg.Move(float(x)), lg.Turn(90), alone)


@lg.rule
def shoot(here: lg.Here, axis: int) -> lg.Word:
    """An axis, and the point at its end that a label follows."""
    yield apex(axis, min(axis, 1))
    yield lg.Organ("apex", "m0", here.p.colour.young_leaf, order=min(axis, 1))
    yield lg.Surface(lg.sphere(6), 0.15)


@lg.rule
def apex(here: lg.Here, axis: int, node: int) -> lg.Word:
    """Module Apex makes leafy metamers below node RM, and flowering ones from there on."""
    p, now = here.p, here.day * HOURS
    flowers = node - first_flower(p, axis)
    if flowers < 0:
        yield lg.Roll(p.axis.divergence.at(axis, node))
        yield leafy_metamer(axis, node)
    else:
        yield lg.Roll(p.flower.divergence)
        yield flowering_metamer(axis, node, now - appearance(p, axis, node))
    if flowers + 1 < p.flower.most:
        yield apex(axis, node + 1).after(max(metamer_birth(p, axis, node + 1) - now, 0) / HOURS)


@lg.rule
def leafy_metamer(here: lg.Here, axis: int, node: int) -> lg.Word:
    """Internode, Leaf and a lateral Apex, which aborts above the first order."""
    p, now = here.p, here.day * HOURS
    yield internode(axis, node, boltzmann(p.internode, "length", axis, node).by_age(now, HOURS))
    wait = max(leaf_birth(p, axis, node) - now, 0) / HOURS
    for part in (1,) if node else (1, 2):
        yield lg.Branch(lg.Roll(180 * (part - 1)), leaf(axis, node, part).after(wait))
    if axis == 0 and node > 0 and first_flower(p, node):
        wait = max(metamer_birth(p, node, 1) - now, 0) / HOURS
        tropism = lg.Elasticity(p.axis.lateral_tropism, lg.UP)
        yield lg.Branch(lg.Pitch(p.axis.lateral_angle), tropism, shoot(node).after(wait))


@lg.rule
def flowering_metamer(here: lg.Here, axis: int, node: int, local: float) -> lg.Word:
    """Internode and Flower, `local` hours after the flower's appearance."""
    p = here.p
    yield internode(axis, node, boltzmann(p.raceme, "length").by_age(local, HOURS))
    yield lg.Branch(
        lg.Pitch(boltzmann(p.pedicel, "angle").by_age(local, HOURS)), flower(axis, node, local)
    )


@lg.rule
def internode(here: lg.Here, axis: int, node: int, length: lg.Curve) -> lg.Word:
    """Module Internode, in pieces that gravitropism curves."""
    p = here.p
    pieces = STEM_PIECES if node < first_flower(p, axis) else 1
    flush = node >= first_flower(p, axis) > min(axis, 1)
    yield metamer_organ("internode", axis, node, p.colour.stem, flush=flush)
    yield lg.tube(length, lg.allometry_of(p.internode, "width", length), pieces, sides=STEM_SIDES)


@lg.rule
def leaf(here: lg.Here, axis: int, node: int, part: int = 1) -> lg.Word:
    """Module Leaf: its width picks its outline, and it curves down evenly."""
    p, colour, now = here.p.leaf, here.p.colour, here.day * HOURS
    alone = here.p.display.show != "plant"
    growth = boltzmann(p, "width", axis, node)
    measured = {getattr(p, f"stage_{stage}").at(axis, node) for stage in LEAF_STAGES} - {0.0}
    stages = sorted(measured) or [1.0]
    first = int(p.outline.at(axis, node))
    outlines = stage_curves(here.p.shape.leaves, first, len(stages), "shape.leaves")
    lengths, widths = lg.staged_outline(growth.by_age(now, HOURS), stages, outlines, LEAF_SEGMENTS)
    grown = max(growth.midpoint + growth.scale - now, 1) / HOURS
    tint = lg.ageing(colour.young_leaf, colour.leaf, colour.old_leaf, grown, p.green_hours / HOURS)
    angle = lg.Boltzmann(
        p.angle_initial, p.angle.at(axis, node), growth.midpoint + p.angle_lag, growth.scale
    )

    yield lg.Elasticity(0)
    yield lg.Pitch(0.0 if alone else angle.by_age(now, HOURS))
    yield metamer_organ("blade" if node else "cotyledon", axis, node, tint, part=part)
    yield lg.Sweep(
        LEAF_SEGMENTS + 1,
        lengths,
        widths,
        lg.contour(here.p.shape.leaf_section),
        bends=None if alone else lengths * p.curvature,
        twists=None if alone else lengths * p.twist,
        resting=True,
    )


@lg.rule
def flower(here: lg.Here, axis: int, node: int, local: float) -> lg.Word:
    """Module Flower. At the carpel's length PR it sheds the rest, and is a silique."""
    p, colour = here.p, here.p.colour
    organ = partial(
        lg.Organ, code=lg.flower_code(path_of(axis), node), order=min(axis, 1), rank=node
    )
    pedicel = boltzmann(p.pedicel, "length").by_age(local, HOURS)
    yield lg.Elasticity(p.pedicel.tropism, lg.UP)
    yield organ("pedicel", colour=colour.stem)
    yield lg.tube(
        pedicel,
        lg.allometry_of(p.pedicel, "width", pedicel),
        PEDICEL_PIECES,
        sides=STALK_SIDES * fineness(p),
    )
    yield lg.Elasticity(0)

    shed = max(boltzmann(p.carpel, "length").reaches(p.carpel.shedding_length) - local, 0) / HOURS
    if shed:
        whorl = partial(organ, lifespan=shed, vanish_days=SHEDDING_DAYS)
        yield lg.Branch(
            whorl("flower", colour=colour.stem, vanish_days=0),
            lg.Surface(lg.sphere(6), lg.allometry_of(p.pedicel, "width", pedicel) * 1.3),
            *(lg.Branch(lg.Roll(90 * n), perianth(whorl, "sepal", n + 1, local)) for n in range(4)),
            inner_whorls(whorl, local, shed),
        )
    yield carpel(partial(organ, "pod", appear_days=0), local + shed * HOURS).after(shed)


@lg.rule
def inner_whorls(here: lg.Here, whorl: partial[lg.Organ], local: float, shed: float) -> lg.Word:
    """Four petals, six stamens and the carpel. They are drawn from when the carpel can be seen."""
    p = here.p
    seen = boltzmann(p.carpel, "length").reaches(p.plant.visible) - local
    wait = min(max(seen / HOURS, 0), shed / 2)
    whorl, local = partial(whorl, lifespan=shed - wait), local + wait * HOURS
    for n in range(4):
        yield lg.Branch(lg.Roll(90 * n + 45), perianth(whorl, "petal", n + 1, local).after(wait))
    for n, (around, share) in enumerate(STAMENS.items()):
        yield lg.Branch(lg.Roll(around), stamen(whorl, n + 1, share, local).after(wait))
    yield lg.Branch(carpel(partial(whorl, "carpel", vanish_days=0), local).after(wait))


@lg.rule
def perianth(
    here: lg.Here, whorl: partial[lg.Organ], kind: str, part: int, local: float
) -> lg.Word:
    """Modules Sepal and Petal: the width picks both the outline and the curve of the axis."""
    p, shape = getattr(here.p, kind), here.p.shape
    width, stages = boltzmann(p, "width").by_age(local, HOURS), sorted(set(p.stages))
    outlines, axes = (
        stage_curves(getattr(shape, name), 0, len(stages), f"shape.{name}")
        for name in (f"{kind}s", f"{kind}_axes")
    )
    segments = FLOWER_SEGMENTS * fineness(here.p)
    yield whorl(kind, colour=getattr(here.p.colour, kind), part=part)
    yield lg.Sweep(
        segments + 1,
        *lg.staged_outline(width, stages, outlines, segments),
        lg.contour(getattr(shape, f"{kind}_section"), 5 if fineness(here.p) == 1 else 9),
        bends=lg.staged_midrib(width, stages, outlines, axes, segments),
    )


@lg.rule
def stamen(
    here: lg.Here, whorl: partial[lg.Organ], part: int, share: float, local: float
) -> lg.Word:
    """Module Stamen: a filament that leans out and turns up, and its anther."""
    p = here.p.stamen
    length = boltzmann(p, "length").by_age(local, HOURS) * share
    width = lg.allometry_of(p, "width", length)
    yield lg.Elasticity(p.tropism, lg.UP)
    yield whorl("stamen", colour=here.p.colour.stamen, part=part)
    yield lg.Sweep(
        len(STAMEN_RINGS),
        length * lg.steps_to(STAMEN_RINGS),
        width * np.array([1, 1, 0.7, p.anther, p.anther * 0.85, 0.6]),
        lg.circle(4 * fineness(here.p)),
        bends=p.angle * np.array([1, 0, -0.8, 0, 0, 0]),
    )


@lg.rule
def carpel(here: lg.Here, organ: partial[lg.Organ], local: float) -> lg.Word:
    """Module Carpel, and the silique that it goes on to be."""
    p, colour = here.p.carpel, here.p.colour
    growth = boltzmann(p, "length")
    length = growth.by_age(local, HOURS)
    full = (growth.midpoint - local) / HOURS
    yield organ(colour=lg.ripening((full - 2, colour.carpel), (full + 1, colour.silique)))
    yield lg.Sweep(
        len(CARPEL_RINGS),
        length * lg.steps_to(CARPEL_RINGS),
        lg.allometry_of(p, "width", length) * lg.profile(here.p.shape.carpel, CARPEL_RINGS),
        lg.circle(6 * fineness(here.p)),
    )


def path_of(axis: int) -> tuple[int, ...]:
    """The nodes at which an axis branches off."""
    return (axis,) if axis else ()


def metamer_organ(kind: str, axis: int, node: int, colour: Any, **settings: Any) -> lg.Organ:
    """An internode or a leaf."""
    code = lg.metamer_code(path_of(axis), node)
    return lg.Organ(kind, code, colour, order=min(axis, 1), rank=node, **settings)


def fineness(p: Any) -> int:
    """A factor on the rings and sides of a flower's parts."""
    return CLOSE_UP if p.display.show == "flower" else 1


def first_flower(p: Any, axis: int) -> int:
    """RM. A lateral without one does not grow."""
    nodes = p.axis.first_flower
    first = int(nodes[axis]) if axis < len(nodes) else 0
    return first if axis else max(first, 1)


def appearance(p: Any, axis: int, node: int) -> float:
    """RT + RD + (i - RM) PL, which LocalTime takes from the global time."""
    below = node - first_flower(p, axis)
    return float(p.flower.first + p.axis.flower_delay.at(axis) + below * p.flower.plastochron)


def leaf_birth(p: Any, axis: int, node: int) -> float:
    """When a leaf is wide enough to be seen."""
    return max(boltzmann(p.leaf, "width", axis, node).reaches(p.plant.visible), p.plant.start)


def metamer_birth(p: Any, axis: int, node: int) -> float:
    """When any part of a metamer, or of one above it, is long enough to be seen."""
    least, flowering = p.plant.visible, max(node, first_flower(p, axis))
    local = min(boltzmann(group, "length").reaches(least) for group in (p.raceme, p.pedicel))
    times = [appearance(p, axis, flowering) + max(local, 0)]
    for leafy in range(node, flowering):
        times += [leaf_birth(p, axis, leafy)]
        times += [boltzmann(p.internode, "length", axis, leafy).reaches(least)]
        if axis == 0 and first_flower(p, leafy) and leafy:
            times += [metamer_birth(p, leafy, 1)]
    return min(times)


def boltzmann(group: Any, name: str, *place: int) -> lg.Boltzmann:
    """A curve that every flower shares, or given an axis and a node, one leafy metamer's."""
    values = (getattr(group, name + end) for end in ("_initial", "", "_midpoint", "_scale"))
    return lg.Boltzmann(*(value.at(*place) if place else value for value in values))


def stage_curves(curves: tuple[Any, ...], first: int, count: int, key: str) -> tuple[Any, ...]:
    """One curve for each stage, from the index `first` on."""
    if first + count > len(curves):
        raise lg.LGrowError(
            f"{key} has curves 0 to {len(curves) - 1}, but {count} stages need "
            f"{first} to {first + count - 1}. Add curves, or give fewer stages."
        )
    return curves[first : first + count]


SPECIES = lg.Species(
    "arabidopsis",
    start(),
    PARAMETERS,
    preset="arabidopsis",
    source="Mündermann et al. 2005, Plant Physiology 139: 960",
    size_advice="Lower flower.most or plant.days, or lengthen flower.plastochron.",
    leaves=lg.LeafAppearance(veins=8, contrast=0.16, midrib=0.026, roughness=0.55),
    spacing=(80, 80),
    mtg_features=FEATURES,
    fit_first=(
        *("plant.roll", "internode.length", "leaf.width", "leaf.width_midpoint"),
        *("leaf.angle", "flower.first", "flower.plastochron", "flower.most", "raceme.length"),
        *("pedicel.length", "carpel.length"),
    ),
    fit_never=("*_at", "plant.visible", "display.*", "leaf.stage_*", "*.stages"),
)
