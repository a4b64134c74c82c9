"""Wood that thickens and bends over the years, after Costes et al. (2008).

It remembers how it was bent, so its equilibria are found one after another and recorded.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints
from ..base.errors import LGrowError, TooBigError, suggest
from ..base.tree_scans import Forest
from .rods import Loading, Rods, UnsettledError
from .wood_history import WoodHistory, WoodHistoryBuilder

MEMORIES = ("harvest", "growth", "none")
MAX_RECORDS = 15_000_000  # segments times steps
NEWTONS_PER_GRAM = 9.81e-3
_LANDING_MM = 200  # over which a branch that meets the ground levels out


@dataclass(frozen=True, kw_only=True)
class WoodProperties:
    """What a species' wood is like."""

    young_modulus: float  # N/mm², like the next
    shear_modulus: float
    density: float  # g/mm³
    pipe_exponent: float
    memory: str = "growth"  # one of MEMORIES
    reaction: float = 0  # alpha
    reaction_rate: float = 0  # a day
    reaction_lean: float = 0
    reaction_bend: float = 0
    reaction_daily: bool = True  # whether sinking counts by the day, or since the layer began
    clearance: float | None = None  # mm above the ground at which it lies; None lets it through

    def __post_init__(self) -> None:
        if self.memory not in MEMORIES:
            raise LGrowError(
                f"no memory is named {self.memory!r}. {suggest(self.memory, MEMORIES)}"
            )


class Season(NamedTuple):
    """A year's growth. Arrays are (segments of that year, steps) unless they say otherwise."""

    days: Floats  # (steps,)
    rows: Bools  # (all segments,): those that there are in that year
    length: Floats
    pipes: Any  # see `pipe_radii`, as for the next
    apex: Any
    leaves: Any = 0.0  # grams at the far end, like the next
    crop: Any = 0.0
    pull: Any = 0.0  # newtons of tropism
    new_layer: int = 0  # the step with which a layer of wood begins
    harvest: int = -1  # the first step without the crop

    def filled(self) -> "Season":
        """The same season, with a whole array wherever one number stands for it."""
        shape = int(self.rows.sum()), len(self.days)
        arrays: dict[str, Any] = {
            name: np.broadcast_to(np.asarray(getattr(self, name), float), shape)
            for name in ("length", "pipes", "apex", "leaves", "crop", "pull")
        }
        return self._replace(**arrays)


def pipe_radii(
    forest: Forest, pipes: Floats, apex: Floats, before: Floats, exponent: float
) -> Floats:
    """The pipe model, r^P = ra^P + rb^P, for radii that never shrink: (segments, steps).

    A segment carries what it bears, or its `apex` if that is more, and adds a pipe of radius
    `pipes`. It had the radius `before` the first step.
    """
    borne = np.zeros_like(pipes)
    own = pipes**exponent
    apex = apex**exponent
    floor = before**exponent

    def widest(rows: Ints | slice) -> Floats:
        needed = np.maximum(borne[rows], apex[rows]) + own[rows]
        return np.maximum.accumulate(np.maximum(needed, floor[rows, None]), axis=1)

    for hop in forest.levels:
        hop.add_to_ancestors(borne, widest(hop.rows))
    return widest(slice(None)) ** (1 / exponent)


@dataclass
class WoodState:
    """What each segment remembers. Arrays are (segments,), and curvatures (3, segments)."""

    radius: Floats
    moment: Floats  # the second moment of area, with the reaction wood's part
    curvature: Floats
    memory: Floats  # the curvature that would stay with no load
    inner: Floats  # radius of the layer that is being laid
    sector: Floats  # radians of reaction wood in it
    closed: Floats  # the second moment of the reaction wood within it
    lean: Floats  # radians from upright; NaN before the segment is there
    leant: Floats  # the same, when its sinking began to count

    @classmethod
    def unborn(cls, count: int) -> "WoodState":
        """Segments that are yet to grow."""
        radius, moment, inner, sector, closed = np.zeros((5, count))
        curvatures, leans = np.zeros((2, 3, count)), np.full((2, count), np.nan)
        return cls(radius, moment, curvatures[0], curvatures[1], inner, sector, closed, *leans)

    def _layer_moment(self) -> Floats:
        rings = np.square(self.radius**2) - np.square(self.inner**2)
        return rings * (self.sector + np.sin(self.sector.astype(np.float32))) / 8

    def close_layer(self) -> None:
        """Begin a new layer, with no reaction wood yet."""
        self.closed = self.closed + self._layer_moment()
        self.inner, self.sector, self.leant = self.radius, np.zeros_like(self.sector), self.lean

    def react(self, properties: WoodProperties, days: float) -> None:
        """Widen the sector toward 2 pi Pr, for a segment that leans or has sunk."""
        sunk = np.nan_to_num(self.lean - self.leant) / (days if properties.reaction_daily else 1)
        leaning = 1 - np.cos(np.nan_to_num(self.lean))
        target = 2 * np.pi * (properties.reaction_lean * leaning + properties.reaction_bend * sunk)
        way = np.maximum(np.minimum(target, np.pi) - self.sector, 0)
        self.sector = self.sector + way * (1 - (1 - properties.reaction_rate) ** days)

    def thicken(self, properties: WoodProperties, radius: Floats) -> None:
        """Add wood. With Fournier's memory it is unstressed in the shape that it is laid on."""
        self.radius, reaction = radius, properties.reaction
        moment = np.pi / 4 * np.square(radius**2) + reaction * (self.closed + self._layer_moment())
        moment = np.maximum(moment, 1e-9)
        if properties.memory == "growth":
            # The curvature of a segment that has no length yet is only rounding error.
            shape = np.where(np.isnan(self.lean), 0, self.curvature)
            self.memory = shape + (self.memory - shape) * (self.moment / moment)
        self.moment = moment

    def incline(self, properties: WoodProperties, lean: Floats) -> None:
        """Note how each segment now leans."""
        begun = np.where(np.isnan(self.leant), lean, self.leant)
        self.leant, self.lean = self.lean if properties.reaction_daily else begun, lean


