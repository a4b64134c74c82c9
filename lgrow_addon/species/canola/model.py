"""Canola, after section 3 and Table 1 of Cieslak et al. (2021)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ... import rules as lg
from .parameters import PARAMETERS

STEM_SIDES, RACEME_SIDES, STALK_SIDES = 8, 6, 4
STEM_PIECES = 3  # in which a leafy internode curves
LOBED_RINGS, PLAIN_RINGS = np.linspace(0, 1, 57), np.linspace(0, 1, 19) ** 1.5
PETAL_RINGS = (0.0, 0.3, 0.48, 0.62, 0.76, 0.88, 0.96, 1.0)
# A pod's rings, as (share of its length, share of its diameter): the last fifth is the beak.
POD = np.array([(0.0, 0.45), (0.05, 1.0), (0.8, 1.0), (1.0, 0.1)])
# Each stamen's share of the petals' length, by its degrees around the flower.
STAMENS = {65: 0.72, 115: 0.72, 245: 0.72, 295: 0.72, 0: 0.55, 180: 0.55}
STRAIGHT = lg.Spline(((0, 0), (1, 0)))
STAMEN_OUTLINE = lg.Spline(((0, 0.3), (0.6, 0.3), (0.65, 0.3), (0.75, 1.3), (0.95, 1), (1, 0.1)))
STAMEN = lg.rigid_sweep(STAMEN_OUTLINE, lg.circle(3), STRAIGHT, (0.0, 0.64, 0.8, 1.0), 0.16)
BUD_OUTLINE = lg.Spline(((0, 0.25), (0.1, 1.1), (0.9, 1.2), (1, 0)))
BUD = lg.rigid_sweep(BUD_OUTLINE, lg.circle(6), STRAIGHT, (0.0, 0.18, 0.5, 0.85, 1.0), 0.45)


@dataclass(frozen=True)
class Phytomer:
    """OrganData, less the age, which every module has."""

    n: int  # the phytomer's number. A branch starts above 0, and so has fewer of them.
    rank: int  # its node on its own axis, from 1
    path: tuple[int, ...]  # the nodes at which its axis branches off, the main stem's first
    leaves: int  # VegPhytomers
    flowers: int  # MaxPhytomers - VegPhytomers
    first_flower: float  # the day on which the plant's first flower opens

    @property
    def order(self) -> int:
        """The branching order."""
        return len(self.path)

    @property
    def vegetative(self) -> bool:
        """The apex's state when it makes this phytomer."""
        return self.n < self.leaves

    @property
    def place(self) -> float:
        """What functions of n are given: 0 to 1 up the leafy stem, and 1 to 2 up the raceme."""
        return (
            self.n / self.leaves if self.vegetative else 1 + (self.n - self.leaves) / self.flowers
        )

    def organ(self, kind: str, colour: Any, **settings: Any) -> lg.Organ:
        """An organ of this phytomer, or a part of its flower."""
        code_of = lg.metamer_code if self.vegetative or kind == "internode" else lg.flower_code
        code = code_of(self.path, self.rank)
        return lg.Organ(kind, code, colour, order=self.order, rank=self.rank, **settings)


@lg.rule
def seedling(here: lg.Here) -> lg.Word:
    """The axiom: a hypocotyl, two cotyledons and an apex."""
    p = here.p
    first = Phytomer(0, 1, (), p.apex.leaves, p.apex.flowers, 0.0)
    waits = sum(plastochron(p, replace(first, n=n)) for n in range(first.leaves + 1))
    first = replace(first, first_flower=p.plant.emergence + waits + p.petal.opening_start)
    yield lg.Roll(p.plant.roll)
    yield lg.Pitch(p.plant.lean)
    yield lg.Elasticity(p.plant.tropism, lg.UP)
    yield hypocotyl().after(p.plant.emergence)
    yield shoot(first).after(p.plant.emergence)


