"""The units of an MTG's numbers and which way is up, neither of which the format states."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.organ_kinds import ROOT
from ...engine.base.tree_scans import Forest
from ...engine.digitised.inference import PartialGeometry
from ...engine.digitised.lines import segment_lengths
from ...engine.digitised.model import Tracing
from ...engine.digitised.naming import axis_along, collars
from ...engine.model.digitised_species import COORDINATES, MM_IN
from ..spreadsheets.units import known_factor
from ..text.structure_text import readable_size
from .features import Features

# A plant whose size is under so many of the file's units is taken to be in this unit.
_BY_SIZE = ((12, "m"), (700, "cm"), (math.inf, "mm"))
_DIAMETER_SHARES = (1 / 600, 1 / 45, 1 / 8)  # of the plant's size: least, usual and most
# The sizes of plant that diameters may argue for. The largest takes many of them.
_SMALLEST_MM, _LARGE_MM, _LARGEST_MM = 20.0, 10_000.0, 40_000.0
_TWIG_MM, _TREE_MM, _MANY_DIAMETERS = (1.0, 12.0), 3000.0, 20  # only a tree has a least twig
_DIAMETERS = ("top", "bottom", "diameter", "radius", "width")


class Units(NamedTuple):
    """Millimetres in a unit of each sort of number."""

    place: float
    length: float
    diameter: float
    guessed: bool


def _stated(features: Features) -> float | None:
    texts = list(features.texts("unit").values())
    return known_factor(texts[0], "mm") if texts else None


def _size(geometry: PartialGeometry) -> tuple[float, float]:
    """The plant's size by its coordinates, and by its lengths."""
    points = np.vstack([geometry.base, geometry.tip])
    points = points[np.isfinite(points[:, 0])]
    by_length = Forest(geometry.parent).along(np.nan_to_num(geometry.length)).max()
    return float(np.ptp(points, axis=0).max()) if len(points) else 0.0, float(by_length)


def _ratio(geometry: PartialGeometry) -> float:
    """How many units of length make one of the coordinates', to the nearest power of ten."""
    start = np.where(np.isnan(geometry.base), geometry.tip[geometry.parent], geometry.base)
    apart = np.linalg.norm(geometry.tip - start, axis=1)
    both = (apart > 0) & (geometry.length > 0) & (geometry.parent >= 0)
    if not both.any():
        return 1.0
    return 10.0 ** round(math.log10(np.median(geometry.length[both] / apart[both])))


class _Stems(NamedTuple):
    """Diameters of stems and roots, in the file's unit."""

    thickest: float  # or 0
    twigs: float  # that of the thinnest tenth, or NaN if too few are measured to tell

    def suit(self, size_mm: float, unit_mm: float) -> bool:
        """Whether a plant of some size could have them, in some unit."""
        least, _, most = _DIAMETER_SHARES
        twigs = self.twigs * unit_mm
        unlikely = twigs > _TWIG_MM[1] or (size_mm > _TREE_MM and twigs < _TWIG_MM[0])
        return least <= self.thickest * unit_mm / size_mm <= most and not unlikely

    def common_unit(self, size_mm: float, usual: str) -> str | None:
        """The plant's own unit or a common other, if they suit the plant in it."""
        names = {"m": ("m", "mm", "cm"), "0.1mm": ("0.1mm", "0.01mm")}.get(usual, (usual, "mm"))
        return next((name for name in names if self.suit(size_mm, MM_IN[name])), None)


def _stems(geometry: PartialGeometry) -> _Stems:
    values = np.fmax(geometry.top, geometry.bottom)[np.isin(geometry.kind, ("internode", ROOT))]
    values = values[values > 0]
    twigs = np.quantile(values, 0.1) if len(values) >= _MANY_DIAMETERS else math.nan
    return _Stems(float(values.max(initial=0.0)), float(twigs))


def _diameter_unit(stems: _Stems, size_mm: float, usual: str) -> str:
    if not (size_mm and stems.thickest):
        return usual

    def distance(name: str) -> float:
        return abs(math.log(stems.thickest * MM_IN[name] / size_mm / _DIAMETER_SHARES[1]))

    return stems.common_unit(size_mm, usual) or min((usual, "mm", "0.1mm", "cm", "m"), key=distance)


