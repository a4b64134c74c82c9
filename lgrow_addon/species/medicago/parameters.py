"""What a Medicago preset declares."""

from ...engine.parameters.declarations import Colour, Number, Parameter, Row, Switch, Table
from ...engine.parameters.shapes import HalfBlade

NEVER = 99  # the tables' mark for "not seen during the experiment"


def _growing(stem: str, what: str, unit: str, low: float, high: float) -> tuple[Parameter, ...]:
    """The three numbers of a width or angle that multiplies each day."""
    return (
        Number(f"{stem}_start", f"{what} at first", unit, low, high),
        Number(f"{stem}_rate", "Its daily factor", "", 1, 10),
        Number(f"{stem}_max", "Its greatest value", unit, low, high),
    )


# fmt: off
PARAMETERS = (
    Number("plant.days", "Length of the run", "days", 1, 365, whole=True),
    Number("plant.roll", "Turn of the whole plant about its stem", "degrees", -360, 360),
    Number("plant.emergence", "Day on which the cotyledons appear", "days", 0, 365),

    Table("apex.plastochron", "Wait after making this node; 99 stops the apex", "days", 0.1, 99, never=NEVER),
    Row("apex.phyllotaxis", "Turn to the next leaf on the main shoot", "degrees", -360, 360),
    Number("apex.zigzag", "Bend of an axis after each trifoliate leaf", "degrees", -45, 45),

    Table("internode.length", "Final length", "mm", 0, 500),
    Row("internode.duration", "Time taken to elongate", "days", 0.1, 99),
    Row("internode.wait", "Pause before elongating, on the main shoot", "days", 0, 99),
    *_growing("internode.width", "Diameter", "mm", 0.01, 20),

    Switch("branch.enabled", "Whether axillary buds grow out"),
    Row("branch.delay", "From a main-shoot node's birth to its bud break; 99 is never", "days", 0, 99, never=NEVER),
    Number("branch.first_leaf", "From bud break to the branch's first metamer", "days", 0, 99),
    Row("branch.wait", "Pause before a branch's internode elongates", "days", 0, 99),
    Number("branch.angle", "Angle from the main shoot", "degrees", 0, 180),
    Number("branch.roll", "Turn of a branch's first leaf from the underside", "degrees", -360, 360),
    Number("branch.phyllotaxis", "Turn to the next leaf on a branch", "degrees", -360, 360),
    Row("branch.elasticity", "Droop after each internode, by the main-shoot node", "radians", -1, 1),

    Row("petiole.length", "Final length", "mm", 0, 500),
    Row("petiole.duration", "Time taken to elongate", "days", 0.1, 99),
    Number("petiole.segments", "Pieces in which a petiole bends", "", 1, 20, whole=True),
    Number("petiole.elasticity", "Droop after each piece", "radians", -1, 1),
    *_growing("petiole.width", "Diameter", "mm", 0.01, 20),
    *_growing("petiole.angle", "Angle from the axis", "degrees", 0.1, 180),

    Number("petiolule.length", "Final length of a side leaflet's or a cotyledon's stalk", "mm", 0, 100),
    Number("petiolule.duration", "Time taken to elongate", "days", 0.1, 99),
    Number("petiolule.terminal", "How many times longer the terminal leaflet's stalk is", "", 0, 20),

    Row("leaf.length", "Final length of a cotyledon (node 0), the unifoliate (1) or a leaflet", "mm", 0, 500),
    Row("leaf.duration", "Time taken to expand and unfold", "days", 0.1, 99),
    Number("leaf.cotyledon_angle", "Angle of the cotyledons from the stem", "degrees", 0, 180),
    Number("leaf.unifoliate_pitch", "Dip of the unifoliate blade", "degrees", -90, 90),
    Number("leaf.terminal_pitch", "Dip of the terminal leaflet", "degrees", -90, 90),
    Number("leaf.lateral_pitch", "Dip of the side leaflets", "degrees", -90, 90),
    *_growing("leaf.spread", "Angle of the side leaflets from the petiole", "degrees", 0.1, 180),

    Table("flower.day", "Day on which this node flowers; 0 or unlisted is no flower, 99 no record", "days", 0, 365, blank=0, never=NEVER),
    Number("flower.angle", "Angle of the pedicel from the axis", "degrees", 0, 180),
    Number("flower.size", "Diameter of a flower and length of its pedicel, at stage 1.0", "mm", 0, 100),
    Number("flower.yellow_age", "Age at which the petals are yellow", "days", 0, 99),

    Number("pod.age", "Age at which a flower is a pod", "days", 1, 99, whole=True),
    Number("pod.length", "Length at stage 1.0", "mm", 0, 100),
    Number("pod.elasticity", "Droop after each quarter", "radians", -1, 1),

    Row("stage.leaf", "A leaf's decimal (Table 1)", "", 0.1, 0.9, by="day of age"),
    Row("stage.flower", "A flower's or pod's decimal (Table 1)", "", 0.1, 0.9, by="day of age"),

    Number("habit.tropism_tilt", "Direction of droop, from straight down toward +X", "degrees", -180, 180),
    Number("habit.stem_elasticity", "Droop of the main shoot after each internode", "radians", -1, 1),
    Switch("habit.rests_on_ground", "Whether stems and leaves lie on the ground where they meet it"),
    Number("habit.pod_curl", "Arc of a pod, beyond its droop", "degrees", 0, 360),
    Number("habit.pod_width", "A pod's diameter, as a share of its length", "", 0.01, 1),
    Number("habit.bud_length", "Length of the bud drawn at each apex", "mm", 0, 20),

    HalfBlade("shape.cotyledon", "Half a cotyledon"),
    HalfBlade("shape.unifoliate", "Half the unifoliate blade"),
    HalfBlade("shape.terminal", "Half a terminal leaflet"),
    HalfBlade("shape.lateral", "Half a side leaflet"),
    Number("shape.teeth", "Teeth along the last patch of half a leaflet; 0 or at least 4 looks right", "", 0, 30, whole=True),
    Number("shape.tooth_depth", "Their depth, as a share of the leaflet's length", "", 0, 0.2),

    Colour("colour.stem", "Internodes"),
    Colour("colour.stalk", "Petioles, petiolules and pedicels"),
    Colour("colour.cotyledon", "Cotyledons"),
    Colour("colour.young_leaf", "A folded leaf, an apex and a flower bud"),
    Colour("colour.leaf", "A leaf just open (stage 0.8)"),
    Colour("colour.mature_leaf", "A mature leaf (stage 0.9)"),
    Colour("colour.flower", "An open flower"),
    Colour("colour.pod", "Pods"),
    Colour("colour.ground", "The ground"),
)
# fmt: on