@lg.rule
def hypocotyl(here: lg.Here) -> lg.Word:
    """The germination stage."""
    p = here.p
    growth = lg.timeline_of(p.seedling, "growth")
    width = p.internode.width * p.internode.width_by_place(0) * thickening(p)
    yield lg.Organ("internode", "m0", p.colour.stem)
    yield lg.tube(growth * p.seedling.hypocotyl, width, sides=STEM_SIDES)
    for part in (1, 2):
        yield lg.Branch(lg.Roll(180 * part - 90), cotyledon(part, growth))


@lg.rule
def cotyledon(here: lg.Here, part: int, growth: lg.Curve) -> lg.Word:
    """A notched blade on a stalk. The pair part as they grow, and wither under the rosette."""
    p, colour = here.p.seedling, here.p.colour
    tint = lg.ageing(
        colour.young_leaf, colour.leaf, colour.old_leaf, p.lifespan / 4, p.lifespan / 2
    )
    organ = partial(lg.Organ, code="m0", part=part, lifespan=p.lifespan)
    yield lg.Pitch(growth * p.angle * 0.7)
    yield organ("petiole", colour=colour.stem)
    yield lg.tube(growth * p.petiole, growth * p.cotyledon / 10, sides=STALK_SIDES)
    yield lg.Pitch(growth * p.angle * 0.3)
    yield organ("cotyledon", colour=tint)
    yield lg.GroundContact(growth * p.cotyledon)
    for half in lg.halves(lg.half_blade(here.p.shape.cotyledon)):
        yield lg.Surface(half, growth * p.cotyledon)


@lg.rule
def shoot(here: lg.Here, first: Phytomer) -> lg.Word:
    """An axis, and the point at its end that a label follows."""
    yield apex(first).after(plastochron(here.p, first))
    yield lg.Organ("apex", "m0", here.p.colour.young_leaf, order=first.order)
    yield lg.Surface(lg.sphere(6), 0.5)


@lg.rule
def apex(here: lg.Here, od: Phytomer) -> lg.Word:
    """Module A makes a phytomer and turns. It is inactive once the raceme is complete."""
    yield phytomer(od)
    yield lg.Roll(here.p.apex.divergence)
    following = replace(od, n=od.n + 1, rank=od.rank + 1)
    if following.n < od.leaves + od.flowers:
        yield apex(following).after(plastochron(here.p, following))


@lg.rule
def phytomer(here: lg.Here, od: Phytomer) -> lg.Word:
    """Module M: I [B] [L] on a vegetative apex, and I [P K] on a reproductive one."""
    yield internode(od)
    if od.vegetative:
        yield lg.Branch(bud(od))
        yield lg.Branch(leaf(od))
        yield lg.Pitch(-here.p.internode.zigzag)
    else:
        yield lg.Branch(pedicel(od), lg.Branch(flower(od)), pod(od).after(here.p.pod.age))


@lg.rule
def bud(here: lg.Here, od: Phytomer) -> lg.Word:
    """Module B becomes an apex if it has the vigour, and otherwise stays dormant."""
    p, place = here.p.branch, od.place
    vigour = p.vigour(place) * (1 - p.weakening * od.order)
    if od.order < p.max_order and vigour > p.threshold:
        n = min(int(od.leaves * p.first_node(place)), od.leaves)
        flowers = max(round(od.flowers * p.flowers), 1)
        yield lg.Pitch(p.angle * p.angle_by_place(place))
        yield lg.Elasticity(p.tropism * p.tropism_by_place(place), lg.UP)
        yield lg.Roll(here.p.apex.divergence)
        first = replace(od, n=n, rank=1, path=(*od.path, od.rank), flowers=flowers)
        yield shoot(first).after(p.delay * p.delay_by_place(place))


