"""Soybean, after Text S2 of Han, Hanan and Gresshoff (2010). These are the shoot's rules.

Phytomer 1 bears the cotyledons, phytomer 2 the unifoliate pair, and each later one a trifoliate.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ... import rules as lg
from ...rules.measured import Tables, TimeSeries
from .parameters import PARAMETERS
from .roots import root_system
from .signals import SIGNALS, autoregulate, review_signals

STEM_PIECES, STALK_PIECES = 12, 5  # enough for a smooth hook, and for a signal's front to show
STALK_SIDES = 6
HOOKED_PIECES = 7  # the hypocotyl's last
# The turn before each piece, by which an internode leans out by one degree and comes upright again.
SWAY = np.diff(np.sin(np.linspace(0, np.pi, STEM_PIECES + 1))).tolist()
CLOSED_FOLD, OPEN_FOLD = 78, 9  # degrees by which each half of a blade is raised
ARCH = 3  # degrees between a petiole's pieces
ACROSS = {
    **dict.fromkeys(("internode", "petiole", "petiolule"), "diameter"),
    **dict.fromkeys(("cotyledon", "blade"), "width"),
}


@dataclass(frozen=True)
class Measured:
    """One organ of Tables 1 and 7, and the organs of its phytomer that it bears."""

    kind: str
    node: int
    part: int
    length: TimeSeries
    width: TimeSeries
    bears: tuple["Measured", ...]

    @property
    def birth(self) -> float:
        """A leaflet is seen before its stalks are, which are then there with no length."""
        own = min(self.length.birth, self.width.birth)
        return min([own, *(each.birth for each in self.bears)])


def measured(tables: Tables, kind: str, node: int, part: int, *bears: Measured) -> Measured:
    """Read an organ's two rows."""
    row = f"m{node}" if kind == "internode" else f"m{node}_{part}"
    length, width = (tables.series(f"{kind}.{size}", row) for size in ("length", ACROSS[kind]))
    return Measured(kind, node, part, length, width, bears)


def phytomers(tables: Tables) -> list[Measured]:
    """The internodes, from the first to the last that any table has a row for."""
    organ = partial(measured, tables)
    keys = [f"{kind}.{size}" for kind, across in ACROSS.items() for size in ("length", across)]
    last = max(int(row[1:].partition("_")[0]) for key in keys for row in tables.rows(key))
    leaves = [
        [organ("cotyledon", 1, part) for part in (1, 2)],
        [organ("petiole", 2, part, organ("blade", 2, part)) for part in (1, 2)],
    ]
    for node in range(3, last + 1):
        leaflets = [
            organ("petiolule", node, part, organ("blade", node, part)) for part in (1, 2, 3)
        ]
        leaves.append([organ("petiole", node, 1, *leaflets)])
    stem = [organ("internode", node, 1, *borne) for node, borne in enumerate(leaves, 1)]
    tables.refuse_unread(keys, "a soybean has no such organ. Check the row's name.")
    return stem


@lg.rule
def seedling(here: lg.Here) -> lg.Word:
    """The shoot rises from the collar, and the primary root descends from it."""
    tables, parts = Tables(here.p, here.warn), here.p.plant.parts
    review_signals(here, tables)
    if parts != "roots":
        yield from shoot_system(here, phytomers(tables))
    if parts != "shoot":
        yield lg.Branch(root_system(tables, tables.series("internode.diameter", "m1")))


def shoot_system(here: lg.Here, stem: list[Measured]) -> lg.Word:
    """The shoot, from the day of its first organ."""
    # An internode is there, with no length, as soon as anything above it is.
    births = [min(each.birth for each in stem[index:]) for index in range(len(stem))]
    yield lg.Branch(lg.Roll(90 - here.p.plant.roll), shoot(stem, births).after(births[0]))


@lg.rule
def shoot(here: lg.Here, stem: list[Measured], births: list[float]) -> lg.Word:
    """Figure 4: the apical bud adds each phytomer on its day."""
    for internode, birth in zip(stem, births, strict=True):
        yield phytomer(internode).after(birth - here.day)
    yield lg.Organ("apex", "m0", here.p.colour.young_leaf, appear_days=0)
    width = stem[0].width.since(here.day)
    yield lg.Surface(lg.sphere(), width * 0.9, width * 0.5)


@lg.rule
def phytomer(here: lg.Here, internode: Measured) -> lg.Word:
    """An internode and its leaves."""
    p, node = here.p, internode.node
    length, width = internode.length.since(here.day), internode.width.since(here.day)
    if node == 1:
        yield begin(internode, lg.ripening((2, p.colour.seed), (7, p.colour.stem)))
    else:
        yield begin(internode, p.colour.stem, flush=True)
    hook = (1 - eased(0.35 * p.habit.hook_days, p.habit.hook_days)) * p.habit.hook
    for piece, sway in enumerate(SWAY, -STEM_PIECES):
        hooked = node == 1 and piece >= -HOOKED_PIECES
        yield lg.Turn(sway * p.habit.sway + (hook / HOOKED_PIECES if hooked else 0))
        yield lg.tube(length / STEM_PIECES, width, sides=10 * p.shape.detail)

    leaf: Any = {1: cotyledon, 2: unifoliate_leaf}.get(node, trifoliate_leaf)
    for index, each in enumerate(internode.bears):
        yield lg.Branch(lg.Roll(180 * index), leaf(each).after(each.birth - here.day))
    if node > 2:
        yield lg.Pitch(-p.habit.zigzag * eased(0, p.habit.opening_days))
    yield lg.Roll(p.habit.phyllotaxis if node > 2 else 90)


