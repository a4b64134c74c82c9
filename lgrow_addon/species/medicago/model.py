"""Medicago truncatula, after Bucciarelli, Hanan, Palmquist and Vance (2006).

Line numbers are those of the listing in their Appendix A. Axis 0 is the main shoot, and axis n
the branch on its metamer n.
"""

import math
from functools import partial
from typing import Any

from ... import rules as lg
from .parameters import NEVER, PARAMETERS

UNIFOLIATE_NODE = 1
BUD_DAYS = 20  # over which an apex's bud swells, in step with the stem under it
STEM_SIDES, STALK_SIDES = 8, 5  # stalks are thin and many, so their rings are kept small
POD_PIECES = 12  # three to each of the listing's four segments, for a smooth crescent


@lg.rule
def seedling(here: lg.Here) -> lg.Word:
    """Line 218."""
    yield lg.Roll(-here.p.plant.roll)
    yield lg.Section(lg.circle(STEM_SIDES))
    yield droop(here.p, here.p.habit.stem_elasticity)
    yield shoot(0, 0.0).after(here.p.plant.emergence)


@lg.rule
def shoot(here: lg.Here, axis: int, wait: float) -> lg.Word:
    """An axis, with a bud at its end (lines 282-285)."""
    p = here.p
    if axis == 0:
        yield stem_width(p)
    yield apex(axis, 1 if axis else 0).after(wait)
    yield organ("apex", axis, 0, p.colour.young_leaf)
    length = growth(BUD_DAYS, head_start=BUD_DAYS / 3) * p.habit.bud_length
    yield lg.Surface(lg.sphere(), length, width=length / 2)


@lg.rule
def apex(here: lg.Here, axis: int, node: int) -> lg.Word:
    """Module A makes a metamer, and waits a plastochron (lines 131-185)."""
    p = here.p
    trifoliate = axis > 0 or node > UNIFOLIATE_NODE
    wait = (p.branch.wait if axis else p.internode.wait).at(node)
    yield organ("internode", axis, node, p.colour.stem)
    length = growth(p.internode.duration.at(node), wait=wait) * p.internode.length.at(axis, node)
    yield segment(p, length)

    if node == 0:
        yield lg.Branch(cotyledon(1))
        yield lg.Roll(180)
        yield lg.Branch(cotyledon(2))
    else:
        angle = lg.geometric(p.petiole.angle_start, p.petiole.angle_rate, p.petiole.angle_max)
        yield lg.Branch(
            lg.Pitch(angle), trifoliate_leaf(axis, node) if trifoliate else unifoliate_leaf()
        )
        if axis == 0:
            yield lg.Branch(axillary_bud(node))
    if trifoliate:
        yield lg.Branch(lg.Pitch(p.flower.angle), flower_bud(axis, node))

    yield lg.Roll(p.branch.phyllotaxis if axis else p.apex.phyllotaxis.at(node))
    if trifoliate:
        yield lg.Pitch(p.apex.zigzag)
    yield stem_width(p)
    plastochron = p.apex.plastochron.at(axis, node)
    if plastochron != NEVER:
        yield apex(axis, node + 1).after(plastochron)


@lg.rule
def axillary_bud(here: lg.Here, node: int) -> lg.Word:
    """Module B becomes an apex after its delay (lines 187-189)."""
    branch = here.p.branch
    if branch.enabled and branch.delay.at(node) != NEVER:
        yield droop(here.p, branch.elasticity.at(node))
        yield lg.Pitch(branch.angle)
        yield lg.Roll(branch.roll)
        yield shoot(node, branch.first_leaf).after(branch.delay.at(node))


@lg.rule
def cotyledon(here: lg.Here, part: int) -> lg.Word:
    """Lines 221-229."""
    p = here.p
    # The listing pitches up, which leaves the turtle's back to the sky; the roll rights it.
    yield lg.Pitch(-p.leaf.cotyledon_angle)
    yield lg.Roll(180)
    yield stalk_width(p)
    yield organ("petiole", 0, 0, p.colour.stalk, part=part)
    yield lg.Forward(growth(p.petiolule.duration) * p.petiolule.length)
    yield organ("cotyledon", 0, 0, p.colour.cotyledon, part=part)
    for half in lg.halves(lg.half_blade(p.shape.cotyledon)):
        yield lg.Surface(half, growth(p.leaf.duration.at(0)) * p.leaf.length.at(0))


