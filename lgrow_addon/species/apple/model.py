"""Apple, after Costes, Smith, Renton, Guédon, Prusinkiewicz and Godin (2008): MAppleT.

These are the rules of its topology, the two-scale Markov model of Figure 1.
"""

import math
from typing import Any

from ... import rules as lg
from ...rules import trees
from .organs import grow_out
from .parameters import BUDS, CHAIN_YEARS, PARAMETERS, ZONES

LONG, MEDIUM, SHORT, FLORAL = KINDS = trees.UNIT_KINDS

Path = tuple[int, ...]
Node = tuple[float, str]  # its internode's length, and what its bud becomes


@lg.rule
def orchard_tree(here: lg.Here) -> lg.Word:
    """The first year's trunk is one that was observed, and its successor is long."""
    check_calendar(here.p)
    yield trunk().after(trees.day_in(1, here.p.calendar.bud_break))


@lg.rule
def trunk(here: lg.Here) -> lg.Word:
    """A long unit whose buds are given."""
    nodes = in_season(here, [(here.p.trunk.internode, BUDS[int(bud)]) for bud in here.p.trunk.buds])
    yield from growth_unit(here, LONG, nodes, (), 0)
    yield terminal(LONG, (), len(nodes)).after(until_spring(here))


@lg.rule
def terminal(here: lg.Here, kind: str, path: Path, below: int) -> lg.Word:
    """The unit that an apex makes after its rest."""
    yield from annual_shoot(here, kind, path, below)


@lg.rule
def lateral(here: lg.Here, kind: str, path: Path) -> lg.Word:
    """The first unit of a branch."""
    yield from annual_shoot(here, kind, path, 0, noisy(here, here.p.angle.branching))


@lg.rule
def bourse_shoot(here: lg.Here, kind: str, path: Path, below: int, wait: float) -> lg.Word:
    """It carries the axis on past an inflorescence, in the same year."""
    yield from annual_shoot(here, kind, path, below, noisy(here, here.p.angle.bourse_shoot), wait)


def annual_shoot(
    here: lg.Here, kind: str, path: Path, below: int, angle: float = 0.0, wait: float = 0.0
) -> lg.Word:
    """A growth unit, and the one that Table 1 has follow it."""
    nodes, successor = in_season(here, nodes_of(here, kind), wait), succession(here, kind)
    *word, tip = growth_unit(here, kind, nodes, path, below, angle, wait)
    below += len(nodes)
    yield from word
    if successor and kind == FLORAL and len(nodes) > 1:
        wait += (len(nodes) - 1) * here.p.shoot.plastochron
        yield lg.Branch(bourse_shoot(successor, path, below, wait))
    yield tip
    if successor and kind != FLORAL:
        yield terminal(successor, path, below).after(until_spring(here))


def growth_unit(
    here: lg.Here,
    kind: str,
    nodes: list[Node],
    path: Path,
    below: int,
    angle: float = 0.0,
    wait: float = 0.0,
) -> lg.Word:
    """A metamer each plastochron. Its bud, unless latent, breaks next spring."""
    p, random = here.p, here.random
    yield trees.growth_unit(here, kind, path, below, angle)
    rolls = p.angle.phyllotaxis + p.angle.noise * (2 * random.random(len(nodes)) - 1)
    for index, ((length, bud), roll) in enumerate(zip(nodes, rolls.tolist(), strict=True)):
        yield trees.Metamer(length, roll, wait + index * p.shoot.plastochron)
        if bud in KINDS:
            yield lg.Branch(lateral(bud, (*path, below + index + 1)).after(until_spring(here)))


def succession(here: lg.Here, kind: str) -> str | None:
    """The kind of the next unit on the axis, or None if its apex dies."""
    p, year = here.p, trees.year_of(here.day)
    death = {SHORT: p.death.spur, FLORAL: p.death.bourse}.get(kind, 0.0)
    if p.death.rule == "table":
        death = p.death.table.in_year(year)[KINDS.index(kind)]
    dies, which = here.random.random(2)
    row = getattr(p.succession, kind).in_year(year)
    return None if dies < death else KINDS[trees.pick(row, which)]


