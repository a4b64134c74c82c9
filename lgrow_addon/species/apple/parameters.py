"""What an apple preset declares."""

from ... import rules as lg
from ...rules.trees import MAX_NODES, MEMORIES, ZONE_LAWS
from ...rules.trees import UNIT_KINDS as KINDS

BUDS = ("latent", *KINDS)
ZONES = ("z0", "z1", "z2", "z3", "z4", "z5")
SIZES = ("small", "middling", "large")  # of long units
CHAIN_YEARS = {"long": (1, 3, 4, 5), "medium": (1, 4, 5)}  # from which each chain serves


# fmt: off
def _chain(group: str) -> tuple[lg.Parameter, ...]:
    return (
        lg.Row(f"{group}.start", None, "", (0, 1), "Probability of being the first zone", columns=ZONES, weights=True),
        lg.Table(f"{group}.next", None, "", (0, 1), "Probability of what follows a zone", rows=ZONES, columns=(*ZONES, "the end"), weights=True),
        lg.Choice(f"{group}.law", None, ZONE_LAWS, "The law of a zone's further nodes", columns=ZONES),
        lg.Row(f"{group}.least", None, "", (1, MAX_NODES), "Nodes that a zone has at least", whole=True, columns=ZONES),
        lg.Row(f"{group}.size", None, "", (0, 500), "A binomial's trials, a Poisson's mean or a negative binomial's r", columns=ZONES),
        lg.Row(f"{group}.chance", None, "", (0, 1), "The law's p, which a Poisson ignores", columns=ZONES),
    )


def _date(name: str, meaning: str, low: int, high: int) -> lg.Parameter:
    return lg.Number(f"calendar.{name}", None, "as a day of the year", (low, high), meaning, whole=True)


