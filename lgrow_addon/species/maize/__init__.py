"""Maize: the species, and those of its rules that an extension may name."""

from .model import SPECIES, apex, internode, leaf

__all__ = ["SPECIES", "apex", "internode", "leaf"]