def nodes_of(here: lg.Here, kind: str) -> list[Node]:
    """The branching zones of a long or medium unit, within the limits of Figure 2."""
    p, year = here.p, trees.year_of(here.day)
    if kind in (SHORT, FLORAL):
        return [(p.zone.internode[0], BUDS[0])] * p.nodes.short
    random, (least, most) = here.stream("zones"), p.nodes.medium
    if kind == LONG:
        size = trees.pick(p.nodes.long_shares.in_year(year), random.random())
        least, most = p.nodes.long_least[size], p.nodes.long_most[size]
    group = f"{kind}_y{max(first for first in CHAIN_YEARS[kind] if first <= year)}"
    chain = chain_of(getattr(p, group))
    if not chain.totals(int(least), int(most)).sum() > 1e-12:
        raise lg.LGrowError(
            f"{group} never gives a unit of {least} to {most} nodes. "
            f"Change its zones' lengths, or the limits of a {kind} unit under nodes."
        )
    return [
        (p.zone.internode[zone], BUDS[trees.pick(p.zone.buds[ZONES[zone]], random.random())])
        for zone in chain.draw(random, int(least), int(most))
    ]


def in_season(here: lg.Here, nodes: list[Node], wait: float = 0.0) -> list[Node]:
    """The nodes that there is time for before winter. A unit has its first in any case."""
    left = trees.day_in(trees.year_of(here.day), here.p.calendar.bare) - here.day - wait
    count = 1 + math.floor(max(left, 0) / here.p.shoot.plastochron)
    if count < len(nodes):
        here.warn(
            "some shoots are still growing on calendar.bare, and so end with fewer nodes.",
            *("shoot.plastochron", "calendar.bare", "calendar.bud_break", "nodes.long_most"),
        )
    return nodes[:count]


def chain_of(group: Any) -> Any:
    """The hidden semi-Markov chain that a group of parameters describes."""
    lengths = zip(group.law, group.least, group.size, group.chance, strict=True)
    return trees.zone_chain(group.start, (group.next[zone] for zone in ZONES), lengths)


def noisy(here: lg.Here, degrees: float) -> float:
    """An angle, with uniform noise either way."""
    return float(degrees + here.p.angle.noise * (2 * here.random.random() - 1))


def until_spring(here: lg.Here) -> float:
    """The days to the next year's bud break."""
    return trees.day_in(trees.year_of(here.day) + 1, here.p.calendar.bud_break) - here.day


def check_calendar(p: Any) -> None:
    """Refuse dates that are out of order."""
    for early, late in (("autumn", "leaf_fall"), ("leaf_fall", "bare")):
        if getattr(p.calendar, early) > getattr(p.calendar, late):
            raise lg.LGrowError(
                f"calendar.{late} comes before calendar.{early}. Change one of them."
            )


SPECIES = lg.Species(
    "apple",
    orchard_tree(),
    PARAMETERS,
    preset="apple-fuji",
    source="Costes et al. 2008, Functional Plant Biology 35: 936",
    size_advice="Lower plant.days, or raise death.spur or the latent buds' share in zone.buds.",
    leaves=lg.LeafAppearance(veins=6, contrast=0.3, midrib=0.02, roughness=0.42),
    spacing=(5000, 2000),
    tree=grow_out,
    fit_first=(
        *("trunk.internode", "zone.internode", "leaf.*_area", "pipe.exponent"),
        *("wood.young_modulus", "angle.branching", "fruit.absolute_rate"),
    ),
    fit_never=(
        *("succession.*", "death.*", "nodes.*", "zone.buds", "*_y?.*", "calendar.*"),
        *("fruit.set", "wood.step"),
    ),
)
