"""Where and when soybean's lateral roots and nodules arise: the RULD map of Figures 1, 2 and 5."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from ... import rules as lg
from ...rules.measured import JUST_AFTER, Tables, TimeSeries, values_on
from .parameters import SIDES

_LEAST_INTERVAL_MM = 0.5


@dataclass(frozen=True)
class Nodule:
    """One of the nodules that Tables 3 and 9 count."""

    region: int
    place: float  # mm from the base of its root
    appears: float


@dataclass(slots=True, eq=False)
class Root:
    """The primary root, or a lateral on it."""

    code: str
    length: TimeSeries
    region: int = 0
    place: float = 0.0  # mm from the collar
    side: int = 0
    seed: int = 0  # its site's own, so that it keeps its path when other laterals come or go
    nodules: list[Nodule] = field(default_factory=list)

    @property
    def birth(self) -> float:
        """The day on which it emerges."""
        return self.length.birth

    @property
    def longest(self) -> float:
        """Its greatest length."""
        return max(self.length.values)


def _shared_out(mean: TimeSeries, emerges: lg.Array, vigour: lg.Array) -> lg.Array:
    """The (laterals, days) lengths that have this mean, over those that have emerged.

    Each interval's growth goes to them in step with their vigour and the time that they had.
    """
    days = np.array(mean.days)[:, None]
    claims = vigour * np.maximum(days[1:] - np.maximum(emerges, days[:-1]), 0)
    lengths, had = np.zeros((len(days), len(emerges))), 0.0
    totals = zip(
        mean.values[1:], (claims > 0).sum(axis=1).tolist(), claims.sum(axis=1).tolist(), strict=True
    )
    for sample, (each, count, claimed) in enumerate(totals):
        if (due := each * count) < had:
            lengths[sample + 1] = lengths[sample] * (due / had)
        elif due:
            lengths[sample + 1] = lengths[sample] + claims[sample] * ((due - had) / claimed)
        had = due
    return lengths.T


def laterals(here: lg.Here, tables: Tables, primary: Root, region: int) -> list[Root]:
    """Tables 6 and 12 say which sites bear a lateral, and Tables 2 and 8 how long those are."""
    p, at, mean = here.p, region - 1, tables.series("root.lateral_length", f"r{region}")
    sites = np.arange(len(SIDES) * p.map.segments.at(at))
    if not len(sites) or math.isinf(mean.onset):
        return []
    # The tables round the interval, which would carry some regions' last sites past their end.
    interval = min(p.map.interval.at(at), p.map.region_length / len(sites))
    places = at * p.map.region_length + (sites + 0.5) * interval
    draw, lag, seeds = here.stream(f"sites {region}").random((len(sites), 3)).T
    vigour = here.stream(f"vigour {region}").lognormal(0, p.rooting.spread, len(sites))
    chances = [getattr(p.map, f"chance_{side.lower()}").at(at) for side in SIDES]

    # They emerge from the top down, in the interval that ends with the region's first length.
    share, first_seen = sites / len(sites), mean.days[mean.days.index(mean.onset) + 1]
    emerges = mean.onset + (first_seen - mean.onset) * (0.5 * share + 0.25 * lag)
    emerges = np.maximum(emerges, primary.length.reaches(places + p.rooting.bare_tip))
    # One that would emerge just as a sample is taken waits until after it.
    sample = np.append(mean.days, 0).take(np.searchsorted(mean.days, emerges))
    emerges = np.where(sample - emerges < 2 * JUST_AFTER, np.maximum(sample, emerges), emerges)
    sites = sites[(draw < np.take(chances, sites, mode="wrap")) & (emerges < mean.days[-1])]
    lengths = _shared_out(mean, emerges[sites], (vigour / p.rooting.gradient**share)[sites])

    roots, keys = [], (seeds[sites] * 2**53).astype(np.int64)
    columns = (sites, lengths, emerges[sites], places[sites], keys)
    for site, row, day, place, seed in zip(*(each.tolist() for each in columns), strict=True):
        later = bisect_right(mean.days, day)
        length = TimeSeries((day, *mean.days[later:]), (0.0, *row[later:]))
        segment, side = divmod(site, len(SIDES))
        roots.append(
            Root(f"r{region}-{segment + 1}{SIDES[side]}", length, region, place, side, seed)
        )
    return roots


def _appearances(counts: TimeSeries, key: str) -> Iterator[float]:
    """The nodules that a sample adds appear evenly over the days since the one before."""
    for (start, end), (had, has) in zip(
        pairwise(counts.days), pairwise(counts.values), strict=True
    ):
        if has < had:
            raise lg.LGrowError(
                f"{key} falls on day {end:g}, and a nodule cannot vanish. "
                "Raise it, or set sampling.clean_up=true."
            )
        new = round(has - had)
        yield from (start + (end - start) * (index + 0.5) / new for index in range(new))


def _sites(p: Any, kind: str, region: int) -> lg.Array:
    """Figure 5's sites: the first place, one at each interval after it, and the last place.

    A region without a record takes the nearest one's, and without any, its own whole length.
    """
    firsts, lasts, intervals = (
        getattr(p.nodulation, f"{kind}_{name}") for name in ("first", "last", "interval")
    )
    recorded = [other for other in range(p.map.regions) if lasts.at(other)]
    at = min(recorded, key=lambda other: abs(other + 1 - region), default=0)
    first, last = (firsts.at(at), lasts.at(at)) if recorded else (1.0, p.map.region_length)
    if last < first:
        raise lg.LGrowError(
            f"nodulation.{kind}_last is less than {kind}_first in region {at + 1}. Exchange them."
        )
    interval = max(intervals.at(at), _LEAST_INTERVAL_MM)
    sites = np.append(np.arange(first, last - _LEAST_INTERVAL_MM / 2, interval), last)
    shift = (region - 1 - at) * p.map.region_length if kind == "primary" else 0
    return sites + shift


def _unplaced(here: lg.Here, key: str) -> None:
    here.warn(
        f"{key} counts nodules that have no root to grow on yet, so they are left out. "
        "Lower the count, or give the region roots.",
        key,
        *(f"root.lateral_length.{key.rpartition('.')[2]}", "root.primary_length"),
        *("map.segments", "rooting.bare_tip", *(f"map.chance_{side}" for side in SIDES.lower())),
    )


def nodulate_primary(here: lg.Here, tables: Tables, primary: Root, region: int) -> None:
    """Fill a region's sites from the top down. Counts rule, so too few sites are spaced anew."""
    key, row = "nodulation.primary_count", f"r{region}"
    days = np.array([*_appearances(tables.series(key, row), f"{key}.{row}")])
    sites = _sites(here.p, "primary", region)
    places = np.linspace(sites[0], sites[-1], len(days))
    if len(days) <= len(sites):
        places = sites[np.linspace(0, len(sites) - 1, len(days)).round().astype(np.int64)]
    for day, place, reached in zip(days, places, primary.length(days), strict=True):
        if 0 <= place < reached:
            primary.nodules.append(Nodule(region, float(place), float(day)))
        else:
            _unplaced(here, f"{key}.{row}")


