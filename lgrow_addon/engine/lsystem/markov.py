"""Draws from tables of probabilities, and hidden semi-Markov chains of zones along a shoot."""

import math
from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate

import numpy as np

from ..base.arrays import Floats

ZONE_LAWS = ("binomial", "poisson", "negative binomial")
MAX_NODES = 200


def pick(weights: Sequence[float], quantile: float) -> int:
    """The index that a number from [0, 1) draws. The weights need not add up to 1."""
    sums = list(accumulate(weights))
    return bisect([each / sums[-1] for each in sums], quantile)


@dataclass(frozen=True)
class Occupancy:
    """The law of a zone's length, which is `least` nodes and a random number more."""

    law: str  # one of ZONE_LAWS
    least: int
    size: float  # a binomial's trials, a Poisson's mean or a negative binomial's r
    chance: float  # p, which a Poisson does not use

    def probability(self, nodes: int) -> float:
        """How likely the zone is to have this length."""
        k, size, p = nodes - self.least, self.size, self.chance
        if k < 0 or size == 0:
            return float(k == 0)
        if self.law == "binomial":
            n = round(size)
            return math.comb(n, k) * p**k * (1 - p) ** (n - k) if k <= n else 0.0
        if self.law == "poisson":
            return math.exp(k * math.log(size) - size - math.lgamma(k + 1))
        ways = math.exp(math.lgamma(k + size) - math.lgamma(size) - math.lgamma(k + 1))
        return float(ways * p**size * (1 - p) ** k)


def _shares(weights: Sequence[float] | Sequence[Sequence[float]]) -> Floats:
    array = np.array(weights, float)
    return array / np.maximum(array.sum(axis=-1, keepdims=True), 1e-300)


@dataclass(frozen=True)
class ZoneChain:
    """Zones that follow one another from a shoot's base, until the chain reaches its end state."""

    start: tuple[float, ...]  # by zone
    following: tuple[tuple[float, ...], ...]  # from each zone to each, and last to the end
    lengths: tuple[Occupancy, ...]

    @cached_property
    def _tables(self) -> tuple[Floats, Floats]:
        """The laws, (zones, nodes), and the chance of just so many nodes from a state on."""
        counts, following = range(MAX_NODES + 1), _shares(self.following)
        laws = np.array([[law.probability(count) for count in counts] for law in self.lengths])
        rest = np.zeros((len(laws) + 1, len(counts)))
        rest[-1, 0] = 1
        for count in counts[1:]:
            beyond = following @ rest[:, count - 1 :: -1]
            rest[:-1, count] = (laws[:, 1 : count + 1] * beyond).sum(axis=1)
        return laws, rest

    def totals(self, least: int, most: int) -> Floats:
        """How likely a shoot is to have each number of nodes in this range."""
        return _shares(self.start) @ self._tables[1][:-1, least : most + 1]

    def draw(self, random: np.random.Generator, least: int, most: int) -> list[int]:
        """Each node's zone, for a shoot whose length is in this range.

        Redrawing until a shoot fits gives the same law, but could take for ever.
        """
        (laws, rest), zones = self._tables, []
        left = least + pick(self.totals(least, most).tolist(), random.random())
        weights = _shares([*self.start, 0.0])
        while left:
            zone = pick((weights * rest[:, left]).tolist(), random.random())
            weights = _shares(self.following[zone])
            fits = laws[zone, 1 : left + 1] * (weights @ rest[:, left - 1 :: -1])
            count = 1 + pick(fits.tolist(), random.random())
            zones += [zone] * count
            left -= count
        return zones


@lru_cache(maxsize=64)
def _shared(chain: ZoneChain) -> ZoneChain:
    """The first chain that was equal to this one, whose tables are already worked out."""
    return chain


def zone_chain(
    start: Sequence[float],
    following: Iterable[Sequence[float]],
    lengths: Iterable[tuple[str, int, float, float]],
) -> ZoneChain:
    """A hidden semi-Markov chain. Each zone's length is given as the fields of an `Occupancy`."""
    laws = tuple(Occupancy(*each) for each in lengths)
    return _shared(ZoneChain(tuple(start), tuple(map(tuple, following)), laws))
