"""The common sunflower. Try: lgrow render --species examples/sunflower.py sunflower -o out

Its numbers are estimates. Lengths are in millimetres, times in days and angles in degrees.
"""

from lgrow_addon import rules as lg

GOLDEN_ANGLE = 137.508
PAIRED_NODES = 3  # the lowest nodes bear their leaves in opposite pairs
RAYS, FLORETS = 34, 300
STEM_GREEN = "#7c9c4a"

LEAF = lg.blade(0.9, widest=0.25, point=0.7, lobes=0.6, teeth=22, droop=65)
RAY = lg.blade(0.3, widest=0.5, point=0.3)
BRACT = lg.blade(0.4, point=1, droop=-40)

PARAMETERS = [
    lg.Number("stem.nodes", 20, "", (4, 40), "Nodes below the head", whole=True, cv=0.08),
    lg.Number("stem.plastochron", 2, "days", (0.5, 10), "Time from one node to the next"),
    lg.Number("stem.internode", 60, "mm", (5, 200), "Final length of an internode", cv=0.1),
    lg.Number("leaf.length", 230, "mm", (20, 500), "Length of the largest blades", cv=0.1),
    lg.Number("head.width", 180, "mm", (20, 400), "Diameter of the disc", cv=0.15),
    lg.Colour("colour.leaf", "#3f7630", "A full-grown blade"),
]


@lg.rule
def apex(here: lg.Here, n: int) -> lg.Word:
    """A metamer each plastochron, and after the last a head."""
    stem = here.p.stem
    height = n / stem.nodes  # from 0 at the ground to 1 under the head

    length = stem.internode * lg.sigmoid(16)
    width = lg.linear((0, 3), (45, 30 - 10 * height))
    yield lg.Organ("internode", f"m{n}", STEM_GREEN, rank=n)
    yield lg.tube(length, width)

    # The leaves are largest in the middle of the stem.
    size = min(0.15 + 2.4 * height, 1, 2.4 - 2 * height)
    yield lg.Branch(lg.Roll(180), leaf(n, 1, size))
    if n <= PAIRED_NODES:
        yield lg.Branch(leaf(n, 2, size))

    if n < stem.nodes:
        yield lg.Roll(90 if n < PAIRED_NODES else GOLDEN_ANGLE)
        yield apex(n + 1).after(stem.plastochron)
    else:
        # Undo the spiral, so that the head nods toward the side camera.
        yield lg.Roll(-GOLDEN_ANGLE * (n - PAIRED_NODES))
        yield head(f"m{n}-F0").after(stem.plastochron)


@lg.rule
def leaf(here: lg.Here, n: int, part: int, size: float) -> lg.Word:
    """A petiole that leans out and sags, and a blade that yellows in the end."""
    length = here.p.leaf.length * size * (0.08 + 0.92 * lg.sigmoid(14))
    green = here.p.colour.leaf
    colour = lg.ripening((0, "#78ad45"), (12, green), (55, green), (80, "#a9a345"))

    yield lg.Organ("petiole", f"m{n}", STEM_GREEN, rank=n, part=part)
    yield lg.Pitch(lg.linear((0, 15), (20, 50)))
    yield lg.Elasticity(0.08)
    yield lg.tube(length * 0.6, length / 28, pieces=4)

    yield lg.Pitch(20)
    yield lg.Organ("blade", f"m{n}", colour, rank=n, part=part)
    yield lg.Surface(LEAF, length)


@lg.rule
def head(here: lg.Here, code: str) -> lg.Word:
    """A bud on a stalk that nods, and what its disc bears."""
    width = here.p.head.width * (0.1 + 0.9 * lg.sigmoid(26))
    nod = 11 * lg.sigmoid(14, start=10)

    yield lg.Organ("pedicel", code, STEM_GREEN)
    yield lg.tube(width / 2, width / 10)
    for _ in range(6):
        yield lg.Pitch(nod), lg.Forward(width / 10)

    yield lg.Organ("flower", code, "#5d8238")
    yield lg.Surface(lg.sphere(), width / 4, width)
    for part in range(1, RAYS + 1):
        yield lg.Branch(lg.Roll(GOLDEN_ANGLE * part), ray(code, part, width))
    for part in range(1, FLORETS + 1):
        yield lg.Branch(lg.Roll(GOLDEN_ANGLE * part), floret(code, part, width))


@lg.rule
def ray(here: lg.Here, code: str, part: int, disc: lg.Curve) -> lg.Word:
    """A bract and a yellow ray on the rim. Both fold over the disc until it blooms."""
    bloom = lg.sigmoid(8, start=16)
    yield lg.Pitch(90), lg.Move(disc * 0.45), lg.Pitch(bloom * 110 - 115)

    bract = lg.Organ("sepal", code, "#55803a", part=part), lg.Surface(BRACT, disc * 0.45)
    yield lg.Branch(lg.Pitch(25 + 9 * (part % 3)), bract)

    yield lg.Pitch(-4 * (part % 4))  # so that neighbours do not cut through each other
    yield lg.Organ("petal", code, "#ffc20a", part=part)
    yield lg.Surface(RAY, disc * bloom * 0.6)


@lg.rule
def floret(here: lg.Here, code: str, part: int, disc: lg.Curve) -> lg.Word:
    """On Vogel's spiral: its distance from the centre is the square root of its number."""
    dome = disc * (0.13 - part / 3600)
    ripe = "#8a5a14" if part > FLORETS * 2 / 3 else "#452810"

    yield lg.Move(dome), lg.Pitch(90), lg.Move(disc * part**0.5 / 37)
    yield lg.Organ("carpel", code, lg.ripening((16, "#6b8a35"), (24, ripe)), part=part)
    yield lg.Surface(lg.sphere(6), disc / 16)


SPECIES = lg.Species("sunflower", apex(1), PARAMETERS, days=70, description="Helianthus annuus")
