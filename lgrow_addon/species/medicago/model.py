"""Medicago truncatula, after Bucciarelli, Hanan, Palmquist and Vance (2006).

Line numbers are those of the listing in their Appendix A. Axis 0 is the main shoot, and axis n
the branch on its metamer n.
"""

import math
from functools import partial
from typing import Any

from ...engine.base.organ_codes import flower_code, path_of
from ...engine.growth.colours import rgb, ripening
from ...engine.growth.curves import Curve
from ...engine.growth.functions import daily, geometric, linear
from ...engine.lsystem.commands import (
    Elasticity,
    Forward,
    GroundContact,
    Level,
    Organ,
    Pitch,
    Roll,
    Section,
    Surface,
    Turn,
    Width,
)
from ...engine.lsystem.derivation import Branch, Here, Word, rule
from ...engine.lsystem.organ_helpers import flower_organs, folded, metamer_organ
from ...engine.model.preset import FitDefaults, LeafAppearance, Species
from ...engine.parameters.declarations import axis_name
from ...engine.plant.tables import APEX
from ...engine.shapes.bezier import half_blade, halves
from ...engine.shapes.contours import circle
from ...engine.shapes.surfaces import Shape, sphere
from .parameters import NEVER, PARAMETERS

UNIFOLIATE_NODE = 1
BUD_DAYS = 20  # over which an apex's bud swells, in step with the stem under it
STALK_SIDES = 5  # thin and many, so their rings are kept small
POD_PIECES = 12  # three to each of the listing's four segments, for a smooth crescent


@rule
def seedling(here: Here) -> Word:
    """Line 218."""
    yield Roll(-here.p.plant.roll)
    yield droop(here.p, here.p.habit.stem_elasticity)
    yield shoot(0, 0.0).after(here.p.plant.emergence)


@rule
def shoot(here: Here, axis: int, wait: float) -> Word:
    """An axis, with a bud at its end (lines 282-285)."""
    p = here.p
    if axis == 0:
        yield stem_width(p)
    yield apex(axis, 1 if axis else 0).after(wait)
    yield organ(APEX, axis, 0)(rgb(p.colour.young_leaf))
    length = growth(BUD_DAYS, head_start=BUD_DAYS / 3) * p.habit.bud_length
    yield Surface(sphere(), length, width=length / 2)


@rule
def apex(here: Here, axis: int, node: int) -> Word:
    """Module A makes a metamer, and waits a plastochron (lines 131-185)."""
    p = here.p
    trifoliate = axis > 0 or node > UNIFOLIATE_NODE
    wait = (p.branch.wait if axis else p.internode.wait).at(node)
    yield organ("internode", axis, node)(rgb(p.colour.stem))
    length = growth(p.internode.duration.at(node), wait=wait) * p.internode.length.at(axis, node)
    yield from segment(p, length)

    if node == 0:
        yield Branch(cotyledon(1))
        yield Roll(180)
        yield Branch(cotyledon(2))
    else:
        angle = geometric(p.petiole.angle_start, p.petiole.angle_rate, p.petiole.angle_max)
        yield Branch(Pitch(angle), trifoliate_leaf(axis, node) if trifoliate else unifoliate_leaf())
        if axis == 0:
            yield Branch(axillary_bud(node))
    if trifoliate:
        yield Branch(Pitch(p.flower.angle), flower_bud(axis, node))

    yield Roll(p.branch.phyllotaxis if axis else p.apex.phyllotaxis.at(node))
    if trifoliate:
        yield Pitch(p.apex.zigzag)
    yield stem_width(p)
    plastochron = p.apex.plastochron.at(axis, node)
    if plastochron != NEVER:
        yield apex(axis, node + 1).after(plastochron)


@rule
def axillary_bud(here: Here, node: int) -> Word:
    """Module B becomes an apex after its delay (lines 187-189)."""
    branch = here.p.branch
    if branch.enabled and branch.delay.at(node) != NEVER:
        yield droop(here.p, branch.elasticity.at(node))
        yield Pitch(branch.angle)
        yield Roll(branch.roll)
        yield shoot(node, branch.first_leaf).after(branch.delay.at(node))


