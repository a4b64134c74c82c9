"""What a Medicago preset declares."""

from ... import rules as lg

NEVER = 99  # the tables' mark for "not seen during the experiment"


def _growing(stem: str, what: str, unit: str, low: float, high: float) -> tuple[lg.Parameter, ...]:
    """The three numbers of a width or angle that multiplies each day."""
    return (
        lg.Number(f"{stem}_start", None, unit, (low, high), f"{what} at first"),
        lg.Number(f"{stem}_rate", None, "", (1, 10), "Its daily factor"),
        lg.Number(f"{stem}_max", None, unit, (low, high), "Its greatest value"),
    )


# fmt: off
PARAMETERS = (
    lg.Number("plant.days", None, "days", (1, 365), "Length of the run", whole=True),
    lg.Number("plant.roll", None, "degrees", (-360, 360), "Turn of the whole plant about its stem"),
    lg.Number("plant.emergence", None, "days", (0, 365), "Day on which the cotyledons appear"),

    lg.Table("apex.plastochron", None, "days", (0.1, 99), "Wait after making this node; 99 stops the apex", never=NEVER),
    lg.Row("apex.phyllotaxis", None, "degrees", (-360, 360), "Turn to the next leaf on the main shoot"),
    lg.Number("apex.zigzag", None, "degrees", (-45, 45), "Bend of an axis after each trifoliate leaf"),

    lg.Table("internode.length", None, "mm", (0, 500), "Final length"),
    lg.Row("internode.duration", None, "days", (0.1, 99), "Time taken to elongate"),
    lg.Row("internode.wait", None, "days", (0, 99), "Pause before elongating, on the main shoot"),
    *_growing("internode.width", "Diameter", "mm", 0.01, 20),

    lg.Switch("branch.enabled", None, "Whether axillary buds grow out"),
    lg.Row("branch.delay", None, "days", (0, 99), "From a main-shoot node's birth to its bud break; 99 is never", never=NEVER),
    lg.Number("branch.first_leaf", None, "days", (0, 99), "From bud break to the branch's first metamer"),
    lg.Row("branch.wait", None, "days", (0, 99), "Pause before a branch's internode elongates"),
    lg.Number("branch.angle", None, "degrees", (0, 180), "Angle from the main shoot"),
    lg.Number("branch.roll", None, "degrees", (-360, 360), "Turn of a branch's first leaf from the underside"),
    lg.Number("branch.phyllotaxis", None, "degrees", (-360, 360), "Turn to the next leaf on a branch"),
    lg.Row("branch.elasticity", None, "radians", (-1, 1), "Droop after each internode, by the main-shoot node"),

    lg.Row("petiole.length", None, "mm", (0, 500), "Final length"),
    lg.Row("petiole.duration", None, "days", (0.1, 99), "Time taken to elongate"),
    lg.Number("petiole.segments", None, "", (1, 20), "Pieces in which a petiole bends", whole=True),
    lg.Number("petiole.elasticity", None, "radians", (-1, 1), "Droop after each piece"),
    *_growing("petiole.width", "Diameter", "mm", 0.01, 20),
    *_growing("petiole.angle", "Angle from the axis", "degrees", 0.1, 180),

    lg.Number("petiolule.length", None, "mm", (0, 100), "Final length of a side leaflet's or a cotyledon's stalk"),
    lg.Number("petiolule.duration", None, "days", (0.1, 99), "Time taken to elongate"),
    lg.Number("petiolule.terminal", None, "", (0, 20), "How many times longer the terminal leaflet's stalk is"),

    lg.Row("leaf.length", None, "mm", (0, 500), "Final length of a cotyledon (node 0), the unifoliate (1) or a leaflet"),
    lg.Row("leaf.duration", None, "days", (0.1, 99), "Time taken to expand and unfold"),
    lg.Number("leaf.cotyledon_angle", None, "degrees", (0, 180), "Angle of the cotyledons from the stem"),
    lg.Number("leaf.unifoliate_pitch", None, "degrees", (-90, 90), "Dip of the unifoliate blade"),
    lg.Number("leaf.terminal_pitch", None, "degrees", (-90, 90), "Dip of the terminal leaflet"),
    lg.Number("leaf.lateral_pitch", None, "degrees", (-90, 90), "Dip of the side leaflets"),
    *_growing("leaf.spread", "Angle of the side leaflets from the petiole", "degrees", 0.1, 180),

    lg.Table("flower.day", None, "days", (0, 365), "Day on which this node flowers; 0 or unlisted is no flower, 99 no record", blank=0, never=NEVER),
    lg.Number("flower.angle", None, "degrees", (0, 180), "Angle of the pedicel from the axis"),
    lg.Number("flower.size", None, "mm", (0, 100), "Diameter of a flower and length of its pedicel, at stage 1.0"),
    lg.Number("flower.yellow_age", None, "days", (0, 99), "Age at which the petals are yellow"),

    lg.Number("pod.age", None, "days", (1, 99), "Age at which a flower is a pod", whole=True),
    lg.Number("pod.length", None, "mm", (0, 100), "Length at stage 1.0"),
    lg.Number("pod.elasticity", None, "radians", (-1, 1), "Droop after each quarter"),

    lg.Row("stage.leaf", None, "", (0.1, 0.9), "A leaf's decimal (Table 1)", by="day of age"),
    lg.Row("stage.flower", None, "", (0.1, 0.9), "A flower's or pod's decimal (Table 1)", by="day of age"),

    lg.Number("habit.tropism_tilt", None, "degrees", (-180, 180), "Direction of droop, from straight down toward +X"),
    lg.Number("habit.stem_elasticity", None, "radians", (-1, 1), "Droop of the main shoot after each internode"),
    lg.Switch("habit.rests_on_ground", None, "Whether stems and leaves lie on the ground where they meet it"),
    lg.Number("habit.pod_curl", None, "degrees", (0, 360), "Arc of a pod, beyond its droop"),
    lg.Number("habit.pod_width", None, "", (0.01, 1), "A pod's diameter, as a share of its length"),
    lg.Number("habit.bud_length", None, "mm", (0, 20), "Length of the bud drawn at each apex"),

    lg.HalfBlade("shape.cotyledon", None, "Half a cotyledon"),
    lg.HalfBlade("shape.unifoliate", None, "Half the unifoliate blade"),
    lg.HalfBlade("shape.terminal", None, "Half a terminal leaflet"),
    lg.HalfBlade("shape.lateral", None, "Half a side leaflet"),
    lg.Number("shape.teeth", None, "", (0, 30), "Teeth along the last patch of half a leaflet; 0 or at least 4 looks right", whole=True),
    lg.Number("shape.tooth_depth", None, "", (0, 0.2), "Their depth, as a share of the leaflet's length"),

    lg.Colour("colour.stem", None, "Internodes"),
    lg.Colour("colour.stalk", None, "Petioles, petiolules and pedicels"),
    lg.Colour("colour.cotyledon", None, "Cotyledons"),
    lg.Colour("colour.young_leaf", None, "A folded leaf, an apex and a flower bud"),
    lg.Colour("colour.leaf", None, "A leaf just open (stage 0.8)"),
    lg.Colour("colour.mature_leaf", None, "A mature leaf (stage 0.9)"),
    lg.Colour("colour.flower", None, "An open flower"),
    lg.Colour("colour.pod", None, "Pods"),
    lg.Colour("colour.ground", None, "The ground"),
)
# fmt: on
