"""Maize, after section 2 of Cieslak et al. (2021). Leaf n here is their phytomer n - 1."""

import math
from typing import Any

import numpy as np

from ..colours import Tint, ageing, rgb, ripening
from ..commands import Forward, Move, Organ, Pitch, Roll, Surface
from ..contours import WIDE, Contour, blend, circle, rippled, section
from ..curves import Curve
from ..growth import allometry, timeline
from ..lsystem import Branch, Here, Word, rule
from ..plant import APEX
from ..preset import Fitting, Foliage, Species
from ..shapes import sphere
from ..sweeps import profile, sweep, tube, turning
from .maize_parameters import PARAMETERS

STALK_SIDES = 12
# Rings crowd toward the collar, where the section opens, and ripples need several each.
RINGS = np.linspace(0, 1, 49) ** 1.3
SHEATH = 1.04  # a sheath's diameter, as a share of its internode's
# The blade leaves the stalk in a curve, over this many segments.
COLLAR_SEGMENTS = 4


@rule
def seedling(here: Here) -> Word:
    """The axiom. The leaves' plane faces the side camera, unless Figure 5's turn is drawn."""
    plant = here.p.plant
    yield Roll(plant.roll + (90 if plant.first_leaf == "right" else -90))
    yield apex(1).after(plant.emergence)
    yield Organ(APEX, "m0", rgb(here.p.colour.young_leaf))
    yield Surface(sphere(), 1.0)


@rule
def apex(here: Here, n: int) -> Word:
    """Module A makes an internode and a leaf, turns about, and waits a plastochron."""
    p = here.p
    yield internode(n)
    yield Roll(p.apex.divergence)
    if n < p.apex.leaves:
        yield apex(n + 1).after(p.apex.plastochron * p.apex.plastochron_by_leaf(n))


@rule
def internode(here: Here, n: int) -> Word:
    """Module I, and the leaf that starts at its foot."""
    p = here.p.internode
    length = p.length * p.length_by_leaf(n) * timeline(p.growth, p.growth_start, p.growth_days)
    width = allometry(length, p.width, p.width_at, p.width_exponent) * p.width_by_leaf(n)
    width *= timeline(p.thickening, p.thickening_start, p.thickening_days)
    width *= timeline(p.girth, p.girth_start - here.day, p.girth_days)
    yield Organ("internode", f"m{n}", sheath_colour(here.p.colour), rank=n, flush=n > 1)
    yield Branch(leaf(n, length, width))
    yield from tube(length, width, STALK_SIDES)


@rule
def leaf(here: Here, n: int, internode: Curve, stalk: Curve) -> Word:
    """Module L: a sheath that grips the stalk, and a blade that bends more the longer it is."""
    p, shape, colour = here.p.leaf, here.p.shape, here.p.colour
    length = p.length * p.length_by_leaf(n) * timeline(p.growth, p.growth_start, p.growth_days)
    width = allometry(length, p.width, p.width_at, p.width_exponent) * p.width_by_leaf(n)
    widths = [width * share for share in profile(shape.outline if n > 1 else shape.first, RINGS)]
    yield Organ("petiole", f"m{n}", sheath_colour(colour), rank=n, flush=n > 1)
    yield from sheath(internode, stalk * SHEATH, widths[0] / math.pi)

    angle = p.angle * p.angle_by_leaf(n) * timeline(p.opening, p.opening_start, p.opening_days)
    metres = length / 1000
    droop = metres * p.bend * p.bend_by_leaf(n)
    droop *= timeline(p.drooping, p.drooping_start, p.drooping_days)
    bends = [droop * turn for turn in turning(p.bend_along, RINGS)]
    bends[:COLLAR_SEGMENTS] = [bend + angle / COLLAR_SEGMENTS for bend in bends[:COLLAR_SEGMENTS]]
    sense = {"same": 1, "alternate": (-1) ** n, "random": int(here.random.choice([-1, 1]))}
    twist = metres * p.twist * p.twist_by_leaf(n) * sense[p.twist_sense]
    grown = p.growth_start + p.growth_days
    tint = ageing(colour.young_leaf, colour.leaf, colour.old_leaf, grown, p.green_days)
    yield Organ("blade", f"m{n}", tint, rank=n)
    yield from sweep(
        [length * step for step in np.diff(RINGS).tolist()],
        widths,
        sections(shape, min(p.length_by_leaf(n), 1), n),
        bends=bends,
        twists=[twist * turn for turn in turning(p.twist_along, RINGS)],
        resting=True,
    )


def sheath(length: Curve, width: Curve, collar: Curve) -> Word:
    """A tube around an internode. It narrows to the collar, and its back stays straight."""
    yield from sweep([length * 0.4] * 2, [width] * 3, circle(STALK_SIDES))
    yield from (Pitch(90), Move((width - collar) / 2), Pitch(-90))
    yield Forward(length * 0.2, collar)


def sheath_colour(colour: Any) -> Tint:
    """The stalk is all sheaths, to the eye."""
    return ripening((0, colour.young_leaf), (8, colour.sheath), (30, colour.old_sheath))


def sections(shape: Any, size: float, n: int) -> list[Contour]:
    """BlendedContour(0, 1, x), from the closed sheath to the open blade. Long blades ripple."""
    closed, opened = section(shape.sheath, WIDE, closed=True), section(shape.blade, WIDE)
    height, waves = shape.ripple * size, shape.waves * size
    phase = 0.38 * n  # so that no two leaves ripple in step
    return [
        rippled(blend(closed, opened, x**shape.blend), height * min(5 * x, 1), waves * x + phase)
        for x in RINGS.tolist()
    ]


MAIZE = Species(
    "maize",
    PARAMETERS,
    seedling,
    citation="Cieslak et al. 2021, in silico Plants, diab039",
    size_advice="Lower apex.leaves.",
    foliage=Foliage(parallel=True, veins=11, contrast=0.14, midrib=0.011, roughness=0.42),
    spacing=(760, 180),
    fitting=Fitting(
        first=(
            *("plant.emergence", "plant.roll", "plant.first_leaf", "apex.plastochron*"),
            *("apex.divergence", "apex.leaves", "*.length", "*.length_by_leaf", "*.width"),
            *("*.growth_days", "leaf.angle", "leaf.angle_by_leaf", "leaf.bend"),
            "leaf.bend_by_leaf",
        ),
        never=("*_at", "shape.blend", "shape.waves"),
    ),
)
