"""An RSML file's true scale, and which way is up in it."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...engine.model.digitised_species import AUTO, MM_IN
from ..spreadsheets.units import known_factor
from ..text.structure_text import parse_number, quote
from .roots import RsmlFile

ASSUMED_PIXEL_MM, MM_PER_INCH = 0.1, 25.4
_FINEST = 1e-9
_ENOUGH_STEPS, _UNDER_A_PIXEL = 10, 0.9


def _size_of(name: str) -> float | None:
    return 1e-6 if name == "nm" else known_factor(name, "mm")


def _is_finer_than_pixels(file: RsmlFile) -> bool:
    """Some converters state a resolution, and write coordinates in the unit all the same."""
    steps = np.concatenate([np.diff(root.points, axis=0) for root in file.roots])
    lengths = np.linalg.norm(steps[steps.any(axis=1)], axis=1)
    return len(lengths) >= _ENOUGH_STEPS and bool(np.median(lengths) < _UNDER_A_PIXEL)


def scale_of(file: RsmlFile, settings: Mapping[str, Any]) -> tuple[float, bool]:
    """The millimetres in one of the file's coordinates, and whether that is a guess."""
    if settings["file.mm_per_pixel"]:
        return settings["file.mm_per_pixel"], False
    metadata = file.metadata
    name, text = metadata.text("unit").lower().replace(" ", ""), metadata.text("resolution").lower()
    dots = re.fullmatch(r"([\d.,]{1,20})\s*[dp]pi", text)
    resolution = parse_number(dots[1] if dots else text) or math.nan
    stated = MM_PER_INCH if dots or name == "dpi" else _size_of(name)
    if size := MM_IN.get(settings["file.unit"]) or stated:
        usable = _FINEST < resolution < 1 / _FINEST
        if usable or not text or settings["file.unit"] != AUTO:
            uncertain = usable and resolution > 1 and _is_finer_than_pixels(file)
            if uncertain:
                text = "its points are under a pixel apart, so they may be lengths and not pixels."
                file.warn("scale", 0, f"{text} If so: --set file.mm_per_pixel={size:g}")
            return size / (resolution if usable else 1), uncertain
        node = metadata.one("resolution")
        raise file.error(
            node.line if node else 1,
            f"the resolution {quote(text)} is no number of pixels to a unit. "
            "Correct it, or set file.mm_per_pixel.",
        )
    # RootSystemTracker gives the size of a pixel.
    inner = re.fullmatch(r"pixels?\((.+)\)", name)
    pixel = parse_number(metadata.text("size")) or resolution
    if inner and (size := _size_of(inner[1])) and _FINEST < pixel < 1 / _FINEST:
        return size * pixel, False
    text = f"gives no scale, so a pixel is taken as {ASSUMED_PIXEL_MM} mm. Set the true one"
    file.warn("scale", 0, f"{text}: --set file.mm_per_pixel=SIZE")
    return ASSUMED_PIXEL_MM, True


def up_of(file: RsmlFile, setting: str) -> str:
    """In an image y points down. In a volume, down is the way that the primary roots go."""
    lines = [root.points for root in file.roots if len(root.points)]
    if setting != AUTO or file.own or not lines or not np.ptp(np.vstack(lines)[:, 2]):
        return setting.replace(AUTO, "-y")
    primaries = [root.points for root in file.roots if len(root.points) and root.parent < 0]
    _, y, z = np.sum([line[-1] - line[0] for line in primaries or lines], axis=0)
    up = ("-y" if y >= 0 else "y") if abs(y) >= abs(z) else ("-z" if z >= 0 else "z")
    if max(abs(y), abs(z)) < 2 * min(abs(y), abs(z)):
        warning = f"{up} is taken to point up. Confirm or correct that: --set file.up={up}"
        file.warn("up", 0, warning)
    return up
