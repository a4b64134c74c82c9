"""Substances that travel up or down a plant, after Figure 6 of Han, Hanan and Gresshoff (2010).

A day is divided into sections, and the plant grows between them. In a section each substance has a
quota of steps, which follows from its speed, and in a step all of it moves by one unit. The paper
rounds a quota up and spends it first thing. Here the remainder is carried over and the steps are
evenly spaced, so that a speed is kept at every moment.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.errors import TooBigError
from ..plant.tables import Plant, Signal
from .compartments import COLLAR, Compartments, cut

MAX_RECORDS = 10_000_000  # frames times sections
MAX_MOVES = 5_000_000_000  # units times steps
_STEP_COST = 3000  # a step takes as long as moving this many units, however few there are


@dataclass(frozen=True, eq=False)
class Substance:
    """What travels. Streams merge toward the collar, and beyond it divide in step with demand."""

    name: str
    rising: bool  # from root to shoot, or else from shoot to root
    speed: float  # mm a day
    # (sections, organs): how strongly each organ at the far end takes it up. Where none does, it
    # waits.
    demand: Floats
    # The name of another substance, and how much of this one each organ makes from a unit of that.
    made_from: tuple[str, Floats] | None = None


@dataclass(frozen=True)
class Clock:
    """The paper's UNIT, in millimetres, and its DIV."""

    unit: float
    sections_per_day: int

    def steps(self, section: int, speed: float) -> list[float]:
        """The days on which a substance of this speed moves, within one section."""
        done, due = (
            math.floor(each * speed / (self.unit * self.sections_per_day) + 1e-9)
            for each in (section, section + 1)
        )
        return [step * self.unit / speed for step in range(done + 1, due + 1)]


def cut_on_clock(plant: Plant, clock: Clock) -> tuple[Floats, Compartments]:
    """The day on which each section ends, and the plant's units then."""
    sections = plant.last_day * clock.sections_per_day
    if sections * len(plant.frames) > MAX_RECORDS:
        raise TooBigError(f"the signals need more than {MAX_RECORDS:,} records")
    days = np.arange(1, sections + 1) / clock.sections_per_day
    return days, cut(plant, days, clock.unit)


class Stream:
    """Where all of one substance is."""

    def __init__(self, substance: Substance, compartments: Compartments, unit: float) -> None:
        self.substance, self._conduits, self._unit = substance, compartments, unit
        self.amount = np.zeros(compartments.slots)
        # By organ: made since the last step; taken up so far; and being taken up, each day.
        self.waiting, self.delivered, self.arriving = np.zeros((3, len(compartments.parent)))
        roots, shoot = slice(compartments.root_slots), slice(compartments.root_slots, COLLAR)
        self._near = roots if substance.rising else shoot
        self._far = shoot if substance.rising else roots
        self._demand = substance.demand * (compartments.below != substance.rising)
        self._beyond = compartments.beyond(self._demand)
        self.route(0)

    @property
    def carried(self) -> float:
        """All that has been made and not yet taken up."""
        return float(self.amount.sum() + self.waiting.sum())

    @property
    def flow(self) -> Floats:
        """How much passes each organ's base in a day: (organs,)."""
        return self.amount[self._foot] * self.substance.speed / self._unit

    def stretch(self, section: int) -> None:
        """Follow growth. A stem dilutes what it holds, and a root adds empty units at its tip."""
        compartments, amount = self._conduits, self.amount
        old, new = compartments.count[section - 1], compartments.count[section]
        for organ in np.flatnonzero((new < old) | ((new > old) & (old > 0) & ~compartments.below)):
            held = amount[compartments.first[organ] :][: max(old[organ], new[organ])]
            sums = np.append(0.0, held[: old[organ]].cumsum())
            edges = np.linspace(0, old[organ], new[organ] + 1)
            held[:] = 0
            if new[organ]:
                held[: new[organ]] = np.diff(np.interp(edges, np.arange(len(sums)), sums))
            else:
                amount[compartments.base_slot[section, organ]] += sums[-1]

    def route(self, section: int) -> None:
        """Work out where each unit's contents go in this section."""
        compartments, far, demand = self._conduits, self._far, self._demand[section]
        self._inward = compartments.inward(section)
        self._foot = compartments.base_slot[section]
        self._end = compartments.end[section] % compartments.slots
        load = compartments.load(section, demand, self._beyond[section])[far]
        wanted = np.bincount(self._inward[far], load, compartments.slots)
        wanted = wanted + np.bincount(self._end, demand, compartments.slots)
        self._unwanted = wanted == 0
        self._unwanted[self._near] = False
        wanted[wanted == 0] = 1
        self._passed_on, self._taken = load / wanted[self._inward[far]], demand / wanted[self._end]

    def step(self) -> None:
        """Release what has been made, and move everything by one unit."""
        amount, near, far = self.amount, self._near, self._far
        np.add.at(amount, self._end, self.waiting)
        self.waiting[:] = 0
        moved = np.bincount(self._inward[near], amount[near], len(amount)).astype(float, copy=False)
        # The collar has no length, so what reaches it goes on in the same step.
        amount[COLLAR] += moved[COLLAR]
        moved[COLLAR] = 0
        moved[far] = amount[self._inward[far]] * self._passed_on
        np.add(moved, amount, out=moved, where=self._unwanted)
        taken = amount[self._end] * self._taken
        self.amount, self.arriving = moved, taken * (self.substance.speed / self._unit)
        self.delivered += taken


class Transport:
    """Substances on their way through a growing plant. Call `advance` once for each section."""

    def __init__(
        self, compartments: Compartments, clock: Clock, substances: Sequence[Substance]
    ) -> None:
        sections = len(compartments.count)
        travel = sum(each.speed for each in substances) * sections / clock.sections_per_day
        if travel / clock.unit * (compartments.slots + _STEP_COST) > MAX_MOVES:
            raise TooBigError(f"the signals need more than {MAX_MOVES:,} moves")
        self._conduits, self._clock, self._section = compartments, clock, 0
        self.streams = {each.name: Stream(each, compartments, clock.unit) for each in substances}
        self._records = np.zeros(
            (len(substances), sections + 1, len(compartments.rings)), np.float32
        )

    def _make(self, rates: Mapping[str, Floats], days: float) -> None:
        for name, stream in self.streams.items():
            if name in rates:
                stream.waiting += rates[name] * days
            if stream.substance.made_from:
                source, share = stream.substance.made_from
                stream.waiting += self.streams[source].arriving * share * days

    def advance(self, rates: Mapping[str, Floats]) -> None:
        """Run one section, in which each organ makes substances at these (organs,) daily rates."""
        section, clock, steps = self._section, self._clock, []
        for name, stream in self.streams.items():
            if section:
                stream.stretch(section)
                stream.route(section)
            steps += [(day, name) for day in clock.steps(section, stream.substance.speed)]
        now = section / clock.sections_per_day
        for day, name in sorted(steps):
            self._make(rates, max(day - now, 0))
            self.streams[name].step()
            now = day
        self._section += 1
        self._make(rates, max(self._section / clock.sections_per_day - now, 0))
        for record, stream in zip(self._records, self.streams.values(), strict=True):
            record[self._section] = stream.amount[self._conduits.ring_slot[section]] / clock.unit

    def signals(self) -> tuple[Signal, ...]:
        """Each substance's concentration over the run."""
        return tuple(
            Signal(name, self._clock.sections_per_day, self._conduits.rings, record)
            for name, record in zip(self.streams, self._records, strict=True)
        )
