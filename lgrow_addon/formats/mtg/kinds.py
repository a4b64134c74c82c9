"""What kind of organ each element of an MTG is. A file's classes mean what its author likes."""

import re

import numpy as np

from ...engine.base.arrays import Words
from ...engine.base.errors import LGrowError, suggest
from ...engine.model.digitised_species import ORGAN_KINDS
from .elements import ScaleTree
from .features import Features
from .graph import ROOT

_WORDS = {
    **{kind: kind for kind in ORGAN_KINDS},
    **dict.fromkeys(
        ("leaf", "leaves", "leaflet", "lamina", "feuille", "foliole", "limbe"), "blade"
    ),
    **dict.fromkeys(("sheath", "rachis"), "petiole"),
    "fleur": "flower",
    "peduncle": "pedicel",
    "racine": "root",
    "silique": "pod",
}


def _kind_named(name: str) -> str | None:
    """The kind that a name ends in, as `Leaves`, `LateralRoot` and `root_system` do."""
    words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)]
    last = re.sub(r"(?:system|segment|axis)$", "", words.pop()) if words else ""
    last = last or (words[-1] if words else "")
    return _WORDS.get(last) or _WORDS.get(last.removesuffix("s"))


def tagged_kinds(features: Features) -> dict[int, str]:
    """The entities that a feature named Kind makes organs of."""
    texts = features.texts("kind").items()
    return {entity: _WORDS[text.lower()] for entity, text in texts if text.lower() in _WORDS}


def _chosen(features: Features, setting: str) -> dict[str, str]:
    chosen, table = dict(re.findall(r"(\w+):(\w+)", setting)), features.table
    for symbol in chosen.keys() - table.scales.keys():
        hint = suggest(symbol, list(table.scales)[:30])
        raise LGrowError(f"{table.path}: file.kinds: it has no class {symbol}. {hint}")
    return chosen


def kinds_of(features: Features, tree: ScaleTree, setting: str) -> Words:
    """By the user's setting, the Kind feature, or the name of a class. The rest are internodes."""
    graph, table = features.graph, features.table
    chosen, tagged = _chosen(features, setting), tagged_kinds(features)
    by_class = {name: kind for name in table.scales if (kind := _kind_named(name))}

    # Classes that only ever stand alone on the side of an axis are appendages of some sort.
    symbols = np.array([graph.symbol[entity] for entity in tree.entities])
    alone = np.array(tree.lateral) & (np.array(tree.parent) >= 0)
    alone[[parent for parent in tree.parent if parent >= 0]] = False
    unknown = set(symbols[alone]) - set(symbols[~alone]) - by_class.keys() - chosen.keys()
    if "L" in unknown and not tagged:
        by_class["L"] = "blade"
        table.warn("L", 0, "class L is taken for leaves. To confirm that: --set file.kinds=L:blade")
    if "F" in unknown and not tagged:
        text = "class F is counted as stems. If it is not, say so, as in --set file.kinds=F:fruit"
        table.warn("F", 0, text)

    kinds = ["internode"] * len(graph)
    for entity in range(ROOT + 1, len(graph)):
        symbol, inherited = graph.symbol[entity], kinds[graph.complex[entity]]
        kinds[entity] = chosen.get(symbol) or tagged.get(entity) or by_class.get(symbol, inherited)
    return np.array(kinds)[tree.entities]
