"""The models, by the name that a preset's `species` gives."""

from .apple import APPLE
from .arabidopsis import ARABIDOPSIS
from .canola import CANOLA
from .maize import MAIZE
from .medicago import MEDICAGO
from .soybean import SOYBEAN

SPECIES = {each.name: each for each in (MEDICAGO, ARABIDOPSIS, MAIZE, CANOLA, SOYBEAN, APPLE)}
# The one that the sidebar offers first, and that messages give as an example.
FIRST_PRESET = MEDICAGO.name
CITATIONS = {
    "medicago": "Bucciarelli et al. 2006, Medicago truncatula Handbook",
    "arabidopsis": "Mündermann et al. 2005, Plant Physiology 139: 960",
    "maize": "Cieslak et al. 2021, in silico Plants, diab039",
    "canola": "Cieslak et al. 2021, in silico Plants, diab039",
    "soybean": "Han et al. 2010, PLoS Computational Biology 6: e1000685",
    "apple": "Costes et al. 2008, Functional Plant Biology 35: 936",
}
