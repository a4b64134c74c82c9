"""What an apple preset declares."""

from dataclasses import replace

from ...engine.lsystem.markov import LAWS, MAX_NODES
from ...engine.parameters.declarations import Choice, Colour, Number, Parameter, Row, Switch
from ...engine.parameters.shapes import DETAIL, CrossSection, HalfBlade
from ...engine.parameters.tables import Choices, Columns, Matrix, Yearly
from ...engine.trees.skeleton import UNIT_KINDS as KINDS
from ...engine.trees.wood import MEMORIES

BUDS = ("latent", *KINDS)
ZONES = ("z0", "z1", "z2", "z3", "z4", "z5")
SIZES = ("small", "middling", "large")  # of long units
CHAIN_YEARS = {"long": (1, 3, 4, 5), "medium": (1, 4, 5)}  # from which each chain serves


# fmt: off
def _chain(group: str) -> tuple[Parameter, ...]:
    return (
        Columns(f"{group}.start", "Probability of being the first zone", "", 0, 1, columns=ZONES, drawn=True),
        Matrix(f"{group}.next", "Probability of what follows a zone", "", 0, 1, first_row=ZONES[0], rows=ZONES, columns=(*ZONES, "the end"), drawn=True),
        Choices(f"{group}.law", "The law of a zone's further nodes", LAWS, ZONES),
        Columns(f"{group}.least", "Nodes that a zone has at least", "", 1, MAX_NODES, whole=True, columns=ZONES),
        Columns(f"{group}.size", "A binomial's trials, a Poisson's mean or a negative binomial's r", "", 0, 500, columns=ZONES),
        Columns(f"{group}.chance", "The law's p, which a Poisson ignores", "", 0, 1, columns=ZONES),
    )


def _date(name: str, meaning: str, low: int, high: int) -> Number:
    return Number(f"calendar.{name}", meaning, "as a day of the year", low, high, whole=True)


