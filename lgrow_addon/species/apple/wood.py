"""What an apple tree's wood carries, and when: the calendar of Figure 3, and Table 2."""

from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.arrays import Bools, Floats, Ints
from ...engine.base.dates import YEAR, day_in, year_of
from ...engine.base.errors import LGrowError
from ...engine.growth.curves import INSTANT_DAYS, Curve
from ...engine.growth.functions import expolinear, linear, sigmoid
from ...engine.plant.wood_history import WoodHistory
from ...engine.trees.rods import Rods, UnsettledError
from ...engine.trees.skeleton import UNIT_KINDS, Skeleton
from ...engine.trees.wood import MAX_RECORDS, Season, WoodProperties, grow_wood

SPRING_BACK_DAYS = 1.0  # from the last equilibrium with the crop to the first without


class Lives(NamedTuple):
    """What each metamer bears. Arrays are (metamers,), and dates are days of the run."""

    new_year: Floats  # the day before its year's first, to which a day of the year is added
    leaf_area: Floats
    leaf_fall: Floats
    flowering: Bools
    fruiting: Bools
    fruit_set: Floats  # when its flowers fall
    harvest: Floats

    def of(self, rows: Ints) -> "Lives":
        """Those of some metamers, in the shape of `rows`."""
        return Lives(*map(itemgetter(rows), self))


def lives_of(tree: Skeleton, p: Any) -> Lives:
    """Draw each leaf's fall and each fruit's set."""
    dates, new_year = p.calendar, tree.birth // YEAR * YEAR - 1
    least, most = tree.own("leaf.least_area"), tree.own("leaf.most_area")
    area = least + (most - least) * np.minimum(tree.place / tree.own("leaf.full_rank"), 1)
    # The same share of those that are left falls each day.
    stays = np.log1p(-tree.luck("leaf fall")) / np.log(np.clip(1 - dates.fall_rate, 1e-9, 1 - 1e-9))
    falls = np.minimum(
        np.maximum(tree.birth, new_year + dates.leaf_fall) + stays, new_year + dates.bare
    )
    flowering = (tree.kind == "floral") & tree.terminal
    fruit_set, harvest = tree.birth + p.fruit.flower_days, new_year + dates.harvest
    fruiting = flowering & (tree.luck("set") < tree.own("fruit.set")) & (fruit_set < harvest)
    return Lives(new_year, area, falls, flowering, fruiting, fruit_set, harvest)


def elongation(p: Any) -> Curve:
    """An internode's share of its length."""
    return linear((0, 0), (p.shoot.elongation, 1))


def fruit_grams(p: Any) -> Curve:
    """Lakso et al.'s (1995) law, by the days since fruit set."""
    return expolinear(p.fruit.absolute_rate, p.fruit.relative_rate, p.fruit.lost_time, p.fruit.days)


def apex_radii(tree: Skeleton, p: Any, lives: Lives, rows: Bools, days: Floats) -> Floats:
    """The apex that each of some internodes began with. A shoot's last widens once it stops."""
    kind = np.select([tree.kind == each for each in UNIT_KINDS], range(len(UNIT_KINDS)))[rows]
    fewest, most = np.array([p.pipe.fewest_nodes, p.pipe.most_nodes])[:, kind]
    share = ((tree.place[rows] - fewest) / np.maximum(most - fewest, 1)).clip(0, 1)
    gain = max(p.pipe.most_apex - p.pipe.least_apex, 0) * share * tree.terminal[rows]
    stops = tree.birth[rows] + p.shoot.elongation
    season = np.maximum(lives.new_year[rows] + p.calendar.bare - stops, INSTANT_DAYS)
    rate = np.maximum(p.pipe.widening, gain / season * p.pipe.within_season)
    widened = rate[:, None] * (days - stops[:, None]).clip(0, season[:, None])
    return p.pipe.least_apex + np.minimum(widened, gain[:, None])


def steps_of(year: int, p: Any) -> Floats:
    """The days of a year's equilibria. Nothing moves in winter."""
    harvest, bare = day_in(year, p.calendar.harvest), day_in(year, p.calendar.bare)
    after = harvest + SPRING_BACK_DAYS
    ends = [day_in(year, p.calendar.bud_break), harvest], [after, max(bare, after)]
    spans = (np.linspace(a, b, int(np.ceil((b - a) / p.wood.step)) + 1) for a, b in ends)
    return np.concatenate(list(spans))


def season_of(tree: Skeleton, p: Any, lives: Lives, year: int) -> Season:
    """A year's lengths, pipes and loads."""
    rows, days = tree.birth < year * YEAR, steps_of(year, p)
    own = lives.of(np.flatnonzero(rows)[:, None])
    age = days - tree.birth[rows, None]
    born = age > -INSTANT_DAYS
    leafy = born & (days < own.leaf_fall)
    cropping, crop = own.fruiting & (own.fruit_set <= days) & (days <= own.harvest), 0 * age
    crop[cropping] = fruit_grams(p)((days - own.fruit_set)[cropping])
    return Season(
        days,
        rows,
        length=elongation(p)(age) * tree.length[rows, None],
        pipes=leafy * p.pipe.petiole,
        apex=born * apex_radii(tree, p, lives, rows, days),
        leaves=leafy * sigmoid(p.leaf.days)(age) * own.leaf_area * (p.leaf.mass / 1e6),
        crop=crop,
        pull=(leafy if p.wood.tropism_on == "leafy" else born) * p.wood.tropism,
        new_layer=int(days.searchsorted(day_in(year, p.calendar.new_layer))),
        harvest=int(days.searchsorted(day_in(year, p.calendar.harvest), "right")),
    )


def timber_of(p: Any) -> WoodProperties:
    """The wood's values, in the engine's units."""
    wood = p.wood
    return WoodProperties(
        young_modulus=wood.young_modulus * 1000,
        shear_modulus=wood.young_modulus * 1000 * wood.shear_share,
        density=wood.density / 1e6,
        pipe_exponent=p.pipe.exponent,
        memory=wood.memory,
        reaction=wood.reaction,
        reaction_rate=wood.reaction_rate,
        reaction_lean=wood.reaction_lean,
        reaction_bend=wood.reaction_bend,
        reaction_daily=wood.reaction_since == "day",
        clearance=p.ground.clearance if p.ground.stops_wood else None,
    )


def wood_of(tree: Skeleton, p: Any, lives: Lives) -> WoodHistory:
    """Run the wood's clock to the end of the last year that has begun."""
    years = range(1, year_of(tree.birth.max()) + 1)
    work = sum((tree.birth < year * YEAR).sum() * len(steps_of(year, p)) for year in years)
    if work > MAX_RECORDS:
        raise LGrowError(
            f"its wood needs over {MAX_RECORDS:,} records. Raise wood.step or lower plant.days."
        )
    staked = (tree.order == 0) & (tree.forest.along(tree.length) <= p.trunk.stake)
    seasons = (season_of(tree, p, lives, year) for year in years)
    try:
        return grow_wood(Rods(tree.forest, tree.rest), timber_of(p), staked, seasons)
    except UnsettledError as error:
        raise UnsettledError(
            f"{error}. Raise wood.young_modulus, or lower pipe.exponent or wood.tropism."
        ) from None
