"""All that a species is written with, LGrow's own included. See docs/reference/rules.md."""

from importlib import import_module
from types import ModuleType

from ..engine.base.arrays import Array
from ..engine.base.errors import LGrowError
from ..engine.base.organ_codes import flower_code, metamer_code
from ..engine.base.organ_kinds import Kind
from ..engine.base.splines import Spline
from ..engine.growth.colours import ageing, mix, rgb, ripening
from ..engine.growth.curves import Curve, Quantity
from ..engine.growth.functions import (
    Boltzmann,
    allometry,
    daily,
    expolinear,
    geometric,
    linear,
    sigmoid,
    timeline,
)
from ..engine.growth.shape_stages import staged_midrib, staged_outline
from ..engine.lsystem.commands import (
    UP,
    AttachAlong,
    Elasticity,
    Forward,
    GroundContact,
    Level,
    Move,
    Organ,
    Pitch,
    Roll,
    Section,
    Surface,
    Sweep,
    Turn,
    Width,
)
from ..engine.lsystem.derivation import Branch, Here, Word, rule
from ..engine.lsystem.words import folded, strap, tube
from ..engine.model.species import LeafAppearance, MtgFeature, Species
from ..engine.parameters.declarations import Parameter
from ..engine.shapes.bezier import half_blade, halves
from ..engine.shapes.blades import blade
from ..engine.shapes.contours import Contour, blend, circle, contour, rippled
from ..engine.shapes.low_poly import revolved
from ..engine.shapes.surfaces import Shape, sphere
from ..engine.shapes.sweeps import profile, rigid_sweep, steps_to, turning
from .declarations import (
    Allometry,
    Choice,
    Colour,
    CrossSection,
    Function,
    HalfBlade,
    Midribs,
    Number,
    Outlines,
    Row,
    Switch,
    Table,
    Timeline,
    allometry_of,
    timeline_of,
)

_TOPICS = ("measured", "roots", "signals", "trees")  # modules, which are imported on first use
# fmt: off
__all__ = [  # noqa: RUF022, as they are in the order of the docs
    "Species", "Kind", "LeafAppearance", "MtgFeature", "LGrowError",
    "rule", "Here", "Word", "Branch", "Organ", "metamer_code", "flower_code",
    "Turn", "Pitch", "Roll", "Level", "Elasticity", "UP", "GroundContact", "Move",
    "Width", "Section", "Forward", "tube", "strap", "Sweep", "AttachAlong", "Surface", "folded",
    "Curve", "Quantity", "Array", "sigmoid", "linear", "geometric", "expolinear", "daily",
    "timeline", "allometry", "Boltzmann", "ripening", "ageing", "mix", "rgb",
    "Shape", "blade", "sphere", "revolved", "half_blade", "halves", "rigid_sweep",
    "Contour", "circle", "contour", "blend", "rippled",
    "Spline", "steps_to", "profile", "turning", "staged_outline", "staged_midrib",
    "Parameter", "Number", "Row", "Table", "Function", "Switch", "Choice", "Colour",
    "Timeline", "timeline_of", "Allometry", "allometry_of",
    "CrossSection", "HalfBlade", "Outlines", "Midribs",
    "measured", "roots", "signals", "trees",
]
# fmt: on


def __getattr__(name: str) -> ModuleType:
    if name not in _TOPICS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f".{name}", __name__)
