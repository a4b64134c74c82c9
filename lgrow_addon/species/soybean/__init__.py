"""Soybean: the species, and those of its rules that an extension may name."""

from .model import SPECIES, cotyledon, phytomer, trifoliate_leaf, unifoliate_leaf

__all__ = ["SPECIES", "cotyledon", "phytomer", "trifoliate_leaf", "unifoliate_leaf"]
