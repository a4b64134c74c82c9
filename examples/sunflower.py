"""The common sunflower. Try: lgrow render --species examples/sunflower.py sunflower -o out"""

from lgrow_addon import rules as lg

LEAF = lg.blade(0.9, widest=0.25, point=0.7, lobes=0.6, teeth=22, droop=65)
RAY, BRACT = lg.blade(0.3, widest=0.5, point=0.3), lg.blade(0.4, point=1, droop=-40)
GOLDEN, GREEN = 137.508, "#7c9c4a"


@lg.rule
def apex(here: lg.Here, n: int) -> lg.Word:
    """A metamer each plastochron. The first three bear leaves in pairs, the rest in a spiral."""
    p, up = here.p, n / here.p.stem.nodes
    yield lg.Organ("internode", f"m{n}", GREEN, rank=n)
    yield lg.tube(p.stem.internode * lg.sigmoid(16), lg.linear((0, 3), (45, 30 - 10 * up)))
    for part in (1, 2) if n <= 3 else (1,):
        yield lg.Branch(lg.Roll(180 * part), leaf(n, part, min(0.15 + 2.4 * up, 1, 2.4 - 2 * up)))
    yield lg.Roll(90 if n < 3 else GOLDEN if up < 1 else GOLDEN * (3 - n))  # at last, to the front
    yield (apex(n + 1) if up < 1 else head(f"m{n}-F0")).after(p.stem.plastochron)


@lg.rule
def leaf(here: lg.Here, n: int, part: int, share: float) -> lg.Word:
    mm, green = here.p.leaf.length * share * (0.08 + 0.92 * lg.sigmoid(14)), here.p.colour.leaf
    yield lg.Organ("petiole", f"m{n}", GREEN, rank=n, part=part), lg.Elasticity(0.08)
    yield lg.Pitch(lg.linear((0, 15), (20, 50))), lg.tube(mm * 0.6, mm / 28, 4), lg.Pitch(20)
    colour = lg.ripening((0, "#78ad45"), (12, green), (55, green), (80, "#a9a345"))
    yield lg.Organ("blade", f"m{n}", colour, rank=n, part=part), lg.Surface(LEAF, mm)


@lg.rule
def head(here: lg.Here, code: str) -> lg.Word:
    """A bud that nods and opens. Its disc florets stand on Vogel's spiral."""
    mm, bloom = here.p.head.width * (0.1 + 0.9 * lg.sigmoid(26)), lg.sigmoid(8, start=16)
    yield lg.Organ("pedicel", code, GREEN), lg.tube(mm / 2, mm / 10)
    yield [lg.Pitch(11 * lg.sigmoid(14, start=10)), lg.Forward(mm / 10)] * 6
    yield lg.Organ("flower", code, "#5d8238"), lg.Surface(lg.sphere(), mm / 4, mm)
    for i in range(1, 35):
        rim = lg.Roll(GOLDEN * i), lg.Pitch(90), lg.Move(mm * 0.45), lg.Pitch(bloom * 110 - 115)
        bract = lg.Organ("sepal", code, "#55803a", part=i), lg.Surface(BRACT, mm * 0.45)
        ray = lg.Organ("petal", code, "#ffc20a", part=i), lg.Surface(RAY, mm * bloom * 0.6)
        yield lg.Branch(rim, lg.Branch(lg.Pitch(25 + i % 3 * 9), bract), lg.Pitch(i % 4 * -4), ray)
    for i in range(1, 301):
        colour = lg.ripening((16, "#6b8a35"), (24, "#8a5a14" if i > 200 else "#452810"))
        dome = lg.Move(mm * (0.13 - i / 3600)), lg.Pitch(90), lg.Move(mm * i**0.5 / 37)
        floret = lg.Organ("carpel", code, colour, part=i), lg.Surface(lg.sphere(6), mm / 16)
        yield lg.Branch(lg.Roll(GOLDEN * i), dome, floret)


PARAMETERS = [
    lg.Number("stem.nodes", 20, "", (4, 40), "Nodes below the head", whole=True, cv=0.08),
    lg.Number("stem.plastochron", 2, "days", (0.5, 10), "Time from one node to the next"),
    lg.Number("stem.internode", 60, "mm", (5, 200), "Final length of an internode", cv=0.1),
    lg.Number("leaf.length", 230, "mm", (20, 500), "Length of the largest blades", cv=0.1),
    lg.Number("head.width", 180, "mm", (20, 400), "Diameter of the disc", cv=0.15),
    lg.Colour("colour.leaf", "#3f7630", "A full-grown blade"),
]
SPECIES = lg.Species("sunflower", apex(1), PARAMETERS, days=70, description="Helianthus annuus")
