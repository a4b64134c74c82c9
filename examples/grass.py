"""A tillering grass. Try: lgrow render --species examples/grass.py grass -o out

It has sheaths, blades that arch and twist, and spikes of awned spikelets. Its numbers are
estimates. Lengths are in millimetres, times in days and angles in degrees.
"""

from dataclasses import dataclass

from lgrow_addon import rules as lg

YOUNG, GREEN, STRAW = "#86b455", "#4a8440", "#cdb46c"
SPIKELET = lg.revolved([(0, 0), (0.15, 0.14), (0.45, 0.19), (0.8, 0.1), (1, 0)], sides=8)
BEND_ALONG = lg.Spline([(0, 0.3), (0.5, 1.2), (1, 1)])  # a blade is stiffest near its base

# A role says how an organ of the kind is counted, painted and labelled.
KINDS = [
    lg.Kind("sheath", role="petiole"),
    lg.Kind("rachis", role="pedicel"),
    lg.Kind("spikelet", role="flower"),
    lg.Kind("awn", role="appendage"),
]

PARAMETERS = [
    lg.Number("shoot.leaves", 8, "", (5, 12), "Leaves on the main shoot", whole=True),
    lg.Number("shoot.phyllochron", 6, "days", (2, 15), "From one leaf to the next", cv=0.05),
    lg.Row("shoot.internode", [170, 130, 80, 35, 1], "mm", (0, 400), "Length", by="node from top"),
    lg.Number("tiller.count", 3, "", (0, 4), "Tillers on the main shoot", whole=True),
    lg.Number("tiller.angle", 26, "degrees", (0, 80), "Angle from its parent", cv=0.2, per="organ"),
    lg.Row("leaf.length", [0, 90, 120, 160, 200, 240, 270, 250, 190], "mm", (0, 600), "Blade"),
    lg.Row("leaf.sheath", [0, 30, 45, 60, 80, 105, 130, 150, 165], "mm", (0, 300), "Its sheath"),
    lg.Number("leaf.width", 14, "mm", (2, 40), "Width of a blade that is 250 mm long"),
    lg.Number("leaf.bend", 105, "degrees", (0, 250), "Arch, base to tip", cv=0.3, per="organ"),
    lg.Number("leaf.twist", 150, "degrees", (0, 720), "Twist, base to tip", cv=0.4, per="organ"),
    lg.Number("spike.spikelets", 18, "", (4, 30), "Spikelets on a spike", whole=True),
    lg.Number("spike.peduncle", 270, "mm", (20, 600), "Its stalk", cv=0.08, per="organ"),
    lg.Number("spike.awn", 55, "mm", (1, 150), "Length of an awn"),
    lg.Number("spike.ripe", 100, "days", (60, 200), "Day by which the plant is straw-coloured"),
]


@dataclass(frozen=True)
class Shoot:
    """The main shoot, or a tiller."""

    path: tuple[int, ...]  # the nodes at which it branches off; the main shoot has none
    skipped: int  # it is so many leaves behind the main shoot, and so has as many fewer


def organ(kind: str, shoot: Shoot, n: int, colour: object, **settings: object) -> lg.Organ:
    """An organ of node n, coded like m3 on the main shoot and m1-2 on a tiller."""
    code = lg.metamer_code(shoot.path, n)
    return lg.Organ(kind, code, colour, order=len(shoot.path), rank=n, **settings)


def ripening(here: lg.Here) -> object:
    """A stem's colour. Curves count from the day on which their rule fires."""
    ripe = max(here.p.spike.ripe - here.day, 21)
    return lg.ripening((0, YOUNG), (ripe - 20, "#6c9c4c"), (ripe, STRAW))


@lg.rule
def seedling(here: lg.Here) -> lg.Word:
    """The main shoot, turned so that the side camera sees its two ranks of leaves."""
    yield lg.Roll(90)
    yield apex(Shoot(path=(), skipped=0), 1)


@lg.rule
def apex(here: lg.Here, shoot: Shoot, n: int) -> lg.Word:
    """A phytomer each phyllochron, with the leaves in two ranks, and in the end a spike."""
    p = here.p
    stage = n + shoot.skipped  # the main shoot's leaf that appears at the same time
    from_top = p.shoot.leaves - stage

    # An internode stays short until its leaf has grown, and only the top few elongate.
    length = p.shoot.internode.at(from_top) * (0.01 + lg.sigmoid(12, start=9))
    yield organ("internode", shoot, n, ripening(here))
    yield lg.tube(length, 2.6)
    yield lg.Branch(leaf(shoot, n, stage))

    if not shoot.path and n <= p.tiller.count and from_top > 3:
        yield lg.Branch(tiller(Shoot((n,), n + 1)).after(2 * p.shoot.phyllochron))

    yield lg.Roll(180 + here.random.normal(0, 20))
    following = apex(shoot, n + 1) if from_top > 0 else spike(shoot, n + 1)
    yield following.after(p.shoot.phyllochron)


@lg.rule
def tiller(here: lg.Here, shoot: Shoot) -> lg.Word:
    """It leans out of a leaf's axil, and turns upward again at each node."""
    yield lg.Roll(here.random.uniform(-40, 40))
    yield lg.Pitch(here.p.tiller.angle)
    yield lg.Elasticity(0.2, lg.UP)
    yield lg.Roll(90)  # its leaves stand across those of its parent
    yield apex(shoot, 1)


@lg.rule
def leaf(here: lg.Here, shoot: Shoot, n: int, stage: int) -> lg.Word:
    """A sheath around the stem above, and a blade that comes up straight and then arches over."""
    p = here.p.leaf
    colour = lg.ageing(YOUNG, GREEN, STRAW, grown_at=10, green_days=30)

    yield organ("sheath", shoot, n, ripening(here))
    yield lg.tube(p.sheath.at(stage) * lg.sigmoid(12), 4.6 - 0.1 * stage)

    length = p.length.at(stage) * lg.sigmoid(9)
    width = lg.allometry(length, p.width, at=250, exponent=0.7)
    opened = lg.sigmoid(14, start=5)
    yield lg.Elasticity(0), lg.Pitch(3 + 25 * opened)
    yield organ("blade", shoot, n, colour)
    yield lg.strap(
        length, width, bend=p.bend * opened, twist=p.twist * opened, bend_along=BEND_ALONG
    )


@lg.rule
def spike(here: lg.Here, shoot: Shoot, n: int) -> lg.Word:
    """The peduncle carries the spike out of the last sheath. Its spikelets alternate."""
    p, colour = here.p.spike, ripening(here)
    size = lg.sigmoid(10, start=8)

    yield organ("internode", shoot, n, colour)
    yield lg.tube(p.peduncle * lg.sigmoid(18, start=2), 2.2)

    yield organ("rachis", shoot, n, colour)
    for part in range(1, p.spikelets + 1):
        yield lg.tube(4.6 * size, 1.6 * size), lg.Roll(180)
        yield lg.Branch(
            lg.Pitch(24 * size),
            organ("spikelet", shoot, n, colour, part=part),
            lg.Surface(SPIKELET, 14 * size),
            lg.Move(13 * size),
            lg.Pitch(-10 * size),
            organ("awn", shoot, n, colour, part=part),
            lg.Section(lg.circle(4)),
            lg.Width(0.6 * size),
            lg.Forward(p.awn * size, 0.1),
        )


SPECIES = lg.Species(
    "grass",
    seedling(),
    PARAMETERS,
    days=105,
    kinds=KINDS,
    leaves=lg.LeafAppearance(parallel=True, veins=5, contrast=0.15),
    spacing=(150, 60),
)