@rule
def cotyledon(here: Here, part: int) -> Word:
    """Lines 221-229."""
    p = here.p
    # The listing pitches up, which leaves the turtle's back to the sky; the roll rights it.
    yield Pitch(-p.leaf.cotyledon_angle)
    yield Roll(180)
    yield stalk_width(p)
    yield organ("petiole", 0, 0)(rgb(p.colour.stalk), part=part)
    yield Forward(growth(p.petiolule.duration) * p.petiolule.length)
    yield organ("cotyledon", 0, 0)(rgb(p.colour.cotyledon), part=part)
    for half in halves(half_blade(p.shape.cotyledon)):
        yield Surface(half, growth(p.leaf.duration.at(0)) * p.leaf.length.at(0))


@rule
def unifoliate_leaf(here: Here) -> Word:
    """Lines 230-243."""
    p, node = here.p, UNIFOLIATE_NODE
    yield petiole(0, node, head_start=0)
    yield Pitch(p.leaf.unifoliate_pitch)
    yield blade(0, node, 1, half_blade(p.shape.unifoliate), head_start=2)


@rule
def trifoliate_leaf(here: Here, axis: int, node: int) -> Word:
    """Lines 244-267."""
    p = here.p
    stalk = partial(organ("petiolule", axis, node), rgb(p.colour.stalk), stage=daily(p.stage.leaf))
    length = growth(p.petiolule.duration) * p.petiolule.length
    spread = geometric(p.leaf.spread_start, p.leaf.spread_rate, p.leaf.spread_max)
    terminal = half_blade(p.shape.terminal, p.shape.teeth, p.shape.tooth_depth)
    lateral = half_blade(p.shape.lateral, p.shape.teeth, p.shape.tooth_depth)

    yield petiole(axis, node)
    yield Level()
    yield Branch(
        Pitch(p.leaf.terminal_pitch),
        stalk(part=1),
        *segment(p, length * p.petiolule.terminal),
        blade(axis, node, 1, terminal),
    )
    for part, angle in ((2, spread), (3, -spread)):
        yield Branch(
            Turn(angle),
            stalk(part=part),
            *segment(p, length),
            Level(),
            Pitch(p.leaf.lateral_pitch),
            blade(axis, node, part, lateral),
        )


@rule
def petiole(here: Here, axis: int, node: int, head_start: float = 1) -> Word:
    """Module P: pieces, so that tropism can arch it (lines 269-271)."""
    p = here.p
    length = growth(p.petiole.duration.at(node), head_start) * p.petiole.length.at(node)
    yield stalk_width(p)
    yield Section(circle(STALK_SIDES))
    yield droop(p, p.petiole.elasticity)
    yield organ("petiole", axis, node)(rgb(p.colour.stalk), stage=daily(p.stage.leaf))
    yield from segment(p, length / p.petiole.segments) * p.petiole.segments
    yield Elasticity(0)


@rule
def blade(here: Here, axis: int, node: int, part: int, half: Shape, head_start: float = 1) -> Word:
    """Two halves that open like a book as they grow (lines 275-280)."""
    p = here.p
    duration = p.leaf.duration.at(node)
    length = growth(duration, head_start) * p.leaf.length.at(node)
    fold = linear((0, 90 - 90 * min(head_start / duration, 1)), (duration, 0))
    mature = age_at_last_stage(p.stage.leaf)
    colour = ripening(
        (0, p.colour.young_leaf), (mature * 0.8, p.colour.leaf), (mature, p.colour.mature_leaf)
    )
    yield organ("blade", axis, node)(colour, part=part, stage=daily(p.stage.leaf))
    yield GroundContact(length * p.habit.rests_on_ground)
    yield from folded(half, fold, length)


@rule
def flower_bud(here: Here, axis: int, node: int) -> Word:
    """Module b opens on its day, if it is there to see it (lines 191-192)."""
    name = axis_name(axis)
    days = here.p.flower.day.get(name, ())
    day = days[node] if node < len(days) else NEVER
    if day in (0, NEVER):
        return
    if day > here.day:
        yield Branch(flower(axis, node).after(day - here.day))
        yield Branch(pod(axis, node).after(day - here.day + here.p.pod.age))
    else:
        here.doubt(
            f"flower {flower_code(path_of(axis), node)} never appears, because its day ({day:g}) "
            f"is not after its node's birth (day {here.day:g}). "
            f"Give it a later day in flower.day.{name}, or 0.",
            f"flower.day.{name}",
            f"apex.plastochron.{here.p.apex.plastochron.source(axis)}",
            "apex.plastochron.main",
            *(("branch.delay", "branch.first_leaf") if axis else ()),
            "plant.emergence",
        )


