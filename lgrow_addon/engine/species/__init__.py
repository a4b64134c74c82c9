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
