"""The rules of soybean's root system (Figure 5). Second-order laterals were not recorded."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ... import rules as lg
from ...rules.measured import Tables, TimeSeries
from ...rules.roots import keys_at, lateral_paths, normal_pairs, taproot_path, uniform
from .root_map import Nodule, Root, laterals, nodulate_laterals, nodulate_primary

TIP_SHARE = 0.45  # of a root's diameter, at its tip
PRIMARY_THICKENS_MM, LATERAL_THICKENS_MM = 120, 70  # behind the tip
COLLAR_MM = 35  # over which the primary root narrows from the hypocotyl's diameter
# How much laterals differ in their bearing and dip, in degrees, and in the logarithm of their
# gravitropism.
SCATTER = (11, 9, 0.45)


@lg.rule
def root_system(here: lg.Here, tables: Tables, hypocotyl: TimeSeries) -> lg.Word:
    """The map is drawn first, since the tables give each region's means and totals."""
    primary, branches = Root("r0", tables.series("root.primary_length")), []
    for region in range(1, here.p.map.regions + 1):
        roots = laterals(here, tables, primary, region)
        if here.p.nodule.enabled:
            nodulate_primary(here, tables, primary, region)
            nodulate_laterals(here, tables, roots, region)
        branches += roots
    counts = (
        ("nodulation.primary_count", "nodulation.lateral_count") if here.p.nodule.enabled else ()
    )
    tables.refuse_unread(
        ("root.lateral_length", *counts),
        "there is no such region. Raise map.regions, or give this row 0.",
    )
    yield primary_root(primary, branches, hypocotyl).after(primary.birth)


@lg.rule
def primary_root(here: lg.Here, root: Root, branches: list[Root], hypocotyl: TimeSeries) -> lg.Word:
    """Module K, the tip, and all that it leaves behind it."""
    p, length = here.p, root.length.since(here.day)

    def width(place: Any, own: lg.Quantity, collar: lg.Quantity) -> lg.Quantity:
        near = np.exp(-place / COLLAR_MM)
        return own * (1 - near) + collar * near

    def grown_width(place: float) -> lg.Quantity:
        return width(place, p.rooting.primary_diameter, hypocotyl.values[-1])

    key, wander = int(here.random.integers(2**53)), p.rooting.primary_wander
    path = taproot_path(key, root.longest, p.shape.detail, wander=wander)
    own = thickening(length, path.places, p.rooting.primary_diameter, PRIMARY_THICKENS_MM)
    widths = width(path.places, own, hypocotyl.since(here.day))
    yield lg.Organ("root", root.code, p.colour.root, appear_days=0)
    yield path.sweep(length, widths, lg.circle(8))
    if seen := [each for each in branches if each.birth < p.plant.days + 1]:
        yield lg.Branch(path.to(np.array([each.place for each in seen])), lateral_roots(seen))
    yield from nodules(here, root, key, path.to, grown_width)


@lg.rule
def lateral_roots(here: lg.Here, roots: list[Root]) -> lg.Word:
    """Each leaves on its side of the primary root, wanders, and turns downward.

    They are many, so the word is vectorised: its numbers are arrays, with a copy for each.
    """
    p, diameter = here.p, here.p.rooting.lateral_diameter
    keys, side, region, code, birth, longest = (
        np.array([getattr(root, name) for root in roots])
        for name in ("seed", "side", "region", "code", "birth", "longest")
    )
    (aside, eager), (down, _) = normal_pairs(np.stack([keys, keys_at(keys, 1)]), "aim")
    paths = lateral_paths(
        keys,
        longest,
        p.shape.detail,
        wander=p.rooting.lateral_wander,
        bearing=p.plant.roll + 90 * side + SCATTER[0] * aside,
        dip=p.rooting.dip + SCATTER[1] * down,
        gravitropism=p.rooting.gravitropism * np.exp(SCATTER[2] * eager),
    )
    lengths = paths.lengths([root.length for root in roots], here.day)
    widths = thickening(lengths, paths.places, diameter, LATERAL_THICKENS_MM)
    yield lg.Organ(
        "root", code, p.colour.root, order=1, rank=region, appear_days=0, wait=birth - here.day
    )
    yield paths.sweep(lengths, widths, lg.circle(5))
    for row, root in enumerate(roots):
        if root.nodules:
            to = partial(paths.to, root=row)
            yield from nodules(here, root, root.seed, to, lambda _: TIP_SHARE * diameter)


@lg.rule
def nodule(
    here: lg.Here, site: Nodule, root: Root, part: int, roll: float, root_width: lg.Quantity
) -> lg.Word:
    """It is initiated, swells at a steady rate, and is counted from its appearance (Table 5)."""
    p, hidden = here.p, here.p.nodule.hidden_days
    diameter = lg.linear((0, 0), (p.nodule.diameter / p.nodule.rate, 1)) * p.nodule.diameter
    # One that was initiated before its root's rule fired has already grown for so long.
    if head_start := max(round(here.day - (site.appears - hidden), 12), 0):
        diameter = diameter.after(-head_start)
    organ = partial(lg.Organ, order=min(root.region, 1), rank=site.region, part=part)
    yield organ(
        "nodule", root.code, p.colour.nodule, wait=hidden - head_start, appear_days=hidden / 4
    )
    yield lg.Roll(roll)
    yield lg.Pitch(90)
    yield lg.Move(root_width * 0.42 + diameter * 0.4)
    yield lg.Surface(lg.sphere(10), diameter)


def nodules(
    here: lg.Here,
    root: Root,
    key: int,
    to: Callable[[float], lg.AttachAlong],
    width: Callable[[float], lg.Quantity],
) -> lg.Word:
    """A root's nodules, numbered in order of appearance, each on a side of its own."""
    sites = sorted(root.nodules, key=lambda each: each.appears)
    rolls = 360 * uniform(keys_at(np.array([key], np.int64), np.arange(len(sites))), "nodule")
    for part, (site, roll) in enumerate(zip(sites, rolls.tolist(), strict=True), 1):
        wait = max(site.appears - here.p.nodule.hidden_days - here.day, 0)
        yield lg.Branch(
            to(site.place), nodule(site, root, part, roll, width(site.place)).after(wait)
        )


def thickening(length: lg.Curve, places: lg.Array, diameter: float, behind: float) -> lg.Curve:
    """A root's width at some places, which is full once the tip is `behind` mm past them."""
    gain = diameter * (1 - TIP_SHARE) / behind
    return length.beyond(places, behind) * gain + diameter * TIP_SHARE
