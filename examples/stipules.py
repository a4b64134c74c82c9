"""Medicago with a pair of stipules added at the base of each trifoliate leaf.

Try: lgrow render --species examples/stipules.py medicago-stipules --day 21 -o out
"""

from lgrow_addon import rules as lg
from lgrow_addon.species import medicago

STIPULE = lg.blade(0.45, widest=0.3, point=1, teeth=4)


@lg.rule
def stipules(here: lg.Here, axis: int, node: int) -> lg.Word:
    """It takes the arguments of the rule that it is added to, and starts where that does."""
    code = lg.metamer_code([axis] if axis else [], node)
    for part, side in ((1, 35), (2, -35)):
        yield lg.Branch(
            lg.Turn(side),
            lg.Organ("stipule", code, here.p.colour.leaf, order=min(axis, 1), rank=node, part=part),
            lg.Surface(STIPULE, here.p.stipule.length * lg.sigmoid(5)),
        )


SPECIES = medicago.SPECIES.extend(
    "medicago-stipules",
    [lg.Number("stipule.length", 4, "mm", (1, 20), "Final length")],
    add={medicago.trifoliate_leaf: stipules},
    kinds=[lg.Kind("stipule", role="bract")],
)
