"""Arabidopsis thaliana: the species, and those of its rules that an extension may name."""

from .model import SPECIES, apex, flower, internode, leaf

__all__ = ["SPECIES", "apex", "flower", "internode", "leaf"]
