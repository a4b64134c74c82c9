from lgrow_addon import rules as lg

GREEN, LEAF, PETAL = "#5f8f3f", lg.blade(0.4), lg.blade(0.8, widest=0.7, point=0)


@lg.rule
def shoot(here: lg.Here, axis: str, n: int, order: int) -> lg.Word:
    p, code, grown = here.p, f"{axis}{n}", lg.sigmoid(8)
    yield lg.Organ("internode", code, GREEN, order=order, rank=n), lg.Elasticity(-0.1)
    yield lg.tube(p.stem.internode.at(n) * grown, 3 - order, 3)
    leaf = lg.Organ("blade", code, GREEN, order=order, rank=n), lg.Surface(LEAF, 50 * grown)
    yield lg.Branch(lg.Pitch(70), leaf)
    if p.stem.branched and order == 0:
        yield lg.Branch(lg.Pitch(45), shoot(f"{code}-", 1, 1).after(6))
    yield lg.Roll(137.5 if p.stem.leaves == "spiral" else 180)
    yield (shoot(axis, n + 1, order) if n < 4 - order else flower(code, order)).after(3)


@lg.rule
def flower(here: lg.Here, code: str, order: int) -> lg.Word:
    yield lg.Organ("pedicel", code, GREEN, order=order), lg.tube(15, 1)
    yield lg.Branch(fruit(code, order).after(8))
    yield lg.Organ("flower", code, "#e8d040", order=order, lifespan=8), lg.Surface(lg.sphere(), 4)
    for part in range(1, 6):
        petal = lg.Organ("petal", code, "#e070a8", order=order, part=part, lifespan=8)
        yield lg.Branch(
            lg.Roll(72 * part), lg.Pitch(70 * lg.sigmoid(3)), petal, lg.Surface(PETAL, 14)
        )


@lg.rule
def fruit(here: lg.Here, code: str, order: int) -> lg.Word:
    yield lg.Organ("fruit", code, lg.ripening((0, GREEN), (10, "#c03020")), order=order)
    yield lg.Surface(lg.sphere(), lg.linear((0, 4), (10, 12)))


PARAMETERS = [
    lg.Row("stem.internode", [0, 20, 35, 45], "mm", (0, 200), "Final length"),
    lg.Switch("stem.branched", True, "Whether the main shoot bears branches"),
    lg.Choice("stem.leaves", "spiral", ["spiral", "two_ranked"], "How the leaves are arranged"),
]
SPECIES = lg.Species("herb", shoot("m", 1, 0), PARAMETERS, days=40)