@lg.rule
def internode(here: lg.Here, od: Phytomer) -> lg.Word:
    """Module I."""
    p = here.p.internode
    target = p.length * p.length_by_place(od.place) * shortened(p.shortening, od)
    if od.order and od.rank == 1:
        target *= here.p.branch.first_internode
    elif od.n == od.leaves:
        target *= p.peduncle
    growth = lg.timeline_of(p, "growth")
    width = p.width * p.width_by_place(od.place) * p.thinning**od.order
    width *= growth**p.width_exponent * thickening(here.p)
    sides, pieces = (STEM_SIDES, STEM_PIECES) if od.vegetative else (RACEME_SIDES, 1)
    yield od.organ("internode", here.p.colour.stem, flush=od.rank > 1 or not od.order)
    yield lg.tube(growth * target, width, pieces, sides=sides)


@lg.rule
def leaf(here: lg.Here, od: Phytomer) -> lg.Word:
    """Module L. Its angle and its curl come with age."""
    p, shape, colour, place = here.p.leaf, here.p.shape, here.p.colour, od.place
    growth = lg.timeline_of(p, "growth")
    length = growth * p.length * p.length_by_place(place) * shortened(p.shortening, od)
    width = lg.allometry_of(p, "width", length) * p.width_by_place(place)
    rings, outline = leaf_outline(shape, place)
    steps = lg.steps_to(rings)
    section = lg.contour(shape.leaf_section)
    opening = lg.timeline_of(p, "opening")
    grown = p.growth_start + p.growth_days
    tint = lg.ageing(colour.young_leaf, colour.leaf, colour.old_leaf, grown, p.green_days)

    yield lg.Elasticity(0)
    yield lg.Pitch(opening * p.angle * p.angle_by_place(place))
    yield od.organ("blade", tint)
    yield lg.Sweep(
        len(rings),
        length * steps,
        width * outline,
        lg.rippled(section, shape.ripple, rings * len(rings) / 10),
        bends=opening * p.bend * p.bend_by_place(place) * lg.turning(p.bend_along, rings),
        twists=p.twist * steps,
        resting=True,
    )


@lg.rule
def pedicel(here: lg.Here, od: Phytomer) -> lg.Word:
    """Module P. It stays when its flower has aborted."""
    p = here.p.pedicel
    length = by_internode(here.p, p, od) * lg.timeline_of(p, "growth")
    yield lg.Elasticity(p.tropism, lg.UP)
    yield lg.Pitch(p.angle * lg.timeline_of(p, "spreading"))
    yield od.organ("pedicel", here.p.colour.stem)
    yield lg.tube(length, lg.allometry_of(p, "width", length), sides=STALK_SIDES)


@lg.rule
def flower(here: lg.Here, od: Phytomer) -> lg.Word:
    """Module K: a bud, which is the calyx once the corolla has opened out of it."""
    p, colour = here.p.flower, here.p.colour
    opens, lifespan = here.p.petal.opening_start, here.p.pod.age
    length = p.bud_length * lg.timeline_of(p, "growth")
    calyx = lg.linear((opens, 1), (opens + 1, 0.75))
    tint = lg.ripening((opens / 2, colour.bud), (opens + 0.01, colour.calyx))
    yield od.organ("flower", tint, lifespan=lifespan)
    yield lg.Surface(BUD, length * calyx, length * BUD.width)
    if opens < lifespan:
        yield corolla(od, lifespan - opens).after(opens)


@lg.rule
def corolla(here: lg.Here, od: Phytomer, lifespan: float) -> lg.Word:
    """K gives [C][C][C][C]: petals that lengthen and spread. Six stamens stand among them."""
    p, shape, colour = here.p.petal, here.p.shape, here.p.colour
    length = by_internode(here.p, p, od) * lg.timeline(p.growth, 0, p.opening_days)
    width = lg.allometry_of(p, "width", length)
    section = lg.contour(shape.petal_section, 5)
    petal = lg.rigid_sweep(shape.petal, section, shape.petal_bend, PETAL_RINGS, 0.45)
    angle = 90 * lg.timeline(p.opening, 0, p.opening_days)
    for part in range(1, 5):
        organ = od.organ("petal", colour.petal, part=part, lifespan=lifespan)
        yield lg.Branch(
            lg.Roll(90 * part - 45), lg.Pitch(angle), organ, lg.Surface(petal, length, width)
        )
    for part, (around, share) in enumerate(STAMENS.items(), 1):
        organ = od.organ("stamen", colour.stamen, part=part, lifespan=lifespan)
        yield lg.Branch(lg.Roll(around), lg.Pitch(9), organ, lg.Surface(STAMEN, length * share))


