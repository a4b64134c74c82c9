"""The rules of soybean's root system (Figure 5). Second-order laterals were not recorded."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.hash_random import keys_at, normal_pairs, uniform
from ...engine.growth.colours import rgb
from ...engine.growth.curves import Curve, Numbers, Quantity
from ...engine.growth.functions import linear
from ...engine.growth.time_series import TimeSeries
from ...engine.lsystem.commands import (
    APPEAR_DAYS,
    AttachAlong,
    Move,
    Organ,
    Pitch,
    Roll,
    Surface,
    for_each,
)
from ...engine.lsystem.derivation import Branch, Here, Word, rule
from ...engine.lsystem.measured_tables import Measurements
from ...engine.lsystem.roots import lateral_paths, taproot_path
from ...engine.plant.tables import NODULE, ROOT
from ...engine.shapes.contours import circle
from ...engine.shapes.surfaces import sphere
from .root_map import Nodule, Root, laterals, nodulate_laterals, nodulate_primary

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
        if here.p.nodule.enabled:
            nodulate_primary(here, tables, primary, region)
            nodulate_laterals(here, tables, roots, region)
        branches += roots
    counts = ("nodulation.primary_count", "nodulation.lateral_count") * here.p.nodule.enabled
    tables.refuse_unread(
        ("root.lateral_length", *counts),
        "there is no such region. Raise map.regions, or give this row 0.",
    )
    yield primary_root(primary, branches, hypocotyl).after(primary.birth)


@rule
def primary_root(here: Here, root: Root, branches: list[Root], hypocotyl: TimeSeries) -> Word:
    """Module K, the tip, and all that it leaves behind it."""
    p, length = here.p, root.length.since(here.day)

    def width(place: Numbers, own: Quantity, collar: Quantity) -> Quantity:
        near = np.exp(-place / COLLAR_MM)
        return own * (1 - near) + collar * near

    def grown_width(place: float) -> Quantity:
        return width(place, p.rooting.primary_diameter, hypocotyl.values[-1])

    key, wander = int(here.random.integers(2**53)), p.rooting.primary_wander
    course = taproot_path(key, root.longest, p.shape.detail, wander=wander)
    own = thickening(length, course.places, p.rooting.primary_diameter, PRIMARY_THICKENS_MM)
    widths = width(course.places, own, hypocotyl.since(here.day))
    yield Organ(ROOT, root.code, rgb(p.colour.root), rise=0)
    yield course.sweep(length, widths, circle(8), many=False)
    if seen := [each for each in branches if each.birth < p.plant.days + APPEAR_DAYS]:
        yield Branch(course.to(np.array([each.place for each in seen])), lateral_roots(seen))
    yield from nodules(here, root, key, course.to, grown_width)


@rule
def lateral_roots(here: Here, roots: list[Root]) -> Word:
    """Each leaves on its side of the primary root, wanders, and turns downward.

    They are many, so one word stands for them all, and its numbers are arrays.
    """
    p, diameter = here.p, here.p.rooting.lateral_diameter
    keys, side, region, code, birth, longest = (
        np.array([getattr(root, name) for root in roots])
        for name in ("seed", "side", "region", "code", "birth", "longest")
    )
    (aside, eager), (down, _) = normal_pairs(np.stack([keys, keys_at(keys, 1)]), "aim")
    courses = lateral_paths(
        keys,
        longest,
        p.shape.detail,
        wander=p.rooting.lateral_wander,
        bearing=p.plant.roll + 90 * side + SCATTER[0] * aside,
        dip=p.rooting.dip + SCATTER[1] * down,
        gravitropism=p.rooting.gravitropism * np.exp(SCATTER[2] * eager),
    )
    lengths = courses.lengths([root.length for root in roots], here.day)
    widths = thickening(lengths, courses.places, diameter, LATERAL_THICKENS_MM)
    organ = Organ(ROOT, "", rgb(p.colour.root), order=1, rise=0)
    yield for_each(organ, code=code, rank=region, wait=birth - here.day)
    yield courses.sweep(lengths, widths, circle(5), many=True)
    for row, root in enumerate(roots):
        if root.nodules:
            to = partial(courses.to, root=row)
            yield from nodules(here, root, root.seed, to, lambda _: TIP_SHARE * diameter)


@rule
def nodule(
    here: Here, site: Nodule, root: Root, part: int, roll: float, root_width: Quantity
) -> Word:
    """It is initiated, swells at a steady rate, and is counted from its appearance (Table 5)."""
    p, hidden = here.p, here.p.nodule.hidden_days
    diameter = linear((0, 0), (p.nodule.diameter / p.nodule.rate, 1)) * p.nodule.diameter
    organ = partial(Organ, order=min(root.region, 1), rank=site.region, part=part)
    yield organ(NODULE, root.code, rgb(p.colour.nodule), wait=hidden, rise=hidden / 4)
    yield Roll(roll)
    yield Pitch(90)
    yield Move(root_width * 0.42 + diameter * 0.4)
    yield Surface(sphere(7, 10), diameter)


def nodules(
    here: Here,
    root: Root,
    key: int,
    to: Callable[[float], AttachAlong],
    width: Callable[[float], Quantity],
) -> Word:
    """A root's nodules, numbered in order of appearance, each on a side of its own."""
    sites = sorted(root.nodules, key=lambda each: each.appears)
    rolls = 360 * uniform(keys_at(np.array([key]), np.arange(len(sites))), "nodule")
    for part, (site, roll) in enumerate(zip(sites, rolls.tolist(), strict=True), 1):
        wait = site.appears - here.p.nodule.hidden_days - here.day
        yield Branch(to(site.place), nodule(site, root, part, roll, width(site.place)).after(wait))


def thickening(length: Curve, places: Floats, diameter: float, behind: float) -> Curve:
    """A root's width at some places, which is full once the tip is `behind` mm past them."""
    gain = diameter * (1 - TIP_SHARE) / behind
    return length.beyond(places, behind) * gain + diameter * TIP_SHARE
