"""What an Arabidopsis preset declares. The paper's names are in brackets."""

from collections.abc import Callable

from ... import rules as lg

LEAF_STAGES = (1, 2, 3, 4)
MAX_OUTLINES = 500


def _boltzmann(
    key: str,
    what: str,
    name: str,
    unit: str,
    high: float,
    kind: Callable[..., lg.Parameter] = lg.Number,
) -> tuple[lg.Parameter, ...]:
    return (
        kind(key, None, unit, (0, high), f"Final {what} (A2 of {name})"),
        kind(f"{key}_initial", None, unit, (0, high), "The same at first (A1)"),
        kind(f"{key}_midpoint", None, "hours", (-1000, 5000), "When it is halfway (t0)"),
        kind(f"{key}_scale", None, "hours", (1, 1000), "How slowly it changes (dt)"),
    )


def _perianth(kind: str, growth: str, stages: str) -> tuple[lg.Parameter, ...]:
    return (
        *_boltzmann(f"{kind}.width", "width", growth, "mm", 20),
        lg.Row(
            f"{kind}.stages",
            None,
            "mm",
            (0.001, 20),
            f"The width at each measured stage ({stages})",
            by="stage",
        ),
    )


def _curve(name: str, key: str) -> lg.MtgFeature:
    keys = (f"{key}_initial", key, f"{key}_midpoint", f"{key}_scale")
    return lg.MtgFeature(name, keys, parts=("A1", "A2", "t0", "dt"), alone=key)


# The supplement's section 2: what its MTG file holds.
FEATURES = (
    lg.MtgFeature("RM", ("axis.first_flower",), counts=True),
    lg.MtgFeature("RD", ("axis.flower_delay",)),
    lg.MtgFeature("ia", ("axis.divergence",)),
    _curve("il", "internode.length"),
    _curve("lw", "leaf.width"),
    lg.MtgFeature("ls", tuple(f"leaf.stage_{stage}" for stage in LEAF_STAGES)),
    lg.MtgFeature("lc", ("leaf.outline",)),
)

