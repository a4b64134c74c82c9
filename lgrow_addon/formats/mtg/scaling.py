"""The units of an MTG's numbers, which the format does not state."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.tree_scans import Forest
from ...engine.digitised.inference import PartialGeometry
from ...engine.model.digitised_species import MM_IN
from ..spreadsheets.units import known_factor
from .features import Features

# A plant whose size is under so many of the file's units is taken to be in this unit.
_BY_SIZE = ((12, "m"), (700, "cm"), (math.inf, "mm"))
_DIAMETER_SHARES = (1 / 600, 1 / 45, 1 / 8)  # of the plant's size: least, usual and most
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


def _diameter_unit(geometry: PartialGeometry, size: float, usual: str) -> str:
    stems = np.fmax(geometry.top, geometry.bottom)[np.isin(geometry.kind, ("internode", "root"))]
    if not (size and (stems > 0).any()):
        return usual
    least, best, most = _DIAMETER_SHARES
    names = (usual, "mm", "0.1mm", "cm", "m")
    shares = {name: np.nanmax(stems) * MM_IN[name] / size for name in names}
    plausible = (name for name in (usual, "mm") if least <= shares[name] <= most)
    return next(plausible, min(shares, key=lambda name: abs(math.log(shares[name] / best))))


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
    if not place:
        name = next(name for most, name in _BY_SIZE if 0 < (by_place or by_length or 1e9) < most)
        place = MM_IN[name]
        if by_place or by_length:
            assumed.append(("coordinates" if by_place else "lengths", "unit", name))
    length = length or place / ratio

    diameter = MM_IN.get(settings["file.diameter_unit"]) or _stated(features)
    if not diameter:
        usual = next((name for name, size in MM_IN.items() if size == place), "mm")
        name = _diameter_unit(geometry, by_place * place or by_length * length, usual)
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
        features.table.warn("unit", 0, f"{text} Confirm or correct that: {flags}")
    return Units(place, length, diameter, bool(assumed))