def nodulate_laterals(here: lg.Here, tables: Tables, roots: list[Root], region: int) -> None:
    """Each nodule takes a free site, at random among those that exist when it is initiated.

    Failing that it takes one that exists when it appears, or else any place on the longest root.
    """
    key, row = "nodulation.lateral_count", f"r{region}"
    days = np.array([*_appearances(tables.series(key, row), f"{key}.{row}")])
    sites, random = _sites(here.p, "lateral", region), here.stream(f"nodules {region}")
    if not len(days):
        return
    moments = np.stack([days - here.p.nodule.hidden_days, days])
    reached = values_on([root.length for root in roots], moments).reshape(-1, *moments.shape)
    free = np.ones((len(roots), len(sites)), bool)
    # How many of each root's sites there are by then, and which sites have been taken.
    limits, (owners, taken) = sites.searchsorted(reached).T, np.zeros((2, len(days)), np.int64)
    count = 0
    for day, draw, lengths, limit in zip(
        days.tolist(), random.random(len(days)), reached.T, limits, strict=True
    ):
        for each in limit:
            used = owners[:count][taken[:count] < each[owners[:count]]]
            if (room := each - np.bincount(used, minlength=len(roots))).any():
                break
        if room.any():
            ends, choice = room.cumsum(), int(draw * room.sum())
            root = ends.searchsorted(choice, "right")
            site = np.flatnonzero(free[root])[choice - ends[root] + room[root]]
            free[root, site], place = False, sites[site]
            owners[count], taken[count], count = root, site, count + 1
        elif lengths[1].any():
            root, place = lengths[1].argmax(), (0.2 + 0.7 * draw) * lengths[1].max()
        else:
            _unplaced(here, f"{key}.{row}")
            continue
        roots[root].nodules.append(Nodule(region, float(place), day))
