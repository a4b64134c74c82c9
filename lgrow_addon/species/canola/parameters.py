"""What a canola preset declares. The paper's names are in brackets."""

from ...engine.parameters.declarations import Colour, Number, Parameter
from ...engine.parameters.shapes import CrossSection, Function, HalfBlade, allometric, timed


def _by_place(
    key: str, meaning: str, low: float = 0, high: float = 10, last: float = 1
) -> Function:
    return Function(key, meaning, "", low, high, of="place on the axis", span=(0, last))


def _lengths(group: str, name: str, high: float) -> tuple[Parameter, ...]:
    return (
        Number(
            f"{group}.length", f"Final length, at the foot of a raceme ({name}Len)", "mm", 0, high
        ),
        Number(
            f"{group}.length_exponent",
            f"The power of its internode's length that it follows (Exp{name}Len)",
            "",
            0,
            2,
        ),
    )


# fmt: off
PARAMETERS = (
    Number("plant.days", "Length of the run, from seeding", "days", 1, 200, whole=True),
    Number("plant.emergence", "Day on which the cotyledons appear", "days", 0, 200),
    Number("plant.roll", "Turn of the whole plant about its stem", "degrees", -360, 360),
    Number("plant.lean", "Angle of the hypocotyl from upright", "degrees", -60, 60),
    Number("plant.tropism", "Upward turn of the main stem after each piece", "radians", -0.5, 0.5),

    Number("seedling.hypocotyl", "Final length of the hypocotyl", "mm", 0, 200),
    Number("seedling.petiole", "Final length of a cotyledon's stalk", "mm", 0, 200),
    Number("seedling.cotyledon", "Final length of its blade", "mm", 0, 200),
    Number("seedling.angle", "Final angle of that blade from upright", "degrees", 0, 180),
    *timed("seedling.growth", "Share of these reached"),
    Number("seedling.lifespan", "Age at which the cotyledons have withered", "days", 1, 365),

    Number("apex.leaves", "Leaves on the main stem (VegPhytomers)", "", 1, 60, whole=True),
    Number("apex.flowers", "Flowers on the main raceme (MaxPhytomers less VegPhytomers)", "", 1, 150, whole=True),
    Number("apex.leaf_plastochron", "Scale of the wait for a leaf (VegPlastochron)", "days", 0.1, 30),
    _by_place("apex.plastochron_by_place", "A factor on it (plastochron)", low=0.1),
    Number("apex.flower_plastochron", "The wait for a flower (RepPlastochron)", "days", 0.05, 30),
    Number("apex.divergence", "Turn from one phytomer to the next", "degrees", -360, 360),

    Number("internode.length", "Scale of the final length (IntLen)", "mm", 0, 500),
    _by_place("internode.length_by_place", "A factor on it (int_target_len)", last=2),
    Number("internode.peduncle", "A factor on the one below a raceme's first flower; 1 gives the paper's rule", "", 0, 20),
    Number("internode.shortening", "Share of the length lost with each order (ShortInt)", "", 0, 1),
    *timed("internode.growth", "Share of the final length reached (int_length)"),
    Number("internode.width", "Scale of the final diameter", "mm", 0, 100),
    _by_place("internode.width_by_place", "A factor on it", last=2),
    Number("internode.width_exponent", "The power of its growing length that it follows (ExpIntRad)", "", 0, 2),
    Number("internode.thinning", "A factor on the diameter for each order", "", 0.05, 1),
    *timed("internode.thickening", "A factor on the diameter; 1 gives the paper's rule"),
    Number("internode.zigzag", "Bend of an axis away from each leaf", "degrees", -45, 45),

    Number("branch.max_order", "Highest branching order (MaxOrder)", "", 0, 5, whole=True),
    _by_place("branch.vigour", "A bud's vigour (bud_vigour)"),
    Number("branch.weakening", "Share of the vigour lost with each order (ShortV)", "", 0, 1),
    Number("branch.threshold", "Vigour above which a bud grows (MinBudVigour)", "", 0, 10),
    Number("branch.delay", "Scale of the wait before it does (BudDelay)", "days", 0, 200),
    _by_place("branch.delay_by_place", "A factor on it (bud_delay)"),
    _by_place("branch.first_node", "The place at which a branch's own phytomers start (bud_init_node)", high=1),
    Number("branch.first_internode", "A factor on the length of its first internode; 1 gives the paper's rule", "", 0, 10),
    Number("branch.flowers", "Its flowers, as a share of its parent's; 1 gives the paper's rule", "", 0, 1),
    Number("branch.angle", "Scale of the angle from the parent (BranchAngle)", "degrees", 0, 180),
    _by_place("branch.angle_by_place", "A factor on it (branch_angle)"),
    Number("branch.tropism", "Scale of the upward turn after each piece (Elast)", "radians", -0.5, 0.5),
    _by_place("branch.tropism_by_place", "A factor on it (branch_tropism)", high=2),

    Number("leaf.length", "Scale of the final length, with the stalk (LeafLen)", "mm", 0, 1000),
    _by_place("leaf.length_by_place", "A factor on it (leaf_target_len)"),
    Number("leaf.shortening", "Share of the length lost with each order (ShortLeaf)", "", 0, 1),
    *timed("leaf.growth", "Share of the final length reached (leaf_length)"),
    *allometric("leaf.width", "Greatest width, laid flat", 500),
    _by_place("leaf.width_by_place", "A factor on the width; 1 gives the paper's rule"),
    Number("leaf.angle", "Scale of the final angle from the stem", "degrees", 0, 180),
    _by_place("leaf.angle_by_place", "A factor on it"),
    Number("leaf.bend", "Scale of the final downward curl, from base to tip", "degrees", -360, 360),
    Function("leaf.bend_along", "A factor on it (leaf_bend)", "", -10, 10),
    _by_place("leaf.bend_by_place", "Another (leaf_angle)", low=-10),
    *timed("leaf.opening", "Share of the final angle and curl reached; 1 gives the paper's rule"),
    Number("leaf.twist", "Twist about the midrib, from base to tip", "degrees", -360, 360),
    Number("leaf.green_days", "How long a full-grown leaf stays green", "days", 0.1, 365),

    *_lengths("pedicel", "Pedicel", 100),
    *timed("pedicel.growth", "Share of the final length reached (pedicel_length)"),
    *allometric("pedicel.width", "Diameter", 10),
    Number("pedicel.angle", "Final angle from the raceme", "degrees", 0, 180),
    *timed("pedicel.spreading", "Share of that angle reached"),
    Number("pedicel.tropism", "Upward turn of the flower or pod on it", "radians", -1, 1),

    Number("flower.bud_length", "Length of a bud about to open", "mm", 0, 50),
    *timed("flower.growth", "Share of that length reached"),

    *_lengths("petal", "Petal", 100),
    *allometric("petal.width", "Greatest width", 50),
    *timed("petal.opening", "Angle of the petals' bases from the pedicel, in right angles (petal_angle)"),
    Function("petal.growth", "Share of the final length reached in that same time (petal_length)", "", 0, 2, of="share of its time"),

    Number("pod.age", "Age at which a flower sets a pod or aborts (PoddingAge)", "days", 1, 200),
    Function("pod.chance", "The chance that it sets one (prob_podding)", "", 0, 1, of="share of the time below at which it opened"),
    Number("pod.chance_days", "That time, from the opening of the plant's first flower", "days", 0.1, 200),
    *_lengths("pod", "Pod", 300),
    *timed("pod.growth", "Share of the final length reached (pod_len)"),
    *allometric("pod.width", "Diameter", 20),

    HalfBlade("shape.cotyledon", "Half a cotyledon"),
    Function("shape.rosette_leaf", "A lower leaf's width, in any unit (leaf_width)", "", 0, 1000),
    Function("shape.first_leaf", "A seedling leaf's width, in any unit", "", 0, 1000),
    _by_place("shape.juvenile", "How far a leaf's outline is that one; 0 gives the paper's rule", high=1),
    Function("shape.stem_leaf", "An upper leaf's width, in any unit", "", 0, 1000),
    _by_place("shape.clasping", "How far a leaf's outline is that one; 0 gives the paper's rule", high=1),
    CrossSection("shape.leaf_section", "A leaf's section (contour 1)"),
    Number("shape.ripple", "Height of its margin's waves, as a share of half the width", "", 0, 1),
    Function("shape.petal", "A petal's width, in any unit (petal_width)", "", 0, 1000),
    CrossSection("shape.petal_section", "A petal's section (contour 2)"),
    Function("shape.petal_bend", "Its outward curvature; 0 gives the paper's rule", "degrees a length", -1000, 1000),

    Colour("colour.stem", "Internodes and stalks"),
    Colour("colour.young_leaf", "A new leaf"),
    Colour("colour.leaf", "A full-grown leaf"),
    Colour("colour.old_leaf", "A leaf past its green days"),
    Colour("colour.bud", "A young flower bud"),
    Colour("colour.calyx", "An opening bud, and a new pod"),
    Colour("colour.petal", "Petals"),
    Colour("colour.stamen", "Stamens"),
    Colour("colour.pod", "A pod at 4 days"),
    Colour("colour.ripe_pod", "A pod at 40 days"),
    Colour("colour.ground", "The ground, in the flat look"),
)
# fmt: on
