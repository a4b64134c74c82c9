"""The models, by the name that a preset's `species` gives."""

from .medicago import MEDICAGO

SPECIES = {species.name: species for species in (MEDICAGO,)}
