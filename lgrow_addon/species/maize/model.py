"""Maize, after section 2 of Cieslak et al. (2021). Leaf n here is their phytomer n - 1."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.splines import Points
from ...engine.growth.colours import ColourCurves, ageing, rgb, ripening
from ...engine.growth.curves import Curve
from ...engine.lsystem.commands import Forward, Move, Organ, Pitch, Roll, Surface, Sweep
from ...engine.lsystem.derivation import Branch, Here, Word, rule
from ...engine.lsystem.organ_helpers import timed_curve, width_of
from ...engine.lsystem.sweeps import profile, steps_to, tube, turning
from ...engine.model.preset import FitDefaults, LeafAppearance, Species
from ...engine.plant.tables import APEX
from ...engine.shapes.contours import WIDE, Contour, blend, rippled, section
from ...engine.shapes.surfaces import sphere
from .parameters import PARAMETERS

STALK_SIDES = 12
BLADE_SEGMENTS = 48  # ripples need several each. Each step of shape.detail adds half as many.
SHEATH = 1.04  # a sheath's diameter, as a share of its internode's
# The blade leaves the stalk in a curve, over this share of its segments.
COLLAR = 1 / 12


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
    length = p.length * p.length_by_leaf(n) * timed_curve(p, "growth")
    width = width_of(p, length) * p.width_by_leaf(n)
    width *= timed_curve(p, "thickening")
    width *= timed_curve(p, "girth", earlier=here.day)
    yield Organ("internode", f"m{n}", sheath_colour(here.p.colour), rank=n, flush=n > 1)
    yield Branch(leaf(n, length, width))
    yield from tube(length, width, STALK_SIDES)


@rule
def leaf(here: Here, n: int, internode: Curve, stalk: Curve) -> Word:
    """Module L: a sheath that grips the stalk, and a blade that bends more the longer it is."""
    p, shape, colour = here.p.leaf, here.p.shape, here.p.colour
    length = p.length * p.length_by_leaf(n) * timed_curve(p, "growth")
    width = width_of(p, length) * p.width_by_leaf(n)
    rings = blade_rings(shape.detail)
    outline = profile(shape.outline if n > 1 else shape.first, rings)
    yield Organ("petiole", f"m{n}", sheath_colour(colour), rank=n, flush=n > 1)
    yield from sheath(internode, stalk * SHEATH, width * (float(outline[0]) / math.pi))

    angle = p.angle * p.angle_by_leaf(n) * timed_curve(p, "opening")
    metres = length / 1000
    droop = metres * p.bend * p.bend_by_leaf(n)
    droop *= timed_curve(p, "drooping")
    collar = steps_to(np.minimum(np.arange(len(rings)) / ((len(rings) - 1) * COLLAR), 1))
    sense = {"same": 1, "alternate": (-1) ** n}.get(p.twist_sense) or 2 * here.random.integers(
        2
    ) - 1
    twist = metres * float(p.twist * p.twist_by_leaf(n) * sense)
    grown = p.growth_start + p.growth_days
    tint = ageing(colour.young_leaf, colour.leaf, colour.old_leaf, grown, p.green_days)
    yield Organ("blade", f"m{n}", tint, rank=n)
    yield Sweep(
        len(rings),
        length * steps_to(rings),
        width * outline,
        sections(shape, rings, min(p.length_by_leaf(n), 1), n),
        bends=droop * turning(p.bend_along, rings) + angle * collar,
        twists=twist * turning(p.twist_along, rings),
        resting=True,
    )


def sheath(length: Curve, width: Curve, collar: Curve) -> Word:
    """A tube around an internode. It narrows to the collar, and its back stays straight."""
    yield from tube(length * 0.8, width, STALK_SIDES, 2)
    yield from (Pitch(90), Move((width - collar) / 2), Pitch(-90))
    yield Forward(length * 0.2, collar)


def sheath_colour(colour: Any) -> ColourCurves:
    """The stalk is all sheaths, to the eye."""
    return ripening((0, colour.young_leaf), (8, colour.sheath), (30, colour.old_sheath))


def blade_rings(detail: int) -> Floats:
    """They crowd toward the collar, where the section opens."""
    segments = BLADE_SEGMENTS * (detail + 1) // 2
    return (np.arange(segments + 1) / segments) ** 1.3


@lru_cache(maxsize=16)
def opening_out(sheath: Points, blade: Points, power: float, detail: int) -> Contour:
    """BlendedContour(0, 1, x), from the closed sheath to the open blade."""
    closed, opened = section(sheath, WIDE, closed=True), section(blade, WIDE)
    return blend(closed, opened, blade_rings(detail) ** power)


def sections(shape: Any, rings: Floats, size: float, n: int) -> Contour:
    """A blade's sections. Long blades ripple."""
    height, waves = shape.ripple * size, shape.waves * size
    phase = 0.38 * n  # so that no two leaves ripple in step
    blended = opening_out(shape.sheath, shape.blade, shape.blend, shape.detail)
    return rippled(blended, height * np.minimum(5 * rings, 1), waves * rings + phase)


MAIZE = Species(
    "maize",
    PARAMETERS,
    seedling,
    citation="Cieslak et al. 2021, in silico Plants, diab039",
    size_advice="Lower shape.detail, apex.leaves or plant.days, or lengthen apex.plastochron.",
    leaf_appearance=LeafAppearance(
        parallel=True, veins=11, contrast=0.14, midrib=0.011, roughness=0.42
    ),
    spacing=(760, 180),
    legacy_defaults={"shape.detail": 1},
    fitting=FitDefaults(
        first=(
            *("plant.emergence", "plant.roll", "plant.first_leaf", "apex.plastochron*"),
            *("apex.divergence", "apex.leaves", "*.length", "*.length_by_leaf", "*.width"),
            *("*.growth_days", "leaf.angle", "leaf.angle_by_leaf", "leaf.bend"),
            "leaf.bend_by_leaf",
        ),
        never=("*_at", "shape.blend", "shape.waves"),
    ),
)
