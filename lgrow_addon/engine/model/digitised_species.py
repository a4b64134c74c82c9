"""What may be set for a tracing. It stands in a preset where a model's species would."""

import re
from dataclasses import dataclass

from ..base.organ_kinds import APEX, STANDARD_KINDS
from ..digitised.model import MAX_DAYS
from ..parameters.declarations import Choice, Colour, Number, Parameter
from .species import without_rules

AUTO, COORDINATES = "auto", "coordinates"
MM_IN = {"um": 1e-3, "0.1mm": 0.1, "mm": 1.0, "cm": 10.0, "m": 1000.0, "inch": 25.4, "0.01mm": 0.01}
UP = ("z", "-z", "y", "-y", "x", "-x")
ORGAN_KINDS = tuple(kind for kind in STANDARD_KINDS if kind != APEX)


@dataclass(frozen=True)
class _Kinds(Parameter):
    """Pairs of an MTG's class and a kind of organ."""

    def check(self, value: object) -> str:
        text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        pairs = [re.fullmatch(r"\s*([A-Za-z_]+)\s*:\s*(\w+)\s*", each) for each in text.split(",")]
        if text.strip().lower() == AUTO:
            return AUTO
        if not all(pair and pair[2].lower() in ORGAN_KINDS for pair in pairs):
            raise self.refusal(value)
        return ",".join(f"{pair[1]}:{pair[2].lower()}" for pair in pairs if pair)

    def allowed(self) -> str:
        return f"{AUTO}, or pairs like F:fruit,L:blade, of the kinds {', '.join(ORGAN_KINDS)}"


_UNITS = (AUTO, *MM_IN)
# Each with its default.
_SETTINGS: tuple[tuple[Parameter, object], ...] = (
    (Number("plant.days", "Length of the run", "days", 1, MAX_DAYS, whole=True), 1),
    (Choice("file.unit", "The unit of coordinates and lengths", _UNITS), AUTO),
    (Choice("file.diameter_unit", "The unit of diameters", (*_UNITS, COORDINATES)), AUTO),
    (Number("file.mm_per_pixel", "An RSML's scale; 0 is the file's own", "mm", 0, 1000), 0.0),
    (Choice("file.up", "The file's axis that points up", (AUTO, *UP)), AUTO),
    (Number("file.interval", "Between the files of a series; 0 is by date", "days", 0, 1000), 0.0),
    (Number("file.plant", "The one plant to take; 0 is all", "", 0, 100_000, whole=True), 0),
    (_Kinds("file.kinds", "What an MTG's classes are, as in F:fruit,L:blade"), AUTO),
    (Colour("colour.stem", "Internodes"), "#6b4a2f"),
    (Colour("colour.leaf", "Leaves and stalks"), "#4b8f3f"),
    (Colour("colour.flower", "Flowers"), "#f2d6e0"),
    (Colour("colour.fruit", "Fruit, pods and nodules"), "#d9583b"),
    (Colour("colour.root", "Roots"), "#efe6cc"),
    (Colour("colour.ground", "The ground, in the flat look"), "#d9cdb4"),
)
DEFAULTS = {parameter.key: default for parameter, default in _SETTINGS}
SOIL = "#4a3c32"  # the ground behind roots
TRACED = without_rules("a traced plant", (each for each, _ in _SETTINGS))
