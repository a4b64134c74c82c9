"""What a maize preset declares. The paper's names are in brackets."""

from ...engine.parameters.declarations import Choice, Colour, Number
from ...engine.parameters.shapes import DETAIL, CrossSection, Function, allometric, timed

MOST_LEAVES = 30


def _by_leaf(key: str, meaning: str, low: float = 0) -> Function:
    return Function(key, meaning, "", low, 10, of="leaf's number", span=(1, MOST_LEAVES))


# fmt: off
PARAMETERS = (
    Number("plant.days", "Length of the run", "days", 1, 120, whole=True),
    Number("plant.emergence", "Day on which the first leaf appears", "days", 0, 120),
    Number("plant.roll", "Turn of the leaves' plane about the stalk", "degrees", -360, 360),
    Choice("plant.first_leaf", "The side on which the first leaf stands", ("right", "left")),

    Number("apex.plastochron", "Time from one leaf to the next (PLASTOCHRON)", "days", 0.5, 30),
    _by_leaf("apex.plastochron_by_leaf", "A factor on that time", low=0.1),
    Number("apex.divergence", "Turn from one leaf to the next", "degrees", -360, 360),
    Number("apex.leaves", "Leaves after which the apex stops", "", 1, MOST_LEAVES, whole=True),

    Number("internode.length", "Scale of the final length (IntLen)", "mm", 0, 500),
    _by_leaf("internode.length_by_leaf", "A factor on it (internode_target_len)"),
    *timed("internode.growth", "Share of the final length reached (internode_length)"),
    *allometric("internode.width", "Diameter, which is that of the stalk", 100),
    _by_leaf("internode.width_by_leaf", "A factor on the diameter (internode_width)"),
    *timed("internode.thickening", "A factor on it by the internode's age; 1 gives the paper's rule"),
    *timed("internode.girth", "A factor on it by the plant's age; 1 gives the paper's rule"),

    Number("leaf.length", "Scale of a blade's final length (LeafLen)", "mm", 0, 2000),
    _by_leaf("leaf.length_by_leaf", "A factor on it (leaf_target_len)"),
    *timed("leaf.growth", "Share of the final length reached (leaf_length)"),
    *allometric("leaf.width", "Greatest width, laid flat", 300),
    _by_leaf("leaf.width_by_leaf", "A factor on the width; 1 gives the paper's rule"),
    Number("leaf.angle", "Scale of the final angle from the stalk (BrAngle)", "degrees", 0, 180),
    _by_leaf("leaf.angle_by_leaf", "A factor on it (br_target_angle)"),
    *timed("leaf.opening", "Share of the final angle reached (br_angle)"),
    Number("leaf.bend", "Scale of the midrib's downward curvature", "degrees a metre", -2000, 2000),
    Function("leaf.bend_along", "A factor on it (leaf_bend)", "", -10, 10),
    _by_leaf("leaf.bend_by_leaf", "Another factor on it; 1 gives the paper's rule"),
    *timed("leaf.drooping", "Share of the final curvature reached; 1 gives the paper's rule"),
    Number("leaf.twist", "Scale of the twist about the midrib", "degrees a metre", -2000, 2000),
    Function("leaf.twist_along", "A factor on it (leaf_twist)", "", -10, 10),
    _by_leaf("leaf.twist_by_leaf", "Another factor on it; 1 gives the paper's rule", low=-10),
    Choice("leaf.twist_sense", "Which way each blade twists; same gives the paper's rule", ("same", "alternate", "random")),
    Number("leaf.green_days", "How long a full-grown blade stays green", "days", 0.1, 365),

    Function("shape.outline", "A blade's width, in any unit (leaf_width)", "", 0, 1000),
    Function("shape.first", "That of the first blade, which has a round tip", "", 0, 1000),
    CrossSection("shape.sheath", "The section at the collar (contour 0)", closed=True),
    CrossSection("shape.blade", "The section at the tip (contour 1)"),
    Number("shape.blend", "The power of the place on the midrib by which one becomes the other", "", 0.01, 5),
    Number("shape.ripple", "Height of the margin's waves, as a share of half the width", "", 0, 1),
    Number("shape.waves", "Waves along a margin; a leaf under leaf.length has fewer and lower ones", "", 0, 12),
    DETAIL,

    Colour("colour.sheath", "A sheath and its internode at 8 days"),
    Colour("colour.old_sheath", "The same at 30 days"),
    Colour("colour.young_leaf", "A leaf in the whorl"),
    Colour("colour.leaf", "A full-grown blade"),
    Colour("colour.old_leaf", "A blade past its green days"),
    Colour("colour.ground", "The ground, in the flat look"),
)
# fmt: on