@lg.rule
def unifoliate_leaf(here: lg.Here) -> lg.Word:
    """Lines 230-243."""
    p, node = here.p, UNIFOLIATE_NODE
    yield petiole(0, node, head_start=0)
    yield lg.Pitch(p.leaf.unifoliate_pitch)
    yield blade(0, node, 1, lg.half_blade(p.shape.unifoliate), head_start=2)


@lg.rule
def trifoliate_leaf(here: lg.Here, axis: int, node: int) -> lg.Word:
    """Lines 244-267."""
    p = here.p
    stalk = partial(organ, "petiolule", axis, node, p.colour.stalk, stage=lg.daily(p.stage.leaf))
    length = growth(p.petiolule.duration) * p.petiolule.length
    spread = lg.geometric(p.leaf.spread_start, p.leaf.spread_rate, p.leaf.spread_max)
    terminal = lg.half_blade(p.shape.terminal, teeth=p.shape.teeth, tooth_depth=p.shape.tooth_depth)
    lateral = lg.half_blade(p.shape.lateral, teeth=p.shape.teeth, tooth_depth=p.shape.tooth_depth)

    yield petiole(axis, node)
    yield lg.Level()
    yield lg.Branch(
        lg.Pitch(p.leaf.terminal_pitch),
        stalk(part=1),
        *segment(p, length * p.petiolule.terminal),
        blade(axis, node, 1, terminal),
    )
    for part, angle in ((2, spread), (3, -spread)):
        yield lg.Branch(
            lg.Turn(angle),
            stalk(part=part),
            *segment(p, length),
            lg.Level(),
            lg.Pitch(p.leaf.lateral_pitch),
            blade(axis, node, part, lateral),
        )


@lg.rule
def petiole(here: lg.Here, axis: int, node: int, head_start: float = 1) -> lg.Word:
    """Module P: pieces, so that tropism can arch it (lines 269-271)."""
    p = here.p
    length = growth(p.petiole.duration.at(node), head_start) * p.petiole.length.at(node)
    yield stalk_width(p)
    yield lg.Section(lg.circle(STALK_SIDES))
    yield droop(p, p.petiole.elasticity)
    yield organ("petiole", axis, node, p.colour.stalk, stage=lg.daily(p.stage.leaf))
    yield segment(p, length / p.petiole.segments) * p.petiole.segments
    yield lg.Elasticity(0)


@lg.rule
def blade(
    here: lg.Here, axis: int, node: int, part: int, half: lg.Shape, head_start: float = 1
) -> lg.Word:
    """Two halves that open like a book as they grow (lines 275-280)."""
    p = here.p
    duration = p.leaf.duration.at(node)
    length = growth(duration, head_start) * p.leaf.length.at(node)
    fold = lg.linear((0, 90 - 90 * min(head_start / duration, 1)), (duration, 0))
    mature = age_at_last_stage(p.stage.leaf)
    colour = lg.ripening(
        (0, p.colour.young_leaf), (mature * 0.8, p.colour.leaf), (mature, p.colour.mature_leaf)
    )
    yield organ("blade", axis, node, colour, part=part, stage=lg.daily(p.stage.leaf))
    yield lg.GroundContact(length * p.habit.rests_on_ground)
    yield lg.folded(half, fold, length)


@lg.rule
def flower_bud(here: lg.Here, axis: int, node: int) -> lg.Word:
    """Module b opens on its day, if it is there to see it (lines 191-192)."""
    name = f"m{axis}" if axis else "main"
    days = here.p.flower.day.get(name, ())
    day = days[node] if node < len(days) else NEVER
    if day in (0, NEVER):
        return
    if day > here.day:
        yield lg.Branch(flower(axis, node).after(day - here.day))
        yield lg.Branch(pod(axis, node).after(day - here.day + here.p.pod.age))
    else:
        here.warn(
            f"flower {lg.flower_code(path_of(axis), node)} never appears, because its day "
            f"({day:g}) is not after its node's birth (day {here.day:g}). "
            f"Give it a later day in flower.day.{name}, or 0.",
            f"flower.day.{name}",
            f"apex.plastochron.{here.p.apex.plastochron.source(axis)}",
            "apex.plastochron.main",
            *(("branch.delay", "branch.first_leaf") if axis else ()),
            "plant.emergence",
        )


