"""What a maize preset declares. The paper's names are in brackets.

A default of None leaves the value to the preset.
"""

from ... import rules as lg

MOST_LEAVES = 30


def _by_leaf(key: str, meaning: str, low: float = 0) -> lg.Parameter:
    return lg.Function(key, None, "", (low, 10), meaning, of="leaf's number", span=(1, MOST_LEAVES))


# fmt: off
PARAMETERS = (
    lg.Number("plant.days", None, "days", (1, 120), "Length of the run", whole=True),
    lg.Number("plant.emergence", None, "days", (0, 120), "Day on which the first leaf appears"),
    lg.Number("plant.roll", None, "degrees", (-360, 360), "Turn of the leaves' plane about the stalk"),
    lg.Choice("plant.first_leaf", None, ("right", "left"), "The side on which the first leaf stands"),

    lg.Number("apex.plastochron", None, "days", (0.5, 30), "Time from one leaf to the next (PLASTOCHRON)"),
    _by_leaf("apex.plastochron_by_leaf", "A factor on that time", low=0.1),
    lg.Number("apex.divergence", None, "degrees", (-360, 360), "Turn from one leaf to the next"),
    lg.Number("apex.leaves", None, "", (1, MOST_LEAVES), "Leaves after which the apex stops", whole=True),

    lg.Number("internode.length", None, "mm", (0, 500), "Scale of the final length (IntLen)"),
    _by_leaf("internode.length_by_leaf", "A factor on it (internode_target_len)"),
    *lg.Timeline("internode.growth", None, "Share of the final length reached (internode_length)"),
    *lg.Allometry("internode.width", None, 100, "Diameter, which is that of the stalk"),
    _by_leaf("internode.width_by_leaf", "A factor on the diameter (internode_width)"),
    *lg.Timeline("internode.thickening", None, "A factor on it by the internode's age; 1 gives the paper's rule"),
    *lg.Timeline("internode.girth", None, "A factor on it by the plant's age; 1 gives the paper's rule"),

    lg.Number("leaf.length", None, "mm", (0, 2000), "Scale of a blade's final length (LeafLen)"),
    _by_leaf("leaf.length_by_leaf", "A factor on it (leaf_target_len)"),
    *lg.Timeline("leaf.growth", None, "Share of the final length reached (leaf_length)"),
    *lg.Allometry("leaf.width", None, 300, "Greatest width, laid flat"),
    _by_leaf("leaf.width_by_leaf", "A factor on the width; 1 gives the paper's rule"),
    lg.Number("leaf.angle", None, "degrees", (0, 180), "Scale of the final angle from the stalk (BrAngle)"),
    _by_leaf("leaf.angle_by_leaf", "A factor on it (br_target_angle)"),
    *lg.Timeline("leaf.opening", None, "Share of the final angle reached (br_angle)"),
    lg.Number("leaf.bend", None, "degrees a metre", (-2000, 2000), "Scale of the midrib's downward curvature"),
    lg.Function("leaf.bend_along", None, "", (-10, 10), "A factor on it (leaf_bend)"),
    _by_leaf("leaf.bend_by_leaf", "Another factor on it; 1 gives the paper's rule"),
    *lg.Timeline("leaf.drooping", None, "Share of the final curvature reached; 1 gives the paper's rule"),
    lg.Number("leaf.twist", None, "degrees a metre", (-2000, 2000), "Scale of the twist about the midrib"),
    lg.Function("leaf.twist_along", None, "", (-10, 10), "A factor on it (leaf_twist)"),
    _by_leaf("leaf.twist_by_leaf", "Another factor on it; 1 gives the paper's rule", low=-10),
    lg.Choice("leaf.twist_sense", None, ("same", "alternate", "random"), "Which way each blade twists; same gives the paper's rule"),
    lg.Number("leaf.green_days", None, "days", (0.1, 365), "How long a full-grown blade stays green"),

    lg.Function("shape.outline", None, "", (0, 1000), "A blade's width, in any unit (leaf_width)"),
    lg.Function("shape.first", None, "", (0, 1000), "That of the first blade, which has a round tip"),
    lg.CrossSection("shape.sheath", None, "The section at the collar (contour 0)", closed=True),
    lg.CrossSection("shape.blade", None, "The section at the tip (contour 1)"),
    lg.Number("shape.blend", None, "", (0.01, 5), "The power of the place on the midrib by which one becomes the other"),
    lg.Number("shape.ripple", None, "", (0, 1), "Height of the margin's waves, as a share of half the width"),
    lg.Number("shape.waves", None, "", (0, 12), "Waves along a margin; a leaf under leaf.length has fewer and lower ones"),
    lg.Number("shape.detail", 1, "", (1, 4), "Fineness of the meshes: 1 for films, more for close-ups", whole=True),

    lg.Colour("colour.sheath", None, "A sheath and its internode at 8 days"),
    lg.Colour("colour.old_sheath", None, "The same at 30 days"),
    lg.Colour("colour.young_leaf", None, "A leaf in the whorl"),
    lg.Colour("colour.leaf", None, "A full-grown blade"),
    lg.Colour("colour.old_leaf", None, "A blade past its green days"),
    lg.Colour("colour.ground", None, "The ground, in the flat look"),
)
# fmt: on