PARAMETERS = (
    lg.Number("plant.days", None, "days", (1, 3650), "Length of the run, from 1 January of the first year", whole=True),

    lg.Row("trunk.buds", None, "", (0, 4), "The first year's nodes from the base: 0 latent, 1 long, 2 medium, 3 short, 4 floral", whole=True, first=1, repeats=False),
    lg.Number("trunk.internode", None, "mm", (1, 100), "Length of their internodes"),
    lg.Number("trunk.stake", None, "mm", (0, 20_000), "Length of the main axis that is staked, and does not bend"),

    *(lg.Table(f"succession.{kind}", None, "", (0, 1), f"Probability of what follows a {kind} unit of that year", rows="year", columns=KINDS, weights=True) for kind in KINDS[:3]),
    lg.Table("succession.floral", None, "", (0, 1), "Probability of what a bourse shoot of that year is", rows="year", columns=KINDS[:3], weights=True),

    lg.Choice("death.rule", None, ("constant", "table"), "Whether apices die by the next two values, or by the table"),
    lg.Number("death.spur", None, "", (0, 1), "Probability that a short unit has no successor"),
    lg.Number("death.bourse", None, "", (0, 1), "Probability that a floral unit has no bourse shoot"),
    lg.Table("death.table", None, "", (0, 1), "Probability that a unit has no successor (Table 1)", rows="year", columns=KINDS),

    lg.Number("nodes.short", None, "", (2, 15), "Nodes of a short or floral unit", whole=True),
    lg.Row("nodes.medium", None, "", (1, MAX_NODES), "Nodes of a medium unit", whole=True, columns=("the fewest", "the most")),
    lg.Row("nodes.long_least", None, "", (1, MAX_NODES), "Fewest nodes in each class of long units", whole=True, columns=SIZES),
    lg.Row("nodes.long_most", None, "", (1, MAX_NODES), "Most nodes in each", whole=True, columns=SIZES),
    lg.Table("nodes.long_shares", None, "", (0, 1), "Probability of each class", rows="year", columns=SIZES, weights=True),

    lg.Row("zone.internode", None, "mm", (1, 100), "Length of an internode; short and floral units have that of z0", columns=ZONES),
    lg.Table("zone.buds", None, "", (0, 1), "Probability of what a bud becomes", rows=ZONES, columns=BUDS, weights=True),

    *(each for kind, years in CHAIN_YEARS.items() for year in years for each in _chain(f"{kind}_y{year}")),

    _date("bud_break", "All of a year's shoots begin; 1 January is 1", 1, 180),
    _date("new_layer", "A new layer of wood begins", 1, 365),
    _date("harvest", "All fruit is picked", 181, 363),
    _date("autumn", "Leaves begin to turn", 181, 364),
    _date("leaf_fall", "They begin to fall", 181, 364),
    _date("bare", "The rest fall, and growth ends", 181, 364),
    lg.Number("calendar.fall_rate", None, "", (0, 1), "Share of the leaves that falls each day in between"),

    lg.Number("shoot.plastochron", None, "days", (0.5, 10), "From one metamer to the next"),
    lg.Number("shoot.elongation", None, "days", (1, 60), "Time in which an internode reaches its length"),

    lg.Number("angle.branching", None, "degrees", (0, 150), "Of a lateral from its parent"),
    lg.Number("angle.bourse_shoot", None, "degrees", (0, 90), "Of a bourse shoot from its bourse"),
    lg.Number("angle.phyllotaxis", None, "degrees", (-360, 360), "From one node to the next"),
    lg.Number("angle.noise", None, "degrees", (0, 45), "The most that each of these is off, either way"),

    lg.Number("leaf.least_area", None, "mm²", (10, 10_000), "Area at rank 0 of a unit"),
    lg.Number("leaf.most_area", None, "mm²", (10, 10_000), "Area from the rank below on"),
    lg.Number("leaf.full_rank", None, "", (1, 70), "That rank"),
    lg.Number("leaf.days", None, "days", (1, 60), "Time in which a leaf reaches its area"),
    lg.Number("leaf.mass", None, "g/m²", (0, 1000), "Its mass"),

    lg.Number("fruit.flower_days", None, "days", (1, 30), "Life of a flower"),
    lg.Number("fruit.set", None, "", (0, 1), "Probability that an inflorescence sets its one fruit"),
    lg.Number("fruit.absolute_rate", None, "g a day", (0.01, 5), "Greatest absolute growth rate (Cm)"),
    lg.Number("fruit.relative_rate", None, "a day", (0.01, 1), "Greatest relative growth rate"),
    lg.Number("fruit.lost_time", None, "days", (0, 100), "Lost time of the expolinear law"),
    lg.Number("fruit.days", None, "days", (10, 300), "Age at which a fruit stops growing"),

    lg.Number("pipe.exponent", None, "", (1.5, 4), "The pipe model's exponent (P)"),
    lg.Number("pipe.petiole", None, "mm", (0.1, 3), "Radius of a petiole, and of the pipe that its leaf adds"),
    lg.Number("pipe.least_apex", None, "mm", (0.2, 3), "Radius of a new internode"),
    lg.Number("pipe.most_apex", None, "mm", (0.2, 15), "Radius to which the last internode of the longest shoot widens"),
    lg.Row("pipe.fewest_nodes", None, "", (1, MAX_NODES), "Nodes of a shoot that does not widen", whole=True, columns=KINDS),
    lg.Row("pipe.most_nodes", None, "", (1, MAX_NODES), "Nodes of the longest shoot", whole=True, columns=KINDS),
    lg.Number("pipe.widening", None, "mm a day", (0, 1), "Growth of that radius, once its shoot has stopped"),
    lg.Switch("pipe.within_season", None, "Whether it goes faster where it must, to finish by calendar.bare"),

    lg.Number("wood.young_modulus", None, "GPa", (0.1, 30), "Young's modulus (E)"),
    lg.Number("wood.shear_share", None, "", (0.05, 1), "The shear modulus, as a share of E"),
    lg.Number("wood.density", None, "kg/m³", (0, 2000), "Density"),
    lg.Number("wood.tropism", None, "N", (0, 3), "Upward pull on an internode (T)"),
    lg.Choice("wood.tropism_on", None, ("leafy", "all"), "Which internodes feel it"),
    lg.Choice("wood.memory", None, MEMORIES, "What makes a bend permanent"),
    lg.Number("wood.reaction", None, "", (0, 5), "Weight of reaction wood in the rigidity (alpha)"),
    lg.Number("wood.reaction_rate", None, "", (0, 1), "Share of the way to its target that its sector goes in a day"),
    lg.Number("wood.reaction_lean", None, "", (0, 1), "Its share of a layer, for each unit of 1 - cos(inclination)"),
    lg.Number("wood.reaction_bend", None, "", (0, 1), "And for each radian that the internode has sunk"),
    lg.Choice("wood.reaction_since", None, ("day", "layer"), "Whether that is in a day, or since the layer began"),
    lg.Number("wood.step", None, "days", (0.5, 30), "Time from one equilibrium to the next"),

    lg.Switch("ground.stops_wood", None, "Whether wood that sinks to the ground is laid along it"),
    lg.Number("ground.clearance", None, "mm", (0, 500), "How high it then lies, which leaves room for leaves and fruit"),

    lg.Number("habit.petiole", None, "", (0.05, 1), "Length of a petiole, as a share of its blade's"),
    lg.Number("habit.leaf_angle", None, "degrees", (0, 120), "Angle of a petiole from its shoot"),
    lg.Number("habit.droop", None, "degrees", (-60, 90), "Slope of a grown blade below level"),
    lg.Number("habit.scatter", None, "degrees", (0, 90), "The most that a blade's slope and roll are off, either way"),
    lg.Number("habit.flowers", None, "", (1, 7), "Flowers in an inflorescence; the central one may set", whole=True),
    lg.Number("habit.flower_width", None, "mm", (5, 80), "Width of an open flower"),
    lg.Number("habit.pedicel", None, "mm", (5, 60), "Length of a pedicel"),
    lg.Number("habit.fruit_density", None, "kg/m³", (300, 1500), "Density of a fruit, which gives its size"),

    lg.Number("shape.detail", None, "", (1, 3), "Fineness of the meshes: 1 for films, more for close-ups", whole=True),
    lg.HalfBlade("shape.leaf", None, "Half a blade"),
    lg.CrossSection("shape.fruit", None, "A fruit's profile from stalk to eye, as [along, out] points"),

    lg.Colour("colour.young_shoot", None, "A new internode, and stalks"),
    lg.Colour("colour.shoot", None, "One-year-old wood"),
    lg.Colour("colour.bark", None, "Old wood"),
    lg.Colour("colour.young_leaf", None, "An unfolding leaf"),
    lg.Colour("colour.leaf", None, "A grown leaf"),
    lg.Colour("colour.autumn", None, "A turned leaf"),
    lg.Colour("colour.bud", None, "A flower in bud"),
    lg.Colour("colour.petal", None, "An open flower"),
    lg.Colour("colour.anther", None, "Its stamens"),
    lg.Colour("colour.young_fruit", None, "An unripe fruit"),
    lg.Colour("colour.fruit", None, "A ripe fruit's blush"),
    lg.Colour("colour.fruit_ground", None, "Its shaded cheek"),
    lg.Colour("colour.ground", None, "The ground"),
)
# fmt: on