@lg.rule
def flower(here: lg.Here, axis: int, node: int) -> lg.Word:
    """Module R while young: a ball on a stalk, both sized by the stage (lines 287-294)."""
    p = here.p
    part = partial(flower_organ, axis=axis, node=node, lifespan=p.pod.age)
    size = lg.linear(*enumerate(p.stage.flower[: p.pod.age])) * p.flower.size
    yellow = p.flower.yellow_age
    colour = lg.ripening((yellow - 1, p.colour.young_leaf), (yellow, p.colour.flower))
    yield part("pedicel", colour=p.colour.stalk)
    yield stalk_width(p)
    yield lg.Forward(size)
    yield part("flower", colour=colour, stage=lg.daily(p.stage.flower))
    yield lg.Surface(lg.sphere(), size)


@lg.rule
def pod(here: lg.Here, axis: int, node: int) -> lg.Word:
    """Module R when older: a drooping crescent (lines 295-303)."""
    p = here.p
    stages = p.stage.flower[p.pod.age :] or p.stage.flower[-1:]
    length = lg.linear(*enumerate(stages)) * p.pod.length
    widths = [
        length * p.habit.pod_width * max(math.sin(math.pi * ring / POD_PIECES), 0.15)
        for ring in range(POD_PIECES + 1)
    ]
    yield flower_organ("pod", axis, node, p.colour.pod, stage=lg.daily(stages))
    yield droop(p, p.pod.elasticity * 4 / POD_PIECES)
    yield lg.Width(widths[0])
    for width in widths[1:]:
        yield lg.Forward(length / POD_PIECES, width)
        yield lg.Pitch(p.habit.pod_curl / POD_PIECES)


def growth(duration: float, head_start: float = 1, wait: float = 0) -> lg.Curve:
    """Lines 194-202: born `head_start` days' growth long, and full `duration` days after `wait`."""
    return lg.linear((wait, min(head_start / duration, 1)), (wait + duration, 1))


def segment(p: Any, length: lg.Curve) -> list[Any]:
    """The listing's F. Unlike the listing's, it can be kept from sinking into the ground."""
    return [lg.GroundContact(length * p.habit.rests_on_ground), lg.Forward(length)]


def stem_width(p: Any) -> lg.Width:
    """Line 203."""
    return lg.Width(
        lg.geometric(p.internode.width_start, p.internode.width_rate, p.internode.width_max)
    )


def stalk_width(p: Any) -> lg.Width:
    """Line 203."""
    return lg.Width(lg.geometric(p.petiole.width_start, p.petiole.width_rate, p.petiole.width_max))


def droop(p: Any, elasticity: float) -> lg.Elasticity:
    """The listing's `_`. It does not give the direction."""
    tilt = math.radians(p.habit.tropism_tilt)
    return lg.Elasticity(elasticity, (math.sin(tilt), 0.0, -math.cos(tilt)))


def path_of(axis: int) -> tuple[int, ...]:
    """The nodes at which an axis branches off."""
    return (axis,) if axis else ()


def organ(kind: str, axis: int, node: int, colour: Any, **settings: Any) -> lg.Organ:
    """An organ of one metamer, coded as in section III."""
    code = lg.metamer_code(path_of(axis), node)
    return lg.Organ(kind, code, colour, order=min(axis, 1), rank=node, **settings)


def flower_organ(kind: str, axis: int, node: int, colour: Any, **settings: Any) -> lg.Organ:
    """A part of the flower on one metamer."""
    code = lg.flower_code(path_of(axis), node)
    return lg.Organ(kind, code, colour, order=min(axis, 1), rank=node, **settings)


def age_at_last_stage(stages: tuple[float, ...]) -> float:
    """When a leaf is mature. At least a day, so that its colour has time to turn."""
    return max(stages.index(stages[-1]), 1)


SPECIES = lg.Species(
    "medicago",
    seedling(),
    PARAMETERS,
    preset="medicago",
    source="Bucciarelli et al. 2006, Medicago truncatula Handbook",
    size_advice="Lengthen apex.plastochron or branch.delay, or lower plant.days.",
    leaves=lg.LeafAppearance(veins=9, contrast=0.32, midrib=0.022, roughness=0.6),
    spacing=(150, 100),
    vary_in_datasets=(
        *("apex.plastochron", "apex.phyllotaxis", "internode.length", "branch.delay"),
        *("branch.angle", "petiole.length", "petiole.angle_max", "leaf.length"),
    ),
    fit_first=(
        *("plant.*", "apex.plastochron", "apex.phyllotaxis", "branch.enabled"),
        *("branch.delay", "branch.angle", "*.length", "*.duration", "flower.day"),
        *("flower.size", "pod.age"),
    ),
    fit_never=("shape.*", "stage.*"),
)
