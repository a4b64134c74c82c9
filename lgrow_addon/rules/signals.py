"""For a species' `process`: substances that move through the developed plant."""

from ..engine.plant.tables import Plant
from ..engine.signals.simulation import Simulation
from ..engine.signals.transport import Substance

__all__ = ["Plant", "Simulation", "Substance"]
