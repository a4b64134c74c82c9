"""Kinds of organ, and the roles that decide how each is counted, painted and labelled.

Tables and files name an organ by its kind. Code asks only for its role.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .arrays import Words
from .checks import colour_code, text
from .errors import LGrowError, suggest

APEX = "apex"  # the bud at the end of an axis, which is drawn and labelled but not measured
ROOT, NODULE = "root", "nodule"
# Each standard kind is its own role. Files number them in this order from 1, so it never changes.
# Their false colours are from the palettes of Okabe and Ito (2008) and of Paul Tol, so that the
# kinds which a species has together stay apart for people with colour blindness.
STANDARD_KINDS = {
    "internode": "#e69f00",
    "cotyledon": "#332288",
    "petiole": "#56b4e9",
    "petiolule": "#882255",
    "blade": "#009e73",
    "pedicel": "#999933",
    "flower": "#cc79a7",
    "sepal": "#117733",
    "petal": "#f0e442",
    "stamen": "#aa4499",
    "carpel": "#0072b2",
    "pod": "#d55e00",
    "fruit": "#d55e00",
    ROOT: "#0072b2",
    NODULE: "#cc79a7",
    APEX: "#555555",
}
# Two more roles count toward no total: a bract is painted as a leaf, and an appendage as a stalk.
BRACT, APPENDAGE = "bract", "appendage"
ROLES = (*(kind for kind in STANDARD_KINDS if kind != APEX), BRACT, APPENDAGE)
FLOWER_PARTS = ("sepal", "petal", "stamen", "carpel")
WHOLE_LEAF, WHOLE_LEAF_NUMBER = "leaf", 17  # a category of image sets; own kinds follow it
BRANCHES = "branches"  # all organs above order 0, which are hidden as a kind is
MAX_OWN_KINDS = 30
# The last three name the materials of the ground.
_TAKEN = (*STANDARD_KINDS, WHOLE_LEAF, BRANCHES, "ground", "soil", "pot")
_OWN_COLOURS = ("#ee3377", "#6699cc", "#997700", "#661100", "#ee8866", "#44aa99")  # Paul Tol's


@dataclass(frozen=True)
class Kind:
    """A kind of organ that a species declares. `colour` is its false colour, by kind."""

    name: str
    role: str
    colour: str = ""

    def __post_init__(self) -> None:
        form = "up to 24 lower-case letters, digits and underscores, beginning with a letter"
        if text("the kind's name", self.name, r"[a-z][a-z0-9_]{0,23}", form) in _TAKEN:
            raise LGrowError(f"LGrow has its own use for {self.name}. Give the kind another name.")
        if self.role not in ROLES:
            mend = suggest(str(self.role), ROLES)
            raise LGrowError(f"there is no role named {self.role!r}. {mend}")
        if self.colour:
            colour_code(self.colour)


def roles_of(kinds: Words, own_kinds: Iterable[Kind]) -> Words:
    """The role of each of an array of kinds."""
    roles = kinds
    for own in own_kinds:
        roles = np.where(kinds == own.name, own.role, roles)
    return roles


def distinct_kinds(own_kinds: Iterable[Kind]) -> dict[str, Kind]:
    """Several species' own kinds by name. Of two with one name, the first counts."""
    found: dict[str, Kind] = {}
    for kind in own_kinds:
        found.setdefault(kind.name, kind)
    return found


def kind_numbers(own_kinds: Iterable[Kind]) -> dict[str, int]:
    """The number that a file gives each kind, where its plants declare these."""
    standard = {name: number for number, name in enumerate(STANDARD_KINDS, 1)}
    own = enumerate(distinct_kinds(own_kinds), WHOLE_LEAF_NUMBER + 1)
    return standard | {name: number for number, name in own}


def kind_colours(own_kinds: Iterable[Kind]) -> dict[str, str]:
    """Each kind's false colour."""
    return STANDARD_KINDS | {
        kind.name: kind.colour or _OWN_COLOURS[index % len(_OWN_COLOURS)]
        for index, kind in enumerate(distinct_kinds(own_kinds).values())
    }