@rule
def flower(here: Here, axis: int, node: int) -> Word:
    """Module R while young: a ball on a stalk, both sized by the stage (lines 287-294)."""
    p = here.p
    part = partial(flower_organs(path_of(axis), node), lifespan=p.pod.age)
    size = linear(*enumerate(p.stage.flower[: p.pod.age])) * p.flower.size
    yellow = p.flower.yellow_age
    colour = ripening((yellow - 1, p.colour.young_leaf), (yellow, p.colour.flower))
    yield part("pedicel", colour=rgb(p.colour.stalk))
    yield stalk_width(p)
    yield Forward(size)
    yield part("flower", colour=colour, stage=daily(p.stage.flower))
    yield Surface(sphere(), size)


@rule
def pod(here: Here, axis: int, node: int) -> Word:
    """Module R when older: a drooping crescent (lines 295-303)."""
    p = here.p
    stages = p.stage.flower[p.pod.age :] or p.stage.flower[-1:]
    length = linear(*enumerate(stages)) * p.pod.length
    widths = [
        length * p.habit.pod_width * max(math.sin(math.pi * ring / POD_PIECES), 0.15)
        for ring in range(POD_PIECES + 1)
    ]
    yield flower_organs(path_of(axis), node)("pod", colour=rgb(p.colour.pod), stage=daily(stages))
    yield droop(p, p.pod.elasticity * 4 / POD_PIECES)
    yield Width(widths[0])
    for width in widths[1:]:
        yield Forward(length / POD_PIECES, width)
        yield Pitch(p.habit.pod_curl / POD_PIECES)


def growth(duration: float, head_start: float = 1, wait: float = 0) -> Curve:
    """Lines 194-202: born `head_start` days' growth long, and full `duration` days after `wait`."""
    return linear((wait, min(head_start / duration, 1)), (wait + duration, 1))


def segment(p: Any, length: Curve) -> list[GroundContact | Forward]:
    """The listing's F. Unlike the listing's, it can be kept from sinking into the ground."""
    return [GroundContact(length * p.habit.rests_on_ground), Forward(length)]


def stem_width(p: Any) -> Width:
    """Line 203."""
    return Width(geometric(p.internode.width_start, p.internode.width_rate, p.internode.width_max))


def stalk_width(p: Any) -> Width:
    """Line 203."""
    return Width(geometric(p.petiole.width_start, p.petiole.width_rate, p.petiole.width_max))


def droop(p: Any, elasticity: float) -> Elasticity:
    """The listing's `_`. It does not give the direction."""
    tilt = math.radians(p.habit.tropism_tilt)
    return Elasticity(elasticity, (math.sin(tilt), 0.0, -math.cos(tilt)))


def organ(kind: str, axis: int, node: int) -> partial[Organ]:
    """An organ of one metamer, coded as in section III, still to be given its colour."""
    return metamer_organ(kind, path_of(axis), node)


def age_at_last_stage(stages: tuple[float, ...]) -> float:
    """When a leaf is mature. At least a day, so that its colour has time to turn."""
    return max(stages.index(stages[-1]), 1)


MEDICAGO = Species(
    "medicago",
    PARAMETERS,
    seedling,
    citation="Bucciarelli et al. 2006, Medicago truncatula Handbook",
    size_advice="Lengthen apex.plastochron or branch.delay, or lower plant.days.",
    leaf_appearance=LeafAppearance(veins=9, contrast=0.32, midrib=0.022, roughness=0.6),
    spacing=(150, 100),
    vary_in_datasets=(
        *("apex.plastochron", "apex.phyllotaxis", "internode.length", "branch.delay"),
        *("branch.angle", "petiole.length", "petiole.angle_max", "leaf.length"),
    ),
    fitting=FitDefaults(
        first=(
            *("plant.*", "apex.plastochron", "apex.phyllotaxis", "branch.enabled"),
            *("branch.delay", "branch.angle", "*.length", "*.duration", "flower.day"),
            *("flower.size", "pod.age"),
        ),
        never=("shape.*", "stage.*"),
    ),
)
