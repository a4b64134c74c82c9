"""What a soybean preset declares."""

from ... import rules as lg
from ...rules import measured

SIDES = "RULD"


def _by_region(
    key: str, meaning: str, unit: str, high: float, *, whole: bool = False
) -> lg.Parameter:
    return lg.Row(key, None, unit, (0, high), meaning, whole=whole, by="region", never=0, first=1)


def _places(root: str, base: str) -> tuple[lg.Parameter, ...]:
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
    lg.Number("plant.days", None, "days", (1, 365), "Length of the run", whole=True),
    lg.Number("plant.roll", None, "degrees", (-360, 360), "Bearing of the first cotyledon and of side R, from +X toward +Y"),
    lg.Choice("plant.parts", "whole", ("whole", "shoot", "roots"), "What is grown"),

    *measured.Sampling(None, None),

    measured.Samples("internode.length", None, "mm", (0, 500), "Length; that of m1 is the hypocotyl's", first_row="m1"),
    measured.Samples("internode.diameter", None, "mm", (0, 30), "Diameter", first_row="m1"),
    measured.Samples("cotyledon.length", None, "mm", (0, 100), "Length", first_row="m1_1"),
    measured.Samples("cotyledon.width", None, "mm", (0, 100), "Width", first_row="m1_1"),
    measured.Samples("petiole.length", None, "mm", (0, 500), "Length", first_row="m2_1"),
    measured.Samples("petiole.diameter", None, "mm", (0, 30), "Diameter", first_row="m2_1"),
    measured.Samples("petiolule.length", None, "mm", (0, 100), "Length", first_row="m3_1"),
    measured.Samples("petiolule.diameter", None, "mm", (0, 30), "Diameter", first_row="m3_1"),
    measured.Samples("blade.length", None, "mm", (0, 300), "Length of a unifoliate blade or a leaflet", first_row="m2_1"),
    measured.Samples("blade.width", None, "mm", (0, 300), "Its width", first_row="m2_1"),
    measured.Samples("leaf.dry_weight", None, "mg", (0, 10_000), "Of a cotyledon or a whole leaf; only the signals use it", first_row="m1_1"),

    measured.Samples("root.primary_length", None, "mm", (0, 2000), "Length of the primary root"),
    measured.Samples("root.lateral_length", None, "mm", (0, 1000), "Mean length of a region's lateral roots", first_row="r1"),

    lg.Number("map.regions", None, "", (1, 20), "Regions of the primary root that bear laterals and nodules", whole=True),
    lg.Number("map.region_length", None, "mm", (1, 500), "Length of each"),
    _by_region("map.segments", "Segments, each with a site on sides R, U, L and D in turn", "", 100, whole=True),
    _by_region("map.interval", "From one site to the next", "mm", 100),
    *(_by_region(f"map.chance_{side.lower()}", f"Probability of a lateral at a site on side {side}", "", 1) for side in SIDES),

    measured.Samples("nodulation.primary_count", None, "", (0, 1000), "Nodules on the primary root in a region", whole=True, first_row="r1"),
    measured.Samples("nodulation.lateral_count", None, "", (0, 2000), "Nodules on all of a region's laterals", whole=True, first_row="r1"),
    *_places("primary", "the collar"),
    *_places("lateral", "a lateral's base"),

    lg.Switch("nodule.enabled", True, "Whether the roots nodulate; false is a plant that was not inoculated"),
    lg.Number("nodule.hidden_days", None, "days", (0, 30), "From its initiation to its appearance"),
    lg.Number("nodule.rate", None, "mm a day", (0.01, 5), "Growth in diameter, from its initiation"),
    lg.Number("nodule.diameter", None, "mm", (0.1, 20), "Its greatest diameter"),

    lg.Switch("signal.enabled", None, "Whether the signals run, and stop some of the nodules above"),
    lg.Switch("signal.cotyledons", None, "Whether cotyledons make SDI, as leaves do"),
    lg.Number("signal.q_speed", None, "mm a day", (1, 5000), "Speed of Q, from the roots to the leaves"),
    lg.Number("signal.sdi_speed", None, "mm a day", (1, 5000), "Speed of SDI, from the leaves to the roots"),
    lg.Number("signal.ratio", None, "", (0, 1000), "The Q that one source makes in a day, over the daily flow of SDI that stops a nodule"),
    lg.Choice("signal.q_from", None, ("primordia", "nodules"), "What makes Q: a primordium until it appears, or a nodule of any age"),
    lg.Number("signal.unit", None, "mm", (0.1, 10), "Length of the units between which signals move (UNIT)"),
    lg.Number("signal.sections", None, "", (1, 240), "Sections of a day, between which the plant grows (DIV)", whole=True),

    lg.Number("rooting.bare_tip", None, "mm", (0, 200), "Length behind the primary root's tip that has no laterals"),
    lg.Number("rooting.spread", None, "", (0, 1), "Spread of the laterals' growth about their region's mean (sd of its logarithm)"),
    lg.Number("rooting.gradient", None, "", (0.2, 5), "How many times faster a region's first lateral grows than its last"),
    lg.Number("rooting.dip", None, "degrees", (5, 85), "Angle below level at which a lateral sets out"),
    lg.Number("rooting.gravitropism", None, "degrees a cm", (0, 90), "Downward turn of a level lateral"),
    lg.Number("rooting.lateral_wander", None, "degrees", (0, 45), "Random turn of a lateral in a centimetre (sd)"),
    lg.Number("rooting.primary_wander", None, "degrees", (0, 20), "The same for the primary root"),
    lg.Number("rooting.primary_diameter", None, "mm", (0.05, 10), "Diameter of the primary root, well below the hypocotyl"),
    lg.Number("rooting.lateral_diameter", None, "mm", (0.05, 5), "Diameter of a lateral at its base"),

    lg.Number("habit.hook", None, "degrees", (0, 180), "Bend of the hypocotyl as it comes up"),
    lg.Number("habit.hook_days", None, "days", (0.5, 30), "Day by which it is straight"),
    lg.Number("habit.sway", None, "degrees", (-30, 30), "Lean of the middle of an internode"),
    lg.Number("habit.zigzag", None, "degrees", (-30, 30), "Bend of the stem away from each trifoliate leaf"),
    lg.Number("habit.phyllotaxis", None, "degrees", (-360, 360), "Turn from one trifoliate leaf to the next"),
    lg.Number("habit.opening_days", None, "days", (0.5, 30), "Age by which a leaf has opened"),
    lg.Number("habit.cotyledon_angle", None, "degrees", (0, 180), "Angle of an open cotyledon from the stem"),
    lg.Number("habit.unifoliate_angle", None, "degrees", (0, 180), "Angle of a unifoliate leaf's petiole from the stem"),
    lg.Number("habit.trifoliate_angle", None, "degrees", (0, 180), "Angle of a trifoliate leaf's petiole from the stem"),
    lg.Number("habit.tilt", None, "degrees", (-90, 90), "Slope of an open trifoliate leaf, and twice that of a unifoliate one"),
    lg.Number("habit.droop", None, "degrees", (-90, 90), "Further dip of each blade"),
    lg.Number("habit.spread", None, "degrees", (0, 180), "Angle of the side leaflets from the terminal one"),
    lg.Number("habit.twist", None, "degrees", (-90, 90), "Roll of an open blade about its midrib"),

    lg.HalfBlade("shape.cotyledon", None, "Half a cotyledon's upper face"),
    lg.HalfBlade("shape.unifoliate", None, "Half a unifoliate blade"),
    lg.HalfBlade("shape.leaflet", None, "Half a leaflet"),
    lg.Number("shape.cotyledon_thickness", None, "", (0, 1), "As a share of its width"),
    lg.Number("shape.detail", 1, "", (1, 4), "Fineness of the meshes: 1 for films, more for close-ups", whole=True),

    lg.Colour("colour.stem", None, "Internodes, petioles and petiolules"),
    lg.Colour("colour.seed", None, "The hypocotyl and the cotyledons as they come up"),
    lg.Colour("colour.cotyledon", None, "Open cotyledons"),
    lg.Colour("colour.young_leaf", None, "A folded leaf, and the apex"),
    lg.Colour("colour.leaf", None, "A grown leaf"),
    lg.Colour("colour.root", None, "Roots"),
    lg.Colour("colour.nodule", None, "Nodules"),
    lg.Colour("colour.ground", None, "The ground"),
)
# fmt: on
