"""One run of some signals through a developed plant, as a species' `process` drives it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..base.arrays import Bools, Floats
from ..base.checks import number, whole
from ..plant.tables import Plant
from .transport import Clock, Substance, Transport, cut_on_clock


class Simulation:
    """Call `start`, then `advance` once for each of `days`, and return what `finish` gives."""

    def __init__(self, plant: Plant, *, unit_mm: float = 1, sections_per_day: int = 24) -> None:
        unit = number("unit_mm", unit_mm, 0.01, 1000)
        self._plant = plant
        self._clock = Clock(unit, whole("sections_per_day", sections_per_day, 1, 1440))
        self.organs = plant.organs
        # The day on which each section ends, and each organ's length then: (sections, organs).
        self.days, self._compartments = cut_on_clock(plant, self._clock)
        self.lengths = self._compartments.length

    def start(self, substances: Sequence[Substance]) -> None:
        """Say what travels."""
        self._transport = Transport(self._compartments, self._clock, substances)

    def flow(self, name: str) -> Floats:
        """How much of a substance now passes each organ's base in a day: (organs,)."""
        return self._transport.streams[name].flow

    def advance(self, rates: Mapping[str, Floats]) -> None:
        """Run one section, in which each organ makes substances at these (organs,) daily rates."""
        self._transport.advance(rates)

    def finish(self, aborted: Bools | None = None) -> Plant:
        """The plant with its signals on record. `aborted` organs never live; the rest keep ids."""
        organs = self.organs if aborted is None else self.organs.without(aborted)
        return replace(self._plant, organs=organs, signals=self._transport.signals())
