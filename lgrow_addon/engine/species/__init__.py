"""The models, by the name that a preset's `species` gives."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from ..preset import Species

_NAMES = ("medicago", "arabidopsis", "maize", "canola", "soybean", "apple")


class _Shipped(Mapping[str, Species]):
    """Each is its module's name in capitals, and is imported only when it is asked for."""

    def __getitem__(self, name: str) -> Species:
        if name not in self:
            raise KeyError(name)
        species: Species = getattr(import_module(f".{name}", __name__), name.upper())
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
