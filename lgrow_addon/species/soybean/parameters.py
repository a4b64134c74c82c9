"""What a soybean preset declares."""

from ...engine.lsystem.measured_tables import SAMPLING, SampleRow, SampleTable
from ...engine.parameters.declarations import Choice, Colour, Number, Parameter, Row, Switch
from ...engine.parameters.shapes import DETAIL, HalfBlade

SIDES = "RULD"


def _by_region(key: str, meaning: str, unit: str, high: float, *, whole: bool = False) -> Row:
    return Row(key, meaning, unit, 0, high, whole, by="region", never=0, counts_from=1)


def _places(root: str, base: str) -> tuple[Parameter, ...]:
    """A row of Tables 4 and 10."""
    return (
        _by_region(
            f"nodulation.{root}_first", f"The first nodule, from {base}; 0 is no record", "mm", 2000
        ),
        _by_region(f"nodulation.{root}_last", "The last one", "mm", 2000),
        _by_region(f"nodulation.{root}_interval", "From one to the next", "mm", 2000),
    )


# fmt: off
PARAMETERS = (
    Number("plant.days", "Length of the run", "days", 1, 365, whole=True),
    Number("plant.roll", "Bearing of the first cotyledon and of side R, from +X toward +Y", "degrees", -360, 360),
    Choice("plant.parts", "What is grown", ("whole", "shoot", "roots")),

    *SAMPLING,

    SampleTable("internode.length", "Length; that of m1 is the hypocotyl's", "mm", 0, 500),
    SampleTable("internode.diameter", "Diameter", "mm", 0, 30),
    SampleTable("cotyledon.length", "Length", "mm", 0, 100, first_row="m1_1"),
    SampleTable("cotyledon.width", "Width", "mm", 0, 100, first_row="m1_1"),
    SampleTable("petiole.length", "Length", "mm", 0, 500, first_row="m2_1"),
    SampleTable("petiole.diameter", "Diameter", "mm", 0, 30, first_row="m2_1"),
    SampleTable("petiolule.length", "Length", "mm", 0, 100, first_row="m3_1"),
    SampleTable("petiolule.diameter", "Diameter", "mm", 0, 30, first_row="m3_1"),
    SampleTable("blade.length", "Length of a unifoliate blade or a leaflet", "mm", 0, 300, first_row="m2_1"),
    SampleTable("blade.width", "Its width", "mm", 0, 300, first_row="m2_1"),
    SampleTable("leaf.dry_weight", "Of a cotyledon or a whole leaf; only the signals use it", "mg", 0, 10_000, first_row="m1_1"),

    SampleRow("root.primary_length", "Length of the primary root", "mm", 0, 2000),
    SampleTable("root.lateral_length", "Mean length of a region's lateral roots", "mm", 0, 1000, first_row="r1"),

    Number("map.regions", "Regions of the primary root that bear laterals and nodules", "", 1, 20, whole=True),
    Number("map.region_length", "Length of each", "mm", 1, 500),
    _by_region("map.segments", "Segments, each with a site on sides R, U, L and D in turn", "", 100, whole=True),
    _by_region("map.interval", "From one site to the next", "mm", 100),
    *(_by_region(f"map.chance_{side.lower()}", f"Probability of a lateral at a site on side {side}", "", 1) for side in SIDES),

    SampleTable("nodulation.primary_count", "Nodules on the primary root in a region", "", 0, 1000, whole=True, first_row="r1"),
    SampleTable("nodulation.lateral_count", "Nodules on all of a region's laterals", "", 0, 2000, whole=True, first_row="r1"),
    *_places("primary", "the collar"),
    *_places("lateral", "a lateral's base"),

    Switch("nodule.enabled", "Whether the roots nodulate; false is a plant that was not inoculated"),
    Number("nodule.hidden_days", "From its initiation to its appearance", "days", 0, 30),
    Number("nodule.rate", "Growth in diameter, from its initiation", "mm a day", 0.01, 5),
    Number("nodule.diameter", "Its greatest diameter", "mm", 0.1, 20),

    Switch("signal.enabled", "Whether the signals run, and stop some of the nodules above"),
    Switch("signal.cotyledons", "Whether cotyledons make SDI, as leaves do"),
    Number("signal.q_speed", "Speed of Q, from the roots to the leaves", "mm a day", 1, 5000),
    Number("signal.sdi_speed", "Speed of SDI, from the leaves to the roots", "mm a day", 1, 5000),
    Number("signal.ratio", "The Q that one source makes in a day, over the daily flow of SDI that stops a nodule", "", 0, 1000),
    Choice("signal.q_from", "What makes Q: a primordium until it appears, or a nodule of any age", ("primordia", "nodules")),
    Number("signal.unit", "Length of the units between which signals move (UNIT)", "mm", 0.1, 10),
    Number("signal.sections", "Sections of a day, between which the plant grows (DIV)", "", 1, 240, whole=True),

    Number("rooting.bare_tip", "Length behind the primary root's tip that has no laterals", "mm", 0, 200),
    Number("rooting.spread", "Spread of the laterals' growth about their region's mean (sd of its logarithm)", "", 0, 1),
    Number("rooting.gradient", "How many times faster a region's first lateral grows than its last", "", 0.2, 5),
    Number("rooting.dip", "Angle below level at which a lateral sets out", "degrees", 5, 85),
    Number("rooting.gravitropism", "Downward turn of a level lateral", "degrees a cm", 0, 90),
    Number("rooting.lateral_wander", "Random turn of a lateral in a centimetre (sd)", "degrees", 0, 45),
    Number("rooting.primary_wander", "The same for the primary root", "degrees", 0, 20),
    Number("rooting.primary_diameter", "Diameter of the primary root, well below the hypocotyl", "mm", 0.05, 10),
    Number("rooting.lateral_diameter", "Diameter of a lateral at its base", "mm", 0.05, 5),

    Number("habit.hook", "Bend of the hypocotyl as it comes up", "degrees", 0, 180),
    Number("habit.hook_days", "Day by which it is straight", "days", 0.5, 30),
    Number("habit.sway", "Lean of the middle of an internode", "degrees", -30, 30),
    Number("habit.zigzag", "Bend of the stem away from each trifoliate leaf", "degrees", -30, 30),
    Number("habit.phyllotaxis", "Turn from one trifoliate leaf to the next", "degrees", -360, 360),
    Number("habit.opening_days", "Age by which a leaf has opened", "days", 0.5, 30),
    Number("habit.cotyledon_angle", "Angle of an open cotyledon from the stem", "degrees", 0, 180),
    Number("habit.unifoliate_angle", "Angle of a unifoliate leaf's petiole from the stem", "degrees", 0, 180),
    Number("habit.trifoliate_angle", "Angle of a trifoliate leaf's petiole from the stem", "degrees", 0, 180),
    Number("habit.tilt", "Slope of an open trifoliate leaf, and twice that of a unifoliate one", "degrees", -90, 90),
    Number("habit.droop", "Further dip of each blade", "degrees", -90, 90),
    Number("habit.spread", "Angle of the side leaflets from the terminal one", "degrees", 0, 180),
    Number("habit.twist", "Roll of an open blade about its midrib", "degrees", -90, 90),

    HalfBlade("shape.cotyledon", "Half a cotyledon's upper face"),
    HalfBlade("shape.unifoliate", "Half a unifoliate blade"),
    HalfBlade("shape.leaflet", "Half a leaflet"),
    Number("shape.cotyledon_thickness", "As a share of its width", "", 0, 1),
    DETAIL,

    Colour("colour.stem", "Internodes, petioles and petiolules"),
    Colour("colour.seed", "The hypocotyl and the cotyledons as they come up"),
    Colour("colour.cotyledon", "Open cotyledons"),
    Colour("colour.young_leaf", "A folded leaf, and the apex"),
    Colour("colour.leaf", "A grown leaf"),
    Colour("colour.root", "Roots"),
    Colour("colour.nodule", "Nodules"),
    Colour("colour.ground", "The ground"),
)
# fmt: on