PARAMETERS = (
    Number("plant.days", "Length of the run, from 1 January of the first year", "days", 1, 3650, whole=True),

    Row("trunk.buds", "The first year's nodes from the base: 0 latent, 1 long, 2 medium, 3 short, 4 floral", "", 0, 4, whole=True, counts_from=1, open_ended=False),
    Number("trunk.internode", "Length of their internodes", "mm", 1, 100),
    Number("trunk.stake", "Length of the main axis that is staked, and does not bend", "mm", 0, 20_000),

    *(Yearly(f"succession.{kind}", f"Probability of what follows a {kind} unit of that year", "", 0, 1, columns=KINDS, drawn=True) for kind in KINDS[:3]),
    Yearly("succession.floral", "Probability of what a bourse shoot of that year is", "", 0, 1, columns=KINDS[:3], drawn=True),

    Choice("death.rule", "Whether apices die by the next two values, or by the table", ("constant", "table")),
    Number("death.spur", "Probability that a short unit has no successor", "", 0, 1),
    Number("death.bourse", "Probability that a floral unit has no bourse shoot", "", 0, 1),
    Yearly("death.table", "Probability that a unit has no successor (Table 1)", "", 0, 1, columns=KINDS),

    Number("nodes.short", "Nodes of a short or floral unit", "", 2, 15, whole=True),
    Columns("nodes.medium", "Nodes of a medium unit", "", 1, MAX_NODES, whole=True, columns=("the fewest", "the most")),
    Columns("nodes.long_least", "Fewest nodes in each class of long units", "", 1, MAX_NODES, whole=True, columns=SIZES),
    Columns("nodes.long_most", "Most nodes in each", "", 1, MAX_NODES, whole=True, columns=SIZES),
    Yearly("nodes.long_shares", "Probability of each class", "", 0, 1, columns=SIZES, drawn=True),

    Columns("zone.internode", "Length of an internode; short and floral units have that of z0", "mm", 1, 100, columns=ZONES),
    Matrix("zone.buds", "Probability of what a bud becomes", "", 0, 1, first_row=ZONES[0], rows=ZONES, columns=BUDS, drawn=True),

    *(each for kind, years in CHAIN_YEARS.items() for year in years for each in _chain(f"{kind}_y{year}")),

    _date("bud_break", "All of a year's shoots begin; 1 January is 1", 1, 180),
    _date("new_layer", "A new layer of wood begins", 1, 365),
    _date("harvest", "All fruit is picked", 181, 363),
    _date("autumn", "Leaves begin to turn", 181, 364),
    _date("leaf_fall", "They begin to fall", 181, 364),
    _date("bare", "The rest fall, and growth ends", 181, 364),
    Number("calendar.fall_rate", "Share of the leaves that falls each day in between", "", 0, 1),

    Number("shoot.plastochron", "From one metamer to the next", "days", 0.5, 10),
    Number("shoot.elongation", "Time in which an internode reaches its length", "days", 1, 60),

    Number("angle.branching", "Of a lateral from its parent", "degrees", 0, 150),
    Number("angle.bourse_shoot", "Of a bourse shoot from its bourse", "degrees", 0, 90),
    Number("angle.phyllotaxis", "From one node to the next", "degrees", -360, 360),
    Number("angle.noise", "The most that each of these is off, either way", "degrees", 0, 45),

    Number("leaf.least_area", "Area at rank 0 of a unit", "mm²", 10, 10_000),
    Number("leaf.most_area", "Area from the rank below on", "mm²", 10, 10_000),
    Number("leaf.full_rank", "That rank", "", 1, 70),
    Number("leaf.days", "Time in which a leaf reaches its area", "days", 1, 60),
    Number("leaf.mass", "Its mass", "g/m²", 0, 1000),

    Number("fruit.flower_days", "Life of a flower", "days", 1, 30),
    Number("fruit.set", "Probability that an inflorescence sets its one fruit", "", 0, 1),
    Number("fruit.absolute_rate", "Greatest absolute growth rate (Cm)", "g a day", 0.01, 5),
    Number("fruit.relative_rate", "Greatest relative growth rate", "a day", 0.01, 1),
    Number("fruit.lost_time", "Lost time of the expolinear law", "days", 0, 100),
    Number("fruit.days", "Age at which a fruit stops growing", "days", 10, 300),

    Number("pipe.exponent", "The pipe model's exponent (P)", "", 1.5, 4),
    Number("pipe.petiole", "Radius of a petiole, and of the pipe that its leaf adds", "mm", 0.1, 3),
    Number("pipe.least_apex", "Radius of a new internode", "mm", 0.2, 3),
    Number("pipe.most_apex", "Radius to which the last internode of the longest shoot widens", "mm", 0.2, 15),
    Columns("pipe.fewest_nodes", "Nodes of a shoot that does not widen", "", 1, MAX_NODES, whole=True, columns=KINDS),
    Columns("pipe.most_nodes", "Nodes of the longest shoot", "", 1, MAX_NODES, whole=True, columns=KINDS),
    Number("pipe.widening", "Growth of that radius, once its shoot has stopped", "mm a day", 0, 1),
    Switch("pipe.within_season", "Whether it goes faster where it must, to finish by calendar.bare"),

    Number("wood.young_modulus", "Young's modulus (E)", "GPa", 0.1, 30),
    Number("wood.shear_share", "The shear modulus, as a share of E", "", 0.05, 1),
    Number("wood.density", "Density", "kg/m³", 0, 2000),
    Number("wood.tropism", "Upward pull on an internode (T)", "N", 0, 3),
    Choice("wood.tropism_on", "Which internodes feel it", ("leafy", "all")),
    Choice("wood.memory", "What makes a bend permanent", MEMORIES),
    Number("wood.reaction", "Weight of reaction wood in the rigidity (alpha)", "", 0, 5),
    Number("wood.reaction_rate", "Share of the way to its target that its sector goes in a day", "", 0, 1),
    Number("wood.reaction_lean", "Its share of a layer, for each unit of 1 - cos(inclination)", "", 0, 1),
    Number("wood.reaction_bend", "And for each radian that the internode has sunk", "", 0, 1),
    Choice("wood.reaction_since", "Whether that is in a day, or since the layer began", ("day", "layer")),
    Number("wood.step", "Time from one equilibrium to the next", "days", 0.5, 30),

    Switch("ground.stops_wood", "Whether wood that sinks to the ground is laid along it"),
    Number("ground.clearance", "How high it then lies, which leaves room for leaves and fruit", "mm", 0, 500),

    Number("habit.petiole", "Length of a petiole, as a share of its blade's", "", 0.05, 1),
    Number("habit.leaf_angle", "Angle of a petiole from its shoot", "degrees", 0, 120),
    Number("habit.droop", "Slope of a grown blade below level", "degrees", -60, 90),
    Number("habit.scatter", "The most that a blade's slope and roll are off, either way", "degrees", 0, 90),
    Number("habit.flowers", "Flowers in an inflorescence; the central one may set", "", 1, 7, whole=True),
    Number("habit.flower_width", "Width of an open flower", "mm", 5, 80),
    Number("habit.pedicel", "Length of a pedicel", "mm", 5, 60),
    Number("habit.fruit_density", "Density of a fruit, which gives its size", "kg/m³", 300, 1500),

    replace(DETAIL, high=3),
    HalfBlade("shape.leaf", "Half a blade"),
    CrossSection("shape.fruit", "A fruit's profile from stalk to eye, as [along, out] points"),

    Colour("colour.young_shoot", "A new internode, and stalks"),
    Colour("colour.shoot", "One-year-old wood"),
    Colour("colour.bark", "Old wood"),
    Colour("colour.young_leaf", "An unfolding leaf"),
    Colour("colour.leaf", "A grown leaf"),
    Colour("colour.autumn", "A turned leaf"),
    Colour("colour.bud", "A flower in bud"),
    Colour("colour.petal", "An open flower"),
    Colour("colour.anther", "Its stamens"),
    Colour("colour.young_fruit", "An unripe fruit"),
    Colour("colour.fruit", "A ripe fruit's blush"),
    Colour("colour.fruit_ground", "Its shaded cheek"),
    Colour("colour.ground", "The ground"),
)
# fmt: on
