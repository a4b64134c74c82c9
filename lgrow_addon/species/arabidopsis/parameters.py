"""What an Arabidopsis preset declares. The paper's names are in brackets."""

from ...engine.model.preset import MtgFeature
from ...engine.parameters.declarations import Choice, Colour, Number, Parameter, Row, Table
from ...engine.parameters.shapes import (
    MAX_CURVES,
    CrossSection,
    Function,
    Midribs,
    Outlines,
    allometric,
)

LEAF_STAGES = (1, 2, 3, 4)


def _boltzmann(
    key: str, what: str, name: str, unit: str, high: float, kind: type[Number] = Number
) -> tuple[Parameter, ...]:
    return (
        kind(key, f"Final {what} (A2 of {name})", unit, 0, high),
        kind(f"{key}_initial", "The same at first (A1)", unit, 0, high),
        kind(f"{key}_midpoint", "When it is halfway (t0)", "hours", -1000, 5000),
        kind(f"{key}_scale", "How slowly it changes (dt)", "hours", 1, 1000),
    )


def _perianth(kind: str, growth: str, stages: str) -> tuple[Parameter, ...]:
    return (
        *_boltzmann(f"{kind}.width", "width", growth, "mm", 20),
        Row(
            f"{kind}.stages",
            f"The width at each measured stage ({stages})",
            "mm",
            0.001,
            20,
            by="stage",
        ),
    )


def _curve(name: str, key: str) -> MtgFeature:
    keys = (f"{key}_initial", key, f"{key}_midpoint", f"{key}_scale")
    return MtgFeature(name, keys, ("A1", "A2", "t0", "dt"), alone=key)


# The supplement's section 2: what its MTG file holds.
FEATURES = (
    MtgFeature("RM", ("axis.first_flower",), counts=True),
    MtgFeature("RD", ("axis.flower_delay",)),
    MtgFeature("ia", ("axis.divergence",)),
    _curve("il", "internode.length"),
    _curve("lw", "leaf.width"),
    MtgFeature("ls", tuple(f"leaf.stage_{stage}" for stage in LEAF_STAGES)),
    MtgFeature("lc", ("leaf.outline",)),
)

# fmt: off
PARAMETERS = (
    Number("plant.days", "Length of the run, from seeding (TT, which is 600 hours)", "days", 1, 90, whole=True),
    Number("plant.start", "When the seedling appears (T0)", "hours", 0, 2000),
    Number("plant.roll", "Turn of the whole plant about its stem", "degrees", -360, 360),
    Number("plant.visible", "The length, or a leaf's width, from which an organ is drawn and counted", "mm", 0.01, 5),

    Choice("display.show", "What is grown (TO_DISPLAY)", ("plant", "leaf", "leaves", "flower")),
    Number("display.leaf", "The main axis's node whose leaf is shown alone", "", 0, 60, whole=True),
    Number("display.tilt", "Lean of the single flower toward the side camera", "degrees", -90, 90),

    Row("axis.first_flower", "The first node with a flower (RM); 0 or unlisted is no lateral", "", 0, 60, whole=True, by="axis", blank=0),
    Row("axis.flower_delay", "From the main axis's first flower to this one's (RD)", "hours", 0, 2000, by="axis"),
    Table("axis.divergence", "Turn from the leaf below (ia)", "degrees", -360, 360),
    Number("axis.tropism", "Upward turn of the main axis after each piece", "radians", -0.5, 0.5),
    Number("axis.lateral_angle", "Angle of a lateral from the main axis", "degrees", 0, 180),
    Number("axis.lateral_tropism", "Its upward turn after each piece", "radians", -0.5, 0.5),

    *_boltzmann("internode.length", "length under a leaf", "il", "mm", 300, Table),
    *allometric("internode.width", "Diameter of any internode", 10),

    *_boltzmann("leaf.width", "width", "lw", "mm", 100, Table),
    *(Table(f"leaf.stage_{stage}", f"The width at measured stage {stage} (ls); 0 is none", "mm", 0, 100, never=0) for stage in LEAF_STAGES),
    Table("leaf.outline", "The first stage's place in shape.leaves, from 0 (lc)", "", 0, MAX_CURVES - 1, whole=True),
    Table("leaf.angle", "Final angle from the axis (LA)", "degrees", 0, 180),
    Number("leaf.angle_initial", "That angle at first", "degrees", 0, 180),
    Number("leaf.angle_lag", "How much later than the width it is halfway", "hours", -500, 500),
    Number("leaf.curvature", "Downward curvature of the midrib", "degrees a mm", -20, 20),
    Number("leaf.twist", "Twist about the midrib", "degrees a mm", -20, 20),
    Number("leaf.green_hours", "How long a grown leaf stays green", "hours", 1, 5000),

    Number("flower.first", "When the main axis's first flower appears (RT)", "hours", 0, 2000),
    Number("flower.plastochron", "From one flower to the next (PL)", "hours", 1, 500),
    Number("flower.divergence", "Turn from one flower to the next (XA)", "degrees", -360, 360),
    Number("flower.most", "Flowers after which an axis stops", "", 1, 200, whole=True),

    *_boltzmann("raceme.length", "length of the internode under a flower", "XL", "mm", 100),

    *_boltzmann("pedicel.length", "length", "DL", "mm", 100),
    *_boltzmann("pedicel.angle", "angle from the axis", "DA", "degrees", 180),
    *allometric("pedicel.width", "Diameter", 5),
    Number("pedicel.tropism", "Upward turn after each piece", "radians", -0.5, 0.5),

    *_perianth("sepal", "SW", "ss"),
    *_perianth("petal", "PW", "ps"),

    *_boltzmann("stamen.length", "length of the four long stamens", "AL", "mm", 20),
    *allometric("stamen.width", "A filament's diameter", 2),
    Number("stamen.anther", "How many times wider the anther is", "", 1, 10),
    Number("stamen.angle", "Lean of the filament's base", "degrees", 0, 90),
    Number("stamen.tropism", "Upward turn after each piece", "radians", -0.5, 0.5),

    *_boltzmann("carpel.length", "length, as a silique", "CL", "mm", 100),
    *allometric("carpel.width", "Diameter", 10),
    Number("carpel.shedding_length", "Its length when the sepals, petals and stamens drop (PR)", "mm", 0, 100),

    Outlines("shape.leaves", "The leaves' outlines"),
    CrossSection("shape.leaf_section", "A leaf's section"),
    Outlines("shape.sepals", "A sepal's outline at each stage"),
    Midribs("shape.sepal_axes", "Its midrib at each stage"),
    CrossSection("shape.sepal_section", "Its section"),
    Outlines("shape.petals", "A petal's outline at each stage"),
    Midribs("shape.petal_axes", "Its midrib at each stage"),
    CrossSection("shape.petal_section", "Its section"),
    Function("shape.carpel", "The carpel's diameter, in any unit (cc)", "", 0, 1000),

    Colour("colour.stem", "Internodes and pedicels"),
    Colour("colour.young_leaf", "A new leaf"),
    Colour("colour.leaf", "A grown leaf"),
    Colour("colour.old_leaf", "A leaf past its green hours"),
    Colour("colour.sepal", "Sepals"),
    Colour("colour.petal", "Petals"),
    Colour("colour.stamen", "Stamens"),
    Colour("colour.carpel", "A young carpel"),
    Colour("colour.silique", "A full-grown silique"),
    Colour("colour.ground", "The ground, in the flat look"),
)
# fmt: on
