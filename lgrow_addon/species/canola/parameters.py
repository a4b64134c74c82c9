"""What a canola preset declares. The paper's names are in brackets."""

from ... import rules as lg


def _by_place(
    key: str, meaning: str, low: float = 0, high: float = 10, last: float = 1
) -> lg.Parameter:
    return lg.Function(key, None, "", (low, high), meaning, of="place on the axis", span=(0, last))


def _lengths(group: str, name: str, high: float) -> tuple[lg.Parameter, ...]:
    return (
        lg.Number(
            f"{group}.length",
            None,
            "mm",
            (0, high),
            f"Final length, at the foot of a raceme ({name}Len)",
        ),
        lg.Number(
            f"{group}.length_exponent",
            None,
            "",
            (0, 2),
            f"The power of its internode's length that it follows (Exp{name}Len)",
        ),
    )


# fmt: off
PARAMETERS = (
    lg.Number("plant.days", None, "days", (1, 200), "Length of the run, from seeding", whole=True),
    lg.Number("plant.emergence", None, "days", (0, 200), "Day on which the cotyledons appear"),
    lg.Number("plant.roll", None, "degrees", (-360, 360), "Turn of the whole plant about its stem"),
    lg.Number("plant.lean", None, "degrees", (-60, 60), "Angle of the hypocotyl from upright"),
    lg.Number("plant.tropism", None, "radians", (-0.5, 0.5), "Upward turn of the main stem after each piece"),

    lg.Number("seedling.hypocotyl", None, "mm", (0, 200), "Final length of the hypocotyl"),
    lg.Number("seedling.petiole", None, "mm", (0, 200), "Final length of a cotyledon's stalk"),
    lg.Number("seedling.cotyledon", None, "mm", (0, 200), "Final length of its blade"),
    lg.Number("seedling.angle", None, "degrees", (0, 180), "Final angle of that blade from upright"),
    *lg.Timeline("seedling.growth", None, "Share of these reached"),
    lg.Number("seedling.lifespan", None, "days", (1, 365), "Age at which the cotyledons have withered"),

    lg.Number("apex.leaves", None, "", (1, 60), "Leaves on the main stem (VegPhytomers)", whole=True),
    lg.Number("apex.flowers", None, "", (1, 150), "Flowers on the main raceme (MaxPhytomers less VegPhytomers)", whole=True),
    lg.Number("apex.leaf_plastochron", None, "days", (0.1, 30), "Scale of the wait for a leaf (VegPlastochron)"),
    _by_place("apex.plastochron_by_place", "A factor on it (plastochron)", low=0.1),
    lg.Number("apex.flower_plastochron", None, "days", (0.05, 30), "The wait for a flower (RepPlastochron)"),
    lg.Number("apex.divergence", None, "degrees", (-360, 360), "Turn from one phytomer to the next"),

    lg.Number("internode.length", None, "mm", (0, 500), "Scale of the final length (IntLen)"),
    _by_place("internode.length_by_place", "A factor on it (int_target_len)", last=2),
    lg.Number("internode.peduncle", None, "", (0, 20), "A factor on the one below a raceme's first flower; 1 gives the paper's rule"),
    lg.Number("internode.shortening", None, "", (0, 1), "Share of the length lost with each order (ShortInt)"),
    *lg.Timeline("internode.growth", None, "Share of the final length reached (int_length)"),
    lg.Number("internode.width", None, "mm", (0, 100), "Scale of the final diameter"),
    _by_place("internode.width_by_place", "A factor on it", last=2),
    lg.Number("internode.width_exponent", None, "", (0, 2), "The power of its growing length that it follows (ExpIntRad)"),
    lg.Number("internode.thinning", None, "", (0.05, 1), "A factor on the diameter for each order"),
    *lg.Timeline("internode.thickening", None, "A factor on the diameter; 1 gives the paper's rule"),
    lg.Number("internode.zigzag", None, "degrees", (-45, 45), "Bend of an axis away from each leaf"),

    lg.Number("branch.max_order", None, "", (0, 5), "Highest branching order (MaxOrder)", whole=True),
    _by_place("branch.vigour", "A bud's vigour (bud_vigour)"),
    lg.Number("branch.weakening", None, "", (0, 1), "Share of the vigour lost with each order (ShortV)"),
    lg.Number("branch.threshold", None, "", (0, 10), "Vigour above which a bud grows (MinBudVigour)"),
    lg.Number("branch.delay", None, "days", (0, 200), "Scale of the wait before it does (BudDelay)"),
    _by_place("branch.delay_by_place", "A factor on it (bud_delay)"),
    _by_place("branch.first_node", "The place at which a branch's own phytomers start (bud_init_node)", high=1),
    lg.Number("branch.first_internode", None, "", (0, 10), "A factor on the length of its first internode; 1 gives the paper's rule"),
    lg.Number("branch.flowers", None, "", (0, 1), "Its flowers, as a share of its parent's; 1 gives the paper's rule"),
    lg.Number("branch.angle", None, "degrees", (0, 180), "Scale of the angle from the parent (BranchAngle)"),
    _by_place("branch.angle_by_place", "A factor on it (branch_angle)"),
    lg.Number("branch.tropism", None, "radians", (-0.5, 0.5), "Scale of the upward turn after each piece (Elast)"),
    _by_place("branch.tropism_by_place", "A factor on it (branch_tropism)", high=2),

    lg.Number("leaf.length", None, "mm", (0, 1000), "Scale of the final length, with the stalk (LeafLen)"),
    _by_place("leaf.length_by_place", "A factor on it (leaf_target_len)"),
    lg.Number("leaf.shortening", None, "", (0, 1), "Share of the length lost with each order (ShortLeaf)"),
    *lg.Timeline("leaf.growth", None, "Share of the final length reached (leaf_length)"),
    *lg.Allometry("leaf.width", None, 500, "Greatest width, laid flat"),
    _by_place("leaf.width_by_place", "A factor on the width; 1 gives the paper's rule"),
    lg.Number("leaf.angle", None, "degrees", (0, 180), "Scale of the final angle from the stem"),
    _by_place("leaf.angle_by_place", "A factor on it"),
    lg.Number("leaf.bend", None, "degrees", (-360, 360), "Scale of the final downward curl, from base to tip"),
    lg.Function("leaf.bend_along", None, "", (-10, 10), "A factor on it (leaf_bend)"),
    _by_place("leaf.bend_by_place", "Another (leaf_angle)", low=-10),
    *lg.Timeline("leaf.opening", None, "Share of the final angle and curl reached; 1 gives the paper's rule"),
    lg.Number("leaf.twist", None, "degrees", (-360, 360), "Twist about the midrib, from base to tip"),
    lg.Number("leaf.green_days", None, "days", (0.1, 365), "How long a full-grown leaf stays green"),

    *_lengths("pedicel", "Pedicel", 100),
    *lg.Timeline("pedicel.growth", None, "Share of the final length reached (pedicel_length)"),
    *lg.Allometry("pedicel.width", None, 10, "Diameter"),
    lg.Number("pedicel.angle", None, "degrees", (0, 180), "Final angle from the raceme"),
    *lg.Timeline("pedicel.spreading", None, "Share of that angle reached"),
    lg.Number("pedicel.tropism", None, "radians", (-1, 1), "Upward turn of the flower or pod on it"),

    lg.Number("flower.bud_length", None, "mm", (0, 50), "Length of a bud about to open"),
    *lg.Timeline("flower.growth", None, "Share of that length reached"),

    *_lengths("petal", "Petal", 100),
    *lg.Allometry("petal.width", None, 50, "Greatest width"),
    *lg.Timeline("petal.opening", None, "Angle of the petals' bases from the pedicel, in right angles (petal_angle)"),
    lg.Function("petal.growth", None, "", (0, 2), "Share of the final length reached in that same time (petal_length)", of="share of its time"),

    lg.Number("pod.age", None, "days", (1, 200), "Age at which a flower sets a pod or aborts (PoddingAge)"),
    lg.Function("pod.chance", None, "", (0, 1), "The chance that it sets one (prob_podding)", of="share of the time below at which it opened"),
    lg.Number("pod.chance_days", None, "days", (0.1, 200), "That time, from the opening of the plant's first flower"),
    *_lengths("pod", "Pod", 300),
    *lg.Timeline("pod.growth", None, "Share of the final length reached (pod_len)"),
    *lg.Allometry("pod.width", None, 20, "Diameter"),

    lg.HalfBlade("shape.cotyledon", None, "Half a cotyledon"),
    lg.Function("shape.rosette_leaf", None, "", (0, 1000), "A lower leaf's width, in any unit (leaf_width)"),
    lg.Function("shape.first_leaf", None, "", (0, 1000), "A seedling leaf's width, in any unit"),
    _by_place("shape.juvenile", "How far a leaf's outline is that one; 0 gives the paper's rule", high=1),
    lg.Function("shape.stem_leaf", None, "", (0, 1000), "An upper leaf's width, in any unit"),
    _by_place("shape.clasping", "How far a leaf's outline is that one; 0 gives the paper's rule", high=1),
    lg.CrossSection("shape.leaf_section", None, "A leaf's section (contour 1)"),
    lg.Number("shape.ripple", None, "", (0, 1), "Height of its margin's waves, as a share of half the width"),
    lg.Function("shape.petal", None, "", (0, 1000), "A petal's width, in any unit (petal_width)"),
    lg.CrossSection("shape.petal_section", None, "A petal's section (contour 2)"),
    lg.Function("shape.petal_bend", None, "degrees a length", (-1000, 1000), "Its outward curvature; 0 gives the paper's rule"),

    lg.Colour("colour.stem", None, "Internodes and stalks"),
    lg.Colour("colour.young_leaf", None, "A new leaf"),
    lg.Colour("colour.leaf", None, "A full-grown leaf"),
    lg.Colour("colour.old_leaf", None, "A leaf past its green days"),
    lg.Colour("colour.bud", None, "A young flower bud"),
    lg.Colour("colour.calyx", None, "An opening bud, and a new pod"),
    lg.Colour("colour.petal", None, "Petals"),
    lg.Colour("colour.stamen", None, "Stamens"),
    lg.Colour("colour.pod", None, "A pod at 4 days"),
    lg.Colour("colour.ripe_pod", None, "A pod at 40 days"),
    lg.Colour("colour.ground", None, "The ground, in the flat look"),
)
# fmt: on
