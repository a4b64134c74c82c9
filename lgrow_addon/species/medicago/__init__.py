"""Medicago truncatula: the species, and those of its rules that an extension may name."""

from .model import (
    SPECIES,
    apex,
    axillary_bud,
    cotyledon,
    flower,
    pod,
    trifoliate_leaf,
    unifoliate_leaf,
)

__all__ = [
    "SPECIES",
    "apex",
    "axillary_bud",
    "cotyledon",
    "flower",
    "pod",
    "trifoliate_leaf",
    "unifoliate_leaf",
]