# fmt: off
PARAMETERS = (
    lg.Number("plant.days", None, "days", (1, 90), "Length of the run, from seeding (TT, which is 600 hours)", whole=True),
    lg.Number("plant.start", None, "hours", (0, 2000), "When the seedling appears (T0)"),
    lg.Number("plant.roll", None, "degrees", (-360, 360), "Turn of the whole plant about its stem"),
    lg.Number("plant.visible", None, "mm", (0.01, 5), "The length, or a leaf's width, from which an organ is drawn and counted"),

    lg.Choice("display.show", None, ("plant", "leaf", "leaves", "flower"), "What is grown (TO_DISPLAY)"),
    lg.Number("display.leaf", None, "", (0, 60), "The main axis's node whose leaf is shown alone", whole=True),
    lg.Number("display.tilt", None, "degrees", (-90, 90), "Lean of the single flower toward the side camera"),

    lg.Row("axis.first_flower", None, "", (0, 60), "The first node with a flower (RM); 0 or unlisted is no lateral", whole=True, by="axis", blank=0),
    lg.Row("axis.flower_delay", None, "hours", (0, 2000), "From the main axis's first flower to this one's (RD)", by="axis"),
    lg.Table("axis.divergence", None, "degrees", (-360, 360), "Turn from the leaf below (ia)"),
    lg.Number("axis.tropism", None, "radians", (-0.5, 0.5), "Upward turn of the main axis after each piece"),
    lg.Number("axis.lateral_angle", None, "degrees", (0, 180), "Angle of a lateral from the main axis"),
    lg.Number("axis.lateral_tropism", None, "radians", (-0.5, 0.5), "Its upward turn after each piece"),

    *_boltzmann("internode.length", "length under a leaf", "il", "mm", 300, lg.Table),
    *lg.Allometry("internode.width", None, 10, "Diameter of any internode"),

    *_boltzmann("leaf.width", "width", "lw", "mm", 100, lg.Table),
    *(lg.Table(f"leaf.stage_{stage}", None, "mm", (0, 100), f"The width at measured stage {stage} (ls); 0 is none", never=0) for stage in LEAF_STAGES),
    lg.Table("leaf.outline", None, "", (0, MAX_OUTLINES - 1), "The first stage's place in shape.leaves, from 0 (lc)", whole=True),
    lg.Table("leaf.angle", None, "degrees", (0, 180), "Final angle from the axis (LA)"),
    lg.Number("leaf.angle_initial", None, "degrees", (0, 180), "That angle at first"),
    lg.Number("leaf.angle_lag", None, "hours", (-500, 500), "How much later than the width it is halfway"),
    lg.Number("leaf.curvature", None, "degrees a mm", (-20, 20), "Downward curvature of the midrib"),
    lg.Number("leaf.twist", None, "degrees a mm", (-20, 20), "Twist about the midrib"),
    lg.Number("leaf.green_hours", None, "hours", (1, 5000), "How long a grown leaf stays green"),

    lg.Number("flower.first", None, "hours", (0, 2000), "When the main axis's first flower appears (RT)"),
    lg.Number("flower.plastochron", None, "hours", (1, 500), "From one flower to the next (PL)"),
    lg.Number("flower.divergence", None, "degrees", (-360, 360), "Turn from one flower to the next (XA)"),
    lg.Number("flower.most", None, "", (1, 200), "Flowers after which an axis stops", whole=True),

    *_boltzmann("raceme.length", "length of the internode under a flower", "XL", "mm", 100),

    *_boltzmann("pedicel.length", "length", "DL", "mm", 100),
    *_boltzmann("pedicel.angle", "angle from the axis", "DA", "degrees", 180),
    *lg.Allometry("pedicel.width", None, 5, "Diameter"),
    lg.Number("pedicel.tropism", None, "radians", (-0.5, 0.5), "Upward turn after each piece"),

    *_perianth("sepal", "SW", "ss"),
    *_perianth("petal", "PW", "ps"),

    *_boltzmann("stamen.length", "length of the four long stamens", "AL", "mm", 20),
    *lg.Allometry("stamen.width", None, 2, "A filament's diameter"),
    lg.Number("stamen.anther", None, "", (1, 10), "How many times wider the anther is"),
    lg.Number("stamen.angle", None, "degrees", (0, 90), "Lean of the filament's base"),
    lg.Number("stamen.tropism", None, "radians", (-0.5, 0.5), "Upward turn after each piece"),

    *_boltzmann("carpel.length", "length, as a silique", "CL", "mm", 100),
    *lg.Allometry("carpel.width", None, 10, "Diameter"),
    lg.Number("carpel.shedding_length", None, "mm", (0, 100), "Its length when the sepals, petals and stamens drop (PR)"),

    lg.Outlines("shape.leaves", None, "The leaves' outlines"),
    lg.CrossSection("shape.leaf_section", None, "A leaf's section"),
    lg.Outlines("shape.sepals", None, "A sepal's outline at each stage"),
    lg.Midribs("shape.sepal_axes", None, "Its midrib at each stage"),
    lg.CrossSection("shape.sepal_section", None, "Its section"),
    lg.Outlines("shape.petals", None, "A petal's outline at each stage"),
    lg.Midribs("shape.petal_axes", None, "Its midrib at each stage"),
    lg.CrossSection("shape.petal_section", None, "Its section"),
    lg.Function("shape.carpel", None, "", (0, 1000), "The carpel's diameter, in any unit (cc)"),

    lg.Colour("colour.stem", None, "Internodes and pedicels"),
    lg.Colour("colour.young_leaf", None, "A new leaf"),
    lg.Colour("colour.leaf", None, "A grown leaf"),
    lg.Colour("colour.old_leaf", None, "A leaf past its green hours"),
    lg.Colour("colour.sepal", None, "Sepals"),
    lg.Colour("colour.petal", None, "Petals"),
    lg.Colour("colour.stamen", None, "Stamens"),
    lg.Colour("colour.carpel", None, "A young carpel"),
    lg.Colour("colour.silique", None, "A full-grown silique"),
    lg.Colour("colour.ground", None, "The ground, in the flat look"),
)
# fmt: on
