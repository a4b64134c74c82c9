"""The least that grows. Try: lgrow render --species examples/seedling.py seedling -o out"""

from lgrow_addon import rules as lg


@lg.rule
def apex(here: lg.Here, n: int) -> lg.Word:
    grown = lg.sigmoid(8)  # from 0 to 1 in the 8 days after this rule fires
    yield lg.Organ("internode", f"m{n}", "#6b9440", rank=n), lg.tube(15 * grown, 3)
    leaf = lg.Organ("blade", f"m{n}", "#3f7630", rank=n), lg.Surface(lg.blade(0.5), 60 * grown)
    yield lg.Branch(lg.Pitch(60), leaf), lg.Roll(137.5), apex(n + 1).after(3)


SPECIES = lg.Species("seedling", apex(1), days=30)
