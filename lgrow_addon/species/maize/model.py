"""Maize, after section 2 of Cieslak et al. (2021). Leaf n here is their phytomer n - 1."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ... import rules as lg
from .parameters import PARAMETERS

STALK_SIDES = 12
BLADE_SEGMENTS = 48  # ripples need several each. Each step of shape.detail adds half as many.
SECTION_POINTS = 11
SHEATH = 1.04  # a sheath's diameter, as a share of its internode's
# The blade leaves the stalk in a curve, over this share of its segments.
COLLAR = 1 / 12


@lg.rule
def seedling(here: lg.Here) -> lg.Word:
    """The axiom. The leaves' plane faces the side camera, unless Figure 5's turn is drawn."""
    plant = here.p.plant
    yield lg.Roll(plant.roll + (90 if plant.first_leaf == "right" else -90))
    yield apex(1).after(plant.emergence)
    yield lg.Organ("apex", "m0", here.p.colour.young_leaf)
    yield lg.Surface(lg.sphere(), 1.0)


@lg.rule
def apex(here: lg.Here, n: int) -> lg.Word:
    """Module A makes an internode and a leaf, turns about, and waits a plastochron."""
    p = here.p
    yield internode(n)
    yield lg.Roll(p.apex.divergence)
    if n < p.apex.leaves:
        yield apex(n + 1).after(p.apex.plastochron * p.apex.plastochron_by_leaf(n))


@lg.rule
def internode(here: lg.Here, n: int) -> lg.Word:
    """Module I, and the leaf that starts at its foot."""
    p = here.p.internode
    length = p.length * p.length_by_leaf(n) * lg.timeline_of(p, "growth")
    width = lg.allometry_of(p, "width", length) * p.width_by_leaf(n)
    width *= lg.timeline_of(p, "thickening")
    width *= lg.timeline_of(p, "girth", earlier=here.day)
    yield lg.Organ("internode", f"m{n}", sheath_colour(here.p.colour), rank=n, flush=n > 1)
    yield lg.Branch(leaf(n, length, width))
    yield lg.tube(length, width, sides=STALK_SIDES)


@lg.rule
def leaf(here: lg.Here, n: int, internode: lg.Curve, stalk: lg.Curve) -> lg.Word:
    """Module L: a sheath that grips the stalk, and a blade that bends more the longer it is."""
    p, shape, colour = here.p.leaf, here.p.shape, here.p.colour
    length = p.length * p.length_by_leaf(n) * lg.timeline_of(p, "growth")
    width = lg.allometry_of(p, "width", length) * p.width_by_leaf(n)
    rings = blade_rings(shape.detail)
    outline = lg.profile(shape.outline if n > 1 else shape.first, rings)
    yield lg.Organ("petiole", f"m{n}", sheath_colour(colour), rank=n, flush=n > 1)
    yield from sheath(internode, stalk * SHEATH, width * (float(outline[0]) / math.pi))

    angle = p.angle * p.angle_by_leaf(n) * lg.timeline_of(p, "opening")
    metres = length / 1000
    droop = metres * p.bend * p.bend_by_leaf(n)
    droop *= lg.timeline_of(p, "drooping")
    collar = lg.steps_to(np.minimum(np.arange(len(rings)) / ((len(rings) - 1) * COLLAR), 1))
    twist = metres * float(p.twist * p.twist_by_leaf(n) * twist_sense(here, n))
    grown = p.growth_start + p.growth_days
    tint = lg.ageing(colour.young_leaf, colour.leaf, colour.old_leaf, grown, p.green_days)
    yield lg.Organ("blade", f"m{n}", tint, rank=n)
    yield lg.Sweep(
        len(rings),
        length * lg.steps_to(rings),
        width * outline,
        sections(shape, rings, min(p.length_by_leaf(n), 1), n),
        bends=droop * lg.turning(p.bend_along, rings) + angle * collar,
        twists=twist * lg.turning(p.twist_along, rings),
        resting=True,
    )


def twist_sense(here: lg.Here, n: int) -> int:
    """Which way a blade twists, as 1 or -1."""
    match here.p.leaf.twist_sense:
        case "same":
            return 1
        case "alternate":
            return -1 if n % 2 else 1
    return 1 if here.random.integers(2) else -1


def sheath(length: lg.Curve, width: lg.Curve, collar: lg.Curve) -> lg.Word:
    """A tube around an internode. It narrows to the collar, and its back stays straight."""
    yield lg.tube(length * 0.8, width, 2, sides=STALK_SIDES)
    yield lg.Pitch(90), lg.Move((width - collar) / 2), lg.Pitch(-90)
    yield lg.Forward(length * 0.2, collar)


def sheath_colour(colour: Any) -> Any:
    """The stalk is all sheaths, to the eye."""
    return lg.ripening((0, colour.young_leaf), (8, colour.sheath), (30, colour.old_sheath))


def blade_rings(detail: int) -> lg.Array:
    """They crowd toward the collar, where the section opens."""
    segments = BLADE_SEGMENTS * (detail + 1) // 2
    return (np.arange(segments + 1) / segments) ** 1.3


@lru_cache(maxsize=16)
def opening_out(sheath: Any, blade: Any, power: float, detail: int) -> lg.Contour:
    """BlendedContour(0, 1, x), from the closed sheath to the open blade."""
    closed = lg.contour(sheath, SECTION_POINTS, closed=True)
    opened = lg.contour(blade, SECTION_POINTS)
    return lg.blend(closed, opened, blade_rings(detail) ** power)


def sections(shape: Any, rings: lg.Array, size: float, n: int) -> lg.Contour:
    """A blade's sections. Long blades ripple."""
    height, waves = shape.ripple * size, shape.waves * size
    phase = 0.38 * n  # so that no two leaves ripple in step
    blended = opening_out(shape.sheath, shape.blade, shape.blend, shape.detail)
    return lg.rippled(blended, height * np.minimum(5 * rings, 1), waves * rings + phase)


SPECIES = lg.Species(
    "maize",
    seedling(),
    PARAMETERS,
    preset="maize",
    source="Cieslak et al. 2021, in silico Plants, diab039",
    size_advice="Lower shape.detail, apex.leaves or plant.days, or lengthen apex.plastochron.",
    leaves=lg.LeafAppearance(parallel=True, veins=11, contrast=0.14, midrib=0.011, roughness=0.42),
    spacing=(760, 180),
    fit_first=(
        *("plant.emergence", "plant.roll", "plant.first_leaf", "apex.plastochron*"),
        *("apex.divergence", "apex.leaves", "*.length", "*.length_by_leaf", "*.width"),
        *("*.growth_days", "leaf.angle", "leaf.angle_by_leaf", "leaf.bend"),
        "leaf.bend_by_leaf",
    ),
    fit_never=("*_at", "shape.blend", "shape.waves"),
)
