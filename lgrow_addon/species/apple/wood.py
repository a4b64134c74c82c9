"""What an apple tree's wood carries, and when: the calendar of Figure 3, and Table 2."""

from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ... import rules as lg
from ...rules import trees

ROUNDING_DAYS = 1e-9  # within which two sums of plastochrons are the same day
SPRING_BACK_DAYS = 1.0  # from the last equilibrium with the crop to the first without


class Lives(NamedTuple):
    """What each metamer bears. Arrays are (metamers,), and dates are days of the run."""

    new_year: lg.Array  # the day before its year's first, to which a day of the year is added
    leaf_area: lg.Array
    leaf_fall: lg.Array
    flowering: lg.Array
    fruiting: lg.Array
    fruit_set: lg.Array  # when its flowers fall
    harvest: lg.Array

    def of(self, rows: lg.Array) -> "Lives":
        """Those of some metamers, in the shape of `rows`."""
        return Lives(*map(itemgetter(rows), self))


def lives_of(tree: trees.Skeleton, p: Any) -> Lives:
    """Draw each leaf's fall and each fruit's set."""
    dates, new_year = p.calendar, tree.birth // trees.YEAR * trees.YEAR - 1
    least, most = tree.parameter("leaf.least_area"), tree.parameter("leaf.most_area")
    area = least + (most - least) * np.minimum(tree.place / tree.parameter("leaf.full_rank"), 1)
    # The same share of those that are left falls each day.
    stays = np.log1p(-tree.uniform("leaf fall")) / np.log(
        np.clip(1 - dates.fall_rate, 1e-9, 1 - 1e-9)
    )
    falls = np.minimum(
        np.maximum(tree.birth, new_year + dates.leaf_fall) + stays, new_year + dates.bare
    )
    flowering = (tree.kind == "floral") & tree.terminal
    fruit_set, harvest = tree.birth + p.fruit.flower_days, new_year + dates.harvest
    fruiting = (
        flowering & (tree.uniform("set") < tree.parameter("fruit.set")) & (fruit_set < harvest)
    )
    return Lives(new_year, area, falls, flowering, fruiting, fruit_set, harvest)


def elongation(p: Any) -> lg.Curve:
    """An internode's share of its length."""
    return lg.linear((0, 0), (p.shoot.elongation, 1))


def fruit_grams(p: Any) -> lg.Curve:
    """Lakso et al.'s (1995) law, by the days since fruit set."""
    return lg.expolinear(
        p.fruit.absolute_rate, p.fruit.relative_rate, p.fruit.lost_time, p.fruit.days
    )


def apex_radii(
    tree: trees.Skeleton, p: Any, lives: Lives, rows: lg.Array, days: lg.Array
) -> lg.Array:
    """The apex that each of some internodes began with. A shoot's last widens once it stops."""
    kind = np.select(
        [tree.kind == each for each in trees.UNIT_KINDS], range(len(trees.UNIT_KINDS))
    )[rows]
    fewest, most = np.array([p.pipe.fewest_nodes, p.pipe.most_nodes])[:, kind]
    share = ((tree.place[rows] - fewest) / np.maximum(most - fewest, 1)).clip(0, 1)
    gain = max(p.pipe.most_apex - p.pipe.least_apex, 0) * share * tree.terminal[rows]
    stops = tree.birth[rows] + p.shoot.elongation
    season = np.maximum(lives.new_year[rows] + p.calendar.bare - stops, ROUNDING_DAYS)
    rate = np.maximum(p.pipe.widening, gain / season * p.pipe.within_season)
    widened = rate[:, None] * (days - stops[:, None]).clip(0, season[:, None])
    return p.pipe.least_apex + np.minimum(widened, gain[:, None])


def steps_of(year: int, p: Any) -> lg.Array:
    """The days of a year's equilibria. Nothing moves in winter."""
    harvest, bare = trees.day_in(year, p.calendar.harvest), trees.day_in(year, p.calendar.bare)
    after = harvest + SPRING_BACK_DAYS
    ends = [trees.day_in(year, p.calendar.bud_break), harvest], [after, max(bare, after)]
    spans = (np.linspace(a, b, int(np.ceil((b - a) / p.wood.step)) + 1) for a, b in ends)
    return np.concatenate(list(spans))


def season_of(tree: trees.Skeleton, p: Any, lives: Lives, year: int) -> trees.Season:
    """A year's lengths, pipes and loads."""
    rows, days = tree.birth < year * trees.YEAR, steps_of(year, p)
    own = lives.of(np.flatnonzero(rows)[:, None])
    age = days - tree.birth[rows, None]
    born = age > -ROUNDING_DAYS
    leafy = born & (days < own.leaf_fall)
    cropping, crop = own.fruiting & (own.fruit_set <= days) & (days <= own.harvest), 0 * age
    crop[cropping] = fruit_grams(p)((days - own.fruit_set)[cropping])
    return trees.Season(
        days,
        rows,
        length=elongation(p)(age) * tree.length[rows, None],
        pipes=leafy * p.pipe.petiole,
        apex=born * apex_radii(tree, p, lives, rows, days),
        leaves=leafy * lg.sigmoid(p.leaf.days)(age) * own.leaf_area * (p.leaf.mass / 1e6),
        crop=crop,
        pull=(leafy if p.wood.tropism_on == "leafy" else born) * p.wood.tropism,
        new_layer=int(days.searchsorted(trees.day_in(year, p.calendar.new_layer))),
        harvest=int(days.searchsorted(trees.day_in(year, p.calendar.harvest), "right")),
    )


def wood_properties(p: Any) -> trees.WoodProperties:
    """The wood's values, in the engine's units."""
    wood = p.wood
    return trees.WoodProperties(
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


def wood_of(tree: trees.Skeleton, p: Any, lives: Lives) -> trees.Wood:
    """Run the wood's clock to the end of the last year that has begun."""
    years = range(1, trees.year_of(tree.birth.max()) + 1)
    work = sum(int((tree.birth < y * trees.YEAR).sum()) * len(steps_of(y, p)) for y in years)
    if work > trees.MAX_RECORDS:
        raise lg.LGrowError(
            f"its wood needs over {trees.MAX_RECORDS:,} records. "
            "Raise wood.step or lower plant.days."
        )
    staked = (tree.order == 0) & (tree.distance <= p.trunk.stake)
    seasons = (season_of(tree, p, lives, year) for year in years)
    c = p.colour
    colour = lg.ripening((20, c.young_shoot), (110, c.shoot), (400, c.shoot), (1100, c.bark))
    try:
        return trees.grow_wood(
            tree,
            wood_properties(p),
            seasons,
            elongation=elongation(p),
            colour=colour,
            staked=staked,
        )
    except lg.LGrowError as error:  # the wood did not settle
        raise lg.LGrowError(
            f"{error}. Raise wood.young_modulus, or lower pipe.exponent or wood.tropism."
        ) from None
