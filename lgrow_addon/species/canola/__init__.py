"""Canola: the species, and those of its rules that an extension may name."""

from .model import SPECIES, apex, bud, flower, internode, leaf, pod

__all__ = ["SPECIES", "apex", "bud", "flower", "internode", "leaf", "pod"]
