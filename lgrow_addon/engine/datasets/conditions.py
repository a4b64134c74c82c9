"""How a plant is photographed. These are declared and drawn as a species' parameters are."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..parameters.declarations import Colour, Number, Parameter
from ..parameters.variation import Distribution, PlantValues

_WALLS = ("#f0f0ee", "#dfe2e4", "#e6e0d2", "#b4b8bc", "#7fa3d6", "#54575c", "#2a2b2e")
_POTS = ("#a9603f", "#26272a", "#e4e4e0", "#2f5ea8", "#6b6f73")
_SOILS = ("#493a2e", "#352b24", "#5e4a38", "#75634e")

# Each with its usual value, the two ends between which it is drawn, or its colours.
_TABLE: tuple[tuple[Parameter, Any], ...] = (
    (Number("camera.fov", "The angle across the picture's longer side", "degrees", 1, 100), (20, 40)),
    (Number("camera.fill", "How much of the picture's width or height the plants span", "", 0.05, 20), (0.7, 0.95)),
    (Number("camera.distance", "A fixed distance to the point looked at; 0 leaves it to the fill", "mm", 0, 1e6), 0.0),
    (Number("camera.height", "That point's height above the ground, at a fixed distance", "mm", -1e5, 1e5), 0.0),
    (Number("camera.azimuth", "Around the plant, anticlockwise from the side view of a film", "degrees", -360, 360), (-180, 180)),
    (Number("camera.elevation", "How far a side view looks down", "degrees", 0, 90), (3, 22)),
    (Number("camera.tilt", "How far the top view is off the vertical", "degrees", 0, 90), (0, 6)),
    (Number("camera.roll", "About the line of sight", "degrees", -180, 180), (-2, 2)),
    (Number("camera.shift_x", "Moves the plants right, by this share of the room that is left", "", -1, 1), (-0.7, 0.7)),
    (Number("camera.shift_y", "The same, downward", "", -1, 1), (-0.7, 0.7)),
    (Number("camera.noise", "The sensor's standard deviation, in levels of 255", "", 0, 50), (0, 2)),
    (Number("light.strength", "Of the lamp, or the sun", "W/m2", 0, 20), (1.4, 3.2)),
    (Number("light.ambient", "The even light from all round; 1 shows white as white", "", 0, 5), (0.35, 0.7)),
    (Number("light.kelvin", "The lamp's colour, which is white at 6,500", "K", 2000, 12000), (5000, 7800)),
    (Number("light.azimuth", "Anticlockwise from the side camera", "degrees", -180, 180), (-80, 80)),
    (Number("light.elevation", "Above the ground", "degrees", 1, 90), (35, 80)),
    (Number("light.softness", "The lamp's apparent width", "degrees", 0, 120), (4, 45)),
    (Colour("chamber.wall", "The chamber's wall and floor"), _WALLS),
    (Colour("chamber.pot", "The pot"), _POTS),
    (Colour("chamber.soil", "The soil"), _SOILS),
    (Number("chamber.pot_size", "As a multiple of the least that suits the plant", "", 1, 20), (1, 1.3)),
)  # fmt: skip
DECLARED = {parameter.key: parameter for parameter, _ in _TABLE}
GROUPS = tuple(dict.fromkeys(key.partition(".")[0] for key in DECLARED))


@dataclass(frozen=True)
class Conditions:
    """Means and distributions, by key."""

    values: Mapping[str, Any]
    distributions: Mapping[str, Distribution]
    name: str = "an image"
    declared: Mapping[str, Parameter] = field(default_factory=lambda: DECLARED, repr=False)

    def drawn(self, seed: int) -> Any:
        """The values under which one individual is photographed, as `c.group.name`."""
        return PlantValues(DECLARED, self.values, self.distributions, seed).seen_by(b"")


def _usual() -> Conditions:
    values: dict[str, Any] = {}
    distributions = {}
    for parameter, usual in _TABLE:
        key = parameter.key
        if isinstance(parameter, Colour):
            values[key], distributions[key] = usual[0], Distribution(one_of=usual)
        elif isinstance(usual, tuple):
            values[key] = sum(usual) / 2
            distributions[key] = Distribution(between=tuple(map(float, usual)))
        else:
            values[key] = usual
    return Conditions(values, distributions)


USUAL = _usual()