@lg.rule
def cotyledon(here: lg.Here, organ: Measured) -> lg.Word:
    """The two lie face to face, and part once the hook has lifted them."""
    p, straight = here.p, here.p.habit.hook_days
    yield lg.Pitch(eased(0.75 * straight, 1.4 * straight) * p.habit.cotyledon_angle + 1)
    yield begin(organ, lg.ripening((2, p.colour.seed), (7, p.colour.cotyledon)))
    half = lg.half_blade(
        p.shape.cotyledon, thickness=p.shape.cotyledon_thickness, detail=p.shape.detail
    )
    yield from surfaces(here, organ, half, 0)


@lg.rule
def unifoliate_leaf(here: lg.Here, petiole: Measured) -> lg.Word:
    """A petiole with one blade."""
    p, (only,) = here.p, petiole.bears
    yield from stalk(here, petiole, p.habit.unifoliate_angle)
    yield lg.Pitch(opening(p) * p.habit.tilt / 2)
    yield blade(only, p.shape.unifoliate).after(only.birth - here.day)


@lg.rule
def trifoliate_leaf(here: lg.Here, petiole: Measured) -> lg.Word:
    """A petiole with three leaflets, of which the first is terminal."""
    p = here.p
    yield from stalk(here, petiole, p.habit.trifoliate_angle)
    yield lg.Pitch(opening(p) * p.habit.tilt)
    spread = (opening(p) * 0.8 + 0.2) * p.habit.spread
    for petiolule, side in zip(petiole.bears, (0, 1, -1), strict=True):
        yield lg.Branch(
            lg.Turn(spread * side), leaflet(petiolule).after(petiolule.birth - here.day)
        )


@lg.rule
def leaflet(here: lg.Here, petiolule: Measured) -> lg.Word:
    """A petiolule and its blade."""
    p, (only,) = here.p, petiolule.bears
    yield begin(petiolule, p.colour.stem)
    yield lg.tube(
        petiolule.length.since(here.day), petiolule.width.since(here.day), sides=STALK_SIDES
    )
    yield blade(only, p.shape.leaflet).after(only.birth - here.day)


@lg.rule
def blade(here: lg.Here, organ: Measured, patches: Any) -> lg.Word:
    """Two halves that open like a book, and droop as they do."""
    p, opened = here.p, opening(here.p)
    yield lg.Pitch(opened * p.habit.droop)
    yield lg.Roll(opened * p.habit.twist)
    days, half = p.habit.opening_days, lg.half_blade(patches, detail=p.shape.detail)
    yield begin(organ, lg.ripening((0.4 * days, p.colour.young_leaf), (1.4 * days, p.colour.leaf)))
    yield from surfaces(here, organ, half, opened * (OPEN_FOLD - CLOSED_FOLD) + CLOSED_FOLD)


def stalk(here: lg.Here, petiole: Measured, angle: float) -> lg.Word:
    """A petiole, which leans out as its leaf opens. It leaves the turtle level once it has."""
    opened = opening(here.p)
    length, width = petiole.length.since(here.day), petiole.width.since(here.day)
    yield begin(petiole, here.p.colour.stem)
    yield lg.Pitch((opened * 0.9 + 0.1) * angle)
    for _ in range(STALK_PIECES):
        yield lg.tube(length / STALK_PIECES, width, sides=STALK_SIDES)
        yield lg.Pitch(opened * ARCH)
    yield lg.Pitch(opened * (90 - angle - ARCH * STALK_PIECES))


def surfaces(here: lg.Here, organ: Measured, half: lg.Shape, fold: lg.Quantity) -> lg.Word:
    """A blade's halves, at its measured length and width."""
    return lg.folded(half, fold, organ.length.since(here.day), organ.width.since(here.day))


def begin(organ: Measured, colour: Any, *, flush: bool = False) -> lg.Organ:
    """Its size starts from nothing, so it need not swell into view."""
    code, node = f"m{organ.node}", organ.node
    return lg.Organ(
        organ.kind, code, colour, rank=node, part=organ.part, appear_days=0, flush=flush
    )


def eased(start: float, end: float) -> lg.Curve:
    """From 0 to 1 between two ages, setting out and arriving gently."""
    return lg.sigmoid(end - start, start=start)


def opening(p: Any) -> lg.Curve:
    """How far a leaf has opened, by its age."""
    return eased(0.25 * p.habit.opening_days, p.habit.opening_days)


SPECIES = lg.Species(
    "soybean",
    seedling(),
    PARAMETERS,
    preset="soybean-bragg",
    source="Han et al. 2010, PLoS Computational Biology 6: e1000685",
    size_advice=(
        "Lower map.segments, root.lateral_length, nodulation.*_count, shape.detail or plant.days."
    ),
    leaves=lg.LeafAppearance(veins=5, contrast=0.4, midrib=0.016, roughness=0.62),
    spacing=(380, 70),
    vary_in_datasets=(
        *("internode.length", "petiole.length", "blade.length", "blade.width"),
        "root.lateral_length",
    ),
    process=autoregulate,
    signals=SIGNALS,
    fit_first=("plant.roll", "*.length", "*.width", "*.diameter", "root.*"),
    fit_never=("map.*", "signal.*", "leaf.dry_weight", "nodulation.*"),
)