@lg.rule
def pod(here: lg.Here, od: Phytomer) -> lg.Word:
    """K becomes D with a chance that falls as flowering goes on, or else it aborts."""
    p, colour = here.p.pod, here.p.colour
    opened = here.day - p.age + here.p.petal.opening_start
    if here.random.random() >= p.chance((opened - od.first_flower) / p.chance_days):
        return
    length = by_internode(here.p, p, od) * lg.timeline_of(p, "growth")
    width = lg.allometry_of(p, "width", length)
    shares, diameters = POD.T
    yield lg.Elasticity(0)
    yield od.organ("pod", lg.ripening((0, colour.calyx), (4, colour.pod), (40, colour.ripe_pod)))
    yield lg.Sweep(len(POD), length * lg.steps_to(shares), width * diameters, lg.circle(5))


def leaf_outline(shape: Any, place: float) -> tuple[lg.Array, lg.Array]:
    """A leaf's rings and widths. The first are oval, the rosette's lobed, and the stem's narrow."""
    juvenile, clasping = shape.juvenile(place), shape.clasping(place)
    rings = PLAIN_RINGS if clasping > 0.95 else LOBED_RINGS
    outline = lg.profile(shape.rosette_leaf, rings)
    for other, share in ((shape.first_leaf, juvenile), (shape.stem_leaf, clasping)):
        outline += share * (lg.profile(other, rings) - outline)
    return rings, outline / max(outline.max(), 1e-9)


def plastochron(p: Any, od: Phytomer) -> float:
    """The wait for a phytomer, by the state of its apex."""
    if od.vegetative:
        return float(p.apex.leaf_plastochron * p.apex.plastochron_by_place(od.place))
    return float(p.apex.flower_plastochron)


def shortened(shortening: float, od: Phytomer) -> float:
    """The factor for an organ on a branch."""
    return max(1 - shortening * od.order, 0.0)


def thickening(p: Any) -> lg.Curve:
    """A stem goes on thickening after it has stopped lengthening."""
    return lg.timeline_of(p.internode, "thickening")


def by_internode(p: Any, organ: Any, od: Phytomer) -> float:
    """An organ's final length, which follows a power of its internode's target length."""
    lengths = p.internode.length_by_place
    return lg.allometry(
        float(lengths(od.place)), organ.length, max(lengths(1), 1e-3), organ.length_exponent
    )


SPECIES = lg.Species(
    "canola",
    seedling(),
    PARAMETERS,
    preset="canola",
    source="Cieslak et al. 2021, in silico Plants, diab039",
    size_advice=(
        "Lower branch.max_order, apex.leaves, apex.flowers or plant.days, "
        "or raise branch.threshold or apex.*_plastochron."
    ),
    leaves=lg.LeafAppearance(veins=13, midrib=0.022, roughness=0.58),
    spacing=(300, 100),
    fit_first=(
        *("plant.emergence", "plant.roll", "apex.leaves", "apex.flowers"),
        *("apex.*_plastochron", "apex.divergence", "branch.max_order", "branch.delay"),
        *("branch.angle", "internode.length", "internode.width", "leaf.length", "leaf.width"),
        *("leaf.angle", "pod.length"),
    ),
    fit_never=(
        *("*_at", "branch.vigour", "branch.weakening", "branch.threshold"),
        *("branch.first_node", "branch.flowers", "pod.chance*"),
    ),
)