def _equilibria(
    rods: Rods,
    properties: WoodProperties,
    season: Season,
    radii: Floats,
    state: WoodState,
    staked: Bools,
) -> Iterator[Floats]:
    """Each step's rotations."""
    weights = np.pi * radii**2 * season.length * properties.density * NEWTONS_PER_GRAM
    loads, trend = (season.leaves + season.crop) * NEWTONS_PER_GRAM, np.zeros(1)
    for step, day in enumerate(season.days):
        if step == season.new_layer:
            state.close_layer()
        if step:
            state.react(properties, day - season.days[step - 1])
        state.thicken(properties, radii[:, step])
        if properties.memory == "harvest" and step == season.harvest:
            lost = rods.forest.borne(season.crop[:, step - 1]) * NEWTONS_PER_GRAM
            carried = rods.forest.borne(weights[:, step - 1] + loads[:, step - 1])
            kept = state.curvature * lost / np.maximum(carried, 1e-9)
            state.memory = np.where(lost > 1e-9, kept, state.memory)

        length, moment = season.length[:, step], np.where(staked, np.inf, state.moment)
        # A round section's torsional constant is twice its second moment.
        rigidities = properties.young_modulus * moment, properties.shear_modulus * 2 * moment
        loading = Loading(
            length, *rigidities, weights[:, step], loads[:, step], season.pull[:, step]
        )
        try:
            curvature, rotation = rods.settle(loading, state.memory, state.curvature + trend)
        except UnsettledError as error:
            raise UnsettledError(f"the wood did not settle on day {day:.0f}: {error}") from None
        steady = step not in (0, season.harvest - 1, season.harvest)
        trend, state.curvature = 0.7 * steady * (curvature - state.curvature), curvature
        lean = np.arccos(quaternions.heading(rotation)[2].clip(-1, 1))
        state.incline(properties, np.where(length > 0, lean, np.nan))
        yield rotation


def laid_on_ground(forest: Forest, rotation: Floats, length: Floats, clearance: float) -> Floats:
    """(4, segments, steps) rotations, with what would pass the clearance turned outward instead.

    The ground takes no weight, so all else stays as it was.
    """
    heading = quaternions.heading(rotation)
    rise, height = heading[2].copy(), np.maximum(heading[2], 0) * length
    for hop in forest.levels[::-1]:
        rows, parents = hop.rows, hop.ancestors
        steepest = (clearance - height[parents]).clip(max=0) / np.maximum(_LANDING_MM, length[rows])
        rise[rows] = np.maximum(rise[rows], steepest)
        height[rows] = height[parents] + rise[rows] * length[rows]
    lifted = rise > heading[2]
    if not lifted.any():
        return rotation
    x, y = forest.along((heading[:2] * length).transpose(0, 2, 1)).transpose(0, 2, 1)[:, lifted]
    old, rise = heading[:, lifted], rise[lifted]
    level, outward = old[0] + 1j * old[1], np.exp(1j * np.arctan2(y, x))
    spread = np.sqrt(np.maximum(1 - rise**2, 0))
    level = spread * np.exp(1j * np.angle(level + outward * (spread - np.abs(level))))
    turn = quaternions.between(old, np.stack([level.real, level.imag, rise]))
    rotation = rotation.copy()
    rotation[:, lifted] = quaternions.multiply(turn, rotation[:, lifted])
    return rotation


def simulate_wood(
    rods: Rods, properties: WoodProperties, staked: Bools, seasons: Iterable[Season]
) -> WoodHistory:
    """Run through the seasons. Segments that are `staked` do not bend."""
    whole, history = WoodState.unborn(len(staked)), WoodHistoryBuilder(len(staked))
    records = 0
    for season in map(Season.filled, seasons):
        rows, records = season.rows, records + season.length.size
        if records > MAX_RECORDS:
            raise TooBigError(f"its wood needs over {MAX_RECORDS:,} records")
        state = WoodState(**{name: each[..., rows] for name, each in vars(whole).items()})
        part = Rods(forest := rods.forest.only(rows), rods.rest[:, rows])
        radii = pipe_radii(
            forest, season.pipes, season.apex, state.radius, properties.pipe_exponent
        )
        steps = _equilibria(part, properties, season, radii, state, staked[rows])
        rotation = np.stack(list(steps), axis=-1)
        if properties.clearance is not None:
            rotation = laid_on_ground(forest, rotation, season.length, properties.clearance)
        for name, each in vars(state).items():
            getattr(whole, name)[..., rows] = each
        # Before its birth a segment has its first radius, so that it has no less in between.
        first = np.where(radii > 0, radii, np.inf).min(axis=1, keepdims=True)
        history.add(season.days, rows, rotation, np.maximum(radii, np.nan_to_num(first, posinf=0)))
    return history.record()
