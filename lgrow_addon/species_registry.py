"""The models, by the name that a preset's `species` gives."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from .engine.model.preset import Preset
from .engine.model.species import Species

_NAMES = ("medicago", "arabidopsis", "maize", "canola", "soybean", "apple")


class _Shipped(Mapping[str, Species]):
    """Each is its package's `SPECIES`, and is imported only when it is asked for."""

    def __getitem__(self, name: str) -> Species:
        if name not in self:
            raise KeyError(name)
        species: Species = import_module(f".species.{name}", __package__).SPECIES
        return species

    def __contains__(self, name: object) -> bool:
        return name in _NAMES

    def __iter__(self) -> Iterator[str]:
        return iter(_NAMES)

    def __len__(self) -> int:
        return len(_NAMES)


SPECIES: Mapping[str, Species] = _Shipped()
# The one that the sidebar offers first, and that messages give as an example.
FIRST_PRESET = _NAMES[0]
# The user's own species, each as the preset of its defaults.
ADDED: dict[str, Preset] = {}


def species_named(name: str) -> Species | None:
    """A species that comes with LGrow, or has been added."""
    return ADDED[name].species if name in ADDED else SPECIES.get(name)


def every_species() -> list[Species]:
    """Those that come with LGrow, and then those that have been added."""
    return [*SPECIES.values(), *(preset.species for preset in ADDED.values())]
