"""All that a species of your own is written with. docs/own-species.md says what is public."""

from .engine.authoring.declarations import Choice, Colour, Number, Row, Species, Switch
from .engine.authoring.surfaces import blade, sphere
from .engine.authoring.symbols import Branch, Here, Organ, Word, rule, tube
from .engine.authoring.timing import linear, ripening, sigmoid
from .engine.growth.curves import Curve
from .engine.lsystem.commands import (
    Elasticity,
    Forward,
    Level,
    Move,
    Pitch,
    Roll,
    Surface,
    Turn,
    Width,
)

__all__ = [
    "Branch",
    "Choice",
    "Colour",
    "Curve",
    "Elasticity",
    "Forward",
    "Here",
    "Level",
    "Move",
    "Number",
    "Organ",
    "Pitch",
    "Roll",
    "Row",
    "Species",
    "Surface",
    "Switch",
    "Turn",
    "Width",
    "Word",
    "blade",
    "linear",
    "ripening",
    "rule",
    "sigmoid",
    "sphere",
    "tube",
]