def _size_unit(size: float, stems: _Stems, diameter_mm: float | None) -> str:
    """By the plant's size, unless its stems would suit it only in another unit."""
    by_size = next(name for most, name in _BY_SIZE if (size or _LARGEST_MM) < most)
    largest = _LARGE_MM if math.isnan(stems.twigs) else _LARGEST_MM
    others = (name for _, name in _BY_SIZE if _SMALLEST_MM <= size * MM_IN[name] <= largest)
    for name in (by_size, *others) if size else ():
        size_mm = size * MM_IN[name]
        if stems.suit(size_mm, diameter_mm) if diameter_mm else stems.common_unit(size_mm, name):
            return name
    # Whole numbers of a fine unit: diameters in tenths of a millimetre, or else all tenfold finer.
    if by_size == "mm" and stems.twigs * MM_IN["0.1mm"] > _TWIG_MM[1] and not diameter_mm:
        return "0.1mm" if stems.suit(size * MM_IN["0.1mm"], MM_IN["0.01mm"]) else by_size
    return by_size


def check_up(features: Features, tracing: Tracing) -> None:
    """Warn of a plant that does not stand up. It is not turned, as it may be a branch or a root."""
    points = tracing.points[-1]
    numbers, bases = collars(tracing)
    offsets = points - bases[numbers.searchsorted(tracing.plant)[tracing.organ]]
    offsets[tracing.kind[tracing.organ] == ROOT] *= -1
    up, clear = axis_along(segment_lengths(points, tracing.organ) @ offsets)
    if clear and up != "z" and offsets.any():
        taken = "z" if features.has("z") or not features.has("x") else "y"
        up = up if taken == "z" else up.replace("z", "y")
        height = readable_size(float(np.ptp(points[:, 2])))
        text = f"{taken} is taken to point up, so it is {height} from top to bottom, but it grows"
        features.table.warn("up", 0, f"{text} as if {up} did. If so: --set file.up={up}")


def units_of(features: Features, geometry: PartialGeometry, settings: Mapping[str, Any]) -> Units:
    """From the user, the headings, a feature named Unit, or else the size of the numbers."""
    by_place, by_length = _size(geometry)
    ratio = 1.0 if _stated(features) else _ratio(geometry)
    given = MM_IN.get(settings["file.unit"]) or _stated(features)
    place, length, assumed = features.unit("x"), features.unit("length"), []
    if by_place:
        place = place or given or (length and ratio != 1 and length * ratio) or length
    else:
        place = length = length or given
    stems = _stems(geometry)
    diameter = MM_IN.get(settings["file.diameter_unit"]) or _stated(features)
    if not place:
        # `geometry` has those in millimetres whose headings end in a unit.
        headed = any(map(features.unit, _DIAMETERS))
        name = _size_unit(by_place or by_length, stems, 1.0 if headed else diameter)
        place = MM_IN[name]
        if by_place or by_length:
            assumed.append(("coordinates" if by_place else "lengths", "unit", name))
    length = length or place / ratio
    size = by_place * place or by_length * length

    if settings["file.diameter_unit"] == COORDINATES:
        diameter = place
    if not diameter:
        usual = next((name for name, size in MM_IN.items() if size == place), "mm")
        name = _diameter_unit(stems, size, usual)
        diameter = MM_IN[name]
        bare = any(features.has(each) and not features.unit(each) for each in _DIAMETERS)
        has_diameters = np.isfinite(np.fmax(geometry.top, geometry.bottom)).any()
        unsure = assumed or name != usual or not (given or features.unit("x"))
        if bare and has_diameters and unsure:
            assumed.append(("diameters", "diameter_unit", name))
    if assumed:
        taken = " and ".join(f"{what} in {name}" for what, _, name in assumed)
        flags = " ".join(f"--set file.{key}={name}" for _, key, name in assumed)
        text = f"states no unit. By their size, LGrow takes {taken}."
        results = [f"spans {readable_size(size)}"] if size else []
        if stems.thickest and assumed[-1][0] == "diameters":
            results.append(f"is up to {readable_size(stems.thickest * diameter)} thick")
        text += f" So the plant {' and '.join(results)}." if results else ""
        features.table.warn("unit", 0, f"{text} Confirm or correct that: {flags}")
    return Units(place, length, diameter, bool(assumed))
