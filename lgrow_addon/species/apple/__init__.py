"""Apple: the species, and those of its rules that an extension may name."""

from .model import SPECIES, bourse_shoot, lateral, terminal

__all__ = ["SPECIES", "bourse_shoot", "lateral", "terminal"]
