"""The rules of soybean's root system (Figure 5). Second-order laterals were not recorded."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial

import numpy as np

from ..arrays import Floats
from ..colours import rgb
from ..commands import Move, Organ, Pitch, Roll, Surface
from ..curves import Curve, Quantity, beyond
from ..growth import linear
from ..lsystem import Here, Module, Word, rule
from ..plant import NODULE, ROOT
from ..roots import curving_course, draw_jolts, plumb_course, steps_in, tip_grown
from ..sampling import Measurements
from ..series import TimeSeries
from ..shapes import sphere
from .soybean_map import Nodule, Root, laterals, nodulate_laterals, nodulate_primary

TIP_SHARE = 0.45  # of a root's diameter, at its tip
PRIMARY_THICKENS_MM, LATERAL_THICKENS_MM = 120, 70  # behind the tip
COLLAR_MM = 35  # over which the primary root narrows from the hypocotyl's diameter
# How much laterals differ in their bearing and dip, in degrees, and in the logarithm of their
# gravitropism.
SCATTER = (11, 9, 0.45)


@rule
def root_system(here: Here, tables: Measurements, hypocotyl: TimeSeries) -> Word:
    """The map is drawn first, since the tables give each region's means and totals."""
    primary, branches = Root("r0", tables.series("root.primary_length")), []
    for region in range(1, here.p.map.regions + 1):
        roots = laterals(here, tables, primary, region)
        nodulate_primary(here, tables, primary, region)
        nodulate_laterals(here, tables, roots, region)
        branches += roots
    tables.refuse_unread(
        ("root.lateral_length", "nodulation.primary_count", "nodulation.lateral_count"),
        "there is no such region. Raise map.regions, or give this row 0.",
    )
    yield primary_root(primary, branches, hypocotyl).after(primary.birth)


def _followed(here: Here, series: TimeSeries) -> Curve | float:
    """Signals need the whole growth, even in a still."""
    return series.since(here.day) if here.p.signal.enabled else here.held(series)


@rule
def primary_root(here: Here, root: Root, branches: list[Root], hypocotyl: TimeSeries) -> Word:
    """Module K, the tip, and all that it leaves behind it."""
    p, length, collar = here.p, _followed(here, root.length), _followed(here, hypocotyl)
    own = thickening(length, p.rooting.primary_diameter, PRIMARY_THICKENS_MM)

    def width(place: float, own: Quantity, collar: Quantity) -> Quantity:
        near = math.exp(-place / COLLAR_MM)
        return own * (1 - near) + collar * near

    def grown_width(place: float) -> Quantity:
        return width(place, p.rooting.primary_diameter, hypocotyl.values[-1])

    borne = [(each.place, lateral_root(each).after(each.birth - here.day)) for each in branches]
    jolts = draw_jolts(here.random, steps_in(max(root.length.values)))
    yield Organ(ROOT, root.code, rgb(p.colour.root), rise=0)
    yield from tip_grown(
        length,
        plumb_course(jolts * p.rooting.primary_wander),
        lambda place: width(place, own(place), collar),
        [*borne, *nodules(here, root, grown_width)],
        sides=8,
    )


@lru_cache(maxsize=1024)  # since an edit seldom changes them
def _draws(seed: int, steps: int) -> tuple[list[float], Floats]:
    """A lateral's share of `SCATTER`, and its jolts."""
    random = np.random.default_rng(seed)
    return random.normal(0, SCATTER).tolist(), draw_jolts(random, steps)


@rule
def lateral_root(here: Here, root: Root) -> Word:
    """It leaves on its side of the primary root, wanders, and turns downward."""
    p, length = here.p, _followed(here, root.length)
    (aside, down, eager), jolts = _draws(root.seed, steps_in(max(root.length.values)))
    course = curving_course(
        jolts * p.rooting.lateral_wander,
        bearing=p.plant.roll + 90 * root.side + aside,
        dip=p.rooting.dip + down,
        gravitropism=p.rooting.gravitropism * math.exp(eager),
    )
    diameter = p.rooting.lateral_diameter
    yield Organ(ROOT, root.code, rgb(p.colour.root), order=1, rank=root.region, rise=0)
    yield from tip_grown(
        length,
        course,
        thickening(length, diameter, LATERAL_THICKENS_MM),
        nodules(here, root, lambda _: TIP_SHARE * diameter),
        sides=5,
    )


@rule
def nodule(here: Here, site: Nodule, root: Root, part: int, root_width: Quantity) -> Word:
    """It is initiated, swells at a steady rate, and is counted from its appearance (Table 5)."""
    p, hidden = here.p, here.p.nodule.hidden_days
    diameter = linear((0, 0), (p.nodule.diameter / p.nodule.rate, 1)) * p.nodule.diameter
    organ = partial(Organ, order=min(root.region, 1), rank=site.region, part=part)
    yield organ(NODULE, root.code, rgb(p.colour.nodule), wait=hidden, rise=hidden / 4)
    yield Roll(here.random.uniform(0, 360))
    yield Pitch(90)
    yield Move(root_width * 0.42 + diameter * 0.4)
    yield Surface(sphere(7, 10), diameter)


def nodules(
    here: Here, root: Root, width: Callable[[float], Quantity]
) -> Iterator[tuple[float, Module]]:
    """A root's nodules with their places, numbered in order of appearance."""
    for part, site in enumerate(sorted(root.nodules, key=lambda each: each.appears), 1):
        initiated = site.appears - here.p.nodule.hidden_days
        yield site.place, nodule(site, root, part, width(site.place)).after(initiated - here.day)


def thickening(
    length: Curve | float, diameter: float, behind: float
) -> Callable[[float], Quantity]:
    """A root's width at each place, which is full once the tip is `behind` mm past it."""
    gain = diameter * (1 - TIP_SHARE) / behind
    return lambda place: beyond(length, place, behind) * gain + diameter * TIP_SHARE
